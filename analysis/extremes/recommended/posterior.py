"""The posterior of one kind of storm or two. Equations are those of docs/recommended-model.md.

The posterior is summed on a grid and then sampled, so it needs no Markov chain.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.extremes.recommended import priors
from analysis.extremes.recommended.marks import Mark
from analysis.extremes.recommended.priors import LogNormal
from analysis.extremes.recommended.tails import Peaks, Tail, log_class_chance
from analysis.support.arrays import Array, Index

DRAWS, SEED = 4000, 0

# The grid, with e in units of the typical excess. It was chosen for accuracy against speed.
POWER_SCORES = np.linspace(-2, 2, 5)
"""The ordinary kind's ln w, in standard deviations of its prior."""
SECOND_LOG_POWERS = np.linspace(0, np.log(3), 4)
LOG_ODDS = np.arange(-6.0, 5)
"""Log odds that a marked storm is of the second kind."""
_ORDINARY_LOWEST, _ORDINARY_HIGHEST, _ORDINARY_STEP = -0.98, 0.15, 0.07
"""The ordinary kind's ln e. The axis goes on for four standard errors above its highest."""
_SECOND_LOWEST, _SECOND_HIGHEST, _SECOND_STEPS = -0.1, 3, (0.1, 0.2)
"""The second kind's ln e. Its step is three standard errors, within these limits."""
_LABELLED_LOG_EXCESSES = np.arange(-1.5, 3.5, 0.04)
_SHARE_NODES = 24
"""The integrals over the share of marked storms are means over this many quantiles."""
_TINY = 1e-30
"""Chances are kept above this share of the largest, so that float32 does not underflow."""


class TailGrid:
    """Every pair of a power w and an excess e from two evenly spaced axes of their logarithms."""

    def __init__(self, log_powers: Array, log_excesses: Array) -> None:
        self.axes = log_powers, log_excesses
        self.log_power = np.repeat(log_powers, log_excesses.size)
        self.log_excess = np.tile(log_excesses, log_powers.size)

    def log_chance(self, bounds: Array) -> Array:
        """Log chance of each class of peaks under each tail (eq. 3), on (tails, classes)."""
        return log_class_chance(bounds, np.exp(self.log_power), np.exp(self.log_excess))

    def draws(self, rng: np.random.Generator, tail: Index, rate: Array) -> Tail:
        """The tails that were drawn, jittered within their cells, with these rates."""
        log_power = _jitter(rng, self.log_power[tail], self.axes[0])
        log_excess = _jitter(rng, self.log_excess[tail], self.axes[1])
        return Tail(rate[: tail.size], np.exp(log_power), np.exp(log_excess))


@dataclass(frozen=True)
class Posterior:
    """Draws of the `ordinary` and the `second` kind. The latter exists in the first draws only.

    `chance` is that of two kinds, `mark` names the likeliest mark, and `membership` is each
    storm's chance of being of the second kind.
    """

    ordinary: Tail
    second: Tail
    chance: float
    mark: str
    membership: Array


def tail_grids(peaks: Peaks, power: LogNormal) -> tuple[TailGrid, TailGrid]:
    """The tails that the ordinary and the second kind may have."""
    error, centre = peaks.peak.size**-0.5, np.log(peaks.typical_excess)
    ordinary = np.arange(_ORDINARY_LOWEST, _ORDINARY_HIGHEST + 4 * error, _ORDINARY_STEP)
    second = np.arange(_SECOND_LOWEST, _SECOND_HIGHEST, np.clip(3 * error, *_SECOND_STEPS))
    return (
        TailGrid(np.log(power.median) + power.spread * POWER_SCORES, centre + ordinary),
        TailGrid(SECOND_LOG_POWERS, centre + second),
    )


def _log_second_prior(marks: Sequence[Mark], ordinary: TailGrid, second: TailGrid) -> np.ndarray:
    """Log prior of the second kind's tail, given the ordinary kind's and the mark (eq. 7).

    Returns float32 on (ordinary tails, marks, second tails), normalised over the last axis.
    """
    log_ratio = second.log_excess - ordinary.log_excess[:, None]
    violent, convective = (
        special.log_softmax(
            kind.excess_ratio.log_density(log_ratio) + kind.power.log_density(second.log_power), 1
        )
        for kind in (priors.VIOLENT, priors.CONVECTIVE)
    )
    by_mark = [convective if mark.convective else violent for mark in marks]
    return np.stack(by_mark, axis=1, dtype=np.float32)


def _marked_shares(marks: Sequence[Mark]) -> Array:
    """Quantiles of the share q of storms that have each mark (eq. 10), on (marks, quantiles)."""
    size, marked = marks[0].storms.size, np.array([[mark.storms.sum()] for mark in marks])
    levels = (np.arange(_SHARE_NODES) + 0.5) / _SHARE_NODES
    shares = special.betaincinv(marked + 0.5, size - marked + 0.5, levels)
    shares[0] = 1
    return shares


