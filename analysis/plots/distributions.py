"""A record's frequencies with the distributions that were fitted to them."""

from collections.abc import Container, Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.naming.words import Headings
from analysis.parent.frequency import cumulative, density, observed_cdf
from analysis.parent.rijkoort import mixture
from analysis.parent.weibull import weibull_cdf, weibull_pdf
from analysis.plots import series, style
from analysis.plots.layout import Hues, Layers, Roles, agreed, colours, facets, layers, select
from analysis.plots.paper import log_axis, weibull_paper
from analysis.strata import By
from analysis.support.guards import (
    CELLS,
    FREQUENCIES,
    WEIBULL,
    WEIBULL_DATASET,
    Kind,
    array_on,
    is_curve,
)
from analysis.support.guards.check import layers_of
from analysis.support.messages import InputError

_PAPERS = {
    "weibull": "Cumulative frequency (%)",
    "density": "Density (s/m)",
    "cumulative": "Cumulative frequency",
    "tail": "Share of the values above",
}
_FIT = Kind(
    "a Weibull fit, a compound fit or a curve along `speed`",
    "Give the result of wind.fit_weibull(table) or wind.fit(record)",
    lambda fit: WEIBULL.fits(fit) or CELLS.fits(fit) or array_on("speed")(fit) or is_curve(fit),
    lambda fit: WEIBULL_DATASET.mend(fit) if WEIBULL.fits(fit) else fit,
)


def grouping(dims: Container[Hashable]) -> By:
    """The `by` of a result that keeps whichever of season and sector are among `dims`."""
    if "season" in dims:
        return "cell" if "sector" in dims else "season"
    return "sector" if "sector" in dims else "year"


def share_above(table: xr.Dataset) -> pd.Series:
    """One stratum's share of the values above each class that has any, but for the highest."""
    return series.against(table.upper, 1 - cumulative(table))[table["count"].values > 0].iloc[:-1]


def _fitted(fit: Any, table: xr.Dataset, speed: xr.DataArray, paper: str) -> xr.DataArray:
    """The density or the CDF of a fit, for the strata that the table has."""
    if isinstance(fit, xr.DataArray):
        return fit
    if "stability" not in fit:
        return (weibull_pdf if paper == "density" else weibull_cdf)(fit, speed)
    by = grouping(table.coords)
    function = mixture.pdf if paper == "density" else mixture.cdf
    if "daypart" not in table.coords:
        return function(fit, speed, by)
    parts = pd.Index(np.atleast_1d(table.daypart), name="daypart")
    return xr.concat([function(fit.sel(daypart=[part]), speed, by) for part in parts], parts)


def _record(
    table: xr.Dataset, paper: str, ax: Axes, role: str | int, words: str, joined: bool
) -> pd.Series:
    if paper == "tail":
        values = share_above(table)
    elif paper == "density":
        values = series.against(table.speed, density(table))[1:]
    else:
        values = observed_cdf(table)
    if paper == "density" and role == "data":
        series.histogram(table.upper, density(table), ax, "")
    else:
        series.points(values, ax, role, words, linestyle="-" if joined else "", linewidth=1)
    return values


@style.draws(table=FREQUENCIES.loaded(), fits=layers_of(_FIT, empty=True))
def draw_distribution(
    table: xr.Dataset,
    fits: Layers = None,
    paper: str | Sequence[str] = "weibull",
    *,
    hue: str | None = None,
    headings: Headings = None,
    roles: Roles = None,
    share: bool = False,
    columns: int | None = None,
) -> Figure:
    """A table from `tabulate` with its fits, in a panel for each station and stratum.

    Parameters
    ----------
    fits
        One or several by name: from `fit_weibull`, from `fit`, or ready values on `speed` (the
        density for the paper "density", and else the CDF).
    paper
        "weibull", on which a Weibull is straight; "density", for which the table needs a `width`
        of about 1 m/s; "cumulative"; or "tail", the share above each speed. A list gives each.
    hue, headings, roles, share, columns
        As for `draw_lines`.

    Examples
    --------
    >>> record = wind.load(stations=["240", "310"], years="1962-1963")
    >>> table = wind.tabulate(record, width=1)
    >>> figure = plots.draw_distribution(table, wind.fit_weibull(table), ["density", "weibull"])
    >>> [ax.get_title() for ax in figure.axes]
    ['Schiphol', 'Schiphol', 'Vlissingen', 'Vlissingen']
    """
    papers, fitted = [paper] if isinstance(paper, str) else list(paper), layers(fits, "Fit")
    if unknown := set(papers) - set(_PAPERS):
        raise InputError(f"No paper {unknown.pop()!r}. Choose from {', '.join(_PAPERS)}.")
    role, top = colours(list(fitted), roles), float(table.upper.max())
    speed = xr.DataArray(np.linspace(0.1, np.sqrt(top), 120) ** 2, dims="speed")
    speed = speed.assign_coords(speed=speed)
    curves = {
        (name, own): _fitted(fit, table, speed, own)
        for name, fit in fitted.items()
        for own in papers
    }
    over = [*(dim for dim in table["count"].dims if dim not in ("bin", hue)), "paper"]
    words = dict.fromkeys(papers, " ") | dict(headings or {})  # the axes say which paper it is
    lead = agreed(table, curves.values()).assign_coords(paper=papers)
    lines = {name: curves[name, papers[0]] for name in fitted}
    hues = Hues(hue, [table, *curves.values()], lines, headings)
    figure, made = facets(lead, over, share=share, columns=columns, headings=words)
    legend = "Record" if fitted else ""
    for ax, where in made:
        own, least = where["paper"], 1.0
        for part, name, colour in hues.split(select(table, where), legend, "data"):
            least = min(least, _record(part, own, ax, colour, name, not fitted).min())
        for name in fitted:
            values = select(curves[name, own], where)
            for line, text, colour in hues.split(values, name, role[name]):
                shown = 1 - line if own == "tail" else line
                series.curve(shown, ax, colour, text, **hues.dashes(name))
        ax.set_ylabel(_PAPERS[own])
        if own == "weibull":
            weibull_paper(ax, (1, max(30, top)))
        elif own == "tail":
            ax.set_ylim(least / 3, 1.5)
            log_axis(ax)
        ax.set_xlabel(style.speed_label(table))
    return style.finish_panels(figure)
