"""The record: wind on `station` x `time`, and the ways to build and narrow one.

Variables
    speed      mean over the interval, m/s; NaN where missing
    direction  degrees from north in (0, 360]; NaN where missing, calm or variable
    step       the step in which `speed` was recorded, m/s; 0 for unrounded values
    gust       optional: highest gust of the interval, m/s
    max_speed  optional: highest shorter mean of the interval, or a listed annual maximum, m/s
    thunder    optional: 1 with thunder in the interval, 0 without, NaN where unknown
    What a NaN means is for `seen.py` to say, and what the values are of for `sampling.py`.
Coordinates
    time       start of the interval, UTC, evenly spaced: a gap is NaN, never a missing row;
               a list of annual maxima has one time in the middle of each year
    station    text id, with `name`, `latitude` and `longitude` (NaN where unknown)
Attributes
    interval_hours  spacing of `time`
    evidence        "observed" or "simulated"
    wind            "measured", "modelled", "potential", "height-corrected", or "mixed" if
                    stations differ
    correction      only if this package corrected the speeds: how
    source          whom to credit
    notes           what reading dropped or assumed, one line each
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from analysis.records.sampling import HOUR, Sampling, with_samplings
from analysis.support.arrays import Flags, Index, Times
from analysis.support.guards import RESULT, takes
from analysis.support.messages import InputError, Note, NoWind, note

HOURS_PER_YEAR = 8766.0
MEASURED, POTENTIAL, HEIGHT_CORRECTED, MIXED = "measured", "potential", "height-corrected", "mixed"
MODELLED = "modelled"
SAMPLED = ("speed", "direction", "gust", "max_speed")
"""The variables that say in their attributes what they are of: see `sampling.Sampling`."""
NOT_RECORDED = "not recorded"
"""The `comment` that marks an all-NaN `speed`, so that a lazy record need not be computed."""
WINDY = 2.0
"""From this speed in m/s a wind is expected to have a direction."""
MAX_STEPS = 30_000_000
"""Longest time axis: 3,400 years of hours."""
Years = str | int | Sequence[int] | None
Stations = str | int | Iterable[str | int] | None

ATTRS = {
    "speed": {"units": "m s-1", "long_name": "mean wind speed", "standard_name": "wind_speed"},
    "direction": {
        "units": "degree",
        "long_name": "direction the wind comes from",
        "standard_name": "wind_from_direction",
    },
    "step": {"units": "m s-1", "long_name": "step in which the speed was recorded"},
    "gust": {"units": "m s-1", "long_name": "highest gust", "standard_name": "wind_speed_of_gust"},
    "max_speed": {"units": "m s-1", "long_name": "highest mean wind speed"},
    "station": {"long_name": "station id", "cf_role": "timeseries_id"},
    "name": {"long_name": "station name"},
    "latitude": {"units": "degrees_north", "standard_name": "latitude", "long_name": "latitude"},
    "longitude": {"units": "degrees_east", "standard_name": "longitude", "long_name": "longitude"},
    "time": {"standard_name": "time", "long_name": "start of the interval, UTC"},
    "thunder": {"units": "1", "long_name": "whether thunder was observed"},
}


def cf_attributes(title: str) -> dict[str, str]:
    """The global attributes that the CF conventions ask of every file."""
    return {"Conventions": "CF-1.10", "title": title, "history": "made by wind-compendium"}


def make_record(
    time: ArrayLike,
    station: Sequence[str],
    speed: ArrayLike | None,
    direction: ArrayLike = np.nan,
    *,
    step: ArrayLike = 0.0,
    gust: ArrayLike | None = None,
    max_speed: ArrayLike | None = None,
    thunder: ArrayLike | None = None,
    name: Sequence[str] | None = None,
    latitude: ArrayLike = np.nan,
    longitude: ArrayLike = np.nan,
    interval_hours: int = 1,
    sampling: Mapping[str, Sequence[Sampling]] | None = None,
    evidence: str = "observed",
    wind: str = MEASURED,
    source: str = "",
    notes: Iterable[str] = (),
) -> xr.Dataset:
    """Label clean arrays (NumPy or Dask) that broadcast to station x time as a record.

    Nothing is converted or cleaned here; `analysis.read` does that. `speed` is None for a record
    of gusts or maxima alone. `sampling` is by variable and station. Without it, simulated values
    cover their interval, and what others are of is unknown.
    """
    times = np.asarray(time, dtype="datetime64[s]")
    if np.any(np.diff(times.view(np.int64)) != 3600 * interval_hours):
        raise InputError(
            f"The times are not {interval_hours} h apart throughout. "
            "Pass the table to analysis.read, which fills the gaps."
        )
    shape = (len(station), times.size)
    given = {
        "speed": np.nan if speed is None else speed,
        "direction": direction,
        "step": step,
        "gust": gust,
        "max_speed": max_speed,
        "thunder": thunder,
    }
    variables = {
        key: (
            ("station", "time"),
            values if np.shape(values) == shape else np.broadcast_to(values, shape),
            ATTRS[key] | ({"comment": NOT_RECORDED} if key == "speed" and speed is None else {}),
        )
        for key, values in given.items()
        if values is not None
    }
    labels = {
        "station": np.array(station, dtype=str),
        "name": np.array(station if name is None else name, dtype=str),
        "latitude": np.full(shape[0], latitude, float),
        "longitude": np.full(shape[0], longitude, float),
    }
    coords = {key: ("station", values, ATTRS[key]) for key, values in labels.items()}
    record = xr.Dataset(
        variables,
        coords | {"time": ("time", times, ATTRS["time"])},
        attrs={
            **cf_attributes("Wind record"),
            "featureType": "timeSeries",
            "interval_hours": interval_hours,
            "evidence": evidence,
            "wind": wind,
            "source": source,
            "notes": "\n".join(notes),
        },
    )
    usual = dict.fromkeys(SAMPLED, Sampling())
    if evidence == "simulated":
        usual |= simulated_sampling(interval_hours)
    each = {key: [own] * len(station) for key, own in usual.items()}
    return with_samplings(record, {**each, **(sampling or {})})


def simulated_sampling(interval_hours: int) -> dict[str, Sampling]:
    """Simulated means are of their whole interval, and so are the maxima."""
    mean = Sampling(interval_hours * HOUR)
    highest = {"gust": Sampling(3, mean.seconds), "max_speed": Sampling(HOUR, mean.seconds)}
    return {"speed": mean, "direction": mean, **highest}


def even_axis(origin: str, first: np.datetime64, last: np.datetime64, interval: int) -> np.ndarray:
    """The times from `first` to `last`, which are in seconds, in steps of `interval` hours."""
    if (last - first) // np.timedelta64(3600 * interval, "s") > MAX_STEPS:
        raise InputError(
            f"{origin}: the times run from {first} to {last}, over {MAX_STEPS:,} steps. "
            "Look for a mistyped year, or split the record."
        )
    ticks = np.arange(first.astype(np.int64), last.astype(np.int64) + 1, 3600 * interval)
    return ticks.view("M8[s]")


def add_notes(record: xr.Dataset, *notes: Note | str) -> xr.Dataset:
    """The record with a line for each of these in its attribute `notes`."""
    lines = [*record.attrs.get("notes", "").splitlines(), *map(str, notes)]
    return record.assign_attrs(notes="\n".join(lines))


def stored_plan(record: xr.Dataset) -> list[Sequence[str]]:
    """The rows of a record's attribute `plan`, which says how its files were read."""
    return json.loads(record.attrs.get("plan", "[]"))


