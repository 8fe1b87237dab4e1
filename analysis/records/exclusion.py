"""Leaving out values that the user knows to be false."""

import re
from collections.abc import Iterable

import numpy as np
import xarray as xr

from analysis.errors import InputError, note
from analysis.records.arguments import RECORD, takes
from analysis.records.record import select

_FORM = re.compile(r"(?:(.+)@)?(\d{4}(?:-\d\d-\d\d(?:[T ]\d\d)?)?)(?::00){0,2}")


def _mask(record: xr.Dataset, text: str) -> np.ndarray:
    """Station x time: the values whose interval overlaps the hour, day or year named."""
    try:
        parts = _FORM.fullmatch(text.strip())
        start = np.datetime64(parts[2] if parts else "?")
    except ValueError as error:
        raise InputError(
            f"Cannot read {text!r} as a time to exclude. Give a day or an hour in UTC, as in "
            "1973-06-13 or 1973-06-13T14, or a year; ID@1973-06-13 is for one station."
        ) from error
    assert parts
    time, length = record.time.values, np.timedelta64(record.attrs["interval_hours"], "h")
    during = (time < start + 1) & (time + length > start)
    if length > np.timedelta64(24, "h"):  # an annual maximum is stamped anywhere in its year
        during = time.astype("datetime64[Y]") == start.astype("datetime64[Y]")
    if not during.any():
        first, last = time[[0, -1]].astype("datetime64[D]")
        raise InputError(f"{text} cannot be excluded. Give a time from {first} to {last}.")
    return np.outer(np.isin(record.station, select(record, parts[1]).station), during)


@takes(record=RECORD)
def exclude(record: xr.Dataset, times: str | Iterable[object] | None) -> xr.Dataset:
    """The record without its values at times known to be false, which then count as not observed.

    Parameters
    ----------
    times
        One or a list. Each is an hour ("1973-06-13T14"), a day or a year in UTC, at all stations
        or, as in "12960@1973-06-13", at one.

    Examples
    --------
    >>> record = wind.load(stations=["240", "310"], years=1973)
    >>> mended = wind.exclude(record, ["1973-01-05T14", "310@1973-06-13"])
    >>> mended.speed.isnull().sum("time").to_series().to_dict()
    {'240': 1, '310': 25}
    """
    texts = [times] if isinstance(times, str) else [str(time) for time in times or ()]
    if not texts:
        return record
    mask = xr.Variable(("station", "time"), np.any([_mask(record, t) for t in texts], axis=0))
    line = f"As asked, {int(mask.sum())} values are excluded: {', '.join(texts)}."
    note(line)
    timed = {k: v.where(~mask) for k, v in record.items() if k != "step" and "time" in v.dims}
    notes = "\n".join([*record.attrs.get("notes", "").splitlines(), line])
    return record.assign(timed).assign_attrs(notes=notes)
