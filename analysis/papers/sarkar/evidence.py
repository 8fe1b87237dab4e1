"""Sarkar, Singh and Mitra (2011): ledger rows, and the paper's conclusions put to the test."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.evidence import ledger
from analysis.evidence.conclusions import Checks, Conclusion, Effect, Grounds
from analysis.evidence.ledger import Basis, Tables
from analysis.naming.words import with_headings
from analysis.papers import rows
from analysis.papers.provenance import find_station, whose_wind
from analysis.papers.sarkar.tables import split_table
from analysis.parent.frequency import cumulative, sample_quantile, tabulate, without_calms
from analysis.parent.sarkar import split
from analysis.parent.sarkar.tails import fit_tail_line
from analysis.parent.weibull import goodness, weibull, weibull_cdf, weibull_moment, weibull_quantile
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.units import KMH
from analysis.support.arrays import Array
from analysis.support.guards import SPLIT, takes
from analysis.support.guards.check import dict_of
from analysis.support.messages import InputError

PAPER = "sarkar"
_TAIL_SHARE = 0.01
"""The strongest share of the hours, on which `tail_gain` fits and judges a tail."""


def implied(table: Tables = published.table) -> dict[str, float]:
    """What the paper's printed numbers imply, in m/s.

    The threshold is the Weibull's quantile at λ in whole km/h, as the record is.
    """
    text = table(PAPER, "text").value
    fitted, share = weibull(text["scale (m/s)"], text["shape"]), text["lambda (%)"] / 100
    quantile = weibull_quantile(fitted, share).item()
    means = text["mean (m/s)"], text["Weibull mean (m/s)"]
    return {
        "Weibull mean (m/s)": weibull_moment(fitted).item(),
        "quantile at lambda (m/s)": quantile,
        "threshold (m/s)": round(quantile / KMH) * KMH,
        "tail mean by eq. 15 (m/s)": float(split.tail_mean(*means, share)),
    }


def implied_table() -> pd.DataFrame:
    """What the printed numbers imply in m/s, and the range that their rounding allows.

    The rows are the Weibull's mean (eq. 5), its quantile at λ, that quantile in whole km/h, and
    the tail mean of eq. 15.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> sarkar.implied_table().computed.round(3).tolist()
    [2.843, 8.183, 8.056, 8.954]
    """
    drawn = ledger.within_rounding(implied, 40)
    columns = {"computed": implied(), "lowest": drawn.min(axis=1), "highest": drawn.max(axis=1)}
    words = {
        "quantile at lambda (m/s)": "Weibull's quantile at λ (m/s)",
        "threshold (m/s)": "That quantile, rounded to whole km/h (m/s)",
        "tail mean by eq. 15 (m/s)": "Tail mean by eq. 15 (m/s)",
    }
    return with_headings(pd.DataFrame(columns).rename_axis("quantity"), words)


def printed_checks() -> pd.DataFrame:
    """All that follows from the paper's printed numbers.

    The printed tail mean does not: it is that of the Gumbel line (eq. 13), and not of eq. 15.
    """
    return rows.text_input_rows(PAPER, implied, draws=20)


def record_checks(record: xr.Dataset, unweighted: xr.Dataset) -> pd.DataFrame:
    """The paper's numbers from a record's split, if it has a station at Ahmadabad."""
    airport = ("INU00042647", "426470")
    station = find_station(record, "Ahmadabad", *airport, position=(23.03, 72.58), within=0.1)
    table = split_table(unweighted).set_axis(unweighted.station.values)
    numbers = table.drop(columns="remark").reindex([station]).iloc[0]
    lacking = "It needs the paper's anemograph record, which is not public."
    return rows.text_wind_rows(
        PAPER, numbers.to_dict(), Basis(record.attrs["evidence"], False, lacking)
    )


def tail_gain(record: xr.Dataset) -> Array:
    """By station, how much better a Gumbel tail foretells unseen hours than the Weibull does.

    Both are fitted to the even years, the Gumbel to their strongest 1 % of hours. The gain is
    the fall in the rms error of log10 of the share of hours above each of those speeds in the odd
    years. It is NaN with fewer than four such speeds.
    """
    even = record.time.dt.year % 2 == 0
    seen, unseen = (record.assign(speed=record.speed.where(half)) for half in (even, ~even))
    gain = np.full(record.sizes["station"], np.nan)
    enough = (seen.speed > 0).any("time") & (unseen.speed > 0).any("time")
    for row in np.flatnonzero(enough):
        training, testing = seen.isel(station=[row]), unseen.isel(station=[row])
        table, later = (without_calms(tabulate(r)).squeeze() for r in (training, testing))
        above = 1 - cumulative(table).values
        share = above[above >= _TAIL_SHARE].min()
        inside = (above < share) & (above > 1e-12) & (table["count"].values > 0)
        speed = table.upper.values[inside]
        found = 1 - np.interp(speed, later.upper, cumulative(later))
        if (judged := found > 1e-12).sum() < 4:
            continue
        tail = fit_tail_line(speed, 1 - above[inside] / share)
        body = weibull_cdf(split.class_fit(training).squeeze(), xr.DataArray(speed)).values
        foretold = np.array([1 - body, share * (1 - tail.cdf(speed))]).clip(min=1e-16)
        error = np.sqrt((np.log10(foretold[:, judged] / found[judged]) ** 2).mean(axis=1))
        gain[row] = error[0] - error[1]
    return gain


def conclusions(record: xr.Dataset, splits: Mapping[str, xr.Dataset]) -> list[Conclusion]:
    """The paper's conclusions on a record and its `splits`, and on its own printed means."""
    on = whose_wind(PAPER, record)
    fitted, table = split.body_of(splits["unweighted"]), without_calms(tabulate(record))
    classes = without_calms(tabulate(record, width=split.CLASS_WIDTH))
    far = sample_quantile(table, [0.999])
    shortfall = far - weibull_quantile(fitted, far.probability)
    text = published.table(PAPER, "text")
    means = text.loc[["mean (m/s)", "Weibull mean (m/s)"]]
    excess, rounding = means.value.iloc[0] - means.value.iloc[1], (0.5 / 10**means.decimals).sum()
    gain = tail_gain(record)
    return [
        Grounds(PAPER, "the paper's two printed means for its 1 station").test(
            "section 4",
            "At Ahmadabad the Weibull's mean falls short of the record's",
            "the least shortfall that the rounding allows",
            Effect.exact(excess - rounding),
            unit="m/s",
            above=0,
        ),
        on.test(
            "section 4, fig. 1",
            "The least-squares Weibull agrees well with the bulk of the hours",
            "the mean over stations of its largest miss in cumulative frequency",
            Effect.mean(goodness(fitted, classes).max_difference),
            below=0.05,
        ),
        on.test(
            "section 4, fig. 2",
            "The Weibull falls short in the upper tail",
            "the mean excess of the record's 99.9 % speed over the Weibull's",
            Effect.mean(shortfall),
            unit="m/s",
            above=0,
        ),
        *(
            on.test(
                "section 5",
                f"Eq. 15 finds the threshold for a given place, {how}",
                "the share of stations with a split",
                Effect.share(splits[weights].reason == ""),
                unit="%",
                above=50,
            )
            for weights, how in [
                ("unweighted", "with the least squares that the paper describes"),
                ("weighted", "with our weighting of the classes by their hours"),
            ]
        ),
        whose_wind(PAPER, record.isel(station=np.isfinite(gain))).test(
            "section 4, fig. 4",
            "A Gumbel fits the upper tail better than the Weibull",
            "in unseen years, the mean fall in the rms error of log10 of the share of hours above, "
            "over the strongest 1 % of hours,",
            Effect.mean(gain),
            above=0,
        ),
    ]


@takes("record", "splits", record=RECORD_IN_MEMORY, splits=dict_of(SPLIT.by_station()))
def check_findings(record: xr.Dataset, splits: Mapping[str, xr.Dataset]) -> Checks:
    """The paper's conclusions and printed numbers, tested on one another and on a record.

    `splits` are the record's `threshold_split` as "unweighted" and as "weighted". The result is
    for `Page.check`.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> record = wind.load(stations="240", years="1962")
    >>> weights = {"unweighted": False, "weighted": True}
    >>> splits = {key: wind.threshold_split(record, weighted=w) for key, w in weights.items()}
    >>> first, *_ = sarkar.check_findings(record, splits)
    >>> first.statement, first.outcome
    ("At Ahmadabad the Weibull's mean falls short of the record's", 'held')
    """
    if not {"unweighted", "weighted"} <= set(splits):
        raise InputError('The checks need two splits. Give them as "unweighted" and "weighted".')
    return [
        *conclusions(record, splits),
        printed_checks(),
        record_checks(record, splits["unweighted"]),
    ]
