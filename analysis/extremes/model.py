"""What an extreme-value model is: a summary of each year, and a curve fitted to the summary."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import xarray as xr

from analysis.extremes.maxima import block_maxima
from analysis.extremes.solver import Curve
from analysis.strata import By, Strata
from analysis.support.guards import RESULT, takes
from analysis.support.messages import InputError, Note

_SUMMED = "year: sum"
Interval = Callable[[Sequence[float], float], xr.Dataset]
"""``(periods, confidence) -> Dataset`` of `lower` and `upper` in m/s, shaped as the levels are."""
Formula = Callable[[xr.DataArray, xr.DataArray], Any]
"""``(maxima, speed) -> P(annual maximum <= speed)``, or its logarithm."""


@dataclass(frozen=True)
class Model:
    """An extreme-value model. Pass one to `return_levels`, which adds intervals and Dask.

    A model of annual maxima is made most easily by `Model.of_maxima`. The constructor is for one
    that needs more of the record, such as its storms. `score_models` and `score_splits` test it.

    Parameters
    ----------
    name
        Shown in results.
    summarise
        ``(record, strata, by) -> Dataset``: all that the model needs of an in-memory record whose
        incomplete years are blank. Each variable has `station`. Those with `year` are resampled
        for intervals: mark counts with `additive`, and leave the rest NaN in blank years. It
        accepts a station with no data, and the result's sizes do not depend on the values.
    estimate
        ``(sample, by) -> Curve``. The sample is the summary with additive variables summed over
        the years, plus `years` (complete years) and `observed_years` (observed time in years). It
        may have a `draw` dimension to broadcast over. An unfit slice gives NaN, not an error.
        Return a `Remarked` curve to tell the user something. Batches of draws are estimated in
        several threads at once, so it must change nothing outside itself.
    by
        The groupings that the model can give.
    min_years
        Complete years below which a station gets a reason and no number.
    hourly, directional
        Whether the model needs hourly values, and directions even for all-year levels.
    network
        Whether stations inform each other, so that at least two are needed.
    draws
        Default number of bootstrap draws.
    short_years
        "drop" is the complete-years rule. With "bounds" or "storms" no year is blank unless the
        user asks for the rule, and the sample's `complete` is 1 in the years that count as whole.
        "bounds" takes the other years' maxima as lower bounds. "storms" takes the storms of every
        year, and `min_years` is then of observed time.
    seed
        If given, the model always makes its own `draws` with this seed, whatever the user asks.

    Examples
    --------
    A Gumbel by the method of moments, and its 50-year level in m/s:

    >>> def gumbel(maxima, speed):
    ...     z = (speed - maxima.mean("year")) / maxima.std("year", ddof=1)
    ...     return np.exp(-np.exp(-np.euler_gamma - z * np.pi / np.sqrt(6)))
    >>> model = wind.Model.of_maxima("moments", gumbel)
    >>> levels = wind.return_levels(wind.load(stations="240"), model, [50], draws=0)
    >>> round(levels.level.item())
    25
    """

    name: str
    summarise: Callable[[xr.Dataset, Strata, By], xr.Dataset]
    estimate: Callable[[xr.Dataset, By], Curve]
    by: tuple[By, ...] = ("year", "season", "sector", "cell")
    min_years: int = 5
    hourly: bool = False
    directional: bool = False
    network: bool = False
    draws: int = 1000
    short_years: Literal["drop", "bounds", "storms"] = "drop"
    seed: int | None = None

    @classmethod
    def of_maxima(
        cls, name: str, function: Formula, *, log: bool = False, min_years: int = 5
    ) -> "Model":
        """A model of the annual maxima of complete years, from one function.

        Parameters
        ----------
        name
            Shown in results.
        function
            ``(maxima, speed) -> P(annual maximum <= speed)``, with both in m/s. The maxima are on
            `year`, and are NaN in incomplete years. They have other dimensions too, such as
            `station` and the bootstrap's `draw`, so reduce them by name: ``maxima.mean("year")``.
            The speeds broadcast against such a result, also in SciPy's distributions.
        log
            Whether the function returns ln P in place of P.
        min_years
            Complete years below which a station gets a reason and no number.

        Examples
        --------
        >>> from scipy import stats
        >>> def normal(maxima, speed):
        ...     return stats.norm.cdf(speed, maxima.mean("year"), maxima.std("year"))
        >>> model = wind.Model.of_maxima("normal", normal)
        >>> round(wind.return_levels(wind.load(stations="240"), model, [50], draws=0).level.item())
        24
        """
        if not isinstance(name, str) or not callable(function):
            raise InputError('Give a name and a function, as in Model.of_maxima("mine", function).')
        estimate = partial(_fit_formula, partial(_log_chance, name, function, log), name)
        return cls(name, _maxima, estimate, min_years=min_years)


def _maxima(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    return block_maxima(record, strata, by).to_dataset()


def _log_chance(
    name: str, function: Formula, log: bool, maxima: xr.DataArray, speed: xr.DataArray
) -> xr.DataArray:
    """Call a user's function for ln P, and refuse it if it gives anything but a probability."""
    series = maxima.isel(year=0, drop=True)
    # With the series' dimensions last, broadcasting by position agrees with that by name.
    speed = speed.broadcast_like(series).transpose(..., *series.dims)
    with np.errstate(all="ignore"):
        given = function(maxima, speed)
        if isinstance(given, xr.DataArray) and set(given.dims) == set(speed.dims):
            given = given.transpose(*speed.dims)
        if np.shape(given) != speed.shape:
            raise InputError(
                f"Model {name} does not give one probability for each speed. Reduce the maxima "
                'over their years, as in maxima.mean("year"), and return a formula in the speed.'
            )
        values = np.asarray(given, float)
        if (values > (0 if log else 1) + 1e-9).any() or (not log and (values < -1e-9).any()):
            raise InputError(
                f"Model {name} gives values from {np.nanmin(values):.3g} to "
                f"{np.nanmax(values):.3g}, which cannot be {'ln P' if log else 'P'}. Return "
                "P(annual maximum <= speed), or return its logarithm and give log=True."
            )
        return speed.copy(data=values if log else np.log(values.clip(0, 1)))


