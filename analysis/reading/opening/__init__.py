"""Paths, archives, and pandas or xarray objects, opened for the parsers."""
