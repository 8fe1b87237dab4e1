"""Return levels and annual maxima on Gumbel paper."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.extremes.maxima import ranked
from analysis.naming.words import Headings, model_name
from analysis.plots import series, style
from analysis.plots.layout import Hues, Layers, Roles, agreed, colours, facets, layers, select
from analysis.plots.paper import gumbel_paper
from analysis.plots.series import Role, against, band, curve, points
from analysis.support.guards import (
    FRAME,
    LEVEL,
    LEVELS,
    MAXIMA,
    RANKED,
    STORM_KINDS,
    frame_of,
    is_curve,
)
from analysis.support.guards.check import layers_of

_CURVES = replace(LEVEL, mend=lambda levels: levels.compute()).along("return_period")
"""Like `LEVEL`, but a dataset is kept whole, since its intervals and attributes are drawn."""
_POINTS = replace(LEVEL, fits=lambda levels: LEVEL.fits(levels) or is_curve(levels))
_RANKED = RANKED | replace(FRAME, fits=frame_of("maximum", "return_period"))


@style.draws(levels=LEVELS.along("return_period"))
def plot_levels(
    levels: xr.Dataset, ax: Axes | None = None, role: Role = "fitted", label: str | None = None
) -> Axes:
    """One curve of `return_levels`, with its interval as a band if it has one.

    Examples
    --------
    >>> levels = wind.return_levels(wind.load(stations="240"), "gumbel").sel(station="240")
    >>> plots.plot_levels(levels).get_legend_handles_labels()[1]
    ['Model gumbel', '95% interval']
    """
    levels = levels.sortby("return_period")
    label = f"Model {levels.attrs.get('model', '')}" if label is None else label
    ax = curve(levels.level, gumbel_paper(ax), role, label)
    if "quantity" in levels.attrs:
        ax.set_ylabel(style.speed_label(levels))
    if "lower" in levels and levels.lower.notnull().any():
        name = f"{levels.attrs.get('confidence', 0.95):.0%} interval"
        band(levels.lower, levels.upper, ax, role, name)
    return ax


def _plot_kinds(kinds: xr.Dataset, ax: Axes) -> None:
    """Draw the curve that each of one station's `storm_kinds` would give alone."""
    gumbel_paper(ax)
    roles: list[Role] = ["third", "alternative", *range(kinds.sizes["kind"])]
    # Broad and pale, since the combined curve lies on top of the dominant kind's.
    behind = {"linewidth": 3.5, "alpha": 0.45, "zorder": 1.5}
    for role, level in zip(roles, kinds.level.sortby("return_period"), strict=False):
        if level.notnull().any():
            name = level["kind"].item()
            curve(level, ax, role, f"{name[:1].upper()}{name[1:]} alone", **behind)


@style.draws(ranked=_RANKED)
def plot_maxima(
    ranked: xr.Dataset, ax: Axes | None = None, role: Role = "data", label: str = "Annual maxima"
) -> Axes:
    """One series of `ranked` annual maxima at their plotting positions, on Gumbel paper.

    Examples
    --------
    >>> maxima = wind.annual_maxima(wind.load(stations="240")).sel(station="240")
    >>> len(plots.plot_maxima(wind.ranked(maxima)).lines[0].get_xdata())
    15
    """
    series = against(ranked.return_period, ranked.maximum.where(ranked.maximum > 0))
    bound = np.ravel(ranked.get("bound", False) & (ranked.maximum > 0))
    ax = points(series.mask(bound), gumbel_paper(ax), role, label, markersize=3.5)
    if bound.any():
        hollow = {"marker": "^", "fillstyle": "none", "markersize": 5}
        points(series[bound], ax, role, "Short year: at least this", **hollow)
    return ax


