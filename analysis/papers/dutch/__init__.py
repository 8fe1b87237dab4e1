"""The two Dutch papers together, on real wind of their own years and of later ones."""

from analysis.papers.dutch.change import carry_over, then_and_now
from analysis.papers.dutch.days import approximation_error, check_own_years, combined_gev, own_days
from analysis.papers.dutch.figures import draw_pairs
from analysis.papers.dutch.potential import (
    as_measured,
    compare_scales,
    exposure_summary,
    interpolation_errors,
)
from analysis.papers.dutch.tables import check_tables

__all__ = [
    "approximation_error",
    "as_measured",
    "carry_over",
    "check_own_years",
    "check_tables",
    "combined_gev",
    "compare_scales",
    "draw_pairs",
    "exposure_summary",
    "interpolation_errors",
    "own_days",
    "then_and_now",
]
