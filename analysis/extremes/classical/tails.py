"""Weibull-type upper tails of rounded speeds, shared by the storm and Markov models."""

from functools import partial

import numpy as np
import xarray as xr

from analysis.extremes.classical.likelihood import reduced
from analysis.parent.likelihood import fit_single
from analysis.support.arrays import Array

TAIL_SHARE = 0.1
"""The share of hours that `tail_shape` regards as the upper tail."""


def _tail_shape(counts: Array, edges: Array, share: float) -> Array:
    above = np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1]
    first = np.maximum((above >= share * above[..., :1]).sum(axis=-1, keepdims=True) - 1, 1)
    index = np.arange(counts.shape[-1])
    lumped = np.where(index >= first, counts, 0)
    lumped[..., 0] = counts.sum(axis=-1) - lumped.sum(axis=-1)
    # Classes of no width stand in for those that were lumped.
    floor = np.take_along_axis(np.broadcast_to(edges, counts.shape), first, axis=-1)
    return fit_single(lumped, np.where(index > 0, np.maximum(edges, floor), 0)).values[..., 1]


def tail_shape(
    counts: xr.DataArray, edges: xr.DataArray, share: float = TAIL_SHARE
) -> xr.DataArray:
    """The Weibull shape of the strongest `share` of hours, from counts by `speed_class`.

    Weaker hours count only by their number (censored maximum likelihood), so a stalling
    anemometer cannot bend the tail.
    """
    return reduced(partial(_tail_shape, share=share), ["speed_class"], counts, edges)


def _exponential_scale(lower: Array, upper: Array, weight: Array, axes: tuple[int, ...]) -> Array:
    with np.errstate(all="ignore"):
        weight = weight / weight.sum(axes, keepdims=True)
        width = np.fmax(upper - lower, 1e-9)
        least = (np.nan_to_num(lower) * weight).sum(axes, keepdims=True)
        scale = least + (width * weight).sum(axes, keepdims=True) / 2
        for _ in range(4):
            inside = scale - width / np.expm1(width / scale)
            scale = least + (inside * weight).sum(axes, keepdims=True)
    return scale.squeeze(axes)


def exponential_scale(
    lower: xr.DataArray, upper: xr.DataArray, weight: xr.DataArray, dims: list[str]
) -> xr.DataArray:
    """Maximum-likelihood mean of an exponential whose values are known to lie between bounds.

    Taking the middle of each interval would inflate the mean, since more values lie low in it.
    """
    axes = tuple(range(-len(dims), 0))
    return reduced(partial(_exponential_scale, axes=axes), dims, lower, upper, weight)
