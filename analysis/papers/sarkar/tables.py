"""Sarkar, Singh and Mitra (2011): a stand-in record, and a split and its tails as tables."""

import pandas as pd
import xarray as xr

from analysis.naming.frames import to_table
from analysis.naming.words import station_name, with_headings
from analysis.parent.frequency import tabulate, without_calms
from analysis.parent.sarkar.split import HEADINGS, body_of, find_split
from analysis.parent.sarkar.tails import FAMILIES
from analysis.records.arguments import RECORD
from analysis.simulated import stand_ins
from analysis.support.guards import SPLIT, takes
from analysis.support.messages import InputError

_PRINTED_AS = {
    "shape": "shape",
    "scale": "scale (m/s)",
    "weibull_mean": "Weibull mean (m/s)",
    "record_mean": "mean (m/s)",
    "weibull_percent": "lambda (%)",
    "threshold": "threshold (m/s)",
    "tail_mean": "tail mean (m/s)",
    "tail_deviation": "tail standard deviation (m/s)",
    "correlation": "correlation",
    "reason": "remark",
}


def stand_in(seed: int) -> xr.Dataset:
    """A simulated record for `load`: a light Weibull wind in whole km/h, with rare squalls.

    It has the character of the paper's wind, and reproduces nothing.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> wind.label(wind.load(stand_in=sarkar.stand_in))
    'Squally plain'
    """
    return stand_ins.heavy_tailed(seed)


@takes(split=SPLIT)
def split_table(split: xr.Dataset) -> pd.DataFrame:
    """A `threshold_split` by station, under the names of ``published.table("sarkar", "text")``.

    The `remark` says why, where there is no split.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> split = wind.threshold_split(wind.load(stand_in=sarkar.stand_in), weighted=True)
    >>> sarkar.split_table(split)["lambda (%)"].round(2).tolist()
    [99.97]
    """
    table = to_table(split[list(_PRINTED_AS)]).rename(columns=_PRINTED_AS)
    return with_headings(table, {name: HEADINGS[key] for key, name in _PRINTED_AS.items()})


@takes(record=RECORD, split=SPLIT.by_station())
def tail_table(record: xr.Dataset, split: xr.Dataset) -> pd.DataFrame:
    """The Gumbel, Fréchet and reverse Weibull lines (section 5) through one station's tail.

    Each is F = exp(-(1 - shape y)^(1/shape)) with y = (u - location) / scale, in m/s. `rmse` is
    the error in the Gumbel variate, and `r` the correlation of the line. `split` is a
    `threshold_split` with the record's station; if that has no split, `InputError` is raised.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> record = wind.load(stand_in=sarkar.stand_in)
    >>> tails = sarkar.tail_table(record, wind.threshold_split(record, weighted=True))
    >>> tails.loc["Gumbel", ["location", "scale"]].round(1).tolist()
    [10.3, 0.6]
    """
    if record.sizes["station"] != 1 or record.station.item() not in split.station:
        raise InputError(
            "The tails are those of one station of the split. Select it in the record."
        )
    own = split.sel(station=record.station.item())
    if own.reason.item():
        raise InputError(f"{station_name(own)}: {own.reason.item()}")
    found = find_split(without_calms(tabulate(record)).squeeze("station"), body_of(own))
    table = pd.DataFrame(map(found.tail, FAMILIES), pd.Index(FAMILIES, name="tail"))
    words = {
        "shape": "Shape θ",
        "rmse": "RMS error of the Gumbel variate",
        "r": "Correlation of the line",
        "reverse Weibull": "Reverse Weibull",
    }
    return with_headings(table, words)
