"""Annual maxima and their places on probability paper."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from analysis.extremes.years import complete_years
from analysis.parent.gumbel import gumbel_variate as gumbel_variate
from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import tell
from analysis.records.observing.seen import directed, observe, station_limits
from analysis.records.record import starting_in, year_index
from analysis.records.variables import choose_variable, quantity
from analysis.strata import By, Strata, kept_dims
from analysis.support.arrays import Array, Index
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.guards import MAXIMA, takes
from analysis.support.messages import Note, note


def _highest(record: xr.Dataset, strata: Strata, by: By, year: Index) -> Array:
    """The maxima on station x year x group; -1 or NaN where there is no value."""
    speed, years = record.speed.values, year[-1] + 1
    if by == "year":
        starts = np.flatnonzero(np.diff(year, prepend=-1))
        highest = np.full((len(speed), years), -1.0)
        for start, part in zip(starts, np.split(speed, starts[1:], axis=1), strict=True):
            highest[:, year[start]] = np.fmax.reduce(part, axis=1)  # quicker than reduceat
        return highest
    place, shape = strata.group_index(record, by)
    highest = np.full((len(speed), years, *shape), -1.0)
    first = year * highest[0, 0].size
    for own, values, group in zip(highest, speed, place, strict=True):
        np.maximum.at(own.reshape(-1), first + group, np.fmax(values, -1))
    return highest


@takes(record=RECORD)
def block_maxima(record: xr.Dataset, strata: Strata | None, by: By = "year") -> xr.DataArray:
    """The highest speed in m/s of each year, however little of the year was observed.

    It is meant for the `summarise` of your own `Model`; elsewhere use `annual_maxima`, which leaves
    out incomplete years. `by` is "year", "season", "sector" or "cell" (both), of these `strata`.

    The result is NaN for a year or season with no data, and 0 for a sector from which the wind
    never came. An hour with no direction counts for its season and year, and for no sector. A
    year without a vane is NaN in every sector.

    Examples
    --------
    A year that ends after January still has a maximum here.

    >>> record = wind.load(stations="240").sel(time=slice("1962", "1963-01"))
    >>> wind.block_maxima(record, wind.Strata()).values.round().tolist()
    [[22.0, 17.0]]
    >>> wind.annual_maxima(record).values.round().tolist()
    [[22.0, nan]]
    """
    strata, dims, record = Strata.of(strata), kept_dims(by), observe(record)
    record = directed(record) if "sector" in dims else record
    years, index = year_index(record)
    highest = _highest(record, strata, by, index)
    observed = (highest.max(axis=-1, keepdims=True) if "sector" in dims else highest) >= 0
    highest = np.where(observed, highest.clip(min=0), np.nan)
    return xr.DataArray(
        highest[..., : strata.sectors] if "sector" in dims else highest,
        {**record.station.coords, "year": years, **strata.coords(dims)},
        ("station", "year", *dims),
        name="maximum",
        attrs={"units": "m s-1", "long_name": "annual maximum wind speed"},
    )


@takes(record=RECORD)
def annual_maxima(
    record: xr.Dataset,
    by: By = "year",
    strata: Strata | None = None,
    min_coverage: float = MIN_COVERAGE,
    *,
    variable: str | None = None,
    start_month: int | None = None,
) -> xr.DataArray:
    """The highest speed in m/s of each complete year, on `station` x `year`; other years are NaN.

    Parameters
    ----------
    by, strata
        "year", or "season", "sector" or "cell" (both) for a maximum in each of these `Strata`.
        It is NaN for a season with no data, and 0 for a sector from which the wind never came.
    min_coverage
        The share of a year that must be observed. A year that misses its stormy months would have
        too low a maximum.
    variable, start_month
        As for `return_levels`.

    Examples
    --------
    >>> record = wind.load(stations=["240", "310"], years="1962-1964")
    >>> wind.to_table(wind.annual_maxima(wind.exclude(record, "310@1963"))).round()
    year        1962  1963  1964
    station
    Schiphol    22.0  19.0  23.0
    Vlissingen  19.0   NaN  20.0
    """
    variable, sectors = choose_variable(record, variable), "sector" in kept_dims(by)
    seen = observe(starting_in(record, start_month), variable, vane=sectors)
    tell(seen, sectors=sectors, peaks=True)
    seen = complete_years(directed(seen) if sectors else seen, min_coverage)
    maxima = block_maxima(seen, strata, by)
    if (unknown := below_limit(maxima, seen)).any():
        text = f"{int(unknown.sum())} maxima lie below the reporting limit, and are NaN."
        note(Note("maxima-below-limit", text))
    return maxima.where(~unknown).assign_attrs(quantity=quantity(record, variable))


def below_limit(maxima: xr.DataArray, seen: xr.Dataset) -> xr.DataArray:
    """Which `block_maxima` of `observe`'s result are known only to lie below a reporting limit."""
    return (maxima > 0) & (maxima < xr.DataArray(station_limits(seen), dims="station"))


