"""Profile-likelihood intervals: the lowest and highest level among the fits that are likely."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr
from scipy import special

from analysis.extremes.classical.likelihood import NEAREST, Evidence, Likelihood, Section
from analysis.extremes.solver import CEILING, period_axis
from analysis.support.arrays import Array, Index
from analysis.support.defaults import INTERVALS
from analysis.support.golden_section import find_peak
from analysis.support.messages import InputError, Note

_STRIDES = np.geomspace(0.003, 1, 24)
"""The shares of the way to its limit at which `reach` tries a row, before it bisects."""


def is_profile(interval: str) -> bool:
    """Whether a model's `interval` option asks for the profile likelihood."""
    if interval not in INTERVALS:
        raise InputError(f"No interval {interval!r}. Choose {' or '.join(INTERVALS)}.")
    return interval == "profile"


def allowance(confidence: float) -> float:
    """How far ln L may lie below its maximum: half a chi-squared quantile of one degree."""
    return float(special.chdtri(1, 1 - confidence) / 2)


def reach(likely: Callable[[Array], np.ndarray], start: Array, limit: Array) -> Array:
    """Go from `start` towards `limit`, and return each row's last value that is still `likely`."""
    inside, outside, going = start, limit, np.ones(start.shape, bool)
    for stride in _STRIDES:
        trial = limit + (1 - stride) * (start - limit)
        stops = going & ~likely(trial)
        going &= ~stops
        inside, outside = np.where(going, trial, inside), np.where(stops, trial, outside)
        if not going.any():
            break
    for _ in range(10):
        trial = (inside + outside) / 2
        holds = likely(trial)
        inside, outside = np.where(holds, trial, inside), np.where(holds, outside, trial)
    return inside


def highest(function: Callable[[Array], Array], low: Array, start: Array, high: Array) -> Array:
    """The greatest value of each row's function from `low` to `high`."""
    best = np.full(start.shape, -np.inf)

    def scaled(place: Array) -> Array:
        value = function(start + place * np.where(place > 0, high - start, start - low))
        np.fmax(best, value, out=best)
        return value

    find_peak(scaled, np.linspace(-1, 1, 7), len(start), 10)
    return best


def _rate_shift(slack: Array, side: Array) -> Array:
    """Solve exp(v) - 1 - v = slack: the change v of ln(rate) that lowers ln L so much a storm."""
    branch = np.where(side > 0, -1, 0)
    return -1 - slack - special.lambertw(-np.exp(-1 - slack), branch).real


def furthest(
    evidence: Evidence, fitted: Array, least: Array, rate: Array, side: Array, shaped: bool
) -> Array:
    """For each row, the greatest `side` times level (m/s) among the fits with ln L >= `least`.

    The level is passed at the yearly `rate`, and `side` is 1 or -1. The search starts from the
    `fitted` location, scale and shape.
    """
    likelihood = Likelihood(evidence)

    def over_spreads(point: Array) -> Array:
        section = Section(likelihood, point)
        best = section.best_spread()

        def level(factor: Array) -> Array:
            spread = np.minimum(best * np.exp(factor), section.widest)
            value, log_rate = section.evaluate(spread)
            slack = (value - least) / likelihood.storms
            shift = _rate_shift(np.fmax(slack, 1e-8), side)
            speed = section.speed(spread * (log_rate + shift - np.log(rate)))
            return np.where(slack >= 0, side * speed, -np.inf)

        return level(find_peak(level, np.array([-4.0, -1, 0, 1, 4]), len(best), 18))

    if not shaped:
        return over_spreads(np.zeros(len(least)))
    start = likelihood.point(*fitted)
    low, high = (
        reach(lambda point: Section(likelihood, point).height() >= least, start, start * 0 + limit)
        for limit in (NEAREST, -NEAREST)
    )
    return highest(over_spreads, low, start, high)


def ends(search: Callable[..., Array], rows: int, periods: Sequence[float]) -> Array:
    """Find the ends of the intervals: an array (2 x periods, rows), with the lower ends first.

    `search(row, rate, side)` works like `furthest`, and is given all combinations at once.
    """
    rates = -np.log1p(-1 / np.asarray(periods, float))
    side, rate, row = (a.ravel() for a in np.meshgrid([-1, 1], rates, range(rows), indexing="ij"))
    found = search(row, rate, side)
    return np.where(found == -np.inf, np.nan, side * found).reshape(-1, rows)


def steady_ends(
    evidence: Evidence, fitted: Array, shaped: bool, periods: Sequence[float], confidence: float
) -> Array:
    """The `ends` in m/s around the `fitted` maximum of a likelihood with no covariate."""
    likelihood = Likelihood(evidence)
    least = Section(likelihood, likelihood.point(*fitted)).height() - allowance(confidence)
    least[np.isinf(least)] = np.nan

    def search(row: Index, rate: Array, side: Array) -> Array:
        return furthest(evidence.take(row), fitted[:, row], least[row], rate, side, shaped)

    return ends(search, len(least), periods)


def _open_ends(below: int, above: int) -> list[Note]:
    """Notes on how many of a station's intervals have no lower end, and how many no upper end."""
    notes = []
    if above:
        text = f"The likelihood does not bound {above} levels below {CEILING:.0f} m/s"
        notes.append(Note("no-upper-end", f"{text}: their upper end is inf."))
    if below:
        text = f"{below} intervals reach below the speeds that the model describes"
        notes.append(Note("no-lower-end", f"{text}, and have no lower end."))
    return notes


class Profile:
    """A model's `Interval`, with notes. `find(periods, confidence)` gives its `ends`.

    `floor` is the speed (m/s) below which the model says nothing, on the dimensions of a fit.
    """

    def __init__(self, find: Callable[[Sequence[float], float], Array], floor: xr.DataArray):
        self._find, self._floor = find, floor
        self.remarks: list[list[Note]] = [[] for _ in range(floor.sizes.get("station", 1))]
        """For each station, the ends that were open when the interval was last asked for."""

    def __call__(self, periods: Sequence[float], confidence: float) -> xr.Dataset:
        layout = xr.ones_like(period_axis(periods)) * self._floor
        found = self._find(layout.return_period.values.tolist(), confidence)
        lower, upper = (layout.copy(data=end) for end in found.reshape(2, *layout.shape))
        below, above = lower <= self._floor, upper > CEILING
        counts = (end.sum(set(end.dims) - {"station"}).values.ravel() for end in (below, above))
        self.remarks = list(map(_open_ends, *counts))
        return xr.Dataset({"lower": lower.where(~below), "upper": upper.where(~above, np.inf)})
