"""One likelihood for maxima of whole and short years and for storm peaks, many samples at once.

Storms above u arrive at the yearly rate R(u) = -ln F(u), where F is a GEV. A sample says that
nothing passed each `value` during its `exposure`, and that there was a `storm` at some of them:

    ln L = sum(exact) ln(-R'(value)) + sum(other storms) ln R(value) - sum exposure R(value)

For whole years this is the GEV's likelihood, and for peaks that of a Poisson process.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from analysis.support.arrays import Array
from analysis.support.golden_section import find_peak

HEAVIEST = -3.0
"""The lowest shape theta. The highest is 1, beyond which the likelihood has no maximum."""
NEAREST = -16.0
"""The `point` at which the upper end all but sits on the largest value."""
_SCAN = np.sinh(np.linspace(-2.9, 3.0, 30))
"""The points among which the best is first sought."""
_BATCH = 500
"""So many rows fit in the processor's cache."""


class Evidence(NamedTuple):
    """Rows of samples. `value` (m/s) is NaN in unused places, where the rest is 0."""

    value: Array
    exposure: Array
    """Years during which nothing was higher."""
    storm: Array
    """1 where a storm reached the value."""
    exact: Array
    """1 where that storm is known to have gone no higher."""

    def take(self, rows: np.ndarray) -> "Evidence":
        """Select these rows."""
        return Evidence(*(part[rows] for part in self))

    def less(self, slope: Array, covariate: Array) -> "Evidence":
        """Subtract each row's slope times the covariate from its values."""
        return self._replace(value=self.value - slope[:, None] * covariate)


def by_rows(function: Callable[..., Array], *arrays: Array) -> Array:
    """Apply a function from (rows, sample) to (results, rows) to arrays with any leading axes."""
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    rows = [np.broadcast_to(array, shape).reshape(-1, shape[-1]) for array in arrays]
    with np.errstate(all="ignore"):
        starts = range(0, len(rows[0]), _BATCH)
        parts = [function(*(array[i : i + _BATCH] for array in rows)) for i in starts]
    return np.concatenate(parts, axis=1).reshape(-1, *shape[:-1])


def reduced(kernel: Callable[..., Any], dims: list[str], *arrays: Any, results: int = 1) -> Any:
    """Apply a kernel that reduces the last axes to labelled arrays that all have these `dims`."""
    inputs, outputs = [dims] * len(arrays), [()] * results
    return xr.apply_ufunc(
        kernel, *arrays, input_core_dims=inputs, output_core_dims=outputs, keep_attrs=False
    )


def _dot(one: Array, other: Array) -> Array:
    return np.einsum("ji,ji->i", one, other)


class Likelihood:
    """The likelihood of each row, with the location at its best for the other two parameters.

    The values are scaled to x, from 0 to 1. A `point` p fixes the end of the GEV at x = 1/r, where
    r = 1 - exp(p), so that p = 0 is a Gumbel. Then y = -ln(1 - r x) / r follows a Gumbel, whose
    scale is called the `spread`, and the GEV's shape is theta = r spread.
    """

    def __init__(self, evidence: Evidence) -> None:
        # Rows come last here, so that NumPy's inner loops are long.
        value, self.exposure, self.storm, self.exact = (part.T.copy() for part in evidence)
        self.low = np.fmin.reduce(value)
        self.span = np.fmax.reduce(value) - self.low
        self.x = np.nan_to_num((value - self.low) / self.span)
        self.storms, self.exacts = self.storm.sum(axis=0), self.exact.sum(axis=0)

    def point(self, location: Array, scale: Array, shape: Array) -> Array:
        """The point that fixes the end of this GEV."""
        ratio = shape * self.span / (scale + shape * (location - self.low))
        return np.maximum(np.log1p(-np.minimum(ratio, 1)), NEAREST)


