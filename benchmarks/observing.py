"""50-year levels of ten KNMI stations that are thinned, censored and damaged, against sound ones"""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy import stats

import analysis as wind
from analysis.records.observing.caveats import APART, MISSED_PEAKS
from benchmarks.measuring import real_records, target

MODELS = ("gumbel", "pot", "recommended")
Case = tuple[str, xr.Dataset, xr.Dataset, dict[str, str]]
"""Words, the changed record, its sound part, and options of `return_levels`."""


def levels(record: xr.Dataset, models: tuple[str, ...] = MODELS, **options: Any) -> np.ndarray:
    """The 50-year levels in m/s, on model x station or sector."""
    each = (wind.return_levels(record, m, [50], draws=0, **options) for m in models)
    return np.array([found.level.values.ravel() for found in each])


def thinned(record: xr.Dataset, hours: int, find: Callable[[xr.Dataset], np.ndarray]) -> np.ndarray:
    """Per cent by which the levels change if values are kept so many hours apart.

    It is the mean over up to four hours to start from.
    """
    starts = range(0, hours, max(hours // 3, 1))
    found = np.mean([find(record.isel(time=slice(first, None, hours))) for first in starts], axis=0)
    return 100 * (found / find(record) - 1)


def sparser(record: xr.Dataset) -> Iterator[Case]:
    """Schedules that miss peaks."""
    hour, year = record.time.dt.hour, record.time.dt.year
    chance = xr.DataArray(np.random.default_rng(0).random(hour.size), dims="time")
    yield "every 3 h until 2018", record.where((hour % 3 == 0) | (year > 2018)), record, {}
    yield "half of the hours, at random", record.where(chance < 0.5), record, {}
    yield "only from 6 to 18 h", record.where((hour >= 6) & (hour <= 18)), record, {}
    yield "only at 7, 14 and 21 h", record.where(hour.isin([7, 14, 21])), record, {}


def censored(record: xr.Dataset) -> Iterator[Case]:
    """Weak wind that is not filed."""
    gust, of_gusts = record.gust, {"variable": "gust"}
    days = wind.daily(record).drop_vars("speed")
    yield "speeds from 5 m/s", record.where(record.speed >= 5), record, {}
    yield "speeds from 8 m/s", record.where(record.speed >= 8), record, {}
    gusty = record.assign(gust=gust.where(gust - record.speed >= 5))
    yield "gusts from 5 m/s above the mean", gusty, record, of_gusts
    for limit in (8.6, 15):
        yield f"daily gusts from {limit} m/s", days.where(days.gust >= limit), days, of_gusts


def damaged(record: xr.Dataset) -> Iterator[Case]:
    """Sensors that fail, against the record without that time."""
    year, month, sectors = record.time.dt.year, record.time.dt.month, {"by": "sector"}
    spells = {"a year": year == 2015, "every other February": (month == 2) & (year % 2 == 0)}
    for words, out in spells.items():
        frozen = record.assign(speed=record.speed.where(~out, 0))
        yield f"cups frozen for {words}", frozen, record.where(~out), {}
    out = (year >= 2015) & (year <= 2018)
    for words, value in {"out": np.nan, "stuck": 200}.items():
        broken = record.assign(direction=record.direction.where(~out, value))
        yield f"by sector, vane {words} for four years", broken, record.where(~out), sectors


def _show(words: str, change: np.ndarray) -> None:
    each = (
        f"{model} {np.nanmean(own):+5.1f} ({np.nanstd(own):.1f})"
        for model, own in zip(MODELS, change, strict=True)
    )
    print(f"{words:40}", *each, sep="  ", flush=True)


def _three_hourly_interval(record: xr.Dataset) -> None:
    """The stations share their storms, so years are left out at all of them together."""
    years = np.unique(record.time.dt.year)
    rest = (record.where(record.time.dt.year != year) for year in years)
    each = [thinned(one, 3, partial(levels, models=("pot",))).mean() for one in (record, *rest)]
    half = stats.t.ppf(0.975, years.size - 1) * np.sqrt(years.size - 1) * np.std(each[1:])
    print(f"pot, every 3 h: {each[0]:+.1f} % ± {half:.1f} (95 %, jackknife over the years)")


def _limits_in_daily_gusts(path: Path) -> None:
    """How well a limit is told from gaps, in years in which the network had no limit of its own."""
    record = wind.read(path, years="1993-2015")
    gust = record.gust
    chance = xr.DataArray(np.random.default_rng(1).random(gust.shape), dims=gust.dims)
    blanks = {f"gusts below {limit} m/s": gust < limit for limit in (6, 10, 15, 20, 25)}
    blanks |= {f"{p:.0%} of the days, at random": (chance < p) & (gust >= 0) for p in (0.1, 0.6)}
    for words, blank in blanks.items():
        below = wind.observation_status(record.assign(gust=gust.where(~blank))).gust == 2
        print(f"blank {words}: {(below & blank).sum() / blank.sum():.1%} taken as below a limit")


def run() -> None:
    """Print each change in per cent: the mean of the stations, and their standard deviation."""
    if network := real_records("gust-network/daily-gusts.nc"):
        _limits_in_daily_gusts(network)
    if not real_records("knmi"):
        return
    record = wind.load("knmi-2011-2024")
    for variable, stated in MISSED_PEAKS.items():
        off = 0.0
        for hours, *ends in list(zip(APART, *stated, strict=True))[1:]:
            change = thinned(record, int(hours), partial(levels, variable=variable))
            _show(f"{variable} every {hours} h", change)
            falls = -change.mean(axis=1)
            off = max(off, abs(falls.min() - ends[0]), abs(falls.max() - ends[1]))
        target(f"the notes' figures for the {variable}", f"off by {off:.2f}", "0.1", off < 0.1)
    _three_hourly_interval(record)
    points = record.assign(direction=(record.direction / 22.5).round() * 22.5)
    rounded = ("by sector, 16 compass points", points, record, {"by": "sector"})
    for cases in (sparser(record), censored(record), damaged(record), [rounded]):
        for words, changed, sound, options in cases:
            _show(
                words,
                100 * (levels(changed, MODELS, **options) / levels(sound, MODELS, **options) - 1),
            )
