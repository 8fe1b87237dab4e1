"""Local standard time, in which ECCC and NOAA's LCD file their hours without naming the zone."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import tzfpy

from analysis.reading.observations import as_float
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.sheet import Sheet
from analysis.reading.tables.title import LOCAL
from analysis.reading.times import zone_name
from analysis.support.arrays import Array, Times

Clue = tuple[float, str] | None
"""Hours east of Greenwich, and what tells so."""
_REFERENCE = datetime(2016, 1, 15)
"""One date for all years, so that a station's files join where a region has changed its zone."""


def by_position(sheet: Sheet, rows: pd.DataFrame, layout: Layout) -> Clue:
    """The standard time where the station of these rows lies."""
    latitude, longitude = (
        as_float(rows[name].iloc[0])
        if (name := layout.columns.get(axis)) in rows
        else getattr(layout, axis)
        for axis in ("latitude", "longitude")
    )
    if np.isnan(latitude + longitude) and sheet.plan.hints.lat is not None:
        latitude, longitude = sheet.plan.hints.lat, sheet.plan.hints.lon
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        return None
    zone = ZoneInfo(tzfpy.get_tz((longitude + 180) % 360 - 180, latitude))
    clock = _REFERENCE.replace(tzinfo=zone)
    standard = (clock.utcoffset() or timedelta()) - (clock.dst() or timedelta())
    return standard / timedelta(hours=1), "position"


def in_standard_time(
    sheet: Sheet,
    rows: pd.DataFrame,
    layout: Layout,
    time: Times,
    clue: Callable[[pd.DataFrame], Clue],
) -> tuple[Layout, Array | None]:
    """The layout with its zone, and each row's offset if the stations differ.

    `clue` is given one station's rows. If it has no answer, the plan asks the user.
    """
    column = layout.columns.get("station")
    ids = rows[column].ffill().bfill() if column in rows else None
    codes = np.zeros(len(rows), int) if ids is None else pd.factorize(ids)[0]
    dated, hours, bases = ~np.isnat(time), np.zeros(len(rows)), set()
    for code in np.unique(codes[dated]):  # a footer is no station
        own = dated & (codes == code)
        if (found := clue(rows if own.all() else rows[own])) is None:
            return replace(layout, zone=LOCAL), None
        hours[own] = found[0]
        bases.add(found[1])
    zones = [zone_name(offset) for offset in np.unique(hours[dated])] or ["UTC"]
    if not sheet.plan.hints.timezone:
        basis = " or ".join(sorted(bases))
        sheet.detail(
            "standard-time",
            f"local standard time is taken as {' and '.join(zones)}, by the station's {basis} "
            "(see --timezone)",
        )
    elif zones[1:]:
        text = f"--timezone is used for stations in {' and '.join(zones)} alike"
        sheet.detail("shared-zone", text)
    zone = "each station's standard time" if zones[1:] else zones[0]
    layout = replace(layout, zone=zone, zone_evidence=Evidence.VALUES)
    return layout, 3600 * hours if zones[1:] else None
