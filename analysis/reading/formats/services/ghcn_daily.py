"""NOAA's GHCN-daily: `.dly` files, and CSV with a row for each value or for each day.

All three become a table with a row for each day and a column for each element.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading import times
from analysis.reading.formats.services.eras import SONIC, asos_gusts, of_eras, with_sampling
from analysis.reading.formats.services.noaa import PLACE, has_decimals, judged_unit, screen
from analysis.reading.formats.services.thunder import thunder_days
from analysis.reading.observations import NotWind, Observations, without
from analysis.reading.tables import dates
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain, split
from analysis.records.sampling import DAY, MINUTE, Sampling, common

_GUSTS = {
    "wsfg": "peak gust",
    "wsf5": "fastest 5 or 3 seconds",
    "wsfi": "highest instantaneous speed",
}
"""The gusts by preference."""
_FASTEST = {"wsf2": "fastest 2 minutes", "wsf1": "fastest minute", "wsfm": "fastest mile"}
"""These are no gusts, and are read only if a hint names them."""
_BEARINGS = {element: element.replace("ws", "wd") for element in _GUSTS | _FASTEST}
_SPEEDS = ["awnd", *_GUSTS]
_ELEMENTS = [*_SPEEDS, *map(_BEARINGS.__getitem__, _GUSTS), "wt03"]
_SAMPLING = {
    **dict.fromkeys(_BEARINGS, Sampling(span=DAY)),
    "awnd": Sampling(DAY),
    "wsf1": Sampling(MINUTE, DAY),
    "wsf2": Sampling(2 * MINUTE, DAY),
}
_MISSING, _TENTHS = -9999, "0.1 m/s"
_WIND = {"speed": "awnd", "gust": "gust", "direction": "gust direction", "thunder": "wt03"}
_LAYOUT = Layout(
    "NOAA GHCN-daily",
    "NOAA",
    PLACE | {"date": "date"} | _WIND,
    units=_TENTHS,
    sampling=_SAMPLING,
    interval=24,
)
_KEYS = ["station", "date", "element"]
_ID = r"[A-Z]{2}[A-Z0-9][A-Z0-9_-]{8}"
_DLY_ROW = re.compile(_ID + r"\d{6}[A-Z][A-Z0-9]{3}[ \d-]{4}\d")
_LONG_ROW = re.compile(
    rf'(?P<index>"?\d*"?[,;\t|])?"?{_ID}"?(?P<by>[,;\t|]) *"?[\d./-]{{8,10}}"?(?P=by) *'
    r'"?[A-Z][A-Z0-9]{3}"?(?P=by)'
)
_DLY_WIDTH = 266
"""Characters up to the last day's value; editors trim its blank flags."""
_UNFLAGGED = "there are no quality flags, so values that NOAA rejects may be among these"


def _elements(sheet: Sheet) -> list[str]:
    """The elements to read: the usual ones, any that a hint names, and the gust's direction."""
    hints = sheet.plan.hints
    bearing = _BEARINGS.get(plain(hints.gust_column or ""))
    named = (hints.speed_column, hints.gust_column, hints.direction_column, bearing)
    return list(dict.fromkeys([*_ELEMENTS, *(plain(name) for name in named if name)]))


def _speeds(sheet: Sheet) -> list[str]:
    return [element for element in _elements(sheet) if element.startswith(("aw", "ws"))]


def _spelled(element: str) -> str:
    return f"{element.upper()} ({(_GUSTS | _FASTEST)[element]})"


def _merge_gusts(sheet: Sheet, rows: pd.DataFrame, time: times.Times) -> None:
    """Add the columns of each day's best gust, of its direction and of its element."""
    named = plain(sheet.plan.hints.gust_column or "")
    gust, direction = np.full((2, len(rows)), np.nan)
    served, rows["gust element"] = [], ""
    for element in [named] if named in _BEARINGS else _GUSTS:
        values, bearing = sheet.numbers(rows, element), _BEARINGS[element]
        if (used := np.isnan(gust) & np.isfinite(values)).any():
            gust[used], direction[used] = values[used], sheet.numbers(rows, bearing)[used]
            rows.loc[used, "gust element"] = element
            years = pd.DatetimeIndex(time[used]).year
            span = f"{years.min():.0f}-{years.max():.0f}"
            served.append(f"{_spelled(element)} on {used.sum()} days of {span}")
    if served and not named:
        caveat = "; their averaging differs" if len(served) > 1 else ""
        sheet.doubt("gust-elements", f"the gust is {', '.join(served)}{caveat}")
    rows["gust"], rows["gust direction"] = gust, direction


