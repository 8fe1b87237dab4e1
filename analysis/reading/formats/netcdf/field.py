"""A stored variable as station x time: all of it, a box of it, or as a Dask array."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from analysis.reading.formats.netcdf.sites import EXPERIMENT

Sizes: TypeAlias = dict[Hashable, int]
Box: TypeAlias = Mapping[Hashable, slice]


@dataclass(frozen=True)
class Field:
    """A variable, not yet read, with the dimensions that its sites and its times run through."""

    variable: xr.Variable
    space: Sizes
    time: Sizes

    def read(self, box: Box) -> np.ndarray:
        """The values within a box, which is whole along the dimensions that it does not name."""
        return self._flat(self.variable.isel(box, missing_dims="ignore").compute(), box)

    def chunked(self, chunks: int) -> Any:
        """A Dask array in pieces of up to so many stations."""
        dims = list(self.space)
        along = next((d for d in dims if str(d).startswith("lon")), dims[-1] if dims else "")
        pieces = dict.fromkeys(dims, 1) | {along: chunks}
        variable = self.variable.chunk({dim: pieces.get(dim, -1) for dim in self.variable.dims})
        return self._flat(variable, {}).rechunk({1: -1})

    def stored_chunk(self) -> Sizes:
        """The shape of the file's storage chunks. For data in memory, that of one site's series."""
        sizes = self.space | self.time
        own = {dim: sizes[dim] for dim in self.variable.dims if sizes.get(dim, 1) > 1}
        chunk = self.variable.encoding.get("preferred_chunks", {})
        # xarray has no public test for this. Without it, a needless scratch copy may be made.
        if getattr(self.variable, "_in_memory", False):
            chunk = self.time
        elif not own.keys() <= chunk.keys():  # with no chunks, the first dimension is outermost
            outer = next(iter(own))
            chunk = own | {outer: 1} if outer in self.time else self.time
        return {dim: min(size, chunk.get(dim, 1)) for dim, size in sizes.items()}

    def _flat(self, variable: xr.Variable, box: Box) -> Any:
        sizes = {
            d: len(range(n)[box.get(d, slice(n))]) for d, n in (self.space | self.time).items()
        }
        if EXPERIMENT in variable.dims and EXPERIMENT not in sizes:
            streams = (variable.isel({EXPERIMENT: i}) for i in range(variable.sizes[EXPERIMENT]))
            variable = reduce(xr.Variable.fillna, streams)
        variable = variable.squeeze([dim for dim in variable.dims if dim not in sizes])
        return variable.set_dims(sizes).data.reshape(math.prod(sizes[d] for d in self.space), -1)
