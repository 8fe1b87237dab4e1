"""From a record to the count cube: station x season x sector x daypart x speed_class."""

from functools import partial
from typing import Literal

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import as_filed, tell
from analysis.records.observing.seen import OBSERVED, Status, observe
from analysis.records.observing.seen import directed as with_vane
from analysis.records.record import cf_attributes, year_index
from analysis.records.variables import quantity, require_means
from analysis.strata.classes import CLASSES, class_index, edge_below
from analysis.strata.daylight import is_day
from analysis.strata.definition import By, Strata, kept_dims
from analysis.strata.rounding import as_recorded, countable_speeds, station_steps
from analysis.support.arrays import Array, Index
from analysis.support.chunks import is_lazy, map_stations
from analysis.support.guards import takes
from analysis.support.messages import InputError, Note, note

Calms = Literal["pooled", "own"]
_CLASS = {"speed_class": ("speed_class", CLASSES, {"units": "m s-1", "long_name": "class from"})}


def class_edges(record: xr.Dataset) -> xr.Dataset:
    """Each station's ruling recording `step` and the lower `edge` of each class, in m/s."""
    steps = station_steps(record)
    grid = steps[:, None] * as_recorded(record)
    attrs = {"units": "m s-1", "long_name": "lower edge of the class"}
    return xr.Dataset(
        {
            "step": ("station", steps, record.step.attrs),
            "edge": (("station", "speed_class"), edge_below(CLASSES, grid), attrs),
        },
        coords={**record.station.coords, **_CLASS},
    )


def _histograms(
    record: xr.Dataset, edges: xr.DataArray, group: Index, shape: tuple[int, ...]
) -> Array:
    """Counts on station x year x `shape` x class; `group` is each hour's place in `shape`."""
    years, year = year_index(record)
    size = int(np.prod(shape))
    layout, counts = (years.size, *shape, edges.sizes["speed_class"]), []
    for speed, place, edge in zip(countable_speeds(record), group, edges.values, strict=True):
        valid = np.isfinite(speed)
        flat = (year * size + place)[valid] * edge.size + class_index(speed[valid], edge)
        counts.append(np.bincount(flat, minlength=np.prod(layout)).reshape(layout))
    return np.array(counts, float)


