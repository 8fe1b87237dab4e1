"""Computing on the Dask cluster of --scheduler."""

from typing import TYPE_CHECKING

import xarray as xr

from analysis.support.chunks import is_lazy
from analysis.support.messages import InputError
from analysis.support.progress import progress

if TYPE_CHECKING:
    from distributed import Client


def connect(address: str) -> "Client":
    """A client of the scheduler at `address`, which does all computing until it is closed."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler needs Dask: pip install 'wind-compendium[dask]'.") from error
    try:
        return Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address}: no Dask scheduler answers there. Check the address."
        ) from error


def computed(data: xr.Dataset, words: str) -> xr.Dataset:
    """`data` in memory. If it is lazy, the open client computes it and its chunks are counted."""
    if not is_lazy(data):
        return data
    from distributed import as_completed, futures_of

    started = data.persist()
    # The variables of a chunk of stations come together, so one of them stands for all.
    chunks = futures_of(next(variable.data for variable in started.values() if variable.chunks))
    finished = as_completed(chunks)
    for _ in progress(chunks, words):
        if next(finished).status == "error":  # `compute` raises the error
            break
    return started.compute()
