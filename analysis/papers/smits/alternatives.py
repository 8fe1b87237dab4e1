"""Smits (2001), chapter 7: diagnostics of the GEV and Markov models."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.classical.annual import fit_maxima, gev_curve
from analysis.extremes.model import pool
from analysis.extremes.smits.chain import Chain
from analysis.extremes.smits.markov import fit_chain
from analysis.extremes.solver import CURVE_PERIODS, PERIODS, solve
from analysis.extremes.summary import summarise
from analysis.parent.frequency import sample_quantile, tabulate
from analysis.strata import Strata


def maxima_outside_tail(record: xr.Dataset, maxima: xr.DataArray, strata: Strata) -> xr.Dataset:
    """Per cent of the cells' annual maxima below their cell's 85th and 90th percentile (7.2)."""
    limit = sample_quantile(tabulate(record, "cell", strata), [0.85, 0.9])
    dims = ["year", "season", "sector"]
    share = 100 * (maxima < limit).sum(dims) / maxima.count(dims).where(lambda n: n > 0)
    return share.assign_coords(probability=["below_85", "below_90"]).to_dataset("probability")


def one_storm(maxima: xr.DataArray) -> tuple[xr.DataArray, dict[str, xr.Dataset]]:
    """The cell whose 10,000-year GEV level owes most to its highest maximum (fig. 7.2).

    Returns its maxima, and its fit and levels "with" and "without" that year.
    """
    highest = maxima.year == maxima.fillna(-1).idxmax("year")
    both = xr.concat([maxima, maxima.where(~highest)], pd.Index(["with", "without"], name="storm"))
    fitted = fit_maxima(both)
    far = solve(gev_curve(fitted), PERIODS[-1]).level.squeeze("return_period", drop=True)
    effect = (far.sel(storm="with") - far.sel(storm="without")).where((maxima != 0).all("year"))
    at = effect.fillna(-np.inf).argmax(...)
    own = fitted.isel(at)
    own = own.merge(solve(gev_curve(own), CURVE_PERIODS), compat="override")
    return maxima.isel(at), {key: own.sel(storm=key) for key in ("with", "without")}


def chain_of(record: xr.Dataset, station: str | None = None) -> Chain:
    """Smits's chain of each station along the first axis, or of one station."""
    sample = pool(summarise(record if station is None else record.sel(station=[station]), "markov"))
    sample = sample.isel(season=0, drop=True)
    return fit_chain(sample if station is None else sample.isel(station=0))


def matrix_table(chain: Chain) -> pd.DataFrame:
    """One chain's transition matrix with classes numbered from 1, as in Table 7.4."""
    labels = [str(i + 1) for i in range(len(chain.matrix))]
    return pd.DataFrame(chain.matrix, pd.Index(labels, name="class"), labels)


def mean_maxima(record: xr.Dataset, periods: Sequence[float]) -> xr.DataArray:
    """The mean highest speed (m/s) in each period, which Table 7.5 gives as return levels."""
    coords = {**record.station.coords, "return_period": list(periods)}
    return xr.DataArray(
        chain_of(record).mean_maximum(periods), coords, ("station", "return_period")
    )
