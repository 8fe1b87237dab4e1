"""Sarkar, Singh and Mitra (2011): the split at every station, and how firm it is."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.naming.words import station_name
from analysis.parent.frequency import sample_moment, tabulate, without_calms
from analysis.parent.sarkar.split import CLASS_WIDTH, NoSplit, class_fit, find_split
from analysis.parent.weibull import weibull_moment
from analysis.records.units import KMH

WEIGHTS = {"unweighted": False, "weighted": True}
"""The least squares that the paper describes, and our variant that weighs classes by hours."""
_TAIL = [
    "lambda (%)",
    "threshold (m/s)",
    "tail mean (m/s)",
    "tail standard deviation (m/s)",
    "correlation",
]


def split_numbers(
    station: xr.Dataset, width: float = CLASS_WIDTH, weighted: bool = False
) -> pd.Series:
    """The paper's numbers for one station; the `remark` says why, where there is no split."""
    fitted = class_fit(station, width, weighted)
    numbers = {
        "shape": fitted["shape"].item(),
        "scale (m/s)": fitted.scale.item(),
        "Weibull mean (m/s)": weibull_moment(fitted).item(),
        "mean (m/s)": sample_moment(without_calms(tabulate(station))).item(),
    }
    try:
        split = find_split(station, fitted)
        gumbel = split.tails["Gumbel"]
        tail, remark = [100 * split.root, split.threshold, *gumbel.gumbel_moments, gumbel.r], ""
    except NoSplit as error:
        tail, remark = [np.nan] * len(_TAIL), str(error).removeprefix(f"{station_name(station)}: ")
    return pd.Series({**numbers, **dict(zip(_TAIL, tail, strict=True)), "remark": remark})


def split_table(record: xr.Dataset) -> pd.DataFrame:
    """`split_numbers` by `WEIGHTS` and station id."""
    rows = {
        (weights, i): split_numbers(record.sel(station=[i]), weighted=weighted)
        for weights, weighted in WEIGHTS.items()
        for i in record.station.values.tolist()
    }
    return pd.DataFrame(rows).T.infer_objects().rename_axis(["weights", "station"])


def recording_step(station: xr.Dataset) -> float:
    """The step (m/s) in which one station's speeds are counted."""
    return tabulate(station).speed.values[0, 1]


def width_sensitivity(station: xr.Dataset) -> pd.DataFrame:
    """One station's fit and split for classes of up to 8 km/h, with and without weights.

    No class is narrower than the recording step.
    """
    widths = np.unique(np.maximum([1, 2, 3, 4, 6, 8], recording_step(station) / KMH).round(6))
    rows = {
        (weights, f"{width:.3g}"): split_numbers(station, width * KMH, weighted)
        for weights, weighted in WEIGHTS.items()
        for width in widths
    }
    table = pd.DataFrame(rows).T.infer_objects().rename_axis(["weights", "class width (km/h)"])
    return table.drop(columns=["mean (m/s)", *_TAIL[2:]])
