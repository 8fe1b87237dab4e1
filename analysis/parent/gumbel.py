"""The Gumbel variate and the generalised extreme-value (GEV) tail, for hours and for maxima."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.support.arrays import Array


def gumbel_variate(probability: ArrayLike) -> Array:
    """Reduced variate -ln(-ln P) of a non-exceedance probability."""
    return -np.log(-np.log(probability))


def reduced_tail(excess: Array, scale: Array | float, shape: Array | float) -> Array:
    """(1 - theta y)^(1/theta) with y = excess / scale: -ln F of a GEV (Smits eq. 7.1).

    It is also the survival function of a generalised Pareto distribution. A `shape` theta above 0
    is a bounded tail, and 0 is Gumbel's.
    """
    y = excess / scale
    with np.errstate(all="ignore"):
        power = np.log1p(np.maximum(-shape * y, -1)) / shape
        return np.exp(np.where(np.abs(shape) < 1e-12, -y, power))
