"""Rijkoort (1983): the paper's checks of its model, and its tables from a record."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.extremes.maxima import gumbel_variate, ranked
from analysis.naming.frames import frame
from analysis.naming.words import with_headings
from analysis.parent.frequency import cumulative, sample_quantile, tabulate
from analysis.parent.rijkoort import mixture
from analysis.parent.rijkoort.harmonics import analyse, analyse_cells, season_angle
from analysis.parent.rijkoort.smoothing import STATION_PARAMETERS, relative_amplitudes
from analysis.records.arguments import RECORD
from analysis.records.record import select, year_index
from analysis.strata import By, Strata
from analysis.strata.definition import MONTH_DAYS
from analysis.support.guards import ANY_RECORD, CELLS, LEVEL, MAXIMA, SMOOTHED, takes
from analysis.support.messages import InputError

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
LINE_LABELS = {"A": "Slope A of ln q", "B": "Intercept B of ln q"}
_SEASONAL = replace(
    SMOOTHED,
    fits=lambda model: (
        isinstance(model, xr.Dataset) and bool({*SEASON_LABELS, "d0", "n0"} & {*model})
    ),
)


def calendar_hours() -> pd.DataFrame:
    """Day and night hours a year of one sector in each season, from the table of day hours."""
    hours, strata = published.table("smits", "3.1"), Strata()
    day = ((hours["last"] - hours["first"] + 1).to_numpy() * MONTH_DAYS)[strata.months].sum(axis=1)
    table = pd.DataFrame(
        {"day": day, "night": strata.season_hours - day}, strata.coords()["season"].values
    )
    return table / strata.sectors


@takes(record=ANY_RECORD.along("time"))
def halves(record: xr.Dataset) -> dict[str, xr.Dataset]:
    """The first and the second half of a record's years, by their spans (section 8).

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> list(rijkoort.halves(wind.load(stations="260")))
    ['1962-1969', '1970-1976']
    """
    years = year_index(record[["time"]].sortby("time"))[0] if record.time.size else np.empty(0)
    if years.size < 2:
        raise InputError("Two periods need at least two years. Give a longer record.")
    spans = (f"{part[0]}-{part[-1]}" for part in np.array_split(years, 2))
    return {span: select(record, years=span) for span in spans}


def diurnal_amplitude(record: xr.Dataset) -> xr.DataArray:
    """Amplitude in m/s of the sine through the mean speed of each hour of the day (fig. 14)."""
    course = record.speed.groupby("time.hour").mean()
    return analyse(course, 15 * course.hour, orders=1).amplitude1


@takes("cells", "record", cells=CELLS.loaded(), record=RECORD)
def percentile_errors(
    cells: xr.Dataset,
    record: xr.Dataset,
    by: By,
    strata: Strata | None = None,
    relative: bool = True,
) -> xr.DataArray:
    """The record's speed less the model's, at five percentiles (section 10, fig. 17).

    The result is in per cent of the model's speed, or in m/s if it is not `relative`. It is on
    station x [season, sector] x `exceeded`: the 50, 20, 10, 1 and 0.1 % of the hours above.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> record = wind.load(stations="240", years="1962-1966")
    >>> error = rijkoort.percentile_errors(wind.fit(record), record, "year")
    >>> error.exceeded.values.tolist(), bool(abs(error).max() < 5)
    ([50.0, 20.0, 10.0, 1.0, 0.1], True)
    """
    probability = [1 - share / 100 for share in EXCEEDED]
    modelled = mixture.quantile(cells, probability, by)
    observed = sample_quantile(tabulate(record, by, strata), probability)
    error = 100 * (observed / modelled - 1) if relative else observed - modelled
    error = error.assign_coords(probability=EXCEEDED).rename(probability="exceeded")
    unit = "%" if relative else "m/s"
    words = {"exceeded": "Hours above the speed (%)", "error": f"Record less model ({unit})"}
    return with_headings(error.drop_attrs().rename("error").assign_attrs(units=unit), words)


@takes("levels", "maxima", levels=LEVEL.at(2, 10), maxima=MAXIMA.by_station())
def extreme_errors(levels: xr.DataArray, maxima: xr.DataArray) -> xr.DataArray:
    """The observed less the modelled annual maximum, in per cent of the model's (fig. 21).

    `levels` (m/s) must have the return periods 2 and 10 years, which are those compared. The
    stations' `annual_maxima` are interpolated on Gumbel paper; too few for a period give NaN.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> maxima = wind.annual_maxima(wind.load(stations="240"))
    >>> levels = wind.printed_levels(periods=[2, 10]).level.sel(station=["240"])
    >>> dict(rijkoort.extreme_errors(levels, maxima).sizes)
    {'station': 1, 'return_period': 2}
    """
    periods, order = np.array([2, 10]), ranked(select(maxima, levels.station.values))
    curves = zip(order.probability.fillna(1 - 1e-9).values, order.maximum.values, strict=True)
    observed = [
        np.interp(gumbel_variate(1 - 1 / periods), gumbel_variate(p), speed, np.nan, np.nan)
        for p, speed in curves
    ]
    modelled = levels.sel(return_period=periods).transpose("station", "return_period")
    error = 100 * (modelled.copy(data=np.array(observed)) / modelled - 1)
    error = error.drop_attrs().rename("error").assign_attrs(units="%")
    return with_headings(error, {"error": "Record less model (%)"})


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


@takes(model=_SEASONAL)
def season_table(model: xr.Dataset, paper: str = "smits", number: str = "A.2") -> pd.DataFrame:
    """The parameters that all stations of a smoothed model share, a row for each season (Table 2).

    The columns, and the turn of the circle in which a phase is written, are those of the printed
    table of that `paper` and `number`. Phases are in degrees, a1 and a3 in m/s, and d0 and n0 in
    hours a year.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> rijkoort.season_table(wind.printed_parameters()).loc["Jan-Feb", ["a1", "a2"]].tolist()
    [0.98, 198.0]
    """
    printed = published.table(paper, number)
    table = frame(model[[name for name in printed if name in model]])
    meanings = SEASON_LABELS | {"d0": "Day: hours a year", "n0": "Night: hours a year"}
    words = {name: f"{meaning}, {name}" for name, meaning in meanings.items()}
    return with_headings(align_phases(table, printed), words)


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
    seasonal, plain = fitted.scale.mean("sector"), plain_shape(record)
    course = seasonal / seasonal.mean("season")  # fig. 8
    swing = analyse(course, season_angle(fitted), orders=1).amplitude1
    first, second = relative_amplitudes(analyse_cells(fitted)["hours"])  # fig. 9
    correlation = xr.corr(first.mean("season"), second.mean("season"), "station")
    diurnal, stability = xr.align(diurnal_amplitude(record), model.stability)
    slope = (diurnal * stability).sum() / (diurnal**2).where(stability.notnull()).sum()
    numbers = {
        "lowest swing c": swing.min(),
        "highest swing c": swing.max(),
        "correlation of day amplitudes": correlation.sel(daypart="day"),
        "correlation of night amplitudes": correlation.sel(daypart="night"),
        "stability over diurnal amplitude": slope,  # by least squares through the origin
        "shape excess over a plain Weibull (%)": 100 * (model["shape"] / plain - 1).mean(),
        "lowest plain Weibull shape": plain.min(),
        "highest plain Weibull shape": plain.max(),
    }
    return {name: float(value) for name, value in numbers.items()}
