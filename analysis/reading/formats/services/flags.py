"""Values that their provider has flagged. The notes name the highest, as it may be a real storm."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.reading.tables.sheet import Sheet
from analysis.records.units import in_metres
from analysis.support.arrays import Times


def screen(
    sheet: Sheet,
    rows: pd.DataFrame,
    column: str,
    time: Times,
    unit: str | None,
    wrong: ArrayLike = False,
    suspect: ArrayLike = False,
) -> None:
    """Blank a column's `wrong` values and count the `suspect` ones. A direction has no `unit`."""
    if column not in rows or not (np.any(wrong) or np.any(suspect)):
        return
    values, wrong = sheet.numbers(rows, column, {"vrb": np.nan}), np.asarray(wrong)
    for marked, fate in (
        (wrong, "that failed a quality check are set aside"),
        (np.asarray(suspect) & ~wrong, "flagged as suspect are kept"),
    ):
        if not (found := np.flatnonzero(marked & np.isfinite(values))).size:
            continue
        line = f"{found.size} values of {sheet.shown(column)} {fate}"
        if unit:
            top = found[values[found].argmax()]
            speed = in_metres(values[[top]], unit)[0]
            line += f", the highest {speed:.1f} m/s on {time[top].astype('datetime64[D]')}"
        sheet.notes.append(line)
    rows[column] = np.where(wrong, np.nan, values)
