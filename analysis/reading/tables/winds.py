"""A table's wind columns, to m/s and degrees."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.reading.observations import without
from analysis.reading.planning import plausibility
from analysis.reading.planning.plan import GIVE_UNITS, Evidence, Found
from analysis.reading.tables import compass
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import role, words
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.sheet import Sheet, plain
from analysis.reading.tables.title import legend, stated_units
from analysis.records.units import in_metres, same_unit, unit_of, units_in
from analysis.support.arrays import Array

_CODES = (-9999, -999.9, -999, -99.9, -99, 999, 999.9, 9999, 9999.9, 99999)
_PLAUSIBLE_CODES = (99, 99.9, 99.99)
"""Missing-value codes that could also be speeds in km/h."""
_THUNDER = {"yes": 1.0, "y": 1.0, "true": 1.0, "ts": 1.0, "no": 0.0, "n": 0.0, "false": 0.0}


def _label(chooser: Chooser, column: str) -> str:
    return f"{chooser.sheet.spelled[column]} | {chooser.below.get(column, '')}"


def stated_unit(chooser: Chooser, rows: pd.DataFrame, column: str) -> Found:
    """The unit that the column's name, unit row or cells give, or else the format."""
    sheet, layout = chooser.sheet, chooser.layout
    fixed = layout.units.get(column) if isinstance(layout.units, Mapping) else layout.units
    if fixed and column in layout.columns.values():
        return fixed, Evidence.FORMAT
    texts = [_label(chooser, column)]
    for name in (column, *(name for name in rows if role(name) == "units")):
        if rows[name].dtype.kind not in "iuf":
            texts += {re.sub(r"^[-\d.,]+", "", str(cell)) for cell in rows[name].unique()}
    stated = units_in(" | ".join(texts))
    if len(stated) > 1:
        sheet.plan.need(f"{sheet.shown(column)} mixes units", "Convert it to a single one")
    if re.search(r"\b(bft|beaufort)\b", texts[0].lower()):
        sheet.plan.need(f"{sheet.shown(column)} is in Beaufort classes", "Give measured speeds")
    if stated or fixed:
        return (min(stated), Evidence.NAME) if stated else (fixed, Evidence.FORMAT)
    explained = stated_units([f"speed: {legend(sheet.title, column)}"])
    return (explained.pop() if len(explained) == 1 else None), Evidence.NAME


def plan_unit(sheet: Sheet, column: str, stated: Found) -> str | None:
    """The unit of the leading column; None if the plan has had to ask for it."""
    plan, titled = sheet.plan, set() if stated[0] else stated_units(sheet.title)
    hint, own = plan.hints.units, plan.hints.speed_column or plan.hints.gust_column
    if hint and stated[1] == Evidence.FORMAT and stated[0] and not own:
        # Tenths are only how a format files its unit.
        if unit_of(plan.hint("units")) not in (stated[0], stated[0].split()[-1]):
            plan.need(
                f"{plan.format} is in {stated[0]}, and not in --units {hint}",
                "Drop the option; or if the file was converted, give --speed-column too",
            )
        plan.choices["unit"] = stated[0], Evidence.FORMAT
        return stated[0]
    title = titled.pop() if len(titled) == 1 else None
    unit = plan.decide("unit", stated, (title, Evidence.TITLE), same=same_unit)
    if unit is None:
        cause = "is given several units" if titled else "has no unit anywhere"
        plan.need(f"column {sheet.shown(column)} {cause}", GIVE_UNITS)
    return unit


def speeds(sheet: Sheet, rows: pd.DataFrame, column: str, layout: Layout) -> Array:
    """A column of speeds in its own unit, with NaN for missing-value codes."""
    values = sheet.numbers(rows, column, compass.CALM)
    values = without(values, *layout.missing) if layout.missing else values
    codes = [*(sheet.plan.hint("missing") or ())]
    if layout.infer and ((values >= 99) | (values <= -99)).any():
        codes += _CODES
        # 99 km/h does occur, but not in a record with nothing else above 80.
        if not ((values > 80) & (values < 99) | (values >= 100) & (values < 200)).any():
            codes += _PLAUSIBLE_CODES
    if not (codes and (coded := np.isin(values, codes)).any()):
        return values
    found = ", ".join(f"{code:g}" for code in np.unique(values[coded]))
    text = f"{coded.sum()} missing-value codes ({found}) in {sheet.shown(column)}"
    sheet.detail("missing-codes", text)
    return np.where(coded, np.nan, values)


