"""Where the wind is: stations and grid points with their ids, and the one nearest a position."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from analysis.reading.formats.netcdf import size
from analysis.reading.formats.netcdf.variables import attribute, long_dims, position
from analysis.reading.planning.hints import NO_COLUMN
from analysis.reading.planning.plan import Evidence, Plan
from analysis.records.positions import distance, position_id
from analysis.support.arrays import Array

EXPERIMENT = "expver"
"""ERA5 splits its final and its provisional hours over this dimension."""
_SITE = r"(n_?)?(station|site|location|point)s?"
_GRID = r"[xy]|r?lat(itude)?|r?lon(gitude)?|south_north|west_east"
_ID = r"(station|site|stn|platform|wmo)(_?(id|code|number))?"
_NAME = r"((station|site|stn|platform)_?)?name"
_REACH = 240.0
"""The farthest in km that the nearest site may be: half the diagonal of a grid of 3 degrees."""
_MOORED = 0.2
"""Degrees that a buoy may drift and still be at one place."""


@dataclass(frozen=True)
class Sites:
    """Sites that share their times. They run through the dimensions `space`, the last fastest."""

    data: xr.Dataset
    space: list[Hashable]
    latitude: Array
    longitude: Array

    def flat(self, name: Hashable) -> np.ndarray:
        """A variable's value at each site, taking the first along any other dimension."""
        variable = self.data.variables[name]
        variable = variable.isel({dim: 0 for dim in variable.dims if dim not in self.space})
        return variable.set_dims({dim: self.data.sizes[dim] for dim in self.space}).values.ravel()

    def only(self, site: int) -> "Sites":
        """One of the sites."""
        cell = np.unravel_index(site, [self.data.sizes[dim] for dim in self.space] or 1)
        data = self.data.isel({d: slice(i, i + 1) for d, i in zip(self.space, cell, strict=False)})
        return Sites(data, self.space, self.latitude[[site]], self.longitude[[site]])


def _named(data: xr.Dataset, pattern: str) -> list[str]:
    return [str(name) for name in data.variables if re.fullmatch(pattern, str(name).lower())]


def _declared_id(plan: Plan, data: xr.Dataset) -> str | None:
    """The variable that the user or the file declares to hold the ids."""
    given = plan.hint("station_column")
    if given not in (None, NO_COLUMN, *data.variables):
        plan.need(f"there is no variable {given!r}", "Give --station-column another")
    roles = ("timeseries_id", "trajectory_id")
    declared = (str(k) for k, v in data.variables.items() if attribute(v, "cf_role") in roles)
    return (given if given in data.variables else None) if given else next(declared, None)


def _space(plan: Plan, data: xr.Dataset, lead: str) -> list[Hashable]:
    """The leading variable's dimensions that run over places. They may include that of time."""
    labels = [*position(data), *filter(None, [_declared_id(plan, data)]), *_named(data, _ID)]
    labelled = {dim for name in labels for dim in data.variables[name].dims}
    return [
        dim
        for dim in data.variables[lead].dims
        if dim in labelled
        or re.fullmatch(f"{_SITE}|{_GRID}", str(dim).lower())
        or data[dim].attrs.get("axis") in ("X", "Y")
    ]


