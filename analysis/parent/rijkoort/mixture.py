"""The wind's distribution by cell, sector, season or year: a mixture of the cells' Weibulls.

Each function takes a fit, or any dataset of `scale`, `shape`, `stability` and `hours`. Results
name their treatment of cells with no fit in the attribute `unfit_cells`.
"""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from analysis.parent.likelihood import DECAY
from analysis.parent.rijkoort.compound import UNFIT_RULE, cells_for, day_speed, hazard
from analysis.strata import By, merged_dims
from analysis.support.guards import CELLS, NUMBERS, takes


def _axis(values: ArrayLike | xr.DataArray, dim: str) -> xr.DataArray:
    if isinstance(values, xr.DataArray):
        return values
    array = np.asarray(values, float)
    return xr.DataArray(array, {dim: array}, [dim] if array.ndim else [])


def _mix(values: xr.DataArray, cells: xr.Dataset, by: By, units: str) -> xr.DataArray:
    dims = [*merged_dims(by), "daypart"]
    mixed = (values * cells.hours).sum(dims, skipna=False) / cells.hours.sum(dims, skipna=False)
    mixed.attrs = {"units": units, "unfit_cells": "NaN" if by == "cell" else UNFIT_RULE}
    return mixed


def _survival(speed: xr.DataArray, cells: xr.Dataset) -> xr.DataArray:
    return xr.ufuncs.exp(-hazard(speed, cells))


@takes(fitted=CELLS, speed=NUMBERS)
def cdf(fitted: xr.Dataset, speed: ArrayLike | xr.DataArray, by: By = "year") -> xr.DataArray:
    """Probability that an hour's speed is at most `speed` in m/s (Rijkoort eqs. 3.2, 3.3).

    `fitted` comes from `fit` or `expand`. Its cells are weighted by their hours within each
    group of `by`: "year", "season", "sector" or "cell". A cell with no fit is NaN by "cell", and
    otherwise takes the mean parameters of its season.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> wind.cdf(cells, [5, 10, 15]).round(2).values
    array([0.54, 0.93, 0.99])
    """
    cells = cells_for(fitted, by)
    return _mix(1 - _survival(_axis(speed, "speed").clip(0), cells), cells, by, "1")


@takes(fitted=CELLS, speed=NUMBERS)
def pdf(fitted: xr.Dataset, speed: ArrayLike | xr.DataArray, by: By = "year") -> xr.DataArray:
    """Probability density in s/m at speeds in m/s: the derivative of `cdf` (Rijkoort eq. 3.3).

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> wind.pdf(cells, [5, 10, 15]).round(3).values
    array([0.134, 0.031, 0.003])
    """
    cells, u = cells_for(fitted, by), _axis(speed, "speed")
    fade = cells.stability * (cells.daypart == "night") * np.exp(-u / DECAY)
    stretch = 1 + fade * (1 - u / DECAY)  # the derivative of `day_speed`
    ratio, shape = day_speed(u.clip(0), cells) / cells.scale, cells["shape"]
    density = shape / cells.scale * ratio ** (shape - 1) * np.exp(-(ratio**shape)) * stretch
    return _mix(density.where(u >= 0, 0), cells, by, "s m-1")


@takes(fitted=CELLS, probability=NUMBERS)
def quantile(fitted: xr.Dataset, probability: ArrayLike, by: By = "year") -> xr.DataArray:
    """The speed (m/s) at which `cdf` equals `probability`; unique, as the CDF rises strictly.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> wind.quantile(cells, [0.5, 0.999]).round(1).values
    array([ 4.7, 17.9])
    """
    cells, target = cells_for(fitted, by), _axis(probability, "probability")
    speed = _mix(cells.scale, cells, by, "m s-1") + 0 * target
    # Secant steps on Weibull paper, where a mixture is nearly straight.
    goal = np.log(-np.log1p(-target))
    slope: xr.DataArray | float = 2.0
    previous = None
    for _ in range(12):
        survival = _mix(_survival(speed, cells), cells, by, "1")
        miss = np.log(-np.log(survival.clip(1e-300, 1 - 1e-16))) - goal
        if previous is not None:
            slope = ((miss - previous[1]) / np.log(speed / previous[0])).fillna(2).clip(0.2, 20)
        previous = speed, miss
        speed = speed * np.exp((-miss / slope).clip(-1.5, 1.5))
    speed.attrs = survival.attrs | {"units": "m s-1"}
    return speed


@takes(fitted=CELLS)
def moment(fitted: xr.Dataset, order: int = 1, by: By = "year") -> xr.DataArray:
    """The raw moment E[u^order] of `cdf`, in (m/s)^order; order 1 is the mean speed.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> wind.moment(cells, by="season").round(1).values
    array([5.9, 5.4, 5. , 4.6, 4.7, 5.6])
    """
    cells = cells_for(fitted, by)
    nodes, weights = (xr.DataArray(x, dims="node") for x in np.polynomial.legendre.leggauss(64))
    # Squaring the nodes smooths the start; the hazard passes 45 by the end, also at night.
    end = 1.5 * cells.scale * 45 ** (1 / cells["shape"])
    speed, width = end * ((nodes + 1) / 2) ** 2, end * (nodes + 1) / 2 * weights
    integrand = order * speed ** (order - 1) * _survival(speed, cells) * width
    return _mix(integrand.sum("node", skipna=False), cells, by, f"m{order} s-{order}")
