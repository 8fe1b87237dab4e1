"""Environment and Climate Change Canada: its bulk CSV files, and the exports of GeoMet."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading.formats.services.eccc_quoted import read_quoted
from analysis.reading.formats.services.standard_time import Clue, by_position, in_standard_time
from analysis.reading.observations import Observations, as_float, without
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables import dates
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, split
from analysis.records.sampling import DAY, Sampling
from analysis.records.units import KMH
from analysis.support.arrays import Array, Times
from analysis.support.messages import InputError

_BULK = {
    "station": "climate id",
    "name": "station name",
    "latitude": "latitude (y)",
    "longitude": "longitude (x)",
}
_GEOMET = {
    "station": "climate_identifier",
    "name": "station_name",
    "latitude": "y",
    "longitude": "x",
}
_DISTRICTS = {
    "10|11[0-36]|12|21": -8,
    "115|22|25|3": -7,
    "40[^4]|5|603": -6,
    "60[4-9]|61|70[1-36-9]|710": -5,
    "8[1-3]": -4,
    "84": -3.5,
}
"""A climate id starts with its province and district. These lie in a single zone."""
_PROVINCES = {"1": -8, "4": -6, "6": -5, "7": -5, "8": -4}
"""The usual zone of the others. Nunavut has none."""
_POINT = 2.25
"""From one of 16 compass points to the next, in tens of degrees."""
_FEW, _FEW_POINTS = 50, 4
_LEAST_GUST = 31
"""In km/h. A lighter gust of the day is filed as "<31", as 0 or not at all."""


def _layout(sheet: Sheet, kind: str, bulk: dict[str, str], geomet: dict[str, str]) -> Layout | None:
    """The layout of a bulk file or a GeoMet export, known by its first wind column; or None."""
    wind, geomet_wind = (next(iter(columns.values())) for columns in (bulk, geomet))
    if sheet.find(lambda names: wind in names, wind.partition(" (")[0]):
        columns = _BULK | bulk
    elif any(sheet.find_columns(key, geomet_wind) for key in ("climate_identifier", "local_date")):
        columns, kind = _GEOMET | geomet, f"GeoMet {kind}"
    else:
        return None
    stamps = [name for name in sheet.names if re.match(r"date/time|(utc|local)_date$", name)]
    if not stamps:
        return None
    columns["date"] = max(stamps, key=lambda name: "utc" in name)
    layout = Layout(
        f"ECCC {kind}", "ECCC", columns, units="km/h", direction_units="tens", no_direction=[0]
    )
    return _placed(sheet, layout)


def _placed(sheet: Sheet, layout: Layout) -> Layout:
    """Put a file's only station in the layout, from its title or first row. That saves parsing."""
    if layout.columns["station"] not in sheet.names:
        if len(set(re.findall(rb"Climate Identifier\W+(\w+)", sheet.data))) > 1:
            raise InputError(
                f"{sheet.name}: it joins the title blocks and rows of several ECCC stations. "
                "Give one file for each."
            )
        labels = ("climate identifier", "station name", "latitude", "longitude")
        station, name, latitude, longitude = map(sheet.labelled, labels)
    else:
        line = "".join(sheet.head[sheet.row + 1 : sheet.row + 2])
        first = dict(zip(sheet.names, split(line, sheet.delimiter), strict=False))
        station, name, latitude, longitude = (first.get(layout.columns[k], "") for k in _BULK)
        lines = sheet.data.count(b"\n") - sheet.data.endswith(b"\n") - sheet.row
        if not station.isalnum() or sheet.data.count(f'"{station}"'.encode()) != lines:
            return layout
    return replace(
        layout,
        columns={role: column for role, column in layout.columns.items() if role not in _BULK},
        station=station.strip(),
        station_evidence=Evidence.FORMAT,
        name=name.strip(),
        latitude=as_float(latitude),
        longitude=as_float(longitude),
    )


