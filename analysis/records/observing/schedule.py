"""At which hours of the day a station reports, and how that changes over the years."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from analysis.records.record import month_number
from analysis.support.arrays import Flags, Index, Times
from analysis.support.messages import Note

_FEW_DAYS = 20
_FEW_REPORTS = 12
"""A month with fewer shows no schedule of its own."""


def _hour(time: Times) -> NDArray[np.int64]:
    return time.astype("datetime64[s]", copy=False).view(np.int64) // 3600 % 24


def _by_hour(time: Times, period: Index, periods: int) -> Index:
    """The number of reports on period x hour of the day."""
    return np.bincount(24 * period + _hour(time), minlength=24 * periods).reshape(-1, 24)


def _regular(counts: Index) -> tuple[Flags, int]:
    """The hours of the day with regular reports, and their spacing; 0 if that is uneven."""
    regular = counts >= counts.max() / 4
    hours = np.flatnonzero(regular)
    gaps = np.diff(hours, append=hours[0] + 24)
    return regular, int(gaps[0]) if gaps.min() == gaps.max() else 0


def _in_words(counts: Index) -> str:
    regular, spacing = _regular(counts)
    words = {0: f"at only {regular.sum()} hours of the day", 1: "hourly"}
    return words.get(spacing, f"every {spacing} h")


def schedule_notes(time: Times) -> Iterator[Note]:
    """A note if the rate of these sorted reports changes, or if they miss a part of the day."""
    year = month_number(time) // 12 + 1970
    counts = _by_hour(time, year - year[0], year[-1] - year[0] + 1)
    telling = {year[0] + i: row for i, row in enumerate(counts) if row.max() >= _FEW_DAYS}
    spells = []
    for how, group in groupby(telling, lambda key: _in_words(telling[key])):
        first, *rest = group
        spells.append(f"{how} in {first}-{rest[-1]}" if rest else f"{how} in {first}")
    if len(spells) > 1:
        yield Note(
            "schedule", f"it reports {', '.join(spells)}; years with more reports weigh more"
        )
    elif any(_regular(row)[1] == 0 for row in telling.values()):
        yield Note("schedule", f"it reports {spells[0]}; the other hours' wind is not represented")


def _hours_due(counts: Index) -> Flags:
    """The schedule on month x hour of the day, from the number of reports at each."""
    most = counts.max(axis=1, keepdims=True)
    regular = counts > most / 4
    # A schedule is sharp. Values that are filed only in strong wind fade with the daily cycle.
    sharp = (most >= _FEW_DAYS) & (~regular | (counts >= 2 * most / 3)).all(axis=1, keepdims=True)
    offset = np.arange(24) - counts.argmax(axis=1)[:, None]
    spacing = np.gcd(np.gcd.reduce(offset * (counts > 0), axis=1, keepdims=True), 24)
    return np.where(sharp, regular, offset % spacing == 0)


def spacing_of(time: Times, filed: Flags, interval: int) -> NDArray[np.int16]:
    """The hours from each report that was due to the next one, and 0 where none was due.

    The schedule is found month by month from the times that were `filed`, so it does not depend on
    the record's `interval`. A month with too few reports keeps that of the month before.
    """
    if interval >= 24 or filed.sum() < _FEW_REPORTS:
        return np.full(time.size, interval, np.int16)
    month, hour = month_number(time), _hour(time)
    month -= month[0]
    slot = 24 * month + hour
    counts = np.bincount(slot[filed], minlength=24 * (month[-1] + 1)).reshape(-1, 24)
    if (telling := np.flatnonzero(counts.sum(axis=1) >= _FEW_REPORTS)).size:
        counts = counts[
            telling[(np.searchsorted(telling, range(len(counts)), "right") - 1).clip(0)]
        ]
    else:
        counts = np.broadcast_to(counts.sum(axis=0), counts.shape)
    schedule = _hours_due(counts)
    if schedule[:, hour[0] % interval :: interval].all():
        return np.full(time.size, interval, np.int16)
    due = np.flatnonzero(schedule.ravel()[slot] | filed)
    last = 1 + np.roll(schedule[-1], -1 - hour[due[-1]]).argmax()
    spacing = np.zeros(time.size, np.int16)
    spacing[due] = np.append(interval * np.diff(due), last)
    return spacing
