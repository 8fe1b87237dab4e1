"""The steps of the Bulgarian method: daily pairs, their two Weibulls, and the power law."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from analysis.parent.frequency import tabulate
from analysis.parent.weibull import weibull, weibull_quantile
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import tell
from analysis.records.observing.seen import measured, observe
from analysis.records.record import make_record
from analysis.records.sampling import DAY, Sampling, samplings_of, with_samplings
from analysis.records.variables import require_means
from analysis.support.guards import GUST_LAW, NUMBERS, takes
from analysis.support.messages import InputError, Note, Severity, note

MIN_DAYS = 100
_WIDEST = 6
"""Hours between reports beyond which they miss the daily cycle."""


def _needed(seen: xr.Dataset, starts: np.ndarray) -> np.ndarray:
    """Which times a daily mean needs: those of its reports, or all if the reports are sparse."""
    spacing = seen.spacing.values
    widest = np.maximum.reduceat(spacing, starts, axis=1)
    narrowest = np.minimum.reduceat(np.where(spacing > 0, spacing, 24), starts, axis=1)
    sparse = (widest > _WIDEST) | (widest > 3 * narrowest)
    return (spacing > 0) | np.repeat(sparse, np.diff(starts, append=spacing.shape[1]), axis=1)


def _highest_gusts(record: xr.Dataset, starts: np.ndarray) -> np.ndarray:
    """Each day's highest gust; NaN if a report is missing, or all lie below a reporting limit."""
    if "gust" not in record:
        return np.full((record.sizes["station"], starts.size), np.nan)
    seen = observe(record, "gust")
    tell(seen, sectors=False)
    missing = np.isnan(seen.speed.values) & (seen.spacing.values > 0)
    highest = np.fmax.reduceat(measured(seen).speed.values, starts, axis=1)
    return np.where(np.logical_or.reduceat(missing, starts, axis=1), np.nan, highest)


def _daily_samplings(record: xr.Dataset) -> dict[str, list[Sampling]]:
    """The samplings of the daily values. A daily mean has no reporting limit."""
    interval, gusts = record.attrs["interval_hours"], samplings_of(record, "gust")
    means = [replace(own, limit=0) for own in samplings_of(record, "speed")]
    if interval == 24:
        return {"speed": means, "gust": gusts}
    return {
        "speed": [replace(own, seconds=DAY, span=None) for own in means],
        "gust": [
            replace(own, span=DAY) if own.span and not own.is_sample("gust", interval) else own
            for own in gusts
        ],
    }


