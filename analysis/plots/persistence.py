"""Rijkoort's persistence factor q against the speed."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.naming.words import label
from analysis.plots import style
from analysis.plots.layout import each_part, facets
from analysis.plots.paper import log_axis
from analysis.plots.series import against, curve, points
from analysis.support.guards import PERSISTENCE
from analysis.support.messages import InputError


def _one(lines: xr.Dataset, ax: Axes) -> None:
    ratio, whole = lines.maximum / lines.scale, lines.speed / lines.scale
    points(against(ratio**2, lines.q), ax, "data", "At each annual maximum")
    interpolated = against(whole**2, lines.interpolated_q)
    points(interpolated, ax, "fitted", "At whole m/s", fillstyle="none", markersize=6)
    ends = (ratio**2).where(lines.q.notnull()).to_series().agg(["min", "max"]).to_numpy()
    line = np.exp(lines.A.item() * ends + lines.B.item())
    curve(against(ends, line), ax, "fitted", "ln q = A (u/a)² + B")
    ax.set_xlabel("Speed over scale, squared: (u/a)²")


def _together(lines: xr.Dataset, dims: list[str]) -> Figure:
    figure, (plain, scaled) = style.panels(2, 2, height=3.6)
    parts = each_part(lines, dims)
    parts = sorted((own for own in parts if own.A.notnull()), key=lambda own: own.scale.item())
    marked = {0: ("alternative", "lowest"), len(parts) - 1: ("fitted", "highest")}
    for rank, own in enumerate(parts):
        role, extreme = marked.get(rank, ("guide", ""))
        name = f"{label(own)} ({extreme} scale)" if len(parts) > 1 else label(own)
        name = name if extreme else "The others"
        look = {"linewidth": 2, "zorder": 3} if extreme else {"linewidth": 0.7}
        curve(against(own.speed, own.interpolated_q), plain, role, name, **look)
        curve(against(own.speed / own.scale, own.interpolated_q), scaled, role, **look)
    plain.set_xlabel(style.SPEED)
    scaled.set_xlabel("Speed over scale, u/a")
    return figure


@style.draws(lines=PERSISTENCE.loaded())
def draw_persistence(lines: xr.Dataset, *, together: bool = False) -> Figure:
    """The result of `persistence`: q and its line, in a panel for each station and stratum.

    `together` draws them all in two panels instead, against the speed in m/s and against the
    speed over the scale (Rijkoort's fig. 11). With no line at all, it raises `InputError`.

    Examples
    --------
    >>> record = wind.load(stations="240")
    >>> lines = wind.persistence(wind.fit(record), record)
    >>> figure = plots.draw_persistence(lines.sel(season="Jan-Feb", sector=[240, 270]))
    >>> [ax.get_title() for ax in figure.axes]
    ['240°', '270°']
    """
    if lines.A.isnull().all():
        raise InputError(f"There is no q to draw: {lines.reason.values.flat[0]}. Add years.")
    dims = list(map(str, lines.A.dims))
    if together:
        figure = _together(lines, dims)
    else:
        figure, made = facets(lines, dims, share=True)
        for ax, where in made:
            _one(lines.sel({dim: where[dim] for dim in dims}), ax)
    for ax in figure.axes:
        ax.axhline(1, color=style.GREY, linewidth=1, zorder=1)
    for ax in figure.axes:
        log_axis(ax).set_ylabel("Persistence factor q")
    return style.finish_panels(figure)
