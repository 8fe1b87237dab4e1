"""Whole figures of any result: lines, scatter plots, spreads, roses and grids."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.naming.frames import frame
from analysis.naming.words import Headings, heading
from analysis.plots import paper, series, style
from analysis.plots.layout import (
    Hues,
    Layers,
    Result,
    Roles,
    Where,
    agreed,
    colours,
    facets,
    layers,
    select,
)
from analysis.support.guards import ARRAY, NUMBERS, RESULT, array_on
from analysis.support.guards.check import dict_of, layers_of
from analysis.support.messages import InputError

_VARIABLE = "variable"
_AXES = {"sector": paper.compass_axis, "year": paper.year_axis, "return_period": paper.gumbel_paper}
_PLURALS = ("station", "season", "sector", "year", "draw")


def _panels(
    lead: Result, inside: Sequence[Hashable], over: Sequence[str] | None, **layout: Any
) -> tuple[Figure, list[tuple[Axes, Where]]]:
    """`facets` for each variable of a dataset, and each dimension that is not `inside` a panel."""
    dims = [dim for dim in lead.dims if dim not in inside] if over is None else list(over)
    if isinstance(lead, xr.DataArray) or len(lead) == 1:
        return facets(lead, dims, **layout)
    untitled = {str(name): " " for name in lead}  # a variable is named on its axis
    layout["headings"] = {**(layout.get("headings") or {}), **untitled}
    return facets(lead.assign_coords({_VARIABLE: list(lead)}), [_VARIABLE, *dims], **layout)


def _like(lead: Result, given: Mapping[str, Result]) -> dict[str, Result]:
    """Narrow each layer to the variables of `lead`, so that no other quantity gets on its axis."""
    names = list(lead) if isinstance(lead, xr.Dataset) else [lead.name]
    narrowed = dict(given)
    for key, data in given.items():
        if isinstance(data, xr.DataArray):
            narrowed[key] = data.to_dataset() if names[1:] and data.name in names else data
        elif len(names) == 1 and len(data) > 1:
            if names[0] not in data:
                raise InputError(
                    f"Cannot tell which of {', '.join(map(str, data))} to draw. Give one of them."
                )
            narrowed[key] = data[names]
    return narrowed


def _values(data: Result, where: Where) -> xr.DataArray | None:
    if isinstance(data, xr.Dataset):
        name = where.get(_VARIABLE, next(iter(data)))
        return select(data[name], where) if name in data else None
    return select(data, where)


def _require_numbers(lead: Result, given: Iterable[Result], x: str, line: bool = True) -> None:
    """Refuse layers that have no numbers along `x`. Points, unlike a `line`, may be at one `x`."""
    names = list(lead) if isinstance(lead, xr.Dataset) else []
    for data in given:
        arrays = [data] if isinstance(data, xr.DataArray) else list(data.values())
        for own in (own for own in arrays if not arrays[1:] or own.name in names):
            if not (array_on(x)(own) and (own[x].ndim or not line) and NUMBERS.fits(own)):
                raise InputError(
                    f"{own.name or 'The array'} has no numbers along `{x}`. Give the variables "
                    "that have, or choose another `x`."
                )


def _heading(data: Result, where: Where, headings: Headings) -> str:
    values = data[where.get(_VARIABLE, next(iter(data)))] if isinstance(data, xr.Dataset) else data
    return heading(values.name, headings, values)


def _line(
    values: xr.DataArray, x: str, along: Hashable, ax: Axes, role: Any, words: str, **line: Any
) -> None:
    if values.size == values.sizes[along]:
        series.curve(series.against(_positions(values[x]), values), ax, role, words, **line)
        return
    table = values.transpose(along, ...).values.reshape(values.sizes[along], -1)
    rest = [dim for dim in values.dims if dim != along and values.sizes[dim] > 1]
    thin = " and ".join(f"{dim}s" if dim in _PLURALS else "single lines" for dim in rest)
    each = xr.DataArray(table, dims=(along, "station"))
    series.spaghetti(each, _positions(values[x]), ax, role, words, thin=thin.capitalize())


def _positions(x: xr.DataArray) -> np.ndarray:
    """Return the values of `x`, with seasons cut to their first month so that ticks fit."""
    return x.values.astype("U3") if x.name == "season" else x.values


def _ticks(data: Result, dim: Hashable) -> list[Any]:
    named = dim == "station" and "name" in data.coords
    return (data["name"].values if named else _positions(data[dim])).tolist()


def _log_axis(ax: Axes, which: str) -> None:
    axis = ax.xaxis if which == "x" else ax.yaxis
    paper.log_axis(ax, which)
    if axis.get_view_interval()[0] <= 0 and not np.isfinite(axis.get_minpos()):
        ax.set(**{f"{which}lim": (1, 10)})  # an empty panel has no limits that can be drawn


def _x_heading(x: xr.DataArray, headings: Headings = None) -> str:
    return "Season, from" if x.name == "season" else heading(x.name, headings, x)


def _x_axis(ax: Axes, x: xr.DataArray, headings: Headings) -> None:
    if x.name in _AXES:
        _AXES[str(x.name)](ax)
    else:
        ax.set_xlabel(_x_heading(x, headings))


@style.draws(lines=layers_of(RESULT, empty=True), points=layers_of(RESULT, empty=True))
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
        of its own. Lines and points of the same name have the same colour. The first of the
        points, or else of the lines, sets the panels. A result of one station or stratum is drawn
        in that one's panel only; ``.sel(..., drop=True)`` puts it in all.
    hue
        A dimension whose labels share a panel, each in its own colour.
    over
        The dimensions that get panels, if not all do. The rest, such as the stations, are then
        drawn as thin lines with their mean.
    ylabel, headings
        Words for the vertical axis, and for any variable or coordinate by its name. A name
        survives arithmetic, so a ratio of two levels needs words of its own.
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
    every = [*dotted.values(), *drawn.values()]
    if not every:
        raise InputError("There is nothing to draw. Give lines or points.")
    lead = agreed(every[0], every)
    drawn, dotted = _like(lead, drawn), _like(lead, dotted)
    _require_numbers(lead, [lead, *drawn.values()], x)
    _require_numbers(lead, dotted.values(), x, line=False)
    hues = Hues(hue, every, drawn, headings)
    as_data = [name for name in list(dotted)[:1] if name not in drawn or not name]
    role = colours([name for name in drawn | dotted if name not in as_data], roles)
    role |= dict.fromkeys(as_data, "data") | dict(roles or {})
    layout = {"share": share, "columns": columns, "headings": headings}
    figure, made = _panels(lead, [lead[x].dims[-1], hue], over, **layout)
    for ax, where in made:
        for name, data in dotted.items():
            for own, words, colour in hues.split(_values(data, where), name, role[name]):
                xy = series.against(_positions(own[x].broadcast_like(own)), own)
                series.points(xy, ax, colour, words, markersize=4 if own.size < 200 else 1.5)
        for name, data in drawn.items():
            plain = role[name] if name else (roles or {}).get("", "fitted")
            for own, words, colour in hues.split(_values(data, where), name, plain):
                dots = {"marker": style.look(colour)["marker"]} if marker else {}
                _line(own, x, own[x].dims[-1], ax, colour, words, **dots, **hues.dashes(name))
        _x_axis(ax, lead[x], headings)
        ax.set_ylabel(ylabel or _heading(lead, where, headings))
        if guide is not None:
            ax.axhline(guide, color=style.GREY, linewidth=1, zorder=1)
    for (ax, _), which in product(made, log):
        _log_axis(ax, which)
    return style.finish_panels(figure)


@style.draws(x=RESULT, y=layers_of(RESULT))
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
    x = agreed(x, dotted.values())
    dotted |= _like(x, {name: y for name, y in dotted.items() if isinstance(y, xr.Dataset)})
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
            terms = [_values(xr.DataArray(v) if np.isscalar(v) else v, where) for v in line]
            if all(term is not None for term in terms):
                intercept, slope = map(np.asarray, terms)
                series.curve(series.against(ends, intercept + slope * ends), ax, role[name], name)
        ax.locator_params("x", nbins=6)
        if diagonal:
            series.one_to_one(ax)
        if _VARIABLE in where and xlabel:
            ax.set_title(", ".join(filter(None, [_heading(x, where, headings), ax.get_title()])))
        ax.set_xlabel(xlabel or _heading(x, where, headings))
        ax.set_ylabel(ylabel or _heading(next(iter(dotted.values())), where, headings))
    return style.finish_panels(figure)


@style.draws(values=layers_of(RESULT))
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
    lead = agreed(next(iter(groups.values())), groups.values())
    groups = _like(lead, groups)
    _require_numbers(lead, map(RESULT.along(x).mend, groups.values()), x)
    ticks = {
        label: tick
        for data in groups.values()
        for label, tick in zip(data[x].values.tolist(), _ticks(data, x), strict=True)
    }
    figure, made = _panels(lead, (), over, headings=headings)
    for ax, where in made:
        for place, (name, data) in enumerate(groups.items()):
            if (own := _values(data, where)) is not None:
                role = ("data", "alternative", "fitted", "third")[place % 4]
                shift = 0.2 * (place - (len(groups) - 1) / 2)
                own = own.reindex({x: list(ticks)}).assign_coords({x: list(ticks.values())})
                series.spread(own, x, ax, role, name, shift=shift, each=each)
        ax.set_xlabel(_x_heading(lead[x], headings))
        ax.set_ylabel(ylabel or _heading(lead, where, headings))
    return style.finish_panels(figure)


@style.draws(values=ARRAY.along("sector"))
def draw_roses(
    values: xr.DataArray, hue: str | None = None, *, unit: str = "", headings: Headings = None
) -> Figure:
    """Values on `sector` as closed lines around the compass, in a colour for each label of `hue`.

    The `unit`, such as "m/s", is written on the rings.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station=["240", "310"])
    >>> figure = plots.draw_roses(wind.moment(cells, by="cell"), hue="season")
    >>> [ax.get_title() for ax in figure.axes]
    ['Schiphol', 'Vlissingen']
    """
    figure, made = _panels(values, ["sector", hue], None, polar=True, headings=headings)
    hues = Hues(hue, [values], None, headings)
    for ax, where in made:
        for own, words, role in hues.split(select(values, where), "", "fitted"):
            series.rose(own, ax, role, words, marker=".")
        ax.set_ylim(bottom=0)
        if unit:
            ax.yaxis.set_major_formatter(lambda value, _: f"{value:g} {unit}")
    return style.finish_panels(figure, 6)


@style.draws(grids=dict_of(ARRAY))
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
        values = values.squeeze() if values.ndim > 2 else values
        if values.ndim != 2:
            raise InputError(
                f"{name} is on {', '.join(map(str, values.dims))}, and a grid needs two "
                "dimensions. Select one label of each other, with .sel."
            )
        rows, across = sorted(values.dims, key=lambda dim: dim != "station")
        table = frame(values)
        table.index, table.columns = _ticks(values, rows), _ticks(values, across)
        series.grid(table, name, ax, int(shown)).set_ylabel(heading(rows, None, values[rows]))
        ax.set_xlabel(_x_heading(values[across]))
    return style.finish_panels(figure)