def _fit_formula(log_chance: Formula, name: str, sample: xr.Dataset, by: By) -> Curve:
    # A blank station gets made-up maxima and no result, so the function need not guard against it.
    usable = sample.maximum.count("year") > 1
    maxima = sample.maximum.where(usable, 20.0 + xr.ones_like(sample.year).cumsum())
    if usable.size > 1 and usable.any():
        place = np.unravel_index(usable.values.argmax(), usable.shape)
        one = {dim: [index] for dim, index in zip(usable.dims, place, strict=True)}
        speed = xr.DataArray(np.nanquantile(maxima.isel(one), [0.5, 1]), dims="speed")
        alone, among = log_chance(maxima.isel(one), speed), log_chance(maxima, speed).isel(one)
        if not np.allclose(alone, among, rtol=1e-3, atol=1e-6, equal_nan=True):
            raise InputError(
                f"Model {name} mixes the maxima of different stations, groups or bootstrap draws. "
                'Reduce them over their years only: maxima.mean("year"), not maxima.mean().'
            )
    return lambda speed: log_chance(maxima, speed).where(usable)


@dataclass(frozen=True)
class Remarked:
    """A curve, and for each station the notes on what its fit left out or doubts.

    `remarks` is called for the observed sample only, never for bootstrap draws. A curve with an
    `interval` of its own is not bootstrapped.
    """

    curve: Curve
    remarks: Callable[[], Iterable[Iterable[Note]]]
    interval: Interval | None = None

    def __call__(self, speed: xr.DataArray) -> xr.DataArray:
        return self.curve(speed)


@takes(values=RESULT)
def additive(values: xr.DataArray) -> xr.DataArray:
    """Mark a yearly variable as one that `estimate` wants summed over the years.

    Counts are marked so. A bootstrap draw then weighs each year by how often it was drawn, and
    does not copy it. The values and their units stay as they are.

    Examples
    --------
    A model that only counts the years that stayed below each whole speed, and its 2-year level:

    >>> speeds = xr.DataArray(np.arange(41.0), dims="u").assign_coords(u=np.arange(41.0))
    >>> def summarise(record, strata, by):
    ...     below = wind.block_maxima(record, strata, by) <= speeds
    ...     return xr.Dataset({"below": wind.additive(below.astype(float))})
    >>> def estimate(sample, by):
    ...     share = sample.below / sample.years
    ...     return lambda speed: np.log(share.sel(u=speed, method="ffill").drop_vars("u"))
    >>> model = wind.Model("counted", summarise, estimate)
    >>> round(wind.return_levels(wind.load(stations="240"), model, [2], draws=0).level.item())
    21
    """
    return values.assign_attrs(cell_methods=_SUMMED)


def is_additive(values: xr.DataArray) -> bool:
    """Whether `additive` marked this variable."""
    return values.attrs.get("cell_methods") == _SUMMED


def pool(summary: xr.Dataset) -> xr.Dataset:
    """The sample of the observed years: the summary with its additive variables summed."""
    return summary.assign(
        {
            name: v.sum("year", skipna=False, dtype=float)
            for name, v in summary.items()
            if is_additive(v)
        }
    )
