"""The one answer to "was this seen?", from which every method takes its values and its time.

The answer is found from the values whenever it is needed, and is not stored. So it stays true when
a user selects, masks or joins records with xarray.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from itertools import repeat

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from analysis.records.observing.limits import limits_of_blanks, lowest_filed
from analysis.records.observing.schedule import spacing_of
from analysis.records.observing.stuck import stuck_cups, stuck_vane
from analysis.records.record import WINDY, lacks_direction, month_number
from analysis.records.sampling import Sampling, samplings_of
from analysis.records.step import detect_step
from analysis.support.arrays import Array, Flags, Index, Times

_DIMS = ("station", "time")
OBSERVED = ("status", "vane", "spacing", "limit")
"""The variables in which `observe` says what was seen."""
_VANE_HOURS = 24
"""Wind for so many hours with no direction at all is an outage of the vane, and not variable."""
_STAND_IN = 2 / 3
"""A value below a limit is placed this far up to it, as weak winds grow commoner towards it."""


class Status(IntEnum):
    """What is known of one value. A stuck sensor's value is missing too, for a known cause."""

    MEASURED = 0
    NOT_DUE = 1
    BELOW_LIMIT = 2
    MISSING = 3
    STUCK = 4


@dataclass(frozen=True)
class _Series:
    """One variable of one station, with the meanings that `observe` gives these names."""

    speed: Array
    status: NDArray[np.int8]
    spacing: NDArray[np.int16]
    limit: Array | None


def _stand_ins(values: Array, mean: Array, limit: Array) -> Array:
    """Speeds for the blanks below a limit. A gust is never below its mean."""
    excess = (values - mean)[np.isfinite(values - mean)]
    if not excess.size:
        return _STAND_IN * limit
    # Airports file a gust only if it passes the mean by a margin.
    low = np.nan_to_num(mean)
    high = np.maximum(limit, low + max(lowest_filed(excess.round(1)), 0))
    return low + _STAND_IN * (high - low)


@lru_cache(maxsize=2, typed=True)
def _constant(value: np.integer, size: int) -> np.ndarray:
    """A read-only row of one value, which all stations without a gap can share."""
    return np.broadcast_to(np.full(size, value), size)


def _series(
    values: Array, mean: Array | None, time: Times, interval: int, how: Sampling
) -> _Series:
    """One station's speeds. For gusts, `mean` holds the mean speeds beside them."""
    if mean is not None and (unfiled := (values == 0) & (mean > 0)).any():
        values = np.where(unfiled, np.nan, values)  # some providers write 0 for "no gust"
    filed = np.isfinite(values)
    every = _constant(np.int16(interval), time.size)
    spacing = every if filed.all() else spacing_of(time, filed, interval)
    stuck = np.zeros(values.size, bool) if how.keep_stuck else stuck_cups(values, spacing, interval)
    if filed.all() and not stuck.any():
        return _Series(values, _constant(np.int8(Status.MEASURED), time.size), spacing, None)
    status, limit = np.zeros(values.size, np.int8), None
    status[~filed] = Status.MISSING
    status[spacing == 0] = Status.NOT_DUE
    if stuck.any():
        values, status[stuck] = np.where(stuck, np.nan, values), Status.STUCK
    mean = np.full(values.size, np.nan) if mean is None else mean
    # Blanks before a station's first report and after its last belong to the other stations' axis.
    working = np.flatnonzero(filed | np.isfinite(mean))
    if interval <= 24 and filed.any() and working[-1] - working[0] >= filed.sum():
        span = slice(working[0], working[-1] + 1)
        due = working[0] + np.flatnonzero(np.isin(status[span], (Status.MEASURED, Status.MISSING)))
        year = month_number(time[due]) // 12
        found = limits_of_blanks(values[due], mean[due], time[due], year - year[0], how.limit)
        if np.isfinite(found).any():
            limit = np.full(values.size, np.nan)
            limit[due] = found
            values = np.where(limit > 0, _stand_ins(values, mean, limit), values)
            status[limit > 0] = Status.BELOW_LIMIT
    return _Series(values, status, spacing, limit)


