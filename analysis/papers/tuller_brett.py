"""Tuller and Brett (1984): the paper's tables from a record, and its printed numbers."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from analysis import ledger, published
from analysis.errors import InputError, note
from analysis.papers.common import named, printed_rows, record_rows
from analysis.parent import circular, weather
from analysis.parent.frequency import sample_moment, tabulate
from analysis.parent.weibull import goodness, weibull_moment
from analysis.parent.weibull_fit import FORMS, METHODS, fit_weibull
from analysis.records.record import lacks_direction, make_record
from analysis.records.units import KMH

PAPER, DATASET = "tuller-brett", "eccc-1953-1975"


def three_fits(table: xr.Dataset) -> xr.Dataset:
    """The three forms by least squares, along `form`, with their goodness of fit."""
    fits = [fit_weibull(table, form, "least-squares") for form in FORMS]
    fitted = xr.concat(fits, pd.Index(FORMS, name="form"), combine_attrs="drop_conflicts")
    return fitted.assign(goodness(fitted, table))


def speed_tables(table: xr.Dataset, fits: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Tables 1 to 4 by their number."""
    errors = {"max": fits.max_difference, "rmse": fits.rmse}
    observed, estimated = (
        sample_moment(table, 3),
        weibull_moment(fits.sel(form=FORMS[2], drop=True), 3),
    )
    hours = table["count"].sum("bin")
    tables = {
        "1": {"hours": hours},
        "2": {f"{k} {f}": v.sel(form=f, drop=True) for k, v in errors.items() for f in FORMS},
        "3": {"calms": table["count"].isel(bin=0) / hours},
        "4": {
            "observed": observed,
            "estimated": estimated,
            "difference": estimated - observed,
            "percent": 100 * (estimated / observed - 1),
        },
    }
    return {number: named(xr.Dataset(columns)) for number, columns in tables.items()}


def method_table(table: xr.Dataset) -> pd.DataFrame:
    """One station's ordinary Weibull by every method, with its error in the mean cubed speed."""
    rows = {}
    for method in METHODS:
        fitted = fit_weibull(table, method=method)
        rows[method] = {
            "scale (m/s)": fitted.scale.item(),
            "shape": fitted["shape"].item(),
            "max difference": goodness(fitted, table).max_difference.item(),
            "power error (%)": 100
            * (weibull_moment(fitted, 3) / sample_moment(table, 3) - 1).item(),
        }
    return pd.DataFrame(rows).T.rename_axis("method")


def component_tables(record: xr.Dataset, shape: xr.DataArray) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each station's statistics of Tables 5 to 9, and its verdicts on the four conditions."""
    if lacks_direction(record).any():
        raise InputError("The components need directions. Choose stations that have them.")
    east, north = circular.components(record)
    statistics, verdicts = {}, {}
    for row, name in enumerate(record["name"].values):
        y, z = (circular.signed_power(v.values[row], shape.values[row] / 2) for v in (east, north))
        if lost := int(record.speed[row].count()) - int(np.isfinite(y).sum()):
            note(f"{name}: {lost} hours with a speed and no direction give no components.")
        statistics[name] = circular.describe_components(y, z)
        for kind, independent in (("all hours", True), ("effective", False)):
            verdicts[name, kind] = circular.conditions_hold(y, z, independent)
    table = pd.DataFrame(statistics).T.rename_axis("station")
    for level in (0.01, 0.05):
        table[f"critical {level}"] = circular.critical_difference(table.hours, level)
    table["critical 0.05, effective"] = circular.critical_difference(table["effective hours"])
    held = pd.DataFrame(verdicts).T.rename_axis(["station", "sample size"])
    return table, held.map({True: "holds", False: "rejected"}.get)


