"""Which years and seasons of a station share one rose of gust factors, and that rose."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import special

MIN_DAYS = 8
"""Days with a gust in strong wind that a sector needs for a gust factor of its own."""
_MIN_YEARS = 2
_SHARED = 2 / 3
"""Each side of a split must still have a gust factor for this share of the sectors."""
_CHANCE = 1e-3  # the significance level of a split
_MATERIAL = 0.08
"""A smaller root-mean-square change of G - 1 moves the factor by less than about 2 %."""


def sector_means(days: pd.DataFrame) -> pd.DataFrame:
    """Mean `excess`, its standard `error` and its `days`, for the sectors with `MIN_DAYS`.

    The hours of a day resemble each other, so the error takes days as the independent cases.
    """
    sector, hours, excess = (days[key].to_numpy() for key in ("sector", "hours", "excess"))
    count, total = np.bincount(sector, days.reported.to_numpy()), np.bincount(sector, hours)
    with np.errstate(all="ignore"):
        mean = np.bincount(sector, hours * excess) / total
        # Only the days with a report hold information, however many others were filled in.
        weight = hours * days.reported.to_numpy()
        squares = np.bincount(sector, (weight * (excess - mean[sector])) ** 2)
        error = np.sqrt(squares * count / (count - 1)) / np.bincount(sector, weight)
    return pd.DataFrame({"excess": mean, "error": error, "days": count})[count >= MIN_DAYS]


def contrast(days: pd.DataFrame, first: pd.Series) -> float:
    """Chi-square of the `first` days against the rest; 0 unless it is significant and material."""
    a, b = sector_means(days[first]).align(sector_means(days[~first]), join="inner")
    if a.empty or len(a) < _SHARED * len(sector_means(days)):
        return 0.0
    square, variance = (a.excess - b.excess) ** 2, a.error**2 + b.error**2 + 1e-12
    chi_square, weight = float((square / variance).sum()), a.days + b.days
    size = np.average((square - variance) / (a.excess * b.excess + 1e-12), weights=weight)
    sure = special.chdtrc(len(a), chi_square) < _CHANCE
    return chi_square if sure and size > _MATERIAL**2 else 0.0


def _breaks(days: pd.DataFrame) -> list[int]:
    """Binary segmentation: split where the roses differ most, and then each part likewise."""
    years = np.unique(days.year)
    candidates = years[_MIN_YEARS : years.size - _MIN_YEARS + 1]
    scores = [contrast(days, days.year < year) for year in candidates]
    if not any(scores):
        return []
    year = int(candidates[np.argmax(scores)])
    return [*_breaks(days[days.year < year]), year, *_breaks(days[days.year >= year])]


def split_periods(days: pd.DataFrame, known: Iterable[int], search: bool) -> list[pd.DataFrame]:
    """Split the days at the `known` years and at any that a `search` finds. Drop thin periods."""
    edges = [-np.inf, *sorted(set(known)), np.inf]
    if search:
        found = (_breaks(days[days.year.between(a, b, "left")]) for a, b in pairwise(edges))
        edges = sorted([*edges, *(year for years in found for year in years)])
    parts = (days[days.year.between(a, b, "left")] for a, b in pairwise(edges))
    return [part for part in parts if not sector_means(part).empty]


def roses(days: pd.DataFrame, sectors: int) -> list[pd.DataFrame]:
    """One period's `sector_means` for winter and summer, with every sector filled in.

    The two are the same unless they differ. A sector with too few days has `days` 0, lies between
    its neighbours, and is as uncertain as the sectors are unlike.
    """
    whole = sector_means(days)
    index = np.arange(sectors)
    between = {
        "excess": np.interp(index, whole.index, whole.excess, period=sectors),
        "error": np.hypot(np.nan_to_num(whole.excess.std()), whole.error.max()),
        "days": 0.0,
    }
    whole = whole.combine_first(pd.DataFrame(between, index))
    if not contrast(days, days.half == 0):
        return [whole, whole]
    return [sector_means(days[days.half == half]).combine_first(whole) for half in (0, 1)]