def _in_view(axs: Sequence[Axes], maxima: xr.DataArray) -> None:
    """Keep one runaway curve from flattening the panels, and say that it leaves them."""
    if axs[0].get_ylim()[1] > (top := 2.5 * float(maxima.max())):
        axs[0].set_ylim(0.8 * float(maxima.min()), 0.8 * top)
        for ax in axs:
            ends = [np.nanmax([0, *np.ravel(line.get_ydata())]) for line in ax.lines]
            reach = {"off the scale,": max(ends, default=0), "interval": ax.dataLim.ymax}
            for what, end in reach.items():
                if end > 0.8 * top:
                    words = f"{what} to {end:.0f} m/s"
                    ax.text(0.98, 0.03, words, transform=ax.transAxes, ha="right", size=8)
                    break


@style.draws(
    levels=layers_of(_CURVES),
    maxima=RANKED | MAXIMA,
    kinds=STORM_KINDS,
    points=layers_of(_POINTS, empty=True),
)
def draw_levels(
    levels: Layers,
    maxima: xr.DataArray | xr.Dataset | None = None,
    *,
    hue: str | None = None,
    kinds: xr.Dataset | None = None,
    points: Layers = None,
    headings: Headings = None,
    roles: Roles = None,
    share: bool = True,
    columns: int | None = None,
) -> Figure:
    """Return levels on Gumbel paper, in a panel for each station and stratum.

    Parameters
    ----------
    levels
        A result of `return_levels`, or several by name; `curve_periods` gives smooth curves.
        An interval is drawn as a band. An array on `return_period` serves too.
    maxima
        `annual_maxima` to set the curves against, or those `ranked`.
    kinds
        `storm_kinds`, for the curve of each kind alone where a station has several.
    points
        Levels to draw as markers, such as a printed table's, by name.
    hue, headings, roles, share, columns
        As for `draw_lines`.

    Examples
    --------
    >>> record = wind.load(stations=["240", "310"])
    >>> levels = wind.return_levels(record, "gumbel", wind.curve_periods())
    >>> figure = plots.draw_levels(levels, wind.annual_maxima(record))
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['Annual maxima', 'Gumbel', '95% interval']
    """
    curves = {
        name or model_name(own.attrs.get("model", "Model")): (
            own.to_dataset(name="level") if isinstance(own, xr.DataArray) else own
        )
        for name, own in layers(levels).items()
    }
    marks = layers(points, "Printed")
    lead = agreed(next(iter(curves.values())), curves.values())
    role = colours([*curves, *marks], roles)
    hues = Hues(hue, [*curves.values(), *marks.values()], curves, headings)
    tint = dict(zip(hues.words, colours(list(hues.words.values()), roles).values(), strict=True))
    order = ranked(maxima) if isinstance(maxima, xr.DataArray) else maxima
    over = [dim for dim in lead.level.dims if dim not in ("return_period", hue)]
    figure, made = facets(lead, over, share=share, columns=columns, headings=headings)
    labels = {style.speed_label(own) for own in curves.values() if "quantity" in own.attrs}
    for ax, where in made:
        if order is not None and (own := select(order, where)) is not None:
            plot_maxima(own, ax)
        for name, every in curves.items():
            said = "" if hues.dashed == [name] else name
            for own, words, _ in hues.split(select(every, where), said, 0):
                colour = tint[own[hue].item()] if hue in every.dims else role[name]
                plot_levels(own, ax, colour, words).lines[-1].set(**hues.dashes(name))
        for name, every in marks.items():
            for own, words, _ in hues.split(select(every, where), name, 0):
                colour = tint[own[hue].item()] if hue in every.dims else role[name]
                series.points(own, ax, colour, words, markersize=6)
        apart = None if kinds is None else select(kinds, where)
        if apart is not None and apart.level.notnull().any("return_period").sum() > 1:
            _plot_kinds(apart, ax)
        ax.set_ylabel(min(labels) if len(labels) == 1 else style.SPEED)
    for ax, _ in made if marks else ():
        ax.set_xlim(right=14_000)  # or a marker at 10,000 years is cut in half
    if order is not None:
        groups = [([ax for ax, _ in made], {})] if share else [([ax], at) for ax, at in made]
        for axs, where in groups:
            if (own := select(order, where)) is not None and own.maximum.notnull().any():
                _in_view(axs, own.maximum)
    return style.finish_panels(figure)
