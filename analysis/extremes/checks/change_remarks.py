"""What to say beside the return levels of a record that is not steady."""

import xarray as xr

from analysis.extremes.checks.rank_tests import Change, find_changes


def _phrase(change: Change) -> str:
    p = "p < 0.001" if change.p < 0.001 else f"p = {change.p:.3f}"
    if change.change == "break":
        return f"a step of {change.size:+.1f} m/s from {change.year:.0f} ({p})"
    return f"a trend of {change.size:+.2f} m/s a decade over {change.first}-{change.last} ({p})"


def _remark(changes: list[Change], corrected: bool) -> str:
    trend, steps = (
        " and ".join(_phrase(c) for c in changes if c.found and c.change == kind)
        for kind in ("trend", "break")
    )
    exposure = "" if corrected else " correct for exposure with --potential,"
    # A trend passes for steps and a step for a trend, so they are not added up.
    return (
        f"The annual maxima show {', or '.join(filter(None, [trend, steps]))}. The levels assume "
        f"a steady record: choose a steady part with --years,{exposure} or fit the change with "
        "--covariate (gumbel, gev)."
    ) * bool(trend or steps)


def change_remarks(maxima: xr.DataArray, corrected: bool = False) -> list[str]:
    """For each station, its trend and breaks in words; "" if it has none or under ten years.

    `maxima` (m/s) is on station x year, and NaN in the years that are not used. Wind that is
    `corrected` for exposure already gets no advice to do so.
    """
    rows = maxima.transpose("station", "year").values
    return [_remark(find_changes(maxima.year.values, row), corrected) for row in rows]
