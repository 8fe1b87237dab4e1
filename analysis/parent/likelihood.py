"""Grouped maximum likelihood for the day and night Weibull pair, all cells at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Array = NDArray[np.float64]

DECAY = 5.0
"""Speed in m/s over which the night's stability fades (Rijkoort eq. 3.1b)."""
MIN_VALUES = 30
_MIN_PART = 10
_ITERATIONS = 60
_BLOCK = 432
# Bounds of ln scale, ln shape and stability; the night CDF is monotone for -1 < stability < e^2.
_LOW, _HIGH = np.array([-5.0, np.log(0.3), -0.95]), np.array([5.0, np.log(15.0), 7.0])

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


class _Cells(NamedTuple):
    """Cell x daypart x class counts with what the likelihood needs of the edges."""

    counts: Array
    log_edge: Array
    decay: Array
    used: NDArray[np.bool_]
    first: NDArray[np.intp]
    free: NDArray[np.bool_]

    def take(self, rows: NDArray[np.intp] | slice) -> "_Cells":
        return _Cells(*(field[rows] for field in self))  # type: ignore[arg-type]


def _evaluate(theta: Array, cells: _Cells) -> tuple[Array, Array, Array]:
    """Log-likelihood, score and Fisher information at (ln scale, ln shape, stability)."""
    shape = np.exp(theta[:, 1, None, None])
    factor = 1 + theta[:, 2, None] * cells.decay
    log_hazard = np.stack([cells.log_edge, cells.log_edge + np.log(factor)], axis=1)
    log_hazard -= theta[:, 0, None, None]
    log_hazard *= shape
    hazard = np.exp(np.minimum(log_hazard, 30, out=log_hazard))
    slope = np.zeros((3, *hazard.shape))
    np.multiply(hazard, -shape, out=slope[0])
    np.multiply(hazard, log_hazard, out=slope[1])
    slope[2, :, 1] = -slope[0, :, 1] * (cells.decay / factor)
    # Each class as the share of those above its lower edge that stay in it: exact in far tails.
    stay = np.ones_like(hazard)
    stay[..., :-1] = np.maximum(-np.expm1(hazard[..., :-1] - hazard[..., 1:]), 1e-100)
    log_p = np.log(stay) - hazard
    gradient = -slope
    gradient[..., :-1] += (slope[..., 1:] - slope[..., :-1]) * (1 / stay[..., :-1] - 1)
    if cells.first.any():
        rows = np.arange(len(theta))
        log_p += hazard[rows, :, cells.first][..., None]
        gradient += slope.transpose(1, 0, 2, 3)[rows, ..., cells.first].swapaxes(0, 1)[..., None]
    expected = np.exp(np.clip(log_p, -200, 0)) * cells.counts.sum(axis=2, keepdims=True)
    expected *= cells.used[:, None]
    flat = gradient.reshape(3, len(theta), -1).swapaxes(0, 1)
    counts = cells.counts.reshape(len(theta), -1)
    score = (flat @ counts[..., None])[..., 0]
    information = (flat * expected.reshape(len(theta), 1, -1)) @ flat.swapaxes(1, 2)
    fixed = ~cells.free
    score[fixed, 2] = information[fixed, 2] = information[fixed, :, 2] = 0
    information += 1e-9 * np.eye(3)
    information[fixed, 2, 2] = 1
    return np.einsum("ij,ij->i", counts, log_p.reshape(counts.shape)), score, information


def _start(counts: Array, edges: Array, free: NDArray[np.bool_]) -> Array:
    """Moment estimates from the day, with the stability that explains the weaker night."""
    middle = edges + np.diff(edges, append=edges[:, -1:] + 1) / 2
    day = np.where(free[:, None], counts[:, 0], counts.sum(axis=1))
    mean = (day * middle).sum(axis=1) / day.sum(axis=1)
    spread = np.sqrt((day * (middle - mean[:, None]) ** 2).sum(axis=1) / day.sum(axis=1))
    shape = np.clip((np.maximum(spread, 0.1) / mean) ** -1.086, 0.8, 5)
    night = (counts[:, 1] * middle).sum(axis=1) / np.maximum(counts[:, 1].sum(axis=1), 1e-9)
    stability = (mean / np.maximum(night, 0.1) - 1) * np.exp(night / DECAY)
    scale = mean / special.gamma(1 + 1 / shape)
    return np.column_stack([np.log(scale), np.log(shape), np.clip(stability, -0.5, 3) * free])


def _inverse(matrix: Array) -> Array:
    """Inverses of 3 x 3 matrices; a singular one gives NaN or infinity, and no exception."""
    adjugate = np.cross(matrix[:, [1, 2, 0]], matrix[:, [2, 0, 1]])
    return adjugate / (matrix[:, 0] * adjugate[:, 0]).sum(axis=1)[:, None, None]


