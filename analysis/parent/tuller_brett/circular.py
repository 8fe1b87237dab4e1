"""Tuller and Brett's four conditions: is the wind, raised to the power k/2, circular normal?"""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import special
from statsmodels.stats.diagnostic import lilliefors

from analysis.naming.words import described
from analysis.parent.frequency import tabulate
from analysis.parent.tuller_brett.sample_size import effective_size
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.arguments import RECORD, resampled_hours
from analysis.records.observing.caveats import as_filed, tell
from analysis.records.observing.seen import directed as with_vane
from analysis.records.observing.seen import observe, station_limits
from analysis.records.record import lacks_direction, wind_kind
from analysis.records.variables import require_means
from analysis.strata import Strata
from analysis.strata.daylight import is_day
from analysis.support.arrays import Array, Times
from analysis.support.guards import ANY_RECORD, takes
from analysis.support.messages import InputError, Note, Severity, note

Period = Literal["year", "season"]
LEVEL = 0.01
_LILLIEFORS = {0.01: 1.031, 0.05: 0.886}
_FEWEST_HOURS = 30
_STATISTICS = {
    "shape": ("Shape k", "1"),
    "hours": ("Hours", "1"),
    "effective_hours": ("Effective hours", "1"),
    "difference_east": ("Distance from normal, east", "1"),
    "difference_north": ("Distance from normal, north", "1"),
    "variance_east": ("Variance, east", "(m s-1)^k"),
    "variance_north": ("Variance, north", "(m s-1)^k"),
    "mean_east": ("Mean, east", "(m s-1)^(k/2)"),
    "mean_north": ("Mean, north", "(m s-1)^(k/2)"),
    "correlation": ("Correlation", "1"),
}
CONDITIONS = {
    "normal": "Normal",
    "equal_variances": "Equal variances",
    "zero_means": "Zero means",
    "uncorrelated": "Uncorrelated",
}
_WIND = replace(
    ANY_RECORD,
    fits=lambda data: ANY_RECORD.fits(data) or ANY_RECORD.holding("speed", "direction").fits(data),
    mend=lambda data: RECORD.mend(data) if _must_mend(data) else data,
)
"""`components` takes speeds and directions of any shape, and keeps that shape."""


def _must_mend(data: xr.Dataset) -> bool:
    """Whether the values cannot be taken for speeds in m/s and directions as they are."""
    if "speed" not in data or "direction" not in data:
        return True
    other_unit = data.speed.attrs.get("units", "m s-1") not in ("m s-1", "m/s")
    return ANY_RECORD.fits(data) and (other_unit or resampled_hours(data) is not None)


@takes(record=_WIND)
def components(record: xr.Dataset) -> xr.Dataset:
    """The wind of each hour as a vector: its parts towards the `east` and the `north`, in m/s.

    They are Tuller and Brett's u and v (section 2). A record's direction is where the wind comes
    from, so a westerly has a positive `east`. Both are 0 in a calm, and NaN where a moving wind
    has no direction. A record in which no station has directions raises `InputError`.

    Examples
    --------
    >>> record = wind.load(stations="240", years="1962")
    >>> westerly = record.assign(speed=0 * record.speed + 5, direction=0 * record.speed + 270)
    >>> vector = wind.components(westerly).mean()
    >>> round(vector.east.item(), 1), round(abs(vector.north.item()), 1)
    (5.0, 0.0)
    """
    if "interval_hours" in record.attrs and "station" in record.coords:
        require_means(record, "a wind vector")
    if record.direction.isnull().all():
        raise InputError("The components need directions. Choose stations that have them.")
    angle = np.radians(record.direction).where(record.speed != 0, 0)
    parts = {"east": -record.speed * np.sin(angle), "north": -record.speed * np.cos(angle)}
    labels = {key: (f"Towards the {key} (m/s)", "m s-1") for key in parts}
    return described(xr.Dataset(parts), labels)


def signed_power(values: ArrayLike, power: float) -> Array:
    """sgn(u) |u|^power; with power k/2 it is the paper's transformation."""
    return np.sign(values) * np.abs(values) ** power


