"""The quantity whose extremes are wanted: the mean speed, the gust, or the highest mean."""

import numpy as np
import xarray as xr

from analysis.records.record import HOURS_PER_YEAR, NOT_RECORDED
from analysis.records.sampling import HOUR, Sampling, duration, samplings_of
from analysis.support.defaults import VARIABLES, Variable
from analysis.support.messages import InputError

_UNITS = {"h": "hour", "min": "minute", "s": "second"}


def is_annual(record: xr.Dataset) -> bool:
    """Whether the record is a list of annual maxima."""
    return bool(record.attrs["interval_hours"] >= HOURS_PER_YEAR)


def _adjective(seconds: float) -> str:
    number, unit = duration(seconds).split()
    return {"1 h": "hourly", "24 h": "daily"}.get(f"{number} {unit}", f"{number}-{_UNITS[unit]}")


def _in_words(variable: str, how: Sampling, hours: int) -> str:
    noun = "gust" if variable == "gust" else "wind"
    if hours >= HOURS_PER_YEAR and variable == "max_speed" and how.seconds is None:
        words = "listed annual maximum of unknown averaging time"
    elif how.seconds is None:
        rate = "" if hours == 1 or how.is_maximum(variable) else f"{_adjective(hours * HOUR)} "
        words = f"{rate}{noun} of unknown {'duration' if noun == 'gust' else 'averaging time'}"
    elif how.seconds == 0:
        words = f"instantaneous {noun}"
    elif noun == "gust" or (how.seconds == HOUR and not how.is_maximum(variable)):
        words = f"{_adjective(how.seconds)} {noun}"
    else:
        words = f"{_adjective(how.seconds)} mean {noun}"
    if how.is_sample(variable, hours):
        words = f"sampled {words}" if how.seconds != 0 else words
    elif how.is_maximum(variable) and not words.startswith("listed"):
        words = f"highest {words}"
    return f"modelled {words}" if how.modelled else words


def station_quantities(record: xr.Dataset, variable: str) -> list[str]:
    """What each station's values of a variable are, in words such as "daily mean wind"."""
    each = samplings_of(record, variable)
    words = {how: _in_words(variable, how, record.attrs["interval_hours"]) for how in set(each)}
    return [words[how] for how in each]


def quantity(record: xr.Dataset, variable: str) -> str:
    """The `station_quantities` of all stations together."""
    words = set(station_quantities(record, variable))
    mixed = {"speed": "wind", "gust": "gust", "max_speed": "highest mean wind"}[variable]
    return words.pop() if len(words) == 1 else f"{mixed} of differing kinds"


def held(record: xr.Dataset) -> list[Variable]:
    """The `VARIABLES` that have any value. A lazy record is taken at its word."""
    return [
        name
        for name in VARIABLES
        if name in record
        and (
            record[name].attrs.get("comment") != NOT_RECORDED
            if record[name].chunks
            else any(np.isfinite(row).any() for row in np.atleast_2d(record[name].values))
        )
    ]


def choose_variable(record: xr.Dataset, variable: str | None) -> Variable:
    """The variable asked for, if the record holds it; for None, the first that it holds."""
    present = held(record) or ["speed"]
    for name in present:
        if variable in (name, None):
            return name
    raise InputError(
        f"Station {', '.join(record.station.values[:4])}: the record holds no {variable}. "
        f"Choose the variable {' or '.join(present)}, or read files that have it."
    )


def require_means(record: xr.Dataset, purpose: str) -> None:
    """Refuse a record of gusts or maxima alone, for a `purpose` such as "the fit"."""
    if (variable := choose_variable(record, None)) != "speed" or is_annual(record):
        raise InputError(
            f"Station {', '.join(record.station.values[:4])}: {purpose} needs mean speeds, and the "
            f"record has only the {quantity(record, variable)}. Ask for return levels instead."
        )
