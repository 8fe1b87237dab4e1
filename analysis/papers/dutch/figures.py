"""The Dutch papers' numbers against ours, as a figure."""

from typing import Literal

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator

from analysis.plots import style
from analysis.plots.layout import colours
from analysis.plots.paper import log_axis
from analysis.plots.series import against, one_to_one, points
from analysis.support.guards import PAIRS
from analysis.support.messages import InputError

_WIDE = 4
"""Levels that span more than this factor get logarithmic axes."""


def _source(table: str) -> str:
    return "Rijkoort's test stations" if table == "Rijkoort 4" else table.split()[0]


def _logarithmic(ax: Axes, low: float, high: float) -> None:
    ax.set(xlim=(low / 1.1, 1.1 * high), ylim=(low / 1.1, 1.1 * high))
    for which, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        log_axis(ax, which)
        axis.set_major_locator(FixedLocator([10, 20, 50, 100, 200]))


@style.draws(pairs=PAIRS)
def draw_pairs(pairs: pd.DataFrame, by: Literal["subject", "table"] = "subject") -> Figure:
    """Rows of `then_and_now`, ours against the printed, with the line on which they would agree.

    Parameters
    ----------
    by
        "subject" gives a panel for each subject and a colour for each paper. "table" gives a panel
        for each table and a colour for each subject, which suits the return levels; their axes
        are logarithmic where they span more than a factor of four.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> pairs = pd.DataFrame({"printed": [4, 5, 6], "computed": [5, 6, 7], "table": "Smits B.1"})
    >>> dutch.draw_pairs(pairs.assign(subject="Scale a (m/s)")).axes[0].get_title()
    'Scale a (m/s)'
    """
    if by not in ("subject", "table"):
        raise InputError(f"Cannot draw panels by {by!r}. Choose subject or table.")
    if pairs.empty:
        raise InputError("This record gives none of these numbers. Give the papers' stations.")
    pairs = pairs.assign(series=pairs.subject if by == "table" else pairs.table.map(_source))
    roles, groups = colours(pairs.series.unique().tolist()), pairs.groupby(by, sort=False)
    speeds = pairs.subject.str.endswith("(m/s)").all()
    columns = 2 if len(groups) <= 4 else 4
    figure, axs = style.panels(len(groups), columns, height=2.9 if columns == 2 else 2.1)
    for ax, (title, panel) in zip(axs, groups, strict=True):
        for name, own in panel.groupby("series", sort=False):
            size = 6 if columns == 2 else 3.5 if len(panel) < 60 else 2.5
            xy, words = against(own.printed, own.computed), str(name) if len(roles) > 1 else ""
            points(xy, ax, roles[str(name)], words, markersize=size)
        one_to_one(ax).locator_params(nbins=5)
        values = panel[["printed", "computed"]].to_numpy()
        if by == "table" and speeds and values.max() > _WIDE * values.min() > 0:
            _logarithmic(ax, values.min(), values.max())
        unit = " (m/s)" if speeds else ""
        ax.set(xlabel=f"Printed{unit}", ylabel=f"This record{unit}")
        ax.set_title(str(title), y=1, size=10 if columns == 2 else 9)
    return style.finish_panels(figure)
