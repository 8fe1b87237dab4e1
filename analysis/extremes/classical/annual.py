"""Models of annual maxima: Gumbel, GEV, and Smits's combined GEV (7.1)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import xarray as xr

from analysis.extremes.classical import gev
from analysis.extremes.classical.covariate import Covariate, Given
from analysis.extremes.classical.likelihood import by_rows, maximise, reduced
from analysis.extremes.classical.profile import Profile, is_profile, steady_ends
from analysis.extremes.classical.short_years import (
    Fit,
    as_evidence,
    describe_short,
    fit_filled,
    observed_maxima,
    weighed,
    whole_years,
)
from analysis.extremes.classical.sloped import SlopedFit
from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import Model, Remarked
from analysis.extremes.rijkoort.cells import combine
from analysis.extremes.solver import Curve
from analysis.parent.gumbel import reduced_tail
from analysis.strata import By, Strata
from analysis.support.arrays import Array
from analysis.support.guards import MAXIMA, takes
from analysis.support.messages import InputError, Note

_METHODS: dict[tuple[str, str], Fit] = {
    ("gumbel", "pwm"): gev.gumbel_pwm,
    ("gumbel", "lieblein"): gev.gumbel_lieblein,
    ("gumbel", "ml"): partial(gev.gev_ml, shaped=False),
    ("gev", "pwm"): gev.gev_pwm,
    ("gev", "ml"): gev.gev_ml,
}
_PARAMETERS = ["location", "scale", "shape"]
_SLOPE_YEARS = {"gumbel": 10, "gev": 20}
"""Complete years that a covariate needs. In fewer, a GEV's shape often runs to its limits."""


def _check_method(family: str, method: str) -> None:
    if (family, method) not in _METHODS:
        raise InputError(f"No {family} fit by {method!r}. Choose from {list(_METHODS)}.")


@takes(maxima=MAXIMA)
def fit_maxima(maxima: xr.DataArray, family: str = "gev", method: str = "pwm") -> xr.Dataset:
    """Fit G(u) = exp(-(1 - shape (u - location) / scale)^(1 / shape)) to maxima (Smits eq. 7.1).

    Parameters
    ----------
    maxima
        In m/s along `year`, as from `annual_maxima`. NaN is left out, and every other value is
        taken as the maximum of a whole year, even the 0 of a sector that had no wind.
    family
        "gev", or "gumbel", whose shape is 0.
    method
        Probability weighted moments ("pwm"), likelihood ("ml"), or for a Gumbel "lieblein".

    Returns
    -------
    `location` and `scale` in m/s and `shape` on the other dimensions. A shape above 0 is a bounded
    tail, which is Smits's and SciPy's sign and minus the usual xi. They are NaN, with a `reason`,
    where the maxima are too few or all equal.

    Examples
    --------
    >>> maxima = xr.DataArray([19.0, 21.5, 18.0, 24.5, 20.0, 22.0, 19.5], dims="year")
    >>> fitted = wind.fit_maxima(maxima, "gumbel")
    >>> round(fitted.location.item(), 1), round(fitted.scale.item(), 1)
    (19.6, 1.9)
    """
    _check_method(family, method)
    location, scale, shape = reduced(_METHODS[family, method], ["year"], maxima, results=3)
    location.attrs = {"long_name": "location", "units": "m s-1"}
    scale.attrs = {"long_name": "scale", "units": "m s-1"}
    shape.attrs = {"long_name": "GEV shape", "units": "1", "comment": gev.SIGN}
    unfit = np.array(["", "the maxima are too few, or all equal"], object)
    reason = scale.dims, unfit[scale.isnull().values.astype(int), ...]
    return xr.Dataset({"location": location, "scale": scale, "shape": shape, "reason": reason})


def gev_curve(fitted: xr.Dataset) -> Curve:
    """The curve of `fit_maxima`'s result (Smits eq. 7.1)."""
    # The parameters go in as one array, since aligning labels costs more than the formula does.
    parameters = fitted[_PARAMETERS].to_dataarray("parameter")

    def log_cdf(speed: Array, values: Array) -> Array:
        return -reduced_tail(speed - values[..., 0], values[..., 1], values[..., 2])

    axes = [[], ["parameter"]]
    return lambda speed: xr.apply_ufunc(
        log_cdf, speed, parameters, input_core_dims=axes, join="inner", keep_attrs=False
    )


def _fit_rows(family: str, method: str, maxima: Array, seen: Array, cut: Array) -> Array:
    if method == "ml":
        return maximise(as_evidence(maxima, seen, cut), family == "gev")[0]
    fit = _METHODS[family, method]
    short = (np.isfinite(maxima) & np.isnan(whole_years(maxima, seen, cut))).any(axis=1)
    fitted = np.empty((3, len(maxima)))
    if not short.all():
        fitted[:, ~short] = fit(maxima[~short])
    if short.any():
        fitted[:, short] = fit_filled(fit, maxima[short], seen[short], cut[short])
    return fitted


