"""Parsed rows to a record: grouped by station, cleaned, and put on an even time axis."""
