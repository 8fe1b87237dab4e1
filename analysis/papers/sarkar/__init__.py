"""Sarkar, Singh and Mitra (2011): its tables, ledger rows and conclusions."""

from analysis.papers.sarkar.evidence import check_findings, implied_table
from analysis.papers.sarkar.tables import split_table, stand_in, tail_table

__all__ = ["check_findings", "implied_table", "split_table", "stand_in", "tail_table"]
