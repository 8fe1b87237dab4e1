"""What carries over from the Dutch papers' tables to another record."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.conclusions import Effect
from analysis.papers.dutch.tables import margins
from analysis.papers.rijkoort import tables as rijkoort
from analysis.papers.smits import steps as smits

_WHOLE_TABLES = {
    "5.5": "Cell's far level (m/s)",
    "5.6": "Cell's shape",
    "5.11": "Cell's harmonic shape",
    "5.12": "Hours below 1 m/s (%)",
    "5.19": "Hours below 1 m/s, 1981-95",
    "7.2": "Maxima outside the tail (%)",
    "7.4": "Chance of a move",
}
_MODELS = {number: f", model {letter}" for letter, number in (smits.TABLES | {"I": "B.4"}).items()}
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
            subject = column.str[0].map({"A": "Slope A of ln q", "B": "Intercept B of ln q"})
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


def carry_over(paired: pd.DataFrame) -> pd.DataFrame:
    """For each subject of `pairs`: ours less the printed, and what the two have in common.

    The size carries over if the root-mean-square difference is within the own-years margin, and
    the pattern if the correlation's 95 % interval lies above 0.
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


def figure_parts(paired: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """`pairs` in figures, each row with its `panel` and `series`."""
    levels = paired.subject.str.match(r"[\d,]+-year level")
    seasonal = paired.subject.isin(rijkoort.SEASON_LABELS.values())
    by_table = paired.assign(panel=paired.table, series=paired.subject)
    by_subject = paired.assign(panel=paired.subject, series=paired.table.map(_source))
    parts = {
        "Return levels": by_table[levels],
        "Stations and cells": by_subject[~levels & ~seasonal],
        "Seasonal parameters": by_subject[seasonal],
    }
    return {title: part for title, part in parts.items() if len(part)}


def _source(table: str) -> str:
    return "Rijkoort's test stations" if table == "Rijkoort 4" else table.split()[0]


def carried_in_words(summary: pd.DataFrame) -> list[str]:
    """What `carry_over` finds for Smits's tables, but for the seasons' 17 parameters."""
    own = summary.reset_index().query("table.str.startswith('Smits') and table != 'Smits B.2'")
    sentences = []
    for period in ("50", "10,000"):
        levels = own[own.quantity == f"{period}-year level (m/s)"]
        if len(levels):
            bias = 100 * levels.bias / levels["printed mean"]
            kept = {w: levels["carries over"].str.contains(w).sum() for w in ("size", "pattern")}
            sentences.append(
                f"In Smits's {len(levels)} tables of levels, the {period}-year level lies a median "
                f"{bias.median():+.0f} % from the printed one. Its size carries over in "
                f"{kept['size']} of them, and its pattern over the stations in {kept['pattern']}."
            )
    others = own[~own.quantity.str.contains("-year level")].drop_duplicates("quantity")
    for word, part in others.groupby("carries over"):
        verb = (
            "Neither size nor pattern carries"
            if word == "neither"
            else f"The {word} carr{'y' if 'and' in word else 'ies'}"
        )
        sentences.append(f"{verb} over for: {'; '.join(part.quantity)}.")
    return sentences
