"""Steps of the study of a user's own stations that no paper has."""

from analysis.papers.study.tables import (
    level_table,
    measured_gust_levels,
    rose_shares,
    storms_by_name,
    suitability,
    with_direction,
)

__all__ = [
    "level_table",
    "measured_gust_levels",
    "rose_shares",
    "storms_by_name",
    "suitability",
    "with_direction",
]
