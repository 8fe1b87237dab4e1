"""What to say beside the return levels of a record that is not steady."""

import xarray as xr

from analysis.records.changes import Change, find_changes, may_change
from analysis.support.messages import Note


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