def wind_kind(data: xr.Dataset) -> str:
    """Whether a record or a result is of measured, potential or height-corrected wind."""
    return str(data.attrs.get("wind", MEASURED))


def _months(time: Times) -> tuple[Index, Index]:
    """The months that sorted times span, and how many of the times each has."""
    first, last = time[[0, -1]].astype("datetime64[M]")
    months = np.arange(first, last + 2)
    # Finding where the months start is many times faster than converting each time.
    lengths = np.diff(np.searchsorted(time, months.astype(time.dtype)))
    return months[:-1].astype(np.intp), lengths


def month_number(time: Times) -> Index:
    """Months since January 1970 of sorted times."""
    return np.repeat(*_months(time))


def start_month(record: xr.Dataset) -> int:
    """The month, January being 1, in which the record's years start."""
    return int(record.attrs.get("start_month", 1))


def starting_in(record: xr.Dataset, month: int | None) -> xr.Dataset:
    """The record with years that start in this month; None leaves them as they are."""
    if month is None or month == start_month(record):
        return record
    if month not in range(1, 13):
        raise InputError(f"Years cannot start in month {month!r}. Give 1 to 12, as 7 for July.")
    if record.attrs["interval_hours"] >= HOURS_PER_YEAR:
        raise InputError("A list of annual maxima has its years already. Give no starting month.")
    return record.assign_attrs(start_month=int(month))


def year_index(record: xr.Dataset) -> tuple[Index, Index]:
    """The years (UTC) that a record spans, and each time's position among them.

    A year that starts in a later month than January is named for the calendar year of its start.
    """
    months, lengths = _months(record.time.values)
    year = (months - start_month(record) + 1) // 12 + 1970
    return np.arange(year[0], year[-1] + 1), np.repeat(year - year[0], lengths)


