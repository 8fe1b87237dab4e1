"""The records and comparisons of the notebook on design winds."""

from analysis.papers.design.records import compare, gusty_places, hurricane_coast, long_records

__all__ = ["compare", "gusty_places", "hurricane_coast", "long_records"]
