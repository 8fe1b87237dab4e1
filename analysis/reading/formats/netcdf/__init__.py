"""NetCDF, Zarr and xarray objects by the CF conventions: points, stations and grids.

`opening` gives datasets, `choosing` picks the wind by what `variables` makes of each, and `sites`,
`clock`, `averaging`, `long_periods`, `masking` and `winds` decide the rest. A `grid.Grid` holds all
those decisions, and is then read at once, or lazily by `tiles`.
"""
