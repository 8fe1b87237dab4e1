"""what each part of the recommended model earns, on tuning seeds and on two thirds of the gusts"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd
import xarray as xr

import analysis as wind
from analysis.datasets.loading import load_at_hand
from analysis.extremes.model import pool
from analysis.extremes.recommended import mixture, model, priors, tails
from analysis.extremes.recommended.marks import Mark, candidate_marks
from analysis.extremes.solver import solve
from analysis.extremes.storms import used_slots
from analysis.extremes.summary import summarise
from analysis.records.observing.seen import observe
from analysis.records.record import year_index
from analysis.trial.climates import CLIMATES
from analysis.trial.scoring import PERIODS as TRUTH_PERIODS
from benchmarks.measuring import real_records

Change = tuple[object, str, object]
"""A module, a name in it, and the value that the name gets."""
RECORDS = 60
WINDOWS = {5: 4, 15: 3}
"""For each length in years, the number of runs of consecutive years that a station shows."""
LEAST_YEARS = 35
PERIODS = np.array([10, 20, 50])


class Window(NamedTuple):
    """The `sample` of the years that some stations show, and the maxima of their other years."""

    sample: xr.Dataset
    unseen: np.ndarray


def set_aside(network: xr.Dataset) -> list[str]:
    """Every third station by id, which is kept for a later test and never scored here."""
    return sorted(network.station.values)[2::3]


def sample_of(record: xr.Dataset) -> xr.Dataset:
    """What the recommended model is fitted to."""
    return used_slots(pool(summarise(record, "recommended", min_coverage=None)))


def windows(gusts: xr.Dataset, length: int, least: int = LEAST_YEARS) -> Iterator[Window]:
    """Runs of `length` complete years, spread evenly over each station that has `least` years."""
    record = observe(gusts, "gust")
    maxima = wind.annual_maxima(record).values
    long = np.isfinite(maxima).sum(axis=1) >= least
    record, maxima = record.isel(station=long), maxima[long]
    complete = np.isfinite(maxima)
    for place in np.linspace(0, 1, WINDOWS[length]):
        first = np.round(place * (complete.sum(axis=1, keepdims=True) - length))
        rank = complete.cumsum(axis=1) - 1
        shown = complete & (first <= rank) & (rank < first + length)
        speed = record.speed.where(shown[:, year_index(record)[1]])
        yield Window(sample_of(record.assign(speed=speed)), np.where(shown, np.nan, maxima))


def _marks(change: Callable[[Mark], Mark | None]) -> Change:
    """Change each candidate mark, or leave it out if `change` gives None."""
    return (
        mixture,
        "candidate_marks",
        lambda *given: filter(None, map(change, candidate_marks(*given))),
    )


def _without(*words: str) -> Change:
    return _marks(lambda mark: None if any(word in mark.words for word in words) else mark)


CHANGES: dict[str, Change] = {
    "sectors": _without("°"),
    "near": _without("an hour"),
    "far": _without("short", "not long"),
    "gusty": _without("gusty"),
    "gusty half-years": _without("gusty in"),
    "thunder": _without("thunder"),
    "gusty and thunder": _without("gusty", "thunder"),
    "rare marks": _marks(lambda mark: replace(mark, rare=False)),
    "doubt of rareness": (priors, "NOT_RARE", 1e-12),
    "convective prior": _marks(lambda mark: replace(mark, convective=False)),
    "rise of the shape": (model, "_RISE_MOST", 0),
    "classes of peaks": (tails, "CLASS_WIDTH", 0),
}
"""What is taken away, and the patch that does it."""


def _levels(sample: xr.Dataset, periods: Sequence[float]) -> np.ndarray:
    return solve(model.curves_of(model.fit_kinds(sample), [0.5])[0], periods).level.values


def _yearly_loss(runs: Sequence[Window]) -> np.ndarray:
    """The quantile loss in each year, summed over stations in units of their median maximum."""
    total = 0
    for sample, unseen in runs:
        miss = unseen[..., None] - _levels(sample, PERIODS.tolist())[:, None]
        loss = (miss * (1 - 1 / PERIODS - (miss < 0))).mean(axis=-1)
        total += np.nansum(loss / np.nanmedian(unseen, axis=1, keepdims=True), axis=0)
    return np.asarray(total)


def _added_loss(changed: np.ndarray, whole: np.ndarray) -> str:
    """In per cent, with a 95 % interval from resampling years at all stations together."""
    years = np.random.default_rng(0).integers(whole.size, size=(2000, whole.size))
    ratios = changed[years].sum(axis=1) / whole[years].sum(axis=1)
    lower, upper = 100 * (np.quantile(ratios, [0.025, 0.975]) - 1)
    return f"{100 * (changed.sum() / whole.sum() - 1):+.1f} ({lower:+.1f} to {upper:+.1f})"


def _real_wind() -> dict[str, list[Window]]:
    if not (path := real_records("gust-network/daily-gusts.nc")):
        return {}
    network = wind.read(path)
    aside = set_aside(network)
    network = network.drop_sel(station=aside)
    runs = {f"network, {years} y": list(windows(network, years)) for years in WINDOWS}
    if (us := load_at_hand("us-gusts")) is not None:  # none of its stations is set aside
        runs |= {f"us-gusts, {years} y": list(windows(us, years, 25)) for years in WINDOWS}
    if path := real_records("knmi"):
        knmi = wind.read(path, years="2011-2024")
        knmi = knmi.sel(station=[own for own in knmi.station.values if f"NL-{own}" not in aside])
        runs["KNMI, 5 y"] = list(windows(knmi, 5, 13))
    return runs


def run() -> None:
    """Take away each part in turn, and print how much the errors rise on the same records."""
    seeds = {name: range(1000 * row, 1000 * row + RECORDS) for row, name in enumerate(CLIMATES)}
    samples = {name: sample_of(CLIMATES[name].records(own)) for name, own in seeds.items()}
    truths = {name: climate.truth(TRUTH_PERIODS).values for name, climate in CLIMATES.items()}
    real = _real_wind()

    def scores() -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
        errors = {name: _levels(own, TRUTH_PERIODS) - truths[name] for name, own in samples.items()}
        rmse = {name: np.sqrt((error**2).mean(axis=0)) for name, error in errors.items()}
        return rmse, {name: _yearly_loss(runs) for name, runs in real.items()}

    whole_rmse, whole_loss = scores()
    rows = {}
    for part, change in CHANGES.items():
        with patch.object(*change):
            rmse, loss = scores()
        rises = {name: 100 * (own / whole_rmse[name] - 1) for name, own in rmse.items()}
        rows[part] = {name: "{:+.0f} / {:+.0f}".format(*rise) for name, rise in rises.items()}
        rows[part] |= {name: _added_loss(own, whole_loss[name]) for name, own in loss.items()}
    print("Rise in per cent of the RMSE at 50 / 1,000 years (SIMULATED), and of the loss:")
    print(pd.DataFrame(rows).to_string())
