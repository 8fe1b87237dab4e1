"""NetCDF, Zarr and xarray objects by the CF conventions: points, stations and grids.

`opening` gives datasets, `choosing` picks their variables by what `meaning` makes of each, and
`sites`, `clock`, `averaging`, `maxima`, `masking` and `winds` decide the rest. A `grid.Grid` holds
all those decisions, and is then read at once, or lazily by `tiles`.
"""

from analysis.reading.formats.netcdf.grid import Grid
from analysis.reading.formats.netcdf.opening import open_source
from analysis.reading.observations import Observations
from analysis.reading.opening.files import Source
from analysis.reading.planning.hints import Hints


def read(source: Source, hints: Hints) -> list[Observations]:
    """Every site of one file as a station."""
    opened = open_source(source)
    with opened.data:
        return Grid(opened, hints).observations()
