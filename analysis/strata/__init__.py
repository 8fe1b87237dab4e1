"""Seasons, sectors, day and night, speed classes: from a record to the count cube."""

from analysis.strata.counting import count
from analysis.strata.definition import By, Strata, kept_dims, merged_dims

__all__ = ["By", "Strata", "count", "kept_dims", "merged_dims"]
