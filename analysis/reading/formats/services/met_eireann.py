"""Met Éireann: daily and hourly files."""

from analysis.reading.observations import Observations, as_float
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.records.sampling import DAY, MINUTE, Sampling

_OF_DAYS = {"wdsp": Sampling(DAY), "hm": Sampling(10 * MINUTE, DAY), "hg": Sampling(span=DAY)}


def read(sheet: Sheet) -> list[Observations] | None:
    """Mean `wdsp` and gust `hg` in knots. Daily files give no mean direction."""
    if not any(sheet.find_columns(wind, "date", "ind") for wind in ("wdsp", "hg")):
        return None
    hourly = "wddir" in sheet.names
    layout = Layout(
        "Met Éireann",
        "Met Éireann",
        {"date": "date", "speed": "wdsp", "gust": "hg", "direction": "wddir"},
        units="knots",
        sampling={} if hourly else _OF_DAYS,
        no_direction=[0],
        zone="UTC",
        interval=None if hourly else 24,
        station=sheet.stem,
        name=sheet.labelled("station name"),
        latitude=as_float(sheet.labelled("latitude")),
        longitude=as_float(sheet.labelled("longitude")),
    )
    return observe(sheet, read_rows(sheet, layout, text=["date"]), layout)
