"""The columns of the date, whole or in parts, and of the time of day."""

import re
from functools import partial

import numpy as np
import pandas as pd

from analysis.reading.planning.plan import Evidence, Found
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import DOUBTFUL, Meaning, words
from analysis.reading.tables.dates import MONTH_COLUMN, YEAR_MONTH
from analysis.reading.tables.title import LOCAL, zone_in

TIME_ROLES = ("date", "clock", "year", "month", "day", "doy", "minute", "offset")
START, END = r"\b(start|begin|beginning|from|von|fran)\b", r"\b(end|ending|ended|to|bis|till)\b"
FULL_DATE = re.compile(
    r"\s*((1[6-9]|20)\d\d(?<!1899)([-/.])\d\d?\3\d|\d\d?([-/. ])\w{1,9}\4(1[6-9]|20)\d\d"
    r"|(19|20)\d\d-[0-3]\d\d\b)"
)
_AFTER_YEAR = {"month": "m|mm", "day": "d|dd|da", "clock": r"h|hh( ?24)?", "minute": "m|mm|mi|mn"}
_ANY_DATE = re.compile(r"\d{5}|\d[-/. ]\w+[-/. ,]+\d\d|\d{4}-\d{3}|\d[年년]|\w \d+, \d")
_NO_DATE = re.compile(r"\d{5,6}|1899.*|1900-01-01.*")  # a time of day, packed or of a spreadsheet
_CLOCK_CELL = re.compile(r"\s*[0-2]?\d[:h][0-5]\d(?!\d)")
_OF_EXTREME = r"max|\bt?min(?!ut)|gust|peak|lowest|highest|\bt[nx]\b|sun"
_SAMPLE = 20_000
_OFTEN = 0.2
"""Above this share of the rows, a repeat or a change is the rule and no slip."""


def _of_extreme(chooser: Chooser, name: str) -> bool:
    return bool(re.search(_OF_EXTREME, words(chooser.sheet.spelled[name], brackets=False)))


def _judge_by_cells(chooser: Chooser) -> None:
    """Correct the roles of the date and time columns by what their first cells look like."""
    for name, (role, _) in chooser.meanings.items():
        if role not in ("date", "clock", "day", "month", None):
            continue
        cell = chooser.sheet.first_cell(name)
        if (role and YEAR_MONTH.fullmatch(cell)) or _is_month_number(name, cell):
            chooser.meanings[name] = Meaning("date")
        elif role and FULL_DATE.match(cell) and _of_extreme(chooser, name):
            others = [*chooser.named("date"), *chooser.named("year")]
            chooser.meanings[name] = Meaning(None if set(others) - {name} else "date")
        elif role == "month":
            chooser.meanings[name] = Meaning("date" if FULL_DATE.match(cell) else role)
        elif role is None and (FULL_DATE.match(cell) or YEAR_MONTH.fullmatch(cell)):
            if not re.search(r"max|min|gust|peak|sun|creat|updat|modif", name):
                chooser.meanings[name] = Meaning("date", DOUBTFUL)
        elif role and _ANY_DATE.search(cell) and not _NO_DATE.fullmatch(cell):
            chooser.meanings[name] = Meaning("date")
        elif role == "date" and not _ANY_DATE.search(cell):
            chooser.meanings[name] = Meaning("clock" if ":" in cell else None)


def _is_month_number(name: str, cell: str) -> bool:
    return bool(re.search(MONTH_COLUMN, name) and re.fullmatch(r"\d{4}[01]\d", cell))


def _judge_counters(chooser: Chooser) -> None:
    """Beside written dates, use a numeric time column only if it is their Unix time (UTC)."""
    dates = [name for name, meant in chooser.meanings.items() if meant.role == "date"]
    cells = {name: chooser.sheet.first_cell(name) for name in dates}
    written = [name for name, cell in cells.items() if FULL_DATE.match(cell)]
    counters = [name for name, cell in cells.items() if re.fullmatch(r"\d{9,10}", cell)]
    for name in counters if written else ():
        years = re.findall(r"\d{4}", cells[written[0]])
        unix = str(np.datetime64(int(cells[name]), "s"))[:4] in years
        chooser.meanings |= dict.fromkeys(written if unix else [name], Meaning(None))


