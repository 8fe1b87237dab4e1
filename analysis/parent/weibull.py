"""The single Weibull in its ordinary, hybrid and three-parameter forms, and what follows from it.

F(u) = calm + (1 - calm) (1 - exp[-((u - location) / scale)^shape]) covers all three (Tuller and
Brett eqs. 2-4). A fit is a dataset of those four; speeds are in m/s.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import special

from analysis.parent.frequency import cumulative
from analysis.records.record import HOURS_PER_YEAR
from analysis.support.guards import FREQUENCIES, NUMBERS, WEIBULL, WEIBULL_DATASET, takes
from analysis.support.messages import InputError

AIR_DENSITY = 1.225
_PARAMETER = replace(NUMBERS, fits=lambda value: isinstance(value, tuple) or NUMBERS.fits(value))
"""A tuple gives the dimensions and the values, as in xarray."""


@takes(scale=_PARAMETER, shape=_PARAMETER, location=_PARAMETER, calm=_PARAMETER)
def weibull(
    scale: ArrayLike, shape: ArrayLike, location: ArrayLike = 0, calm: ArrayLike = 0
) -> xr.Dataset:
    """A Weibull distribution from given parameters, in the form that `fit_weibull` returns.

    F(u) = calm + (1 - calm) (1 - exp[-((u - location) / scale)^shape]) covers the ordinary, hybrid
    and three-parameter forms (Tuller and Brett eqs. 2-4). Give numbers or DataArrays.

    Parameters
    ----------
    scale, shape
        c in m/s, and k, which has no unit. The larger k, the steadier the wind.
    location
        s in m/s, by which the three-parameter form is shifted.
    calm
        The share of calms that the hybrid form sets apart, from 0 to 1.

    Examples
    --------
    Whatever the shape, an ordinary Weibull has 63 % of its speeds below the scale.

    >>> shapes = xr.DataArray([1.5, 2, 3], dims="case")
    >>> wind.weibull_cdf(wind.weibull(scale=8, shape=shapes), 8).values.round(2).tolist()
    [0.63, 0.63, 0.63]
    """
    return xr.Dataset({"scale": scale, "shape": shape, "location": location, "calm": calm})


def _labelled(values: xr.DataArray | float, dim: str) -> xr.DataArray | float:
    """A plain list or array gets a dimension of its own, and is not paired with the stations."""
    if isinstance(values, xr.DataArray | xr.Variable) or np.ndim(values) != 1:
        return values
    return xr.DataArray(np.asarray(values), {dim: np.asarray(values)})


@takes(fit=WEIBULL, speed=NUMBERS)
def weibull_cdf(fit: xr.Dataset, speed: xr.DataArray | float) -> xr.DataArray:
    """The probability that a Weibull's speed is at most `speed` m/s (Tuller and Brett eqs. 2-4).

    `fit` is from `fit_weibull` or `weibull`. Speeds are 0 or more, and at 0 the result is the share
    of calms, which includes what a negative location puts below 0.

    Examples
    --------
    >>> hybrid = wind.weibull(scale=8, shape=2, calm=0.1)
    >>> wind.weibull_cdf(hybrid, xr.DataArray([0, 8, 16])).values.round(3).tolist()
    [0.1, 0.669, 0.984]
    """
    speed = _labelled(speed, "speed")
    hazard = ((speed - fit.location).clip(min=0) / fit.scale) ** fit["shape"]
    return fit.calm - (1 - fit.calm) * np.expm1(-hazard)


@takes(fit=WEIBULL_DATASET, speed=NUMBERS)
def weibull_pdf(fit: xr.Dataset, speed: xr.DataArray) -> xr.DataArray:
    """A Weibull's probability density in s/m at speeds in m/s (Tuller and Brett eq. 1).

    `fit` is from `fit_weibull` or `weibull`. The density is of the speeds above 0, so its area is 1
    less the share of calms.

    Examples
    --------
    >>> speed = xr.DataArray([2, 6, 16], dims="speed")
    >>> wind.weibull_pdf(wind.weibull(scale=8, shape=2), speed).values.round(3).tolist()
    [0.059, 0.107, 0.009]
    """
    above = _labelled(speed, "speed") - fit.location
    ratio, shape = (above / fit.scale).clip(min=1e-12), fit["shape"]
    density = (1 - fit.calm) * shape / fit.scale * ratio ** (shape - 1) * np.exp(-(ratio**shape))
    return density.where(~(above <= 0), 0)


@takes(fit=WEIBULL, probability=NUMBERS)
def weibull_quantile(fit: xr.Dataset, probability: xr.DataArray | float) -> xr.DataArray:
    """The speed in m/s that a Weibull does not exceed with a given probability.

    This is the inverse of `weibull_cdf`. `fit` is from `fit_weibull` or `weibull`.

    Examples
    --------
    The median, and the speed that one hour in a hundred exceeds:

    >>> fit = wind.weibull(scale=8, shape=2)
    >>> wind.weibull_quantile(fit, xr.DataArray([0.5, 0.99])).values.round(2).tolist()
    [6.66, 17.17]
    """
    probability = _labelled(probability, "probability")
    hazard = (-np.log((1 - probability) / (1 - fit.calm))).clip(min=0)
    return (fit.location + fit.scale * hazard ** (1 / fit["shape"])).clip(min=0)


def weibull_moment(fit: xr.Dataset, order: int = 1) -> xr.DataArray:
    """E[u^order] in (m/s)^order, with what a negative location puts below 0 counted as calm."""
    floor = ((-fit.location).clip(min=0) / fit.scale) ** fit["shape"]
    total = 0 * fit.scale
    for j in range(order + 1):
        a = 1 + j / fit["shape"]
        partial = special.gamma(a) * special.gammaincc(a, floor)
        weight = special.comb(order, j) * fit.location ** (order - j) * fit.scale**j
        total = total + weight * partial
    return (1 - fit.calm) * total


@takes(fit=WEIBULL)
def power_density(fit: xr.Dataset, air_density: float = AIR_DENSITY) -> xr.DataArray:
    """The mean power in W/m² that the wind of a Weibull carries through an area facing it.

    It is half the `air_density` in kg/m³ times the mean cubed speed. The default density is that of
    the standard atmosphere at sea level. `fit` is from `fit_weibull` or `weibull`.

    Examples
    --------
    Twice the speed carries eight times the power.

    >>> [round(wind.power_density(wind.weibull(scale, shape=2)).item()) for scale in (5, 10)]
    [102, 814]
    """
    return air_density / 2 * weibull_moment(fit, 3)


@takes(fit=WEIBULL)
def hours_between(fit: xr.Dataset, low: float, high: float) -> xr.DataArray:
    """The hours a year in which a Weibull's speed is above `low` and at most `high` m/s.

    A year has 8,766 hours, so `fit` must be of the whole year, and not of a season or sector.

    Examples
    --------
    The hours in which a turbine runs that starts at 3 m/s and stops at 25 m/s:

    >>> round(wind.hours_between(wind.weibull(scale=8, shape=2), 3, 25).item())
    7616
    """
    if np.any(low > high):
        raise InputError(f"No speed lies between {low} and {high} m/s. Give the lower one first.")
    return HOURS_PER_YEAR * (weibull_cdf(fit, high) - weibull_cdf(fit, low))


@takes("fit", "table", fit=WEIBULL, table=FREQUENCIES.holding("count", "upper"))
def goodness(fit: xr.Dataset, table: xr.Dataset) -> xr.Dataset:
    """How far a fitted Weibull's CDF lies from the observed one, at most and on average.

    They are compared at the speeds that occur in the `table` from `tabulate`, zero included.

    Returns
    -------
    `max_difference`, and the root-mean-square error `rmse`, as shares from 0 to 1. For N speeds
    the rmse has N - 2 degrees of freedom, or N - 3 with a location (Tuller and Brett eq. 11).

    Examples
    --------
    Where a fifth of the hours are calm, the hybrid form fits far better.

    >>> record = wind.load(stations="240", years=1962)
    >>> record.speed[:, ::5] = 0
    >>> table = wind.tabulate(record)
    >>> for form in ("ordinary", "hybrid"):
    ...     error = wind.goodness(wind.fit_weibull(table, form), table)
    ...     print(f"{form}: {error.max_difference.item():.2f}")
    ordinary: 0.19
    hybrid: 0.02
    """
    error = (weibull_cdf(fit, table.upper) - cumulative(table)).where(table["count"] > 0)
    freedom = (error.count("bin") - 2 - (fit.location != 0)).where(lambda n: n > 0)
    rmse = np.sqrt((error**2).sum("bin") / freedom)
    return xr.Dataset({"max_difference": abs(error).max("bin"), "rmse": rmse})