def _split(plan: Plan, data: xr.Dataset, lead: str, time: str) -> list[xr.Dataset]:
    """Split the stations apart if each has its own times, as in CF's ragged arrays."""
    dims = data.variables[time].dims
    for name, variable in data.variables.items():
        if (rows := attribute(variable, "sample_dimension")) in dims:
            edges = np.append(0, np.cumsum(np.nan_to_num(variable.values))).astype(int)
            if edges[-1] > data.sizes[rows]:
                plan.need(f"{name} counts more rows than there are", "Get a fresh copy")
            return [
                data.isel({rows: slice(*edges[i : i + 2]), **dict.fromkeys(variable.dims, i)})
                for i in range(variable.size)
            ]
        if (site := attribute(variable, "instance_dimension")) and variable.dims == dims:
            owner, data = variable.values, data.compute()
            sites = range(data.sizes.get(site, 0))
            return [data.isel({dims[0]: owner == i, site: i}) for i in sites]
    if len(dims) > 1 and (own := [dim for dim in _space(plan, data, lead) if dim in dims]):
        parts = [data.isel({own[0]: i}) for i in range(data.sizes[own[0]])]
        row = next(dim for dim in dims if dim != own[0])
        # The rows beyond a station's last only pad it to the length of the longest.
        used = (part[time].notnull() | part[lead].notnull() for part in parts)
        own_rows = (mask.any([dim for dim in mask.dims if dim != row]).values for mask in used)
        return [part.isel({row: kept}) for part, kept in zip(parts, own_rows, strict=True)]
    usual = [] if plan.hints.station_column else _named(data, _ID)
    label = _declared_id(plan, data) or next(iter(usual), None)
    if label and len(dims) == 1 and data.variables[label].dims == dims:
        codes, data = pd.factorize(data[label].values, use_na_sentinel=False)[0], data.compute()
        return [data.isel({dims[0]: codes == code}) for code in np.unique(codes)]
    return [data]


def _locate(plan: Plan, data: xr.Dataset, lead: str, time: str) -> Sites:
    times, wind = data.variables[time].dims, data.variables[lead]
    space = [dim for dim in _space(plan, data, lead) if dim not in times]
    for dim in long_dims(wind) - {*space, *times, EXPERIMENT}:
        first = data[dim].values[:21].tolist()
        levels = [f"{x:g}" if isinstance(x, float) else str(x) for x in first]
        listed = ", ".join(levels[:20]) + (", ..." if levels[20:] else "")
        plan.need(
            f"{lead} varies along {dim} ({listed})",
            f"Choose one as in --speed-column {lead}:{dim}={levels[0]}",
        )
    unknown = np.full(int(np.prod([data.sizes[dim] for dim in space])), np.nan)
    sites, place = Sites(data, space, unknown, unknown), []
    for name, limit in zip(position(data), (90, 360), strict=False):
        variable = data.variables[name]
        if unknown.size > 1 and not long_dims(variable) <= set(wind.dims):
            return sites  # these are the places of another grid
        if unknown.size > 1 or variable.size == 1:
            degrees = sites.flat(name).astype(float)
        elif (track := variable.values[abs(variable.values) <= limit]).size == 0:
            return sites
        elif np.ptp(track) > _MOORED:
            plan.detail("moving-site", "the position changes with time, and is left unknown")
            return sites
        else:
            degrees = np.array([np.median(track)], float)
        place.append(np.where(abs(degrees) <= limit, degrees, np.nan))
    return replace(sites, latitude=place[0], longitude=place[1]) if place else sites


def _nearest(plan: Plan, groups: Sequence[Sites]) -> list[Sites]:
    lat, lon = plan.hint("lat"), plan.hint("lon")
    distances = [
        np.nan_to_num(distance(sites.latitude, sites.longitude, lat, lon), nan=np.inf)
        for sites in groups
    ]
    group = int(np.argmin([km.min() for km in distances]))
    km = distances[group].min()
    if np.isinf(km):
        plan.need("its sites have no true latitude and longitude", "Drop --lat and --lon")
    elif km > _REACH:
        plan.need(f"{lat}, {lon} is off the grid, by {km:.0f} km", "Pick a point on it")
    else:
        plan.doubt("nearest-site", f"the site nearest {lat}, {lon} is read, {km:.1f} km away")
    return [groups[group].only(int(distances[group].argmin()))]


