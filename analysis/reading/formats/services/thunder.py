"""Days with thunder, in archives that file it when it is heard and never file its absence."""

import numpy as np
import pandas as pd

from analysis.reading.tables.sheet import Sheet
from analysis.support.arrays import Array, Flags, Times

_TELLING = 15
"""With fewer usual days of thunder, a year with a third of them may be chance."""


def _listened(heard: pd.Series) -> pd.Series:
    """Flag the days on which thunder would have been reported.

    Left out are 365 days in a row without any, and years with under a third of the usual.
    """
    days = pd.DatetimeIndex(heard.index)
    spell = (~heard).groupby(heard.cumsum()).transform("sum")
    usual = heard.groupby(days.month).transform("mean").groupby(days.year).transform("sum")
    sparse = (heard.groupby(days.year).transform("sum") < usual / 3) & (usual >= _TELLING)
    return heard | ~((spell >= 365) | sparse)


def thunder_days(sheet: Sheet, rows: pd.DataFrame, time: Times, heard: Flags) -> Array:
    """For each row 1, 0, or NaN where thunder is unknown."""
    ids = pd.factorize(rows.station.ffill())[0] if "station" in rows else np.zeros(len(rows), int)
    thunder, dated, unknown = np.full(len(rows), np.nan), ~np.isnat(time), 0
    for station in np.unique(ids[heard & dated]):
        own = (ids == station) & dated
        known = _listened(pd.Series(heard[own]).groupby(time[own]).any())
        thunder[own] = np.where(known[time[own]], heard[own], np.nan)
        unknown += (~known).sum()
    if unknown:
        text = f"thunder is unknown on {unknown} days, of times when it was hardly reported"
        sheet.detail("thunder-unknown", text)
    return thunder
