"""The one-step Markov chain of speed classes (Smits 7.2): exact maxima, and a simulator."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.records.record import HOURS_PER_YEAR
from analysis.support.arrays import Array, Index

_NODES = (1 + np.cos(np.pi * (np.arange(9) + 0.5) / 9)) / 2
"""Chebyshev nodes from 0 to 1, between which `Chain.curve` interpolates."""
_CHECK = 1e-3  # where the interpolation is checked against an exact value


def _log_staying(start: Array, matrix: Array, below: Array, hours: float) -> Array:
    """ln of start (diag(below) matrix)^hours 1, for chains along the first axis."""
    power, state = below[..., None] * matrix, start[:, None]
    for bit in f"{round(hours):b}"[::-1]:
        if bit == "1":
            state = state @ power
        power = power @ power
        power += 1e-150  # denormal numbers would slow the products a hundredfold
    return np.log(np.minimum(state.sum(axis=(1, 2)), 1) + 1e-300)


@dataclass(frozen=True)
class Chain:
    """Chains on any leading axes. Classes above a chain's `top` one are never entered.

    Attributes
    ----------
    matrix
        ... x class x class: probability of each class in the next hour.
    edges
        ... x class: lower edges in m/s. Below the top class, speeds are uniform in their class.
    top
        Index of the top class. Its speeds exceed u with probability
        exp(-((u/edge)^power - 1) / scale): a shifted exponential for a `power` of 1, otherwise a
        conditional Weibull.
    """

    matrix: Array
    edges: Array
    top: Index
    scale: Array
    power: Array

    @property
    def top_edge(self) -> Array:
        """Lower edge of the top class in m/s."""
        return np.take_along_axis(self.edges, self.top[..., None], axis=-1)[..., 0]

    def stationary(self) -> Array:
        """The long-run share of hours in each class."""
        power = self.matrix
        for _ in range(14):
            power = power @ power
        return power[..., 0, :] / power[..., 0, :].sum(axis=-1, keepdims=True)

    def log_cdf(self, speed: Array, hours: float = HOURS_PER_YEAR) -> Array:
        """ln P(no speed above `speed` in `hours`), for speeds on ... x any in m/s."""
        return self.curve(hours)(speed)

    def curve(self, hours: float = HOURS_PER_YEAR) -> Callable[[Array], Array]:
        """`log_cdf` as a function of the speeds, with the work that they share done beforehand.

        With D the diagonal of each class's chance to stay below, P = stationary (D matrix)^hours.
        In the top class only its own chance e to pass the speed changes, and e / ln P is nearly
        straight in e. A polynomial through a few exact values then gives the rest, if it
        passes a check. It fails where the top class is very common or hardly ever left.
        """
        size = self.edges.shape[-1]
        matrix, start = self.matrix.reshape(-1, size, size), self.stationary().reshape(-1, size)
        edges, top = self.edges.reshape(-1, size), self.top.reshape(-1, 1)
        scale, power, top_edge = (v.reshape(-1, 1) for v in (self.scale, self.power, self.top_edge))
        width, body = np.diff(edges, append=np.inf).clip(min=1e-9), np.arange(size) < top
        *exact, check = (
            _log_staying(start, matrix, np.where(body, 1, 1 - e), hours) for e in (*_NODES, _CHECK)
        )
        with np.errstate(all="ignore"):
            terms = np.linalg.inv(np.vander(_NODES)) @ (_NODES[:, None] / exact)
            smooth = (abs(np.polyval(terms, _CHECK) * check / _CHECK - 1) < 5e-5)[:, None]

        def log_cdf(speed: Array) -> Array:
            u = np.broadcast_to(speed, (*self.top.shape, speed.shape[-1])).reshape(len(top), -1)
            passes = np.exp(-(np.maximum(u / top_edge, 1) ** power - 1) / scale)
            with np.errstate(all="ignore"):
                result = passes / np.polyval(terms[..., None], passes)
            for column, rows in enumerate(((u < top_edge) | ~smooth).T):
                if rows.any():
                    inside = ((u[rows, column, None] - edges[rows]) / width[rows]).clip(0, 1)
                    below = np.where(body[rows], inside, 1 - passes[rows, column, None])
                    result[rows, column] = _log_staying(start[rows], matrix[rows], below, hours)
            return result.reshape(*self.top.shape, -1)

        return log_cdf

    def mean_maximum(self, years: ArrayLike) -> Array:
        """Expected highest speed (m/s) in so many years, which Smits gives as a return level."""
        excess = np.linspace(0, 80, 161)
        speed = self.top_edge[..., None] + excess
        annual = self.log_cdf(speed)[..., None, :]
        exceeded = -np.expm1(np.asarray(years)[:, None] * annual)
        return self.top_edge[..., None] + np.trapezoid(exceeded, excess)

    def simulate(self, hours: int, runs: int, rng: np.random.Generator) -> Array:
        """Speeds (m/s) on run x hour from a single chain, each run starting in the steady state."""
        cumulative = np.cumsum(self.matrix, axis=-1)
        states = np.empty((hours, runs), np.intp)
        now = rng.choice(len(cumulative), runs, p=self.stationary())
        for hour, chance in enumerate(rng.random((hours, runs, 1))):  # each hour needs the last
            states[hour] = now
            now = np.minimum((chance > cumulative[now]).sum(axis=1), self.top)
        inside = rng.random(states.shape)
        body = self.edges[states] + inside * np.diff(self.edges, append=np.nan)[states]
        tail = self.top_edge * (1 - self.scale * np.log1p(-inside)) ** (1 / self.power)
        return np.where(states == self.top, tail, body).T
