"""Grouped maximum likelihood for the day and night Weibull pair, all cells at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from analysis.support.arrays import Array

DECAY = 5.0
"""Speed in m/s over which the night's stability fades (Rijkoort eq. 3.1b)."""
MIN_VALUES = 30
_MIN_PART = 10
_BLOCK = 8000
# Bounds of ln scale, ln shape and stability; the night CDF is monotone for -1 < stability < e^2.
_LOW, _HIGH = np.array([[-5, np.log(0.3), -0.95], [5, np.log(15), 7]])[..., None]

REASONS = np.array(
    [
        "",
        "no hours",
        f"fewer than {MIN_VALUES} hours",
        "speeds in fewer than 3 classes",
        "the likelihood has no maximum at plausible values",
    ],
    dtype=object,
)


class Estimate(NamedTuple):
    """`values` and `errors` end in an axis of scale, shape, stability; `status` indexes REASONS."""

    values: Array
    errors: Array
    log_likelihood: Array
    status: NDArray[np.intp]


class _Effort(NamedTuple):
    """A climb ends at a gain of `enough` in log-likelihood, of which the share `noise` is rounding.

    It has found the maximum if the gain is below `settled` when its `iterations` are spent.
    """

    enough: float
    noise: float
    iterations: int
    settled: float


_EFFORT = {np.float64: _Effort(1e-9, 1e-14, 60, 1e-3), np.float32: _Effort(1e-7, 1e-6, 16, 1e-7)}


class _Cells(NamedTuple):
    """Daypart x class x cell counts, with what the likelihood needs of the edges.

    The cells come last in all of this file's arrays, so that NumPy's inner loops are long.
    """

    counts: Array
    sizes: Array
    log_edge: Array
    decay: Array
    free: NDArray[np.bool_]

    def take(self, chosen: NDArray[np.intp]) -> "_Cells":
        return _Cells(*(field.take(chosen, axis=-1) for field in self))  # type: ignore[arg-type]


def _evaluate(theta: Array, cells: _Cells) -> tuple[Array, Array, Array]:
    """Log-likelihood, score and Fisher information at (ln scale, ln shape, stability).

    They are conditional on reaching the lowest edge.
    """
    log_scale, log_shape, stability = theta.astype(cells.counts.dtype)
    shape, factor = np.exp(log_shape), 1 + stability * cells.decay
    log_hazard = np.stack([cells.log_edge - log_scale] * 2)
    log_hazard[1] += np.log(factor)
    log_hazard *= shape
    hazard = np.exp(log_hazard.clip(-60, 30, out=log_hazard))
    # Each class as the share of those above its lower edge that stay in it: exact in far tails.
    # That share is 1 - exp(-x), for which tanh is as exact as expm1, and several times as fast.
    stay = np.ones_like(hazard)
    half = np.tanh((hazard[:, 1:] - hazard[:, :-1]) / 2).clip(min=1e-20)
    np.divide(2 * half, 1 + half, out=stay[:, :-1])
    log_p = np.log(stay) - hazard + hazard[:, :1]
    leave = 1 / stay[:, :-1] - 1

    def gradient(slope: Array, parts: slice = slice(None)) -> Array:
        """Of ln p, from the hazard's."""
        result = slope[:, :1] - slope
        result[:, :-1] += (slope[:, 1:] - slope[:, :-1]) * leave[parts]
        return result

    # The factors that are the same for all of a cell's classes follow after the sums.
    gradients = [
        gradient(hazard),
        gradient(hazard * log_hazard),
        gradient(hazard[1:] * (cells.decay / factor), slice(1, None)),
    ]
    factors = np.array([-shape, np.ones_like(shape), shape * cells.free], float)
    expected = np.exp(log_p.clip(-60, 0)) * cells.sizes
    expected *= log_p > -40
    information = np.empty((3, *theta.shape))
    for i, own in enumerate(gradients):
        weighted = expected[-len(own) :] * own
        for j in range(i + 1):
            information[i, j] = information[j, i] = _total(weighted, gradients[j])
    information *= factors * factors[:, None]
    information += 1e-9 * np.eye(3)[..., None]
    information[2, 2, ~cells.free] = 1
    score = factors * [_total(own, cells.counts) for own in gradients]
    return _total(log_p, cells.counts).astype(float), score, information


