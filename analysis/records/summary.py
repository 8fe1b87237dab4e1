"""A record at a glance."""

import numpy as np
import pandas as pd
import xarray as xr


def describe(record: xr.Dataset) -> pd.DataFrame:
    """For each station: first and last time (UTC), speeds, share of calms, mean and max in m/s."""
    speed = record.speed
    valid = speed.notnull().values
    count = valid.sum(axis=1)
    time = np.datetime_as_string(
        record.time.values[[valid.argmax(1), -1 - valid[:, ::-1].argmax(1)]], "m"
    )
    return pd.DataFrame(
        {
            "name": record["name"].values,
            "start": np.where(count, time[0], ""),
            "end": np.where(count, time[1], ""),
            "valid": count,
            "calm_fraction": ((speed == 0).sum("time") / speed.count("time")).values,
            "mean": speed.mean("time").values,
            "max": np.fmax.reduce(speed.values, axis=1),
        },
        index=pd.Index(record.station.values, name="station"),
    )
