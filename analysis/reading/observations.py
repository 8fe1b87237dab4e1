"""What a format's reader hands on: one station's rows, converted but not yet cleaned."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from analysis.reading.planning.plan import Plan
from analysis.records.record import MEASURED
from analysis.records.sampling import Sampling
from analysis.support.messages import InputError


class NotWind(InputError):
    """A file that is no wind record at all, which a folder or archive may hold beside those."""


@dataclass
class Observations:
    """Rows in any order. `time` is UTC; `values` holds record variables in m/s and degrees.

    `interval` is the hours that a row stands for if that is a day or a year, and else None.
    `sampling` says what the values of each variable are of, as far as the file tells.
    """

    station: str
    time: NDArray[np.datetime64]
    values: dict[str, NDArray[np.float64]]
    name: str = ""
    latitude: float = np.nan
    longitude: float = np.nan
    source: str = ""
    interval: int | None = None
    evidence: str = "observed"
    wind: str = MEASURED
    sampling: dict[str, Sampling] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    plan: Plan | None = None


def without(values: NDArray[np.float64], *codes: float) -> NDArray[np.float64]:
    """The values with these missing-value codes as NaN."""
    low, high = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    possible = [code for code in codes if low <= code <= high]
    return np.where(np.isin(values, possible), np.nan, values) if possible else values


def as_float(text: object) -> float:
    """A coordinate from a header or a cell; NaN if it is none."""
    try:
        return float(str(text).replace(",", "."))
    except ValueError:
        return np.nan
