"""A CF time variable as clock times, whatever its unit, precision and calendar."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from analysis.reading import times
from analysis.reading.formats.netcdf.variables import attribute
from analysis.support.arrays import Array, Times

_UNITS = re.compile(
    r"(?P<unit>\w+?)s? since (?P<date>-?\d{1,4}-\d\d?(?:-\d\d?)?)"
    r"(?:[ t_]+(?P<clock>\d\d?(?::\d\d?(?::\d\d?(?:\.\d*)?)?)?))? *(?P<zone>.*)"
)
_SECONDS = {
    **dict.fromkeys(["day", "d"], 86_400.0),
    **dict.fromkeys(["hour", "hr", "h"], 3600.0),
    **dict.fromkeys(["minute", "min"], 60.0),
    **dict.fromkeys(["second", "sec", "s"], 1.0),
    "millisecond": 1e-3,
    "microsecond": 1e-6,
    "nanosecond": 1e-9,
}
_EPOCH = "seconds since 1970-01-01"
_REAL = ("standard", "gregorian", "proleptic_gregorian")
_GRAINS = (43_200, 10_800, 3600, 1800, 900, 600, 300, 60, 10)


@dataclass(frozen=True)
class Written:
    """Times as seconds since 1970 in their own calendar and zone, good to `error` seconds.

    `offset` is in hours east of Greenwich, and None if no zone is stated. Times that each
    carried their zone are `absolute`, and in UTC.
    """

    seconds: Array
    calendar: str
    offset: float | None
    error: float
    absolute: bool = False

    @property
    def is_real(self) -> bool:
        """Whether the calendar is the real one, and not a model's such as 360_day."""
        return self.calendar in _REAL

    def rounded(self) -> tuple[Array, bool]:
        """Round to the coarsest time step within the error, and say whether that succeeded."""
        for grain in _GRAINS:
            if grain > 2 * self.error:
                near = np.round(self.seconds / grain) * grain
                if not (abs(near - self.seconds) > self.error).any():
                    return near, True
        return np.round(self.seconds), self.error <= 1

    def dates(self, seconds: Array) -> Times:
        """These seconds of the calendar as real times; NaT for a date that does not exist."""
        known = abs(seconds) < 1e12  # neither missing nor a fill value
        whole = np.where(known, seconds, 0).astype(np.int64)
        if self.is_real:
            return np.where(known, whole.view("M8[s]"), times.NAT)
        import cftime

        days, day_of = np.unique(whole // 86_400, return_inverse=True)
        named = cftime.num2date(days * 86_400, _EPOCH, self.calendar)
        year, month, day = np.array([(d.year, d.month, d.day) for d in named]).T
        dates = times.from_parts(year, month, day)
        if self.calendar == "360_day":
            # Three months of 30 days just fill January to March, so no storm is lost.
            counted = times.from_parts(year, 1, 1) + (30 * month + day - 31).astype("m8[D]")
            dates = np.where(month <= 3, counted, dates)
        return np.where(known, dates[day_of] + (whole % 86_400).astype("m8[s]"), times.NAT)


def _origin(units: str, calendar: str) -> tuple[float, float, float | None]:
    """Seconds in a unit, the seconds since 1970 from which it counts, and the zone's offset."""
    import cftime

    match = _UNITS.fullmatch(units.lower())
    if not match or match["unit"] not in _SECONDS:
        raise ValueError(f"{units!r} counts no days, hours, minutes or seconds from a date")
    # cftime takes an offset such as -6:00, which is CF's own example, for UTC.
    zone = re.sub(r"^(?=\d)", "+", match["zone"].strip("()"))
    offset = times.zone_offset(zone) if zone else None
    if zone and offset is None:
        raise ValueError(f"the zone in {units!r} is not known")
    year, month, day = [*map(int, re.findall(r"(?:^-)?\d+", match["date"])), 1][:3]
    clock = zip((match["clock"] or "0").split(":"), (3600, 60, 1), strict=False)
    midnight = cftime.date2num(cftime.datetime(year, month, day, calendar=calendar), _EPOCH)
    return _SECONDS[match["unit"]], midnight + sum(float(n) * size for n, size in clock), offset


def _error(numbers: Array, single: bool) -> float:
    """How far the numbers may be off, by single precision or by few decimals."""
    known = numbers[abs(numbers) < 1e30]
    fractions = (known % 1).any()
    errors = [0.0]
    if single or (fractions and (known.astype(np.float32) == known).all()):
        errors.append(0.75 * float(np.spacing(np.float32(abs(known).max(initial=0)))))
    if fractions:
        errors += [10.0**-n for n in range(3, 7) if (abs(known.round(n) - known) < 1e-9).all()]
    return max(errors)


def written(variable: xr.Variable, like: xr.Variable) -> Written:
    """Parse a variable's times, flattened. Bounds take their unit and calendar from `like`."""
    units = attribute(variable, "units") or attribute(like, "units")
    calendar = (attribute(like, "calendar") or "standard").lower()
    single = "float32" in (str(variable.encoding.get("dtype")), str(variable.dtype))
    values = variable.values.ravel()
    if values.dtype.kind in "iuf":
        unit, origin, offset = _origin(units, calendar)
        numbers = values.astype(float)
        error = max(_error(numbers, single) * unit, 0.5)
        return Written(origin + numbers * unit, calendar, offset, error)
    if hasattr(values[0], "calendar"):
        import cftime

        calendar = values[0].calendar
        seconds = cftime.date2num(values, _EPOCH).astype(float)
    else:
        if values.dtype.kind in "SU":
            values = np.char.replace(values.astype(str), "_", " ")
        index = pd.DatetimeIndex(pd.to_datetime(values, format="ISO8601"))
        utc = index.tz_convert(None) if index.tz else index
        calendar = "proleptic_gregorian"
        seconds = (utc.to_numpy("M8[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
        if index.tz or getattr(variable.dtype, "tz", None):
            return Written(seconds, calendar, 0, 0.5, absolute=True)
    if " since " not in units:
        return Written(seconds, calendar, None, 0.5)
    # xarray has decoded these to UTC, and kept the errors of the numbers.
    unit, origin, offset = _origin(units, calendar)
    seconds = seconds + 3600 * (offset or 0)
    error = max(_error((seconds - origin) / unit, single) * unit, 0.5)
    return Written(seconds, calendar, offset, error)
