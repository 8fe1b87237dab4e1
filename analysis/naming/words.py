"""The words and units that stand for a code name in a table or on an axis."""

import re
from collections.abc import Mapping
from typing import TypeVar

import pandas as pd
import xarray as xr

from analysis.support.guards import RESULT, takes

Headings = Mapping[str, str] | None
Headed = TypeVar("Headed", pd.DataFrame, xr.Dataset, xr.DataArray)

_WORDS = {
    "bound": "Only a lower bound",
    "calm": "Share of calms",
    "calm_fraction": "Share of calms",
    "combined-gev": "Combined GEV",
    "day_amplitude": "Day rose amplitude d*",
    "daypart": "Day or night",
    "direction": "Wind from (°)",
    "gev": "GEV",
    "gust": "Highest gust (m/s)",
    "height": "Height (m)",
    "level": "Return level (m/s)",
    "location": "Location (m/s)",
    "lower": "Interval from",
    "max": "Highest (m/s)",
    "max_difference": "Largest difference",
    "max_speed": "Highest mean (m/s)",
    "maximum": "Annual maximum (m/s)",
    "night_amplitude": "Night rose amplitude n*",
    "pot": "Peaks over threshold",
    "reason": "Why there is no number",
    "return_period": "Return period (years)",
    "rmse": "RMSE",
    "scale": "Scale (m/s)",
    "scale_error": "Error of the scale (m/s)",
    "sector": "Sector (°)",
    "shape_error": "Error of the shape",
    "speed": "Wind speed (m/s)",
    "stability": "Stability γ",
    "stability_error": "Error of the stability",
    "threshold": "Threshold (m/s)",
    "time": "Time (UTC)",
    "upper": "Interval to",
    "valid": "Values",
}


def capitalised(text: str) -> str:
    """Capitalise text, unless it begins with a symbol such as "k" or "d1", whose case matters."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]{3}|[a-z]{2} [a-z]{3}", text) else text


def heading(name: object, headings: Headings = None, data: xr.DataArray | None = None) -> str:
    """The heading of a column or an axis: from `headings`, or the best words that are known."""
    key = "" if name is None else f"{name:g}" if isinstance(name, float) else str(name)
    # Attributes survive arithmetic, so they count only under the name that they were given for.
    own = data is not None and data.attrs.get("heading_of") == key and data.attrs["heading"]
    return (headings or {}).get(key) or own or _WORDS.get(key) or capitalised(key.replace("_", " "))


def with_headings(result: Headed, headings: Mapping[str, str]) -> Headed:
    """A result that brings the words for its columns, variables or coordinates with it."""
    result = result.copy()
    if isinstance(result, pd.DataFrame):
        result.attrs["headings"] = {**result.attrs.get("headings", {}), **headings}
        return result
    for name, words in headings.items():
        whole = isinstance(result, xr.DataArray) and name == result.name
        if whole or name in result.coords or name in getattr(result, "data_vars", ()):
            (result if whole else result[name]).attrs.update(heading=words, heading_of=name)
    return result


def described(result: xr.Dataset, labels: Mapping[str, tuple[str, str]]) -> xr.Dataset:
    """Replace the attributes of these variables by a heading and, unless they are "", units."""
    result = result.copy()
    for name, (_, units) in labels.items():
        if name in result.variables:
            result[name].attrs = {"units": units} if units else {}
    return with_headings(result, {name: words for name, (words, _) in labels.items()})


def station_name(data: xr.Dataset | xr.DataArray) -> str:
    """The name of the one station."""
    return str(data["name" if "name" in data.coords else "station"].values.item())


def model_name(model: str, headings: Headings = None) -> str:
    """A model's name in words, such as "Model B" or "GEV"."""
    return f"Model {model}" if len(model) == 1 else heading(model, headings)


@takes(data=RESULT)
def label(data: xr.Dataset | xr.DataArray) -> str:
    """The one station, season and sector that `data` is of, in words; "All hours" if it has none.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters())
    >>> wind.label(cells.sel(station="240", season="Jan-Feb", sector=240))
    'Schiphol, Jan-Feb, 240°'
    """
    single = [d for d in ("station", "season", "sector") if d in data.coords and data[d].size == 1]
    return ", ".join(dimension_label(data, dim) for dim in single) or "All hours"


def dimension_label(data: xr.Dataset | xr.DataArray, dim: str, headings: Headings = None) -> str:
    """The one label that `data` has of a dimension, in words."""
    if dim == "station":
        return station_name(data)
    value = data[dim].item()
    if isinstance(value, str):
        return (model_name if dim == "model" else heading)(value, headings)
    pattern = {"sector": "{:g}°", "return_period": "{:,g} years", "year": "{}"}.get(dim)
    return pattern.format(value) if pattern else f"{heading(dim, headings, data[dim])}: {value:g}"
