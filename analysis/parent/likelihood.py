"""Grouped maximum likelihood for the day and night Weibull pair, all cells at once."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.strata.rounding import moment_shape
from analysis.support.arrays import Array, Flags, Index

DECAY = 5.0
"""Speed in m/s over which the night's stability fades (Rijkoort eq. 3.1b)."""
MIN_VALUES = 30
_MIN_PART = 10  # values that day and night each need for a stability
_BLOCK = 8000  # cells that fit in the processor's cache
# Bounds of ln scale, ln shape and stability; the night CDF is monotone for -1 < stability < e^2.
_LOW, _HIGH = np.array([[-5, np.log(0.3), -0.95], [5, np.log(15), 7]])[..., None]

_Status = IntEnum("_Status", ["FITTED", "EMPTY", "FEW_HOURS", "FEW_CLASSES", "NO_MAXIMUM"], start=0)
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
"""The words for each `_Status`."""


class Estimate(NamedTuple):
    """`values` and `errors` end in an axis of scale, shape, stability; `status` indexes REASONS."""

    values: Array
    errors: Array
    log_likelihood: Array
    status: Index


class _Stop(NamedTuple):
    """When Fisher scoring stops: at a predicted gain in ln L of `enough`, or after `iterations`.

    A step may lower ln L by the share `noise`, which is rounding. The fit has converged if the last
    gain is below `settled`.
    """

    enough: float
    noise: float
    iterations: int
    settled: float


_STOPS = {np.float64: _Stop(1e-9, 1e-14, 60, 1e-3), np.float32: _Stop(1e-7, 1e-6, 16, 1e-7)}


class _Cells(NamedTuple):
    """Daypart x class x cell counts, with ln u and exp(-u / 5) of each lower edge u.

    `sizes` are the counts' sums, and `free` says where the stability is fitted. The cells come last
    in all of this file's arrays, so that NumPy's inner loops are long.
    """

    counts: Array
    sizes: Array
    log_edge: Array
    decay: Array
    free: Flags

    def take(self, chosen: Index) -> "_Cells":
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
    # A class has p = exp(-hazard at its lower edge) stay, which keeps its precision in far tails.
    # stay = 1 - exp(-rise in hazard), for which tanh is as exact as expm1 and much quicker.
    stay = np.ones_like(hazard)
    half = np.tanh((hazard[:, 1:] - hazard[:, :-1]) / 2).clip(min=1e-20)
    np.divide(2 * half, 1 + half, out=stay[:, :-1])
    log_p = np.log(stay) - hazard + hazard[:, :1]
    leave = 1 / stay[:, :-1] - 1

    def gradient(slope: Array, parts: slice = slice(None)) -> Array:
        """The derivative of ln p, given the hazard's derivative `slope`."""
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


def _start(counts: Array, edges: Array, free: Flags) -> Array:
    """Moment estimates from the day, with the stability that explains the weaker night."""
    middle = edges + np.diff(edges, axis=0, append=edges[-1:] + 1) / 2
    sums = np.array([np.einsum("pjc,jc->pc", counts, middle**power) for power in range(3)], float)
    size, first, second = np.where(free, sums[:, 0], sums.sum(axis=1))
    mean = first / size
    shape = np.clip(moment_shape(mean, second / size), 0.8, 5)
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


class _Iterate(NamedTuple):
    """A point `theta` of Fisher scoring, with the next `step` and the `gain` that it predicts."""

    theta: Array
    variance: Array
    log_likelihood: Array
    gain: Array
    step: Array

    def where(self, chosen: Flags, other: "_Iterate") -> "_Iterate":
        return _Iterate(*(np.where(chosen, a, b) for a, b in zip(self, other, strict=True)))


def _iterate(theta: Array, cells: _Cells) -> _Iterate:
    value, score, information = _evaluate(theta, cells)
    covariance = _inverse(information)
    step = np.einsum("ijc,jc->ic", covariance, score)
    gain = np.einsum("ic,ic->c", step, score)
    return _Iterate(theta, np.einsum("iic->ic", covariance), value, gain, step)


