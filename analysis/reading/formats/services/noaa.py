"""What NOAA's archives of station reports share: ids, report types and quality codes."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.sheet import Sheet
from analysis.reading.tables.stations import station_label
from analysis.records.units import in_metres, same_unit
from analysis.support.arrays import Times

PLACE = {name: name for name in ("station", "name", "latitude", "longitude")}
"""The columns that say where a station is."""
ERRONEOUS, SUSPECT = ("3", "7"), ("2", "6")
"""ISD's quality codes."""
_NO_WBAN = "99999"


def station_id(usaf: str, wban: str) -> str:
    """Join the USAF and WBAN numbers, since thousands of stations share the USAF number 999999."""
    return usaf if wban == _NO_WBAN else f"{usaf}-{wban}"


def station_ids(cells: pd.Series) -> pd.Series:
    """`station_id` of cells that run the two together; a spreadsheet drops their leading zeros."""

    def parted(cell: str) -> str:
        match = re.fullmatch(r"([A-Z\d]?\d{3,5})-?(\d{5})", station_label(cell))
        return station_id(match[1].zfill(6), match[2]) if match else cell

    return cells.map({cell: parted(cell) for cell in cells.dropna().unique()})


def judged_unit(sheet: Sheet, found: str | None) -> str | None:
    """The unit of a format that comes in several: the hint, or else what the values show."""
    return sheet.plan.decide("unit", (found, Evidence.VALUES), same=same_unit)


def has_decimals(sheet: Sheet, rows: pd.DataFrame, columns: Iterable[str]) -> bool:
    """Whether any of these columns has a fraction, which an archive in tenths never has."""
    numbers = (sheet.numbers(rows, column) for column in columns if column in rows)
    return any((values > np.floor(values)).any() for values in numbers)


def summaries(rows: pd.DataFrame, column: str, *kinds: str) -> np.ndarray:
    """Which rows are of these report types."""
    if column not in rows:
        return np.zeros(len(rows), bool)
    return rows[column].astype("str").str.strip().str.upper().isin(kinds).to_numpy()


def without_summaries(sheet: Sheet, rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Drop the daily and monthly summaries, whose times would pass for those of reports."""
    if (summary := summaries(rows, column, "SOD", "SOM")).any():
        sheet.detail("summary-rows", f"{summary.sum()} summaries of a day or month are left out")
    return rows[~summary].reset_index(drop=True)


def apart(time: Times, rows: pd.DataFrame, column: str) -> Times:
    """Shift reports of the same minute but of different types, so that they are a second apart.

    An airport's METAR and SYNOP often differ. Both count towards the hour, and neither is a
    faulty copy of the other.
    """
    if column not in rows:
        return time
    kinds = pd.Series(pd.factorize(rows[column], sort=True)[0])
    rank = kinds.groupby(time.view(np.int64)).rank(method="dense").to_numpy(int)
    return time + (rank - 1).astype("timedelta64[s]")


def screen(
    sheet: Sheet,
    rows: pd.DataFrame,
    column: str,
    time: Times,
    unit: str | None,
    wrong: ArrayLike = False,
    suspect: ArrayLike = False,
) -> None:
    """Blank a column's `wrong` values and count the `suspect` ones. A direction has no `unit`.

    The notes name the highest flagged speed, since it may be a real storm.
    """
    if column not in rows or not (np.any(wrong) or np.any(suspect)):
        return
    values, wrong = sheet.numbers(rows, column, {"vrb": np.nan}), np.asarray(wrong)
    for code, marked, fate in (
        ("flagged-values", wrong, "that failed a quality check are set aside"),
        ("suspect-values", np.asarray(suspect) & ~wrong, "flagged as suspect are kept"),
    ):
        if not (found := np.flatnonzero(marked & np.isfinite(values))).size:
            continue
        line = f"{found.size} values of {sheet.shown(column)} {fate}"
        if unit:
            top = found[values[found].argmax()]
            speed = in_metres(values[[top]], unit)[0]
            line += f", the highest {speed:.1f} m/s on {time[top].astype('datetime64[D]')}"
        sheet.doubt(code, line)
    rows[column] = np.where(wrong, np.nan, values)
