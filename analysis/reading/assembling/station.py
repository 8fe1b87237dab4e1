"""Stations' rows, from any number of files, put together as records."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from analysis.reading.assembling import cleaning
from analysis.reading.observations import Observations
from analysis.reading.planning.plan import Notes
from analysis.records.record import (
    HOURS_PER_YEAR,
    MEASURED,
    MODELLED,
    SAMPLED,
    even_axis,
    make_record,
)
from analysis.records.sampling import HOUR, Sampling, common, duration
from analysis.records.step import detect_step
from analysis.support.arrays import Times
from analysis.support.messages import InputError

_ROWS_FOR_SPACING = 500


def _join(parts: Sequence[Observations]) -> Observations:
    if len(parts) == 1:
        return parts[0]
    keys = dict.fromkeys(key for part in parts for key in part.values)
    values = {
        key: np.concatenate([p.values.get(key, np.full(p.time.size, np.nan)) for p in parts])
        for key in keys
    }
    known = next((part for part in parts if np.isfinite(part.latitude)), parts[0])
    source = ", ".join(dict.fromkeys(part.source for part in parts if part.source))
    time = np.concatenate([part.time for part in parts])
    return replace(known, time=time, values=values, source=source)


def _sampling(parts: Sequence[Observations], notes: Notes) -> dict[str, Sampling]:
    """The `Sampling` of each variable, as far as all the files of one station agree on it."""
    found = {}
    for key in SAMPLED:
        holding = [p for p in parts if key in p.values and np.isfinite(p.values[key]).any()]
        each = [p.sampling.get(key, Sampling()).of_rows(_row_seconds(p)) for p in holding]
        found[key] = common(each or [Sampling()])
        if key != "direction" and len(known := {own.seconds for own in each} - {None}) > 1:
            times = " and ".join(map(duration, sorted(known)))  # type: ignore[type-var]
            text = f"its files give the {key} with averaging times of {times}"
            notes.doubt("mixed-averaging", text)
    return found


def _row_seconds(rows: Observations) -> float:
    """The usual time from one row to the next."""
    if rows.interval:
        return rows.interval * HOUR
    start = rows.time[:_ROWS_FOR_SPACING].astype("datetime64[s]")
    gaps = np.diff(np.unique(start[~np.isnat(start)])).astype(float)
    return float(np.quantile(gaps, 0.25, method="lower")) if gaps.size else HOUR


def _check_maxima(origin: str, station: str, time: Times, values: cleaning.Values) -> None:
    """Refuse repeated years and impossible values: one lost annual maximum changes the levels."""
    years, counts = np.unique(time.astype("datetime64[Y]"), return_counts=True)
    if (counts > 1).any():
        raise InputError(
            f"{origin}: station {station} has the year {years[counts > 1][0]} more than once. "
            "List one maximum a year, with a station column if there are several stations."
        )
    for key, limit in cleaning.LIMITS.items():
        if key in values and (values[key] > limit).any():
            row = np.nanargmax(values[key])
            raise InputError(
                f"{origin}: {values[key][row]:.4g} m/s in {time[row].astype('datetime64[Y]')} is "
                f"beyond any measured {'gust' if key == 'gust' else 'mean wind'}. Check the value "
                "and the units, and whether the header should say gust."
            )


def _note_missing(values: cleaning.Values, kept: np.ndarray, notes: Notes) -> None:
    missing = np.isnan(values["speed"])
    if missing.all():
        if not kept.all():
            notes.detail("missing-times", f"{(~kept).sum()} of {kept.size} times have no value")
    elif missing.any():
        notes.detail("missing-times", f"{missing.sum()} of {kept.size} times have no speed")
        if lone := (kept & missing).sum():
            text = f"{lone} times with no speed have a gust or a highest mean, which is kept"
            notes.detail("lone-gusts", text)


def station_record(origin: str, parts: Sequence[Observations], notes: Notes) -> xr.Dataset | None:
    """The record of one station, from its first speed or gust to its last; None if it has none.

    What cleaning drops or changes is added to `notes`.
    """
    if len({part.wind for part in parts}) > 1:
        raise InputError(
            f"{origin}: station {parts[0].station} comes as measured and as potential wind. "
            "Read the two apart."
        )
    rows = _join(parts)
    time, values = rows.time.astype("datetime64[s]", copy=False), rows.values
    if (untimed := np.isnat(time)).any():
        time, values = time[~untimed], {key: v[~untimed] for key, v in values.items()}
    if not time.size:
        return None
    if rows.interval == HOURS_PER_YEAR:
        _check_maxima(origin, rows.station, time, values)
    sampling = _sampling(parts, notes)
    values = cleaning.set_aside_impossible(time, values, notes)
    time, values = cleaning.merge_duplicates(origin, time, values, notes)
    if rows.interval:
        speed = values["speed"]
        either = np.where(np.isnan(speed), values.get("max_speed", np.nan), speed)
        values = {**values, "step": detect_step(time, either)}
    else:
        time, values, sampling = cleaning.to_hourly(time, values, sampling, notes)
    kept = np.isfinite(cleaning.any_speed(values))
    if not kept.any():
        return None
    _note_missing(values, kept, notes)
    if not kept.all():
        time, values = time[kept], {key: v[kept] for key, v in values.items()}
    if (interval := rows.interval) is None:
        interval, on_grid = cleaning.find_interval(time, notes)
        if not on_grid.all():
            time, values = time[on_grid], {key: v[on_grid] for key, v in values.items()}
    axis = even_axis(origin, time[0], time[-1], interval)
    columns = {key: v[None] for key, v in values.items() if np.isfinite(v).any()}
    if axis.size > time.size:
        slots = (time - axis[0]).view(np.int64) // (3600 * interval)
        for key, column in columns.items():
            columns[key] = np.full((1, axis.size), 0.0 if key == "step" else np.nan)
            columns[key][:, slots] = column
    lead = next(key for key in ("speed", "max_speed", "gust") if key in columns)
    return make_record(
        axis,
        [rows.station],
        columns.pop("speed", None),
        **columns,
        name=[rows.name or rows.station],
        latitude=rows.latitude,
        longitude=rows.longitude,
        interval_hours=interval,
        sampling={key: [own] for key, own in sampling.items()},
        evidence=rows.evidence,
        wind=MODELLED if rows.wind == MEASURED and sampling[lead].modelled else rows.wind,
        source=rows.source,
    )
