"""What `observe` left out or assumed, counted and put into words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from analysis.records.observing.coverage import hours_of_values
from analysis.records.observing.seen import Status, observe, station_limits
from analysis.records.observing.stuck import never_turns
from analysis.records.record import WINDY, month_number
from analysis.records.runs import year_spans
from analysis.records.sampling import HOUR, Sampling, samplings_of, with_samplings
from analysis.records.variables import held
from analysis.support.arrays import Flags
from analysis.support.messages import Note, Severity, note

APART = (1, 2, 3, 4, 6, 12, 24)
MISSED_PEAKS = {
    "speed": ((0, 1.1, 2.5, 3.5, 6.2, 10.6, 12.3), (0, 2.5, 5.1, 6.4, 8.5, 12.4, 15.2)),
    "gust": ((0, 2.4, 5.2, 6.8, 9.8, 13.0, 16.2), (0, 4.7, 6.4, 8.0, 10.3, 14.7, 17.8)),
}
"""Per cent by which 50-year levels fall if only values so many hours `APART` are kept: the least
and the most among three models, at ten KNMI stations. benchmarks/observing.py measures them."""
_NOTABLE = 1.2
"""Missed peaks get a note only if the values lie at least so many hours apart on average."""


def _years(station: xr.Dataset, chosen: np.ndarray) -> np.ndarray:
    return station.time.values[chosen].astype("datetime64[Y]").astype(int) + 1970


def _count(station: xr.Dataset, chosen: np.ndarray) -> str:
    return f"{chosen.sum():,} values in {year_spans(_years(station, chosen))}"


def _of_limit(station: xr.Dataset, how: Sampling) -> Iterator[Note]:
    if not (below := station.status.values == Status.BELOW_LIMIT).any():
        return
    blank = f"The {station.status.attrs['variable']} is blank for {_count(station, below)}"
    limit = f"below {np.nanmax(station.limit.values):.1f} m/s"
    if how.limit:
        text = f"{blank}, which count as observed and {limit}. A long silence stays a gap."
        yield Note("stated-limit", text, Severity.DETAIL)
    else:
        text = (
            f"{blank}, where the wind seems to have been too weak to file. They are assumed to be "
            f"observed and {limit}, and a long silence stays a gap. State the limit with "
            "--reporting-limit, or give 0 if all blanks are gaps."
        )
        yield Note("assumed-limit", text)


def _of_stuck(station: xr.Dataset, vane: bool = True) -> Iterator[Note]:
    if (stuck := station.status.values == Status.STUCK).any():
        text = (
            f"The {station.status.attrs['variable']} stays the same for weeks, as if the cups were "
            f"stuck: {_count(station, stuck)} count as missing. --keep-stuck keeps them."
        )
        yield Note("stuck-cups", text)
    if vane and (stuck := station.vane.values == Status.STUCK).any():
        text = (
            "The direction stays the same for weeks, as if the vane were stuck: "
            f"{_count(station, stuck)} count as missing for sectors. --keep-stuck keeps them."
        )
        yield Note("stuck-vane", text)


def _of_vane(station: xr.Dataset) -> Iterator[Note]:
    if never_turns(station.direction.values):
        text = "The direction is the same throughout, so the sectors mean nothing."
        yield Note("one-direction", text, Severity.WARNING)
    out = (station.vane.values == Status.MISSING) & (station.status.values == Status.MEASURED)
    if out.any() and np.isfinite(station.direction.values).any():
        text = f"The vane was out for {_count(station, out)}, which count as missing for sectors."
        yield Note("vane-out", text)


def _of_peaks(station: xr.Dataset, how: Sampling) -> Iterator[Note]:
    """A note on how far the peaks between samples lower the levels, unless that is little."""
    name, interval = station.status.attrs["variable"], station.attrs["interval_hours"]
    if interval >= 24 and not how.is_sample(name, interval):
        return
    hours = hours_of_values(station.speed.values, station.spacing.values, interval)
    apart = hours.sum() / max(np.count_nonzero(hours), 1)
    if apart >= _NOTABLE * max((how.covered(name) or 0) / HOUR, 1):
        falls = MISSED_PEAKS["gust" if name == "gust" else "speed"]
        sizes = dict.fromkeys(f"{np.interp(apart, APART, fall):.0f}" for fall in falls)
        text = (
            f"The values are {apart:.2g} h apart on average, and miss the peaks in between. At ten "
            f"Dutch stations that made 50-year levels {' to '.join(sizes)}% too low, which is not "
            "corrected for."
        )
        yield Note("missed-peaks", text)


def _stations(seen: xr.Dataset, rows: Flags) -> Iterator[tuple[int, xr.Dataset, Sampling]]:
    """The chosen rows of `observe`'s result, each as a station with its `Sampling`."""
    samplings = samplings_of(seen, "speed")
    return ((row, seen.isel(station=row), samplings[row]) for row in np.flatnonzero(rows).tolist())


