"""Curves, points, histograms, roses and grids. A `role` picks the colour that has that meaning."""

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from analysis.plots import style
from analysis.support.guards import ARRAY, FRAME, LINE, NUMBERS, Kind, takes
from analysis.support.messages import InputError

Values: TypeAlias = xr.DataArray | pd.Series
Role = str | int
"""A key of `style.ROLES`, or a position in a series of stations, seasons or sectors."""
_VALUES = Kind(
    "an array",
    "Give a list, a Series or one variable of a result",
    lambda values: not isinstance(values, xr.Dataset | str | None),
)
_NUMBERS = replace(FRAME, fits=lambda table: FRAME.fits(table) and NUMBERS.fits(table.to_numpy()))


def _xy(values: Values) -> tuple[np.ndarray, np.ndarray]:
    series = values.squeeze().to_series() if isinstance(values, xr.DataArray) else values
    return series.index.to_numpy(), series.to_numpy(float)


def _texts(labels: Any) -> list[str]:
    return [f"{value:g}" if isinstance(value, float) else str(value) for value in labels]


@style.draws(values=LINE)
def curve(
    values: Values, ax: Axes | None = None, role: Role = "fitted", label: str = "", **line: Any
) -> Axes:
    """Draw one-dimensional values as a line against their own coordinate or index.

    Parameters
    ----------
    values
        A DataArray or a Series; `against` makes one of two arrays.
    ax
        The Axes to draw in, which are returned. None starts a new figure.
    role
        What the values are, which gives them the same colour, line and marker in every figure:

        - "data": values of the record (black).
        - "fitted": the model that the figure is about (blue).
        - "alternative": what that model is set against (red, dashed).
        - "third": a second alternative (green, dashes and dots).
        - "printed": numbers printed in a paper (pink, dotted).
        - "guide": thresholds, single stations and other aids (grey).
        - "day" (orange) and "night" (indigo, dashed).
        - 0, 1, 2 and so on: a place in a series of stations, seasons or sectors.
    label
        The words in the legend.
    **line
        Options of Matplotlib's ``plot``, which overrule the role.

    Examples
    --------
    >>> levels = wind.printed_levels("smits", periods=[50, 1000]).level.sel(station="240")
    >>> ax = plots.curve(levels, plots.gumbel_paper(), "alternative", "Schiphol")
    >>> ax.lines[0].get_xydata().round(1).tolist(), ax.lines[0].get_linestyle()
    ([[50.0, 26.6], [1000.0, 31.9]], '--')
    """
    ax = style.axes(ax)
    ax.plot(*_xy(values), **{**style.look(role), "marker": "", "label": label, **line})
    return ax


@style.draws(values=LINE)
def points(
    values: Values, ax: Axes | None = None, role: Role = "data", label: str = "", **line: Any
) -> Axes:
    """Draw one-dimensional values as markers against their own coordinate or index.

    The parameters are as for `curve`.

    Examples
    --------
    >>> maxima = wind.annual_maxima(wind.load(stations="240", years="1962-1964"))
    >>> plots.points(maxima, label="Annual maxima").lines[0].get_xydata().round().tolist()
    [[1962.0, 22.0], [1963.0, 19.0], [1964.0, 23.0]]
    """
    markers = {"marker": style.look(role)["marker"], "linestyle": ""}
    return curve(values, ax, role, label, **markers | line)


@takes(x=_VALUES, y=_VALUES)
def against(x: Any, y: Any) -> pd.Series:
    """Pair two arrays of the same shape as one series of `y` by `x`, for `curve` and `points`.

    They are paired by position, and not by their labels.

    Examples
    --------
    >>> speed = np.array([5, 10, 20])
    >>> plots.against(speed, speed**2).to_dict()
    {5: 25, 10: 100, 20: 400}
    """
    if np.size(x) != np.size(y):
        raise InputError(f"{np.size(x)} values cannot be paired with {np.size(y)}. Give as many.")
    return pd.Series(np.ravel(y), np.ravel(x))


@style.draws(lower=LINE, upper=LINE)
def band(
    lower: Values, upper: Values, ax: Axes | None = None, role: Role = "fitted", label: str = ""
) -> Axes:
    """Shade the interval between two one-dimensional results on the same coordinate or index.

    `ax`, `role` and `label` are as for `curve`.

    Examples
    --------
    >>> level = pd.Series([24.0, 28.0], index=[10, 100])
    >>> ax = plots.band(level - 1, level + 2, label="95% interval")
    >>> float(ax.dataLim.ymin), float(ax.dataLim.ymax)
    (23.0, 30.0)
    """
    ax = style.axes(ax)
    color = style.look(role)["color"]
    x, low = _xy(lower)
    ax.fill_between(x, low, against(x, upper), color=color, alpha=0.16, linewidth=0, label=label)
    return ax


