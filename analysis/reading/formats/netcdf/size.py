"""Limits on what a file may declare. A file of a few kilobytes can declare billions of values."""

from collections.abc import Iterable

import xarray as xr

from analysis.reading.formats.netcdf.variables import is_time, position
from analysis.support.messages import InputError

MAX_AXIS = 50_000_000
"""Most values along one dimension, or in one variable of times, positions or text."""
MAX_POINTS = 25_000_000
"""Most sites among which the nearest is sought."""
MAX_STATIONS = 2_000_000
"""Most sites that become stations, lazily too. The whole globe of ERA5 has half as many."""
MAX_VALUES = 400_000_000
"""Most station-times held in memory. A larger grid is read lazily."""
CUT = "Cut out a part with xarray, and give that to read"


def check(file: str, count: int, what: str, limit: int, remedy: str = CUT) -> None:
    """Refuse a file that has more than `limit` of something."""
    if count > limit:
        raise InputError(f"{file}: it has {count:,} {what}, and the limit is {limit:,}. {remedy}.")


def check_shapes(file: str, shapes: Iterable[tuple[int, ...]]) -> None:
    """For use before xarray opens the file, since that loads every dimension's labels."""
    longest = max((size for shape in shapes for size in shape), default=0)
    check(file, longest, "values along one dimension", MAX_AXIS, "Get the data in smaller parts")


def check_labels(file: str, data: xr.Dataset) -> None:
    """Times and positions are read whole, also where they have several dimensions."""
    times = [name for name, variable in data.variables.items() if is_time(name, variable)]
    for name in [*times, *position(data)]:
        check(file, data.variables[name].size, f"values of {name}", MAX_AXIS)
