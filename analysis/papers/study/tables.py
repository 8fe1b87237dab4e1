"""The study's tables: the Weibull's verdict, the return levels and the largest storms."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.levels import return_levels
from analysis.extremes.recommended.storm_kinds import largest_storms
from analysis.naming.frames import to_table
from analysis.naming.words import with_headings
from analysis.parent.frequency import sample_moment
from analysis.parent.weibull import goodness, power_density, weibull_moment
from analysis.records.record import at_stations_of
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.guards import FREQUENCIES, INTERVALS, LARGEST_STORMS, WEIBULL_DATASET, takes
from analysis.support.messages import InputError


@takes(table=FREQUENCIES.loaded(), fitted=WEIBULL_DATASET.loaded())
def suitability(table: xr.Dataset, fitted: xr.Dataset) -> pd.DataFrame:
    """A fit's parameters and errors, and whether a Weibull suits: "well", "roughly" or "poorly".

    Well is a CDF within 0.03 and power within 5 %; roughly is within 0.06 and 15 %.

    Parameters
    ----------
    table, fitted
        A result of `tabulate`, and its `fit_weibull`.

    Examples
    --------
    >>> from analysis.papers import study
    >>> table = wind.tabulate(wind.load(stations="240", years="1962-1966"))
    >>> study.suitability(table, wind.fit_weibull(table, "hybrid")).suits["Schiphol"]
    'well'
    """
    fitted = at_stations_of(table, fitted)
    if not table["count"].any():
        raise InputError(
            "The fit needs mean speeds, and the record has none. Add a column of them."
        )
    if fitted.scale.isnull().all():
        raise InputError("A Weibull fit needs 30 values at three or more speeds. Add data.")
    miss = goodness(fitted, table).max_difference
    power = 100 * (weibull_moment(fitted, 3) / sample_moment(table, 3) - 1)
    columns = {
        "scale (m/s)": fitted.scale,
        "shape": fitted["shape"],
        "calms": fitted.calm,
        "power (W/m²)": power_density(fitted),
        "max difference": miss,
        "power error (%)": power,
    }
    grades = [miss.isnull(), (miss < 0.03) & (abs(power) < 5), (miss < 0.06) & (abs(power) < 15)]
    suits = np.select(grades, ["no fit", "well", "roughly"], "poorly")
    words = {
        "calms": "Share of calms",
        "max difference": "Largest miss in cumulative frequency",
        "suits": "It suits",
    }
    return with_headings(to_table(xr.Dataset(columns)).assign(suits=suits), words)


@takes(levels=INTERVALS.loaded())
def level_table(levels: xr.Dataset) -> pd.DataFrame:
    """`return_levels` and their intervals in m/s, a row for each station, group and period.

    A column `reason` is there only if a level is missing.

    Examples
    --------
    >>> from analysis.papers import study
    >>> table = study.level_table(wind.return_levels(wind.load(stations="240"), "gumbel", [50]))
    >>> table.index.tolist(), list(table)
    ([('Schiphol', 50)], ['level', 'lower', 'upper'])
    """
    table = levels[["level", "lower", "upper", "reason"]].to_dataframe().reset_index()
    keys = [key for key in ("name", "season", "sector", "return_period") if key in table]
    table = table.set_index(keys)[["level", "lower", "upper", "reason"]]
    interval = f"{100 * levels.attrs.get('confidence', 0.95):g} % interval"
    words = {"name": "Station", "lower": f"{interval} from (m/s)", "upper": f"{interval} to (m/s)"}
    return with_headings(table if table.reason.any() else table.drop(columns="reason"), words)


def measured_gust_levels(days: xr.Dataset, periods: Sequence[float], seed: int) -> xr.Dataset:
    """Gumbel levels (m/s) of the highest gusts of complete years, to set beside the Bulgarian."""
    return return_levels(
        days, "gumbel", periods, seed=seed, min_coverage=MIN_COVERAGE, variable="gust"
    )


@takes(kinds=LARGEST_STORMS)
def storms_by_name(kinds: xr.Dataset) -> pd.DataFrame:
    """The `largest_storms` of `storm_kinds` under the stations' names, with headings for a reader.

    Examples
    --------
    >>> from analysis.papers import study
    >>> kinds = wind.storm_kinds(wind.load(stations="240", years="1962-1967"), count=2)
    >>> study.storms_by_name(kinds).index.tolist()
    [('Schiphol', 1), ('Schiphol', 2)]
    """
    headings = {
        "time": "peak time (UTC)",
        "peak": "peak (m/s)",
        "storm_kind": "kind",
        "second_kind": "chance of second kind",
        "years": "return period (years)",
    }
    names = dict(zip(kinds.station.values, kinds["name"].values.tolist(), strict=True))
    table = largest_storms(kinds).rename(names, level="station").rename(columns=headings)
    words = {"hours": "Duration (hours)", "gustiness": "Gust over mean", "flag": "Doubt"}
    return with_headings(table, words)