def _total(values: Array, weights: Array) -> Array:
    """Each cell's sum of products, over the night alone if `values` has no day."""
    return np.einsum("pjc,pjc->c", values, weights[-len(values) :])


def _start(counts: Array, edges: Array, free: NDArray[np.bool_]) -> Array:
    """Moment estimates from the day, with the stability that explains the weaker night."""
    middle = edges + np.diff(edges, axis=0, append=edges[-1:] + 1) / 2
    sums = np.array([np.einsum("pjc,jc->pc", counts, middle**power) for power in range(3)], float)
    size, first, second = np.where(free, sums[:, 0], sums.sum(axis=1))
    mean = first / size
    spread = np.sqrt(np.maximum(second / size - mean**2, 0.01))
    shape = np.clip((spread / mean) ** -1.086, 0.8, 5)
    night = sums[1, 1] / np.maximum(sums[0, 1], 1e-9)
    stability = (mean / np.maximum(night, 0.1) - 1) * np.exp(night / DECAY)
    scale = mean / special.gamma(1 + 1 / shape)
    return np.array([np.log(scale), np.log(shape), np.clip(stability, -0.5, 3) * free])


def _inverse(matrix: Array) -> Array:
    """Inverses of symmetric 3 x 3 x cell; a singular one gives NaN or infinity, and no error."""
    (a, b, c), (_, d, e), (_, _, f) = matrix
    first = [d * f - e * e, c * e - b * f, b * e - c * d]
    second = [first[1], a * f - c * c, b * c - a * e]
    adjugate = np.array([first, second, [first[2], second[2], a * d - b * b]])
    return adjugate / (a * first[0] + b * first[1] + c * first[2])


_THETA, _VARIANCE, _VALUE, _GAIN, _STEP = slice(3), slice(3, 6), 6, 7, slice(8, 11)
"""The rows of a `_survey`."""


def _survey(theta: Array, cells: _Cells) -> Array:
    """In rows: `theta`, its variances, the log-likelihood, and Fisher's next gain and step."""
    value, score, information = _evaluate(theta, cells)
    covariance = _inverse(information)
    step = np.einsum("ijc,jc->ic", covariance, score)
    gain = np.einsum("ic,ic->c", step, score)
    return np.vstack([theta, np.einsum("iic->ic", covariance), value, gain, step])


def _climb(theta: Array, cells: _Cells) -> tuple[Array, Array, Array, NDArray[np.bool_]]:
    """Fisher scoring with step halving. Cells drop out as they converge."""
    effort, size = _EFFORT[cells.counts.dtype.type], theta.shape[1]
    ended, active = np.empty((_STEP.start, size)), np.arange(size)
    now, length = _survey(theta, cells), np.ones(size)
    for left in range(effort.iterations, -1, -1):
        going = (now[_GAIN] > effort.enough) & (length > 1e-4) & (left > 0)
        if not going.all():
            # The last step is known, and too small to need a check.
            done = now[:, ~going]
            done[_THETA] += np.where(done[_GAIN] <= effort.enough, done[_STEP], 0)
            ended[:, active[~going]] = done[: _STEP.start]
            if not (kept := np.flatnonzero(going)).size:
                break
            now, length, active = now.take(kept, axis=1), length[kept], active[kept]
            cells = cells.take(kept)
        move = now[_STEP] * length / np.maximum(np.abs(now[_STEP]).max(axis=0), 1)
        trial = _survey(np.clip(now[_THETA] + move, _LOW, _HIGH), cells)
        better = trial[_VALUE] >= now[_VALUE] * (1 + effort.noise)
        now = trial if better.all() else np.where(better, trial, now)
        length = np.where(better, np.minimum(2 * length, 1), length / 2)
    inside = ((ended[_THETA] > _LOW) & (ended[_THETA] < _HIGH)).all(axis=0)
    settled = inside & (abs(ended[_GAIN]) < effort.settled)
    return ended[_THETA], np.sqrt(ended[_VARIANCE]), ended[_VALUE], settled


