"""Rows and columns from bytes: encoding, delimiter, header line and numbers, for every format."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.records.sources import Source

_HEAD_BYTES, _HEAD_LINES = 65_536, 150
_DELIMITERS = ",;\t|"
_BLANKS = {"", "m", "mm", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", "---"}
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?) ?(\D*|m ?s-1)")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}(\.\d*)?")


def plain(cell: object) -> str:
    """A cell in lower case, without padding, quotes or a comment mark."""
    return " ".join(unicodedata.normalize("NFKC", str(cell)).strip(" \t#\"'").lower().split())


def _utf8(data: bytes) -> bytes:
    """The same text in UTF-8 with plain line ends, from what its bytes reveal."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        data = data.decode("utf-32", "replace").encode()
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    elif data[:400].count(0) > len(data[:400]) / 3:
        data = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace").encode()
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            # A wrong code page can only garble a name: digits are the same in all of them.
            data = data.decode("cp1252", "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\x00")
    return data if b"\n" in data[:_HEAD_BYTES] else data.replace(b"\r", b"\n")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line; a space stands for any run of white space."""
    if delimiter == " ":
        line = " ".join(line.split())
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


@dataclass
class Sheet:
    """A text table whose header is yet to be found. `notes` collects what is dropped."""

    name: str
    stem: str
    data: bytes
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.data = _utf8(self.data)
        self._raw = self.data[:_HEAD_BYTES].split(b"\n", _HEAD_LINES)[:_HEAD_LINES]
        self.head = b"\n".join(self._raw).decode(errors="replace").replace("\r", "").split("\n")
        self.lower = "\n".join(self.head).lower()
        self.row, self.delimiter = -1, " "
        self.names: list[str] = []

    def find(self, is_header: Callable[[list[str]], bool], mark: str = "") -> bool:
        """Make the first line that holds `mark` and satisfies `is_header` the header."""
        if mark not in self.lower:
            return False
        for row, line in enumerate(self.head):
            if mark not in line.lower():
                continue
            present = [d for d in _DELIMITERS if d in line]
            for delimiter in sorted(present, key=lambda d: -len(split(line, d))) or [" "]:
                names = [plain(cell) for cell in split(line.lstrip("# "), delimiter)]
                if len(names) > 1 and is_header(names):
                    self.row, self.delimiter, self.names = row, delimiter, names
                    return True
        return False

    def find_columns(self, *wanted: str) -> bool:
        """`find` a header with all these columns."""
        return self.find(lambda names: all(name in names for name in wanted), wanted[0])

    def labelled(self, label: str) -> str:
        """The value after a label such as "Latitude" above the header; empty if there is none."""
        pattern = rf'{label}"?\s*[:=,;\t|]\s*"?([^",;\t|\n]+)'
        match = re.search(pattern, "\n".join(self.head[: max(self.row, 0)]), re.IGNORECASE)
        return match[1].strip() if match else ""

    def read(
        self, columns: Sequence[str] | None = None, text: Sequence[str] = (), skip: int = 0
    ) -> pd.DataFrame:
        """The rows from `skip` lines below the header, blank ones apart.

        With `columns`, only those that exist are parsed, and rows are trusted to line up.
        """
        first = self.row + 1 + skip
        start = sum(len(line) + 1 for line in self._raw[:first])
        sample = [line for line in self.head[first : first + 6] if line.strip()]
        widths = {len(self.names), *(len(split(line, self.delimiter)) for line in sample)}
        width = max(widths)
        labels = {i: n for i, n in enumerate(self.names) if self.names.index(n) == i}
        used = [i for i, name in labels.items() if columns is None or name in columns]
        # pandas reads plain ISO times far faster than it reads them as text.
        cells = split(sample[0], self.delimiter) if sample else []
        stamps = [i for i in used if i < len(cells) and _PLAIN_ISO.fullmatch(cells[i])]
        stream = io.BytesIO(self._without_cut_line())
        stream.seek(start)
        try:
            rows = pd.read_csv(
                stream,
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                header=None,
                names=list(map(str, range(width))),
                usecols=list(map(str, used)) if columns is not None and len(widths) == 1 else None,
                dtype={str(i): object for i in used if labels[i] in text and i not in stamps}
                or None,
                parse_dates=list(map(str, stamps)),
                date_format="ISO8601",
                skipinitialspace=any(
                    f"{self.delimiter} " in line or line[0] == " " for line in sample
                ),
                low_memory=False,
            )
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
                self.notes.append("the last line is cut off and was left out")
                return self.data[: self.data.rindex(b"\n") + 1]
        return self.data

    def numbers(
        self, rows: pd.DataFrame, column: str, words: Mapping[str, float] | None = None
    ) -> NDArray[np.float64]:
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
            self.notes.append(
                f"{np.isin(codes, unread).sum()} cells of {column!r} are no number "
                f"(such as {cells[unread[0]][:30]!r}) and count as missing"
            )
        return parsed[codes]


def sheets(source: Source) -> Iterator[Sheet]:
    """The text table of a file, or one for each sheet of an Excel workbook."""
    assert isinstance(source.content, bytes)
    if not source.content.startswith(b"PK\x03\x04"):
        yield Sheet(source.name, source.stem, source.content)
        return
    try:
        book = pd.read_excel(io.BytesIO(source.content), sheet_name=None, header=None, dtype=object)
    except Exception as error:  # openpyxl lets the errors of its XML and zip layers through
        raise InputError(f"{source.name}: the workbook is damaged. Save it again.") from error
    book = {title: rows for title, rows in book.items() if not rows.empty}
    for title, rows in book.items():
        text = rows.to_csv(header=False, index=False).encode()
        yield Sheet(f"{source.name}!{title}", source.stem if len(book) == 1 else title, text)
