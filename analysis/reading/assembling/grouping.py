"""Grouping the rows of several files by station."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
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
"""Positions more than this many km apart are different places, and not just rounded."""


def _spread(parts: Found) -> float:
    """How far the positions lie from the first, in km."""
    known = [(rows.latitude, rows.longitude) for _, rows in parts if np.isfinite(rows.latitude)]
    if len(known) < 2:
        return 0
    latitudes, longitudes = np.array(known).T
    return float(distance(latitudes, longitudes, *known[0]).max())


def _grouped(found: Found, spelling: Callable[[str], str] = str) -> list[Found]:
    stations = defaultdict(list)
    for name, rows in found:
        stations[spelling(rows.station), rows.interval].append((name, rows))
    return list(stations.values())


def _noted(parts: Found, code: str, text: str) -> Found:
    return [(name, rows.noted(code, text)) for name, rows in parts]


def _by_position(rows: Observations) -> Observations:
    known = np.isfinite(rows.latitude)
    return replace(rows, station=position_id(rows.latitude, rows.longitude)) if known else rows


def _differ(parts: Found) -> bool:
    """Whether the parts lie far apart, or often give different speeds for one time."""
    speeds = pd.concat(pd.Series(any_speed(rows.values), rows.time) for _, rows in parts)
    counts = speeds.groupby(level=0).nunique()
    return _spread(parts) > _MOVED or too_many_clashes(int((counts > 1).sum()), counts.size)


def respelled(found: Found) -> Found:
    """Give one spelling to ids that differ only in capitals or spacing, unless their data clash."""
    result: Found = []
    for parts in _grouped(found, lambda station: re.sub(r"[\s_]+", " ", station.casefold())):
        first, *others = dict.fromkeys(rows.station for _, rows in parts)
        listed = " and ".join(map(repr, [first, *others]))
        if others and _differ(parts):
            text = f"{listed} differ in their speeds or places, and are kept apart"
            parts = _noted(parts, "ids-apart", text)
        elif others:
            parts = [(name, replace(rows, station=first)) for name, rows in parts]
            parts = _noted(parts, "ids-joined", f"{listed} are taken as one station, {first}")
        result += parts
    return result


def by_station(found: Found) -> Iterator[Found]:
    """Group the rows by station. Files that only share a name are told apart by position."""
    for parts in _grouped(found):
        plans = [rows.plan for _, rows in parts if rows.plan]
        by_name = [plan for plan in plans if plan.evidence("station") == Evidence.FILE_NAME]
        if (apart := _spread(parts)) > _MOVED and by_name:
            text = "files of one name are of different places, and go by position"
            yield from _grouped([(n, _by_position(r)) for n, r in _noted(parts, "by-place", text)])
        elif apart > _MOVED:
            text = f"joined as station {parts[0][1].station}, {apart:.0f} km apart"
            yield _noted(parts, "station-moved", text)
        elif len({plan.file for plan in by_name if plan.format == "table"}) > 1:
            text = "joined as one station, as their names differ only in a date"
            yield _noted(parts, "files-joined", text)
        else:
            yield parts
