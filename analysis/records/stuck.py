"""Cups and vanes that stand still, told from real calms and steady winds."""

import numpy as np
from numpy.typing import NDArray

from analysis.records.runs import equal_runs

Array = NDArray[np.float64]
STUCK_DAYS = 10
"""No shorter run of one value is taken as stuck."""
_FEWEST_VALUES = 15
_TIMES_USUAL = 5
"""A stuck run lasts this many times as long as the station's long runs of the same value."""
_STANDSTILL = 0.5
"""Cups that read less than this, in m/s, do not turn, whatever offset the logger adds."""
_FEWEST_MOVING = 0.1


def _longest_real(hours: Array) -> float:
    """The hours up to which runs of one value are the station's own weather.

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


def stuck_values(values: Array, spacing: NDArray[np.int16]) -> NDArray[np.bool_]:
    """Which values lie in a run of one value that is too long to be weather.

    Blanks do not end a run, and add nothing to it. Each value stands for `spacing` hours.
    """
    stuck, present = np.zeros(values.size, bool), np.isfinite(values)
    if not present.any():
        return stuck
    if not present.all():
        values, spacing = values[present], spacing[present]
    starts, lengths = equal_runs(values)
    if lengths.max() < max(_FEWEST_VALUES, 24 * STUCK_DAYS / spacing.max()):
        return stuck
    hours, value = np.add.reduceat(spacing, starts, dtype=float), values[starts]
    long = (hours >= 24 * STUCK_DAYS) & (lengths >= _FEWEST_VALUES)
    for one in np.unique(value[long]):
        long[value == one] &= hours[value == one] >= _longest_real(hours[value == one])
    stuck[present] = np.repeat(long, lengths)
    return stuck


def stuck_cups(speed: Array, spacing: NDArray[np.int16]) -> NDArray[np.bool_]:
    """`stuck_values` of speeds in m/s. Speeds that hardly ever move are made up, and are kept."""
    stuck = stuck_values(np.where(speed < _STANDSTILL, 0, speed), spacing)
    if not stuck.any():
        return stuck
    still = speed[stuck & (speed < _STANDSTILL)]
    if np.unique(still).size > still.size / 2:  # weak, but never twice the same
        stuck = stuck_values(speed, spacing)
    return stuck & (stuck.sum() <= (1 - _FEWEST_MOVING) * np.isfinite(speed).sum())


def stuck_vane(direction: Array, spacing: NDArray[np.int16]) -> NDArray[np.bool_]:
    """`stuck_values` of directions. One direction throughout is a placeholder, and is kept."""
    stuck = stuck_values(direction, spacing)
    return stuck & ~never_turns(direction)


def never_turns(direction: Array) -> np.bool_:
    """Whether there are directions, and all are the same."""
    return np.fmin.reduce(direction) == np.fmax.reduce(direction)
