"""At which hours of the day a station reports, and how that changes over the years."""

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from analysis.records.record import month_number
from analysis.records.times import Times

_FEW_DAYS = 20
_WIDEST = 6
"""Hours between reports beyond which they miss the daily cycle."""


def _hour(time: Times) -> NDArray[np.int64]:
    return time.astype("datetime64[s]", copy=False).view(np.int64) // 3600 % 24


def _by_hour(time: Times, period: NDArray[np.intp], periods: int) -> NDArray[np.intp]:
    """The number of reports on period x hour of the day."""
    return np.bincount(24 * period + _hour(time), minlength=24 * periods).reshape(-1, 24)


def _regular(counts: NDArray[np.intp]) -> tuple[NDArray[np.bool_], int]:
    """The hours of the day with regular reports, and their spacing; 0 if that is uneven."""
    regular = counts >= counts.max() / 4
    hours = np.flatnonzero(regular)
    gaps = np.diff(hours, append=hours[0] + 24)
    return regular, int(gaps[0]) if gaps.min() == gaps.max() else 0


def _in_words(counts: NDArray[np.intp]) -> str:
    regular, spacing = _regular(counts)
    words = {0: f"at only {regular.sum()} hours of the day", 1: "hourly"}
    return words.get(spacing, f"every {spacing} h")


def note_schedule(time: Times, notes: list[str]) -> None:
    """Say so if the rate of these sorted reports changes, or if they miss a part of the day."""
    year = month_number(time) // 12 + 1970
    counts = _by_hour(time, year - year[0], year[-1] - year[0] + 1)
    telling = {year[0] + i: row for i, row in enumerate(counts) if row.max() >= _FEW_DAYS}
    spells = []
    for how, group in groupby(telling, lambda key: _in_words(telling[key])):
        first, *rest = group
        spells.append(f"{how} in {first}-{rest[-1]}" if rest else f"{how} in {first}")
    if len(spells) > 1:
        notes.append(f"it reports {', '.join(spells)}; years with more reports weigh more")
    elif any(_regular(row)[1] == 0 for row in telling.values()):
        notes.append(f"it reports {spells[0]}; the other hours' wind is not represented")


def due(time: Times, seen: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which times a day's mean needs, given which have a report.

    In a month that is reported evenly round the clock, at least four times a day, they are the
    hours of those reports. In any other month they are all times.
    """
    month = month_number(time)
    month -= month[0]
    needed = np.ones((month[-1] + 1, 24), dtype=bool)
    for row, counts in enumerate(_by_hour(time[seen], month[seen], len(needed))):
        regular, spacing = _regular(counts)
        if 0 < spacing <= _WIDEST:
            needed[row] = regular
    return needed[month, _hour(time)]
