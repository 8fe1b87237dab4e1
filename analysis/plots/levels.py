"""Return levels and annual maxima on Gumbel paper."""

import xarray as xr
from matplotlib.axes import Axes

from analysis.plots.paper import gumbel_paper
from analysis.plots.series import Role, against, band, curve, points


def plot_levels(
    levels: xr.Dataset, ax: Axes | None = None, role: Role = "fitted", label: str | None = None
) -> Axes:
    """One curve of `return_levels`, with its interval as a band if it has one."""
    levels = levels.sortby("return_period")
    label = f"Model {levels.attrs.get('model', '')}" if label is None else label
    ax = curve(levels.level, gumbel_paper(ax), role, label)
    if "lower" in levels and levels.lower.notnull().any():
        name = f"{levels.attrs.get('confidence', 0.95):.0%} interval"
        band(levels.lower, levels.upper, ax, role, name)
    return ax


def plot_maxima(
    ranked: xr.Dataset, ax: Axes | None = None, role: Role = "data", label: str = "Annual maxima"
) -> Axes:
    """One series of `ranked` annual maxima at their plotting positions."""
    series = against(ranked.return_period, ranked.maximum.where(ranked.maximum > 0))
    return points(series, gumbel_paper(ax), role, label, markersize=3.5)
