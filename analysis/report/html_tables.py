"""A table as a reader sees it, with words for headings, and as a program reads it."""

import html
import re
from collections import defaultdict
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.naming.frames import frame, to_table
from analysis.naming.words import Headings, heading, with_headings
from analysis.support.files import csv_text
from analysis.support.guards import RESULT, Kind
from analysis.support.guards.check import dict_of
from analysis.support.messages import InputError

Tabular: TypeAlias = pd.DataFrame | pd.Series | xr.Dataset | xr.DataArray | Mapping[str, Any]
_USERS_TEXT = ("station", "name", "donor")
_NOTES = {"reason", "remark", "remarks"}
TABULAR: Kind = Kind(
    "a table or a result",
    "Give a DataFrame, a Series, a Dataset or a DataArray, or a dictionary of those",
    lambda table: RESULT.fits(table) or isinstance(table, pd.DataFrame | pd.Series | Mapping),
    lambda table: dict_of(TABULAR).mend(table) if isinstance(table, dict) else table,
)


def as_frame(table: Tabular) -> pd.DataFrame:
    """Any `Tabular` as a DataFrame; the tables of a dictionary stand side by side."""
    if isinstance(table, xr.Dataset | xr.DataArray):
        return to_table(table)
    if isinstance(table, pd.Series | pd.DataFrame):
        return table.to_frame() if isinstance(table, pd.Series) else table
    parts = {name: as_frame(part) for name, part in table.items()}
    words = {k: v for part in parts.values() for k, v in part.attrs.get("headings", {}).items()}
    return with_headings(pd.concat(parts, axis=1), words)


def _keys(labels: pd.Index, order: list[Any], names: Mapping[str, str] | None = None) -> list[Any]:
    """Turn labels into tuples of text, so that 50.0 matches "50", with levels in this `order`."""
    if labels.nlevels > 1 and None not in order and set(labels.names) == set(order):
        labels = labels.reorder_levels(order)
    levels = []
    for level, name in enumerate(labels.names):
        texts = [f"{v:g}" if isinstance(v, Real) else v for v in labels.get_level_values(level)]
        levels.append([names.get(v, v) for v in texts] if names and name == "station" else texts)
    return list(zip(*levels, strict=True))


def _places(ours: list[Any], our_ids: list[Any], *theirs: list[Any]) -> list[int]:
    """Find each of our labels in `theirs` by name, and by id if names repeat; -1 if absent."""
    found = defaultdict(set)
    for labels in theirs:
        for place, key in enumerate(labels):
            found[key].add(place)
    places = []
    for key, own in zip(ours, our_ids, strict=True):
        hits = found[key]
        if len(hits) > 1 and len(hits := hits & found[own]) != 1:
            name = ", ".join(map(str, key))
            raise InputError(f"The printed table has {name} more than once. Select one of them.")
        places.append(min(hits, default=-1))
    return places


def _named_and_by_id(table: Tabular) -> tuple[pd.DataFrame, pd.DataFrame]:
    named = as_frame(table)
    return named, frame(table) if isinstance(table, xr.Dataset | xr.DataArray) else named


def beside(table: Tabular, printed: Tabular) -> pd.DataFrame:
    """Each of our columns after the printed one of that name, if any row has a printed number."""
    if isinstance(table, xr.DataArray) and isinstance(printed, xr.DataArray):
        printed = printed.transpose(..., *table.dims, missing_dims="ignore")
    (ours, our_ids), (theirs, their_ids) = _named_and_by_id(table), _named_and_by_id(printed)
    dutch = published.stations()["name"].to_dict()
    rows, columns = (
        _places(
            _keys(own, own.names),
            _keys(own_ids, own.names),
            _keys(other, own.names, dutch),
            _keys(other_ids, own.names),
        )
        for own, own_ids, other, other_ids in zip(
            ours.axes, our_ids.axes, theirs.axes, their_ids.axes, strict=True
        )
    )
    theirs = theirs.reset_index(drop=True).reindex(rows)
    parts, labels = [], []
    for place, (column, match) in enumerate(zip(ours.columns, columns, strict=True)):
        both = {"Ours": ours.iloc[:, place]}
        if match >= 0 and theirs.iloc[:, match].notna().any():
            both = {"Printed": theirs.iloc[:, match], **both}
        parts += [part.to_numpy() for part in both.values()]
        labels += [(*(column if isinstance(column, tuple) else [column]), word) for word in both]
    if len(parts) == ours.shape[1]:
        return ours
    joined = pd.DataFrame(dict(enumerate(parts)), ours.index)
    joined.columns = pd.MultiIndex.from_tuples(labels, names=[*ours.columns.names, None])
    joined.attrs = ours.attrs
    return joined


