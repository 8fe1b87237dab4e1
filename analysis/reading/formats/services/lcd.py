"""NOAA's Local Climatological Data: version 1 in mph and version 2 in m/s, under one header."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading.formats.services import noaa
from analysis.reading.formats.services.eras import at_airport
from analysis.reading.formats.services.standard_time import Clue, by_position, in_standard_time
from analysis.reading.observations import Observations
from analysis.reading.tables import dates
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain
from analysis.records.sampling import DAY, Sampling
from analysis.support.arrays import Times

_HOURLY = {
    "speed": "hourlywindspeed",
    "direction": "hourlywinddirection",
    "gust": "hourlywindgustspeed",
}
_DAILY = {
    "speed": "dailyaveragewindspeed",
    "direction": "dailypeakwinddirection",
    "gust": "dailypeakwindspeed",
}
_OF_DAYS = {_DAILY["speed"]: Sampling(DAY), _DAILY["gust"]: Sampling(span=DAY)}
_KINDS = ("report_type", "reporttpye")  # so misspelt until 2018
_METAR_TIME = r"(?:METAR|SPECI) (?:COR )?\w{4} \d\d(\d\d)(\d\d)Z"
_TELLING = 5
"""With this many distinct speeds, all whole numbers, the unit cannot be m/s."""


def _unit(sheet: Sheet, rows: pd.DataFrame, column: str) -> str | None:
    """The unit by the version, which the id shows. The user is asked if the values disagree."""
    ids = rows.station.dropna().astype("str") if "station" in rows else pd.Series(dtype="str")
    speeds = sheet.numbers(rows, column)
    speeds = np.unique(speeds[speeds > 0])
    whole, found = not (speeds % 1).any(), None
    if ids.str.match(r" *[A-Z]{2}\w{9}").any():
        found = None if whole and speeds.size >= _TELLING else "m/s"
        found = None if ids.str.match(r" *\d{9}").any() else found
    elif len(ids) and whole:
        found = "mph"
    return noaa.judged_unit(sheet, found)


def _by_remarks(rows: pd.DataFrame, time: Times) -> Clue:
    """Find the zone from the remarks, which repeat the airport's report with its time in UTC."""
    if "rem" not in rows:
        return None
    utc = rows.rem.astype("str").str.extract(_METAR_TIME).astype(float).to_numpy() @ [1, 1 / 60]
    local = (time - time.astype("datetime64[D]")) / np.timedelta64(1, "h")
    # The clock alone cannot tell UTC-10 from UTC+14, and Hawaii and Samoa are the likelier.
    offsets = pd.Series((np.round(4 * (local - utc)) / 4 + 11) % 24 - 11).dropna()
    return (float(offsets.mode()[0]), "METAR times") if len(offsets) else None


def read(sheet: Sheet) -> list[Observations] | None:
    """Reports in local standard time; or the days, if a hint names them or they stand alone."""
    if not any(sheet.find_columns(wind, "date") for wind in (_HOURLY["speed"], _DAILY["gust"])):
        return None
    name = "station_name" if "station_name" in sheet.names else "name"
    place = noaa.PLACE | {"name": name, "date": "date"}
    layout = Layout("NOAA LCD", "NOAA", place | _HOURLY, sampling=_OF_DAYS, no_direction=[0, 999])
    rows = read_rows(sheet, layout, list(_DAILY.values()), [*_KINDS, "rem"])
    kind = next((column for column in _KINDS if column in rows), "")
    hints = sheet.plan.hints
    named = plain(hints.speed_column or hints.gust_column or "")
    daily = named.startswith("daily") or rows.get(_HOURLY["speed"], pd.Series()).isna().all()
    if daily:
        layout = replace(layout, format="NOAA LCD daily", columns=place | _DAILY, interval=24)
        rows = rows[noaa.summaries(rows, kind, "SOD") | (not kind)].reset_index(drop=True)
    else:
        rows = noaa.without_summaries(sheet, rows, kind)
    if rows.empty:
        return observe(sheet, rows, layout)
    time, offset = dates.parse(sheet, rows.date)
    unit = _unit(sheet, rows, layout.columns["gust" if daily else "speed"])
    layout = replace(layout, units=None if hints.units else unit)
    for role in _HOURLY:
        if (column := layout.columns[role]) in rows and rows[column].dtype.kind not in "iuf":
            suspect = rows[column].astype("str").str.contains(r"\ds", na=False)
            noaa.screen(
                sheet, rows, column, time, None if role == "direction" else unit, False, suspect
            )
    if "station" in rows:
        rows["station"] = noaa.station_ids(rows.station)
    if daily:
        return observe(sheet, rows, layout, time.astype("datetime64[D]").astype("datetime64[s]"))
    if offset is not None:  # saved again with offsets, which the core reads
        return [at_airport(part) for part in observe(sheet, rows, layout)]
    layout, offset = in_standard_time(
        sheet,
        rows,
        layout,
        time,
        lambda own: _by_remarks(own, time[own.index]) or by_position(sheet, own, layout),
    )
    found = observe(sheet, rows, layout, noaa.apart(time, rows, kind), offset)
    return [at_airport(part) for part in found]
