"""A record at a glance."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import without_stuck
from analysis.records.variables import choose_variable, held, is_annual
from analysis.support.guards import takes


@takes(record=RECORD)
def describe(record: xr.Dataset, variable: str | None = None) -> pd.DataFrame:
    """A table of each station's period, number of values, share of calms, and mean and top speed.

    `start` and `end` are the first and last time with a value, in UTC. `mean` and `max` are in m/s.
    The values of a stuck sensor are left out.

    Parameters
    ----------
    variable
        "speed", "gust" or "max_speed"; None is the first that each station holds. Unless that is
        the speed throughout, a column `variable` names it.

    Examples
    --------
    >>> table = wind.describe(wind.load(stations=["240", "310"], years="1962-1963"))
    >>> table[["name", "valid", "calm_fraction", "mean", "max"]].round(2)
                   name  valid  calm_fraction  mean   max
    station
    240        Schiphol  17520           0.01  5.17  22.4
    310      Vlissingen  17520           0.00  5.13  19.3
    """
    first, record = choose_variable(record, variable), without_stuck(record.compute())
    values, shown = record[first].values, np.full(record.sizes["station"], first, dtype=object)
    for name in [] if variable else held(record)[1:]:
        if (empty := np.isnan(values).all(axis=1)).any():
            empty &= np.isfinite(record[name].values).any(axis=1)
            values, shown[empty] = np.where(empty[:, None], record[name].values, values), name
    valid = np.isfinite(values)
    count = valid.sum(axis=1)
    divisor = np.where(count, count, np.nan)
    ends = record.time.values[[valid.argmax(1), -1 - valid[:, ::-1].argmax(1)]]
    time = np.datetime_as_string(ends, "Y" if is_annual(record) else "m")
    table = pd.DataFrame(
        {
            "name": record["name"].values,
            "start": np.where(count, time[0], ""),
            "end": np.where(count, time[1], ""),
            "valid": count,
            "calm_fraction": np.where(shown == "speed", (values == 0).sum(1) / divisor, np.nan),
            "mean": np.nansum(values, axis=1) / divisor,
            "max": np.fmax.reduce(values, axis=1),
        },
        index=pd.Index(record.station.values, name="station"),
    )
    return table if (shown == "speed").all() else table.assign(variable=shown)
