"""Smits (2001), chapters 5 and 6: experiments that show what each step of the model does."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.bootstrap import draw_years
from analysis.extremes.catalogue import get_model
from analysis.extremes.from_summary import levels_of_summary
from analysis.extremes.model import pool
from analysis.extremes.rijkoort.models import compound_curve
from analysis.extremes.rijkoort.persistence import line_log_q
from analysis.extremes.smits.adjusted import above_median, adjusted_curve
from analysis.extremes.smits.conditional import THRESHOLD
from analysis.extremes.solver import solve
from analysis.extremes.summary import summarise
from analysis.naming.frames import frame
from analysis.naming.words import station_name, with_headings
from analysis.papers.smits.nine_models import LONGEST, Steps, hourly
from analysis.parent.frequency import cumulative, tabulate
from analysis.records.arguments import RECORD, RECORD_IN_MEMORY
from analysis.strata import Strata
from analysis.support.guards import LEVEL, STEPS_OF_SMITS, takes
from analysis.support.messages import InputError


def q_below_one(steps: Steps) -> dict[str, float]:
    """Per cent of model B's cells with q < 1 at their highest speed and their 10,000-year level."""
    cells = steps.cells("B")
    far = solve(compound_curve(cells, "cell"), [LONGEST]).level
    speeds = {"highest speed": steps.summary.maximum.max("year"), "10000-year level": far}
    return {
        f"q below 1 at the {name} (%)": 100
        * float((line_log_q(cells, u, cells.scale) < 0).sum() / cells.A.count())
        for name, u in speeds.items()
    }


@takes(steps=STEPS_OF_SMITS)
def worst_cell(steps: Steps) -> tuple[dict[str, object], pd.DataFrame]:
    """The cell in which q falls lowest, and what that does to it (Table 5.7).

    q is taken at the cell's 10,000-year level in model A, from model C's line, or from model B's
    for a single station.

    Returns
    -------
    The cell's labels for ``.sel``, and a row for each of the models A, B and C: `A` and `B` of
    eq. 3.35, the `scale` and that `speed` in m/s, its `q`, and its `return_period` in years.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> steps = smits.Steps.of(wind.load(stations="275", years="1962-1966"))
    >>> where, table = smits.worst_cell(steps)
    >>> where["station"], table.loc["A", ["q", "return_period"]].tolist()
    ('275', [1.0, 10000.0])
    """
    letters = steps.models("ABC")
    cells = {letter: steps.cells(letter) for letter in letters}
    speed = solve(compound_curve(cells["A"], "cell"), [LONGEST]).level.squeeze("return_period")
    log_q = line_log_q(cells[letters[-1]], speed, cells["A"].scale)
    at = log_q.isel(log_q.argmin(...))
    where = {dim: at[dim].item() for dim in ("station", "season", "sector")}
    level, rows = speed.sel(where), {}
    for letter, own in cells.items():
        own = own.assign(A=0.0, B=0.0) if "A" not in own else own
        own = own.sel({dim: value for dim, value in where.items() if dim in own.dims})
        q = float(np.exp(line_log_q(own, level, own.scale)))
        rows[letter] = [float(v) for v in (own.A, own.B, own.scale, level, q, LONGEST * q)]
    table = pd.DataFrame(rows, ["A", "B", "scale", "speed", "q", "return_period"]).T
    return where, table.rename_axis("model")


@takes(record=RECORD)
def percent_below(record: xr.Dataset, speed: float) -> pd.Series:
    """Per cent of each station's hours below `speed` m/s, by the station's id (Table 5.12).

    A rounded value is spread evenly over the speeds that it stands for.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> smits.percent_below(wind.load(stations="240", years="1962-1963"), 50).to_dict()
    {'240': 100.0}
    """
    table = tabulate(record)
    curves = zip(table.upper.values, cumulative(table).values, strict=True)
    shares = [np.interp(speed, upper, below) for upper, below in curves]
    return 100 * pd.Series(shares, pd.Index(record.station.values, name="station"))


def add_calms(record: xr.Dataset, share: float, rng: np.random.Generator) -> xr.Dataset:
    """One station's record in which `share` of all hours, taken from its weak winds, turn calm."""
    speed = record.speed
    weak = (speed >= 1) & (speed <= speed.quantile(0.6).item())
    stalled = weak & (rng.random(speed.shape) < share * speed.count().item() / weak.sum().item())
    return record.assign(speed=speed.where(~stalled, 0), direction=record.direction.where(~stalled))


