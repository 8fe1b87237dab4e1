"""A short year's maximum is the greater of what was seen and the maximum of the unseen part.

If the part seen has the share w of a year's storms, its maximum follows F^w and the other part's
F^(1 - w). A year is whole where w is 1 and its peak is not cut off by a gap.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
import xarray as xr
from scipy import special

from analysis.extremes.classical.likelihood import Evidence
from analysis.extremes.maxima import block_maxima
from analysis.extremes.storm_features import gaps_after
from analysis.extremes.storms import storm_exposure
from analysis.extremes.years import monthly_coverage
from analysis.records.observing.coverage import coverage
from analysis.records.observing.seen import observe
from analysis.strata import By, Strata, kept_dims
from analysis.support.arrays import Array
from analysis.support.messages import Note

Fit = Callable[[Array], tuple[Array, Array, Array]]

_GAP_HOURS = 3
_WHOLE = 0.98  # the monthly weights are too rough to tell this from 1
_STORMY_MONTHS = 2  # so many of the highest monthly maxima a year show when storms come
_FILLS, _ROUNDS = 16, 10  # imputed values for each short year, and rounds of the EM algorithm


def _seen(record: xr.Dataset, strata: Strata, by: By, maxima: xr.DataArray) -> xr.DataArray:
    """The share w of each year's storms that fell in the observed time.

    A month weighs by its share of the highest monthly maxima of the season or sector.
    """
    months = Strata(seasons=12, sectors=strata.sectors, sector_shift=strata.sector_shift)
    monthly = block_maxima(record, months, "cell" if "sector" in kept_dims(by) else "season")
    monthly = monthly.drop_vars("season").rename(season="month")
    if "season" in kept_dims(by):
        inside = (strata.months[..., None] == np.arange(12)).any(axis=1)
        monthly = monthly * xr.DataArray(inside, dims=("season", "month"))

    def share(highest: Array, covered: Array) -> Array:
        windy = np.sort(highest[highest > 0])
        if not windy.size:
            return covered.mean(axis=1)
        count = int(np.clip(_STORMY_MONTHS * covered.sum() / 12, 1, max(windy.size // 2, 1)))
        return storm_exposure(covered, np.nonzero(highest >= windy[-count])[1])

    seen = xr.apply_ufunc(
        share,
        monthly,
        monthly_coverage(record).clip(max=1),
        input_core_dims=[["year", "month"]] * 2,
        output_core_dims=[["year"]],
        vectorize=True,
        keep_attrs=False,
    )
    return seen.where(seen < _WHOLE, 1).transpose(*maxima.dims)


def _cut(record: xr.Dataset, strata: Strata, by: By, maxima: xr.DataArray) -> xr.DataArray:
    """Whether a gap begins at the maximum. Hours between scheduled reports are no gap."""
    last = record.speed * 0
    for row in range(record.sizes["station"]):
        before, missing = gaps_after(record.isel(station=row))
        before = before[missing >= _GAP_HOURS]
        last.values[row, before] = record.speed.values[row, before]
    return (block_maxima(record.assign(speed=last), strata, by) == maxima) & (maxima > 0)


def observed_maxima(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    """Each year's `maximum` (m/s), the share of its storms `seen`, and `cut`.

    `cut` is 1 where a gap of 3 hours or more begins at the maximum.
    """
    record = observe(record)
    maxima = block_maxima(record, strata, by)
    one = xr.ones_like(maxima).drop_attrs(deep=False).where(maxima.notnull())
    share = coverage(record)
    if not ((share > 0) & (share < _WHOLE)).any():
        return xr.Dataset({"maximum": maxima, "seen": one, "cut": 0 * one})
    short = share < _WHOLE
    seen = one * _seen(record, strata, by, maxima).where(short, 1)
    cut = one * (_cut(record, strata, by, maxima) & short)
    return xr.Dataset({"maximum": maxima, "seen": seen, "cut": cut})


def weighed(sample: xr.Dataset) -> list[xr.DataArray]:
    """`maximum`, `seen` and `cut` of a sample, with its complete years taken as whole."""
    maxima = sample.maximum
    if "complete" not in sample:
        return [maxima, xr.ones_like(maxima), xr.zeros_like(maxima)]
    short = sample.complete == 0
    return [maxima, sample.seen.where(short, 1), sample.cut.where(short, 0)]


def whole_years(maxima: Array, seen: Array, cut: Array) -> Array:
    """The maxima, NaN where they are only bounds."""
    return np.where((seen == 1) & (cut == 0), maxima, np.nan)


def as_evidence(maxima: Array, seen: Array, cut: Array, trend: Array | float = 0) -> Evidence:
    """Turn rows of annual maxima into `Evidence` for the likelihood.

    A short year below the whole years' median (about their `trend`, m/s) says only that it stayed
    below it: F^w holds among storms, and a quiet fortnight would otherwise drag the fit down.
    """
    whole = whole_years(maxima, seen, cut)
    median = np.ma.median(np.ma.masked_invalid(whole - trend), axis=1, keepdims=True)
    median = median.filled(-np.inf) + trend
    used = np.isfinite(maxima)
    # A value at the median is quiet, whatever the rounding of the trend.
    quiet = np.isnan(whole) & (maxima <= median + 1e-9)
    storm = used & ~quiet
    return Evidence(
        np.where(quiet, median, maxima),
        np.where(used, seen, 0),
        storm.astype(float),
        (storm & (cut == 0)).astype(float),
    )


@cache
def _variates(place: int) -> Array:
    """Gumbel and exponential variates for one short year: the means of equally likely slices.

    Each year has its own order, as in a Latin hypercube, so that the years are independent.
    """
    share = np.linspace(1e-15, 1 - 1e-15, _FILLS + 1)
    gumbel = np.diff(special.expi(np.log(share)) - share * np.log(-np.log(share)))
    exponential = np.diff(share + (1 - share) * np.log1p(-share))
    return np.random.default_rng(place).permuted(_FILLS * np.array([gumbel, exponential]), axis=1)


def fit_filled(fit: Fit, maxima: Array, seen: Array, cut: Array) -> Array:
    """Location, scale and shape as (3, rows), by a `fit` that is linear in the ordered maxima.

    From the fit of the whole years, the unseen parts are filled in by the current fit, and the
    mean ordered sample is fitted again: an EM algorithm.
    """
    whole = whole_years(maxima, seen, cut)
    fitted = np.array(fit(whole))
    fitted = np.where(np.isnan(fitted).any(axis=0), fit(maxima), fitted)  # as in an unlucky draw
    bounds = np.where(np.isnan(whole), maxima, np.nan)
    order = np.argsort(bounds, axis=1, kind="stable")[:, : np.isfinite(bounds).sum(axis=1).max()]
    bounds, seen, cut = (np.take_along_axis(a, order, 1)[:, None] for a in (bounds, seen, cut))
    gumbel, exponential = np.stack([_variates(i) for i in range(order.shape[1])], axis=-1)
    known = np.repeat(np.sort(whole)[:, None], _FILLS, axis=1)
    for _ in range(_ROUNDS):
        location, scale, shape = fitted[..., None, None]
        unseen = location - scale * special.boxcox(np.exp(-gumbel) / (1 - seen), shape)
        # A heavy tail would feed on the excess that it gives a peak cut off by a gap.
        bounded = np.maximum(shape, 0)
        excess = np.maximum(scale - bounded * (bounds - location), 0)
        peak = bounds - cut * excess * special.boxcox(np.exp(-exponential), bounded)
        filled = np.where((seen < 1) & (unseen > peak), unseen, peak)
        ordered = np.sort(np.concatenate([known, filled], axis=-1))[..., : maxima.shape[1]]
        fitted = np.where(np.isnan(fitted), np.nan, fit(ordered.mean(axis=1)))
    return fitted


def describe_short(sample: xr.Dataset) -> list[list[Note]]:
    """For each station, a note on any years whose maxima were taken as lower bounds."""
    notes: list[list[Note]] = [[] for _ in range(sample.sizes["station"])]
    if "complete" not in sample or not (sample.complete.values == 0).any():
        return notes
    short = ((sample.complete == 0) & sample.maximum.notnull()).transpose("station", "year", ...)
    maxima, seen, cut = (
        part.where(short).transpose(*short.dims).values.reshape(*short.shape[:2], -1)
        for part in weighed(sample)
    )
    for row, own in enumerate(notes):
        years = []
        for i in np.flatnonzero(np.isfinite(maxima[row]).any(axis=1)):
            top = row, i, np.nanargmax(maxima[row, i])
            share = f", {seen[top]:.0%} of the storm season seen" if short.ndim == 2 else ""
            gap = ", cut off by a gap" if cut[top] else ""
            years.append(f"{sample.year.values[i]} ({maxima[top]:.1f} m/s{share}{gap})")
        if years:
            text = f"The maxima of short years count as lower bounds: {', '.join(years)}."
            own.append(Note("short-years", f"{text} Give --min-coverage to leave them out."))
    return notes
