"""Directions that were rounded, shared over the sectors that their rounding intervals overlap."""

import numpy as np

from analysis.records.record import month_number
from analysis.support.arrays import Array, Index, Times
from analysis.support.messages import Note

_STEPS = np.array([45, 30, 22.5, 20, 11.25, 10, 5])
"""Steps in degrees, the coarsest first. A finer one hardly moves a sector's edge."""
_OFF = np.array([5, 0, 5, 0, 0.5, 0, 0]) + 0.26
"""How far a value may lie from its step: compass points are filed in whole degrees, or in tens."""
_HALVES = np.arange(721) / 2
_ON_STEP = abs(_HALVES[:, None] - np.round(_HALVES[:, None] / _STEPS) * _STEPS) < _OFF
_SHARE = 0.97  # of the directions must lie on a step
_FEWEST = 5  # different directions are needed to show a step
_COARSE = 20  # steps from so many degrees get a note
_STRIDE = 0.7548776662466927
"""The inverse of the plastic number. Its multiples fill the unit interval evenly, and do not keep
pace with those of the golden ratio, which spread rounded speeds."""


def _steps(counts: Index) -> Array:
    """The step of each row of counts by half degree, or 0 if it has none."""
    passes = counts @ _ON_STEP.astype(float) >= _SHARE * counts.sum(axis=-1, keepdims=True)
    passes &= (counts > 0).sum(axis=-1, keepdims=True) >= _FEWEST
    return np.where(passes.any(axis=-1), _STEPS[passes.argmax(axis=-1)], 0.0)


def direction_steps(time: Times, direction: Array) -> tuple[Array, Index]:
    """The step in degrees of each calendar year's directions, and the index of each time's year."""
    year = month_number(time) // 12
    year -= year[0]
    width = _HALVES.size + 1  # with a last place for no direction
    place = np.fmin(np.maximum(2 * direction + 0.5, 0), width - 1).astype(np.intp)
    counts = np.bincount(year * width + place, minlength=(year[-1] + 1) * width)
    counts = counts.reshape(-1, width)[:, :-1]
    # A few directions can lie on a coarse step by chance.
    return np.where(counts.sum(axis=1) < 100, _steps(counts.sum(axis=0)), _steps(counts)), year


def _cut(steps: Array, edges: Array) -> list[bool]:
    """For each step, whether one of the sectors' edges cuts a rounding interval."""
    return [step > 0 and not np.allclose(edges / step % 1, 0.5) for step in steps]


def describe_coarse(time: Times, direction: Array, edges: Array) -> list[Note]:
    """A note if one station's directions are so coarse that sharing them moves its levels."""
    steps = direction_steps(time, direction)[0]
    if (coarsest := steps[_cut(steps, edges)].max(initial=0)) < _COARSE:
        return []
    text = (
        f"The directions are rounded to {coarsest:g}°, and are shared over the sectors that they "
        "overlap. At ten Dutch stations, steps of 22.5° raised the 50-year levels of 30° sectors "
        "by 1% on average, and moved single ones by about 4%."
    )
    return [Note("coarse-directions", text)]


def unrounded(time: Times, direction: Array, edges: Array, hours: int = 24) -> Array:
    """One station's directions in degrees, for sorting into sectors with these `edges`.

    Where an edge cuts a rounding interval, each direction takes a place inside its interval, so
    that the sectors get their shares. The place follows from the time alone, and is not random.
    It stays the same for so many `hours`. A day keeps a storm in one sector, and an hour gives the
    most even shares.
    """
    steps, year = direction_steps(time, direction)
    cut = _cut(steps, edges)
    if not any(cut):
        return direction
    step, hour = np.where(cut, steps, 1)[year], time.astype("datetime64[h]").astype(np.int64)
    spread = (np.round(direction / step) + (hour // hours * _STRIDE) % 1 - 0.5) * step
    return np.where(np.array(cut)[year], spread % 360, direction)