@takes(steps=STEPS_OF_SMITS, record=RECORD_IN_MEMORY)
def calm_experiment(
    steps: Steps, record: xr.Dataset, station: str, strata: Strata | None = None, seed: int = 0
) -> pd.DataFrame:
    """What a stalling anemometer does to one station's far levels (5.1.6), by simulation.

    Of all its hours 0, 1.5, 3 and 6 % turn calm, drawn from the weakest 60 %. Its strong winds,
    and all other stations, stay as they are.

    Parameters
    ----------
    steps
        `Steps.of` this `record` and these `strata`.

    Returns
    -------
    By the per cent of hours below 1 m/s: the mean `shape` of the cells, and the 1,000-year level
    (m/s) of the models B, C, F, I and "adjusted". A single station has only B and "adjusted".

    Examples
    --------
    >>> from analysis.papers import smits
    >>> record = wind.load(stations="275", years="1962-1966")
    >>> found = smits.calm_experiment(smits.Steps.of(record), record, "275")
    >>> list(found), found["shape"].is_monotonic_decreasing
    (['shape', 'B', 'adjusted'], True)
    """
    alone, cells = hourly(record, station), Strata.of(strata).coords(["season", "sector"])
    if station not in steps.summary.station or any(
        list(cells[dim].values) != list(steps.summary[dim].values) for dim in cells
    ):
        raise InputError(
            f"Station {station}: the steps lack this station or have other strata. Give the "
            "strata that they were made with, and a station that has five complete years."
        )
    others, rows = steps.summary.drop_sel(station=station), {}
    for share in (0, 0.015, 0.03, 0.06):
        stalled = add_calms(alone, share, np.random.default_rng(seed))
        own = summarise(stalled, "A", strata=strata)
        changed = Steps.of_summary(xr.concat([own, others], "station"))
        levels = changed.levels("BCFI", [1000]).level.isel(station=0, return_period=0)
        adjusted = levels_of_summary(
            summarise(stalled, "adjusted", strata=strata), get_model("adjusted"), [1000]
        )
        rows[percent_below(stalled, 1).item()] = {
            "shape": float(changed.fitted["shape"][0].mean()),
            **levels.to_series(),
            "adjusted": adjusted.level.item(),
        }
    table = pd.DataFrame(rows).T.rename_axis("below 1 m/s (%)")
    table.attrs["station"] = station_name(alone)
    words = {name: f"Model {name} (m/s)" for name in table} | {"shape": "Mean shape"}
    return with_headings(table, words | {"below 1 m/s (%)": "Hours below 1 m/s (%)"})


@takes(year=LEVEL.by_station(), sector=LEVEL.by_station(), season=LEVEL.by_station())
def contradictions(year: xr.DataArray, sector: xr.DataArray, season: xr.DataArray) -> pd.DataFrame:
    """Count the sectors and seasons whose level exceeds their station's all-year one (5.2).

    The arguments are one model's levels in m/s by year, by sector and by season. The columns are
    the return periods that they share, and the rows count the cases and the stations with any.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> groups = ("year", "sector", "season")
    >>> levels = [wind.printed_levels("rijkoort", "I", [50, 10000], by).level for by in groups]
    >>> smits.contradictions(*levels).loc["sectors"].to_dict()
    {'50': 0, '10000': 10}
    """
    counts = {}
    for by, level in {"sector": sector, "season": season}.items():
        if by not in level.dims or by in year.dims:
            raise InputError("Give the levels by year, by sector and by season, in that order.")
        above = level > year + 1e-3  # beyond the solver's precision
        counts[f"{by}s"] = above.sum(["station", by])
        counts[f"stations, by {by}"] = above.any(by).sum("station")
    words = {
        "sectors": "Sectors above the year",
        "stations, by sector": "Stations with such a sector",
        "seasons": "Seasons above the year",
        "stations, by season": "Stations with such a season",
    }
    return with_headings(frame(xr.Dataset(counts)).T, words)


@takes(steps=STEPS_OF_SMITS)
def growing_record(steps: Steps, letter: str, period: float) -> xr.DataArray:
    """A model's level (m/s) of one return period from each station's first 5, 6, ... years (5.4).

    The result is on `station` and `years`. Only complete years count, and a station that has run
    out of them keeps its last level.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> steps = smits.Steps.of(wind.load(stations="240", years="1962-1968"))
    >>> smits.growing_record(steps, "B", 1000).years.values
    array([5, 6, 7])
    """
    steps.models([letter])
    complete = steps.summary.years.transpose("station", "year").values > 0
    lengths = np.arange(5, complete.sum(axis=1).max() + 1)
    used = complete[:, None] & (complete.cumsum(axis=1)[:, None] <= lengths[:, None])
    sample = draw_years(steps.summary, np.broadcast_to(np.arange(used.shape[2]), used.shape), used)
    level = solve(get_model(letter).estimate(sample, "year"), [period]).level
    return (
        level.squeeze("return_period", drop=True).rename(draw="years").assign_coords(years=lengths)
    )


@takes(record=RECORD_IN_MEMORY)
def adjusted_ablation(
    record: xr.Dataset, strata: Strata | None = None, threshold: float = THRESHOLD
) -> pd.DataFrame:
    """Per cent of the maxima above the adjusted model's 2-year level, as 1 is added to q or not.

    A model that fits gives 50. Where the 1 is not added, q stops at 1. The columns are the maxima
    of the year, the seasons and the sectors. Smits's eqs. 6.4 to 6.7 cover the last two, and the
    year is our extension. `threshold` is that of eq. 6.2, in whole m/s.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> above = smits.adjusted_ablation(wind.load(stations="240", years="1962-1966")).sector
    >>> bool(above["1 added to both, as in 6.2 and 6.3"] > above["1 added to neither"])
    True
    """
    rules = {
        "1 added to both, as in 6.2 and 6.3": (np.logaddexp, np.logaddexp),
        "1 added within cells only": (np.logaddexp, np.maximum),
        "1 added between cells only": (np.maximum, np.logaddexp),
        "1 added to neither": (np.maximum, np.maximum),
    }
    shares = {}
    for by in ("year", "season", "sector"):
        sample = pool(summarise(hourly(record), "adjusted", by, strata))
        curves = {key: adjusted_curve(sample, by, threshold, *rule) for key, rule in rules.items()}
        shares[by] = {
            key: 100 * float(above_median(curve, sample.group_maximum).mean())
            for key, curve in curves.items()
        }
    words = {"year": "Year (%)", "season": "Seasons (%)", "sector": "Sectors (%)"}
    return with_headings(pd.DataFrame(shares).rename_axis("q"), words)
