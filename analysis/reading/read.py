"""`read`: files, folders, or pandas or xarray objects in, one record out."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from analysis.reading.inputs import Gathering, Input, Noted
from analysis.reading.planning.hints import Hints
from analysis.records.combining import combine
from analysis.records.record import Stations, Years, select
from analysis.support.messages import Note, note


def sha256(path: Path) -> str:
    """The file's SHA-256 hash. A folder's covers its files' names and hashes, but no dead link."""
    if path.is_dir():
        items = (item for item in sorted(path.iterdir()) if item.is_file() or item.is_dir())
        listing = "".join(f"{sha256(item)} {item.name}\n" for item in items)
        return hashlib.sha256(listing.encode()).hexdigest()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def combined(gathering: Gathering) -> Noted:
    """One record of all the inputs, and its notes, which the caller must announce."""
    records = gathering.records()
    record = combine(records)
    if not gathering.grids:  # hashing would read all that is meant to stay on disk
        hashes = {file.name: sha256(file) for file in gathering.files}
        record.attrs.setdefault("inputs", json.dumps(hashes))
    known = {line for own in records for line in own.attrs["notes"].splitlines()}
    added = [Note("combined", x) for x in record.attrs["notes"].splitlines() if x not in known]
    return record, gathering.notes + added


def read_each(inputs: Sequence[Input], hints: Hints) -> list[xr.Dataset]:
    """One record for each station, which unlike `read`'s need not share a time axis."""
    gathering = Gathering(inputs, hints)
    records = gathering.records()
    note(*gathering.notes)
    return records


def read(
    *inputs: Input | Sequence[Input],
    stations: Stations = None,
    years: Years = None,
    chunks: int | None = None,
    **hints: Any,
) -> xr.Dataset:
    r"""Read wind from files, folders, archives, or pandas or xarray objects into one record.

    The format is recognised by the content. The record is on `station` x `time`, with speeds in
    m/s, directions in degrees from north, and each time the start of its interval in UTC.

    What is dropped or assumed is given as a `DataWarning` and kept in the attribute `notes`.
    What is ambiguous raises `InputError`, naming the hint that settles it.

    Parameters
    ----------
    stations, years
        Keep only these, as in `select`.
    chunks
        Stations in a Dask chunk. NetCDF and Zarr then stay on disk until a result is computed.
    **hints
        Such as units, timezone, speed_column, lat and lon: see docs/data.md and docs/netcdf.md.

    Examples
    --------
    >>> from pathlib import Path
    >>> rows = ["time,speed,direction", "2020-01-01 01:00,10,240", "2020-01-01 02:00,20,250"]
    >>> _ = Path("mast.csv").write_text("\n".join(rows))
    >>> record = wind.read("mast.csv", units="knots", timezone="UTC+1", stamp="start")
    >>> record.sel(station="mast").to_pandas()[["speed", "direction"]].round(1)
                         speed  direction
    time
    2020-01-01 00:00:00    5.1      240.0
    2020-01-01 01:00:00   10.3      250.0
    """
    given: list[Any] = [
        x for item in inputs for x in (item if isinstance(item, list | tuple) else [item])
    ]
    gathering = Gathering(given, Hints.of(hints), chunks or None)
    record, notes = combined(gathering)
    note(*notes)
    record = select(record, stations, years)
    return record.chunk(station=chunks) if chunks and not gathering.grids else record
