"""The Bulgarian study of the daily maximum and mean: its tables and relations as datasets."""

import pandas as pd
import xarray as xr

from analysis import published
from analysis.naming.frames import to_table
from analysis.naming.words import with_headings
from analysis.parent.bulgaria.relation import labelled
from analysis.parent.weibull import weibull
from analysis.simulated import stand_ins
from analysis.support.defaults import SEED
from analysis.support.guards import RELATION
from analysis.support.guards.check import take
from analysis.support.messages import InputError

PAPER = "bulgaria"
_COLUMNS = {
    1: ["training", "testing"],
    2: ["mean_shape", "mean_scale", "gust_shape", "gust_scale", "factor", "exponent"],
    3: ["absolute", "relative", "rms_relative"],
}


def stand_in(seed: int = SEED) -> xr.Dataset:
    """Simulated daily means and gusts (m/s) of a mountain, a plain and a coast.

    Both are drawn from Weibulls like those of Table 2, so the record reproduces nothing.

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> wind.load(stand_in=bulgaria.stand_in).station.values.tolist()
    ['Mountain', 'Plain', 'Coast']
    """
    return stand_ins.gust_pairs(seed)


def printed_relation() -> xr.Dataset:
    """Tables 1 to 3 and eqs. 4 to 6 for Rojen, Pleven and Shabla, laid out as `gust_relation`.

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> shabla = bulgaria.printed_relation().sel(station="Shabla")
    >>> shabla.factor.item(), shabla.exponent.item(), shabla.gust_scale.item()
    (2.4, 0.94, 11.2)
    """
    table = pd.concat([published.table(PAPER, n) for n in ("1", "2", "relations", "3")], axis=1)
    return labelled(table.rename(columns=lambda name: name.replace(" ", "_")).to_xarray())


def as_table(relation: xr.Dataset, number: int) -> pd.DataFrame:
    """A `gust_relation` as the paper's Table 1 (days), 2 (Weibulls, with c and b) or 3 (errors).

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> bulgaria.as_table(bulgaria.printed_relation(), 1).loc["Rojen"].to_dict()
    {'training': 2440, 'testing': 259}
    """
    if number not in _COLUMNS:
        raise InputError(f"The paper has no Table {number!r}. Choose 1, 2 or 3.")
    relation = take(relation, RELATION.holding(*_COLUMNS[number]), "as_table", "relation")
    table = to_table(relation[_COLUMNS[number]])
    names = {name: name.replace("_", " ") if number == 2 else name for name in _COLUMNS[number]}
    words = {new: table.attrs["headings"][old] for old, new in names.items()}
    return with_headings(table.rename(columns=names), words)


def fit_of(table: pd.DataFrame, kind: str) -> xr.Dataset:
    """The Weibull of the "mean" or of the "gust" in a printed table."""
    return weibull(table[f"{kind} scale"].to_xarray(), table[f"{kind} shape"].to_xarray())
