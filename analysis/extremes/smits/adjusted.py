"""Smits's adjusted model (6.1 to 6.3): a threshold, and persistence that tends to 1."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import Model, Remarked
from analysis.extremes.rijkoort.cells import cell_log_cdf, sample_cube, summarise_cells
from analysis.extremes.rijkoort.persistence import curve_q_lines
from analysis.extremes.smits.conditional import (
    THRESHOLD,
    conditional_cells,
    describe_conditional,
    threshold_class,
)
from analysis.extremes.solver import Curve, solve
from analysis.strata import By, Strata, merged_dims
from analysis.support.messages import Note, Severity

_TOO_LOW = Note(
    "persistence-twice",
    "Over two thirds of the maxima exceed this model's 2-year level, as adding 1 to each q counts "
    "persistence twice. Its levels are too low: do not design for them.",
    Severity.WARNING,
)


def _summarise(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    summary = summarise_cells(record, strata, by)
    return summary.assign(group_maximum=block_maxima(record, strata, by))


def fading_log_q(
    curve: Curve, maxima: xr.DataArray, step: xr.DataArray, floor: xr.DataArray, to_one: np.ufunc
) -> Curve:
    """ln q for q(u) = 1 + exp(A u^2 + B), from the maxima above `floor` m/s (Smits eqs. 6.3-6.7).

    A line that does not fall would never tend to 1, so it is replaced by q = 1. `to_one` joins
    the line to ln 1: `np.logaddexp` adds the 1, as Smits does, and `np.maximum` stops q there.
    """
    line = curve_q_lines(lambda speed: curve(speed).where(speed > floor), maxima, step)
    slope, intercept = line.A.where(line.A < 0, 0), line.B.where(line.A < 0, -np.inf)
    return lambda speed: xr.apply_ufunc(to_one, slope * speed**2 + intercept, 0)


def above_median(curve: Curve, maxima: xr.DataArray) -> xr.DataArray:
    """1 for each maximum above the curve's 2-year level and 0 for the others; NaN if either is."""
    level = solve(curve, [2]).level.squeeze("return_period", drop=True)
    return (maxima > level).where(maxima.notnull() & level.notnull())


def _remarks(cells: xr.Dataset, curve: Curve, maxima: xr.DataArray) -> Iterator[list[Note]]:
    share = above_median(curve, maxima).mean([dim for dim in maxima.dims if dim != "station"])
    for notes, above in zip(describe_conditional(cells), share.values, strict=True):
        yield [*notes, _TOO_LOW] if above > 2 / 3 else notes


def adjusted_curve(
    sample: xr.Dataset,
    by: By,
    threshold: float,
    within: np.ufunc = np.logaddexp,
    between: np.ufunc = np.logaddexp,
) -> Curve:
    """The model's curve. `within` and `between` cells, q is brought to 1 as in `fading_log_q`."""
    cells = conditional_cells(sample_cube(sample), threshold)
    fading = partial(fading_log_q, step=sample.step, floor=cells.edge)
    hourly = fading(partial(cell_log_cdf, cells), sample.maximum, to_one=within)

    def product(speed: xr.DataArray) -> xr.DataArray:
        log_cdf = cell_log_cdf(cells, speed, hourly(speed)).sum(merged_dims(by), skipna=False)
        return log_cdf.where(speed >= cells.edge)

    joint = None if by == "cell" else fading(product, sample.group_maximum, to_one=between)

    def curve(speed: xr.DataArray) -> xr.DataArray:
        return product(speed) / np.exp(joint(speed) if joint else 0)

    return Remarked(curve, partial(_remarks, cells, curve, sample.group_maximum))


def adjusted_model(threshold: float = THRESHOLD) -> Model:
    """The compound model above `threshold` (whole m/s), with each station's own persistence."""
    threshold_class(threshold)
    estimate = partial(adjusted_curve, threshold=threshold)
    return Model("adjusted", _summarise, estimate, hourly=True, directional=True, draws=200)
