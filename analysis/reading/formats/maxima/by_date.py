"""Whether the dates of a table's rows are those of annual or monthly maxima."""

import re

import numpy as np
import pandas as pd

from analysis.reading.formats.maxima import judging
from analysis.reading.observations import Observations
from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import summary, words
from analysis.records.sampling import DAY
from analysis.support.arrays import Times
from analysis.support.messages import InputError

_ANNUAL = (
    r"annu[ae]l|\banual|yearly|seasonal|(by|per|each|of the) (year|season|winter|jaar)|year max"
    r"|jaarmax|jaarlijks|jahres|jahrlich|arlig|\barsmax|годов|年最|年間|연간"
)
_MONTHLY = (
    r"monthly|(by|per|each|of the) (month|maand)|month max|maandmax|maandelijks|monats|monatlich"
    r"|mensu[ae]l|mensil|manads|maneds|месяч|月最|월간"
)
_STORMS = r"\b(storms?|events?)\b(?! (season|year))|threshold|exceed|\bpeaks over|\btop \d"
_STARTS = (1, 7, 10, 8, 9, 6, 5, 4, 11, 3, 12, 2)
"""The months in which a year may start, the likeliest first."""
_UNBROKEN, _FEWEST = 0.8, 8
"""Rows are maxima, not storms, if this share of at least this many steps is of one period."""


def _steps(periods: pd.Series, stations: pd.Series) -> pd.Series:
    """The number of periods between a station's successive rows; 0 for two in one period."""
    own = pd.DataFrame({"period": periods[stations.index].to_numpy(), "id": stations.to_numpy()})
    return own.sort_values("period").groupby("id").period.diff().dropna()


def _labels(chooser: Chooser) -> list[str]:
    return [*chooser.sheet.title, *map(chooser.label, chooser.sheet.names)]


def says_maxima(chooser: Chooser, period: str = f"{_ANNUAL}|{_MONTHLY}") -> bool:
    """Whether the title or a column's name speaks of annual or monthly maxima."""
    return any(summary(t) == "max" and re.search(period, words(t)) for t in _labels(chooser))


def says_storms(chooser: Chooser) -> bool:
    """Whether the title or a column's name speaks of storms, and not of such maxima."""
    return bool(re.search(_STORMS, words(" ".join(_labels(chooser))))) and not says_maxima(chooser)


def _stations(chooser: Chooser, rows: pd.DataFrame) -> pd.Series:
    """The station of each row. If each station has a column, a row comes once for each value."""
    if "station" in chooser.chosen:
        return rows[chooser.chosen["station"]].ffill().fillna("")
    free = rows.drop(columns=[*chooser.chosen.values()])
    if free.shape[1] < 2 or free.count().max() > 0.8 * len(rows):
        return pd.Series(0, rows.index)
    row, column = np.nonzero(free.notna().to_numpy())
    return pd.Series(column, rows.index[row])


def _periods(chooser: Chooser, time: pd.Series, stations: pd.Series) -> judging.Periods | None:
    """The year and perhaps the month that each row stands for; None if the rows are not such."""
    when = time.dt
    month = (12 * when.year + when.month - 1).astype(float)
    if (steps := _steps(month, stations)).empty or (steps == 0).any():
        return None
    # Storms fall on any day, while the maxima of pandas are all dated alike.
    alike = len(steps) > 1 and (when.day.nunique() == 1 or when.is_month_end[month.notna()].all())
    annual, monthly = says_maxima(chooser, _ANNUAL), says_maxima(chooser, _MONTHLY)
    if (len(steps) > 1 and (steps == 1).mean() > 0.5) or (monthly and not annual):
        sure = monthly or alike or ((steps == 1).mean() >= _UNBROKEN and len(steps) >= _FEWEST)
        return judging.Periods((month // 12).to_numpy(), time.to_numpy(), not sure, not alike)
    for start in _STARTS:
        years = (month - start + 1) // 12
        if ((steps := _steps(years, stations)) == 0).any():
            continue
        sure = annual or alike or ((steps == 1).mean() >= _UNBROKEN and len(steps) >= _FEWEST)
        if sure or (len(steps) > 1 and (start == 1 or (steps == 1).all())):
            return judging.Periods(years.to_numpy(), None, not sure, not alike, start)
    return None


def read(chooser: Chooser, rows: pd.DataFrame, time: Times) -> list[Observations] | None:
    """The annual maxima, if each station has one row a year or a month, and these hold maxima."""
    sheet, plan, stations = chooser.sheet, chooser.plan, _stations(chooser, rows)
    seconds = time[~np.isnat(time)].astype(np.int64)
    each = stations.size / max(stations.nunique(), 1)
    if not seconds.size or not 1 < each <= np.ptp(seconds) / (7 * DAY) + 2:
        return None  # a quick way out, for more than a row a week
    if plan.hints.stamp == "end":
        time = time - np.timedelta64(1, "s")
    if (periods := _periods(chooser, pd.Series(time, rows.index), stations)) is None:
        if says_maxima(chooser):
            raise InputError(
                f"{sheet.name}: it speaks of annual or monthly maxima, but has several rows in "
                "one year or month, wherever the year starts. List one maximum for each, and "
                "give --station-column if there are several stations."
            )
        return None
    periods = periods._replace(may_be_storms=periods.may_be_storms or says_storms(chooser))
    if (found := judging.read(chooser, rows, periods, sheet.title)) is not None:
        plan.obeyed |= {"stamp", "timezone"}  # maxima keep their dates, as days do
    return found
