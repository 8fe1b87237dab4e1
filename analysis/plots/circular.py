"""How far the wind is from circular: Tuller and Brett's contours of speed by direction."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.parent.frequency import sample_quantile, tabulate
from analysis.parent.tuller_brett.circular import Period, components, hours_of
from analysis.plots import series, style
from analysis.plots.layout import facets, select
from analysis.records.arguments import RECORD
from analysis.records.observing.seen import directed, observe
from analysis.strata import Strata

_CONTOURS = {0.25: style.PINK, 0.5: style.ORANGE, 0.75: style.GREEN, 0.95: style.BLUE}
_RING = "#C4C4C4"


def _rings(ax: Axes, highest: float, step: float) -> None:
    """A ring at every `step` m/s. Only the rim is labelled, as other labels would hide contours."""
    count = np.ceil(1.02 * highest / step)
    ax.set_ylim(0, count * step)
    ax.set_yticks(step * np.arange(1, count), [""] * int(count - 1))
    ax.yaxis.grid(color=_RING)
    ax.text(np.radians(38), 1.03 * count * step, f"{count * step:g} m/s", size=8, va="bottom")


@style.draws(record=RECORD)
def draw_circular(
    record: xr.Dataset, by: Period = "year", strata: Strata | None = None, *, dayparts: bool = False
) -> Figure:
    """The speeds below which 25, 50, 75 and 95 % of each direction's hours lie, and the mean wind.

    This is Tuller and Brett's fig. 2, with a panel for each station and group of hours; the
    arguments are those of `circular_tests`. Speeds are in m/s, and drawn towards where the wind
    comes from. The contours leave out the calms. A circular normal wind has circles, and its mean
    at the centre. The panels of one station have the same scale.

    Examples
    --------
    >>> record = wind.load(stations="240", years="1962-1963")
    >>> [ax.get_title() for ax in plots.draw_circular(record, dayparts=True).axes]
    ['Day', 'Night']
    """
    strata, record = Strata.of(strata), directed(observe(record))
    vector, inside = components(record), hours_of(record, by, strata, dayparts)
    mean = vector.weighted(inside).mean("time")
    blowing = record.direction.notnull() & (record.speed > 0)
    moving = record.assign(speed=record.speed.where(blowing))
    table = tabulate(moving, "cell" if by == "season" else "sector", strata, dayparts=dayparts)
    contours = sample_quantile(table, list(_CONTOURS))
    fastest = float(contours.fillna(0).max())
    step = np.diff(MaxNLocator(6, steps=[1, 2, 4, 5, 10]).tick_values(0, max(fastest, 1)))[0]
    columns = 4 if dayparts and by == "season" else None
    figure, made = facets(mean, inside.dims[:-1], columns=columns, polar=True)
    for ax, where in made:
        own, centre = select(contours, where), select(mean, where)
        if own.isnull().all():
            ax.set_yticks([])
            ax.text(0, 0, "No directions", ha="center", va="center")
            continue
        for share, colour in _CONTOURS.items():
            series.rose(own.sel(probability=share), ax, label=f"{100 * share:g} %", color=colour)
        place = np.arctan2(-centre.east, -centre.north), np.hypot(centre.east, centre.north)
        series.points(series.against(*place), ax, "data", "Mean wind")
        ax.plot([], [], color=_RING, linewidth=0.8, label=f"Every {step:g} m/s")
        _rings(ax, float(contours.sel(station=where["station"]).max()), step)
    return style.finish_panels(figure, 6)
