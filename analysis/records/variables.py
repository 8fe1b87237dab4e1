"""The quantity whose extremes are wanted: the mean speed, the gust, or a day's highest hour."""

import numpy as np
import xarray as xr

from analysis.choices import VARIABLES, Variable
from analysis.errors import InputError
from analysis.records.record import HOURS_PER_YEAR, NOT_RECORDED
from analysis.records.step import detect_step


def is_annual(record: xr.Dataset) -> bool:
    """Whether the record is a list of annual maxima."""
    return bool(record.attrs["interval_hours"] >= HOURS_PER_YEAR)


def quantity(record: xr.Dataset, variable: str) -> str:
    """The variable in words, such as "daily mean wind"."""
    hours = record.attrs["interval_hours"]
    if variable == "speed":
        return {1: "hourly wind", 24: "daily mean wind"}.get(hours, f"{hours}-hourly wind")
    if variable == "max_speed":
        return "listed annual maximum" if is_annual(record) else "highest hourly mean wind"
    return "highest gust"


def held(record: xr.Dataset) -> list[Variable]:
    """The `VARIABLES` that have any value. A lazy record is taken at its word."""
    return [
        name
        for name in VARIABLES
        if name in record
        and (
            record[name].attrs.get("comment") != NOT_RECORDED
            if record[name].chunks
            else np.isfinite(record[name].values).any()
        )
    ]


def choose_variable(record: xr.Dataset, variable: str | None) -> Variable:
    """The variable asked for, if the record holds it; for None, the first that it holds."""
    present = held(record) or ["speed"]
    for name in present:
        if variable in (name, None):
            return name
    raise InputError(
        f"Station {', '.join(record.station.values[:4])}: the record holds no {variable}. "
        f"Choose the variable {' or '.join(present)}, or read files that have it."
    )


def require_means(record: xr.Dataset, purpose: str) -> None:
    """Refuse a record of gusts or maxima alone, for a `purpose` such as "the fit"."""
    if (variable := choose_variable(record, None)) != "speed":
        raise InputError(
            f"Station {', '.join(record.station.values[:4])}: {purpose} needs mean speeds, and the "
            f"record has only the {quantity(record, variable)}. Ask for return levels instead."
        )


def as_variable(record: xr.Dataset, variable: str) -> xr.Dataset:
    """An in-memory record with the variable in the place of `speed`, for any function of speeds.

    It gains `gustiness`, the gust over the mean of its interval, if the record has both. The
    mean that gives way is kept as `mean_speed`.
    """
    result = record
    if "gust" in record:
        mean = record.get("max_speed", record.speed)
        ratio = record.gust.values / np.where(mean.values > 0, mean.values, np.nan)
        result = result.assign(gustiness=(mean.dims, ratio))
    if variable == "speed":
        return result
    result = result.assign(speed=record[variable], mean_speed=record.speed)
    if "correction" in record.attrs:  # corrected values lie on no grid, and carry their step
        return result
    steps = [detect_step(record.time.values, values) for values in record[variable].values]
    return result.assign(step=record.step.copy(data=np.array(steps)))
