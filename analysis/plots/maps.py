"""Maps of the Netherlands, on outlines that need no download."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.contour import QuadContourSet
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from analysis.parent.rijkoort.places import HOME, outlines, surface
from analysis.plots import style


def base_map(ax: Axes | None = None, *, ticks: bool = True) -> Axes:
    """Land and borders, to scale at 52 N."""
    ax = style.axes(ax)
    rings = [ring for country in outlines().values() for ring in country]
    ax.add_collection(PolyCollection(rings, facecolors="#EFEDE8", linewidths=0, zorder=0))
    ax.add_collection(
        PolyCollection(rings, facecolors="none", edgecolors="#555", linewidths=0.4, zorder=2)
    )
    ax.set(xlim=(3.1, 7.4), ylim=(50.65, 53.7), aspect=1 / np.cos(np.radians(52)))
    ax.set_xticks([4, 5, 6, 7] * ticks, ["4°E", "5°E", "6°E", "7°E"] * ticks)
    ax.set_yticks([51, 52, 53] * ticks, ["51°N", "52°N", "53°N"] * ticks)
    ax.spines[:].set_visible(True)
    ax.grid(False)
    return ax


def station_map(groups: Mapping[str, xr.Dataset], ax: Axes | None = None) -> Axes:
    """One or two groups of stations, by name, on a `base_map`."""
    ax = base_map(ax)
    places = {key: np.column_stack([g.longitude, g.latitude]) for key, g in groups.items()}
    for role, (label, group) in zip(("data", "alternative"), groups.items(), strict=False):
        look = style.look(role)
        ax.plot(*places[label].T, **{**look, "linestyle": ""}, label=label)
        for name, place in zip(group["name"].values, places[label], strict=True):
            east, north = (np.vstack(list(places.values())) - place).T
            # A name goes to the west where a neighbour to the east would be in its way.
            crowded = ((east > 0) & (east < 0.75) & (np.abs(north) < 0.06)).any()
            offset, side = ((-4, 0), "right") if crowded else ((4, 0), "left")
            ax.annotate(
                name,
                place,
                offset,
                textcoords="offset points",
                size=8,
                ha=side,
                va="center",
                color=look["color"],
                path_effects=[withStroke(linewidth=2, foreground="white")],
            )
    return ax


def field_map(
    field: xr.DataArray,
    stations: xr.DataArray,
    ax: Axes | None = None,
    limits: xr.DataArray | None = None,
) -> QuadContourSet:
    """Filled contours of a `surface` over the land, with dots at the stations that it rests on.

    Maps that share a colour bar pass the same `limits`, any values that span them all.
    """
    ax = base_map(ax, ticks=False)
    span = stations if limits is None else limits
    levels = MaxNLocator(9).tick_values(float(span.min()), float(span.max()))
    field = field.clip(levels[0], levels[-1])
    contours = ax.contourf(field.longitude, field.latitude, field, levels, zorder=1)
    contours.set_clip_path(Path.make_compound_path(*map(Path, outlines()[HOME])), ax.transData)
    ax.plot(stations.longitude, stations.latitude, "o", color="white", mec="black", mew=0.5, ms=3)
    return contours


def level_maps(fields: Mapping[str, xr.DataArray], columns: int = 3) -> Figure:
    """A map for each named set of return levels (m/s) on `station`, with the values written in."""
    figure, axs = style.panels(len(fields), columns, height=9.3 / columns)
    limits = xr.DataArray([values.values for values in fields.values()])
    for ax, (name, values) in zip(axs, fields.items(), strict=True):
        contours = field_map(surface(values), values, ax, limits)
        ax.set_title(name)
        places = np.column_stack([values.longitude, values.latitude])
        for value, place in zip(values.values, places, strict=True):
            east, north = (places - place).T
            # A value goes below its dot where a neighbour just above would be in its way.
            crowded = ((abs(east) < 0.35) & (north > 0) & (north < 0.16)).any()
            ax.annotate(
                f"{value:.0f}" if np.isfinite(value) else "",
                place,
                (0, -2.5 if crowded else 2),
                textcoords="offset points",
                size=7,
                ha="center",
                va="top" if crowded else "bottom",
                path_effects=[withStroke(linewidth=1.8, foreground="white")],
                in_layout=False,
            )
    figure.colorbar(contours, ax=axs, label="Return level (m/s)", shrink=0.6, aspect=28)
    return figure
