"""An extreme-value distribution as a straight line on its probability paper."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.parent.gumbel import gumbel_variate, reduced_tail
from analysis.parent.weibull_fit import straight_line
from analysis.support.arrays import Array
from analysis.support.golden_section import find_peak

FAMILIES = {"Gumbel": (0.0, 0.0), "Fréchet": (-1.0, -1e-3), "reverse Weibull": (1e-3, 1.0)}
"""The range of each family's shape."""


@dataclass(frozen=True)
class Tail:
    """F = exp(-(1 - shape y)^(1/shape)) with y = (u - location) / scale, as a line through points.

    A shape of 0 is Gumbel, below 0 Fréchet, above 0 reverse Weibull. `rmse` is in the Gumbel
    variate, and `r` is the correlation of the line.
    """

    location: float
    scale: float
    shape: float
    rmse: float
    r: float

    def cdf(self, speed: ArrayLike) -> Array:
        """P(at most `speed` m/s) among the tail's hours."""
        return np.exp(-reduced_tail(np.asarray(speed) - self.location, self.scale, self.shape))

    @property
    def gumbel_moments(self) -> tuple[float, float]:
        """Mean and standard deviation in m/s of a Gumbel tail (eqs. 13 and 14)."""
        return self.location + np.euler_gamma * self.scale, np.pi / np.sqrt(6) * self.scale


def fit_tail_line(speed: Array, probability: Array, family: str = "Gumbel") -> Tail:
    """Least squares on the family's probability paper (eq. 12), with a search for its shape."""
    variate = gumbel_variate(probability)

    def line(shape: float) -> Tail:
        y = -np.expm1(-shape * variate) / shape if shape else variate
        slope, intercept, _ = straight_line(speed, y)
        tail = Tail(float(-intercept / slope), float(1 / slope), shape, np.nan, np.nan)
        with np.errstate(all="ignore"):
            error = np.nan_to_num(gumbel_variate(tail.cdf(speed)) - variate, nan=np.inf)
            rmse = float(np.sqrt(np.mean(error**2)))
        return Tail(tail.location, tail.scale, shape, rmse, float(np.corrcoef(speed, y)[0, 1]))

    if family == "Gumbel":
        return line(0.0)
    grid = np.linspace(*FAMILIES[family], 20)
    return line(float(find_peak(lambda s: np.array([-line(s[0]).rmse]), grid, 1, 20)[0]))