def fit_grouped(counts: Array, edges: Array, first: int = 0, wanted: ArrayLike = True) -> Estimate:
    """Maximise Rijkoort's eq. A.3 for every cell.

    Parameters
    ----------
    counts
        ... x 2 (day, night) x class; fractions are allowed. The last class is open.
        Single precision gives a quicker fit, to about a thousandth of a standard error.
    edges
        ... x class: lower edges in m/s, the first 0.
    first
        Index of the lowest class that counts. Above 0 the fit is conditional on reaching that
        class (Smits eq. 6.1).
    wanted
        Which cells to fit. The others count as having no hours.

    Notes
    -----
    Stability is held at 0 where day or night has fewer than 10 values. Standard errors take the
    values as independent, so for hourly wind they are too small. An unfit cell is NaN.
    """
    *lead, _, classes = counts.shape
    kind = np.result_type(counts, np.float32)
    counts = counts.reshape(-1, 2, classes).astype(kind, copy=False)
    # Many cells have the same edges, so each looks its own up.
    edges = edges[tuple(slice(None if stride else 1) for stride in edges.strides[:-1])]
    row = np.broadcast_to(np.arange(edges[..., 0].size).reshape(edges.shape[:-1]), lead).ravel()
    edges = edges.reshape(-1, classes).T.astype(kind, order="C")
    if np.isnan(counts.sum()):
        counts = np.nan_to_num(counts)
    counted = (np.arange(classes) >= first).astype(kind)
    parts = (counts.reshape(-1, classes) @ counted).reshape(-1, 2)
    occupied = (counts[:, 0, first:] + counts[:, 1, first:] > 0).T.copy()
    size = parts.sum(axis=1) * np.broadcast_to(wanted, lead).ravel()
    status = np.select([size == 0, size < MIN_VALUES, occupied.sum(axis=0) < 3], [1, 2, 3], 0)
    free = parts.min(axis=1) >= _MIN_PART
    values, errors = np.full((2, size.size, 3), np.nan, kind)
    log_likelihood = np.full(size.size, np.nan)
    # Empty classes above a cell's highest can be lumped, so like cells are fitted together.
    top = first + (occupied * np.arange(1, len(occupied) + 1, dtype=np.int16)[:, None]).max(axis=0)
    order = np.flatnonzero(status == 0)
    order = order[np.argsort(top[order], kind="stable")]
    for start in range(0, order.size, _BLOCK):
        block = order[start : start + _BLOCK]
        used = slice(top[block[-1]] + 2)
        own, edge = (
            np.moveaxis(counts[block, :, used], 0, -1).copy(),
            edges[used].take(row[block], axis=1),
        )
        # Each cell lumps at its own top, so that its result never depends on its companions.
        lumped = np.where(np.arange(len(edge))[:, None] > top[block] + 1, 1e6, edge)[first:]
        log_edge, decay = np.log(lumped.clip(min=1e-30)), np.exp(-lumped.clip(max=200) / DECAY)
        cells = _Cells(own[:, first:], parts[block].T[:, None], log_edge, decay, free[block])
        with np.errstate(all="ignore"):
            theta, error, best, settled = _climb(_start(own, edge, free[block]), cells)
        theta[:2] = np.exp(theta[:2])
        error *= [*theta[:2], np.where(free[block], 1, np.nan)]
        good = block[settled]
        values[good], errors[good] = theta.T[settled], error.T[settled]
        log_likelihood[good], status[block[~settled]] = best[settled], 4
    if kind == np.float32 and (hard := status == 4).any():  # double precision has the last word
        again = fit_grouped(counts[hard].astype(float), edges.T[row[hard]], first)
        values[hard], errors[hard], log_likelihood[hard], status[hard] = again
    return Estimate(
        values.reshape(*lead, 3),
        errors.reshape(*lead, 3),
        log_likelihood.reshape(lead),
        status.reshape(lead),
    )


def fit_single(counts: Array, edges: Array) -> Estimate:
    """`fit_grouped` for one plain Weibull: counts on ... x class, with no day and night."""
    return fit_grouped(np.stack([counts, np.zeros_like(counts)], axis=-2), edges)
