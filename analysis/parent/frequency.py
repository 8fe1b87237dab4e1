"""Frequency tables of recorded speeds, calms included, for any stratum."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import as_filed, tell
from analysis.records.observing.seen import directed, observe
from analysis.records.record import wind_kind
from analysis.records.variables import quantity
from analysis.strata import By, Strata, kept_dims
from analysis.strata.classes import edge_below
from analysis.strata.daylight import is_day
from analysis.strata.rounding import as_recorded, countable_speeds, station_steps
from analysis.support.guards import FREQUENCIES, takes
from analysis.support.messages import InputError

_FINEST = 0.1  # the narrowest bin, in m/s


def _bin_of(speed: np.ndarray, step: np.ndarray, size: np.ndarray) -> np.ndarray:
    """The bin, `size` m/s wide, of each speed as it is recorded in this `step`. A calm's is 0."""
    return np.ceil(np.rint(speed / step) * step / size - 1e-6)


@takes(record=RECORD)
def tabulate(
    record: xr.Dataset,
    by: By = "year",
    strata: Strata | None = None,
    *,
    dayparts: bool = False,
    width: float | None = None,
    rounded: bool = True,
) -> xr.Dataset:
    """A frequency table of a record's speeds, for the whole year or by season or sector.

    It is the input of `fit_weibull`. Each recorded speed is counted along `bin`, and bin 0 holds
    the calms. Calm and variable hours are shared over the sectors in proportion to their hours;
    those in which the vane was out are in no sector.

    Parameters
    ----------
    by, strata
        "year" (all hours), "season", "sector" or "cell" (both), of these `Strata`.
    dayparts
        Keep day and night apart.
    width
        Merge the speeds above 0 into classes of this width in m/s.
    rounded
        Whether a recorded speed stands for its rounding interval. False takes it as exact, as
        Tuller and Brett do.

    Returns
    -------
    `count`; the bin's `speed`; and `upper`, the true speed below which the cumulative count lies.
    Speeds are in m/s.

    Examples
    --------
    Speeds recorded as 0.1 to 5.0 m/s were truly below 5.05 m/s.

    >>> table = wind.tabulate(wind.load(stations="240", years=1962), width=5)
    >>> wind.to_table(table.sel(station="240")).head(4)
          count  speed  upper
    bin
    0      45.0   0.00   0.05
    1    4582.0   2.55   5.05
    2    3417.0   7.55  10.05
    3     636.0  12.55  15.05
    """
    if width is not None and not 0 < width < np.inf:
        raise InputError(f"{width!r} is no class width. Give one in m/s, such as 1.")
    strata, sectors = Strata.of(strata), "sector" in kept_dims(by)
    record = as_filed(observe(record))
    tell(record, sectors=sectors)
    record = directed(record) if sectors else record
    night = ~is_day(record, strata.day).values if dayparts else None
    step = np.maximum(station_steps(record)[:, None], _FINEST)
    size = step if width is None else np.maximum(width, step)
    speeds = countable_speeds(record)
    if not as_recorded(record):  # bin 0 is for the calms alone
        speeds = np.where(speeds > 0, np.maximum(speeds, step), speeds)
    fastest = speeds.max(axis=1, initial=0, keepdims=True, where=np.isfinite(speeds))
    bins = int(_bin_of(fastest, step, size).max()) + 2
    tables = []
    # A station at a time stays in the processor's cache, and keeps the memory flat.
    for row, speed in enumerate(speeds):
        (group,), shape = strata.group_index(record.isel(station=[row]), by, hours=1)
        if night is not None:
            group = 2 * group + night[row]
        # Missing speeds go to one more bin, which is dropped.
        index = np.fmin(_bin_of(speed, step[row], size[row]), bins).astype(np.intp)
        place, layout = group * (bins + 1) + index, (*shape, 1 + dayparts, bins + 1)
        tables.append(np.bincount(place, minlength=np.prod(layout)).reshape(layout))
    counts = np.stack(tables)[..., :-1]
    if sectors:
        counts, pool = counts[..., :-1, :, :], counts[..., -1:, :, :]
        hours = counts.sum(axis=-1, keepdims=True)
        counts = counts + pool * hours / np.maximum(hours.sum(axis=-3, keepdims=True), 1)
    highest = np.arange(bins) * size
    middle = np.maximum(highest - (size - step) / 2, 0)
    upper = edge_below(highest + 1e-3, step) - (0 if rounded else step / 2)
    if dayparts:
        dims = (*kept_dims(by), "daypart")
    else:
        dims, counts = kept_dims(by), counts[..., 0, :]
    return xr.Dataset(
        {
            "count": (("station", *dims, "bin"), counts.astype(float), {"long_name": "values"}),
            "speed": (("station", "bin"), middle, {"long_name": "speed of the bin"}),
            "upper": (("station", "bin"), upper, {"long_name": "upper edge of the bin"}),
        },
        coords={**record.station.coords, **strata.coords(dims)},
        attrs={
            "evidence": record.attrs["evidence"],
            "wind": wind_kind(record),
            "quantity": quantity(record, record.status.attrs["variable"]),
        },
    )


