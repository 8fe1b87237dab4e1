"""Averaging times that have changed over the years, at KNMI and at airports of the US."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analysis.reading.observations import Observations
from analysis.records.sampling import MINUTE, Sampling, common

Eras = Mapping[int, Sampling]
"""What values are of, by the year from which that holds."""

_US_AIRPORT = re.compile(r"7[024]\d{4}(-\d{5})?|USW\d{8}")
"""The ids of ISD and of GHCN."""
_TWO_MINUTES_FROM = 1997
"""ASOS reached the airports one by one. No source dates each, so this year is an estimate."""
SONIC = (
    "the gusts of US airports changed from 5 to 3 seconds around 2007-2009, which raises them by "
    "about 4 %"
)


def with_sampling(part: Observations, key: str, sampling: Sampling) -> Observations:
    """The rows with this `Sampling` of one variable."""
    return replace(part, sampling={**part.sampling, key: sampling})


def of_eras(time: np.ndarray, eras: Eras) -> list[Sampling]:
    """The different samplings that hold at these times."""
    time = time[~np.isnat(time)]
    starts = np.array([f"{year:04}" for year in eras], time.dtype)
    counts = np.bincount((np.searchsorted(starts, time, "right") - 1).clip(min=0))
    return list(dict.fromkeys(own for own, n in zip(eras.values(), counts, strict=False) if n))


def by_era(part: Observations, key: str, eras: Eras, change: str = "") -> Observations:
    """Set the `Sampling` of `key` to what all its eras share, and note a `change` between them."""
    if key not in part.values:
        return part
    found = of_eras(part.time[np.isfinite(part.values[key])], eras)
    if change and len(found) > 1:
        part = part.noted("averaging-changed", change)
    return with_sampling(part, key, common(found or [Sampling()]))


def asos_gusts(span: float, first: int = 1) -> Eras:
    """The eras of ASOS gusts: 5 s from cups, then either, then 3 s from sonic anemometers."""
    return {first: Sampling(5, span), 2005: Sampling(None, span), 2010: Sampling(3, span)}


def at_airport(
    part: Observations, ids: re.Pattern[str] = _US_AIRPORT, span: float = 10 * MINUTE
) -> Observations:
    """Reports with the averaging times of ASOS if the station has one of these `ids`.

    The `span` is that of the gust. Other countries have their own rules, which a file leaves out.
    """
    if not ids.fullmatch(part.station):
        return part
    means = {1: Sampling(), _TWO_MINUTES_FROM: Sampling(2 * MINUTE)}
    change = f"the speeds are means of 2 min from {_TWO_MINUTES_FROM}, and of unknown times before"
    part = by_era(by_era(part, "direction", means), "speed", means, change)
    return by_era(part, "gust", {1: Sampling(), **asos_gusts(span, _TWO_MINUTES_FROM)}, SONIC)
