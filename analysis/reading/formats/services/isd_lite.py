"""NOAA's ISD-Lite: one report an hour, in twelve columns with no header."""

import re

from analysis.reading.formats.services.eras import at_airport
from analysis.reading.formats.services.noaa import station_id
from analysis.reading.observations import Observations
from analysis.reading.tables.layout import SPLIT_TIME, Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.times import from_parts

_ROW = re.compile(r"\s*\d{4}(\s+\d\d){3}(\s+-?\d+){8}\s*")
_WEATHER = ("temperature", "dew point", "pressure", "direction", "speed", "sky", "rain", "rain 6 h")


def read(sheet: Sheet) -> list[Observations] | None:
    """Speeds in 0.1 m/s. Only the file's name tells the station."""
    if not _ROW.fullmatch(next((line for line in sheet.head if line.strip()), "")):
        return None
    sheet.name_columns(-1, " ", [*SPLIT_TIME.values(), *_WEATHER])
    numbers = re.match(r"(\w{6})-(\d{5})(?!\d)", sheet.stem)
    layout = Layout(
        "NOAA ISD-Lite",
        "NOAA",
        SPLIT_TIME | {"speed": "speed", "direction": "direction"},
        units="0.1 m/s",
        missing=[-9999],
        no_direction=[-9999, 0],
        zone="UTC",
        station=station_id(*numbers.groups()) if numbers else sheet.stem.split("-")[0],
    )
    rows = read_rows(sheet, layout)
    year, month, day, hour = (sheet.numbers(rows, name) for name in SPLIT_TIME.values())
    found = observe(sheet, rows, layout, from_parts(year, month, day, 3600 * hour))
    return [at_airport(part) for part in found]
