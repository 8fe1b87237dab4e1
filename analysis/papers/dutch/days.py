"""The Dutch papers' own years, from KNMI's daily files: each day's highest hourly mean."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.datasets.loading import load_daily_at_hand
from analysis.evidence.conclusions import Checks
from analysis.exposure.correction import where_gusts_allow
from analysis.extremes.catalogue import get_model
from analysis.extremes.classical.annual import fit_maxima, gev_curve
from analysis.extremes.from_summary import announce, levels_of_summary
from analysis.extremes.maxima import annual_maxima
from analysis.extremes.solver import CURVE_PERIODS, solve
from analysis.extremes.summary import summarise
from analysis.naming.frames import frame
from analysis.papers.dutch import tables as dutch_tables
from analysis.papers.rijkoort.conclusions import own_years
from analysis.papers.smits.conclusions import gev_is_unrealistic
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.record import POTENTIAL, wind_kind
from analysis.support.guards import LEVELS, takes
from analysis.support.messages import InputError

DATASET = "knmi-daily-1962-1976"
APPROXIMATED = (
    "The exposure factors are ours and partly borrowed from later years, and the day's direction "
    "stands in for the hour's. Far levels of 72 GEVs turn on single maxima."
)


def highest_hours(days: xr.Dataset) -> xr.Dataset:
    """A daily record with each day's highest hourly mean in the place of `speed`."""
    if "max_speed" not in days:
        raise InputError("These days have no highest hourly mean. Give KNMI's daily files.")
    return days.assign(speed=days.max_speed)


def own_days() -> xr.Dataset:
    """The papers' stations in 1962-1976, from those of KNMI's daily files that are at hand.

    The wind is as measured, and `speed` is each day's highest hourly mean in m/s. Nothing is
    downloaded: with no file in the data folder, an `InputError` says how to get them.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> try:
    ...     print(dutch.own_days().dataset)
    ... except wind.InputError as error:
    ...     print(str(error).split()[-1])  # the dataset to fetch
    knmi-daily-1962-1976
    """
    return highest_hours(load_daily_at_hand(DATASET)).assign_attrs(dataset=DATASET)


@takes(record=RECORD_IN_MEMORY)
def combined_gev(record: xr.Dataset) -> xr.Dataset:
    """Smits's combined GEV (eq. 7.3), which here also takes the highest hours of `own_days`.

    `return_levels` refuses days for this model, since a day counts only for the sector of its mean
    direction. `approximation_error` shows what that costs.

    Returns
    -------
    On station x return_period, from 1.1 to 10,000 years: `level` in m/s, and `reason` if it is NaN.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> level = dutch.combined_gev(wind.load(stations="240")).level
    >>> bool(20 < level.sel(return_period=10).item() < 30)
    True
    """
    model = get_model("combined-gev")
    levels = levels_of_summary(summarise(record, model), model, CURVE_PERIODS)
    return announce(levels.assign_attrs(draws=0, model=model.name))


def lieblein(record: xr.Dataset) -> xr.Dataset:
    """Rijkoort's Gumbel line (section 11) through the annual maxima."""
    return solve(gev_curve(fit_maxima(annual_maxima(record), "gumbel", "lieblein")), CURVE_PERIODS)


def gev_rows(potential: xr.Dataset, levels: xr.Dataset) -> pd.DataFrame:
    """Ledger rows for Table 7.1 at the stations of the daily files."""
    basis = dutch_tables.basis_of(potential)
    rows = dutch_tables.table_rows(
        "smits", "7.1", frame(levels.level), basis, how="from daily maxima", why=APPROXIMATED
    )
    return rows[rows.computed.notna()]


@takes("potential", "combined", potential=RECORD_IN_MEMORY, combined=LEVELS.at(10, 10_000))
def check_own_years(potential: xr.Dataset, combined: xr.Dataset) -> Checks:
    """Rijkoort's section 11 and Smits's section 7.1 with Table 7.1, for `Page.check`.

    `potential` is `own_days` as potential wind, and `combined` is its `combined_gev`.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> record = wind.load(stations="240")
    >>> *conclusions, rows = dutch.check_own_years(record, dutch.combined_gev(record))
    >>> [one.outcome for one in conclusions], len(rows)  # simulated wind tests nothing
    (['untested', 'untested', 'untested'], 10)
    """
    return [
        *own_years(potential, lieblein(potential).level),
        gev_is_unrealistic(potential, combined),
        gev_rows(potential, combined),
    ]


def as_days(hours: xr.Dataset) -> xr.Dataset:
    """An hourly record as a daily file gives it: highest hour and gust, vector-mean direction."""
    if hours.attrs["interval_hours"] != 1:
        raise InputError("It needs hourly wind. Choose a dataset such as knmi-2011-2024.")
    start = int(-hours.time.dt.hour[0]) % 24
    day = hours.isel(time=slice(start, None))
    vector = (day.speed * np.exp(1j * np.radians(day.direction))).fillna(0)
    blocks = day.assign(vector=vector).coarsen(time=24, boundary="trim", coord_func="min")
    days, total = blocks.reduce(np.max), blocks.reduce(np.sum).vector
    degrees = xr.apply_ufunc(np.angle, total, kwargs={"deg": True}).where(total != 0)
    days = days.assign(direction=360 - (-degrees) % 360, max_speed=days.speed)
    return days.drop_vars("vector").assign_attrs(hours.attrs, interval_hours=24)


@takes(measured=RECORD_IN_MEMORY)
def approximation_error(measured: xr.Dataset) -> xr.DataArray:
    """Per cent by which the combined GEV from days exceeds that from the same hours.

    Each is corrected to potential wind from its own gusts, unless the record is potential already.
    The result is on station x return_period.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> error = dutch.approximation_error(wind.load(stations="240"))
    >>> bool(abs(error.sel(return_period=10)).item() < 10)
    True
    """
    hours, days = measured, highest_hours(as_days(measured))
    if wind_kind(measured) != POTENTIAL:
        hours, days = where_gusts_allow(hours), highest_hours(where_gusts_allow(days))
    error = 100 * (combined_gev(days).level / combined_gev(hours).level - 1)
    return error.drop_attrs(deep=False).assign_attrs(units="%")
