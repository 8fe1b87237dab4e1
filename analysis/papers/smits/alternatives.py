"""Smits (2001), chapter 7: diagnostics of the GEV and Markov models."""

from collections.abc import Sequence

import pandas as pd
import xarray as xr

from analysis.extremes.smits.chain import Chain
from analysis.extremes.smits.markov import fit_chain
from analysis.naming.words import with_headings
from analysis.papers.smits.nine_models import pooled
from analysis.parent.frequency import sample_quantile, tabulate
from analysis.records.arguments import RECORD, RECORD_IN_MEMORY
from analysis.strata import Strata
from analysis.support.guards import MAXIMA, takes
from analysis.support.messages import InputError


@takes("record", "maxima", record=RECORD, maxima=MAXIMA)
def maxima_outside_tail(
    record: xr.Dataset, maxima: xr.DataArray, strata: Strata | None = None
) -> xr.Dataset:
    """Per cent of each station's cell maxima that are not from their cell's tail (Table 7.2).

    `maxima` are the `annual_maxima` by cell of the same record and strata. `below_85` and
    `below_90` count those below the 85th and the 90th percentile of their cell's hours.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> record = wind.load(stations="240", years="1962-1966")
    >>> outside = smits.maxima_outside_tail(record, wind.annual_maxima(record, "cell"))
    >>> (outside.below_85 < outside.below_90).item()
    True
    """
    limit = sample_quantile(tabulate(record, "cell", strata), [0.85, 0.9])
    dims = ["year", "season", "sector"]
    if any(
        dim not in maxima.dims or not maxima.indexes[dim].equals(limit.indexes[dim])
        for dim in dims[1:]
    ):
        raise InputError(
            'The maxima are not of these cells. Use annual_maxima(record, "cell", strata).'
        )
    share = 100 * (maxima < limit).sum(dims) / maxima.count(dims).where(lambda n: n > 0)
    words = {f"below_{n}": f"Below the {n}th percentile (%)" for n in (85, 90)}
    share = share.drop_attrs(deep=False).assign_coords(probability=list(words))
    return with_headings(share.to_dataset("probability"), words)


@takes(record=RECORD_IN_MEMORY)
def chain_of(record: xr.Dataset, station: str | None = None) -> Chain:
    """Smits's Markov chain (7.2) of one station's complete years, or of all along the first axis.

    Returns
    -------
    A chain with the transition `matrix` of Table 7.4 and the classes' lower `edges` in m/s. Its
    ``mean_maximum(years)`` gives Table 7.5, and ``simulate(hours, runs, rng)`` speeds in m/s.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> chain = smits.chain_of(wind.load(stations="280", years="1962-1966"), "280")
    >>> chain.matrix.sum(axis=1)[:3].round(6)
    array([1., 1., 1.])
    >>> chain.simulate(24, 5, np.random.default_rng(0)).shape
    (5, 24)
    """
    sample = pooled(record, station, "markov").isel(season=0, drop=True)
    return fit_chain(sample if station is None else sample.isel(station=0))


def matrix_table(chain: Chain) -> pd.DataFrame:
    """One chain's transition matrix with classes numbered from 1, as in Table 7.4."""
    labels = [str(i + 1) for i in range(len(chain.matrix))]
    return pd.DataFrame(chain.matrix, pd.Index(labels, name="class"), labels)


@takes(record=RECORD_IN_MEMORY)
def mean_maxima(record: xr.Dataset, periods: Sequence[float]) -> xr.DataArray:
    """The chain's mean highest speed (m/s) in so many years, which Table 7.5 gives as levels.

    It is computed exactly, where Smits averages 100 simulations, and lies above the true return
    level of the model "markov". A station with fewer than five complete years has NaN.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> record = wind.load(stations="280", years="1962-1966")
    >>> true = wind.return_levels(record, "markov", [1000], draws=0).level
    >>> round((smits.mean_maxima(record, [1000]) - true).item())
    1
    """
    coords = {**record.station.coords, "return_period": list(periods)}
    return xr.DataArray(
        chain_of(record).mean_maximum(periods), coords, ("station", "return_period")
    )