def yearly_histograms(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    """`count` by year, group and speed class, with `edge` and `step`. Calms are not shared."""
    classes = class_edges(record)
    group, shape = strata.group_index(record, by, hours=1)
    counts = _histograms(record, classes.edge, group, shape)
    dims = kept_dims(by)
    if "sector" in dims:
        counts = counts[..., :-1, :]
    counted = classes.assign(count=(("station", "year", *dims, "speed_class"), counts))
    return counted.assign_coords(year=year_index(record)[0]).assign_coords(strata.coords(dims))


def _own_times(status: NDArray[np.int8], spacing: NDArray[np.int16]) -> Index:
    """The positions at which a station's reports were due, from its first report to its last."""
    filed, due = np.flatnonzero(status == Status.MEASURED), np.flatnonzero(spacing)
    return due[(due >= filed[0]) & (due <= filed[-1])] if filed.size else due


def yearly_counts(record: xr.Dataset, strata: Strata) -> xr.Dataset:
    """Each year's `directed` and `undirected` hours by class, before calms are shared.

    `calendar` is the hours of a mean year in each season and daypart, observed or not.
    """
    classes = class_edges(record)
    night = ~is_day(record, strata.day).values
    cell, shape = strata.group_index(record, "cell", hours=1)
    counts = _histograms(record, classes.edge, 2 * cell + night, (*shape, 2))
    season = strata.season_index(record.time.values)
    due = map(_own_times, record.status.values, record.spacing.values)
    parts = ((2 * season + row)[own] for row, own in zip(night, due, strict=True))
    slots = np.array([np.bincount(own, minlength=2 * shape[0]).reshape(-1, 2) for own in parts])
    calendar = slots / np.maximum(slots.sum(axis=2, keepdims=True), 1)
    lead, tail = ("station", "year", "season"), ("daypart", "speed_class")
    counted = classes.assign(
        directed=((*lead, "sector", *tail), counts[:, :, :, :-1]),
        undirected=((*lead, *tail), counts[:, :, :, -1]),
        calendar=(("station", "season", "daypart"), calendar * strata.season_hours[:, None]),
    )
    return counted.assign_coords(year=year_index(record)[0]).assign_coords(strata.coords())


def _shared(directed: Array, pool: Array, calms: Calms) -> tuple[Array, Array]:
    """Share the undirected `pool` over counts on ... x sector x daypart x class; also sum them."""
    weak, pool = directed[..., 0], pool[..., None, :, :].copy()
    weight = directed[..., 1:] @ np.ones(directed.shape[-1] - 1, directed.dtype)

    def shares(weight: Array) -> Array:
        total = weight.sum(axis=-2, keepdims=True)
        return np.where(total > 0, weight / np.where(total > 0, total, 1), 1 / weight.shape[-2])

    if calms == "pooled":
        share = shares(weight)
        lowest = share * (pool[..., 0] + weak.sum(axis=-2, keepdims=True))
    else:
        share = shares(weight + weak)
        weak_share = np.where(weak.any(axis=-2, keepdims=True), shares(weak), share)
        lowest = weak + pool[..., 0] * weak_share
    counts = directed + share[..., None] * pool if pool[..., 1:].any() else directed.copy()
    counts[..., 0] = lowest
    return counts, weight + lowest + share * pool[..., 1:].sum(axis=-1)


def share_calms(counted: xr.Dataset, calms: Calms = "pooled") -> xr.Dataset:
    """The cube from counts summed over the years (Rijkoort section 2, Smits 4.1)."""
    dims = ["season", "sector", "daypart", "speed_class"]
    counts, observed = xr.apply_ufunc(
        _shared,
        counted.directed,
        counted.undirected,
        kwargs={"calms": calms},
        input_core_dims=[dims, [dim for dim in dims if dim != "sector"]],
        output_core_dims=[dims, dims[:-1]],
    )
    # Scaling each season to the calendar keeps a gap in winter from making the year milder.
    hours = observed / observed.sum("sector").where(lambda n: n > 0) * counted.calendar
    hours = hours.where(counted.calendar > 0, 0).where(counted.calendar.sum("daypart") > 0)
    return xr.Dataset(
        {
            "count": counts.drop_attrs(deep=False).assign_attrs(units="1", long_name="values"),
            "hours": hours.drop_attrs(deep=False).assign_attrs(units="h", long_name="hours a year"),
            "edge": counted.edge,
            "step": counted.step,
        }
    )


def _note_emptied(counted: xr.Dataset, cube: xr.Dataset) -> None:
    """Note the sectors that lose half their hours to pooling, as where a vane rests at north."""
    recorded, kept = (
        np.sum(own.transpose("station", "sector", ...).values, axis=(2, 3, 4))
        for own in (counted.directed, cube["count"])
    )
    notes = []
    for row, column in np.argwhere((kept < recorded / 2) & (recorded >= 100)):
        text = (
            "Rijkoort's rule for winds below 2 m/s moves "
            f"{1 - kept[row, column] / recorded[row, column]:.0%} of the hours from "
            f"{cube.sector.values[column]:g}° to other sectors, so that sector's wind seems "
            'stronger. To leave them there, fit count(record, calms="own") in Python.'
        )
        notes.append(Note("pooled-calms", text).at(cube.station.values[row]))
    note(*notes)


def _count(record: xr.Dataset, strata: Strata, calms: Calms, notes: bool) -> xr.Dataset:
    seen = as_filed(observe(record), notes)
    counted = yearly_counts(with_vane(seen), strata)
    counted = counted.assign(counted[["directed", "undirected"]].sum("year"))
    cube = share_calms(counted, calms)
    if notes:
        tell(seen, sectors=True)
        _note_emptied(counted, cube)
    return cube


@takes(record=RECORD)
def count(record: xr.Dataset, strata: Strata | None = None, calms: Calms = "pooled") -> xr.Dataset:
    """Count a record's values by station, season, sector, day or night, and speed class.

    These counts are what the compound model is fitted to. The lowest class holds the speeds below
    2 m/s, and the others are 1 m/s wide (Smits eq. 4.1), up to an open class from 50 m/s.

    Parameters
    ----------
    strata
        The seasons, sectors and day hours; None is Rijkoort's.
    calms
        "pooled" is Rijkoort's rule: within a season and daypart, the lowest class of all sectors
        and all hours with no direction are shared over the sectors in proportion to their
        remaining hours. "own" leaves weak winds in their sector and shares only those with none.
        A note says where pooling takes over half of a sector's hours.

    Returns
    -------
    `count`, which the sharing makes fractional; the `hours` that each season, sector and daypart
    has in a mean year; and each class's lower `edge` and the recording `step` in m/s. It is lazy if
    the record is.

    Examples
    --------
    The hours a year with wind from the east, south, west and north:

    >>> cube = wind.count(wind.load(stations="240", years="1962-1963"), wind.Strata(sectors=4))
    >>> wind.to_table(cube.hours.sum(["season", "daypart"])).round(-1)
    sector        90     180     270     360
    station
    Schiphol  1980.0  2220.0  2670.0  1900.0
    """
    if calms not in ("pooled", "own"):
        raise InputError(f"calms cannot be {calms!r}. Use 'pooled' or 'own'.")
    require_means(record, "counting")
    if record.attrs["interval_hours"] >= 24:
        raise InputError("Daily values have no day and night to divide. Give hourly values.")
    function = partial(_count, strata=Strata.of(strata), calms=calms, notes=not is_lazy(record))
    needed = ["speed", "direction", "step", *(key for key in OBSERVED if key in record)]
    cube = map_stations(function, record[needed])
    attrs = record.attrs | cf_attributes("Counts of wind") | {"quantity": quantity(record, "speed")}
    attrs.pop("featureType", None)
    return cube.drop_attrs(deep=False).assign_attrs(attrs)
