"""Labels, by which the user says which storms are of which kind."""

import csv
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from analysis.extremes.recommended.mixture import SECOND
from analysis.support.arrays import Array
from analysis.support.messages import InputError

Labels: TypeAlias = str | PathLike[str] | Mapping[Any, str] | pd.Series | Iterable[Any]
"""Dates of one kind; or each date's kind; or a text file with a date and perhaps a kind a line."""
LISTED = "listed"
_SLACK = 12
"""Hours by which a peak may miss its date, since dates are often local ones."""


def _from_file(path: Path) -> list[tuple[Any, str]]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(
            f"{path}: cannot read it as text. Give a file with lines like 1992-08-24,hurricane."
        ) from error
    rows = [row for row in csv.reader(lines) if "".join(row).strip()]
    headed = bool(rows) and not any(sign.isdigit() for sign in rows[0][0])
    return [(row[0].strip(), "".join(row[1:2]).strip() or LISTED) for row in rows[headed:]]


def _day(date: Any, where: str) -> np.datetime64:
    try:
        return np.datetime64(pd.to_datetime(str(date)[:10], format="%Y-%m-%d"), "D")
    except ValueError as error:
        raise InputError(
            f"{where}: cannot read the date {date!r}. Write it as in 1992-08-24."
        ) from error


def read_labels(labels: Labels) -> pd.Series:
    """Each date's kind."""
    where = str(labels) if isinstance(labels, str | PathLike) else "Labels"
    if isinstance(labels, str | PathLike):
        pairs = _from_file(Path(labels))
    elif isinstance(labels, Mapping) or (
        isinstance(labels, pd.Series) and not isinstance(labels.index, pd.RangeIndex)
    ):
        pairs = list(labels.items())
    else:
        pairs = [(date, LISTED) for date in labels]
    if not pairs:
        raise InputError(f"{where}: there is no date. List the storms' dates, or give no labels.")
    kinds = pd.Series([str(kind) for _, kind in pairs], [_day(date, where) for date, _ in pairs])
    return kinds.replace(SECOND, f"labelled {SECOND}")  # SECOND is the model's own name


def label_peaks(labels: pd.Series, middle: Array) -> tuple[Array, int]:
    """Match peaks to labelled dates. `middle` is the middle of each peak, in hours since 1970.

    Returns each peak's index in `labels.unique()`, or NaN if it has no label, and the number of
    dates on which no storm peaked.
    """
    noon = labels.index.to_numpy().astype("datetime64[h]").astype(float) + 12
    apart = np.nan_to_num(abs(middle[..., None] - noon), nan=np.inf)
    near = apart < 12 + _SLACK
    kind = np.where(near.any(axis=-1), pd.factorize(labels)[0][apart.argmin(axis=-1)], np.nan)
    return kind, int((~near.reshape(-1, noon.size).any(axis=0)).sum())
