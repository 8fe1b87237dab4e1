"""Maps of a grid's results, anywhere on Earth."""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from analysis.naming.words import Headings, capitalised, dimension_label, heading
from analysis.plots import style
from analysis.plots.earth import Span, earth_map, stretch
from analysis.plots.layout import MOST_PANELS, Result, each_part
from analysis.records.gridding import AXES, to_grid
from analysis.support.arrays import Array
from analysis.support.guards import RESULT
from analysis.support.messages import InputError

_MARGIN = 0.06
"""The margin around a grid, as a share of its longer side."""
_LABELS = 0.65
"""Inches that a map's ticks and title take."""
_COLOURS = ListedColormap(mpl.colormaps["viridis"](np.linspace(0.22, 1, 200)))
"""Viridis without its darkest colours, on which a coast cannot be seen."""
_EMPTY: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": style.GREY,
    "hatch": "////",
    "linewidth": 0,
}


def _chosen(grid: xr.Dataset, variable: str | None) -> xr.DataArray:
    """The variable to map, with NaN for what is not finite."""
    names = [k for k, v in grid.items() if set(AXES) <= set(v.dims) and v.dtype.kind in "fiu"]
    name = variable or (names[0] if len(names) == 1 else "level")
    if name not in names:
        raise InputError(
            f"There are no numbers called {name!r} to map. "
            f"Give as the variable one of {', '.join(map(str, names))}."
        )
    values = grid[name].transpose(..., *AXES).sortby(list(AXES)).compute()
    if not np.isfinite(values).any():
        raise InputError(f"No cell has a value of {name}. See `reason` for why.")
    return values.copy(data=np.where(np.isfinite(values), values, np.nan))


def _panels(values: xr.DataArray, headings: Headings) -> list[tuple[str, Array]]:
    """The title and the cells for each combination of the other dimensions."""
    dims = [str(dim) for dim in values.dims[:-2]]
    if (count := math.prod(values.shape[:-2])) > MOST_PANELS:
        raise InputError(
            f"That would be {count} maps, and a figure holds {MOST_PANELS}. "
            f"Ask for fewer labels of {' or '.join(dims)} (see --periods and --by)."
        )
    parts = each_part(values, dims)
    known = ("model", "season", "sector", "daypart", "return_period")
    named = [d for d in dict.fromkeys([*known, *dims]) if d in dims or d in values.coords]
    return [(", ".join(dimension_label(p, d, headings) for d in named), p.values) for p in parts]


def _edges(lines: Array, other: Array) -> Array:
    """Put cell edges halfway between grid lines. A lone line takes the `other` step, or 1°."""
    steps = next(own for own in (np.diff(lines), np.diff(other), [1.0]) if len(own))
    halfway = (lines[1:] + lines[:-1]) / 2
    return np.concatenate([[lines[0] - steps[0] / 2], halfway, [lines[-1] + steps[-1] / 2]])


def _view(east: Array, north: Array) -> tuple[Span, Span]:
    """Find the map's limits: the cells and an even margin, within 360° and the poles."""
    ratio = stretch((north[0], north[-1]))
    margin = _MARGIN * max(np.ptp(east) / ratio, np.ptp(north))
    aside = np.clip((360 - np.ptp(east)) / 2, 0, margin * ratio)
    margin = aside / ratio
    latitudes = max(north[0] - margin, -90), min(north[-1] + margin, 90)
    return (east[0] - aside, east[-1] + aside), latitudes


def _layout(count: int, columns: int, tall: float) -> tuple[Figure, list[Axes], float, str]:
    """Size a figure for maps of height / width `tall`. Also returns their width and bar's side."""
    columns = min(columns, count, 1 if tall < 0.35 else 2 if tall < 0.6 or count == 4 else count)
    rows = math.ceil(count / columns)
    width = min((style.WIDTH - 1.1) / columns - _LABELS, (4.8 if rows == 1 else 3.4) / tall)
    across, up = columns * (width + _LABELS), rows * (width * tall + _LABELS)
    figure, axs = style.panels(count, columns)
    if up < 4.5:  # too low for the words beside an upright bar
        figure.set_size_inches(max(across + 0.2, 6.4), up + 1.1)
        return figure, axs, width, "bottom"
    figure.set_size_inches(max(across + 1.1, 3), up + 0.3)
    return figure, axs, width, "right"