def _zone(sheet: Sheet, rows: pd.DataFrame, layout: Layout) -> Clue:
    column = layout.columns.get("station")
    station = str(rows[column].iloc[0]).strip() if column in rows else layout.station
    for district, hours in _DISTRICTS.items():
        if re.match(district, station):
            return hours, "climate district"
    usual = _PROVINCES.get(station[:1])
    guess = (usual, "province, parts of which keep another time") if usual else None
    return by_position(sheet, rows, layout) or guess


def _on_points(sheet: Sheet, tens: Array, time: Times, stations: pd.Series | None) -> Array:
    """Restore the exact angles in months that were read to compass points: 5 stands for 45°."""
    month = time.astype("datetime64[M]").view(np.int64)
    if stations is not None:
        month = month + (pd.factorize(stations)[0] << 32)
    point = np.round(tens / _POINT)
    known = np.isfinite(tens) & ~np.isnat(time)
    astray = known & (np.abs(tens - point * _POINT) > 0.5)
    for coarse in sorted(set(month[known].tolist()) - set(month[astray].tolist())):
        rows = known & (month == coarse)
        # A few values, or a steady wind, can lie on the points by chance.
        if rows.sum() >= _FEW and np.unique(point[rows]).size >= _FEW_POINTS:
            tens = np.where(rows, point * _POINT, tens)
            points = 16 if (point[rows] % 2).any() else 8
            sheet.doubt(
                "compass-points",
                f"directions were read to {points} compass points, and get those points' angles; "
                f"sectors are evenly filled only if their number divides {points}",
            )
    return tens


def read_hourly(sheet: Sheet) -> list[Observations] | None:
    """Speeds in km/h and directions in tens of degrees, mostly in local standard time."""
    layout = _layout(
        sheet,
        "hourly",
        {"speed": "wind spd (km/h)", "direction": "wind dir (10s deg)"},
        {"speed": "wind_speed", "direction": "wind_direction"},
    )
    if layout is None:
        return None
    stamp, direction = layout.columns["date"], layout.columns["direction"]
    as_served = "station" not in layout.columns and not sheet.plan.hints.name_columns
    rows = read_quoted(sheet, stamp, [layout.columns["speed"], direction]) if as_served else None
    rows = read_rows(sheet, layout) if rows is None else rows
    if rows.empty:
        return observe(sheet, rows, layout)
    time, stated = dates.parse(sheet, rows[stamp])
    if direction in rows and sheet.plan.hints.direction_units in (None, "tens"):
        filed = without(sheet.numbers(rows, direction), 0)
        tens = _on_points(sheet, filed, time, rows.get(layout.columns.get("station")))
        if tens is not filed:
            rows[direction] = tens
    if stated is not None or "utc" in stamp:
        return observe(sheet, rows, replace(layout, zone="UTC"))
    zoned, offset = in_standard_time(
        sheet, rows, layout, time, lambda own: _zone(sheet, own, layout)
    )
    return observe(sheet, rows, zoned, time, offset)


def read_daily(sheet: Sheet) -> list[Observations] | None:
    """The day's highest gust, which is filed only above a threshold of about 30 km/h."""
    layout = _layout(
        sheet,
        "daily",
        {"gust": "spd of max gust (km/h)", "direction": "dir of max gust (10s deg)"},
        {"gust": "speed_max_gust", "direction": "direction_max_gust"},
    )
    if layout is None:
        return None
    gust = layout.columns["gust"]
    rows = read_rows(sheet, layout, text=[gust])
    if (light := rows[gust].astype("str").str.fullmatch(r" *(<.*|0([.,]0*)?) *", na=False)).any():
        text = f"{light.sum()} gusts under {_LEAST_GUST} km/h are filed with no value"
        sheet.detail("light-gusts", text)
    rows[gust] = rows[gust].mask(light)
    sampling = {gust: Sampling(span=DAY, limit=_LEAST_GUST * KMH)}
    return observe(sheet, rows, replace(layout, interval=24, sampling=sampling))
