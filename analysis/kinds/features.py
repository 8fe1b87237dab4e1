"""What is known of a storm besides its peak."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]
FEATURES = ("hour", "length", "near", "far", "direction", "gustiness", "thunder", "gap", "cut")
_REACH = 72
_GAP = 3


def _around(values: Array, peaks: Index, offsets: Index) -> Array:
    """Peak x offset; NaN beyond the record."""
    places = peaks[:, None] + offsets
    return np.where(
        (places >= 0) & (places < values.size), values.take(places, mode="clip"), np.nan
    )


def _flank(speed: Array, peaks: Index, steps: Index) -> Array:
    """The mean speed so many steps before and after each peak, over the peak."""
    beside = _around(speed, peaks, np.concatenate([-steps, steps]))
    seen = np.isfinite(beside).sum(axis=1)
    return np.nansum(beside, axis=1) / np.where(seen > 0, seen, np.nan) / speed[peaks]


def _gap_follows(speed: Array, starts: Index, values: int) -> NDArray[np.bool_]:
    after = _around(speed, starts, np.arange(1, values + 1))
    return np.asarray(np.isnan(after).all(axis=1) & (starts + values < speed.size))


def describe_peaks(station: xr.Dataset, peaks: Index) -> dict[str, Array]:
    """The `FEATURES` of one station's storms that peak at these positions; NaN where unknown.

    hour       of the peak, since 1970
    length     hours for which the wind stays above two thirds of the peak
    near, far  the wind one hour, and four to eight hours, from the peak, as a share of it;
               of daily values, `far` is that of the days beside it
    direction, gustiness   at the peak
    thunder    1 if there was thunder within an hour, or on the day
    gap        1 if three values in a row are missing, from within three hours after the peak
    cut        1 if such a gap starts at once and lasts a day, so that the peak is a lower bound
    """
    speed, interval = station.speed.values, int(station.attrs["interval_hours"])
    reach = np.arange(1, _REACH // interval + 1)
    strong = (_around(speed, peaks, side * reach) > 2 / 3 * speed[peaks, None] for side in (-1, 1))
    far = reach[(reach * interval >= 4) & (reach * interval <= 8)]
    blank = np.full(speed.size, np.nan)
    gustiness, thunder = (
        station[name].values if name in station else blank for name in ("gustiness", "thunder")
    )
    hour = np.arange(-1, 2) * (interval == 1)
    gaps = [_gap_follows(speed, peaks + late, _GAP) for late in range(3 // interval + 1)]
    return {
        "hour": station.time.values[peaks].astype("datetime64[h]").astype(float),
        "length": interval * (1.0 + sum(side.cumprod(axis=1).sum(axis=1) for side in strong)),
        "near": _flank(speed, peaks, reach[: interval == 1]),
        "far": _flank(speed, peaks, far if far.size else reach[:1]),
        "direction": station.direction.values[peaks],
        "gustiness": gustiness[peaks],
        "thunder": np.fmax.reduce(_around(thunder, peaks, hour), axis=1),
        "gap": np.any(gaps, axis=0).astype(float),
        "cut": _gap_follows(speed, peaks, max(24 // interval, _GAP)).astype(float),
    }


def describe_storms(record: xr.Dataset, position: xr.DataArray) -> xr.Dataset:
    """`describe_peaks` for the `position`s of `storm_peaks`, in their layout."""
    described = {name: np.full(position.shape, np.nan) for name in FEATURES}
    for row, places in enumerate(position.values):
        filled = np.isfinite(places)
        found = describe_peaks(record.isel(station=row), places[filled].astype(np.intp))
        for name, values in found.items():
            described[name][row, filled] = values
    return xr.Dataset({name: (position.dims, values) for name, values in described.items()})
