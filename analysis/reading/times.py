"""Times from numbers, and from a zone to UTC."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.support.arrays import Array, Times
from analysis.support.messages import InputError

NAT = np.datetime64("NaT", "s")
_OFFSETS = {
    0: "z utc gmt ut wet zulu",
    1: "cet mez",
    2: "cest mesz eet sast",
    3: "eest msk",
    8: "awst hkt sgt",
    9: "jst kst",
    9.5: "acst",
    10: "aest",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
    -4: "edt",
    -5: "est cdt",
    -6: "mdt",
    -7: "mst pdt",
    -8: "pst akdt",
    -9: "akst",
    -10: "hst",
}
ZONES = {name: hours for hours, names in _OFFSETS.items() for name in names.split()}
"""Hours east of Greenwich. CST, IST, BST and AST each stand for several zones, and are left out."""


def zone_offset(text: str) -> float | None:
    """Hours east of Greenwich in "+01:00", "UTC-8", "UTC+5.5" or "CET"; None for anything else."""
    text = text.lower().replace("\u2212", "-")
    match = re.fullmatch(r"(?:utc|gmt)? ?([-+]) ?(\d\d?(?:\.\d+)?):?(\d\d)?(?: ?utc)?", text)
    if match:
        return int(match[1] + "1") * (float(match[2]) + int(match[3] or 0) / 60)
    return ZONES.get(text)


def zone_name(hours: float) -> str:
    """A fixed offset as "UTC-8"."""
    return f"UTC{hours:+g}" if hours else "UTC"


def zone_of(name: str) -> tzinfo:
    """The zone of this name or offset."""
    offset = zone_offset(name)
    try:
        return ZoneInfo(name) if offset is None else timezone(timedelta(hours=offset))
    except (KeyError, ValueError, OSError) as error:
        raise InputError(f"Unknown time zone {name!r}. Write Europe/Paris or UTC-8.") from error


def to_utc(local: Times, zone: str) -> Times:
    """UTC of one station's clock times in a zone; NaT for an hour that the clocks skipped."""
    if (offset := zone_offset(zone)) is not None:
        return local - np.timedelta64(round(3600 * offset), "s") if offset else local
    index = pd.DatetimeIndex(local)
    summer, winter = (
        index.tz_localize(zone_of(zone), ambiguous=np.full(local.size, dst), nonexistent="NaT")
        .tz_convert(None)
        .to_numpy("datetime64[s]", copy=True)
        for dst in (True, False)
    )
    # In the hour that comes twice, winter begins where the clock stops advancing.
    known = local[~np.isnat(local)]
    twice = np.flatnonzero(summer < winter)[:: -1 if known.size and known[0] > known[-1] else 1]
    for day in np.unique(local[twice].astype("datetime64[D]")):
        rows = twice[local[twice].astype("datetime64[D]") == day]
        steps = np.diff(local[rows].view(np.int64))
        if (steps < 0).any():
            late = rows[np.argmax(steps < 0) + 1 :]
        else:  # sorted by the clock
            late = rows[pd.Index(local[rows]).duplicated()]
        summer[late] = winter[late]
    return summer


def from_parts(year: ArrayLike, month: ArrayLike, day: ArrayLike, seconds: ArrayLike = 0) -> Times:
    """Times from numbers; NaT where they make no date. 24:00 is the end of the day."""
    y, m, d, s = np.broadcast_arrays(year, month, day, seconds)
    good = (y >= 1) & (y <= 9999) & (m >= 1) & (m <= 12) & (d >= 1) & (s >= 0) & (s <= 86400)
    months = np.where(good, (y - 1970) * 12 + m - 1, 0).astype(np.int64)
    low = months.min(initial=0)
    starts = np.arange(low, months.max(initial=0) + 2).astype("datetime64[M]").astype("M8[D]")
    days = starts[months - low] + np.where(good, d - 1, 0).astype(np.int64)
    good &= days < starts[months - low + 1]
    return np.where(good, days.astype("M8[s]") + np.where(good, s, 0).astype(np.int64), NAT)


def from_digits(yyyymmdd: Array, seconds: ArrayLike = 0) -> Times:
    """Times from dates written as one number."""
    digits = np.nan_to_num(yyyymmdd, posinf=0, neginf=0).astype(np.int64)
    return from_parts(digits // 10_000, digits // 100 % 100, digits % 100, seconds)


def dates_only(time: Times) -> bool:
    """Whether no time has a time of day."""
    return not any(
        (part[~np.isnat(part)].view(np.int64) % 86_400).any() for part in (time[:100], time)
    )


def to_starts(ends: Times) -> Times:
    """The starts of the intervals that end at these times of one station.

    The length is the last gap that came twice running, so that it follows a change of logging
    rate and not a missing value.
    """
    distinct = np.unique(ends[~np.isnat(ends)])
    if distinct.size < 2:
        return ends - np.timedelta64(1, "h")
    gaps = pd.Series(np.diff(distinct).view(np.int64))
    steady = gaps.where(gaps.eq(gaps.shift(1)) | gaps.eq(gaps.shift(-1)))
    length = np.minimum(gaps, steady.ffill().bfill().fillna(gaps.median())).to_numpy()
    place = (np.searchsorted(distinct, ends) - 1).clip(0, length.size - 1)
    return ends - length[place].astype("timedelta64[s]")
