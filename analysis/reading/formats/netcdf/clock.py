"""Which variable is the time, and from it the start of each interval in UTC."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import xarray as xr

from analysis.reading import times
from analysis.reading.formats.netcdf import long_periods
from analysis.reading.formats.netcdf.calendars import Written, written
from analysis.reading.formats.netcdf.choosing import Chosen
from analysis.reading.formats.netcdf.provider import is_knmi, said
from analysis.reading.formats.netcdf.variables import (
    DURATION,
    attribute,
    description,
    is_highest_since,
    is_time,
    long_dims,
    seconds_in,
    time_method,
)
from analysis.reading.planning.plan import Evidence, Plan
from analysis.records import annual_list
from analysis.records.record import HOURS_PER_YEAR
from analysis.support.arrays import Array, Times
from analysis.support.messages import Note

_DAY = 86_400
_MONTH, _YEAR = (20 * _DAY, 45 * _DAY), (200 * _DAY, 550 * _DAY)
"""The usual gaps between monthly or annual maxima, which may bear the dates of their storms."""
_SHORT_YEARS = Note("short-years", "years with too few months for a maximum are left out")
_ENDS = r"\b(end|ending) (time )?(of|for)\b|(interval|period) end"


@dataclass(frozen=True)
class Clock:
    """The starts of a station's rows, and as `interval` their hours if they are days or years.

    Attributes
    ----------
    length, spacing
        The seconds that each value covers by the file's word, and the usual time step.
    gust_rows
        The row of each gust, if gusts are moved back to the start of their interval.
    listed, months
        For annual maxima, what `long_periods.listed` found, and the file's times if monthly.
    """

    time: Times
    interval: int | None
    length: float | None = None
    spacing: float | None = None
    gust_rows: np.ndarray | None = None
    listed: dict[str, tuple[str, bool]] = field(default_factory=dict)
    months: Times | None = None

    def align(self, values: dict[str, Array], counts: Counter[Note]) -> dict[str, Array]:
        """Move values from the file's times to `time`. Both have the stations on the first axis."""
        if self.months is not None:
            years = {key: annual_list.of_months(self.months, v) for key, v in values.items()}
            short = np.any([lacking for _, _, lacking in years.values()], axis=0)
            counts[_SHORT_YEARS] += int(short.sum())
            return {key: highest for key, (_, highest, _) in years.items()}
        if self.gust_rows is None:
            return values
        aligned = {key: np.full((len(v), self.time.size), np.nan) for key, v in values.items()}
        for key, v in values.items():
            aligned[key][:, self.gust_rows if key == "gust" else slice(-v.shape[1], None)] = v
        return aligned


def find_time(plan: Plan, data: xr.Dataset, lead: str) -> str | None:
    """The variable with the times of the leading one; of a forecast, the valid times."""
    dims = set(data.variables[lead].dims)
    ranks = {
        str(name): (
            len(long_dims(v)),
            attribute(v, "standard_name") == "time" or name == "valid_time",
            name in dims,
            str(name).lower() == "time",
            v.dtype.kind not in "OSU",
        )
        for name, v in data.variables.items()
        if is_time(name, v) and long_dims(v) <= dims
    }
    best = max(ranks, key=ranks.__getitem__, default=None)
    name = plan.decide("time", (best, Evidence.FORMAT))
    if name in ranks:
        return name
    cause = f"{name!r} holds no times of {lead}" if name else f"{lead} has no time axis"
    remedy = "Give it one with a unit such as 'hours since 2000-01-01'"
    plan.need(cause, f"Give --time-column {' or '.join(ranks)}" if ranks else remedy)
    return None


def _spacing(seconds: Array) -> float | None:
    gaps = np.diff(np.unique(seconds[np.isfinite(seconds)]))
    return float(np.median(gaps)) if gaps.size else None


def _seconds(plan: Plan, clock: Written) -> Array:
    seconds, sure = clock.rounded()
    if not sure and clock.error > max(120, (_spacing(seconds) or _DAY) / 4):
        plan.need(
            "the times are stored too coarsely to tell them apart",
            "Get the file with times in double precision",
        )
    elif not sure:
        plan.detail("coarse-times", f"the times are stored to within {clock.error:.0f} s only")
    return seconds


