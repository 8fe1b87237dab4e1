"""A plain list of years and annual maxima, with or without a header."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.records.listed import midyear
from analysis.records.observations import NotWind, Observations
from analysis.records.plan import Evidence
from analysis.records.record import HOURS_PER_YEAR
from analysis.records.tables import winds
from analysis.records.tables.chooser import Chooser
from analysis.records.tables.columns import GUST, PEAK, role
from analysis.records.tables.layout import Layout
from analysis.records.tables.sheet import Sheet, plain, split
from analysis.records.tables.stations import stations
from analysis.records.tables.title import stated_units
from analysis.records.units import in_metres

_YEAR = re.compile(r"(1[6-9]\d\d|2[01]\d\d|2200)(?:[.,]0+|\s?[-/\u2013]\s?(\d\d|\d{4}))?")
_YEAR_CELL = re.compile(rf"(?<![\d./-])(?:{_YEAR.pattern})(?![\d./:-])")
_YEAR_NAME = re.compile(r"(?<![a-z])(years?|season|winter|seizoen|saison)(?![a-z])")
_VALUE_NAME = re.compile(r"max|peak|highest|value|^[uvx]\b")
_MEAN = re.compile(r"mean|average|avg|gemiddel|mittel|moyen")
_NUMBER = re.compile(r"-?[\d.,]+(e[-+]?\d+)? ?[a-z/]*")
_DATE = re.compile(r"\d[-/.:]\d|^\d{8}$")
_LIST = Layout("annual maxima", infer=True)
_TITLE_LINES, _WIDEST_STEP = 30, 4


def _year(cell: object) -> float:
    """The year of "1990", or the first of the season "1990/91"; NaN for anything else."""
    match = _YEAR.fullmatch(plain(cell))
    if not match or (match[2] and not str(int(match[1]) + 1).endswith(match[2])):
        return np.nan
    return int(match[1])


def _first_row(sheet: Sheet) -> tuple[int, str, int] | None:
    """Line, delimiter and year column of the first of two rows with a year, one with a number."""
    lines = [
        (row, line) for row, line in enumerate(sheet.head[:_TITLE_LINES]) if line.strip(",; \t")
    ]
    for (row, line), (_, following) in zip(lines, lines[1:], strict=False):
        if not (_YEAR_CELL.search(line) and _YEAR_CELL.search(following)):
            continue
        for delimiter in (d for d in ";\t|, " if d in line + following):
            both = [list(map(plain, split(text, delimiter))) for text in (line, following)]
            numbers = max(sum(map(bool, map(_NUMBER.fullmatch, _others(c)))) for c in both)
            for column, cells in enumerate(zip(*both, strict=False)):
                if numbers and np.isfinite(list(map(_year, cells))).all():
                    # Rows above a mistyped year belong to the list too.
                    above = (r for r, text in lines if _is_row(split(text, delimiter), column))
                    return min(row, next(above, row)), delimiter, column
    return None


def _is_row(cells: list[str], column: int) -> bool:
    numbers = [bool(_NUMBER.fullmatch(plain(cell))) for cell in cells]
    return sum(numbers) > 1 and any(numbers[column : column + 1])


def _others(cells: list[str]) -> list[str]:
    return [cell for cell in cells if np.isnan(_year(cell))]


def _is_dated(names: list[str]) -> bool:
    return bool({"date", "clock", "month", "day", "doy"} & set(map(role, names)))


def _name_columns(sheet: Sheet, first: int, column: int) -> bool:
    """Take the header above the first row, or else name two or three columns by their content.

    False if this is no list: times of day such as 1800 and 1900 read like years too.
    """
    rows = [cells for line in sheet.head[first:] if any(cells := split(line, sheet.delimiter))]
    width = max(map(len, rows[:6]))
    years = np.array([_year(cells[column]) for cells in rows if len(cells) > column])
    years, dated = np.unique(years[np.isfinite(years)]), False
    for row in reversed(range(first)):
        names = [plain(cell) for cell in split(sheet.head[row].lstrip("# "), sheet.delimiter)]
        if sheet.delimiter == " ":  # the last name may be several words
            names[width - 1 :] = [" ".join(names[width - 1 :])]
        name = names[column] if len(names) > max(column, 1) else ""
        if role(name) == "year" or _YEAR_NAME.search(name):
            sheet.name_columns(
                row, sheet.delimiter, [*names[:column], "year", *names[column + 1 :]]
            )
            # Beside a date, the year is that of a list only if it changes from row to row.
            return not _is_dated(sheet.names) or years.size > max(len(rows) / 2, 2)
        dated |= _is_dated(names)
    if years.size < 2 or np.median(np.diff(years)) > _WIDEST_STEP:
        return False
    names = ["year", "value"]
    names[1 - column : 1 - column] = ["station"] * (width == 3)
    sheet.name_columns(first - 1, sheet.delimiter, names)
    if width != 3 or column == 2:
        return (width, column) == (2, 0)
    ids = [plain(cells[1 - column]) for cells in rows if len(cells) == width]
    named = not _NUMBER.fullmatch(ids[0]) or (column == 1 and len(set(ids)) < len(ids))
    return named and not dated and not _DATE.search(ids[0])


def _columns(chooser: Chooser, title: str) -> dict[str, str]:
    """The column of `gust` and that of `max_speed`, as far as there are any."""
    sheet, hints = chooser.sheet, chooser.plan.hints
    chooser.take("gust", lambda: chooser.only("gust", chooser.named("gust")))
    gust = chooser.chosen.get("gust")
    others = [name for name in sheet.names if name != gust]
    found = [name for name in others if role(name) in ("speed", "peak")]
    if hints.speed_column:
        chooser.take("speed")
        found = [name for name in others if name == chooser.chosen.get("speed")]
    elif not found and not gust:
        found = [n for n in others if role(n) in (None, "u", "v") and _VALUE_NAME.search(n)]
    for name in found[:] if not hints.speed_column else ():
        label = f"{name} {title}" if len(found) == 1 and not gust else name
        if _MEAN.search(label) and not re.search(f"max|extrem|{PEAK}|{GUST}", label):
            found.remove(name)
            cause = f"{name!r} seems to hold annual means, not maxima"
            if not found and not gust:
                raise NotWind(f"{sheet.name}: {cause}. If they are maxima, give --speed-column.")
            sheet.notes.append(f"{cause}, and is left out")
    chooser.only("speed", found)
    columns = {"gust": gust} if gust else {}
    if found and found[0] != gust:
        gusty = not gust and re.search(GUST, title) and not _MEAN.search(found[0] + title)
        columns["gust" if gusty else "max_speed"] = found[0]
    return columns


def _maxima(sheet: Sheet, rows: pd.DataFrame, column: str) -> NDArray[np.float64]:
    stated = winds.stated_unit(sheet, rows, column, _LIST, {})
    known = stated[0] or sheet.plan.hints.units or stated_units(sheet.title)
    if not known and role(column) is None:  # it may be anything by year
        raise NotWind(
            f"{sheet.name}: this list of years has no unit anywhere. If it holds annual maxima of "
            "wind, give --units m/s, km/h, knots or mph."
        )
    unit = winds.plan_unit(sheet, column, stated) or "m/s"  # without one, the plan refuses
    values = in_metres(winds.speeds(sheet, rows, column, _LIST), unit)
    if zeros := (values == 0).sum():
        sheet.notes.append(f"{zeros} maxima of 0 in {column!r} count as missing")
    return np.where(values == 0, np.nan, values)


def read(sheet: Sheet) -> list[Observations] | None:
    """Gusts if the header or title says so, and else `max_speed`; one time a year."""
    if (start := _first_row(sheet)) is None:
        return None
    first, sheet.delimiter, column = start
    if not _name_columns(sheet, first, column):
        return None
    plan, chooser = sheet.plan, Chooser(sheet, _LIST, {})
    headed = "value" not in sheet.names
    title = " ".join(
        line for i, line in enumerate(sheet.head[:first]) if i != sheet.row or not headed
    )
    if not (columns := _columns(chooser, title.lower())):
        plan.settle(sheet.names)
        return None
    chooser.place()
    rows = sheet.read(text=["year", *(chooser.chosen.get(key, "") for key in ("station", "name"))])
    years = rows.year.map(_year).to_numpy(float)
    if rows.year[np.isfinite(years)].str.contains("[-/\u2013]").any():
        sheet.notes.append("a season such as 1990/91 is named for its first year")
    time = midyear(years)
    values = {key: _maxima(sheet, rows, name) for key, name in columns.items()}
    plan.settle(sheet.names)
    plan.format = _LIST.format
    plan.choices |= {key: (repr(name), Evidence.NAME) for key, name in columns.items()}
    plan.choices.pop("speed", None)
    if _YEAR_NAME.search(plain(plan.hints.time_column)):
        plan.hint("time_column")
    sheet.notes.append(f"it is read as a list of annual maxima, of {' and '.join(values)}")
    values["speed"] = np.full(len(rows), np.nan)
    return [
        replace(
            part,
            time=time[own],
            values={key: column[own] for key, column in values.items()},
            interval=int(HOURS_PER_YEAR),
        )
        for part, own in stations(sheet, rows, _LIST, chooser.chosen)
    ]
