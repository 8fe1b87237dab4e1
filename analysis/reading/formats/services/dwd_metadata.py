"""The files "Metadaten_..." that DWD packs with its data: where a station lies, and its clock."""

import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from analysis.reading.observations import Observations, as_float
from analysis.reading.opening.files import open_file
from analysis.reading.tables.sheet import Sheet, plain
from analysis.reading.times import from_digits
from analysis.support.arrays import Array, Times

_OFFSETS = {"UTC": 0, "MEZ": 3600}


def pass_over(sheet: Sheet) -> list[Observations] | None:
    """Skip the metadata files, which name the wind and have dates but hold no values."""
    if not (sheet.stem.startswith("Metadaten_") or sheet.find_columns("von_datum", "stations_id")):
        return None
    sheet.plan.obeyed.update(sheet.plan.hints.given())
    return []


@lru_cache(maxsize=4)
def _tables(path: Path, _changed: int) -> list[dict[str, str]]:
    """The rows of all the metadata in a file or archive, which may hold many stations."""
    rows: list[dict[str, str]] = []
    for source in open_file(path):
        if re.search(r"Metadaten_(Geographie|Parameter)\w*\.txt$", source.name):
            assert isinstance(source.content, bytes)
            header, *lines = Sheet(source.name, "", source.content).data.decode().split("\n")
            names = [plain(name) for name in header.split(";")]
            rows += [dict(zip(names, map(str.strip, x.split(";")), strict=False)) for x in lines]
    return rows


def _rows(sheet: Sheet, station: str) -> list[dict[str, str]]:
    """A station's metadata: in the sheet's archive, or in files beside it."""
    parts = sheet.name.split("!")
    paths = (Path("!".join(parts[:end])) for end in range(1, len(parts) + 1))
    if not station.isdigit() or (own := next(filter(Path.is_file, paths), None)) is None:
        return []
    files = [] if str(own) == sheet.name else [own]
    for suffix in ("txt", "zip"):
        files += sorted(own.parent.glob(f"Meta*_{int(station):05}.{suffix}"))
    rows = (row for file in files for row in _tables(file.resolve(), file.stat().st_mtime_ns))
    return [row for row in rows if as_float(row.get("stations_id")) == int(station)]


def placed(sheet: Sheet, part: Observations) -> Observations:
    """Add the station's name and its latest position."""
    sites = [row for row in _rows(sheet, part.station) if "geogr.laenge" in row]
    if not sites:
        return part
    site = max(sites, key=lambda row: row.get("von_datum", ""))
    return replace(
        part,
        name=site.get("stationsname", ""),
        latitude=as_float(site.get("geogr.breite")),
        longitude=as_float(site["geogr.laenge"]),
    )


def offsets(sheet: Sheet, station: str, parameter: str, time: Times) -> Array:
    """Seconds by which these times of a parameter are ahead of UTC; NaN where nothing says."""
    found, day = np.full(time.size, np.nan), time.astype("datetime64[D]")
    for row in _rows(sheet, station):
        # The remark is about the times; the source may name the zone of other things too.
        texts = (row.get("zusatz-info", ""), " ".join(row.values()))
        zones = next(filter(None, ({*re.findall(r"\b(?:UTC|MEZ)\b", x)} for x in texts)), set())
        if plain(row.get("parameter")) == parameter and len(zones) == 1:
            ends = [as_float(row.get("von_datum")), as_float(row.get("bis_datum") or 99991231)]
            first, last = from_digits(np.array(ends))
            found[(day >= first) & (day <= last)] = _OFFSETS[zones.pop()]
    return found
