"""Deutscher Wetterdienst: hourly mean wind."""

import numpy as np

from analysis.records.hints import Hints
from analysis.records.observations import Observations, without
from analysis.records.sheet import Sheet
from analysis.records.times import from_digits


def read(sheet: Sheet, hints: Hints) -> list[Observations] | None:
    """F in m/s and D in degrees; MESS_DATUM is the end of the hour in UTC."""
    if not sheet.find_columns("mess_datum", "stations_id", "f"):
        return None
    rows = sheet.read(["stations_id", "mess_datum", "f", "d"])
    day, hour = np.divmod(sheet.numbers(rows, "mess_datum"), 100)
    values = {
        "speed": without(sheet.numbers(rows, "f"), -999),
        "direction": without(sheet.numbers(rows, "d"), -999, 0, 990),
    }
    time = from_digits(day, 3600 * hour) - np.timedelta64(1, "h")
    table = Observations("", time, values, source="DWD")
    return [part for part, _ in table.by_station(rows.stations_id)]
