"""Choosing a paper's example in a record that may have other stations or strata."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from analysis.strata.definition import MONTHS
from analysis.support.guards import RESULT, takes
from analysis.support.messages import InputError

Data = TypeVar("Data", xr.Dataset, xr.DataArray)


def _stations(data: xr.Dataset | xr.DataArray, wanted: Sequence[str]) -> list[str]:
    ids = data.station.values.tolist()
    names = data["name"].values.tolist() if "name" in data.coords else ids
    known = dict(zip([*names, *ids], [*ids, *ids], strict=True))
    found = [known[one] for one in wanted if one in known]
    return list(dict.fromkeys([*found, *ids]))[: len(wanted)]


def _season(data: xr.Dataset | xr.DataArray, wanted: str) -> str:
    if wanted[:3] not in MONTHS:
        raise InputError(f"{wanted!r} is no month. Choose from {', '.join(MONTHS)}.")
    seasons = data.season.values.tolist()
    return min(seasons, key=lambda own: (MONTHS.index(wanted[:3]) - MONTHS.index(own[:3])) % 12)


def _sector(data: xr.Dataset | xr.DataArray, wanted: float) -> float:
    distance = np.abs((data.sector.values - wanted + 180) % 360 - 180)
    return data.sector.values[distance.argmin()].item()


@takes(data=RESULT)
def pick(
    data: xr.Dataset | xr.DataArray,
    station: str | Sequence[str] | None = None,
    season: str | Sequence[str] | None = None,
    sector: float | Sequence[float] | None = None,
) -> dict[str, Any]:
    """The labels for ``.sel`` that come nearest to a wanted example, whatever `data` holds.

    A station goes by its id or name. Another stands in for one that is absent, so name the result
    by `label`. The season is the one that holds the month, and the sector the one nearest to the
    direction in degrees. A list gives a list, which keeps the dimension.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters())
    >>> wind.pick(cells, station="240", season="Feb", sector=[235, 5])
    {'station': '240', 'season': 'Jan-Feb', 'sector': [240.0, 360.0]}
    """
    chosen: dict[str, Any] = {}
    for dim, wanted in {"station": station, "season": season, "sector": sector}.items():
        if wanted is None or (dim in data.coords and dim not in data.dims):  # selected already
            continue
        if not data.sizes.get(dim):
            raise InputError(f"These data do not run along `{dim}`. Pick no {dim}, or give all.")
        several = np.atleast_1d(wanted).tolist()
        if dim == "station":
            labels: list[Any] = _stations(data, list(map(str, several)))
        else:
            nearest = _season if dim == "season" else _sector
            labels = list(dict.fromkeys(nearest(data, one) for one in several))
        chosen[dim] = labels if np.ndim(wanted) else labels[0]
    return chosen


def first_stations(data: Data, count: int = 12) -> list[Data]:
    """The first stations, one by one."""
    return [data.isel(station=row) for row in range(min(count, data.sizes["station"]))]
