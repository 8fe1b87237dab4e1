"""A user's covariate by year, and the year for which levels are stated."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from analysis.records.runs import year_spans
from analysis.support.arrays import Array
from analysis.support.files import read_cells
from analysis.support.messages import InputError, Note

Given: TypeAlias = str | PathLike[str] | pd.Series | Mapping[int, float]
_REMEDY = "Give one number for each year, as in the line 1990,0.45."


def _read(path: Path) -> pd.Series:
    try:
        rows = read_cells(path)
    except (OSError, csv.Error) as error:
        raise InputError(
            f"{path}: the covariate cannot be read ({getattr(error, 'strerror', error)}). "
            'Give "time", or a CSV file of year,value.'
        ) from error
    if wide := next((row for row in rows if len(row) > 2), None):
        raise InputError(f"{path}: {','.join(wide)[:40]!r} is not a year and a value. {_REMEDY}")
    rows = [[cell.replace(",", ".") for cell in row] for row in rows]
    rows = rows[1:] if rows and not rows[0][0][:1].isdigit() else rows
    values = [
        row[1] if row[1:] and row[1].lower() not in ("", "na", "nan") else None for row in rows
    ]
    return pd.Series(values, [row[0] for row in rows], object)


def _checked(series: pd.Series, name: str) -> pd.Series:
    series = series.dropna()
    years, values = (
        pd.to_numeric(pd.Series(list(part), dtype=str), errors="coerce").to_numpy(float)
        for part in (series.index, series)
    )
    wrong = ~np.isfinite(values) | ~np.isin(years, np.arange(1, 10_000))
    if wrong.any():
        cause = f"{series.index[wrong][0]}: {series[wrong].iloc[0]} is not a year and a number"
    elif (twice := pd.Index(years).duplicated()).any():
        cause = f"{years[twice][0]:.0f} comes twice"
    elif np.unique(values).size < 2:
        cause = "it has fewer than two different values"
    else:
        return pd.Series(values, years.astype(int))
    raise InputError(f"{name}: {cause}. {_REMEDY}")


@dataclass(frozen=True, eq=False)
class Covariate:
    """`values` by year, or None for time in decades, and the year of the levels if one is set."""

    values: pd.Series | None
    for_year: int | None

    @classmethod
    def of(cls, given: Given, for_year: int | None) -> "Covariate":
        """Take "time", a series or mapping by year, or the path of a CSV file of year,value."""
        if for_year is not None and not (isinstance(for_year, Integral) and 0 < for_year < 10_000):
            raise InputError(f"Cannot state levels for the year {for_year!r}. Give one like 2030.")
        if isinstance(given, str) and given == "time":
            return cls(None, for_year)
        if isinstance(given, str | PathLike):
            name, series = str(given), _read(Path(given).expanduser())
        elif isinstance(given, pd.Series | Mapping):
            name, series = "The covariate", pd.Series(given)
        else:
            raise InputError('The covariate must be "time", a series by year, or a CSV file.')
        values = _checked(series, name)
        if for_year is not None and for_year not in values.index:
            raise InputError(f"{name} has no value for {for_year}. Add one, or give another year.")
        return cls(values, for_year)

    def _at(self, years: np.ndarray) -> np.ndarray:
        return years / 10 if self.values is None else self.values.reindex(years).to_numpy()

    def added_to(self, summary: xr.Dataset) -> xr.Dataset:
        """Add `for_year`, the `covariate` less its value in that year, and the years `left_out`."""
        years = summary.year.values
        observed = summary.maximum.notnull().any(set(summary.maximum.dims) - {"station", "year"})
        values = summary.year.copy(data=self._at(years)).where(observed).transpose("station", ...)
        stated = np.where(values.notnull(), years, 0).max(axis=1)
        if self.for_year is not None:
            stated = np.full_like(stated, self.for_year)
        return summary.assign(
            for_year=("station", stated),
            covariate=values - xr.DataArray(self._at(stated), dims="station"),
            left_out=(observed & values.isnull()).astype(float),
        )

    def describe(self, sample: xr.Dataset, slopes: Array, min_years: int) -> list[list[Note]]:
        """Each station's notes. `slopes` is on station x (slope, lower end, upper end) x groups."""
        return [
            list(self._notes(sample.isel(station=row), own.reshape(3, -1), min_years))
            for row, own in enumerate(slopes)
        ]

    def _notes(self, station: xr.Dataset, slopes: Array, min_years: int) -> Iterator[Note]:
        if (lacking := station.year.values[station.left_out.values == 1]).size:
            text = f"{lacking.size} years lack the covariate and are left out"
            yield Note("covariate-lacking", f"{text}: {year_spans(lacking)}.")
        slopes = slopes[:, np.isfinite(slopes[0])]
        if not slopes.size:
            text = f"A fit needs {min_years} complete years with a covariate that varies."
            yield Note("covariate-unfit", text)
            return
        unit = "a decade" if self.values is None else "for each unit of the covariate"
        least, most = (
            "{:+.3g} m/s {unit} (95% interval {:+.3g} to {:+.3g})".format(*slopes[:, i], unit=unit)
            for i in (slopes[0].argmin(), slopes[0].argmax())
        )
        change = least if slopes.shape[1] == 1 else f"between {least} and {most}"
        year = station.for_year.item()
        yield Note("slope", f"The levels are those of {year}: the maxima change by {change}.")
        if not station.covariate.min() <= 0 <= station.covariate.max():
            what = year if self.values is None else f"The covariate of {year}"
            yield Note(
                "extrapolation",
                f"{what} lies beyond the data, so this is an extrapolation: the interval takes "
                "it for granted that the line goes on.",
            )
