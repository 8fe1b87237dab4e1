"""Which files' rows are of one station."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from analysis.reading.assembling.cleaning import any_speed, too_many_clashes
from analysis.reading.observations import Observations
from analysis.reading.planning.plan import Evidence
from analysis.records.positions import distance, position_id

Found: TypeAlias = list[tuple[str, Observations]]
"""Rows, each with the name of their file."""
_MOVED = 5
"""In km: more than rounding moves a position."""


def _spread(parts: Found) -> float:
    """How far the positions lie from the first, in km."""
    known = [(rows.latitude, rows.longitude) for _, rows in parts if np.isfinite(rows.latitude)]
    if len(known) < 2:
        return 0
    latitudes, longitudes = np.array(known).T
    return float(distance(latitudes, longitudes, *known[0]).max())


def _grouped(found: Found) -> Iterator[Found]:
    stations = defaultdict(list)
    for name, rows in found:
        stations[rows.station, rows.interval].append((name, rows))
    return iter(stations.values())


def _noted(parts: Found, line: str) -> Found:
    return [(name, replace(rows, notes=[*rows.notes, line])) for name, rows in parts]


def _by_position(rows: Observations) -> Observations:
    known = np.isfinite(rows.latitude)
    return replace(rows, station=position_id(rows.latitude, rows.longitude)) if known else rows


def _differ(parts: Found) -> bool:
    """Whether the parts lie far apart, or often give different speeds for one time."""
    speeds = pd.concat(pd.Series(any_speed(rows.values), rows.time) for _, rows in parts)
    counts = speeds.groupby(level=0).nunique()
    return _spread(parts) > _MOVED or too_many_clashes(int((counts > 1).sum()), counts.size)


def respelled(found: Found) -> Found:
    """Ids that differ only in capitals or spacing take the first spelling, if their rows fit."""
    alike = defaultdict(list)
    for name, rows in found:
        alike[re.sub(r"[\s_]+", " ", rows.station.casefold()), rows.interval].append((name, rows))
    result: Found = []
    for parts in alike.values():
        first, *others = dict.fromkeys(rows.station for _, rows in parts)
        listed = " and ".join(map(repr, [first, *others]))
        if others and _differ(parts):
            parts = _noted(parts, f"{listed} differ in their speeds or places, and are kept apart")
        elif others:
            parts = [(name, replace(rows, station=first)) for name, rows in parts]
            parts = _noted(parts, f"{listed} are taken as one station, {first}")
        result += parts
    return result


def by_station(found: Found) -> Iterator[Found]:
    """The parts of each station. A station may move, but files may also just share their name."""
    for parts in _grouped(found):
        plans = [rows.plan for _, rows in parts if rows.plan]
        by_name = [plan for plan in plans if plan.evidence("station") == Evidence.FILE_NAME]
        if (apart := _spread(parts)) > _MOVED and by_name:
            parts = _noted(parts, "files of one name are of different places, and go by position")
            yield from _grouped([(name, _by_position(rows)) for name, rows in parts])
        elif apart > _MOVED:
            yield _noted(parts, f"joined as station {parts[0][1].station}, {apart:.0f} km apart")
        elif len({plan.file for plan in by_name if plan.format == "table"}) > 1:
            yield _noted(parts, "joined as one station, as their names differ only in a date")
        else:
            yield parts
