"""Rows and columns from bytes: delimiter, header line and numbers, for every format."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from analysis.reading.opening.files import Source
from analysis.reading.planning.hints import Hints
from analysis.reading.planning.plan import Plan
from analysis.reading.tables.encoding import to_utf8
from analysis.support.arrays import Array
from analysis.support.messages import InputError

_HEAD, _DEEP_HEAD = (65_536, 150), (2_000_000, 5000)
"""Bytes and lines in which a header is sought: at first, and if none is there."""
_SAMPLE = 30
_DELIMITERS = ",;\t|"
_BLANKS = {"", "m", "mm", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", "---"}
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?) ?(\D*|m ?s-1)")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}(\.\d*)?")


@lru_cache(maxsize=4096, typed=True)
def plain(cell: object) -> str:
    """A cell in lower case, without padding, quotes or a comment mark."""
    return " ".join(unicodedata.normalize("NFKC", str(cell)).strip(" \t#\"'").lower().split())


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line; a space stands for any run of white space."""
    if delimiter == " ":
        line = " ".join(line.split())
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


class Sheet:
    """A text table whose header is yet to be found, and the `plan` by which it is read.

    `names` are the columns in `plain` form, made distinct, and `spelled` gives them as written.
    """

    def __init__(self, name: str, stem: str, data: bytes, hints: Hints | None = None) -> None:
        self.name, self.stem, self.plan = name, stem, Plan(name, hints or Hints())
        self.doubt, self.detail = self.plan.doubt, self.plan.detail
        self.data = to_utf8(data, self.plan)
        self.row, self.delimiter, self.joined = -1, " ", False
        self.names: list[str] = []
        self.spelled: dict[str, str] = {}
        self._first_rows: list[list[str]] = []
        self._look(*_HEAD)

    def _look(self, size: int, lines: int) -> None:
        self._raw = self.data[:size].split(b"\n", lines)[:lines]
        self.head = b"\n".join(self._raw).decode(errors="replace").replace("\r", "").split("\n")
        self.lower = "\n".join(self.head).lower()

    def deepen(self) -> bool:
        """Take thousands of lines into the `head`. False if that adds none."""
        before = len(self.head)
        self._look(*_DEEP_HEAD)
        return len(self.head) > before

    def narrow(self, start: int, end: int) -> None:
        """Keep only these bytes, such as one of several tables."""
        self.data = self.data[start:end]
        self._look(*_HEAD)

    def rewrite(self, table: str) -> None:
        """Put this text in the place of the header and the rows. The title stays."""
        self.data = "\n".join([*self.title, table]).encode()
        self._look(*_HEAD)

    def name_columns(self, row: int, delimiter: str, cells: Sequence[str]) -> None:
        """Let the data start below this line (-1 for none), with these names or else numbers."""
        self.row, self.delimiter, self.spelled = row, delimiter, {}
        for number, cell in enumerate(cells, 1):
            written, copy = " ".join(cell.strip(" \t#\"'").split()) or str(number), 1
            name = written
            while plain(name) in self.spelled:
                name = f"{written} ({(copy := copy + 1)})"
            self.spelled[plain(name)] = name
        self.names, self._first_rows = list(self.spelled), []
        if row + _SAMPLE > len(self.head):
            self.deepen()

    def add_names(self, columns: Iterable[str]) -> None:
        """Count the columns that a format has unpacked among the sheet's."""
        self.spelled |= {name: name for name in columns if name not in self.spelled}
        self.names = list(self.spelled)

    def first_cells(self, column: str) -> list[str]:
        """A column's first few cells, as written."""
        below = self.head[self.row + 1 : self.row + _SAMPLE]
        self._first_rows = self._first_rows or [split(line, self.delimiter) for line in below]
        place = self.names.index(column)
        return [row[place] for row in self._first_rows if place < len(row)]

    def first_cell(self, column: str) -> str:
        """A column's first cell with a digit."""
        return next((cell for cell in self.first_cells(column) if re.search(r"\d", cell)), "")

    def splits(self, row: int) -> Iterator[tuple[str, list[str]]]:
        """The ways to split a line into a header, the one with most cells first."""
        line = self.head[row]
        present = [d for d in _DELIMITERS if d in line]
        ways = [(d, split(line.lstrip("# "), d)) for d in present or [" "]]
        return (way for way in sorted(ways, key=lambda way: -len(way[1])) if len(way[1]) > 1)

    def find(self, is_header: Callable[[list[str]], bool], mark: str) -> bool:
        """Make the first line that holds `mark` and satisfies `is_header` the header."""
        if mark not in self.lower:
            return False
        for row, line in enumerate(self.head):
            for delimiter, cells in self.splits(row) if mark in line.lower() else ():
                if is_header([plain(cell) for cell in cells]):
                    self.name_columns(row, delimiter, cells)
                    return True
        return False

    def find_columns(self, *wanted: str) -> bool:
        """`find` a header with all these columns. The rarest name should come first."""
        return self.find(lambda names: all(name in names for name in wanted), wanted[0])

    def shown(self, column: str) -> str:
        """A column's name for a message."""
        return repr(self.spelled.get(column, column))

    @property
    def title(self) -> list[str]:
        """The lines above the header."""
        return self.head[: max(self.row, 0)]

    def labelled(self, label: str) -> str:
        """The title's value for a pattern such as "latitude": beside it, or in the cell below."""
        for line, following in zip(self.title, [*self.title[1:], ""], strict=False):
            if not re.search(label, line, re.IGNORECASE):
                continue
            cells, below = (split(text, self.delimiter) for text in (line, following))
            words = not any(_NUMBER.fullmatch(plain(cell)) for cell in cells)
            if words and sum(map(bool, cells)) > 2 and len(cells) <= len(below):
                for cell, value in zip(cells, below, strict=False):
                    if re.fullmatch(label, cell.strip(), re.IGNORECASE):
                        return value.strip()
            elif match := re.search(rf'(?:{label})"?\s*[:=,;\t|]\s*"?([^",;\t|]+)', line, re.I):
                return match[1].strip()
        return ""

    def read(
        self, columns: Sequence[str] | None = None, text: Sequence[str] = (), skip: int = 0
    ) -> pd.DataFrame:
        """The rows from `skip` lines below the header, blank ones apart.

        With `columns`, only those that exist are parsed, and rows are trusted to line up.
        """
        first = self.row + 1 + skip
        start = sum(len(line) + 1 for line in self._raw[:first])
        sample = [line for line in self.head[first : first + 6] if line.strip()]
        self._first_rows = [split(line, self.delimiter) for line in sample]
        widths = {len(self.names), *map(len, self._first_rows)}
        width = max(widths)
        labels = dict(enumerate(self.names))
        used = [i for i, name in labels.items() if columns is None or name in columns]
        # pandas reads plain ISO times far faster than it reads them as text.
        cells = self._first_rows[0] if sample else []
        stamps = [i for i in used if i < len(cells) and _PLAIN_ISO.fullmatch(cells[i])]
        options = {
            "sep": r"\s+" if self.delimiter == " " else self.delimiter,
            "header": None,
            "names": list(map(str, range(width))),
            "usecols": list(map(str, used)) if columns is not None and len(widths) == 1 else None,
            "dtype": {str(i): object for i in used if labels[i] in text and i not in stamps}
            or None,
            "parse_dates": list(map(str, stamps)),
            "date_format": "ISO8601",
            "skipinitialspace": any(f"{self.delimiter} " in x or x[0] == " " for x in sample),
            "low_memory": False,
        }
        try:
            rows = self._parse(self._without_cut_line(), start, options)
        except ValueError as error:
            cause = re.sub(r"(?<=line )\d+", lambda m: str(int(m[0]) + first), str(error))
            raise self._misaligned(cause.rpartition("error: ")[2].strip()) from error
        if width > len(self.names) and rows.iloc[:, len(self.names) :].notna().any(axis=None):
            raise self._misaligned(f"{len(self.names)} column names but {width} values a row")
        if rows.shape[1] != len(used):
            rows = rows.iloc[:, used]
        rows.columns = [labels[i] for i in used]
        unsure = rows.iloc[:, 0].isna().to_numpy().any()
        return rows.dropna(how="all").reset_index(drop=True) if unsure else rows

    def _parse(self, data: bytes, start: int, options: Mapping[str, Any]) -> pd.DataFrame:
        """Parse from byte `start`; again, if a quote that is never closed swallowed rows."""
        stream, quoted = io.BytesIO(data), data.find(b'"', start) >= 0
        stream.seek(start)
        try:
            rows = pd.read_csv(stream, **options)
            if not quoted or len(rows) >= data.count(b"\n", start):
                return rows
        except pd.errors.ParserError:
            if not quoted:
                raise
        lines, mark = data[start:].split(b"\n"), self.delimiter.encode()
        unclosed = re.compile(rb'(^|%s) *"(?=(?:[^"]|"")*$)' % re.escape(mark))
        for i, (line, following) in enumerate(zip(lines, [*lines[1:], b""], strict=True)):
            # A remark may run over several lines, but then the next is no whole row.
            whole = following.count(mark) >= len(self.names) - 1 or i >= len(lines) - 2
            if line.count(b'"') % 2 and whole and line.count(mark) >= len(self.names) - 1:
                lines[i] = unclosed.sub(rb"\1", line)
        return pd.read_csv(io.BytesIO(b"\n".join(lines)), **options)

    def _misaligned(self, cause: str) -> InputError:
        return InputError(
            f"{self.name}: the rows do not match the header ({cause}). Mend them; with decimal "
            "commas, separate the columns by semicolons."
        )

    def _without_cut_line(self) -> bytes:
        lines = self.data[-16_384:].decode(errors="replace").split("\n")
        if len(lines) > 2 and lines[-1].strip():
            before, last = (len(split(line.rstrip("\r"), self.delimiter)) for line in lines[-2:])
            if last < before:
                self.detail("cut-line", "the last line is cut off and was left out")
                return self.data[: self.data.rindex(b"\n") + 1]
        return self.data

    def numbers(
        self, rows: pd.DataFrame, column: str, words: Mapping[str, float] | None = None
    ) -> Array:
        """A column as floats: NaN if it is absent, and where a cell is blank or no number."""
        if column not in rows:
            return np.full(len(rows), np.nan)
        values = rows[column]
        if values.dtype.kind in "iuf":
            return values.to_numpy(float)
        codes, cells = pd.factorize(values)
        cells = [plain(cell).replace("\u2212", "-") for cell in cells]
        digits = [match[1] if (match := _NUMBER.fullmatch(cell)) else "" for cell in cells]
        commas = [number for number in digits if "," in number]
        # 1,048 among 12.5 and 7 is a thousand; among 12,5 or many like it, it is about one.
        thousands = all(map(_THOUSANDS.fullmatch, commas)) and 2 * len(commas) < len(digits)
        parsed = np.full(len(cells) + 1, np.nan)
        unread = []
        for i, (cell, number) in enumerate(zip(cells, digits, strict=True)):
            try:
                parsed[i] = float(number.replace(",", "" if thousands else "."))
            except ValueError:
                if words and cell in words:
                    parsed[i] = words[cell]
                elif cell not in _BLANKS:
                    unread.append(i)
        if unread:
            self.doubt(
                "no-number",
                f"{np.isin(codes, unread).sum()} cells of {self.shown(column)} are no number "
                f"(such as {cells[unread[0]][:30]!r}) and count as missing",
            )
        return parsed[codes]


def sheets(source: Source, hints: Hints) -> Iterator[Sheet]:
    """The text table of a file, or one for each sheet of an Excel workbook."""
    assert isinstance(source.content, bytes)
    if not source.content.startswith(b"PK\x03\x04"):
        yield Sheet(source.name, source.stem, source.content, hints)
        return
    try:
        book = pd.read_excel(io.BytesIO(source.content), sheet_name=None, header=None, dtype=object)
    except ImportError:
        raise
    except Exception as error:  # openpyxl lets the errors of its XML and zip layers through
        raise InputError(f"{source.name}: the workbook is damaged. Save it again.") from error
    book = {title: rows for title, rows in book.items() if not rows.empty}
    for title, rows in book.items():
        text = rows.to_csv(header=False, index=False).encode()
        stem = source.stem if len(book) == 1 else title
        yield Sheet(f"{source.name}!{title}", stem, text, hints)
