"""One module for each family of formats, and the choice among them by content."""

from dataclasses import replace

import numpy as np

from analysis.reading.formats import exports, ordinary, services
from analysis.reading.observations import NotWind, Observations
from analysis.reading.opening.files import Source
from analysis.reading.planning.hints import Hints
from analysis.reading.tables.sheet import Sheet, sheets
from analysis.support.messages import Note

_READERS = (*services.READERS, *exports.READERS, ordinary.read)


def _recognise(sheet: Sheet) -> list[Observations] | None:
    for reader in _READERS:
        if (found := reader(sheet)) is not None:
            return found
    return _recognise(sheet) if sheet.deepen() else ordinary.read_unnamed(sheet)


def read_sheet(sheet: Sheet) -> list[Observations]:
    """The stations of one table, with its notes."""
    found = _recognise(sheet)
    if found is None:
        cause = "no header names a time and a wind speed"
        remedy = "Give it a header, and name its columns with --time-column and --speed-column"
        if not sheet.data.strip():
            cause, remedy = "the file is empty", "Get a fresh copy"
        elif sheet.lower.lstrip().startswith(("<!doctype", "<html")):
            cause, remedy = "this is a web page and no data", "Download it again"
        elif sheet.lower.lstrip().startswith(("{", "[{", "[ {", "[\n")):
            cause, remedy = "JSON is not read", "Save it as CSV, or pass it as a pandas DataFrame"
        elif "\x00" in sheet.lower:
            cause, remedy = "this binary format is not known", "Save it as CSV or xlsx"
        raise NotWind(f"{sheet.name}: {cause}. {remedy}.")
    sheet.plan.close(sheet.spelled.values())
    timeless = sum(int(np.isnat(part.time).sum()) for part in found)
    if timeless > sum(part.time.size for part in found) / 2:
        sheet.plan.need(
            f"{timeless} rows have no readable date and time",
            "Write them as 2024-01-31 13:00, or check --time-column and --date-order",
        )
        sheet.plan.settle(sheet.spelled.values())
    if timeless:
        sheet.doubt("undated-rows", f"{timeless} rows with no valid date and time are left out")
    return [
        replace(part, notes=list(dict.fromkeys(sheet.plan.notes + part.notes)), plan=sheet.plan)
        for part in found
        if not np.isnat(part.time).all()  # a footer or a repeated header
    ]


def read_source(source: Source, hints: Hints) -> list[Observations]:
    """The stations of a text file or a workbook. Sheets with no wind are skipped and noted."""
    found: list[Observations] = []
    passed: list[NotWind] = []
    for sheet in sheets(source, hints):
        try:
            found += read_sheet(sheet)
        except NotWind as error:
            passed.append(error)
    if passed and not found:
        raise passed[0]
    for part in found:
        part.notes += [Note("sheet-skipped", f"skipped {error}") for error in passed]
    return found
