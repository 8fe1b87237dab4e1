"""Signs that a record should not be trusted as it is. Nothing is removed."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from analysis.choices import MIN_COVERAGE
from analysis.records.coverage import coverage
from analysis.records.variables import as_variable, choose_variable, held, is_annual

STUCK_HOURS = 36
SPIKE = 10.0
"""A spike stands this many m/s above both its neighbours; a gust, twice as many."""
STORMY = 0.995
"""The quantile above which a neighbour shows a storm."""
_PERMUTATIONS = 2000


def _runs(flag: NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Start and length of each run of True."""
    starts, ends = np.flatnonzero(np.diff(flag, prepend=False, append=False)).reshape(-1, 2).T
    return starts, ends - starts


def _date(station: xr.Dataset, position: int) -> str:
    return str(station.time.values[position].astype("datetime64[D]"))


def _gaps(station: xr.Dataset) -> tuple[bool, str]:
    missing = station.speed.isnull().values
    starts, lengths = _runs(missing)
    if not starts.size:
        return False, "none"
    if is_annual(station):
        years = station.time.dt.year.values[missing]
        return missing.mean() > 0.1, f"{years.size} years missing, the first {years[0]}"
    days = lengths.max() * station.attrs["interval_hours"] / 24
    return days > 30 or missing.mean() > 0.1, (
        f"{missing.mean():.1%} missing in {starts.size} gaps; the longest is {days:.1f} days from "
        f"{_date(station, starts[lengths.argmax()])}"
    )


def _stuck(station: xr.Dataset) -> tuple[bool, str]:
    interval = station.attrs["interval_hours"]
    least = max(STUCK_HOURS // interval, 6)
    found = []
    for name in ("speed", "direction"):
        starts, lengths = _runs(np.diff(station[name].values) == 0)
        # A steady wind can hold one ten-degree direction much longer than one speed.
        long = lengths + 1 >= least * (1 if name == "speed" else 2)
        if long.any():
            found.append(
                f"{long.sum()} runs of one {name}, the longest {(lengths.max() + 1) * interval} h "
                f"from {_date(station, starts[lengths.argmax()])}"
            )
    return bool(found), "; ".join(found) or "none"


def _spikes(station: xr.Dataset) -> tuple[bool, str]:
    speed = station.speed.values
    beside = np.fmax(speed[:-2], speed[2:])
    # The peak of a hurricane stands as high above its neighbours, but they are stormy too.
    height = np.where(beside <= np.nanquantile(speed, STORMY), speed[1:-1] - beside, 0)
    least = SPIKE * (1.5 if station.attrs["interval_hours"] > 1 else 1)
    spikes = np.flatnonzero(height > least * (2 if station.attrs["variable"] == "gust" else 1)) + 1
    if not spikes.size:
        return False, "none"
    top = spikes[speed[spikes].argmax()]
    return True, f"{spikes.size}, the highest {speed[top]:.1f} m/s on {_date(station, top)}"


def _step_changes(station: xr.Dataset) -> tuple[bool, str]:
    step = station.step.where(station.speed.notnull()).to_series().dropna()
    yearly = step.groupby(step.index.year).median().round(2)
    changes = yearly[yearly.diff() != 0]
    spells = (
        f"{s:g} m/s from {year}" if s else f"unrounded from {year}" for year, s in changes.items()
    )
    return len(changes) > 1, ", ".join(spells)


def annual_means(station: xr.Dataset) -> pd.Series:
    """Mean speed (m/s) of one station's complete calendar years."""
    speed = station.speed.to_series()
    share = coverage(station[["speed"]].expand_dims("station").assign_attrs(start_month=1))
    return speed.groupby(speed.index.year).mean()[share.values[0] >= MIN_COVERAGE]


def _jump(station: xr.Dataset) -> tuple[bool, str]:
    """The standard normal homogeneity test, with its p-value from shuffled years."""
    means = annual_means(station)
    if len(means) < 8:
        return False, f"not tested: {len(means)} complete years, and 8 are needed"
    anomaly, before = (means - means.mean()).to_numpy(), np.arange(1, len(means))
    shuffled = np.random.default_rng(0).permuted(np.tile(anomaly, (_PERMUTATIONS, 1)), axis=1)
    statistic = np.vstack([anomaly, shuffled]).cumsum(axis=1)[:, :-1] ** 2 / (before * before[::-1])
    p, at = (statistic.max(axis=1) >= statistic[0].max() - 1e-12).mean(), statistic[0].argmax() + 1
    change = means.iloc[at:].mean() / means.iloc[:at].mean() - 1
    found = p < 0.01 and abs(change) > 0.03
    return (
        found,
        f"{'' if found else 'none; the largest is '}{change:+.1%} from {means.index[at]} (p = "
        f"{p:.2g})",
    )


_CHECKS = {
    "gaps": _gaps,
    "stuck sensor": _stuck,
    "spikes": _spikes,
    "recording step": _step_changes,
    "jump in annual means": _jump,
}
_LIST_CHECKS = {"gaps": _gaps, "jump in annual maxima": _jump}


def check_quality(record: xr.Dataset, variable: str | None = None) -> pd.DataFrame:
    """A table of each station's gaps, stuck sensors, spikes, and changes in rounding or mean speed.

    Nothing is removed from the record: look at what is suspect, and `exclude` what is false. A list
    of annual maxima is checked for gaps and a jump only.

    Parameters
    ----------
    variable
        "speed", "gust" or "max_speed"; None is the first that each station holds.

    Returns
    -------
    For each station and check, whether it is `suspect`, and the `detail` in words, which names any
    variable but the speed.

    Examples
    --------
    >>> record = wind.load(stations="240", years=1962)
    >>> record.speed.loc["240", "1962-07-01T12"] = 45
    >>> wind.check_quality(record).query("suspect")
                    suspect                                 detail
    station check
    240     spikes     True  1, the highest 45.0 m/s on 1962-07-01
    """
    choose_variable(record, variable)
    checks = _LIST_CHECKS if is_annual(record) else _CHECKS
    rows: dict[tuple[str, str], tuple[bool, str]] = {}
    for row, name in enumerate(record.station.values):
        own = record.isel(station=[row]).compute()
        if key := next((key for key in held(own) if variable in (key, None)), None):
            station = as_variable(own, key).isel(station=0).assign_attrs(variable=key)
            valid = np.flatnonzero(station.speed.notnull().values)
            span = station.isel(time=slice(valid[0], valid[-1] + 1))
            for check, test in checks.items():
                suspect, detail = test(span)
                rows[name, check] = suspect, detail if key == "speed" else f"{key}: {detail}"
    index = pd.MultiIndex.from_tuples(list(rows), names=["station", "check"])
    return pd.DataFrame(list(rows.values()), index, ["suspect", "detail"])
