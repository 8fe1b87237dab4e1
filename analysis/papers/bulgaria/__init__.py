"""The Bulgarian study: its tables, ledger rows and conclusions."""

from analysis.papers.bulgaria.evidence import check_gusts, recomputed
from analysis.papers.bulgaria.tables import as_table, printed_relation, stand_in

__all__ = ["as_table", "check_gusts", "printed_relation", "recomputed", "stand_in"]
