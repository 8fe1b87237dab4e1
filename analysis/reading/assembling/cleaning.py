"""From one station's raw rows to values on a regular time axis, counting all that is dropped."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading.planning.plan import Notes
from analysis.records.observing.schedule import schedule_notes
from analysis.records.record import month_number
from analysis.records.sampling import HOUR, Sampling
from analysis.records.step import detect_step
from analysis.support.arrays import Array, Flags, Index, Times
from analysis.support.messages import InputError

Values = dict[str, Array]
Samplings = dict[str, Sampling]

LIMITS = {"speed": 80.0, "max_speed": 80.0, "gust": 115.0}
"""Speeds in m/s beyond any measured mean or gust."""
_RANGES = {"direction": (360.0, " degrees"), "thunder": (1.0, "")}
_READINGS_OF_A_MEAN = 4
"""With at least this many readings an hour, their average counts as an hourly mean."""
_INTERVALS = (24, 12, 6, 4, 3, 2)


def _when(time: np.datetime64) -> str:
    return str(time.astype("datetime64[m]")).replace("T", " ")


def any_speed(values: Values) -> Array:
    """The mean speed; where there is none, the highest mean or else the gust."""
    speed = values["speed"]
    for key in ("max_speed", "gust"):
        if key in values:
            speed = np.where(np.isnan(speed), values[key], speed)
    return speed


def set_aside_impossible(time: Times, values: Values, notes: Notes) -> Values:
    """NaN for values that cannot occur; north as 360, and no direction in a calm."""
    clean = dict(values)
    for key, column in values.items():
        limit, unit = _RANGES.get(key) or (LIMITS[key], " m/s")
        wrong = (column < 0) | (column > limit)
        if wrong.any():
            row = wrong.argmax()
            notes.doubt(
                "impossible-values",
                f"{wrong.sum()} impossible {key} values are set aside, such as "
                f"{column[row]:.4g}{unit} at {_when(time[row])}",
            )
            clean[key] = np.where(wrong, np.nan, column)
    if "direction" in clean:
        clean["direction"] = direction = np.where(any_speed(clean) > 0, clean["direction"], np.nan)
        direction[direction == 0] = 360
    return clean


def _starts(sorted_keys: np.ndarray) -> Index:
    return np.flatnonzero(np.append(True, sorted_keys[1:] != sorted_keys[:-1]))


def _daylight_saving(twice: Times) -> str:
    when = pd.DatetimeIndex(twice)
    autumn = (when.day_of_week >= 5) & when.month.isin([3, 4, 9, 10, 11]) & (when.hour <= 3)
    return "; they fall where clocks go back (see --timezone)" if autumn.all() else ""


def too_many_clashes(clashes: int, times: int) -> bool:
    """Whether so many times with several speeds show that the rows are not one series."""
    return clashes > max(times / 2, 1) or clashes > max(times / 20, 24)


def merge_duplicates(
    origin: str, time: Times, values: Values, notes: Notes
) -> tuple[Times, Values]:
    """Sort by time and merge rows of equal time. Values on which they disagree become NaN."""
    ticks = time.view(np.int64)
    if (ticks[1:] > ticks[:-1]).all():
        return time, values
    order = np.argsort(ticks, kind="stable")
    time = time[order]
    starts = _starts(time)
    copies = np.diff(starts, append=time.size)
    repeated = copies > 1
    rows, firsts = order[np.repeat(repeated, copies)], copies[repeated].cumsum() - copies[repeated]
    merged, clashes = {}, {}
    for key, column in values.items():
        low, high = (f.reduceat(column[rows], firsts) for f in (np.fmin, np.fmax))
        merged[key], clashes[key] = column[order[starts]], high - low > 1e-6
        merged[key][repeated] = np.where(clashes[key], np.nan, high)
    most = max(clashes[key].sum() for key in LIMITS if key in clashes)
    if too_many_clashes(most, starts.size):
        raise InputError(
            f"{origin}: {most} of {starts.size} times come more than once with different speeds. "
            "Read the files of different places, heights or zones one by one."
        )
    clash = np.any(list(clashes.values()), axis=0)
    twice = time[starts][repeated][clash]
    if equal := (~clash).sum():
        text = f"{equal} times that come more than once with equal values are merged"
        notes.detail("equal-duplicates", text)
    if clash.any():
        notes.doubt(
            "clashing-duplicates",
            f"{clash.sum()} duplicate times have different values, which are set aside, such as "
            f"{_when(twice[0])}{_daylight_saving(twice)}",
        )
    return time[starts], merged


def _usual(hours: Times, count: Array) -> Array:
    """The median number of readings an hour in each hour's month; NaN for an hour with none."""
    month = month_number(hours)
    counts = pd.Series(np.where(count > 0, count, np.nan))
    months = counts.groupby(month)
    usual = months.median().mask(months.count() < 3, counts.median())  # too few hours to tell
    return np.where(count > 0, usual.to_numpy()[np.searchsorted(usual.index, month)], np.nan)


