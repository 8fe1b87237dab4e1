"""Models and fits side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analysis.naming.words import with_headings
from analysis.records.arguments import RECORD
from analysis.records.variables import choose_variable
from analysis.support.guards import INTERVALS, SCORES, takes
from analysis.support.guards.check import dict_of
from analysis.support.messages import InputError
from analysis.trial import words
from analysis.trial.exceedances import exceedances, times_too_often
from analysis.trial.scoring import against_peers

_SHOWN = ("name", "level", "lower", "upper")


@takes(scores=SCORES)
def against_standard(scores: pd.DataFrame, model: str = "recommended") -> pd.DataFrame:
    """One model's rows of `score_models`, beside the best standard estimator of each row.

    The standard estimators are the Gumbel and the GEV, by moments and by likelihood, and the
    generalised Pareto. `best peer` names the one with the least RMSE, and `rmse ratio` is the
    model's RMSE over that one's. The best is chosen afterwards, which flatters it on few records.

    Examples
    --------
    >>> from analysis.papers import design
    >>> scores = wind.score_models("pot", "coastal", records=2, beside="gumbel", draws=0)
    >>> design.against_standard(scores, "pot")["best peer"].tolist()
    ['gumbel', 'gumbel']
    """
    return against_peers(scores, model)


def _text(level: float, lower: float, upper: float) -> str:
    first, low, high = (
        f"{value:.1f}".replace("nan", "–").replace("inf", "∞") for value in (level, lower, upper)
    )
    return first if np.isnan([lower, upper]).all() else f"{first} ({low} to {high})"


@takes(levels=dict_of(INTERVALS.by_station()))
def compare_levels(levels: Mapping[str, xr.Dataset], periods: Sequence[float]) -> pd.DataFrame:
    """Several all-year results of `return_levels` as text: the level and its interval in m/s.

    There is a row for each station and fit, and a column for each of the `periods` in years.

    Examples
    --------
    >>> from analysis.papers import design
    >>> levels = wind.return_levels(wind.load(stations="240"), "gumbel", [50], draws=0)
    >>> design.compare_levels({"Gumbel": levels}, [50])[50].to_dict()
    {('Schiphol', 'Gumbel'): '25.6'}
    """
    keys, rows = [], []
    for label, every in levels.items():
        all_year = every.level.dims == ("station", "return_period")
        if not (all_year and set(periods) <= set(every.return_period.values)):
            raise InputError(
                f"{label} does not hold all-year levels by station for {list(periods)} years. "
                "Ask return_levels for those."
            )
        result = every.sel(return_period=list(periods))
        for name, *values in zip(*(result[k].values for k in _SHOWN), strict=True):
            keys.append((str(name), label))
            rows.append(list(map(_text, *values)))
    index = pd.MultiIndex.from_tuples(keys, names=["station", "fit"])
    table = pd.DataFrame(rows, index, pd.Index(periods, name="return_period"))
    return table.iloc[np.argsort([name for name, _ in keys], kind="stable")]


@takes(record=RECORD)
def exceedance_ratios(
    record: xr.Dataset, variable: str | None = None, seed: int = 0
) -> pd.DataFrame:
    """How many times too often the levels from 15 years are passed in a record's other years.

    Each station needs 30 complete years. They are dealt into sets of 15, each set is fitted, and
    the other years' maxima are counted above its 10, 20 and 50-year levels. The result is that
    count over the expected one, for all stations together, so true levels would give 1.

    There is a row for each model. The columns are for "consecutive" years, as a user's are, and
    for "scattered" ones, drawn with the `seed`, which takes slow changes out of the test.

    Examples
    --------
    Daily gusts that fall by a fifth halfway through thirty years:

    >>> from analysis.papers import design
    >>> days = pd.date_range("1991", "2020-12-31")
    >>> gust = np.random.default_rng(0).gumbel(10, 2, days.size) * np.where(days < "2006", 1, 0.8)
    >>> record = wind.read(pd.DataFrame({"time": days, "gust (m/s)": gust.round(1)}))
    >>> bool(design.exceedance_ratios(record).loc["gumbel", ("consecutive", 10)] > 2)
    True
    """
    variable = choose_variable(record, variable)
    stations = (record.isel(station=[row]).compute() for row in range(record.sizes["station"]))
    ratios = times_too_often([exceedances(station, variable, seed) for station in stations])
    headings = {"years": "Years fitted, and the return period in years"}
    return with_headings(ratios, words.MODELS | headings)
