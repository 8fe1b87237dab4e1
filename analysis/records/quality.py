"""Signs that a record should not be trusted as it is. Nothing is removed."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.records.arguments import RECORD
from analysis.records.changes import MIN_YEARS, find_changes
from analysis.records.observing.coverage import coverage
from analysis.records.observing.seen import Status, observe
from analysis.records.runs import runs_of
from analysis.records.spikes import stands_alone
from analysis.records.variables import choose_variable, held, is_annual
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.guards import takes

STUCK_HOURS = 36
_SPIKE = 10.0
"""An hourly mean is looked at if it stands this many m/s above both its neighbours. A sparser one
must stand half as high again, and a gust twice as high."""
_JUMP, _JUMP_P = 0.03, 0.01
"""A jump in the annual means is reported if it exceeds this share, with a p below this."""


def _date(station: xr.Dataset, position: int) -> str:
    return str(station.time.values[position].astype("datetime64[D]"))


def _gaps(station: xr.Dataset) -> tuple[bool, str]:
    missing = station.status.values >= Status.MISSING
    starts, lengths = runs_of(missing)
    if not starts.size:
        return False, "none"
    if is_annual(station):
        years = station.time.dt.year.values[missing]
        return missing.mean() > 0.1, f"{years.size} years missing, the first {years[0]}"
    lengths = np.add.reduceat(station.spacing.values * missing, starts, dtype=float)
    days = lengths.max() / 24
    return days > 30 or missing.mean() > 0.1, (
        f"{missing.mean():.1%} missing in {starts.size} gaps; the longest is {days:.1f} days from "
        f"{_date(station, starts[lengths.argmax()])}"
    )


def _stuck(station: xr.Dataset) -> tuple[bool, str]:
    found = []
    for name, status in (("speed", station.status), ("direction", station.vane)):
        starts, lengths = runs_of(np.diff(station[f"filed_{name}"].values) == 0)
        hours = (lengths + 1) * station.spacing.values[starts].astype(int)
        # A steady wind can hold one ten-degree direction much longer than one speed.
        times = 1 if name == "speed" else 2
        long = (hours >= times * STUCK_HOURS) & (lengths + 1 >= times * 6)
        if long.any():
            found.append(
                f"{long.sum()} runs of one {name}, the longest {hours.max()} h "
                f"from {_date(station, starts[hours.argmax()])}"
            )
        if stuck := int((status == Status.STUCK).sum()):
            found.append(f"{stuck:,} values of the {name} count as missing")
    return bool(found), "; ".join(found) or "none"


def _spikes(station: xr.Dataset) -> tuple[bool, str]:
    speed = station.speed.values
    least = _SPIKE * np.where(station.spacing.values[1:-1] > 1, 1.5, 1)
    least *= 2 if station.attrs["variable"] == "gust" else 1
    high = np.flatnonzero(speed[1:-1] - np.fmax(speed[:-2], speed[2:]) > least) + 1
    spikes = high[stands_alone(station, high)]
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
    seen = observe(station.expand_dims("station")).assign_attrs(start_month=1)
    speed, share = seen.speed.isel(station=0).to_series(), coverage(seen)
    return speed.groupby(speed.index.year).mean()[share.values[0] >= MIN_COVERAGE]


def _jump(station: xr.Dataset) -> tuple[bool, str]:
    """The likeliest break in the annual means, by the test that `check_changes` has for maxima."""
    means = annual_means(station)
    breaks = find_changes(means.index.to_numpy(), means.to_numpy())[1:]
    if not breaks:
        return False, f"not tested: {len(means)} complete years, and {MIN_YEARS} are needed"
    step = min(breaks, key=lambda one: one.p)
    change = step.size / step.before
    found, words = step.p < _JUMP_P and abs(change) > _JUMP, f"{change:+.1%} from {step.year}"
    return found, f"{'' if found else 'none; the largest is '}{words} (p = {step.p:.2g})"


_CHECKS = {
    "gaps": _gaps,
    "stuck sensor": _stuck,
    "spikes": _spikes,
    "recording step": _step_changes,
    "jump in annual means": _jump,
}
_LIST_CHECKS = {"gaps": _gaps, "jump in annual maxima": _jump}


@takes(record=RECORD)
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
            seen = observe(own, key).assign(filed_speed=own[key], filed_direction=own.direction)
            station = seen.isel(station=0).assign_attrs(variable=key)
            filed, due = (np.flatnonzero(v) for v in (own[key][0].notnull(), station.spacing))
            span = station.isel(time=slice(filed[0], filed[-1] + 1))
            reports = station.isel(time=due[(due >= filed[0]) & (due <= filed[-1])])
            for check, test in checks.items():
                suspect, detail = test(span if test is _jump else reports)
                rows[name, check] = suspect, detail if key == "speed" else f"{key}: {detail}"
    index = pd.MultiIndex.from_tuples(list(rows), names=["station", "check"])
    return pd.DataFrame(list(rows.values()), index, ["suspect", "detail"])
