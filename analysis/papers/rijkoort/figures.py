"""Rijkoort (1983): the figures that no general one draws."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from analysis import plots
from analysis.naming.words import label
from analysis.parent.frequency import density, observed_cdf, tabulate
from analysis.parent.rijkoort import mixture
from analysis.plots import style
from analysis.plots.distributions import grouping
from analysis.records.arguments import RECORD
from analysis.records.record import select
from analysis.strata import Strata
from analysis.support.guards import ALL_CELLS


@style.draws("record", "cells", record=RECORD, cells=ALL_CELLS.by_station())
def draw_cases(
    record: xr.Dataset,
    cells: xr.Dataset,
    cases: Sequence[Mapping[str, Any]],
    strata: Strata | None = None,
    paper: Literal["weibull", "density"] = "weibull",
) -> Figure:
    """The record and the model in a panel for each chosen group of hours (figs. 15, 16 and 18).

    Each of the `cases` names a `station`, and perhaps a `season` or a `sector` or both, as `pick`
    gives them. `paper` is Weibull paper or the density.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> record = wind.load(stations="240", years="1962-1963")
    >>> cases = [{"station": "240"}, {"station": "240", "sector": 270}]
    >>> figure = rijkoort.draw_cases(record, wind.expand(wind.printed_parameters()), cases)
    >>> [ax.get_title() for ax in figure.axes]
    ['Schiphol', 'Schiphol, 270°']
    """
    figure, axs = plots.panels(len(cases), height=2.8)
    for ax, case in zip(axs, cases, strict=True):
        by = grouping(case)
        own, modelled = (select(data, [case["station"]]) for data in (record, cells))
        table = tabulate(own, by, strata, width=1 if paper == "density" else None).sel(case)
        top = max(30, float(table.upper.max()))
        if paper == "density":
            plots.histogram(table.upper, density(table), ax)
            curve = mixture.pdf(modelled, np.linspace(0, top, 121), by)
        else:
            plots.points(observed_cdf(table), plots.weibull_paper(ax, (1, top)), "data", "Record")
            curve = mixture.cdf(modelled, np.geomspace(1, top, 50), by)
        plots.curve(curve.sel(case), ax, "fitted", "Model").set_title(label(table), y=1)
    return plots.finish_panels(figure)
