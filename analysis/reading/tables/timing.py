"""A table's times: from its columns to clock times, and on to the start of each interval in UTC."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import pandas as pd

from analysis.reading import times
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables import dates
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import words
from analysis.reading.tables.sheet import Sheet, plain
from analysis.reading.tables.time_columns import END, TIME_ROLES
from analysis.reading.tables.title import LOCAL, legend, offset_in, stated_zone, zone_in
from analysis.support.arrays import Array, Times

Columns = Mapping[str, str]
Rows = slice | np.ndarray


def _seconds(values: Array) -> np.ndarray:
    return np.round(values).astype("timedelta64[s]")


def _days(sheet: Sheet, rows: pd.DataFrame, chosen: Columns) -> Times:
    """The dates from columns of the year and the month and day, or the day of the year."""
    sheet.plan.hint("date_order")
    names = [chosen[role] for role in ("year", "month", "day", "doy") if role in chosen]
    evidence = Evidence.NAME if sheet.plan.format == "table" else Evidence.FORMAT
    evidence = Evidence.HINT if sheet.plan.hints.time_column else evidence
    sheet.plan.choices["time"] = ", ".join(map(sheet.shown, names)), evidence
    year = dates.whole_years(sheet, sheet.numbers(rows, chosen["year"]))
    if "month" in chosen and ("day" in chosen or "doy" not in chosen):
        cells = map(plain, rows[chosen["month"]].unique())
        named = {cell: number for cell in cells if (number := dates.month_named(cell))}
        month = sheet.numbers(rows, chosen["month"], named)
        day_of_month = sheet.numbers(rows, chosen["day"]) if "day" in chosen else 1
        return times.from_parts(year, month, day_of_month)
    day = sheet.numbers(rows, chosen.get("doy") or chosen["day"])
    if "doy" not in chosen and not np.nanmax(day, initial=0) > 31:
        sheet.plan.need("no column is named like the month", "Name it month, or the day doy")
    if (day < 1).any():
        sheet.plan.need("the days of the year start at 0", "Add 1, so that 1 January is day 1")
    day = np.floor(day) if "clock" in chosen else day
    time = times.from_parts(year, 1, 1) + _seconds(60 * np.round(1440 * (day - 1)))
    return np.where(time < times.from_parts(year + 1, 1, 1), time, times.NAT)


def _offsets(rows: pd.DataFrame, column: str) -> Array | None:
    """Seconds east of Greenwich from a column of hours, "+01:00" or "EDT"; None for other text."""
    codes, cells = pd.factorize(rows[column])
    hours = [offset_in(plain(cell), column) for cell in cells]
    return None if None in hours or not hours else 3600 * np.array([*hours, np.nan])[codes]


def clock_times(sheet: Sheet, rows: pd.DataFrame, chosen: Columns) -> tuple[Times, Array | None]:
    """The rows' times as written, and the offsets from UTC in seconds if the rows state them."""
    if "date" in chosen:
        time, offset = dates.parse(sheet, rows[chosen["date"]])
    else:
        time, offset = _days(sheet, rows, chosen), None
    if "clock" in chosen and (times.dates_only(time) or sheet.plan.hints.clock_column):
        cells = rows[chosen["clock"]]
        seconds, zones = dates.clock(sheet, cells.where(~np.isnat(time)))
        if "minute" in chosen and not (seconds % 3600 > 0).any():
            seconds += 60 * sheet.numbers(rows, chosen["minute"])
        seconds[(seconds > 86_400) | cells.isna().to_numpy()] = np.nan
        time = time.astype("datetime64[D]") + _seconds(seconds)
        offset = zones if np.isfinite(zones).any() else None
        if (seconds == 86_400).any() and not (seconds == 0).any():
            sheet.plan.choices["stamp"] = "the start, though hours run to 24", Evidence.ASSUMED
    elif "minute" in chosen and "clock" not in chosen:
        if not ((minutes := sheet.numbers(rows, chosen["minute"])) >= 60).any():
            sheet.plan.need("there are minutes, and no column is named hour", "Give --clock-column")
        time = time + _seconds(60 * minutes)
    else:
        sheet.plan.choices.pop("clock", None)
    if offset is None and "offset" in chosen:
        offset = _offsets(rows, chosen["offset"])
    return time, offset


