"""The one-step Markov chain of speed classes (Smits 7.2): exact maxima, and a simulator."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.records.record import HOURS_PER_YEAR

Array = NDArray[np.float64]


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
    top: NDArray[np.intp]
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
        """Exact ln P(no speed above `speed` in `hours`), for speeds on ... x any in m/s.

        With D the diagonal of each class's chance to stay below, P = stationary (D matrix)^hours.
        """
        index, top = np.arange(self.edges.shape[-1]), self.top[..., None, None]
        edges = self.edges[..., None, :]
        width = np.diff(edges, append=np.inf).clip(min=1e-9)
        ratio = np.maximum(speed / self.top_edge[..., None], 1)
        tail = -np.expm1(-(ratio ** self.power[..., None] - 1) / self.scale[..., None])
        below = np.where(
            index < top, ((speed[..., None] - edges) / width).clip(0, 1), tail[..., None]
        )
        power = below[..., None] * self.matrix[..., None, :, :]
        state = self.stationary()[..., None, None, :]
        for bit in f"{round(hours):b}"[::-1]:
            if bit == "1":
                state = state @ power
            # Denormal numbers would slow the products a hundredfold.
            power = power @ power + 1e-150
        return np.log(np.minimum(state.sum(axis=(-2, -1)), 1) + 1e-300)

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