def _steps(values: xr.DataArray) -> Array:
    """Choose round boundaries between the colours, which span all values."""
    low, high = float(values.min()), float(values.max())
    pad = 0.5 if low == high else 0
    return np.asarray(MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(low - pad, high + pad))


def _bar_label(values: xr.DataArray, headings: Headings) -> str:
    """Label the colour bar with its quantity and unit, and for a level with the kind of wind."""
    words, unit = heading(values.name, headings, values), values.attrs.get("units", "1")
    if values.name in (headings or {}) or "heading" in values.attrs:
        return words
    if values.name in ("level", "lower", "upper") and "long_name" in values.attrs:
        words = capitalised(values.attrs["long_name"])
    return words if unit == "1" or "(" in words else f"{words} ({unit.replace(' s-1', '/s')})"


@style.draws(result=RESULT)
def draw_grid_maps(
    result: Result, variable: str | None = None, *, headings: Headings = None, columns: int = 3
) -> Figure:
    """A grid's result as maps with coastlines, anywhere on Earth, one for each label.

    Each cell has the colour of its own value, with no interpolation, and is hatched if it has
    none. The maps share a colour bar, and are to scale at their middle latitude.

    Parameters
    ----------
    result
        From `to_grid`, or a result that it takes. A simulated one is labelled so.
    variable
        Which to draw. None is `level`, or the only one.
    headings, columns
        Your own words for names, and the most maps in a row.

    Examples
    --------
    >>> record = wind.load(stations=["240", "260", "310"]).assign_coords(
    ...     latitude=("station", [26.0, 26.0, 27.0]), longitude=("station", [279, 280, 279])
    ... )
    >>> figure = plots.draw_grid_maps(wind.return_levels(record, "gumbel", [10, 100], draws=0))
    >>> [ax.get_title() or ax.get_xlabel() for ax in figure.axes]
    ['10 years', '100 years', 'Return level of the hourly wind (m/s)']
    """
    if not set(AXES) <= set(result.dims):
        result = to_grid(result)
    grid = result if isinstance(result, xr.Dataset) else result.to_dataset(name=result.name or "")
    values = _chosen(grid, variable)
    panels = _panels(values, headings)
    latitude, longitude = (values[key].values for key in AXES)
    east, north = _edges(longitude, latitude), _edges(latitude, longitude).clip(-90, 90)
    longitudes, latitudes = _view(east, north)

    tall = float(np.ptp(latitudes) * stretch(latitudes) / np.ptp(longitudes))
    figure, axs, width, side = _layout(len(panels), columns, tall)
    steps = _steps(values)
    norm = BoundaryNorm(steps, _COLOURS.N)
    for ax, (title, cells) in zip(axs, panels, strict=True):
        earth_map(ax, longitudes, latitudes, (width, width * tall))
        if np.isnan(cells).any():  # the cells that have a value cover this
            ax.fill_between(east[[0, -1]], north[0], north[-1], zorder=0.5, **_EMPTY)
        mesh = ax.pcolormesh(east, north, cells, norm=norm, cmap=_COLOURS, rasterized=True)
        ax.set_title(title)
    label, shrink = _bar_label(values, headings), 0.7 if side == "bottom" else 0.85
    figure.colorbar(mesh, ax=axs, location=side, label=label, ticks=steps, shrink=shrink, aspect=30)
    if values.isnull().any():
        place: Any = "outside lower right"  # which Matplotlib's own types leave out
        figure.legend([Patch(**_EMPTY)], ["No value"], loc=place, frameon=False)
        figure.set_figheight(figure.get_figheight() + 0.35)
    if "simulated" in (result.attrs.get("evidence"), values.attrs.get("evidence")):
        style.stamp(figure, style.SIMULATED)
    return figure
