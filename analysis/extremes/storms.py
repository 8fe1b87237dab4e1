"""Separate storms: runs of hours above a threshold, and their peaks (Smits 3.3 and 7.3)."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.model import additive
from analysis.extremes.years import monthly_coverage
from analysis.naming.words import with_headings
from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import tell
from analysis.records.observing.coverage import observed_hours
from analysis.records.observing.seen import measured, observe, station_limits
from analysis.records.record import HOURS_PER_YEAR, month_number, year_index
from analysis.records.variables import choose_variable, is_annual
from analysis.strata import By, Strata, kept_dims
from analysis.strata.classes import edge_below
from analysis.strata.counting import yearly_histograms
from analysis.strata.rounding import as_recorded, station_steps
from analysis.support.arrays import Array, Index
from analysis.support.guards import takes
from analysis.support.messages import InputError

SEPARATION = 24
"""Two hours above the threshold belong to one storm unless they are more hours apart."""
STORM_HOURS = 44.0
"""Hours a year above the default threshold: 0.5 % of the year, as for Smits's top class."""
_SLOTS = 64
"""A summary has room for so many storms a year, or three times as many at a low threshold."""
_YEAR = "all_"
"""The prefix of the whole year's variables in a summary by season or sector."""
_DAY_HOURS = 4  # a day with a storm has about this many hours above the threshold


def storm_index(hours: Index, separation: int = SEPARATION) -> Index:
    """Number the storms from 0, for the sorted positions of the `hours` above a threshold."""
    return np.cumsum(np.diff(hours, prepend=hours[:1]) > separation)


def peak_hours(speed: Array, hours: Index, separation: int = SEPARATION) -> Index:
    """The position at which each storm first reaches its peak, among `hours` above a threshold."""
    storm = storm_index(hours, separation)
    order = np.lexsort((-speed[hours], storm))
    return hours[order[np.flatnonzero(np.diff(storm, prepend=-1))]]


