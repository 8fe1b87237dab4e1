"""The complete-years rule, and how much of each month was observed."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from analysis.records.observing.coverage import coverage, hours_in
from analysis.records.record import SAMPLED, month_number, year_index
from analysis.strata.definition import MONTH_DAYS
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.messages import InputError, Note

_VALUES = (*SAMPLED, "thunder", "gustiness", "mean_speed")


def monthly_coverage(record: xr.Dataset) -> xr.DataArray:
    """Share of each month that was observed, on station x year x month, January being 0."""
    years, year = year_index(record)
    place = 12 * year + month_number(record.time.values) % 12
    hours = hours_in(record, place, 12 * years.size).reshape(-1, years.size, 12)
    coords = {**record.station.coords, "year": years, "month": np.arange(12)}
    return xr.DataArray(hours / (24 * MONTH_DAYS), coords, ("station", "year", "month"))


def complete_years(record: xr.Dataset, min_coverage: float = MIN_COVERAGE) -> xr.Dataset:
    """The record with every year blanked of which less than `min_coverage` was observed.

    A year that misses its stormy months has too low a maximum and too few storms, so it is left
    out whole.
    """
    if not 0 < min_coverage <= 1:
        raise InputError(f"A coverage of {min_coverage} is no share. Give a value like 0.9.")
    keep = (coverage(record) >= min_coverage).values
    if keep.all():
        return record
    mask = xr.Variable(("station", "time"), keep[:, year_index(record)[1]])
    return record.assign({name: record[name].where(mask) for name in _VALUES if name in record})


def describe_dropped(share: xr.DataArray, min_coverage: float) -> Iterator[list[Note]]:
    """For each station of `coverage`, a note on the years with data that the rule leaves out."""
    for row in share.values:
        short = np.flatnonzero((row > 0) & (row < min_coverage))
        years = ", ".join(f"{share.year.values[i]} ({row[i]:.1%})" for i in short)
        text = (
            f"The complete-years rule (at least {min_coverage:.0%} observed) leaves out {years}; "
            f"{(row >= min_coverage).sum()} years remain."
        )
        yield [Note("years-left-out", text)] if years else []
