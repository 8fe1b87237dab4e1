"""GEV, Gumbel and generalised Pareto fits of many samples at once.

Samples lie along the last axis and may hold NaN. The shape theta has Smits's sign, which is also
that of SciPy's genextreme: theta > 0 is a bounded tail, theta < 0 a heavy one. It is minus the
usual xi, and minus the c of SciPy's genpareto.
"""

from functools import cache

import numpy as np
from scipy import special

from analysis.extremes.classical.likelihood import HEAVIEST, Evidence, by_rows, maximise
from analysis.support.arrays import Array
from analysis.support.golden_section import find_peak

SIGN = "θ > 0 is a bounded tail and θ < 0 a heavy one (θ = −ξ)"


def _l_moments(sample: Array) -> tuple[Array, Array, Array]:
    values = np.sort(sample, axis=-1)
    size = np.isfinite(values).sum(axis=-1, keepdims=True)
    rank, values = np.arange(values.shape[-1]), np.nan_to_num(values)
    weights = (1, rank / (size - 1), rank * (rank - 1) / ((size - 1) * (size - 2)))
    b0, b1, b2 = ((values * weight / size).sum(axis=-1) for weight in weights)
    second = 2 * b1 - b0
    return b0, np.where(second > 1e-9, second, np.nan), 6 * b2 - 6 * b1 + b0


def gumbel_pwm(sample: Array) -> tuple[Array, Array, Array]:
    """Location, scale and a shape of 0 by probability weighted moments; NaN if all are equal."""
    with np.errstate(all="ignore"):
        mean, spread, _ = _l_moments(sample)
    scale = spread / np.log(2)
    return mean - np.euler_gamma * scale, scale, 0 * scale


@cache
def _skewness_table() -> tuple[Array, Array]:
    shape = np.linspace(12, -0.9999, 26_000)
    return 2 * (1 - 3**-shape) / (1 - 2**-shape) - 3, shape


def gev_pwm(sample: Array) -> tuple[Array, Array, Array]:
    """Location, scale and shape by probability weighted moments (Hosking and others, 1985)."""
    with np.errstate(all="ignore"):
        mean, spread, third = _l_moments(sample)
        shape = np.interp(third / spread, *_skewness_table())
        gamma = special.gamma(1 + shape)
        scale = spread * shape / ((1 - 2**-shape) * gamma)
        return mean - scale * (1 - gamma) / shape, scale, shape


@cache
def lieblein_weights(size: int) -> Array:
    """Weights (location, scale) x rank of the best linear unbiased Gumbel estimate.

    Generalised least squares on the moments of the order statistics, which are integrated here.
    """
    log_e = np.arange(-36, 4, min(0.1, 0.8 / np.sqrt(size)))
    e = np.exp(log_e)

    def density(n: int) -> Array:
        """The density of ln E for each order statistic E of n exponentials. -ln E is Gumbel."""
        rank = np.arange(n)[:, None]
        log = log_e + rank * np.log(-np.expm1(-e)) - (n - rank) * e
        return special.softmax(log, axis=1)

    own = density(size)
    product = np.diag(own @ log_e**2)
    # A later order statistic is an earlier one plus an independent one of the remainder.
    partial = own @ (log_e[:, None] * np.log(e[:, None] + e))
    for i in range(size - 1):
        product[i, i + 1 :] = product[i + 1 :, i] = density(size - 1 - i) @ partial[i]
    mean = -own @ log_e
    design = np.column_stack([np.ones(size), mean])
    weighted = np.linalg.solve(product - np.outer(mean, mean), design)
    return np.linalg.solve(design.T @ weighted, weighted.T)[:, ::-1]


def gumbel_lieblein(sample: Array) -> tuple[Array, Array, Array]:
    """Location, scale and a shape of 0 by Lieblein's weights."""
    values = np.sort(sample, axis=-1)
    sizes = np.isfinite(values).sum(axis=-1)
    fitted = np.full((*sizes.shape, 2), np.nan)
    for size in np.unique(sizes[sizes > 1]):
        fitted[sizes == size] = values[sizes == size][:, :size] @ lieblein_weights(int(size)).T
    scale = np.where(fitted[..., 1] > 1e-9, fitted[..., 1], np.nan)
    return fitted[..., 0], scale, 0 * scale


def gpd_ml(excess: Array) -> tuple[Array, Array]:
    """Scale and shape of excesses by maximum likelihood, with -3 <= theta <= 1.

    Given theta/scale the rest follows in closed form (Grimshaw 1993), so the search has one
    dimension. Beyond theta = 1 the likelihood has no maximum. NaN for fewer than 3 values.
    """
    rows = excess.reshape(-1, excess.shape[-1])
    valid = np.isfinite(rows)
    used = valid.any(axis=0) | (np.arange(rows.shape[1]) == 0)
    x, size = np.where(valid, rows, 0)[:, used], valid.sum(axis=1)
    top = x.max(axis=1)
    with np.errstate(all="ignore"):
        x = x / top[:, None]

        def solve(point: Array) -> tuple[Array, Array, Array]:
            ratio = -np.expm1(point)
            shape = -np.log(1 - ratio[:, None] * x).sum(axis=1) / size
            value = shape - 1 - np.log(shape / ratio)
            allowed = (shape <= 1) & (shape >= HEAVIEST)
            return np.where(allowed, value, -np.inf), shape / ratio, shape

        grid = np.sinh(np.linspace(-2.9, 2.8, 16))
        value, scale, shape = solve(find_peak(lambda p: solve(p)[0], grid, len(x), 20))
        uniform = value < 0  # theta = 1 is a uniform distribution, whose scaled ln L is 0
    fitted = np.where(uniform, 1, [scale, shape]) * [top, np.ones_like(top)]
    scale, shape = np.where((size >= 3) & (top > 0), fitted, np.nan).reshape(2, *excess.shape[:-1])
    return scale, shape


def gev_ml(sample: Array, shaped: bool = True) -> tuple[Array, Array, Array]:
    """Location, scale and shape by maximum likelihood; a Gumbel unless `shaped`.

    The shape keeps to -3 <= theta <= 1. NaN for fewer than 3 values.
    """

    def fit(maxima: Array) -> Array:
        used = np.isfinite(maxima).astype(float)
        return maximise(Evidence(maxima, used, used, used), shaped)[0]

    location, scale, shape = by_rows(fit, sample)
    return location, scale, shape
