"""Runs of like values in a series."""

import numpy as np

from analysis.support.arrays import Flags, Index

_MOST_SPANS = 4


def runs_of(flag: Flags) -> tuple[Index, Index]:
    """The start and the length of each run of True."""
    starts, ends = np.flatnonzero(np.diff(flag, prepend=False, append=False)).reshape(-1, 2).T
    return starts, ends - starts


def year_spans(years: np.ndarray) -> str:
    """Years in words, such as "1990-1992, 1995"."""
    years = np.unique(years)
    parts = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    if len(parts) > _MOST_SPANS:
        return f"{years.size} of the years {years[0]}-{years[-1]}"
    return ", ".join(f"{p[0]}-{p[-1]}" if p.size > 1 else f"{p[0]}" for p in parts)
