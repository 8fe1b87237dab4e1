"""The recommended model: each kind of storm has its own tail, and their rates are added.

Equation numbers in this folder are those of docs/recommended-model.md.
"""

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
from analysis.extremes.recommended.posterior import DRAWS, SEED
from analysis.extremes.recommended.priors import LogNormal
from analysis.extremes.solver import Curve, open_levels
from analysis.extremes.storm_features import describe_storms
from analysis.extremes.storms import of_all_year, peaks_and_hours, with_all_year
from analysis.records.observing.seen import usual_spacing
from analysis.strata import By, Strata
from analysis.support.arrays import Array, Index
from analysis.support.messages import Note, Severity
from analysis.support.progress import Meter

HOURS = 85.0
"""The threshold is the speed reached this many hours a year. Tuned on the trial's tuning seeds."""
_DAILY_POWER = (1.5, 0.25)
"""Median and spread of w for daily values, from the daily peaks of Dutch stations in 2011-2024."""

# The prior of w for hourly values (eq. 5). All were tuned on the trial's tuning seeds.
_POWER_PER_SHAPE = 1.08
"""Peaks fall off a little faster than hours, since high storms are shorter."""
_RISE_IGNORED, _RISE_MOST, _RISE_CARRIED = 0.03, 0.3, 3
"""The rise of the Weibull shape that is noise, the most that counts, and its multiple in w."""
_POWER_SPREAD, _SPREAD_PER_RISE = 0.08, 0.25
_POWER_LIMITS = (1, 3)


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
    )


def prior_power(sample: xr.Dataset, share: float = TAIL_SHARE) -> tuple[xr.DataArray, xr.DataArray]:
    """The median of the ordinary kind's w, and the spread of its logarithm (eq. 5).

    If the Weibull shape rises towards the tail, the rise is carried on, with more doubt. A fall is
    not, because it may come from a second kind.
    """
    shape, higher = (tail_shape(sample["count"], sample.edge, part) for part in (share, share / 10))
    rise = (higher - shape - _RISE_IGNORED).fillna(0).clip(0, _RISE_MOST)
    power = (_POWER_PER_SHAPE * (shape + _RISE_CARRIED * rise)).clip(*_POWER_LIMITS)
    spread, hourly = _POWER_SPREAD + _SPREAD_PER_RISE * rise, sample.interval < 24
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
        threshold: float, w: float, w_spread: float, interval: int, years: float, *storms: Array
    ) -> object:
        meter.show(next(done))
        yearly = dict(zip(STORM_VARIABLES, storms, strict=True))
        return fit_mixture(yearly, years, threshold, LogNormal(w, w_spread), interval == 1, labels)

    with closing(meter):
        return xr.apply_ufunc(
            fit,
            *(sample.threshold, power, spread, sample.interval, sample.exposure),
            *(sample[name] for name in STORM_VARIABLES),
            input_core_dims=[[]] * 5 + [["year", "storm"]] * len(STORM_VARIABLES),
            vectorize=True,
            output_dtypes=[object],
            keep_attrs=False,
        )


def curves_of(
    fits: xr.DataArray, quantiles: Sequence[float], kind: str | None = None
) -> list[Curve]:
    """The curves of the annual maximum at these posterior quantiles (eq. 14).

    They are of all storms, or of one `kind`, and are NaN where that kind is absent or unlikely.
    """
    thresholds = np.ones(fits.size)
    tables = np.full((len(quantiles), fits.size, SPEEDS.size), np.nan)
    for row, fit in enumerate(fits.values.flat):
        if fit and kind in (None, *fit.kinds) and (kind != SECOND or fit.chance >= LIKELY):
            thresholds[row], tables[:, row] = fit.threshold, fit.log_rates(quantiles, kind)
    rows = fits.copy(data=np.arange(fits.size).reshape(fits.shape))

    def log_cdf(log_rates: Array, speed: Array, row: Index) -> Array:
        position = np.interp(speed / thresholds[row], SPEEDS, np.arange(SPEEDS.size), left=np.nan)
        below = np.nan_to_num(position).astype(int).clip(max=SPEEDS.size - 2)
        low, high = log_rates[row, below], log_rates[row, below + 1]
        return -np.exp(low + (position - below) * (high - low))

    def curve(log_rates: Array, speed: xr.DataArray) -> xr.DataArray:
        return xr.apply_ufunc(partial(log_cdf, log_rates), speed, rows, keep_attrs=False)

    return [partial(curve, log_rates) for log_rates in tables]


def _second_kind(fit: Mixture) -> Note:
    second = fit.storms["second"]
    mark = "known by their peaks alone" if fit.mark == ANY else f"among those {fit.mark}"
    sure = "over 99%" if fit.chance > 0.99 else f"{fit.chance:.0%}"
    text = (
        f"The peaks point to a {SECOND} of storm (chance {sure}), {mark}: about "
        f"{second.sum() / fit.chance:.0f} of the {second.size} storms above "
        f"{fit.threshold:.1f} m/s."
    )
    return Note("second-kind", text, Severity.DETAIL, values={"chance": fit.chance})


def _remarks(sample: xr.Dataset, fits: xr.DataArray) -> Iterator[list[Note]]:
    for fit, unmatched in zip(fits.values, sample.unmatched.values, strict=True):
        notes = []
        if fit and fit.chance >= LIKELY:
            notes.append(_second_kind(fit))
        if fit and unmatched:
            text = f"On {unmatched} of the labelled dates no storm peaked above the threshold."
            notes.append(Note("unmatched-labels", text))
        yield notes


def _within_year(part: Curve, year: Curve, speed: xr.DataArray) -> xr.DataArray:
    """The curve of a sector or season, whose storms cannot outnumber the whole year's."""
    own, whole = part(speed), year(speed)
    return own.where(~(whole > own), whole)


def _estimate(sample: xr.Dataset, by: By, fit: Callable[[xr.Dataset], xr.DataArray]) -> Curve:
    whole = of_all_year(sample, by)
    fits = fit(sample)
    whole_fits = fits if by == "year" else fit(whole)

    def curves(*quantiles: float) -> Sequence[Curve]:
        own = curves_of(fits, quantiles)
        if by == "year":
            return own
        pairs = zip(own, curves_of(whole_fits, quantiles), strict=True)
        return [partial(_within_year, part, year) for part, year in pairs]

    median, *usual_ends = curves(0.5, 0.025, 0.975)  # three quantiles cost no more than one

    def interval(periods: Sequence[float], confidence: float) -> xr.Dataset:
        outside = (1 - confidence) / 2
        ends = usual_ends if confidence == 0.95 else curves(outside, 1 - outside)
        lower, upper = (open_levels(end, periods) for end in ends)
        return xr.Dataset({"lower": lower, "upper": upper})

    return Remarked(median, partial(_remarks, whole, whole_fits), interval)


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
        draws=DRAWS,
        short_years="storms",
        seed=SEED,
    )
