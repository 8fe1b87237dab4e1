"""Rijkoort (1983): what follows from the printed numbers alone."""

from typing import Literal

import pandas as pd
import xarray as xr

from analysis import published
from analysis.evidence import ledger
from analysis.evidence.ledger import Tables
from analysis.extremes.rijkoort.models import printed_levels
from analysis.extremes.solver import PERIODS
from analysis.papers.rijkoort.tables import calendar_hours
from analysis.papers.rows import input_rows, printed_table
from analysis.parent.rijkoort.places import map_parameters
from analysis.parent.rijkoort.smoothing import parameters_from
from analysis.support.messages import InputError

PAPER = "rijkoort"
YEARS = 15


def own_parameters(source: Literal["tables", "maps"]) -> xr.Dataset:
    """Rijkoort's smoothed model from his own report, where `printed_parameters` is Smits's copy.

    "tables" is Tables 1 and 2 as they stand, misprints included, with the hours of 15 years taken
    per year. "maps" is what his maps rest on, as nearly as can be told: the 27 places of Tables 1
    and 4, his three adjusted shapes, and Table 2 as Smits mended it.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> model = rijkoort.own_parameters("maps")
    >>> model.sizes["station"], model["shape"].sel(station="270").item()
    (27, 2.4)
    """
    if source == "maps":
        model = map_parameters()
        adjusted = published.table(PAPER, "1")["shape"].to_xarray().reindex_like(model.station)
        return model.assign(shape=adjusted.fillna(model["shape"]))
    if source != "tables":
        raise InputError(f"Rijkoort has no parameters of {source!r}. Use 'tables' or 'maps'.")
    seasons = published.table(PAPER, "2")
    seasons[["d0", "n0"]] /= YEARS
    return parameters_from(published.table(PAPER, "1"), seasons)


def sector_excess() -> xr.DataArray:
    """By how much (m/s) each station's strongest sector exceeds all directions in his model."""
    year, sector = (printed_levels(periods=PERIODS, by=by).level for by in ("year", "sector"))
    return sector.max("sector") - year


def height_rows() -> pd.DataFrame:
    """Section 12: the differences follow from the table, and the rest needs the mast's record."""

    def differences(table: Tables) -> pd.DataFrame:
        height = table(PAPER, "height")
        gaps = {k: height[f"{k}_day"] - height[f"{k}_night"] for k in ("scale", "shape")}
        return pd.DataFrame(gaps).add_suffix("_difference")

    measured = published.table(PAPER, "height").filter(regex="day|night")
    why = "The record of the Vlaardingen mast, 1967-1968, is not public."
    rows = [input_rows(PAPER, "height", differences), ledger.needs_data(PAPER, "", measured, why)]
    return pd.concat(rows).assign(item="Section 12 table")


def smoothing_rows() -> pd.DataFrame:
    """Table 2's hours from the calendar, and the sums of section 10's table."""
    hours = (YEARS * calendar_hours()).set_axis(["d0", "n0"], axis=1)
    counts, _ = printed_table(PAPER, "deviations")
    text = published.table(PAPER, "text").value
    cases = dict.fromkeys(counts.index, text["test cases"])
    leap_days = (
        "January and February add up to 15 years with three leap days, and we take the mean year "
        "of Smits's Table 3.4."
    )
    lost = "The row adds up to 81 in our copy, which may have lost a digit or a column."
    lacking = (
        "It needs the potential wind of the 15 test stations in Table 4's periods, of which no "
        "public set is known."
    )
    chosen = "It is a choice of the model, not a result."
    sums, item = counts.sum(axis=1), "Section 10 table"
    rows = [
        input_rows(PAPER, "2", lambda _: hours, leap_days, "hours from the calendar", draws=1),
        ledger.compare_inputs(PAPER, f"{item}, cases in all", cases, lambda _: sums, 0, lost, 1),
        ledger.needs_data(PAPER, item, counts, lacking),
        ledger.needs_data(PAPER, "Text", text.filter(like="N3"), chosen),
    ]
    return pd.concat(rows)
