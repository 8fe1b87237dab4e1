"""A plain list of years and annual maxima, with or without a header."""

import re
from itertools import chain, pairwise

import numpy as np
import pandas as pd

from analysis.reading.formats.maxima import by_date, judging
from analysis.reading.observations import Observations
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import role
from analysis.reading.tables.dates import month_named
from analysis.reading.tables.header import unit_rows
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.records.units import UNIT, units_in
from analysis.support.arrays import Array
from analysis.support.messages import Note, Severity

_YEAR = re.compile(r"(1[6-9]\d\d|2[01]\d\d|2200)(?:[.,]0+|\s?[-/\u2013]\s?(\d\d|\d{4}))?")
_YEAR_CELL = re.compile(rf"(?<![\d./-])(?:{_YEAR.pattern})(?![\d./:-])")
_YEAR_NAME = re.compile(r"(?<![a-z])(years?|season|winter|seizoen|saison)(?![a-z])")
_NUMBER = re.compile(r"-?[\d.,]+(e[-+]?\d+)? ?[a-z/]*")
_DATE = re.compile(r"\d[-/.:]\d|^\d{8}$")
_TITLE_LINES, _WIDEST_STEP = 30, 4


def _year(cell: object) -> float:
    """The year of "1990", or the first of the season "1990/91"; NaN for anything else."""
    match = _YEAR.fullmatch(plain(cell))
    if not match or (match[2] and not str(int(match[1]) + 1).endswith(match[2])):
        return np.nan
    return int(match[1])


def _first_row(sheet: Sheet) -> tuple[int, str, int] | None:
    """Find two successive rows with a year. Return the first line, delimiter and year column."""
    lines = [
        (row, line) for row, line in enumerate(sheet.head[:_TITLE_LINES]) if line.strip(",; \t")
    ]
    for (row, line), (_, following) in pairwise(lines):
        if not (_YEAR_CELL.search(line) and _YEAR_CELL.search(following)):
            continue
        for delimiter in (d for d in ";\t|, " if d in line + following):
            both = [list(map(plain, split(text, delimiter))) for text in (line, following)]
            valued = any(_NUMBER.fullmatch(c) and np.isnan(_year(c)) for c in chain(*both))
            for column, cells in enumerate(zip(*both, strict=False)):
                if valued and np.isfinite(list(map(_year, cells))).all():
                    # Rows above a mistyped year belong to the list too.
                    above = (r for r, text in lines if _is_row(split(text, delimiter), column))
                    return min(row, next(above, row)), delimiter, column
    return None


def _is_row(cells: list[str], column: int) -> bool:
    numbers = [bool(_NUMBER.fullmatch(plain(cell))) for cell in cells]
    return sum(numbers) > 1 and any(numbers[column : column + 1])


def _is_dated(names: list[str]) -> bool:
    return bool({"date", "clock", "month", "day", "doy"} & set(map(role, names)))


def _name_columns(sheet: Sheet, first: int, column: int) -> bool:
    """Take the header above the first row, or else name two or three columns by their content.

    False if this is no list: times of day such as 1800 and 1900 read like years too.
    """
    rows = [cells for line in sheet.head[first:] if any(cells := split(line, sheet.delimiter))]
    width = max(map(len, rows[:6]))
    years = np.array([_year(cells[column]) for cells in rows if len(cells) > column])
    years, timed = np.unique(years[np.isfinite(years)]), False
    for row in reversed(range(first)):
        names = split(sheet.head[row].lstrip("# "), sheet.delimiter)
        if sheet.delimiter == " ":  # the last name may be several words
            names[width - 1 :] = [" ".join(names[width - 1 :])]
        name = plain(names[column]) if len(names) > max(column, 1) else ""
        # pandas leaves a column of years unnamed, or calls it "time".
        index = column == 0 and len(names) == width > 2 and name in ("", "time", "date")
        index = index and not any(UNIT.fullmatch(plain(c).strip("()[]")) or c == "-" for c in names)
        yearly = years.size > 1 and years.size == len(rows) and np.median(np.diff(years)) == 1
        if role(name) == "year" or _YEAR_NAME.search(name) or (index and yearly):
            names[column] = "year"
            sheet.name_columns(row, sheet.delimiter, names)
            # Beside a date, the year is that of a list only if it changes from row to row.
            return not _is_dated(sheet.names) or years.size > max(len(rows) / 2, 2)
        timed |= _is_dated(list(map(plain, names)))
    if years.size < 2 or np.median(np.diff(years)) > _WIDEST_STEP:
        return False
    names = ["year", "value"]
    if width == 3:
        names.insert(1 - column, "station")
    sheet.name_columns(first - 1, sheet.delimiter, names)
    if width != 3 or column == 2:
        return (width, column) == (2, 0)
    ids = [plain(cells[1 - column]) for cells in rows if len(cells) == width]
    named = not _NUMBER.fullmatch(ids[0]) or (column == 1 and len(set(ids)) < len(ids))
    return named and not timed and not _DATE.search(ids[0])


