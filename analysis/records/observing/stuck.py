"""Cups and vanes that stand still, told from real calms and steady winds."""

import numpy as np
from numpy.typing import NDArray

from analysis.records.record import WINDY
from analysis.records.runs import runs_of
from analysis.support.arrays import Array, Flags

STUCK_DAYS = 10
"""No shorter run of one value is taken as stuck."""
_FEWEST_VALUES = 15
_TIMES_USUAL = 5
"""A stuck run lasts this many times as long as the station's long runs of the same value."""
_STANDSTILL = 0.5
"""Cups that read less than this, in m/s, do not turn, whatever offset the logger adds."""
_MOSTLY = 0.9
_JITTER = 3.0
"""Degrees by which the reading of a stuck vane may change from one value to the next."""


def _longest_real(hours: Array) -> float:
    """The longest run of one value, in hours, that is still taken as the station's own weather.

    Calms and trade winds come in runs of every length, so each length makes a longer one credible.
    The runs of a stuck sensor stand apart from the rest.
    """
    longest = 24.0 * STUCK_DAYS
    while (real := hours[hours < longest]).size >= _FEWEST_VALUES:
        credible = _TIMES_USUAL * float(np.quantile(real, 0.99, method="lower"))
        if credible <= longest:
            break
        longest = credible
    return longest


def _stuck_values(values: Array, spacing: NDArray[np.int16], jitter: float = 0) -> Flags:
    """Which values lie in a run of one value, give or take `jitter`, too long to be weather.

    Blanks do not end a run, and add nothing to it. Each value stands for `spacing` hours.
    """
    stuck, present = np.zeros(values.size, bool), np.isfinite(values)
    if not present.any():
        return stuck
    if not present.all():
        values, spacing = values[present], spacing[present]
    starts = np.flatnonzero(np.append(True, abs(np.diff(values)) > jitter))
    lengths = np.diff(starts, append=values.size)
    if lengths.max() < max(_FEWEST_VALUES, 24 * STUCK_DAYS / spacing.max()):
        return stuck
    hours = np.add.reduceat(spacing, starts, dtype=float)
    low, high = (extreme.reduceat(values, starts) for extreme in (np.minimum, np.maximum))
    long = (hours >= 24 * STUCK_DAYS) & (lengths >= _FEWEST_VALUES) & (high - low <= 4 * jitter)
    for run in np.flatnonzero(long):
        long[run] = hours[run] >= _longest_real(hours[(low <= high[run]) & (high >= low[run])])
    stuck[present] = np.repeat(long, lengths)
    return stuck


def _may_stand_still(
    values: Array, interval: int, tolerance: float, least: float = 0, hours: int = 20
) -> bool:
    """A quick look at values so many `hours` apart, which spares most records the search for runs.

    A stretch that seems still gets a second look, at all its values.
    """
    stride = max(hours // interval, 1)
    change = abs(np.diff(np.maximum(values[::stride].copy(), least)))
    # Only a change between two values ends a run: blanks do not, nor those below the `least`.
    starts, lengths = runs_of(~((change > tolerance) & (change < 360 - tolerance)))
    long = (lengths + 3) * stride * interval > 24 * (STUCK_DAYS - 1)
    stretches = (
        values[max(start - 1, 0) * stride : (start + length + 1) * stride + 1]
        for start, length in zip(starts[long], lengths[long], strict=True)
    )
    return any(
        stride == 1 or _may_stand_still(part, interval, tolerance, least, 1) for part in stretches
    )


def stuck_cups(speed: Array, spacing: NDArray[np.int16], interval: int) -> Flags:
    """Flag the speeds (m/s) from stuck cups. A series that is nearly all one value is kept."""
    if not _may_stand_still(speed, interval, 0, WINDY):
        return np.zeros(speed.size, bool)
    still, present = speed < _STANDSTILL, np.isfinite(speed)
    stuck = _stuck_values(np.where(still, 0, speed), spacing)
    if still.sum() * spacing.max() >= _MOSTLY * 24 * STUCK_DAYS:
        # Frozen cups may twitch, which ends a run of zeros but not one of weak wind.
        weak = _stuck_values(np.where(speed < WINDY, 0, speed), spacing)
        places = np.flatnonzero(present)
        for start, length in zip(*runs_of(weak[places]), strict=True):
            run = places[start : start + length]
            if still[run].mean() >= _MOSTLY > stuck[run].mean():
                stuck[run] = True
    if np.unique(speed[stuck & still]).size > (stuck & still).sum() / 2:  # never twice the same
        stuck &= ~still
    return stuck & (stuck.sum() <= _MOSTLY * present.sum())


def stuck_vane(direction: Array, spacing: NDArray[np.int16], interval: int) -> Flags:
    """Flag the directions from a stuck vane. A series that is all one direction is kept."""
    if not _may_stand_still(direction, interval, 4 * _JITTER):
        return np.zeros(direction.size, bool)
    # Many vanes rest at north, so the circle is cut elsewhere.
    stuck = _stuck_values(np.where(direction > 352, direction - 360, direction), spacing, _JITTER)
    return stuck & ~never_turns(direction) if stuck.any() else stuck


def never_turns(direction: Array) -> np.bool_:
    """Whether there are directions, and all are the same."""
    return np.fmin.reduce(direction) == np.fmax.reduce(direction)