def critical_difference(size: ArrayLike, level: float = 0.05) -> Array:
    """Lilliefors's asymptotic critical value of the maximum difference, at 0.05 or 0.01."""
    return _LILLIEFORS[level] / np.sqrt(size)


def normal_difference(series: Array) -> float:
    """The largest distance of a series' CDF from the normal one of its mean and variance."""
    return float(lilliefors(series[np.isfinite(series)], pvalmethod="approx")[0])


def hours_of(record: xr.Dataset, by: Period, strata: Strata, dayparts: bool) -> xr.DataArray:
    """Whether an hour belongs to a group, on station x [season] x [daypart] x time."""
    if by not in ("year", "season"):
        raise InputError(
            f"Cannot judge circularity by {by!r}, as it takes all directions together. "
            "Choose year or season."
        )
    inside = xr.ones_like(record.speed, bool).drop_attrs(deep=False)
    if by == "season":
        number = xr.DataArray(np.arange(strata.seasons), strata.coords(["season"]))
        season = xr.DataArray(strata.season_index(record.time.values), dims="time")
        inside = inside & (number == season)
    if dayparts:
        if record.attrs["interval_hours"] >= 24:
            raise InputError("Daily values have no day and night to divide. Give hourly values.")
        by_day = xr.DataArray([True, False], strata.coords(["daypart"]))
        inside = inside & (is_day(record, strata.day) == by_day)
    return inside.transpose("station", ..., "time")


def _judge(y: Array, z: Array, independent: bool) -> dict[str, Any]:
    """The statistics and verdicts of evenly spaced transformed components, NaN where missing."""
    valid = np.isfinite(y)
    dy, dz = y - y[valid].mean(), z - z[valid].mean()
    # Each of these has a mean of zero if its condition holds.
    series = np.array([y, z, dy**2 - dz**2, dy * dz])
    size = np.array([valid.sum() if independent else effective_size(own) for own in series])
    mean, variance = series[:, valid].mean(axis=1), series[:, valid].var(axis=1)
    zero = abs(mean) <= special.ndtri(1 - LEVEL / 2) * np.sqrt(variance / size)
    difference = np.array([normal_difference(y), normal_difference(z)])
    normal = difference < critical_difference(size[:2], LEVEL)
    numbers = {"difference": difference, "variance": variance, "mean": mean}
    held = (normal.all(), zero[2], zero[:2].all(), zero[3])
    return {
        "effective_hours": size[:2].min(),
        **{f"{name}_east": values[0] for name, values in numbers.items()},
        **{f"{name}_north": values[1] for name, values in numbers.items()},
        "correlation": mean[3] / np.sqrt(variance[0] * variance[1]),
        **{k: "holds" if v else "rejected" for k, v in zip(CONDITIONS, held, strict=True)},
    }


def _obstacle(vector: Array, shape: float) -> str:
    """Why the hours of a group, as east and north x hour, cannot be tested."""
    if vector.shape[1] < _FEWEST_HOURS:
        return f"fewer than {_FEWEST_HOURS} hours have a speed and a direction"
    if np.isnan(shape):
        return "too few different speeds to fit the shape"
    across, along = np.linalg.eigvalsh(np.cov(vector))
    return "the wind keeps to one line" if across <= 1e-9 * along else ""


def _evenly(values: Array, time: Times) -> Array:
    """Put a group's values on the coarsest even time axis, so that a lag is a span of time."""
    ticks = (time - time.min()).astype(np.int64)
    place = ticks // np.gcd.reduce(ticks)
    even = np.full((len(values), place.max() + 1), np.nan)
    even[:, place] = values
    return even


