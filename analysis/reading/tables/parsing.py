"""From a table with a header to each station's observations, by one plan for every format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from analysis.reading.observations import Observations
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.averaging import stated_sampling
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import role
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.sheet import Sheet, plain
from analysis.reading.tables.stations import check_one_series, stations
from analysis.reading.tables.time_columns import TIME_ROLES, choose_time
from analysis.reading.tables.timing import clock_times, plan_times
from analysis.reading.tables.wind_columns import choose_wind
from analysis.reading.tables.winds import wind_values
from analysis.support.arrays import Array, Times

_TEXT = ("station", "name", "offset")
_DAY = np.timedelta64(1, "D")
_SAMPLE = 2000
Alternative = Callable[[Chooser, pd.DataFrame, Times], list[Observations] | None]


def read_rows(
    sheet: Sheet,
    layout: Layout,
    more: Sequence[str] = (),
    text: Sequence[str] = (),
    skip: int = 0,
    ids_as_text: bool = True,
) -> pd.DataFrame:
    """The rows, with at least the layout's columns and `more`; `text` stays text.

    Ids are text, so that 007 stays 007. Where they are plain numbers, reading them so is faster.
    """
    hints = sheet.plan.hints
    ids = [layout.columns.get("station", ""), layout.columns.get("name", "")]
    ids.append(plain(hints.station_column or ""))
    if layout.infer:
        ids += [name for name in sheet.names if role(sheet.spelled[name]) in _TEXT]
    every = layout.infer or hints.name_columns
    columns = None if every else [*layout.columns.values(), *more, *text]
    return sheet.read(columns, [*ids, *text] if ids_as_text else text, skip)


def _days_apart(time: Times | None) -> float:
    """The usual days from one time to the next; NaN if there are too few to tell."""
    if time is None:
        return np.nan
    start = time[:_SAMPLE]
    gaps = np.diff(np.unique(start[~np.isnat(start)])) / _DAY
    return float(np.median(gaps)) if gaps.size else np.nan


def observe(
    sheet: Sheet,
    rows: pd.DataFrame,
    layout: Layout,
    time: Times | None = None,
    offset: Array | None = None,
    below: Mapping[str, str] | None = None,
    alternative: Alternative | None = None,
) -> list[Observations]:
    """Make the plan for these rows, refuse with all that it lacks, or carry it out.

    Parameters
    ----------
    rows
        From `read_rows`. A format may blank flagged values first, or add columns that it unpacks.
    time
        The times as written, if the format has its own way of writing them.
    offset
        Each row's seconds east of Greenwich, if the format has no single zone.
    below
        What the lines under the header say of each column.
    alternative
        Another way to read the rows, tried once their times are known. It returns None to decline.
    """
    plan = sheet.plan
    plan.format = layout.format
    sheet.add_names(rows.columns)
    chooser = Chooser(sheet, layout, below or {})
    choose_time(chooser, rows)
    chooser.place()
    chosen = chooser.chosen
    if rows.empty:
        choose_wind(chooser, rows)
        plan.obeyed.update(plan.hints.given())
        plan.settle(sheet.spelled.values())
        return []
    own_times = all(chosen.get(r) == layout.columns.get(r) for r in ("date", "year"))
    if not own_times and layout.columns.keys() & {"date", "year"}:
        # The format says nothing about the zone of another column.
        chooser.layout, offset = replace(layout, zone=None, period=None), None
    stated = None
    if time is not None and own_times and chosen.get("clock") == layout.columns.get("clock"):
        plan.hint("date_order")
        names = [sheet.shown(chosen[r]) for r in TIME_ROLES if r in chosen]
        plan.choices["time"] = ", ".join(names), Evidence.FORMAT
        plan.choices.pop("clock", None)
    elif chosen.keys() & {"date", "year"}:
        time, stated = clock_times(sheet, rows, chosen)
    else:
        time = None
    if time is not None:
        if alternative and (found := alternative(chooser, rows, time)) is not None:
            return found
        starts, interval = plan_times(chooser, rows, time, stated, offset)
    days = _days_apart(time) if layout.infer else np.nan
    choose_wind(chooser, rows, daily=days == 1)
    if days >= 1 and "u" in chosen and "speed" not in chosen:
        sheet.doubt(
            "mean-vectors",
            "if u and v are means over a day or more, these speeds are lengths of mean vectors, "
            "which lie well below the mean speed",
        )
    if chosen.keys() & {"speed", "u", "gust", "max_speed"}:
        values = wind_values(chooser, rows)
    if time is not None and layout.infer:
        check_one_series(sheet, rows, chosen, time)
    plan.settle(sheet.spelled.values())
    # Components give the speed and the direction, where those have no column of their own.
    columns = {key: chosen.get(key, chosen.get("u", "")) for key in values}
    sampling = stated_sampling(chooser, columns, days == 1 and bool(interval))
    sampling |= {key: layout.sampling[c] for key, c in columns.items() if c in layout.sampling}
    filled = partial(replace, interval=interval, sampling=sampling)
    return [
        filled(part, time=starts(own), values={key: v[own] for key, v in values.items()})
        for part, own in stations(sheet, rows, layout, chosen)
    ]
