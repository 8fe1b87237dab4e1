"""How much of each year was observed."""

import numpy as np
import xarray as xr

from analysis.records.record import start_month, year_index


def hours_in(record: xr.Dataset, group: np.ndarray, size: int) -> np.ndarray:
    """Station x group: the hours with a speed. Gaps are the fewer, so they are what is counted."""
    gaps = [np.bincount(group[~np.isfinite(row)], minlength=size) for row in record.speed.values]
    values = np.bincount(group, minlength=size) - np.reshape(gaps, (-1, size))
    return values * float(record.attrs["interval_hours"])


def observed_hours(record: xr.Dataset) -> xr.DataArray:
    """Hours with a speed, on station x year."""
    years, index = year_index(record)
    hours = hours_in(record, index, years.size)
    return xr.DataArray(hours, {**record.station.coords, "year": years}, ("station", "year"))


def coverage(record: xr.Dataset) -> xr.DataArray:
    """Share of each whole year that has a speed, on station x year."""
    hours = observed_hours(record)
    start = (12 * (hours.year.values - 1970) + start_month(record) - 1).astype("datetime64[M]")
    length = (start + 12).astype("datetime64[h]") - start.astype("datetime64[h]")
    return (hours / length.astype(float)).clip(max=1)
