"""Tuller and Brett (1984): the paper's tables from a record, and two experiments."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy import optimize

from analysis.errors import InputError, note
from analysis.naming.tables import to_table
from analysis.parent.frequency import cumulative, sample_moment, tabulate
from analysis.parent.tuller_brett import circular
from analysis.parent.weibull import goodness, weibull_cdf, weibull_moment
from analysis.parent.weibull_fit import FORMS, METHODS, fit_weibull
from analysis.records.record import lacks_direction, make_record
from analysis.records.units import KMH
from analysis.simulated import weather


def three_fits(table: xr.Dataset) -> xr.Dataset:
    """The three forms by least squares, along `form`, with their goodness of fit."""
    fits = [fit_weibull(table, form, "least-squares") for form in FORMS]
    fitted = xr.concat(fits, pd.Index(FORMS, name="form"), combine_attrs="drop_conflicts")
    return fitted.assign(goodness(fitted, table))


def fit_errors(table: xr.Dataset, fits: xr.Dataset) -> xr.DataArray:
    """Fitted minus observed cumulative frequency at each `speed` (m/s) that occurs (eq. 11).

    The strongest 0.5 % of the hours are left out.
    """
    error = weibull_cdf(fits, table.upper) - cumulative(table)
    return error.where((table["count"] > 0) & (cumulative(table) < 0.995)).assign_coords(
        speed=table.upper
    )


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
    return {number: to_table(xr.Dataset(columns)) for number, columns in tables.items()}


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


def derivation(shapes: Sequence[float] = (1, 1.5, 2, 2.5, 3)) -> pd.DataFrame:
    """The largest distance of the speed's CDF from a Weibull, with the four conditions met exactly.

    The Weibull is that of the derivation's own c and k, or the nearest of any c and k.
    """
    speed = np.geomspace(1e-3, 10, 500)

    def distance(parameters: Sequence[float], cdf: np.ndarray) -> float:
        scale, shape = parameters
        return abs(cdf + np.expm1(-((speed / scale) ** shape))).max()

    rows = {}
    for k in shapes:
        cdf = circular.speed_cdf(speed, k)
        nearest = optimize.minimize(distance, [1, k], (cdf,), "Nelder-Mead", tol=1e-7)
        rows[k] = {"derived Weibull": distance([1, k], cdf), "nearest Weibull": nearest.fun}
    return pd.DataFrame(rows).T.rename_axis("shape k")


def misfit_experiment(seed: int) -> xr.Dataset:
    """The ordinary fit's maximum difference, and the share of calms, in simulated normal winds.

    `ratio` is that of the spreads along and across a channel, and `stall` the speed (m/s) below
    which a calm is recorded. Every wind has a root mean square speed of 5 m/s, and is recorded in
    whole km/h. The difference is with the speeds taken as `exact`, and as `rounded`.
    """
    time = weather.hourly_axis("2001-2005")
    x, y = np.random.default_rng(seed).normal(size=(2, time.size))
    cases = pd.MultiIndex.from_product([[1, 1.5, 2, 3, 5], [0, 1, 2]], names=["ratio", "stall"])
    speeds = [
        weather.recorded(5 * np.hypot(ratio * x, y) / np.hypot(ratio, 1), x, KMH, stall)[0]
        for ratio, stall in cases
    ]
    record = make_record(time, list(map(str, cases)), np.array(speeds), step=KMH)
    exact, rounded = tabulate(record, rounded=False), tabulate(record)
    # At zero a calm has no logarithm, and so stays out of the regression (eq. 7).
    rounded["upper"] = rounded.upper.where(rounded.bin > 0, 0)
    columns = {
        name: goodness(fit_weibull(table, method="least-squares"), table).max_difference
        for name, table in {"exact": exact, "rounded": rounded}.items()
    }
    return pd.DataFrame({**columns, "calms": cumulative(exact).isel(bin=0)}, cases).to_xarray()
