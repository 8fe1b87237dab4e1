"""How many independent values a series is worth whose neighbours resemble one another."""

import numpy as np
from statsmodels.tsa.stattools import acovf

from analysis.support.arrays import Array

_LONGEST_LAG = 720


def effective_size(series: Array) -> float:
    """Independent values that an evenly spaced series is worth for estimating its mean.

    It is the count over 1 + twice the sum of the autocorrelations, up to the first that is not
    positive. NaN marks a gap, and each lag counts by the pairs of values that it has.
    """
    valid = np.isfinite(series)
    covariance, pairs = (
        acovf(values, demean=False, nlag=min(_LONGEST_LAG, series.size - 1))
        for values in (np.where(valid, series - series[valid].mean(), 0), valid.astype(float))
    )
    # Daytime hours have hardly any pairs 12 hours apart, and yet today resembles yesterday.
    # So a lag with few pairs cannot end the sum.
    ends = (covariance[1:] <= 0) & (pairs[1:] >= pairs[1:].max() / 2)
    memory = covariance[1:][~np.logical_or.accumulate(ends)].sum()
    return float(valid.sum() / (1 + 2 * max(memory, 0) / max(covariance[0], 1e-300)))
