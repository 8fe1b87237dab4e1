"""Judging whether rows of years or months hold maxima or means, and listing the maxima."""

import calendar
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.reading.formats.maxima.columns import ALL, Column, find_columns, value_columns
from analysis.reading.observations import NotWind, Observations
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables import winds
from analysis.reading.tables.averaging import is_short_mean, stated_sampling
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import is_other, role, summary
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.stations import stations
from analysis.reading.tables.timing import Rows
from analysis.reading.tables.title import stated_units, wind_phrases
from analysis.reading.tables.unread import as_numbers
from analysis.reading.times import from_parts
from analysis.records.annual_list import midyear, of_months
from analysis.records.record import HOURS_PER_YEAR
from analysis.records.units import in_metres
from analysis.support.arrays import Array, Times
from analysis.support.messages import InputError

LAYOUT = Layout("annual maxima", infer=True)
_STRONG = {"annual": 16.0, "monthly": 13.0}
"""Usual speeds in m/s that means reach only on a few summits and polar coasts.

Maxima seldom lie below half of this.
"""
_WINDY = 11.0
"""In m/s. A plain list of years is of maxima, unless it could be a windy place's means."""
_FEWEST = 5


class Periods(NamedTuple):
    """The period of each row.

    Attributes
    ----------
    years, months
        The year of each row, and its date if the row stands for a month.
    may_be_storms
        Whether the rows may be storms, as when many periods lack one.
    on_the_day
        Whether the rows are dated on days of their own, as no means are. None if they have no date.
    start
        The month in which the years start.
    """

    years: Array
    months: Times | None = None
    may_be_storms: bool = False
    on_the_day: bool | None = None
    start: int = 1


def _length(periods: Periods, column: Column) -> str:
    return "monthly" if periods.months is not None or column.names[1:] else "annual"


def _summary(text: str) -> str | None:
    """Like `summary`, but ignoring a "10-min mean", since a maximum may be of such means."""
    found = summary(text)
    return None if found == "mean" and is_short_mean(text) else found


def _called(chooser: Chooser, column: Column) -> str | None:
    """Whether a column's own name says "max" or "mean", also within a word, as in Vmax."""
    name = column.names[0]
    return _summary(chooser.label(name)) or ("max" if "max" in name else None)


def _said(chooser: Chooser, column: Column, phrases: list[str], alone: bool) -> str | None:
    """Whether the file calls a column "max" or "mean": by its name, or by an unambiguous title."""
    titled = set(map(_summary, phrases)) - {None}
    if titled == {"max"} and alone and not column.gust:
        return "max"  # as in "Annual maxima" above "mean speed"
    return _called(chooser, column) or (titled.pop() if len(titled) == 1 else None)


def _speeds(chooser: Chooser, rows: pd.DataFrame, name: str) -> Array:
    sheet = chooser.sheet
    stated = winds.stated_unit(chooser, rows, name)
    known = stated[0] or sheet.plan.hints.units or stated_units(sheet.title)
    if not known and role(name) is None:  # it may be anything by year
        raise NotWind(
            f"{sheet.name}: this list of years has no unit anywhere. If it holds annual maxima of "
            "wind, give --units m/s, km/h, knots or mph."
        )
    unit = winds.plan_unit(sheet, name, stated)
    sheet.plan.settle(sheet.spelled.values())
    values = in_metres(winds.speeds(sheet, rows, name, LAYOUT), str(unit))
    if zeros := (values <= 0).sum():
        sheet.doubt("zero-maxima", f"{zeros} maxima of 0 or less in {name!r} count as missing")
    return np.where(values > 0, values, np.nan)