def _bounds(plan: Plan, data: xr.Dataset, name: str, seconds: Array) -> Array | None:
    """The start and the end of each interval, if the file gives them."""
    time = data.variables[name]
    key = attribute(time, "bounds") or attribute(time, "climatology")
    key = key or next((k for k in (f"{name}_bnds", f"{name}_bounds") if k in data), "")
    if key not in data or data[key].size != 2 * time.size:
        return None
    edges = written(data.variables[key].transpose(*time.dims, ...), time).rounded()[0]
    start, end = bounds = np.sort(edges.reshape(-1, 2)).T
    if (np.isfinite(seconds) & ~((start <= seconds) & (seconds <= end))).any():
        plan.detail("bounds-unused", f"{key} is not used, as the times do not lie within it")
        return None
    return bounds if np.median((end - start)[np.isfinite(seconds)]) else None


def _length(data: xr.Dataset, name: str, lead: str, bounds: Array | None) -> float | None:
    """The seconds that a value stands for, by the bounds or by the description of the times."""
    if bounds is not None:
        length = float(np.nanmedian(bounds[1] - bounds[0]))
        # CDO bounds a day by its first and its last hour.
        return _DAY if 23 * 3600 <= length < _DAY else length
    words = description(data.variables[name])
    if is_knmi(data):  # its files have a single time each
        words += f"; {said(data, 'title')}; {description(data.variables[lead])}"
    return seconds_in(DURATION, words) if is_knmi(data) or re.search(_ENDS, words) else None


def _zone(plan: Plan, variable: xr.Variable, clock: Written) -> str:
    if clock.absolute:
        plan.choices["zone"] = "each time's own", Evidence.VALUES
        return "UTC"
    stated = attribute(variable, "time_zone") or attribute(variable, "timezone")
    offset = times.zone_offset(stated) if clock.offset is None else clock.offset
    local = offset is None and (stated or "local" in description(variable))
    # CF's times are UTC unless they say otherwise; those made in Python may be anything.
    by_cf = offset is not None or " since " in attribute(variable, "units")
    evidence = Evidence.FORMAT if by_cf else Evidence.ASSUMED
    found = None if local else times.zone_name(offset or 0), evidence
    zone = plan.decide("zone", found, same=lambda *both: len({*map(times.zone_offset, both)}) == 1)
    if zone is None:
        plan.need(f"the times are in {stated or 'a local zone'}", "Give --timezone")
    return zone or "UTC"


def _stamp(
    data: xr.Dataset, name: str, seconds: Array, bounds: Array | None, method: str
) -> tuple[str | None, Evidence]:
    """Which point of their intervals the times name."""
    if bounds is not None:
        ends = zip(("start", "end"), bounds, strict=True)
        named = (word for word, edge in ends if not (abs(edge - seconds) > 0).any())
        return next(named, "middle"), Evidence.FORMAT
    if is_knmi(data) or re.search(_ENDS, description(data.variables[name])):
        return "end", Evidence.FORMAT
    noons = seconds.size > 1 and (seconds % _DAY == _DAY / 2).all()
    return "middle" if noons and method in ("mean", "maximum") else None, Evidence.VALUES


def _gust_is_earlier(data: xr.Dataset, chosen: Chosen) -> bool:
    gust = chosen.get("gust")
    return gust is not None and is_highest_since(gust.name, data.variables[gust.name])


def _with_earlier_gusts(clock: Clock) -> Clock:
    time = clock.time
    starts, index = times.to_starts(time), pd.Index(time)
    rows = index.get_indexer(pd.Index(starts)) if index.is_unique else np.full(time.size, -1)
    new = rows < 0
    rows = np.where(new, np.cumsum(new) - 1, rows + new.sum())
    return replace(clock, time=np.concatenate([starts[new], time]), gust_rows=rows)


