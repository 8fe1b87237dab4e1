"""Return levels and annual maxima on Gumbel paper."""

import xarray as xr
from matplotlib.axes import Axes

from analysis.plots import style
from analysis.plots.paper import gumbel_paper

CURVE_PERIODS = (1.05, 1.2, 1.5, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000)
"""Return periods that draw a smooth curve."""


def plot_levels(
    levels: xr.Dataset,
    ax: Axes | None = None,
    *,
    label: str | None = None,
    color: str = style.FITTED,
    linestyle: str = "-",
) -> Axes:
    """One curve of `return_levels` or `solve`, with its interval as a band if it has one."""
    ax = gumbel_paper(ax)
    levels = levels.squeeze().sortby("return_period")
    label = levels.attrs.get("model") if label is None else label
    ax.plot(levels.return_period, levels.level, color=color, linestyle=linestyle, label=label)
    if "lower" in levels and levels.lower.notnull().any():
        share = levels.attrs.get("confidence", 0.95)
        ax.fill_between(
            levels.return_period,
            levels.lower,
            levels.upper,
            color=color,
            alpha=0.16,
            linewidth=0,
            label=f"{label}: {share:.0%} interval" if label else None,
        )
    return ax


def plot_maxima(
    ranked: xr.Dataset,
    ax: Axes | None = None,
    *,
    label: str = "Annual maxima",
    color: str = style.DATA,
    marker: str = "o",
) -> Axes:
    """One series of `ranked` annual maxima at their plotting positions."""
    ax = gumbel_paper(ax)
    ranked = ranked.squeeze()
    ax.plot(ranked.return_period, ranked.maximum, marker, color=color, label=label, markersize=3.5)
    return ax
