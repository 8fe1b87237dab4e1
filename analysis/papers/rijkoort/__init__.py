"""Rijkoort (1983): its tables, ledger rows and conclusions."""

from analysis.papers.rijkoort.conclusions import check_compound
from analysis.papers.rijkoort.experiments import mast_profile, recovery, tabulate_periods
from analysis.papers.rijkoort.tables import halves

__all__ = ["check_compound", "halves", "mast_profile", "recovery", "tabulate_periods"]
