"""Kinds of simulated wind whose annual maximum has a distribution that is known exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import interpolate, special, stats

from analysis.records.record import HOURS_PER_YEAR
from analysis.simulated import weather
from analysis.strata.definition import MONTH_DAYS
from analysis.support.arrays import Array, Index

_LEVELS = np.arange(0.5, 6.6, 0.5)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(200)


def _through_the_year(swing: float) -> Array:
    return 1 + swing * np.cos(np.arange(12) * np.pi / 6)


@cache
def _escape(memory: float, vector: bool) -> interpolate.CubicSpline:
    """The log of the hourly rate of first passages of a level, over the share of hours above it.

    The result is a function of the level's standard normal score. The chance of staying below the
    level for one more hour is the top eigenvalue of the transition kernel cut off there. The series
    is an autoregression, or with `vector` the length of a vector of three.
    """
    rates, spread = [], 1 - memory**2
    for level in _LEVELS:
        low, high = (0, stats.chi.isf(special.ndtr(-level), 3)) if vector else (-9, level)
        z, root = low + (high - low) * (_NODES + 1) / 2, np.sqrt((high - low) * _WEIGHTS / 2)
        exponent = (1 + memory**2) * (z[:, None] ** 2 + z**2) - 4 * memory * np.outer(z, z)
        kernel = np.exp(-exponent / (4 * spread)) / np.sqrt(2 * np.pi * spread)
        if vector:
            kernel *= -np.expm1(-2 * memory * np.outer(z, z) / spread) / memory
        rates.append(-np.log(np.linalg.eigvalsh(kernel * np.outer(root, root))[-1]))
    return interpolate.CubicSpline(_LEVELS, np.log(rates) - special.log_ndtr(-_LEVELS))


def _passages(share: Array, memory: float, vector: bool = False) -> Array:
    """Count a year's passages of a level, from the `share` of each month's hours above it."""
    level = np.clip(-special.ndtri(share), _LEVELS[0], _LEVELS[-1])
    return (share * np.exp(_escape(memory, vector)(level))) @ (24 * MONTH_DAYS)


@dataclass(frozen=True)
class WeibullWind:
    """A rising function of a Gaussian autoregression, with a Weibull distribution in each month.

    The `scale` (m/s) swings by `swing` through the year, and varies from year to year by the
    lognormal spread `yearly`. `memory` is the hourly autocorrelation. Speeds bend smoothly towards
    `bound` m/s.
    """

    scale: float
    shape: float
    swing: float
    memory: float
    yearly: float = 0.0
    bound: float | None = None

    def draw(self, rng: np.random.Generator, month: Index) -> tuple[Array, Array]:
        """Speeds (m/s) of hours in these months since a January, and their standard scores."""
        level = weather.red_noise(rng, month.size, self.memory)
        scale = self.scale * _through_the_year(self.swing)[month % 12]
        if self.yearly:
            scale = scale * rng.lognormal(0, self.yearly, month[-1] // 12 + 1)[month // 12]
        speed = weather.weibull_speed(level, scale, self.shape)
        return self.bound * np.tanh(speed / self.bound) if self.bound else speed, level

    def log_cdf(self, speed: Array) -> Array:
        """ln P(annual maximum <= speed)."""
        if self.bound:
            speed = self.bound * np.arctanh(np.minimum(speed / self.bound, 1 - 1e-12))
        nodes, weights = np.polynomial.hermite_e.hermegauss(31)
        scale = self.scale * np.outer(np.exp(self.yearly * nodes), _through_the_year(self.swing))
        rate = _passages(np.exp(-((speed[..., None, None] / scale) ** self.shape)), self.memory)
        return special.logsumexp(-rate, axis=-1, b=weights / weights.sum())


@dataclass(frozen=True)
class VectorWind:
    """The length of three autoregressions of spread `scale` (m/s): a Maxwell parent, no Weibull."""

    scale: float
    swing: float
    memory: float

    def draw(self, rng: np.random.Generator, month: Index) -> tuple[Array, Array]:
        """As `WeibullWind.draw`."""
        parts = [weather.red_noise(rng, month.size, self.memory) for _ in range(3)]
        length = np.linalg.norm(parts, axis=0)
        return self.scale * _through_the_year(self.swing)[month % 12] * length, stats.zscore(length)

    def log_cdf(self, speed: Array) -> Array:
        """ln P(annual maximum <= speed)."""
        length = speed[..., None] / (self.scale * _through_the_year(self.swing))
        return -_passages(stats.chi.sf(length, 3), self.memory, vector=True)


@dataclass(frozen=True)
class Storms:
    """A Poisson process of `rate` storms a year, laid over other wind.

    `peaks` is a frozen SciPy distribution in m/s, and `profile` the hours of a storm as shares of
    its peak. `months` weighs January to December, and `direction` is where they all come from.
    """

    rate: float
    peaks: Any
    profile: Sequence[float]
    months: Sequence[float] = (1,) * 12
    direction: float | None = None

    def draw(self, rng: np.random.Generator, month: Index) -> Array:
        """The storms' speed (m/s) in each hour, and 0 between them."""
        weight, profile = np.divide(self.months, max(self.months)), np.array(self.profile)
        rate = self.rate / np.average(weight, weights=MONTH_DAYS)
        count = rng.poisson(rate * month.size / HOURS_PER_YEAR)
        start = rng.integers(month.size - profile.size, size=count)
        if weight.min() < 1:
            start = start[rng.random(count) < weight[month[start] % 12]]
        speed, peaks = np.zeros(month.size), self.peaks.rvs((start.size, 1), random_state=rng)
        np.maximum.at(speed, start[:, None] + np.arange(profile.size), peaks * profile)
        return speed

    def log_cdf(self, speed: Array) -> Array:
        """ln P(annual maximum <= speed)."""
        return -self.rate * self.peaks.sf(speed)
