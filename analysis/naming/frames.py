"""Results as pandas tables."""

import pandas as pd
import xarray as xr

from analysis import published
from analysis.naming.words import heading
from analysis.support.guards import RESULT, takes


def _plain(value: object) -> object:
    return f"{value:g}" if isinstance(value, float | int) else value


def frame(data: xr.Dataset | xr.DataArray) -> pd.DataFrame:
    """`to_table` with the stations' ids."""
    if isinstance(data, xr.DataArray) and data.ndim < 2:
        data = data.to_dataset(name=data.name or "value")
    data = data.reset_coords(drop=True)
    if isinstance(data, xr.DataArray):
        data = data.transpose("station", ..., missing_dims="ignore")
        table = data.to_pandas() if data.ndim == 2 else _unstacked(data)
    else:
        dims = sorted(data.dims, key=lambda dim: dim != "station")
        table = data.to_dataframe(dims) if dims else data.expand_dims("row").to_dataframe()
    assert isinstance(table, pd.DataFrame)
    names = [*data.coords, *getattr(data, "data_vars", ())]
    table.attrs["headings"] = {name: heading(name, None, data[name]) for name in names}
    return table.rename(index=_plain, columns=_plain)


def _unstacked(data: xr.DataArray) -> pd.DataFrame:
    rows = pd.MultiIndex.from_product([data.get_index(dim) for dim in data.dims[:-1]])
    return pd.DataFrame(data.values.reshape(len(rows), -1), rows, data.get_index(data.dims[-1]))


@takes(data=RESULT)
def to_table(data: xr.Dataset | xr.DataArray) -> pd.DataFrame:
    """A result as a table, with the stations by name and every label as text.

    The columns are a dataset's variables, or the last dimension of an array.

    Examples
    --------
    >>> levels = wind.printed_levels("smits", periods=[50, 1000]).level
    >>> wind.to_table(levels).loc["Schiphol"].round(1).to_dict()
    {'50': 26.6, '1000': 31.9}
    """
    table = frame(data)
    if "station" not in data.dims or "name" not in data.coords:
        return table
    names = dict(zip(data.station.values, data["name"].values, strict=True))
    return table.rename(index=names, level="station" if table.index.nlevels > 1 else None)


def by_name(table: pd.DataFrame) -> pd.DataFrame:
    """A table by KNMI number with the papers' station names instead."""
    if table.index.name != "station":
        return table
    return table.rename(index=published.stations()["name"])