def storm_table(record: xr.Dataset, threshold: float, separation: int = SEPARATION) -> pd.DataFrame:
    """The `storms` of one station of `observe`'s result."""
    speed, direction = record.speed.values.ravel(), record.direction.values.ravel()
    time, interval = record.time.values, record.attrs["interval_hours"]
    above, apart = np.flatnonzero(speed > threshold), max(separation // interval, 1)
    storm = storm_index(above, apart)
    peaks, sizes = peak_hours(speed, above, apart), np.bincount(storm)
    return pd.DataFrame(
        {
            "start": time[above[sizes.cumsum() - sizes]],
            "end": time[above[sizes.cumsum() - 1]],
            "time": time[peaks],
            "peak": speed[peaks],
            "direction": direction[peaks],
            "hours": np.bincount(storm, record.spacing.values.ravel()[above]).astype(int),
        }
    )


def check_separation(separation: int) -> None:
    """Refuse a time between storms that would part every hour from the next."""
    if not separation >= 1:
        raise InputError(f"Storms cannot be {separation} hours apart. Give 1 or more, such as 24.")


def with_storms(record: xr.Dataset, variable: str | None) -> xr.Dataset:
    """`observe` of the variable, with its notes, unless the record is one that has no storms."""
    if is_annual(record):
        raise InputError("A list of annual maxima shows no storms. Give hourly or daily values.")
    seen = observe(record, choose_variable(record, variable))
    tell(seen, sectors=False)
    return seen


@takes(record=RECORD)
def storms(
    record: xr.Dataset,
    threshold: float | xr.DataArray,
    separation: int = SEPARATION,
    *,
    variable: str | None = None,
) -> pd.DataFrame:
    """The separate storms of every station: runs of values above a threshold (Smits 3.3 and 7.3).

    The mean of `hours` is the persistence q of Smits's eq. 6.8.

    Parameters
    ----------
    threshold
        In m/s: one for all, or an array on `station`. A value equal to it is not above it.
    separation
        Two values above the threshold belong to one storm unless they are more than this many
        hours apart. Neighbouring values always do. A missing value counts as below the threshold.
    variable
        "speed", "gust" or "max_speed". None is the first of them that the record holds.

    Returns
    -------
    A row for each storm, by station and then by time: the `station`'s id; the `start` and `end`,
    which are the times (UTC) of its first and last value above the threshold; the `time`, speed
    (`peak`, m/s) and `direction` (degrees) of its first highest value; and the `hours` above the
    threshold, for which a daily value counts as 24.

    Examples
    --------
    >>> record = wind.load(stations=["240", "310"], years="1962-1963")
    >>> found = wind.storms(record, 15)
    >>> list(found)
    ['station', 'start', 'end', 'time', 'peak', 'direction', 'hours']
    >>> bool(found.hours.sum() == (record.speed > 15).sum())
    True
    """
    limits = xr.DataArray(threshold)
    if limits.dims == ("station",) and "station" in limits.coords:
        limits = limits.reindex(station=record.station.values)
    elif limits.ndim:
        limits = xr.DataArray(np.nan)
    if limits.dtype.kind not in "iuf" or not (limits >= 0).all():
        raise InputError(
            "A storm's threshold is a speed of 0 m/s or more. Give one number, or an array on "
            "`station` with a number for each of the record's stations."
        )
    check_separation(separation)
    record, ids = measured(with_storms(record, variable)), record.station.values.tolist()
    tables = [
        storm_table(record.isel(station=row), limit, separation)
        for row, limit in enumerate(np.broadcast_to(limits.values, len(ids)))
    ]
    table = pd.concat(tables, keys=ids, names=["station"]).reset_index("station")
    words = {
        "start": "First above (UTC)",
        "end": "Last above (UTC)",
        "time": "Time of the peak (UTC)",
        "peak": "Peak (m/s)",
        "hours": "Hours above",
    }
    return with_headings(table.reset_index(drop=True), words)


def _threshold(speed: Array, count: float) -> float:
    """The recorded speed that `count` values reach. It is never below the upper quartile."""
    return float(np.quantile(speed, 1 - min(count / speed.size, 0.25), method="higher"))


def storm_exposure(covered: Array, months: Index) -> Array:
    """Each year's observed time in years, with a month weighed by its share of the storms.

    `covered` is one station's `monthly_coverage`, and `months` holds each storm's. Storms over
    the sum is then the sum of the monthly rates, so a gap counts by the storms that it hides.
    """
    seen = covered.sum(axis=0)
    # A month that was hardly observed leans on the mean rate.
    rate = (np.bincount(months, minlength=12) + 0.1 * months.size / seen.sum()) / (seen + 0.1)
    return covered @ (rate / rate.sum() if rate.any() else np.full(12, 1 / 12))


def storm_peaks(
    record: xr.Dataset,
    strata: Strata,
    by: By,
    threshold: float | None = None,
    hours: float = STORM_HOURS,
    separation: int = SEPARATION,
) -> xr.Dataset:
    """Each year's storm `peak`s (m/s) along `storm`, with their `peak_step` and the `threshold`.

    Each season or sector has its own storms. Without a `threshold` in m/s, it is the speed that
    the group reaches `hours` a year. It is moved to midway between two recordable values, and is
    never below the station's reporting limit.
    A daily value counts as four of those hours. `position` is the peak's place along `time`, and
    `exposure` is the `storm_exposure`.
    A peak recorded on another grid had to pass the nearest such point of its own, its
    `peak_floor`, and the `threshold` returned is the mean of those.
    """
    record = observe(record)
    years, year = year_index(record)
    group, shape = strata.group_index(record, by)
    dims = kept_dims(by)
    groups = strata.sectors if by == "sector" else int(np.prod(shape))
    slots = _SLOTS if threshold is None and hours <= STORM_HOURS else 3 * _SLOTS
    peak, step, passed, position = np.full((4, len(group), years.size, groups, slots), np.nan)
    floor = np.full((len(group), groups), np.nan)
    exposure = np.zeros(peak.shape[:3])
    grids = station_steps(record) * as_recorded(record)
    covered, month = monthly_coverage(record).values, month_number(record.time.values) % 12
    interval = record.attrs["interval_hours"]
    apart, limits = max(separation // interval, 1), station_limits(record)
    for row, (speed, steps) in enumerate(zip(record.speed.values, record.step.values, strict=True)):
        valid = np.isfinite(speed)
        stormy = np.maximum(record.spacing.values[row, valid] / _DAY_HOURS, 1).sum()
        count, ruling = hours * stormy / HOURS_PER_YEAR, grids[row]
        for place in range(groups):
            inside = np.flatnonzero(valid & (group[row] == place))
            if not inside.size:
                continue
            lowest = _threshold(speed[inside], count) if threshold is None else threshold
            # Speeds converted from knots miss their grid a little, so round rather than go up.
            nudge = -ruling / 2 if threshold is None else 1e-3
            floor[row, place] = edge_below(lowest + nudge, ruling) if ruling else lowest
            floor[row, place] = max(floor[row, place], limits[row])
            peaks = peak_hours(speed, inside[speed[inside] > floor[row, place]], apart)
            exposure[row, :, place] = storm_exposure(covered[row], month[peaks])
            slot = np.arange(peaks.size) - np.searchsorted(year[peaks], year[peaks])
            if slot.max(initial=0) >= slots:
                raise InputError(
                    f"Station {record.station.values[row]}: over {slots} storms a year exceed "
                    f"{floor[row, place]:.1f} m/s, so they are no storms. Raise the threshold."
                )
            peak[row, year[peaks], place, slot] = speed[peaks]
            position[row, year[peaks], place, slot] = peaks
            step[row, year[peaks], place, slot] = steps[peaks]
            if peaks.size:
                own = np.where(steps[peaks] > 0, steps[peaks], 1e-9)
                edges = (np.floor(floor[row, place] / own + 1e-6) + 0.5) * own
                passed[row, year[peaks], place, slot], floor[row, place] = edges, edges.mean()
    keep = slice(None) if dims else 0
    layout = ("station", "year", *dims, "storm")
    return xr.Dataset(
        {
            "peak": (layout, peak[:, :, keep]),
            "peak_step": (layout, step[:, :, keep]),
            "peak_floor": (layout, passed[:, :, keep]),
            "position": (layout, position[:, :, keep]),
            "exposure": additive(xr.DataArray(exposure[:, :, keep], dims=layout[:-1])),
            "threshold": (("station", *dims), floor[:, keep]),
        },
        coords={**record.station.coords, "year": years, **strata.coords(dims)},
    )


def peaks_and_hours(record: xr.Dataset, strata: Strata, by: By, hours: float) -> xr.Dataset:
    """`storm_peaks`, with the `count` of all values in each speed class and its `edge`."""
    counted = yearly_histograms(record, strata, by)
    peaks = storm_peaks(record, strata, by, hours=hours)
    return peaks.assign(count=additive(counted["count"]), edge=counted.edge)


def _all_directions(seen: xr.Dataset) -> xr.Dataset:
    """The years that the sectors use, with their hours without a vane put back."""
    if "any_direction" not in seen:
        return seen
    counted = (observed_hours(seen) > 0).values[:, year_index(seen)[1]]
    return seen.assign(speed=seen.any_direction.where(counted))


def with_all_year(
    summarise: Callable[[xr.Dataset, Strata, By], xr.Dataset],
    record: xr.Dataset,
    strata: Strata,
    by: By,
) -> xr.Dataset:
    """The summary by season or sector, with that of the whole year in it for `of_all_year`."""
    whole = {} if by == "year" else summarise(_all_directions(record), strata, "year")
    return summarise(record, strata, by).assign({f"{_YEAR}{name}": whole[name] for name in whole})


def of_all_year(sample: xr.Dataset, by: By) -> xr.Dataset:
    """The whole year's part of a sample from `with_all_year`."""
    names = {key: str(key).removeprefix(_YEAR) for key in sample if str(key).startswith(_YEAR)}
    return sample if by == "year" else sample[list(names)].rename(names)


def used_slots(sample: xr.Dataset) -> xr.Dataset:
    """The sample without the slots of `storm` that no year fills."""
    filled = sample.peak.notnull().any([dim for dim in sample.peak.dims if dim != "storm"])
    return sample.isel(storm=slice(max(int(filled.sum()), 1)))
