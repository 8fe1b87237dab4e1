"""What was seen of a record, for its user to look at."""

import numpy as np
import xarray as xr

from analysis.records.arguments import RECORD
from analysis.records.observing.seen import Status, observe
from analysis.records.variables import held
from analysis.support.chunks import map_stations
from analysis.support.guards import takes

_FLAGS = {
    "flag_values": np.arange(Status.MISSING + 1, dtype=np.int8),
    "flag_meanings": "measured not_due below_limit missing",
}


@takes(record=RECORD)
def observation_status(record: xr.Dataset) -> xr.Dataset:
    """For each value of a record: 0 measured, 1 not due, 2 below a reporting limit, or 3 missing.

    This is what every model, maximum and frequency table takes as seen. The value of a stuck sensor
    is missing, and a calm or variable wind's direction is measured. See docs/observing.md.

    Returns
    -------
    CF flags on station x time for `direction`, and for those of `speed`, `gust` and `max_speed`
    that the record holds. They are lazy if the record is.

    Examples
    --------
    A year in which the cups stand still throughout January, and gusts are filed only from 10 m/s:

    >>> record = wind.load(stations="240", years=1962)
    >>> record["speed"] = record.speed.where(record.time.dt.month > 1, 0)
    >>> record["gust"] = record.gust.where(record.gust >= 10)
    >>> status = wind.observation_status(record)
    >>> int((status.speed == 3).sum()), np.unique(status.gust).tolist()
    (744, [0, 2])
    """
    names = held(record) or ["speed"]

    def flags(part: xr.Dataset) -> xr.Dataset:
        each = {name: observe(part, name) for name in names}
        found = {name: seen.status for name, seen in each.items()}
        found["direction"] = each[names[0]].vane  # type: ignore[index]
        status = xr.Dataset(found).clip(max=np.int8(Status.MISSING))
        for name, own in status.items():
            own.attrs = _FLAGS | {"long_name": f"status of the {name}"}
        return status

    return map_stations(flags, record).assign_attrs(evidence=record.attrs["evidence"])
