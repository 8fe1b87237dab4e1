"""Run a function of whole stations on a Dask-backed dataset without loading it."""

import warnings
from collections.abc import Callable

import numpy as np
import xarray as xr

from analysis.errors import DataWarning


def is_lazy(data: xr.Dataset) -> bool:
    """Whether any variable is backed by Dask."""
    return any(variable.chunks is not None for variable in data.data_vars.values())


def map_stations(function: Callable[[xr.Dataset], xr.Dataset], data: xr.Dataset) -> xr.Dataset:
    """`function(data)`, lazily and chunk by chunk of stations if `data` is backed by Dask.

    `function` must accept a station with no data, since that is how the result's layout is
    found; the layout must not depend on the values; and each variable it returns has `station`.
    """
    if not is_lazy(data):
        return function(data)
    from dask.array import empty  # Dask is optional

    labels = {key: c.variable.compute() for key, c in data.coords.items() if c.dims == ("station",)}
    data = data.chunk({dim: -1 for dim in data.dims if dim != "station"}).unify_chunks()
    data = data.assign_coords(labels)
    first = data.isel(station=[0])
    blank = first.copy(
        data={
            name: np.full(v.shape, np.nan if v.dtype.kind == "f" else 0, v.dtype)
            for name, v in first.data_vars.items()
        }
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        one = function(blank)
    template = one.drop_vars(list(labels), errors="ignore")
    sizes = {**template.sizes, "station": data.sizes["station"]}
    template = xr.Dataset(
        {
            name: (
                v.dims,
                empty(
                    [sizes[d] for d in v.dims],
                    dtype=v.dtype,
                    chunks=[data.chunksizes[d] if d == "station" else -1 for d in v.dims],
                ),
                v.attrs,
            )
            for name, v in template.items()
        },
        template.coords,
        template.attrs,
    )
    result = xr.map_blocks(function, data, template=template.assign_coords(labels))
    return result.assign_coords(labels)
