"""Exposure factors and roughness lengths around the compass."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from analysis.plots import style
from analysis.plots.paper import compass_axis, log_axis
from analysis.plots.series import band, curve

_LABELS = {
    "factor": "Potential over measured",
    "roughness": "Roughness length (m)",
    "gust_factor": "Gust over mean",
}
_PERIODS = ("fitted", "alternative", "third", "printed", "day", "night")


def _periods(own: xr.Dataset, name: str) -> dict[str, xr.Dataset]:
    """Each run of years with the same values, by its span."""
    values = own[name].transpose("year", ...).values.reshape(own.sizes["year"], -1)
    runs = np.split(own.year.values, np.flatnonzero(np.diff(values, axis=0).any(axis=1)) + 1)
    return {f"{run[0]}-{run[-1]}": own.sel(year=run[0]) for run in runs}


def draw_exposure(factors: xr.Dataset, name: str = "factor") -> Figure:
    """A panel for each of the first 12 stations of `exposure_factors`, with a line for each period.

    `name` is "factor", "roughness" or "gust_factor". Summer is dashed where it differs from
    winter, and a band is the 95 % interval.
    """
    factors = factors.isel(station=slice(12))
    if factors.sizes.get("sector", 0) < 2:
        factors = factors.squeeze("sector", drop=True) if "sector" in factors.dims else factors
        factors = factors.expand_dims(sector=[0.0, 360.0])
    factors = factors.broadcast_like(factors.factor).sortby("sector")
    count = factors.sizes["station"]
    figure, axs = style.panels(count, 3 if count < 10 else 4, height=2.2, share=True)
    for row, ax in enumerate(axs):
        station = factors.isel(station=row)
        spans = _periods(station, name)
        for i, (span, own) in enumerate(spans.items()):
            role = _PERIODS[i % len(_PERIODS)]
            halves = [own.sel(half=h) for h in own.half.values] if "half" in own.dims else [own]
            apart = (halves[0][name].values != halves[-1][name].values).any()
            for half, dashes in zip(halves[: 1 + apart], ("-", "--"), strict=False):
                lines = {key: pd.Series(v.values, half.sector.values) for key, v in half.items()}
                curve(
                    lines[name], ax, role, span * (dashes == "-"), linestyle=dashes, linewidth=1.2
                )
                if f"{name}_lower" in lines:
                    band(lines[f"{name}_lower"], lines[f"{name}_upper"], ax, role)
        compass_axis(ax).set(title=station["name"].item(), ylabel=_LABELS[name])
    figure = style.finish_panels(figure)
    figure.legends.clear()  # the periods differ from station to station
    for ax in axs:
        if len(ax.get_legend_handles_labels()[1]) > 1:
            ax.legend(fontsize=7, ncols=2, handlelength=1, columnspacing=0.6, borderaxespad=0.1)
        if name == "roughness":
            ax.set_ylim(float(factors[name].min()) / 3, 3 * float(factors[name].max()))
            log_axis(ax)
    return figure
