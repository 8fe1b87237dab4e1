"""Wind where there is no station: Rijkoort's six parameters, interpolated (sections 4 and 10)."""

import json
from functools import cache

import numpy as np
import scipy
import xarray as xr
from numpy.typing import ArrayLike

from analysis import published
from analysis.parent.rijkoort.smoothing import STATION_PARAMETERS, printed_parameters
from analysis.records.positions import position_id
from analysis.support.arrays import Array, Flags
from analysis.support.guards import PLACES, SMOOTHED, takes
from analysis.support.messages import InputError
from analysis.support.resources import DATA

HOME = "Netherlands"
_MARGIN = 3.0
"""Kilometres beyond the outline that still count, since the outline is coarse."""


@cache
def outlines() -> dict[str, list[Array]]:
    """Rings of longitude and latitude of the Netherlands and its neighbours (Natural Earth)."""
    countries = json.loads((DATA / "outlines.json").read_text(encoding="utf-8"))
    return {name: [np.array(ring) for ring in rings] for name, rings in countries.items()}


def _kilometres(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Places as (east, north) in km, on a plane whose distances are true at 52 N."""
    east = np.ravel(longitude) * np.cos(np.radians(52))
    return 111.2 * np.column_stack([east, np.ravel(latitude)])


def _inside(country: str, points: Array, margin: float = 0) -> Flags:
    from matplotlib.path import Path  # here, to keep Matplotlib out of the command's start

    rings = [_kilometres(ring[:, 1], ring[:, 0]) for ring in outlines()[country]]
    near = scipy.spatial.KDTree(np.vstack(rings)).query(points)[0] < margin
    return near | np.any([Path(ring).contains_points(points) for ring in rings], axis=0)


def covered(latitude: ArrayLike, longitude: ArrayLike) -> Flags:
    """Whether places lie in the Netherlands, or on the water between Rijkoort's stations."""
    points = _kilometres(latitude, longitude)
    points = np.where(np.isfinite(points), points, 0)
    network = map_parameters()
    hull = scipy.spatial.Delaunay(_kilometres(network.latitude, network.longitude))
    abroad = np.any([_inside(name, points) for name in outlines() if name != HOME], axis=0)
    between = (hull.find_simplex(points, tol=0.02) >= 0) & ~abroad
    return (_inside(HOME, points, _MARGIN) | between).reshape(np.shape(latitude))


def with_stations(model: xr.Dataset, stations: xr.Dataset) -> xr.Dataset:
    """A smoothed model's shared parameters with other stations' own six."""
    return model.drop_dims("station").merge(stations).assign_attrs(model.attrs)


def table_4_parameters() -> xr.Dataset:
    """Rijkoort's smoothed model at the 15 stations that he read off his maps (Table 4)."""
    table = published.table("rijkoort", "4")[list(STATION_PARAMETERS)].astype(float)
    stations = table.join(published.stations()).to_xarray()
    stations = stations.assign_coords(station=table.index.to_numpy(str))
    stations = stations.assign(name=("station", stations["name"].values.astype(str)))
    stations = stations.set_coords(["name", "latitude", "longitude"])
    return with_stations(printed_parameters(), stations)


def map_parameters() -> xr.Dataset:
    """All 27 places at which Rijkoort prints the values of his maps."""
    parts = [printed_parameters(), table_4_parameters()]
    stations = xr.concat([part[list(STATION_PARAMETERS)] for part in parts], "station")
    return with_stations(parts[0], stations)


def interpolate(values: xr.DataArray, latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Values on `station` at other places: exact at the stations, and nearly straight between."""
    if not PLACES.fits(values):
        raise InputError("Interpolation needs the stations' latitude and longitude.")
    values = values.where((values + values.latitude).notnull(), drop=True)
    points = _kilometres(values.latitude, values.longitude)
    if len(np.unique(points, axis=0)) < max(len(points), 3):
        raise InputError("Interpolation needs at least three stations, each at its own place.")
    surface = scipy.interpolate.RBFInterpolator(points, values.values, kernel="linear")
    return surface(_kilometres(latitude, longitude)).reshape(np.shape(latitude))


@takes(model=SMOOTHED.by_station(), places=PLACES.by_station())
def interpolate_model(model: xr.Dataset, places: xr.Dataset) -> xr.Dataset:
    """A smoothed model at other places, as Rijkoort's section 10 reads it off his maps.

    Each of the six parameters is interpolated between at least three stations by linear radial
    basis functions, which know nothing of coasts or hills. Distances are true at 52 N.

    Parameters
    ----------
    model
        From `smooth` or `printed_parameters`.
    places
        A record, or any dataset with `latitude` and `longitude` in degrees on `station`.

    Examples
    --------
    >>> model = wind.printed_parameters()
    >>> moved = wind.interpolate_model(model.drop_sel(station="350"), model.sel(station=["350"]))
    >>> round(moved.scale.item(), 1), model.scale.sel(station="350").item()
    (5.6, 5.58)
    """
    own = {name: model[name] for name in STATION_PARAMETERS}
    # Unwrap the phases about the first, so that 350 and 10 degrees meet at 0.
    first = next(iter(own["phase"].dropna("station").values), 0)
    own["phase"] = first + (own["phase"] - first + 180) % 360 - 180
    at = places.latitude.values, places.longitude.values
    moved = {name: ("station", interpolate(values, *at)) for name, values in own.items()}
    return with_stations(model, xr.Dataset(moved, places.station.coords))


def site(latitude: float, longitude: float) -> xr.Dataset:
    """Rijkoort's smoothed model of potential wind at a place in the Netherlands (degrees).

    It is interpolated between his 12 stations (Table 1) and the 15 that he read off his maps
    (Table 4). A place that the maps do not cover raises `InputError`.

    Examples
    --------
    >>> round(wind.moment(wind.expand(wind.site(52.0, 5.0))).item(), 1)  # the mean speed in m/s
    4.5
    """
    if not covered(latitude, longitude):
        raise InputError(
            f"{latitude} N, {longitude} E is outside the area that Rijkoort's maps cover. Give a "
            "place in the Netherlands, or study a station of your own with windcomp study."
        )
    place = {"name": position_id(latitude, longitude), "latitude": latitude, "longitude": longitude}
    coords = {"station": ["site"], **{key: ("station", [value]) for key, value in place.items()}}
    return interpolate_model(map_parameters(), xr.Dataset(coords=coords))


def require_covered(*groups: xr.Dataset | xr.DataArray) -> None:
    """Raise `InputError` unless some station of these lies on the maps."""
    if not any(covered(own.latitude, own.longitude).any() for own in groups):
        raise InputError(
            "The maps are of the Netherlands, and no station lies there. For a grid elsewhere, "
            "use draw_grid_maps."
        )


def surface(values: xr.DataArray) -> xr.DataArray:
    """Values on `station` as a field on latitude x longitude around the Netherlands."""
    axes = {"latitude": np.linspace(50.7, 53.6, 59), "longitude": np.linspace(3.2, 7.3, 52)}
    return xr.DataArray(interpolate(values, *np.meshgrid(*axes.values(), indexing="ij")), axes)