def _holds_dates(cells: pd.Series) -> bool:
    """Whether a column could be that of the month, the day or the date."""
    numbers = pd.to_numeric(cells, errors="coerce").dropna()
    if numbers.empty:
        texts = [plain(cell) for cell in cells.dropna().unique()]
        return bool(texts) and all(_DATE.search(text) or month_named(text) for text in texts)
    return bool((numbers % 1 == 0).all() and (numbers.max() <= 31 or numbers.min() == 1))


def _is_series(chooser: Chooser, rows: pd.DataFrame) -> bool:
    """Whether a station's years repeat, and other columns may hold the rest of the dates."""
    if not rows[["year", *chooser.station_columns()]].dropna().duplicated().any():
        return False
    unknown = chooser.named(None) if len(rows.columns) > 2 else []
    return _is_dated(chooser.sheet.names) or any(_holds_dates(rows[name]) for name in unknown)


def _may_be_storms(chooser: Chooser, years: Array) -> bool:
    """Whether many years are absent from a list that has dates, or that speaks of storms."""
    steps = np.diff(np.unique(years[np.isfinite(years)]))
    if not steps.size or (steps == 1).mean() >= 0.5 or by_date.says_maxima(chooser):
        return False
    return _is_dated(chooser.sheet.names) or by_date.says_storms(chooser)


def _hints_agree(sheet: Sheet, column: int) -> bool:
    """Whether the hints leave the year as the only column of time."""
    hints = sheet.plan.hints
    header = split(sheet.head[sheet.row].lstrip("# "), sheet.delimiter)[column : column + 1]
    names = ("year", str(column + 1), *map(plain, header))
    return not hints.clock_column and plain(hints.time_column or "year") in names


def read(sheet: Sheet) -> list[Observations] | None:
    """Any table with a row for each year, or for each station and year."""
    if (start := _first_row(sheet)) is None:
        return None
    first, sheet.delimiter, column = start
    if not (_name_columns(sheet, first, column) and _hints_agree(sheet, column)):
        return None
    skip = max(first - sheet.row - 1, 0)
    below = unit_rows(sheet)[1] if skip else {}
    chooser = Chooser(sheet, judging.LAYOUT, below)
    text = ["year", *chooser.station_columns(), *chooser.named("name")]
    rows = sheet.read(text=text, skip=skip if any(map(units_in, below.values())) else 0)
    if _is_series(chooser, rows):
        return None
    headed = "value" not in sheet.names
    title = [line for i, line in enumerate(sheet.head[:first]) if i != sheet.row or not headed]
    chooser.chosen["year"] = "year"
    chooser.place()
    years = rows.year.map(_year).to_numpy(float)
    periods = judging.Periods(years, may_be_storms=_may_be_storms(chooser, years))
    if (found := judging.read(chooser, rows, periods, title)) is None:
        sheet.plan.settle(sheet.names)
        return None
    sheet.plan.hint("time_column")
    if rows.year[np.isfinite(years)].str.contains("[-/\u2013]").any():
        season = "a season such as 1990/91 is named for its first year"
        sheet.plan.notes.insert(0, Note("season-years", season, Severity.DETAIL))
    return found
