"""Telling maxima from means in variables with one value a month or a year."""

import re
from collections.abc import Mapping

import numpy as np
import xarray as xr

from analysis.reading.formats.netcdf.choosing import Chosen
from analysis.reading.formats.netcdf.variables import (
    Candidate,
    attribute,
    description,
    is_highest_since,
    is_ours,
    time_method,
)
from analysis.reading.planning.plan import Plan
from analysis.records.annual_list import ABOVE_MEANS
from analysis.support.arrays import Array

_LONG, _HIGH, _MEAN = r"(month|year|annual)\w*", r"(max|highest|peak)\w*", r"(mean|av[eg])\w*"
_AVERAGED = (
    rf"{_LONG} {_MEAN}|{_MEAN} (of )?(the )?(\w+ly |annual )?{_HIGH}|mean over (days|years)"
    r"|grib avg"
)
_HIGHEST = rf"{_LONG} {_HIGH}|{_HIGH}[^;]* (month|year)"
SAY_SO = 'give the variable a long_name that starts with "monthly maximum" or "annual maximum"'


def _says_highest(found: Candidate, variable: xr.Variable) -> bool | None:
    """Whether the attributes say that these are maxima or means; None if they cannot tell."""
    words = f"{found.name.lower().replace('_', ' ')}; {description(variable)}"
    methods = f"{attribute(variable, 'cell_methods')}; grib {attribute(variable, 'GRIB_stepType')}"
    if re.search(_AVERAGED, f"{words}; {methods}"):
        return False
    if re.search(_HIGHEST, words):
        return True
    # xarray keeps the attributes of hours or days, whether it takes their mean or their maximum.
    if is_ours(variable) or is_highest_since(found.name, variable) or "daily" in words:
        return None
    if method := time_method(variable):
        return method == "maximum"
    return True if found.part == "max_speed" else None


def listed(data: xr.Dataset, chosen: Chosen, monthly: bool) -> dict[str, tuple[str, bool]]:
    """Map `max_speed` and `gust` to the part with their maxima, and whether the file says so."""
    says = {
        part: _says_highest(found, data.variables[found.name])
        for part, found in chosen.items()
        if part in ("speed", "max_speed", "gust")
    }
    if monthly and says.get("speed") is None:
        says.pop("speed", None)  # a monthly speed is nearly always a mean
    lead = next(iter(chosen))
    unsure = says.get(lead, False) is not False
    return {
        "gust" if part == "gust" else "max_speed": (part, bool(says[part]))
        for part in ("speed", "max_speed", "gust")
        if part in says and (says[part] or (unsure and says[part] is None))
    }


def check_values(
    plan: Plan, parts: Mapping[str, tuple[str, bool]], values: Mapping[str, Array]
) -> None:
    """Values that the file does not call maxima must be too high to be means."""
    for key, (_, sure) in parts.items():
        if sure or not (known := values[key][np.isfinite(values[key])]).size:
            continue
        if (usual := np.median(known)) < ABOVE_MEANS[key]:
            plan.need(
                f"its values are a month or a year apart, and at about {usual:.0f} m/s they may "
                "be means",
                f"Get daily or more frequent values; or if they are maxima, {SAY_SO}",
            )
        text = f"the values of {key} are too high for means, and are taken as maxima"
        plan.doubt("maxima-assumed", text)