def _check_size(plan: Plan, data: xr.Dataset, lead: str, time: str) -> None:
    """Refuse too many sites before any array of them is made."""
    rows = data.variables[time].dims
    space = _space(plan, data, lead)
    # Times on two dimensions are a row for each station, as in `_split`.
    own = [dim for dim in space if dim in rows][:1] if len(rows) > 1 else []
    dims = {*own, *(dim for dim in space if dim not in rows)}
    for variable in data.variables.values():  # the stations of a ragged array
        dims.update(variable.dims if attribute(variable, "sample_dimension") else ())
        dims.update({attribute(variable, "instance_dimension")} & set(data.dims))
    count = math.prod(data.sizes[dim] for dim in dims)
    size.check(plan.file, count, "sites", size.MAX_POINTS)
    if plan.hints.lat is None:
        remedy = "Pick a point with --lat and --lon, or cut out a region with xarray"
        size.check(plan.file, count, "sites", size.MAX_STATIONS, remedy)


def find_sites(plan: Plan, data: xr.Dataset, lead: str, time: str) -> list[Sites]:
    """All the sites, or with a hinted position the nearest."""
    _check_size(plan, data, lead, time)
    parts = [part for part in _split(plan, data, lead, time) if part.variables[lead].size]
    groups = [_locate(plan, part, lead, time) for part in parts]
    choice = len(groups) > 1 or any(g.latitude.size > 1 or len(g.space) > 1 for g in groups)
    return _nearest(plan, groups) if choice and plan.hints.lat is not None else groups


def _texts(plan: Plan, sites: Sites, name: Hashable) -> list[str]:
    def text(value: object) -> str:
        if isinstance(value, bytes):
            return value.decode(plan.hint("encoding") or "utf-8", "replace")
        return str(value).removesuffix(".0") if isinstance(value, float) else str(value)

    return [text(value).strip("\0 ") for value in sites.flat(name).tolist()]


def label(plan: Plan, sites: Sites, stem: str, alone: bool) -> tuple[list[str], list[str]]:
    """The sites' ids and names. `alone` says that no other group of sites needs an id."""
    data, count = sites.data, sites.latitude.size
    declared, named = _declared_id(plan, data), _named(data, _ID)
    indexed = [d for d in sites.space if d in data.indexes and d not in position(data)]

    def distinct(ids: list[str]) -> bool:
        return len(set(ids) - {""}) == count

    def ids() -> tuple[list[str], str, Evidence]:
        found = _texts(plan, sites, declared) if declared else []
        if declared and plan.hints.station_column:
            if not distinct(found):
                plan.need(f"{declared} does not tell the sites apart", "Drop --station-column")
            return found, declared, Evidence.HINT
        # The only station of a file is often numbered 0 or 1, as is that of the next file.
        if declared and distinct(found) and not (alone and found in (["0"], ["1"], ["nan"])):
            return found, declared, Evidence.FORMAT
        if len(sites.space) == 1 and indexed and distinct(found := _texts(plan, sites, indexed[0])):
            return found, str(indexed[0]), Evidence.NAME
        if np.isfinite(sites.latitude + sites.longitude).all() and (alone or not named):
            places = list(zip(sites.latitude, sites.longitude, strict=True))
            for digits in (6, 9):
                if distinct(found := [position_id(y, x, digits) for y, x in places]):
                    return found, "its position", Evidence.VALUES
        for name in [] if plan.hints.station_column else named + _named(data, _NAME):
            if distinct(found := _texts(plan, sites, name)):
                return found, name, Evidence.NAME
        if not alone:
            plan.need("its stations have no ids", "Give --station-column")
        base = plan.hint("station") or stem
        found = [f"{base} {i}" for i in range(count)] if sites.space else [base]
        return found, base, Evidence.HINT if plan.hints.station else Evidence.FILE_NAME

    found, origin, evidence = ids()
    plan.choices["station"] = origin, evidence
    platform = [
        k for k, v in data.variables.items() if v.attrs.get("standard_name") == "platform_name"
    ]
    names = [key for key in (*platform, *_named(data, _NAME), *named) if key != origin]
    # A variable such as `platform` often holds attributes and no value.
    names = [key for key in names if data[key].dtype.kind in "OSU"]
    return found, _texts(plan, sites, names[0]) if names else found
