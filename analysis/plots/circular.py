"""How far the wind is from circular: Tuller and Brett's contours of speed by direction."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from analysis.parent.frequency import sample_quantile, tabulate
from analysis.parent.tuller_brett.circular import Period, components, hours_of
from analysis.plots import series, style
from analysis.plots.layout import facets, select
from analysis.strata import Strata

_SHARES = [0.25, 0.5, 0.75, 0.95]


def _rings(ax: Axes, outer: xr.DataArray, highest: float) -> None:
    """Rings of speed, labelled in the direction where the `outer` contour leaves most room."""
    assert isinstance(ax, PolarAxes)
    rings = np.asarray(MaxNLocator(3, steps=[1, 2, 4, 5, 10]).tick_values(0, highest))
    rings = rings[(rings > 0) & (rings <= 1.1 * highest)]
    ax.set_ylim(0, 1.12 * highest)
    ax.set_yticks(rings, [""] * rings.size)
    ax.yaxis.grid(color="#BDBDBD")
    corners = np.array([45, 135, 225, 315])
    reach = np.interp(corners, outer.sector, outer.fillna(0), period=360)
    for ring in rings:
        ax.text(
            np.radians(corners[reach.argmin()]),
            ring,
            f"{ring:g}",
            size=8,
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.08", "color": "white", "alpha": 0.85},
        )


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
    strata = Strata.of(strata)
    vector, inside = components(record), hours_of(record, by, strata, dayparts)
    mean = vector.weighted(inside).mean("time")
    moving = record.assign(
        speed=record.speed.where(record.direction.notnull() & (record.speed > 0))
    )
    table = tabulate(moving, "cell" if by == "season" else "sector", strata, dayparts=dayparts)
    contours = sample_quantile(table, _SHARES)
    figure, made = facets(mean, inside.dims[:-1], polar=True)
    for ax, where in made:
        own, centre = select(contours, where), select(mean, where)
        if own.isnull().all():
            ax.set_yticks([])
            ax.text(0, 0, "No directions", ha="center", va="center")
            continue
        for share, colour in zip(_SHARES, style.sequence(len(_SHARES) + 1), strict=False):
            series.rose(
                own.sel(probability=share), ax, "fitted", f"{100 * share:g} %", color=colour
            )
        place = np.arctan2(-centre.east, -centre.north), np.hypot(centre.east, centre.north)
        series.points(series.against(*place), ax, "alternative", "Mean wind", marker="o")
        _rings(ax, own.isel(probability=-1), float(contours.sel(station=where["station"]).max()))
    made[-1][0].plot([], [], color="#BDBDBD", linewidth=0.8, label="Speed (m/s)")
    return style.finish_panels(figure, 6)
