"""Blanks that mean weak wind, because a station files its values only above a limit."""

from functools import cache

import numpy as np

from analysis.records.runs import runs_of
from analysis.support.arrays import Array, Flags, Index, Times

_FEWEST_RUNS = 3
"""Fewer runs of blanks in a year are taken as outages, and never as a reporting limit."""
_SURE = 3.5
"""The standard errors by which a sign of a limit must stand out."""
_LOW_HOURS, _LOW_DAYS = 0.35, 0.42
"""The highest mean rank beside blanks that speaks for a limit. Days are less alike than hours."""
_SILENCE = 30.0
"""A run of blanks is an outage if -ln of its chance, with independent days, is above this.

Real quiet spells last, so the bound is far above what independent days would need.
"""
_RARE_DAYS = 7
"""With fewer days a year above a stated limit, a year without any may just have been quiet."""


def lowest_filed(values: Array) -> float:
    """The speed below which rounded values were not filed; a stray 1 % may lie under it."""
    least = np.quantile(values, 0.01, method="lower")
    above = values[values > least + 1e-3]
    return float(least - (above.min() - least) / 2) if above.size else float(least)


def _follows_the_mean(values: Array, mean: Array) -> bool:
    """Whether gusts are filed in strong wind far more often than in weak wind."""
    known = np.isfinite(mean)
    if known.sum() < 100:
        return False
    filed, mean = np.isfinite(values[known]), mean[known]
    weak, strong = np.quantile(mean, [0.25, 0.9])
    return bool(filed[mean <= weak].mean() < filed[mean >= strong].mean() / 2)


def _ranks_beside_blanks(values: Array) -> Array:
    """For each run of blanks, the mean rank from 0 to 1 of the values on either side of it.

    There are none if the runs are too few.
    """
    starts, lengths = runs_of(np.isnan(values))
    if starts.size < _FEWEST_RUNS:
        return np.empty(0)
    ordered = np.sort(values[np.isfinite(values)])
    # A run at either end has one side only, which then counts twice.
    before, after = starts - 1, starts + lengths
    sides = np.where(before < 0, after, before), np.where(after == values.size, before, after)
    beside = values[np.array(sides)]
    places = np.searchsorted(ordered, beside) + np.searchsorted(ordered, beside, "right")
    return places.mean(axis=0) / 2 / ordered.size


def _are_low(ranks: Array, most: float, sure: float = _SURE) -> bool:
    """Whether the blanks lie in weak wind. An outage starts and ends in any wind."""
    error = np.sqrt(1 / 12 / ranks.size)  # the standard error of a mean of uniform ranks
    return bool(ranks.mean() < min(most, 0.5 - sure * error))


def _persists(values: Array) -> bool:
    """Whether the series is autocorrelated. Only then do a blank's neighbours tell of its wind."""
    pairs = np.array([values[:-1], values[1:]])
    pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
    return bool(pairs.shape[1] > 30 and pairs.std(axis=1).all() and np.corrcoef(pairs)[0, 1] > 0.2)


def _cut_off_below(values: Array, doubted: bool) -> bool:
    """Whether the distribution is truncated: values are common right down to the lowest.

    In a complete record they thin out. A few climates look truncated by nature, so if a limit is
    `doubted` only a deep cut counts.
    """
    if values.size < 15:
        return False
    distinct, counts = np.unique(values, return_counts=True)
    if distinct.size < 3:
        return False
    # Tied values are spread up to midway to their neighbours.
    middles = (distinct[1:] + distinct[:-1]) / 2
    edges = np.concatenate([[2 * distinct[0] - middles[0]], middles, distinct[-1:]])
    share = np.append(0, counts.cumsum()) / values.size
    low, median = np.interp([0.01, 0.5], share, edges)
    if low > 0.75 * median:
        return True
    if doubted:
        return False
    # Uncut wind has only a few stray values at its very lowest, however long the record.
    at_edge = np.interp(edges[0] + (median - edges[0]) / 20, edges, share)
    sharp = at_edge > max(0.01, 20 / values.size)
    natural = 0.09  # the most that uncut wind has in the first quarter from `low` to the median
    found = np.interp(low + (median - low) / 4, edges, share)
    error = np.sqrt(natural * (1 - natural) / values.size)
    return bool(low > 0.35 * median and (sharp or found > natural + _SURE * error))


