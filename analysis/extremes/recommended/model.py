"""The recommended model: each kind of storm has its own tail, and their rates are added."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import count

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.classical.tails import TAIL_SHARE, tail_shape
from analysis.extremes.model import Model, Remarked
from analysis.extremes.recommended.labels import Labels, label_peaks, read_labels
from analysis.extremes.recommended.marks import ANY
from analysis.extremes.recommended.mixture import (
    LIKELY,
    SECOND,
    SPEEDS,
    STORM_VARIABLES,
    Mixture,
    fit_mixture,
)
from analysis.extremes.solver import Curve, open_levels
from analysis.extremes.storm_features import describe_storms
from analysis.extremes.storms import of_all_year, peaks_and_hours, with_all_year
from analysis.records.observing.seen import usual_spacing
from analysis.strata import By, Strata
from analysis.support.arrays import Array
from analysis.support.progress import Meter

HOURS = 85.0
_DAILY_POWER = (1.5, 0.25)
"""A day's maxima have no Weibull to take w from, so it is that of Dutch peaks in 2011-2024."""


def _summarise(
    record: xr.Dataset, strata: Strata, by: By, hours: float, labels: pd.Series | None
) -> xr.Dataset:
    summary = peaks_and_hours(record, strata, by, hours)
    summary = summary.assign(describe_storms(record, summary.position))
    interval = usual_spacing(record)
    label, unmatched = np.full(summary.hour.shape, np.nan), np.zeros(interval.size, int)
    if labels is not None:
        for row, hour in enumerate(summary.hour.values):
            label[row], unmatched[row] = label_peaks(labels, hour + interval[row] / 2)
    return summary.assign(
        label=(summary.hour.dims, label),
        unmatched=("station", unmatched),
        interval=("station", interval),
        yearly_exposure=summary.exposure.drop_attrs(deep=False),
    )


def prior_power(sample: xr.Dataset, share: float = TAIL_SHARE) -> tuple[xr.DataArray, xr.DataArray]:
    """The w expected of ordinary storms, and the spread of its log, from the Weibull shape k.

    Peaks fall off a little faster than hours, as high storms are shorter. Where k rises towards
    the tail, the rise is carried on, with more doubt; a fall may be a second kind's, and is not.
    """
    shape, higher = (tail_shape(sample["count"], sample.edge, part) for part in (share, share / 10))
    rise, hourly = (higher - shape - 0.03).fillna(0).clip(0, 0.3), sample.interval < 24
    power, spread = (1.08 * (shape + 3 * rise)).clip(1, 3), 0.08 + rise / 4
    return power.where(hourly, _DAILY_POWER[0]), spread.where(hourly, _DAILY_POWER[1])


def fit_kinds(
    sample: xr.Dataset, labels: Sequence[str] = (), pool: bool = False, share: float = TAIL_SHARE
) -> xr.DataArray:
    """A `Mixture`, or None, for each station and group of a sample."""
    power, spread = prior_power(sample, share)
    if pool:
        power = power.mean("station") + 0 * power

    meter, done = Meter(sample.threshold.size, "Kinds of storm"), count()

    def fit(
        threshold: float, w: float, doubt: float, interval: int, exposure: Array, *storms: Array
    ) -> object:
        meter.show(next(done))
        yearly = dict(zip(STORM_VARIABLES, storms, strict=True))
        return fit_mixture(yearly, exposure, threshold, (w, doubt), interval == 1, labels)

    with closing(meter):
        return xr.apply_ufunc(
            fit,
            sample.threshold,
            power,
            spread,
            sample.interval,
            sample.yearly_exposure,
            *(sample[name] for name in STORM_VARIABLES),
            input_core_dims=[[], [], [], [], ["year"], *[["year", "storm"]] * len(STORM_VARIABLES)],
            vectorize=True,
            output_dtypes=[object],
            keep_attrs=False,
        )


def curve_of(fits: xr.DataArray, log_rates: Callable[[Mixture], Array]) -> Curve:
    """The curve of storms that arrive at random at the `log_rates` of each of the `fits`."""
    tables = [
        (SPEEDS * fit.threshold, log_rates(fit)) if fit else (SPEEDS, SPEEDS * np.nan)
        for fit in fits.values.flat
    ]
    places = fits.copy(data=np.arange(fits.size).reshape(fits.shape))
    log_rate = np.vectorize(
        lambda u, place: np.interp(u, tables[place][0], tables[place][1], left=np.nan), [float]
    )
    return lambda speed: -np.exp(xr.apply_ufunc(log_rate, speed, places, keep_attrs=False))


def _remarks(sample: xr.Dataset, fits: xr.DataArray) -> Iterator[str]:
    for fit, unmatched in zip(fits.values, sample.unmatched.values, strict=True):
        lines = []
        if fit and fit.chance >= LIKELY:
            second = fit.storms["second"]
            mark = "known by their peaks alone" if fit.mark == ANY else f"among those {fit.mark}"
            sure = "over 99%" if fit.chance > 0.99 else f"{fit.chance:.0%}"
            lines.append(
                f"The peaks point to a {SECOND} of storm (chance {sure}), {mark}: about "
                f"{second.sum() / fit.chance:.0f} of the {second.size} storms above "
                f"{fit.threshold:.1f} m/s."
            )
        if fit and unmatched:
            lines.append(
                f"On {unmatched} of the labelled dates no storm peaked above the threshold."
            )
        yield "\n".join(lines)


def _estimate(sample: xr.Dataset, by: By, fit: Callable[[xr.Dataset], xr.DataArray]) -> Curve:
    whole = of_all_year(sample, by)
    fits = fit(sample)
    whole_fits = fits if by == "year" else fit(whole)

    def curve(quantile: float) -> Curve:
        own = curve_of(fits, lambda mixture: mixture.log_rates(quantile))
        if by == "year":
            return own
        year = curve_of(whole_fits, lambda mixture: mixture.log_rates(quantile))
        # A storm of one sector or season is a storm of the year, so they cannot be more.
        return lambda speed: (part := own(speed)).where(~(year(speed) > part), year(speed))

    def interval(periods: Sequence[float], confidence: float) -> xr.Dataset:
        ends = {"lower": (1 - confidence) / 2, "upper": (1 + confidence) / 2}
        return xr.Dataset({end: open_levels(curve(share), periods) for end, share in ends.items()})

    return Remarked(curve(0.5), partial(_remarks, whole, whole_fits), interval)


def recommended_model(
    pool: bool = False,
    hours: float = HOURS,
    share: float = TAIL_SHARE,
    labels: Labels | None = None,
) -> Model:
    """One kind of storm weighed against two. Levels are posterior medians.

    Parameters
    ----------
    pool
        Expect the mean w of all stations, for a network with one wind climate.
    hours
        The threshold is the speed reached this many hours a year.
    share
        The share of hours from which w is found.
    labels
        Storms whose kind you know: dates, a mapping from date to kind, or a text file of either.
    """
    known = None if labels is None else read_labels(labels)
    names = [] if known is None else list(known.unique())
    return Model(
        "recommended-pooled" if pool else "recommended",
        partial(with_all_year, partial(_summarise, hours=hours, labels=known)),
        partial(_estimate, fit=partial(fit_kinds, labels=names, pool=pool, share=share)),
        by=("year", "season", "sector"),
        network=pool,
        short_years="storms",
    )
