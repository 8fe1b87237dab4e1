"""The scores of the models in the trial."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from analysis.naming.words import capitalised
from analysis.plots import style
from analysis.plots.paper import log_axis
from analysis.support.arrays import Array
from analysis.support.guards import SCORES, Kind, frame_of
from analysis.support.messages import InputError

_ROW = 0.2
"""Inches for each model."""
_ROLES = ("fitted", "alternative", "third")
_RANKING = Kind(
    "a DataFrame with a column `value`", "Give that name to the column to draw", frame_of("value")
)


def _names(table: pd.DataFrame, models: pd.Index) -> list[str]:
    return [table.attrs.get("headings", {}).get(model, str(model)) for model in models]


@style.draws(table=_RANKING)
def ranking(
    table: pd.DataFrame, label: str | None = None, ax: Axes | None = None, chosen: str = ""
) -> Axes:
    """Each row's `value` as a dot, on a line from `lower` to `upper` if the table has those.

    Parameters
    ----------
    table
        Such as the result of `score_splits`.
    label
        Words and unit for the axis. None takes the table's own.
    chosen
        A row to draw in colour, with a vertical line through it.

    Examples
    --------
    >>> table = pd.DataFrame({"value": [0, 12], "lower": [0, 7], "upper": [0, 17]}, ["a", "b"])
    >>> ax = plots.ranking(table, "Loss (%)", chosen="a")
    >>> [text.get_text() for text in ax.get_yticklabels()]
    ['a', 'b']
    """
    if ax is None:
        figure, (ax,) = style.panels(1)
        figure.set_figheight(1.2 + _ROW * max(len(table), 4))
    rows = np.arange(len(table))
    colors = [style.look("fitted" if name == chosen else "data")["color"] for name in table.index]
    if chosen in table.index:
        ax.axvline(table.value[chosen], color=style.BLUE, linewidth=0.8)
    if "lower" in table:
        ax.hlines(rows, table.lower, table.upper, colors, linewidth=1)
    ax.scatter(table.value, rows, 18, colors, zorder=3)
    ax.set_yticks(rows, _names(table, table.index))
    label = table.attrs.get("headings", {}).get("value", "Score") if label is None else label
    ax.set(ylim=(len(table) - 0.4, -0.6), xlabel=label)
    return ax


def _error_axis(ax: Axes, rmse: Array) -> None:
    """Make the axis logarithmic, and wide enough for two ticks however close the errors are."""
    shown = rmse[np.isfinite(rmse) & (rmse > 0)]
    low, high = (shown.min() / 1.3, shown.max() * 1.3) if shown.size else (1, 1)
    spare = max(np.sqrt(5.5 * low / high), 1)
    ax.set_xlim(low / spare, high * spare)
    log_axis(ax, "x")
    if high < 20 * low:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))


@style.draws(scores=SCORES)
def trial_errors(scores: pd.DataFrame, chosen: str = "recommended") -> Figure:
    """The RMSE (m/s) of `score_models`: a panel for each climate, a marker for each return period.

    The row of the `chosen` model is shaded, if the scores have it.

    Examples
    --------
    >>> scores = wind.score_models("gumbel", "coastal", records=2, beside="gev", draws=0)
    >>> [text.get_text() for text in plots.trial_errors(scores).axes[0].get_yticklabels()]
    ['Gumbel by moments', 'GEV by moments']
    """
    levels = ["climate", "return_period", "model"]
    if scores.empty or set(scores.index.names) != set(levels):
        raise InputError(
            "These are not scores by climate, return period and model. Give the result of "
            'score_models, or some of its rows, as in scores.loc[["coastal"]].'
        )
    climates, periods, models = (scores.index.unique(name) for name in levels)
    columns = 3 if len(climates) in (5, 6, 9) else 2 if len(climates) == 4 else 4
    height, rows = 0.6 + _ROW * max(len(models), 4), np.arange(len(models))
    figure, axs = style.panels(len(climates), columns, height=height)
    if len(climates) == 1:
        figure.set_figheight(height + 1)
    for place, (ax, climate) in enumerate(zip(axs, climates, strict=True)):
        table = scores.rmse.xs(climate, level="climate").unstack("return_period")
        table = table.reindex(index=models, columns=periods)
        for i, period in enumerate(periods):
            look = style.look(_ROLES[i] if i < len(_ROLES) else i) | {"linestyle": ""}
            # Open and larger after the first, so that equal errors do not hide each other.
            look |= {"fillstyle": "none", "markersize": 6.5} if i else {}
            ax.plot(table[period], rows, **look, label=f"{period:,g} years")
        if chosen in models:
            row = list(models).index(chosen)
            ax.axhspan(row - 0.5, row + 0.5, color=style.BLUE, alpha=0.12, linewidth=0)
        ax.set_yticks(rows, [""] * len(rows) if place % columns else _names(scores, models))
        ax.set(xlabel="RMSE (m/s)", ylim=(len(rows) - 0.4, -0.6))
        ax.set_title(capitalised(climate.replace("-", " ")), y=1)
        _error_axis(ax, table.to_numpy(float))
    return style.finish_panels(figure)
