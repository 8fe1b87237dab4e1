"""What the inputs hold, by station, with the notes and the plans that go with it."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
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
from analysis.reading.planning.plan import Notes, Plan
from analysis.reading.planning.stated import as_stated, check_variables, statements
from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import with_caveats
from analysis.records.record import stored_plan
from analysis.records.storage import VERSION_ATTRIBUTE, open_saved
from analysis.support.guards.check import take
from analysis.support.messages import InputError, Note, NoWind, Severity, some
from analysis.support.progress import progress

Input: TypeAlias = str | Path | pd.DataFrame | pd.Series | xr.Dataset | xr.DataArray
Noted: TypeAlias = tuple[xr.Dataset, list[Note]]


def _batch(source: Source) -> str | None:
    """A key shared by NetCDF files that may complete each other: on disk, or in one archive."""
    if not source.is_netcdf:
        return None
    return "" if isinstance(source.content, Path) else source.name.partition("!")[0]


def _file_notes(found: Found) -> list[Note]:
    """The readers' notes as sentences, each after the names of the files that gave it."""
    files = defaultdict(list)
    for name, rows in found:
        for own in rows.notes:
            files[own].append(name)
    return [replace(n, text=f"{some(names)}: {n.text.rstrip('.')}.") for n, names in files.items()]


def _saved_notes(record: xr.Dataset) -> list[Note]:
    """The lines of a saved record's attribute, which keeps no codes."""
    return [Note("saved", line, Severity.DETAIL) for line in record.attrs["notes"].splitlines()]


class Gathering:
    """All the inputs, parsed. With `chunks`, grids stay on disk if there is no other input."""

    def __init__(self, inputs: Sequence[Input], hints: Hints, chunks: int | None = None) -> None:
        if not inputs:
            raise InputError("Nothing to read. Name a file or a folder.")
        statements(hints)  # a mistyped one is refused before the long work
        self.hints, self.chunks = hints, chunks
        self.origin = some(
            str(given) if isinstance(given, str | Path) else type(given).__name__
            for given in inputs
        )
        self.files: list[Path] = []
        self.found: Found = []
        self.notes: list[Note] = []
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
                    saved = VERSION_ATTRIBUTE in data.attrs and opened.format != "Zarr"
                    if not (saved and on_disk):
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
        """Read files and folders. Each path must hold some wind, but may hold other files too."""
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
        """Apply the hints `station`, `lat` and `lon` to files that lack them, or to one station."""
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

    def _stations(self, general: Notes) -> Iterator[Noted]:
        for parts in progress(list(by_station(self.found)), "Checking stations"):
            station, origin, notes = parts[0][1].station, some(name for name, _ in parts), Notes()
            if (record := station_record(origin, [rows for _, rows in parts], notes)) is None:
                text = f"{origin}: station {station} has no wind speeds and is left out."
                general.doubt("no-wind", text)
            else:
                cleaned = [replace(own, text=f"{own.text}.").at(station) for own in notes]
                yield record, _file_notes(parts) + cleaned

    def _finished(self, record: xr.Dataset, notes: list[Note]) -> xr.Dataset:
        """Apply the user's statements, add the caveats, and write the attribute `notes`."""
        record = as_stated(record, self.hints, notes)
        record, caveats = with_caveats(record)
        # A caveat that is found again replaces its saved line, which has no code.
        lines = {str(own): own for own in (*notes, *caveats)}
        self.notes += lines.values()
        return record.assign_attrs(notes="\n".join(lines))

    def records(self) -> list[xr.Dataset]:
        """A record for each station, or one lazy record. This also fills `notes`.

        The first record carries the plan, and the notes that concern no station.
        """
        self.found = respelled(self.found)
        self._place()
        general = Notes()
        if self.skipped:
            skipped = some(Path(name).name for name, _ in self.skipped)
            general.doubt("files-skipped", f"Skipped, as no wind table was found: {skipped}.")
        if self.grids and self.chunks:
            noted = [lazy_record(self.grids, self.chunks)]
            general += _file_notes(self.found)
        else:
            noted = [(r, _saved_notes(r)) for r in self.saved] + list(self._stations(general))
        check_variables([record for record, _ in noted], self.hints)
        if not noted:
            raise NoWind(
                f"{self.origin}: there is no wind in it: every speed is blank, missing or "
                "impossible. Choose a station and period with wind measurements."
            )
        noted[0] = noted[0][0], general + noted[0][1]
        records = [self._finished(record, notes) for record, notes in noted]
        plans = defaultdict(list)
        for name, rows in self.found:
            if rows.plan:
                plans[rows.plan.rows()].append(name)
        shown = [(some(names), *row) for plan, names in plans.items() for row in plan]
        records[0].attrs["plan"] = json.dumps([*stored_plan(records[0]), *shown])
        return records
