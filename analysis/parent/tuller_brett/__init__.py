"""Tuller and Brett's tests of a circular normal wind."""
