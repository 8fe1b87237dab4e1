"""The one rule that tells a lone spike from the peak of a storm."""

import numpy as np
import xarray as xr

from analysis.support.arrays import Flags, Index

_STORMY = 0.995
"""The quantile of a station's speeds above which a neighbouring value shows a storm."""
_MOST_GUSTY, _MOST_GUSTY_DAY = 2.5, 4.0
"""The highest ratios of a real gust to the mean of its hour, and to that of its day."""
_LEAST_GUSTY = 0.9
"""A mean above its own gust is false, but for the rounding of both."""


def stands_alone(station: xr.Dataset, peaks: Index) -> Flags:
    """Whether each of these high values of one `observe`d station has no storm around it.

    A storm lifts the reports beside it or the interval's mean, and a true mean has a gust to match.
    """
    if not peaks.size:
        return np.zeros(0, bool)
    speed, due = station.speed.values, np.flatnonzero(station.spacing.values > 0)
    reports, places = np.pad(speed[due], 1, constant_values=np.nan), np.searchsorted(due, peaks)
    beside = np.fmax(reports[places], reports[places + 2])
    stormy = beside > speed[peaks] / 2
    stormy |= (speed < beside[:, None]).sum(axis=1) > _STORMY * np.isfinite(speed).sum()
    if "mean_speed" in station:
        most = _MOST_GUSTY_DAY if station.attrs["interval_hours"] >= 24 else _MOST_GUSTY
        stormy |= speed[peaks] < most * station.mean_speed.values[peaks]
    if "gustiness" not in station:
        return ~stormy
    gustiness = station.gustiness.values[peaks]
    stormy |= (gustiness >= 1) & (gustiness < _MOST_GUSTY)
    return ~stormy | (gustiness < _LEAST_GUSTY)
