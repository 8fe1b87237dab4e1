"""The climates, records and comparisons of the notebooks on the trial and on design winds."""

from analysis.papers.design.comparisons import against_standard, compare_levels, exceedance_ratios
from analysis.papers.design.records import climate_records, climates, example_record

__all__ = [
    "against_standard",
    "climate_records",
    "climates",
    "compare_levels",
    "example_record",
    "exceedance_ratios",
]
