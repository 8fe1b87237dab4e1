"""Marks by which a second kind of storm might be known (docs/recommended-model.md, table 2).

The weights and the limits of `near` and `far` were tuned on the trial's tuning seeds. The trial
has no gusts and no thunder, so those marks were set by judgement.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from analysis.strata.definition import MONTHS
from analysis.support.arrays import Array, Flags

ANY = "of any length, season and direction"

_ANY_WEIGHT, _BRIEF_WEIGHT, _SHORT_WEIGHT = 1.0, 0.3, 0.13
_GUSTY_WEIGHT, _THUNDER_WEIGHT = 0.13, 1.0
_ALL_HALF_YEARS_WEIGHT, _ALL_SECTORS_WEIGHT = 0.07, 0.27
_BRIEF, _VERY_SHORT, _SHORT, _NOT_LONG = 0.7, 0.35, 0.5, 0.65
"""The wind beside the peak is below this share of it: `near` for the first, `far` for the rest."""
_GUSTY = 1.25
"""A gusty storm has this many times the median storm's gustiness."""
_SECTOR_WIDTH, _SECTOR_STARTS = 90, range(0, 360, 30)


@dataclass(frozen=True)
class Mark:
    """A trait that all storms of the second kind have, and that ordinary storms may have too.

    `storms` says which storms have it, and `weight` is proportional to its prior chance. Ordinary
    storms seldom have a `rare` mark (eq. 9). A `convective` one is that of thunderstorms.
    """

    words: str
    storms: Flags
    weight: float
    rare: bool = False
    convective: bool = False


def _gusty_half_years(gusty: Flags, hour: Array) -> Iterator[Mark]:
    """Gusty storms in six consecutive months, which find thunderstorms that have no thunder flag.

    A mark that most storms have is left out. Where gustiness is seldom known, it would be no more
    than the stormy season.
    """
    month = hour.astype("datetime64[h]").astype("datetime64[M]").astype(int)
    for first in range(12):
        marked = gusty & ((month - first) % 12 < 6)
        if marked.mean() < 0.5:
            words = f"that are gusty in {MONTHS[first]}-{MONTHS[(first + 5) % 12]}"
            yield Mark(words, marked, _ALL_HALF_YEARS_WEIGHT / 12, convective=True)


def candidate_marks(storms: Mapping[str, Array], hourly: bool) -> Iterator[Mark]:
    """The marks that can be told from these storms' `FEATURES`. All storms have the first.

    A storm of which a feature is unknown (NaN) counts as marked, so the comparisons are negated.
    """
    near, far, gustiness = storms["near"], storms["far"], storms["gustiness"]
    yield Mark(ANY, np.ones(far.size, bool), _ANY_WEIGHT)
    very_short = ~(far >= _VERY_SHORT)
    if np.isfinite(near).any():
        brief = np.where(np.isnan(near), very_short, near < _BRIEF)
        yield Mark("that last an hour or so", brief, _BRIEF_WEIGHT, rare=True, convective=True)
    if np.isfinite(far).any():
        yield Mark("that are very short", very_short, _SHORT_WEIGHT, rare=hourly, convective=hourly)
        yield Mark("that are short", ~(far >= _SHORT), _SHORT_WEIGHT)
        yield Mark("that are not long", ~(far >= _NOT_LONG), _SHORT_WEIGHT)
    if np.isfinite(gustiness).any():
        gusty = ~(gustiness <= _GUSTY * np.nanmedian(gustiness))
        yield Mark("that are gusty", gusty, _GUSTY_WEIGHT, convective=True)
        yield from _gusty_half_years(gusty, storms["hour"])
    if (storms["thunder"] == 1).any():
        yield Mark("with thunder", storms["thunder"] != 0, _THUNDER_WEIGHT, convective=True)
    if np.isfinite(storms["direction"]).any():
        for start in _SECTOR_STARTS:
            inside = ~((storms["direction"] - start) % 360 > _SECTOR_WIDTH)
            words = f"from {start}° to {(start + _SECTOR_WIDTH) % 360}°"
            yield Mark(words, inside, _ALL_SECTORS_WEIGHT / len(_SECTOR_STARTS))
