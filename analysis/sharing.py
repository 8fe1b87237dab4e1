"""Work that the notebooks of one run have in common, done once in each of its kernels.

Nothing is kept on disk, and nothing outlives the run, so no result of older code can come back.
"""

import hashlib
import warnings
from collections.abc import Callable
from functools import wraps
from threading import current_thread, main_thread
from typing import ParamSpec

import numpy as np
import xarray as xr

Arguments = ParamSpec("Arguments")
_MOST_BYTES = 500e6
_kept: dict[bytes, tuple[xr.Dataset, list[warnings.WarningMessage]]] | None = None


def start_sharing() -> None:
    """From now on, keep what `shared` functions return in this process."""
    global _kept
    _kept = {}


def _digest(values: list[object]) -> bytes:
    """Of datasets by their content, so that one which was changed in place is another."""
    digest = hashlib.sha1(usedforsecurity=False)
    for value in values:
        if not isinstance(value, xr.Dataset):
            digest.update(repr(value).encode())
            continue
        digest.update(repr(value.attrs).encode())
        for name, variable in value.variables.items():
            own = np.ascontiguousarray(variable)
            digest.update(repr((name, variable.dims, own.shape, own.dtype)).encode())
            texts = own.dtype == object
            digest.update(repr(own.tolist()).encode() if texts else own.view("u1").data)
    return digest.digest()


def shared(function: Callable[Arguments, xr.Dataset]) -> Callable[Arguments, xr.Dataset]:
    """After `start_sharing`, equal arguments get a copy of the first result, and its notes again.

    An argument that is no dataset must show all of its value in its `repr`.
    """

    @wraps(function)
    def once(*args: Arguments.args, **kwargs: Arguments.kwargs) -> xr.Dataset:
        if _kept is None or current_thread() is not main_thread():  # notes cannot be told apart
            return function(*args, **kwargs)
        key = _digest([function, *args, list(kwargs), *kwargs.values()])
        result, notes = _kept.pop(key, (None, []))
        try:
            if result is None:
                with warnings.catch_warnings(record=True, action="always") as notes:
                    result = function(*args, **kwargs)
        finally:
            for one in notes:
                warnings.warn(one.message, stacklevel=2)
        _kept[key] = result, notes
        while sum(kept.nbytes for kept, _ in _kept.values()) > _MOST_BYTES:
            del _kept[next(iter(_kept))]  # the one that was used longest ago
        return result.copy(deep=True)

    return once
