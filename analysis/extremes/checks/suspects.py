"""What is suspect about a record's highest values, whatever the model."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from analysis.extremes.storm_features import describe_peaks
from analysis.records.record import year_index
from analysis.records.spikes import stands_alone
from analysis.records.units import KMH, KNOT
from analysis.records.variables import is_annual
from analysis.support.arrays import Array, Flags, Index
from analysis.support.messages import Note, Severity

_USUAL = {"speed": (6, 33), "max_speed": (6, 33), "gust": (9, 48), "daily mean": (3, 26)}
"""Between these (m/s) lies the median annual maximum at all but the most extreme sites."""
_WINDIEST_MEAN = 11.0
_TIMES_HOURLY, _TIMES_DAILY, _TIMES_THUNDER = 1.3, 1.6, 2.0
"""How many times the median annual maximum a peak must reach before it is doubted."""
_SHOWN = 3


def yearly_peaks(seen: xr.Dataset) -> tuple[Index, Array]:
    """The position and the value (m/s) of each year's highest speed, on station x year.

    The value is NaN in a year that has none.
    """
    speed, (years, index) = np.atleast_2d(seen.speed.values), year_index(seen)
    starts = np.searchsorted(index, range(years.size))
    places = np.empty((len(speed), starts.size), np.intp)
    for year, (start, part) in enumerate(zip(starts, np.split(speed, starts[1:], 1), strict=True)):
        # argmax stops at a NaN, so only the rows that have one need more work.
        place = np.array([row.argmax() for row in part])
        gaps = np.isnan(part[np.arange(len(part)), place])
        place[gaps] = np.fmax(part[gaps], -1).argmax(axis=1)
        places[:, year] = start + place
    return places, np.take_along_axis(speed, places, axis=1)


def _least_doubted(station: xr.Dataset) -> float:
    return _TIMES_DAILY if station.attrs["interval_hours"] >= 24 else _TIMES_HOURLY


def lone_peaks(station: xr.Dataset, peaks: Index) -> Flags:
    """Whether each peak stands far above the usual annual maximum, with no storm around it."""
    speed, maxima = station.speed.values[peaks], yearly_peaks(station)[1]
    times = speed / np.median(maxima[maxima > 0])
    lone = times > _least_doubted(station)
    lone[lone] = stands_alone(station, peaks[lone])
    if lone.any():
        lone &= (describe_peaks(station, peaks)["thunder"] != 1) | (times > _TIMES_THUNDER)
    return lone


def _peak_time(station: xr.Dataset, position: int) -> str:
    """The time of a value as `exclude` takes it: the hour, or for daily values the day."""
    unit = "h" if station.attrs["interval_hours"] < 24 else "D"
    return str(station.time.values[position].astype(f"datetime64[{unit}]"))


def _wrong_unit(speed: Array, variable: str, daily: bool, usual: float) -> Iterator[Note]:
    """Doubt the unit if the `usual` (median) annual maximum or the mean `speed` is implausible."""
    low, high = _USUAL["daily mean" if variable == "speed" and daily else variable]
    # A sample of some 200 values tells whether the mean is worth finding.
    windy = (
        variable == "speed"
        and not np.median(speed[:: speed.size // 200 + 1]) < _WINDIEST_MEAN / 1.5
    )
    mean = np.nanmean(speed) if windy else 0
    if usual > high or mean > _WINDIEST_MEAN:
        text = (
            f"The speeds may not be in m/s. Few places have a usual annual maximum of {usual:.1f}"
            f"{f' and a mean of {mean:.1f}' if mean else ''}; from knots it would be "
            f"{usual * KNOT:.1f} m/s, and from km/h {usual * KMH:.1f}. Check --units."
        )
        yield Note("unit-too-high", text, Severity.WARNING)
    elif usual < low:
        text = (
            "The speeds may have been converted twice, as the usual annual maximum is only "
            f"{usual:.1f} m/s. Check --units."
        )
        yield Note("unit-too-low", text, Severity.WARNING)


def _spikes(station: xr.Dataset, peaks: Index) -> Iterator[Note]:
    for peak in peaks[lone_peaks(station, peaks)][:_SHOWN]:
        thunder = describe_peaks(station, np.array([peak]))["thunder"][0] == 1
        doubt, time = "It may be a fault", _peak_time(station, peak)
        if thunder or station.spacing.values[peak] > 1:
            doubt = "These data cannot tell a fault from a short storm"
        text = (
            f"{station.speed.values[peak]:.1f} m/s on {time} is a lone spike, with no storm around "
            f"it{', though there was thunder' if thunder else ''}. {doubt}; --exclude {time} "
            "leaves it out."
        )
        yield Note("lone-spike", text, Severity.WARNING, values={"time": time})


def _before_gaps(station: xr.Dataset, peaks: Index) -> Iterator[Note]:
    speed = station.speed.values
    if (cut := peaks[describe_peaks(station, peaks)["gap"] == 1][:_SHOWN]).size:
        listed = ", ".join(f"{speed[peak]:.1f} m/s on {_peak_time(station, peak)}" for peak in cut)
        text = f"A gap follows the peak of {listed}, so the wind may have gone higher."
        yield Note("peak-before-gap", text)


def suspicions(seen: xr.Dataset, places: Index, maxima: Array, telling: Flags) -> list[list[Note]]:
    """For each `observe`d station: a wrong unit, lone spikes, and high peaks before gaps.

    `places` and `maxima` are the `yearly_peaks`. Only the `telling` years show what is usual.
    """
    variable, interval = seen.status.attrs["variable"], seen.attrs["interval_hours"]
    least, following = _least_doubted(seen), np.arange(1, 3 // interval + 2)
    found: list[list[Note]] = []
    for row, (speed, highest) in enumerate(zip(seen.speed.values, maxima, strict=True)):
        found.append([])
        if not (usual := highest[telling[row] & (highest > 0)]).size:
            continue
        found[row] += _wrong_unit(speed, variable, interval >= 24, float(np.median(usual)))
        if is_annual(seen):
            continue
        # Most stations have neither a high peak nor a blank after one, and need no closer look.
        peaks = places[row, np.argsort(-highest, kind="stable")[: (highest > 0).sum()]]
        median = np.median(speed[peaks])
        if speed[peaks[0]] > least * median:
            found[row] += _spikes(seen.isel(station=row), peaks)
        upper = peaks[speed[peaks] >= median]
        after = upper[:, None] + following
        if after.max() >= speed.size or np.isnan(speed[after]).any():
            found[row] += _before_gaps(seen.isel(station=row), upper)
    return found
