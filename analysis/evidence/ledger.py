"""Ledger rows: each printed number beside what we compute, with a grade and a verdict.

Each function takes the printed numbers as a Series or DataFrame, whose labels name the quantity,
and computed numbers with the same labels.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
import pandas as pd

from analysis import published
from analysis.support.arrays import Array

COLUMNS = [
    "paper",
    "item",
    "quantity",
    "printed",
    "computed",
    "tolerance",
    "evidence",
    "verdict",
    "note",
    "grade",
]
PAPERS = {
    "rijkoort": "Rijkoort (1983)",
    "smits": "Smits (2001)",
    "tuller-brett": "Tuller and Brett (1984)",
    "sarkar": "Sarkar, Singh and Mitra (2011)",
    "bulgaria": "Bulgarian maximum and mean",
}
GRADES = {
    "printed-inputs": "the paper's printed inputs",
    "own-years": "real wind of the paper's stations and years",
    "other-years": "real wind of the paper's stations in other years",
    "printed-copy": "another printed copy of the same number",
    "untested": "nothing, or simulated wind only",
}
"""What a printed number was tested on."""
COUNTED = ("printed-inputs", "own-years")
"""The grades whose verdicts count for or against a paper."""
UNKNOWN = "The cause is unknown."

Numbers: TypeAlias = pd.Series | pd.DataFrame | Mapping[str, float]
Reasons: TypeAlias = str | pd.Series | pd.DataFrame | Mapping[str, str]
Tables: TypeAlias = Callable[[str, str], pd.DataFrame]
"""Gives a printed table by paper and number, as `published.table` does."""


def _flat(values: Numbers | Mapping[str, str]) -> pd.Series:
    series = values.stack() if isinstance(values, pd.DataFrame) else pd.Series(values)
    labels = [", ".join(map(str, k)) if isinstance(k, tuple) else str(k) for k in series.index]
    return series.set_axis(labels)


def _each(values: Numbers | Reasons | float, rows: pd.DataFrame) -> pd.Series:
    """Give each row a value: the same for all, or the one with the row's label."""
    if isinstance(values, str | int | float):
        return pd.Series(values, rows.index)
    return _flat(values).reindex(rows.index)


def _rows(paper: str, item: str, printed: Numbers, computed: Numbers | None) -> pd.DataFrame:
    if paper not in PAPERS:
        raise ValueError(f"unknown paper {paper!r}")
    numbers = _flat(printed).astype(float).dropna()
    ours = pd.Series(dtype=float) if computed is None else _flat(computed).astype(float)
    columns = {"printed": numbers, "computed": ours.reindex(numbers.index)}
    rows = pd.DataFrame({"paper": paper, "item": item, "quantity": numbers.index, **columns})
    return rows.reindex(columns=COLUMNS)


def _judge(
    rows: pd.DataFrame, decimals: int | Numbers, allowance: float | Numbers, why: Reasons
) -> pd.DataFrame:
    tolerance = 0.5 * 10.0 ** -_each(decimals, rows) + _each(allowance, rows).fillna(0)
    # The factor allows for floating-point error in a result that lies exactly on the limit.
    agrees = (rows.printed - rows.computed).abs() <= tolerance * (1 + 1e-9)
    return rows.assign(
        tolerance=tolerance,
        verdict=np.where(agrees, "agrees", "differs"),
        note=np.where(agrees, "", _each(why, rows).fillna(UNKNOWN)),
    )


@cache
def _rounded(paper: str, number: str) -> tuple[pd.DataFrame, pd.DataFrame, Array]:
    """A printed table, its numbers in one block, and half a unit of their last decimals."""
    table = published.table(paper, number)
    names = ["value"] if number == "text" else table.select_dtypes("number").columns
    numbers = pd.DataFrame(table[names].to_numpy(float), table.index, names)
    return table, numbers, 0.5 * 10.0 ** -published.decimals(paper, number)[names].to_numpy()


def _unrounded(rng: np.random.Generator) -> Tables:
    """Tables in which each number lies at one end of its rounding interval, at random."""

    @cache
    def moved(paper: str, number: str) -> pd.DataFrame:
        table, numbers, half = _rounded(paper, number)
        ends = numbers + half * rng.choice([-1, 1], half.shape)
        return ends if ends.shape == table.shape else table.assign(**ends)

    return lambda paper, number: moved(paper, number).copy()