def _sampled(part: Observations, rows: pd.DataFrame, time: times.Times) -> Observations:
    """Add the `Sampling` that all of a station's gusts share, whichever elements gave them."""
    elements = rows["gust element"]
    if "station" in rows and (own := rows.station.astype(str).str.strip() == part.station).any():
        elements = elements.where(own, "")
    found = [_SAMPLING[element] for element in set(elements) - {"", "wsf5"}]
    eras = of_eras(time[(elements == "wsf5").to_numpy()], asos_gusts(DAY))
    if len(eras) > 1:
        part = part.noted("averaging-changed", f"WSF5 has a break: {SONIC}")
    return with_sampling(part, "gust", common(found + eras)) if found or eras else part


def _check_fastest(sheet: Sheet, rows: pd.DataFrame) -> None:
    """Refuse a file with only fastest-mile or similar elements, naming the hint to read them."""
    speeds = _speeds(sheet)
    if any(np.isfinite(sheet.numbers(rows, element)).any() for element in speeds):
        return
    if held := [e for e in _FASTEST if e not in speeds and e.upper().encode() in sheet.data]:
        raise NotWind(
            f"{sheet.name}: it has no mean speed or gust, only {' and '.join(map(_spelled, held))}."
            f" Give --gust-column {held[0].upper()} to read that as the gust."
        )


def _observe(
    sheet: Sheet, rows: pd.DataFrame, time: times.Times, layout: Layout, unit: str | None
) -> list[Observations]:
    """Make observations of rows with a column for each element and each `ELEMENT flag`."""
    _check_fastest(sheet, rows)
    elements = [element for element in _elements(sheet) if element in rows]
    for element in elements:
        rows[element] = without(sheet.numbers(rows, element), _MISSING)
        if f"{element} flag" in rows:
            flagged = rows.pop(f"{element} flag").fillna("").astype("str").str.strip() != ""
            screen(sheet, rows, element, time, unit if element in _speeds(sheet) else None, flagged)
    # Days on which only other weather was filed say nothing about thunder.
    filed = rows[elements].notna().any(axis=1).to_numpy()
    rows, time = rows[filed].reset_index(drop=True), time[filed]
    _merge_gusts(sheet, rows, time)
    rows["wt03"] = thunder_days(sheet, rows, time, sheet.numbers(rows, "wt03") > 0)
    return [_sampled(part, rows, time) for part in observe(sheet, rows, layout, time)]


def _observe_table(
    sheet: Sheet, rows: pd.DataFrame, time: times.Times, layout: Layout
) -> list[Observations]:
    """Whole numbers are the archive's 0.1 m/s. With decimals, only the user knows the unit."""
    unit = judged_unit(sheet, None if has_decimals(sheet, rows, _speeds(sheet)) else _TENTHS)
    layout = replace(layout, units=None if sheet.plan.hints.units else unit)
    return _observe(sheet, rows, time, layout, unit)


def _by_day(sheet: Sheet, reports: pd.DataFrame) -> tuple[pd.DataFrame, times.Times]:
    """The days and their times, from a row for each station, date, element, value and flag."""
    reports = reports[reports.value.notna() & (reports.value != _MISSING)]
    if undated := reports.date.isna().sum():
        sheet.doubt("undated-rows", f"{undated} values with no valid date are left out")
    reports = reports.dropna(subset=["station", "date"])
    # A repeated report gets a row of its own, so that cleaning judges the two.
    order, copy = pd.factorize(reports.station)[0], reports.groupby(_KEYS).cumcount()
    table = reports.assign(order=order, copy=copy).set_index(["order", "copy", *_KEYS])
    rows = table.value.unstack().join(table.flag.unstack().add_suffix(" flag"))
    rows = rows.reset_index(["station", "date"]).reset_index(drop=True)
    sheet.name_columns(-1, ",", [name.upper() for name in rows if not name.endswith(" flag")])
    return rows, rows.date.to_numpy("datetime64[s]")