@style.styled
def one_to_one(ax: Axes) -> Axes:
    """Give a scatter plot equal limits and the line on which its two axes would agree.

    Call it after the points are drawn.

    Examples
    --------
    >>> ax = plots.one_to_one(plots.points(plots.against([20, 30], [22, 40])))
    >>> low, high = ax.get_xlim()
    >>> bool(low <= 20 and high >= 40), ax.get_ylim() == (low, high)
    (True, True)
    """
    limits = (*ax.get_xlim(), *ax.get_ylim())
    low, high = min(limits), max(limits)
    ax.plot([low, high], [low, high], color=style.GREY, linestyle="--", linewidth=1, zorder=1)
    ax.set(xlim=(low, high), ylim=(low, high))
    ax.locator_params(nbins=5, steps=[1, 2, 5, 10])
    ax.tick_params(labelsize=8)
    return ax


@style.draws(values=ARRAY.by_station())
def spaghetti(
    values: xr.DataArray,
    labels: Any,
    ax: Axes | None = None,
    role: Role = "fitted",
    label: str = "",
    *,
    thin: str = "Stations",
) -> Axes:
    """Draw every station as a thin grey line, and the stations' mean as a thick one.

    `values` is on `station` and one other dimension, and `labels` gives that dimension's places on
    the horizontal axis. The mean skips NaN. `thin` names the thin lines in the legend. With a
    `label` they take the colour of the `role` too, so that several sets can be told apart.

    Examples
    --------
    >>> levels = wind.printed_levels("smits", periods=[50, 1000]).level
    >>> *stations, mean = plots.spaghetti(levels, levels.return_period).lines
    >>> len(stations), mean.get_ydata().round(1).tolist()
    (12, [26.9, 33.2])
    """
    if values.ndim != 2 or values.size != len(labels) * values.sizes["station"]:
        raise InputError("The values must run along `station` and the labels. Select the rest.")
    ax, table = style.axes(ax), values.transpose(..., "station").to_pandas()
    look: dict[str, Any] = {"color": style.GREY}
    mean = "Mean"
    if label:
        look = {"color": style.look(role)["color"], "alpha": 0.35}
        thin, mean = f"{label}, {thin.lower()}", f"{label}, mean"
    ax.plot(labels, table, linewidth=0.7, **look)[0].set_label(thin)
    return curve(against(labels, table.mean(axis=1)), ax, role, mean, linewidth=2)


@style.draws(values=ARRAY)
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
    """Draw the mean of the values at each label of a dimension, with two standard deviations.

    The bars show how the values scatter over all other dimensions, and not the error of their mean.
    A line marks 0, as the values are usually differences.

    Parameters
    ----------
    ax, role, label
        As for `curve`.
    shift
        Moves the bars sideways, by a share of the distance between labels, to make room for others.
    each
        Draw the values themselves too.

    Examples
    --------
    >>> errors = xr.DataArray([[-1, 0], [0, 2], [1, 4]], {"draw": [1, 2, 3], "years": [10, 100]})
    >>> ax = plots.spread(errors, "years")
    >>> [bar[:, 1].tolist() for bar in ax.collections[0].get_segments()]
    [[-2.0, 2.0], [-2.0, 6.0]]
    """
    values = ARRAY.along(dim).mend(values)
    ax, look = style.axes(ax), {**style.look(role), "linestyle": ""}
    table = pd.DataFrame(values.transpose(..., dim).values.reshape(-1, values.sizes[dim]))
    x = np.arange(values.sizes[dim])
    ax.errorbar(x + shift, table.mean(), 2 * table.std(), capsize=3, label=label, **look)
    if each:
        ax.plot(x + shift + 0.05, table.T, **look, markersize=2.5, alpha=0.5)
    ax.set_xticks(x, _texts(values[dim].values), parse_math=False)
    ax.set_xlim(-0.5, x[-1] + 0.5)
    ax.axhline(0, color=style.GREY, linewidth=1, zorder=1)
    return ax


