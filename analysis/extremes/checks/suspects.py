"""What is suspect about a record's highest values, whatever the model."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from analysis.extremes.storm_features import describe_peaks
from analysis.extremes.years import MIN_COVERAGE, coverage
from analysis.records.quality import STORMY
from analysis.records.record import year_index
from analysis.records.units import KMH, KNOT
from analysis.records.variables import is_annual
from analysis.support.arrays import Index

_USUAL = {"speed": (6, 33), "max_speed": (6, 33), "gust": (9, 48), "daily mean": (3, 26)}
"""Between these (m/s) lies the median annual maximum at all but the most extreme sites."""
_WINDIEST_MEAN = 11.0
_SHOWN = 3


def peak_time(station: xr.Dataset, position: int) -> str:
    """The time of a value as `exclude` takes it: the hour, or for daily values the day."""
    unit = "h" if station.attrs["interval_hours"] < 24 else "D"
    return str(station.time.values[position].astype(f"datetime64[{unit}]"))


def _yearly_peaks(station: xr.Dataset) -> Index:
    """Positions of each year's highest value, the highest first."""
    speed = np.fmax(station.speed.values, -1)
    starts = np.flatnonzero(np.diff(year_index(station)[1], prepend=-1))
    peaks = starts + [part.argmax() for part in np.split(speed, starts[1:])]
    return np.array(sorted(peaks[speed[peaks] > 0], key=lambda peak: -speed[peak]), np.intp)


def lone_peaks(station: xr.Dataset, peaks: Index) -> np.ndarray:
    """Whether each peak stands far above the usual annual maximum with no storm around it.

    A storm lifts the values beside it, or the interval's mean, and a true mean has a gust to
    match. With thunder, a peak must stand higher still.
    """
    speed, daily = station.speed.values, station.attrs["interval_hours"] >= 24
    described = describe_peaks(station, peaks)
    times = np.where(described["thunder"] == 1, 2, 1.6 if daily else 1.3)
    high = speed[peaks] > times * np.median(speed[_yearly_peaks(station)])
    if not high.any():
        return high
    due = np.flatnonzero(station.spacing.values)
    reports, places = np.pad(speed[due], 1, constant_values=np.nan), np.searchsorted(due, peaks)
    beside = np.fmax(reports[places], reports[places + 2])
    stormy = beside > np.minimum(np.nanquantile(speed, STORMY), speed[peaks] / 2)
    if "mean_speed" in station:
        stormy |= speed[peaks] < (4 if daily else 2.5) * station.mean_speed.values[peaks]
    stormy |= (described["gustiness"] >= 1) & (described["gustiness"] < 2.5)
    return high & (~stormy | (described["gustiness"] < 0.9))


def _unit(station: xr.Dataset, variable: str, usual: float) -> Iterator[str]:
    daily_mean = variable == "speed" and station.attrs["interval_hours"] >= 24
    low, high = _USUAL["daily mean" if daily_mean else variable]
    mean = float(station.speed.mean())
    if usual > high or (variable == "speed" and mean > _WINDIEST_MEAN):
        yield (
            f"WARNING: the speeds may not be in m/s. Few places have a usual annual maximum of "
            f"{usual:.1f}{f' and a mean of {mean:.1f}' * (variable == 'speed')}; from knots it "
            f"would be {usual * KNOT:.1f} m/s, and from km/h {usual * KMH:.1f}. Check --units."
        )
    elif usual < low:
        yield (
            f"WARNING: the speeds may have been converted twice, as the usual annual maximum is "
            f"only {usual:.1f} m/s. Check --units."
        )


def _peaks(station: xr.Dataset, peaks: Index) -> Iterator[str]:
    speed, described = station.speed.values, describe_peaks(station, peaks)
    lone = lone_peaks(station, peaks)
    for peak, thunder in list(zip(peaks[lone], described["thunder"][lone], strict=True))[:_SHOWN]:
        doubt = "It may be a fault"
        if thunder == 1 or station.spacing.values[peak] > 1:
            doubt = "These data cannot tell a fault from a short storm"
        yield (
            f"WARNING: {speed[peak]:.1f} m/s on {peak_time(station, peak)} is a lone spike, with "
            f"no storm around it{', though there was thunder' * int(thunder == 1)}. {doubt}; "
            f"--exclude {peak_time(station, peak)} leaves it out."
        )
    cut = peaks[(described["gap"] == 1) & (speed[peaks] >= np.median(speed[peaks]))][:_SHOWN]
    if cut.size:
        listed = ", ".join(f"{speed[peak]:.1f} m/s on {peak_time(station, peak)}" for peak in cut)
        yield f"A gap follows the peak of {listed}, so the wind may have gone higher."


def suspicions(record: xr.Dataset, variable: str) -> list[str]:
    """For each station of `observe`'s result: a wrong unit, lone spikes, peaks before gaps."""
    lines = []
    for row, share in enumerate(coverage(record).values):
        station = record.isel(station=row)
        peaks = _yearly_peaks(station)
        found: list[str] = []
        whole = peaks[share[year_index(station)[1][peaks]] >= MIN_COVERAGE / 2]
        if whole.size:
            found += _unit(station, variable, float(np.median(station.speed.values[whole])))
        if whole.size and not is_annual(record):
            found += _peaks(station, peaks)
        lines.append("\n".join(found))
    return lines