def _cell(value: Any, decimals: int) -> str:
    if value is None or (np.ndim(value) == 0 and pd.isna(value)):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, float | np.floating):
        text = f"{value:.{decimals}f}" if np.isfinite(value) else "∞" if value > 0 else "-∞"
        return text.replace("-", "−" if round(float(value), decimals) else "")
    return str(value)


def _worded(labels: pd.Index, words: Mapping[str, str], across: bool, decimals: int) -> pd.Index:
    """Replace labels by words: all that run `across` the top, but down the side only code names."""
    levels = []
    for level, name in enumerate(labels.names):
        values = labels.get_level_values(level)
        if values.dtype.kind == "f" and not all(
            np.isclose(float(f"{v:g}"), v, 1e-12, 0) for v in values
        ):
            values = pd.Index([_cell(v, decimals) for v in values])  # long floats are rounded
        coded = [
            name not in _USERS_TEXT and (across or not isinstance(v, str) or v in words or "_" in v)
            for v in values
        ]
        texts = [
            _cell(v, 0) if isinstance(v, pd.Timestamp) else heading(v, words) if code else v
            for v, code in zip(values, coded, strict=True)
        ]
        levels.append(pd.Index(texts, name=name and heading(name, words), dtype=object))
    return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)


def _spanned(columns: pd.Index) -> pd.Index:
    """Put each level's name in a row above its columns, where pandas puts it in the corner."""
    levels: list[Any] = []
    for level, name in enumerate(columns.names):
        if name:
            levels.append([name] * len(columns))
        levels.append(columns.get_level_values(level))
    if len(levels) == 1:
        return columns
    return pd.MultiIndex.from_arrays(levels, names=[None] * len(levels))


def _footnoted(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Replace reasons by footnote numbers, and return the footnotes. Empty columns of them go."""
    wordy = [bool(_NOTES & set(key if isinstance(key, tuple) else [key])) for key in table.columns]
    if all(wordy):
        return table, []
    table, numbers, kept = table.copy(), {"": ""}, np.ones(len(wordy), bool)
    for place in np.flatnonzero(wordy).tolist():
        texts = ["" if pd.isna(text) else str(text) for text in table.iloc[:, place]]
        table.isetitem(place, [numbers.setdefault(text, str(len(numbers))) for text in texts])
        kept[place] = any(texts)
    return table.loc[:, kept], [f"Note {n}: {text}" for text, n in numbers.items() if text]


def table_html(
    table: pd.DataFrame, decimals: int = 2, headings: Headings = None, rows: int = 60
) -> str:
    """The table as escaped HTML. Of more than `rows` rows, the first and last are shown."""
    words = {**table.attrs.get("headings", {}), **(headings or {})}
    table, notes = _footnoted(table)
    words |= dict.fromkeys(_NOTES, "Note") if notes else {}
    cells = [[_cell(value, decimals) for value in row] for row in table.astype(object).to_numpy()]
    index = _worded(table.index, words, False, decimals)
    columns = _spanned(_worded(table.columns, words, True, decimals))
    shown = pd.DataFrame(cells, index, columns, dtype=object)
    unlabelled = isinstance(table.index, pd.RangeIndex) and table.index.name is None
    if not unlabelled:
        names = [name or "" for name in shown.index.names]
        for level, name in enumerate(names):
            values = pd.Series(shown.index.get_level_values(level))
            repeats = shown.index.droplevel(list(range(level + 1, len(names)))).duplicated()
            blank = repeats & (values == values.shift()).to_numpy() & (level < len(names) - 1)
            if len(shown) > rows:
                blank[-(rows // 2)] = False  # the first row after the cut
            key = ("",) * (shown.columns.nlevels - 1) + (name,)
            column = key if len(key) > 1 else name
            shown.insert(level, column, values.mask(blank, "").to_numpy(), allow_duplicates=True)
    with pd.option_context("display.max_colwidth", None):
        text = shown.to_html(index=False, max_rows=rows, border=0)
    text += "".join(f"<p><small>{html.escape(note)}</small></p>" for note in notes)
    return re.sub(r"<td>(?=[^<]*[^\W\d_]{4})", '<td style="text-align: left">', text)


def table_csv(table: pd.DataFrame, evidence: str) -> str:
    """All of the table as CSV, under its code names, with an `evidence` column if it has none."""
    names = [" ".join(map(str, c)) if isinstance(c, tuple) else c for c in table.columns]
    flat = table.set_axis(names, axis=1)
    unlabelled = isinstance(flat.index, pd.RangeIndex) and flat.index.name is None
    flat = flat.reset_index(drop=unlabelled, allow_duplicates=True)
    return csv_text(flat if "evidence" in flat else flat.assign(evidence=evidence))
