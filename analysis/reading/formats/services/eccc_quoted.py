"""A short cut for ECCC's thousands of monthly files, in which every cell is quoted.

pandas splits all their thirty columns to keep three, which would take half the time of reading.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.reading.tables.sheet import Sheet
from analysis.support.arrays import Index

_STAMP = np.frombuffer(b"0000-00-00 00:00", np.uint8)
_LEEWAY = np.where(ord("0") == _STAMP, 9, 0).astype(np.uint8)
_QUOTE, _DIGITS = ord('"'), 3


def _cells(text: NDArray[np.uint8], places: Sequence[int]) -> list[tuple[Index, Index]] | None:
    """For each column the start and length of its cells, if all lines are just quoted cells."""
    quotes, breaks = text == _QUOTE, np.flatnonzero(text == ord("\n"))
    if not breaks.size or breaks[-1] != text.size - 1:
        return None
    starts, ends = np.append(0, breaks[:-1] + 1), breaks - 1 - (text[breaks - 1] == ord("\r"))
    # The quotes that close a cell before another.
    inner = np.flatnonzero(quotes[:-2] & (text[1:-1] == ord(",")) & quotes[2:])
    outer = quotes[starts].all() and quotes[ends].all()
    if not (outer and inner.size and np.count_nonzero(quotes) == 2 * (inner.size + breaks.size)):
        return None
    first, cells = np.searchsorted(inner, starts), []
    last = np.diff(first, append=inner.size)
    for place in places:
        start = inner.take(first + place - 1, mode="clip") + 3 if place else starts + 1
        end = np.where(place < last, inner.take(first + place, mode="clip"), ends)
        # An hour without a report is a row that stops after its time.
        cells.append((start, np.where(place <= last, end - start, 0)))
    return cells


def read_quoted(sheet: Sheet, stamp: str, numbers: Sequence[str]) -> pd.DataFrame | None:
    """A column of times and columns of small whole numbers; None if the file is not just so."""
    if sheet.row != 0 or not {stamp, *numbers} <= set(sheet.names):
        return None
    text = np.frombuffer(sheet.data, np.uint8, offset=sheet.data.find(b"\n") + 1)
    cells = _cells(text, [sheet.names.index(name) for name in (stamp, *numbers)])
    if cells is None or (cells[0][1] != _STAMP.size).any():
        return None
    stamps = text[cells[0][0][:, None] + np.arange(_STAMP.size)]
    if (stamps - _STAMP > _LEEWAY).any():
        return None
    try:
        columns = [stamps.view(f"S{_STAMP.size}")[:, 0].astype("datetime64[s]")]
    except ValueError:
        return None
    powers = np.arange(_DIGITS)[:, None]
    for start, length in cells[1:]:
        digits = (text[start + length - 1 - powers] - ord("0")) * (powers < length)
        if length.min() < 0 or length.max() > _DIGITS or digits.max() > 9:
            return None
        columns.append(np.where(length > 0, (digits * 10**powers).sum(axis=0), np.nan))
    rows = pd.DataFrame(dict(enumerate(columns)), copy=False)
    rows.columns = pd.Index([stamp, *numbers], dtype=object)  # faster than an index of strings
    return rows
