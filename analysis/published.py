"""The papers' printed tables, kept as CSV in data/published/."""

from functools import cache

import pandas as pd

from analysis.support.messages import InputError
from analysis.support.resources import DATA

__all__ = ["stations", "table"]

_FOLDER = DATA / "published"


def table(paper: str, number: str) -> pd.DataFrame:
    """A table as one of the five papers prints it, indexed by its first column as text.

    Parameters
    ----------
    paper
        "rijkoort", "smits", "tuller-brett", "sarkar" or "bulgaria".
    number
        The table's number in the paper, such as "1" or "A.4". Numbers that a paper prints in its
        prose are in the table "text". The error for an unknown number lists the known ones.

    Returns
    -------
    A copy in the paper's own units, with NaN where the paper prints no number.

    Examples
    --------
    Smits's Table A.4 has return levels in m/s, by KNMI station number and return period in years.

    >>> wind.published.table("smits", "A.4").loc[["220", "240"], ["10", "100", "10000"]]
               10   100  10000
    station
    220      27.8  32.2   39.5
    240      24.1  28.5   36.2
    """
    return _table(paper, number).copy()


@cache
def _table(paper: str, number: str) -> pd.DataFrame:
    path = _FOLDER / paper / f"{number}.csv"
    if not path.parent.is_dir():
        papers = sorted(folder.name for folder in _FOLDER.iterdir() if folder.is_dir())
        raise InputError(f"No paper {paper!r}. Choose from: {', '.join(papers)}.")
    if not path.is_file():
        known = sorted(file.stem for file in (_FOLDER / paper).glob("*.csv"))
        raise InputError(f"No table {number} of {paper!r}. Choose from: {', '.join(known)}.")
    return pd.read_csv(path, index_col=0, dtype={0: str})


@cache
def _stations() -> pd.DataFrame:
    return pd.read_csv(DATA / "stations.csv", index_col=0, dtype={0: str})


def stations() -> pd.DataFrame:
    """The name, latitude and longitude in degrees of the Dutch stations, by KNMI number.

    Examples
    --------
    >>> wind.published.stations().loc[["240", "310"]]
                   name  latitude  longitude
    station
    240        Schiphol     52.31       4.76
    310      Vlissingen     51.45       3.60
    """
    return _stations().copy()


@cache
def decimals(paper: str, number: str) -> pd.DataFrame:
    """How many decimals each number of a table is printed with."""
    text = pd.read_csv(_FOLDER / paper / f"{number}.csv", index_col=0, dtype=str).fillna("")
    return text.map(lambda cell: len(cell.partition(".")[2]))
