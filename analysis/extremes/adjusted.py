"""Smits's adjusted model (6.1 to 6.3): a threshold, and persistence that tends to 1."""

from functools import partial

import numpy as np
import xarray as xr

from analysis.extremes.cells import cell_log_cdf, summarise_cells
from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import Model, Remarked
from analysis.extremes.persistence import fit_q_line, observed_log_q
from analysis.extremes.solver import Curve
from analysis.parent.conditional import (
    THRESHOLD,
    conditional_cells,
    describe_conditional,
    threshold_class,
)
from analysis.strata import By, Strata, merged_dims
from analysis.strata.counting import share_calms


def _summarise(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    summary = summarise_cells(record, strata, by)
    return summary.assign(group_maximum=block_maxima(record, strata, by))


def fading_log_q(
    curve: Curve, maxima: xr.DataArray, step: xr.DataArray, floor: xr.DataArray
) -> Curve:
    """ln q for q(u) = 1 + exp(A u^2 + B), from the maxima above `floor` m/s (Smits eqs. 6.3-6.7).

    A line that does not fall would never tend to 1, so it is replaced by q = 1.
    """
    log_q = observed_log_q(curve, maxima, step)
    line = fit_q_line(log_q.where(log_q.speed > floor))
    slope, intercept = line.A.where(line.A < 0, 0), line.B.where(line.A < 0, -np.inf)
    return lambda speed: xr.apply_ufunc(np.logaddexp, slope * speed**2 + intercept, 0)


def _estimate(sample: xr.Dataset, by: By, threshold: float) -> Curve:
    cells = conditional_cells(share_calms(sample), threshold)
    hourly = fading_log_q(partial(cell_log_cdf, cells), sample.maximum, sample.step, cells.edge)

    def product(speed: xr.DataArray) -> xr.DataArray:
        log_cdf = cell_log_cdf(cells, speed, hourly(speed)).sum(merged_dims(by), skipna=False)
        return log_cdf.where(speed >= cells.edge)

    if by == "cell":
        return Remarked(product, partial(describe_conditional, cells))
    between = fading_log_q(product, sample.group_maximum, sample.step, cells.edge)
    return Remarked(lambda u: product(u) / np.exp(between(u)), partial(describe_conditional, cells))


def adjusted_model(threshold: float = THRESHOLD) -> Model:
    """The compound model above `threshold` (whole m/s), with each station's own persistence."""
    threshold_class(threshold)
    estimate = partial(_estimate, threshold=threshold)
    return Model("adjusted", _summarise, estimate, hourly=True, directional=True, draws=200)
