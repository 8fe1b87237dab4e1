"""Whose wind a test rests on, and whether a record has a paper's station."""

import numpy as np
import xarray as xr

from analysis.evidence.conclusions import Grounds
from analysis.naming.words import station_name
from analysis.records.record import wind_kind


def evidence_of(record: xr.Dataset) -> str:
    """What a result rests on, as in "potential wind of 2011-2024 at 10 stations (KNMI)"."""
    years, count = record.time.dt.year.values, record.sizes["station"]
    place = station_name(record) if count == 1 else f"{count} stations"
    if record.attrs["evidence"] == "simulated":
        return f"simulated wind at {place}"
    credit = f" ({record.attrs['source']})" if record.attrs["source"] else ""
    return f"{wind_kind(record)} wind of {years[0]}-{years[-1]} at {place}{credit}"


def tested_on(paper: str, record: xr.Dataset, model: str = "") -> Grounds:
    """The grounds of a test on a record, or of a printed `model` against it."""
    wind = evidence_of(record)
    return Grounds(paper, f"{model}, against {wind}" if model else wind, record.attrs["evidence"])


def find_station(
    record: xr.Dataset,
    *labels: str,
    position: tuple[float, float] = (np.nan, np.nan),
    within: float = 0.03,
) -> str | None:
    """The id of the first station that is known by one of the `labels`, or lies at `position`.

    `position` is latitude and longitude, and `within` the distance allowed in each, in degrees.
    """
    wanted = [label.lower() for label in labels]
    known = np.isin(np.char.lower([record.station.values, record["name"].values]), wanted)
    near = abs(np.array([record.latitude, record.longitude]).T - position) <= within
    found = record.station.values[known.any(axis=0) | near.all(axis=1)]
    return str(found[0]) if found.size else None


def whose_wind(paper: str, record: xr.Dataset, own: bool = False) -> Grounds:
    """As `tested_on`, and saying whether real wind is of the paper's `own` stations and years."""
    if record.attrs["evidence"] == "simulated":
        return tested_on(paper, record)
    whose = "the paper's stations and years" if own else "not the paper's wind"
    return Grounds(paper, f"{evidence_of(record)}, {whose}", record.attrs["evidence"])
