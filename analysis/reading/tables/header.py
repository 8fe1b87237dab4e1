"""Where an ordinary table's header is, and the lines that belong to it."""

import re

from analysis.reading.planning.hints import Hints
from analysis.reading.tables.columns import SPEEDS, role
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.reading.tables.time_columns import FULL_DATE
from analysis.records.units import UNIT

Header = tuple[int, str, list[str]]
"""A line's number, its delimiter and its cells."""
_DATA = re.compile(r"\s*[-+]?\.?\d[\d.,:/ T-]*$|.*\d{4}")
_DATED = re.compile(r"\d{4}|\d[-/.]\w+[-/.]\d|\d:\d|^\s*\d\d\s*$")
_NUMBERED = re.compile(r"(?im)^\W*(?:col(?:umn)?|field)\W*(\d+)\W+(.*\S)")
_MOST_UNIT_ROWS, _LINES_TO_DATA = 12, 200


def _is_data(cells: list[str]) -> bool:
    return any(map(_DATA.match, cells))


def _starts_header(cells: list[str]) -> bool:
    """Whether the first cell names the dates, so that numbers beside it are stations' ids."""
    return not re.search(r"\d", cells[0]) and role(cells[0]) in ("date", "clock", "month")


def _roles(cells: list[str], hints: Hints) -> tuple[bool, bool]:
    """Whether the cells name a time, and whether they name a wind."""
    if re.fullmatch(r"\s*[\d.:/-]+([ T][\d:]+)?", cells[0]):
        return False, False
    roles, names = set(map(role, cells)), set(map(plain, cells))
    times = plain(hints.time_column or "\0")
    winds = (hints.speed_column, hints.gust_column, hints.u_column)
    timed = roles & {"date", "clock", "year", "month"} or names & {times, times.split(",")[0]}
    windy = roles & set(SPEEDS) or names & {plain(name) for name in winds if name}
    return bool(timed or set("ymd") <= names), bool(windy or {"u", "v"} <= roles)


def _first_data(sheet: Sheet, row: int, delimiter: str) -> int | None:
    """The first line of data under a header, if that follows soon."""
    below = enumerate(sheet.head[row + 1 : row + _LINES_TO_DATA], row + 1)
    lines = [(i, x) for i, x in below if x.strip() and not x.startswith("#")][:_MOST_UNIT_ROWS]
    rows = ((i, split(line, delimiter)) for i, line in lines)
    return next((i for i, cells in rows if len(cells) > 1 and _is_data(cells)), None)


def _aligned(line: str, other: str) -> list[str]:
    """For each word of a line, the word of another that ends in the same place."""
    ends = {word.end(): word[0] for word in re.finditer(r"\S+", other)}
    return [ends.get(word.end(), "") for word in re.finditer(r"\S+", line)]


def _joined(sheet: Sheet, row: int, delimiter: str, cells: list[str]) -> list[str]:
    """Tell repeated column names apart by joining them with the header's other lines."""
    below = range(row + 1, _first_data(sheet, row, delimiter) or 0)
    for other in [row - 1, *below] if row else below:
        named = [plain(cell) for cell in cells if plain(cell)]
        more = split(sheet.head[other], delimiter)
        if delimiter == " " and len(more) < len(cells):
            more = _aligned(sheet.head[row], sheet.head[other])
        if len(set(named)) == len(named) or not len(cells) - 1 <= len(more) <= len(cells) + 1:
            continue
        pairs = zip(cells, [*more, ""], strict=False)
        joined = [f"{b} {a}".strip() if other < row else f"{a} {b}".strip() for a, b in pairs]
        if len(set(map(plain, joined))) > len(set(map(plain, cells))):
            cells = joined
    return cells


def _spaced(sheet: Sheet, row: int, cells: list[str]) -> list[str]:
    """Split a line at spaces, but keep a unit in brackets with the name before it."""
    joined = split(re.sub(r"\s+(?=[(\[])", "", sheet.head[row].lstrip("# ")), " ")
    first = _first_data(sheet, row, " ")
    return joined if first and len(joined) == len(split(sheet.head[first], " ")) else cells


def _is_unit_row(sheet: Sheet, row: int, delimiter: str, cells: list[str]) -> bool:
    """Whether a line's only words for wind are units, and a line of names stands above it."""
    above = split(sheet.head[row - 1], delimiter) if row else []
    units = [UNIT.fullmatch(plain(cell).strip("()[]")) for cell in cells if role(cell) in SPEEDS]
    return len(above) == len(cells) and all(above) and bool(units) and all(units)


