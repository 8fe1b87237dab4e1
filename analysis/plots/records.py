"""A record before any fit: how complete it is, and where its wind comes from."""

from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from analysis.naming.words import capitalised, station_name
from analysis.parent.frequency import tabulate
from analysis.plots import style
from analysis.plots.layout import facets
from analysis.plots.paper import year_axis
from analysis.plots.series import curve, wind_rose
from analysis.records import variables
from analysis.records.arguments import RECORD
from analysis.records.observing.coverage import coverage
from analysis.records.observing.seen import directed, observe, vaneless
from analysis.records.quality import annual_means
from analysis.strata import Strata
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.guards import ANY_RECORD, takes
from analysis.support.guards.check import take
from analysis.support.messages import InputError

BANDS = (0, 2, 4, 6, 8, 12)
_MOST_LINES = 6


@style.draws(record=RECORD)
def draw_coverage(record: xr.Dataset) -> Figure:
    """The share of each year that was observed, beside the mean (m/s) of each complete year.

    It is of the mean speed, or of the gust or maximum if the record has no means. A step in the
    annual means often marks a new mast or instrument. The first six stations are drawn.

    Examples
    --------
    >>> figure = plots.draw_coverage(wind.load(stations="240", years="1962-1964"))
    >>> figure.axes[0].lines[0].get_ydata().tolist()
    [100.0, 100.0, 100.0]
    """
    variable = variables.choose_variable(record, None)
    shown = observe(record.isel(station=slice(_MOST_LINES)).compute(), variable)
    figure, (left, right) = style.panels(2, height=3)
    complete = 0
    for row, share in enumerate(100 * coverage(shown)):
        means = annual_means(shown.isel(station=row))
        complete += len(means)
        role = row if shown.sizes["station"] > 1 else "fitted"
        marks = {"marker": style.look(role)["marker"], "markersize": 3}
        curve(share.to_series(), left, role, station_name(share), **marks)
        curve(means.reindex(np.unique(shown.time.dt.year)), right, role, **marks)
    left.axhline(
        100 * MIN_COVERAGE, color=style.GREY, linestyle=":", label="Least for a complete year"
    )
    year_axis(left).set(title="Coverage", ylabel="Observed (%)", ylim=(-3, 105))
    title = capitalised(variables.quantity(record, variable))
    year_axis(right).set(title=title, ylabel="Mean of the year (m/s)", xlim=left.get_xlim())
    if not complete:
        right.set_yticks([])
        right.text(0.5, 0.5, "No complete year", ha="center", transform=right.transAxes)
    style.say_first(figure, _MOST_LINES, record.sizes["station"])
    return style.finish_panels(figure)


@takes(record=ANY_RECORD)
def with_direction(record: xr.Dataset) -> xr.Dataset:
    """The stations that have directions; `InputError` if none has.

    Examples
    --------
    >>> from analysis.papers import study
    >>> record = wind.load(stations=["240", "310"], years="1962")
    >>> record["direction"] = record.direction.where(record.station == "310")
    >>> study.with_direction(record).station.values.tolist()
    ['310']
    """
    # Having directions does not depend on the units, which a bare dataset may not state.
    whole = take(record.assign_attrs(evidence=""), RECORD, "with_direction", "record")
    blind = vaneless(whole) | (whole.direction.count("time").values == 0)
    if blind.all():
        raise InputError("The record has no wind directions. Add a column with them.")
    return record.isel(station=~blind, missing_dims="ignore")


def rose_shares(record: xr.Dataset, strata: Strata) -> xr.DataArray:
    """Per cent of all hours by sector and speed `band`; hours with no direction are in none."""
    record = directed(observe(record))
    speed = record.speed.where(record.direction.notnull())
    table = tabulate(record.assign(speed=speed), "sector", strata)
    parts, names = [], []
    for low, high in pairwise([*BANDS, np.inf]):
        inside = (table.speed >= low - 1e-6) & (table.speed < high - 1e-6)
        parts.append(table["count"].where(inside).sum("bin"))
        names.append(f"{low} to <{high} m/s" if np.isfinite(high) else f"≥{low} m/s")
    return 100 * xr.concat(parts, pd.Index(names, name="band")) / record.speed.count("time")


@style.draws(record=RECORD)
def draw_wind_roses(record: xr.Dataset, strata: Strata | None = None) -> Figure:
    """Per cent of the time by speed (m/s) and by the direction that the wind comes from.

    Each station that has directions gets a rose with the sectors of `strata`. The title gives the
    share of the values that are in no sector.

    Examples
    --------
    >>> figure = plots.draw_wind_roses(wind.load(stations="240", years="1962"))
    >>> figure.axes[0].get_title().splitlines()[0], len(figure.axes[0].patches)
    ('Schiphol', 72)
    """
    variables.require_means(record, "a wind rose")
    shares = rose_shares(with_direction(record), Strata.of(strata))
    figure, made = facets(shares, ["station"], polar=True)
    for ax, where in made:
        own = shares.sel(where)
        rest = max(100 - float(own.sum()), 0)
        wind_rose(own, ax).set_title(f"{station_name(own)}\n{rest:.1f}% calm or no direction")
    return style.finish_panels(figure, 6)