def _limit_by_year(years: list[Array], means: list[Array]) -> Array:
    """Each year's limit in m/s as its values show it; NaN if its blanks look like gaps."""
    filed = [values[np.isfinite(values)] for values in years]
    ranks = [_ranks_beside_blanks(values) for values in years]
    lowest = np.array([lowest_filed(f) if r.size else 0 for f, r in zip(filed, ranks, strict=True)])
    limits = np.full(len(years), np.nan)
    persists = cache(lambda *rows: _persists(np.concatenate([years[row] for row in rows])))
    for i in np.flatnonzero(lowest > 0):
        # One year may show too little, so years with the same lowest value are pooled.
        alike = np.flatnonzero(abs(lowest - lowest[i]) <= 0.07 * lowest[i])
        together, beside = (np.concatenate([own[j] for j in alike]) for own in (filed, ranks))
        most = _LOW_DAYS if years[i].size <= 366 else _LOW_HOURS
        if _are_low(ranks[i], most) or _follows_the_mean(years[i], means[i]):
            limits[i] = lowest[i]
            continue
        doubted = not _are_low(beside, 0.5, sure=1.5) and persists(*alike)
        if (ranks[i].mean() < 0.5 and _are_low(beside, most)) or _cut_off_below(together, doubted):
            limits[i] = lowest_filed(together)
    # The chance lowest of a year with few values must not raise the limit above the others'.
    found = limits[limits > 0]
    for row, own in enumerate(filed if found.size else ()):
        if limits[row] > 0:
            limits[row] = found[found >= limits[row] / 1.25].min()
        elif 0 < own.size < years[row].size / 2 and own.min() >= found.min():
            # The year has too few values to tell, and none of them lies below another's limit.
            limits[row] = found[found <= own.min()].max()
    return limits


def _outages(blank: Flags, strong: Flags, watched: Flags, time: Times) -> Flags:
    """The runs of blanks that are too long to be quiet weather at their time of year.

    How often a day of each month has a `strong` value is counted over the `watched` times.
    """
    day = time.astype("datetime64[D]")
    first = np.flatnonzero(np.append(True, day[1:] != day[:-1]))
    month = day[first].astype("datetime64[M]").astype(np.intp) % 12
    windy, counted = (np.logical_or.reduceat(flags, first) for flags in (strong, watched))
    days, hits = (np.bincount(month[flags], minlength=12) for flags in (counted, counted & windy))
    chance = np.maximum(hits / (days + 1), 0.1 * hits.sum() / days.sum())
    surprise = np.zeros(blank.size)
    surprise[first] = -np.log1p(-chance[month])
    starts, lengths = runs_of(blank)
    total = np.append(0, surprise.cumsum())
    outage = np.zeros(blank.size, bool)
    outage[blank] = np.repeat(total[starts + lengths] - total[starts] > _SILENCE, lengths)
    return outage


def limits_of_blanks(
    values: Array, mean: Array, time: Times, year: Index, stated: float | None
) -> Array:
    """The limit in m/s that each blank lies below; NaN for a gap, and where there is a value.

    Parameters
    ----------
    values, time, year
        One station's reports as they were due, with the position of each one's calendar year.
    mean
        For gusts, the mean speeds beside them; otherwise NaN. Where there are means, a gust can
        lie below the limit only if the mean shows that the station was working.
    stated
        The limit if it is known. If None, each year's values must show that it had one.
    """
    blank, limit = np.isnan(values), np.full(values.size, np.nan)
    if stated == 0 or blank.all() or not blank.any():
        return limit
    filed = np.bincount(year, ~blank)
    if stated is None:
        cuts = np.searchsorted(year, np.arange(1, filed.size))
        by_year = _limit_by_year(np.split(values, cuts), np.split(mean, cuts))
    else:
        days = np.unique(time[~blank].astype("datetime64[D]")).size
        by_year = np.where((filed > 0) | (days < _RARE_DAYS * filed.size), stated, np.nan)
    if np.isnan(by_year).all():
        return limit
    with_means = np.bincount(year, ~blank & np.isfinite(mean)) > 0.95 * filed
    # If whole rows are left out in weak wind, the mean is blank too and tells nothing.
    with_means &= np.bincount(year, blank & np.isfinite(mean)) > 0.05 * np.bincount(year, blank)
    watched = (by_year > 0)[year] & (np.isfinite(mean) | ~with_means[year])
    below = blank & watched
    for own in np.unique(by_year[by_year > 0]):
        hidden = below & (by_year == own)[year]
        telling = (watched | ~blank) & ~(by_year > own)[year]
        limit[hidden & ~_outages(hidden, values >= own, telling, time)] = own
    return limit
