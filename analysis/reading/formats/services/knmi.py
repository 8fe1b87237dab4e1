"""KNMI: hourly and daily files, the script service's layout, and potential wind."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis import published
from analysis.reading.formats.services.eras import by_era
from analysis.reading.formats.services.noaa import has_decimals
from analysis.reading.observations import Observations, as_float
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.layout import HOUR, Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.times import from_digits
from analysis.records.record import HEIGHT_CORRECTED, POTENTIAL
from analysis.records.sampling import DAY, MINUTE, Sampling

_KEYS = {"station": "stn", "date": "yyyymmdd"}
_HOUR, _TEN_MINUTES = Sampling(60 * MINUTE), Sampling(10 * MINUTE)
_SAMPLING = {
    **dict.fromkeys(["fh", "up"], _HOUR),
    **dict.fromkeys(["ff", "dd"], _TEN_MINUTES),
    **dict.fromkeys(["fg", "fhvec", "ddvec"], Sampling(DAY)),
    "fx": Sampling(3, _HOUR.seconds),
    "fxx": Sampling(3, DAY),
    "fhx": Sampling(_HOUR.seconds, DAY),
}
_HOURS_FROM = 1971
_DAILY = Layout(
    "KNMI daily",
    "KNMI",
    _KEYS | {"speed": "fg", "direction": "ddvec", "gust": "fxx", "max_speed": "fhx"},
    units="0.1 m/s",
    sampling=_SAMPLING,
    no_direction=(0, 990),  # calm and variable
    interval=24,
)
_HOURLY = replace(
    _DAILY,
    format="KNMI hourly",
    columns=_KEYS | {"direction": "dd", "gust": "fx", "thunder": "o"},
    zone="UTC",
    period=HOUR,
    interval=None,
)
_USABLE = (0, 2, 3, 6)
_OPEN_LAND = 0.03
_LISTED = re.compile(r"^#\s*(\d+):?\s+([\d.]+)\s+([\d.]+)\s+-?[\d.]+\s+(.*\S)", re.MULTILINE)


def _placed(rows: Observations, sheet: Sheet) -> Observations:
    """Add the name and position: the papers' where they know the station, else the header's."""
    known = published.stations()
    if rows.station in known.index:
        return replace(rows, **known.loc[rows.station].to_dict())
    for station, longitude, latitude, name in _LISTED.findall("\n".join(sheet.head)):
        if station == rows.station:
            return replace(rows, name=name, latitude=float(latitude), longitude=float(longitude))
    return rows


def _dated(rows: Observations) -> Observations:
    """Mark the early "hourly means" as what they were: ten-minute means, taken once an hour."""
    change = (
        f"before {_HOURS_FROM} KNMI's hourly means are of ten minutes only, whose annual maxima "
        "are about 5 % higher"
    )
    for key, own in rows.sampling.items():
        if own.seconds == _HOUR.seconds:
            rows = by_era(rows, key, {1: _TEN_MINUTES, _HOURS_FROM: own}, change)
    return rows


def _unless_converted(sheet: Sheet, rows: pd.DataFrame, layout: Layout) -> Layout:
    """KNMI writes whole tenths. Speeds with decimals have been converted, to an unknown unit."""
    speeds = [layout.columns.get(role, "") for role in ("speed", "gust", "max_speed")]
    if not has_decimals(sheet, rows, speeds):
        return layout
    if not sheet.plan.hints.units:
        sheet.plan.need(
            "its speeds have decimals, and so are not KNMI's whole tenths of m/s", "Give --units"
        )
        return layout
    return replace(layout, units=None)


def _kind(sheet: Sheet) -> str:
    """The kind of wind. At sea KNMI corrects to open water, which is not our potential wind."""
    stated = re.search(r"open (\w+) +with roughness length +([\d.,]+)", sheet.lower)
    if not stated or as_float(stated[2]) == _OPEN_LAND:
        return POTENTIAL
    sheet.doubt(
        "other-roughness",
        f"this wind is for open {stated[1]} with a roughness length of {stated[2]} m, so it counts "
        f"as {HEIGHT_CORRECTED}; potential wind is for open land with {_OPEN_LAND} m, and is about "
        "8 % lower than that for water with 0.002 m",
    )
    return HEIGHT_CORRECTED


def read_measured(sheet: Sheet) -> list[Observations] | None:
    """Hourly (FH, DD, FX, thunder O) or daily (FG, DDVEC, FXX, FHX) values; speeds in 0.1 m/s."""
    if not sheet.find_columns("yyyymmdd", "stn"):
        return None
    layout = _DAILY
    if hour := next((name for name in ("hh", "h") if name in sheet.names), None):
        speed = "ff" if "ff" in sheet.names and "fh" not in sheet.names else "fh"
        if speed == "ff" and not sheet.plan.hints.speed_column:
            text = "there is no hourly mean FH, so the ten-minute mean FF is read"
            sheet.doubt("ten-minute-means", text)
        layout = replace(_HOURLY, columns={**_HOURLY.columns, "clock": hour, "speed": speed})
    rows = read_rows(sheet, layout, ids_as_text=False)
    layout = _unless_converted(sheet, rows, layout)
    seconds = 3600 * sheet.numbers(rows, hour) if hour else 0
    time = from_digits(sheet.numbers(rows, "yyyymmdd"), seconds)
    return [_placed(_dated(part), sheet) for part in observe(sheet, rows, layout, time)]


def read_potential(sheet: Sheet) -> list[Observations] | None:
    """Potential wind UP: hourly, corrected to 10 m over open land or water, with quality codes."""
    if not sheet.find_columns("qup", "up", "date", "time"):
        return None
    title = re.search(r"station\W+(\d+)\W*(.*\w)?", sheet.head[0], re.IGNORECASE)
    layout = replace(
        _HOURLY,
        format="KNMI potential wind",
        source="KNMI potential wind",
        columns={"date": "date", "clock": "time", "speed": "up", "direction": "dd"},
        station=title[1] if title else "",
        station_evidence=Evidence.FORMAT,
        name=(title and title[2]) or "",
    )
    rows = read_rows(sheet, layout, ["qdd", "qup"])
    speed, usable = sheet.numbers(rows, "up"), np.isin(sheet.numbers(rows, "qup"), _USABLE)
    if doubted := (~usable & (speed >= 0)).sum():
        text = f"{doubted} speeds with a suspect or missing quality code are left out"
        sheet.doubt("flagged-values", text)
    rows["up"] = np.where(usable & (speed >= 0), speed, np.nan)
    aimed = np.isin(sheet.numbers(rows, "qdd"), _USABLE)
    rows["dd"] = np.where(aimed, sheet.numbers(rows, "dd"), np.nan)
    time = from_digits(sheet.numbers(rows, "date"), 3600 * sheet.numbers(rows, "time"))
    found, kind = observe(sheet, rows, _unless_converted(sheet, rows, layout), time), _kind(sheet)
    return [replace(_placed(_dated(part), sheet), wind=kind) for part in found]
