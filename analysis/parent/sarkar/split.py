"""Sarkar, Singh and Mitra's split: a Weibull below a threshold, an extreme-value tail above."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from analysis.naming.words import described
from analysis.parent.frequency import sample_moment, tabulate, without_calms
from analysis.parent.sarkar.tails import Tail, fit_tail_line
from analysis.parent.weibull import weibull, weibull_cdf, weibull_moment
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.arguments import RECORD
from analysis.records.units import KMH
from analysis.records.variables import require_means
from analysis.support.arrays import Array
from analysis.support.guards import takes
from analysis.support.messages import InputError

CLASS_WIDTH = 4 * KMH
LARGEST_TAIL = 0.1
"""A root of eq. 15 that puts more of the hours in the tail is no upper tail."""
_BODY = {
    "shape": ("Shape", "1"),
    "scale": ("Scale (m/s)", "m s-1"),
    "weibull_mean": ("Weibull's mean (m/s)", "m s-1"),
    "record_mean": ("Record's mean (m/s)", "m s-1"),
}
_TAIL = {
    "weibull_percent": ("λ (%)", "%"),
    "threshold": ("Threshold (m/s)", "m s-1"),
    "tail_hours": ("Hours in the tail", "1"),
    "tail_mean": ("Gumbel's mean (m/s)", "m s-1"),
    "tail_deviation": ("Gumbel's standard deviation (m/s)", "m s-1"),
    "correlation": ("Correlation of its line", "1"),
}
_LABELS = _BODY | _TAIL | {"reason": ("Remark", "")}
HEADINGS = {key: words for key, (words, _) in _LABELS.items()}


class NoSplit(InputError):
    """Eq. 15 has no root in the upper tail."""


def tail_mean(mean: ArrayLike, weibull_mean: ArrayLike, share: ArrayLike) -> Array:
    """The tail's mean (m/s) that eq. 15 implies if `share` (λ/100) of the hours is Weibull."""
    return np.subtract(mean, np.multiply(share, weibull_mean)) / np.subtract(1, share)


@dataclass(frozen=True)
class Split:
    """One station's split of its hours without calms. Speeds are in m/s.

    `root` is the λ/100 of eq. 15, and `threshold` the recorded speed there. The tail starts at
    `edge`, half a recording step lower, and `share` of the hours lies below that. `points` is the
    cumulative frequency among the tail's hours, by speed.
    """

    weibull: xr.Dataset
    root: float
    threshold: float
    edge: float
    share: float
    points: pd.Series

    def tail(self, family: str = "Gumbel") -> Tail:
        """The line of one of the `tails.FAMILIES` through the points."""
        return fit_tail_line(self.points.index.to_numpy(), self.points.to_numpy(), family)

    def cdf(self, speed: ArrayLike, tail: Tail) -> Array:
        """The spliced distribution: the tail as fitted, and the Weibull rescaled to meet it."""
        speed = np.asarray(speed, float)
        body = weibull_cdf(self.weibull, xr.DataArray(speed)) / weibull_cdf(self.weibull, self.edge)
        upper = self.share + (1 - self.share) * tail.cdf(np.maximum(speed, self.edge))
        return upper * np.minimum(body.values, 1)


def class_fit(record: xr.Dataset, width: float = CLASS_WIDTH, weighted: bool = False) -> xr.Dataset:
    """The least-squares Weibull of classes `width` m/s wide, calms removed (eqs. 9-11)."""
    method = "weighted-least-squares" if weighted else "least-squares"
    return fit_weibull(without_calms(tabulate(record, width=width)), method=method)


def body_of(split: xr.Dataset) -> xr.Dataset:
    """The Weibull of a `threshold_split`."""
    return weibull(split.scale, split["shape"])


def objective(table: xr.Dataset, fitted: xr.Dataset) -> pd.DataFrame:
    """With each recorded speed as threshold: the two tail means that should meet.

    `table` has one station's hours without calms. The columns are the `share` of the hours below,
    the tail mean by `equation` 15 and in the `data`, and `upper`.
    """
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


