"""Ways to fit a single Weibull to a frequency table, every stratum at once."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy import special

from analysis.parent.frequency import without_calms
from analysis.parent.likelihood import fit_single
from analysis.parent.weibull import weibull
from analysis.support.arrays import Array
from analysis.support.golden_section import find_peak
from analysis.support.guards import FREQUENCIES, takes
from analysis.support.messages import InputError

FORMS = ("ordinary", "hybrid", "three-parameter")
METHODS = ("least-squares", "weighted-least-squares", "moments", "likelihood", "energy")
_SHAPES = np.geomspace(20, 0.3, 4000)
_G1, _G2, _G3 = (special.gamma(1 + n / _SHAPES) for n in (1, 2, 3))


class _Rows(NamedTuple):
    """Frequency tables of shape (strata, bins), with the `size` of each stratum."""

    share: Array
    speed: Array
    upper: Array
    size: Array

    def mean(self, values: Array) -> Array:
        return (self.share * values).sum(axis=1)


def straight_line(x: Array, y: Array, weight: Array | float = 1.0) -> tuple[Array, Array, Array]:
    """Slope, intercept and sum of squared errors along the last axis, where both are finite."""
    used = np.isfinite(x + y)
    x, y, w = (np.where(used, values, 0) for values in (x, y, weight))
    x0, y0 = ((w * v).sum(axis=-1, keepdims=True) / w.sum(axis=-1, keepdims=True) for v in (x, y))
    slope = (w * (x - x0) * (y - y0)).sum(axis=-1) / (w * (x - x0) ** 2).sum(axis=-1)
    squares = (w * (y - y0 - slope[..., None] * (x - x0)) ** 2).sum(axis=-1)
    return slope, y0[..., 0] - slope * x0[..., 0], squares


def _least_squares(rows: _Rows, location: Array, weighted: bool) -> tuple[Array, Array, Array]:
    """A straight line on Weibull paper (Tuller and Brett eqs. 5-10)."""
    survival = 1 - rows.share.cumsum(axis=1)
    y = np.log(-np.log(np.where((rows.share > 0) & (survival > 1e-12), survival, np.nan)))
    x = np.log(rows.upper - location[:, None])
    slope, intercept, squares = straight_line(x, y, rows.share if weighted else 1.0)
    return np.exp(-intercept / slope), slope, -squares


def _likelihood(rows: _Rows, location: Array) -> tuple[Array, Array, Array]:
    lower = np.pad((rows.upper[:, :-1] - location[:, None]).clip(min=0), [(0, 0), (1, 0)])
    counts = rows.share * rows.size[:, None]
    # The calm bin joins the next one if it is empty, or if the location leaves it no width.
    join = (counts[:, 0] == 0) & (location == 0) | (lower[:, 1] == 0)
    counts[join, 1] += counts[join, 0]
    counts[join, 0] = lower[join, 1] = 0
    estimate = fit_single(counts, lower)
    return estimate.values[:, 0], estimate.values[:, 1], estimate.log_likelihood


def _nested(rows: _Rows, fit: Callable[[_Rows, Array], tuple[Array, Array, Array]]) -> Array:
    """The location, by a golden-section search around the two-parameter fit."""
    lowest = np.where(rows.share > 0, rows.upper, np.inf).min(axis=1)
    mean = rows.mean(rows.speed)

    def profile(point: Array) -> Array:
        return np.nan_to_num(fit(rows, lowest - mean * np.exp(point))[2], nan=-np.inf)

    return lowest - mean * np.exp(find_peak(profile, np.linspace(-6, 1, 12), len(mean), 18))


def _moments(rows: _Rows, free: bool) -> tuple[Array, Array, Array]:
    mean = rows.mean(rows.speed)
    variance, third = (rows.mean((rows.speed - mean[:, None]) ** n) for n in (2, 3))
    if free:
        skewness = (_G3 - 3 * _G1 * _G2 + 2 * _G1**3) / (_G2 - _G1**2) ** 1.5
        shape = np.interp(third / variance**1.5, skewness, _SHAPES, np.nan, np.nan)
    else:
        shape = np.interp(variance / mean**2, _G2 / _G1**2 - 1, _SHAPES, np.nan, np.nan)
    first = special.gamma(1 + 1 / shape)
    scale = np.sqrt(variance / (special.gamma(1 + 2 / shape) - first**2))
    return scale, shape, np.where(free, mean - scale * first, 0)


def _energy(rows: _Rows) -> tuple[Array, Array]:
    """WAsP's fit: the record's mean cubed speed, and its share of hours above the mean speed."""
    mean, cube = rows.mean(rows.speed), rows.mean(rows.speed**3)
    width = np.diff(rows.upper, prepend=0).clip(min=1e-9)
    above = rows.mean(((rows.upper - mean[:, None]) / width).clip(0, 1))
    low, high = np.full((2, mean.size), np.log([[0.3], [20.0]]))
    # The hazard at the mean falls as the shape rises, so the root is unique.
    for _ in range(45):
        shape = np.exp((low + high) / 2)
        scale = (cube / special.gamma(1 + 3 / shape)) ** (1 / 3)
        rise = (mean / scale) ** shape > -np.log(above)
        low, high = np.where(rise, np.log(shape), low), np.where(rise, high, np.log(shape))
    return scale, np.where((shape > 0.301) & (shape < 19.9), shape, np.nan)


@takes(table=FREQUENCIES.loaded())
def fit_weibull(
    table: xr.Dataset, form: str = "ordinary", method: str = "likelihood"
) -> xr.Dataset:
    """Fit one Weibull distribution to each station and stratum of a table from `tabulate`.

    Calms never break a fit. `weibull` gives the formula.

    Parameters
    ----------
    form
        "ordinary"; "hybrid", which sets the calms apart; or "three-parameter", which has a location
        (Tuller and Brett eqs. 2, 3 and 4).
    method
        "least-squares" on Weibull paper, each speed that occurs being one point (their eqs. 5-10);
        "weighted-least-squares", each point by its hours; "moments"; grouped maximum
        "likelihood"; or WAsP's "energy" fit, which has no three-parameter form.

    Returns
    -------
    `scale` and `location` in m/s, `shape`, and the share of `calm`. A stratum with speeds in
    fewer than three bins is NaN, and so is one of fewer than 30 values under "likelihood".

    Examples
    --------
    >>> table = wind.tabulate(wind.load(stations=["260", "310"], years="1962-1963"))
    >>> wind.to_table(wind.fit_weibull(table)[["scale", "shape"]]).round(1)
                scale  shape
    station
    De Bilt       4.5    1.8
    Vlissingen    5.8    2.0
    """
    free = form == "three-parameter"
    if form not in FORMS or method not in METHODS or (free and method == "energy"):
        raise InputError(
            f"No {form} Weibull fit by {method}. Forms: {', '.join(FORMS)}. Methods: "
            f"{', '.join(METHODS)}, the last for two parameters only."
        )
    counts = (without_calms(table) if form == "hybrid" else table)["count"].transpose(..., "bin")
    cells = counts.isel(bin=0, drop=True)
    count, speed, upper = (
        v.variable.set_dims(counts.sizes).values.reshape(cells.size, -1)
        for v in (counts, table.speed, table.upper)
    )
    size = count.sum(axis=1)
    location = np.zeros(cells.size)
    with np.errstate(all="ignore"):
        rows = _Rows(count / size[:, None], speed, upper, size)
        if method == "moments":
            scale, shape, location = _moments(rows, free)
        elif method == "energy":
            scale, shape = _energy(rows)
        else:
            line = partial(_least_squares, weighted=method.startswith("weighted"))
            solver = _likelihood if method == "likelihood" else line
            location = _nested(rows, solver) if free else location
            scale, shape, _ = solver(rows, location)
    usable = ((count > 0).sum(axis=1) >= 3) & np.isfinite(scale + shape)
    a, k, s = (np.where(usable, v, np.nan) for v in (scale, shape, location))
    hours = table["count"].variable.sum("bin").values.ravel()
    with np.errstate(invalid="ignore"):
        calm = (1 - size / hours).clip(min=0) if form == "hybrid" else 0 * a
    # Plain variables and one set of labels: aligning labelled arrays takes longer than the fit.
    parts = (xr.Variable(cells.dims, v.reshape(cells.shape)) for v in (a, k, s, calm))
    fitted = weibull(*parts).assign_coords(cells.coords)
    fitted.scale.attrs = fitted.location.attrs = {"units": "m s-1"}
    return fitted.assign_attrs(table.attrs, form=form, method=method)
