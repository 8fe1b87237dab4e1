"""A record as the argument of a public function."""

from dataclasses import replace

import xarray as xr

from analysis.records.regular import regular
from analysis.support.guards import ANY_RECORD


def resampled_hours(data: xr.Dataset) -> float | None:
    """The hours between the first two times, if xarray has resampled a record to them."""
    frequency = getattr(data.indexes.get("time"), "freq", None)
    if frequency is None or "interval_hours" not in data.attrs or data.sizes["time"] < 2:
        return None
    first, second = data.indexes["time"][:2]
    hours = abs(second - first).total_seconds() / 3600
    return None if hours == data.attrs["interval_hours"] else hours


RECORD = replace(ANY_RECORD, mend=regular)
"""A record that keeps all the rules of `record.py`, whatever was done to it with xarray."""
RECORD_IN_MEMORY = replace(ANY_RECORD, mend=lambda data: regular(data).compute())
