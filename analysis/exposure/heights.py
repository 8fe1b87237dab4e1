"""The anemometer's height in each year: the user's, or that of a KNMI station."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from analysis.errors import InputError, note
from analysis.records.record import year_index
from analysis.resources import DATA

History: TypeAlias = float | Mapping[int, float]
Height: TypeAlias = History | Mapping[str, History] | None
"""Metres; or metres by the first year in which they hold; or either of those by station."""
_ANY_STATION = "other"


def known_heights() -> pd.DataFrame:
    """KNMI's anemometer heights (m), each `from` a year on, with their `source`."""
    return pd.read_csv(DATA / "heights.csv", dtype={"station": str})


def _by_year(history: History, years: np.ndarray) -> np.ndarray:
    if not isinstance(history, Mapping):
        return np.full(years.size, float(history))
    firsts, metres = np.array(sorted((int(k), float(v)) for k, v in history.items())).T
    return metres[np.maximum(np.searchsorted(firsts, years, side="right") - 1, 0)]


def _knmi_history(station: str) -> dict[int, float]:
    table = known_heights().fillna({"from": 0})
    own = table[table.station == (station if station in set(table.station) else _ANY_STATION)]
    return dict(zip(own["from"], own.height, strict=True))


def _is_history(height: Mapping[Any, Any]) -> bool:
    """Whether the keys can be years, and so are not taken for the ids of other stations."""
    return all(str(key).isdigit() and 1800 <= int(key) <= 2100 for key in height)


def heights(record: xr.Dataset, height: Height, highest: float) -> xr.DataArray:
    """Heights in m on station x year, from 2 m to `highest`."""
    years, ids = year_index(record)[0], record.station.values.tolist()
    names = dict(zip(record["name"].values.tolist(), ids, strict=True)) | {i: i for i in ids}
    given: dict[str, Any] = {} if height is None else dict.fromkeys(ids, height)
    if isinstance(height, Mapping) and (names.keys() & map(str, height) or not _is_history(height)):
        given = {names[str(key)]: value for key, value in height.items() if str(key) in names}
    if lacking := [station for station in ids if station not in given]:
        if record.attrs.get("source") != "KNMI":
            raise InputError(
                f"Station {', '.join(lacking)}: the anemometer's height is not known. "
                "Give it in metres with --height, or height= in Python."
            )
        given |= {station: _knmi_history(station) for station in lacking}
        note(
            f"Station {', '.join(lacking)}: the anemometer's height is taken from "
            "data/heights.csv, where it is unconfirmed. Give --height to overrule it."
        )
    try:
        metres = np.array([_by_year(given[station], years) for station in ids])
    except (TypeError, ValueError) as error:
        raise InputError(f"Cannot read the height {height!r}. Give metres, as in 12.5.") from error
    if (wrong := ~((metres >= 2) & (metres <= highest))).any():
        raise InputError(
            f"Station {ids[wrong.any(axis=1).argmax()]}: this correction does not hold at a height "
            f"of {metres[wrong][0]:g} m. Give a height from 2 to {highest:g} m."
        )
    attrs = {"units": "m", "long_name": "height of the anemometer"}
    coords = {**record.station.coords, "year": years}
    return xr.DataArray(metres, coords, ("station", "year"), attrs=attrs)
