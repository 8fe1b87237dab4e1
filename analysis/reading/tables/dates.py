"""Dates and times of day as people write them."""

import re
from datetime import date

import numpy as np
import pandas as pd

from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.sheet import Sheet, plain
from analysis.reading.times import NAT, from_digits, from_parts, zone_offset
from analysis.support.arrays import Array, Flags, Times

_MONTHS = (
    "jan|ene|gen feb|fev|fév mar|mär|mrt|maa apr|abr|avr may|mai|mei|mag|maj jun|juin|giu "
    "jul|juil|lug aug|ago|aoû|aou sep|set oct|okt|out|ott nov dec|dez|dic|déc"
)
MONTH_NUMBERS = {n: i for i, names in enumerate(_MONTHS.split(), 1) for n in names.split("|")}
_CLOCK = re.compile(
    r"(?P<before>午前|午後|上午|下午|오전|오후)? ?(?P<h>\d{1,2})"
    r"(?:[:.h時时](?P<m>\d\d?)(?:[:.分](?P<s>\d\d?(?:[.,]\d+)?)?)?|[h時时시])?"
    r" ?(?P<half>[ap](?:\.? ?m\.?)?(?![a-z]))? ?(?P<zone>.*)"
)
_COMPACT = re.compile(r"(\d{1,6})(?![\d:.])( ?(?:[a-z]+|[-+][\d:]+))?")
_DATE_THEN_CLOCK = re.compile(
    r"(?s)\s*(\d{8}|\d{4}[- ]\d\d[- ]\d\d(?=[- ]\d\d$)|.*?\d[日일]"
    r"|.*?\d{1,4}\.?(?=[ Tt_,:-]+(?:at |[午上下오]\w ?)?\d{1,2}"
    r"(?::|h|H| ?[AaPp]\.?[Mm]))|\S+?(?=[ Tt_]\d[\d.]* ?[A-Za-z]{0,4}$)|.*)[ Tt_,:-]*(?:at )?(.*)"
)
YEAR_MONTH = re.compile(
    r"\s*(?:(?:1[6-9]|2[01])\d\d[-/ m年](?:\d\d?月?|[^\W\d]{3,9})"
    r"|(?:\d\d?|[^\W\d]{3,9}\.?)[-/ ](?:1[6-9]|2[01])\d\d)\s*",
    re.IGNORECASE,
)
MONTH_COLUMN = r"month|monat|maand|mois|yyyymm|aaaamm"
"""Only in a column of such a name is 200101 a month. Elsewhere it may be a day in 2020."""
_SPREADSHEET_1970 = 25_569
_NINES = str.maketrans("012345678", "9" * 9)


def in_each_order(first: Array, second: Array, third: Array) -> dict[str, Times]:
    """The days that three numbers stand for if the year is last, with the day or month first."""
    return {"dmy": from_parts(third, second, first), "mdy": from_parts(third, first, second)}


def _running_on(triples: list[list[str]]) -> str | None:
    """The order in which these dates are consecutive days, forwards or backwards."""
    numbers = np.array(triples, float).T
    orders = in_each_order(*numbers) | {"ymd": from_parts(*numbers)}
    steps = {order: abs(np.diff(days)) == np.timedelta64(1, "D") for order, days in orders.items()}
    return next((order for order, step in steps.items() if step.size and step.all()), None)


def _date_order(sheet: Sheet, triples: list[list[str]], rows: int) -> str:
    found = None
    day_first = any(int(first) > 12 for first, _, _ in triples)
    month_first = any(int(second) > 12 for _, second, _ in triples)
    whole_years = all(len(year) == 4 for _, _, year in triples)
    if day_first != month_first and (month_first or whole_years):
        found = "dmy" if day_first else "mdy"
    elif whole_years and all(int(a) == int(b) for a, b, _ in triples):
        found = "dmy"
    known = sheet.plan.choices.get("date order", (None, Evidence.ASSUMED))  # by the format
    # Daily values on the 1st, 2nd and 3rd could as well be monthly ones; hours could not.
    hourly = rows > 8 * len(triples)
    likely = _running_on(triples) if hourly and not found else None
    order = sheet.plan.decide(
        "date order", (found, Evidence.VALUES), known, (likely, Evidence.ASSUMED)
    )
    if order is None:
        sheet.plan.need(
            f"dates such as {'/'.join(triples[0])} do not show which of day, month and year comes "
            "first",
            "Give --date-order dmy, mdy or ymd",
        )
    elif found and order != found and day_first != month_first and whole_years:
        sheet.plan.need(f"the dates cannot be in the order {order}", f"Give --date-order {found}")
    return order or found or "dmy"


