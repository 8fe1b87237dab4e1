"""Simulated records with the character of three papers' wind. They reproduce nothing."""

from typing import Any

import numpy as np
import xarray as xr

from analysis.records.record import make_record
from analysis.records.units import KMH
from analysis.simulated import weather

_YEARS = "1962-1976"
_LABEL: dict[str, Any] = {"evidence": "simulated", "source": weather.SOURCE}
# Spread along and across the channel, drift along it (m/s), its bearing, and the stall speed.
_COASTS = {
    "Headland": (6.5, 5.5, 0.8, 140, 0.6),
    "Hilltop": (4.5, 3.5, 0.8, 230, 0.9),
    "Delta": (3.8, 2.2, 0.7, 105, 1.1),
    "Island": (5.2, 2.0, 0.9, 125, 1.4),
    "Strait": (4.2, 1.4, 0.5, 135, 1.7),
    "Inlet": (4.0, 1.2, 0.6, 115, 1.8),
}
# Weibull scale and shape of the daily mean, then of the gust.
_PAIRS = {"Mountain": (3, 3.1, 10, 3.2), "Plain": (2, 1.9, 8.5, 2.6), "Coast": (5, 2.8, 11, 3)}


def channelled(seed: int) -> xr.Dataset:
    """Six coastal sites, from nearly circular to channelled with many calms, in whole km/h."""
    rng, time = np.random.default_rng(seed), weather.hourly_axis(_YEARS)
    speed, direction = np.empty((2, len(_COASTS), time.size))
    for row, (along, across, drift, bearing, stall) in enumerate(_COASTS.values()):
        x, y = (weather.red_noise(rng, time.size, 0.93) for _ in range(2))
        vector = along * x + drift + 1j * across * y
        degrees = bearing + np.angle(vector, deg=True)
        speed[row], direction[row] = weather.recorded(np.abs(vector), degrees, KMH, stall)
    place: dict[str, Any] = {"latitude": 49.0, "longitude": -124.0}
    return make_record(time, list(_COASTS), speed, direction, step=KMH, **place, **_LABEL)


def heavy_tailed(seed: int) -> xr.Dataset:
    """A light Weibull wind in whole km/h, with squalls that add a heavy upper tail."""
    rng, time = np.random.default_rng(seed), weather.hourly_axis(_YEARS)
    level = weather.red_noise(rng, time.size, 0.9)
    speed = weather.weibull_speed(level, 3.1, 2.0)
    squall = rng.random(time.size) < 0.003
    speed = np.where(squall, np.maximum(speed, rng.gumbel(7.5, 1.1, time.size)), speed)
    speed, direction = weather.recorded(speed, 360 * weather.wandering(rng, level), KMH, KMH / 2)
    place: dict[str, Any] = {"latitude": 23.0, "longitude": 72.6}
    return make_record(time, ["Squally plain"], speed, direction, step=KMH, **place, **_LABEL)


def gust_pairs(seed: int) -> xr.Dataset:
    """Daily means and highest gusts of a mountain, a plain and a coast, each pair Weibull."""
    rng, time = np.random.default_rng(seed), weather.hourly_axis(_YEARS)[::24]
    speed, gust = np.empty((2, len(_PAIRS), time.size))
    for row, parameters in enumerate(_PAIRS.values()):
        level = weather.red_noise(rng, time.size, 0.5)
        own = 0.85 * level + np.sqrt(1 - 0.85**2) * rng.normal(size=time.size)
        speed[row] = weather.weibull_speed(level, *parameters[:2])
        gust[row] = np.maximum(weather.weibull_speed(own, *parameters[2:]), speed[row])
    speed, gust = speed.round(1), gust.round(1)
    return make_record(time, list(_PAIRS), speed, step=0.1, gust=gust, interval_hours=24, **_LABEL)
