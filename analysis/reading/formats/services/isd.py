"""NOAA's Integrated Surface Database: its own fixed-width lines, and the CSV "global hourly"."""

import re

import numpy as np
import pandas as pd

from analysis.reading.formats.services import noaa
from analysis.reading.formats.services.eras import at_airport
from analysis.reading.observations import Observations, without
from analysis.reading.tables import dates
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet

_TENTHS = "0.1 m/s"
_LAYOUT = Layout(
    "NOAA ISD",
    "NOAA",
    noaa.PLACE | {"date": "date", "speed": "wnd", "direction": "wnd direction", "gust": "oc1"},
    units=_TENTHS,
    no_direction=[0],
    zone="UTC",
)
_LINE = re.compile(
    r"^\s*\d{4}(?P<station>\w{6}\d{5})(?P<date>\d{12}).(?P<latitude>[-+]\d{5})"
    r"(?P<longitude>[-+]\d{6})(?P<report_type>.{5}).{14}(?P<wnd>.{10})"
    # The gust is among the additional data, which end where free text begins.
    r"(?:.{35}ADD(?:(?!REM|EQD|QNN).)*?OC1(?P<oc1>\d{4}\w))?"
)
_WIND = r"(?P<direction>\d{3}),?(?P<aimed>\w),?(?P<kind>\w),?(?P<speed>\d{4}),?(?P<quality>\w)"
_GUST = r"(?P<speed>\d{4}),?(?P<quality>\w)"


def _fields(sheet: Sheet, rows: pd.DataFrame, column: str, pattern: str) -> pd.DataFrame:
    """The parts of a group such as "270,1,N,0051,1"."""
    codes, cells = pd.factorize(rows[column].fillna("").astype("str").str.strip())
    parts = pd.Series(cells).str.extract(f"^{pattern}$")
    if garbled := (parts.speed.isna().to_numpy() & (cells != ""))[codes].sum():
        text = f"{garbled} cells of {sheet.shown(column)} are garbled and left out"
        sheet.doubt("garbled-cells", text)
    return parts.iloc[codes].reset_index(drop=True)


def _observe(sheet: Sheet, rows: pd.DataFrame) -> list[Observations]:
    rows = noaa.without_summaries(sheet, rows, "report_type")
    if rows.empty:
        return observe(sheet, rows, _LAYOUT)
    time = dates.parse_utc(sheet, rows.date)
    wind = _fields(sheet, rows, "wnd", _WIND)
    speed = without(wind.speed.to_numpy(float), 9999)
    rows["wnd"] = np.where((wind.kind == "C") & np.isnan(speed), 0, speed)  # C is calm
    rows["wnd direction"] = without(wind.direction.to_numpy(float), 999)
    codes = {"wnd": wind.quality, "wnd direction": wind.aimed}
    if "oc1" in rows:
        gust = _fields(sheet, rows, "oc1", _GUST)
        rows["oc1"], codes["oc1"] = without(gust.speed.to_numpy(float), 9999), gust.quality
    for column, code in codes.items():
        unit = None if column == "wnd direction" else _TENTHS
        wrong, suspect = code.isin(noaa.ERRONEOUS), code.isin(noaa.SUSPECT)
        noaa.screen(sheet, rows, column, time, unit, wrong, suspect)
    if "station" in rows:
        rows["station"] = noaa.station_ids(rows.station)
    found = observe(sheet, rows, _LAYOUT, noaa.apart(time, rows, "report_type"))
    return [at_airport(part) for part in found]


def read_raw(sheet: Sheet) -> list[Observations] | None:
    """A line for each report, with no header."""
    if not any(map(_LINE.match, sheet.head[:5])):
        return None
    lines = [line for line in sheet.data.decode(errors="replace").splitlines() if line.strip()]
    found = [match.groups() for match in map(_LINE.match, lines) if match]
    if len(found) < len(lines):
        text = f"{len(lines) - len(found)} lines that are no report are left out"
        sheet.doubt("garbled-rows", text)
    rows = pd.DataFrame(found, columns=list(_LINE.groupindex)).astype({"date": float})
    for axis, missing in (("latitude", 99_999), ("longitude", 999_999)):
        rows[axis] = without(rows[axis].to_numpy(float), missing) / 1000
    sheet.name_columns(-1, ",", [name.upper() for name in rows])
    return _observe(sheet, rows)


def read_csv(sheet: Sheet) -> list[Observations] | None:
    """The same groups as columns, with commas between their parts."""
    if not (sheet.find_columns("wnd", "date") and re.search(_WIND, sheet.first_cell("wnd"))):
        return None
    return _observe(sheet, read_rows(sheet, _LAYOUT, text=["wnd", "oc1", "report_type"]))
