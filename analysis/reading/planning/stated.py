"""What the user states of how the wind was observed: averaging times, limits and stuck sensors."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import xarray as xr

from analysis.reading.planning.hints import Hints
from analysis.records.record import SAMPLED
from analysis.records.sampling import DAY, HOUR, MINUTE, duration, samplings_of, with_samplings
from analysis.records.units import in_metres
from analysis.records.variables import held
from analysis.support.defaults import VARIABLES
from analysis.support.messages import InputError, Note

_SECONDS = {"s|secs?|seconds?": 1.0, "mins?|minutes?": MINUTE, "h|hours?": HOUR, "d|days?": DAY}
_AMOUNT = re.compile(r"(\d+\.?\d*)[ -]?(.*)")


def _seconds(text: str) -> float:
    amount = _AMOUNT.fullmatch(text.lower())
    for spelling, size in _SECONDS.items():
        if amount and re.fullmatch(spelling, amount[2]):
            return float(amount[1]) * size
    raise InputError(f"Cannot read the averaging time {text!r}. Write it as 3s, 10min or 1h.")


def _speed(text: str) -> float:
    if not (amount := _AMOUNT.fullmatch("0" if text.lower() == "none" else text)):
        raise InputError(f"Cannot read the reporting limit {text!r}. Write it as 15 or 31km/h.")
    return float(in_metres(float(amount[1]), amount[2] or "m/s"))  # type: ignore[type-var]


def _by_variable(text: str | None, parse: Callable[[str], float]) -> dict[str, float]:
    """The values of "speed=10min,gust=3s" by variable. One without a name has the key ""."""
    pairs = [part.rpartition("=")[::2] for part in text.split(",")] if text else []
    found = {name.strip(): parse(value.strip()) for name, value in pairs}
    if unknown := found.keys() - {"", *VARIABLES}:
        raise InputError(f"No variable {unknown.pop()!r} in {text!r}. Use {', '.join(VARIABLES)}.")
    return found


def statements(hints: Hints) -> tuple[dict[str, float], dict[str, float]]:
    """The averaging times in seconds and the reporting limits in m/s, by variable."""
    return _by_variable(hints.averaging, _seconds), _by_variable(hints.reporting_limit, _speed)


def check_variables(records: Sequence[xr.Dataset], hints: Hints) -> None:
    """Refuse a statement about a variable that none of the records has."""
    named = {name for stated in statements(hints) for name in stated} - {""}
    if named and (absent := named - {name for record in records for name in held(record)}):
        raise InputError(f"The record holds no {absent.pop()}. Drop it from the option.")


def as_stated(record: xr.Dataset, hints: Hints, notes: list[Note]) -> xr.Dataset:
    """The record with the hints `averaging`, `reporting_limit` and `keep_stuck` in attributes."""
    (times, limits), keep = statements(hints), bool(hints.keep_stuck)
    if not (times or limits or keep):
        return record
    present = held(record) or ["speed"]
    if "" in times:
        times.setdefault(next(n for n in ("speed", "max_speed", "gust") if n in present), times[""])
    if "" in limits:
        limits.setdefault("gust" if "gust" in present else present[0], limits[""])
    if "speed" in times and "max_speed" in present and record.attrs["interval_hours"] < 24:
        # The file's readings have become hourly means, and the highest of them is `max_speed`.
        times.setdefault("max_speed", times.pop("speed"))
    samplings = {name: samplings_of(record, name) for name in SAMPLED}
    for name, each in samplings.items():
        if name in times and (known := {own.seconds for own in each} - {None, times[name]}):
            given, filed = duration(times[name]), duration(known.pop())
            text = f"--averaging {given} overrules the {filed} that the format gives the {name}."
            notes.append(Note("overruled-averaging", text))
        each[:] = [
            replace(
                own,
                seconds=times.get(name, own.seconds),
                limit=limits.get(name, own.limit),
                keep_stuck=keep or own.keep_stuck,
            )
            for own in each
        ]
    return with_samplings(record, samplings)
