"""Ledger rows: each printed number beside what we compute, with a verdict.

Each function takes the printed numbers as a Series or DataFrame, whose labels name the quantity,
and computed numbers with the same labels.
"""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from analysis import published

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
]
PAPERS = {
    "rijkoort": "Rijkoort (1983)",
    "smits": "Smits (2001)",
    "tuller-brett": "Tuller and Brett (1984)",
    "sarkar": "Sarkar, Singh and Mitra (2011)",
    "bulgaria": "Bulgarian maximum and mean",
}
VERDICTS = ("agrees", "differs", "needs-data")
UNKNOWN = "The cause is unknown."

Numbers: TypeAlias = pd.Series | pd.DataFrame | Mapping[str, float]


def _flat(values: Numbers | Mapping[str, str]) -> pd.Series:
    series = values.stack() if isinstance(values, pd.DataFrame) else pd.Series(values)
    labels = [", ".join(map(str, k)) if isinstance(k, tuple) else str(k) for k in series.index]
    return series.set_axis(labels)


def _rows(paper: str, item: str, printed: Numbers, computed: Numbers | None) -> pd.DataFrame:
    if paper not in PAPERS:
        raise ValueError(f"unknown paper {paper!r}")
    numbers = _flat(printed).astype(float).dropna()
    ours = pd.Series(dtype=float) if computed is None else _flat(computed).astype(float)
    columns = {"printed": numbers, "computed": ours.reindex(numbers.index)}
    rows = pd.DataFrame({"paper": paper, "item": item, "quantity": numbers.index, **columns})
    return rows.reindex(columns=COLUMNS)


def compare(
    paper: str,
    item: str,
    printed: Numbers,
    computed: Numbers,
    decimals: int | Numbers,
    why: str | Numbers | Mapping[str, str] = UNKNOWN,
) -> pd.DataFrame:
    """Rows for results computed from the paper's own printed inputs.

    The tolerance is half a unit of the last of the printed `decimals`, and nothing else. `why`
    explains the rows that differ: one text, or a text for each label.
    """
    rows = _rows(paper, item, printed, computed)
    places = decimals if isinstance(decimals, int) else _flat(decimals).reindex(rows.index)
    rows["tolerance"] = 0.5 * 10.0**-places
    # The factor absorbs binary representation only, for a result exactly on the half.
    agrees = (rows.printed - rows.computed).abs() <= rows.tolerance * (1 + 1e-9)
    cause = why if isinstance(why, str) else _flat(why).reindex(rows.index).fillna(UNKNOWN)
    return rows.assign(
        evidence="printed",
        verdict=np.where(agrees, "agrees", "differs"),
        note=np.where(agrees, "", cause),
    ).reset_index(drop=True)


def needs_data(paper: str, item: str, printed: Numbers, why: str) -> pd.DataFrame:
    """Rows for printed numbers that nothing here computes; `why` says which data is lacking."""
    rows = _rows(paper, item, printed, None)
    return rows.assign(evidence="printed", verdict="needs-data", note=why).reset_index(drop=True)


def compare_record(
    paper: str,
    item: str,
    printed: Numbers,
    computed: Numbers,
    decimals: int | Numbers,
    attrs: Mapping[str, object],
    dataset: str,
    why: str | Numbers | Mapping[str, str] = UNKNOWN,
) -> pd.DataFrame:
    """Rows for results that rest on a wind record, whose attributes are `attrs`.

    They get a verdict only on `dataset`, the paper's own stations and years, with years and
    strata unchanged; "" says that there is no such dataset. On any other record the computed value
    is shown as needs-data.
    """
    rows = compare(paper, item, printed, computed, decimals, why)
    evidence = str(attrs["evidence"])
    own = evidence == "observed" and attrs.get("dataset") == dataset and not attrs.get("altered")
    missing = rows.computed.isna()
    if own:
        rows["note"] = ("The paper's stations and years. " + rows.note).str.strip()
        rows.loc[missing, ["verdict", "note"]] = "needs-data", f"Not given by {dataset}."
    else:
        basis = "Simulated series" if evidence == "simulated" else "Other stations or years"
        rows["verdict"] = "needs-data"
        source = dataset or "which are not public"
        rows["note"] = f"{basis}, so no verdict: it needs the paper's own, {source}."
    return rows.assign(evidence=evidence)


def _prose(paper: str, quantities: Iterable[str]) -> tuple[pd.Series, pd.Series]:
    table = published.table(paper, "text").loc[list(quantities)]
    return table.value, table.decimals


def compare_text(
    paper: str, computed: Mapping[str, float], why: str | Mapping[str, str] = UNKNOWN
) -> pd.DataFrame:
    """`compare` for numbers in a paper's prose, named as in its table "text"."""
    printed, decimals = _prose(paper, computed)
    return compare(paper, "Text", printed, computed, decimals, why)


def compare_text_record(
    paper: str,
    computed: Mapping[str, float],
    attrs: Mapping[str, object],
    dataset: str,
    why: str = UNKNOWN,
) -> pd.DataFrame:
    """`compare_record` for numbers in a paper's prose."""
    printed, decimals = _prose(paper, computed)
    return compare_record(
        paper, "Text, from the record", printed, computed, decimals, attrs, dataset, why
    )