def read_dly(sheet: Sheet) -> list[Observations] | None:
    """A line for each month and element: 31 values of five characters, each with three flags."""
    if not any(map(_DLY_ROW.match, sheet.head[:5])):
        return None
    lines = (line.strip() for line in sheet.data.decode(errors="replace").splitlines())
    elements = {element.upper() for element in _elements(sheet)}
    wanted = [line for line in lines if line[17:21] in elements]
    whole = [line for line in wanted if _DLY_WIDTH <= len(line) <= _DLY_WIDTH + 3]
    if broken := len(wanted) - len(whole):
        sheet.doubt("garbled-rows", f"{broken} lines of the wrong length are left out")
    days = [
        (x[:11], f"{x[11:17]}{day:02}", x[17:21].lower(), x[at : at + 5], x[at + 6 : at + 7])
        for x in whole
        for day, at in enumerate(range(21, _DLY_WIDTH, 8), 1)
    ]
    reports = pd.DataFrame(days, columns=[*_KEYS, "value", "flag"])
    time = times.from_digits(pd.to_numeric(reports.date, errors="coerce").to_numpy(float))
    reports = reports.assign(date=time, value=sheet.numbers(reports, "value"))
    return _observe(sheet, *_by_day(sheet, reports), _LAYOUT, _TENTHS)


def read_long(sheet: Sheet) -> list[Observations] | None:
    """Rows of station, date, element, value and three flags, perhaps after an index column."""
    matches = enumerate(map(_LONG_ROW.match, sheet.head[:5]))
    row, match = next(((row, match) for row, match in matches if match), (0, None))
    if match is None:
        return None
    above = [line for line in sheet.head[:row] if not re.search(_ID, line)]
    names = [str(i) for i in range(len(split(sheet.head[row], match["by"])))]
    first = int(match["index"] is not None)
    names[first : first + 4] = ["station", "date", "element", "value"]
    header = map(plain, split(above[-1], match["by"]) if above else [])
    named = [i for i, name in enumerate(header) if re.fullmatch(r"q(uality)?.?flag", name)]
    if named or len(names) >= first + 7:
        names[named[0] if named else first + 5] = "flag"
    else:
        sheet.doubt("no-flags", _UNFLAGGED)
    sheet.name_columns(len(above) - 1, match["by"], names)
    rows = sheet.read(["station", "date", "element", "value", "flag"], ["station", "flag"])
    rows["element"] = rows.element.astype(str).str.strip().str.lower()
    if garbled := (~rows.element.str.fullmatch("[a-z][a-z0-9]{3}", na=False)).sum():
        sheet.doubt("garbled-rows", f"{garbled} rows that name no element are left out")
    rows = rows[rows.element.isin(_elements(sheet))].reset_index(drop=True)
    time, _ = dates.parse(sheet, rows.date)
    reports = rows.assign(date=time, value=sheet.numbers(rows, "value"), flag=rows.get("flag", ""))
    return _observe_table(sheet, *_by_day(sheet, reports), _LAYOUT)


def read_wide(sheet: Sheet) -> list[Observations] | None:
    """A row for each day, and a column for each element with its flags in ELEMENT_ATTRIBUTES.

    Climate Data Online exports these columns with decimals, in m/s or mph, and does not say which.
    """
    if not any(sheet.find_columns(speed, "date") for speed in (*_SPEEDS, *_FASTEST)):
        return None
    flags = {
        element: name
        for name in sheet.names
        if (element := name[:4]) in _elements(sheet) and name[5:] == "attributes"
    }
    rows = read_rows(sheet, _LAYOUT, _elements(sheet), list(flags.values()))
    if any(speed in rows and speed not in flags for speed in _SPEEDS):
        sheet.doubt("no-flags", _UNFLAGGED)
    for element, name in flags.items():
        cells = rows[name].fillna("").astype("str")
        rows[f"{element} flag"] = cells.str.extract(r"^[^,]*,([^,]*)", expand=False)
    time = dates.parse(sheet, rows.date)[0]
    return _observe_table(sheet, rows, time, replace(_LAYOUT, station=sheet.stem))
