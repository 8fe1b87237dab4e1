"""Rijkoort (1983): what his compound model is tried on."""

from collections.abc import Mapping
from typing import get_args

import pandas as pd
import xarray as xr

from analysis import published
from analysis.naming.words import label, with_headings
from analysis.parent.frequency import tabulate
from analysis.parent.rijkoort.compound import PARAMETERS, fit
from analysis.parent.rijkoort.smoothing import expand, printed_parameters
from analysis.records.arguments import RECORD, RECORD_IN_MEMORY
from analysis.records.record import select
from analysis.strata import By, Strata, count, kept_dims
from analysis.support.guards import takes
from analysis.support.guards.check import dict_of
from analysis.support.messages import InputError


@takes(periods=dict_of(RECORD))
def tabulate_periods(
    periods: Mapping[str, xr.Dataset], strata: Strata | None, season: str, sector: float
) -> xr.Dataset:
    """Frequency tables of a station by `period` and `group`: all hours, season, sector and cell.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> halves = rijkoort.halves(wind.load(stations="260"))
    >>> rijkoort.tabulate_periods(halves, None, "Jan-Feb", 240).group.values.tolist()
    ['All hours', 'Jan-Feb', '240°', 'Jan-Feb, 240°']
    """
    tables = []
    for span, record in periods.items():
        groups = []
        for by in get_args(By):
            table = tabulate(record, by, strata, width=1).squeeze("station", drop=True)
            wanted = {"season": season, "sector": sector}
            table = table.sel({dim: wanted[dim] for dim in kept_dims(by)})
            own = table.reset_coords(drop=True).assign_coords(bin=table.bin)
            groups.append(own.expand_dims(period=[span], group=[label(table)]))
        tables.append(xr.concat(groups, "group"))
    return xr.concat(tables, "period", join="outer").fillna({"count": 0})


@takes(record=RECORD_IN_MEMORY)
def recovery(record: xr.Dataset) -> pd.DataFrame:
    """Fitted less true parameters of the simulated Dutch record, by both rules for weak winds.

    The rows are the `mean` and `rms` error over all cells; the scale is in m/s.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> errors = rijkoort.recovery(wind.load(stations="240"))
    >>> bool(abs(errors.loc[("own", "mean"), "shape"]) < 0.1)
    True
    """
    if record.attrs.get("dataset") != "simulated":
        raise InputError("Only the simulated dataset has known parameters. Load that one.")
    truth = select(expand(printed_parameters()), record.station.values)[list(PARAMETERS)]
    errors = {}
    for rule in ("pooled", "own"):
        error = fit(count(record, calms=rule))[list(PARAMETERS)] - truth
        errors[rule, "mean"] = error.mean().to_pandas()
        errors[rule, "rms"] = ((error**2).mean() ** 0.5).to_pandas()
    table = pd.DataFrame(errors).T.rename_axis(["calms", "error"])
    words = {
        "calms": "Weak winds",
        "pooled": "Shared out, as Rijkoort does",
        "own": "Left in their sector",
        "mean": "Mean",
        "rms": "Root mean square",
    }
    return with_headings(table, words)


def mast_profile() -> xr.Dataset:
    """Section 12's Weibull `scale` (m/s) and `shape` at Vlaardingen, by `daypart` and `height` (m).

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> rijkoort.mast_profile().scale.sel(height=80).values
    array([8.15, 8.15])
    """
    table, parts = published.table("rijkoort", "height"), ["day", "night"]
    return xr.Dataset(
        {
            name: (("height", "daypart"), table[[f"{name}_{part}" for part in parts]].to_numpy())
            for name in ("scale", "shape")
        },
        {"height": table.index.astype(float).to_numpy(), "daypart": parts},
    )
