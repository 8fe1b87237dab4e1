"""NREL's downloads: the NSRDB, the WIND Toolkit, and SAM's CSV files in their layouts."""

from itertools import pairwise

from analysis.reading.formats.exports import site
from analysis.reading.formats.exports.sensors import Sensor, wind_columns
from analysis.reading.observations import Observations, as_float
from analysis.reading.tables.columns import SURE, height, meaning
from analysis.reading.tables.header import unit_rows
from analysis.reading.tables.layout import SPLIT_TIME, Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.records.units import units_in


def _metadata(sheet: Sheet) -> dict[str, str]:
    """Labels and values: side by side in the WIND Toolkit, and else in two rows."""
    rows = [split(line, sheet.delimiter) for line in sheet.title]
    for cells, below in pairwise([*filter(any, rows), []]):
        labels = [plain(cell) for cell in cells]
        if "data timezone" in labels:
            pairs = dict(zip(labels[::2], cells[1::2], strict=False))
            return pairs | {"source": "WIND Toolkit", "time zone": pairs.get("data timezone", "")}
        if {"time zone", "latitude", "longitude"} <= {*labels}:
            return dict(zip(labels, map(str.strip, below), strict=False))
    return {}


def read(sheet: Sheet) -> list[Observations] | None:
    """The rows are in Time Zone or Data Timezone, and not in Local Time Zone or Site Timezone."""
    if "zone" not in sheet.lower or not sheet.find_columns(*SPLIT_TIME.values()):
        return None
    if not (known := _metadata(sheet)):
        return None
    sensors = {
        name: Sensor(meant.role, height(name))
        for name, spelled in sheet.spelled.items()
        if (meant := meaning(spelled)).role in ("speed", "direction", "gust")
        and meant.strength == SURE
    }
    source = known.get("source", "")
    # Others copy the layout, with any unit and any names.
    own = source in ("NSRDB", "WIND Toolkit")
    if not (own or sensors):
        return None
    if source == "NSRDB":
        text = "since its version 3, the NSRDB gives the wind at 2 m and not at 10 m"
        sheet.doubt("low-sensor", text)
    skip, below = unit_rows(sheet)
    unit = min(units_in(known.get("wind speed units", "")), default="m/s" if own else "")
    layout = Layout(
        "NREL CSV",
        source,
        SPLIT_TIME | {"minute": "minute"} | wind_columns(sheet, sensors),
        units={name: unit for name in sensors if not units_in(f"{name} {below[name]}")},
        zone=site.fixed_zone(as_float(known.get("time zone"))),
        name=known.get("city", "").strip("-"),
    )
    layout = site.modelled(sheet, layout) if own else layout
    layout = site.placed(layout, *(as_float(known.get(a)) for a in ("latitude", "longitude")))
    found = observe(sheet, read_rows(sheet, layout, skip=skip), layout, below=below)
    site.note_typical(sheet, found)
    return found
