"""From any model's distribution of the annual maximum to return levels."""

from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from analysis.support.arrays import Array
from analysis.support.messages import InputError

Curve = Callable[[xr.DataArray], xr.DataArray]
"""ln P(annual maximum <= u) for speeds u in m/s, broadcast by name; NaN where it is undefined."""

PERIODS = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000)
CURVE_PERIODS = (1.1, 1.5, 2, 5, *PERIODS)
"""Return periods that draw a smooth curve."""
CEILING = 300.0
"""Highest speed searched, m/s: far above any wind, so that an absurd level is seen as one."""
_TOO_HIGH = f"the curve does not reach this period below {CEILING:.0f} m/s"
_TOO_LOW = "the level lies below the speeds that the model describes"
_UNFIT = "the model could not be fitted"

# Dense where levels lie, since a curve with q < 1 can cross twice.
_GRID = np.concatenate([[0.1, 1], np.arange(2, 70, 2), np.geomspace(70, CEILING, 9)])
_FIRST_SPEEDS = 14
"""The scan starts with so many speeds of the grid, which reach 24 m/s."""
_FEW_CURVES, _BATCHES = 200, 8
"""Few curves get the other speeds in one call. More get them in batches, and may stop early."""
_SECANTS, _HALVINGS = 7, 11
_CLOSE = 3e-3
"""A trial so near the root, in m/s and in Gumbel variate, is 1e-4 m/s off after one more secant."""
_ASIDE, _FLAT = 1e-4, 1e-12
"""Trials are moved this share off the secant, so only a flat curve hits its target to `_FLAT`."""


def period_axis(periods: float | Sequence[float]) -> xr.DataArray:
    """Return periods in years as a labelled axis, refusing those that have no level."""
    values = np.array(list(dict.fromkeys(np.atleast_1d(periods).tolist())))
    if values.dtype.kind not in "iuf" or not values.size or not np.all(np.isfinite(values)):
        raise InputError(f"Cannot read the return periods {periods!r}. Give years, like 10 50.")
    if np.any(values <= 1):
        raise InputError("A return period of annual maxima exceeds 1 year. Give longer periods.")
    axis = xr.DataArray(values, dims="return_period", attrs={"units": "year"})
    return axis.assign_coords(return_period=axis)


def curve_periods(periods: float | Sequence[float] = ()) -> list[float]:
    """These return periods in years, with enough others from 1.1 to 10,000 to draw a curve.

    Examples
    --------
    >>> wind.curve_periods([25])[:8]
    [1.1, 1.5, 2, 5, 10, 20, 25, 50]
    """
    given = np.ravel(periods).tolist() if hasattr(periods, "dtype") else periods
    several: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(period, Real) for period in several):
        raise InputError(f"Cannot read the return periods {periods!r}. Give years, like [10, 50].")
    return sorted({*CURVE_PERIODS, *several})


def _scan(curve: Curve, highest: float) -> xr.DataArray:
    """The curves on the grid of speeds, at least until they have all reached `highest`."""
    parts = [curve(xr.DataArray(_GRID[:_FIRST_SPEEDS], dims="speed")).transpose(..., "speed")]
    rest = _GRID[_FIRST_SPEEDS:]
    for speeds in np.array_split(rest, 1 if parts[0][..., 0].size <= _FEW_CURVES else _BATCHES):
        if all(np.concatenate([p.values >= highest for p in parts], -1).any(axis=-1).flat):
            break
        parts.append(curve(xr.DataArray(speeds, dims="speed")).transpose(*parts[0].dims))
    values = np.concatenate([part.values for part in parts], axis=-1, dtype=float)
    return xr.DataArray(values, parts[0].isel(speed=0, drop=True).coords, parts[0].dims)


def _refine(curve: Callable[[Array], Array], target: Array, low: Array, high: Array) -> Array:
    """The speeds at which ln P is the `target`. `low` and `high` each stack a speed and its ln P.

    A curve is nearly straight on Gumbel paper, so secants there need two or three steps. One with
    a jump or a kink is bisected instead, and so is one that is flat at the target, as an empirical
    CDF can be. Each level stops by itself, whatever the others do.
    """

    def secant(one: Array, other: Array) -> Array:
        share = np.log(target / one[1]) / np.log(other[1] / one[1])
        speed = one[0] + (other[0] - one[0]) * share
        inside = (low[0] <= speed) & (speed <= high[0]) & (np.maximum(one[1], other[1]) < 0)
        return np.where(inside, speed, (low[0] + high[0]) / 2)

    done, speed, last = low[0] == high[0], secant(low, high), None
    for step in range(_SECANTS + _HALVINGS):
        if done.all():
            break
        middle = (low[0] + high[0]) / 2
        trial = speed + _ASIDE * (middle - speed) if step < _SECANTS else middle
        # Each curve's open levels go first, so that the finished ones need no more work.
        asked = np.argsort(done, kind="stable")[..., : (~done).sum(axis=-1).max()]
        point = np.stack([trial, high[1]])
        np.put_along_axis(point[1], asked, curve(np.take_along_axis(trial, asked, -1)), -1)
        if last is None:
            last = np.where(trial < middle, high, low)
        above = point[1] >= target
        low, high = np.where(above, low, point), np.where(above, point, high)
        following = secant(point, last) if step < _SECANTS else secant(low, high)
        miss = abs(np.log(point[1] / target))
        close = (np.maximum(abs(following - trial), miss) < _CLOSE) & (miss > _FLAT)
        speed, done, last = np.where(done, speed, following), done | close, point
    return np.where(np.isnan(low[1]) & ~done, np.nan, speed)


def solve(curve: Curve, periods: float | Sequence[float] = PERIODS) -> xr.Dataset:
    """The lowest speed u at which P(annual maximum <= u) = 1 - 1/T (Smits eq. 3.30).

    Returns `level` in m/s on the curve's dimensions and `return_period`, and `reason`, which is
    empty unless the level is NaN. The curve need not be monotone: the first crossing counts.
    """
    axis = period_axis(periods)
    target = np.log1p(-1 / axis.values)
    with np.errstate(all="ignore"):
        scan = _scan(curve, target.max())
        layout = (scan.isel(speed=0, drop=True) * axis).transpose(..., "return_period")
        reached = scan.values[..., None, :] >= target[:, None]
        first = reached.argmax(axis=-1)
        low, high = (
            np.stack([_GRID[place], np.take_along_axis(scan.values, place, axis=-1)])
            for place in (np.maximum(first - 1, 0), first)
        )

        def at(speeds: Array) -> Array:
            # With no labels, since aligning those would cost more than most curves do.
            return curve(xr.DataArray(speeds, dims=layout.dims)).transpose(*layout.dims).values

        level = _refine(at, target, low, high)
    reason = np.full(level.shape, "", object)
    reason[(first == 0) | np.isnan(level)] = _TOO_LOW
    reason[~reached.any(axis=-1)] = _TOO_HIGH
    reason[np.isnan(scan.values).all(axis=-1)] = _UNFIT
    attrs = {"units": "m s-1", "long_name": "return level"}
    level = np.where(reason == "", level, np.nan)
    variables = {"level": (layout.dims, level, attrs), "reason": (layout.dims, reason)}
    return xr.Dataset(variables, layout.coords)


def open_levels(curve: Curve, periods: Sequence[float]) -> xr.DataArray:
    """`solve`'s levels for the ends of an interval: infinite where they lie above the `CEILING`."""
    solved = solve(curve, periods)
    return solved.level.where(solved.reason != _TOO_HIGH, np.inf)
