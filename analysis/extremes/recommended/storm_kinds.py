"""Which storms set the level: the largest, and each kind's own curve."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.checks.suspects import lone_peaks
from analysis.extremes.model import pool
from analysis.extremes.recommended.labels import Labels, read_labels
from analysis.extremes.recommended.mixture import SPEEDS, Mixture
from analysis.extremes.recommended.model import curves_of, fit_kinds, recommended_model
from analysis.extremes.solver import CURVE_PERIODS, solve
from analysis.extremes.summary import summarise
from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import tell
from analysis.records.observing.seen import observe
from analysis.records.record import wind_kind
from analysis.records.variables import choose_variable, is_annual, quantity
from analysis.support.guards import LARGEST_STORMS, takes
from analysis.support.messages import InputError, Note, note


def _largest(station: xr.Dataset, fit: Mixture, count: int | None) -> pd.DataFrame:
    order = np.argsort(-fit.storms["peak"], kind="stable")[:count]
    storms = {name: values[order] for name, values in fit.storms.items()}
    time = storms["hour"].astype(np.int64).astype("datetime64[h]").astype(station.time.dtype)
    lone = lone_peaks(station, np.searchsorted(station.time.values, time))
    rate = np.exp(np.interp(storms["peak"], SPEEDS * fit.threshold, fit.log_rates([0.5])[0]))
    columns = {
        "time": time,
        "peak": storms["peak"],
        "hours": storms["length"].astype(int),
        **{name: storms[name] for name in ("direction", "gustiness", "thunder")},
        "storm_kind": storms["kind"],
        "second_kind": storms["second"],
        "years": -1 / np.expm1(-rate),
        "flag": np.select([lone, storms["gap"] == 1], ["lone spike", "before a gap"], ""),
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, order.size + 1, name="rank"))


def _curves(fits: xr.DataArray, periods: Sequence[float]) -> xr.DataArray:
    """The levels of each kind alone, on station x kind x return_period."""
    kinds = pd.Index([kind for fit in fits.values for kind in fit.kinds], name="kind").unique()
    curves = (curves_of(fits, [0.5], kind)[0] for kind in kinds)
    levels = xr.concat([solve(curve, periods).level for curve in curves], kinds)
    return levels.transpose("station", ...).dropna("kind", how="all")


@takes(record=RECORD)
def storm_kinds(
    record: xr.Dataset,
    periods: Sequence[float] = CURVE_PERIODS,
    *,
    count: int | None = 10,
    variable: str | None = None,
    labels: Labels | None = None,
) -> xr.Dataset:
    """The kinds of storm that the recommended model finds, at the stations that it can fit.

    Parameters
    ----------
    record
        Hourly or daily values.
    periods
        Return periods in years, for each kind's own curve.
    count
        How many of each station's largest storms to describe. None is all above the threshold.
    variable
        As for `return_levels`.
    labels
        Storms whose kind you know: dates, a mapping from date to kind, or a text file of either.

    Returns
    -------
    On station: `two_kinds`, the chance of a second kind, the `mark` by which it shows, and the
    `threshold` in m/s. On station x kind x return_period: the `level` (m/s) of each kind alone.
    On station x rank, the `count` largest storms: the `time` (UTC) and speed of the `peak`, the
    `hours` above two thirds of it, its `direction`, `gustiness` and `thunder`, the likeliest
    `storm_kind` with the chance of the `second_kind`, `years` as the return period, and a `flag`.

    Examples
    --------
    A simulated station, with a one-hour squall added in each July:

    >>> record = wind.load(stations="240")
    >>> record.speed[0, 4700::8766] = np.linspace(18, 32, 15).round()
    >>> kinds = wind.storm_kinds(record, [50])
    >>> kinds["kind"].values.tolist(), bool(kinds.two_kinds.item() > 0.9)
    (['ordinary', 'second kind'], True)
    """
    if is_annual(record) or (count is not None and count < 1):
        raise InputError("Kinds of storm need hourly or daily values, and a count of 1 or more.")
    variable = choose_variable(record, variable)
    known = None if labels is None else read_labels(labels)
    record = observe(record, variable)
    tell(record, sectors=False, peaks=True)
    sample = pool(summarise(record, recommended_model(labels=known), min_coverage=None))
    fits = fit_kinds(sample, [] if known is None else list(known.unique()))
    unfit = np.array([fit is None for fit in fits.values])
    stations, causes = record.station.values[unfit], sample.unusable.values[unfit]
    left_out = [(s, cause or "too few storms") for s, cause in zip(stations, causes, strict=True)]
    if unfit.all():
        raise InputError("".join(f"Station {s}: {why}. " for s, why in left_out[:4]) + "Add data.")
    note(*(Note("station-left-out", f"{why}. It is left out.").at(s) for s, why in left_out))
    fits = fits[~unfit]
    tables = [_largest(record.sel(station=fit.station), fit.item(), count) for fit in fits]
    storms = pd.concat(tables, keys=fits.station.values, names=["station"])
    each = {"two_kinds": "chance", "mark": "mark", "threshold": "threshold"}
    result = xr.Dataset(
        {
            name: ("station", [getattr(fit, key) for fit in fits.values])
            for name, key in each.items()
        },
        fits.coords,
    )
    result = result.assign(storms.to_xarray().sel(station=fits.station.values))
    return result.assign(level=_curves(fits, periods)).assign_attrs(
        evidence=record.attrs["evidence"],
        wind=wind_kind(record),
        variable=variable,
        quantity=quantity(record, variable),
    )


@takes(kinds=LARGEST_STORMS)
def largest_storms(kinds: xr.Dataset) -> pd.DataFrame:
    """The largest storms of `storm_kinds`, a row each, without what the record does not tell.

    The rows are by `station` and `rank`, and the columns are as in `storm_kinds`: the `peak` is in
    m/s, and `years` is its return period.

    Examples
    --------
    >>> kinds = wind.storm_kinds(wind.load(stations="240"), count=2)
    >>> wind.largest_storms(kinds).peak.round(1).to_dict()
    {('240', 1): 23.9, ('240', 2): 23.0}
    """
    names = [name for name, values in kinds.items() if "rank" in values.dims]
    table = kinds[names].reset_coords(drop=True).to_dataframe(["station", "rank"])
    return table.dropna(subset="peak").dropna(axis=1, how="all").astype({"hours": int})
