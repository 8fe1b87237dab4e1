"""Annual maxima through the years, with their trend and breaks."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from analysis.plots import style
from analysis.plots.layout import facets
from analysis.plots.paper import year_axis
from analysis.plots.series import against, curve, points
from analysis.records.changes import ALPHA
from analysis.support.guards import CHANGES, MAXIMA


@style.draws(maxima=MAXIMA.by_station(), changes=CHANGES)
def draw_changes(maxima: xr.DataArray, changes: pd.DataFrame) -> Figure:
    """A panel for each of the first 12 stations of `annual_maxima`, with its `check_changes`.

    The trend is drawn even if it is not significant, and the title then says so. Only the breaks
    that were found are drawn. Speeds are in m/s.

    Examples
    --------
    >>> record = wind.load(stations="240")
    >>> figure = plots.draw_changes(wind.annual_maxima(record), wind.check_changes(record))
    >>> figure.axes[0].get_title().splitlines()[0]
    'Schiphol: no significant trend'
    """
    columns = 2 if maxima.sizes["station"] < 5 else 3
    figure, made = facets(maxima, ["station"], columns=columns, height=2.9, share=True)
    for ax, where in made:
        station = maxima.sel(where)
        own, title = changes[changes.station == station.station.item()], station["name"].item()
        points(station.to_series(), ax, "data", "Annual maxima", markersize=3)
        for trend in own[own.change == "trend"].itertuples():
            line = against([trend.first, trend.last], [trend.before, trend.after])
            curve(line, ax, "alternative", "Theil-Sen trend")
            numbers = (
                f"{trend.size:+.2f} m/s a decade (95% CI {trend.lower:+.2f} to {trend.upper:+.2f})"
            )
            # The test is stricter than the interval, which may thus exclude 0.
            level = f" at p < {ALPHA}" if trend.lower * trend.upper > 0 else ""
            title += "" if trend.found else f": no significant trend{level}"
            title += "\n" + numbers.replace("-", "−")
        steps = own[(own.change == "break") & own.found]
        if len(steps):
            edges = [steps["first"].iloc[0], *(steps.year - 0.5), steps["last"].iloc[-1]]
            levels = against(edges, [steps.before.iloc[0], *steps.before, steps.after.iloc[-1]])
            curve(levels, ax, "fitted", "Trimmed mean between breaks", drawstyle="steps-pre")
        year_axis(ax).set_ylabel("Annual maximum (m/s)")
        ax.set_title(title, size=10 if columns == 2 else 8.5)
    return style.finish_panels(figure)
