"""Day or night: Rijkoort's table of hours, and the solar elevation that stands in for it."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import xarray as xr

from analysis import published
from analysis.records.record import month_number
from analysis.support.arrays import Array, Flags, Index, Times
from analysis.support.messages import InputError, Note, note

DayRule = str | Sequence[Sequence[int]]
_DE_BILT = "260"
_NETHERLANDS = {"latitude": (50.7, 53.8), "longitude": (3.2, 7.3)}


def solar_elevation(time: Times, latitude: float, longitude: float) -> Array:
    """Elevation of the sun's centre in degrees at UTC times, without refraction.

    The Astronomical Almanac's low-precision formulae, far finer than the hour that they decide.
    """
    days = (time - np.datetime64("2000-01-01T12:00:00")) / np.timedelta64(1, "D")
    anomaly = np.radians(357.528 + 0.9856003 * days)
    ecliptic = np.radians(
        280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    )
    tilt = np.radians(23.439 - 4e-7 * days)
    declination = np.arcsin(np.sin(tilt) * np.sin(ecliptic))
    ascension = np.arctan2(np.cos(tilt) * np.sin(ecliptic), np.cos(ecliptic))
    hour_angle = np.radians(280.46061837 + 360.98564736629 * days + longitude) - ascension
    phi = np.radians(latitude)
    sine = np.sin(phi) * np.sin(declination)
    sine += np.cos(phi) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(np.clip(sine, -1, 1)))


@cache
def table_hours() -> Index:
    """First and last day hour of each month, named by their end in UTC (Smits Table 3.1)."""
    return published.table("smits", "3.1")[["first", "last"]].to_numpy()


def _within_hours(time: Times, hours: Index) -> Flags:
    first, last = hours[month_number(time) % 12].T
    ending = time.astype("datetime64[h]").astype(np.intp) % 24 + 1
    # Far from Greenwich the day runs through midnight UTC.
    return (ending - first) % 24 <= (last - first) % 24


@cache
def day_elevation() -> tuple[float, float]:
    """The solar elevation (degrees) that best matches Rijkoort's table at De Bilt.

    Returns the angle, to 0.1 degree, and the share of hours on which the two then agree.
    """
    time = np.arange("2001-01-01", "2005-01-01", dtype="datetime64[h]")
    place = published.stations().loc[_DE_BILT]
    elevation = solar_elevation(time + np.timedelta64(30, "m"), place.latitude, place.longitude)
    angles = np.arange(200) / 10
    agreement = ((elevation > angles[:, None]) == _within_hours(time, table_hours())).mean(axis=1)
    return float(angles[agreement.argmax()]), float(agreement.max())


def _in_netherlands(latitude: float, longitude: float) -> bool:
    (south, north), (west, east) = _NETHERLANDS.values()
    return south <= latitude <= north and west <= longitude <= east


def is_day(record: xr.Dataset, rule: DayRule = "auto") -> xr.DataArray:
    """Whether each hour of each station is daytime, by the `day` rule of `Strata`."""
    time = record.time.values
    tabled = _within_hours(time, table_hours() if isinstance(rule, str) else np.asarray(rule))
    day = np.tile(tabled, (record.sizes["station"], 1))
    if isinstance(rule, str) and rule != "table":
        places = np.column_stack([record.latitude.values, record.longitude.values])
        placed = np.isfinite(places).all(axis=1)
        if (lost := record.station.values[~placed]).size:
            if rule == "sun":
                raise InputError(
                    f"Station {', '.join(lost)}: no position is known, so the sun cannot be "
                    "placed. Give --lat and --lon."
                )
            text = "No position is known, so Dutch day hours are assumed. Give --lat and --lon."
            note(Note("dutch-day-hours", text).at(*lost))
        for row in np.flatnonzero(placed):
            if rule == "sun" or not _in_netherlands(*places[row]):
                elevation = solar_elevation(time + np.timedelta64(30, "m"), *places[row])
                day[row] = elevation > day_elevation()[0]
    return xr.DataArray(day, dims=("station", "time"), coords=record.speed.coords)
