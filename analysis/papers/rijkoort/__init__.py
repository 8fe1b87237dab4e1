"""Rijkoort (1983): its tables, figures, ledger rows and conclusions."""

from analysis.papers.rijkoort.conclusions import check_compound, check_extremes, check_smoothing
from analysis.papers.rijkoort.experiments import mast_profile, recovery, tabulate_periods
from analysis.papers.rijkoort.extremes import cell_levels, final_cells
from analysis.papers.rijkoort.figures import draw_cases
from analysis.papers.rijkoort.printed import own_parameters
from analysis.papers.rijkoort.tables import extreme_errors, halves, percentile_errors, season_table

__all__ = [
    "cell_levels",
    "check_compound",
    "check_extremes",
    "check_smoothing",
    "draw_cases",
    "extreme_errors",
    "final_cells",
    "halves",
    "mast_profile",
    "own_parameters",
    "percentile_errors",
    "recovery",
    "season_table",
    "tabulate_periods",
]
