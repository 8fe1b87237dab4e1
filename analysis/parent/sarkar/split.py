"""Sarkar, Singh and Mitra's split: a Weibull below a threshold, an extreme-value tail above."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError
from analysis.parent.frequency import sample_moment, tabulate, without_calms
from analysis.parent.weibull import weibull_cdf, weibull_moment
from analysis.parent.weibull_fit import fit_weibull, straight_line
from analysis.records.units import KMH
from analysis.search import find_peak

Array = NDArray[np.float64]
CLASS_WIDTH = 4 * KMH
LARGEST_TAIL = 0.1
"""A root of eq. 15 that puts more of the hours in the tail is no upper tail."""
_SHAPES = {"Gumbel": (0.0, 0.0), "Fréchet": (-1.0, -1e-3), "reverse Weibull": (1e-3, 1.0)}


class NoSplit(InputError):
    """Eq. 15 has no root in the upper tail."""


def tail_mean(mean: ArrayLike, weibull_mean: ArrayLike, share: ArrayLike) -> Array:
    """The tail's mean (m/s) that eq. 15 implies if `share` (λ/100) of the hours is Weibull."""
    return np.subtract(mean, np.multiply(share, weibull_mean)) / np.subtract(1, share)


@dataclass(frozen=True)
class Tail:
    """F = exp(-(1 - shape y)^(1/shape)) with y = (u - location) / scale, as a line through points.

    A shape of 0 is Gumbel, below 0 Fréchet, above 0 reverse Weibull. `rmse` is in the Gumbel
    variate, and `r` is the correlation of the line.
    """

    location: float
    scale: float
    shape: float
    rmse: float
    r: float

    def cdf(self, speed: ArrayLike) -> Array:
        """P(at most `speed` m/s) among the tail's hours."""
        y = (np.asarray(speed) - self.location) / self.scale
        with np.errstate(all="ignore"):
            reduced = np.log1p(np.maximum(-self.shape * y, -1)) / self.shape if self.shape else -y
            return np.exp(-np.exp(reduced))

    @property
    def gumbel_moments(self) -> tuple[float, float]:
        """Mean and standard deviation in m/s of a Gumbel tail (eqs. 13 and 14)."""
        return self.location + np.euler_gamma * self.scale, np.pi / np.sqrt(6) * self.scale


def fit_tail_line(speed: Array, probability: Array, family: str = "Gumbel") -> Tail:
    """Least squares on the family's probability paper (eq. 12), with a search for its shape."""
    variate = -np.log(-np.log(probability))

    def line(shape: float) -> Tail:
        y = -np.expm1(-shape * variate) / shape if shape else variate
        slope, intercept, _ = straight_line(speed, y)
        tail = Tail(float(-intercept / slope), float(1 / slope), shape, np.nan, np.nan)
        with np.errstate(all="ignore"):
            error = np.nan_to_num(-np.log(-np.log(tail.cdf(speed))) - variate, nan=np.inf)
            rmse = float(np.sqrt(np.mean(error**2)))
        return Tail(tail.location, tail.scale, shape, rmse, float(np.corrcoef(speed, y)[0, 1]))

    if family == "Gumbel":
        return line(0.0)
    grid = np.linspace(*_SHAPES[family], 20)
    return line(float(find_peak(lambda s: np.array([-line(s[0]).rmse]), grid, 1, 20)[0]))


@dataclass(frozen=True)
class Split:
    """One station's split of its hours without calms. Speeds are in m/s.

    `root` is the λ/100 of eq. 15, and `threshold` the recorded speed there. The tail starts at
    `edge`, half a recording step lower, and `share` of the hours lies below that.
    """

    weibull: xr.Dataset
    root: float
    threshold: float
    edge: float
    share: float
    points: pd.Series
    tails: dict[str, Tail]

    @property
    def distinct_tails(self) -> dict[str, Tail]:
        """The Gumbel, and the families whose best shape is not its 0 to two decimals."""
        return {k: t for k, t in self.tails.items() if k == "Gumbel" or round(t.shape, 2)}

    def cdf(self, speed: ArrayLike, family: str = "Gumbel") -> Array:
        """The spliced distribution: the tail as fitted, and the Weibull rescaled to meet it."""
        speed, tail = np.asarray(speed, float), self.tails[family]
        body = weibull_cdf(self.weibull, xr.DataArray(speed)) / weibull_cdf(self.weibull, self.edge)
        upper = self.share + (1 - self.share) * tail.cdf(np.maximum(speed, self.edge))
        return upper * np.minimum(body.values, 1)


def class_fit(record: xr.Dataset, width: float = CLASS_WIDTH, weighted: bool = False) -> xr.Dataset:
    """The least-squares Weibull of classes `width` m/s wide, calms removed (eqs. 9-11).

    The paper names no weights, and chooses least squares because it favours the lower tail.
    `weighted` is our variant: each class counts by its hours, so the line follows the body.
    """
    method = "weighted-least-squares" if weighted else "least-squares"
    return fit_weibull(without_calms(tabulate(record, width=width)), method=method)


def objective(record: xr.Dataset, fitted: xr.Dataset) -> pd.DataFrame:
    """For one station, with each recorded speed as threshold: the two tail means that should meet.

    Columns: `share` of the hours below, the tail mean by `equation` 15 and in the `data`, `upper`.
    """
    table = without_calms(tabulate(record)).squeeze("station")
    mean = float(sample_moment(table))
    rows = table[["count", "speed", "upper"]].to_dataframe().query("count > 0")[::-1]
    above = rows["count"].cumsum()
    share = 1 - above / above.max()
    with np.errstate(divide="ignore"):
        columns = {
            "share": share,
            "equation": tail_mean(mean, weibull_moment(fitted).item(), share),
            "data": (rows["count"] * rows.speed).cumsum() / above,
            "upper": rows.upper,
        }
    return pd.DataFrame(columns).set_axis(rows.speed)[::-1]


def find_split(record: xr.Dataset, fitted: xr.Dataset) -> Split:
    """Solve eq. 15 for one station and its `class_fit`, and fit the tails, or raise `NoSplit`."""
    name, rows = record["name"].item(), objective(record, fitted)
    # Times the tail's share, the mismatch is straight between thresholds, so its root is exact.
    mismatch = ((rows.data - rows.equation) * (1 - rows.share)).to_numpy()
    if not len(rows) or not mismatch[-1] < 0:
        raise NoSplit(f"{name}: no split, as the mean speed does not exceed the Weibull's mean.")
    candidates = np.flatnonzero((mismatch[:-1] >= 0) & (mismatch[1:] < 0))
    if not candidates.size or rows.share.iloc[candidates[-1]] < 1 - LARGEST_TAIL:
        raise NoSplit(f"{name}: no split, as eq. 15 has no root in the top {LARGEST_TAIL:.0%}.")
    at = candidates[-1]
    share = float(rows.share.iloc[at])
    root = np.interp(0, mismatch[[at + 1, at]], rows.share.iloc[[at + 1, at]])
    probability = (rows.share.to_numpy()[at + 1 :] - share) / (1 - share)
    points = pd.Series(probability, rows.upper.to_numpy()[at:-1])
    if len(points) < 4:
        raise NoSplit(f"{name}: no split, as only {len(points) + 1} speeds lie in the tail.")
    tails = {key: fit_tail_line(points.index.to_numpy(), probability, key) for key in _SHAPES}
    threshold = float(rows.index[at])
    edge = 2 * threshold - float(rows.upper.iloc[at])
    return Split(fitted.squeeze(), float(root), threshold, edge, share, points, tails)
