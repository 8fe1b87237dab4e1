"""Random weather with memory, from which every simulated series is made."""

import numpy as np
import scipy
from scipy import special

from analysis.records.record import Years, year_span
from analysis.support.arrays import Array, Times

SOURCE = "seeded simulation"
_RUN_IN = 1000  # values that are dropped, so that a series starts in its steady state


def hourly_axis(years: Years) -> Times:
    """Every hour of these calendar years."""
    first, last = year_span(years or "")
    return np.arange(f"{first:04}", f"{last + 1:04}", dtype="datetime64[h]").astype("M8[s]")


def red_noise(rng: np.random.Generator, size: int, *memory: float) -> Array:
    """A stationary standard normal series. With one `memory` it has that lag-one correlation."""
    poles = np.poly(memory)
    response = scipy.signal.lfilter([1.0], poles, scipy.signal.unit_impulse(_RUN_IN))
    noise = rng.normal(size=size + _RUN_IN)
    return scipy.signal.lfilter([1 / np.linalg.norm(response)], poles, noise)[_RUN_IN:]


def weibull_speed(level: Array, scale: Array | float, shape: Array | float) -> Array:
    """The Weibull speed (m/s) that is as rare as the standard normal `level`."""
    return scale * (-special.log_ndtr(-level)) ** (1 / shape)


def wandering(rng: np.random.Generator, strength: Array) -> Array:
    """A direction in turns that wanders in weak wind and veers in strong wind.

    `strength` is standard normal. From a uniform start, the turn stays uniform and independent of
    the strength at every hour, so mapping it through a wind rose gives exactly that rose.
    """
    noise = 0.035 * np.exp(-0.35 * strength) * rng.normal(size=strength.size)
    return rng.random() + np.cumsum(noise + 0.007 * np.maximum(strength - 0.5, 0))


def recorded(
    speed: Array, direction: Array, step: float, stall: float = 0.5
) -> tuple[Array, Array]:
    """As an instrument gives them: rounded, in tens of degrees, and calm below `stall` m/s."""
    speed = np.where(speed < stall, 0, np.round(speed / step) * step)
    return speed, np.where(speed > 0, 360 - np.round(-direction / 10) % 36 * 10, np.nan)


def gusts(rng: np.random.Generator, speed: Array, factor: float = 1.45) -> Array:
    """Hourly highest gusts (m/s) of about `factor` times the mean, and more in weak wind."""
    return np.round(speed + ((factor - 1) * speed + 0.6) * rng.lognormal(0, 0.22, speed.shape), 1)