def _directions(chooser: Chooser, rows: pd.DataFrame, column: str) -> Array:
    sheet, plan, layout, points = chooser.sheet, chooser.plan, chooser.layout, None
    if rows[column].dtype.kind not in "iuf":
        cells = [plain(cell) for cell in rows[column].dropna().unique()]
        if (points := compass.points(cells, plan.hints.direction_units)) is None:
            plan.need(
                "the compass point O is east in some languages and west in others",
                "Give --direction-units o-east or o-west",
            )
    values = sheet.numbers(rows, column, points)
    codes = [*layout.no_direction, *(plan.hint("missing") or ())]
    if layout.infer:
        signed = np.unique(values[(values < 0) & (values > -180)]).size > 2
        codes += [990, *(code for code in _CODES if not (signed and -180 < code < 0))]
    label = f"{_label(chooser, column)} {legend(sheet.title, column)}".lower()
    found: Found = (None, Evidence.NAME)
    if points and not np.isnan(list(points.values())).all():
        found = "compass points", Evidence.FORMAT
        if plan.hints.direction_units in ("tens", "radians"):
            plan.need("the directions are compass points", "Drop --direction-units")
    elif str(plan.hints.direction_units).startswith("o-"):
        plan.need("the directions are no compass points", "Drop --direction-units")
    elif layout.columns.get("direction") == column:
        found = layout.direction_units, Evidence.FORMAT
    elif re.search(r"(?<![a-z])rad(ians?)?(?![a-z])", label):
        found = "radians", Evidence.NAME
    elif re.search(r"10'?s\b|\btens\b|10 ?(deg|°)", label):
        found = "tens", Evidence.NAME
    degrees = plausibility.to_degrees(plan, without(values, *codes), *found)
    if plan.choices["direction unit"][0] == "compass points":
        plan.choices["direction unit"] = "compass points", Evidence.VALUES
    towards = re.search(r"\b(to|towards?)\b(?! (true |the )?north| \d)", words(label))
    return plausibility.turned(plan, degrees, "to" if towards else None, Evidence.NAME)


def wind_values(chooser: Chooser, rows: pd.DataFrame) -> dict[str, Array]:
    """The record's variables that the chosen columns give."""
    sheet, plan, layout, chosen = chooser.sheet, chooser.plan, chooser.layout, chooser.chosen
    values: dict[str, Array] = {}
    names = {k: chosen[k] for k in ("speed", "u", "v", "gust", "max_speed") if k in chosen}
    stated = {key: stated_unit(chooser, rows, name) for key, name in names.items()}
    leading = next(iter(names))
    usual = plan_unit(sheet, names[leading], stated[leading])
    for key, name in names.items():
        unit, evidence = stated[key]
        own = unit is not None and unit != stated[leading][0]
        if own and key == "gust":
            plan.choices["gust unit"] = str(unit), evidence
        unit, numbers = unit if own else usual, speeds(sheet, rows, name, layout)
        values[key] = in_metres(numbers, unit) if unit else numbers * np.nan
    if "u" in values and "v" in values:
        values = plausibility.from_components(values.pop("u"), values.pop("v")) | values
        if not re.search(r"east|zonal|\d", words(sheet.spelled[chosen["u"]])):
            text = "u is taken to point east and v north, as a sonic's axes need not"
            sheet.doubt("axes-assumed", text)
    if "direction" in chosen:
        values["direction"] = _directions(chooser, rows, chosen["direction"])
        axes = [name for axis in "uv" for name in rows if role(sheet.spelled[name]) == axis]
        parts = [rows[name].to_numpy() for name in axes if rows[name].dtype.kind == "f"]
        # No refusal, since a sonic's axes or an analyst's signs are as often at fault.
        if len(parts) == len(axes) == 2 and plausibility.opposes(values["direction"], *parts):
            text = "the directions run against u and v (see --direction-convention)"
            sheet.doubt("against-components", text)
        cells = rows[chosen["direction"]]
        if "speed" in values and cells.dtype.kind not in "iuf":
            calm = cells.isin([cell for cell in cells.unique() if plain(cell) in compass.CALM])
            values["speed"][calm.to_numpy() & np.isnan(values["speed"])] = 0
    if "thunder" in chosen:
        values["thunder"] = without(sheet.numbers(rows, chosen["thunder"], _THUNDER), *_CODES)
        if layout.infer and not (values["thunder"] == 0).any():
            name = sheet.shown(chosen["thunder"])
            sheet.detail("thunder-unknown", f"{name} never says no, so its blanks count as unknown")
    paired = layout.infer and {"gust", "speed"} <= values.keys()
    if paired and (none := (values["gust"] == 0) & (values["speed"] > 0)).any():
        sheet.detail("zero-gusts", f"{none.sum()} gusts of 0 in a wind are taken as not reported")
        values["gust"][none] = np.nan
    plausibility.check_speeds(plan, values)
    return values if "speed" in values else {"speed": np.full(len(rows), np.nan), **values}
