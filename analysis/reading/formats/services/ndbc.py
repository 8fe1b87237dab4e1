"""NOAA's National Data Buoy Center: standard and continuous winds, of any age."""

import re
from dataclasses import replace

import numpy as np

from analysis.reading.observations import Observations
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.times import from_parts
from analysis.records.sampling import HOUR, MINUTE, Sampling

_TIME = {"month": "mm", "day": "dd", "clock": "hh", "minute": "mm (2)"}
_NAMES = {
    "year": ("yy", "yyyy"),
    "direction": ("wdir", "wd", "dir"),
    "speed": ("wspd", "spd"),
    "gust": ("gst", "gsp"),
    "station": ("stn",),
}
_PERIOD = re.compile(r"(?<=^\w{5})([a-z1-9]\d{4}|_5day)$")
"""After the station in a file's name: a product's letter or a month (1-9, a-c), and the year."""
_AVERAGING = {r"\d{5}": 8 * MINUTE, r"[A-Za-z]\w{3}\d": 2 * MINUTE}
"""By the form of the id: a buoy has five digits, and a fixed station is named like mlrf1."""


def _is_header(names: list[str]) -> bool:
    year, *following = names[names[0] == "stn" :]
    # Anybody's table may have a SPD, in any unit.
    windy = "wspd" in names or {"spd", "gsp"} <= set(names)
    return year in _NAMES["year"] and following[:3] == ["mm", "dd", "hh"] and windy


def _sampled(part: Observations, continuous: bool) -> Observations:
    """A standard report's gust is of the same few minutes as its mean, and lasts 5 or 8 s."""
    known = (own for form, own in _AVERAGING.items() if re.fullmatch(form, part.station))
    mean = Sampling(10 * MINUTE if continuous else next(known, None))
    gust = Sampling(span=HOUR if continuous else mean.seconds)
    return replace(part, sampling={"speed": mean, "direction": mean, "gust": gust})


def read(sheet: Sheet) -> list[Observations] | None:
    """Reports in m/s and UTC. The columns' names have changed over the years."""
    if not sheet.find(_is_header, "spd"):
        return None
    named = {role: n for role, names in _NAMES.items() for n in names if n in sheet.names}
    layout = Layout(
        "NOAA NDBC",
        "NOAA NDBC",
        _TIME | named,
        units="m/s",
        missing=[99, 999, 9999],
        no_direction=[999],
        zone="UTC",
        station=_PERIOD.sub("", sheet.stem),
    )
    units_row = "m/s" in "".join(sheet.head[sheet.row + 1 : sheet.row + 2])
    rows = read_rows(sheet, layout, skip=units_row)
    year, month, day, hour, minute = (
        sheet.numbers(rows, name) for name in (named["year"], *_TIME.values())
    )
    year = np.where(year < 100, 1970 + (year - 70) % 100, year)  # the first buoys are of 1970
    seconds = 3600 * hour + 60 * np.nan_to_num(minute)
    found = observe(sheet, rows, layout, from_parts(year, month, day, seconds))
    continuous = not {"gdr", "gsp", "gtime"}.isdisjoint(sheet.names)
    return [_sampled(part, continuous) for part in found]
