"""The annual maximum of the compound model: each cell's, and their combination."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import additive
from analysis.parent.likelihood import DECAY
from analysis.strata import By, Strata, merged_dims
from analysis.strata.counting import yearly_counts

Array = NDArray[np.float64]

DEPENDENCE = {"year": 2.0, "season": 2.0, "sector": 1.2, "cell": 1.0}
"""Rijkoort's constant factors for storms that span sectors or seasons (Smits eqs. 3.36-3.38)."""


def summarise_cells(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    """Yearly counts and each cell's annual `maximum`: the summary of all compound models."""
    counted = yearly_counts(record, strata)
    return counted.assign(
        directed=additive(counted.directed),
        undirected=additive(counted.undirected),
        maximum=block_maxima(record, strata, "cell"),
    )


def _log_cdf(
    speed: Array,
    scale: Array,
    shape: Array,
    stability: Array,
    hours: Array,
    shift: Array,
    log_q: Array,
) -> Array:
    day = shape * (np.log(speed) - np.log(scale))
    night = day + shape * np.log1p(stability * np.exp(-speed / DECAY))
    total = np.zeros(())
    for part, log_hazard in enumerate((day, night)):
        hazard = np.maximum(np.exp(log_hazard) - shift[..., part], 1e-12)
        # ln F = -S (1 + S/2 + ...), and S/q is taken in one exponent: S alone underflows, and F
        # rounds to 1, while a tiny q still makes the product count.
        survival = np.exp(-np.minimum(hazard, 40))
        tail = np.exp(np.clip(-hazard - log_q, -300, 300))
        total = total + hours[..., part] * np.log1p(-survival) / survival * tail
    return total


def cell_log_cdf(
    cells: xr.Dataset, speed: xr.DataArray, log_q: xr.DataArray | float = 0.0
) -> xr.DataArray:
    """ln G of each cell at speeds in m/s: G = Fday^(day/q) Fnight^(night/q) (Smits eq. 3.23).

    If `cells` has a `shift`, exceedance probabilities are exp(shift) times the Weibull's.
    """
    shift = cells["shift"] if "shift" in cells else xr.zeros_like(cells.daypart, float)
    with np.errstate(invalid="ignore"):
        return xr.apply_ufunc(
            _log_cdf,
            speed,
            cells.scale,
            cells["shape"],
            cells.stability,
            cells.hours,
            shift,
            log_q,
            input_core_dims=[[], [], [], [], ["daypart"], ["daypart"], []],
            keep_attrs=False,
        )


def combine(log_cdf: xr.DataArray, by: By) -> xr.DataArray:
    """ln G of a sector, season or year from the cells', with Rijkoort's constant factors."""
    return log_cdf.sum(merged_dims(by), skipna=False) / DEPENDENCE[by]