def _of_maxima(data: xr.Dataset, chosen: Chosen, time: Times, apart: float) -> Clock | None:
    """A clock of years if the values, `apart` seconds apart, are monthly or annual maxima."""
    monthly = _MONTH[0] < apart < _MONTH[1]
    if np.isnat(time).any() or not (monthly or _YEAR[0] < apart < _YEAR[1]):
        return None
    if monthly and np.unique(time.astype("M8[M]")).size < time.size:
        return None
    if not (parts := long_periods.listed(data, chosen, monthly)):
        return None
    years = time.astype("M8[Y]").astype(int) + 1970
    years = np.arange(years.min(), years.max() + 1) if monthly else years
    months = time if monthly else None
    return Clock(annual_list.midyear(years), int(HOURS_PER_YEAR), listed=parts, months=months)


def read_clock(
    plan: Plan, data: xr.Dataset, name: str, chosen: Chosen, counts: Counter[Note]
) -> Clock:
    """The times of the variable `name`. Those that cannot be used are NaT, and counted."""
    variable, lead = data.variables[name], next(iter(chosen.values())).name
    method = time_method(data.variables[lead])
    try:
        clock = written(variable, variable)
        seconds = _seconds(plan, clock)
        bounds = None if method == "point" else _bounds(plan, data, name, seconds)
    except (ValueError, TypeError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        plan.need(f"{name} cannot be read ({cause})", "Write it as 'hours since 2000-01-01'")
        return Clock(np.empty(0, "M8[s]"), None)
    stamp = plan.decide("stamp", _stamp(data, name, seconds, bounds, method), same=str.__eq__)
    length, spacing = _length(data, name, lead, bounds), _spacing(seconds)
    apart, earlier = length or spacing or 0, _gust_is_earlier(data, chosen)
    if bounds is not None:
        ended = seconds - (bounds[1] - bounds[0])
        seconds = {"start": seconds, "end": ended}.get(str(stamp), bounds[0])
    elif stamp == "middle":
        seconds = seconds - _DAY / 2
    ends = stamp == "end" and bounds is None
    if of_years := _of_maxima(data, chosen, clock.dates(seconds - ends), apart):
        plan.hint("timezone")  # the maxima keep their dates
        return of_years
    if (length or 0) > _DAY:
        plan.need(
            f"each value stands for {apart / _DAY:g} days", "Get daily or more frequent values"
        )
    elif apart > _MONTH[0] and "u" not in chosen:
        text = f"its values are not taken as maxima; if they are, {long_periods.SAY_SO}"
        plan.doubt("not-maxima", text)
    time = clock.dates(seconds)
    summed_up = method in ("mean", "maximum") or "max_speed" in chosen
    daily = times.dates_only(time) and (
        length == _DAY if length else (spacing or _DAY) == _DAY and summed_up
    )
    if earlier and apart == _DAY:
        text = "the gusts are a day apart, and each is taken as its own day's highest"
        plan.doubt("daily-gusts", text)
        daily, earlier = times.dates_only(time), False
    if not clock.is_real:
        moved = ", February and March move by up to a day" if clock.calendar == "360_day" else ""
        plan.detail(
            "model-calendar",
            f"the calendar is {clock.calendar}: dates are kept{moved}, and those it lacks are gaps",
        )
    lost = "that are missing" if clock.is_real else "on dates that the real calendar lacks"
    counts[Note("undated-rows", f"times {lost} are left out")] += int(np.isnat(time).sum())
    zone = _zone(plan, variable, clock)
    if not daily:
        local, time = time, times.to_utc(time, zone)
        skipped = np.isnat(time) & ~np.isnat(local)
        counts[Note("skipped-hours", f"times that {zone} skips are left out")] += int(skipped.sum())
    elif zone != "UTC":
        plan.choices["zone"] = f"{zone}; days keep their dates", plan.evidence("zone")
    found = Clock(time, 24 if daily else None, length, spacing)
    if ends and length:
        return replace(found, time=time - np.timedelta64(round(length), "s"))
    if stamp is None and not daily and earlier:
        text = "each gust is of the interval before its time, and is moved there"
        plan.detail("gusts-moved", text)
        if len(chosen) > 1:
            return _with_earlier_gusts(found)
        ends = True
    return replace(found, time=times.to_starts(time)) if ends else found
