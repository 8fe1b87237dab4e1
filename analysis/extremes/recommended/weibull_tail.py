"""One kind of storm, with a Weibull-type tail whose shape comes from all hours."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr
from scipy import special

from analysis.extremes.classical.pot import PEAKS, power_scale, storm_rate
from analysis.extremes.classical.tails import TAIL_SHARE, tail_shape
from analysis.extremes.model import Model, Remarked
from analysis.extremes.solver import Curve
from analysis.extremes.storms import of_all_year, peaks_and_hours, used_slots, with_all_year
from analysis.strata import By
from analysis.support.messages import Note, Severity

_SIGNIFICANCE = 0.01


def fit_tail(sample: xr.Dataset, pool: bool = False, share: float = TAIL_SHARE) -> xr.Dataset:
    """`threshold` u0 (m/s), storm `rate` a year, `power` w and `scale` s of the tail.

    A storm's peak exceeds u with probability exp(-((u/u0)^w - 1) / s).
    """
    sample = used_slots(sample)
    power = tail_shape(sample["count"], sample.edge, share)
    if pool:
        power = power.mean("station") + 0 * power
    fitted = {"threshold": sample.threshold, "rate": storm_rate(sample), "power": power}
    return xr.Dataset({**fitted, "scale": power_scale(sample, power)})


def _reduced(fitted: xr.Dataset, speed: xr.DataArray) -> xr.DataArray:
    """Reduce speeds to a variate that is standard exponential if the tail is right."""
    return ((speed / fitted.threshold) ** fitted.power - 1) / fitted.scale


def tail_check(sample: xr.Dataset, fitted: xr.Dataset) -> xr.Dataset:
    """How well the peaks bear out the tail, as probabilities under it.

    `heavier` is small if the peaks are more spread than an exponential's, `lighter` if less (the
    score test against a generalised Pareto); `outlier` is small if the highest is too high.
    """
    reduced = _reduced(fitted, sample.peak) - _reduced(fitted, sample.peak_floor)
    size = reduced.count(PEAKS).where(lambda n: n > 1)
    mean = reduced.sum(PEAKS) / size
    score = np.sqrt(size) * (((reduced - mean) ** 2).sum(PEAKS) / (size - 1) / mean**2 - 1) / 2
    lowest = reduced.where(reduced.notnull(), 0)
    highest = _reduced(fitted, sample.peak - sample.peak_step / 2).fillna(lowest).max(PEAKS)
    return xr.Dataset(
        {
            "heavier": special.ndtr(-score),
            "lighter": special.ndtr(score),
            "outlier": 1 - (1 - np.exp(-highest.clip(min=0))) ** size,
        }
    )


def _remarks(sample: xr.Dataset, fitted: xr.Dataset) -> Iterator[list[Note]]:
    check = tail_check(sample, fitted)
    for heavier, lighter, outlier in zip(*(p.values for p in check.values()), strict=True):
        if min(heavier, outlier) < _SIGNIFICANCE:
            text = (
                "The storm peaks have a heavier tail than the model assumes (p = "
                f"{min(heavier, outlier):.1g}), so these levels may be too low. Look for a second "
                "kind of storm or a faulty value, and compare with recommended."
            )
            yield [Note("heavy-tail", text, Severity.WARNING)]
        elif lighter < _SIGNIFICANCE:
            text = (
                f"The storm peaks have a lighter tail than the model assumes (p = {lighter:.1g}), "
                "so these levels may be too high."
            )
            yield [Note("light-tail", text)]
        else:
            yield []


def _estimate(sample: xr.Dataset, by: By, pool: bool, share: float) -> Curve:
    whole = of_all_year(sample, by)
    fitted, whole_fit = fit_tail(sample, pool, share), fit_tail(whole, pool, share)

    def curve(speed: xr.DataArray) -> xr.DataArray:
        storms = fitted.rate * np.exp(-_reduced(fitted, speed))
        if by != "year":
            # A storm of one sector or season is a storm of the year, so they cannot be more.
            storms = np.minimum(storms, whole_fit.rate * np.exp(-_reduced(whole_fit, speed)))
        return -storms.where(speed >= fitted.threshold)

    return Remarked(curve, partial(_remarks, whole, whole_fit))


def weibull_tail_model(pool: bool = False, hours: float = 30.0, share: float = TAIL_SHARE) -> Model:
    """Storm peaks that are exponential in u^w, with w the Weibull shape of the strongest hours.

    Parameters
    ----------
    pool
        Use the mean w of all stations, for a network with one wind climate.
    hours
        The threshold is the speed reached this many hours a year.
    share
        The share of hours from which w is found.
    """
    return Model(
        "weibull-tail-pooled" if pool else "weibull-tail",
        partial(with_all_year, partial(peaks_and_hours, hours=hours)),
        partial(_estimate, pool=pool, share=share),
        by=("year", "season", "sector"),
        hourly=True,
        short_years="storms",
        network=pool,
    )