def _thin(time: Times, valid: Flags, starts: Index, count: Array, usual: Array) -> Flags:
    """Flag the hours with under half the usual number of readings in their month.

    Hours on a slower schedule are exempt. Such a schedule shows as two successive sparse hours of
    one month with their readings at the same minutes.
    """
    if not ((count > 0) & (count < count.max() / 2)).any():
        return np.zeros(count.size, bool)
    month, sparse = month_number(time[starts]), count < usual / 2
    minutes = np.where(valid, 1 << time.view(np.int64) // 60 % 60, 0)
    minutes, known = np.bitwise_or.reduceat(minutes, starts), np.flatnonzero(count)
    again = known[1:][(np.diff(minutes[known]) == 0) & sparse[known[1:]]]
    schedules = set(zip(month[again], minutes[again], strict=True))
    sparse[sparse] = [h not in schedules for h in zip(month[sparse], minutes[sparse], strict=True)]
    return sparse


def _highest_readings(speed: Array, starts: Index, usual: Array, notes: Notes) -> Values:
    """Each hour's highest reading as `max_speed`, only in months with the usual logging rate."""
    if not (usual >= 2).any():
        return {}
    rate = np.quantile(usual[usual >= 2], 0.5, method="lower")
    alike = (usual > rate / 1.5) & (usual < rate * 1.5)
    if others := (~alike & (usual > 0)).sum():
        notes.doubt(
            "mixed-rates",
            f"max_speed is the highest of {rate:g} readings an hour, so {others} hours with "
            "another rate have none",
        )
    return {"max_speed": np.where(alike, np.fmax.reduceat(speed, starts), np.nan)}


def _hourly_sampling(rows: Samplings, usual: Array, own_maximum: bool) -> Samplings:
    """The `Sampling` of the hourly values, from that of the readings and their usual number."""
    fine = usual[usual >= 2]
    if not fine.size:
        return rows
    count, mean = float(np.median(fine)), rows["speed"]
    covered = min(count * mean.seconds, HOUR) if mean.seconds is not None else None
    mostly_fine = fine.size > 0.9 * (usual > 0).sum()
    whole = (count >= _READINGS_OF_A_MEAN or covered == HOUR) and mostly_fine
    hourly = replace(mean, seconds=HOUR if whole else None)
    found = {"speed": hourly, "direction": replace(rows["direction"], seconds=hourly.seconds)}
    for key in ("gust", "max_speed"):
        span = rows[key].span
        found[key] = replace(rows[key], span=span and min(count * span, HOUR))
    return found if own_maximum else found | {"max_speed": replace(mean, span=covered)}


def to_hourly(
    time: Times, values: Values, sampling: Samplings, notes: Notes
) -> tuple[Times, Values, Samplings]:
    """Hourly values with their `step`: mean speed, vector-mean direction, highest gust and reading.

    An hour that lacks most of its readings has no mean, but keeps its highest values.
    """
    values = {**values, "step": detect_step(time, values["speed"])}
    hour = (time.view(np.int64) // 3600 * 3600).view("datetime64[s]")
    if np.diff(hour.view(np.int64)).all():
        return hour, values, sampling
    starts = _starts(hour)
    valid = np.isfinite(values["speed"])
    count = np.add.reduceat(valid, starts, dtype=float)
    usual = _usual(time[starts], count)
    thin = _thin(time, valid, starts, count, usual)
    count[count == 0] = np.nan
    speed = np.nan_to_num(values["speed"])
    highest = (key for key in values if key not in ("speed", "direction"))
    hourly = {key: np.fmax.reduceat(values[key], starts) for key in highest}
    hourly["speed"] = np.where(thin, np.nan, np.add.reduceat(speed, starts) / count)
    if "max_speed" not in values:
        hourly |= _highest_readings(values["speed"], starts, usual, notes)
    hourly["step"] = hourly["step"] / np.fmax(count, 1)
    if "direction" in values:
        meanless = np.repeat(np.isnan(count), np.diff(starts, append=time.size))
        weight = np.where(meanless, any_speed(values), speed)
        vector = np.nan_to_num(weight * np.exp(1j * np.radians(values["direction"])))
        mean = np.add.reduceat(vector, starts)
        angle = 360 - np.round(-np.angle(mean, deg=True), 6) % 360
        hourly["direction"] = np.where((np.abs(mean) > 1e-9) & ~thin, angle, np.nan)
    key, result = ("speed", "means") if valid.any() else ("gust", "maxima")
    if key in values:
        before, after = (np.isfinite(v[key]).sum() for v in (values, hourly))
        notes.detail("hourly-means", f"{before} readings become {after} hourly {result}")
    if thin.any():
        notes.doubt(
            "thin-hours",
            f"{thin.sum()} hours with under half their readings are left out of the means; "
            f"their highest reading is {np.maximum.reduceat(speed, starts)[thin].max():.1f} m/s",
        )
    return hour[starts], hourly, _hourly_sampling(sampling, usual, "max_speed" in values)


def find_interval(time: Times, notes: Notes) -> tuple[int, Flags]:
    """Hours between the values, and which of the hourly times lie on that grid.

    Where the rate of reporting changes, it is the coarsest grid that holds all the rates.
    """
    hours = time.view(np.int64) // 3600
    gaps = np.diff(hours)
    if (gaps > 1).any():
        notes += schedule_notes(time)
    usual = 1 if gaps.size < 2 or (gaps == 1).mean() > 0.5 else int(np.median(gaps))
    for interval in _INTERVALS if usual in _INTERVALS else ():
        on_grid = hours % interval == np.bincount(hours % interval).argmax()
        if usual % interval == 0 and on_grid.mean() >= 0.98:
            text = f"the values are {interval} h apart, and are not taken as hourly"
            notes.doubt("not-hourly", text)
            if not on_grid.all():
                text = f"{(~on_grid).sum()} values between those hours are left out"
                notes.doubt("off-schedule", text)
            return interval, on_grid
    if usual > 1:
        notes.doubt("uneven-times", f"the values are unevenly spaced, mostly {usual} h apart")
    return 1, np.ones(time.size, dtype=bool)
