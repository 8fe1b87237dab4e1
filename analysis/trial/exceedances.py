"""Long records as a test: fit some years, and count how often the others pass the levels."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.maxima import annual_maxima
from analysis.extremes.model import Model, pool
from analysis.extremes.solver import solve
from analysis.records.observing.seen import observe
from analysis.records.record import year_index
from analysis.support.messages import InputError
from analysis.trial.scoring import finalists, summaries

FITTED_YEARS = 15
PERIODS = (10, 20, 50)


def exceedances(
    station: xr.Dataset, variable: str, seed: int, models: Sequence[Model] = ()
) -> pd.DataFrame:
    """Annual maxima `observed` above each model's levels in years it has not seen, and `expected`.

    The complete years of a record of one station are dealt into sets of 15, and each set is fitted
    in turn. `years` says whether they were "consecutive", as a user's are, or "scattered", which
    takes slow changes of the record out of the test. The `models` are by default the `finalists`
    that can take the record.
    """
    record = observe(station, variable)
    maxima = annual_maxima(record).isel(station=0)
    whole = np.flatnonzero(maxima.notnull())
    if whole.size < 2 * FITTED_YEARS:
        raise InputError(
            f"Station {record.station.item()}: {whole.size} complete years of {variable} are too "
            f"few to fit {FITTED_YEARS} and test on the rest. Give a longer record."
        )
    hourly = record.attrs["interval_hours"] == 1
    models = models or [model for model in finalists() if hourly or not model.hourly]
    orders = {"consecutive": whole, "scattered": np.random.default_rng(seed).permutation(whole)}
    rows = {}
    for dealt, order in orders.items():
        sets = order[: order.size - order.size % FITTED_YEARS].reshape(-1, FITTED_YEARS)
        fitted = (sets[..., None] == np.arange(maxima.size)).any(axis=1)
        copies = record.isel(station=[0] * len(sets)).assign_coords(station=range(len(sets)))
        copies["speed"] = copies.speed.where(fitted[:, year_index(record)[1]])
        unseen = np.where(fitted, np.nan, maxima.values)[..., None]
        for model, summary in summaries(copies, models):
            level = solve(model.estimate(pool(summary), "year"), PERIODS).level.values[:, None]
            passed, tried = (
                x.sum(axis=(0, 1)) for x in (unseen > level, ~np.isnan(unseen + level))
            )
            for period, count, years in zip(PERIODS, passed, tried, strict=True):
                rows[dealt, model.name, period] = {"observed": count, "expected": years / period}
    return pd.DataFrame.from_dict(rows, "index").rename_axis(["years", "model", "return_period"])


def times_too_often(counts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Observed over expected `exceedances` of some records together, by model and period."""
    total = pd.concat(counts).groupby(["years", "model", "return_period"], sort=False).sum()
    return (total.observed / total.expected).unstack(["years", "return_period"], sort=False)
