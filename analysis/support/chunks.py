"""Run a function of whole stations on a Dask-backed dataset without loading it."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from uuid import uuid4

import numpy as np
import xarray as xr

from analysis.support.messages import DataWarning


def is_lazy(data: xr.Dataset) -> bool:
    """Whether any variable is backed by Dask."""
    return any(variable.chunks is not None for variable in data.data_vars.values())


def _unshared(data: xr.Dataset) -> xr.Dataset:
    """Copy the tasks that make `data`, so that no other result uses them. Arrays stay shared.

    Asked for two results, Dask finishes one before it starts the other, and keeps whatever they
    share in between. That would be the whole record, and reading it again is far cheaper.
    """
    # Dask's public `clone` leaves references within a `Task` as they were, so it cannot do this.
    from dask._task_spec import Alias, Task, convert_legacy_graph
    from dask.array import Array

    token, graph = uuid4().hex, dict(data.__dask_graph__())

    def renamed(key: Any) -> Any:
        return (f"{key[0]}-{token}", *key[1:]) if isinstance(key, tuple) else f"{key}-{token}"

    nodes = convert_legacy_graph(graph)
    keys = {k: renamed(k) for k, n in nodes.items() if isinstance(n, Task) or n.dependencies}
    for old, new in keys.items():
        used = {key: keys[key] for key in (old, *nodes[old].dependencies) if key in keys}
        graph[new] = nodes[old].substitute(used, key=new)
    arrays = {name: v.data for name, v in data.data_vars.items() if v.chunks}
    for array in arrays.values():
        for key in ((array.name, *block) for block in np.ndindex(array.numblocks)):
            graph.setdefault(renamed(key), Alias(renamed(key), key))
    own = {name: Array(graph, renamed(a.name), a.chunks, meta=a) for name, a in arrays.items()}
    return data.assign({name: data[name].copy(data=a) for name, a in own.items()})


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
    if "time" in data.dims:
        # It uses Dask's private names. If those go, the results are the same but take more memory.
        with suppress(ImportError, AttributeError):
            data = _unshared(data)
    first = data.isel(station=[0])
    blank = first.copy(
        data={
            name: np.full(v.shape, np.nan if v.dtype.kind == "f" else 0, v.dtype)
            for name, v in first.data_vars.items()
        }
    )
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        one = function(blank)
    template = one.drop_vars(list(labels), errors="ignore")
    sizes = {**template.sizes, "station": data.sizes["station"]}
    chunks = dict.fromkeys(sizes, -1) | {"station": data.chunksizes["station"]}

    def placeholder(v: xr.DataArray) -> xr.Variable:
        shape, pieces = ([of[dim] for dim in v.dims] for of in (sizes, chunks))
        return xr.Variable(v.dims, empty(shape, dtype=v.dtype, chunks=pieces), v.attrs)

    variables = {name: placeholder(v) for name, v in template.items()}
    template = xr.Dataset(variables, template.coords, template.attrs)
    result = xr.map_blocks(function, data, template=template.assign_coords(labels))
    return result.assign_coords(labels)
