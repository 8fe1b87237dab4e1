"""A long table, with a row for each element and time, rewritten with a column for each element."""

import re

import pandas as pd

from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import (
    DOUBTFUL,
    SPEEDS,
    is_other,
    meaning,
    role,
    statistic,
    words,
)
from analysis.reading.tables.header import unit_rows
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.sheet import Sheet
from analysis.reading.tables.time_columns import FULL_DATE
from analysis.reading.tables.unread import as_numbers
from analysis.records.units import units_in

_VALUE = (
    r"values?|val|reading|result|measurement|obs|observation|(mess)?wert|waarde|valeur|valore?|verdi"
    r"|varde|vaerdi|arvo|wartosc|hodnota|значение|値|值|값"
)
_ELEMENT = (
    r"(element|param|variab|quantity|metric|measure|property|sensor|channel|grootheid|messgro"
    r"|grandeur|magnitud|suure|параметр|элемент|要素)\w*( (id|name|code|type))?"
)
_UNIT = (
    r"(\w+ )?(units?|uom|einheit|eenheid|unite|unidade?|unita|enhe[dt]|yksikko|единица|単位)"
    r"( of \w+)?"
)
_HEIGHT = r"(sensor )?(height|level|hoogte|hohe|hauteur|altura|z)"
_STATISTIC = r"stat|statistic|aggregat\w+|method"
_WINDS = (*SPEEDS, "u", "v")
_MOST_ELEMENTS = 300


def _named(sheet: Sheet, pattern: str) -> list[str]:
    return [n for n, text in sheet.spelled.items() if re.fullmatch(pattern, words(text, False))]


def _names_wind(text: str) -> bool:
    return meaning(text).role in _WINDS and meaning(text).strength > DOUBTFUL


def _is_header(names: list[str]) -> bool:
    named = names[1 : len(names) - (names[-1] == "")]  # a line may end in its delimiter
    if len(names) < 3 or not all(named) or any(name[:1].isdecimal() for name in names):
        return False
    valued = any(re.fullmatch(rf"(\w+ )?({_VALUE})", words(name, False)) for name in names)
    return valued and not any(map(_names_wind, names))


def _is_dated(sheet: Sheet, name: str) -> bool:
    dated = role(sheet.spelled[name]) in ("date", "clock", "year", "month")
    return dated or bool(FULL_DATE.match(sheet.first_cell(name)))


def _element_column(sheet: Sheet, rows: pd.DataFrame, names: list[str]) -> str | None:
    """The column whose cells name a wind, or else the one that is named for elements."""
    cells = {name: rows[name].dropna().unique() for name in names}
    names = [name for name in names if 0 < len(cells[name]) <= _MOST_ELEMENTS]
    for name in names:
        if any(_names_wind(str(cell)) for cell in cells[name]):
            return name
    return next((name for name in _named(sheet, _ELEMENT) if name in names), None)


def _keys(rows: pd.DataFrame, labels: pd.Series, keys: list[str], spare: list[str]) -> list[str]:
    """Add to the keys the spare columns that tell repeated rows apart, such as a station's id.

    A flag or a row number is not added, as it would split the elements of one time.
    """

    def sizes(names: list[str]) -> tuple[int, int]:
        cells = [rows[name] for name in names]
        copy = rows.groupby([*cells, labels], dropna=False).cumcount()
        return rows.groupby([*cells, copy], dropna=False).ngroups, int((copy > 0).sum())

    lines, repeats = sizes(keys)
    for name in sorted(spare, key=lambda name: sizes([*keys, name])) if repeats else ():
        more, fewer = sizes([*keys, name])
        if fewer < repeats and more < 1.25 * lines:
            keys, repeats = [*keys, name], fewer
    return keys


def _qualified(sheet: Sheet, rows: pd.DataFrame, labels: pd.Series) -> pd.Series:
    """Add the height and the statistic to the elements' names, where those affect the choice."""
    for name in _named(sheet, _HEIGHT)[:1]:
        metres = rows[name].str.rstrip(" m")
        if metres.groupby(labels).nunique().max() > 1 or as_numbers(metres).between(1, 9).any():
            labels = labels + (" " + metres + " m").fillna("")
    for name in _named(sheet, _STATISTIC)[:1]:
        if any(map(statistic, rows[name].dropna().unique())):
            labels = labels + (" " + rows[name]).fillna("")
    return labels


