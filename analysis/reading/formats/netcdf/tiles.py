"""The whole series of a few sites at a time, in bounded memory, however a file is laid out.

A file is read in tiles: the sites of one stored chunk, over a span of time. Where a tile has the
sites of many Dask chunks, as in a file laid out hour by hour, the first to need it copies it site
by site to a scratch folder. The file is then gone through once, and not once for each Dask chunk.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from analysis.reading.formats.netcdf.field import Field
from analysis.reading.formats.netcdf.scratch import Scratch

_VALUES = 4_000_000
"""The most values in a tile, unless one stored chunk has more."""
_STORED_CHUNKS = 2000
"""The most stored chunks in a tile. HDF5 takes kilobytes for each chunk that one read meets."""
_REREADS = 2
"""How many Dask chunks may read the same stored chunk before a copy is cheaper."""


def _rows(cells: np.ndarray, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """The rows that these cells have when the box from `start` to `stop` is flattened."""
    return np.ravel_multi_index(tuple((cells - start).T), tuple(stop - start))


class Tiles:
    """A field's tiles, for Dask chunks of `chunks` consecutive sites.

    `name` tells them from other fields' tiles in the scratch folder. `release` closes the file,
    since each that stays open holds megabytes of cache.
    """

    def __init__(self, name: str, field: Field, chunks: int, release: Callable[[], None]) -> None:
        self.name, self.field, self.release = name, field, release
        # A single site or time may have no dimension, and is given one that no variable has.
        self.space = field.space or {"one site": 1}
        self.along, length = next(iter(field.time.items()), ("one time", 1))
        stored = field.stored_chunk()
        self.shape = np.array([stored.get(dim, 1) for dim in self.space])
        cells = tuple(np.indices(self.shape.tolist()))
        sites = np.ravel_multi_index(cells, tuple(self.space.values()))
        self.shared = np.unique(sites // chunks).size > _REREADS
        step = stored.get(self.along, length)
        self.step = step * int(np.clip(_VALUES // math.prod(stored.values()), 1, _STORED_CHUNKS))
        self.starts = range(0, length, self.step)

    def _places(self, sites: range) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """For each stored chunk with some of these sites: its bounds in space, and their cells."""
        sizes = tuple(self.space.values())
        cells = np.column_stack(np.unravel_index(sites, sizes))
        corners = cells - cells % self.shape
        for low in np.unique(corners, axis=0):
            yield low, np.minimum(low + self.shape, sizes), cells[(corners == low).all(axis=1)]

    def _read(self, low: np.ndarray, high: np.ndarray, start: int) -> np.ndarray:
        box = dict(zip(self.space, map(slice, low, high), strict=True))
        return self.field.read(box | {self.along: slice(start, start + self.step)})

    def _key(self, low: np.ndarray, start: int) -> str:
        return "-".join(map(str, [self.name, *low, start]))

    def copy(self, sites: range, scratch: Scratch) -> None:
        """Copy the shared tiles with these sites that nobody has begun to copy."""
        if self.shared:
            for low, high, _ in self._places(sites):
                for start in self.starts:
                    scratch.offer(self._key(low, start), partial(self._read, low, high, start))
            self.release()

    def series(self, sites: range, scratch: Scratch | None) -> np.ndarray:
        """These sites x time, from the copies where there are any."""
        found: dict[tuple[int, ...], np.ndarray] = {}
        for low, high, cells in self._places(sites):
            rows, pieces = _rows(cells, low, high), []
            first, last = cells.min(axis=0), cells.max(axis=0) + 1
            for start in self.starts:
                piece = scratch.rows(self._key(low, start), rows) if scratch else None
                if piece is None:
                    piece = self._read(first, last, start)[_rows(cells, first, last)]
                pieces.append(piece)
            found |= dict(zip(map(tuple, cells), np.hstack(pieces), strict=True))
        self.release()
        return np.array([found[cell] for cell in sorted(found)])