def _named(sheet: Sheet) -> Header | None:
    """Find the line that names a wind above dated rows. Of several, take the widest that fits."""
    hints, best, highest, last = sheet.plan.hints, None, (False, 0), len(sheet.head)
    for row, line in enumerate(sheet.head):
        if row >= last:
            break
        for delimiter, cells in sheet.splits(row) if re.search(r"[^\W\d]", line) else ():
            cells = _spaced(sheet, row, cells) if delimiter == " " else cells
            if sum(map(bool, cells)) < 2 - (not cells[0]) or not any(_roles(cells, hints)):
                continue
            if _is_unit_row(sheet, row, delimiter, cells):
                continue
            timed, windy = _roles(_joined(sheet, row, delimiter, cells), hints)
            first = _first_data(sheet, row, delimiter)
            data = split(sheet.head[first], delimiter) if first else cells
            misfit = abs(len(data) - len(cells))
            if delimiter == " " and misfit > (not re.search("[,;|]", " ".join(data))):
                continue
            if first:
                dated = any(map(_DATED.search if timed else FULL_DATE.match, data))
                timed = dated and (timed or (not misfit and row + 1 == first))
            elif any(text.strip() for text in sheet.head[row + 2 :]):
                continue
            if timed and windy and (rank := (misfit <= 1, len(cells))) > highest:
                best, highest = (row, delimiter, cells), rank
                last = (first or row) + _MOST_UNIT_ROWS * bool(misfit)
    return best


def find_header(sheet: Sheet) -> bool:
    """Name the sheet's columns, if a line names a wind."""
    if not (found := _named(sheet)):
        return False
    row, delimiter, cells = found
    joined = _joined(sheet, row, delimiter, cells)
    sheet.name_columns(row, delimiter, joined)
    sheet.joined = joined != cells
    return True


def _rows_of_data(sheet: Sheet) -> Header | None:
    """Find where the data start: the widest run of lines with numbers and a date or a year."""
    best: Header | None = None
    for row, line in enumerate(sheet.head):
        lines = [text for text in sheet.head[row : row + 3] if text.strip()]
        # Between semicolons or tabs, a comma is a decimal mark.
        marks = [*(d for d in ";\t" if all(d in text.strip() for text in lines)), *",;\t| "]
        for delimiter in (d for d in marks if d in line.strip() and not line.startswith("#")):
            run = [split(text, delimiter) for text in lines]
            cells = run[0]
            if not cells or _starts_header(cells):
                continue
            numbers = sum(map(bool, map(_DATA.match, cells)))
            wider = len(cells) > (len(best[2]) if best else 1)
            if wider and {len(cells)} == set(map(len, run)) and run[1:] and numbers > 1:
                best = (row, delimiter, cells) if any(map(_DATED.search, cells)) else best
            if numbers > 1:
                break
        if best and row > best[0] + _MOST_UNIT_ROWS:
            break
    return best


def find_any_header(sheet: Sheet) -> bool:
    """Name the columns after the line of their width above the data, or else by their number.

    A title may name those, as in "Column 3: wind speed".
    """
    if not (found := _rows_of_data(sheet)):
        return False
    first, delimiter, data = found
    header = None
    for row in range(first - 1, max(first - _MOST_UNIT_ROWS, -1), -1):
        cells = split(sheet.head[row].lstrip("# "), delimiter)
        filled = sum(map(bool, cells)) > len(data) / 2  # a spreadsheet pads its title lines
        named = filled and (not _is_data(cells) or _starts_header(cells))
        if named and 0 <= len(cells) - len(data) <= (delimiter != " "):
            header = row, delimiter, cells
        elif header:
            break
    listed = dict(_NUMBERED.findall("\n".join(sheet.head[:first])))
    numbered = [listed.get(str(number), "") for number in range(1, len(data) + 1)]
    sheet.name_columns(*(header if header and not listed else (first - 1, delimiter, numbered)))
    return True


def unit_rows(sheet: Sheet) -> tuple[int, dict[str, str]]:
    """The number of lines between header and data, and what they say of each column."""
    first = _first_data(sheet, sheet.row, sheet.delimiter)
    rows = [split(line, sheet.delimiter) for line in sheet.head[sheet.row + 1 : first]]
    below = {
        name: " ".join(cells[i] for cells in rows if i < len(cells)).strip()
        for i, name in enumerate(sheet.names)
    }
    return len(rows), below