def _log_odds_weight(marks: Sequence[Mark], shares: Array, storms_a_year: float) -> Array:
    """Log of the weight A of each mark and odds (eq. 10), on (marks, odds)."""
    rare = np.array([mark.rare for mark in marks])[:, None, None]
    convective = np.array([mark.convective for mark in marks])[:, None, None]

    def share_prior(share: Array) -> Array:  # eq. 9
        seldom = np.exp(-share / priors.RARE_SHARE) / priors.RARE_SHARE
        return np.where(rare, (1 - priors.NOT_RARE) * seldom + priors.NOT_RARE, 1)

    marked, second_of_marked = shares[:, None], special.expit(LOG_ODDS)[:, None]  # q and p
    second = marked * second_of_marked
    log_rate = np.log(second * storms_a_year)
    log_priors = (kind.rate.log_density(log_rate) for kind in (priors.CONVECTIVE, priors.VIOLENT))
    rate_prior = np.exp(np.where(convective, *log_priors))  # eq. 8
    marked_prior = share_prior((marked - second) / (1 - second)) / (1 - second)
    marked_prior[0] = 1  # every storm has the first mark, so it has no share to estimate
    # This weight is q^k (1 - q)^(n - k) over the Beta density of which the nodes are quantiles.
    node_weight = np.sqrt(marked * (1 - marked)).clip(min=_TINY)
    two_kinds = (node_weight * rate_prior * (1 - second_of_marked) * marked_prior).sum(axis=-1)
    one_kind = (node_weight * share_prior(marked)).sum(axis=-1)
    return np.log((LOG_ODDS[1] - LOG_ODDS[0]) * two_kinds / one_kind)


def _log_marked_ratio(log_ordinary: Array, log_second: Array, counts: Array) -> np.ndarray:
    """Log of the product over the marked storms in eq. 11, of (1 - p) + p f2 / f1.

    `log_ordinary` and `log_second` are ln f1 and ln f2 on (tails, classes), and `counts` has the
    marked storms on (marks, classes). Most of the model's time goes here, so the result is in
    float32, on (ordinary tails, marks, odds, second tails).
    """
    log_unit = np.maximum(log_ordinary.max(axis=0), log_second.max(axis=0))
    ordinary = np.exp(log_ordinary - log_unit).clip(min=_TINY).astype(np.float32)
    second = np.exp(log_second - log_unit).clip(min=_TINY)
    odds_times_second = (np.exp(LOG_ODDS)[:, None, None] * second.T).astype(np.float32, order="C")

    # Each storm's factor is (f1 + odds f2) times (1 - p) / f1. Only the first needs the whole grid.
    # Its matrices are kept small: they fit in the cache, and BLAS starts no threads for them.
    marked = counts.astype(np.float32)
    log_ratio = np.empty((len(ordinary), len(counts), LOG_ODDS.size, len(second)), np.float32)
    for chance, by_odds in zip(ordinary, log_ratio.swapaxes(1, 2), strict=True):
        np.matmul(marked, np.log(chance[:, None] + odds_times_second), out=by_odds)
    log_complement = counts.sum(axis=1)[:, None] * special.log_expit(-LOG_ODDS)
    log_rest = log_complement - np.einsum("tc,mc->tm", log_ordinary - log_unit, counts)[..., None]
    log_ratio += log_rest[..., None].astype(np.float32)
    return log_ratio


def _jitter(rng: np.random.Generator, values: Array, axis: Array) -> Array:
    """Spread values that lie on the `axis` evenly over their cells."""
    return values + (axis[1] - axis[0]) * rng.uniform(-0.5, 0.5, DRAWS)[: values.size]


def _pick(rng: np.random.Generator, weights: Array, rows: Index | None = None) -> Index:
    """Draw an index by the `weights`, or for each of the `rows` by that row of the weights.

    The sample is stratified, and takes the same random numbers whatever the weights are. So their
    rounding, which differs from machine to machine, moves only a draw or two.
    """
    quantile = (rng.permutation(DRAWS) + 0.5) / DRAWS
    if rows is None:
        return np.searchsorted(np.cumsum(weights), quantile * weights.sum())
    used, row = np.unique(rows, return_inverse=True)
    cumulative = np.cumsum(weights[used], axis=1, dtype=float)
    cumulative /= cumulative[:, -1:]
    cumulative += np.arange(used.size)[:, None]  # so that one search serves all rows
    return np.searchsorted(cumulative.ravel(), row + quantile) - row * weights.shape[1]


