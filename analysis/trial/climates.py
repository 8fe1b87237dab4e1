"""The simulated climates of the trial. They were fixed before any model was tuned on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import stats

from analysis.extremes.solver import solve
from analysis.records.record import Years, make_record, month_number
from analysis.simulated import weather
from analysis.support.arrays import Array
from analysis.support.messages import InputError
from analysis.trial.winds import Storms, VectorWind, WeibullWind


@dataclass(frozen=True)
class Climate:
    """The higher of a `wind` and its `storms`, recorded in steps of `step` m/s.

    Each anemometer fails after the first hour above its own speed, which lies between the
    `failing` ones (m/s), and the next is put up one to eight months later.
    """

    about: str
    wind: WeibullWind | VectorWind
    step: float
    storms: Sequence[Storms] = ()
    failing: tuple[float, float] | None = None

    def _hours(self, rng: np.random.Generator, month: np.ndarray) -> tuple[Array, Array]:
        speed, strength = self.wind.draw(rng, month)
        storms = [kind.draw(rng, month) for kind in self.storms]
        degrees = 360 * weather.wandering(rng, strength)
        for kind, own in zip(self.storms, storms, strict=True):
            if kind.direction is not None:
                degrees[own > speed] = rng.normal(kind.direction, 15, (own > speed).sum())
            speed = np.maximum(speed, own)
        speed, degrees = weather.recorded(speed, degrees, self.step)
        start = 0
        while self.failing and (over := speed[start:] > rng.uniform(*self.failing)).any():
            end = start + int(over.argmax()) + 1
            start = end + 24 * int(rng.integers(30, 240))
            speed[end:start] = degrees[end:start] = np.nan
        return speed, degrees

    def records(self, seeds: Sequence[int], years: Years = "2001-2015") -> xr.Dataset:
        """An independent record for each seed, as the stations of one simulated record."""
        time = weather.hourly_axis(years)
        month = month_number(time)
        hours = np.array([self._hours(np.random.default_rng(s), month - month[0]) for s in seeds])
        return make_record(
            time,
            [str(seed) for seed in seeds],
            hours[:, 0],
            hours[:, 1],
            step=self.step,
            latitude=52,
            longitude=5,
            evidence="simulated",
            source=weather.SOURCE,
        )

    def _log_cdf(self, speed: Array) -> Array:
        return self.wind.log_cdf(speed) + sum(kind.log_cdf(speed) for kind in self.storms)

    def truth(self, periods: Sequence[float]) -> xr.DataArray:
        """The true return levels in m/s, with no sampling error."""
        return solve(lambda speed: xr.apply_ufunc(self._log_cdf, speed), periods).level


def _bell(width: float, reach: int, power: float) -> list[float]:
    """A storm's profile, as shares of its peak, for `reach` hours on each side of it."""
    return [(1 + (hour / width) ** 2) ** -power for hour in range(-reach, reach + 1)]


_COASTAL = WeibullWind(scale=7.0, shape=2.2, swing=0.15, memory=0.96)
_INLAND = WeibullWind(scale=4.5, shape=1.7, swing=0.10, memory=0.93)
_TRADES = WeibullWind(scale=7.0, shape=2.4, swing=0.10, memory=0.97)
_BREEZE = WeibullWind(scale=4.0, shape=2.2, swing=0.05, memory=0.90)
_WINTER = (4, 4, 3, 2, 1, 1, 1, 1, 2, 3, 4, 4)
_SUMMER = (0, 0, 1, 2, 4, 6, 8, 6, 3, 1, 0, 0)
_AUTUMN = (0, 0, 0, 0, 0, 1, 1, 4, 6, 3, 1, 0)
_FRONTS = Storms(120, stats.weibull_min(2.4, scale=11.5), _bell(14, 40, 1), _WINTER)
_CYCLONES = Storms(0.5, stats.weibull_min(2.2, 8, 17), _bell(3, 30, 0.35), _AUTUMN)

ONE_KIND = {
    "coastal": Climate("Weibull hours, in whole m/s", _COASTAL, 1.0),
    "inland": Climate("Weibull hours of a low shape", _INLAND, 0.1),
    "windy-years": Climate(
        "windy and quiet years, 5 % apart", WeibullWind(6.0, 2.0, 0.15, 0.95, yearly=0.05), 0.1
    ),
    "maxwell": Climate("the length of a vector: no Weibull", VectorWind(3.6, 0.15, 0.96), 0.5),
    "fronts": Climate("120 separate storms a year over a breeze", _BREEZE, 0.1, [_FRONTS]),
}
TWO_KINDS = {
    "thunder": Climate(
        "ten one-hour summer storms a year",
        _INLAND,
        0.1,
        [Storms(10, stats.gumbel_r(11, 2.4), [1], _SUMMER)],
    ),
    "squalls": Climate(
        "fronts, and a three-hour squall a year in any season",
        _BREEZE,
        1.0,
        [_FRONTS, Storms(1, stats.gamma(4, 10, 2.6), [0.6, 1, 0.7])],
    ),
    "downslope": Climate(
        "two winter storms a year from one direction",
        _INLAND,
        0.5,
        [Storms(2, stats.lognorm(0.25, scale=17), _bell(8, 12, 1), _WINTER, 300)],
    ),
    "cyclones": Climate("a cyclone every other year", _TRADES, 0.1, [_CYCLONES]),
    "broken": Climate("cyclones that break the anemometer", _TRADES, 0.1, [_CYCLONES], (25, 40)),
}
CLIMATES = {
    **ONE_KIND,
    **TWO_KINDS,
    "rare-cyclones": Climate(
        "a cyclone every four years",
        _TRADES,
        0.1,
        [Storms(0.25, stats.genpareto(-0.1, 17, 10), _bell(3, 30, 0.35), _AUTUMN)],
    ),
    "mixed": Climate(
        "a violent storm every ten years",
        _COASTAL,
        1.0,
        [Storms(0.1, stats.expon(20, 5), [0.6, 0.8, 0.93, 1, 0.93, 0.8, 0.6])],
    ),
    "bounded": Climate("no speed above 26 m/s", WeibullWind(8.0, 2.0, 0.15, 0.96, bound=26.0), 0.1),
}
FIRST_SCORING_SEED = 100_000
"""Seeds below this one are for tuning a model, and are never scored."""


def find_climate(name: str) -> Climate:
    """The climate of that name."""
    if not isinstance(name, str) or name not in CLIMATES:
        raise InputError(f"No climate {name!r}. Choose from {', '.join(CLIMATES)}.")
    return CLIMATES[name]