class Section:
    """A `Likelihood` at a fixed point, as a function of the spread s. It has one peak.

    ln L = storms (ln rate - 1) - sum(storms) y / s - sum(exact) [ln(1 - r x) + ln(s span)],
    where the yearly rate above the lowest value is storms / sum exposure exp(-y / s).
    """

    def __init__(self, whole: Likelihood, point: Array) -> None:
        self.whole = whole
        self.ratio = -np.expm1(np.where(point == 0, 1e-14, point))
        log = np.log1p(-self.ratio * whole.x)
        self.y = log * (-1 / self.ratio)
        self.storm_sum, self.log_jacobian = _dot(self.y, whole.storm), _dot(log, whole.exact)
        self.widest = 1 / np.maximum(self.ratio, self.ratio / HEAVIEST)
        """The spread beyond which the shape leaves -3 <= theta <= 1."""

    def _rates(self, spread: Array) -> Array:
        return np.exp(self.y * (-1 / spread)) * self.whole.exposure

    def best_spread(self, steps: int = 7) -> Array:
        """Find the spread of the peak by Newton's method."""
        storms, exacts = self.whole.storms, self.whole.exacts
        spread = 0.5 * self.storm_sum / exacts
        for _ in range(steps):
            rates = self._rates(spread)
            total, weighted = rates.sum(axis=0), rates * self.y
            mean, square = weighted.sum(axis=0) / total, _dot(weighted, self.y) / total
            slope = exacts + storms * (square - mean**2) / spread**2
            step = (exacts * spread - self.storm_sum + storms * mean) / slope
            spread = np.maximum(spread - step, spread / 4)
        return np.minimum(spread, self.widest)

    def evaluate(self, spread: Array) -> tuple[Array, Array]:
        """ln L (-inf where it is undefined), and ln of the yearly rate above the lowest value."""
        whole = self.whole
        log_rate = np.log(whole.storms / self._rates(spread).sum(axis=0))
        value = whole.storms * (log_rate - 1) - self.storm_sum / spread - self.log_jacobian
        value -= whole.exacts * np.log(spread * whole.span)
        return np.where(np.isfinite(value), value, -np.inf), log_rate

    def height(self) -> Array:
        """ln L at the best spread."""
        return self.evaluate(self.best_spread())[0]

    def speed(self, variate: Array) -> Array:
        """Turn a Gumbel variate y back into a speed in m/s."""
        return self.whole.low - self.whole.span * np.expm1(-self.ratio * variate) / self.ratio


def _best_point(likelihood: Likelihood) -> Array:
    # The scan skips fits at a limit of the shape. With ties the likelihood grows without bound
    # towards the heaviest tails, and for whole years the best fit with theta = 1 is at NEAREST.
    whole = (likelihood.exposure == likelihood.exact).all(axis=0)

    def height(point: Array) -> Array:
        section = Section(likelihood, point)
        spread = section.best_spread(steps=4)  # ln L is flat at its peak, so this is close enough
        skipped = (spread >= section.widest) & (whole | (point > 0))
        return np.where(skipped, -np.inf, section.evaluate(spread)[0])

    point = find_peak(height, _SCAN, whole.size, 20)
    nearest = np.full_like(point, NEAREST)
    return np.where(Section(likelihood, nearest).height() > height(point), nearest, point)


def maximise(evidence: Evidence, shaped: bool) -> tuple[Array, Array]:
    """Return the best location, scale (m/s) and shape as an array (3, rows), and their ln L.

    The shape is 0 unless `shaped`. A row with fewer than 3 exact values or no spread gets NaN, and
    an ln L of -inf.
    """
    likelihood = Likelihood(evidence)
    point = _best_point(likelihood) if shaped else np.zeros_like(likelihood.low)
    section = Section(likelihood, point)
    spread = section.best_spread()
    value, log_rate = section.evaluate(spread)
    scale = likelihood.span * spread * np.exp(-section.ratio * spread * log_rate)
    fitted = [section.speed(spread * log_rate), scale, section.ratio * spread * shaped]
    fit = (likelihood.exacts >= 3) & np.isfinite(value) & (scale > 1e-9)
    return np.where(fit, fitted, np.nan), np.where(fit, value, -np.inf)
