"""What an export's header says of its place, and what the user must know of its wind."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.reading.observations import Observations, as_float
from analysis.reading.planning.plan import Plan
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.sheet import Sheet
from analysis.reading.tables.title import LOCAL
from analysis.reading.times import zone_name
from analysis.records.positions import position_id
from analysis.records.sampling import Sampling

_TYPICAL = "it is made of ordinary months, and is no record for extremes"


def fixed_zone(*hours: float) -> str:
    """The zone of places this far east of Greenwich. If one has none, the user will be asked."""
    if not all(abs(offset) <= 14 for offset in hours):
        return LOCAL
    return zone_name(hours[0]) if len(set(hours)) == 1 else "each place's own"


def number_after(title: Sequence[str], label: str) -> float:
    """The number that follows a pattern in the title, or NaN."""
    match = re.search(rf'{label}[ \t:,;|"]*([-+]?\d+(?:[.,]\d+)?)', "\n".join(title), re.IGNORECASE)
    return as_float(match[1]) if match else np.nan


def placed(layout: Layout, latitude: float, longitude: float) -> Layout:
    """Add the position to the layout, if it is a valid one."""
    known = abs(latitude) <= 90 and abs(longitude) <= 360
    return replace(layout, latitude=latitude, longitude=longitude) if known else layout


def placed_by_row(sheet: Sheet, rows: pd.DataFrame, layout: Layout) -> tuple[pd.DataFrame, Layout]:
    """Rows with their own `lat` and `lon` gain the column `position`, which is their id."""
    codes, points = pd.factorize(sheet.numbers(rows, "lat") + 1j * sheet.numbers(rows, "lon"))
    if lost := (codes < 0).sum():
        sheet.detail("unplaced-rows", f"{lost} rows with no position are left out")
    ids = np.array([position_id(point.real, point.imag) for point in points], object)
    rows = rows[codes >= 0].reset_index(drop=True).assign(position=ids[codes[codes >= 0]])
    place = {"station": "position", "latitude": "lat", "longitude": "lon"}
    return rows, replace(layout, columns={**layout.columns, **place})


def named_by_folder(sheet: Sheet, layout: Layout) -> Layout:
    """Name the station after its folder, for providers that give all files the same name."""
    folder = Path(sheet.name).absolute().parent.name
    return replace(layout, station=f"{layout.format} {folder}".strip())


def modelled(sheet: Sheet, layout: Layout) -> Layout:
    """Note that the wind is a model's, and mark the layout's source and all columns so."""
    note_modelled(sheet.plan, layout.source)
    sampling = {
        name: replace(layout.sampling.get(name, Sampling()), modelled=True) for name in sheet.names
    }
    return replace(layout, source=f"{layout.source} (modelled)", sampling=sampling)


def note_modelled(plan: Plan, source: str) -> None:
    """Note that the wind comes from a model."""
    cause = f"the wind of {source} is modelled and not measured"
    plan.doubt("modelled-wind", f"{cause}, and a model's extremes are often too low")


def note_typical(sheet: Sheet, found: Sequence[Observations], usually: bool = False) -> None:
    """Note a typical year: it jumps from year to year, unless it was given a single one."""
    if any((abs(np.diff(part.time)) > np.timedelta64(300, "D")).any() for part in found):
        text = f"this is a typical year, stitched from different years: {_TYPICAL}"
        sheet.doubt("typical-year", text)
    elif usually:
        sheet.doubt("typical-year", f"such a file is usually a typical year; if so, {_TYPICAL}")
