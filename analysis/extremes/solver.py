"""From any model's distribution of the annual maximum to return levels."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from analysis.errors import InputError

Curve = Callable[[xr.DataArray], xr.DataArray]
"""ln P(annual maximum <= u) for speeds u in m/s, broadcast by name; NaN where it is undefined."""

PERIODS = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000)
CURVE_PERIODS = (1.1, 1.5, 2, 5, *PERIODS)
"""Return periods that draw a smooth curve."""
CEILING = 300.0
"""Highest speed searched, m/s: far above any wind, so that an absurd level is seen as one."""
TOO_HIGH = f"the curve does not reach this period below {CEILING:.0f} m/s"

# Dense where levels lie, since a curve with q < 1 can cross twice.
_GRID = np.concatenate([[0.1, 1], np.arange(2, 70, 2), np.geomspace(70, CEILING, 9)])
_HALVINGS = 11


def period_axis(periods: float | Sequence[float]) -> xr.DataArray:
    """Return periods in years as a labelled axis, refusing those that have no level."""
    values = np.array(list(dict.fromkeys(np.atleast_1d(periods).tolist())))
    if values.dtype.kind not in "iuf" or not values.size or not np.all(np.isfinite(values)):
        raise InputError(f"Cannot read the return periods {periods!r}. Give years, like 10 50.")
    if np.any(values <= 1):
        raise InputError("A return period of annual maxima exceeds 1 year. Give longer periods.")
    axis = xr.DataArray(values, dims="return_period", attrs={"units": "year"})
    return axis.assign_coords(return_period=axis)


def curve_periods(periods: Sequence[float] = ()) -> list[float]:
    """These return periods in years, with enough others from 1.1 to 10,000 to draw a curve.

    Examples
    --------
    >>> wind.curve_periods([25])[:8]
    [1.1, 1.5, 2, 5, 10, 20, 25, 50]
    """
    return sorted({*CURVE_PERIODS, *periods})


def solve(curve: Curve, periods: float | Sequence[float] = PERIODS) -> xr.Dataset:
    """The lowest speed u at which P(annual maximum <= u) = 1 - 1/T (Smits eq. 3.30).

    Returns `level` in m/s on the curve's dimensions and `return_period`, and `reason`, which is
    empty unless the level is NaN. The curve need not be monotone: the first crossing counts.
    """
    axis = period_axis(periods)
    with np.errstate(all="ignore"):
        scan = curve(xr.DataArray(_GRID, dims="speed")).transpose(..., "speed")
        layout = (scan.isel(speed=0, drop=True) * axis).transpose(..., "return_period")
        target = np.log1p(-1 / axis.values)
        reached = scan.values[..., None, :] >= target[:, None]
        first = reached.argmax(axis=-1)
        before = np.maximum(first - 1, 0)
        low, high = _GRID[before], _GRID[first]
        at_low, at_high = (np.take_along_axis(scan.values, i, axis=-1) for i in (before, first))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            value = curve(layout.copy(data=middle)).transpose(*layout.dims).values
            above = value >= target
            low, at_low = np.where(above, low, middle), np.where(above, at_low, value)
            high, at_high = np.where(above, middle, high), np.where(above, value, at_high)
        # The curve is nearly straight on Gumbel paper, so one secant step there finishes it.
        share = np.log(target / at_low) / np.log(at_high / at_low)
    level = low + (high - low) * np.where(np.isfinite(share) & (at_high < 0), share, 0.5)
    reason = np.select(
        [
            np.broadcast_to(np.isnan(scan.values).all(axis=-1, keepdims=True), level.shape),
            ~reached.any(axis=-1),
            (first == 0) | np.isnan(at_low),
        ],
        [
            "the model could not be fitted",
            TOO_HIGH,
            "the level lies below the speeds that the model describes",
        ],
        "",
    )
    attrs = {"units": "m s-1", "long_name": "return level"}
    return xr.Dataset(
        {
            "level": (layout.dims, np.where(reason == "", level, np.nan), attrs),
            "reason": (layout.dims, reason.astype(object)),
        },
        coords=layout.coords,
    )
