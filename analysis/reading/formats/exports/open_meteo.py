"""Open-Meteo: a table of locations, and below it one table for each time step."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.reading.formats.exports import site
from analysis.reading.formats.exports.sensors import Sensor, wind_columns
from analysis.reading.observations import Observations, as_float
from analysis.reading.planning.hints import NO_COLUMN
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.reading.times import zone_offset
from analysis.records.sampling import DAY, Sampling
from analysis.support.arrays import Array, Times
from analysis.support.messages import InputError

_VARIABLE = re.compile(
    r"wind_?(speed|direction|gusts)_(\d+)m(?:_(mean|max|min|dominant|spread|anomaly))?(\w*)"
)
"""With or without the underscore of newer names; a model's name may follow."""
_ROLES = {
    ("speed", ""): "speed",
    ("speed", "mean"): "speed",
    ("speed", "max"): "max_speed",
    ("gusts", ""): "gust",
    ("gusts", "max"): "gust",
    ("direction", ""): "direction",
    ("direction", "dominant"): "direction",
}
_OF_HOURS = dict.fromkeys(["speed", "direction"], Sampling(0))
_OF_DAYS = {"speed": Sampling(DAY), "direction": Sampling(DAY), "max_speed": Sampling(0)}
"""The day's maxima are the highest of 24 instants, and so do not cover the day."""
_PLACE = {"lat": "latitude", "lon": "longitude", "offset": "utc_offset_seconds"}


class _Section(NamedTuple):
    start: int
    end: int
    sensors: dict[str, Sensor]
    daily: bool


def _places(sheet: Sheet) -> pd.DataFrame:
    """The position and offset of each `location_id`."""
    places = {}
    for line in sheet.head[sheet.row + 1 :]:
        cells = dict(zip(sheet.names, split(line, sheet.delimiter), strict=False))
        if "time" in map(plain, cells.values()):
            break
        if any(map(str.strip, cells.values())):
            values = [as_float(cells.get(name)) for name in _PLACE.values()]
            places[as_float(cells.get("location_id", 0))] = values
    return pd.DataFrame(list(places.values()), list(places), list(_PLACE))


def _section(start: int, end: int, names: list[str]) -> _Section:
    sensors, daily = {}, False
    for match in filter(None, map(_VARIABLE.match, names)):
        kind, height, statistic, model = match.groups("")
        daily |= statistic in ("mean", "max", "min", "dominant")
        if role := _ROLES.get((kind, statistic)):
            sensors[match.string] = Sensor(role, float(height), model)
    return _Section(start, end, sensors, daily)


def _sections(sheet: Sheet) -> list[_Section]:
    """Every table below the locations, however far down."""
    data, headers = sheet.data.lower() + b"\n", {}
    for match in re.finditer(rb"time\b", data):
        start, end = data.rfind(b"\n", 0, match.start()) + 1, data.find(b"\n", match.end())
        cells = split(data[start:end].decode(errors="replace").strip(), sheet.delimiter)
        if "time" in (names := [plain(cell) for cell in cells]):
            headers[start] = names
    return [_section(start, end, headers[start]) for start, end in pairwise([*headers, len(data)])]


def _best(sheet: Sheet, sections: list[_Section], places: int) -> _Section:
    """Choose the table with the hinted column; else hours before quarters, days and the present."""
    hinted = plain(sheet.plan.hints.speed_column or sheet.plan.hints.gust_column or "")

    def worth(section: _Section) -> tuple[bool, ...]:
        roles = {sensor.role for sensor in section.sensors.values()} - {"direction"}
        series = sheet.data[section.start : section.end].strip().count(b"\n") > places
        return hinted in section.sensors, bool(roles), series, "speed" in roles, not section.daily

    best = max(reversed(sections), key=worth)
    if others := [name for part in sections if part is not best for name in part.sensors]:
        text = f"the wind of other time steps is not read: {', '.join(others)} (see --speed-column)"
        sheet.doubt("wind-unread", text)
    return best


def _unix_time(sheet: Sheet, rows: pd.DataFrame, offset: Array, daily: bool) -> Times | None:
    """Unix time is UTC, but that of a day is its local midnight."""
    if rows["time"].dtype.kind not in "iuf" or (rows["time"] % 900 > 0).any():
        return None
    if (hint := sheet.plan.hints.timezone) and zone_offset(hint) != 0 and not daily:
        sheet.plan.need(f"Unix time is UTC, and not in --timezone {hint}", "Drop the option")
    return (rows["time"].to_numpy(float) + (offset if daily else 0)).astype("datetime64[s]")


def _check_midnight(sheet: Sheet, offset: Array) -> None:
    """Ask for the zone if the first time is local midnight in UTC, as some scripts write it."""
    clock = re.search(r"[T ](\d\d?):(\d\d)(:00)?$", sheet.first_cell("time"))
    if not (clock and offset[:1].any()) or sheet.plan.hints.timezone:
        return
    if (3600 * int(clock[1]) + 60 * int(clock[2]) + offset[0]) % 86_400 == 0:
        zone = site.fixed_zone(offset[0] / 3600)
        sheet.plan.need(
            f"the file states {zone}, but its first time is local midnight written in UTC",
            f"Give --timezone UTC or {zone}",
        )


def read(sheet: Sheet) -> list[Observations] | None:
    """Each name ends in its unit. One offset holds for all times, whatever the season."""
    if not sheet.find_columns(*reversed(_PLACE.values())):
        return None
    places, sections = _places(sheet), _sections(sheet)
    if places.empty or not sections:
        return None
    section = _best(sheet, sections, len(places))
    sheet.narrow(section.start, section.end)
    if not sheet.find_columns("time") or (len(places) > 1 and "location_id" not in sheet.names):
        raise InputError(f"{sheet.name}: its tables do not fit together. Download it again.")
    sampling = _OF_DAYS if section.daily else _OF_HOURS
    layout = Layout(
        "Open-Meteo",
        "Open-Meteo",
        {"date": "time", **wind_columns(sheet, section.sensors)},
        sampling={name: sampling.get(s.role, Sampling()) for name, s in section.sensors.items()},
        zone=site.fixed_zone(*places["offset"] / 3600),
        interval=24 if section.daily else None,
    )
    layout = site.modelled(sheet, layout)
    if "gust" in layout.columns and plain(sheet.plan.hints.gust_column or "") != NO_COLUMN:
        sheet.doubt(
            "instant-gusts",
            "Open-Meteo's gusts from ERA5 are of one instant in each hour, and miss the peaks in "
            "between; those of other models are the highest of the hour before their time, and the "
            "file does not say which it has",
        )
    rows = read_rows(sheet, layout, ["location_id"])
    if "location_id" in rows:
        rows[list(_PLACE)] = places.reindex(sheet.numbers(rows, "location_id")).to_numpy()
        rows, layout = site.placed_by_row(sheet, rows, layout)
        offset = rows.pop("offset").to_numpy()
    else:
        layout = site.placed(layout, *places.iloc[0, :2])
        offset = np.full(len(rows), places["offset"].iloc[0])
    if (time := _unix_time(sheet, rows, offset, section.daily)) is not None:
        return observe(sheet, rows, replace(layout, zone="UTC"), time)
    _check_midnight(sheet, offset)
    return observe(sheet, rows, layout, offset=None if section.daily else offset)
