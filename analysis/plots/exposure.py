"""Exposure factors and roughness lengths around the compass."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from analysis.exposure.profile import OPEN_LAND
from analysis.plots import style
from analysis.plots.layout import MOST_PANELS, facets
from analysis.plots.paper import compass_axis, log_axis
from analysis.plots.series import band, curve
from analysis.support.guards import FACTORS
from analysis.support.messages import InputError

_LABELS = {
    "factor": "Potential over measured",
    "roughness": "Roughness length (m)",
    "gust_factor": "Gust over mean",
}
_GUIDES = {"factor": (1.0, "No correction"), "roughness": (OPEN_LAND, "Open land")}
_PERIODS = ("fitted", "alternative", "third", "printed", "day", "night")


def _periods(own: xr.Dataset, name: str) -> dict[str, xr.Dataset]:
    """Split the years into runs with equal values, keyed by spans such as "1991-2004"."""
    values = own[name].transpose("year", ...).values.reshape(own.sizes["year"], -1)
    runs = np.split(own.year.values, np.flatnonzero(np.diff(values, axis=0).any(axis=1)) + 1)
    return {f"{run[0]}-{run[-1]}": own.sel(year=run[0]) for run in runs}


def _draw_period(own: xr.Dataset, name: str, ax: Axes, role: str, span: str) -> bool:
    """Draw a period's winter, and its summer if that differs. Returns whether it does."""
    halves = [own.sel(half=h) for h in own.half.values] if "half" in own.dims else [own]
    apart = bool((halves[0][name].values != halves[-1][name].values).any())
    for half, dashes, words in zip(halves[: 1 + apart], ("-", "--"), (span, ""), strict=False):
        lines = {key: pd.Series(v.values, half.sector.values) for key, v in half.items()}
        curve(lines[name], ax, role, words, linestyle=dashes, linewidth=1.2)
        if f"{name}_lower" in lines:
            band(lines[f"{name}_lower"], lines[f"{name}_upper"], ax, role)
    return apart


@style.draws(factors=FACTORS.along("year").by_station())
def draw_exposure(factors: xr.Dataset, name: str = "factor") -> Figure:
    """`exposure_factors` around the compass: a panel for each station, a line for each period.

    Summer is dashed where it differs from winter, and a band is the 95 % interval.

    Parameters
    ----------
    name
        "factor", "roughness" (m) or "gust_factor".

    Examples
    --------
    >>> record = wind.load(stations="240", years="1962").assign_attrs(wind="measured")
    >>> factors = wind.exposure_factors(record, 10, roughness=[0.03, 0.3, 0.1, 0.002])
    >>> ax = plots.draw_exposure(factors, "roughness").axes[0]
    >>> ax.get_title(), ax.get_ylabel()
    ('Schiphol', 'Roughness length (m)')
    """
    if name not in (known := [key for key in _LABELS if key in factors]):
        raise InputError(f"These factors have no {name!r} to draw. Choose from {known}.")
    if factors.sizes.get("sector", 0) < 2:
        factors = factors.squeeze("sector", drop=True) if "sector" in factors.dims else factors
        factors = factors.expand_dims(sector=[0.0, 360.0])
    factors = factors.broadcast_like(factors.factor).sortby("sector")
    figure, panels = facets(factors, ["station"], share=True)
    seasonal = False
    for ax, where in panels:
        for i, (span, own) in enumerate(_periods(factors.sel(where), name).items()):
            seasonal |= _draw_period(own, name, ax, _PERIODS[i % len(_PERIODS)], span)
        if name in _GUIDES:
            guide = ax.axhline(_GUIDES[name][0], color=style.GREY, linewidth=1, zorder=1)
        compass_axis(ax).set_ylabel(_LABELS[name])
    figure = style.finish_panels(figure)
    figure.legends.clear()  # the periods differ from station to station
    shown = factors[name].isel(station=slice(MOST_PANELS))
    for ax, _ in panels:
        if name == "roughness":
            low, high = min(float(shown.min()), OPEN_LAND), max(float(shown.max()), OPEN_LAND)
            ax.set_ylim(low / 3, 3 * high)
            log_axis(ax)
        if (count := len(ax.get_legend_handles_labels()[1])) > 1:
            ax.legend(fontsize=7.5, ncols=1 + (count > 4), handlelength=1, labelspacing=0.2)
    keys = {_GUIDES[name][1]: guide} if name in _GUIDES else {}
    if seasonal:
        keys["Summer, where it differs from winter"] = Line2D([], [], color=style.BLACK, ls="--")
    if keys:
        figure.legend(keys.values(), keys.keys(), loc=style.BENEATH, ncols=2)
    return figure
