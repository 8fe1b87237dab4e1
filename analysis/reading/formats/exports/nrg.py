"""NRG's loggers: the text exports of SymphoniePRO, LOGR and the Symphonie Data Retriever."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.reading.formats.exports import site
from analysis.reading.formats.exports.sensors import Sensor, wind_columns
from analysis.reading.observations import Observations, as_float
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.dates import in_each_order
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.reading.tables.title import zone_in
from analysis.records.sampling import WHOLE, Sampling
from analysis.records.units import units_in

Settings = dict[str, str]
_MARKS = ("sensor history", "sensor information-", "\nchannel #")
_TIMES = ("timestamp", "date & time stamp")
_COLUMN = re.compile(r"ch(\d+)(.*?)(avg|samples|gust_?dir|gust|max)(?:_(.*))?")
_ANGLE = re.compile(r"([NSEW])\s*(\d+)\D+(\d+(?:[.,]\d+)?)")
_FOOT = 0.3048
_MISSING = [-1000]


def _settings(sheet: Sheet) -> tuple[Settings, dict[str, list[Settings]]]:
    """Parse the site's settings, and each channel's history of settings in order."""
    general: Settings = {}
    channels: dict[str, list[Settings]] = {}
    block = general
    for line in sheet.title:
        key, value, *_ = *split(line, sheet.delimiter), "", ""
        key = plain(key).rstrip(":")
        if key in ("channel", "channel #", "export channel"):
            channels.setdefault(value.strip().lstrip("0"), []).append(block := {})
        block.setdefault(key, value.strip())
    return general, channels


def _height(text: str) -> float | None:
    if not (match := re.search(r"(\d+(?:[.,]\d+)?) *(f)?", text.lower())):
        return None
    return round(as_float(match[1]) * (_FOOT if match[2] else 1), 2)


def _sensors(
    sheet: Sheet, channels: dict[str, list[Settings]]
) -> tuple[dict[str, Sensor], dict[str, str]]:
    """The anemometers and vanes, and the unit of each column of speeds."""
    sensors, units = {}, {}
    matches = [match for name in sheet.names if (match := _COLUMN.fullmatch(name))]
    statistics = {(match[1], match[3].replace("_", "")) for match in matches}
    for match in matches:
        channel, label, statistic, unit = match.groups("")
        own = channels.get(channel, [{}])[-1]
        unit = unit or own.get("units", "").lower()
        kind = f"{label} {own.get('type')} {own.get('description')}".lower()
        height = _height(label) or _height(own.get("height", ""))
        mean = statistic in ("avg", "samples")
        if unit.startswith(("deg", "°")) or not (units_in(unit) or "anem" in kind):
            if mean and (re.search("vane|direction", kind) or (channel, "gustdir") in statistics):
                sensors[match[0]] = Sensor("direction", height, channel)
        elif "vert" not in kind:
            units[match[0]] = min(units_in(unit), default="")
            # The highest sample stands in where the logger keeps no gust.
            if mean or statistic == ("gust" if (channel, "gust") in statistics else "max"):
                sensors[match[0]] = Sensor("speed" if mean else "gust", height, channel)
    return sensors, units


def _degrees(text: str) -> float:
    """Parse decimal degrees, or an angle such as N 044° 19.750'."""
    if not (match := _ANGLE.search(text)):
        return as_float(text)
    return round(int(match[2]) + as_float(match[3]) / 60, 5) * (-1 if match[1] in "SW" else 1)


def _layout(sheet: Sheet, general: Settings) -> Layout:
    zone = general.get("time zone") or general.get("time offset (hrs)", "")
    number = general.get("site number") or general.get("site #", "")
    layout = Layout(
        "NRG",
        "NRG logger",
        missing=_MISSING,
        no_direction=_MISSING,
        zone=zone_in(zone) or site.fixed_zone(as_float(zone)),
        station=number if number and not sheet.plan.hint("station") else "",
        station_evidence=Evidence.FORMAT,
        name=general.get("site description") or general.get("site desc") or general.get("site", ""),
    )
    position = [_degrees(general.get(axis, "")) for axis in ("latitude", "longitude")]
    # 0, 0 is the logger's default.
    return site.placed(layout, *position) if any(position) else layout


def _plan_date_order(sheet: Sheet, stamps: pd.Series) -> None:
    """Take the date order that makes the days consecutive. Exports follow the user's locale."""
    if stamps.dtype.kind != "O":
        return
    dates = stamps.str.extract(r"^(\d\d?)\D(\d\d?)\D(\d{4})").dropna().drop_duplicates()
    fits = {}
    for order, days in in_each_order(*dates.to_numpy(float).T).items():
        if days.size > 1 and (np.diff(days) == np.timedelta64(1, "D")).all():
            fits[order] = Evidence.VALUES
        elif days.size == 1 and str(days[0])[:10].replace("-", "") in sheet.stem:
            fits[order] = Evidence.FILE_NAME
    if len(fits) == 1:
        sheet.plan.choices["date order"] = fits.popitem()


def read(sheet: Sheet) -> list[Observations] | None:
    """Hundreds of lines on the site and its channels, and then each channel's statistics."""
    if not any(mark in sheet.lower for mark in _MARKS):
        return None
    sheet.deepen()
    time = next((name for name in _TIMES if sheet.find_columns(name)), None)
    if time is None or not any(map(_COLUMN.fullmatch, sheet.names)):
        return None
    general, channels = _settings(sheet)
    sensors, units = _sensors(sheet, channels)
    columns = wind_columns(sheet, sensors, usual=None)
    history = channels.get(sensors[columns["speed"]].channel, []) if "speed" in columns else []
    if any(a.get(k) != b.get(k) for a, b in pairwise(history) for k in ("height", "units")):
        text = "the anemometer's height or unit changes in its history: check the header"
        sheet.doubt("sensor-changed", text)
    sampling = {
        name: Sampling(span=WHOLE) if sensor.role == "gust" else Sampling(WHOLE)
        for name, sensor in sensors.items()
        if "samples" not in name
    }
    columns = {"date": time, **columns}
    layout = replace(_layout(sheet, general), columns=columns, units=units, sampling=sampling)
    rows = read_rows(sheet, layout)
    _plan_date_order(sheet, rows[time])
    return observe(sheet, rows, layout)
