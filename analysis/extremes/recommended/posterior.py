"""Bayesian tails of storm peaks: one kind of storm weighed against two.

With x a peak over the threshold, a kind's peaks exceed x with probability exp(-(x^w - 1) / s). The
posterior is summed on a grid, so it needs no chain and is the same on every run.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from analysis.extremes.recommended.marks import Mark
from analysis.support.arrays import Array, Index

DRAWS = 4000


class Kind(NamedTuple):
    """The prior of a second kind of storm. Each pair is a median, and the spread of its log."""

    rate: tuple[float, float]
    """Storms a year above the threshold."""
    excess: tuple[float, float]
    """Their mean excess over the threshold, as a multiple of the ordinary storms'."""
    power: tuple[float, float]


TWO_KINDS = 0.25
"""The prior chance that there is a second kind."""
VIOLENT = Kind(rate=(0.15, 1.4), excess=(4.0, 0.6), power=(2.0, 0.35))
CONVECTIVE = Kind(rate=(2.0, 1.2), excess=(1.8, 0.25), power=(1.4, 0.3))
_LABELLED_EXCESS, _LABELLED_POWER = (2.5, 0.8), (1.7, 0.4)
_LEAST_EXCESS = 1.1
_RARE_SHARE, _NOT_RARE = 0.02, 0.002
"""Of the ordinary storms, so many have a rare mark; and the chance that this is untrue here."""
_SPREADS = np.linspace(-2, 2, 5)
_POWERS = np.linspace(0, np.log(3), 4)
_ODDS = np.arange(-6.0, 5)


@dataclass(frozen=True)
class Peaks:
    """Storms of `years` of observed time, in units of the threshold.

    Each peak lies from `lower` to `upper`, which may be infinite, and had to pass its `floor`.
    `dispersion` is the variance of a year's count of storms over that of a Poisson process.
    """

    lower: Array
    upper: Array
    floor: Array
    years: float
    dispersion: float = 1.0

    @property
    def typical(self) -> float:
        """The mean excess of a peak over its floor, in which far outliers count less."""
        middle = (self.lower + np.where(np.isinf(self.upper), self.lower, self.upper)) / 2
        excess = np.maximum(middle - self.floor, 1e-3)
        return float(np.minimum(excess, 5 * np.median(excess)).mean())

    def only(self, chosen: NDArray[np.bool_]) -> "Peaks":
        """Some of the storms."""
        lower, upper, floor = (values[chosen] for values in (self.lower, self.upper, self.floor))
        return Peaks(lower, upper, floor, self.years, self.dispersion)


@dataclass(frozen=True)
class Tail:
    """Posterior draws of one kind's `rate` a year, `power` w and `scale` s."""

    rate: Array
    power: Array
    scale: Array

    def storms_above(self, x: Array) -> Array:
        """Storms a year above each x (rows) in each draw (columns)."""
        drawn = slice(np.flatnonzero(self.rate).max(initial=0) + 1)
        hazard = np.exp(np.log(x)[:, None] * self.power[drawn])
        hazard -= 1
        hazard /= -self.scale[drawn]
        storms = np.zeros((x.size, self.rate.size))
        # Numbers that underflow take a hundred times as long.
        storms[:, drawn] = self.rate[drawn] * np.exp(np.maximum(hazard, -600, out=hazard))
        return storms


@dataclass(frozen=True)
class Weighed:
    """The `ordinary` and the `second` kind, whose rate is 0 in the draws with one kind.

    `chance` is that of two kinds, `mark` the likeliest, and `member` each storm's chance of being
    of the second kind.
    """

    ordinary: Tail
    second: Tail
    chance: float
    mark: str
    member: Array


def _scale(power: Array, excess: Array) -> Array:
    """The s at which one peak in e exceeds the threshold by `excess`."""
    return (1 + excess) ** power - 1


def _log_chance(bounds: Array, power: Array, scale: Array) -> Array:
    """ln P(a peak lies between its bounds), which are stacked as lower, upper and floor."""
    low, high, floor = bounds**power
    return (floor - low) / scale + np.log(-np.expm1((low - high) / scale))


def _log_normal(log: Array, prior: tuple[float, float]) -> Array:
    return -0.5 * ((log - np.log(prior[0])) / prior[1]) ** 2 - np.log(prior[1] * np.sqrt(2 * np.pi))


def _grid(*axes: Array) -> list[Array]:
    return [values.ravel() for values in np.meshgrid(*axes, indexing="ij")]


def _shake(rng: np.random.Generator, values: Array, axis: Array) -> Array:
    """Values on a grid's `axis`, spread evenly over their cells."""
    return values + (axis[1] - axis[0]) * rng.uniform(-0.5, 0.5, values.size)


