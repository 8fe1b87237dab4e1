"""A base map of any part of the Earth, on a coastline that needs no download."""

import json
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from analysis.support.arrays import Array
from analysis.support.resources import DATA

Span = tuple[float, float]
LAND = "#EFEDE8"


@cache
def _coasts() -> list[Array]:
    """Rings of longitude and latitude, which run on across the date line (Natural Earth)."""
    rings = json.loads((DATA / "coast.json").read_text(encoding="utf-8"))
    return [np.reshape(steps, (-1, 2)).cumsum(axis=0) / 100 for steps in rings]


def _coasts_within(west: float, east: float, south: float, north: float) -> list[Array]:
    rings = (ring + [turn, 0] for ring in _coasts() for turn in (-360, 0, 360, 720))
    low, high = (west, south), (east, north)
    return [r for r in rings if (r.max(axis=0) >= low).all() and (r.min(axis=0) <= high).all()]


def _land(ring: Array) -> Path:
    """The land within a coast. That of Antarctica goes round the Earth, and closes at the pole."""
    if np.ptp(ring[[0, -1], 0]) > 180:
        ring = np.vstack([ring, [ring[-1, 0], -90], [ring[0, 0], -90], ring[0]])
    return Path(ring, closed=True)


def _shore(ring: Array) -> Array:
    """Break a ring where it runs along the date line, which cuts islands but is no coast."""
    on_line = ring[:, 0] % 360 == 180
    return np.insert(ring, np.flatnonzero(on_line[:-1] & on_line[1:]) + 1, np.nan, axis=0)


def _degrees(value: float, sides: str) -> str:
    """Write -30 with `sides` "NS" as 30°S. The equator, Greenwich and 180° have no side."""
    value = round((value + 180) % 360 - 180, 6)
    return f"{abs(value):g}°" + ("" if abs(value) in (0, 180) else sides[value < 0])


def _ticks(span: Span, most: int) -> list[float]:
    steps = [1, 1.5, 3, 6, 9, 10] if span[1] - span[0] > 10 * most else [1, 2, 5, 10]
    ticks = MaxNLocator(most, steps=steps).tick_values(*span)
    return [float(tick) for tick in ticks if span[0] <= tick <= span[1]]


def stretch(latitudes: Span) -> float:
    """How much longer a degree of latitude is than one of longitude, in the middle of a map."""
    return float(1 / np.cos(np.radians(np.mean(latitudes))))


def earth_map(ax: Axes, longitudes: Span, latitudes: Span, inches: Span) -> None:
    """Land beneath, and coasts above, whatever else is drawn. `inches` is about the map's size."""
    if rings := _coasts_within(*longitudes, *latitudes):
        land = Path.make_compound_path(*map(_land, rings))
        ax.add_artist(PathPatch(land, facecolor=LAND, linewidth=0, zorder=0))
        width = 0.5 if longitudes[1] - longitudes[0] > 90 else 0.8
        ax.add_collection(LineCollection(list(map(_shore, rings)), colors="black", lw=width))
    across = _ticks(longitudes, max(2, round(inches[0] / 0.6)))
    up = _ticks(latitudes, max(3, round(inches[1] / 0.4)))
    ax.set_xticks(across, [_degrees(tick, "EW") for tick in across])
    ax.set_yticks(up, [_degrees(tick, "NS") for tick in up])
    ax.set(xlim=longitudes, ylim=latitudes, aspect=stretch(latitudes))
    ax.spines[:].set_visible(True)
    ax.grid(False)
