"""Wind-speed statistics on xarray datasets."""