def _judge_by_order(chooser: Chooser) -> None:
    """Read MM and DD right after a year as month and day. Of several such runs, keep one."""
    sheet, runs = chooser.sheet, []
    for place, year in enumerate(sheet.names):
        if year not in chooser.named("year") and sheet.names[place : place + 3] != list("ymd"):
            continue
        run = {year: "year"}
        for (role, short), name in zip(_AFTER_YEAR.items(), sheet.names[place + 1 :], strict=False):
            fits = re.fullmatch(short, words(sheet.spelled[name], brackets=False))
            if chooser.meanings[name].role != role and not fits:
                break
            run[name] = role
        runs.append(run)
    steady = [run for run in runs if re.search("utc|standard", " ".join(run))]
    for run in runs:
        chooser.meanings |= dict.fromkeys(run, Meaning(None))
    for run in (steady or runs)[:1]:
        chooser.meanings |= {name: Meaning(role) for name, role in run.items()}


def _best(chooser: Chooser, role: str, part: str) -> Found:
    """Choose among time columns: prefer UTC, then the interval's start, then a time of day."""
    names, cell = chooser.named(role), chooser.sheet.first_cell
    preferences = (
        lambda name: not _of_extreme(chooser, name),
        lambda name: zone_in(chooser.label(name)) == "UTC",
        lambda name: re.search(START, words(chooser.label(name))),
        lambda name: re.search(r"\d:\d\d", cell(name)),
    )
    for preferred in preferences if names[1:] else ():
        names = list(filter(preferred, names)) or names
    moments = {re.sub(r"\D", "", cell(name))[:12] for name in names}
    name, evidence = chooser.only(part, names if len(moments) > 1 else names[:1])
    unnamed = name and chooser.meanings[name].strength == DOUBTFUL
    return name, Evidence.VALUES if unnamed else evidence


def _minute(chooser: Chooser) -> Found:
    """Find the minutes. A column "min" is a minimum unless it follows another part of the time."""
    before = dict(zip(chooser.sheet.names[1:], chooser.sheet.names, strict=False))
    names = chooser.named("minute")
    fits = (n for n in names if n != "min" or before.get(n) in chooser.chosen.values())
    return next(fits, None), Evidence.NAME


def _hinted_parts(chooser: Chooser, rows: pd.DataFrame, given: str) -> dict[str, str]:
    """The roles in a hint such as "Y,M,D,H", "year,doy" or "year,month"."""
    names = [chooser.find(name) for name in given.split(",")]
    if chooser.find(given) or None in names or len(names) > 5:
        return {}
    roles = ("year", *_AFTER_YEAR)
    if len(names) == 2 and names[1] not in chooser.named("month"):
        years, days = (pd.to_numeric(rows[name], errors="coerce") for name in names)
        roles = ("year", "doy") if years.nunique() < 2 or days.max() > 12 else roles
    return dict(zip(roles, map(str, names), strict=False))


def _repeat(chooser: Chooser, rows: pd.DataFrame, columns: list[str]) -> bool:
    """Whether many rows of one station have the same cells in these columns."""
    return bool(rows[[*columns, *chooser.station_columns()]].duplicated().mean() > _OFTEN)


def _wanders(chooser: Chooser, rows: pd.DataFrame, dates: list[str], clock: str) -> bool:
    """Whether each row is a day whose time of day keeps changing, like the time of an extreme."""
    day = rows.groupby(dates, dropna=False).ngroup()
    most = day.value_counts().max()
    if day.nunique() < 3 or rows[clock].nunique() < 2:
        return False
    stations = [pd.Series(0, rows.index)]
    if _repeat(chooser, rows, dates):  # a column that we do not know may tell stations apart
        others = [name for name in rows if name not in (*dates, clock)]
        stations = [rows[name] for name in others if rows[name].nunique() == most]
        stations = [ids for ids in stations if not pd.concat([day, ids], axis=1).duplicated().any()]
    elif known := chooser.station_columns():
        stations = [rows[known[0]]]
    for ids in stations:
        before = rows[clock].dropna().groupby(ids).shift().dropna()
        if (before != rows[clock][before.index]).mean() > _OFTEN:
            return True
    return False


