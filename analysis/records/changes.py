"""A trend and breaks in one station's yearly values, by ranks, so that no lone storm makes one."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import stats

from analysis.support.arrays import Array

MIN_YEARS = 10
ALPHA = 0.03
"""The significance level of each test. They overlap, so about 5 % of steady records fail one."""
_SEGMENT = MIN_YEARS // 2
_SHUFFLES = 2000
_NEARLY_FOUND = 2.1
"""`may_change` passes a Kendall's S above so many standard deviations; at 2.17, p is `ALPHA`."""


class Change(NamedTuple):
    """A "trend" or a "break" within the years `first` to `last`, from `before` to `after` (m/s)."""

    change: str
    found: bool
    p: float
    size: float
    """In m/s a decade for a trend, and in m/s for a break."""
    lower: float
    upper: float
    year: float
    """The first year after a break."""
    first: int
    last: int
    before: float
    after: float


def _line(years: Array, values: Array) -> Array:
    """Theil and Sen's slope, intercept, and the ends of the slope's 95 % interval.

    Equal values are spread over their step, or the median slope of whole m/s would often be 0.
    They are spread both ways, so that the spreading adds no trend of its own.
    """
    distinct, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    step = np.quantile(np.diff(distinct), 0.5, method="lower") if distinct.size > 1 else 0
    spread = step * (counts[place] > 1) * np.random.default_rng(0).uniform(-0.5, 0.5, len(values))
    lines = [stats.theilslopes(values + way * spread, years, method="joint") for way in (-1, 1)]
    return np.mean(lines, axis=0)


def _signs(values: Array) -> Array:
    """Compare all pairs: entry (i, j) is 1 if value i exceeds value j, -1 if less, 0 if tied."""
    return np.sign(values[:, None] - values)


def _trend(years: Array, values: Array) -> Change:
    """Mann and Kendall's test, and the line."""
    p = float(np.nan_to_num(stats.kendalltau(years, values).pvalue, nan=1))
    slope, start, lower, upper = _line(years, values)
    first, last = int(years[0]), int(years[-1])
    sizes = 10 * slope, 10 * lower, 10 * upper
    ends = start + slope * first, start + slope * last
    return Change("trend", p < ALPHA, p, *sizes, np.nan, first, last, *ends)


def _contrasts(ranks: Array) -> Array:
    """Wilcoxon's standardised rank sum for each split that leaves enough years on both sides."""
    size = ranks.shape[-1]
    before = np.arange(_SEGMENT, size - _SEGMENT + 1)
    sums = np.cumsum(ranks - (size + 1) / 2, axis=-1)[..., before - 1]
    return np.abs(sums) / np.sqrt(before * (size - before)) / max(ranks.std(), 1e-9)


@cache
def _steady(size: int) -> Array:
    """The null distribution of the greatest contrast, from shuffled ranks of so many years."""
    ranks = np.tile(np.arange(1.0, size + 1), (_SHUFFLES, 1))
    return _contrasts(np.random.default_rng(0).permuted(ranks, axis=1)).max(axis=1)


def _split(values: Array) -> tuple[int, float]:
    """The position of the likeliest break, and its p-value."""
    contrasts = _contrasts((len(values) + 1 + _signs(values).sum(axis=1)) / 2)
    greater = (_steady(len(values)) >= contrasts.max() - 1e-9).sum()
    return int(contrasts.argmax()) + _SEGMENT, float((greater + 1) / (_SHUFFLES + 1))


def _splits(values: Array, start: int = 0) -> list[tuple[int, float]]:
    """Binary segmentation: each side of a break is tested again."""
    if len(values) < MIN_YEARS:
        return []
    at, p = _split(values)
    if p >= ALPHA:
        return []
    return [*_splits(values[:at], start), (start + at, p), *_splits(values[at:], start + at)]


def may_change(yearly: Array) -> bool:
    """A quick look that is false only if `find_changes` would find neither a trend nor a break."""
    values = yearly[np.isfinite(yearly)]
    if (size := len(values)) < MIN_YEARS:
        return False
    # Kendall's S has the variance (sum of squared row sums + number of untied pairs) / 3.
    signs = _signs(values)
    variance = ((signs.sum(axis=1) ** 2).sum() + abs(signs).sum() / 2) / 3
    steep = abs(signs[np.tril_indices(size)].sum()) > _NEARLY_FOUND * np.sqrt(variance)
    return bool(steep or _split(values)[1] < ALPHA)


def find_changes(years: Array, maxima: Array) -> list[Change]:
    """Test for a trend and for breaks; a series under `MIN_YEARS` gives an empty list.

    The trend comes first, then each break that was found, or else the likeliest one. `maxima` (m/s)
    is NaN in unused years. A break's size is the step between the 20 % trimmed means of the
    segments beside it.
    """
    years, values = years[np.isfinite(maxima)], maxima[np.isfinite(maxima)]
    if len(values) < MIN_YEARS:
        return []
    splits = _splits(values) or [_split(values)]
    edges = [0, *(at for at, _ in splits), len(values)]
    levels = [stats.trim_mean(part, 0.2) for part in np.split(values, edges[1:-1])]
    changes = [_trend(years, values)]
    for i, (at, p) in enumerate(splits):
        before, after = levels[i : i + 2]
        span = int(years[edges[i]]), int(years[edges[i + 2] - 1])
        sizes = after - before, np.nan, np.nan
        changes.append(Change("break", p < ALPHA, p, *sizes, years[at], *span, before, after))
    return changes
