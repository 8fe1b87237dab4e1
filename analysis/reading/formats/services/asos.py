"""Airport reports as the Iowa Environmental Mesonet exports them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.reading.formats.services.eras import at_airport
from analysis.reading.observations import Observations, without
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables import dates
from analysis.reading.tables.columns import role
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet, plain
from analysis.records.sampling import MINUTE, WHOLE
from analysis.records.units import KNOT, MPH
from analysis.support.arrays import Array

_SPEEDS = {"sknt": "knots", "sped": "mph"}
_GUSTS = {"gust": "knots", "gust_mph": "mph"}
_PEAKS = {"peak_wind_gust": "knots", "peak_wind_gust_mph": "mph"}
_UNITS = _SPEEDS | _GUSTS | _PEAKS
_METRES = {"knots": KNOT, "mph": MPH}
_ROUGH_KNOT = 1.15
"""The mph that the service gives for a knot."""
_US = re.compile(r"[A-Z0-9]{3}|(K[A-Z0-9]|P[AH])[A-Z0-9]{2}")
"""The service drops the K from the codes of US airports. Alaska has PA, and Hawaii PH."""


def _exact_mph(mph: Array) -> Array:
    """Undo the rough conversion, so that the step is the knot in which wind is reported."""
    knots = np.round(mph / _ROUGH_KNOT)
    converted = np.abs(mph - knots * _ROUGH_KNOT) < 0.051
    whole = converted[mph > 0]
    return np.where(converted, knots * KNOT / MPH, mph) if whole.sum() > whole.size / 2 else mph


def _with_peaks(sheet: Sheet, rows: pd.DataFrame, gust: str, peak: str) -> Array:
    """Gusts raised to their hour's peak, which a report gives for the time since the last."""
    to_gust = _METRES[_UNITS[peak]] / _METRES[_UNITS[gust or peak]]
    codes = sheet.plan.hints.missing or ()
    gusts, peaks = (without(sheet.numbers(rows, name), *codes) for name in (gust, peak))
    ids = pd.factorize(rows.station)[0]

    def hours(column: str) -> pd.MultiIndex:
        time = dates.parse(sheet, rows[column])[0].astype("datetime64[h]")
        return pd.MultiIndex.from_arrays([ids, time.astype("datetime64[s]")])

    reported, highest = hours("valid"), to_gust * peaks
    if "peak_wind_time" in rows and rows.peak_wind_time.notna().any():
        # A peak with no time, or in an hour with no report, stays with the report that gives it.
        own = hours("peak_wind_time")
        moved = own.isin(reported.dropna())
        by_hour = pd.Series(highest, own)[moved].groupby(level=[0, 1]).max()
        highest = np.fmax(np.where(moved, np.nan, highest), by_hour.reindex(reported).to_numpy())
    return np.fmax(gusts, highest)


def read(sheet: Sheet) -> list[Observations] | None:
    """Speeds in knots or mph; `valid` is UTC unless a time zone is given."""
    if not any(sheet.find_columns(wind, "station", "valid") for wind in _UNITS):
        return None
    speed, gust, peak = (
        next((name for name in names if name in sheet.names), "")
        for names in (_SPEEDS, _GUSTS, _PEAKS)
    )
    # A table with these names and a wind of another name is somebody's own.
    renamed = any(name.replace(" ", "_") in _UNITS for name in sheet.names if " " in name)
    if renamed or (not speed and "speed" in map(role, sheet.names)):
        return None
    columns = {"station": "station", "date": "valid", "latitude": "lat", "longitude": "lon"}
    columns |= {"speed": speed or "sknt", "direction": "drct", "gust": gust or peak or "gust"}
    layout = Layout(
        "ASOS",
        "Iowa Environmental Mesonet",
        columns | {"thunder": "wxcodes"},
        units=_UNITS,
        no_direction=[0],
        zone="UTC",
        zone_evidence=Evidence.ASSUMED,
    )
    rows = read_rows(sheet, layout, [*_PEAKS, "peak_wind_time"], text=["wxcodes"])
    if "wxcodes" in rows:
        rows["wxcodes"] = rows.wxcodes.fillna("").str.contains("TS(?!NO)").astype(float)
    for name in rows.columns.intersection([n for n, unit in _UNITS.items() if unit == "mph"]):
        rows[name] = _exact_mph(sheet.numbers(rows, name))
    if peak and len(rows) and not sheet.plan.hints.gust_column:
        both = f"{gust} or {peak}" if gust else peak
        rows[both] = _with_peaks(sheet, rows, gust, peak)
        columns = {**layout.columns, "gust": both}
        layout = replace(layout, columns=columns, units=_UNITS | {both: _UNITS[gust or peak]})
    # A peak is the highest since the last report, and a gust that of the last ten minutes.
    read = plain(sheet.plan.hints.gust_column or peak)
    span = WHOLE if read in _PEAKS and read in rows else 10 * MINUTE
    return [at_airport(part, _US, span) for part in observe(sheet, rows, layout)]
