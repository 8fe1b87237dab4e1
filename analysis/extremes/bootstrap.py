"""Intervals by resampling whole years, which keeps storms and seasons intact."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import xarray as xr
from scipy import special
from threadpoolctl import threadpool_limits

from analysis.extremes.model import Model, is_additive
from analysis.extremes.solver import open_levels
from analysis.strata import By
from analysis.support.progress import progress

_BATCH = 1200
"""Station-draws estimated at once, which bounds memory."""
_THREADS = min(os.cpu_count() or 1, 4)


def draw_years(summary: xr.Dataset, picked: np.ndarray, used: np.ndarray) -> xr.Dataset:
    """Samples along `draw` of the years at the positions `picked`, where `used`.

    Both are on station x draw x year.
    """
    dims = ("station", "draw", "year")
    times_drawn = ((picked[..., None] == np.arange(picked.shape[2])) & used[..., None]).sum(axis=2)
    rows = xr.Variable("station", np.arange(len(picked)))
    drawn = {}
    for name, values in summary.items():
        if is_additive(values):
            own = values.transpose("station", "year", ...)
            flat = own.values.reshape(*own.shape[:2], -1)
            sums = times_drawn.astype(np.result_type(flat, np.float32)) @ flat
            shape = (*sums.shape[:2], *own.shape[2:])
            drawn[name] = xr.Variable((*dims[:2], *own.dims[2:]), sums.reshape(shape))
        elif "year" in values.dims:
            gathered = values.variable.isel(station=rows, year=xr.Variable(dims, picked))
            drawn[name] = gathered if used.all() else gathered.where(xr.Variable(dims, used))
    return summary.assign(drawn)


def resample(summary: xr.Dataset, uniform: np.ndarray) -> xr.Dataset:
    """Samples along `draw`, each of a station's used years drawn with replacement.

    `uniform` (year x draw) serves every station, so that stations with the same years draw the
    same ones and keep their shared storms.
    """
    used = summary.observed_years.transpose("station", "year").values > 0
    size = used.sum(axis=1)[:, None, None]
    order = np.argsort(~used, axis=1, kind="stable")[:, None, :]
    picked = np.take_along_axis(order, (uniform.T * size).astype(np.intp), axis=2)
    return draw_years(
        summary, picked, np.broadcast_to(np.arange(len(uniform)) < size, picked.shape)
    )


def _in_batches(drawn: Callable[[int], xr.DataArray], starts: range) -> xr.DataArray:
    """Estimate the batches of draws, in threads of their own if this is the main thread.

    Any other thread, such as a Dask task's, shares the cores already. It must also leave the limit
    on BLAS alone, which is global: threads that overlap would restore each other's setting.
    """
    if threading.current_thread() is not threading.main_thread():
        return xr.concat([drawn(start) for start in progress(starts, "Bootstrap")], "draw")
    pool = ThreadPoolExecutor(_THREADS)
    try:
        with threadpool_limits(1, "blas"):  # its threads would compete with ours for the cores
            batches = [pool.submit(drawn, start) for start in starts]
            return xr.concat([batch.result() for batch in progress(batches, "Bootstrap")], "draw")
    finally:
        pool.shutdown(cancel_futures=True)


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
    interval). A failed draw might have been anything, so it counts against both ends, and
    too many make them NaN. A draw beyond the solver's ceiling counts as infinite. Years that the
    summary marks as `left_out` are not drawn.
    """
    if "left_out" in summary:
        counts = ("years", "observed_years")
        summary = summary.assign({n: summary[n].where(summary.left_out == 0, 0) for n in counts})
    uniform = np.random.default_rng(seed).random((summary.sizes["year"], draws))
    size = max(1, _BATCH // summary.sizes["station"])

    def drawn(start: int) -> xr.DataArray:
        sample = resample(summary, uniform[:, start : start + size])
        return open_levels(model.estimate(sample, by), periods)

    levels = drawn(0) if draws <= size else _in_batches(drawn, range(0, draws, size))
    years = np.maximum(summary.years.sum("year"), summary.observed_years.sum("year") // 1)
    years = years.clip(min=2)
    spread = np.sqrt(years / (years - 1)) * special.stdtrit(years - 1, (1 + confidence) / 2)
    rank = xr.DataArray(special.ndtr(-spread) * draws).astype(int)

    def nth(values: xr.DataArray) -> xr.DataArray:
        ordered = values.transpose(..., "draw")
        # Sorting puts NaN last, and a failed draw must come first.
        order = np.argsort(np.nan_to_num(ordered.values, nan=-np.inf))
        return ordered.copy(data=np.take_along_axis(ordered.values, order, -1)).isel(draw=rank)

    failed = (~xr.ufuncs.isfinite(levels)).sum("draw")
    return xr.Dataset({"lower": nth(levels), "upper": -nth(-levels), "failed": failed})
