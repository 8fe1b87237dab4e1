"""NOAA's Global Summary of the Day: CSV, and the older `.op` files."""

from dataclasses import replace

from analysis.reading.formats.services import noaa
from analysis.reading.formats.services.thunder import thunder_days
from analysis.reading.observations import Observations
from analysis.reading.tables import dates
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.records.sampling import DAY, Sampling

_LAYOUT = Layout(
    "NOAA GSOD",
    "NOAA",
    noaa.PLACE
    | {"date": "date", "speed": "wdsp", "max_speed": "mxspd", "gust": "gust", "thunder": "frshtt"},
    units="knots",
    # MXSPD and GUST are the highest of some reports, which cover an unknown part of the day.
    sampling={"wdsp": Sampling(DAY)},
    missing=[999.9, 999],
    interval=24,
)
_COUNTED = ("temp", "dewp", "slp", "stp", "visib", "wdsp")
"""In `.op` files each of these means is followed by a count, which the header does not name."""


def read(sheet: Sheet) -> list[Observations] | None:
    """The mean WDSP, the highest report MXSPD and the GUST of each UTC day, in knots."""
    layout = _LAYOUT
    if sheet.find_columns("stn---", "wban", "yearmoda", "wdsp"):
        layout = replace(layout, columns={**layout.columns, "date": "yearmoda"})
        if sheet.delimiter == " ":
            cells = [f"{n} {n}_count" if n in _COUNTED else n for n in sheet.names]
            sheet.name_columns(sheet.row, " ", " ".join(cells).upper().split())
    elif not any(sheet.find_columns(name, "date", "station") for name in ("mxspd", "wdsp")):
        return None
    elif not {"mxspd", "wdsp_attributes", "frshtt"} & set(sheet.names):
        return None  # others call their speed WDSP too
    rows = read_rows(sheet, layout, text=["stn---", "wban"])
    if "stn---" in rows:
        rows["station"] = rows["stn---"].str.strip() + rows.wban.str.strip().str.zfill(5)
    rows["station"] = noaa.station_ids(rows.station)
    time = dates.parse(sheet, rows[layout.columns["date"]])[0]
    if "frshtt" in rows:  # a digit each for fog, rain, snow, hail, thunder and tornado
        heard = sheet.numbers(rows, "frshtt") // 10 % 10 == 1
        rows["frshtt"] = thunder_days(sheet, rows, time, heard)
    if "mxspd" in rows:
        text = "max_speed is MXSPD, the highest of the day's reports: no hourly mean"
        sheet.doubt("highest-report", text)
    return observe(sheet, rows, layout, time)