def _usual(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else np.nan


def _as_recorded(rows: pd.DataFrame, column: Column) -> bool:
    """Whether the values look recorded (rounded or repeated), unlike computed means."""
    numbers = pd.concat(as_numbers(rows[name]) for name in column.names).dropna()
    rounded = np.allclose(numbers, numbers.round(2), 0, 1e-5)
    return len(numbers) >= _FEWEST and (rounded or numbers.nunique() < 0.8 * len(numbers))


def _doubt(
    chooser: Chooser, column: Column, periods: Periods, said: str | None, usual: float, strong: bool
) -> str | None:
    """Why a column cannot be taken for maxima, with the remedy. None if it can."""
    name, length = column.names[0], _length(periods, column)
    several = column.station or column.names[1:]
    shown = chooser.sheet.shown(name) if not column.names[1:] else "the table"
    hint = f"--speed-column {ALL if several else 'with its name'}, or --gust-column for gusts"
    if usual < _STRONG[length] / 2 and _called(chooser, column) != "max":
        return (
            f"{shown} is usually {usual:.1f} m/s, which is more like {length} means than maxima. "
            "Put 'max' or 'mean' in the column's name"
        )
    if column.hinted:
        if periods.may_be_storms or not (said == "max" or strong):
            text = f"{shown} is taken for {length} maxima on your word alone"
            chooser.sheet.doubt("maxima-stated", text)
        return None
    if periods.may_be_storms:
        return f"{shown} may list storms, and not {length} maxima. If they are maxima, give {hint}"
    plain_list = periods.on_the_day is None and length == "annual" and not column.station
    if said == "max" or (column.gust and periods.on_the_day):
        return None
    if plain_list and not usual < _WINDY:
        return None
    if not strong:
        return (
            f"{shown} does not say whether it holds {length} maxima or means. If they are maxima, "
            f"give {hint}"
        )
    text = f"the speeds are too high for {length} means, and are taken for maxima"
    chooser.sheet.doubt("maxima-assumed", text)
    return None


def _without_means(
    chooser: Chooser, columns: list[Column], periods: Periods, phrases: list[str]
) -> dict[Column, str | None]:
    """Drop the columns that hold means. Return the rest, with "max" where the file says so."""
    sheet, listed = chooser.sheet, periods.on_the_day is None
    alone = len({column.station for column in columns}) == len(columns)
    said = {column: _said(chooser, column, phrases, alone) for column in columns}
    beside = {(c.station, c.gust) for c in columns if said[c] == "max"}
    means = [
        c
        for c in columns
        if (said[c] == "mean" or (said[c] is None and (c.station, c.gust) in beside))
        and not (c.hinted and listed)
    ]
    for column in means:
        cause = f"{column.names[0]!r} seems to hold {_length(periods, column)} means, not maxima"
        if means != columns:
            sheet.detail("means-unread", f"{cause}, and is left out")
        elif listed:
            raise NotWind(f"{sheet.name}: {cause}. If they are maxima, give --speed-column.")
        else:
            sheet.doubt("not-maxima", f"{cause}, so it gives no return levels")
    return {column: word for column, word in said.items() if column not in means}


def _accepted(
    chooser: Chooser, rows: pd.DataFrame, said: dict[Column, str | None], periods: Periods
) -> dict[Column, Array]:
    """The speeds of the columns that hold maxima. If all are in doubt, the file is refused."""
    sheet, found, doubts = chooser.sheet, {}, []
    speeds = {c: np.stack([_speeds(chooser, rows, n) for n in c.names], axis=1) for c in said}
    for column, values in speeds.items():
        # The columns of several stations were all made in the same way.
        alike = np.hstack([own for other, own in speeds.items() if other.gust == column.gust])
        strong = _usual(alike) >= _STRONG[_length(periods, column)] and _as_recorded(rows, column)
        if doubt := _doubt(chooser, column, periods, said[column], _usual(values), strong):
            doubts.append(doubt)
        else:
            found[column] = values
    if not found:
        raise InputError(f"{sheet.name}: {doubts[0]}.")
    for doubt in doubts:
        sheet.doubt("column-unread", f"a column is left out: {doubt}")
    return found


def _by_year(
    chooser: Chooser, part: Observations, periods: Periods, own: Rows, values: dict[str, Array]
) -> Observations:
    """One station's annual maxima. Each of the `values` has one column, or one for each month."""
    years = periods.years[own]
    months = None if periods.months is None else periods.months[own]
    maxima = np.stack([column[own].ravel() for column in values.values()])
    if maxima.shape[1] > years.size:
        months = from_parts(years[:, None], np.arange(1, 13), 1).ravel()
    if months is not None and (dated := ~np.isnat(months)).any():
        if np.unique(months[dated]).size < dated.sum():
            raise InputError(
                f"{chooser.sheet.name}: a year comes more than once. List each once, and give "
                "--station-column if there are several stations."
            )
        if undated := np.isnan(years).sum():
            part = part.noted("undated-rows", f"{undated} rows with no valid date are left out")
        whole, maxima, partial = of_months(months[dated], maxima[:, dated])
        years = whole.astype(float)
        if (short := whole[partial.any(axis=0)]).size:
            part = part.noted(
                "short-years",
                f"{short.size} years of station {part.station} lack more than one month, and are "
                f"left out: {', '.join(map(str, short))}",
            )
    found = dict(zip(values, maxima, strict=True)) | {"speed": np.full(years.size, np.nan)}
    return replace(part, time=midyear(years), values=found, interval=int(HOURS_PER_YEAR))


def _key(column: Column) -> str:
    return "gust" if column.gust else "max_speed"


def _stations(
    chooser: Chooser, rows: pd.DataFrame, found: dict[Column, Array], periods: Periods
) -> Iterator[Observations]:
    for station in dict.fromkeys(column.station for column in found):
        columns = [column for column in found if column.station == station]
        for kind, gust in (("gust", True), ("speed", False)):
            chooser.only(kind, [column.names[0] for column in columns if column.gust == gust])
        layout = replace(LAYOUT, station=station, station_evidence=Evidence.NAME)
        sampling = stated_sampling(chooser, {_key(c): c.names[0] for c in columns}, whole=True)
        values = {_key(column): found[column] for column in columns}
        for part, own in stations(chooser.sheet, rows, layout, chooser.chosen):
            if station and periods.on_the_day:  # the other rows are other stations' days
                own = np.flatnonzero(np.isfinite(np.hstack([*values.values()])).any(axis=1))
            yield _by_year(chooser, replace(part, sampling=sampling), periods, own, values)


def _describe(chooser: Chooser, rows: pd.DataFrame, found: list[Column], periods: Periods) -> None:
    """Enter the reading in the plan and the notes."""
    sheet, plan, first = chooser.sheet, chooser.plan, found[0]
    plan.format = LAYOUT.format
    plan.choices.pop("speed", None)
    keys = dict.fromkeys(map(_key, found))
    for key in keys:
        names = [repr(name) for column in found if _key(column) == key for name in column.names]
        plan.choices[key] = ", ".join(names), Evidence.HINT if first.hinted else Evidence.NAME
    if first.station:
        plan.choices["station"] = "one for each column", Evidence.NAME
    read = {*chooser.chosen.values(), *(name for column in found for name in column.names)}
    blank = [name for name in rows if rows[name].isna().all() and not name.isdecimal()]
    rest = [name for name in (*value_columns(chooser, rows), *blank) if name not in read]
    if rest := [name for name in rest if first.station or not (role(name) or is_other(name))]:
        text = f"these columns are not read: {', '.join(map(sheet.shown, rest))}"
        sheet.doubt("wind-unread", text)
    if periods.start > 1:
        sheet.doubt(
            "year-start",
            "some calendar years have two maxima, so the years are taken to start in "
            f"{calendar.month_name[periods.start]}, and are named for their start",
        )
    what = "its monthly maxima are" if _length(periods, first) == "monthly" else "it is"
    sheet.detail("annual-list", f"{what} read as a list of annual maxima, of {' and '.join(keys)}")


def read(
    chooser: Chooser, rows: pd.DataFrame, periods: Periods, title: list[str]
) -> list[Observations] | None:
    """Gusts if the header or title says so, and else `max_speed`. None if it has no maxima."""
    sheet = chooser.sheet
    phrases = wind_phrases(title)
    columns = find_columns(chooser, rows, " ".join(phrases).lower())
    windy = any(c.hinted or role(chooser.label(c.names[0])) for c in columns)
    if not windy and not phrases and "".join(title).strip(" ,;\t"):  # it is on something else
        return None
    if not (said := _without_means(chooser, columns, periods, phrases)):
        return None
    found = _accepted(chooser, rows, said, periods)
    parts = list(_stations(chooser, rows, found, periods))
    sheet.plan.settle(sheet.spelled.values())
    blank = not any(np.isfinite([*part.values.values()]).any() for part in parts)
    if blank and any(part.notes for part in parts):
        raise NotWind(
            f"{sheet.name}: no year has maxima for at least 11 months. Give whole years, or a "
            "list of annual maxima."
        )
    _describe(chooser, rows, list(found), periods)
    return parts
