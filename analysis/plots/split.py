"""Sarkar, Singh and Mitra's split: the search for it, its tail, and the spliced distribution."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.extremes.maxima import gumbel_variate
from analysis.parent.frequency import tabulate, without_calms
from analysis.parent.sarkar.split import Split, body_of, find_split, objective
from analysis.parent.sarkar.tails import FAMILIES, Tail
from analysis.parent.weibull import weibull_cdf
from analysis.plots import style
from analysis.plots.distributions import share_above
from analysis.plots.layout import facets
from analysis.plots.paper import log_axis
from analysis.plots.series import against, curve, points
from analysis.records.arguments import RECORD
from analysis.support.guards import SPLIT
from analysis.support.messages import InputError

_ROLES = dict(zip(FAMILIES, ("fitted", "alternative", "third"), strict=True))


def _distinct_tails(found: Split) -> dict[str, Tail]:
    """Fit the Gumbel, and each other family whose best shape differs from the Gumbel's."""
    tails = {family: found.tail(family) for family in FAMILIES}
    return {name: tail for name, tail in tails.items() if name == "Gumbel" or round(tail.shape, 2)}


def _mark(ax: Axes, place: float, words: str) -> None:
    ax.axvline(place, color=style.GREY, linestyle=":", linewidth=1.2, label=words)


def _search(ax: Axes, table: xr.Dataset, body: xr.Dataset, found: Split | None) -> None:
    rows = objective(table, body).query("share > 0.5")
    percent = 100 * (1 - rows.share)
    curve(against(percent, rows.data), ax, "data", "Mean of the strongest hours", marker=".")
    curve(against(percent, rows.equation), ax, "fitted", "Tail mean by eq. 15")
    if found:
        _mark(ax, 100 * (1 - found.root), "The split")
    ax.set(xlabel="Hours in the tail, 100 − λ (%)", ylabel="Tail mean (m/s)")
    if len(rows):
        log_axis(ax, "x").set_ylim(0, 1.3 * rows.data.max())


def _gumbel(ax: Axes, table: xr.Dataset, body: xr.Dataset, found: Split | None) -> None:
    ax.set(xlabel=style.SPEED, ylabel="Gumbel variate, −ln(−ln p)")
    if not found:
        ax.set(xticks=[], yticks=[])
        return
    speed = np.linspace(found.edge, 1.03 * found.points.index.max(), 80)
    observed = gumbel_variate(found.points)
    points(against(found.points.index, observed), ax, "data", "Record", zorder=3)
    for family, tail in _distinct_tails(found).items():
        variate = gumbel_variate(tail.cdf(speed).clip(1e-9, 1 - 1e-9))
        curve(against(speed, variate), ax, _ROLES[family], family[0].upper() + family[1:])
    ax.set_ylim(observed.min() - 1.5, observed.max() + 1.5)


def _spliced(ax: Axes, table: xr.Dataset, body: xr.Dataset, found: Split | None) -> None:
    ax.set(xlabel=style.SPEED, ylabel="Share of the hours above")
    above = share_above(table)
    above = above[above <= max(0.05, 3 * (1 - found.share) if found else 0)]
    if above.empty:
        return
    speed = np.linspace(0.97 * above.index.min(), 1.05 * above.index.max(), 200)
    points(above, ax, "data", "Record", zorder=3)
    curve(against(speed, 1 - weibull_cdf(body, xr.DataArray(speed))), ax, "guide", "Weibull")
    if found:
        for family, tail in _distinct_tails(found).items():
            spliced = against(speed, 1 - found.cdf(speed, tail))
            curve(spliced, ax, _ROLES[family], f"With a {family} tail")
        _mark(ax, found.edge, "Start of the tail")
    ax.set_ylim(above.min() / 3, 2 * above.max())
    log_axis(ax)


_VIEWS = {"spliced": _spliced, "gumbel": _gumbel, "search": _search}


@style.draws(record=RECORD, split=SPLIT.by_station())
def draw_split(
    record: xr.Dataset, split: xr.Dataset, view: Literal["spliced", "gumbel", "search"] = "spliced"
) -> Figure:
    """A record's `threshold_split`, in a panel for each of the record's stations.

    Parameters
    ----------
    view
        "spliced" is the share of the hours above each high speed, by the Weibull alone and with
        its tail replaced (Sarkar and others, fig. 4). "gumbel" is the tail on Gumbel paper
        (fig. 3). Both add a Fréchet or a reverse Weibull if its best shape is not the Gumbel's.
        "search" is the two tail means of eq. 15, which cross at λ.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> record = wind.load(stand_in=sarkar.stand_in)
    >>> [ax.get_title() for ax in plots.draw_split(record, wind.threshold_split(record)).axes]
    ['Squally plain: no split']
    """
    if view not in _VIEWS:
        raise InputError(f"No view {view!r}. Choose from {', '.join(_VIEWS)}.")
    if not record.station.isin(split.station).all():
        raise InputError("This is no split of the record's stations. Give threshold_split(record).")
    tables = without_calms(tabulate(record))
    figure, made = facets(tables, ["station"])
    for ax, where in made:
        table, own = tables.sel(where), split.sel(where)
        found = None if own.reason.item() else find_split(table, body_of(own))
        _VIEWS[view](ax, table, body_of(own), found)
        if not found:
            ax.set_title(f"{ax.get_title()}: no split")
    return style.finish_panels(figure, 3)
