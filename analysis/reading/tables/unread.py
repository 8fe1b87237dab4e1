"""Columns that look like wind, by their name or their values, and that no role has taken."""

import numpy as np
import pandas as pd

from analysis.reading.observations import STANDARD_HEIGHT
from analysis.reading.planning.plan import Evidence
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import SPEEDS, height, is_other, summary
from analysis.records.units import units_in

_SAMPLE, _FEWEST = 2000, 10
_CORRELATED = 0.6
_OF_GUST = (0.3, 0.85)
"""The range of a mean speed's usual share of the gust."""


def as_numbers(cells: pd.Series) -> pd.Series:
    """A column as numbers, for judging what it holds. Missing-value codes are NaN."""
    if cells.dtype.kind not in "iuf":
        cells = pd.to_numeric(cells.astype(str).str.replace(",", "."), errors="coerce")
    return cells.where((cells > -99) & (cells < 999))


def _follows(values: pd.Series, wind: pd.Series) -> bool:
    """Whether values are of the size of a wind, and rise and fall with it from row to row."""
    both = pd.concat([values, wind], axis=1).dropna().to_numpy(float)
    steps = np.diff(both, axis=0)
    if len(both) < _FEWEST or (both[:, 0] < 0).mean() > 0.05 or not steps.std(axis=0).all():
        return False
    own, other = both.mean(axis=0)
    related = min(np.corrcoef(table.T)[0, 1] for table in (both, steps)) > _CORRELATED
    return bool(related and other / 5 < own < 5 * other)


def _lookalikes(chooser: Chooser, rows: pd.DataFrame) -> list[str]:
    sheet, chosen = chooser.sheet, chooser.chosen
    winds = [as_numbers(rows[chosen[key]]) for key in SPEEDS if key in chosen]
    blank, found = bool(winds) and not any(wind.notna().any() for wind in winds), []
    for name, (role, _) in chooser.meanings.items():
        if name in chosen.values() or role not in (*SPEEDS, None):
            continue
        if role is None and is_other(chooser.label(name)):
            continue
        values = as_numbers(rows[name])
        # Beside wind columns that are all blank, any column may be the wind.
        like = role or blank or any(_follows(values, wind) for wind in winds)
        if like and values.notna().any():
            found.append(name)
    declined = sheet.plan.hints.gust_column
    return [name for name in found if not (declined and chooser.meanings[name].role == "gust")]


def _is_mean(chooser: Chooser, rows: pd.DataFrame, name: str) -> bool:
    """Whether a column with an unknown name lies below the gust as a mean speed would."""
    gust = chooser.chosen["gust"]
    if chooser.meanings[name].role or summary(name) == "max" or "max" in name:
        return False
    if units_in(chooser.label(gust)) and not chooser.plan.hints.units:
        return False  # it states no unit, and the gust's need not be its own
    share = (as_numbers(rows[name]) / as_numbers(rows[gust])).dropna()
    return bool(_OF_GUST[0] < share.median() < _OF_GUST[1] and (share <= 1).mean() > 0.95)


def review(chooser: Chooser, rows: pd.DataFrame) -> None:
    """Check the unread columns: take a lone gust's mean, ask about rivals, and note the rest."""
    sheet, chosen, rows = chooser.sheet, chooser.chosen, rows[:: len(rows) // _SAMPLE + 1]
    if not chosen.keys() & {*SPEEDS, "u"}:
        return
    names = _lookalikes(chooser, rows)
    if speed := chosen.get("speed"):
        metres = height(sheet.spelled[speed])
        low = metres is not None and metres < STANDARD_HEIGHT
        rivals = [n for n in names if chooser.meanings[n].role in ("speed", None)]
        rivals += [n for n in chooser.meanings if chooser.meanings[n].role == "u"] if low else []
        rivals = [n for n in rivals if not low or height(sheet.spelled[n]) != metres]
        if rivals and (low or as_numbers(rows[speed]).isna().all()):
            chooser.only("speed", [speed, *rivals])
        elif low:
            text = f"{sheet.shown(speed)} seems to be measured below the usual 10 m"
            sheet.doubt("low-sensor", text)
    elif "gust" in chosen and "u" not in chosen:
        means = [name for name in names if _is_mean(chooser, rows, name)]
        if len(means) == 1:
            chooser.take("speed", lambda: (means[0], Evidence.ASSUMED))
            names.remove(means[0])
    if names:
        sheet.doubt(
            "wind-unread",
            f"these columns look like wind, and are not read: {', '.join(map(sheet.shown, names))} "
            "(see --speed-column and --gust-column)",
        )
