"""NASA POWER: hourly and daily series, of a point or a region."""

import re
from dataclasses import replace

import numpy as np

from analysis.reading.formats.exports import site
from analysis.reading.formats.exports.sensors import Sensor, wind_columns
from analysis.reading.observations import NotWind, Observations
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.tables.title import legend
from analysis.records.sampling import DAY, HOUR, Sampling
from analysis.records.units import units_in

_TIME = {"year": "year", "month": "mo", "day": "dy", "doy": "doy", "clock": "hr"}
_PARAMETER = re.compile(r"(ws|wd|u|v)(\d+)m(_max)?")
_ROLES = {"ws": "speed", "ws_max": "max_speed", "wd": "direction", "u": "u", "v": "v"}


def _sensors(sheet: Sheet) -> dict[str, Sensor]:
    matches = filter(None, map(_PARAMETER.fullmatch, sheet.names))
    found = {
        match[0]: Sensor(role, float(match[2]))
        for match in matches
        if (role := _ROLES.get(match[1] + (match[3] or "")))
    }
    # WSC is the speed at a height that the user asked for.
    return found | ({"wsc": Sensor("speed")} if "wsc" in sheet.names else {})


def _time_standard(sheet: Sheet) -> tuple[str, Evidence]:
    """LST or UTC. Older headers leave that to the file's name, and LST is the default."""
    if match := re.search(r"through.* in (lst|utc)\b", sheet.lower):
        return match[1], Evidence.FORMAT
    if match := re.search(r"_(lst|utc)\b", sheet.stem.lower()):
        return match[1], Evidence.FILE_NAME
    return "lst", Evidence.ASSUMED


def read(sheet: Sheet) -> list[Observations] | None:
    """The header gives position, fill value and units. LST is that of a 15° band of longitude."""
    if "-end header-" not in sheet.lower:
        return None
    if not (sheet.find_columns("parameter", "jan") or sheet.find_columns("year")):
        return None
    if "parameter" in sheet.names:
        raise NotWind(
            f"{sheet.name}: it holds NASA POWER's monthly means. Download hourly or daily values."
        )
    fill = [site.number_after(sheet.title, "missing[^:\n]*"), -999]
    sensors, mean = _sensors(sheet), Sampling(HOUR if "hr" in sheet.names else DAY)
    layout = Layout(
        "NASA POWER",
        "NASA POWER",
        _TIME | wind_columns(sheet, sensors),
        units={n: min(units_in(legend(sheet.title, n)), default="m/s") for n in sensors},
        sampling={
            name: Sampling(HOUR, DAY) if sensor.role == "max_speed" else mean
            for name, sensor in sensors.items()
        },
        missing=fill,
        no_direction=fill,
        interval=None if "hr" in sheet.names else 24,
    )
    layout = site.modelled(sheet, layout)
    rows = read_rows(sheet, layout, ["lat", "lon"])
    if "lat" in rows and "lon" in rows:
        rows, layout = site.placed_by_row(sheet, rows, layout)
        longitude = sheet.numbers(rows, "lon")
    else:
        position = (site.number_after(sheet.title, axis) for axis in ("latitude", "longitude"))
        layout = site.placed(layout, *position)
        longitude = np.full(len(rows), layout.longitude)
    standard, evidence = _time_standard(sheet)
    hours = np.round(longitude / 15) if standard == "lst" else np.zeros(len(rows))
    layout = replace(layout, zone=site.fixed_zone(*np.unique(hours)), zone_evidence=evidence)
    return observe(sheet, rows, layout, offset=None if layout.interval else 3600 * hours)