def benard(rank: ArrayLike, size: ArrayLike) -> Array:
    """Plotting position (r - 0.3) / (N + 0.4) of rank r, from 1, among N (Smits eq. 3.31)."""
    return (np.asarray(rank) - 0.3) / (np.asarray(size) + 0.4)


@takes(maxima=MAXIMA)
def ranked(maxima: xr.DataArray) -> xr.Dataset:
    """Annual maxima in rising order, each with the probability and return period of its rank.

    The maximum of rank r among N is not exceeded with probability P = (r - 0.3) / (N + 0.4), which
    is Benard's plotting position (Smits eq. 3.31). Years that are NaN do not count, and come last.

    Returns
    -------
    On `rank` in place of `year`: `maximum` in m/s, `probability`, and `return_period`, which is
    1 / (1 - P) years.

    Examples
    --------
    >>> maxima = xr.DataArray([24.0, 19.5, 21.0], {"year": [2001, 2002, 2003]})
    >>> wind.to_table(wind.ranked(maxima)).round(2)
          maximum  probability  return_period
    rank
    0        19.5         0.21           1.26
    1        21.0         0.50           2.00
    2        24.0         0.79           4.86
    """
    values = xr.apply_ufunc(
        np.sort, maxima, input_core_dims=[["year"]], output_core_dims=[["rank"]]
    )
    rank = xr.DataArray(np.arange(1, maxima.sizes["year"] + 1), dims="rank")
    probability = xr.apply_ufunc(benard, rank, maxima.count("year"), keep_attrs=False)
    probability = probability.transpose(*values.dims).where(values.notnull())
    return xr.Dataset(
        {"maximum": values, "probability": probability, "return_period": 1 / (1 - probability)}
    )


@takes(record=RECORD)
def ranked_with_bounds(
    record: xr.Dataset, variable: str | None = None, start_month: int | None = None
) -> xr.Dataset:
    """A record's `ranked` annual maxima, with the incomplete years that passed their median.

    An incomplete year may have had a higher maximum than was observed, so `bound` marks it, and
    `draw_levels` draws it as a triangle. `variable` and `start_month` are as for `return_levels`.

    Examples
    --------
    1964 is observed in January only, but already has a storm of 30 m/s.

    >>> record = wind.load(stations="240").sel(time=slice("1962", "1964-01"))
    >>> record.speed.loc["240", "1964-01-15T12"] = 30
    >>> order = wind.ranked_with_bounds(record).sel(station="240")
    >>> order.maximum.values.round().tolist(), order.bound.values.tolist()
    ([19.0, 22.0, 30.0], [False, False, True])
    """
    whole, every = (
        annual_maxima(record, min_coverage=share, variable=variable, start_month=start_month)
        for share in (MIN_COVERAGE, 1e-9)
    )
    maxima = every.where(whole.notnull() | ~(every <= whole.median("year")))
    bound = np.take_along_axis(whole.isnull().values, np.argsort(maxima.values), axis=1)
    return ranked(maxima).assign(bound=(("station", "rank"), bound))
