"""Steps of the study of a user's own stations that no paper has."""

from analysis.papers.study.inputs import corrected, quantities
from analysis.papers.study.summary import answers
from analysis.papers.study.tables import level_table, storms_by_name, suitability

# Users' copies of the released notebook call these two too.
from analysis.papers.study.tables import measured_gust_levels as measured_gust_levels
from analysis.plots.records import rose_shares as rose_shares
from analysis.plots.records import with_direction

__all__ = [
    "answers",
    "corrected",
    "level_table",
    "quantities",
    "storms_by_name",
    "suitability",
    "with_direction",
]
