"""One likelihood for maxima of whole and short years and for storm peaks, many samples at once.

Storms above u arrive at the yearly rate R(u) = -ln F(u), where F is a GEV. A sample says that
nothing passed each `value` during its `exposure`, and that there was a `storm` at some of them:

    ln L = sum(exact) ln(-R'(value)) + sum(other storms) ln R(value) - sum exposure R(value)

For whole years this is the GEV's likelihood, and for peaks that of a Poisson process.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.extremes.classical.gev import HEAVIEST, POINTS
from analysis.support.arrays import Array
from analysis.support.golden_section import find_peak

NEAREST = -16.0
"""The point at which the upper end all but sits on the largest value."""


class Evidence(NamedTuple):
    """Rows of samples. `value` (m/s) is NaN in unused places, where the rest is 0."""

    value: Array
    exposure: Array
    """Years during which nothing was higher."""
    storm: Array
    """1 where a storm reached the value."""
    exact: Array
    """1 where that storm is known to have gone no higher."""

    def take(self, rows: np.ndarray) -> "Evidence":
        """These rows."""
        return Evidence(*(part[rows] for part in self))

    def less(self, slope: Array, covariate: Array) -> "Evidence":
        """With each row's slope times the covariate taken from its values."""
        return self._replace(value=self.value - slope[:, None] * covariate)


def by_rows(function: Callable[..., Array], *arrays: Array) -> Array:
    """A function of rows x sample, which returns (results, rows), for any leading axes."""
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    rows = [np.broadcast_to(array, shape).reshape(-1, shape[-1]) for array in arrays]
    with np.errstate(all="ignore"):
        parts = [  # in batches that fit the processor's cache
            function(*(array[i : i + 500] for array in rows)) for i in range(0, len(rows[0]), 500)
        ]
    return np.concatenate(parts, axis=1).reshape(-1, *shape[:-1])


class Likelihood:
    """The likelihood of each row, with the location at its best for the other two parameters.

    A `point` fixes the distribution's end, as in `gev_ml`, and 0 is a Gumbel. Given that end the
    speeds transform into Gumbel variates, whose scale is the `spread`.
    """

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.low = np.fmin.reduce(evidence.value, axis=1)
        self.span = np.fmax.reduce(evidence.value, axis=1) - self.low
        self.x = np.nan_to_num((evidence.value - self.low[:, None]) / self.span[:, None])
        self.storms, self.exacts = evidence.storm.sum(axis=1), evidence.exact.sum(axis=1)

    def point(self, location: Array, scale: Array, shape: Array) -> Array:
        """The point of a GEV."""
        ratio = shape * self.span / (scale + shape * (location - self.low))
        return np.maximum(np.log1p(-np.minimum(ratio, 1)), NEAREST)

    def at(self, point: Array) -> "Section":
        """The likelihood for one end of the distribution in each row."""
        return Section(self, point)


class Section:
    """A `Likelihood` as a function of the spread alone. It has one peak."""

    def __init__(self, whole: Likelihood, point: Array) -> None:
        self.whole = whole
        self.ratio = -np.expm1(np.where(point == 0, 1e-14, point))
        log = np.log1p(-self.ratio[:, None] * whole.x)
        self.y = -log / self.ratio[:, None]
        self.total = (self.y * whole.evidence.storm).sum(axis=1)
        self.stretch = (log * whole.evidence.exact).sum(axis=1)
        self.widest = 1 / np.maximum(self.ratio, self.ratio / HEAVIEST)
        """The spread beyond which the shape leaves -3 <= theta <= 1."""

    def _rates(self, spread: Array) -> Array:
        return np.exp(self.y / -spread[:, None]) * self.whole.evidence.exposure

    def best_spread(self) -> Array:
        """By Newton's method."""
        storms, exacts = self.whole.storms, self.whole.exacts
        spread = 0.5 * self.total / exacts
        for _ in range(7):
            rates = self._rates(spread)
            total, weighted = rates.sum(axis=1), rates * self.y
            first, second = weighted.sum(axis=1) / total, (weighted * self.y).sum(axis=1) / total
            slope = exacts + storms * (second - first**2) / spread**2
            step = (exacts * spread - self.total + storms * first) / slope
            spread = np.maximum(spread - step, spread / 4)
        return np.minimum(spread, self.widest)

    def evaluate(self, spread: Array) -> tuple[Array, Array]:
        """ln L (-inf where it is undefined), and ln of the yearly rate above the lowest value."""
        whole = self.whole
        log_rate = np.log(whole.storms / self._rates(spread).sum(axis=1))
        value = whole.storms * (log_rate - 1) - self.total / spread - self.stretch
        value -= whole.exacts * np.log(spread * whole.span)
        return np.where(np.isfinite(value), value, -np.inf), log_rate

    def height(self) -> Array:
        """ln L at the best spread."""
        return self.evaluate(self.best_spread())[0]

    def speed(self, variate: Array) -> Array:
        """The speed in m/s of a transformed one."""
        return self.whole.low - self.whole.span * np.expm1(-self.ratio * variate) / self.ratio


def _best_point(likelihood: Likelihood) -> Array:
    def height(point: Array) -> Array:
        section = likelihood.at(point)
        spread = section.best_spread()
        # With ties the likelihood grows without bound towards the heaviest tails.
        heaviest = (point > 0) & (spread >= section.widest)
        return np.where(heaviest, -np.inf, section.evaluate(spread)[0])

    point = find_peak(height, POINTS, len(likelihood.x), 20)
    nearest = np.full_like(point, NEAREST)
    return np.where(height(nearest) > height(point), nearest, point)


def maximise(evidence: Evidence, shaped: bool) -> tuple[Array, Array]:
    """Location, scale (m/s) and shape x rows, and ln L. The shape is 0 unless `shaped`.

    NaN, and -inf, for fewer than 3 exact values or no spread.
    """
    likelihood = Likelihood(evidence)
    section = likelihood.at(_best_point(likelihood) if shaped else np.zeros(len(likelihood.x)))
    spread = section.best_spread()
    value, log_rate = section.evaluate(spread)
    scale = likelihood.span * spread * np.exp(-section.ratio * spread * log_rate)
    fitted = [section.speed(spread * log_rate), scale, section.ratio * spread * shaped]
    fit = (likelihood.exacts >= 3) & np.isfinite(value) & (scale > 1e-9)
    return np.where(fit, fitted, np.nan), np.where(fit, value, -np.inf)
