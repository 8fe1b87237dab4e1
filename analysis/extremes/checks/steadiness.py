"""The table of a record's trends and breaks."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.maxima import annual_maxima
from analysis.records.arguments import RECORD
from analysis.records.changes import MIN_YEARS, Change, find_changes
from analysis.support.guards.check import takes
from analysis.support.messages import Note, Severity, note


@takes(record=RECORD)
def check_changes(
    record: xr.Dataset, *, variable: str | None = None, start_month: int | None = None
) -> pd.DataFrame:
    """Test the annual maxima of each station's complete years for a trend and for breaks.

    `variable` and `start_month` are as for `return_levels`. A station with under ten complete
    years gets a note and no rows.

    Returns
    -------
    For each `station`, a row whose `change` is "trend" and one for each "break", or else for the
    likeliest. It is `found` if `p` is below 0.03. A trend's `size` is in m/s a decade, with the
    95 % interval `lower` to `upper`; a break's is in m/s, and `year` is the first after it. The
    level goes from `before` to `after` (m/s) within the years `first` to `last`. The tests see
    only the order of the maxima, so even a sharp break may be dated a year or so out.

    Examples
    --------
    A simulated mast that reads half as much from 1969:

    >>> record = wind.load(stations="240")
    >>> moved = record.speed.where(record.time.dt.year < 1969, record.speed / 2)
    >>> changes = wind.check_changes(record.assign(speed=moved))
    >>> changes[changes.change == "break"][["year", "found"]].to_dict("records")
    [{'year': 1969, 'found': True}]
    """
    maxima = annual_maxima(record, variable=variable, start_month=start_month)
    rows, notes = [], []
    for station, values in zip(maxima.station.values.tolist(), maxima.values, strict=True):
        changes = find_changes(maxima.year.values, values)
        rows += [(station, *change) for change in changes]
        if not changes:
            text = (
                f"{np.isfinite(values).sum()} complete years are too few to test for changes, "
                f"which needs {MIN_YEARS}."
            )
            notes.append(Note("too-few-for-changes", text, Severity.DETAIL).at(station))
    note(*notes)
    table = pd.DataFrame(rows, columns=["station", *Change._fields])
    return table.astype({"year": "Int64", "found": bool})