@dataclass(frozen=True)
class _Estimate:
    """The `estimate` of a Gumbel or GEV model.

    Its private methods take `rows`: the arrays maxima, seen, cut and perhaps the covariate, each of
    shape (fits, years).
    """

    family: str
    method: str
    profile: bool
    covariate: Covariate | None

    def summarise(self, record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
        summary = observed_maxima(record, strata, by)
        return self.covariate.added_to(summary) if self.covariate else summary

    def _sloped(self, maxima: Array, seen: Array, cut: Array, covariate: Array) -> SlopedFit:
        return SlopedFit(maxima, seen, cut, covariate, self.family == "gev")

    def _fit(self, *rows: Array) -> Array:
        if self.covariate:
            return self._sloped(*rows).fitted
        return _fit_rows(self.family, self.method, *rows)

    def _slopes(self, *rows: Array) -> Array:
        fit = self._sloped(*rows)
        return np.vstack([fit.slope + 0 * fit.fitted[0], fit.slope_ends(0.95)])

    def _ends(self, periods: Sequence[float], confidence: float, *rows: Array) -> Array:
        if self.covariate:
            return self._sloped(*rows).level_ends(periods, confidence)
        evidence = as_evidence(rows[0], rows[1], rows[2])
        return steady_ends(evidence, self._fit(*rows), self.family == "gev", periods, confidence)

    def __call__(self, sample: xr.Dataset, by: By) -> Curve:
        parts = weighed(sample)
        if self.covariate:
            known = sample.covariate.notnull()
            if "draw" not in sample.dims:
                whole = known & (sample.get("complete", 1) == 1)
                known &= whole.sum("year") >= _SLOPE_YEARS[self.family]
            parts = [parts[0].where(known), *parts[1:], sample.covariate]
        maxima = parts[0].transpose(..., "year")
        rows = [part.variable.set_dims(maxima.sizes).values for part in parts]
        layout = xr.zeros_like(maxima.isel(year=0, drop=True), float).drop_attrs(deep=False)
        values = zip(_PARAMETERS, by_rows(self._fit, *rows), strict=True)
        fitted = xr.Dataset({name: (layout.dims, own) for name, own in values}, layout.coords)
        interval = Profile(lambda *asked: by_rows(partial(self._ends, *asked), *rows), layout)

        def remarks() -> Iterator[list[Note]]:
            said = [describe_short(sample), interval.remarks]
            if self.covariate:
                slopes = by_rows(self._slopes, *rows)
                slopes = np.moveaxis(slopes, 1 + layout.dims.index("station"), 0)
                said.append(self.covariate.describe(sample, slopes, _SLOPE_YEARS[self.family]))
            return (list(chain(*notes)) for notes in zip(*said, strict=True))

        return Remarked(gev_curve(fitted), remarks, interval if self.profile else None)


@dataclass(frozen=True)
class _AnnualModel(Model):
    def __post_init__(self) -> None:
        # A part put in by `dataclasses.replace` would take short years' maxima for whole ones.
        if not isinstance(self.estimate, _Estimate) or self.summarise not in (
            observed_maxima,
            self.estimate.summarise,
        ):
            object.__setattr__(self, "short_years", "drop")


def _annual_model(
    family: str, method: str | None, interval: str, covariate: Given | None, for_year: int | None
) -> Model:
    profile, sloped = is_profile(interval), covariate is not None
    if for_year is not None and not sloped:
        raise InputError("Levels for a stated year need a covariate. Add one, such as time.")
    if (profile or sloped) and method not in (None, "ml"):
        raise InputError(
            f"{'A profile interval' if profile else 'A covariate'} needs a fit by likelihood, "
            f"not by {method}. Give the method ml, or none."
        )
    method = method or ("ml" if profile or sloped else "pwm")
    _check_method(family, method)
    given = None if covariate is None else Covariate.of(covariate, for_year)
    estimate = _Estimate(family, method, profile, given)
    name = family if method == "pwm" else f"{family}-{method}"
    if given is None:
        return _AnnualModel(name, observed_maxima, estimate, short_years="bounds")
    return _AnnualModel(
        f"{name}-{'time' if given.values is None else 'covariate'}",
        estimate.summarise,
        estimate,
        min_years=_SLOPE_YEARS[family],
        draws=400 if family == "gev" else Model.draws,
        short_years="bounds",
    )


def gumbel_model(
    method: str | None = None,
    interval: str = "bootstrap",
    covariate: Given | None = None,
    for_year: int | None = None,
) -> Model:
    """Gumbel on annual maxima, with the options of `gev_model` and also the method "lieblein"."""
    return _annual_model("gumbel", method, interval, covariate, for_year)


def gev_model(
    method: str | None = None,
    interval: str = "bootstrap",
    covariate: Given | None = None,
    for_year: int | None = None,
) -> Model:
    """GEV on annual maxima. A short year's maximum counts as a lower bound.

    Parameters
    ----------
    method
        Probability weighted moments ("pwm") or likelihood ("ml"). None is "pwm", unless a profile
        interval or a covariate needs "ml".
    interval
        "bootstrap" over the years, or "profile" likelihood.
    covariate
        What the location is a straight line in: "time", a series or mapping by year, or the path
        of a CSV file of year,value.
    for_year
        The year whose levels are given. None is a station's last with data and the covariate.
    """
    return _annual_model("gev", method, interval, covariate, for_year)


def _thin_cells(maxima: xr.DataArray) -> Iterator[list[Note]]:
    for count in (maxima == 0).any("year").sum(["season", "sector"]).values:
        text = f"{count} cells had no wind in some years, which count as 0 m/s."
        yield [Note("windless-cells", text)] if count else []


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
        lambda record, strata, by: block_maxima(record, strata, "cell").to_dataset(),
        _combined,
        hourly=True,
        directional=True,
        draws=200,
    )