@takes(table=FREQUENCIES.holding("count", "bin"))
def cumulative(table: xr.Dataset) -> xr.DataArray:
    """The share of a frequency table's values up to each bin's `upper` speed: the observed CDF.

    `table` is from `tabulate`. A stratum with no values is NaN.

    Examples
    --------
    The share of calms, and of hours up to 5, 10 and 15 m/s:

    >>> table = wind.tabulate(wind.load(stations="240", years=1962), width=5)
    >>> wind.cumulative(table).sel(station="240").values[:4].round(2).tolist()
    [0.01, 0.53, 0.92, 0.99]
    """
    return table["count"].cumsum("bin") / table["count"].sum("bin").where(lambda n: n > 0)


def observed_cdf(table: xr.Dataset) -> pd.Series:
    """One stratum's cumulative frequency by speed in m/s, for probability paper."""
    table = table.squeeze()
    series = pd.Series(cumulative(table).values, table.upper.values)
    series = series[(table["count"].values > 0) & (series < 1 - 1e-12)]
    # Steps of 0.1 m/s would crowd the markers into a line.
    return series[~(series.index.to_series() // 1).duplicated()]


def without_calms(table: xr.Dataset) -> xr.Dataset:
    """The table of the speeds above 0."""
    return table.assign(count=table["count"].where(table.bin > 0, 0))


def sample_moment(table: xr.Dataset, order: int = 1) -> xr.DataArray:
    """The mean of speed^order, in (m/s)^order."""
    size = table["count"].sum("bin").where(lambda n: n > 0)
    return (table["count"] * table.speed**order).sum("bin") / size


@takes(table=FREQUENCIES.holding("count", "upper"))
def density(table: xr.Dataset) -> xr.DataArray:
    """The histogram of a frequency table in s/m: each bin's share of the values over its width.

    `table` is from `tabulate`, best with a `width` of about 1 m/s. Bin 0, the calms, is only half a
    recording step wide, so its density may stand far above the others.

    Examples
    --------
    The density between 0 and 5, 5 and 10, and 10 and 15 m/s:

    >>> table = wind.tabulate(wind.load(stations="240", years=1962), width=5)
    >>> wind.density(table).sel(station="240").values[1:4].round(2).tolist()
    [0.1, 0.08, 0.01]
    """
    lower = table.upper.shift(bin=1, fill_value=0)
    return table["count"] / table["count"].sum("bin") / (table.upper - lower).where(lambda w: w > 0)


def _interpolate(cdf: np.ndarray, upper: np.ndarray, probability: np.ndarray) -> np.ndarray:
    after = (cdf[..., None, :] < probability[:, None]).sum(axis=-1).clip(max=cdf.shape[-1] - 1)
    pad = [(0, 0)] * (cdf.ndim - 1) + [(1, 0)]
    cdf, upper = np.pad(cdf, pad), np.pad(np.broadcast_to(upper, cdf.shape), pad)
    p0, p1, u0, u1 = (
        np.take_along_axis(a, i, -1) for a in (cdf, upper) for i in (after, after + 1)
    )
    return u0 + (u1 - u0) * (probability - p0) / (p1 - p0)


@takes(table=FREQUENCIES.holding("count", "upper").loaded())
def sample_quantile(table: xr.Dataset, probability: list[float]) -> xr.DataArray:
    """The speeds in m/s below which given shares of a frequency table's values lie.

    `table` is from `tabulate`, and `probability` lists the shares, between 0 and 1. Each recorded
    value is spread evenly over its rounding interval, so a quantile may lie between two of them.

    Examples
    --------
    >>> table = wind.tabulate(wind.load(stations=["240", "310"], years="1962-1963"))
    >>> wind.to_table(wind.sample_quantile(table, [0.5, 0.99])).round(1)
    probability  0.5  0.99
    station
    Schiphol     4.7  13.9
    Vlissingen   4.7  13.2
    """
    if np.ndim(probability) != 1 or not all(0 <= share <= 1 for share in probability):
        raise InputError(
            f"Cannot read the probabilities {probability!r}. Give a list of shares from 0 to 1, "
            "such as [0.5, 0.99]."
        )
    return xr.apply_ufunc(
        _interpolate,
        cumulative(table),
        table.upper,
        xr.DataArray(probability, {"probability": probability}),
        input_core_dims=[["bin"], ["bin"], ["probability"]],
        output_core_dims=[["probability"]],
    )
