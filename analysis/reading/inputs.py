"""What the inputs hold, by station, with the notes and the plans that go with it."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import groupby
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from analysis.reading.assembling.grouping import Found, by_station, respelled
from analysis.reading.assembling.lazy_grids import lazy_record, sample
from analysis.reading.assembling.station import station_record
from analysis.reading.formats import read_sheet, read_source
from analysis.reading.formats.netcdf.grid import Grid
from analysis.reading.formats.netcdf.opening import (
    Opened,
    join_companions,
    open_object,
    open_source,
)
from analysis.reading.observations import NotWind, Observations
from analysis.reading.opening.files import Source, list_files, open_file
from analysis.reading.opening.objects import as_record, as_sheet
from analysis.reading.planning.hints import Hints
from analysis.reading.planning.plan import Plan
from analysis.reading.planning.stated import as_stated, statements
from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import with_caveats
from analysis.records.record import stored_plan
from analysis.records.storage import VERSION_ATTRIBUTE, open_saved
from analysis.support.guards.check import take
from analysis.support.messages import InputError, NoWind
from analysis.support.progress import progress

Input: TypeAlias = str | Path | pd.DataFrame | pd.Series | xr.Dataset | xr.DataArray
_NAMED_FILES = 3


def _names(files: Iterable[str]) -> str:
    files = list(dict.fromkeys(files))
    more = len(files) - _NAMED_FILES
    return ", ".join(files[:_NAMED_FILES]) + (f" and {more} more" if more > 0 else "")


def _batch(source: Source) -> str | None:
    """Equal for NetCDF files that may complete each other: on disk, or in one archive."""
    if not source.is_netcdf:
        return None
    return "" if isinstance(source.content, Path) else source.name.partition("!")[0]


def _prepend(record: xr.Dataset, lines: Iterable[str]) -> None:
    record.attrs["notes"] = "\n".join([*lines, *record.attrs["notes"].splitlines()])


def _file_notes(found: Found) -> list[str]:
    files = defaultdict(list)
    for name, rows in found:
        for line in rows.notes:
            files[line].append(name)
    return [f"{_names(names)}: {line.rstrip('.')}." for line, names in files.items()]


class Gathering:
    """The inputs, read. With `chunks`, grids stay on disk unless other inputs come with them."""

    def __init__(self, inputs: Sequence[Input], hints: Hints, chunks: int | None = None) -> None:
        if not inputs:
            raise InputError("Nothing to read. Name a file or a folder.")
        statements(hints)  # a mistyped one is refused before the long work
        self.hints, self.chunks = hints, chunks
        self.origin = _names(
            str(given) if isinstance(given, str | Path) else type(given).__name__
            for given in inputs
        )
        self.files: list[Path] = []
        self.found: Found = []
        self.grids: list[Grid] = []
        self.saved: list[xr.Dataset] = []
        self.skipped: list[tuple[str, NotWind]] = []
        for named, group in groupby(inputs, lambda given: isinstance(given, str | Path)):
            if named:
                self._add_paths([Path(str(given)) for given in group])
            else:
                for given in group:
                    self._add_object(given)
        if self.found or self.saved or any(len(grid.blocks) != 1 for grid in self.grids):
            for grid in self.grids:
                self._keep(grid.plan.file, grid.observations())
            self.grids = []
        for grid in self.grids:
            self._keep(grid.plan.file, sample(grid))

    def _keep(self, name: str, found: Sequence[Observations]) -> None:
        self.found += [(Path(name).name, rows) for rows in found]

    def _add_record(self, name: str, record: xr.Dataset) -> None:
        Plan(name, self.hints, "a saved record").close()
        self.saved.append(take(record, RECORD, "read", name))

    def _add_grid(self, opened: Opened) -> None:
        grid = Grid(opened, self.hints)
        if self.chunks:
            self.grids.append(grid)
        else:
            self._keep(opened.name, grid.observations())

    def _add_object(self, given: Input) -> None:
        if isinstance(given, pd.DataFrame | pd.Series):
            self._keep(type(given).__name__, read_sheet(as_sheet(given, self.hints)))
        elif isinstance(given, xr.Dataset) and (record := as_record(given)) is not None:
            self._add_record("Dataset", record)
        elif isinstance(given, xr.Dataset | xr.DataArray):
            self._add_grid(open_object(given))
        else:
            raise InputError(
                f"A {type(given).__name__} cannot be read. Give a path, or pandas or xarray data."
            )

    @contextmanager
    def _skipping(self, name: str) -> Iterator[None]:
        try:
            yield
        except NotWind as error:
            self.skipped.append((name, error))

    def _add_netcdf(self, sources: Iterable[Source]) -> None:
        with ExitStack() as stack:
            files = []
            for source in sources:
                opened = open_source(source)
                data, on_disk = opened.data, isinstance(source.content, Path)
                if on_disk or not self.chunks:
                    stack.enter_context(data)  # a lazy record opens a path again
                with self._skipping(source.name):
                    if (
                        VERSION_ATTRIBUTE not in data.attrs
                        or opened.format == "Zarr"
                        or not on_disk
                    ):
                        files.append(opened)
                    elif "speed" in data and "time" in data.dims:
                        self._add_record(source.name, open_saved(source.name))
                    else:
                        raise NotWind(
                            f"{source.name}: this is a saved result. Give the wind record itself."
                        )
            for opened in progress(join_companions(files), "Reading grids"):
                with self._skipping(opened.name):
                    self._add_grid(opened)

    def _add_paths(self, paths: Sequence[Path]) -> None:
        """Each path must hold some wind; a folder or an archive may hold other files too."""
        listed = [(path, file) for path in paths for file in list_files(path)]
        self.files += [file for _, file in listed]
        held: dict[Path, list[str]] = defaultdict(list)

        def sources() -> Iterator[Source]:
            for path, file in progress(listed, "Reading files"):
                for source in open_file(file):
                    held[path].append(source.name)
                    yield source

        for batch, group in groupby(sources(), _batch):
            if batch is not None:
                self._add_netcdf(group)
                continue
            for source in group:
                with self._skipping(source.name):
                    self._keep(source.name, read_source(source, self.hints))
        errors = dict(self.skipped)
        for names in held.values():
            if all(name in errors for name in names):
                raise errors[names[0]]

    def _place(self) -> None:
        """Obey `station`, `lat` and `lon`: for files that lack them, or else the one station."""
        hints, parts = self.hints, [rows for _, rows in self.found]
        obeyed = {name for rows in parts if rows.plan for name in rows.plan.obeyed}
        ids = {rows.station for rows in parts} | {s for r in self.saved for s in r.station.values}
        position = {"latitude": hints.lat, "longitude": hints.lon}
        unplaced = [rows for rows in parts if np.isnan(rows.latitude)]
        renamed = hints.station is not None and "station" not in obeyed
        moved = hints.lat is not None and "lat" not in obeyed and not unplaced
        if (renamed or moved) and len(ids) > 1:
            own, options = ("ids", "--station") if renamed else ("positions", "--lat and --lon")
            raise InputError(
                f"{self.origin}: it holds {len(ids)} stations with their own {own}. "
                f"Drop {options}; --stations picks some."
            )
        for rows in parts if renamed else ():
            rows.station = str(hints.station)
        for rows in parts if moved else unplaced if hints.lat is not None else ():
            vars(rows).update(position)
        for i, record in enumerate(self.saved):
            record = record.assign_coords(station=[hints.station]) if renamed else record
            for key, value in position.items() if moved else ():
                record = record.assign_coords({key: record[key].copy(data=[value])})
            self.saved[i] = record

    def _stations(self, general: list[str]) -> Iterator[xr.Dataset]:
        for parts in progress(list(by_station(self.found)), "Checking stations"):
            station, origin = parts[0][1].station, _names(name for name, _ in parts)
            if (record := station_record(origin, [rows for _, rows in parts])) is None:
                general.append(f"{origin}: station {station} has no wind speeds and is left out.")
            else:
                _prepend(record, _file_notes(parts))
                yield record

    def records(self) -> list[xr.Dataset]:
        """A record for each station, or one lazy record. The first has the notes of none."""
        self.found = respelled(self.found)
        self._place()
        general = []
        if self.skipped:
            skipped = _names(Path(name).name for name, _ in self.skipped)
            general.append(f"Skipped, as no wind table was found: {skipped}.")
        if self.grids and self.chunks:
            records = as_stated([lazy_record(self.grids, self.chunks)], self.hints)
            general += _file_notes(self.found)
        else:
            records = as_stated([*self.saved, *self._stations(general)], self.hints)
            records = [with_caveats(record) for record in records]
        if not records:
            raise NoWind(
                f"{self.origin}: there is no wind in it: every speed is blank, missing or "
                "impossible. Choose a station and period with wind measurements."
            )
        _prepend(records[0], general)
        plans = defaultdict(list)
        for name, rows in self.found:
            if rows.plan:
                plans[rows.plan.rows()].append(name)
        shown = [(_names(names), *row) for plan, names in plans.items() for row in plan]
        records[0].attrs["plan"] = json.dumps([*stored_plan(records[0]), *shown])
        return records