def whole_years(sheet: Sheet, years: Array) -> Array:
    """Add the century to two-digit years. A fraction, such as a misread 1,990, gives NaN."""
    years = np.where(years % 1 > 0, np.nan, years)
    if not (years < 100).any():
        return years
    sheet.detail("two-digit-years", "two-digit years are taken to lie in the last hundred years")
    now = date.today().year
    return np.where(years < 100, now - (now - years) % 100, years)


def month_named(cell: str) -> int | None:
    """The number of the month that a cell in lower case names."""
    found = [
        MONTH_NUMBERS.get(word[:4]) or MONTH_NUMBERS.get(word[:3])
        for word in re.findall(r"[^\W\d]+", cell)
    ]
    return next(filter(None, found[::-1]), None)


def _undo_spreadsheet(sheet: Sheet, parts: Array, converted: Flags) -> None:
    """Swap day and month in the dates that a spreadsheet misread, as 01/02 for 2 January."""
    if not converted.any() or (parts[converted, 2] > 12).any():
        return
    swapped = np.where(converted[:, None], parts[:, [0, 2, 1]], parts)
    days = (from_parts(*own.T) for own in (parts, swapped))
    travelled, otherwise = (abs(np.diff(own[~np.isnat(own)])).sum() for own in days)
    if otherwise < travelled:
        sheet.doubt(
            "dates-exchanged",
            f"day and month are exchanged in {converted.sum()} dates, which a spreadsheet seems "
            "to have misread; only so do they fit among the others",
        )
        parts[:] = swapped


def _dates(sheet: Sheet, cells: list[str], rows: int) -> Array:
    """Parse distinct dates to rows of year, month and day. `rows` is the length of the table."""
    numbers = [re.findall(r"\d+", cell) for cell in cells]
    unordered = [n for n in numbers if len(n) == 3 and len(n[0]) < 3]
    order = _date_order(sheet, unordered, rows) if unordered else sheet.plan.hints.date_order
    parts, short = np.full((len(cells), 3), np.nan), np.zeros(len(cells), bool)
    for row, (cell, found) in enumerate(zip(cells, numbers, strict=True)):
        if len(found) == 1 and len(found[0]) == 8:
            found = [found[0][:4], found[0][4:6], found[0][6:]]
        elif list(map(len, found)) == [4, 3] and 0 < int(found[1]) < 367:  # a day of the year
            found = str(np.datetime64(found[0], "D") + int(found[1]) - 1).split("-")
        elif len(found) == 2 and (month := month_named(cell)):
            year, day = found if len(found[0]) == 4 or order == "ymd" else found[::-1]
            found = [year, str(month), day]
        elif len(found) != 3:
            continue
        elif len(found[0]) < 3:
            found = [found[str(order).index(part)] for part in "ymd"]
        parts[row], short[row] = [float(number) for number in found], len(found[0]) < 3
    parts[short, 0] = whole_years(sheet, parts[short, 0])
    if unordered:
        _undo_spreadsheet(sheet, parts, np.array([len(n) == 3 and len(n[0]) == 4 for n in numbers]))
    return parts


def _spelled_out(texts: list[str]) -> list[str]:
    """Rewrite times such as 930 and "0930 utc" as 09:30, if any has more than two digits."""
    compact = [_COMPACT.fullmatch(text) for text in texts]
    widest = max((len(match[1]) for match in compact if match), default=0)
    if widest < 3:
        return texts
    width = 4 if widest <= 4 else 6
    return [
        ":".join(re.findall("..", match[1].zfill(width))) + (match[2] or "") if match else text
        for text, match in zip(texts, compact, strict=True)
    ]


def clock(sheet: Sheet, values: pd.Series) -> tuple[Array, Array]:
    """Seconds after midnight of each time of day, and its zone's offset in seconds (or NaN)."""
    if values.dtype.kind == "f" and (values % 1 > 0).any() and values.max() <= 24:
        unit = 86_400 if values.max() <= 1 else 3600  # spreadsheets count in days
        return 60 * np.round(values.to_numpy() * unit / 60), np.full(len(values), np.nan)
    codes, cells = pd.factorize(values.astype(object).fillna(""))
    texts = _spelled_out([plain(f"{c:g}" if isinstance(c, float) else c) for c in cells])
    parsed = np.full((len(texts), 2), np.nan)
    for row, text in enumerate(texts):
        if not (match := _CLOCK.fullmatch(re.sub(r"^\d{4}-\d\d-\d\d[ t]", "", text) or "0")):
            continue
        hour, minute = int(match["h"]), int(match["m"] or 0)
        if half := match["half"] or match["before"]:
            hour = hour % 12 + 12 * (half[0] == "p" or half in ("午後", "下午", "오후"))
        zone = match["zone"].strip("()[] ")
        offset = zone_offset(zone)
        if zone and offset is None and not (zone.isalpha() and sheet.plan.hints.timezone):
            sheet.plan.need(
                f"the time {text!r} cannot be read",
                "Give --timezone if it ends in a zone, or write it as 13:00+01:00",
            )
            break
        second = round(float((match["s"] or "0").replace(",", ".")))
        if minute < 60:
            parsed[row, 0] = 3600 * hour + 60 * minute + second
        parsed[row, 1] = np.nan if offset is None else 3600 * offset
    return parsed[codes, 0], parsed[codes, 1]


