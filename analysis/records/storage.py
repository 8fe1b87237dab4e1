"""Records, counts, fits and levels on disk: NetCDF with a format version."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from analysis.support.files import replacing
from analysis.support.guards import RESULT, takes
from analysis.support.messages import InputError

FORMAT_VERSION = 3
VERSION_ATTRIBUTE = "windcomp_format"
_FREQUENCY = "windcomp_frequency"
"""This attribute keeps the time index's frequency, which tells resampled from thinned records."""


@takes(data=RESULT)
def save(data: xr.Dataset | xr.DataArray, path: str | Path) -> None:
    """Write a record, a fit, levels or any other dataset of this package to a NetCDF file.

    Missing folders are made. An older file of that name is replaced only if the write succeeds.
    `open_saved` reads the file back. An array, such as annual maxima, comes back as a dataset of
    that one variable. Attributes that are None are left out, since NetCDF has no such value.

    Examples
    --------
    >>> wind.save(wind.load(stations="240", years=1962), "records/schiphol.nc")
    >>> dict(wind.open_saved("records/schiphol.nc").sizes)
    {'station': 1, 'time': 8760}
    """
    if isinstance(data, xr.DataArray):
        data = data.to_dataset(name="value" if data.name in (None, *data.coords) else data.name)
    time = data.indexes.get("time")
    frequency = time.freqstr if isinstance(time, pd.DatetimeIndex) else None
    attrs = data.attrs | {VERSION_ATTRIBUTE: FORMAT_VERSION, _FREQUENCY: frequency}
    stamped = data.drop_encoding()
    stamped.attrs = {key: value for key, value in attrs.items() if value is not None}
    encoding: dict[Hashable, dict[str, Any]] = {
        name: {"zlib": True, "complevel": 1}
        for name, variable in stamped.data_vars.items()
        if variable.dtype.kind == "f" and variable.ndim
    }
    # CF allows the coordinate of a dimension no fill value.
    encoding |= {
        key: {"_FillValue": None} for key in stamped.indexes if stamped[key].dtype.kind == "f"
    }
    with replacing(Path(path)) as scratch:
        try:
            stamped.to_netcdf(scratch, engine="netcdf4", encoding=encoding)
        except (TypeError, ValueError) as error:
            raise InputError(f"{path}: NetCDF cannot hold these data. {error}") from error


def _from_format_1(data: xr.Dataset) -> xr.Dataset:
    """Format 2 says which `wind` a dataset is of. Before, only its source could tell."""
    if "source" not in data.attrs:
        return data
    sources = {source == "KNMI potential wind" for source in data.attrs["source"].split(", ")}
    kind = "mixed" if len(sources) > 1 else "potential" if sources.pop() else "measured"
    return data.assign_attrs(wind=kind)


def _from_format_2(data: xr.Dataset) -> xr.Dataset:
    """Format 3 says what a record's values are of. Of older ones, that is unknown."""
    if "time" in data.dims:
        for name in {"speed", "direction", "gust", "max_speed"} & set(data.data_vars):
            data[name].attrs |= {"averaging_time": "unknown", "sampling": "unknown"}
    return data


def open_saved(path: str | Path) -> xr.Dataset:
    """Load a NetCDF file that `save` wrote, with the same values, labels and attributes.

    Files of earlier releases open too. For wind data from anywhere else, use `read`.

    Examples
    --------
    >>> fit = wind.fit_weibull(wind.tabulate(wind.load(stations="240", years=1962)))
    >>> wind.save(fit, "fit.nc")
    >>> wind.open_saved("fit.nc").identical(fit)
    True
    """
    try:
        data = xr.load_dataset(
            path,
            engine="netcdf4",
            decode_times=xr.coders.CFDatetimeCoder(time_unit="s"),
            decode_timedelta=False,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path}: cannot be opened as NetCDF ({error}). Check the path, or write it again."
        ) from error
    version = data.attrs.pop(VERSION_ATTRIBUTE, None)
    if version is None:
        raise InputError(f"{path}: not saved by this package. Open wind data with analysis.read.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: format {version} is newer than format {FORMAT_VERSION}, which this release "
            "reads. Upgrade wind-compendium."
        )
    for migrate in (_from_format_1, _from_format_2)[version - 1 :]:
        data = migrate(data)
    if frequency := data.attrs.pop(_FREQUENCY, None):
        time = pd.DatetimeIndex(data.indexes["time"], freq=frequency)
        data = data.assign_coords(time=("time", time, data.time.attrs))
    return data.drop_encoding()
