"""Made-up wind, before any service has rounded it."""

import numpy as np
import pandas as pd

from analysis.simulated.weather import red_noise, wandering, weibull_speed


def made_up(seed, first, last, scale):
    """Each hour of these years: `speed` and `gust` in m/s, and `direction` in degrees."""
    rng = np.random.default_rng(seed)
    time = pd.date_range(str(first), str(last + 1), freq="h", inclusive="left", unit="s")
    level = red_noise(rng, time.size, 0.94)
    winter = np.cos(2 * np.pi * time.day_of_year.to_numpy() / 365)
    noon = -np.cos(2 * np.pi * time.hour.to_numpy() / 24)
    speed = weibull_speed(level, scale * (1 + 0.15 * winter + 0.1 * noon), 2.0)
    return pd.DataFrame(
        {
            "speed": speed,
            "gust": speed * (1 + 0.5 * rng.lognormal(0, 0.15, time.size)),
            "direction": 360 * (wandering(rng, level) % 1),
        },
        time,
    )


def rounded(values, step):
    return np.round(values / step) * step


def bearing(direction, step):
    """Directions to the nearest step, with north as 360."""
    return 360 - rounded(-direction, step) % 360
