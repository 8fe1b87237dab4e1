"""Golden-section search for many one-dimensional problems at once."""

from collections.abc import Callable

import numpy as np

from analysis.support.arrays import Array

_GOLDEN = (3 - np.sqrt(5)) / 2


def find_peak(profile: Callable[[Array], Array], grid: Array, rows: int, steps: int) -> Array:
    """For each row, the highest peak of `profile`: a scan of `grid`, then golden sections.

    A true peak is preferred to an end of the scan, where a likelihood may grow without bound.
    """
    scan = np.array([profile(np.full(rows, point)) for point in grid])
    inner = np.where(np.isfinite(scan[:-2] + scan[2:]), scan[1:-1], -np.inf)
    peaks = np.where((inner >= scan[:-2]) & (inner >= scan[2:]), inner, -np.inf)
    best = np.where(np.isfinite(peaks).any(axis=0), peaks.argmax(axis=0) + 1, scan.argmax(axis=0))
    low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, grid.size - 1)]
    point, value = grid[best], scan[best, np.arange(rows)]
    for _ in range(steps):
        right = high - point > point - low
        trial = point + _GOLDEN * np.where(right, high - point, low - point)
        new = profile(trial)
        better = new > value
        worse = np.where(better, point, trial)
        low, high = np.where(better == right, worse, low), np.where(better == right, high, worse)
        point, value = np.where(better, trial, point), np.where(better, new, value)
    return point
