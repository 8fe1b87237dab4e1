"""What carries over from the Dutch papers' tables to another record."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.evidence.conclusions import Checks, Effect
from analysis.papers.dutch.tables import margins
from analysis.papers.rijkoort import tables as rijkoort
from analysis.papers.smits.nine_models import TABLES
from analysis.support.guards import CHECK, PAIRS, takes
from analysis.support.guards.check import list_of
from analysis.support.messages import InputError

_WHOLE_TABLES = {
    "5.5": "Cell's far level (m/s)",
    "5.6": "Cell's shape",
    "5.11": "Cell's harmonic shape",
    "5.12": "Hours below 1 m/s (%)",
    "5.19": "Hours below 1 m/s, 1981-95",
    "7.2": "Maxima outside the tail (%)",
    "7.4": "Chance of a move",
}
_MODELS = {number: f", model {letter}" for letter, number in (TABLES | {"I": "B.4"}).items()}
_MODELS |= {"7.1": ", GEV", "7.3": ", GEV", "7.5": ", Markov"}


def pairs(rows: pd.DataFrame) -> pd.DataFrame:
    """The compared numbers of the tables, each with its `table`, `subject` and `margin`.

    Of the return levels, those of 50 and 10,000 years are kept. Simulated rows are kept too.
    """
    rows = rows[rows.computed.notna() & rows["item"].str.match(r"Table \S+, from the record")]
    found = []
    for (paper, item), own in rows.groupby(["paper", "item"], sort=False):
        number = item.split()[1].rstrip(",")
        column = own.quantity.str.rsplit(", ", n=1).str[-1]
        subject = column.map(rijkoort.LABELS | rijkoort.SEASON_LABELS)
        margin = column.map(margins(paper, number).mean())
        if whole := _WHOLE_TABLES.get(number):
            subject = whole
        elif number in ("3", "B.3"):
            subject = column.str[0].map(rijkoort.LINE_LABELS)
        elif column.str.isdigit().all():
            subject = column.map({"50": "50-year level (m/s)", "10000": "10,000-year level (m/s)"})
        # A phase of 355° lies beside one of 5°, so each column is moved to one turn of the circle.
        for name in filter(rijkoort.is_phase, column.unique()):
            at, phase = own.index[column == name], own.printed[column == name]
            turns = rijkoort.unwrapped(xr.DataArray(phase.to_numpy())).values - phase.to_numpy()
            own.loc[at, ["printed", "computed"]] += turns[:, None]
        table = f"{paper.title()} {number}{_MODELS.get(number, '')}"
        found.append(own.assign(table=table, subject=subject, margin=margin))
    return pd.concat(found or [rows.assign(table="", subject="")]).dropna(subset="subject")


@takes(checks=list_of(CHECK))
def then_and_now(checks: Checks) -> pd.DataFrame:
    """A row for each number of `check_tables` that is both `printed` and `computed`.

    Returns
    -------
    Also its `table`, its `subject` with the unit, its `place` in the table, and the `margin` that
    its column is allowed. Its `kind` is "level" for the return levels, of which those of 50 and
    10,000 years are kept, "season" for the parameters that all stations share, and else "other".

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> pairs = dutch.then_and_now(dutch.check_tables(wind.load(stations="240", years="1962-1971")))
    >>> pairs.query("table == 'Smits 5.3, model B'")[["place", "printed"]].values.tolist()
    [['Schiphol', 28.7], ['Schiphol', 39.9]]
    """
    paired = pairs(pd.concat([one for one in checks if isinstance(one, pd.DataFrame)]))
    if paired.empty:
        raise InputError(
            "This record gives none of the printed numbers. Give the papers' stations."
        )
    kinds = {
        "level": paired.subject.str.match(r"[\d,]+-year level"),
        "season": paired.subject.isin(rijkoort.SEASON_LABELS.values()),
    }
    paired = paired.assign(
        place=paired.quantity.str.rsplit(", ", n=1).str[0],
        kind=np.select(list(kinds.values()), list(kinds), "other"),
    )
    columns = ["table", "subject", "place", "kind", "printed", "computed", "margin"]
    return paired[columns].reset_index(drop=True)


@takes(paired=PAIRS)
def carry_over(paired: pd.DataFrame) -> pd.DataFrame:
    """For each table and subject of `then_and_now`: ours less the printed, and what they share.

    The size carries over if the root-mean-square difference is within the own-years margin, and
    the pattern if the correlation's 95 % interval lies above 0. That takes four numbers, and with
    fewer the correlation is NaN. The `bias` and `scatter` are in the subject's own unit.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> pairs = pd.DataFrame({"printed": [4, 5, 6, 7], "computed": [5, 6, 7, 8], "margin": 0.5})
    >>> found = dutch.carry_over(pairs.assign(table="Mine", subject="Scale (m/s)")).iloc[0]
    >>> float(found["bias"]), found["carries over"]
    (1.0, 'pattern')
    """
    found = {}
    for key, own in paired.groupby(["table", "subject"], sort=False):
        error, like = own.computed - own.printed, Effect.correlation(own.printed, own.computed)
        kept = {"size": np.sqrt((error**2).mean()) <= own.margin.mean(), "pattern": like.lower > 0}
        found[key] = {
            "numbers": len(own),
            "printed mean": own.printed.mean(),
            "bias": error.mean(),
            "scatter": error.std(),
            "correlation": like.value,
            "carries over": " and ".join(word for word in kept if kept[word]) or "neither",
        }
    table = pd.DataFrame(found).T.infer_objects()
    return table.rename_axis(["table", "quantity"]) if found else table
