"""PVGIS: hourly series and typical years."""

import re

from analysis.reading.formats.exports import site
from analysis.reading.observations import Observations
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.records.units import units_in

_LEGEND = re.compile(rb'\n"?[A-Z][\w()]*: ')
_LEGEND_BYTES = 4000


def _cut_legend(sheet: Sheet) -> str | None:
    """Drop the lines below the table, and return the unit that they give the speed."""
    header = len("\n".join(sheet.head[: sheet.row + 1]).encode())
    if not (match := _LEGEND.search(sheet.data, max(header, len(sheet.data) - _LEGEND_BYTES))):
        return None
    line = re.search(r"WS10m:.*", sheet.data[match.start() :].decode(errors="replace"))
    sheet.narrow(0, match.start() + 1)
    return min(units_in(line[0]), default=None) if line else None


def read(sheet: Sheet) -> list[Observations] | None:
    """Times such as 20160101:0010 in UTC, and a reanalysis's wind at 10 m."""
    time = next((name for name in ("time", "time(utc)") if sheet.find_columns("ws10m", name)), None)
    if time is None:
        return None
    latitude, longitude = (
        site.number_after(sheet.title, rf"{axis} \(decimal degrees\)")
        for axis in ("latitude", "longitude")
    )
    stamped = re.fullmatch(r"\d{8}:\d{4}", sheet.first_cell(time))
    if "(decimal degrees)" not in sheet.lower and not stamped:
        return None
    layout = Layout(
        "PVGIS",
        "PVGIS",
        {"date": time, "speed": "ws10m", "direction": "wd10m"},
        # Without its legend the file has been edited, and may have been converted.
        units=_cut_legend(sheet) or (None if sheet.plan.hints.units else "m/s"),
        zone="UTC",
    )
    layout = site.modelled(sheet, layout)
    found = observe(sheet, read_rows(sheet, layout), site.placed(layout, latitude, longitude))
    site.note_typical(sheet, found)
    return found