def _overruled(seen: xr.Dataset, vane: bool = True) -> Flags:
    """The stations at which a value is stuck or below a limit."""
    stuck = seen.status.values.max(axis=1) == Status.STUCK
    if vane:
        stuck |= seen.vane.values.max(axis=1) == Status.STUCK
    return stuck | (station_limits(seen) > 0)


def caveats(seen: xr.Dataset, *, sectors: bool, peaks: bool = False) -> list[list[Note]]:
    """For each station of `observe`'s result, what to tell the user.

    The notes cover the vane if the work is by `sectors`, and the `peaks` that fall between values.
    """
    notes: list[list[Note]] = [[] for _ in range(seen.sizes["station"])]
    sparse = (seen.status.values.max(axis=1) > 0) | (seen.attrs["interval_hours"] > 1)
    for row, station, how in _stations(seen, _overruled(seen, False) | sectors | (peaks & sparse)):
        notes[row] += [*_of_stuck(station, sectors), *_of_limit(station, how)]
        notes[row] += _of_vane(station) if sectors else ()
        notes[row] += _of_peaks(station, how) if peaks else ()
    return notes


def with_caveats(record: xr.Dataset) -> tuple[xr.Dataset, list[Note]]:
    """A record that is being read, and the notes on its stuck sensors and reporting limits.

    The record remembers the years that have a limit, for `as_filed`. A lazy one stays as it is.
    """
    notes: list[Note] = []
    samplings: dict[str, list[Sampling]] = {}
    for name in () if record.chunks else held(record):
        seen = observe(record, name, steps=False)
        for row, station, how in _stations(seen, _overruled(seen)):
            found = [*_of_stuck(station), *_of_limit(station, how)]
            notes += [one.at(station.station.item()) for one in found]
            years = np.unique(_years(station, station.status.values == Status.BELOW_LIMIT))
            own = samplings.setdefault(name, samplings_of(record, name))
            own[row] = replace(how, limited_years=" ".join(map(str, years)))
    return with_samplings(record, samplings), list(dict.fromkeys(notes))


def as_filed(seen: xr.Dataset, notes: bool = True) -> xr.Dataset:
    """`observe`'s result for a frequency table, which leaves out the weak winds that the user hid.

    Masking the calms is how one asks for a table without them. So a table counts the values below
    a limit only if that was stated, or was there when the record was read.
    """
    if "limit" not in seen:
        return seen
    hidden, year = seen.limit > 0, month_number(seen.time.values) // 12 + 1970
    for row, how in enumerate(samplings_of(seen, "speed")):
        filed = np.isin(year, [int(text) for text in how.limited_years.split()])
        hidden.values[row] &= ~filed & (how.limit is None)
    # A user who hides only the calms knows what that does, and gets no note.
    masked = (hidden & (seen.limit > WINDY)).any("time").values
    if notes and masked.any():
        text = (
            "The weak winds were taken out after reading, and the counts are of the rest. To count "
            "them, pass the record to wind.read."
        )
        note(Note("masked-weak-wind", text).at(*seen.station.values[masked]))
    blank = {key: seen[key].where(~hidden) for key in ("speed", "direction", "limit")}
    status = seen.status.copy(data=np.where(hidden, np.int8(Status.MISSING), seen.status))
    return seen.assign(blank).assign(status=status)


def without_stuck(record: xr.Dataset) -> xr.Dataset:
    """The in-memory record with NaN for what stuck sensors gave, which a note counts."""
    for name in held(record):
        seen = observe(record, name, steps=False)
        stations = (station for _, station, _ in _stations(seen, _overruled(seen)))
        note(*(one.at(own.station.item()) for own in stations for one in _of_stuck(own)))
        stuck = {name: seen.status == Status.STUCK, "direction": seen.vane == Status.STUCK}
        record = record.assign({k: record[k].where(~v) for k, v in stuck.items() if v.any()})
    return record


def tell(seen: xr.Dataset, *, sectors: bool, peaks: bool = False) -> None:
    """Give the `caveats` as notes."""
    each = zip(seen.station.values, caveats(seen, sectors=sectors, peaks=peaks), strict=True)
    note(*(one.at(station) for station, notes in each for one in notes))