def _judge_clocks(chooser: Chooser, rows: pd.DataFrame) -> None:
    """Look for a time of day if the dates repeat, and drop one that only dates an extreme."""
    sheet = chooser.sheet
    dates = [chooser.chosen[role] for role in TIME_ROLES if role in chooser.chosen]
    if not dates or rows.empty:
        return
    if not chooser.named("clock") and _repeat(chooser, rows, dates):
        for name in chooser.named(None):
            timed = _CLOCK_CELL.match(sheet.first_cell(name)) or zone_in(sheet.spelled[name])
            if timed and not _of_extreme(chooser, name):
                chooser.meanings[name] = Meaning("clock", DOUBTFUL)
    for name in chooser.named("clock"):
        if _wanders(chooser, rows, dates, name):
            chooser.meanings |= dict.fromkeys([name, *chooser.named("minute")], Meaning(None))
            sheet.detail(
                "clock-unread",
                f"each row has a date of its own, so {sheet.shown(name)} is taken as the time of "
                "an extreme, and is not read (see --clock-column)",
            )


def _date(chooser: Chooser) -> Found:
    """Choose the dates. A column such as "date of max" serves if the table has no others."""
    for role in ("date", "clock"):  # spreadsheet days and the like look like no date
        if chooser.named(role):
            return _best(chooser, role, "time")
    names = [name for name in chooser.named(None) if re.search(r"dat[eu]|day|fecha", name)]
    dated = [name for name in names if FULL_DATE.match(chooser.sheet.first_cell(name))]
    return next(iter(dated), None), Evidence.ASSUMED


def choose_time(chooser: Chooser, rows: pd.DataFrame) -> None:
    """Choose the date, whole or in parts, and the time of day unless the date includes it."""
    rows = rows[:_SAMPLE]
    plan, chosen, given = chooser.plan, chooser.chosen, chooser.plan.hint("time_column")
    if given and chooser.find(given) not in map(chooser.fixed.get, TIME_ROLES):
        chooser.fixed = {k: name for k, name in chooser.fixed.items() if k not in TIME_ROLES}
    if chooser.layout.infer and not chooser.fixed.keys() & {"date", "year"}:
        _judge_by_cells(chooser)
        _judge_counters(chooser)
        _judge_by_order(chooser)
    split = chooser.has("year") and (chooser.has("day") or chooser.has("doy"))
    year = chooser.fixed.get("year") or chooser.first("year")[0]
    if year and not split and (months := chooser.named("month")):
        split = not _repeat(chooser, rows, [year, months[0]])
    if given and (parts := _hinted_parts(chooser, rows, given)):
        chosen |= parts
    elif split and (
        chooser.find(given) == year if given else not chooser.has("date") or "year" in chooser.fixed
    ):
        for role in ("year", "month", "day", "doy"):
            chooser.take(role)
    else:
        chooser.take("date", partial(_date, chooser), "time")
        if "date" not in chosen and not given:
            plan.need(
                "no column holds dates", "Give --time-column, as YEAR,MONTH,DAY if it is split"
            )
    in_doubt = "date" in chosen and (chooser.layout.infer or "clock" in chooser.fixed)
    dated = chooser.sheet.first_cell(chosen["date"]) if in_doubt else ""
    has_clock = "clock" in chosen or re.search(r"[1-9]\d?:\d\d|:[1-5]", dated)
    if plan.hints.clock_column or not has_clock:
        if chooser.layout.infer and not plan.hints.clock_column and "clock" not in chooser.fixed:
            _judge_clocks(chooser, rows)
        chooser.take("clock", partial(_best, chooser, "clock", "clock"))
    if "minute" not in chosen and chosen.keys() & {"clock", "year"}:
        chooser.take("minute", partial(_minute, chooser))
    # Beside times that name their zone, an offset is that of the station.
    labels = [chooser.label(chosen[role]) for role in ("date", "clock") if role in chosen]
    if "offset" in chooser.fixed or zone_in(" ".join(labels)) in (None, LOCAL):
        chooser.take("offset")
