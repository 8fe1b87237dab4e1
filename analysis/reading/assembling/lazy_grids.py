"""Grids as a record backed by Dask, for those that do not fit in memory."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from operator import call
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np
import xarray as xr

from analysis.reading.assembling.cleaning import LIMITS
from analysis.reading.assembling.station import station_record
from analysis.reading.formats.netcdf.clock import Clock
from analysis.reading.formats.netcdf.grid import Grid
from analysis.reading.formats.netcdf.opening import readable
from analysis.reading.formats.netcdf.scratch import Scratch
from analysis.reading.formats.netcdf.tiles import Tiles
from analysis.reading.formats.netcdf.winds import Winds
from analysis.reading.observations import Observations
from analysis.reading.planning.plan import Notes, Plan
from analysis.records.record import MIXED, SAMPLED, make_record
from analysis.records.sampling import Sampling, samplings_of
from analysis.support.messages import InputError, Note, note

_SAMPLE = 2000
"""The number of times that are read from each file straight away, to check its plan."""


@dataclass(frozen=True)
class _Assembly:
    """Makes a chunk of stations from each file's arrays, with the in-memory reader's own steps."""

    files: list[tuple[Plan, Winds, Clock, dict[str, Sampling]]]
    keys: list[str]
    axis: np.ndarray

    def __call__(self, *arrays: np.ndarray) -> np.ndarray:
        """Return station x key x (time + 1). The last slot of `speed` counts what is set aside."""
        given, parts = iter(arrays), []
        result = np.full((len(arrays[0]), len(self.keys), self.axis.size + 1), np.nan)
        result[:, self.keys.index("step")] = result[:, :, -1] = 0
        for plan, winds, clock, sampling in self.files:
            raw = {name: next(given) for name in winds.names()}
            values = winds.convert(deepcopy(plan), raw, Counter())
            rows = Observations("", clock.time, {}, interval=clock.interval, sampling=sampling)
            parts.append((rows, clock.align(values, Counter())))
            stored = [raw[winds.masks[part].name] for part in winds.of_speed()]
            possible = (values["speed"] >= 0) & (values["speed"] <= LIMITS["speed"])
            if stored:
                result[:, 0, -1] += (np.isfinite(stored).all(axis=0) & ~possible).sum(axis=1)
        for row, station in enumerate(result):
            own = [replace(r, values={k: v[row] for k, v in found.items()}) for r, found in parts]
            if (record := station_record(self.files[0][0].file, own, Notes())) is not None:
                slots = np.searchsorted(self.axis, record.time.values).clip(max=self.axis.size - 1)
                on_axis = self.axis[slots] == record.time.values
                for key, variable in record.items():
                    station[self.keys.index(str(key)), slots[on_axis]] = variable.values[0, on_axis]
        return result


def _read_chunk(
    origin: str, fields: list[Tiles], scratch: Scratch | None, assemble: _Assembly, sites: range
) -> np.ndarray:
    """Read and assemble these sites in one go, so that a chunk is a single Dask task."""
    with readable(origin):
        # All copies come first, so that workers share that work and do not repeat it.
        if scratch:
            for tiles in fields:
                tiles.copy(sites, scratch)
        arrays = [tiles.series(sites, scratch) for tiles in fields]
    return assemble(*arrays)


def _scratch(origin: str, tiles: Sequence[Tiles]) -> Scratch | None:
    """A folder for copies of the shared tiles; None if none is needed or the disk is too full."""
    from dask import config  # Dask is optional

    if not (size := sum(own.field.variable.nbytes for own in tiles if own.shared)):
        return None
    parent = Path(config.get("temporary-directory", None) or tempfile.gettempdir())
    with suppress(OSError):
        parent.mkdir(parents=True, exist_ok=True)
        if 2 * size < shutil.disk_usage(parent).free:
            return Scratch(parent)
    text = (
        f"{origin}: {parent} cannot take a copy of {size / 1e9:.2g} GB by site, so the data are "
        "gone through for each chunk, which is slow. Set DASK_TEMPORARY_DIRECTORY to another disk."
    )
    note(Note("no-scratch", text))
    return None


def _stack(grids: Sequence[Grid], assemble: _Assembly, chunks: int) -> Any:
    """A Dask array of what `assemble` makes of each chunk of stations."""
    from dask.array import Array, blockwise  # Dask is optional

    fields = [(g, g.blocks[0].field(name)) for g in grids for name in g.winds.names()]
    axes, meta = {"key": len(assemble.keys), "time": assemble.axis.size + 1}, np.empty((0, 0, 0))
    if any(field.variable.chunks for _, field in fields):  # the input is on Dask already
        arrays = [(f.chunked(chunks), ("station", f"time {i}")) for i, (_, f) in enumerate(fields)]
        out = "station", *axes
        return blockwise(assemble, out, *chain(*arrays), new_axes=axes, concatenate=True, meta=meta)
    tiles = [Tiles(str(i), field, chunks, grid.release) for i, (grid, field) in enumerate(fields)]
    origin, name = grids[0].plan.file, f"read-{uuid4().hex}"
    sites = range(len(grids[0].rows[0]))
    parts = [sites[start : start + chunks] for start in sites[::chunks]]
    graph: dict[Any, Any] = {
        (name, i, 0, 0): (call, f"plan-{name}", part) for i, part in enumerate(parts)
    }
    graph[f"plan-{name}"] = partial(_read_chunk, origin, tiles, _scratch(origin, tiles), assemble)
    return Array(graph, name, (tuple(map(len, parts)), *((n,) for n in axes.values())), meta=meta)


def sample(grid: Grid) -> list[Observations]:
    """Check a grid's plan against a sample of its values, and return its stations without any."""
    stations = grid.rows[0]
    grid.values(grid.blocks[0], _SAMPLE)
    grid.release()
    grid.close()
    return stations


