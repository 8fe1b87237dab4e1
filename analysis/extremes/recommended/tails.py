"""Storm peaks, and the tail of one kind of storm (docs/recommended-model.md, eqs. 1-3).

Speeds are in units of the threshold.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.support.arrays import Array, Flags, Index

CLASS_WIDTH = 0.3
"""Peaks are grouped in classes of about this share of the typical excess. Chosen for speed."""
_OUTLIER = 5
"""The typical excess counts no peak for more than this many medians. It only centres the grid."""
_LEAST_EXCESS = 1e-3
_LOG_TINY = -80.0
"""Exponents are kept above this, since float32 arithmetic that underflows is very slow."""


@dataclass(frozen=True)
class Peaks:
    """The storms of `years` of observed time.

    Each has a recorded `peak`, which was rounded to `step` and had to pass `floor`. A `censored`
    peak is only a lower bound.
    """

    peak: Array
    step: Array
    floor: Array
    censored: Flags
    years: float

    @cached_property
    def typical_excess(self) -> float:
        """The mean excess of a peak over its floor, with far outliers capped."""
        excess = np.maximum(self.peak - self.floor, _LEAST_EXCESS)
        return float(np.minimum(excess, _OUTLIER * np.median(excess)).mean())

    def only(self, chosen: Flags) -> "Peaks":
        """The chosen storms."""
        peak, step, floor = (values[chosen] for values in (self.peak, self.step, self.floor))
        return Peaks(peak, step, floor, self.censored[chosen], self.years)

    def classes(self) -> tuple[Array, Index]:
        """Group the peaks in classes that are a whole number of recording steps wide (eq. 2).

        Returns the lower edges, upper edges and floors as an array of shape (3, classes), and the
        class of each storm.
        """
        width = self.step * np.maximum(np.round(CLASS_WIDTH * self.typical_excess / self.step), 1)
        lower = self.floor + width * np.maximum((self.peak - self.floor) // width, 0)
        upper = np.where(self.censored, np.inf, lower + width)
        lower = np.where(self.censored, np.maximum(self.peak - self.step / 2, self.floor), lower)
        bounds = np.array([lower, upper, self.floor])
        order = np.lexsort(bounds)
        is_new = np.append(True, (bounds[:, order[1:]] != bounds[:, order[:-1]]).any(axis=0))
        return bounds[:, order[is_new]], (is_new.cumsum() - 1)[order.argsort()]


def tail_scale(power: Array, excess: Array) -> Array:
    """The scale s of the tail with this power w and this excess e (eq. 1)."""
    return (1 + excess) ** power - 1


def log_class_chance(bounds: Array, power: Array, excess: Array) -> Array:
    """Log chance that a peak falls in each class (eq. 3), with shape (tails, classes)."""
    lower, upper, floor = bounds[:, None] ** power[:, None] / tail_scale(power, excess)[:, None]
    return floor - lower + np.log(-np.expm1(lower - upper))


@dataclass(frozen=True)
class Tail:
    """Posterior draws of one kind's `rate` in storms a year, `power` w and `excess` e."""

    rate: Array
    power: Array
    excess: Array

    def storms_above(self, speeds: Array) -> np.ndarray:
        """Storms a year above each speed (a term of eq. 14), in float32 on (speeds, draws)."""
        power, scale = self.power, tail_scale(self.power, self.excess)
        storms = np.outer(np.log(speeds).astype(np.float32), power.astype(np.float32))
        np.exp(storms, out=storms)  # x^w
        storms -= 1
        storms *= (-1 / scale).astype(np.float32)  # ln S(x), eq. 1
        storms += np.log(self.rate).astype(np.float32)
        return np.exp(storms.clip(_LOG_TINY, -_LOG_TINY, out=storms), out=storms)
