"""The step in which speeds were recorded, found from the values."""

import numpy as np
import pandas as pd

from analysis.records.record import month_number
from analysis.records.units import KMH, KNOT, MPH
from analysis.support.arrays import Array, Flags, Times

_STEPS = np.array([1.0, KNOT, 0.5, MPH, KMH, 0.1, KNOT / 10, MPH / 10, KMH / 10])
_CONVERTED = np.isin(_STEPS, (KNOT, MPH, KMH))
_SHARE = 0.97
"""A step is found if this share of the values lies on its grid."""
_FEW = 25
"""A month with fewer values has no step of its own."""
_MANY_DISTINCT = 3000


def _fits(values: Array) -> Flags:
    """Whether each value (rows) lies on each step's grid, perhaps converted and rounded again."""
    off = np.abs(values[:, None] - np.round(values[:, None] / _STEPS) * _STEPS)
    exact = off < 1e-4
    fits = exact.copy()
    for written in (0.1, KMH):
        # KNMI writes whole knots in 0.1 m/s, and ECCC writes them in whole km/h.
        coarser = _CONVERTED & (1.5 * written < _STEPS)
        fits |= exact[:, written == _STEPS] & coarser & (off <= written / 2 + 0.006)
    return fits | (_CONVERTED & (off < 0.006))


def _coarsest(counts: Array, fits: Flags) -> Array:
    """The coarsest step that fits each row of counts by value, or 0 if none does."""
    total = counts.sum(axis=-1, keepdims=True)
    passes = (counts @ fits >= _SHARE * total) & (total > 0)
    return np.where(passes.any(axis=-1), _STEPS[passes.argmax(axis=-1)], 0.0)


def detect_step(time: Times, speed: Array) -> Array:
    """For each of the sorted times, the coarsest step (m/s) that its month's speeds lie on.

    0 means unrounded. A month with few values takes the step of the whole record.
    """
    codes, distinct = pd.factorize(speed)
    if not distinct.size or distinct.size > max(0.95 * speed.size, _MANY_DISTINCT):
        return np.zeros(speed.size)
    month = month_number(time)
    month -= month[0]
    if (calm := np.flatnonzero(distinct == 0)).size:  # zero lies on every grid, and tells nothing
        codes[codes == calm[0]] = -1
    if distinct.size > _MANY_DISTINCT:
        # Too many to tabulate by value, and only the pattern of fitting steps matters.
        bits = 1 << np.arange(_STEPS.size)
        pattern, patterns = pd.factorize(_fits(distinct) @ bits)
        codes, fits = np.append(pattern, -1)[codes], (patterns[:, None] & bits) > 0
    else:
        fits = _fits(distinct)
    width = len(fits) + 1
    counts = np.bincount(month * width + codes + 1, minlength=(month[-1] + 1) * width)
    table = counts.reshape(-1, width)[:, 1:].astype(float)
    overall = _coarsest(table.sum(axis=0), fits)
    return np.where(table.sum(axis=1) >= _FEW, _coarsest(table, fits), overall)[month]
