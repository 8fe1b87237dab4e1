"""A study in words: the design wind, what sets it, and what to doubt."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.from_summary import station_notes
from analysis.extremes.maxima import block_maxima
from analysis.extremes.recommended.labels import Labels
from analysis.extremes.recommended.mixture import LIKELY, SECOND
from analysis.extremes.recommended.storm_kinds import largest_storms, storm_kinds
from analysis.naming.words import capitalised, station_name
from analysis.papers.study.inputs import quantities
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.changes import MIN_YEARS
from analysis.records.observing.seen import observe
from analysis.records.record import (
    MEASURED,
    MODELLED,
    POTENTIAL,
    at_stations_of,
    starting_in,
    wind_kind,
)
from analysis.records.sampling import samplings_of
from analysis.strata import Strata
from analysis.support.guards import INTERVALS, LARGEST_STORMS, QUALITY, takes
from analysis.support.guards.check import dict_of
from analysis.support.messages import InputError, Note, merged, spelled

Levels = Mapping[str, xr.Dataset]
_SHORT = 30
"""Years: a record of less is called short."""
_MOST_STATIONS = 12
_STORMS = 3
_OF_KINDS = "second-kind"
"""The code of the one note that explains a level, and is no doubt."""


def _and(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _listed(lines: Sequence[str]) -> str:
    return lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines)


def _by_station(lines: Sequence[str]) -> str:
    rest = f"\nThe tables have all {len(lines)} stations." if lines[_MOST_STATIONS:] else ""
    return _listed(lines[:_MOST_STATIONS]) + rest


def _too_low(record: xr.Dataset, name: str) -> bool:
    """Whether the values are so far apart that they miss the peak of a storm."""
    highest = all(own.is_maximum(name) for own in samplings_of(record, name))
    return record.attrs["interval_hours"] > 1 and not highest


def _notes(levels: xr.Dataset, station: str) -> list[Note]:
    return station_notes(levels.sel(station=[station]))[0]


def _level(own: xr.Dataset, words: str) -> str:
    level, lower, upper = (own[key].item() for key in ("level", "lower", "upper"))
    said = f"the {own.return_period.item():,g}-year level of the {words} is"
    if np.isnan(level):
        return f"{said} unknown ({own.reason.item()})"
    if np.isnan(lower + upper):
        return f"{said} {level:.1f} m/s"
    ends = (
        f"from {lower:.1f}, with no upper end" if np.isinf(upper) else f"{lower:.1f} to {upper:.1f}"
    )
    return f"{said} {level:.1f} m/s ({100 * own.confidence:g} % interval {ends})"


def _design(record: xr.Dataset, levels: Levels, period: float) -> str:
    words, names, lines = quantities(record), list(levels), []
    for station, place in zip(record.station.values, record["name"].values, strict=True):
        own = {name: levels[name].sel(station=station, return_period=period) for name in names}
        if all(one.level.isnull() for one in own.values()):
            lines.append(f"At {place} there is no level: {own[names[0]].reason.item()}.")
        else:
            lines.append(f"At {place} {', and '.join(_level(own[n], words[n]) for n in names)}.")
    meaning = f"Such a level has a chance of 1 in {period:,g} of being passed in any one year."
    if _too_low(record, names[0]):
        return f"This record gives no design wind, only a lower bound.\n{_by_station(lines)}"
    return _by_station(lines) + (" " if len(lines) == 1 else "\n") + meaning


def _storms(kinds: xr.Dataset, station: str) -> str:
    storms = largest_storms(kinds.sel(station=[station]))[:_STORMS]
    peaks = [
        f"{storm['peak']:.1f} m/s on {storm['time']:%Y-%m-%d}"
        + (f" from {storm['direction']:.0f}°" if pd.notna(storm.get("direction")) else "")
        for _, storm in storms.iterrows()
    ]
    names = ["of the second kind" if kind == SECOND else kind for kind in storms.storm_kind]
    if len(set(names)) == 1:
        return f"The largest storms reached {_and(peaks)} (all {names[0]})."
    peaks = [f"{peak} ({name})" for peak, name in zip(peaks, names, strict=True)]
    return f"The largest storms reached {_and(peaks)}."


def _years(record: xr.Dataset, levels: xr.Dataset, station: str) -> str:
    own = observe(record.sel(station=[station]), levels.variable)
    maxima = block_maxima(starting_in(own, levels.start_month), Strata()).squeeze("station")
    top = maxima.to_series().nlargest(_STORMS)
    return f"The highest were {_and([f'{u:.1f} m/s in {year}' for year, u in top.items()])}."


def _ruling(kinds: xr.Dataset, station: str, period: float) -> str:
    """The level that each kind of storm would give by itself."""
    own = kinds.sel(station=station)
    alone = own.level.dropna("kind", how="all")
    if alone.sizes["kind"] < 2:
        chance = own.two_kinds.item()
        return (
            f"A second kind of storm is not likely (chance {chance:.0%})."
            if chance < LIKELY
            else ""
        )
    parts = []
    for kind, curve in alone.to_pandas().iterrows():
        curve = curve.dropna()
        level = np.interp(np.log(period), np.log(curve.index), curve, np.nan, np.nan)
        parts.append(f"{level:.1f} m/s ({kind})" if np.isfinite(level) else f"none ({kind})")
    return f"Each kind alone would give a {period:,g}-year level of {_and(parts)}."


def _causes(record: xr.Dataset, levels: xr.Dataset, kinds: xr.Dataset | None, period: float) -> str:
    words, lines = quantities(record)[levels.variable], []
    for station in levels.dropna("station", how="all", subset=["level"]).station.values:
        own = levels.sel(station=station)
        parts = [
            f"At {station_name(own)} the level of the {words} comes from "
            f"{own.observed_years.item():.1f} observed years, by the {levels.model} model."
        ]
        if kinds is not None and station in kinds.station:
            second = [one.sentence for one in _notes(levels, station) if one.code == _OF_KINDS]
            parts += [_storms(kinds, station), *second, _ruling(kinds, station, period)]
        else:
            parts += [
                _years(record, levels, station),
                "Annual maxima do not tell the kind of storm.",
            ]
        lines.append(" ".join(filter(None, parts)))
    return _by_station(lines)


def _of_levels(levels: xr.Dataset, station: str, period: float) -> Iterator[Note]:
    own = levels.sel(station=station)
    # Without a design wind, the first answer gives the reason already.
    unsaid = "missing-levels" if own.level.sel(return_period=period).isnull() else None
    yield from (one for one in _notes(levels, station) if one.code not in (_OF_KINDS, unsaid))
    if own.level.notnull().any() and own.observed_years < _SHORT:
        text = (
            f"The record is short, at under {_SHORT} years: it may have missed the storms that "
            "matter, and the longer periods rest mostly on the model."
        )
        if own.years < MIN_YEARS:
            text += f" A test for a trend or a break needs {MIN_YEARS} complete years."
        yield Note("short-record", text)


def _of_station(
    record: xr.Dataset, station: str, levels: Levels, quality: pd.DataFrame, period: float
) -> Iterator[Note]:
    """Each doubt, with the quantities that it is `about` if it is not about all."""
    words, about = quantities(record), defaultdict(list)
    for name, own in levels.items():
        for one in _of_levels(own, station, period):
            about[one].append(words[name])
    for one, of in about.items():
        yield replace(one, about=_and(of) if len(of) < len(levels) else "")
    # A correction scales the step along with the speeds, which is no fault of the record.
    known = {"recording step"} if "correction" in record.attrs else set()
    known |= {"spikes" for one in about if one.code == "lone-spike"}
    flags = quality[quality.suspect & (quality.index.get_level_values("station") == station)]
    for check, detail in flags.detail.droplevel("station").items():
        if check not in known:
            yield Note(f"quality-{check}", f"The quality check “{check}” finds: {detail}.")


def _of_record(record: xr.Dataset, levels: Levels) -> Iterator[str]:
    words = quantities(record)
    if record.attrs["evidence"] == "simulated":
        yield "This wind is simulated, and says nothing about a real place."
    if "speed" in (levels or words) and _too_low(record, "speed"):
        others = [f"--variable {name}" for name in ("max_speed", "gust") if name in words]
        yield (
            f"The {words['speed']} is no design wind: values {record.attrs['interval_hours']} h "
            "apart miss the peak of a storm. "
            + (f"Choose {' or '.join(others)}." if others else "Use hourly values.")
        )
    if any(own.modelled for name in words for own in samplings_of(record, name)):
        yield "Modelled wind is a mean over a grid cell, and can miss the peaks at a place."
    if wind_kind(record) == MODELLED:
        return
    if wind_kind(record) == MEASURED:
        yield (
            "The speeds are as measured, so they hold only for the anemometer's height and "
            "surroundings. Potential wind is that at 10 m above open land; see --potential."
        )
    elif wind_kind(record) != POTENTIAL:
        yield "The speeds are corrected for height, but not for the surroundings; see --potential."
    elif "correction" in record.attrs:
        yield "The intervals leave out the error of the correction to potential wind."


def _doubts(record: xr.Dataset, levels: Levels, quality: pd.DataFrame, period: float) -> str:
    names, lines = dict(zip(record.station.values, record["name"].values, strict=True)), []
    notes = (
        one.at(place)
        for station, place in names.items()
        for one in _of_station(record, station, levels, quality, period)
    )
    for one in merged(notes):
        places = one.parts[0].stations if one.parts else one.stations
        where = _and(places) if len(places) < len(set(names.values())) else ""
        lead = f"{where} ({one.about})" if where and one.about else where or capitalised(one.about)
        lines.append(f"{lead}: {one.sentence}" if lead else one.sentence)
    lines += map(spelled, _of_record(record, levels))
    return _listed(lines or ["No check found a fault."])


@takes(
    "record",
    "levels",
    record=RECORD_IN_MEMORY,
    levels=dict_of(INTERVALS.by_station(), empty=True),
    quality=QUALITY,
    kinds=LARGEST_STORMS,
)
def answers(
    record: xr.Dataset,
    levels: Levels,
    quality: pd.DataFrame,
    kinds: xr.Dataset | None = None,
    *,
    period: float = 50,
    labels: Labels | None = None,
    why_not: str = "",
) -> tuple[str, str, str]:
    """The design wind, what sets it, and what to doubt, as text in which "- " starts a list item.

    Parameters
    ----------
    record, quality
        The record, and its `check_quality`.
    levels
        Its `return_levels` by variable. The first is the design wind, unless it is a daily mean and
        there is another. If there are none, `why_not` says why.
    kinds, labels
        The `storm_kinds`, if they are at hand. Otherwise they are found with these `labels`.
    period
        The return period of the design wind in years, which all the `levels` must have.

    Examples
    --------
    >>> from analysis.papers import study
    >>> record = wind.load(stations="240")
    >>> levels = {"speed": wind.return_levels(record, "gumbel", [50])}
    >>> study.answers(record, levels, wind.check_quality(record))[0]
    'At Schiphol the 50-year level of the hourly wind (potential) is 25.6 m/s ...'
    """
    if not all(period in own.return_period for own in levels.values()):
        raise InputError(
            f"The levels lack the period of {period:g} years. Choose one that they have."
        )
    levels = {name: at_stations_of(record, own) for name, own in levels.items()}
    doubts = _doubts(record, levels, quality, period)
    if not levels:
        return (
            f"This record gives no design wind. {why_not}".strip(),
            "There is no level to explain.",
            doubts,
        )
    usable = {name: own for name, own in levels.items() if not _too_low(record, name)} or levels
    name, first = next(iter(usable.items()))
    if first.model == "recommended" and (kinds is None or kinds.variable != name):
        kinds = storm_kinds(record, variable=name, labels=labels)
    return _design(record, usable, period), _causes(record, first, kinds, period), doubts
