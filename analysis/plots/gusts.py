"""Daily means and highest gusts, with the relation between them."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.parent.bulgaria import gust
from analysis.parent.bulgaria.relation import fitted, split
from analysis.parent.frequency import density, observed_cdf, tabulate
from analysis.parent.weibull import weibull_cdf, weibull_pdf
from analysis.plots import style
from analysis.plots.layout import facets
from analysis.plots.series import against, curve, histogram, points
from analysis.records.arguments import RECORD
from analysis.support.guards import RELATION
from analysis.support.messages import InputError

_GUST, _DENSITY = "Highest gust of the day (m/s)", "Density (s/m)"


def _up_to(values: xr.DataArray) -> xr.DataArray:
    speed = np.linspace(0.01, float(values.max()), 200)
    return xr.DataArray(speed, {"speed": speed})


def _relation(days: xr.Dataset, law: xr.Dataset, ax: Axes) -> None:
    pairs = against(days.speed, days.gust).dropna()
    alpha = float(np.clip(1500 / pairs.size, 0.15, 0.6))
    points(pairs, ax, "data", markersize=2.5, markeredgewidth=0, alpha=alpha, rasterized=True)
    points(pairs[:0], ax, "data", "One day", markersize=2.5)  # a faint marker is lost in a legend
    line = gust.predict_gust(law, _up_to(days.speed))
    curve(line, ax, "alternative", "Relation", linestyle="-", linewidth=2)
    words = f"c = {law.factor:.2f}, b = {law.exponent:.2f}"
    ax.text(0.97, 0.04, words, transform=ax.transAxes, ha="right")
    ax.set(xlabel="Daily mean (m/s)", ylabel=_GUST, xlim=(0, None), ylim=(0, None))


def _fits(days: xr.Dataset, law: xr.Dataset, ax: Axes, cumulative: bool) -> None:
    means = split(days, law)[0]
    parts = [
        ("Daily mean", means, "mean", "fitted"),
        ("Highest gust", gust.gusts_as_speed(means), "gust", "alternative"),
    ]
    for words, own, kind, role in parts:
        table = tabulate(own, width=1)
        seen = observed_cdf(table) if cumulative else against(table.speed, density(table))[1:]
        points(seen, ax, role, words)
        line = (weibull_cdf if cumulative else weibull_pdf)(fitted(law, kind), _up_to(days.gust))
        curve(line, ax, role, f"Weibull of the {kind}s")
    ax.set(xlabel=style.SPEED, ylabel="Cumulative frequency" if cumulative else _DENSITY)


def _test(days: xr.Dataset, law: xr.Dataset, ax: Axes) -> None:
    testing = split(days, law)[1]
    measured, speed = gust.gusts_as_speed(testing), _up_to(testing.gust + 2)
    # Classes that hold a whole number of recording steps, or they would be filled unevenly.
    step = max(float(measured.step.max()), 0.1)
    table = tabulate(measured, width=step * max(round(2 / step), 1))
    histogram(table.upper, density(table), ax, "Measured gusts")
    curve(weibull_pdf(gust.fit_pair(testing)[1], speed), ax, "data", "Their Weibull")
    calculated = weibull_pdf(gust.calculated_fit(law, testing), speed)
    curve(calculated, ax, "alternative", "Weibull of the calculated gusts", linewidth=2)
    ax.set(xlabel=_GUST, xlim=(0, float(speed[-1])))


_PANELS: dict[str, Callable[[xr.Dataset, xr.Dataset, Axes], None]] = {
    "relation": _relation,
    "density": partial(_fits, cumulative=False),
    "cumulative": partial(_fits, cumulative=True),
    "test": _test,
}


@style.draws(record=RECORD, relation=RELATION.by_station())
def draw_gusts(
    record: xr.Dataset, relation: xr.Dataset, show: str | Sequence[str] = "relation"
) -> Figure:
    """A `gust_relation` against the days of its record, with a panel for each station that has one.

    Parameters
    ----------
    record, relation
        The record, and its relation at the stations to draw.
    show
        "relation", each day's highest gust against its mean; "density" or "cumulative", the two
        Weibulls on the training days (the Bulgarian study's figs. 1 and 2); or "test", the
        measured and the calculated gusts of the test days (figs. 4 to 6). A list gives each.

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> record = bulgaria.stand_in()
    >>> figure = plots.draw_gusts(record, wind.gust_relation(record))
    >>> [ax.get_title() for ax in figure.axes]
    ['Mountain', 'Plain', 'Coast']
    """
    shown = [show] if isinstance(show, str) else list(show)
    if unknown := set(shown) - set(_PANELS):
        raise InputError(f"Cannot show {unknown.pop()!r}. Choose from {', '.join(_PANELS)}.")
    relation = relation.dropna("station", subset=["factor"])
    if not relation.sizes["station"] or not np.isin(relation.station, record.station).all():
        raise InputError("The relation is not of this record's stations. Give its gust_relation.")
    if "test" in shown and not relation.testing.all():
        raise InputError("The relation has no test days. Fit it with a test_share above 0.")
    days = gust.daily(record.sel(station=relation.station.values))
    if not days.gust.count("time").all():
        raise InputError("The record has no days with a gust. Give that of the relation.")
    lead = days.assign_coords(panel=shown)
    words = dict.fromkeys(shown, " ")  # the axes say what a panel shows
    figure, made = facets(lead, ["station", "panel"], headings=words)
    for ax, where in made:
        station, draw = where["station"], _PANELS[where["panel"]]
        draw(days.sel(station=[station]), relation.sel(station=station, drop=True), ax)
        ax.set_title(ax.get_title().strip(" ,") or days["name"].sel(station=station).item())
    return style.finish_panels(figure)
