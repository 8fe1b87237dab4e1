"""The annual maximum of the compound model: each cell's, and their combination."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import xarray as xr

from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import additive
from analysis.parent.likelihood import DECAY
from analysis.parent.rijkoort.compound import PARAMETERS, fit_cube
from analysis.strata import By, Strata, merged_dims
from analysis.strata.counting import share_calms, yearly_counts
from analysis.support.arrays import Array

_FEWEST_CLASSES = 22
"""So many speed classes are always kept, to reach the highest threshold of a conditional fit."""
_TINY = {np.float64: 1e-12, np.float32: 1e-6}
"""How near to 0 and to 1 a probability may come in each precision."""
_FAR = {np.float64: 300, np.float32: 70}
"""The largest safe exponent in each precision."""
DEPENDENCE = {"year": 2.0, "season": 2.0, "sector": 1.2, "cell": 1.0}
"""Rijkoort's constant factors for storms that span sectors or seasons (Smits eqs. 3.36-3.38)."""


def summarise_cells(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    """Yearly counts and each cell's annual `maximum`: the summary of all compound models.

    The counts are in single precision. `pool` sums them in double, but bootstrap draws keep their
    precision throughout. That is several times as fast, and moves a level by about 0.001 m/s.
    """
    counted = yearly_counts(record, strata)
    return counted.assign(
        directed=additive(counted.directed.astype(np.float32)),
        undirected=additive(counted.undirected.astype(np.float32)),
        maximum=block_maxima(record, strata, "cell"),
    )


def sample_cube(sample: xr.Dataset) -> xr.Dataset:
    """The count cube of a sample of `summarise_cells`, without the classes that no hour reaches."""
    counts = sample[["directed", "undirected"]]
    flat = (own.values.reshape(-1, own.sizes["speed_class"]) for own in counts.values())
    hours = sum(np.ones(len(own), own.dtype) @ own for own in flat)
    used = max(np.flatnonzero(hours).max(initial=0) + 3, _FEWEST_CLASSES)
    return share_calms(sample.isel(speed_class=slice(used)))


def fit_sample(sample: xr.Dataset) -> xr.Dataset:
    """The fit of every cell to a sample of `summarise_cells`."""
    return fit_cube(sample_cube(sample))


def _log_survivals(
    speed: Array, scale: Array, shape: Array, stability: Array, shift: Array
) -> Iterator[Array]:
    """Yield ln S = shift - (u / a)^k by day, and then by night, when u is u (1 + g exp(-u / 5)).

    S = 1 - F is the chance that an hour exceeds the speed u (Rijkoort eq. 3.1).
    """
    log_hazard = np.log(speed) - np.log(scale)
    log_hazard *= shape
    yield shift[0] - np.exp(log_hazard)
    night = stability * np.exp(-speed / DECAY)
    night += 1
    log_hazard += shape * np.log(night, out=night)
    yield shift[1] - np.exp(log_hazard, out=log_hazard)


def _log_cdf(log_survivals: Iterator[Array], hours: Array, log_q: Array) -> Array:
    """ln G = the sum over day and night of hours ln(1 - S) / q (Smits eq. 3.23).

    Each term is computed in place as hours exp(ln S - ln q) [ln(1 - S) / S]. In a far tail S alone
    underflows and 1 - S rounds to 1, while a tiny q can still make S / q count. The bracket tends
    to -1, so within it S may be held away from 0.
    """
    tiny, far = _TINY[hours.dtype.type], _FAR[np.result_type(hours, log_q).type]
    parts = []
    for own, log_survival in zip(hours, log_survivals, strict=True):
        below = 1 - np.exp(log_survival.clip(math.log(tiny), -tiny))
        part = np.minimum(log_survival, 0, out=log_survival) - log_q
        np.exp(part.clip(-far, far, out=part), out=part)
        part *= np.log(below)
        part /= np.subtract(1, below, out=below)
        part *= own
        parts.append(part)
    return np.add(parts[0], parts[1], out=parts[0])


def independent_log_cdf(
    speed: Array, scale: Array, shape: Array, stability: Array, hours: Array
) -> Array:
    """`cell_log_cdf` with q = 1, of plain arrays; `hours` has the day and the night first."""
    log_survivals = _log_survivals(speed, scale, shape, stability, np.zeros(2))
    return _log_cdf(log_survivals, hours, np.zeros(()))


def _hours_above(log_survivals: Iterator[Array], hours: Array, log_q: Array) -> Array:
    far = _FAR[hours.dtype.type]
    day, night = (np.exp(log_survival.clip(-far, 0)) for log_survival in log_survivals)
    return hours[0] * day + hours[1] * night


def _of_cells(
    kernel: Callable[[Iterator[Array], Array, Array], Array],
    cells: xr.Dataset,
    speed: xr.DataArray,
    log_q: xr.DataArray | float | np.float32,
) -> xr.DataArray:
    """Apply `kernel(log survivals, hours, ln q)` to labelled cells, in their scale's precision."""
    kind = np.result_type(cells.scale, np.float32)

    def plain(log_q: Array, *given: Array) -> Array:
        speed, *parameters, shift, hours = (np.asarray(v, kind, "C") for v in given)
        shift, hours = (np.moveaxis(v, -1, 0).copy() for v in (shift, hours))
        scale, shape, stability, _ = np.broadcast_arrays(*parameters, hours[0])
        # One more axis, since the kernels work in place, and NumPy's scalars cannot.
        axes = 1 + max(scale.ndim, np.ndim(log_q), speed.ndim)
        speed = speed.reshape((1,) * (axes - speed.ndim) + speed.shape)
        log_survivals = _log_survivals(speed, scale, shape, stability, shift)
        return kernel(log_survivals, hours, np.asarray(log_q))[0]

    shift = cells["shift"] if "shift" in cells else xr.zeros_like(cells.daypart, float)
    with np.errstate(invalid="ignore", over="ignore"):
        return xr.apply_ufunc(
            plain,
            log_q,
            speed,
            *(cells[name] for name in PARAMETERS),
            shift,
            cells.hours,
            input_core_dims=[[]] * 5 + [["daypart"]] * 2,
            keep_attrs=False,
        )


def cell_log_cdf(
    cells: xr.Dataset, speed: xr.DataArray, log_q: xr.DataArray | float | np.float32 = 0.0
) -> xr.DataArray:
    """ln G of each cell at speeds in m/s: G = Fday^(day/q) Fnight^(night/q) (Smits eq. 3.23).

    If `cells` has a `shift`, exceedance probabilities are exp(shift) times the Weibull's. The
    result is in single precision only if both the scale and `log_q` are.
    """
    return _of_cells(_log_cdf, cells, speed, log_q)


def cell_exceedances(cells: xr.Dataset, speed: xr.DataArray) -> xr.DataArray:
    """Each cell's hours a year above speeds in m/s, with any `shift` as in `cell_log_cdf`."""
    return _of_cells(_hours_above, cells, speed, 0.0)


def combine(log_cdf: xr.DataArray, by: By) -> xr.DataArray:
    """ln G of a sector, season or year from the cells', with Rijkoort's constant factors."""
    merged = merged_dims(by)
    subscripts = f"...{'ij'[: len(merged)]}->..."  # einsum sums short axes faster than sum does
    total = xr.apply_ufunc(partial(np.einsum, subscripts), log_cdf, input_core_dims=[merged])
    return total / DEPENDENCE[by]
