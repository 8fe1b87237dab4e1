"""Models of annual maxima: Gumbel, GEV, and Smits's combined GEV (7.1)."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from analysis.errors import InputError
from analysis.extremes import gev
from analysis.extremes.cells import combine
from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import Model, Remarked
from analysis.extremes.solver import Curve
from analysis.strata import By, Strata

_METHODS = {
    ("gumbel", "pwm"): gev.gumbel_pwm,
    ("gumbel", "lieblein"): gev.gumbel_lieblein,
    ("gev", "pwm"): gev.gev_pwm,
    ("gev", "ml"): gev.gev_ml,
}


def fit_maxima(maxima: xr.DataArray, family: str = "gev", method: str = "pwm") -> xr.Dataset:
    """`location` and `scale` (m/s) and `shape` of maxima along `year`; shape > 0 is bounded."""
    if (family, method) not in _METHODS:
        raise InputError(f"No {family} fit by {method!r}. Choose from {list(_METHODS)}.")
    location, scale, shape = xr.apply_ufunc(
        _METHODS[family, method],
        maxima,
        input_core_dims=[["year"]],
        output_core_dims=[[], [], []],
        keep_attrs=False,
    )
    shape.attrs = {"long_name": "GEV shape", "comment": gev.SIGN}
    return xr.Dataset({"location": location, "scale": scale, "shape": shape})


def gev_curve(fitted: xr.Dataset) -> Curve:
    """The curve of `fit_maxima`'s result (Smits eq. 7.1)."""
    return lambda speed: (
        -xr.apply_ufunc(
            gev.reduced_tail,
            speed - fitted.location,
            fitted.scale,
            fitted["shape"],
            keep_attrs=False,
        )
    )


def _maxima(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    return block_maxima(record, strata, by).to_dataset()


def _annual_model(family: str, method: str) -> Model:
    return Model(
        family if method == "pwm" else f"{family}-{method}",
        _maxima,
        lambda sample, by: gev_curve(fit_maxima(sample.maximum, family, method)),
    )


def gumbel_model(method: str = "pwm") -> Model:
    """Gumbel on annual maxima, by probability weighted moments ("pwm") or "lieblein"."""
    return _annual_model("gumbel", method)


def gev_model(method: str = "pwm") -> Model:
    """GEV on annual maxima, by probability weighted moments ("pwm") or likelihood ("ml")."""
    return _annual_model("gev", method)


def _thin_cells(maxima: xr.DataArray) -> Iterator[str]:
    for count in (maxima == 0).any("year").sum(["season", "sector"]).values:
        yield f"{count} cells had no wind in some years, which count as 0 m/s." if count else ""


def _combined(sample: xr.Dataset, by: By) -> Curve:
    fitted = fit_maxima(sample.maximum)
    curve, highest = gev_curve(fitted), sample.maximum.max("year")
    constant = fitted.scale.isnull() & highest.notnull()
    # A cell whose maxima are all equal has no spread to fit: it simply never exceeds them.
    return Remarked(
        lambda u: combine(xr.where(constant, -1e9 * (u < highest), curve(u)), by),
        partial(_thin_cells, sample.maximum),
    )


def combined_gev_model() -> Model:
    """A GEV for each cell, combined with Rijkoort's constant factors (Smits eq. 7.3)."""
    return Model(
        "combined-gev",
        lambda record, strata, by: _maxima(record, strata, "cell"),
        _combined,
        hourly=True,
        directional=True,
        draws=200,
    )