def _follows(cells: pd.Series, labels: pd.Series) -> bool:
    """Whether a column depends on the element alone. As a key it would split each time's row."""
    return bool(cells.nunique() > 1 and cells.groupby(labels).nunique().max() == 1)


def _wide(sheet: Sheet, rows: pd.DataFrame, labels: pd.Series, keys: list[str], value: str) -> str:
    """Pivot the rows to CSV text with a row of units. Repeated rows stay repeated."""
    cells = [rows[name] for name in keys]
    copy = rows.groupby([*cells, labels], dropna=False).cumcount()
    line = rows.groupby([*cells, copy], dropna=False, sort=False).ngroup()
    left = rows[keys].groupby(line).first().rename(columns=sheet.spelled)
    right = rows[value].set_axis(pd.MultiIndex.from_arrays([line, labels])).unstack()
    table = pd.concat([left, right], axis=1)
    column, in_name = _named(sheet, _UNIT), " ".join(units_in(sheet.spelled[value]))
    stated = rows[column[0]].fillna("") if column else pd.Series(in_name, rows.index)
    units = stated.groupby(labels).agg(lambda own: " ".join(own.unique()))
    head = units.reindex(table.columns).to_frame().T.to_csv(index=False, lineterminator="\n")
    return head + table.to_csv(index=False, header=False, lineterminator="\n")


def widen(sheet: Sheet) -> None:
    """If the sheet is a long table, rewrite it with a column for each element."""
    mentioned = not sheet.lower.isascii() or re.search(_VALUE, sheet.lower)  # a quick first test
    if not (mentioned and sheet.find(_is_header, "")):
        return
    dates = [name for name in sheet.names if _is_dated(sheet, name)]
    values = _named(sheet, rf"(\w+ )?({_VALUE})")
    value = next((n for n in values if n not in dates and sheet.first_cell(n)), None)
    skip, lower = unit_rows(sheet)
    if not (dates and value) or any(map(_names_wind, lower.values())):  # the header lies lower
        return
    rows, chooser = sheet.read(text=sheet.names, skip=skip), Chooser(sheet, Layout(infer=True), {})
    hints = sheet.plan.hints
    given = [*(hints.time_column or "").split(","), hints.clock_column, hints.station_column]
    hinted = [chooser.find(name) for name in given if name]
    spare = [n for n in sheet.names if n not in (value, *_named(sheet, _UNIT))]
    known = [n for n in spare if chooser.meanings[n].role not in (None, "name", *_WINDS)]
    keys = [n for n in spare if n in (*dates, *known, *hinted)]
    if not (element := _element_column(sheet, rows, [n for n in spare if n not in keys])):
        return
    labels = rows[element].fillna("unnamed").astype(str).str.strip()
    named = (chooser.find(name) for name in (hints.speed_column, hints.gust_column) if name)
    if value in named and (labels.nunique() == 1 or not any(map(_names_wind, labels.unique()))):
        return
    places = [name for name in chooser.station_columns() if name != element]
    rows[places] = rows[places].ffill()
    others = [label for label in labels.unique() if role(label) is None and is_other(label)]
    if 0 < (count := labels.isin(others).sum()) < len(rows):
        text = f"{count} rows of other elements, such as {others[0]!r}, are not read"
        sheet.detail("other-elements", text)
        rows, labels = rows[~labels.isin(others)], labels[~labels.isin(others)]
    labels = _qualified(sheet, rows, labels)
    keys = [n for n in keys if n in (*dates, *places) or not _follows(rows[n], labels)]
    keys += [name for name in chooser.named("name") if name not in (element, *keys)]
    keys = _keys(rows, labels, keys, [name for name in spare if name not in (element, *keys)])
    sheet.rewrite(_wide(sheet, rows, labels, keys, value))
    sheet.detail("long-table", f"each element in {sheet.shown(element)} is read as a column")
