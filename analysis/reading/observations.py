"""What a format's reader hands on: one station's rows, converted but not yet cleaned."""

from dataclasses import dataclass, field, replace

import numpy as np

from analysis.reading.planning.plan import Plan
from analysis.records.record import MEASURED
from analysis.records.sampling import Sampling
from analysis.support.arrays import Array, Times
from analysis.support.messages import InputError, Note

STANDARD_HEIGHT = 10.0
"""The height in m at which wind is measured unless a file says otherwise."""


class NotWind(InputError):
    """The file is no wind record. In a folder or archive with wind records, it is skipped."""


@dataclass
class Observations:
    """Rows in any order. `time` is UTC; `values` holds record variables in m/s and degrees.

    `interval` is the hours that a row stands for if that is a day or a year, and else None.
    `sampling` says what the values of each variable are of, as far as the file tells.
    """

    station: str = ""
    time: Times = field(default_factory=lambda: np.empty(0, "datetime64[s]"))
    values: dict[str, Array] = field(default_factory=dict)
    name: str = ""
    latitude: float = np.nan
    longitude: float = np.nan
    source: str = ""
    interval: int | None = None
    evidence: str = "observed"
    wind: str = MEASURED
    sampling: dict[str, Sampling] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    plan: Plan | None = None

    def noted(self, code: str, text: str) -> "Observations":
        """The same rows with one more note."""
        return replace(self, notes=[*self.notes, Note(code, text)])


def without(values: Array, *codes: float) -> Array:
    """The values with these missing-value codes as NaN."""
    low, high = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    possible = [code for code in codes if low <= code <= high]
    return np.where(np.isin(values, possible), np.nan, values) if possible else values


def as_float(text: object) -> float:
    """Parse a number from a header or a cell, with a decimal point or comma; NaN if it is none."""
    try:
        return float(str(text).replace(",", "."))
    except ValueError:
        return np.nan
