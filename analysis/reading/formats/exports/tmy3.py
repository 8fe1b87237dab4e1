"""NREL's typical meteorological years, and the files that copy their layout."""

from analysis.reading.formats.exports import site
from analysis.reading.observations import Observations, as_float
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.layout import HOUR, Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, split

_COLUMNS = {"speed": "wspd (m/s)", "date": "date (mm/dd/yyyy)", "clock": "time (hh:mm)"}
_MISSING = -9900


def read(sheet: Sheet) -> list[Observations] | None:
    """A line with id, name, state, zone and position; then the hours' ends in standard time."""
    if not sheet.find_columns(*_COLUMNS.values()):
        return None
    lines = (split(line, sheet.delimiter) for line in reversed(sheet.title))
    _, name, _, *numbers = next((cells for cells in lines if any(cells[5:])), [""] * 6)
    hours, latitude, longitude = map(as_float, numbers[:3])
    layout = Layout(
        "TMY3",
        "TMY3",
        _COLUMNS | {"direction": "wdir (degrees)"},
        units="m/s",
        missing=[_MISSING],
        no_direction=[0, _MISSING],
        zone=site.fixed_zone(hours),
        period=HOUR,
        name=name.strip(),
    )
    sheet.plan.choices["date order"] = "mdy", Evidence.FORMAT
    found = observe(sheet, read_rows(sheet, layout), site.placed(layout, latitude, longitude))
    site.note_typical(sheet, found, usually=True)
    return found
