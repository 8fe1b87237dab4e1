"""Ledger rows for a printed table by its number, with stations under their names."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.evidence import ledger
from analysis.evidence.ledger import Basis, Tables
from analysis.naming.frames import by_name
from analysis.records.record import month_number, year_index, year_span

_OWN_SHARE = 0.8
"""The share of a paper's months in which a station needs wind to count as having its years."""


def _labelled(paper: str, number: str, table: Any) -> Any:
    """Name a table's stations as the printed table's are. One value for all cells stays as is."""
    if not isinstance(table, pd.DataFrame):
        return table
    return by_name(table.rename_axis(published.decimals(paper, number).index.name))


def printed_table(paper: str, number: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The numbers of a printed table and their decimals."""
    numbers = published.table(paper, number).select_dtypes("number")
    return by_name(numbers), by_name(published.decimals(paper, number))


def input_rows(
    paper: str,
    number: str,
    compute: Callable[[Tables], pd.DataFrame],
    why: str | pd.DataFrame = ledger.UNKNOWN,
    how: str = "",
    draws: int = 100,
) -> pd.DataFrame:
    """`ledger.compare_inputs` for those cells of a printed table that `compute` gives."""
    printed, places = printed_table(paper, number)
    item = f"Table {number}, {how}" if how else f"Table {number}"
    named = partial(_labelled, paper, number)
    return ledger.compare_inputs(
        paper, item, printed, lambda tables: named(compute(tables)), places, named(why), draws
    )


def text_input_rows(
    paper: str,
    compute: Callable[[Tables], Mapping[str, float]],
    why: ledger.Reasons = ledger.UNKNOWN,
    draws: int = 100,
) -> pd.DataFrame:
    """`ledger.compare_inputs` for numbers in a paper's prose, named as in its table "text"."""
    text = published.table(paper, "text")
    return ledger.compare_inputs(paper, "Text", text.value, compute, text.decimals, why, draws)


def copy_rows(
    paper: str,
    number: str,
    original: pd.DataFrame,
    how: str,
    why: str | pd.DataFrame = ledger.UNKNOWN,
    allowance: float = 0.0,
) -> pd.DataFrame:
    """`ledger.compare_copy` for those cells of a printed table that repeat `original`."""
    printed, places = printed_table(paper, number)
    original, why = _labelled(paper, number, original), _labelled(paper, number, why)
    item = f"Table {number}, {how}"
    return ledger.compare_copy(paper, item, printed, original, places, why, allowance)


def own_years(record: xr.Dataset, years: str) -> pd.Series:
    """By station id, whether it has wind in most months of these years, and in no other year."""
    first, last = year_span(years)
    calendar, index = year_index(record)
    inside = ((calendar >= first) & (calendar <= last))[index]
    month, own = month_number(record.time.values), []
    for seen in np.isfinite(record.speed.values):
        enough = np.unique(month[seen]).size >= _OWN_SHARE * 12 * (last - first + 1)
        own.append(bool(enough and inside[seen].all()))
    return pd.Series(own, pd.Index(record.station.values, name="station"))


def wind_rows(
    paper: str,
    number: str,
    computed: pd.DataFrame,
    basis: Basis,
    margin: float | pd.DataFrame = 0.0,
    why: str | pd.DataFrame = ledger.UNKNOWN,
    how: str = "from the record",
) -> pd.DataFrame:
    """`ledger.compare_wind` for every number of a printed table.

    `basis.own` may be a Series by the table's rows. `margin` is in the table's units.
    """
    printed, places = printed_table(paper, number)
    computed = _labelled(paper, number, computed[~computed.index.duplicated()])
    if isinstance(basis.own, pd.Series):
        own = _labelled(paper, number, pd.DataFrame(dict.fromkeys(printed, basis.own)))
        basis = replace(basis, own=own[~own.index.duplicated()])
    margin, why = _labelled(paper, number, margin), _labelled(paper, number, why)
    item = f"Table {number}, {how}"
    return ledger.compare_wind(paper, item, printed, computed, places, basis, margin, why)


def text_wind_rows(
    paper: str,
    computed: Mapping[str, float],
    basis: Basis,
    margin: float | ledger.Numbers = 0.0,
    why: ledger.Reasons = ledger.UNKNOWN,
) -> pd.DataFrame:
    """`ledger.compare_wind` for numbers in a paper's prose."""
    text = published.table(paper, "text").loc[list(computed)]
    item = "Text, from the record"
    return ledger.compare_wind(paper, item, text.value, computed, text.decimals, basis, margin, why)
