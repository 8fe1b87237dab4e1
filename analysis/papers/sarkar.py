"""Sarkar, Singh and Mitra (2011): the split at every station, and the printed numbers."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis import ledger, published
from analysis.papers.common import name_of
from analysis.parent.frequency import sample_moment, tabulate, without_calms
from analysis.parent.split import CLASS_WIDTH, NoSplit, class_fit, find_split, tail_mean
from analysis.parent.weibull import weibull, weibull_cdf, weibull_moment
from analysis.records.units import KMH

PAPER = "sarkar"
_TAIL = [
    "lambda (%)",
    "threshold (m/s)",
    "tail mean (m/s)",
    "tail standard deviation (m/s)",
    "correlation",
]


def split_numbers(
    station: xr.Dataset, width: float = CLASS_WIDTH, weighted: bool = True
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
        tail, remark = [np.nan] * len(_TAIL), str(error).removeprefix(f"{name_of(station)}: ")
    return pd.Series({**numbers, **dict(zip(_TAIL, tail, strict=True)), "remark": remark})


def split_table(record: xr.Dataset) -> pd.DataFrame:
    """`split_numbers` of every station, by id."""
    rows = {i: split_numbers(record.sel(station=[i])) for i in record.station.values}
    return pd.DataFrame(rows).T.infer_objects().rename_axis("station")


def width_sensitivity(station: xr.Dataset) -> pd.DataFrame:
    """One station's fit and split for classes of 1 to 8 km/h, with and without weights."""
    rows = {
        (weights, width): split_numbers(station, width * KMH, weights == "by hours")
        for weights in ("by hours", "none")
        for width in (1, 2, 3, 4, 6, 8)
    }
    table = pd.DataFrame(rows).T.infer_objects().rename_axis(["weights", "class width (km/h)"])
    return table.drop(columns=["mean (m/s)", *_TAIL[2:]])


def printed_checks() -> pd.DataFrame:
    """All that follows from the paper's printed numbers."""
    text = published.table(PAPER, "text").value
    fitted = weibull(text["scale (m/s)"], text["shape"])
    computed = {
        "Weibull mean (m/s)": weibull_moment(fitted).item(),
        "lambda (%)": 100 * weibull_cdf(fitted, text["threshold (m/s)"]).item(),
        "tail mean (m/s)": float(
            tail_mean(text["mean (m/s)"], text["Weibull mean (m/s)"], text["lambda (%)"] / 100)
        ),
    }
    why = {
        "lambda (%)": "Ours is the Weibull's CDF at the threshold; the paper's λ is the record's.",
        "tail mean (m/s)": "Ours is eq. 15; the printed mean comes from the least-squares line.",
    }
    return ledger.compare_text(PAPER, computed, why)
