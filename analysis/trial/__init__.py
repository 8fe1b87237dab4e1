"""Scoring the models against known truth and against held-out wind."""
