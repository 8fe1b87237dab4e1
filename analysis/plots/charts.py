"""Whole figures of any result: lines, scatter plots, spreads, roses and grids."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.naming.tables import frame
from analysis.naming.words import Headings, dimension_label, heading
from analysis.plots import paper, series, style
from analysis.plots.layout import Layers, Result, Roles, Where, colours, facets, layers, select

_VARIABLE = "variable"


def _panels(
    lead: Result, inside: Sequence[Hashable], over: Sequence[str] | None, **layout: Any
) -> tuple[Figure, list[tuple[Axes, Where]]]:
    """`facets` for each variable of a dataset, and each dimension that is not `inside` a panel."""
    dims = [dim for dim in lead.dims if dim not in inside] if over is None else list(over)
    if isinstance(lead, xr.DataArray) or len(lead) == 1:
        return facets(lead, dims, **layout)
    layout["headings"] = {str(name): " " for name in lead}  # a variable is named on its axis
    figure, made = facets(lead.assign_coords({_VARIABLE: list(lead)}), [_VARIABLE, *dims], **layout)
    for ax, _ in made:
        ax.set_title(ax.get_title().strip(" ,"))
    return figure, made


def _values(data: Result, where: Where) -> xr.DataArray | None:
    if isinstance(data, xr.Dataset):
        name = where.get(_VARIABLE, next(iter(data)))
        return select(data[name], where) if name in data else None
    return select(data, where)


def _heading(data: Result, where: Where, headings: Headings) -> str:
    values = data[where.get(_VARIABLE, next(iter(data)))] if isinstance(data, xr.Dataset) else data
    return heading(values.name, headings, values)


def hues(
    values: Any, hue: str | None, name: str, role: str | int, headings: Headings = None
) -> Iterator[tuple[Any, str, str | int]]:
    """Each series along the dimension `hue`, with its words for the legend and its role."""
    if values is None:
        return
    if hue is None or hue not in values.dims:
        yield values, name, role
        return
    for place in range(values.sizes[hue]):
        own = values.isel({hue: place})
        words = ", ".join(filter(None, [dimension_label(own, hue, headings), name.lower()]))
        yield own, words, own[hue].item() if hue == "daypart" else place


def _line(
    values: xr.DataArray, x: str, along: Hashable, ax: Axes, role: Any, words: str, **line: Any
) -> None:
    if values.size == values.sizes[along]:
        series.curve(series.against(_positions(values[x]), values), ax, role, words, **line)
        return
    table = values.transpose(along, ...).values.reshape(values.sizes[along], -1)
    series.spaghetti(xr.DataArray(table, dims=(along, "station")), _positions(values[x]), ax)


def _positions(x: xr.DataArray) -> np.ndarray:
    """Seasons go by their first month, as their full names would overlap."""
    return np.array([season[:3] for season in x.values]) if x.name == "season" else x.values


def _x_axis(ax: Axes, x: xr.DataArray, headings: Headings) -> None:
    special = {
        "sector": paper.compass_axis,
        "year": paper.year_axis,
        "return_period": paper.gumbel_paper,
    }
    if x.name in special:
        special[str(x.name)](ax)
    else:
        ax.set_xlabel("Season, from" if x.name == "season" else heading(x.name, headings, x))


def draw_lines(
    lines: Layers = None,
    points: Layers = None,
    *,
    x: str,
    hue: str | None = None,
    over: Sequence[str] | None = None,
    ylabel: str | None = None,
    headings: Headings = None,
    roles: Roles = None,
    guide: float | None = None,
    log: str = "",
    marker: bool = False,
    share: bool = False,
    columns: int | None = None,
) -> Figure:
    """Lines and points against the coordinate `x`, with a panel for each other dimension's labels.

    Parameters
    ----------
    lines, points
        A result, or several by their names in the legend. Each variable of a dataset gets panels
        of its own. Lines and points of the same name have the same colour.
    hue
        A dimension whose labels share a panel, each in its own colour.
    over
        The dimensions that get panels, if not all do. The rest, such as the stations, are then
        drawn as thin lines with their mean.
    ylabel, headings
        Words for the vertical axis, and for any variable or coordinate by its name.
    roles
        A colour by name, such as ``{"Gumbel": "alternative"}``; see `curve`.
    guide, log, marker
        The height of a horizontal line; "x", "y" or "xy" for logarithmic axes; dots on the lines.
    share, columns
        Whether the panels have the same limits, and how many stand in a row.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> figure = plots.draw_lines(cells[["scale", "shape"]], x="sector", hue="season")
    >>> [ax.get_ylabel() for ax in figure.axes]
    ['Scale (m/s)', 'Shape']
    """
    drawn, dotted = layers(lines), layers(points)
    lead = next(iter((dotted or drawn).values()))
    role: dict[str, Any] = {
        name: "data" for name in list(dotted)[:1] if name not in drawn or not name
    }
    role |= colours([name for name in drawn | dotted if name not in role], roles) | dict(
        roles or {}
    )
    layout = {"share": share, "columns": columns, "headings": headings}
    figure, made = _panels(lead, [lead[x].dims[-1], hue], over, **layout)
    for ax, where in made:
        for name, data in dotted.items():
            for own, words, colour in hues(_values(data, where), hue, name, role[name], headings):
                xy = series.against(_positions(own[x].broadcast_like(own)), own)
                series.points(xy, ax, colour, words, markersize=4 if own.size < 200 else 1.5)
        for name, data in drawn.items():
            plain = role[name] if name else (roles or {}).get("", "fitted")
            for own, words, colour in hues(_values(data, where), hue, name, plain, headings):
                dots = {"marker": style.look(colour)["marker"]} if marker else {}
                _line(own, x, own[x].dims[-1], ax, colour, words, **dots)
        _x_axis(ax, lead[x], headings)
        ax.set_ylabel(ylabel or _heading(lead, where, headings))
        if guide is not None:
            ax.axhline(guide, color=style.GREY, linewidth=1, zorder=1)
    for (ax, _), which in ((panel, which) for panel in made for which in log):
        paper.log_axis(ax, which)
    return style.finish_panels(figure)


def draw_scatter(
    x: Result,
    y: Layers,
    *,
    over: Sequence[str] = (),
    lines: Mapping[str, tuple[Any, Any]] | None = None,
    diagonal: bool = False,
    xlabel: str | None = None,
    ylabel: str | None = None,
    headings: Headings = None,
    roles: Roles = None,
    columns: int | None = None,
) -> Figure:
    """`y` against `x` where both have a value, with panels for a dataset's variables and `over`.

    `lines` are straight lines by name, each an intercept and a slope that may differ by panel.
    `diagonal` adds the line on which the two would agree. The rest is as for `draw_lines`.

    Examples
    --------
    >>> his, refit = (wind.printed_parameters(paper).scale for paper in ("rijkoort", "smits"))
    >>> figure = plots.draw_scatter(his, refit, diagonal=True, xlabel="Rijkoort", ylabel="Smits")
    >>> len(figure.axes[0].lines[0].get_xdata())
    12
    """
    dotted, straight = layers(y), dict(lines or {})
    role: dict[str, Any] = {name: "data" for name in dotted if len(dotted) == 1}
    role |= colours([name for name in [*dotted, *straight] if name not in role], roles)
    figure, made = _panels(x, (), over, columns=columns, headings=headings)
    for ax, where in made:
        across = _values(x, where)
        assert across is not None
        for name, data in dotted.items():
            if (up := _values(data, where)) is not None:
                xy = series.against(*xr.broadcast(*xr.align(across, up)))
                series.points(xy, ax, role[name], name, markersize=4 if xy.size < 200 else 1.5)
        ends = np.array(ax.get_xlim())
        for name, line in straight.items():
            intercept, slope = (
                np.asarray(_values(xr.DataArray(v) if np.isscalar(v) else v, where)) for v in line
            )
            series.curve(series.against(ends, intercept + slope * ends), ax, role[name], name)
        if diagonal:
            series.one_to_one(ax)
        if _VARIABLE in where and xlabel:
            ax.set_title(", ".join(filter(None, [_heading(x, where, headings), ax.get_title()])))
        ax.set_xlabel(xlabel or _heading(x, where, headings))
        ax.set_ylabel(ylabel or _heading(next(iter(dotted.values())), where, headings))
    return style.finish_panels(figure)


def draw_spread(
    values: Layers,
    x: str,
    *,
    over: Sequence[str] = (),
    each: bool = False,
    ylabel: str | None = None,
    headings: Headings = None,
) -> Figure:
    """At each label of `x`, the mean of all values with two standard deviations.

    `each` adds the values themselves. The rest is as for `draw_lines`.

    Examples
    --------
    >>> levels = wind.printed_levels("smits", periods=[10, 100]).level
    >>> figure = plots.draw_spread(levels - levels.mean("station"), "return_period", each=True)
    >>> figure.axes[0].get_xlabel()
    'Return period (years)'
    """
    groups = layers(values)
    lead = next(iter(groups.values()))
    figure, made = _panels(lead, (), over, headings=headings)
    for ax, where in made:
        for place, (name, data) in enumerate(groups.items()):
            if (own := _values(data, where)) is not None:
                role = ("data", "alternative", "fitted", "third")[place % 4]
                shift = 0.2 * (place - (len(groups) - 1) / 2)
                series.spread(own, x, ax, role, name, shift=shift, each=each)
        ax.set(
            xlabel=heading(x, headings, lead[x]), ylabel=ylabel or _heading(lead, where, headings)
        )
    return style.finish_panels(figure)


def draw_roses(
    values: xr.DataArray, hue: str | None = None, *, headings: Headings = None
) -> Figure:
    """Values on `sector` as closed lines around the compass, in a colour for each label of `hue`.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station=["240", "310"])
    >>> figure = plots.draw_roses(wind.moment(cells, by="cell"), hue="season")
    >>> [ax.get_title() for ax in figure.axes]
    ['Schiphol', 'Vlissingen']
    """
    figure, made = _panels(values, ["sector", hue], None, polar=True, headings=headings)
    for ax, where in made:
        for own, words, role in hues(select(values, where), hue, "", "fitted", headings):
            series.rose(own, ax, role, words, marker=".")
        ax.set_ylim(bottom=0)
    return style.finish_panels(figure, 6)


def draw_grids(grids: Mapping[str, xr.DataArray], decimals: int | Sequence[int] = 1) -> Figure:
    """Each two-dimensional result as coloured cells with their values, under its name and unit.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> figure = plots.draw_grids({"Scale (m/s)": cells.scale.transpose("sector", "season")})
    >>> len(figure.axes[0].texts)
    72
    """
    figure, axs = style.panels(len(grids), height=4.2)
    places = np.broadcast_to(decimals, len(grids))
    for ax, (name, values), shown in zip(axs, grids.items(), places, strict=True):
        table = frame(values)
        table.index, table.columns = (
            values["name"].values
            if dim == "station" and "name" in values.coords
            else _positions(values[dim])
            for dim in (table.index.name, table.columns.name)
        )
        rows, across = sorted(values.dims, key=lambda dim: dim != "station")
        series.grid(table, name, ax, int(shown)).set_ylabel(heading(rows, None, values[rows]))
        ax.set_xlabel(
            "Season, from" if across == "season" else heading(across, None, values[across])
        )
    return style.finish_panels(figure)
