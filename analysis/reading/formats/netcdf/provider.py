"""Who made a dataset: a model, or KNMI's stations, whose files have habits of their own."""

import re

import xarray as xr

from analysis.reading.formats.netcdf.variables import (
    HIGHEST_SINCE,
    SURFACE,
    attribute,
    description,
    position,
)

_MODELS = (
    r"reanalys|hindcast|\bera-?(5|interim)|merra|\bwrf\b|cmip|cordex|harmonie"
    r"|(weather|climate|atmospheric|forecast) model|model (output|run|simulation)"
)
_MODEL_KEYS = {"experiment_id", "model_id", "driving_model_id", "grib_centre", "map_proj"}
"""Global attributes of CMIP, CORDEX, GRIB and WRF."""
_KNMI_ID = re.compile(r"(?:0-\d+-0-)?06([23]\d\d)")
"""A Dutch WMO number, alone or as the end of a WIGOS id."""


def said(data: xr.Dataset, *keys: str) -> str:
    """These global attributes as one text in lower case."""
    return "; ".join(str(v) for k, v in data.attrs.items() if str(k).lower() in keys).lower()


def is_ecmwf(data: xr.Dataset) -> bool:
    """Whether the dataset names ECMWF as its maker."""
    return "european centre" in said(data, "institution")


def is_modelled(data: xr.Dataset, name: str) -> bool:
    """Whether a model gave this variable. Its attribute `origin` has the last word."""
    variable, about = data.variables[name], said(data, "title", "source")
    if (origin := attribute(variable, "origin")) in ("measured", "modelled"):
        return origin == "modelled"
    if data.attrs.get("evidence") == "simulated":
        return False
    gridded = len({data.variables[axis].dims for axis in position(data)} - {()}) > 1
    return bool(
        is_ecmwf(data)
        or not _MODEL_KEYS.isdisjoint(str(key).lower() for key in data.attrs)
        or "grib" in said(data, "history")
        or any(str(key).startswith("GRIB_") for key in variable.attrs)
        or re.search(r"\b\d+ metre ([uv] )?wind", description(variable))  # ECMWF's wording
        or (gridded and name.lower() in (*SURFACE, *HIGHEST_SINCE, "i10fg"))
        or (re.search(_MODELS, about) and not re.search("in.situ|observations|measure", about))
        or any(
            re.fullmatch(r"noleap|all_leap|36\d_day", attribute(v, "calendar"))
            or attribute(v, "standard_name") == "forecast_reference_time"
            for v in data.variables.values()
        )
    )


def is_knmi(data: xr.Dataset) -> bool:
    """Whether this is a file of KNMI's network of stations, and not of its models or masts."""
    return (
        "knmi" in said(data, "institution")
        and "station" in data.variables
        and any(_KNMI_ID.fullmatch(station) for station in data.station.values.astype(str).flat)
    )


def no_direction(data: xr.Dataset, name: str) -> tuple[int, ...]:
    """The codes for a calm or variable wind, which KNMI's hours and days have."""
    return (0, 990) if name in ("DD", "DDVEC") and is_knmi(data) else ()


def knmi_number(station: str) -> str:
    """The number that KNMI's text files give the station, such as 260 for 0-20000-0-06260."""
    return match[1] if (match := _KNMI_ID.fullmatch(station)) else station
