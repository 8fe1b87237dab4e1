"""What a variable holds: by its standard name, or else by its name and description."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from analysis.reading.observations import as_float
from analysis.reading.planning.plan import Evidence
from analysis.records.record import NOT_RECORDED
from analysis.records.sampling import DAY, HOUR, MINUTE
from analysis.records.units import units_in

SURFACE = ("ws10", "si10", "10si", "sfcwind", "u10", "10u", "uas", "u10m")
"""The 10 m wind of weather and climate models, which is preferred to their other heights."""
HIGHEST_SINCE = ("fg10", "10fg")
"""ECMWF's highest gust since the time before, which is preferred to its instantaneous gust."""
DURATION = r"(\d+(?:\.\d+)?[ -]?(?:s|sec|second|min|minute|h|hr|hour)s?|hourly|daily)\b"
"""A length of time in words, as a pattern with one group."""
_SECONDS = {"s": 1.0, "m": MINUTE, "h": HOUR, "d": DAY}
_STANDARD = {
    "wind_speed": "speed",
    "wind_speed_of_gust": "gust",
    **dict.fromkeys(["wind_from_direction", "wind_to_direction"], "direction"),
    **dict.fromkeys(["eastward_wind", "x_wind", "grid_eastward_wind"], "u"),
    **dict.fromkeys(["northward_wind", "y_wind", "grid_northward_wind"], "v"),
}
_COMPONENT = r"(\d+)?({0}(as?|wnd|grd| ?wind)?|wind ?{0}|({1}) wind)( ?\d+m?)?( component.*)?"
_NAMES = {
    "gust": r".*gust.*|i?(10fg|fg10)|gst|gspd|wsgsmax",
    "direction": r"(10|sfc)?(wind|wnd|w) ?(from |from|to )?dir.*|(wd|dd|dir|direction)( ?\d+m?)?",
    "u": _COMPONENT.format("u", "x|eastward"),
    "v": _COMPONENT.format("v", "y|northward"),
    "speed": r"((mean|avg|max) )?(sfcwind|(wind|wnd|w) ?(speed|spd)|ws)(max)?(?![a-z]).*"
    r"|(\d+)?(si|ff|speed|wind)( ?\d+m?)?",
    "thunder": "thunder",
}
_EAST, _NORTH = r"\b(u|eastward|zonal)\b", r"\b(v|northward|meridional)\b"
_DESCRIPTIONS = {
    "gust": r"\bgust",
    "direction": r"wind (from |to )?direction|direction of (the )?wind",
    "u": rf"^(?=.*wind)(?=.*{_EAST})(?!.*{_NORTH})",
    "v": rf"^(?=.*wind)(?=.*{_NORTH})(?!.*{_EAST})",
    "speed": r"wind ?speed|speed of (the )?wind|(highest|max\w*)[^;]* (mean|sustained) wind",
}
_WATER = r"\bwaves?\b|swell|\bcurrents?\b|water (\w+ )?(velocity|speed)|sea water|sea ice|drift"
_FOREIGN = (
    rf"{_WATER}|\b(ship|platform|storm) (speed|dir|course|motion)|vertical|upward|friction"
    r"|relative wind|apparent|stress|shear|neutral"
)
_STATISTIC = (
    r"\b(std|sd|stdd?ev|sigma|variance|error|uncertainty|flags?|count|anomaly|minimum)\b"
    r"|deviation|number of|\bbias\b(?!.(corr|adj))|(?<!\d[ -])\bmin\b"
    r"|gust (factor|time)|; time of|gust[^;]* dir|dir[^;]* (gust|max|peak)"
)
_METRES = r"(?<![\d.])(\d+(?:\.\d+)?)[ -]?(?:m|met(?:er|re)s?)\b(?! ?/| s\b| per)"
_AXES = {
    "latitude": (r"degrees?_?n(orth)?", r"(station_|nav_|x)?lat(itude)?"),
    "longitude": (r"degrees?_?e(ast)?", r"(station_|nav_|x)?lon(g|gitude)?"),
}


@dataclass(frozen=True)
class Candidate:
    """A variable that could serve as this `part` of the plan. `height` is in m, or NaN."""

    name: str
    part: str
    evidence: Evidence
    height: float


def attribute(variable: xr.Variable, key: str) -> str:
    """An attribute as text, also if decoding has moved it."""
    return str(variable.attrs.get(key, variable.encoding.get(key, ""))).strip()


def _spaced(text: Hashable) -> str:
    return str(text).lower().replace("_", " ")


def description(variable: xr.Variable) -> str:
    """The long and the standard name, in lower-case words."""
    return _spaced(f"{attribute(variable, 'long_name')}; {attribute(variable, 'standard_name')}")


def time_method(variable: xr.Variable) -> str:
    """The first of the `cell_methods` over time, such as "mean"."""
    match = re.search(r"time: (?:\w+: )*(\w+)", attribute(variable, "cell_methods").lower())
    return match[1] if match else ""