@style.draws(upper=LINE, density=LINE)
def histogram(
    upper: xr.DataArray, density: xr.DataArray, ax: Axes | None = None, label: str = "Record"
) -> Axes:
    """Draw a density in s/m as grey bars, the first from 0 and each up to its `upper` speed in m/s.

    Examples
    --------
    The bars have an area of 1.

    >>> table = wind.tabulate(wind.load(stations="240", years=1962), width=1)
    >>> ax = plots.histogram(table.upper, wind.density(table))
    >>> heights, edges, _ = ax.patches[0].get_data()
    >>> float((heights * np.diff(edges)).sum().round(6))
    1.0
    """
    ax = style.axes(ax)
    bars = against(upper, density).fillna(0)
    edges = np.append(0, bars.index)
    ax.stairs(bars.to_numpy(), edges, fill=True, color="#CFCFCF", label=label)
    ax.set(xlabel=style.SPEED, ylabel="Density (s/m)", xlim=(0, edges[-1]))
    return ax


@style.draws(values=LINE)
def rose(
    values: xr.DataArray,
    ax: Axes | None = None,
    role: Role = "fitted",
    label: str = "",
    **line: Any,
) -> Axes:
    """Draw values by direction `sector` as a closed line around the compass, with north at the top.

    The parameters are as for `curve`, and `ax` must be polar.

    Examples
    --------
    >>> mean_speed = xr.DataArray([4.0, 5.0, 7.0, 4.5], {"sector": [90, 180, 270, 360]})
    >>> angle, radius = plots.rose(mean_speed).lines[0].get_data()
    >>> np.degrees(angle).round().tolist(), radius.tolist()
    ([90.0, 180.0, 270.0, 360.0, 90.0], [4.0, 5.0, 7.0, 4.5, 4.0])
    """
    ax = style.axes(ax, polar=True)
    degrees, radius = _xy(values)
    if not NUMBERS.fits(degrees):
        raise InputError("A rose needs values by direction in degrees. Give them along `sector`.")
    closed = against(np.radians(np.append(degrees, degrees[0])), np.append(radius, radius[0]))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], prune="lower"))
    return curve(closed, ax, role, label, **line)


@style.draws(shares=ARRAY.along("sector", "band"))
def wind_rose(shares: xr.DataArray, ax: Axes | None = None) -> Axes:
    """Draw how often the wind comes from each sector, as bars stacked by band of speed.

    `shares` is in per cent of all hours, on `sector` in degrees and `band`. The bands' labels go
    into the legend, and the first band lies at the centre. `ax` must be polar.

    Examples
    --------
    >>> labels = {"band": ["0-5 m/s", "over 5 m/s"], "sector": [90, 180, 270, 360]}
    >>> ax = plots.wind_rose(xr.DataArray([[10, 15, 15, 10], [5, 10, 30, 5]], labels))
    >>> [int(bar.get_y() + bar.get_height()) for bar in ax.containers[-1]]
    [15, 25, 45, 15]
    """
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
    emptiest = shares.sector.values[(bottom + np.roll(bottom, -1)).argmin()]
    ax.set_rlabel_position(emptiest + 180 / angle.size)
    return ax


@style.draws(table=_NUMBERS)
def grid(table: pd.DataFrame, label: str, ax: Axes | None = None, decimals: int = 1) -> Axes:
    """Draw a table as coloured cells with their values written in, and a colour bar.

    `label` gives the colour bar its quantity and unit. A cell that is NaN shows a dash.

    Examples
    --------
    >>> levels = wind.published.table("smits", "A.4").loc[["220", "240"], ["10", "100"]]
    >>> [text.get_text() for text in plots.grid(levels, "Return level (m/s)").texts]
    ['27.8', '32.2', '24.1', '28.5']
    """
    ax = style.axes(ax)
    image = ax.imshow(table.to_numpy(float), aspect="auto")
    for (row, column), value in np.ndenumerate(table.to_numpy(float)):
        pale = not np.isfinite(value) or np.any(np.greater(image.norm(value), 0.55))
        color = "black" if pale else "white"
        text = f"{value:.{decimals}f}" if np.isfinite(value) else "–"
        ax.text(column, row, text, ha="center", va="center", size=8, color=color, in_layout=False)
    names = [_texts(axis) for axis in table.axes]
    slanted = sum(map(len, names[1])) > 50
    ax.set_yticks(range(len(table)), names[0], parse_math=False)
    rotation, side = (40, "right") if slanted else (0, "center")
    ax.set_xticks(range(table.shape[1]), names[1], rotation=rotation, ha=side, parse_math=False)
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label=label, location="right" if slanted else "top", aspect=25)
    return ax
