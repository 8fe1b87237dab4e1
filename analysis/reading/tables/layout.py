"""What a provider's description fixes about a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.reading.planning.plan import Evidence
from analysis.records.sampling import Sampling


@dataclass(frozen=True)
class Layout:
    """A format as evidence for `parsing.observe`, which lets hints overrule it.

    Attributes
    ----------
    format, source
        The format's name, and whom to credit.
    columns
        The column of each role: date, clock, year, month, day, doy, minute, offset, speed, u, v,
        direction, gust, max_speed, thunder, station, name, latitude, longitude. One that the file
        lacks is passed over.
    infer
        Whether roles that are not in `columns` are found from the columns' names.
    units
        Of all speeds, or by column. Without one, a column has to state its own.
    sampling
        What the values of a column are of, by the column's name.
    missing, no_direction
        Codes for a missing speed, and for a missing, calm or variable direction.
    zone, zone_evidence
        Of the times; `title.LOCAL` asks the user. Without one, it is sought as in any table.
    period
        The length of a row's interval, if its time names the end of that.
    interval
        24 if a row is a day.
    station, name, latitude, longitude, station_evidence
        Of a file that has no such column. With no id, the station is named after the file.
    """

    format: str = "table"
    source: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    infer: bool = False
    units: str | Mapping[str, str] | None = None
    sampling: Mapping[str, Sampling] = field(default_factory=dict)
    direction_units: str = "degrees"
    missing: Sequence[float] = ()
    no_direction: Sequence[float] = ()
    zone: str | None = None
    zone_evidence: Evidence = Evidence.FORMAT
    period: np.timedelta64 | None = None
    interval: int | None = None
    station: str = ""
    name: str = ""
    latitude: float = np.nan
    longitude: float = np.nan
    station_evidence: Evidence = Evidence.FILE_NAME


HOUR = np.timedelta64(1, "h")
SPLIT_TIME = {"year": "year", "month": "month", "day": "day", "clock": "hour"}
