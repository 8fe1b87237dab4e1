"""Peaks of separate storms over a threshold, with an exponential or generalised Pareto tail."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr

from analysis.extremes.classical import gev
from analysis.extremes.classical.likelihood import Evidence, by_rows
from analysis.extremes.classical.profile import Profile, is_profile, steady_ends
from analysis.extremes.classical.tails import exponential_scale
from analysis.extremes.model import Model, Remarked, pool
from analysis.extremes.recommended.mixture import MIN_STORMS
from analysis.extremes.solver import Curve
from analysis.extremes.storms import (
    SEPARATION,
    check_separation,
    storm_peaks,
    used_slots,
    with_storms,
)
from analysis.naming.words import described
from analysis.parent.gumbel import reduced_tail
from analysis.records.arguments import RECORD
from analysis.records.record import wind_kind
from analysis.strata import By, Strata
from analysis.support.arrays import Array
from analysis.support.guards import takes
from analysis.support.messages import InputError

PEAKS = ["year", "storm"]
_DIAGNOSTICS = {
    "edge": ("Threshold (m/s)", "m s-1"),
    "rate": ("Storms a year", "year-1"),
    "mean_excess": ("Mean excess (m/s)", "m s-1"),
    "mean_excess_error": ("Error of the mean excess (m/s)", "m s-1"),
    "scale": ("Pareto scale (m/s)", "m s-1"),
    "shape": ("Pareto shape θ", "1"),
    "shape_error": ("Error of the shape", "1"),
}


def storm_rate(sample: xr.Dataset) -> xr.DataArray:
    """Storms a year of observed time, counted by season; NaN for fewer than `MIN_STORMS` in all."""
    return sample.peak.count(PEAKS).where(lambda n: n >= MIN_STORMS) / sample.exposure


def power_scale(sample: xr.Dataset, power: xr.DataArray | float) -> xr.DataArray:
    """The mean of (peak / threshold)^power - 1, taken as exponential, allowing for rounding."""
    floor = (sample.peak_floor / sample.threshold) ** power
    lower, upper = (
        (((sample.peak + side * sample.peak_step) / sample.threshold) ** power - floor).clip(min=0)
        for side in (-0.5, 0.5)
    )
    return exponential_scale(lower, upper, sample.peak.notnull(), PEAKS)


def fit_peaks(sample: xr.Dataset, tail: str = "exponential") -> xr.Dataset:
    """`threshold` and `scale` (m/s), `shape` (> 0 is bounded) and `rate` a year, by likelihood."""
    sample = used_slots(sample)
    if tail == "gpd":
        excess = (sample.peak - sample.peak_floor).transpose(..., *PEAKS)
        scale, shape = xr.apply_ufunc(
            lambda x: gev.gpd_ml(np.sort(x.reshape(*x.shape[:-2], -1))),
            excess,
            input_core_dims=[PEAKS],
            output_core_dims=[[], []],
        )
    else:
        scale = power_scale(sample, 1) * sample.threshold
        shape = 0 * scale
    fitted = {"threshold": sample.threshold, "scale": scale, "shape": shape}
    return xr.Dataset({**fitted, "rate": storm_rate(sample)})


def _profile(sample: xr.Dataset, fitted: xr.Dataset, tail: str) -> Profile:
    """The profile likelihood of the Poisson process, which includes the storm rate's error."""
    sample, floor = used_slots(sample), fitted.threshold
    excess = sample.peak - sample.peak_floor
    if tail == "exponential":  # the fitted scale allows for rounding, and ln L must peak there
        excess = excess * fitted.scale / excess.mean(PEAKS)
    peaks = (floor + excess).transpose(*floor.dims, *PEAKS).values.reshape(*floor.shape, -1)
    columns = [
        fitted[name].transpose(*floor.dims).values[..., None]
        for name in ("threshold", "rate", "scale", "shape")
    ]

    def ends(periods: Sequence[float], confidence: float, peaks: Array, *fit: Array) -> Array:
        threshold, rate, scale, shape = (column[:, 0] for column in fit)
        most = max(np.isfinite(peaks).sum(axis=1).max(), 1)
        value = np.column_stack([threshold, np.sort(peaks)[:, :most]])
        storm, exposure = np.isfinite(value).astype(float), np.zeros_like(value)
        storm[:, 0] = 0
        exposure[:, 0] = storm.sum(axis=1) / rate
        # A GEV with the same end as the fit, which is all that the search needs to start.
        start = np.array([threshold, scale, shape])
        evidence = Evidence(value, exposure, storm, storm)
        return steady_ends(evidence, start, tail == "gpd", periods, confidence)

    return Profile(lambda *asked: by_rows(partial(ends, *asked), peaks, *columns), floor)