def within_rounding(compute: Callable[[Tables], Numbers], draws: int = 100) -> pd.DataFrame:
    """A result (rows) for seeded `draws` (columns) of its inputs within their printed rounding.

    `compute` reads its rounded inputs through its argument, and exact ones, such as counts,
    through `published.table`. The draws lie on the corners of the rounding intervals, where a
    monotone result has its extremes.
    """
    rng = np.random.default_rng(0)
    return pd.concat([_flat(compute(_unrounded(rng))) for _ in range(draws)], axis=1).astype(float)


def compare_inputs(
    paper: str,
    item: str,
    printed: Numbers,
    compute: Callable[[Tables], Numbers],
    decimals: int | Numbers,
    why: Reasons = UNKNOWN,
    draws: int = 100,
) -> pd.DataFrame:
    """`printed-inputs` rows for what `compute` makes of the paper's own printed inputs.

    The tolerance is half a unit of the last of the printed `decimals`, plus the furthest that
    `within_rounding` moves the result towards the printed number. `why` explains the rows that
    differ: one text, or a text for each label. Numbers that `compute` does not give get no row.
    """
    computed = _flat(compute(published.table)).astype(float)
    rows = _rows(paper, item, printed, computed)
    moves = within_rounding(compute, draws).sub(computed, axis=0)
    # Rounded, so that floating-point error gives an exact match no sign.
    side = np.sign((rows.printed - rows.computed).round(9))
    towards = moves.mul(side, axis=0).max(axis=1).clip(lower=0)
    reach = towards.where(side.reindex(towards.index) != 0, moves.abs().max(axis=1))
    rows = _judge(rows[rows.index.isin(computed.index)], decimals, reach, why)
    return rows.assign(evidence="printed", grade="printed-inputs").reset_index(drop=True)


def compare_copy(
    paper: str,
    item: str,
    printed: Numbers,
    original: Numbers,
    decimals: int | Numbers,
    why: Reasons = UNKNOWN,
    allowance: float | Numbers = 0.0,
) -> pd.DataFrame:
    """`printed-copy` rows: numbers against their `original`, whose rounding is the `allowance`."""
    rows = _rows(paper, item, printed, original).dropna(subset="computed")
    rows = _judge(rows, decimals, allowance, why)
    return rows.assign(evidence="printed", grade="printed-copy").reset_index(drop=True)


def needs_data(paper: str, item: str, printed: Numbers, why: str) -> pd.DataFrame:
    """`untested` rows for numbers that nothing here computes; `why` says what is lacking."""
    rows = _rows(paper, item, printed, None)
    rows = rows.assign(evidence="printed", verdict="needs-data", note=why, grade="untested")
    return rows.reset_index(drop=True)


@dataclass(frozen=True)
class Basis:
    """How a wind record stands to the one behind a printed number.

    Attributes
    ----------
    evidence
        The record's: "observed" or "simulated".
    own
        Whether it holds the paper's own years: for all numbers, or for each by its label.
    lacking
        What a number would need if the record does not give it.
    unlike
        Why the record cannot be compared at all, if so: other stations, other strata.
    """

    evidence: str
    own: bool | Numbers
    lacking: str
    unlike: str = ""


def compare_wind(
    paper: str,
    item: str,
    printed: Numbers,
    computed: Numbers,
    decimals: int | Numbers,
    basis: Basis,
    margin: float | Numbers = 0.0,
    why: Reasons = UNKNOWN,
) -> pd.DataFrame:
    """Rows for results that rest on a wind record.

    Only `own-years` rows get a verdict. Their tolerance is the printed rounding plus the
    `margin`, which is fixed beforehand for what had to be reconstructed.
    """
    rows = _judge(_rows(paper, item, printed, computed), decimals, margin, why)
    absent = rows.computed.isna()
    cases = [
        (absent, "untested", basis.lacking),
        (basis.evidence == "simulated", "untested", f"Simulated wind. {basis.lacking}"),
        (bool(basis.unlike), "untested", basis.unlike),
        (_each(basis.own, rows).ne(True), "other-years", "Other years, so no verdict."),
    ]
    met = [np.broadcast_to(condition, len(rows)) for condition, _, _ in cases]
    grade = np.select(met, [grade for _, grade, _ in cases], "own-years")
    return rows.assign(
        tolerance=rows.tolerance.where(grade == "own-years"),
        evidence=np.where(absent, "printed", basis.evidence),
        verdict=rows.verdict.where(grade == "own-years", "needs-data"),
        note=np.select(met, [note for _, _, note in cases], rows.note.to_numpy(object)),
        grade=grade,
    ).reset_index(drop=True)
