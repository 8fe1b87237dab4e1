"""Results on `station` back on the latitude x longitude of their grid, by the CF conventions."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from analysis.records.positions import position_id
from analysis.records.record import cf_attributes
from analysis.support.arrays import Array, Index
from analysis.support.guards import RESULT, takes
from analysis.support.messages import InputError

AXES = {
    "latitude": {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"},
    "longitude": {"standard_name": "longitude", "units": "degrees_east", "axis": "X"},
}
_ABSENT = "the cell is not in the record"
_SLACK = 0.02
"""The share of a step by which a line may be off, as in single precision or on a Gaussian grid."""
_MOST_LINES = 100_000
_SPARSEST = 0.01
"""The least share of a grid that scattered cells must fill, to tell them from rounded positions."""


@dataclass(frozen=True)
class _Axis:
    """A grid's lines in ascending order, and the line of each station."""

    lines: Array
    index: Index
    even: bool


def _axis(degrees: Array) -> _Axis:
    """The lines that the stations lie on; if evenly spaced, also the empty ones between."""
    known, index = np.unique(degrees, return_inverse=True)
    gaps = np.diff(known)
    for parts in (1, 2, 3) if gaps.size else ():  # empty lines may lie even between the nearest two
        places = np.append(0, np.round(gaps * parts / gaps.min()).cumsum()).astype(np.intp)
        step = (known[-1] - known[0]) / places[-1]
        if places[-1] < _MOST_LINES and np.allclose(gaps / step, np.diff(places), 0, _SLACK):
            return _Axis(np.interp(np.arange(places[-1] + 1), places, known), places[index], True)
    return _Axis(known, index, not gaps.size)


def _unbroken(longitude: Array) -> Array:
    """Shift the longitudes, if need be, so that they run east without a jump at the date line."""

    def gaps(degrees: Array) -> tuple[Array, Array]:
        known = np.unique(degrees)
        return known, np.diff(known, prepend=known[-1] - 360)

    known, widths = gaps(longitude)
    if np.ptp(known) < 360 and widths.max() <= widths[0] * (1 + _SLACK):
        return longitude
    known, widths = gaps(longitude % 360)
    west = (known[widths.argmax()] + 180) % 360 - 180
    return longitude - 360 * np.floor((longitude - west + 1e-6) / 360)


def _is_grid(result: xr.Dataset, rows: _Axis, columns: _Axis) -> bool:
    """Whether most stations have a neighbouring cell, or all have the ids of a grid's points."""
    width = columns.lines.size + 1  # so that the end of a row does not adjoin the next row's start
    cells = rows.index * width + columns.index
    adjoining = np.isin(cells[:, None] + [-1, 1, -width, width], cells).any(axis=1)
    places = map(position_id, result.latitude.values, result.longitude.values)
    named = list(places) == result.station.values.tolist()
    filled = cells.size / (rows.lines.size * columns.lines.size)
    return adjoining.mean() > 0.5 or (named and rows.even and columns.even and filled >= _SPARSEST)


def _axes(result: xr.Dataset) -> tuple[_Axis, _Axis]:
    if not all(key in result.coords and result[key].dims == ("station",) for key in AXES):
        raise InputError(
            "A grid needs values on `station`, with their latitude and longitude. "
            "Give a result of a gridded record, such as its return levels."
        )
    if "time" in result.dims:
        raise InputError("This is a record. Give a result of it, such as its return levels.")
    latitude, longitude = (result[key].values.astype(float) for key in AXES)
    if not (latitude.size and np.isfinite(latitude + longitude).all()):
        raise InputError(
            "Not every station has a position. Read a file with latitude and longitude, "
            "or select the stations that have them."
        )
    rows, columns = _axis(latitude), _axis(_unbroken(longitude))
    if len(set(zip(rows.index, columns.index, strict=True))) < latitude.size:
        raise InputError(
            "Some stations share a place, as do longitudes 0 and 360. Select one for each place."
        )
    if not _is_grid(result, rows, columns):
        raise InputError(
            f"These {latitude.size} stations do not lie on a grid of latitude and longitude. "
            "Keep the result on `station`, which `save` writes too; if the grid is rotated or "
            "projected, regrid the wind before reading it."
        )
    return rows, columns


def _spread(name: str, values: xr.Variable, rows: _Axis, columns: _Axis) -> xr.Variable:
    """A variable on the grid. Whole numbers become floats, so that an empty cell can be NaN."""
    values = values.transpose(..., "station")
    shape = (*values.shape[:-1], rows.lines.size, columns.lines.size)
    if values.dtype.kind in "OU":
        cells = np.full(shape, _ABSENT if name == "reason" else "", object)
    else:
        cells = np.full(shape, np.nan, values.dtype if values.dtype.kind in "mM" else float)
    cells[..., rows.index, columns.index] = values.values
    return xr.Variable((*values.dims[:-1], *AXES), cells, values.attrs)


@takes(result=RESULT)
def to_grid(result: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """A result of a gridded record, such as its levels or its fit, on latitude x longitude.

    The dataset follows the CF conventions, and `save` writes it. Both axes ascend. A grid across
    the date line runs on beyond 180 degrees east, and one across Greenwich starts below 0. A cell
    that is not among the stations is NaN. A lazy result is computed.

    Stations that lie on no such grid, as those of a rotated one, raise `InputError`.

    Examples
    --------
    >>> record = wind.load(stations=["240", "260", "310"]).assign_coords(
    ...     latitude=("station", [-17.0, -17.0, -18.0]), longitude=("station", [179, -180, 179])
    ... )
    >>> grid = wind.to_grid(wind.return_levels(record, "gumbel", periods=[50], draws=0))
    >>> grid.years.to_pandas()
    longitude  179.0  180.0
    latitude
    -18.0       15.0    NaN
    -17.0       15.0   15.0
    """
    if isinstance(result, xr.DataArray):
        of_all = {key: value for key, value in result.attrs.items() if key == "evidence"}
        result = result.to_dataset(name=result.name or "value").assign_attrs(of_all)
    rows, columns = _axes(result)
    result = result.compute()
    grid = result.drop_dims("station").assign_coords(
        latitude=("latitude", rows.lines, AXES["latitude"]),
        longitude=("longitude", columns.lines, AXES["longitude"]),
    )
    for name, values in result.data_vars.items():
        if "station" in values.dims:
            grid[name] = _spread(str(name), values.variable, rows, columns)
            if "evidence" in result.attrs:  # so that a map of one variable can say so
                grid[name].attrs["evidence"] = result.attrs["evidence"]
    grid = grid.copy()  # the other coordinates' attributes are still the result's own
    for name, variable in grid.variables.items():
        if name not in AXES:
            variable.attrs.setdefault(
                "long_name", "return level" if name == "level" else str(name).replace("_", " ")
            )
    if "level" in grid and "variable" in grid.attrs:
        gust = grid.attrs["variable"] == "gust"
        grid.level.attrs["standard_name"] = "wind_speed_of_gust" if gust else "wind_speed"
    what = "Return levels of the wind" if "level" in grid else "Wind statistics"
    history = [*grid.attrs.get("history", "").splitlines(), "wind-compendium: to_grid"]
    return grid.assign_attrs(cf_attributes(f"{what} on a grid"), history="\n".join(history))