def _estimate(sample: xr.Dataset, by: By, tail: str, profile: bool) -> Curve:
    fitted = fit_peaks(sample, tail)

    def curve(speed: xr.DataArray) -> xr.DataArray:
        excess = (speed - fitted.threshold).where(lambda x: x >= 0)
        return -fitted.rate * xr.apply_ufunc(reduced_tail, excess, fitted.scale, fitted["shape"])

    if not profile:
        return curve
    interval = _profile(sample, fitted, tail)
    return Remarked(curve, lambda: interval.remarks, interval)


def pot_model(
    tail: str = "exponential",
    threshold: float | None = None,
    separation: int = SEPARATION,
    interval: str = "bootstrap",
) -> Model:
    """Storms arrive as a Poisson process, and their peaks have an "exponential" or "gpd" tail.

    `threshold` is in m/s; by default it is the speed reached 44 hours a year. Storms are more
    than `separation` hours apart. The `interval` is a "bootstrap" over the years, or by "profile"
    likelihood, which includes the doubt about the rate of storms and takes them as independent.
    """
    if tail not in ("exponential", "gpd") or (threshold is not None and not threshold > 0):
        raise InputError("pot takes an exponential or gpd tail, and a threshold above 0 m/s.")
    check_separation(separation)
    return Model(
        "pot" if tail == "exponential" else "pot-gpd",
        partial(storm_peaks, threshold=threshold, separation=separation),
        partial(_estimate, tail=tail, profile=is_profile(interval)),
        by=("year", "season", "sector"),
        short_years="storms",
    )


def _usual_thresholds(record: xr.Dataset) -> Array:
    """Whole m/s from the lowest 98th percentile of any station to the highest 99.97th."""
    present = record.speed.dropna("station", how="all").values
    if not present.size:
        raise InputError("The record has no speeds to find thresholds in. Give other years.")
    low, high = np.nanquantile(present, [0.98, 0.9997], axis=1)
    return np.arange(max(np.floor(low.min()), 1), max(high.max(), 2))


@takes(record=RECORD)
def threshold_diagnostics(
    record: xr.Dataset,
    thresholds: Sequence[float] | None = None,
    separation: int = SEPARATION,
    *,
    variable: str | None = None,
) -> xr.Dataset:
    """How the peaks of separate storms behave as the threshold rises, to help in choosing one.

    If the peaks above some threshold follow a generalised Pareto distribution, then above every
    higher one their mean excess is a straight line and their shape stays the same.

    Parameters
    ----------
    thresholds
        In m/s. None takes the whole m/s between the 98th and the 99.97th percentile.
    separation, variable
        As for `storms`.

    Returns
    -------
    Dataset on station x threshold. `edge` (m/s) is the threshold moved to midway between two
    recordable speeds, from which the excess is measured. `rate` is the storms a year of observed
    time. `mean_excess` (m/s) and the Pareto `scale` (m/s) and `shape` (above 0 is a bounded tail)
    follow, with the standard errors `mean_excess_error` and `shape_error`; the last is NaN from a
    shape of 0.5. With too few storms all are NaN, and `reason` says so.

    Examples
    --------
    >>> record = wind.load(stations="240")
    >>> found = wind.threshold_diagnostics(record, [14, 16, 40]).sel(station="240")
    >>> bool(found.rate.sel(threshold=14) > found.rate.sel(threshold=16))
    True
    >>> found.reason.sel(threshold=40).item()
    'fewer than ... storms pass this threshold'
    """
    record = with_storms(record, variable)
    asked = np.ravel(_usual_thresholds(record) if thresholds is None else thresholds)
    if asked.dtype.kind not in "iuf" or not (asked.size and all((asked > 0) & (asked < np.inf))):
        raise InputError(f"Cannot use the thresholds {thresholds!r}. Give speeds above 0 m/s.")
    check_separation(separation)
    asked = np.unique(asked)
    peaks = [storm_peaks(record, Strata(), "year", one, separation=separation) for one in asked]
    sample = pool(xr.concat(peaks, "trial"))
    fitted, excess = fit_peaks(sample, "gpd"), sample.peak - sample.peak_floor
    size = fitted.rate * sample.exposure
    mean, shape = excess.sum(PEAKS) / size, fitted["shape"].where(size.notnull())
    variance = ((excess - mean) ** 2).sum(PEAKS) / (size - 1)
    result = xr.Dataset(
        {
            "edge": fitted.threshold,
            "rate": fitted.rate,
            "mean_excess": mean,
            "mean_excess_error": np.sqrt(variance / size),
            "scale": fitted.scale.where(size.notnull()),
            "shape": shape,
            "shape_error": ((1 - shape) / np.sqrt(size)).where(shape < 0.5),
            "reason": xr.where(size > 0, "", f"fewer than {MIN_STORMS} storms pass this threshold"),
        },
        attrs={"evidence": record.attrs["evidence"], "wind": wind_kind(record)},
    )
    result = result.rename(trial="threshold").transpose("station", "threshold")
    result = result.assign_coords(threshold=("threshold", asked, {"units": "m s-1"}))
    return described(result, _DIAGNOSTICS)