def _climb(theta: Array, cells: _Cells) -> tuple[Array, Array, Array, NDArray[np.bool_]]:
    """Fisher scoring with step halving. Cells drop out as they converge."""
    best, score, information = _evaluate(theta, cells)
    covariance = _inverse(information)
    length = np.ones(len(theta))
    for _ in range(_ITERATIONS):
        step = (covariance @ score[..., None])[..., 0]
        gain = (step * score).sum(axis=1)
        rows = np.flatnonzero((gain > 1e-9) & (length > 1e-4))
        if not rows.size:
            break
        step = step[rows] / np.maximum(np.abs(step[rows]).max(axis=1, keepdims=True), 1)
        trial = np.clip(theta[rows] + length[rows, None] * step, _LOW, _HIGH)
        value, new_score, information = _evaluate(trial, cells.take(rows))
        better = value >= best[rows] - 1e-11
        moved = rows[better]
        length[rows] = np.where(better, np.minimum(2 * length[rows], 1), length[rows] / 2)
        theta[moved], best[moved], score[moved] = trial[better], value[better], new_score[better]
        covariance[moved] = _inverse(information[better])
    settled = (np.abs(gain) < 1e-3) & ((theta > _LOW) & (theta < _HIGH)).all(axis=1)
    return theta, np.sqrt(np.diagonal(covariance, axis1=1, axis2=2)), best, settled


def fit_grouped(counts: Array, edges: Array, first: ArrayLike = 0) -> Estimate:
    """Maximise Rijkoort's eq. A.3 for every cell.

    Parameters
    ----------
    counts
        ... x 2 (day, night) x class; fractions are allowed. The last class is open.
    edges
        ... x class: lower edges in m/s, the first 0.
    first
        Index of the lowest class that counts. Above 0 the fit is conditional on reaching that
        class (Smits eq. 6.1).

    Notes
    -----
    Stability is held at 0 where day or night has fewer than 10 values. Standard errors take the
    values as independent, so for hourly wind they are too small. An unfit cell is NaN.
    """
    lead = counts.shape[:-2]
    counts = np.nan_to_num(counts).reshape(-1, *counts.shape[-2:])
    edges = np.broadcast_to(edges, (*lead, edges.shape[-1])).reshape(len(counts), -1)
    lowest = np.broadcast_to(first, lead).ravel()
    above = np.arange(edges.shape[1]) >= lowest[:, None]
    kept = counts * above[:, None]
    parts, occupied = kept.sum(axis=2), kept.sum(axis=1) > 0
    size = parts.sum(axis=1)
    status = np.select([size == 0, size < MIN_VALUES, occupied.sum(axis=1) < 3], [1, 2, 3], 0)
    free = parts.min(axis=1) >= _MIN_PART
    values, errors = np.full((2, len(counts), 3), np.nan)
    log_likelihood = np.full(len(counts), np.nan)
    # Empty classes above a cell's highest can be lumped, so like cells are fitted together.
    top = edges.shape[1] - occupied[:, ::-1].argmax(axis=1)
    order = np.flatnonzero(status == 0)
    order = order[np.argsort(top[order], kind="stable")]
    for start in range(0, order.size, _BLOCK):
        rows = order[start : start + _BLOCK]
        part = (rows, ..., slice(top[rows].max() + 2))
        # Each cell lumps at its own top, so that its result never depends on its companions.
        edge = np.where(np.arange(edges.shape[1]) > top[rows, None] + 1, 1e6, edges[rows])[
            :, part[2]
        ]
        used = above[part] & (np.diff(edge, append=np.inf) > 0)
        log_edge = np.log(np.maximum(edge, 1e-30))
        cells = _Cells(kept[part], log_edge, np.exp(-edge / DECAY), used, lowest[rows], free[rows])
        with np.errstate(all="ignore"):
            theta, error, best, settled = _climb(
                _start(counts[part], edges[part], free[rows]), cells
            )
        theta[:, :2] = np.exp(theta[:, :2])
        error = error * np.column_stack([theta[:, :2], np.where(free[rows], 1, np.nan)])
        good = rows[settled]
        values[good], errors[good], log_likelihood[good] = (
            theta[settled],
            error[settled],
            best[settled],
        )
        status[rows[~settled]] = 4
    return Estimate(
        values.reshape(*lead, 3),
        errors.reshape(*lead, 3),
        log_likelihood.reshape(lead),
        status.reshape(lead),
    )


def fit_single(counts: Array, edges: Array) -> Estimate:
    """`fit_grouped` for one plain Weibull: counts on ... x class, with no day and night."""
    return fit_grouped(np.stack([counts, np.zeros_like(counts)], axis=-2), edges)
