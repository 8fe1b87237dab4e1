"""Maxima of months or years, with their dates, as a list of annual maxima."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.records.record import HOURS_PER_YEAR
from analysis.support.arrays import Array, Flags, Times
from analysis.support.defaults import MIN_COVERAGE

ABOVE_MEANS = {"speed": 13.0, "max_speed": 13.0, "gust": 17.0}
"""Speeds in m/s that the mean of a month or year usually stays under, even over the open sea."""
_MIDYEAR = np.datetime64("2000-07-02", "s")
"""Steps of 8,766 h from here drift a day in 130 years, so each stays in its calendar year."""


def midyear(years: ArrayLike) -> Times:
    """The times that stand for these years in a list of annual maxima; NaN gives NaT."""
    return _MIDYEAR + ((np.asarray(years) - 2000) * HOURS_PER_YEAR * 3600).astype("timedelta64[s]")


def of_months(time: Times, maxima: Array) -> tuple[NDArray[np.int64], Array, Flags]:
    """Reduce monthly maxima, whose last axis is `time`, to annual ones.

    Returns the years, their maxima, and which years have some months but too few to give one.
    """
    month = time.astype("datetime64[M]").astype(np.int64)
    first = month.min() // 12
    years = np.arange(first, month.max() // 12 + 1)
    table = np.full((*maxima.shape[:-1], 12 * years.size), np.nan)
    table[..., month - 12 * first] = maxima
    table = table.reshape(*maxima.shape[:-1], -1, 12)
    share = np.isfinite(table).mean(axis=-1)
    highest = np.where(share >= MIN_COVERAGE, np.fmax.reduce(table, axis=-1), np.nan)
    return years + 1970, highest, (share > 0) & (share < MIN_COVERAGE)
