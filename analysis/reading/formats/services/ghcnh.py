"""NOAA's GHCNh, the hourly Global Historical Climatology Network."""

import numpy as np
import pandas as pd

from analysis.reading.formats.services import noaa
from analysis.reading.formats.services.eras import at_airport
from analysis.reading.observations import Observations
from analysis.reading.tables import dates
from analysis.reading.tables.layout import SPLIT_TIME, Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.times import from_parts
from analysis.support.arrays import Times

_WIND = {role: f"wind_{role}" for role in ("speed", "direction", "gust")}
_TIME = SPLIT_TIME | {"minute": "minute"}

# Table 3 of the manual. A source's own codes are kept, so their meaning depends on the source.
_REMOVED = (220, 221, 222, 223, 347, 348)
"""Sources whose 5 is "removed". Elsewhere it is "passed all checks"."""
_OVERFLOW = 345
"""The source whose 1 is an overflow. Elsewhere it is "good"."""
_EDITED = (313, 314, 315, 322, 335, 343, 344, 346)
"""Sources whose A, U, P, I, M and R mark an accepted or edited value. Any other letter, or any of
another source, names a check of GHCNh's own that the value failed."""


def _screen(sheet: Sheet, rows: pd.DataFrame, column: str, time: Times) -> None:
    if (cells := rows.get(f"{column}_quality_code")) is None:
        return
    # Some versions spell a code out, as "9-Missing", and pandas saves 3 as 3.0.
    places, spelled = pd.factorize(cells.fillna("").astype("str"))
    codes = spelled.str.extract(r"(\d|[A-Za-z]+|$)", expand=False)
    source = sheet.numbers(rows, f"{column}_source_code")
    edited = codes.isin([*"AUPIMR"])[places] & np.isin(source, _EDITED)
    five = (codes == "5")[places]
    wrong = (
        codes.isin(noaa.ERRONEOUS)[places]
        | (codes.str.isalpha()[places] & ~edited)
        | (five & np.isin(source, _REMOVED))
        | ((codes == "1")[places] & (source == _OVERFLOW))
    )
    suspect = codes.isin(noaa.SUSPECT)[places] | (five & np.isnan(source))
    unit = None if column == _WIND["direction"] else "m/s"
    noaa.screen(sheet, rows, column, time, unit, wrong, suspect)


def read(sheet: Sheet) -> list[Observations] | None:
    """Pipe-separated reports in m/s and UTC; the columns vary by version."""
    if not (
        sheet.find_columns("wind_speed_quality_code", "wind_speed")
        and {"year", "date"} & set(sheet.names)
    ):
        return None
    key = "station_id" if "station_id" in sheet.names else "station"
    when = _TIME if "year" in sheet.names else {"date": "date"}
    layout = Layout(
        "NOAA GHCNh",
        "NOAA",
        noaa.PLACE | {"station": key, "name": "station_name"} | when | _WIND,
        units="m/s",
        missing=[-9999],
        no_direction=[0, 999, -9999],
        zone="UTC",
    )
    sources, codes = ([f"{c}_{k}_code" for c in _WIND.values()] for k in ("source", "quality"))
    rows = read_rows(sheet, layout, sources, codes)
    if "year" in when:
        year, month, day, hour, minute = (sheet.numbers(rows, name) for name in _TIME.values())
        time = from_parts(year, month, day, 3600 * hour + 60 * np.nan_to_num(minute))
    else:
        time = dates.parse_utc(sheet, rows.date)
    for column in _WIND.values():
        _screen(sheet, rows, column, time)
    return [at_airport(part) for part in observe(sheet, rows, layout, time)]
