"""One station's storms, fitted kind by kind, with the kinds' rates added."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.extremes.recommended.marks import candidate_marks
from analysis.extremes.recommended.posterior import SEED, fit_labelled, weigh
from analysis.extremes.recommended.priors import LogNormal
from analysis.extremes.recommended.tails import Peaks, Tail
from analysis.extremes.storm_features import FEATURES
from analysis.support.arrays import Array

ORDINARY, SECOND = "ordinary", "second kind"
MIN_STORMS = 10
"""No tail is fitted to fewer storms."""
LIKELY = 0.5
"""A second kind is reported if its chance is at least this."""
STORM_VARIABLES = ("peak", "peak_step", "peak_floor", "label", *FEATURES)
SPEEDS = 0.98 + np.geomspace(0.02, 100, 90)
"""The speeds at which `Mixture.log_rates` is given, in units of the threshold."""
_FINEST_STEP = 1e-3
"""The recording step in m/s that stands in for that of unrounded speeds."""


@dataclass(frozen=True)
class Mixture:
    """The `kinds` of storm above a `threshold` in m/s, with the commonest kind first.

    The kind named `SECOND` exists with this `chance`, and shows by this `mark`. `storms` holds the
    `STORM_VARIABLES`, each storm's likeliest `kind`, and its chance of being of the `second`.
    """

    threshold: float
    kinds: dict[str, Tail]
    chance: float
    mark: str
    storms: dict[str, np.ndarray]

    def log_rates(self, quantiles: Sequence[float], kind: str | None = None) -> Array:
        """Posterior quantiles of ln (storms a year) above each of `SPEEDS`, by eq. 14.

        The storms are those of one `kind`, or of all. Returns an array on (quantiles, speeds).
        """
        first, *others = self.kinds.values() if kind is None else [self.kinds[kind]]
        rates = first.storms_above(SPEEDS)
        for tail in others:
            rates[:, : tail.rate.size] += tail.storms_above(SPEEDS)
        rates.sort()  # faster than np.quantile
        ranks = np.round(np.multiply(quantiles, rates.shape[1] - 1)).astype(int)
        return np.log(rates[:, ranks].T, dtype=float)


def fit_mixture(
    yearly: Mapping[str, Array],
    years: float,
    threshold: float,
    power: LogNormal,
    hourly: bool,
    labels: Sequence[str],
) -> Mixture | None:
    """Fit the storms of so many observed `years`, or return None if they are too few.

    `yearly` holds their `STORM_VARIABLES` on (year, storm). Each label is a kind of its own. One
    kind is weighed against two among the unlabelled storms, or if those are too few, among the
    storms of the commonest label. `power` is the prior of their w.
    """
    present = np.isfinite(yearly["peak"])
    storms = {name: yearly[name][present] for name in STORM_VARIABLES}
    names = np.array([ORDINARY, *labels], dtype=object)
    kind = np.nan_to_num(storms["label"] + 1).astype(int)  # each storm's index in `names`
    kind[names[kind] == ORDINARY] = 0
    sizes = np.bincount(kind, minlength=1)
    if sizes.max() < MIN_STORMS or not (threshold > 0 and np.isfinite(power.median)):
        return None
    peaks = Peaks(
        storms["peak"] / threshold,
        np.maximum(storms["peak_step"], _FINEST_STEP) / threshold,
        storms["peak_floor"] / threshold,
        storms["censored"] == 1,
        years,
    )
    main_kind = 0 if sizes[0] >= MIN_STORMS else sizes.argmax()
    is_main = kind == main_kind
    main = peaks.only(is_main)
    marks = candidate_marks({name: values[is_main] for name, values in storms.items()}, hourly)
    posterior = weigh(main, list(marks), power)
    kinds = {names[main_kind]: posterior.ordinary, SECOND: posterior.second}
    for seed, other in enumerate(np.unique(kind[~is_main]), SEED + 1):
        kinds[names[other]] = fit_labelled(peaks.only(kind == other), main.typical_excess, seed)
    storms["second"] = np.zeros(kind.size)
    storms["second"][is_main] = posterior.membership
    storms["kind"] = np.where(storms["second"] >= LIKELY, SECOND, names[kind])
    return Mixture(threshold, kinds, posterior.chance, posterior.mark, storms)