def _vane(
    direction: Array, mean: Array, series: _Series, interval: int, how: Sampling
) -> tuple[Array, np.ndarray]:
    """One station's directions that can be used, and their status.

    A calm or variable wind has no direction, and was measured all the same.
    """
    status = np.minimum(series.status, np.int8(Status.MISSING))
    if not how.keep_stuck:
        stuck = stuck_vane(direction, series.spacing, interval)
        if stuck.any():
            direction, status[stuck] = np.where(stuck, np.nan, direction), Status.STUCK
    known = np.isfinite(direction)
    lost = np.flatnonzero(~known)
    wind = np.where(np.isnan(mean[lost]), series.speed[lost], mean[lost])
    lost = lost[(wind >= WINDY) & (series.status[lost] == Status.MEASURED)]
    if series.spacing[lost].sum() >= _VANE_HOURS:
        stretch = known.cumsum()
        hours = np.bincount(stretch[lost], series.spacing[lost], stretch[-1] + 1)
        out = ~known & (hours >= _VANE_HOURS)[stretch]
        status[out & np.isin(status, (Status.MEASURED, Status.BELOW_LIMIT))] = Status.MISSING
    if series.limit is not None and known.any():
        # Directions persist, so a wind below the limit is put in the sector of the nearest value.
        hidden, places = np.flatnonzero(~known & (status == Status.BELOW_LIMIT)), known.nonzero()[0]
        nearest = np.rint(np.interp(hidden, places, np.arange(places.size))).astype(np.intp)
        direction = direction.copy()
        direction[hidden] = direction[places[nearest]]
    return direction, status


def _stacked(rows: list[np.ndarray], original: np.ndarray) -> np.ndarray:
    """The rows as one array, which is the original itself if none was changed."""
    unchanged = all(np.may_share_memory(row, original) for row in rows)
    return original if unchanged else np.array(rows)


def _shared(rows: list[np.ndarray]) -> np.ndarray:
    """The rows as one array, which takes the memory of one row if they are all the same."""
    if all(row is rows[0] or np.array_equal(row, rows[0]) for row in rows[1:]):
        return np.broadcast_to(rows[0], (len(rows), rows[0].size))
    return np.array(rows)


def _rows(record: xr.Dataset, name: str, means: Array | None = None) -> list[_Series]:
    time, interval = record.time.values, record.attrs["interval_hours"]
    beside = repeat(None) if means is None else means
    each = zip(record[name].values, beside, samplings_of(record, name), strict=False)
    return [_series(values, mean, time, interval, how) for values, mean, how in each]


def _vanes(record: xr.Dataset, rows: list[_Series]) -> tuple[Array, np.ndarray]:
    given, interval = record.direction.values, repeat(record.attrs["interval_hours"])
    each = given, record.speed.values, rows, interval, samplings_of(record, "direction")
    directions, statuses = zip(*map(_vane, *each), strict=True)
    return _stacked(list(directions), given), _shared(list(statuses))


def _no_vanes(record: xr.Dataset) -> tuple[Array, np.ndarray]:
    shape = record.speed.shape
    return np.broadcast_to(np.nan, shape), np.broadcast_to(np.int8(Status.MISSING), shape)


def _means_of_gusts(record: xr.Dataset) -> Array:
    """The mean that each gust belongs to: its hour's, or else its day's highest or its day's."""
    daily = record.attrs["interval_hours"] >= 24
    names = ("max_speed", "speed") if daily else ("speed", "max_speed")
    first, *other = (record[name].values for name in names if name in record)
    return np.where(np.isnan(first).all(axis=1, keepdims=True), other[0], first) if other else first