def _total_rates(rng: np.random.Generator, peaks: Peaks) -> Array:
    """Draws of the number of storms a year (eq. 4)."""
    return rng.gamma(peaks.peak.size + 0.5, 1 / peaks.years, DRAWS)


def weigh(peaks: Peaks, marks: Sequence[Mark], power: LogNormal) -> Posterior:
    """Weigh one kind of storm against two, and draw from the posterior.

    `power` is the prior of the ordinary kind's w. Every storm has the first of the `marks`.
    """
    bounds, storm_class = peaks.classes()
    is_marked = np.array([mark.storms for mark in marks])
    counts = np.array([np.bincount(storm_class, marked) for marked in is_marked])
    ordinary, second = tail_grids(peaks, power)
    log_ordinary, log_second = ordinary.log_chance(bounds), second.log_chance(bounds)

    # One kind: eq. 6.
    log_prior = power.log_density(ordinary.log_power)
    log_one_kind = special.log_softmax(log_prior + (log_ordinary * counts[0]).sum(axis=1))

    # Two kinds: eq. 11, on (ordinary tails, marks, odds, second tails).
    shares, mark_prior = _marked_shares(marks), np.array([[mark.weight] for mark in marks])
    log_mark_and_odds = _log_odds_weight(marks, shares, storm_class.size / peaks.years)
    log_mark_and_odds += np.log(mark_prior / mark_prior.sum())
    log_joint = _log_marked_ratio(log_ordinary, log_second, counts)
    log_joint += (log_one_kind[:, None, None] + log_mark_and_odds)[..., None].astype(np.float32)
    log_joint += _log_second_prior(marks, ordinary, second)[:, :, None]

    # The Bayes factor and the chance of two kinds: eq. 12.
    log_largest = log_joint.max()
    log_joint -= log_largest
    joint = np.exp(log_joint.clip(math.log(_TINY), 0, out=log_joint), out=log_joint)
    by_odds = np.einsum("tmos->tmo", joint).astype(float)
    by_tail, by_mark = by_odds.sum(axis=2), by_odds.sum(axis=(0, 2))
    log_bayes_factor = log_largest + np.log(by_mark.sum())
    chance = float(special.expit(log_bayes_factor + special.logit(priors.TWO_KINDS)))

    # Draw the four indices of eq. 11 in turn, each given those before it.
    rng = np.random.default_rng(SEED)
    mark = _pick(rng, by_mark)
    tail = _pick(rng, by_tail.T, mark)
    row = tail * len(marks) + mark
    odds = _pick(rng, by_odds.reshape(-1, LOG_ODDS.size), row)
    second_tail = _pick(rng, joint.reshape(-1, len(log_second)), row * LOG_ODDS.size + odds)

    # Each storm's chance of being of the second kind: eq. 13.
    log_odds = LOG_ODDS[odds, None] + log_second[second_tail] - log_ordinary[tail]
    if_marked = (1 + np.tanh(log_odds.astype(np.float32) / 2)) / 2  # a fast expit
    by_class = np.array([if_marked[mark == index].sum(axis=0) for index in range(len(marks))])
    membership = chance * (is_marked * by_class[:, storm_class]).sum(axis=0, dtype=float) / DRAWS

    # Draws for eq. 14: the first keep their second kind, and the rest are redrawn with one kind.
    kept = round(chance * DRAWS)
    second_share = special.expit(_jitter(rng, LOG_ODDS[odds], LOG_ODDS))
    second_share *= shares[mark, rng.integers(_SHARE_NODES, size=DRAWS)]
    second_share[kept:], tail[kept:] = 0, _pick(rng, np.exp(log_one_kind))[kept:]
    rate = _total_rates(rng, peaks)
    return Posterior(
        ordinary.draws(rng, tail, rate * (1 - second_share)),
        second.draws(rng, second_tail[:kept], rate * second_share),
        chance,
        marks[by_mark.argmax()].words,
        membership,
    )


def fit_labelled(peaks: Peaks, ordinary_excess: float, seed: int) -> Tail:
    """Draw from the posterior of storms that are known to be one kind (eq. 15)."""
    rng = np.random.default_rng(seed)
    grid = TailGrid(SECOND_LOG_POWERS, np.log(ordinary_excess) + _LABELLED_LOG_EXCESSES)
    bounds, storm_class = peaks.classes()
    log_posterior = (
        priors.LABELLED_POWER.log_density(grid.log_power)
        + priors.LABELLED_EXCESS_RATIO.log_density(grid.log_excess - np.log(ordinary_excess))
        + grid.log_chance(bounds)[:, storm_class].sum(axis=1)
    )
    return grid.draws(rng, _pick(rng, special.softmax(log_posterior)), _total_rates(rng, peaks))
