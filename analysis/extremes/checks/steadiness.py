"""Whether a record's annual maxima are steady: as a table, and as a note beside its levels."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.maxima import annual_maxima
from analysis.records.arguments import RECORD
from analysis.records.changes import MIN_YEARS, Change, find_changes, may_change
from analysis.support.guards import takes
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


def _phrase(change: Change) -> str:
    p = "p < 0.001" if change.p < 0.001 else f"p = {change.p:.3f}"
    if change.change == "break":
        return f"a step of {change.size:+.1f} m/s from {change.year:.0f} ({p})"
    return f"a trend of {change.size:+.2f} m/s a decade over {change.first}-{change.last} ({p})"


def _remark(changes: list[Change], corrected: bool) -> list[Note]:
    found = (
        " and ".join(_phrase(c) for c in changes if c.found and c.change == kind)
        for kind in ("trend", "break")
    )
    # A trend passes for steps and a step for a trend, so they are not added up.
    either = ", or ".join(filter(None, found))
    exposure = "" if corrected else " correct for exposure with --potential,"
    text = (
        f"The annual maxima show {either}. The levels assume a steady record: choose a steady part "
        f"with --years,{exposure} or fit the change with --covariate (gumbel, gev)."
    )
    return [Note("unsteady", text)] if either else []


def change_remarks(maxima: xr.DataArray, corrected: bool = False) -> list[list[Note]]:
    """For each station, a note on its trend and breaks, if it has any and ten years or more.

    `maxima` (m/s) is on station x year, and NaN in the years that are not used. Wind that is
    `corrected` for exposure already gets no advice to do so.
    """
    rows, years = maxima.transpose("station", "year").values, maxima.year.values
    return [_remark(find_changes(years, row), corrected) if may_change(row) else [] for row in rows]
