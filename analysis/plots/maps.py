"""Maps of the Netherlands, on outlines that need no download."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain, count
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.contour import QuadContourSet
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from analysis.naming.words import Headings, dimension_label, heading
from analysis.parent.rijkoort.places import HOME, outlines, require_covered, surface
from analysis.plots import style
from analysis.plots.earth import LAND
from analysis.plots.layout import Layers, Result, each_part, layers
from analysis.support.guards import ARRAY, FRAME, NUMBERS, PLACES, array_on, frame_of
from analysis.support.guards.check import dict_of, layers_of
from analysis.support.messages import InputError

_SIDES = {
    (0, 1): ("center", "bottom"),
    (0, -1): ("center", "top"),
    (1, 0): ("left", "center"),
    (-1, 0): ("right", "center"),
}
_AT_PLACES = replace(PLACES, fits=array_on("latitude", "longitude")).loaded()
_LISTED = replace(FRAME, words="a table of them", fits=frame_of("name", "latitude", "longitude"))
_LIMITS = replace(NUMBERS, mend=lambda values: xr.DataArray(np.ravel(values))).loaded()


@style.styled
def base_map(ax: Axes | None = None, *, ticks: bool = True) -> Axes:
    """Land and borders of the Netherlands, to scale at 52 N. Plot longitude and latitude on it.

    Examples
    --------
    >>> ax = plots.base_map()
    >>> _ = ax.plot(5.18, 52.10, "o")  # De Bilt
    >>> [text.get_text() for text in ax.get_yticklabels()]
    ['51°N', '52°N', '53°N']
    """
    ax = style.axes(ax)
    rings = [ring for country in outlines().values() for ring in country]
    ax.add_collection(PolyCollection(rings, facecolors=LAND, linewidths=0, zorder=0))
    ax.add_collection(
        PolyCollection(rings, facecolors="none", edgecolors="#555", linewidths=0.4, zorder=2)
    )
    ax.set(xlim=(3.1, 7.4), ylim=(50.65, 53.7), aspect=1 / np.cos(np.radians(52)))
    east, north = ([4, 5, 6, 7], [51, 52, 53]) if ticks else ([], [])
    ax.set_xticks(east, [f"{degrees}°E" for degrees in east])
    ax.set_yticks(north, [f"{degrees}°N" for degrees in north])
    ax.spines[:].set_visible(True)
    ax.grid(False)
    return ax


def _write(ax: Axes, words: str, place: Any, offset: Any, halo: float, **font: Any) -> None:
    """Write words `offset` points from a place, with a white outline `halo` points wide."""
    outline = withStroke(linewidth=halo, foreground="white")
    ax.annotate(words, place, offset, textcoords="offset points", path_effects=[outline], **font)


@style.draws(groups=dict_of(PLACES.by_station() | _LISTED))
def station_map(groups: Mapping[str, xr.Dataset], ax: Axes | None = None) -> Axes:
    """Groups of stations, by their names in the legend, on a `base_map`.

    Examples
    --------
    >>> ax = plots.station_map({"Airports": wind.printed_parameters().sel(station=["240", "380"])})
    >>> [text.get_text() for text in ax.texts]
    ['Schiphol', 'Beek']
    """
    ax = base_map(ax)
    places = {key: np.column_stack([g.longitude, g.latitude]) for key, g in groups.items()}
    roles: Iterable[str | int] = chain(["data", "alternative", "fitted", "third"], count())
    for role, (label, group) in zip(roles, groups.items(), strict=False):
        look = style.look(role)
        ax.plot(*places[label].T, **{**look, "linestyle": ""}, label=label)
        for name, place in zip(group["name"].values, places[label], strict=True):
            east, north = (np.vstack(list(places.values())) - place).T
            # A name goes to the west where a neighbour to the east would be in its way.
            crowded = ((east > 0) & (east < 0.75) & (np.abs(north) < 0.06)).any()
            offset, side = ((-5, 0), "right") if crowded else ((5, 0), "left")
            _write(
                ax, name, place, offset, halo=2, size=8, ha=side, va="center", color=look["color"]
            )
    return ax


@style.draws(field=ARRAY.along("latitude", "longitude"), stations=_AT_PLACES, limits=_LIMITS)
def field_map(
    field: xr.DataArray,
    stations: xr.DataArray,
    ax: Axes | None = None,
    limits: xr.DataArray | None = None,
) -> QuadContourSet:
    """Filled contours of a field on latitude x longitude over the land, with dots at the stations.

    The colours span the values of `stations`, and a field that goes beyond them is cut off there.
    Maps that share a colour bar pass the same `limits`, any values that span them all.

    Examples
    --------
    >>> north = xr.DataArray(np.linspace(50, 54, 5), dims="latitude")
    >>> field = (north - 46).assign_coords(latitude=north).expand_dims(longitude=[3, 8], axis=1)
    >>> contours = plots.field_map(field, wind.printed_parameters().scale)
    >>> float(contours.levels[0]), float(contours.levels[-1])
    (4.4, 8.0)
    """
    ax = base_map(ax, ticks=False)
    span = stations if limits is None else limits
    levels = MaxNLocator(9).tick_values(float(span.min()), float(span.max()))
    field = field.transpose("latitude", "longitude").clip(levels[0], levels[-1])
    contours = ax.contourf(field.longitude, field.latitude, field, levels, zorder=1)
    contours.set_clip_path(Path.make_compound_path(*map(Path, outlines()[HOME])), ax.transData)
    ax.plot(stations.longitude, stations.latitude, "o", color="white", mec="black", mew=0.5, ms=3)
    return contours


@style.draws(stations=layers_of(PLACES.by_station()))
def draw_stations(stations: Layers) -> Figure:
    """The stations of a record or a result on a map of the Netherlands; or several groups by name.

    Examples
    --------
    >>> figure = plots.draw_stations({"Rijkoort's stations": wind.printed_parameters()})
    >>> len(figure.axes[0].texts)
    12
    """
    groups = layers(stations)
    require_covered(*groups.values())
    figure, (ax,) = style.panels(1)
    figure.set_size_inches(6.4, 7)
    station_map(groups, ax)
    return style.finish_panels(figure)


def _write_values(values: xr.DataArray, ax: Axes, decimals: int) -> None:
    """Write each value on the first side of its dot that is free, or else on the freest."""
    values = values.dropna("station")
    places = np.column_stack([values.longitude, values.latitude])
    box = np.array([0.28 + 0.1 * decimals, 0.14])  # about the size of a value, in degrees
    taken = list(places)
    for row, (value, place) in enumerate(zip(values.values, places, strict=True)):
        centres = place + 0.7 * box * np.array(list(_SIDES))
        others = np.delete(taken, row, axis=0)
        room = abs((centres[:, None] - others) / box).max(axis=2).min(axis=1)
        side = int(room.clip(max=1).argmax())
        taken.append(centres[side])
        (east, north), (across, up) = list(_SIDES.items())[side]
        words, offset = f"{value:z.{decimals}f}", (2.5 * east, 2.5 * north)
        _write(ax, words, place, offset, halo=1.8, size=7, ha=across, va=up, in_layout=False)


def _by_label(values: xr.DataArray, headings: Headings) -> list[tuple[str, xr.DataArray]]:
    """The values on `station` for each combination of the other dimensions, with its words."""
    dims = [str(dim) for dim in values.dims if dim != "station"]
    parts = each_part(values.assign_coords({dim: values[dim] for dim in dims}), dims)
    return [(", ".join(dimension_label(own, d, headings) for d in dims), own) for own in parts]


@style.draws(values=PLACES.by_station())
def draw_maps(values: Result, *, headings: Headings = None, columns: int = 3) -> Figure:
    """A result on `station` as maps of the Netherlands, one for each variable and each label.

    The values are written at their stations, and interpolated between them as by
    `interpolate_model`. The maps of one variable share a colour bar. Fewer than three stations
    with a value, or none in the Netherlands, raise `InputError`. `headings` and `columns` are as
    for `draw_lines`. For a grid, anywhere on Earth, use `draw_grid_maps`.

    Examples
    --------
    >>> figure = plots.draw_maps(wind.printed_levels(periods=[10, 100]).level)
    >>> [ax.get_title() or ax.get_ylabel() for ax in figure.axes]
    ['10 years', '100 years', 'Return level (m/s)']
    """
    require_covered(values)
    arrays = [values] if isinstance(values, xr.DataArray) else values.data_vars.values()
    variables = [
        own.where(np.isfinite(own)).rename(own.name)
        for own in arrays
        if "station" in own.dims and own.dtype.kind in "fiu"
    ]
    if not variables:
        raise InputError("There are no numbers on `station` to map. Choose another variable.")
    maps = [[(*part, surface(part[1])) for part in _by_label(own, headings)] for own in variables]
    size = sum(map(len, maps))
    columns = min(columns, size)
    height = (9.3 if len(maps) == 1 else 8.1) / columns
    figure, axs = style.panels(size, columns, height=min(height, 4.6))
    for variable, parts in zip(variables, maps, strict=True):
        own, axs = axs[: len(parts)], axs[len(parts) :]
        words = heading(variable.name, headings, variable)
        spread = float(variable.max() - variable.min())
        decimals = int(np.clip(np.ceil(np.log10(8 / (spread or 1))), 0, 4))
        for ax, (title, known, field) in zip(own, parts, strict=True):
            contours = field_map(field, known.dropna("station"), ax, variable)
            _write_values(known, ax, decimals)
            ax.set_title(title or words, y=1)
        label = words if parts[0][0] else ""
        figure.colorbar(contours, ax=own, label=label, shrink=0.6 if own[3:] else 0.8, aspect=24)
    return figure
