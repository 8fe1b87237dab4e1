"""Which columns of a table of years or months could hold maxima, and of which station."""

import re
from typing import NamedTuple

import pandas as pd

from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import (
    DOUBTFUL,
    GUST,
    MEAN,
    PEAK,
    SPEEDS,
    height,
    is_other,
    own_words,
    role,
    words,
)
from analysis.reading.tables.dates import month_named
from analysis.reading.tables.sheet import plain
from analysis.records.units import UNIT
from analysis.support.messages import InputError

ALL = "all"
"""As a column hint: every station's or every month's column."""
_VALUE_NAME = rf"max|value|^[uvx]\b|{PEAK}"


class Column(NamedTuple):
    """The `names` of one series: a single column, or those of the twelve months.

    `station` is empty unless each station has a column of its own.
    """

    names: tuple[str, ...]
    gust: bool
    station: str = ""
    hinted: bool = False


def _month_columns(chooser: Chooser, names: list[str]) -> tuple[str, ...]:
    """The columns of January to December, if nearly all columns are named for months."""
    found: dict[int, str] = {}
    for name in names:
        text = re.sub(r"^m (?=\d)|月|월", "", words(name, False)).strip()
        found.setdefault(int(text) if text.isdecimal() else month_named(text) or 0, name)
    months = tuple(found[month] for month in range(1, 13) if month in found)
    if len(months) < max(0.75 * len(names), 4):
        return ()
    if len(months) < 12 and not months[0].isdecimal():
        raise InputError(
            f"{chooser.sheet.name}: it has columns for only {len(months)} months. Give all "
            "twelve, or one column with each year's maximum."
        )
    return months if len(months) == 12 else ()


def _station(chooser: Chooser, name: str, windy: bool) -> str:
    """The station that a column's name mentions; empty if that is a height or averaging time."""
    spelled = chooser.sheet.spelled[name]
    if not windy:
        unit = UNIT.search(spelled.lower())
        return spelled[: unit.start()].rstrip(" _([,") if unit else spelled
    rest = own_words(spelled)
    sensor = re.search(r"\d[ -]?(m|ft|min\w*|s|sec\w*|h\w*)\b", rest.lower())
    return "" if sensor or (rest.isdecimal() and (height(rest) or 0) < 200) else rest


def _by_hint(chooser: Chooser, title: str) -> list[Column]:
    """The columns that the user named."""
    found: list[Column] = []
    for part in ("gust", "speed"):
        if getattr(chooser.plan.hints, f"{part}_column"):
            chooser.take(part)
        if (name := chooser.chosen.get(part)) and all(name not in c.names for c in found):
            gust = part == "gust" or (not found and _is_gust(name, title))
            found.append(Column((name,), gust, hinted=True))
    return found


def _is_gust(name: str, title: str) -> bool:
    """Whether the name says gust, or else the title does and neither speaks of means."""
    titled = re.search(GUST, words(title)) and not re.search(MEAN, words(f"{name} {title}"))
    return role(name) == "gust" or bool(titled)


def value_columns(chooser: Chooser, rows: pd.DataFrame) -> list[str]:
    """The free columns of numbers. An unnamed first column only counts the rows."""
    names = chooser.sheet.names
    free = [n for n in names[names[0] == "1" :] if n not in chooser.chosen.values()]
    return [name for name in free if rows[name].astype(str).str.match(r" *-?\d").any()]


def _candidates(chooser: Chooser, free: list[str], hinted: bool) -> tuple[list[str], bool]:
    """The columns that could hold maxima, and whether their names speak of wind or maxima."""
    named, unknown = [], []
    for name in free:
        meant = chooser.meanings[name]
        if meant.role in SPEEDS and meant != ("speed", DOUBTFUL):
            named.append(name)
        elif meant.role in (None, "speed", "u", "v") and not is_other(chooser.label(name)):
            unknown.append(name)
    if hinted or {"u", "v"} <= {chooser.meanings[name].role for name in unknown}:
        return named, True
    valued = [name for name in unknown if re.search(_VALUE_NAME, name)]
    if not named or all(_station(chooser, name, True) for name in (*named, *valued)):
        named = [name for name in free if name in (*named, *valued)]
    return (named, True) if named else (unknown, False)


def find_columns(chooser: Chooser, rows: pd.DataFrame, title: str) -> list[Column]:
    """The series that the hints, the names or the shape of the table point to."""
    plan, roles = chooser.plan, {name: meant.role for name, meant in chooser.meanings.items()}
    every = next((p for p in ("speed", "gust") if plain(plan.hint(f"{p}_column")) == ALL), None)
    hinted = [] if every else _by_hint(chooser, title)
    free = value_columns(chooser, rows)
    if not hinted and (months := _month_columns(chooser, free)):
        return [Column(months, every == "gust" or _is_gust("", title), hinted=bool(every))]
    if plan.hints.gust_column and not every:
        free = [name for name in free if roles[name] != "gust"]
    if plan.hints.speed_column and not every:
        free = [name for name in free if roles[name] == "gust"]
    names, windy = _candidates(chooser, free, bool(hinted))
    stations = {name: _station(chooser, name, windy) for name in names}
    wide = len(set(stations.values())) > 1 and all(stations.values())
    if windy and len({roles[name] == "gust" for name in names}) == len(names):
        wide = False  # they are one station's mean and gust
    if sum(bool(re.fullmatch("[nsewoz]{1,3}", name)) for name in names) > 2:
        wide = False  # they are sectors
    wide = wide and not hinted and "station" not in chooser.chosen
    alone = not hinted and all(roles[name] != "gust" for name in names)
    return hinted + [
        Column(
            (name,),
            every == "gust" or roles[name] == "gust" or (alone and _is_gust(name, title)),
            stations[name] if wide else "",
            bool(every),
        )
        for name in names
    ]
