"""A variable's averaging time and span, from its attributes and its times."""

import re
from collections.abc import Sequence
from dataclasses import replace

import xarray as xr

from analysis.reading.formats.netcdf.choosing import Chosen
from analysis.reading.formats.netcdf.clock import Clock
from analysis.reading.formats.netcdf.provider import is_modelled
from analysis.reading.formats.netcdf.variables import (
    DURATION,
    attribute,
    description,
    is_highest_since,
    is_ours,
    seconds_in,
    time_method,
)
from analysis.reading.observations import as_float
from analysis.reading.planning.plan import Plan
from analysis.records.record import SAMPLED
from analysis.records.sampling import DAY, HOUR, MINUTE, Sampling, duration, samplings_of

_MAXIMA = ("gust", "max_speed")
_MEAN = (
    rf"{DURATION}[ -](?:scalar |vector )?(?:mean|av|sustained)"
    rf"|(?:mean|averaged?) (?:(?:over|of|the|last|past) )*{DURATION}"
)
_HIGHEST = rf"{DURATION}[ -](?:max|peak|highest)|(?:last|past|previous|preceding) {DURATION}"


def _words(variable: xr.Variable) -> str:
    stated = attribute(variable, "averaging_time") or attribute(variable, "averaging_period")
    return f"{description(variable)}; {attribute(variable, 'cell_methods')}; mean of {stated}"


def _is_instant(name: str, variable: xr.Variable) -> bool:
    step = attribute(variable, "GRIB_stepType")
    named = name.lower() == "i10fg" or "instantaneous" in description(variable)
    return time_method(variable) == "point" or named or step == "instant"


def _of_mean(name: str, variable: xr.Variable, clock: Clock, modelled: bool) -> float | None:
    """The averaging time in seconds. Time bounds outrank descriptions, which can be outdated."""
    method, words = time_method(variable), _words(variable)
    if method == "mean" and clock.length:
        return clock.length
    if stated := seconds_in(_MEAN, words):
        return stated
    if method == "mean":
        return clock.spacing
    if method != "point" and re.search(r"\b(mean|average)", description(variable)):
        return clock.length
    # A model's daily means keep the attributes of the instants that they were made of.
    often = (clock.spacing or 0) < DAY
    return 0 if modelled and often and _is_instant(name, variable) else None


def _span(name: str, variable: xr.Variable, clock: Clock) -> float | None:
    """The seconds over which a gust or another maximum is the highest value."""
    method, words = time_method(variable), _words(variable)
    if method == "maximum" and clock.length:
        return clock.length
    if (stated := seconds_in(_HIGHEST, words) or 0) > MINUTE:
        return stated
    if method == "maximum":
        return clock.spacing
    if _is_instant(name, variable):
        return None if clock.interval else 0
    if is_highest_since(name, variable):
        # ERA5's is of one hour, however few of its hours were asked for.
        return DAY if clock.interval else HOUR if clock.spacing == HOUR else None
    if re.search("max|peak|highest", f"{name.lower()} {words}"):
        return DAY if clock.interval else clock.length
    return None


def _foreign(data: xr.Dataset, key: str, name: str, clock: Clock) -> Sampling:
    variable, modelled = data.variables[name], is_modelled(data, name)
    if key not in _MAXIMA:
        return Sampling(_of_mean(name, variable, clock, modelled), modelled=modelled)
    words = _words(variable)
    seconds = seconds_in(_MEAN if key == "max_speed" else r"(\d+[ -]?s(?:ec\w*)?)\b", words)
    return Sampling(seconds, _span(name, variable, clock), modelled)


def _ours(
    data: xr.Dataset, key: str, name: str, clock: Clock, stations: Sequence[str]
) -> list[Sampling]:
    """The samplings that this package wrote, less the time covered if the times have changed.

    Values that now lie further apart may have been thinned, or averaged again.
    """
    bare = xr.Dataset({key: ((), 0, data.variables[name].attrs)}, {"station": stations})
    written = as_float(data.attrs.get("interval_hours")) * HOUR

    def checked(own: Sampling) -> Sampling:
        # A DataArray does not know its interval, but that was at least an hour.
        before = written if written > 0 else max(own.covered(key) or 0, HOUR)
        if clock.listed or (clock.spacing or 0) <= before:
            return own
        return replace(own, span=None) if key in _MAXIMA else replace(own, seconds=None)

    return [checked(own) for own in samplings_of(bare, key)]


def samplings(
    data: xr.Dataset, chosen: Chosen, clock: Clock, stations: Sequence[str]
) -> list[dict[str, Sampling]]:
    """For each station, the `Sampling` of each of the record's variables."""
    each = {}
    for key in SAMPLED:
        # Components give the speed and the direction, where those have no variable of their own.
        if found := chosen.get(key) or (chosen.get("u") if key in ("speed", "direction") else None):
            if is_ours(data.variables[found.name]):
                each[key] = _ours(data, key, found.name, clock, stations)
            else:
                each[key] = [_foreign(data, key, found.name, clock)] * len(stations)
            if clock.listed and clock.interval:
                each[key] = [replace(own, span=clock.interval * HOUR) for own in each[key]]
    return [dict(zip(each, own, strict=True)) for own in zip(*each.values(), strict=True)]


def note_sampling(plan: Plan, data: xr.Dataset, chosen: Chosen, clock: Clock) -> None:
    """Warn of values that are lower than the user may take them to be."""
    if "u" in chosen and "speed" not in chosen:
        name = chosen["u"].name
        variable = data.variables[name]
        stated = _of_mean(name, variable, clock, False)
        seldom = (clock.spacing or 0) >= DAY and time_method(variable) != "point"
        if (stated or 0) > HOUR or (seldom and not stated):
            over = "seem to be daily or longer means"
            over = f"are means of {duration(stated)}" if stated else over
            plan.doubt(
                "mean-vectors",
                f"u and v {over}, so the speeds are lengths of mean vectors, which are lower than "
                "mean speeds wherever the wind turns",
            )
    if gust := chosen.get("gust"):
        variable = data.variables[gust.name]
        if not is_ours(variable) and _span(gust.name, variable, clock) == 0:
            text = f"{gust.name} is the gust of one instant, and misses the peaks between its times"
            plan.doubt("instant-gusts", text)