def _frame(origin: str, grids: Sequence[Grid], site: int) -> tuple[xr.Dataset, Notes]:
    """The record that a site would have if it missed no value, and the notes on it.

    It gives the lazy record its time axis, its variables and their sampling.
    """
    parts, notes = [], Notes()
    for grid in grids:
        rows, winds = grid.rows[0][site], grid.winds
        # The values vary, so that they are not taken for those of a stuck instrument.
        varied = (1 + rows.time.astype("M8[m]").view(np.int64) % 7).astype(np.float64)
        keys = winds.masks.keys() & SAMPLED | ({"direction"} if winds.point_east else set())
        speed = varied if winds.of_speed() else np.full(varied.size, np.nan)
        parts.append(replace(rows, values={**dict.fromkeys(keys, varied), "speed": speed}))
    if (frame := station_record(origin, parts, notes)) is None:
        raise InputError(f"{origin}: none of its times is valid. Get a fresh copy.")
    return frame, notes


def lazy_record(grids: Sequence[Grid], chunks: int) -> tuple[xr.Dataset, list[Note]]:
    """One record of files with the same sites, in chunks of `chunks` stations, and its notes.

    Nothing is read yet, so speeds that are set aside are counted in the variable `set_aside`.
    """
    each, origin = [grid.rows[0] for grid in grids], grids[0].plan.file
    if len({tuple((rows.station, rows.interval) for rows in own) for own in each}) > 1:
        raise InputError(
            f"{origin}: the files differ in their sites or their interval. "
            "Read them apart, or in memory."
        )
    sites = each[0]
    # Sites with the same sampling share a frame, as all the points of a grid do.
    kinds = [tuple(s for r in own for s in r.sampling.values()) for own in zip(*each, strict=True)]
    frames = {kind: _frame(origin, grids, kinds.index(kind)) for kind in dict.fromkeys(kinds)}
    (frame, notes), winds = frames[kinds[0]], {own.attrs["wind"] for own, _ in frames.values()}
    stated = {key: {k: samplings_of(f, key)[0] for k, (f, _) in frames.items()} for key in SAMPLED}
    parts = {*map(str, frame), *(part for grid in grids for part in grid.winds.masks)}
    keys = ["speed", "direction", "step", *sorted(parts & {"gust", "max_speed", "thunder"})]
    files = [(g.plan, g.winds, g.blocks[0].clock, g.rows[0][0].sampling) for g in grids]
    stack = _stack(grids, _Assembly(files, keys, frame.time.values), chunks)
    columns = {key: stack[:, i, :-1] for i, key in enumerate(keys)}
    speed = columns.pop("speed")
    record = make_record(
        frame.time.values,
        [rows.station for rows in sites],
        speed if any(grid.winds.of_speed() for grid in grids) else None,
        **columns,
        name=[rows.name or rows.station for rows in sites],
        latitude=[rows.latitude for rows in sites],
        longitude=[rows.longitude for rows in sites],
        sampling={key: [own[kind] for kind in kinds] for key, own in stated.items()},
        wind=MIXED if len(winds) > 1 else frame.attrs["wind"],
        **{key: frame.attrs[key] for key in ("interval_hours", "evidence", "source")},
    )
    set_aside = "station", stack[:, 0, -1].astype(int)
    record = record.assign(speed=record.speed.copy(data=speed), set_aside=set_aside)
    return record, [replace(own, text=f"Each station: {own.text}.") for own in notes]
