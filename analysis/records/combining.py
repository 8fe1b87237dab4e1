"""Records of several stations or periods, joined into one."""

import json
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import xarray as xr

from analysis.records.arguments import RECORD
from analysis.records.record import MIXED, SAMPLED, even_axis, make_record, stored_plan, wind_kind
from analysis.records.sampling import Sampling, common, samplings_of
from analysis.records.variables import held
from analysis.support.guards import ANY_RECORD
from analysis.support.guards.check import take
from analysis.support.messages import InputError

_KEYS = (*SAMPLED, "thunder")
_MOST_VALUES = 1_000_000_000


def _columns(
    records: Sequence[xr.Dataset], rows: dict[str, int], axis: np.ndarray
) -> dict[str, np.ndarray]:
    """Each variable on station x time. Periods of one station must agree where they overlap."""
    keys = [key for key in _KEYS if any(key in record for record in records)]
    columns = {key: np.full((len(rows), axis.size), np.nan) for key in keys}
    columns["step"], done = np.zeros((len(rows), axis.size)), set()
    for record in records:
        slots = np.searchsorted(axis, record.time.values)
        own = {key: record[key].values for key in columns if key in record}
        for i, station in enumerate(record.station.values):
            for key, values in own.items():
                new, row = values[i], columns[key][rows[station]]
                if station in done:
                    clash = abs(new - row[slots]) > 1e-6
                    if key != "step" and clash.any():
                        raise InputError(
                            f"Station {station} comes twice, with different values of {key} at "
                            f"{clash.sum():,} times from {axis[slots][clash][0]}. Select periods "
                            "that do not overlap, or give one of them another id."
                        )
                    new = np.fmax(new, row[slots])
                row[slots] = new
            done.add(station)
    return columns


def _samplings(records: Sequence[xr.Dataset], ids: Sequence[str], key: str) -> list[Sampling]:
    each = defaultdict(list)
    for record in (r for r in records if key in ("direction", *held(r))):
        for station, own in zip(record.station.values, samplings_of(record, key), strict=True):
            each[station].append(own)
    # Only the stations that have the variable decide its averaging time.
    shared = common([own for parts in each.values() for own in parts] or [Sampling()])
    return [common(each[station] or [shared]) for station in ids]


def _check_joinable(records: Sequence[xr.Dataset]) -> None:
    intervals = {int(record.attrs["interval_hours"]) for record in records}
    if max(intervals) >= 24 and len(intervals) > 1:
        spacing = (f"{r.station.values[0]} every {r.attrs['interval_hours']} h" for r in records)
        raise InputError(f"These records cannot be joined: {', '.join(spacing)}. Read them apart.")
    kinds: dict[str, str] = {}
    for record in records:
        for station in record.station.values:
            if (first := kinds.setdefault(station, wind_kind(record))) != wind_kind(record):
                raise InputError(
                    f"Station {station} comes as {first} and as {wind_kind(record)} wind, which "
                    "cannot be joined. Join its periods first, and correct them together."
                )


def combine(records: Sequence[xr.Dataset]) -> xr.Dataset:
    """Join records into one, on a time axis that holds all their times.

    A station is NaN where it has no values. Periods of one station are joined, and must agree
    where they overlap. Daily records cannot be joined to hourly ones. If any record is simulated,
    the result counts as simulated.

    Examples
    --------
    >>> early, late = wind.load(stations="240", years=1962), wind.load(stations="310", years=1963)
    >>> both = wind.combine([early, late])
    >>> both.speed.groupby("time.year").count().to_pandas()
    year     1962  1963
    station
    240      8760     0
    310         0  8760
    """
    if not isinstance(records, Sequence) or not records:
        raise InputError(
            "There is no list of records to join. Give at least one, as combine([first, second])."
        )
    if len(records) == 1:
        return take(records[0], ANY_RECORD, "combine", "records")
    records = [take(record, RECORD, "combine", "records") for record in records]
    _check_joinable(records)
    stations = np.concatenate([record.station.values for record in records])
    first = np.sort(np.unique(stations, return_index=True)[1])
    ids = stations[first].tolist()
    intervals = {int(record.attrs["interval_hours"]) for record in records}
    starts = np.array([record.time.values[0] for record in records])
    offsets = (starts - starts.min()) // np.timedelta64(1, "h")
    interval = int(np.gcd.reduce([*intervals, *offsets]))
    notes = [line for record in records for line in record.attrs["notes"].splitlines()]
    if intervals != {interval}:
        notes.append(f"The times differ, and are put on one axis with steps of {interval} h.")
    last = max(record.time.values[-1] for record in records)
    axis = even_axis(", ".join(ids), starts.min(), last, interval)
    if len(ids) * axis.size > _MOST_VALUES:
        raise InputError(
            f"{len(ids):,} stations x {axis.size:,} times are over {_MOST_VALUES:,} values. Look "
            "for a mistyped year, or work on fewer stations at a time."
        )
    columns = _columns(records, {station: row for row, station in enumerate(ids)}, axis)
    name, latitude, longitude = (
        np.concatenate([record[key].values for record in records])[first]
        for key in ("name", "latitude", "longitude")
    )
    simulated = any(record.attrs["evidence"] == "simulated" for record in records)
    kinds = sorted({wind_kind(record) for record in records})
    if len(kinds) > 1:
        notes.append(f"The stations hold {' and '.join(kinds)} wind, which cannot be compared.")
    corrections = dict.fromkeys(r.attrs["correction"] for r in records if "correction" in r.attrs)
    joined = make_record(
        axis,
        ids,
        columns["speed"] if np.isfinite(columns["speed"]).any() else None,
        columns["direction"],
        step=columns["step"],
        gust=columns.get("gust"),
        max_speed=columns.get("max_speed"),
        thunder=columns.get("thunder"),
        name=name.tolist(),
        latitude=latitude,
        longitude=longitude,
        interval_hours=interval,
        sampling={key: _samplings(records, ids, key) for key in SAMPLED},
        evidence="simulated" if simulated else "observed",
        wind=kinds[0] if len(kinds) == 1 else MIXED,
        source=", ".join(dict.fromkeys(r.attrs["source"] for r in records if r.attrs["source"])),
        notes=dict.fromkeys(notes),
    )
    if plans := [row for record in records for row in stored_plan(record)]:
        joined.attrs["plan"] = json.dumps(plans)
    return joined.assign_attrs(correction="; ".join(corrections)) if corrections else joined
