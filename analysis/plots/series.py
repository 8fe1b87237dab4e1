"""Curves, points, histograms, roses and grids. A `role` picks the colour that has that meaning."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from analysis.plots import style

Values: TypeAlias = xr.DataArray | pd.Series
Role = str | int
"""A key of `style.ROLES`, or a position in a series of stations, seasons or sectors."""


def _xy(values: Values) -> tuple[np.ndarray, np.ndarray]:
    series = values.squeeze().to_series() if isinstance(values, xr.DataArray) else values
    return series.index.to_numpy(), series.to_numpy(float)


def curve(
    values: Values, ax: Axes | None = None, role: Role = "fitted", label: str = "", **line: Any
) -> Axes:
    """A line of one-dimensional values against their own coordinate or index."""
    ax = style.axes(ax)
    look = style.look(role)
    ax.plot(*_xy(values), **{**look, "marker": "", "label": label, **line})
    return ax


def points(
    values: Values, ax: Axes | None = None, role: Role = "data", label: str = "", **line: Any
) -> Axes:
    """Markers of one-dimensional values against their own coordinate or index."""
    return curve(
        values, ax, role, label, **{"marker": style.look(role)["marker"], "linestyle": "", **line}
    )


def against(x: Any, y: Any) -> pd.Series:
    """Two arrays of the same shape as one series, for `curve` and `points`."""
    return pd.Series(np.ravel(y), np.ravel(x))


def band(
    lower: Values, upper: Values, ax: Axes | None = None, role: Role = "fitted", label: str = ""
) -> Axes:
    """A shaded interval."""
    ax = style.axes(ax)
    color = style.look(role)["color"]
    ax.fill_between(*_xy(lower), _xy(upper)[1], color=color, alpha=0.16, linewidth=0, label=label)
    return ax


def one_to_one(ax: Axes) -> Axes:
    """Give a scatter plot equal limits and the line on which its two axes would agree."""
    limits = (*ax.get_xlim(), *ax.get_ylim())
    low, high = min(limits), max(limits)
    ax.plot([low, high], [low, high], color=style.GREY, linestyle="--", linewidth=1, zorder=1)
    ax.set(xlim=(low, high), ylim=(low, high))
    ax.locator_params(nbins=3, steps=[1, 2, 5, 10])
    ax.tick_params(labelsize=8)
    return ax


def spaghetti(values: xr.DataArray, labels: Any, ax: Axes | None = None) -> Axes:
    """Every station as a thin line along the other dimension, and their mean as a thick one."""
    ax, table = style.axes(ax), values.transpose(..., "station").to_pandas()
    ax.plot(labels, table, color=style.GREY, linewidth=0.7)[0].set_label("Stations")
    return curve(against(labels, table.mean(axis=1)), ax, "fitted", "Mean", linewidth=2)


def spread(
    values: xr.DataArray,
    dim: str,
    ax: Axes | None = None,
    role: Role = "data",
    label: str = "",
    *,
    shift: float = 0,
    each: bool = False,
) -> Axes:
    """At each label of `dim`, the mean with two standard deviations, and perhaps `each` value."""
    ax, look = style.axes(ax), {**style.look(role), "linestyle": ""}
    table = pd.DataFrame(values.transpose(..., dim).values.reshape(-1, values.sizes[dim]))
    x = np.arange(values.sizes[dim])
    ax.errorbar(x + shift, table.mean(), 2 * table.std(), capsize=3, label=label, **look)
    if each:
        ax.plot(x + shift + 0.05, table.T, **look, markersize=2.5, alpha=0.5)
    ax.set_xticks(x, [f"{value:g}" for value in values[dim].values])
    ax.set_xlim(-0.5, x[-1] + 0.5)
    ax.axhline(0, color=style.GREY, linewidth=1, zorder=1)
    return ax


def histogram(
    upper: xr.DataArray, density: xr.DataArray, ax: Axes | None = None, label: str = "Record"
) -> Axes:
    """A density in s/m whose bins end at `upper` m/s."""
    ax = style.axes(ax)
    edges = np.append(0, upper.squeeze().values)
    ax.stairs(density.squeeze().fillna(0).values, edges, fill=True, color="#CFCFCF", label=label)
    ax.set(xlabel=style.SPEED, ylabel="Density (s/m)", xlim=(0, edges[-1]))
    return ax


def rose(
    values: xr.DataArray,
    ax: Axes | None = None,
    role: Role = "fitted",
    label: str = "",
    **line: Any,
) -> Axes:
    """Values on `sector` as a closed line around the compass."""
    ax = style.axes(ax, polar=True)
    degrees, radius = _xy(values)
    closed = against(np.radians(np.append(degrees, degrees[0])), np.append(radius, radius[0]))
    ax.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="lower"))
    return curve(closed, ax, role, label, **line)


def wind_rose(shares: xr.DataArray, ax: Axes | None = None) -> Axes:
    """Per cent of hours on `sector` x `band`, stacked from the weakest band outward."""
    ax = style.axes(ax, polar=True)
    angle, bottom = np.radians(shares.sector.values), np.zeros(shares.sizes["sector"])
    colors = style.sequence(shares.sizes["band"])
    for name, color in zip(shares.band.values, colors, strict=True):
        height = shares.sel(band=name).values
        ax.bar(angle, height, 1.8 * np.pi / angle.size, bottom, color=color, label=name)
        bottom = bottom + height
    ax.yaxis.set_major_locator(MaxNLocator(4, prune="lower"))
    ax.yaxis.set_major_formatter("{x:g}%")
    ax.set_axisbelow(False)
    assert isinstance(ax, PolarAxes)
    ax.set_rlabel_position(
        shares.sector.values[(bottom + np.roll(bottom, -1)).argmin()] + 180 / angle.size
    )
    return ax


def grid(table: pd.DataFrame, label: str, ax: Axes | None = None, decimals: int = 1) -> Axes:
    """A table as coloured cells with their values written in."""
    ax = style.axes(ax)
    image = ax.imshow(table.to_numpy(float), aspect="auto")
    for (row, column), value in np.ndenumerate(table.to_numpy(float)):
        color = (
            "black"
            if not np.isfinite(value) or np.any(np.greater(image.norm(value), 0.55))
            else "white"
        )
        text = f"{value:.{decimals}f}" if np.isfinite(value) else "–"
        ax.text(column, row, text, ha="center", va="center", size=8, color=color, in_layout=False)
    names = [[f"{v:g}" if isinstance(v, float) else str(v) for v in axis] for axis in table.axes]
    slanted = sum(map(len, names[1])) > 50
    ax.set_yticks(range(len(table)), names[0])
    ax.set_xticks(
        range(table.shape[1]), names[1], rotation=40 * slanted, ha="right" if slanted else "center"
    )
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label=label, location="right" if slanted else "top", aspect=25)
    return ax
