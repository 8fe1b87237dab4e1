"""How much time was observed."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from analysis.records.observing.seen import observe
from analysis.records.record import start_month, year_index
from analysis.support.arrays import Array

BRIDGED = 12
"""Values so many hours apart still see a storm, so the time between them counts as observed."""


def hours_of_values(speed: Array, spacing: NDArray[np.int16], interval: int) -> Array:
    """The observed hours that each of one station's values stands for; 0 where there is none.

    They run to the next report that was due, or to the next value if that follows soon enough.
    """
    present = np.isfinite(speed)
    hours = np.where(present, spacing, 0.0)
    if interval < 24 and not present.all() and (places := np.flatnonzero(present)).size > 1:
        apart = interval * np.diff(places)
        soon = apart <= BRIDGED
        hours[places[:-1][soon]] = apart[soon]
    return hours


def hours_in(record: xr.Dataset, group: np.ndarray, size: int) -> np.ndarray:
    """The observed hours on station x group, where `group` gives each time's, from 0 to `size`."""
    seen, interval = observe(record), record.attrs["interval_hours"]
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    whole = np.bincount(group[starts], np.diff(starts, append=group.size), size) * interval
    totals = [
        np.bincount(group[starts], np.add.reduceat(hours_of_values(*row, interval), starts), size)
        if np.isnan(row[0].max())
        else whole
        for row in zip(seen.speed.values, seen.spacing.values, strict=True)
    ]
    return np.reshape(totals, (-1, size))


def observed_hours(record: xr.Dataset) -> xr.DataArray:
    """The observed hours, on station x year."""
    years, index = year_index(record)
    hours = hours_in(record, index, years.size)
    return xr.DataArray(hours, {**record.station.coords, "year": years}, ("station", "year"))


def coverage(record: xr.Dataset) -> xr.DataArray:
    """The share of each whole year that was observed, on station x year."""
    return share_of_years(observed_hours(record), start_month(record))


def share_of_years(hours: xr.DataArray, first_month: int) -> xr.DataArray:
    """`observed_hours` as a share of their years, which start in this month."""
    start = (12 * (hours.year.values - 1970) + first_month - 1).astype("datetime64[M]")
    length = (start + 12).astype("datetime64[h]") - start.astype("datetime64[h]")
    return (hours / length.astype(float)).clip(max=1)