def find_split(table: xr.Dataset, fitted: xr.Dataset) -> Split:
    """Solve eq. 15 for one station's table without calms and its Weibull, or raise `NoSplit`."""
    if fitted.scale.isnull():
        raise NoSplit("no split, as too few classes have hours to fit the Weibull.")
    rows = objective(table, fitted)
    # Multiplied by the tail's share, the mismatch is linear between thresholds: its root is exact.
    mismatch = ((rows.data - rows.equation) * (1 - rows.share)).to_numpy()
    if not sample_moment(table) > weibull_moment(fitted):
        raise NoSplit("no split, as the mean speed does not exceed the Weibull's mean.")
    candidates = np.flatnonzero((mismatch[:-1] >= 0) & (mismatch[1:] < 0))
    if mismatch[-1] >= 0:
        raise NoSplit("no split, as eq. 15 leaves only the highest speed in the tail.")
    if not candidates.size or rows.share.iloc[candidates[-1]] < 1 - LARGEST_TAIL:
        raise NoSplit(f"no split, as eq. 15 has no root in the top {LARGEST_TAIL:.0%}.")
    at = candidates[-1]
    share = float(rows.share.iloc[at])
    root = np.interp(0, mismatch[[at + 1, at]], rows.share.iloc[[at + 1, at]])
    probability = (rows.share.to_numpy()[at + 1 :] - share) / (1 - share)
    points = pd.Series(probability, rows.upper.to_numpy()[at:-1])
    if len(points) < 4:
        raise NoSplit(f"no split, as only {len(points) + 1} speeds lie in the tail.")
    threshold = float(rows.index[at])
    edge = 2 * threshold - float(rows.upper.iloc[at])
    return Split(fitted, float(root), threshold, edge, share, points)


def _tail_numbers(table: xr.Dataset, fitted: xr.Dataset) -> tuple[list[float], str]:
    try:
        split = find_split(table, fitted)
    except NoSplit as error:
        return [np.nan] * len(_TAIL), str(error)
    gumbel, hours = split.tail(), round((1 - split.share) * table["count"].sum().item())
    return [100 * split.root, split.threshold, hours, *gumbel.gumbel_moments, gumbel.r], ""


@takes(record=RECORD)
def threshold_split(
    record: xr.Dataset, width: float = CLASS_WIDTH, *, weighted: bool = False
) -> xr.Dataset:
    """Find the speed above which a Gumbel takes over from the Weibull (Sarkar and others, 2011).

    Calms are removed, and a Weibull is fitted by least squares (eqs. 9-11). If λ per cent of the
    hours follow it, the mean speed is m = λ/100 m_Weibull + (1 - λ/100) m_tail (eq. 15). λ is the
    value for which m_tail is also the mean of the strongest hours, and a Gumbel line is fitted to
    those (eqs. 12-14).

    The split rests on a small difference between two means, which removing the calms of a coarse
    record can make by itself. So it is no proof of a heavy tail. Nor does the Gumbel give return
    levels, as it describes hours and not storms: use `return_levels` for those.

    Parameters
    ----------
    width
        Of the Weibull's classes in m/s; the paper's is 4 km/h. A class holds whole recording steps.
    weighted
        The paper names no weights. True is our variant, in which a class counts by its hours.

    Returns
    -------
    xarray.Dataset
        By station, with speeds in m/s: the Weibull's `shape`, `scale` and `weibull_mean`; the
        `record_mean` without calms; λ as `weibull_percent`; the recorded speed at λ as `threshold`,
        and the number of `tail_hours` from it on; the Gumbel's `tail_mean` and `tail_deviation`,
        and the `correlation` of its line. There is a split only if the record's mean exceeds the
        Weibull's, and eq. 15 leaves at most 10 % of the hours and at least five different speeds
        in the tail. Otherwise the tail's numbers are NaN, and `reason` says why.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> record = wind.load(stand_in=sarkar.stand_in)
    >>> wind.threshold_split(record, weighted=True).threshold.round(1).item()
    10.0
    >>> wind.threshold_split(record).reason.item()
    "no split, as the mean speed does not exceed the Weibull's mean."
    """
    if not (isinstance(width, int | float | np.number) and 0 < width < np.inf):
        raise InputError(f"{width!r} is no class width. Give one in m/s, such as 1.")
    require_means(record, "the split")
    fitted, table = class_fit(record, width, weighted), without_calms(tabulate(record))
    found = [
        _tail_numbers(table.isel(station=row), fitted.isel(station=row))
        for row in range(record.sizes["station"])
    ]
    tails, reasons = zip(*found, strict=True)
    body = fitted["shape"], fitted.scale, weibull_moment(fitted), sample_moment(table)
    columns = zip(_LABELS, [*body, *np.transpose(tails), reasons], strict=True)
    variables = {key: ("station", np.asarray(values)) for key, values in columns}
    return described(xr.Dataset(variables, record.station.coords, table.attrs), _LABELS)