def lacks_direction(record: xr.Dataset) -> Flags:
    """For each station, whether most hours that are not near calm have no direction."""
    windy = record.speed.values >= WINDY
    return (windy & np.isnan(record.direction.values)).sum(axis=1) > windy.sum(axis=1) / 2


def year_span(years: str | int | Sequence[int]) -> tuple[int, int]:
    """First and last year of "2011-2024", 2011 or (2011, 2024)."""
    text = years if isinstance(years, str) else "-".join(map(str, np.atleast_1d(years)))
    match = re.fullmatch(r"\s*(\d{1,4})\s*(?:[-\u2013]\s*(\d{1,4})\s*)?", text)
    if not match or int(match[1]) > int(match[2] or match[1]):
        raise InputError(f"Cannot read the years {years!r}. Give first and last, as in 2011-2024.")
    return int(match[1]), int(match[2] or match[1])


def station_ids(stations: str | int | Iterable[str | int]) -> list[str]:
    """Ids or names as a list of text, from a list, one number, or text with commas."""
    given = np.asarray(stations).tolist() if hasattr(stations, "dtype") else stations
    several = str(given).split(",") if isinstance(given, str) or not np.iterable(given) else given
    return list(dict.fromkeys(str(station).strip() for station in several))


def known_as(record: xr.Dataset | xr.DataArray) -> dict[str, str]:
    """The id for each way to name a station: its id, its name, or its USAF number if unique."""
    ids = record.station.values.ravel().tolist()
    named = "name" in getattr(record, "variables", record.coords)
    names = record["name"].values.ravel().tolist() if named else ids
    usaf = [re.sub(r"(?<=^\w{6})-\d{5}$", "", station) for station in ids]
    counts = Counter(usaf)
    known = {number: i for number, i in zip(usaf, ids, strict=True) if counts[number] == 1}
    return known | dict(zip(names, ids, strict=True)) | {i: i for i in ids}


def at_stations_of(lead: xr.Dataset, result: xr.Dataset) -> xr.Dataset:
    """The result at the stations of `lead`. If either has none, the result stays as it is."""
    if "station" not in lead.coords or "station" not in getattr(result, "coords", ()):
        return result
    along = select(RESULT.by_station().mend(result), lead.station.values)
    return along.sel(station=lead.station.values)


@takes(record=RESULT)
def select(
    record: xr.Dataset | xr.DataArray, stations: Stations = None, years: Years = None
) -> Any:
    """Narrow a record to some stations, by id or name, and to some calendar years in UTC.

    It takes the stations of any result too, such as a smoothed model, and changes nothing else.

    Parameters
    ----------
    stations
        One or a list, in the order wanted. None keeps all.
    years
        One year, or the first and last, as in "2011-2024" or ``(2011, 2024)``. None keeps all.

    Examples
    --------
    >>> record = wind.load(stations=["240", "260", "310"])
    >>> part = wind.select(record, ["Vlissingen", "240"], years="1970-1971")
    >>> wind.describe(part)[["name", "start", "end"]]
                   name             start               end
    station
    310      Vlissingen  1970-01-01T00:00  1971-12-31T23:00
    240        Schiphol  1970-01-01T00:00  1971-12-31T23:00
    """
    if stations is not None:
        if "station" not in record.coords:
            raise InputError("These data have no station ids. Select without drop=True.")
        known, wanted = known_as(record), station_ids(stations)
        if unknown := [station for station in wanted if station not in known]:
            ids = ", ".join(record.station.values.flat)
            raise InputError(f"No station {', '.join(unknown)} here. Choose from {ids}.")
        if "station" in record.dims:
            record = record.sel(station=list(dict.fromkeys(known[one] for one in wanted)))
    if years is not None:
        if not record.sizes.get("time") or not hasattr(record.time, "dt"):
            raise InputError("These data have no times. Select the years in the record itself.")
        first, last = year_span(years)
        year = record.time.dt.year.values
        start, end = year.min(), year.max()
        inside = np.flatnonzero((year >= first) & (year <= last))
        if not inside.size:
            raise NoWind(f"No data in {first}-{last}. Choose years within {start}-{end}.")
        if first < start or last > end:
            note(
                Note(
                    "fewer-years",
                    f"{first}-{last} was asked for, but the record covers {start}-{end}.",
                )
            )
        unbroken = inside[-1] - inside[0] < inside.size  # a slice makes no copy
        record = record.isel(time=slice(inside[0], inside[-1] + 1) if unbroken else inside)
    return record
