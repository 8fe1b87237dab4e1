"""Leaving out values that the user knows to be false."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import reduce
from operator import or_
from typing import Any

import numpy as np
import xarray as xr

from analysis.records.arguments import RECORD, resampled_hours
from analysis.records.record import add_notes, select
from analysis.support.guards import ANY_RECORD, takes
from analysis.support.messages import InputError, Note, Severity, note

_FORM = re.compile(r"(?:(.+)@)?(\d{4}(?:-\d\d-\d\d(?:[T ]\d\d)?)?)(?::00){0,2}")
_LISTED = 50


def _texts(times: Any) -> list[str]:
    """Turn one time or several, given as text, years, dates or timestamps, into a list of texts."""
    if hasattr(times, "dtype"):
        times = np.ravel(times)
    elif isinstance(times, str) or not np.iterable(times):
        times = [] if times is None else [times]
    return [_text(time) for time in times]


def _text(time: Any) -> str:
    if isinstance(time, datetime) and time.tzinfo:
        time = time.astimezone(UTC).replace(tzinfo=None)
    return re.sub(r"(?<=:\d\d)\.0+$", "", str(time))


def _mask(record: xr.Dataset, text: str) -> xr.Variable:
    """The values whose interval overlaps the hour, day or year named."""
    try:
        parts = _FORM.fullmatch(text.strip())
        start = np.datetime64(parts[2] if parts else "?")
    except ValueError as error:
        raise InputError(
            f"Cannot read {text!r} as a time to exclude. Give a day or an hour in UTC, as in "
            "1973-06-13 or 1973-06-13T14, or a year; ID@1973-06-13 is for one station."
        ) from error
    assert parts
    hours = resampled_hours(record) or record.attrs["interval_hours"]
    time, length = record.time.values, np.timedelta64(round(3600 * hours), "s")
    during = (time < start + 1) & (time + length > start)
    if length > np.timedelta64(24, "h"):  # an annual maximum is stamped anywhere in its year
        during = time.astype("datetime64[Y]") == start.astype("datetime64[Y]")
    if not during.any():
        first, last = np.sort(time)[[0, -1]].astype("datetime64[D]")
        raise InputError(f"{text} cannot be excluded. Give a time from {first} to {last}.")
    chosen = record.station.isin(select(record, parts[1]).station.values)
    return chosen.variable & xr.Variable("time", during)


def _excludable(record: xr.Dataset) -> xr.Dataset:
    """The record in its own shape, if it says which station and interval each value is of."""
    labelled = "interval_hours" in record.attrs and "station" in record.coords
    timed = record.sizes.get("time") and (resampled_hours(record) or 1) <= 24
    return record if labelled and timed else RECORD.mend(record)


@takes(record=replace(ANY_RECORD, mend=_excludable))
def exclude(record: xr.Dataset, times: str | int | date | Iterable[object] | None) -> xr.Dataset:
    """The record without its values at times known to be false, which then count as not observed.

    Parameters
    ----------
    times
        One or a list. Each is an hour ("1973-06-13T14"), a day or a year in UTC, at all stations
        or, as in "12960@1973-06-13", at one. A timestamp stands for its hour, even at midnight,
        and a ``datetime.date`` for its day.

    Examples
    --------
    >>> record = wind.load(stations=["240", "310"], years=1973)
    >>> mended = wind.exclude(record, ["1973-01-05T14", "310@1973-06-13"])
    >>> mended.speed.isnull().sum("time").to_series().to_dict()
    {'240': 1, '310': 25}
    """
    if not (texts := _texts(times)):
        return record
    if record.attrs["interval_hours"] < 24 and all(text.endswith("00:00:00") for text in texts):
        text = "These timestamps exclude only the first hour of their days. For days, give dates."
        note(Note("midnight-excluded", text))
    mask = reduce(or_, (_mask(record, text) for text in texts))
    more = f" and {len(texts) - _LISTED} more times" if len(texts) > _LISTED else ""
    line = f"As asked, {int(mask.sum())} values are excluded: {', '.join(texts[:_LISTED])}{more}."
    note(Note("excluded", line, Severity.DETAIL))
    timed = {k: v.where(~mask) for k, v in record.items() if k != "step" and "time" in v.dims}
    return add_notes(record.assign(timed), line)