def _pick(rng: np.random.Generator, weights: Array, rows: Index | None = None) -> Index:
    """A place among the `weights` for each draw, or in the draw's own of their `rows`.

    The sample is stratified, and takes the same random numbers whatever the weights are. So their
    rounding, which differs from machine to machine, moves only a draw or two.
    """
    used, row = np.unique(np.zeros(DRAWS, np.intp) if rows is None else rows, return_inverse=True)
    total = np.cumsum(np.atleast_2d(weights)[used], axis=1, dtype=float)
    total /= total[:, -1:]
    total += np.arange(used.size)[:, None]
    share = (rng.permutation(DRAWS) + 0.5) / DRAWS
    return np.searchsorted(total.ravel(), row + share) - row * total.shape[1]


def _rates(rng: np.random.Generator, peaks: Peaks) -> Array:
    return (
        rng.gamma((peaks.lower.size + 0.5) / peaks.dispersion, peaks.dispersion, DRAWS)
        / peaks.years
    )


def _share_priors(marks: Sequence[Mark], peaks: Peaks) -> tuple[Array, Array]:
    """Mark x odds: ln prior of the second kind's odds among the marked storms. And their share.

    It includes the evidence of the marks' number: many storms with a rare mark are a second kind.
    """
    size = peaks.lower.size
    count = np.array([mark.storms.sum() for mark in marks])[:, None, None]
    rare = np.array([mark.rare for mark in marks])[:, None, None]
    marked = special.betaincinv(count + 0.5, size - count + 0.5, (np.arange(24) + 0.5) / 24)
    marked[0] = 1  # the mark that every storm has
    mixed = special.expit(_ODDS)[:, None]
    second = marked * mixed

    def density(share: Array) -> Array:
        seldom = np.exp(-share / _RARE_SHARE) / _RARE_SHARE
        return np.where(rare, (1 - _NOT_RARE) * seldom + _NOT_RARE, 1)

    weight = np.sqrt(marked * (1 - marked)).clip(min=1e-9)
    convective = np.array([mark.convective for mark in marks])[:, None, None]
    log_rate = np.log(second * size / peaks.years)
    rates = (np.exp(_log_normal(log_rate, p)) for p in (CONVECTIVE.rate, VIOLENT.rate))
    rate = np.where(convective, *rates)
    shared = density((marked - second) / (1 - second)) / (1 - second)
    shared[0] = 1
    two = (weight * rate * (1 - mixed) * shared).sum(axis=-1) * (_ODDS[1] - _ODDS[0])
    one = (weight * density(marked)).sum(axis=-1)
    weights = np.array([mark.weight for mark in marks])[:, None]
    return np.log(weights * two / one + 1e-300), marked[:, 0]


def _second(log_power: Array, log_excess: Array) -> tuple[Array, Array]:
    return np.exp(log_power), _scale(np.exp(log_power), np.exp(log_excess))


def _second_tail(
    rng: np.random.Generator, rate: Array, cell: Index, typical: float, excesses: Array
) -> Tail:
    power, excess = (values[cell] for values in _grid(_POWERS, excesses))
    shaken = _shake(rng, power, _POWERS), _shake(rng, excess, excesses) + np.log(typical)
    return Tail(rate, *_second(*shaken))


def fit_known(peaks: Peaks, typical: float, seed: int) -> Tail:
    """The posterior of storms that are known to be a kind; `typical` is the ordinary kind's."""
    rng, excesses = np.random.default_rng(seed), np.arange(-1.5, 3.5, 0.04)
    power, excess = _grid(_POWERS, excesses)
    bounds = np.array([peaks.lower, peaks.upper, peaks.floor])[..., None]
    log = _log_chance(bounds, *_second(power, excess + np.log(typical))).sum(axis=0)
    log += _log_normal(power, _LABELLED_POWER) + _log_normal(excess, _LABELLED_EXCESS)
    cell = _pick(rng, np.exp(log - log.max()))
    return _second_tail(rng, _rates(rng, peaks), cell, typical, excesses)


def _excess_axes(size: int) -> tuple[Array, Array]:
    """Of the ordinary and the second kind, ln (excess / typical): wider for few, finer for many."""
    error = size**-0.5
    step = np.clip(3 * error, 0.1, 0.2)
    return np.arange(-0.98, 0.15 + 4 * error, 0.07), np.arange(-0.1, 3, step)


def _second_priors(axis: Array, axis2: Array) -> Array:
    """Violent or convective x the ordinary tail's cells x the second's: ln prior of the latter."""
    power, excess = _grid(_POWERS, axis2)
    gap = excess - _grid(_SPREADS, axis)[1][:, None]
    log = [_log_normal(gap, k.excess) + _log_normal(power, k.power) for k in (VIOLENT, CONVECTIVE)]
    return special.log_softmax(log + special.log_expit(20 * (gap - np.log(_LEAST_EXCESS))), axis=2)


