"""What a variable's values are of at each station, and how its attributes say so."""

import json
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import xarray as xr

MINUTE, HOUR, DAY = 60.0, 3600.0, 86_400.0
WHOLE = math.inf
"""A reader gives this for a value that covers the whole time between two rows of its file."""
UNKNOWN = "unknown"
_UNITS = {"h": HOUR, "min": MINUTE, "s": 1.0}
_ATTRIBUTES = (
    "averaging_time",
    "highest_of",
    "sampling",
    "origin",
    "cell_methods",
    "reporting_limit",
    "limited_years",
    "keep_stuck",
    "by_station",
)


@dataclass(frozen=True)
class Sampling:
    """How one variable was observed at one station. None is unknown.

    Attributes
    ----------
    seconds
        The averaging time, such as 600 for a ten-minute mean and 3 for a gust. A model's value at
        an instant has 0.
    span
        For a gust or another maximum, the seconds of which it is the highest.
    modelled
        Whether a weather model gave the values, and no instrument.
    limit
        The speed in m/s below which nothing was filed, if it is stated. 0 says that every blank
        is a gap.
    limited_years
        The years whose blanks showed a limit when the record was read, as in "1967 1968".
    keep_stuck
        Whether the user vouches for values that stay the same for weeks.
    """

    seconds: float | None = None
    span: float | None = None
    modelled: bool = False
    limit: float | None = None
    limited_years: str = ""
    keep_stuck: bool = False

    def is_maximum(self, name: Hashable) -> bool:
        """Whether each value of the variable `name` is the highest of several."""
        return self.span is not None or name in ("gust", "max_speed")

    def covered(self, name: Hashable) -> float | None:
        """The seconds that one value of the variable `name` covers."""
        return self.span if self.is_maximum(name) else self.seconds

    def is_sample(self, name: Hashable, hours: float) -> bool:
        """Whether values so many hours apart are known to leave time unseen between them."""
        covered = self.covered(name)
        return covered is not None and covered < hours * HOUR

    def of_rows(self, seconds: float) -> "Sampling":
        """With `WHOLE` replaced by the seconds between a file's rows."""
        own = {key: seconds for key in ("seconds", "span") if getattr(self, key) == WHOLE}
        return replace(self, **own)  # type: ignore[arg-type]


def duration(seconds: float | None) -> str:
    """A time such as "10 min", as UDUNITS and pandas read it."""
    if seconds is None:
        return UNKNOWN
    unit = next((u for u, size in _UNITS.items() if seconds and seconds % size == 0), "s")
    return f"{seconds / _UNITS[unit]:g} {unit}"


def _seconds(text: object) -> float | None:
    number, _, unit = str(text).partition(" ")
    return float(number) * _UNITS[unit] if unit in _UNITS else None


def common(samplings: Sequence[Sampling]) -> Sampling:
    """The `Sampling` that all agree on. It is unknown where they differ, and modelled if any is."""
    first = samplings[0]
    agreed = {
        key: value if all(getattr(other, key) == value for other in samplings) else None
        for key, value in vars(first).items()
    }
    flags = {
        "modelled": any(s.modelled for s in samplings),
        "limited_years": " ".join(sorted({y for s in samplings for y in s.limited_years.split()})),
        "keep_stuck": bool(agreed["keep_stuck"]),
    }
    return Sampling(**agreed | flags)  # type: ignore[arg-type]


def _cell_methods(name: Hashable, sampling: Sampling, hours: float) -> str | None:
    """CF has a method for a value of the whole interval, and for one at a point in it."""
    if sampling.covered(name) is None:
        return None
    mean = f"mean over {duration(sampling.seconds)}" if sampling.seconds else ""
    if sampling.is_sample(name, hours):
        return f"time: point ({mean})" if mean else "time: point"
    if sampling.is_maximum(name):
        return f"time: maximum (of the {mean})" if mean else "time: maximum"
    return "time: mean"


def as_attributes(
    name: Hashable, stations: Sequence[str], samplings: Sequence[Sampling], hours: float
) -> dict[str, Any]:
    """The attributes of a variable whose values are so many `hours` apart.

    They give what the stations have in common. If they differ, `by_station` holds each one's own.
    """
    shared = common(samplings)
    sample = "sample" if shared.is_sample(name, hours) else "whole interval"
    each = dict(zip(stations, map(vars, samplings), strict=True))
    attrs = {
        "averaging_time": duration(shared.seconds),
        "highest_of": duration(shared.span) if shared.is_maximum(name) else None,
        "sampling": UNKNOWN if shared.covered(name) is None else sample,
        "origin": "modelled" if shared.modelled else "measured",
        "cell_methods": _cell_methods(name, shared, hours),
        "reporting_limit": shared.limit,
        "limited_years": shared.limited_years or None,
        "keep_stuck": 1 if shared.keep_stuck else None,
        "by_station": json.dumps(each) if len(set(samplings)) > 1 else None,
    }
    return {key: value for key, value in attrs.items() if value is not None}


def samplings_of(record: xr.Dataset, name: Hashable) -> list[Sampling]:
    """Each station's `Sampling` of a variable; unknown where the record does not say."""
    attrs = record[name].attrs if name in record else {}
    shared = Sampling(
        _seconds(attrs.get("averaging_time")),
        _seconds(attrs.get("highest_of")),
        attrs.get("origin") == "modelled",
        float(attrs["reporting_limit"]) if "reporting_limit" in attrs else None,
        str(attrs.get("limited_years", "")),
        bool(attrs.get("keep_stuck")),
    )
    each = json.loads(attrs.get("by_station", "{}"))
    return [Sampling(**each[s]) if s in each else shared for s in record.station.values.flat]


def with_samplings(record: xr.Dataset, samplings: Mapping[str, Sequence[Sampling]]) -> xr.Dataset:
    """The record with each station's `Sampling` of these variables in their attributes."""
    record, hours = record.copy(), record.attrs["interval_hours"]
    for name, own in samplings.items():
        if name in record:
            rest = {k: v for k, v in record[name].attrs.items() if k not in _ATTRIBUTES}
            record[name].attrs = rest | as_attributes(name, record.station.values, own, hours)
    return record
