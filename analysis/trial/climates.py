"""Four simulated climates whose true return levels are known exactly.

The speed is a rising function of a Gaussian first-order autoregression, with a Weibull
distribution in each month. Two climates add something that the recommended model does not expect.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import xarray as xr
from scipy import interpolate, special, stats

from analysis.extremes.solver import solve
from analysis.parent import weather
from analysis.parent.weather import Array
from analysis.records.record import HOURS_PER_YEAR, Years, make_record, month_number
from analysis.strata.definition import MONTH_DAYS

_RARE_FLOOR, _RARE_SCALE = 20.0, 5.0
_RARE_PROFILE = np.array([0.6, 0.8, 0.93, 1.0, 0.93, 0.8, 0.6])


@cache
def _escape_rate(memory: float) -> interpolate.CubicSpline:
    """ln of the hourly rate at which the autoregression first passes each level.

    Staying below a level is a linear operator, and its top eigenvalue is the chance per hour.
    """
    levels = np.arange(0.5, 6.6, 0.5)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    rates = []
    for level in levels:
        z, root = (level + 9) * (nodes + 1) / 2 - 9, np.sqrt((level + 9) * weights / 2)
        spread = 1 - memory**2
        exponent = (1 + memory**2) * (z[:, None] ** 2 + z**2) - 4 * memory * np.outer(z, z)
        kernel = np.exp(-exponent / (4 * spread)) / np.sqrt(2 * np.pi * spread)
        rates.append(-np.log(np.linalg.eigvalsh(kernel * np.outer(root, root))[-1]))
    return interpolate.CubicSpline(levels, np.log(rates) - special.log_ndtr(-levels))


@dataclass(frozen=True)
class Climate:
    """A Weibull `scale` (m/s) that swings by `swing` through the year, with a constant `shape`.

    `memory` is the hourly autocorrelation and `step` the recording step in m/s. `rare` storms a
    year peak at 20 m/s plus an exponential 5 m/s. Speeds bend smoothly towards `bound` m/s.
    """

    scale: float
    shape: float
    swing: float
    memory: float
    step: float
    rare: float = 0.0
    bound: float | None = None

    @property
    def _monthly_scale(self) -> Array:
        return self.scale * (1 + self.swing * np.cos(np.arange(12) * np.pi / 6))

    def true_speed(self, rng: np.random.Generator, month: np.ndarray) -> tuple[Array, Array]:
        """Unrounded speeds (m/s) of hours in these months (January is 0), and the latent level."""
        level = weather.red_noise(rng, month.size, self.memory)
        speed = weather.weibull_speed(level, self._monthly_scale[month], self.shape)
        if self.bound:
            speed = self.bound * np.tanh(speed / self.bound)
        count = rng.poisson(self.rare * month.size / HOURS_PER_YEAR)
        start = rng.integers(month.size - _RARE_PROFILE.size, size=(count, 1))
        peaks = _RARE_FLOOR + rng.exponential(_RARE_SCALE, (count, 1))
        np.maximum.at(speed, start + np.arange(_RARE_PROFILE.size), peaks * _RARE_PROFILE)
        return speed, level

    def records(self, seeds: Sequence[int], years: Years = "2001-2015") -> xr.Dataset:
        """An independent record for each seed, as the stations of one simulated record."""
        time = weather.hourly_axis(years)
        month = month_number(time) % 12
        speed, direction = np.empty((2, len(seeds), time.size))
        for row, seed in enumerate(seeds):
            rng = np.random.default_rng(seed)
            true, level = self.true_speed(rng, month)
            degrees = 360 * weather.wandering(rng, level)
            speed[row], direction[row] = weather.recorded(true, degrees, self.step)
        return make_record(
            time,
            [str(seed) for seed in seeds],
            speed,
            direction,
            step=self.step,
            latitude=52,
            longitude=5,
            evidence="simulated",
            source=weather.SOURCE,
        )

    def _log_cdf(self, speed: Array) -> Array:
        plain = speed
        if self.bound:
            plain = self.bound * np.arctanh(np.minimum(speed / self.bound, 1 - 1e-12))
        hazard = (plain[..., None] / self._monthly_scale) ** self.shape
        level = np.clip(stats.norm.isf(np.exp(-hazard)), 0.5, 6.5)
        rate = np.exp(_escape_rate(self.memory)(level) - hazard)
        rare = self.rare * np.exp(-np.maximum(speed - _RARE_FLOOR, 0) / _RARE_SCALE)
        return -rate @ (24 * MONTH_DAYS) - rare

    def truth(self, periods: Sequence[float]) -> xr.DataArray:
        """The true return levels in m/s, with no sampling error."""
        return solve(lambda speed: xr.apply_ufunc(self._log_cdf, speed), periods).level


CLIMATES = {
    "coastal": Climate(scale=7.0, shape=2.2, swing=0.15, memory=0.96, step=1.0),
    "inland": Climate(scale=4.5, shape=1.7, swing=0.10, memory=0.93, step=0.1),
    "mixed": Climate(scale=7.0, shape=2.2, swing=0.15, memory=0.96, step=1.0, rare=0.1),
    "bounded": Climate(scale=8.0, shape=2.0, swing=0.15, memory=0.96, step=0.1, bound=26.0),
}
WEIBULL_CLIMATES = ("coastal", "inland")
FIRST_SCORING_SEED = 100_000
"""Seeds below this one are for tuning a model, and are never scored."""
