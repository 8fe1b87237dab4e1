"""Files, stores and xarray objects as datasets: unpacked and masked, but not yet read."""

import io
import math
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from analysis.reading.formats.netcdf.size import check_labels, check_shapes
from analysis.reading.formats.netcdf.variables import attribute, candidates, is_time, position
from analysis.reading.opening.files import Source
from analysis.support.messages import InputError

# Times are left to `clock`, which must see the precision and the zone that they are written in.
_DECODING: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}
_PACKING = {"_FillValue", "missing_value", "scale_factor", "add_offset"}


@dataclass(frozen=True)
class Release:
    """Closes files on disk, which open again when they are next read. Dask can send it."""

    stores: tuple[xr.backends.NetCDF4DataStore, ...] = ()

    def __call__(self) -> None:
        for store in self.stores:
            store.close()


@dataclass(frozen=True)
class Opened:
    """A dataset with its name in messages, and the id of a station that it does not name."""

    name: str
    stem: str
    format: str
    data: xr.Dataset
    release: Release = Release()


@contextmanager
def readable(name: str) -> Iterator[None]:
    """Turn the libraries' errors about a file into one message. Dask's threads use this too."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError, KeyError, TypeError) as error:
        raise InputError(f"{name}: damaged NetCDF or Zarr ({error}). Get a fresh copy.") from error


def _quiet_decoding() -> warnings.catch_warnings:
    """Silence xarray's remarks on fill values. Not for Dask tasks: threads share the filters."""
    return warnings.catch_warnings(action="ignore", category=xr.SerializationWarning)


def _zarr(source: Source) -> xr.Dataset:
    if not find_spec("zarr"):
        raise InputError(f"{source.name}: Zarr needs another package. Run pip install zarr.")
    import zarr

    store: Any = source.content
    if isinstance(store, bytes):
        from zarr.buffer.cpu import Buffer

        with zipfile.ZipFile(io.BytesIO(store)) as archive:
            store = {
                name.removeprefix(str(source.store)): Buffer.from_bytes(archive.read(name))
                for name in archive.namelist()
                if name.startswith(str(source.store)) and not name.endswith("/")
            }
    group = zarr.open_group(store, mode="r", use_consolidated=False)
    check_shapes(source.name, (array.shape for _, array in group.arrays()))
    return xr.open_dataset(store, engine="zarr", consolidated=False, **_DECODING)


def _check_length(source: Source, data: xr.Dataset) -> None:
    """Refuse a truncated classic file, whose lost end netCDF4 would read as zeros (calms)."""
    content = source.content
    with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as stream:
        classic, length = stream.read(3) == b"CDF", stream.seek(0, io.SEEK_END)
    sizes = (v.size * np.dtype(v.encoding["dtype"]).itemsize for v in data.variables.values())
    if classic and length < sum(sizes):
        raise OSError("it is cut off")


def _netcdf(source: Source) -> tuple[xr.Dataset, Release]:
    content = source.content
    on_disk = isinstance(content, Path)
    given: Any = content.absolute() if isinstance(content, Path) else memoryview(content)
    store = xr.backends.NetCDF4DataStore.open(given)
    try:
        # xarray loads text as it opens the file, so all of that counts as one dimension.
        stored = store.ds.variables.values()
        check_shapes(
            source.name, ((math.prod(v.shape),) if v.dtype is str else v.shape for v in stored)
        )
        data = xr.open_dataset(store, **_DECODING)
        _check_length(source, data)
    except BaseException:
        store.close()
        raise
    return data, Release((store,) if on_disk else ())


def open_source(source: Source) -> Opened:
    """A NetCDF file or a Zarr store."""
    with readable(source.name), _quiet_decoding():
        if source.store is not None:
            opened = Opened(source.name, source.stem, "Zarr", _zarr(source))
        else:
            opened = Opened(source.name, source.stem, "NetCDF", *_netcdf(source))
    check_labels(source.name, opened.data)
    return opened


def open_object(given: xr.Dataset | xr.DataArray) -> Opened:
    """An xarray object. A DataArray is the speed, unless it says that it is something else."""
    name = type(given).__name__
    check_shapes(name, [tuple(given.sizes.values())])
    if isinstance(given, xr.DataArray):
        data = given.to_dataset(name=str(given.name or "speed"))
        given = data if candidates(data) else given.to_dataset(name="speed")
    if any(_PACKING & variable.attrs.keys() for variable in given.variables.values()):
        with readable(name), _quiet_decoding():
            given = xr.decode_cf(given.copy(), **_DECODING)
    check_labels(name, given)
    return Opened(name, "station", "xarray", given)


def _axes(data: xr.Dataset) -> Hashable:
    """A key that is equal for datasets with the same times, places and levels; None if unknown."""
    times = [name for name, v in data.variables.items() if is_time(name, v) and v.ndim]
    if not (times and (place := position(data))):
        return None
    axes = {name: data.variables[name] for name in {*times, *place, *data.indexes}}
    return frozenset(
        (name, v.dims, pd.util.hash_array(v.values.ravel()).tobytes())
        + tuple(attribute(v, key) for key in ("units", "calendar", "bounds"))
        for name, v in axes.items()
    )


def _join(files: Sequence[Opened]) -> Opened:
    first, *others = files
    data = first.data
    for other in others:
        added = {k: v.copy(deep=False) for k, v in other.data.variables.items() if k not in data}
        for found in candidates(other.data):
            if np.isfinite(found.height):  # a scalar coordinate would be the first file's
                added[found.name].attrs["height"] = found.height
        with readable(other.name):
            data = data.assign(added)
    names = (Path(other.name.rpartition("!")[2]).name for other in others)
    release = Release(tuple(store for file in files for store in file.release.stores))
    return replace(first, name=" + ".join([first.name, *names]), data=data, release=release)


def join_companions(files: Sequence[Opened]) -> list[Opened]:
    """Join files that hold different variables of one wind, such as u and v or ERA5's streams."""
    groups: list[list[Opened]] = []
    alike: dict[Hashable, list[tuple[set[str], list[Opened]]]] = defaultdict(list)
    held = [{found.name for found in candidates(file.data)} for file in files]
    for file, names in zip(files, held, strict=True):
        lacks = names and any(other and names.isdisjoint(other) for other in held)
        axes = _axes(file.data) if lacks else None
        for taken, group in alike[axes] if axes else ():
            if taken.isdisjoint(names):
                taken |= names
                group.append(file)
                break
        else:
            groups.append([file])
            alike[axes].append((set(names), groups[-1]))
    return [_join(group) for group in groups]
