"""Tuller and Brett's four conditions: is the wind, raised to the power k/2, circular normal?"""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray
from scipy import special
from statsmodels.stats.diagnostic import lilliefors
from statsmodels.tsa.stattools import acovf

from analysis.errors import InputError

Array = NDArray[np.float64]
_LILLIEFORS = {0.01: 1.031, 0.05: 0.886}
CONDITIONS = ("normal", "equal variances", "zero means", "uncorrelated")


def components(record: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """Eastward and northward wind in m/s: 0 in a calm, NaN where a moving wind has no direction."""
    angle = np.radians(record.direction).where(record.speed != 0, 0)
    return -record.speed * np.sin(angle), -record.speed * np.cos(angle)


def signed_power(values: ArrayLike, power: float) -> Array:
    """sgn(u) |u|^power; with power k/2 it is the paper's transformation."""
    return np.sign(values) * np.abs(values) ** power


def critical_difference(size: ArrayLike, level: float = 0.05) -> Array:
    """Lilliefors's asymptotic critical value of the maximum difference, at 0.05 or 0.01."""
    return _LILLIEFORS[level] / np.sqrt(size)


def effective_size(series: Array) -> float:
    """Independent values that an hourly series with gaps is worth for estimating its mean.

    The count over 1 + twice the sum of the autocorrelations, up to the first that is not positive.
    """
    valid = np.isfinite(series)
    covariance = acovf(
        np.where(valid, series - series[valid].mean(), 0), nlag=min(720, series.size - 1)
    )
    positive = np.logical_and.accumulate(covariance[1:] > 0)
    return valid.sum() / (1 + 2 * covariance[1:][positive].sum() / max(covariance[0], 1e-300))


def rotation_angle(variance_y: ArrayLike, variance_z: ArrayLike, correlation: ArrayLike) -> Array:
    """The anticlockwise turn of the axes, within 45 degrees, that removes the correlation."""
    covariance = correlation * np.sqrt(np.multiply(variance_y, variance_z))
    return np.degrees(np.arctan(2 * covariance / np.subtract(variance_y, variance_z))) / 2


def non_circularity(statistics: pd.DataFrame) -> pd.Series:
    """|E w²| / E |w|² of w = y + iz, from the columns of Tables 5 and 6. It is our own measure.

    It is 0 for a circular wind about the origin, and 1 for a wind along one line.
    """
    mean = statistics["mean EW"] + 1j * statistics["mean NS"]
    vy, vz = statistics["variance EW"], statistics["variance NS"]
    square = mean**2 + vy - vz + 2j * statistics.correlation * np.sqrt(vy * vz)
    return abs(square) / (abs(mean) ** 2 + vy + vz)


def speed_cdf(speed: Array, shape: float) -> Array:
    """P(at most `speed`, in units of c) when the four conditions hold exactly for this k.

    The k-norm (|u|^k + |v|^k)^(1/k) is then Weibull, and independent of the angle of (y, z).
    The speed is the k-norm times a factor that depends on that angle, unless k = 2.
    """
    angle = (np.arange(100) + 0.5) / 100 * np.pi / 4
    factor = np.hypot(np.cos(angle) ** (2 / shape), np.sin(angle) ** (2 / shape))
    return -np.expm1(-((speed[:, None] / factor) ** shape)).mean(axis=1)


def _mean_is_zero(series: Array, independent: bool) -> float:
    size = np.isfinite(series).sum() if independent else effective_size(series)
    return float(2 * special.ndtr(-abs(np.nanmean(series)) / np.nanstd(series) * np.sqrt(size)))


def _difference(series: Array) -> float:
    return float(lilliefors(series[np.isfinite(series)], pvalmethod="approx")[0])


def describe_components(y: Array, z: Array) -> pd.Series:
    """The statistics of Tables 5 to 9 for hourly transformed components, NaN where missing."""
    valid = np.isfinite(y + z)
    if valid.sum() < 30 or not min(np.std(y[valid]), np.std(z[valid])) > 0:
        raise InputError("The circular-normal tests need at least 30 hours with a direction.")
    a, b = y[valid], z[valid]
    correlation = np.corrcoef(a, b)[0, 1]
    angle = rotation_angle(a.var(), b.var(), correlation)
    turned = (a + 1j * b) * np.exp(-1j * np.radians(angle))
    # Zelen and Severo: the sum and difference of standardised components are uncorrelated.
    one, two = (a - a.mean()) / a.std(), (b - b.mean()) / b.std()
    return pd.Series(
        {
            "hours": a.size,
            "effective hours": min(effective_size(y), effective_size(z)),
            "mean EW": a.mean(),
            "mean NS": b.mean(),
            "variance EW": a.var(),
            "variance NS": b.var(),
            "correlation": correlation,
            "difference EW": _difference(a),
            "difference NS": _difference(b),
            "angle": angle,
            "turned mean EW": turned.real.mean(),
            "turned mean NS": turned.imag.mean(),
            "turned variance EW": turned.real.var(),
            "turned variance NS": turned.imag.var(),
            "difference 1": _difference(one + two),
            "difference 2": _difference(one - two),
        }
    )


def conditions_hold(y: Array, z: Array, independent: bool = False) -> pd.Series:
    """Whether each of the four `CONDITIONS` survives its tests at the 0.01 level.

    The paper takes the hours as `independent`; otherwise each test uses its effective size.
    """
    level = 0.01
    dy, dz = y - np.nanmean(y), z - np.nanmean(z)
    sizes = [np.isfinite(v).sum() if independent else effective_size(v) for v in (y, z)]
    verdicts = [
        all(
            _difference(v) < critical_difference(n, level)
            for v, n in zip((y, z), sizes, strict=True)
        ),
        _mean_is_zero(dy**2 - dz**2, independent) > level,
        min(_mean_is_zero(y, independent), _mean_is_zero(z, independent)) > level,
        _mean_is_zero(dy * dz, independent) > level,
    ]
    return pd.Series(verdicts, CONDITIONS)
