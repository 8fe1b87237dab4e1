"""Marks by which a second kind of storm might be known, and how likely each is beforehand."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from analysis.strata.definition import MONTHS
from analysis.support.arrays import Array, Flags

ANY = "of any length, season and direction"


@dataclass(frozen=True)
class Mark:
    """Storms of the second kind all have the mark, and ordinary ones may.

    `weight` is its prior chance, and `rare` says that ordinary storms seldom have it.
    `convective` marks are those of thunderstorms and squalls.
    """

    words: str
    storms: Flags
    weight: float
    rare: bool = False
    convective: bool = False


def _family(weight: float, marks: Mapping[str, Flags]) -> list[Mark]:
    return [Mark(words, storms, weight / len(marks)) for words, storms in marks.items()]


def _natures(storms: Mapping[str, Array], hourly: bool) -> Iterator[Mark]:
    """Length, gustiness and thunder. A storm of which one is unknown may have that mark."""
    near, far, gustiness, thunder = (storms[k] for k in ("near", "far", "gustiness", "thunder"))
    if np.isfinite(near).any():
        # Where the hours beside a peak are missing, those further off must speak for them.
        brief = np.where(np.isnan(near), ~(far >= 0.35), near < 0.7)
        yield Mark("that last an hour or so", brief, 0.3, rare=True, convective=True)
    if np.isfinite(far).any():
        for words, share in {"very short": 0.35, "short": 0.5, "not long": 0.65}.items():
            lone = hourly and share < 0.4
            yield Mark(f"that are {words}", ~(far >= share), 0.13, rare=lone, convective=lone)
    if np.isfinite(gustiness).any():
        gusty = ~(gustiness <= 1.25 * np.nanmedian(gustiness))
        yield Mark("that are gusty", gusty, 0.2, convective=True)
    if (thunder == 1).any():
        yield Mark("with thunder", thunder != 0, 1, convective=True)


def _seasons(hour: Array) -> dict[str, Flags]:
    month = hour.astype("datetime64[h]").astype("datetime64[M]").astype(int)
    return {
        f"in {MONTHS[first]}-{MONTHS[(first + length - 1) % 12]}": (month - first) % 12 < length
        for length in (4, 6)
        for first in range(12)
    }


def _sectors(direction: Array) -> dict[str, Flags]:
    return {
        f"from {first}° to {(first + 90) % 360}°": ~((direction - first) % 360 > 90)
        for first in range(0, 360, 30)
    }


def candidate_marks(storms: Mapping[str, Array], hourly: bool) -> list[Mark]:
    """The marks to weigh for storms with these `features.FEATURES`; the weights sum to 1."""
    everyone = np.ones(storms["hour"].size, bool)
    natures, seasons = list(_natures(storms, hourly)), _family(1, _seasons(storms["hour"]))
    marks = [Mark(ANY, everyone, 0.5), *natures, *seasons]
    if np.isfinite(storms["direction"]).any():
        marks += _family(0.4, _sectors(storms["direction"]))
    marks += [
        replace(
            a, words=f"{a.words} {b.words}", storms=a.storms & b.storms, weight=a.weight * b.weight
        )
        for a in natures
        for b in seasons[12:]
    ]
    total = sum(mark.weight for mark in marks)
    return [replace(mark, weight=mark.weight / total) for mark in marks]
