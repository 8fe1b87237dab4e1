"""NREL's Measurement and Instrumentation Data Center."""

from analysis.reading.formats.exports import site
from analysis.reading.observations import Observations
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.parsing import observe, read_rows
from analysis.reading.tables.sheet import Sheet
from analysis.reading.times import zone_name
from analysis.records.sampling import WHOLE, Sampling

_ZONES = {"est": -5, "cst": -6, "mst": -7, "pst": -8, "hst": -10}
_DATES = ({"date": "date (mm/dd/yyyy)"}, {"doy": "doy", "year": "year"})
_MISSING = (-7999, -99999)
_STATISTICS = {"avg": Sampling(WHOLE), "peak": Sampling(span=WHOLE)}
"""By the first word of a column's name."""


def read(sheet: Sheet) -> list[Observations] | None:
    """The time of day stands under the name of its zone, beside a date or a day of the year."""
    for date in _DATES:
        if sheet.find_columns(*date.values()) and (zones := _ZONES.keys() & sheet.names):
            break
    else:
        return None
    layout = Layout(
        "MIDC",
        "NREL MIDC",
        date | {"clock": min(zones)},
        infer=True,
        sampling={n: _STATISTICS.get(n.partition(" ")[0], Sampling()) for n in sheet.names},
        missing=_MISSING,
        no_direction=_MISSING,
        zone=zone_name(_ZONES[min(zones)]),
    )
    if sheet.stem.isdigit():  # a date
        layout = site.named_by_folder(sheet, layout)
    rows = read_rows(sheet, layout)
    if "date" in date:
        sheet.plan.choices["date order"] = "mdy", Evidence.FORMAT
    elif (clock := rows[min(zones)]).dtype.kind in "iuf":  # 5 is five past midnight
        rows[min(zones)] = clock.map("{:04.0f}".format, na_action="ignore")
    return observe(sheet, rows, layout)