def _from_number(sheet: Sheet, values: Array) -> tuple[Times, bool]:
    """Times from 2024013113, Unix seconds or spreadsheet days, and whether they are UTC."""
    known = values[np.isfinite(values)]
    digits = int(np.log10(max(np.median(known), 1))) + 1 if known.size else 0
    if digits in (8, 10, 12, 14):
        day, rest = np.divmod(values, 10 ** (digits - 8))
        rest = rest * 10 ** (14 - digits)
        times = from_digits(day, rest // 10_000 * 3600 + rest // 100 % 100 * 60 + rest % 100)
        if np.isnat(times).mean() < 0.1 and np.nanmedian(day) // 10_000 >= 1800:
            return times, False
    if digits == 5:
        sheet.detail("spreadsheet-days", "the times are taken as spreadsheet days since 1899-12-30")
        return (np.round((values - _SPREADSHEET_1970) * 1440) * 60).astype("datetime64[s]"), False
    if digits in (9, 10, 13):
        sheet.detail("unix-time", "the times are taken as Unix time")
        return (values / (1000 if digits == 13 else 1)).astype("datetime64[s]"), True
    return np.full(values.shape, NAT), False


def _months(cells: pd.Series) -> Times:
    """The first days of months that are written as 2024-01, 1/2024 or Jan 2024."""
    parts = np.full((len(cells), 2), np.nan)
    for row, cell in enumerate(map(plain, cells)):
        if YEAR_MONTH.fullmatch(cell):
            *month, year = sorted(map(int, re.findall(r"\d+", cell)))
            parts[row] = year, month[0] if month else month_named(cell) or np.nan
    return from_parts(parts[:, 0], parts[:, 1], 1)


def _halves(cells: list[str]) -> tuple[list[str], list[str]]:
    """Split each cell into date and time of day. The cut is sought once for each digit pattern."""
    patterns = "\0".join(cells).translate(_NINES).split("\0")[: len(cells)]
    matches = {text: _DATE_THEN_CLOCK.fullmatch(text.rstrip()) for text in set(patterns)}
    cuts = {text: (match.end(1), match.start(2)) for text, match in matches.items() if match}
    places = [cuts[text] for text in patterns]
    return (
        [cell[: cut[0]] for cell, cut in zip(cells, places, strict=True)],
        [cell[cut[1] :] for cell, cut in zip(cells, places, strict=True)],
    )


def parse(sheet: Sheet, dates: pd.Series) -> tuple[Times, Array | None]:
    """Clock times from a column of dates, NaT where unreadable, and the offsets that cells state.

    The offsets are in seconds, and None if no cell has one.
    """
    sheet.plan.hint("date_order")
    if all(YEAR_MONTH.fullmatch(str(cell)) for cell in dates[:2]):
        return _months(dates), None
    if dates.dtype.kind in "iuf":
        if re.search(MONTH_COLUMN, str(dates.name)) and 160_000 < dates.median() < 220_100:
            return from_digits(100 * dates.to_numpy(float) + 1), None
        times, is_utc = _from_number(sheet, dates.to_numpy(float))
        return times, np.zeros(len(dates)) if is_utc else None
    if dates.dtype.kind == "M" and not isinstance(dates.dtype, pd.DatetimeTZDtype):
        return dates.to_numpy("datetime64[s]"), None
    days, clocks = _halves(dates.astype("str").fillna("").tolist())
    codes, cells = pd.factorize(np.array(days, dtype=object))
    parts = _dates(sheet, [plain(cell) for cell in cells], len(codes))[codes]
    seconds, offset = clock(sheet, pd.Series(clocks, dtype=object).where(np.isfinite(parts[:, 0])))
    times = from_parts(parts[:, 0], parts[:, 1], parts[:, 2], seconds)
    return times, offset if np.isfinite(offset).any() else None


def parse_utc(sheet: Sheet, dates: pd.Series) -> Times:
    """`parse` for a format in UTC, whose file may have been saved again with offsets."""
    time, offset = parse(sheet, dates)
    return time if offset is None else time - np.nan_to_num(offset).astype("timedelta64[s]")
