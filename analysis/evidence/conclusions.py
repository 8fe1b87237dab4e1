"""A paper's conclusions, each put to a test that could go against it."""

from dataclasses import dataclass
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from analysis.support.arrays import Array

COLUMNS = [
    "paper",
    "place",
    "statement",
    "test",
    "effect",
    "lower",
    "upper",
    "unit",
    "outcome",
    "evidence",
    "rests_on",
]
OUTCOMES = ("held", "not held", "undecided", "untested")
_Z = float(special.ndtri(0.975))


@dataclass(frozen=True)
class Effect:
    """A measured size with its 95 % interval, which is NaN if the sample is too small for one."""

    value: float
    lower: float = np.nan
    upper: float = np.nan

    @classmethod
    def exact(cls, value: SupportsFloat) -> "Effect":
        """A size that has no sampling error, such as a count in a printed table."""
        return cls(float(value), float(value), float(value))

    @classmethod
    def mean(cls, values: ArrayLike) -> "Effect":
        """The mean of independent values, NaN apart, with Student's interval."""
        sample = _present(values)
        if sample.size < 2:
            return cls(float(sample[0]) if sample.size else np.nan)
        half = special.stdtrit(sample.size - 1, 0.975) * sample.std(ddof=1) / np.sqrt(sample.size)
        return cls(*map(float, sample.mean() + np.array([0, -half, half])))

    @classmethod
    def median(cls, values: ArrayLike) -> "Effect":
        """The median with the sign test's interval, which needs six values. Infinity may occur."""
        sample = np.sort(_present(values))
        below = special.bdtr(np.arange(sample.size), sample.size, 0.5)
        rank = int((below <= 0.025).sum())
        middle = float(np.median(sample)) if sample.size else np.nan
        return cls(middle, float(sample[rank - 1]), float(sample[-rank])) if rank else cls(middle)

    @classmethod
    def share(cls, hits: ArrayLike) -> "Effect":
        """Per cent of independent cases that are true, with Wilson's interval.

        A case may be true in part (0 to 1); the interval is then on the wide side.
        """
        sample = _present(hits)
        if not sample.size:
            return cls(np.nan)
        p, k = sample.mean(), _Z**2 / sample.size
        half = np.sqrt(k * p * (1 - p) + k**2 / 4)
        ends = (p + k / 2 + np.array([-half, half])) / (1 + k)
        return cls(float(100 * p), *map(float, 100 * ends))

    @classmethod
    def correlation(cls, x: ArrayLike, y: ArrayLike) -> "Effect":
        """Pearson's correlation with Fisher's interval, which needs four pairs."""
        pairs = np.array([np.ravel(x), np.ravel(y)], float)
        pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
        if pairs.shape[1] < 4 or not np.ptp(pairs, axis=1).all():
            return cls(np.nan)
        r, half = np.corrcoef(pairs)[0, 1], _Z / np.sqrt(pairs.shape[1] - 3)
        ends = np.tanh(np.arctanh(np.clip(r, -1 + 1e-12, 1 - 1e-12)) + np.array([-half, half]))
        return cls(float(r), *map(float, ends))

    def text(self, unit: str = "") -> str:
        """Such as "0.9 m/s (95 % interval -0.2 to 2.1)"."""
        sized = f"{_number(self.value)} {unit}".strip()
        if self.lower == self.upper:
            return sized
        if np.isnan(self.lower + self.upper):
            return f"{sized} (too few cases for an interval)"
        return f"{sized} (95 % interval {_number(self.lower)} to {_number(self.upper)})"


def _present(values: ArrayLike) -> Array:
    # Rounded, so that floating-point error gives a difference of equal printed numbers no sign.
    sample = np.asarray(values, float).ravel().round(12)
    return sample[~np.isnan(sample)]


def _number(value: float) -> str:
    if np.isinf(value):
        return "no limit"
    digits = 2 if abs(value) < 1 else 3
    return np.format_float_positional(value, digits, fractional=False, trim="-")


@dataclass(frozen=True)
class Conclusion:
    """What a paper concludes, and how it fares.

    Attributes
    ----------
    paper, place, statement
        A key of `ledger.PAPERS`, the section, and the conclusion in our words.
    measure, effect, unit
        What is measured, in words, and what came out. With no effect it is untested.
    rests_on, evidence
        Whose numbers or which wind, or what is lacking; and "printed", "observed", "simulated" or
        "theory". Simulated wind tests no conclusion.
    above, below
        The conclusion needs the effect to lie between these. They are fixed beforehand.
    """

    paper: str
    place: str
    statement: str
    measure: str
    effect: Effect | None
    rests_on: str
    evidence: str
    above: float = -np.inf
    below: float = np.inf
    unit: str = ""

    def __post_init__(self) -> None:
        if np.isinf(self.above) and np.isinf(self.below):
            raise ValueError(f"{self.statement!r} has no bound, so its test could not fail")

    @property
    def outcome(self) -> str:
        """Held or not held only if the effect's whole interval says so."""
        effect = self.effect
        if effect is None or np.isnan(effect.value) or self.evidence == "simulated":
            return "untested"
        low = self.above == -np.inf or effect.lower > self.above
        if low and (self.below == np.inf or effect.upper < self.below):
            return "held"
        if effect.upper <= self.above or effect.lower >= self.below:
            return "not held"
        return "undecided"

    @property
    def test(self) -> str:
        """What would have to come out."""
        bounds = {"above": self.above, "below": self.below}
        needed = " and ".join(f"{word} {v:g}" for word, v in bounds.items() if np.isfinite(v))
        return f"{self.measure} must be {needed} {self.unit}".strip()

    @property
    def result(self) -> str:
        """What did come out."""
        if self.effect is None or np.isnan(self.effect.value):
            return "not measured"
        return self.effect.text(self.unit)

    def sentence(self) -> str:
        """The statement, the test, the result and the evidence, as prose."""
        return (
            f"{self.statement} ({self.place}). Test: {self.test}. "
            f"Result: {self.result}. Evidence: {self.rests_on}."
        )

    def row(self) -> dict[str, Any]:
        """The `COLUMNS` of conclusions.csv, and the `result` in words."""
        effect = self.effect or Effect(np.nan)
        sizes = {"effect": effect.value, "lower": effect.lower, "upper": effect.upper}
        names = (name for name in (*COLUMNS, "result") if name not in sizes)
        return sizes | {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Grounds:
    """What a paper's conclusions are tested on: `Conclusion`'s `rests_on` and `evidence`."""

    paper: str
    rests_on: str
    evidence: str = "printed"

    def test(
        self, place: str, statement: str, measure: str, effect: Effect | None, **rest: Any
    ) -> Conclusion:
        """A conclusion on these grounds, with `above` or `below`, and a `unit` if it has one."""
        return Conclusion(
            self.paper, place, statement, measure, effect, self.rests_on, self.evidence, **rest
        )


Checks: TypeAlias = list[Conclusion | pd.DataFrame]
"""Conclusions and ledger rows, for `Page.check`."""
