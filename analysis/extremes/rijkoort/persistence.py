"""The persistence and tail correction q, found from annual maxima (Smits 3.4 and 4.3)."""

from typing import Literal

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.extremes.maxima import benard, gumbel_variate
from analysis.extremes.solver import Curve

Array = NDArray[np.float64]
Ties = Literal["spread", "mean", "highest"]
TIES: tuple[Ties, ...] = ("spread", "mean", "highest")


def _observed_variate(maxima: Array, step: Array, speeds: Array, ties: Ties) -> Array:
    """The Gumbel variate of the maxima (last axis) at `speeds`, straight between neighbours."""
    values = np.sort(maxima, axis=-1)
    size = np.isfinite(values).sum(axis=-1, keepdims=True)
    position = np.arange(values.shape[-1])
    same = np.abs(np.diff(values, axis=-1)) < 1e-9
    edge = np.zeros_like(size, dtype=bool)
    first = np.maximum.accumulate(np.where(np.concatenate([edge, same], -1), 0, position), -1)
    ends = np.where(np.concatenate([same, edge], -1), position[-1], position)
    last = np.minimum.accumulate(ends[..., ::-1], -1)[..., ::-1]
    rank = {"spread": position, "mean": (first + last) / 2, "highest": last}[ties]
    variate = gumbel_variate(benard(rank + 1, size))
    # A year with no wind from the sector holds a rank, but is no point to draw a line from.
    variate = np.where(values > 0, variate, np.nan)
    if ties == "spread":
        values = values + step[..., None] * ((position - first + 0.5) / (last - first + 1) - 0.5)
    below = (values[..., None, :] <= speeds[:, None] + 1e-9).sum(axis=-1)
    left, right = np.maximum(below - 1, 0), np.minimum(below, np.maximum(size - 1, 0))
    x0, x1, y0, y1 = (
        np.take_along_axis(a, i, -1) for a in (values, variate) for i in (left, right)
    )
    between = y0 + (y1 - y0) * (speeds - x0) / (x1 - x0)
    return np.where(np.abs(speeds - x0) < 1e-9, y0, np.where(right > left, between, np.nan))


def observed_log_q(
    curve: Curve, maxima: xr.DataArray, step: xr.DataArray, ties: Ties = "spread"
) -> xr.DataArray:
    """ln q = ln(ln G / ln H) at whole m/s between the lowest and highest maximum (Smits eq. 3.34).

    G is the `curve` of independent hours, and H the maxima on Gumbel paper. Maxima tied by
    rounding to `step` (m/s) are "spread" evenly over their rounding interval, or all take their
    "mean" or "highest" rank.
    """
    if ties not in TIES:
        raise InputError(f"ties cannot be {ties!r}. Use {', '.join(TIES)}.")
    whole = np.arange(1.0, np.nanmax(maxima.values, initial=1) + 2)
    speed = xr.DataArray(whole, {"speed": ("speed", whole, {"units": "m s-1"})})
    with np.errstate(all="ignore"):
        variate = xr.apply_ufunc(
            _observed_variate,
            maxima,
            step,
            speed,
            kwargs={"ties": ties},
            input_core_dims=[["year"], [], ["speed"]],
            output_core_dims=[["speed"]],
            keep_attrs=False,
        )
        log_q = variate + np.log(-curve(speed))
    return log_q.where(np.isfinite(log_q))


def fit_q_line(log_q: xr.DataArray, scale: xr.DataArray | float = 1.0) -> xr.Dataset:
    """Least squares `A` and `B` of ln q = A (u/scale)^2 + B (Smits eqs. 3.35, 6.3).

    NaN where fewer than two whole speeds lie among the maxima.
    """
    x = ((log_q.speed / scale) ** 2).where(log_q.notnull())
    size = x.count("speed").where(lambda n: n >= 2)
    x0, y0 = x.sum("speed") / size, log_q.sum("speed") / size
    slope = ((x - x0) * (log_q - y0)).sum("speed") / ((x - x0) ** 2).sum("speed", min_count=1)
    return xr.Dataset({"A": slope, "B": y0 - slope * x0}).drop_attrs()


def line_log_q(
    line: xr.Dataset, speed: xr.DataArray, scale: xr.DataArray | float = 1.0
) -> xr.DataArray:
    """ln q of `fit_q_line`'s result at speeds in m/s; 0 where there is no line."""
    return xr.apply_ufunc(
        lambda slope, intercept, a, u: (
            np.nan_to_num(slope) * (u / a) ** 2 + np.nan_to_num(intercept)
        ),
        line.A,
        line.B,
        scale,
        speed,
        keep_attrs=False,
    )