def _same_zone(time: Times, hint: str, stated: str) -> bool:
    sample = time[:: time.size // 50 + 1]
    try:
        ours, theirs = (times.to_utc(sample, zone) for zone in (hint, stated))
    except ValueError:  # the format's zone is a description, and no name
        return True
    return np.array_equal(ours, theirs, equal_nan=True)


def _label(sheet: Sheet, chosen: Columns, below: Columns) -> str:
    """All that the file says of its time columns."""
    names = [chosen[role] for role in TIME_ROLES if role in chosen and role != "offset"]
    parts = ((sheet.spelled[n], below.get(n, ""), legend(sheet.title, n)) for n in names)
    return " ".join(" ".join(part) for part in parts).replace("_", " ") if names else ""


def _zone(chooser: Chooser, rows: pd.DataFrame, time: Times) -> str:
    sheet, layout, chosen = chooser.sheet, chooser.layout, chooser.chosen
    cells = rows[chosen["offset"]].dropna().unique() if "offset" in chosen else []
    in_column = (len(cells) == 1 and zone_in(str(cells[0]))) or (LOCAL if len(cells) else None)
    spelled = " ".join(sheet.spelled[chosen[r]] for r in ("date", "clock") if r in chosen)
    found = [(layout.zone, layout.zone_evidence)]
    if layout.zone is None:
        named = zone_in(spelled) or zone_in(_label(sheet, chosen, chooser.below))
        found = [(in_column, Evidence.NAME), (named, Evidence.NAME)]
        found.append((stated_zone(sheet.title), Evidence.TITLE))
    local = any(zone == LOCAL for zone, _ in found)
    # A title's UTC does not make a column of local times UTC.
    found = [(zone, e) for zone, e in found if zone != LOCAL and not (local and zone == "UTC")]
    default = (None if local else "UTC", Evidence.ASSUMED)
    zone = sheet.plan.decide("zone", *found, default, same=partial(_same_zone, time))
    if zone is None:
        sheet.plan.need("the times are local, in no named zone", "Give --timezone")
    return zone or "UTC"


def plan_times(
    chooser: Chooser, rows: pd.DataFrame, time: Times, offset: Array | None, known: Array | None
) -> tuple[Callable[[Rows], Times], int | None]:
    """Return a function from a station's rows to their starts in UTC, and 24 if rows are days.

    `offset` is the zone that the rows state and `known` the format's, in seconds east of UTC.
    """
    plan, layout, zone = chooser.plan, chooser.layout, "UTC"
    dated = "clock" not in plan.choices and layout.period is None
    interval = layout.interval
    if not interval and dated and layout.infer and times.dates_only(time):
        interval = 24
    if interval:
        if plan.hint("timezone"):
            plan.choices["zone"] = f"{plan.hints.timezone}; days keep their dates", Evidence.HINT
    elif offset is not None:
        plan.choices["zone"] = "each row's offset", Evidence.VALUES
        if hint := plan.hint("timezone"):
            stated = time - _seconds(offset)
            ours = times.to_utc(time, hint)
            # The hour that comes twice may go either way.
            if (abs(ours - stated) > np.timedelta64(0)).sum() > 0.002 * time.size + 0.5:
                plan.need(
                    f"the rows state another offset than --timezone {hint}", "Drop the option"
                )
            offset = np.where(np.isnan(offset), (time - ours) / np.timedelta64(1, "s"), offset)
    else:
        zone = _zone(chooser, rows, time)
        offset = None if plan.evidence("zone") == Evidence.HINT else known
    label = words(_label(chooser.sheet, chooser.chosen, {}))
    ended = "end" if layout.infer and re.search(END, label) else None
    found = ("end", Evidence.FORMAT) if layout.period is not None else (ended, Evidence.NAME)
    stamp = plan.decide("stamp", found, same=str.__eq__)

    def starts(own: Rows) -> Times:
        utc = times.to_utc(time[own], zone) if offset is None else time[own] - _seconds(offset[own])
        if stamp != "end":
            return utc
        period = np.timedelta64(interval, "h") if interval else layout.period
        return times.to_starts(utc) if period is None else utc - period

    return starts, interval
