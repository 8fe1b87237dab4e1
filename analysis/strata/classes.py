"""Speed classes whose edges lie midway between the values that could be recorded."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.support.arrays import Array, Index

CLASSES = np.array([0, *range(2, 51)])
"""Lowest recorded speed of each class in m/s (Smits eq. 4.1). The last class is open."""
_FINE = 8
"""Steps to 1 m/s in the table of `class_index`."""


def edge_below(speed: ArrayLike, step: ArrayLike) -> Array:
    """The true speed (m/s) from which a value is recorded as `speed` or more.

    In whole m/s a recorded 3 stands for 2.5 to 3.5, so the edge below 3 is 2.5.
    """
    speed, step = np.asarray(speed, float), np.asarray(step, float)
    edge = (np.ceil(speed / np.where(step > 0, step, 1) - 1e-6) - 0.5) * step
    return np.maximum(np.where(step > 0, edge, speed), 0)


def ruling_step(speed: Array, step: Array) -> float:
    """The coarsest step (m/s) in which at least 5 % of one station's speeds were recorded."""
    steps = step[np.isfinite(speed)]
    if not steps.size or steps.min() == steps.max():
        return float(steps[0]) if steps.size else 0.0
    return float(np.quantile(steps, 0.95, method="lower"))


def class_index(speed: Array, edges: Array) -> Index:
    """The class of each speed, given the lower edges."""
    if speed.size < 10_000 or np.diff(edges).min() < 1 / _FINE:
        return np.searchsorted(edges, speed, side="right") - 1
    # A table of fine steps, each of which holds one edge at most, is quicker than searching.
    table = np.searchsorted(edges, np.arange(int(edges[-1] * _FINE) + 2) / _FINE, "right") - 1
    found = table[np.fmin(speed * _FINE, table.size - 1).astype(np.intp)]
    return found + (speed >= np.append(edges[1:], np.nan)[found])
