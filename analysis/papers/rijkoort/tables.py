"""Rijkoort (1983): the paper's checks of its model, and its tables from a record."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.errors import InputError
from analysis.extremes.maxima import gumbel_variate, ranked
from analysis.naming.tables import frame
from analysis.parent.frequency import cumulative, sample_quantile, tabulate
from analysis.parent.rijkoort import mixture
from analysis.parent.rijkoort.harmonics import analyse, harmonic_terms, season_angle
from analysis.parent.rijkoort.smoothing import NEAR_ZERO, STATION_PARAMETERS, relative_amplitudes
from analysis.records.record import select, year_index
from analysis.strata import By, Strata
from analysis.strata.definition import MONTH_DAYS

EXCEEDED = [50, 20, 10, 1, 0.1]
"""Section 10's percentiles, as the per cent of hours above them."""
LABELS = {
    "scale": "Scale a (m/s)",
    "phase": "Seasonal phase χ (°)",
    "shape": "Shape k",
    "stability": "Stability γ",
    "day_amplitude": "Day rose amplitude d*",
    "night_amplitude": "Night rose amplitude n*",
}
SEASON_LABELS = {
    "a1": "Scale: amplitude 1",
    "a2": "Scale: phase 1 (°)",
    "a3": "Scale: amplitude 2",
    "a4": "Scale: phase 2 (°)",
    "k0": "Shape: season",
    "k1": "Shape: amplitude",
    "k2": "Shape: phase (°)",
    "g0": "Stability: season",
    "g1": "Stability: amplitude",
    "g2": "Stability: phase (°)",
    "D1": "Day: amplitude 1",
    "d2": "Day: phase 1 (°)",
    "D3": "Day: amplitude 2",
    "d4": "Day: phase 2 (°)",
    "N1": "Night: amplitude 1",
    "n2": "Night: phase 1 (°)",
    "n4": "Night: phase 2 (°)",
}
"""The fitted parameters of Table 2; day and night are those of the wind rose."""


def calendar_hours() -> pd.DataFrame:
    """Day and night hours a year of one sector in each season, from the table of day hours."""
    hours, strata = published.table("smits", "3.1"), Strata()
    day = ((hours["last"] - hours["first"] + 1).to_numpy() * MONTH_DAYS)[strata.months].sum(axis=1)
    table = pd.DataFrame(
        {"day": day, "night": strata.season_hours - day}, strata.coords()["season"].values
    )
    return table / strata.sectors


def halves(record: xr.Dataset) -> dict[str, xr.Dataset]:
    """The first and the second half of a record's years, by their spans (section 8).

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> list(rijkoort.halves(wind.load(stations="260")))
    ['1962-1969', '1970-1976']
    """
    years = year_index(record)[0]
    if years.size < 2:
        raise InputError("Two periods need at least two years. Give a longer record.")
    spans = (f"{part[0]}-{part[-1]}" for part in np.array_split(years, 2))
    return {span: select(record, years=span) for span in spans}


def diurnal_amplitude(record: xr.Dataset) -> xr.DataArray:
    """Amplitude in m/s of the sine through the mean speed of each hour of the day (fig. 14)."""
    course = record.speed.groupby("time.hour").mean()
    return analyse(course, 15 * course.hour, orders=1).amplitude1


def ratio_through_origin(x: xr.DataArray, y: xr.DataArray) -> float:
    """The least-squares slope of y = slope x."""
    return float((x * y).sum() / (x * x).where(y.notnull()).sum())


def rose_amplitudes(fitted: xr.Dataset) -> xr.Dataset:
    """The roses' `first` and `second` relative amplitude, averaged over the seasons (fig. 9)."""
    first, second = relative_amplitudes(harmonic_terms(fitted)["hours"])
    return xr.Dataset({"first": first, "second": second}).mean("season")


def seasonal_course(fitted: xr.Dataset) -> xr.Dataset:
    """Each season's mean scale, shape and stability over the station's annual mean (fig. 8)."""
    means = fitted[["scale", "shape", "stability"]].mean("sector")
    annual = means.mean("season")
    return means / annual.where(abs(annual) >= NEAR_ZERO)


def percentile_errors(
    cells: xr.Dataset,
    record: xr.Dataset,
    by: By,
    strata: Strata | None = None,
    relative: bool = True,
) -> xr.DataArray:
    """Observed less modelled `EXCEEDED` percentiles (section 10), in m/s or % of the model's."""
    probability = [1 - share / 100 for share in EXCEEDED]
    modelled = mixture.quantile(cells, probability, by)
    observed = sample_quantile(tabulate(record, by, strata), probability)
    error = 100 * (observed / modelled - 1) if relative else observed - modelled
    return error.assign_coords(probability=EXCEEDED).rename(probability="exceeded")


def ranked_cases(error: xr.DataArray) -> list[dict[str, object]]:
    """The stations, or their seasons or sectors, from the best fitted to the worst."""
    size = abs(error).mean("exceeded", skipna=False).reset_coords(drop=True)
    order = size.to_dataframe("size").dropna().sort_values("size").reset_index()
    return order.drop(columns="size").to_dict("records")