def _two_kinds(
    chance: Array, chance2: Array, tails: Array, terms: Array
) -> tuple[np.ndarray, Array]:
    """The weight of two kinds, in units of all that of one kind.

    It is on ordinary tail x mark x (second tail and odds), over each row's highest, whose logarithm
    comes second. `terms` gives each mark's count of every peak, which of the `tails` is its prior,
    and its ln prior of the odds, so that one product of matrices adds them all up.
    """
    peaks, cells = chance.shape
    second = (chance2[..., None] + _ODDS).reshape(peaks, -1).astype(np.float32)
    first, terms = chance.astype(np.float32), terms.astype(np.float32)
    table = np.empty((terms.shape[1], second.shape[1]), np.float32)
    table[-_ODDS.size :] = np.tile(np.eye(_ODDS.size), chance2.shape[1])
    priors, gain = np.repeat(tails, _ODDS.size, axis=2), table[:peaks]
    two = np.empty((cells, len(terms), second.shape[1]), np.float32)
    top = np.empty(two.shape[:2])
    for cell, own in enumerate(two):  # one ordinary tail at a time fits in the processor's cache
        logit = second - first[:, cell, None]  # that a marked peak is of the second kind
        # ln(1 + exp(logit)), written into the table's first rows.
        np.exp(logit.clip(-30, 30, out=gain), out=gain)
        np.maximum(np.log(np.add(gain, 1, out=gain), out=gain), logit, out=gain)
        table[peaks : peaks + 2] = priors[:, cell]
        top[cell] = highest = np.matmul(terms, table, out=own).max(axis=1)
        own -= highest[:, None]
        np.exp(np.maximum(own, -60, out=own), out=own)
    return two, top


def weigh(peaks: Peaks, marks: Sequence[Mark], power: tuple[float, float]) -> Weighed:
    """The posterior of one kind of storm or two. `power` is the prior of the ordinary kind's w.

    The first of the `marks` is that which every storm has.
    """
    rng, typical = np.random.default_rng(0), peaks.typical
    bounds, same = np.unique([peaks.lower, peaks.upper, peaks.floor], axis=1, return_inverse=True)
    has = np.array([mark.storms for mark in marks])
    counts = has @ np.eye(bounds.shape[1])[same.ravel()]

    def first(spread: Array, excess: Array) -> tuple[Array, Array]:
        w = power[0] * np.exp(power[1] * spread)
        return w, _scale(w, typical * np.exp(excess))

    axis, axis2 = _excess_axes(peaks.lower.size)
    (spread, excess), (power2, excess2) = _grid(_SPREADS, axis), _grid(_POWERS, axis2)
    chance = _log_chance(bounds[..., None], *first(spread, excess))
    chance2 = _log_chance(bounds[..., None], *_second(power2, excess2 + np.log(typical)))
    one = special.log_softmax(counts[0] @ chance - spread**2 / 2)

    shares, marked = _share_priors(marks, peaks)
    shares -= has.sum(axis=1)[:, None] * np.logaddexp(0, _ODDS)
    convective = np.eye(2)[[int(mark.convective) for mark in marks]]
    tails = one[:, None] + _second_priors(axis, axis2)
    two, top = _two_kinds(chance, chance2, tails, np.hstack([counts, convective, shares]))
    rows = np.exp(top - top.max()) * (two @ np.ones(two.shape[2], np.float32))
    by_mark = rows.sum(axis=0)
    believed = float(special.expit(np.log(by_mark.sum()) + top.max() + special.logit(TWO_KINDS)))

    mark = _pick(rng, by_mark)
    cell = _pick(rng, rows.T, mark)
    place = _pick(rng, two.reshape(-1, two.shape[2]), cell * len(marks) + mark)
    cell2, odds = np.divmod(place, _ODDS.size)
    logit = (chance2.T[cell2] - chance.T[cell] + _ODDS[odds, None]).astype(np.float32)
    by_draw = (np.arange(len(marks))[:, None] == mark).astype(np.float32)
    member = ((by_draw @ (1 + np.tanh(logit / 2)))[:, same.ravel()] * has).sum(axis=0) / 2 / DRAWS
    share = special.expit(_shake(rng, _ODDS[odds], _ODDS))
    share *= marked[mark, rng.integers(marked.shape[1], size=DRAWS)]
    pairs = round(believed * DRAWS)
    share[pairs:], cell[pairs:] = 0, _pick(rng, np.exp(one))[pairs:]
    rate = _rates(rng, peaks)
    ordinary = first(_shake(rng, spread[cell], _SPREADS), _shake(rng, excess[cell], axis))
    return Weighed(
        Tail(rate * (1 - share), *ordinary),
        _second_tail(rng, rate * share, cell2, typical, axis2),
        believed,
        marks[by_mark.argmax()].words,
        believed * member.astype(float),
    )
