"""Intervals by resampling whole years, which keeps storms and seasons intact."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy import special

from analysis.extremes.model import Model, is_additive
from analysis.extremes.solver import solve
from analysis.strata import By

_BATCH = 1200
"""Station-draws estimated at once, which bounds memory."""


def resample(summary: xr.Dataset, uniform: np.ndarray) -> xr.Dataset:
    """Samples along `draw`, each of a station's complete years drawn with replacement.

    `uniform` (year x draw) serves every station, so that stations with the same years draw the
    same ones and keep their shared storms.
    """
    complete = summary.years.transpose("station", "year").values > 0
    size = complete.sum(axis=1)[:, None, None]
    order = np.argsort(~complete, axis=1, kind="stable")[:, None, :]
    dims = ("station", "draw", "year")
    picked = np.take_along_axis(order, (uniform.T * size).astype(np.intp), axis=2)
    slots = np.arange(complete.shape[1])
    used = xr.Variable(dims, np.broadcast_to(slots < size, picked.shape))
    times_drawn = ((picked[..., None] == slots) & used.values[..., None]).sum(axis=2)
    weights = xr.DataArray(times_drawn.astype(float), dims=dims)
    rows = xr.Variable("station", np.arange(len(complete)))
    drawn = {}
    for name, values in summary.items():
        if is_additive(values):
            drawn[name] = xr.dot(weights, values, dim="year", optimize=True).variable
        elif "year" in values.dims:
            gathered = values.variable.isel(station=rows, year=xr.Variable(dims, picked))
            drawn[name] = gathered.where(used)
    return summary.assign(drawn)


def intervals(
    summary: xr.Dataset,
    model: Model,
    periods: Sequence[float],
    by: By,
    draws: int,
    confidence: float,
    seed: int,
) -> xr.Dataset:
    """`lower` and `upper` (m/s), and `failed`, the number of draws that gave no level.

    Percentiles are expanded for the few years resampled (Hesterberg's expanded percentile
    interval). A failed draw might have been anything, so it counts against both ends.
    """
    uniform = np.random.default_rng(seed).random((summary.sizes["year"], draws))
    size = max(1, _BATCH // summary.sizes["station"])
    batches = (resample(summary, uniform[:, i : i + size]) for i in range(0, draws, size))
    levels = xr.concat([solve(model.estimate(s, by), periods).level for s in batches], "draw")
    years = summary.years.sum("year").clip(min=2)
    spread = np.sqrt(years / (years - 1)) * special.stdtrit(years - 1, (1 + confidence) / 2)
    rank = xr.DataArray(special.ndtr(-spread) * draws).astype(int)

    def nth(values: xr.DataArray) -> xr.DataArray:
        ordered = values.fillna(-np.inf).transpose(..., "draw")
        chosen = ordered.copy(data=np.sort(ordered.values)).isel(draw=rank)
        return chosen.where(np.isfinite(chosen))

    failed = levels.isnull().sum("draw")
    return xr.Dataset({"lower": nth(levels), "upper": -nth(-levels), "failed": failed})
