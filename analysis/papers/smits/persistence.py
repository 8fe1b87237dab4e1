"""Smits (2001), section 6.4: persistence as it is counted in one station's storms."""

import pandas as pd
import xarray as xr

from analysis.extremes.smits.storm_persistence import in_tail, smooth_q, storm_factors
from analysis.naming.words import with_headings
from analysis.papers.smits.nine_models import pooled
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.strata import Strata
from analysis.support.guards import takes

_PARTS = {"cell": "hours", "season": "sectors", "year": "seasons"}
_BEYOND = 6
"""The smoothed q is given up to this many m/s beyond the station's strongest storm."""


@takes(record=RECORD_IN_MEMORY)
def storm_lengths(record: xr.Dataset, station: str, strata: Strata | None = None) -> xr.Dataset:
    """The q of the model "storm-persistence": how much of one station a storm covers.

    Returns
    -------
    Along `speed`, the class edges in m/s: the `hours` that a storm spends above it in each cell
    (eq. 6.11), the `sectors` in each season (eq. 6.16), and the `seasons` (eq. 6.22). The
    `estimate` is "counted", or "smoothed" by 1 + exp(A speed + B). Both are NaN below the strongest
    tenth of the group's hours, where the line is not fitted. Only complete years count.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> lengths = smits.storm_lengths(wind.load(stations="240", years="1962-1966"), "240")
    >>> lengths.sectors.dims, bool(lengths.hours.min() >= 1)
    (('estimate', 'season', 'speed'), True)
    """
    sample = pooled(record, station, "storm-persistence", strata).squeeze("station")
    edge, factors, found = sample.edge, storm_factors(sample), {}
    for key, name in _PARTS.items():
        parts, storms, above = factors[key]
        tail = xr.apply_ufunc(
            in_tail,
            storms,
            above,
            input_core_dims=[["speed_class"]] * 2,
            output_core_dims=[["speed_class"]],
        )
        smoothed = smooth_q(parts, storms, above, edge)(edge).where(tail.cumsum("speed_class") > 0)
        both = [parts / storms.where(tail), smoothed]
        found[name] = xr.concat(both, pd.Index(["counted", "smoothed"], name="estimate"))
    lengths = xr.Dataset(found).drop_attrs().assign_coords(speed_class=edge.values)
    lengths = lengths.rename(speed_class="speed").transpose("estimate", ..., "speed")
    lengths.speed.attrs["units"] = "m s-1"
    reached = slice(float(edge.where(sample.storms > 0).max()) + _BEYOND)
    words = {name: f"{name.capitalize()} per storm" for name in found}
    return with_headings(lengths.sel(speed=reached), words)
