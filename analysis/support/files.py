"""Small files: safe writing, CSV that no spreadsheet runs, and reading a short table."""

import codecs
import csv
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from analysis.support.messages import InputError

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.]*$)")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). Choose another place."
        ) from error
    finally:
        if scratch.exists():
            scratch.unlink()


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def csv_text(table: pd.DataFrame, float_format: str = "%.6g") -> str:
    """The columns of `table` as CSV, with an apostrophe before text that looks like a formula."""
    safe = table.rename(columns=_as_text)
    for position, dtype in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, safe.iloc[:, position].map(_as_text))
    return safe.to_csv(index=False, float_format=float_format, lineterminator="\n")


def read_cells(path: Path) -> list[list[str]]:
    """Read the rows of a small table of numbers, without its blank lines and # comments.

    Cells may be quoted. A line is split at semicolons if it has any, else at tabs, commas or
    spaces. In a code page the letters may come out wrong, but no digit does.
    """
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif data.count(0) > len(data) / 4:  # in UTF-16, every digit has a zero byte
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    text, rows = data.decode(encoding, "replace").strip("\ufeff\x1a\0"), []
    for line in map(str.strip, text.replace("\xa0", " ").splitlines()):
        if line.strip(",;") and not line.startswith("#"):
            delimiter = next((mark for mark in ";\t," if mark in line), " ")
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            rows.append([cell.strip() for cell in cells])
    return rows
