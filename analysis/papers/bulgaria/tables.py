"""The Bulgarian study of the daily maximum and mean: its tables and relations as datasets."""

import pandas as pd
import xarray as xr

from analysis import published
from analysis.ledger import Tables
from analysis.parent.bulgaria import gust
from analysis.parent.weibull import weibull, weibull_cdf

PAPER = "bulgaria"


def printed_law() -> xr.Dataset:
    """The paper's relations, eqs. 4 to 6, for Rojen, Pleven and Shabla."""
    return published.table(PAPER, "relations").to_xarray()


def fit_of(table: pd.DataFrame, kind: str) -> xr.Dataset:
    """The Weibull of the "mean" or of the "gust" in a printed table."""
    return weibull(table[f"{kind} scale"].to_xarray(), table[f"{kind} shape"].to_xarray())


def fit_table(mean: xr.Dataset, highest: xr.Dataset) -> xr.Dataset:
    """The two Weibull fits under the column names of Table 2."""
    fits = {"mean": mean, "gust": highest}
    return xr.Dataset({f"{k} {p}": fit[p] for k, fit in fits.items() for p in ("shape", "scale")})


def as_donors(law: xr.Dataset) -> xr.Dataset:
    """The relations along `donor`, so that each applies to every station."""
    names = law["name"].values if "name" in law.coords else law.station.values
    return law.reset_coords(drop=True).rename(station="donor").assign_coords(donor=names)


def transferred(table: Tables = published.table) -> xr.Dataset:
    """The Weibull of the gusts at Burgas and Elhovo, from their printed means and eqs. 5 and 6."""
    moved = table(PAPER, "transfer")
    law = table(PAPER, "relations").loc[moved.donor].set_axis(moved.index).to_xarray()
    return gust.transfer(law, fit_of(moved, "mean"))


def days_per_exceedance() -> pd.Series:
    """At Burgas and Elhovo, the days in which the printed Weibull tops the printed gust once."""
    moved = published.table(PAPER, "transfer")
    below = weibull_cdf(fit_of(moved, "gust"), moved["50-year gust"].to_xarray())
    return 1 / (1 - below.to_series())
