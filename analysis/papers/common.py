"""Small steps that several notebooks take: choosing stations, and tables from results."""

from collections.abc import Sequence
from typing import TypeVar

import pandas as pd
import xarray as xr

from analysis import ledger, published
from analysis.extremes.solver import CURVE_PERIODS
from analysis.parent.frequency import cumulative

Data = TypeVar("Data", xr.Dataset, xr.DataArray)

KNMI = "knmi-1962-1976"
EXPOSURE = "The paper used potential wind, and KNMI's hourly files hold measured wind."


def pick(data: xr.Dataset | xr.DataArray, *wanted: str) -> list[str]:
    """The ids of a paper's example stations; other stations stand in for those that are absent."""
    ids = data.station.values.tolist()
    return [*(i for i in wanted if i in ids), *(i for i in ids if i not in wanted)][: len(wanted)]


def first_stations(data: Data, count: int = 12) -> list[Data]:
    """The first stations, one by one: as many as a figure has room for."""
    return [data.isel(station=row) for row in range(min(count, data.sizes["station"]))]


def name_of(data: xr.Dataset | xr.DataArray) -> str:
    """The name of the one station."""
    return str(data["name"].item())


def frame(data: xr.Dataset | xr.DataArray) -> pd.DataFrame:
    """A dataset on one dimension, or an array on two, as a table with plain labels."""
    data = data.reset_coords(drop=True)
    if isinstance(data, xr.DataArray):
        data = data.transpose("station", ..., missing_dims="ignore")
    table = data.to_pandas()
    assert isinstance(table, pd.DataFrame)
    return table.rename(index=_label, columns=_label)


def _label(value: object) -> object:
    return f"{value:g}" if isinstance(value, float | int) else value


def named(data: xr.Dataset | xr.DataArray) -> pd.DataFrame:
    """`frame` with the stations' names in place of their ids."""
    return frame(data).set_axis(pd.Index(data["name"].values, name="station"))


def by_name(table: pd.DataFrame) -> pd.DataFrame:
    """A table by KNMI number with the papers' station names instead."""
    return (
        table.rename(index=published.stations()["name"]) if table.index.name == "station" else table
    )


def with_curve(periods: Sequence[float]) -> list[float]:
    """The periods asked for, the papers' own, and those that draw a curve."""
    return sorted({*CURVE_PERIODS, *periods})


def observed_cdf(table: xr.Dataset) -> pd.Series:
    """One stratum's cumulative frequency by speed in m/s, for probability paper."""
    table = table.squeeze()
    series = pd.Series(cumulative(table).values, table.upper.values)
    series = series[(table["count"].values > 0) & (series < 1 - 1e-12)]
    # Steps of 0.1 m/s would crowd the markers into a line.
    return series[~(series.index.to_series() // 1).duplicated()]


def printed_rows(
    paper: str,
    number: str,
    computed: pd.DataFrame,
    why: str | pd.DataFrame = ledger.UNKNOWN,
    how: str = "",
) -> pd.DataFrame:
    """Ledger rows for those cells of a printed table that `computed` gives from printed inputs."""
    printed = published.table(paper, number).loc[computed.index, computed.columns]
    places = published.decimals(paper, number)
    printed, computed = (t.rename_axis(places.index.name) for t in (printed, computed))
    printed, computed, places = (by_name(t) for t in (printed, computed, places))
    why = why if isinstance(why, str) else by_name(why.rename_axis(places.index.name))
    return ledger.compare(
        paper, f"Table {number}{how and ', '}{how}", printed, computed, places, why
    )


def record_rows(
    paper: str,
    number: str,
    computed: pd.DataFrame,
    record: xr.Dataset,
    dataset: str = KNMI,
    why: str = EXPOSURE,
) -> pd.DataFrame:
    """Ledger rows for every number of a printed table that rests on the paper's own `dataset`."""
    printed = published.table(paper, number).select_dtypes("number")
    computed = computed[~computed.index.duplicated()].reindex_like(printed)
    printed, computed, places = (
        by_name(t) for t in (printed, computed, published.decimals(paper, number))
    )
    item = f"Table {number}, from the record"
    return ledger.compare_record(paper, item, printed, computed, places, record.attrs, dataset, why)
