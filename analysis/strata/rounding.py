"""Speeds that were rounded on several grids: after a change of unit, or times their factors.

No class edge can lie midway between the recordable values of all those grids. So before such
speeds are counted, each takes a place inside its own rounding interval.
"""

import numpy as np
import xarray as xr
from scipy import special

from analysis.records.observing.seen import measured
from analysis.strata.classes import ruling_step
from analysis.strata.definition import Strata
from analysis.support.arrays import Array, Index

_GOLDEN = (np.sqrt(5) - 1) / 2
_PRIOR_HOURS = 20  # the weight of the whole station in each cell's moments
_NEGLIGIBLE = 0.15  # m/s: speeds in so fine a step need no jitter


def as_recorded(record: xr.Dataset) -> bool:
    """Whether the speeds are as recorded, and not multiplied by factors of this package."""
    return "correction" not in record.attrs


def station_steps(record: xr.Dataset) -> Array:
    """Each station's recording step in m/s: the ruling one, or the median of corrected ones."""
    pairs = zip(measured(record).speed.values, record.step.values, strict=True)
    if as_recorded(record):
        return np.array([ruling_step(speed, step) for speed, step in pairs])
    present = (step[np.isfinite(speed)] for speed, step in pairs)
    return np.array([np.median(steps) if steps.size else 0.0 for steps in present])


def moment_shape(mean: Array, mean_square: Array) -> Array:
    """Approximate a Weibull's shape as (standard deviation / mean)^-1.086, for speeds in m/s.

    The rule is that of Justus and others (1978), J. Appl. Meteor. 17, 350-353.
    """
    return (np.sqrt(np.maximum(mean_square - mean**2, 0.01)) / mean) ** -1.086


def _cell_weibulls(speed: Array, cell: Index) -> tuple[Array, Array]:
    """Scale and shape of each value's cell by moments; a thin cell shrinks to the station's."""
    size = np.bincount(cell) + _PRIOR_HOURS
    mean, square = (
        (np.bincount(cell, v) + _PRIOR_HOURS * v.mean()) / size for v in (speed, speed**2)
    )
    mean = np.maximum(mean, 0.1)
    shape = np.clip(moment_shape(mean, square), 1, 5)
    return (mean / special.gamma(1 + 1 / shape))[cell], shape[cell]


def _under_limits(seen: xr.Dataset, place: Array) -> Array:
    """The speeds, with those below a limit spread as in the Weibull of the station's others.

    That Weibull passes through the share below the limit, and through a high quantile.
    """
    spread = seen.speed.values.copy()
    for speed, limit in zip(spread, seen.limit.values, strict=True):
        if (below := speed < limit).any():
            edge, known = limit[below].max(), speed[np.isfinite(speed)]
            above = max((known > edge).mean(), 1 / known.size)
            high = max(np.quantile(known, 1 - above / 10), 1.01 * edge)
            shape = np.clip(np.log(np.log(above / 10) / np.log(above)) / np.log(high / edge), 1, 5)
            hazard = -np.log(above) * (limit[below] / edge) ** shape
            inside = np.log1p(place[below] * np.expm1(-hazard)) / -hazard
            speed[below] = limit[below] * inside ** (1 / shape)
    return spread


def _places(record: xr.Dataset) -> Array:
    """Each time's jitter from 0 to 1: multiples of the golden ratio, and not random numbers."""
    return (record.time.values.astype("datetime64[h]").astype(np.int64) * _GOLDEN) % 1


def countable_speeds(record: xr.Dataset) -> Array:
    """Speeds (m/s) on station x time that can be counted between any class edges.

    Speeds in the station's ruling step stay as they are. Others, and all corrected ones, are spread
    over their rounding intervals as their cell's Weibull is, since an even spread would widen the
    distribution. Speeds that are known only to lie below a limit are spread below it.
    """
    speeds, steps = record.speed.values, record.step.values
    astray = (speeds > 0) & (steps > 0)
    if as_recorded(record):
        astray &= (steps > _NEGLIGIBLE) & (steps != station_steps(record)[:, None])
    if "limit" in record:
        astray &= np.isnan(record.limit.values)
        speeds = _under_limits(record, _places(record))
    if not astray.any():
        return speeds
    place = _places(record)
    cells, spread = Strata().group_index(record, "cell")[0], speeds.copy()
    for row, (speed, step, moving) in enumerate(zip(speeds, steps, astray, strict=True)):
        if moving.any():
            seen = np.isfinite(speed)
            scale, shape = (v[moving[seen]] for v in _cell_weibulls(speed[seen], cells[row, seen]))
            low, high = (
                (np.maximum(speed[moving] + side * step[moving], 0) / scale) ** shape
                for side in (-0.5, 0.5)
            )
            hazard = low - np.log1p(place[moving] * np.expm1(low - high))
            spread[row, moving] = scale * hazard ** (1 / shape)
    return spread
