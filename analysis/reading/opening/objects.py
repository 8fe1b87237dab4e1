"""pandas and xarray objects as inputs."""

from collections.abc import Hashable

import pandas as pd
import xarray as xr

from analysis.reading.planning.hints import Hints
from analysis.reading.tables.columns import SPEEDS, role, summary
from analysis.reading.tables.sheet import Sheet
from analysis.records.arguments import RECORD
from analysis.records.units import units_in
from analysis.support.messages import InputError


def _calendar_names(index: pd.Index) -> list[Hashable]:
    """Name an index's levels, which pandas leaves as "time" after grouping by year and month."""
    names = list(index.names)
    for place, name in enumerate(names):
        level = index.get_level_values(place)
        if level.dtype.kind not in "iu" or level.empty:
            continue
        if name is None or role(str(name)) in ("date", "clock"):
            if level.min() >= 1600 and level.max() <= 2200:
                names[place] = "year"
            elif place and names[place - 1] == "year" and level.max() <= 12:
                names[place] = "month"
    return names


def as_sheet(given: pd.DataFrame | pd.Series, hints: Hints) -> Sheet:
    """Write a pandas object as a table. A Series is the speed, unless it is named otherwise."""
    table = given
    if isinstance(given, pd.Series):
        name = str(given.name or "")
        if not (role(name) in SPEEDS or hints.speed_column or hints.gust_column):
            name = " ".join(filter(None, [summary(name), "speed", *units_in(name)]))
        if role(name) == "peak" and summary(name) == "max" and not hints.name_columns:
            name += " as highest mean"
        unit = given.attrs.get("units")
        table = given.to_frame(f"{name} ({unit})" if unit else name)
    if isinstance(table.index, pd.PeriodIndex):
        table = table.to_timestamp()
    if isinstance(table.index, pd.DatetimeIndex):
        name = str(table.index.name)
        keeps = role(name) in ("date", "clock") or name == hints.time_column
        table = table.rename_axis(name if keeps and name not in table else "timestamp")
    elif not any(role(str(name)) in ("date", "clock", "year") for name in table):
        table = table.rename_axis(_calendar_names(table.index))
    text = table.to_csv(index=any(table.index.names)).encode()
    return Sheet(type(given).__name__, "station", text, hints)


def as_record(data: xr.Dataset) -> xr.Dataset | None:
    """A record of this package, however xarray has changed it; None for any other dataset."""
    if not (RECORD.fits(data) and {"interval_hours", "evidence", "source"} <= data.attrs.keys()):
        return None
    try:
        return RECORD.mend(data).copy()
    except InputError:  # such as other units or finer times, which the reader of grids can take
        return None