def _fisher_scoring(theta: Array, cells: _Cells) -> tuple[Array, Array, Array, Flags]:
    """Return the best theta, its standard errors, ln L, and which cells converged.

    A step that lowers ln L is halved. Cells drop out of the work as they finish.
    """
    stop, active = _STOPS[cells.counts.dtype.type], np.arange(theta.shape[1])
    now, length = _iterate(theta, cells), np.ones(active.size)
    end = _Iterate(*map(np.empty_like, now))
    for left in range(stop.iterations, -1, -1):
        going = (now.gain > stop.enough) & (length > 1e-4) & (left > 0)
        if not going.all():
            done, kept = np.flatnonzero(~going), np.flatnonzero(going)
            for final, values in zip(end, now, strict=True):
                final[..., active[done]] = values.take(done, axis=-1)
            if not kept.size:
                break
            now = _Iterate(*(values.take(kept, axis=-1) for values in now))
            cells, length, active = cells.take(kept), length[kept], active[kept]
        move = now.step * length / np.maximum(np.abs(now.step).max(axis=0), 1)
        trial = _iterate(np.clip(now.theta + move, _LOW, _HIGH), cells)
        better = trial.log_likelihood >= now.log_likelihood * (1 + stop.noise)
        now = trial if better.all() else trial.where(better, now)
        length = np.where(better, np.minimum(2 * length, 1), length / 2)
    # The last step is known, and too small to need a check.
    theta = end.theta + np.where(end.gain <= stop.enough, end.step, 0)
    converged = ((theta > _LOW) & (theta < _HIGH)).all(axis=0) & (abs(end.gain) < stop.settled)
    return theta, np.sqrt(end.variance), end.log_likelihood, converged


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
    # Edges are often broadcast over the cells, so keep one copy and each cell's `row` in it.
    edges = edges[tuple(slice(None if stride else 1) for stride in edges.strides[:-1])]
    row = np.broadcast_to(np.arange(edges[..., 0].size).reshape(edges.shape[:-1]), lead).ravel()
    edges = edges.reshape(-1, classes).T.astype(kind, order="C")
    if np.isnan(counts.sum()):
        counts = np.nan_to_num(counts)
    counted = (np.arange(classes) >= first).astype(kind)
    parts = (counts.reshape(-1, classes) @ counted).reshape(-1, 2)
    occupied = (counts[:, 0, first:] + counts[:, 1, first:] > 0).T.copy()
    size = parts.sum(axis=1) * np.broadcast_to(wanted, lead).ravel()
    faults = [size == 0, size < MIN_VALUES, occupied.sum(axis=0) < 3]
    causes = [_Status.EMPTY, _Status.FEW_HOURS, _Status.FEW_CLASSES]
    status = np.select(faults, causes, _Status.FITTED)
    free = parts.min(axis=1) >= _MIN_PART
    values, errors = np.full((2, size.size, 3), np.nan, kind)
    log_likelihood = np.full(size.size, np.nan)
    # Empty classes above a cell's highest can be lumped, so like cells are fitted together.
    top = first + (occupied * np.arange(1, len(occupied) + 1, dtype=np.int16)[:, None]).max(axis=0)
    order = np.flatnonzero(status == _Status.FITTED)
    order = order[np.argsort(top[order], kind="stable")]
    for start in range(0, order.size, _BLOCK):
        block = order[start : start + _BLOCK]
        used = slice(top[block[-1]] + 2)
        own = np.moveaxis(counts[block, :, used], 0, -1).copy()
        edge = edges[used].take(row[block], axis=1)
        # Each cell lumps at its own top, so that its result never depends on its companions.
        lumped = np.where(np.arange(len(edge))[:, None] > top[block] + 1, 1e6, edge)[first:]
        log_edge, decay = np.log(lumped.clip(min=1e-30)), np.exp(-lumped.clip(max=200) / DECAY)
        cells = _Cells(own[:, first:], parts[block].T[:, None], log_edge, decay, free[block])
        with np.errstate(all="ignore"):
            theta, error, best, settled = _fisher_scoring(_start(own, edge, free[block]), cells)
        theta[:2] = np.exp(theta[:2])
        error *= [*theta[:2], np.where(free[block], 1, np.nan)]
        good = block[settled]
        values[good], errors[good] = theta.T[settled], error.T[settled]
        log_likelihood[good], status[block[~settled]] = best[settled], _Status.NO_MAXIMUM
    if kind == np.float32 and (hard := status == _Status.NO_MAXIMUM).any():  # retry in double
        again = fit_grouped(counts[hard].astype(float), edges.T[row[hard]], first)
        values[hard], errors[hard], log_likelihood[hard], status[hard] = again
    results = values, errors, log_likelihood, status
    return Estimate(*(own.reshape((*lead, *own.shape[1:])) for own in results))


def fit_single(counts: Array, edges: Array) -> Estimate:
    """`fit_grouped` for one plain Weibull: counts on ... x class, with no day and night."""
    return fit_grouped(np.stack([counts, np.zeros_like(counts)], axis=-2), edges)