@takes(record=RECORD)
def circular_tests(
    record: xr.Dataset,
    by: Period = "year",
    strata: Strata | None = None,
    *,
    dayparts: bool = False,
    shape: float | None = None,
    independent: bool = False,
) -> xr.Dataset:
    """Test the four conditions from which Tuller and Brett (1984, section 2) derive the Weibull.

    The `components` u and v become y = sgn(u) |u|^(k/2) and z = sgn(v) |v|^(k/2), which are
    positive for wind that blows towards the east and the north. These must be
    normal, have equal variances and zero means, and be uncorrelated. Calms count as y = z = 0.
    Normality has Lilliefors's test, and the others a z-test on the mean of y² - z², of y and z,
    and of yz (in the products, y and z less their means). Each test is at the 0.01 level.

    Parameters
    ----------
    by, strata, dayparts
        "year" or "season"; the seasons and the rule for daytime; and whether to test day and night
        apart.
    shape
        The k of the transformation; 2 tests the wind as it is. By default each group has its own,
        from the paper's least-squares line on Weibull paper (eqs. 5-9).
    independent
        True takes every hour as independent, as the paper does, which rejects far too readily.
        Otherwise each test uses the number of independent hours that its own series is worth.
        A group's hours keep their places in time, so one night's likeness to the next counts, and
        the end of one winter is no neighbour of the next. For normality this is an approximation
        that errs towards "holds".

    Returns
    -------
    xarray.Dataset
        By station and group: the `shape`; the `hours` tested, and the `effective_hours` of y or z,
        whichever has fewer; for y and z, as ``_east`` and ``_north``, the largest `difference`
        from a normal CDF (Table 7), the `variance` in (m/s)^k and the `mean` in (m/s)^(k/2)
        (Table 5); and their `correlation` (Table 6). The verdicts `normal`, `equal_variances`,
        `zero_means` and `uncorrelated` are "rejected", or "holds" if the test does not reject.
        A group that cannot be tested has NaN, "untested" and a `reason`.

    Examples
    --------
    >>> record = wind.load(stations="240", years="1962-1964")
    >>> tests = wind.circular_tests(record, dayparts=True)
    >>> wind.to_table(tests[["hours", "zero_means"]])
                      hours zero_means
    station  daypart
    Schiphol day      10513   rejected
             night    15791   rejected
    """
    if shape is not None and not (isinstance(shape, int | float | np.number) and 0 < shape < 50):
        raise InputError(f"{shape!r} is no Weibull shape. Give a number such as 2, or None.")
    record = with_vane(seen := as_filed(observe(record)))
    tell(seen, sectors=True)
    strata, vector = Strata.of(strata), components(record).to_array().transpose(..., "time").values
    inside = hours_of(record, by, strata, dayparts)
    groups = inside.isel(time=0, drop=True)
    if shape is None:
        table = tabulate(record, by, strata, dayparts=dayparts, rounded=False)
        shapes = fit_weibull(table, method="least-squares")["shape"].transpose(*groups.dims).values
    else:
        shapes = np.full(groups.shape, float(shape))
    undirected, directed = lacks_direction(record), np.isfinite(vector[0])
    lost = (np.isfinite(record.speed.values) & ~directed).sum(axis=1) * ~undirected
    text = "{} hours with a speed and no direction give no components."
    counts = zip(record.station.values, lost, strict=True)
    note(*(Note("no-components", text.format(n), Severity.DETAIL).at(i) for i, n in counts if n))
    blank = dict.fromkeys(CONDITIONS, "untested") | dict.fromkeys(_STATISTICS, np.nan)
    found = []
    for group in np.ndindex(groups.shape):
        row, k = group[0], float(shapes[group])
        used = inside.values[group] & directed[row]
        own = vector[:, row, used]
        reason = "most hours have no direction" if undirected[row] else _obstacle(own, k)
        reason = "weak winds were not filed" if station_limits(record)[row] else reason
        found.append(blank | {"shape": k, "hours": used.sum(), "reason": reason})
        if not reason:
            y, z = _evenly(signed_power(own, k / 2), record.time.values[used])
            found[-1] |= _judge(y, z, independent)
    columns = {key: np.reshape([own[key] for own in found], groups.shape) for key in found[0]}
    result = xr.Dataset({key: groups.copy(data=values) for key, values in columns.items()})
    result.attrs = {"evidence": record.attrs["evidence"], "wind": wind_kind(record)}
    return described(result, _STATISTICS | {key: (words, "") for key, words in CONDITIONS.items()})
