"""What is known of a storm besides its peak."""

import numpy as np
import xarray as xr

from analysis.support.arrays import Array, Index

FEATURES = (
    *("hour", "length", "near", "far", "direction"),
    *("gustiness", "thunder", "gap", "censored"),
)
_REACH = 72
"""A storm's length is followed for this many hours on each side of its peak."""
_GAP = 3
"""This many missing reports in a row make a gap."""
_UNSURE, _OFTEN = 0.05, 0.2
"""A flank is dropped if hidden values could move it by `_UNSURE` in over `_OFTEN` of the storms."""


def _around(values: np.ndarray, peaks: Index, offsets: Index) -> Array:
    """The values at these offsets from each peak, on (peaks, offsets). NaN beyond the record."""
    places = peaks[:, None] + offsets
    return np.where(
        (places >= 0) & (places < values.size), values.take(places, mode="clip"), np.nan
    )


def _flank(station: xr.Dataset, peaks: Index, steps: Index) -> Array:
    """The mean speed so many steps before and after each peak, over the peak.

    It is NaN for every storm if it often rests on values that a reporting limit hides, since
    only the highest peaks could then seem short.
    """
    if not steps.size:
        return np.full(peaks.size, np.nan)
    speed, offsets = station.speed.values, np.concatenate([-steps, steps])
    beside = _around(speed, peaks, offsets)
    seen = np.isfinite(beside).sum(axis=1)
    total = np.where(seen > 0, seen, np.nan) * speed[peaks]
    if "limit" in station and peaks.size:
        unsure = np.nansum((_around(station.limit.values, peaks, offsets) - beside).clip(0), axis=1)
        if (unsure / total > _UNSURE).mean() > _OFTEN:
            return np.full(peaks.size, np.nan)
    return np.nansum(beside, axis=1) / total


def _length(speed: Array, spacing: Index, peaks: Index) -> Array:
    """The hours around each peak for which the reports stay above two thirds of it."""
    if not spacing.all():
        due = np.flatnonzero(spacing)
        speed, spacing, peaks = speed[due], spacing[due], np.searchsorted(due, peaks)
    total, reach = spacing[peaks].astype(float), np.arange(1, _REACH // spacing.min() + 1)
    for side in (-reach, reach):
        hours = _around(spacing, peaks, side)
        strong = _around(speed, peaks, side) > 2 / 3 * speed[peaks, None]
        total += np.where(
            (strong & (hours.cumsum(axis=1) <= _REACH)).cumprod(axis=1), hours, 0
        ).sum(1)
    return total


def gaps_after(station: xr.Dataset) -> tuple[Index, Array]:
    """The positions of the values that a gap follows, and the hours that are missing there.

    The end of a station's record is a gap too, unless it is the end of a month.
    """
    speed, spacing, time = station.speed.values, station.spacing.values, station.time.values
    present = np.flatnonzero(np.isfinite(speed))
    if not present.size:
        return present, np.empty(0)
    missing = (
        np.append(np.diff(present) * station.attrs["interval_hours"], np.inf) - spacing[present]
    )
    end = time[present[-1]] + np.timedelta64(spacing[present[-1]], "h")
    if end.astype("datetime64[M]") > time[present[-1]].astype("datetime64[M]"):
        missing[-1] = 0
    return present[missing > 0], missing[missing > 0]


def describe_peaks(station: xr.Dataset, peaks: Index) -> dict[str, Array]:
    """The `FEATURES` of storms at these positions of one `observe`d station; NaN where unknown.

    hour       of the peak, since 1970
    length     hours for which the wind stays above two thirds of the peak
    near, far  the wind one hour, and four to eight hours, from the peak, as a share of it;
               of daily values, `far` is that of the days beside it
    direction, gustiness   at the peak
    thunder    1 if there was thunder within an hour, or on the day
    gap        1 if three reports in a row are missing, from within three hours after the peak
    censored   1 if such a gap starts at once and lasts a day, so that the peak is a lower bound
    """
    speed, interval = station.speed.values, int(station.attrs["interval_hours"])
    spacing, reach = station.spacing.values, np.arange(1, 24 // interval + 1)
    far = _flank(station, peaks, reach[(reach * interval >= 4) & (reach * interval <= 8)])
    for apart in np.unique(spacing[peaks][spacing[peaks] > 8]):
        sparse = spacing[peaks] == apart
        far[sparse] = _flank(station, peaks[sparse], np.array([apart // interval]))
    blank = np.full(speed.size, np.nan)
    gustiness, thunder = (
        station[name].values if name in station else blank for name in ("gustiness", "thunder")
    )
    hour = np.arange(-1, 2) * (interval == 1)
    before, missing = gaps_after(station)
    long = missing >= _GAP * spacing[before]
    next_gap = np.append(before[long], np.inf)[np.searchsorted(before[long], peaks)]
    return {
        "hour": station.time.values[peaks].astype("datetime64[h]").astype(float),
        "length": _length(speed, spacing, peaks),
        "near": _flank(station, peaks, reach[: interval == 1]),
        "far": far,
        "direction": station.direction.values[peaks],
        "gustiness": gustiness[peaks],
        "thunder": np.fmax.reduce(_around(thunder, peaks, hour), axis=1),
        "gap": ((next_gap - peaks) * interval <= 3).astype(float),
        "censored": np.isin(peaks, before[long & (missing >= 24)]).astype(float),
    }


def describe_storms(record: xr.Dataset, position: xr.DataArray) -> xr.Dataset:
    """Apply `describe_peaks` to each station's `position` from `storm_peaks`, in its layout."""
    described = {name: np.full(position.shape, np.nan) for name in FEATURES}
    for row, places in enumerate(position.values):
        filled = np.isfinite(places)
        found = describe_peaks(record.isel(station=row), places[filled].astype(np.intp))
        for name, values in found.items():
            described[name][row, filled] = values
    return xr.Dataset({name: (position.dims, values) for name, values in described.items()})
