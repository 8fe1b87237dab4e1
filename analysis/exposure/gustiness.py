"""One station's gust factors G, gust over mean in strong wind, as a value a day and sector."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from analysis.records.observing.limits import lowest_filed
from analysis.records.observing.seen import Status, measured, observe
from analysis.records.record import lacks_direction, month_number
from analysis.strata import Strata
from analysis.support.arrays import Array, Index, Times

STRONG = 6.0
"""From this mean speed (m/s) the air is taken as neutral, so that gusts tell of the ground."""
DAILY_EXCESS = 1.06
"""G - 1 from a day's highest gust and hour, over G - 1 from hours: the mean of 19 KNMI stations."""
HALVES = ("winter", "summer")
_SUMMER = slice(4, 10)
_ROUNDS = 150  # of the EM algorithm


def half_index(time: Times) -> Index:
    """0 from November to April, and 1 from May to October, when northern trees are in leaf."""
    month = month_number(time) % 12
    return ((month >= _SUMMER.start) & (month < _SUMMER.stop)).astype(np.intp)


def gusty_mean(record: xr.Dataset) -> xr.DataArray | None:
    """The mean that a gust belongs to: the hour's, or in a daily record the day's highest hour."""
    return record.speed if record.attrs["interval_hours"] < 24 else record.get("max_speed")


def _unreported(mean: Array, gust: Array, groups: list[Index]) -> Array:
    """G - 1, with its expected value wherever the gust was too weak to be reported.

    Censored maximum likelihood, by the EM algorithm: ln(G - 1) is normal about a sum of one
    effect for each of the `groups`.
    """
    seen, excess = np.isfinite(gust), gust - mean
    limit = np.maximum(lowest_filed(np.round(excess[seen], 1)), lowest_filed(gust[seen]) - mean)
    log = np.log(np.maximum(np.where(seen, excess, limit), 0.1) / mean)
    centre, spread = np.full(log.size, log.mean()), log.std()
    for _ in range(_ROUNDS):
        z = (log - centre) / spread
        mills = np.exp(-(z**2) / 2 - special.log_ndtr(z)) / np.sqrt(2 * np.pi)
        filled = np.where(seen, log, centre - spread * mills)
        for group in groups:
            centre += (np.bincount(group, filled - centre) / np.bincount(group).clip(min=1))[group]
        hidden = np.where(seen, 0, spread**2 * (1 - z * mills - mills**2))
        spread = np.sqrt(np.mean((filled - centre) ** 2 + hidden))
    z = (log - centre) / spread
    below = centre + spread**2 / 2 + special.log_ndtr(z - spread) - special.log_ndtr(z)
    return np.exp(np.where(seen, log, below))


def gust_days(station: xr.Dataset, sectors: Strata) -> pd.DataFrame:
    """A row for each day and sector with strong wind at one station.

    Columns: `year`, `half`, `sector` (its position), the `hours`, their mean `excess` G - 1,
    whether a gust was `reported`, and whether gusts were reported `selective`ly that year.
    """
    means = gusty_mean(station)
    assert means is not None
    seen = measured(observe(station, "gust", steps=False))
    station = measured(observe(station, str(means.name), steps=False))
    mean, gust, time = station.speed.values[0], seen.speed.values[0], station.time.values
    blind = lacks_direction(station)[0]
    table = pd.DataFrame(
        {
            "day": time.astype("datetime64[D]"),
            "year": month_number(time) // 12 + 1970,
            "half": half_index(time),
            "sector": 0 if blind else sectors.shared_sectors(time, station.direction.values[0]),
            "mean": mean,
            "gust": gust,
            "excess": gust / np.maximum(mean, STRONG) - 1,
            "reported": np.isfinite(gust),
        }
    )
    below = seen.status.values[0] == Status.BELOW_LIMIT
    table["selective"] = table.year.isin(table.year[below])
    usable = (table["mean"] >= STRONG) & (table.sector < sectors.sectors)
    table = table[usable & (table.reported | below)]
    if (part := table[table.selective]).reported.any():
        groups = [pd.factorize(part[key])[0] for key in ("sector", "year", "half")]
        filled = _unreported(part["mean"].to_numpy(), part.gust.to_numpy(), groups)
        table.loc[part.index, "excess"] = filled
    # A squall or a faulty value says nothing of the ground, so it is held near the rest.
    usual = table.groupby("sector").excess.transform("median")
    table["excess"] = table.excess.clip(0, 3 * usual)
    if station.attrs["interval_hours"] >= 24:
        table["excess"] /= DAILY_EXCESS
    days = table.groupby(["year", "half", "sector", "day"]).agg(
        hours=("excess", "size"),
        excess=("excess", "mean"),
        reported=("reported", "any"),
        selective=("selective", "any"),
    )
    return days.reset_index().dropna()
