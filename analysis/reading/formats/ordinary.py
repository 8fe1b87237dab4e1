"""Ordinary tables: CSV, text, spreadsheets and logger exports with a time and a speed."""

from analysis.reading.formats.maxima import by_date, by_year
from analysis.reading.observations import NotWind, Observations
from analysis.reading.tables.header import find_any_header, find_header, unit_rows
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.long_format import widen
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.support.messages import InputError


def _read_table(sheet: Sheet) -> list[Observations]:
    """The table under a header that has been found, with its unit rows."""
    skip, below = unit_rows(sheet)
    layout = Layout(infer=True)
    rows = read_rows(sheet, layout, skip=skip)
    return observe(sheet, rows, layout, below=below, alternative=by_date.read)


def read(sheet: Sheet) -> list[Observations] | None:
    """A list of years, or any table whose header names a time and a speed or gust."""
    widen(sheet)
    if (found := by_year.read(sheet)) is not None:
        return found
    return _read_table(sheet) if find_header(sheet) else None


def read_unnamed(sheet: Sheet) -> list[Observations] | None:
    """Any other table, which is nearly always refused with what it holds and what it needs."""
    try:
        return _read_table(sheet) if find_any_header(sheet) else None
    except InputError as error:
        numbered = f"{error} With no header, the columns go by number."
        raise NotWind(numbered if sheet.names[-1].isdecimal() else str(error)) from error
