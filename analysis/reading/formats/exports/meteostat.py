"""Meteostat: bulk files, and the exports of its website and its Python library."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading.formats.exports import site
from analysis.reading.observations import Observations
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.header import unit_rows
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.tables.title import stated_units
from analysis.records.sampling import DAY, Sampling
from analysis.records.units import units_in

_WIND = {"speed": "wspd", "direction": "wdir", "gust": "wpgt"}
_LAYOUT = Layout("Meteostat", "Meteostat", _WIND, units="km/h")
_OF_DAYS = {"speed": Sampling(DAY), "direction": Sampling(DAY), "gust": Sampling(span=DAY)}
_OWN_NAMES = {"wpgt", "wspd_source", "coco", "tsun"}
_HOURLY = "date hour temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco"
_DAILY = "date tavg tmin tmax prcp snow wdir wspd wpgt pres tsun"
_ROW = re.compile(r"\d{4}-\d\d-\d\d(?:,[-\d.]*){10}(?:(?:,[-\d.]*){2})?")
_FILLED = "Meteostat may fill the gaps in a station's record with modelled wind"


def _is_bulk(sheet: Sheet, names: list[str]) -> bool:
    """Whether the first lines have these fields, with pressures and directions in their places."""
    lines = [line for line in sheet.head if line.strip(", ")]
    rows = [line.split(",") for line in lines if _ROW.fullmatch(line)]
    rows = [row for row in rows if len(row) == len(names)]
    if len(rows) < 0.9 * len(lines) - 1:  # the last may be cut off
        return False
    ranges = {"hour": (0, 23), "pres": (850, 1100), "wdir": (0, 360), "rhum": (0, 100)}
    return all(
        re.fullmatch(r"\d+(\.\d+)?", cell) and ranges[name][0] <= float(cell) <= ranges[name][1]
        for row in rows
        for name, cell in zip(names, row, strict=True)
        if cell and name in ranges
    )


def _modelled(sheet: Sheet, rows: pd.DataFrame) -> set[str]:
    """Count the values that come from a forecast, and give the variables of which most do."""
    mostly = set()
    for key, column in _WIND.items():
        if (sources := rows.get(f"{column}_source")) is None:
            continue
        held = np.isfinite(sheet.numbers(rows, column))
        if filled := sources[held].astype(str).str.contains("mosmix|forecast|model").sum():
            text = f"{filled} {key}s are modelled and not measured, and are kept"
            sheet.doubt("filled-values", text)
        if filled > held.sum() / 2:
            mostly.add(key)
    return mostly


def _sampled(found: list[Observations], modelled: Collection[str] = ()) -> list[Observations]:
    """Add the `Sampling`. It is known for days only, since the hours come from many providers."""
    for part in found:
        known = _OF_DAYS if part.interval == 24 else {}
        part.sampling = {
            key: replace(known.get(key, Sampling()), modelled=key in modelled) for key in _WIND
        }
    return found


def read_headerless(sheet: Sheet) -> list[Observations] | None:
    """The older bulk files: km/h and UTC, known only by their shape."""
    if not _ROW.fullmatch(sheet.head[0]):
        return None
    names = (_HOURLY if sheet.head[0].count(",") == 12 else _DAILY).split()
    if not _is_bulk(sheet, names):
        return None
    sheet.name_columns(-1, ",", names)
    sheet.doubt("by-shape", "the file has no header, and is taken by its shape as Meteostat's")
    sheet.doubt("filled-gaps", _FILLED)
    layout = replace(
        _LAYOUT,
        columns=_WIND | {"date": "date", "clock": "hour"},
        zone="UTC",
        interval=None if "hour" in names else 24,
    )
    return _sampled(observe(sheet, read_rows(sheet, layout), layout))


def read_headed(sheet: Sheet) -> list[Observations] | None:
    """Usually km/h, but the website and the library convert without changing a name."""
    if not sheet.find(lambda names: "wspd" in names and bool(_OWN_NAMES & {*names}), "wspd"):
        return None
    skip, below = unit_rows(sheet)
    told = sheet.plan.hints.units or units_in(below["wspd"]) or stated_units(sheet.title)
    bulk = "wspd_source" in sheet.names
    layout = replace(
        _LAYOUT, infer=True, units=None if told else _LAYOUT.units, zone="UTC" if bulk else None
    )
    if sheet.stem.lower() == "export":  # the website's name for every station
        layout = site.named_by_folder(sheet, layout)
    rows = read_rows(sheet, layout, skip=skip)
    found = observe(sheet, rows, layout, below=below)
    if not told and sheet.plan.evidence("unit") == Evidence.FORMAT:
        sheet.plan.choices["unit"] = "km/h", Evidence.ASSUMED
    if sheet.plan.choices.get("zone") == ("UTC", Evidence.ASSUMED):
        text = "Meteostat's website exports in the station's local time by default"
        sheet.detail("local-export", text)
    if not bulk:
        sheet.doubt("filled-gaps", _FILLED)
    return _sampled(found, _modelled(sheet, rows))
