"""One storm hour by hour, and the behaviour of all storms as their threshold rises."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.naming.words import capitalised, heading, label
from analysis.plots import series, style
from analysis.plots.layout import facets
from analysis.records.arguments import RECORD
from analysis.records.variables import choose_variable, quantity
from analysis.support.guards import DIAGNOSTICS
from analysis.support.messages import InputError

_DIAGNOSTICS = ["rate", "mean_excess", "shape"]
_Z = 1.96  # standard errors to each side of a 95 % interval


@style.draws(record=RECORD)
def draw_storm(
    record: xr.Dataset,
    time: str | pd.Timestamp | np.datetime64,
    threshold: float | None = None,
    *,
    hours: int = 36,
    variable: str | None = None,
) -> Figure:
    """The wind of so many `hours` before and after a `time` (UTC), in a panel for each station.

    The values above a `threshold` in m/s are marked. `variable` is as for `storms`.

    Examples
    --------
    >>> record = wind.load(stations="240", years="1962-1963")
    >>> found = wind.storms(record, 15)
    >>> figure = plots.draw_storm(record, found.time[found.peak.idxmax()], 15)
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['Hourly wind', 'Above 15.0 m/s']
    """
    variable, middle, reach = choose_variable(record, variable), pd.Timestamp(time), hours * 3600
    around = slice(*(middle + pd.Timedelta(seconds=side * reach) for side in (-1, 1)))
    window = record[variable].sel(time=around).compute()
    if window.isnull().all():
        raise InputError(
            f"The record has no value within {hours} hours of {middle}. Take a time from `storms`."
        )
    offset = (window.time - middle.to_datetime64()) / np.timedelta64(1, "h")
    words = capitalised(quantity(record, variable))
    figure, made = facets(window, [dim for dim in window.dims if dim != "time"], share=True)
    for ax, where in made:
        own = series.against(offset, window.sel({k: where[k] for k in window.dims if k in where}))
        series.curve(own, ax, "data", words, marker=".", linewidth=1)
        if threshold is not None:
            ax.axhline(threshold, color=style.GREY, linestyle="--", linewidth=1, zorder=1)
            above = own[own > threshold]
            series.points(above, ax, "alternative", f"Above {threshold:.1f} m/s", ms=6)
        ax.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 1.2, 2.4, 3, 6, 10]))
        ax.set(xlabel=f"Hours from {middle:%Y-%m-%d %H:%M} UTC", ylabel=style.SPEED)
    made[0][0].set_ylim(0, 1.08 * max(float(window.max()), threshold or 1))
    return style.finish_panels(figure)


@style.draws(diagnostics=DIAGNOSTICS.by_station())
def draw_thresholds(diagnostics: xr.Dataset) -> Figure:
    """`threshold_diagnostics`: the storms' rate, mean excess and shape, in a row for each station.

    The bands are 95 % intervals that take the storms as independent.

    Examples
    --------
    >>> found = wind.threshold_diagnostics(wind.load(stations="240"), [14, 16, 18])
    >>> [ax.get_ylabel() for ax in plots.draw_thresholds(found).axes]
    ['Storms a year', 'Mean excess (m/s)', 'Pareto shape θ']
    """
    lead = diagnostics.assign_coords(shown=_DIAGNOSTICS)
    figure, made = facets(lead, ["station", "shown"], columns=3)
    for ax, where in made:
        own, name = diagnostics.sel(station=where["station"]), where["shown"]
        values = series.against(own.edge, own[name])
        series.curve(values, ax, "fitted", "Estimate", marker=".")
        if name != "rate":
            error = _Z * own[f"{name}_error"].values
            series.band(values - error, values + error, ax, "fitted", "95% interval")
        ax.set(title=label(own), xlabel="Threshold (m/s)", ylabel=heading(name, None, own[name]))
    return style.finish_panels(figure)
