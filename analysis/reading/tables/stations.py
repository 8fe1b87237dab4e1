"""Which rows of a table are of which station."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading.assembling.cleaning import too_many_clashes
from analysis.reading.observations import Observations, as_float
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.sheet import Sheet
from analysis.reading.tables.timing import Rows
from analysis.records.positions import position_id
from analysis.support.arrays import Times

_DATE_IN_NAME = re.compile(r"[-_ ]*(?<!\d)(?:19|20)\d\d(?:[-_]?\d\d){0,2}(?!\d)")


def check_one_series(sheet: Sheet, rows: pd.DataFrame, chosen: dict[str, str], time: Times) -> None:
    """If times repeat with different speeds, split the stations by position, or else refuse."""
    main = next((chosen[key] for key in ("speed", "u", "gust", "max_speed") if key in chosen), None)
    if main is None or (np.diff(time.view(np.int64)) > 0).all():
        return
    keys = [time, *([rows[chosen["station"]].ffill()] if "station" in chosen else [])]

    def clashes(*more: pd.Series) -> bool:
        counts = rows[main].groupby([*keys, *more]).nunique()
        return too_many_clashes(int((counts > 1).sum()), counts.size)

    if not clashes():
        return
    if "station" not in chosen and {"latitude", "longitude"} <= chosen.keys():
        north, east = (rows[chosen[axis]].map(as_float) for axis in ("latitude", "longitude"))
        rows["position"] = list(map(position_id, north, east))
        if not clashes(rows["position"]):
            chosen["station"] = "position"
            sheet.plan.choices["station"] = "the position", Evidence.VALUES
            return
    free = (name for name in sheet.names if name not in chosen.values())
    kinds = {name: rows[name].nunique() for name in free}
    few = (n for n in sorted(kinds, key=kinds.__getitem__) if 1 < kinds[n] <= len(rows) / 2)
    likely = next((f", such as {sheet.shown(n)}" for n in few if not clashes(rows[n])), "")
    sheet.plan.need(
        "many times come more than once with different speeds",
        f"Give --station-column if there is a station column{likely}, or --clock-column",
    )


def station_label(cell: object) -> str:
    """An id without the ".0" or the thousands that a spreadsheet gives to a number."""
    label = re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFKC", str(cell)).strip())
    return re.sub(r"\D", "", label) if re.fullmatch(r"\d{1,3}([,. ]\d{3}){2,}", label) else label


def _by_station(ids: pd.Series) -> Iterator[tuple[str, Rows, int]]:
    """Yield each id, its rows and its first row. A blank cell continues the id above it."""
    codes, stations = pd.factorize(ids.ffill().bfill() if ids.hasnans else ids)
    for code, station in enumerate(stations):
        own = np.flatnonzero(codes == code)
        yield station_label(station), slice(None) if len(stations) == 1 else own, int(own[0])


def stations(
    sheet: Sheet, rows: pd.DataFrame, layout: Layout, chosen: Mapping[str, str]
) -> Iterator[tuple[Observations, Rows]]:
    """Each station with its name and position but no values yet, and its rows."""
    plan = sheet.plan
    if "station" in chosen and rows[chosen["station"]].notna().any():
        found = list(_by_station(rows[chosen["station"]]))
    else:
        named = layout.station and layout.station_evidence > Evidence.FILE_NAME
        station = layout.station or _DATE_IN_NAME.sub("", sheet.stem) or "station"
        evidence = layout.station_evidence if layout.station else Evidence.FILE_NAME
        if not named and plan.hint("station"):
            station, evidence = str(plan.hints.station), Evidence.HINT
        plan.choices["station"], found = (station, evidence), [(station, slice(None), 0)]

    def place(axis: str, row: int) -> float:
        if axis in chosen:
            return as_float(rows[chosen[axis]].iloc[row])
        known = getattr(layout, axis)
        titled = layout.infer and np.isnan(known) and len(found) == 1
        return as_float(sheet.labelled(axis)) if titled else known

    for station, own, row in found:
        name = rows[chosen["name"]].iloc[row] if "name" in chosen else None
        name = layout.name if pd.isna(name) else str(name).strip()
        part = Observations(station, name=name, source=layout.source)
        yield replace(part, latitude=place("latitude", row), longitude=place("longitude", row)), own