def seconds_in(pattern: str, text: str) -> float | None:
    """The first `DURATION` that a pattern finds in the text."""
    if not (match := re.search(pattern, text)):
        return None
    words = next(filter(None, match.groups()))
    unit = words.lstrip("0123456789. -")
    return float(words.removesuffix(unit).strip(" -") or 1) * _SECONDS[unit[0]]


def is_ours(variable: xr.Variable) -> bool:
    """Whether the variable has the attributes on sampling that this package writes."""
    return {"averaging_time", "sampling"} <= variable.attrs.keys()


def is_highest_since(name: str, variable: xr.Variable) -> bool:
    """Whether a gust is the highest of the interval before its time."""
    return name in HIGHEST_SINCE or "since previous" in description(variable)


def is_highest_mean(variable: xr.Variable) -> bool:
    """Whether a maximum says that it is of mean speeds, and so is no gust."""
    return is_ours(variable) or bool(re.search("mean|average|sustained", description(variable)))


def long_dims(variable: xr.Variable) -> set[Hashable]:
    """The dimensions along which the variable varies."""
    return {dim for dim, size in variable.sizes.items() if size > 1}


def height_of(data: xr.Dataset, name: str) -> float:
    """The variable's height in m; NaN if it is not stated."""
    variable = data.variables[name]
    levels = {
        key: float(level.values.item())
        for key, level in data.coords.items()
        if level.size == 1
        and level.dtype.kind in "iuf"
        and re.match("height|z$|lev", str(level.attrs.get("standard_name", key)).lower())
        and re.fullmatch(r"m|met\w+", level.attrs.get("units", "" if "lev" in str(key) else "m"))
    }
    said = re.search(_METRES, f"{_spaced(name)}; {description(variable)}")
    bare = re.search(r"(?<!\d)([1-9]\d|[12]\d0)(?:[uv]|si|fg)?$", name.lower())
    found = [
        *(height for key, height in levels.items() if key in variable.dims),
        as_float(said[1]) if said else np.nan,
        *(as_float(attribute(variable, key).rstrip("m")) for key in ("height", "sensor_height")),
        as_float(bare[1]) if bare else np.nan,
        # xarray attaches a scalar coordinate to every variable, so it says the least.
        *(height for key, height in levels.items() if not data[key].dims),
    ]
    return next((height for height in found if np.isfinite(height)), np.nan)


def _part(name: str, variable: xr.Variable, at_sea: bool) -> tuple[str | None, Evidence]:
    standard, method = attribute(variable, "standard_name"), time_method(variable)
    text = f"{_spaced(name)}; {description(variable)}"
    part, evidence = _STANDARD.get(standard), Evidence.FORMAT
    if part is None and not re.search(_FOREIGN, text) and not re.search(r"\bqc\b", _spaced(name)):
        evidence = Evidence.NAME
        part = next((p for p, said in _NAMES.items() if re.fullmatch(said, _spaced(name))), None)
        if at_sea and re.fullmatch("[uv]|speed|dir(ection)?", name.lower()) and "wind" not in text:
            part = None
        unit = attribute(variable, "units").lower()
        if part in (None, "speed") and (units_in(unit) or unit.startswith(("deg", "rad"))):
            part = next((p for p, said in _DESCRIPTIONS.items() if re.search(said, text)), part)
    if re.search(_STATISTIC, text) or re.match("min|standard|var|range", method):
        return None, evidence
    if part == "speed" and "gust" in text:
        return "gust", evidence
    highest = method.startswith("max") or re.search(r"max\b|maximum|peak|highest", text)
    if highest and part != "gust":
        return "max_speed" if part == "speed" else None, evidence
    return part, evidence


def candidates(data: xr.Dataset) -> list[Candidate]:
    """The variables that say something of the wind."""
    numbers = {
        str(name): array.variable
        for name, array in data.items()
        if array.dtype.kind in "iufb" and array.attrs.get("comment") != NOT_RECORDED
    }
    at_sea = any(re.search(_WATER, f"{_spaced(k)} {description(v)}") for k, v in numbers.items())
    parts = {name: _part(name, variable, at_sea) for name, variable in numbers.items()}
    return [
        Candidate(name, part, evidence, height_of(data, name))
        for name, (part, evidence) in parts.items()
        if part
    ]


def position(data: xr.Dataset) -> list[str]:
    """The variables with the true latitude and longitude; none unless there are both."""
    found = []
    for axis, (unit, usual) in _AXES.items():
        ranks = {
            str(name): (
                bool(re.fullmatch(usual, str(name).lower())),
                attribute(variable, "standard_name") == axis,
                bool(re.fullmatch(unit, attribute(variable, "units").lower())),
            )
            for name, variable in data.variables.items()
            if variable.dtype.kind in "iuf"
            and not attribute(variable, "standard_name").startswith(("grid_", "projection_"))
        }
        if not any(map(any, ranks.values())):
            return []
        found.append(max(ranks, key=ranks.__getitem__))
    return found


def is_time(name: Hashable, variable: xr.Variable) -> bool:
    """Whether the variable holds times: decoded, counted from a date, or written out."""
    if variable.dtype.kind in "OSU":
        return bool(re.search("time|date", str(name).lower()))
    return variable.dtype.kind == "M" or " since " in attribute(variable, "units").lower()
