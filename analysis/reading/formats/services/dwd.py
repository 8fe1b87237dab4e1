"""Deutscher Wetterdienst: wind of ten minutes, hours and days, in m/s."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading.formats.services import dwd_metadata
from analysis.reading.observations import Observations, as_float
from analysis.reading.tables import dates
from analysis.reading.tables.layout import HOUR, Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.times import dates_only
from analysis.records.sampling import DAY, MINUTE, Sampling
from analysis.support.arrays import Array, Times

_KEYS = {"station": "stations_id", "date": "mess_datum"}
_SAMPLING = {
    **dict.fromkeys(["f", "d"], Sampling(60 * MINUTE)),
    **dict.fromkeys(["ff", "dd", "ff_10", "dd_10"], Sampling(10 * MINUTE)),
    "fx_911": Sampling(span=60 * MINUTE),
    "fx_10": Sampling(3, 10 * MINUTE),
}
_HOURLY = Layout(
    "DWD hourly",
    "DWD",
    _KEYS | {"speed": "f", "direction": "d", "gust": "fx_911"},
    units="m/s",
    sampling=_SAMPLING,
    missing=[-999],
    no_direction=[-999, 0, 990],  # missing, calm and variable
    zone="UTC",
    period=HOUR,
)
_SYNOPTIC = replace(_HOURLY, columns={**_HOURLY.columns, "speed": "ff", "direction": "dd"})
# DX_10 is the gust's direction, and would clash with DD_10 where both products are read.
_TEN_MINUTES = replace(
    _HOURLY,
    format="DWD ten minutes",
    columns=_KEYS | {"speed": "ff_10", "direction": "dd_10", "gust": "fx_10"},
    period=np.timedelta64(10, "m"),
)
_DAILY = (
    {"speed": "fm", "gust": "fx"},
    {"speed": "windgeschwindigkeit", "gust": "windspitze_maximum"},
)
"""The columns of today's layout and of the older one."""
_TEN_MINUTES_IN_UTC = np.datetime64("2000")
_HOURS_IN_UTC = np.datetime64("2010")
"""Stations changed their hours from MEZ to UTC one by one, many in 2003. This leaves a margin."""


def _wind_column(sheet: Sheet, layout: Layout) -> str | None:
    """The column of the mean or else of the gust, if the sheet has this layout."""
    names = (layout.columns[role] for role in ("speed", "gust"))
    return next((n for n in names if sheet.find_columns("mess_datum", "stations_id", n)), None)


def _observe(
    sheet: Sheet, rows: pd.DataFrame, layout: Layout, time: Times, offset: Array | None = None
) -> list[Observations]:
    if offset is not None and offset.any():
        if not sheet.plan.hints.timezone:
            sheet.detail("mez-times", f"{np.count_nonzero(offset)} times in MEZ are moved to UTC")
        layout = replace(layout, zone="UTC+1" if offset.all() else "MEZ or UTC, by date")
    parts = observe(sheet, rows, layout, time, offset)
    return [dwd_metadata.placed(sheet, part) for part in parts]


def read_hourly(sheet: Sheet) -> list[Observations] | None:
    """The products wind (F, D), wind_synop (FF, DD) and extreme_wind (FX_911).

    MESS_DATUM ends the hour, in UTC or in MEZ.
    """
    layout = _HOURLY if _wind_column(sheet, _HOURLY) else _SYNOPTIC
    if (wind := _wind_column(sheet, layout)) is None:
        return None
    rows = read_rows(sheet, layout, ids_as_text=False)
    time, offset = dates.parse_utc(sheet, rows.mess_datum), np.full(len(rows), np.nan)
    codes, stations = pd.factorize(rows.stations_id)
    for code, station in enumerate(stations):
        own = codes == code
        offset[own] = dwd_metadata.offsets(sheet, f"{as_float(station):.0f}", wind, time[own])
    unsure = np.isnan(offset) & (time < _HOURS_IN_UTC)
    if unsure.any() and not sheet.plan.hints.timezone:
        sheet.detail(
            "assumed-zone",
            f"{unsure.sum()} times before {_HOURS_IN_UTC} are taken as UTC, but older hours are "
            "often in MEZ: keep the file with its Metadaten_Parameter, or give --timezone UTC+1",
        )
    return _observe(sheet, rows, layout, time, np.nan_to_num(offset))


def read_ten_minutes(sheet: Sheet) -> list[Observations] | None:
    """The products wind (FF_10, DD_10) and extreme_wind (FX_10), in MEZ before 2000."""
    if _wind_column(sheet, _TEN_MINUTES) is None:
        return None
    rows = read_rows(sheet, _TEN_MINUTES, ids_as_text=False)
    time = dates.parse_utc(sheet, rows.mess_datum)
    offset = np.where(time < _TEN_MINUTES_IN_UTC, 3600.0, 0)
    return _observe(sheet, rows, _TEN_MINUTES, time, offset)


def read_daily(sheet: Sheet) -> list[Observations] | None:
    """The day's mean and highest gust. A file with no STATIONS_ID is named after itself."""
    if not sheet.find_columns("mess_datum"):
        return None
    columns = next((c for c in _DAILY if set(c.values()) & set(sheet.names)), None)
    if columns is None:
        return None
    layout = Layout(
        "DWD daily",
        "DWD",
        _KEYS | columns,
        units="m/s",
        sampling={columns["speed"]: Sampling(DAY), columns["gust"]: Sampling(span=DAY)},
        missing=[-999],
        interval=24,
        station=sheet.stem,
    )
    rows = read_rows(sheet, layout, ids_as_text=False)
    time, _ = dates.parse(sheet, rows.mess_datum)
    # The older hourly files name their mean alike.
    return _observe(sheet, rows, layout, time) if dates_only(time) else None