def count_large(errors: dict[str, xr.DataArray]) -> pd.DataFrame:
    """For each grouping, how many cases miss 0, 1, 2, ... of the percentiles by more than 10 %."""
    rows = {}
    for by, error in errors.items():
        misses = (abs(error) > 10).sum("exceeded").values[error.notnull().all("exceeded").values]
        rows[by] = np.bincount(misses, minlength=len(EXCEEDED) + 1)
    return pd.DataFrame(rows).T.rename(columns=str).rename_axis("groups")


def extreme_errors(levels: xr.DataArray, maxima: xr.DataArray) -> xr.DataArray:
    """100 (observed - model) / model of the annual maximum at 2 and 10 years (fig. 21)."""
    periods, order = np.array([2, 10]), ranked(maxima)
    observed = [
        np.interp(gumbel_variate(1 - 1 / periods), gumbel_variate(p), speed, np.nan, np.nan)
        for p, speed in zip(
            order.probability.fillna(1 - 1e-9).values, order.maximum.values, strict=True
        )
    ]
    modelled = levels.sel(return_period=periods).transpose("station", "return_period")
    return 100 * (modelled.copy(data=np.array(observed)) / modelled - 1)


def crossing_period(part: xr.Dataset, whole: xr.Dataset) -> xr.DataArray:
    """The return period in years beyond which a sector's Gumbel line lies above the year's."""
    variate = (whole.location - part.location) / (part.scale - whole.scale)
    return -1 / np.expm1(-np.exp(-variate.where(part.scale > whole.scale).clip(max=100)))


def is_phase(name: str) -> bool:
    """Whether a parameter of Tables 1 and 2 is an angle."""
    return (LABELS | SEASON_LABELS).get(name, "").endswith("(°)")


def unwrapped(phase: xr.DataArray) -> xr.DataArray:
    """Phases in degrees, written in the turn of the circle around their mean direction."""
    mean = float(np.angle(np.exp(1j * np.radians(phase)).mean().item(), deg=True)) % 360
    return mean + (phase - mean + 180) % 360 - 180


def align_phases(values: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    """The table with each phase written in the same turn of the circle as in `like`."""
    phases = list(filter(is_phase, values))
    turns = ((like[phases] - values[phases]) / 360).round().reindex_like(values[phases]).fillna(0)
    return values.assign(**(values[phases] + 360 * turns))


def station_table(model: xr.Dataset) -> pd.DataFrame:
    """The six parameters of each station of a smoothed model."""
    return frame(model[list(STATION_PARAMETERS)])


def season_table(model: xr.Dataset, paper: str = "smits", number: str = "A.2") -> pd.DataFrame:
    """The shared parameters of a smoothed model, laid out like that printed table."""
    printed = published.table(paper, number)
    table = frame(model[[name for name in printed if name in model]])
    return align_phases(table, printed)


def line_table(lines: xr.Dataset) -> pd.DataFrame:
    """`A` and `B` on season x sector, laid out like Table 3."""
    parts = {key: frame(lines[key].transpose("sector", "season")) for key in "AB"}
    return pd.DataFrame({f"{k} {s}": parts[k][s] for s in lines.season.values for k in "AB"})


def plain_shape(record: xr.Dataset) -> xr.DataArray:
    """The shape of one Weibull over 4 to 16 m/s (section 4), as the slope on Weibull paper."""
    table = tabulate(record)
    survival = 1 - cumulative(table)
    used = (table.upper >= 4) & (table.upper <= 16) & (table["count"] > 0) & (survival > 1e-12)
    x, y = np.log(table.upper.where(used)), np.log(-np.log(survival.where(used)))
    return xr.cov(x, y, "bin") / xr.cov(x, x, "bin")


def prose_numbers(record: xr.Dataset, fitted: xr.Dataset, model: xr.Dataset) -> dict[str, float]:
    """The numbers of sections 4 and 9, from a record with its fit and smoothed model."""
    swing = analyse(seasonal_course(fitted).scale, season_angle(fitted), orders=1).amplitude1
    amplitudes, plain = rose_amplitudes(fitted), plain_shape(record)
    correlation = xr.corr(amplitudes["first"], amplitudes["second"], "station")
    numbers = {
        "lowest swing c": swing.min(),
        "highest swing c": swing.max(),
        "correlation of day amplitudes": correlation.sel(daypart="day"),
        "correlation of night amplitudes": correlation.sel(daypart="night"),
        "stability over diurnal amplitude": ratio_through_origin(
            *xr.align(diurnal_amplitude(record), model.stability)
        ),
        "shape excess over a plain Weibull (%)": 100 * (model["shape"] / plain - 1).mean(),
        "lowest plain Weibull shape": plain.min(),
        "highest plain Weibull shape": plain.max(),
    }
    return {name: float(value) for name, value in numbers.items()}
