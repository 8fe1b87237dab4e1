"""The recommended model's priors. Equation numbers are those of docs/recommended-model.md.

"Tuned" marks a value that was chosen by its scores on the trial's simulated climates, on seeds
below `FIRST_SCORING_SEED`.
"""

from typing import NamedTuple

import numpy as np

from analysis.support.arrays import Array


class LogNormal(NamedTuple):
    """A prior, given by its median and the standard deviation of its logarithm."""

    median: float
    spread: float

    def log_density(self, log_value: Array) -> Array:
        """Log density of the logarithm of the value."""
        score = (log_value - np.log(self.median)) / self.spread
        return -(score**2) / 2 - np.log(self.spread * np.sqrt(2 * np.pi))


class KindPrior(NamedTuple):
    """The prior of a second kind: its storms a year, its excess over the ordinary kind's, and w."""

    rate: LogNormal
    excess_ratio: LogNormal
    power: LogNormal


TWO_KINDS = 0.25
"""Prior chance that there is a second kind (eq. 12). Tuned."""
VIOLENT = KindPrior(LogNormal(0.15, 1.4), LogNormal(4.0, 0.6), LogNormal(2.0, 0.35))
"""A second kind such as cyclones (eqs. 7 and 8). Tuned."""
CONVECTIVE = KindPrior(LogNormal(2.0, 1.2), LogNormal(1.8, 0.25), LogNormal(1.4, 0.3))
"""A second kind of thunderstorms or squalls (eqs. 7 and 8). Tuned."""
RARE_SHARE = 0.02
"""The share of ordinary storms that is expected to have a rare mark (eq. 9). Tuned."""
NOT_RARE = 0.002
"""Prior chance that a rare mark is not rare at this station (eq. 9). Tuned."""
LABELLED_EXCESS_RATIO, LABELLED_POWER = LogNormal(2.5, 0.8), LogNormal(1.7, 0.4)
"""A kind that the user labels (eq. 15). Set by judgement: the trial has no labels."""
