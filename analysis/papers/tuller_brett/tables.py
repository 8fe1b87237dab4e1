"""Tuller and Brett (1984): the paper's tables from a record."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from analysis.naming.frames import to_table
from analysis.naming.words import with_headings
from analysis.parent.frequency import sample_moment, tabulate
from analysis.parent.tuller_brett import circular
from analysis.parent.weibull import goodness, weibull_moment
from analysis.parent.weibull_fit import FORMS, METHODS, fit_weibull
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.record import at_stations_of
from analysis.support.arrays import Array
from analysis.support.guards import CIRCULAR_TESTS, WEIBULL, takes
from analysis.support.guards.check import dict_of
from analysis.support.messages import InputError

_AXES = {"EW": "east", "NS": "north"}
_HEADINGS = {
    "calms": "Share of calms",
    **{f"max {form}": f"Largest difference, {form}" for form in FORMS},
    **{f"rmse {form}": f"RMS error, {form}" for form in FORMS},
    "observed": "Observed (m³/s³)",
    "estimated": "Fitted (m³/s³)",
    "difference": "Difference (m³/s³)",
    "percent": "Difference (%)",
    **{
        f"{name} {short}": f"{words}, {axis}"
        for short, axis in _AXES.items()
        for name, words in {
            "mean": "Mean",
            "variance": "Variance",
            "difference": "Distance from normal",
            "turned mean": "Mean, turned",
            "turned variance": "Variance, turned",
        }.items()
    },
    "critical 0.01": "Critical at 0.01",
    "critical 0.05": "Critical at 0.05",
    "critical 0.05, effective": "Critical at 0.05, effective hours",
    "angle": "Turn (°)",
    "difference 1": "Distance from normal, sum",
    "difference 2": "Distance from normal, difference",
    "sample size": "Taken as independent",
    "all hours": "All hours",
    "effective": "Effective hours",
    "max difference": "Largest difference",
    "power error (%)": "Error in the mean cubed speed (%)",
    "least-squares": "Least squares",
    "weighted-least-squares": "Least squares, weighted by hours",
    "moments": "Mean and variance",
    "likelihood": "Maximum likelihood",
    "energy": "Energy (as in WAsP)",
}


def non_circularity(statistics: pd.DataFrame) -> pd.Series:
    """|E w²| / E |w|² of w = y + iz, from the columns of Tables 5 and 6. It is our own measure.

    It is 0 for a circular wind about the origin, and 1 for a wind along one line.
    """
    mean = statistics["mean EW"] + 1j * statistics["mean NS"]
    vy, vz = statistics["variance EW"], statistics["variance NS"]
    square = mean**2 + vy - vz + 2j * statistics.correlation * np.sqrt(vy * vz)
    return abs(square) / (abs(mean) ** 2 + vy + vz)


def rotated(five: pd.DataFrame, correlation: pd.Series) -> pd.DataFrame:
    """Table 8 from Tables 5 and 6: the axes turned anticlockwise, by 45 degrees at most."""
    vy, vz = five["variance EW"], five["variance NS"]
    covariance = correlation * np.sqrt(vy * vz)
    angle = np.arctan(2 * covariance / (vy - vz)) / 2
    turned = (five["mean EW"] + 1j * five["mean NS"]) * np.exp(-1j * angle)
    half = (vy - vz) / 2 * np.cos(2 * angle) + covariance * np.sin(2 * angle)
    return pd.DataFrame(
        {
            "angle": np.degrees(angle),
            "turned mean EW": np.real(turned),
            "turned mean NS": np.imag(turned),
            "turned variance EW": (vy + vz) / 2 + half,
            "turned variance NS": (vy + vz) / 2 - half,
        }
    )


def _speed_tables(table: xr.Dataset, fits: Mapping[str, xr.Dataset]) -> dict[str, pd.DataFrame]:
    errors = {form: goodness(fits[form], table) for form in FORMS}
    measures = {"max": "max_difference", "rmse": "rmse"}
    observed, estimated = sample_moment(table, 3), weibull_moment(fits["three-parameter"], 3)
    hours = table["count"].sum("bin")
    tables = {
        "1": {"hours": hours.astype(int)},
        "2": {f"{k} {form}": errors[form][v] for k, v in measures.items() for form in FORMS},
        "3": {"calms": table["count"].isel(bin=0) / hours},
        "4": {
            "observed": observed,
            "estimated": estimated,
            "difference": estimated - observed,
            "percent": 100 * (estimated / observed - 1),
        },
    }
    return {number: to_table(xr.Dataset(columns)) for number, columns in tables.items()}


def _method_table(table: xr.Dataset) -> pd.DataFrame:
    rows = {}
    for method in METHODS:
        fitted = fit_weibull(table, method=method)
        cube = weibull_moment(fitted, 3) / sample_moment(table, 3)
        rows[method] = {
            "scale (m/s)": fitted.scale.item(),
            "shape": fitted["shape"].item(),
            "max difference": goodness(fitted, table).max_difference.item(),
            "power error (%)": 100 * (cube.item() - 1),
        }
    return pd.DataFrame(rows).T.rename_axis("method")


def _standardised_differences(record: xr.Dataset, tests: xr.Dataset) -> Array:
    """Table 9: distances from normal of the standardised components' sum and difference.

    Those two are uncorrelated (Zelen and Severo).
    """
    vector, found = circular.components(record), np.full((tests.sizes["station"], 2), np.nan)
    for row in np.flatnonzero(tests.reason == ""):
        own = vector.isel(station=row).to_array().values
        if np.isfinite(own[0]).sum() < 4:
            raise InputError("The tests are of another record. Give circular_tests(record).")
        y, z = circular.signed_power(own, tests["shape"].values[row] / 2)
        one, two = ((part - np.nanmean(part)) / np.nanstd(part) for part in (y, z))
        found[row] = circular.normal_difference(one + two), circular.normal_difference(one - two)
    return found


def _verdict_table(record: xr.Dataset, tests: xr.Dataset) -> pd.DataFrame:
    as_printed = circular.circular_tests(record, independent=True)
    sizes = pd.Index(["all hours", "effective"], name="sample size")
    both = xr.concat([own[list(circular.CONDITIONS)] for own in (as_printed, tests)], sizes)
    return to_table(both).rename(columns=lambda name: name.replace("_", " "))


def _component_tables(record: xr.Dataset, tests: xr.Dataset) -> dict[str, pd.DataFrame]:
    ours = to_table(tests)
    for short, axis in _AXES.items():
        ours.columns = ours.columns.str.replace(f"_{axis}", f" {short}")
    ours[["difference 1", "difference 2"]] = _standardised_differences(record, tests)
    for level in (0.01, 0.05):
        ours[f"critical {level}"] = circular.critical_difference(
            ours.hours.where(ours.reason == ""), level
        )
    ours["effective hours"] = np.floor(ours.effective_hours).astype("Int64")
    ours["critical 0.05, effective"] = circular.critical_difference(ours.effective_hours)
    critical = ["critical 0.01", "critical 0.05"]
    effective = ["effective hours", "critical 0.05, effective"]
    return {
        "5": ours[["mean EW", "mean NS", "variance EW", "variance NS"]],
        "6": ours[["correlation"]],
        "7": ours[[*critical, "difference EW", "difference NS", *effective]],
        "8": rotated(ours, ours.correlation),
        "9": ours[[*critical, "difference 1", "difference 2", *effective]],
        "verdicts": _verdict_table(record, tests),
    }


@takes(
    record=RECORD_IN_MEMORY,
    fits=dict_of(WEIBULL),
    tests=CIRCULAR_TESTS.by_station(),
)
def make_tables(
    record: xr.Dataset, fits: Mapping[str, xr.Dataset], tests: xr.Dataset | None = None
) -> dict[str, pd.DataFrame]:
    """The paper's tables for a record's stations, with the columns of `published.table`.

    Parameters
    ----------
    fits
        The three forms of `fit_weibull` by name, fitted to ``tabulate(record, rounded=False)``.
    tests
        The record's `circular_tests` for the whole year, if it has directions.

    Returns
    -------
    dict
        Tables "1" to "4", and as "methods" the first station's ordinary Weibull by every method,
        with the rounding allowed for. With `tests` also Tables "5" to "9", and the "verdicts" both
        with all hours taken as independent and with the effective hours.

    Examples
    --------
    >>> from analysis.papers import tuller_brett
    >>> record = wind.load(stations="240", years="1962")
    >>> table = wind.tabulate(record, rounded=False)
    >>> forms = ["ordinary", "hybrid", "three-parameter"]
    >>> fits = {form: wind.fit_weibull(table, form, "least-squares") for form in forms}
    >>> tuller_brett.make_tables(record, fits)["1"].hours.tolist()
    [8760]
    """
    if set(FORMS) - set(fits):
        raise InputError(f"The tables need three fits. Give them as {', '.join(FORMS)}.")
    if tests is not None and tests.reason.dims != ("station",):
        raise InputError("The paper's tables are of all hours. Give circular_tests(record).")
    fits = {form: at_stations_of(record, fits[form]) for form in FORMS}
    tables = _speed_tables(tabulate(record, rounded=False), fits)
    tables["methods"] = _method_table(tabulate(record.isel(station=[0])))
    if tests is not None:
        tables |= _component_tables(record, at_stations_of(record, tests))
    for table in tables.values():
        table.attrs.clear()  # or tables that are joined would lose their headings
    return {key: with_headings(table, _HEADINGS) for key, table in tables.items()}
