"""EnergyPlus weather files."""

import re

import numpy as np

from analysis.reading.formats.exports import site
from analysis.reading.observations import Observations, as_float
from analysis.reading.tables.dates import whole_years
from analysis.reading.tables.layout import HOUR, Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.reading.times import from_parts

_FIELDS = {1: "year", 2: "month", 3: "day", 4: "hour", 5: "minute", 21: "direction", 22: "speed"}
_COLUMNS = {"clock" if name == "hour" else name: name for name in _FIELDS.values()}
_MISSING = (999, 9999)


def _location(sheet: Sheet) -> list[str]:
    """City, source, latitude, longitude and zone. A city's name may hold a comma."""
    lines = (split(line, sheet.delimiter) for line in sheet.title)
    cells = next((cells for cells in lines if cells and plain(cells[0]) == "location"), [])
    while len(cells) > 10 and not cells[-1].strip():
        cells.pop()
    return [cells[1], cells[-6], *cells[-4:-1]] if len(cells) >= 10 else [""] * 5


def read(sheet: Sheet) -> list[Observations] | None:
    """Unnamed fields below DATA PERIODS. Hours run from 1 to 24 in local standard time."""
    if not sheet.find(lambda names: names[0] == "data periods", "data periods"):
        return None
    per_hour = as_float([*split(sheet.head[sheet.row], sheet.delimiter), ""][2])
    per_hour = round(per_hour) if per_hour > 1 else 1
    below = sheet.head[sheet.row + 1 : sheet.row + 9]
    width = max([*_FIELDS, *(len(split(line, sheet.delimiter)) for line in below)])
    names = [_FIELDS.get(field, f"field {field}") for field in range(1, width + 1)]
    sheet.name_columns(sheet.row, sheet.delimiter, names)
    city, source, *numbers = _location(sheet)
    latitude, longitude, hours = map(as_float, numbers)
    source = f"EPW from {source.strip()}" if source.strip(" -") else "EPW"
    layout = Layout(
        "EPW",
        source,
        _COLUMNS,
        units="m/s",
        missing=_MISSING,
        no_direction=_MISSING,
        # PVGIS, known by this comment, states the place's zone but writes its hours in UTC.
        zone="UTC" if "irradiance time offset" in sheet.lower else site.fixed_zone(hours),
        period=HOUR.astype("m8[s]") // per_hour,
        name=city.strip(),
    )
    if re.search(r"\b(M?ERR?A|NASA)", source):
        layout = site.modelled(sheet, layout)
    rows = read_rows(sheet, layout)
    year, month, day, hour, minute = (sheet.numbers(rows, name) for name in names[:5])
    # Hourly files write minute 0, 30 or 60 for the same hour.
    minute = np.where((minute > 0) & (per_hour > 1), minute, 60)
    time = from_parts(whole_years(sheet, year), month, day, 3600 * (hour - 1) + 60 * minute)
    found = observe(sheet, rows, site.placed(layout, latitude, longitude), time)
    site.note_typical(sheet, found, usually=True)
    return found
