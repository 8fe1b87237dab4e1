"""Steps of the study of a user's own stations that no paper has."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analysis.errors import InputError
from analysis.extremes.levels import return_levels
from analysis.extremes.recommended.storm_kinds import largest_storms
from analysis.naming.tables import to_table
from analysis.parent.frequency import sample_moment, tabulate
from analysis.parent.weibull import goodness, power_density, weibull_moment
from analysis.records.record import lacks_direction
from analysis.strata import Strata

BANDS = (0, 2, 4, 6, 8, 12)


def with_direction(record: xr.Dataset) -> xr.Dataset:
    """The stations that have directions."""
    blind = lacks_direction(record) | (record.direction.count("time").values == 0)
    if blind.all():
        raise InputError("The record has no wind directions. Add a column with them.")
    return record.isel(station=~blind)


def rose_shares(record: xr.Dataset, strata: Strata) -> xr.DataArray:
    """Per cent of all hours by sector and speed `band`; hours with no direction are in none."""
    table = tabulate(
        record.assign(speed=record.speed.where(record.direction.notnull())), "sector", strata
    )
    ends = [*BANDS[1:], np.inf]
    parts = [
        table["count"].where((table.speed >= low - 1e-6) & (table.speed < high - 1e-6)).sum("bin")
        for low, high in zip(BANDS, ends, strict=True)
    ]
    names = [
        f"{a} to <{b} m/s" if np.isfinite(b) else f"≥{a} m/s"
        for a, b in zip(BANDS, ends, strict=True)
    ]
    return 100 * xr.concat(parts, pd.Index(names, name="band")) / record.speed.count("time")


def suitability(table: xr.Dataset, fitted: xr.Dataset) -> pd.DataFrame:
    """A fit's parameters and errors, and whether a Weibull suits: "well", "roughly" or "poorly".

    Well is a CDF within 0.03 and power within 5 %; roughly is within 0.06 and 15 %.
    """
    if fitted.scale.isnull().all():
        raise InputError("A Weibull fit needs 30 values at three or more speeds. Add data.")
    miss = goodness(fitted, table).max_difference
    power = 100 * (weibull_moment(fitted, 3) / sample_moment(table, 3) - 1)
    columns = {
        "scale (m/s)": fitted.scale,
        "shape": fitted["shape"],
        "calms": fitted.calm,
        "power (W/m²)": power_density(fitted),
        "max difference": miss,
        "power error (%)": power,
    }
    grades = [miss.isnull(), (miss < 0.03) & (abs(power) < 5), (miss < 0.06) & (abs(power) < 15)]
    return to_table(xr.Dataset(columns)).assign(
        suits=np.select(grades, ["no fit", "well", "roughly"], "poorly")
    )


def level_table(levels: xr.Dataset) -> pd.DataFrame:
    """Return levels with their intervals, a row for each station, group and period."""
    table = levels[["level", "lower", "upper", "reason"]].to_dataframe().reset_index()
    keys = [key for key in ("name", "season", "sector", "return_period") if key in table]
    table = table.set_index(keys)[["level", "lower", "upper", "reason"]]
    return table if table.reason.any() else table.drop(columns="reason")


def measured_gust_levels(days: xr.Dataset, periods: Sequence[float], seed: int) -> xr.Dataset:
    """Gumbel levels (m/s) of the highest gusts of complete years, to set beside the Bulgarian."""
    return return_levels(days, "gumbel", periods, seed=seed, min_coverage=0.9, variable="gust")


def storms_by_name(kinds: xr.Dataset) -> pd.DataFrame:
    """`largest_storms` under the stations' names, with headings for a reader."""
    headings = {
        "time": "peak time (UTC)",
        "peak": "peak (m/s)",
        "storm_kind": "kind",
        "second_kind": "chance of second kind",
        "years": "return period (years)",
    }
    names = dict(zip(kinds.station.values, kinds["name"].values, strict=True))
    return largest_storms(kinds).rename(names, level="station").rename(columns=headings)