def observe(
    record: xr.Dataset, variable: str = "speed", *, steps: bool = True, vane: bool = True
) -> xr.Dataset:
    """An in-memory record as the methods use it, with `variable` in the place of `speed`.

    A record that has been through this already is returned as it is. Without `steps`, the recording
    step of another variable than the speed is not looked for. Without `vane`, all directions are
    missing, which saves a caller that needs none the time of checking them.

    speed       a number wherever the wind was seen, and NaN elsewhere. A value below a limit has a
                stand-in, which is lower than the limit
    direction   NaN where the vane was stuck
    status      the `Status` of `speed`, and `vane` that of the direction
    spacing     hours from each report that was due to the next one; 0 where none was due
    limit       only if there is one: the limit in m/s at the values below it, and NaN elsewhere
    gustiness   if there are gusts: the gust over the mean of its interval
    mean_speed  the `speed` that gave way to another variable
    """
    if "status" in record:
        return record
    record = record.compute() if record.chunks else record
    means = _means_of_gusts(record) if "gust" in record else None
    rows = _rows(record, variable, means if variable == "gust" else None)
    directions, vanes = _vanes(record, rows) if vane else _no_vanes(record)
    speed = _stacked([row.speed for row in rows], record[variable].values)
    added = {
        "speed": record[variable].variable.copy(data=speed),
        "direction": record.direction.variable.copy(data=directions),
        "status": (_DIMS, _shared([row.status for row in rows]), {"variable": variable}),
        "vane": (_DIMS, vanes),
        "spacing": (_DIMS, _shared([row.spacing for row in rows])),
    }
    blank = np.full(record.sizes["time"], np.nan)
    if any(row.limit is not None for row in rows):
        added["limit"] = _DIMS, np.array([blank if r.limit is None else r.limit for r in rows])
    if means is not None:
        added["gustiness"] = _DIMS, record.gust.values / np.where(means > 0, means, np.nan)
    if variable != "speed":
        added["mean_speed"] = record.speed.variable
    # Corrected values lie on no grid, and carry their step.
    if steps and variable != "speed" and "correction" not in record.attrs:
        found = [detect_step(record.time.values, values) for values in record[variable].values]
        added["step"] = record.step.variable.copy(data=np.array(found))
    return record.assign(added)


def measured(seen: xr.Dataset) -> xr.Dataset:
    """The result of `observe` without the stand-ins for values below a limit."""
    if "limit" not in seen:
        return seen
    below = seen.limit > 0
    return seen.assign(speed=seen.speed.where(~below), direction=seen.direction.where(~below))


def directed(seen: xr.Dataset) -> xr.Dataset:
    """The result of `observe` for work by sector: while the vane was out, nothing was seen.

    A station that has no direction at all stays as it is, for the caller to refuse. If any
    speed is blanked, `any_direction` keeps them all.
    """
    out = (seen.vane.values >= Status.MISSING) & np.isfinite(seen.speed.values)
    if not out.any():
        return seen
    out &= np.isfinite(seen.direction.values).any(axis=1, keepdims=True)
    return seen.assign(speed=seen.speed.where(xr.Variable(_DIMS, ~out)), any_direction=seen.speed)


def hourly_only(seen: xr.Dataset) -> xr.Dataset:
    """The result of `observe` without the values of an hourly record's slower schedules."""
    slow = seen.spacing > 1
    if seen.attrs["interval_hours"] != 1 or not slow.any():
        return seen
    return seen.assign(speed=seen.speed.where(~slow))


def vaneless(record: xr.Dataset) -> Flags:
    """For each station, whether it has no stretch of time in which its wind has directions."""
    return lacks_direction(directed(observe(record)))


def usual_spacing(seen: xr.Dataset) -> Index:
    """The hours between reports for most of each station's observed time."""
    usual = np.full(seen.sizes["station"], seen.attrs["interval_hours"])
    for row, spacing in enumerate(seen.spacing.values):
        if spacing.max() > usual[row] and (own := spacing[seen.speed[row].notnull()]).size:
            usual[row] = np.bincount(own, own).argmax()
    return usual


def station_limits(seen: xr.Dataset) -> Array:
    """Each station's highest limit in m/s, or 0 if it has none."""
    if "limit" not in seen:
        return np.zeros(seen.sizes["station"])
    return np.fmax.reduce(seen.limit.values, axis=1, initial=0)
