"""Rijkoort (1983): the paper's checks of its model, and its printed numbers."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis import ledger, published
from analysis.errors import InputError
from analysis.extremes.maxima import gumbel_variate, ranked
from analysis.papers.common import EXPOSURE, KNMI, frame, printed_rows, record_rows
from analysis.parent import mixture
from analysis.parent.frequency import sample_quantile, tabulate
from analysis.parent.harmonics import analyse, harmonic_terms, season_angle
from analysis.parent.places import interpolate_model, table_4_parameters
from analysis.parent.smoothing import (
    NEAR_ZERO,
    STATION_PARAMETERS,
    printed_parameters,
    relative_amplitudes,
)
from analysis.parent.weibull_fit import fit_weibull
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


def calendar_hours() -> pd.DataFrame:
    """Day and night hours a year of one sector in each season, from the table of day hours."""
    hours, strata = published.table("smits", "3.1"), Strata()
    day = ((hours["last"] - hours["first"] + 1).to_numpy() * MONTH_DAYS)[strata.months].sum(axis=1)
    table = pd.DataFrame(
        {"day": day, "night": strata.season_hours - day}, strata.coords()["season"].values
    )
    return table / strata.sectors


def halves(record: xr.Dataset) -> dict[str, xr.Dataset]:
    """The earlier and the later half of a record's years, by their span."""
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
    cells: xr.Dataset, record: xr.Dataset, by: By, strata: Strata | None = None
) -> xr.DataArray:
    """100 (observed - model) / model at the `EXCEEDED` percentiles (section 10)."""
    probability = [1 - share / 100 for share in EXCEEDED]
    modelled = mixture.quantile(cells, probability, by)
    observed = sample_quantile(tabulate(record, by, strata), probability)
    return (
        (100 * (observed / modelled - 1))
        .assign_coords(probability=EXCEEDED)
        .rename(probability="exceeded")
    )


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


def align_phases(values: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    """The table with each phase written in the same turn of the circle as in `like`."""
    phases = [c for c in values if c == "phase" or (c[0].islower() and c[1:] in ("2", "4"))]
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


def height_rows() -> pd.DataFrame:
    """Section 12: the differences follow from the table, and the rest needs the mast's record."""
    table = published.table("rijkoort", "height")
    differences = {
        f"{name}_difference": table[f"{name}_day"] - table[f"{name}_night"]
        for name in ("scale", "shape")
    }
    why = "The record of the Vlaardingen mast, 1967-1968, is not public."
    return pd.concat(
        [
            printed_rows("rijkoort", "height", pd.DataFrame(differences)),
            ledger.needs_data(
                "rijkoort", "Table height", table.drop(columns=list(differences)), why
            ),
        ]
    ).assign(item="Section 12 table")


def printed_smoothing_rows() -> pd.DataFrame:
    """What of Tables 2 and 4 and of section 10's count follows from other printed numbers."""
    hours = (15 * calendar_hours()).set_axis(["d0", "n0"], axis=1)
    moved = station_table(interpolate_model(printed_parameters(), table_4_parameters()))
    counts = published.table("rijkoort", "deviations").sum(axis=1)
    cases = published.table("rijkoort", "text").value["test cases"]
    return pd.concat(
        [
            printed_rows(
                "rijkoort",
                "2",
                hours,
                "These are 15-year totals. Rijkoort's January-February is some 20 hours short of "
                "the "
                "calendar's; the cause is unknown.",
                "hours from the calendar",
            ),
            printed_rows(
                "rijkoort",
                "4",
                moved,
                "Rijkoort read these off maps that he drew by eye along the coast; we interpolate "
                "his twelve stations by formula.",
                "interpolated from Table 1",
            ),
            ledger.compare(
                "rijkoort",
                "Section 10 table, cases in all",
                dict.fromkeys(counts.index, cases),
                counts,
                0,
                "The printed row adds up to 81, not the 90 cases stated; the cause is unknown.",
            ),
        ]
    )


def smoothing_rows(record: xr.Dataset, fitted: xr.Dataset, model: xr.Dataset) -> pd.DataFrame:
    """Tables 1 and 2, and the numbers of sections 4 and 9, from a record."""
    swing = analyse(seasonal_course(fitted).scale, season_angle(fitted), orders=1).amplitude1
    amplitudes = rose_amplitudes(fitted)
    correlation = xr.corr(amplitudes["first"], amplitudes["second"], "station")
    plain = fit_weibull(tabulate(record))["shape"]
    numbers = {
        "lowest swing c": swing.min(),
        "highest swing c": swing.max(),
        "correlation of day amplitudes": correlation.sel(daypart="day"),
        "correlation of night amplitudes": correlation.sel(daypart="night"),
        "stability over diurnal amplitude": ratio_through_origin(
            diurnal_amplitude(record), model.stability
        ),
        "shape excess over a plain Weibull (%)": 100 * (model["shape"] / plain - 1).mean(),
        "lowest plain Weibull shape": plain.min(),
        "highest plain Weibull shape": plain.max(),
    }
    seasons = season_table(model, "rijkoort", "2")
    constants = published.table("rijkoort", "constants")
    ours = pd.DataFrame(
        {"value": [float(model[name]) for name in constants.index]}, constants.index
    )
    return pd.concat(
        [
            record_rows("rijkoort", "1", station_table(model), record),
            record_rows(
                "rijkoort", "2", seasons.assign(d0=15 * seasons.d0, n0=15 * seasons.n0), record
            ),
            record_rows("rijkoort", "constants", ours, record).assign(item="Section 4 constants"),
            ledger.compare_text_record(
                "rijkoort", {k: float(v) for k, v in numbers.items()}, record.attrs, KNMI, EXPOSURE
            ),
            ledger.needs_data(
                "rijkoort",
                "Section 10 table",
                published.table("rijkoort", "deviations"),
                "It needs the potential wind of the 15 test stations in Table 4's periods, of "
                "which no public set is known.",
            ),
        ]
    )
