"""Seasons, sectors, day and night, speed classes: from a record to the count cube."""

from analysis.strata.definition import By, Strata, kept_dims, merged_dims

__all__ = ["By", "Strata", "kept_dims", "merged_dims"]
