"""Tuller and Brett (1984): its tables, ledger rows and conclusions."""

from analysis.papers.tuller_brett.evidence import check_findings
from analysis.papers.tuller_brett.experiments import derivation, misfit_experiment, stand_in
from analysis.papers.tuller_brett.tables import make_tables

__all__ = ["check_findings", "derivation", "make_tables", "misfit_experiment", "stand_in"]
