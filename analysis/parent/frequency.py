"""Frequency tables of recorded speeds, calms included, for any stratum."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.records.record import wind_kind
from analysis.strata import By, Strata, kept_dims
from analysis.strata.classes import edge_below
from analysis.strata.daylight import is_day
from analysis.strata.rounding import as_recorded, countable_speeds, station_steps

_FINEST = 0.1


def tabulate(
    record: xr.Dataset,
    by: By = "year",
    strata: Strata | None = None,
    *,
    dayparts: bool = False,
    width: float | None = None,
    rounded: bool = True,
) -> xr.Dataset:
    """Count each recorded speed along `bin`; bin 0 holds the calms.

    Hours with no direction are shared over the sectors in proportion to their hours.

    Parameters
    ----------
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
    """
    strata = Strata.of(strata)
    group, shape = strata.group_index(record, by)
    night = ~is_day(record, strata.day).values if dayparts else 0
    speeds = countable_speeds(record)
    step = np.maximum(station_steps(record)[:, None], _FINEST)
    if not as_recorded(record):  # bin 0 is for the calms alone
        speeds = np.where(speeds > 0, np.maximum(speeds, step), speeds)
    size = step if width is None else np.maximum(width, step)
    valid = np.isfinite(speeds)
    index = np.ceil(np.round(np.nan_to_num(speeds) / step) * step / size - 1e-6).astype(np.intp)
    layout = (len(speeds), int(np.prod(shape)), 2, index.max() + 2)
    rows = np.arange(len(speeds))[:, None]
    flat = ((rows * layout[1] + group) * 2 + night) * layout[3] + index
    counts = np.bincount(flat[valid], minlength=np.prod(layout)).reshape(-1, *shape, *layout[2:])
    if "sector" in kept_dims(by):
        counts, pool = counts[..., :-1, :, :], counts[..., -1:, :, :]
        hours = counts.sum(axis=-1, keepdims=True)
        counts = counts + pool * hours / np.maximum(hours.sum(axis=-3, keepdims=True), 1)
    highest = np.arange(layout[3]) * size
    upper = edge_below(highest + 1e-3, step)
    dims = (*kept_dims(by), "daypart")
    table = xr.Dataset(
        {
            "count": (("station", *dims, "bin"), counts.astype(float)),
            "speed": (("station", "bin"), np.maximum(highest - (size - step) / 2, 0)),
            "upper": (("station", "bin"), upper if rounded else upper - step / 2),
        },
        coords={**record.station.coords, **strata.coords(dims)},
        attrs={"evidence": record.attrs["evidence"], "wind": wind_kind(record)},
    )
    return (
        table
        if dayparts
        else table.assign(count=table["count"].sum("daypart")).drop_vars("daypart")
    )


def cumulative(table: xr.Dataset) -> xr.DataArray:
    """The share of the values at or below each bin's `upper`."""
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


def density(table: xr.Dataset) -> xr.DataArray:
    """The histogram in s/m, by the bins' `speed`."""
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


def sample_quantile(table: xr.Dataset, probability: list[float]) -> xr.DataArray:
    """Quantiles in m/s, with each recorded value spread over its rounding interval."""
    return xr.apply_ufunc(
        _interpolate,
        cumulative(table),
        table.upper,
        xr.DataArray(probability, {"probability": probability}),
        input_core_dims=[["bin"], ["bin"], ["probability"]],
        output_core_dims=[["probability"]],
    )
