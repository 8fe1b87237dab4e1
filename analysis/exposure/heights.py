"""The anemometer's height in each year: the user's, or that in data/heights.csv."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from analysis.records.record import SAMPLED, add_notes, year_index
from analysis.support.messages import InputError, Note, Severity, note
from analysis.support.resources import DATA

History: TypeAlias = float | Mapping[int, float]
Height: TypeAlias = History | Mapping[str, History] | None
"""Metres; or metres by the first year in which they hold; or either of those by station."""
_ANY_STATION = "other"
_LISTED = Note(
    "listed-height",
    "The anemometer's height is taken from data/heights.csv, where it is unconfirmed. Give "
    "--height to overrule it.",
)
_REDUCED_TWICE = Note(
    "reduced-twice",
    "KNMI has reduced its speeds to 10 m already, so the height of its mast reduces them twice. "
    "Leave the height out.",
    Severity.WARNING,
)


def known_heights() -> pd.DataFrame:
    """Anemometer heights (m) by provider and station, each `from` a year on; NaN if unknown."""
    table = pd.read_csv(DATA / "heights.csv", dtype={"station": str}).fillna({"from": 0})
    return table.assign(station=table.station.str.split()).explode("station")


def _by_year(history: History, years: np.ndarray) -> np.ndarray:
    if not isinstance(history, Mapping):
        return np.full(years.size, float(history))
    firsts, metres = np.array(sorted((int(k), float(v)) for k, v in history.items())).T
    return metres[np.maximum(np.searchsorted(firsts, years, side="right") - 1, 0)]


def _listed(record: xr.Dataset) -> dict[str, pd.DataFrame]:
    """The rows of `known_heights` for those of the record's stations that have any."""
    table = known_heights()
    rows = dict(list(table[table.provider == record.attrs.get("source")].groupby("station")))
    found = {i: rows.get(i.lower(), rows.get(_ANY_STATION)) for i in record.station.values.tolist()}
    return {station: own for station, own in found.items() if own is not None}


def _unknown_times(record: xr.Dataset, station: str, rows: pd.DataFrame) -> xr.DataArray:
    """The times at which a station has wind from before its first known height."""
    early = record.time.dt.year < _known_from(rows)
    if early.any():
        speeds = [key for key in SAMPLED if key in record and key != "direction"]
        held = record[speeds].sel(station=station, drop=True).notnull().to_dataarray()
        return early & held.any("variable").compute()
    return early


def _known_from(rows: pd.DataFrame) -> int:
    return int(rows["from"][rows.height.notna()].min())


def _default(record: xr.Dataset, station: str, rows: pd.DataFrame) -> dict[int, float]:
    """A station's listed heights by their first year, if they cover all of its wind."""
    if _unknown_times(record, station, rows).any():
        first, last = _known_from(rows), record.time.dt.year.max().item()
        remedy = f"Keep only --years {first}-{last}, or give" if last >= first else "Give"
        raise InputError(
            f"Station {station}: the anemometer's height before {first} is not known. {remedy} the "
            "heights in Python as height={first year: metres, ...}."
        )
    known = rows.dropna(subset="height")
    return dict(zip(known["from"], known.height, strict=True))


def with_known_heights(record: xr.Dataset) -> xr.Dataset:
    """The record without the wind for which data/heights.csv says that the height is unknown."""
    notes = []
    for station, rows in _listed(record).items():
        if count := int((unknown := _unknown_times(record, station, rows)).sum()):
            kept = ~(unknown & (record.station == station))
            record = record.assign({k: record[k].where(kept) for k in SAMPLED if k in record})
            text = f"{count} times before {_known_from(rows)} are left out, for lack of a height."
            notes.append(Note("unknown-height", text).at(station))
    note(*notes)
    return add_notes(record, *notes)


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
    listed = _listed(record)
    if lacking := [station for station in ids if station not in given]:
        if unlisted := [station for station in lacking if station not in listed]:
            raise InputError(
                f"Station {', '.join(unlisted)}: the anemometer's height is not known. "
                "Give it in metres with --height."
            )
        given |= {station: _default(record, station, listed[station]) for station in lacking}
        note(_LISTED.at(*lacking))
    try:
        metres = np.array([_by_year(given[station], years) for station in ids])
    except (TypeError, ValueError) as error:
        raise InputError(f"Cannot read the height {height!r}. Give metres, as in 12.5.") from error
    if (wrong := ~((metres >= 2) & (metres <= highest))).any():
        raise InputError(
            f"Station {ids[wrong.any(axis=1).argmax()]}: this correction does not hold at a height "
            f"of {metres[wrong][0]:g} m. Give a height from 2 to {highest:g} m."
        )
    reduced = [station for station, rows in listed.items() if rows.reduced.notna().any()]
    note(*(_REDUCED_TWICE.at(i) for i in reduced if (metres[ids.index(i)] != 10).any()))
    attrs = {"units": "m", "long_name": "height of the anemometer"}
    coords = {**record.station.coords, "year": ("year", years, {"long_name": "year"})}
    return xr.DataArray(metres, coords, ("station", "year"), attrs=attrs)