def derivation(shapes: list[float], seed: int, size: int = 100_000) -> pd.DataFrame:
    """Largest distance from the Weibull CDF when the transformed wind is exactly circular normal.

    The derivation's radius (|u|^k + |v|^k)^(1/k) is the speed only for k = 2.
    """
    y, z = np.random.default_rng(seed).normal(0, np.sqrt(0.5), (2, size))
    rows = {}
    for k in shapes:
        u, v = (circular.signed_power(c, 2 / k) for c in (y, z))
        radii = {"radius of the derivation": np.hypot(y, z) ** (2 / k), "speed": np.hypot(u, v)}
        rows[k] = {n: stats.kstest(r, stats.weibull_min(k).cdf).statistic for n, r in radii.items()}
    return pd.DataFrame(rows).T.rename_axis("shape k")


def misfit_experiment(seed: int) -> pd.DataFrame:
    """The ordinary fit's maximum difference by axis ratio (rows) and stall speed (columns)."""
    time = weather.hourly_axis("2001-2005")
    x, y = np.random.default_rng(seed).normal(size=(2, time.size))
    ratios, stalls = [1, 1.5, 2, 3, 5], [0, 1, 2]
    speeds = [
        weather.recorded(5 * np.hypot(ratio * x, y) / np.hypot(ratio, 1), x, KMH, stall)[0]
        for ratio in ratios
        for stall in stalls
    ]
    table = tabulate(
        make_record(time, list(map(str, range(len(speeds)))), np.array(speeds), step=KMH)
    )
    errors = goodness(fit_weibull(table, method="least-squares"), table).max_difference
    columns = [f"calm below {stall} m/s" if stall else "no stalling" for stall in stalls]
    return pd.DataFrame(
        errors.values.reshape(len(ratios), -1), pd.Index(ratios, name="axis ratio"), columns
    )


def printed_checks() -> pd.DataFrame:
    """All that follows from the paper's printed numbers."""
    t = {n: published.table(PAPER, str(n)) for n in range(1, 10)}
    critical = pd.DataFrame(
        {f"critical {p}": circular.critical_difference(t[1].hours, p) for p in (0.01, 0.05)}
    )
    difference = t[4].estimated - t[4].observed
    third = pd.DataFrame({"difference": difference, "percent": 100 * difference / t[4].observed})
    vy, vz, r = t[5]["variance EW"], t[5]["variance NS"], t[6].correlation
    angle = circular.rotation_angle(vy, vz, r)
    turned = (t[5]["mean EW"] + 1j * t[5]["mean NS"]) * np.exp(-1j * np.radians(angle))
    half = (vy - vz) / 2 / np.cos(np.radians(2 * angle))
    rotated = pd.DataFrame(
        {
            "angle": angle,
            "turned mean EW": np.real(turned),
            "turned mean NS": np.imag(turned),
            "turned variance EW": (vy + vz) / 2 + half,
            "turned variance NS": (vy + vz) / 2 - half,
        }
    )
    cut = "The last digit seems to be cut off, not rounded."
    # The ordinary fit has F(0) = 0, so at zero it misses by the share of calms. Where calms
    # are many, that is its largest miss.
    calm = t[3].calms[t[3].calms > 0.05].to_frame("max ordinary")
    return pd.concat(
        [
            printed_rows(PAPER, "7", critical, cut, "from Table 1"),
            printed_rows(PAPER, "9", critical, cut, "from Table 1"),
            printed_rows(PAPER, "4", third, "The two moments are rounded."),
            printed_rows(
                PAPER,
                "2",
                calm,
                "The miss cannot be below the share of calms; probably rounding.",
                "from Table 3",
            ),
            printed_rows(
                PAPER,
                "8",
                rotated,
                "Table 8 is no rotation of Table 5, as a rotation keeps the sum of the variances. "
                "The cause is unknown; another exponent k is a guess.",
                "from Tables 5 and 6",
            ),
        ]
    )


def record_checks(record: xr.Dataset, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Tables 1 to 9 from a record. `tables` has them by number."""
    why = f"{ledger.UNKNOWN} Today's archive is in whole km/h, and may have been revised."
    return pd.concat(
        record_rows(PAPER, n, table, record, DATASET, why) for n, table in tables.items()
    )
