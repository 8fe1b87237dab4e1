"""One station's storms, fitted kind by kind, with the kinds' rates added."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from analysis.extremes.recommended.marks import candidate_marks
from analysis.extremes.recommended.posterior import Peaks, Tail, fit_known, weigh
from analysis.extremes.storm_features import FEATURES
from analysis.support.arrays import Array

ORDINARY, SECOND = "ordinary", "second kind"
MIN_STORMS = 10
"""No tail is fitted to fewer."""
LIKELY = 0.5
"""The chance from which a second kind is spoken of."""
STORM_VARIABLES = ("peak", "peak_step", "peak_floor", "label", *FEATURES)
SPEEDS = 0.98 + np.geomspace(0.02, 100, 90)
"""Speeds over the threshold at which `Mixture.log_rates` is given."""


@dataclass(frozen=True)
class Mixture:
    """The `kinds` of storm above a `threshold` in m/s.

    `chance` is that there is a kind named `SECOND`, and `mark` how it shows. `storms` holds their
    `STORM_VARIABLES`, each one's likeliest `kind`, and its chance of being of the `second`.
    """

    threshold: float
    kinds: dict[str, Tail]
    chance: float
    mark: str
    storms: dict[str, np.ndarray]

    def log_rates(self, quantile: float, kind: str | None = None) -> Array:
        """A posterior quantile of ln (storms a year) above each of `SPEEDS`, of one kind or all.

        The rates fall with speed in every draw, so this gives the same quantile of each level.
        """
        if kind is None:
            rates = reduce(np.add, (tail.storms_above(SPEEDS) for tail in self.kinds.values()))
        else:
            rates = self.kinds[kind].storms_above(SPEEDS)[:, self.kinds[kind].rate > 0]
        # np.quantile's interpolation, from one partition where it makes several.
        place, share = divmod(quantile * (rates.shape[1] - 1), 1)
        rates.partition(following := min(int(place) + 1, rates.shape[1] - 1))
        below = rates[:, : int(place) + 1].max(axis=1)
        return np.log(((1 - share) * below + share * rates[:, following]).clip(min=1e-300))


def _dispersion(counts: Array, exposure: Array) -> float:
    """Pearson's, of the yearly numbers of storms; windy and quiet years raise it above 1."""
    seen = exposure > 0.1
    expected = exposure[seen] * counts[seen].sum() / exposure[seen].sum()
    return max(1.0, float(((counts[seen] - expected) ** 2 / expected).sum() / (seen.sum() - 1)))


def fit_mixture(
    yearly: Mapping[str, Array],
    exposure: Array,
    threshold: float,
    power: tuple[float, float],
    hourly: bool,
    labels: Sequence[str],
) -> Mixture | None:
    """The kinds of the `STORM_VARIABLES` on year x storm; None if the storms are too few.

    Each label is a kind. Among the other storms, or else those of the commonest label, one kind is
    weighed against two, and `power` is the prior of their w.
    """
    present = np.isfinite(yearly["peak"])
    storms = {name: yearly[name][present] for name in STORM_VARIABLES}
    names = np.array([*labels, ORDINARY], dtype=object)
    place = np.nan_to_num(storms["label"], nan=-1).astype(int)
    place[names[place] == ORDINARY] = -1
    sizes = np.bincount(place + 1, minlength=1)
    if sizes.max() < MIN_STORMS or not (threshold > 0 and np.isfinite(power[0])):
        return None
    half, floor = np.maximum(storms["peak_step"], 1e-3) / 2, storms["peak_floor"]
    upper = np.where(storms["cut"] == 1, np.inf, storms["peak"] + half)
    peaks = Peaks(
        np.maximum(storms["peak"] - half, floor) / threshold,
        np.maximum(upper, floor + half) / threshold,
        floor / threshold,
        float(np.nansum(exposure)),
        _dispersion(present.sum(axis=1), exposure),
    )
    base = -1 if sizes[0] >= MIN_STORMS else sizes.argmax() - 1
    main = place == base
    marks = candidate_marks({name: values[main] for name, values in storms.items()}, hourly)
    found = weigh(peaks.only(main), marks, power)
    kinds = {names[base]: found.ordinary, SECOND: found.second}
    for seed, other in enumerate(np.unique(place[~main]), 1):
        kinds[names[other]] = fit_known(peaks.only(place == other), peaks.only(main).typical, seed)
    second = np.zeros(place.size)
    second[main] = found.member
    described = storms | {
        "second": second,
        "kind": np.where(second >= LIKELY, SECOND, names[place]),
    }
    return Mixture(threshold, kinds, found.chance, found.mark, described)