@takes(record=RECORD)
def daily(record: xr.Dataset, *, pairs: bool = False) -> xr.Dataset:
    """A record of each day's mean `speed` and highest `gust`, in m/s.

    Days are in UTC, and a day that misses one of its reports is NaN.

    Parameters
    ----------
    record
        Hourly, synoptic or daily values.
    pairs
        Keep only the days that have both a mean and a gust, and the stations with 100 such days.

    Examples
    --------
    >>> record = wind.load(stations="240", years="1962")
    >>> days = wind.daily(record)
    >>> days.sizes["time"], bool(np.isclose(days.speed[0, 0], record.speed[0, :24].mean()))
    (365, True)
    """
    require_means(record, "the daily mean")
    interval = record.attrs["interval_hours"]
    if 24 % interval:
        raise InputError(
            f"Values {interval} h apart have no daily means. Give daily or hourly ones."
        )
    day = record.time.values.astype("datetime64[D]")
    starts = np.flatnonzero(np.diff(day, prepend=day[0] - 1))
    whole = np.where(np.diff(starts, append=day.size) == 24 // interval, 1, np.nan)
    seen = observe(record)
    tell(seen, sectors=False)
    needed = _needed(seen, starts)
    total = np.add.reduceat(np.where(needed, measured(seen).speed.values, 0), starts, axis=1)
    mean = total / np.add.reduceat(needed, starts, axis=1, dtype=float).clip(1) * whole
    gust = _highest_gusts(record, starts) + 0 * mean
    touched = np.logical_or.reduceat(np.isfinite(seen.speed.values), starts, axis=1)
    notes = []
    for row, station in enumerate(record.station.values):
        if partial := (touched[row] & np.isnan(mean[row])).sum():
            text = f"{partial} incomplete days are left out."
            notes.append(Note("incomplete-days", text, Severity.DETAIL).at(station))
        gustless = (np.isfinite(mean[row]) & np.isnan(gust[row])).sum()
        if gustless and np.isfinite(gust[row]).any():
            text = f"{gustless} days have no complete gusts and give no pair."
            notes.append(Note("gustless-days", text, Severity.DETAIL).at(station))
    note(*notes)
    place: dict[str, Any] = {key: record[key].values for key in ("name", "latitude", "longitude")}
    step = record.step.values if interval == 24 else 0
    days = make_record(
        day[starts], record.station.values, mean, step=step, gust=gust, **place, interval_hours=24
    )
    days = days.assign_attrs(record.attrs, interval_hours=24)
    days = with_samplings(days, _daily_samplings(record))
    return paired(days) if pairs else days


def gusts_as_speed(days: xr.Dataset) -> xr.Dataset:
    """The daily record with its filed gusts in the place of `speed`, for any function of speeds."""
    filed = [replace(own, limit=0) for own in samplings_of(days, "gust")]
    return observe(with_samplings(days, {"gust": filed}), "gust")


def paired(days: xr.Dataset) -> xr.Dataset:
    """The days that have a mean and a gust, of the stations with enough of them."""
    enough = days.gust.count("time") >= MIN_DAYS
    if not enough.any():
        raise InputError(
            f"Station {', '.join(days.station.values)}: fewer than {MIN_DAYS} complete days have a "
            "gust. The relation needs measured gusts; borrow one from a like station."
        )
    days = days.isel(station=enough.values)
    return days.assign(speed=days.speed.where(days.gust.notnull()))


def hold_out(pairs: xr.Dataset, seed: int, share: float = 0.1) -> tuple[xr.Dataset, xr.Dataset]:
    """Training and testing days: each day is a test day with probability `share`."""
    test = xr.Variable("time", np.random.default_rng(seed).random(pairs.sizes["time"]) < share)
    both = pairs[["speed", "gust"]]
    return pairs.assign(both.where(~test)), pairs.assign(both.where(test))


def fit_pair(pairs: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset]:
    """Maximum-likelihood Weibull fits of the daily means and of the gusts."""
    return fit_weibull(tabulate(pairs)), fit_weibull(tabulate(gusts_as_speed(pairs)))


def power_law(mean: xr.Dataset, gust: xr.Dataset) -> xr.Dataset:
    """gust = `factor` mean^`exponent`, which makes the two Weibull CDFs equal (eq. 3)."""
    exponent = mean["shape"] / gust["shape"]
    return xr.Dataset({"factor": gust.scale / mean.scale**exponent, "exponent": exponent})


@takes(law=GUST_LAW, speed=NUMBERS)
def predict_gust(law: xr.Dataset, speed: xr.DataArray | float) -> xr.DataArray:
    """The day's highest gust in m/s, as factor × speed^exponent (the Bulgarian study's eq. 3).

    Parameters
    ----------
    law
        A result of `gust_relation`. To borrow one station's relation for another, select it with
        ``.sel(station=..., drop=True)``.
    speed
        The day's mean speed in m/s.

    Examples
    --------
    >>> law = wind.published.table("bulgaria", "relations").to_xarray()
    >>> wind.predict_gust(law, 10).round(1).to_series().to_dict()
    {'Rojen': 31.7, 'Pleven': 28.0, 'Shabla': 20.9}
    """
    if np.ndim(speed) and not isinstance(speed, xr.DataArray | xr.Variable):
        if not np.ndim(law.factor):
            speed = xr.DataArray(np.ravel(speed), dims="speed")
        elif np.shape(speed) not in (np.shape(law.factor), (1,)):
            raise InputError("These speeds are not one for each station. Give a DataArray.")
    gust = xr.DataArray(law.factor * speed**law.exponent).drop_attrs(deep=False)
    return gust.rename("gust").assign_attrs(units="m s-1")


def calculated_fit(law: xr.Dataset, days: xr.Dataset) -> xr.Dataset:
    """The paper's way to the gusts' Weibull: calculate every day's gust, and fit those."""
    return fit_weibull(tabulate(gusts_as_speed(days.assign(gust=predict_gust(law, days.speed)))))


def transfer(law: xr.Dataset, mean: xr.Dataset) -> xr.Dataset:
    """The Weibull of the gusts at a station whose daily means have the Weibull `mean`.

    A power of a Weibull variable is Weibull, so this is `calculated_fit` without the days.
    """
    return weibull(predict_gust(law, mean.scale), mean["shape"] / law.exponent)


def return_gust(gust: xr.Dataset, period: xr.DataArray | float = 50) -> xr.DataArray:
    """The gust (m/s) exceeded on one day in `period` years, taking days as independent.

    This is our reading: the paper says that it uses quantiles, and not which.
    """
    return weibull_quantile(gust, 1 - 1 / (365.25 * period))


def gust_errors(law: xr.Dataset, pairs: xr.Dataset) -> xr.Dataset:
    """Mean `absolute` error (m/s), and mean `relative` and `rms_relative` error (%).

    The paper's eqs. 7-9 are missing from our copy; this is how we read its Table 3.
    """
    error = predict_gust(law, pairs.speed) - pairs.gust
    relative = 100 * error / pairs.gust.where(pairs.gust > 0)
    return xr.Dataset(
        {
            "absolute": abs(error).mean("time"),
            "relative": relative.mean("time"),
            "rms_relative": np.sqrt((relative**2).mean("time")),
        }
    )
