"""The single Weibull in its ordinary, hybrid and three-parameter forms, and what follows from it.

F(u) = calm + (1 - calm) (1 - exp[-((u - location) / scale)^shape]) covers all three (Tuller and
Brett eqs. 2-4). A fit is a dataset of those four; speeds are in m/s.
"""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import special

from analysis.parent.frequency import cumulative
from analysis.records.record import HOURS_PER_YEAR

AIR_DENSITY = 1.225


def weibull(
    scale: ArrayLike, shape: ArrayLike, location: ArrayLike = 0, calm: ArrayLike = 0
) -> xr.Dataset:
    """A fit from given parameters: numbers or DataArrays."""
    return xr.Dataset({"scale": scale, "shape": shape, "location": location, "calm": calm})


def weibull_cdf(fit: xr.Dataset, speed: xr.DataArray | float) -> xr.DataArray:
    """P(speed at most `speed`), for speeds of 0 and more. A negative location gives calms too."""
    hazard = ((speed - fit.location).clip(min=0) / fit.scale) ** fit["shape"]
    return fit.calm - (1 - fit.calm) * np.expm1(-hazard)


def weibull_pdf(fit: xr.Dataset, speed: xr.DataArray) -> xr.DataArray:
    """The density in s/m of the speeds above 0 (Tuller and Brett eq. 1)."""
    ratio, shape = ((speed - fit.location) / fit.scale).clip(min=1e-12), fit["shape"]
    density = (1 - fit.calm) * shape / fit.scale * ratio ** (shape - 1) * np.exp(-(ratio**shape))
    return density.where(~(speed <= fit.location), 0)


def weibull_quantile(fit: xr.Dataset, probability: xr.DataArray | float) -> xr.DataArray:
    """The speed in m/s that is not exceeded with this probability."""
    hazard = (-np.log((1 - probability) / (1 - fit.calm))).clip(min=0)
    return (fit.location + fit.scale * hazard ** (1 / fit["shape"])).clip(min=0)


def weibull_moment(fit: xr.Dataset, order: int = 1) -> xr.DataArray:
    """E[u^order] in (m/s)^order, with what a negative location puts below 0 counted as calm."""
    floor = ((-fit.location).clip(min=0) / fit.scale) ** fit["shape"]
    total = 0 * fit.scale
    for j in range(order + 1):
        a = 1 + j / fit["shape"]
        partial = special.gamma(a) * special.gammaincc(a, floor)
        total = (
            total + special.comb(order, j) * fit.location ** (order - j) * fit.scale**j * partial
        )
    return (1 - fit.calm) * total


def power_density(fit: xr.Dataset, air_density: float = AIR_DENSITY) -> xr.DataArray:
    """Mean wind power in W/m2, half the air's density (kg/m3) times the mean cubed speed."""
    return air_density / 2 * weibull_moment(fit, 3)


def hours_between(fit: xr.Dataset, low: float, high: float) -> xr.DataArray:
    """Hours a year with a speed above `low` and up to `high` m/s, for a fit to the whole year."""
    return HOURS_PER_YEAR * (weibull_cdf(fit, high) - weibull_cdf(fit, low))


def goodness(fit: xr.Dataset, table: xr.Dataset) -> xr.Dataset:
    """`max_difference` and `rmse` of the CDF at the speeds that occur, zero included.

    The rmse has N - 2 degrees of freedom, or N - 3 with a location (Tuller and Brett eq. 11).
    """
    error = (weibull_cdf(fit, table.upper) - cumulative(table)).where(table["count"] > 0)
    freedom = (error.count("bin") - 2 - (fit.location != 0)).where(lambda n: n > 0)
    return xr.Dataset(
        {"max_difference": abs(error).max("bin"), "rmse": np.sqrt((error**2).sum("bin") / freedom)}
    )
