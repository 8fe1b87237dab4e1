"""SAM's wind resource files, whose rows have no times."""

import re

import numpy as np

from analysis.reading.formats.exports import site
from analysis.reading.formats.exports.sensors import Sensor, wind_columns
from analysis.reading.observations import Observations, as_float
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.reading.tables.title import LOCAL
from analysis.reading.times import from_parts
from analysis.records.units import units_in
from analysis.support.arrays import Times
from analysis.support.messages import InputError

_HOURS = 8760
_KINDS = re.compile(r"temp\w*|pres\w*|speed|dir\w*")


def _times(sheet: Sheet, year: float, count: int) -> Times:
    """Spread `count` times evenly over the year, skipping 29 February."""
    if not 1800 < year < 2200:
        raise InputError(
            f"{sheet.name}: this SAM file names no year, so its rows have no times. If it is not "
            "a typical year, write the year in the fifth field of the first line."
        )
    if not count or count % _HOURS:
        raise InputError(
            f"{sheet.name}: a SAM file has {_HOURS} rows or a multiple, and with {count} their "
            "times are unknown. Get a whole copy."
        )
    time = from_parts(year, 1, 1) + np.arange(count) * 3600 * _HOURS // count
    leap_day = from_parts(year, 2, 29)
    return np.where(time >= leap_day, time + np.timedelta64(1, "D"), time)


def read(sheet: Sheet) -> list[Observations] | None:
    """Place and year, a remark, and then each column's kind, unit and height."""
    if len(sheet.head) < 6 or "speed" not in sheet.head[2].lower():
        return None
    delimiter, kinds = next(sheet.splits(2), (",", []))
    kinds = [plain(kind) for kind in kinds if kind.strip()]
    if len(kinds) < 4 or not all(map(_KINDS.fullmatch, kinds)):
        return None
    place, units, heights = (split(sheet.head[row], delimiter) for row in (0, 3, 4))
    columns = list(zip(kinds, units, map(as_float, heights), strict=False))
    sheet.name_columns(4, delimiter, [f"{kind} {height:g}m" for kind, _, height in columns])
    named = dict(zip(sheet.names, columns, strict=True))
    sensors = {
        name: Sensor("speed" if kind == "speed" else "direction", height)
        for name, (kind, _, height) in named.items()
        if kind.startswith(("speed", "dir"))
    }
    year, latitude, longitude = map(as_float, [*place, *[""] * 7][4:7])
    model = re.search("WIND Toolkit|NASA/POWER", sheet.head[1])
    layout = Layout(
        "SAM wind resource",
        model[0] if model else "SAM",
        {"date": "time", **wind_columns(sheet, sensors)},
        units={name: unit for name, (_, text, _) in named.items() for unit in units_in(text)},
        # SAM's manual says UTC, but the WIND Toolkit also writes these files in local time.
        zone=LOCAL,
    )
    layout = site.modelled(sheet, layout) if model else layout
    rows = read_rows(sheet, layout)
    rows["time"] = time = _times(sheet, year, len(rows))
    found = observe(sheet, rows, site.placed(layout, latitude, longitude), time)
    sheet.plan.choices["time"] = f"the row's place in {year:g}", Evidence.FORMAT
    return found
