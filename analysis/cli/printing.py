"""Results as tables on standard output."""

import sys

import pandas as pd
import xarray as xr

from analysis.cli.notes import print_notes
from analysis.strata import kept_dims
from analysis.support.files import csv_text
from analysis.support.messages import Note

PRINTED_WIND = Note(
    "printed-parameters",
    "This is potential wind of 1962-1976 from printed parameters, which give no interval.",
)


def name_wind(table: pd.DataFrame, data: xr.Dataset) -> pd.DataFrame:
    """The table with a last column `wind`, if the user had it corrected."""
    return table.assign(wind=data.attrs["wind"]) if "correction" in data.attrs else table


def level_table(levels: xr.Dataset, by: str) -> pd.DataFrame:
    """Return levels, one to a row."""
    dims = [*kept_dims(by), "return_period"]
    table = levels.to_dataframe(dim_order=["station", *dims]).reset_index()
    for column in {"sector", "return_period"} & set(table):
        table[column] = table[column].map("{:g}".format)
    columns = ["station", "name", "model", *dims, "level", "lower", "upper"]
    table = table.assign(model=levels.attrs["model"]).reindex(columns=columns)
    return name_wind(table, levels)


def show(table: pd.DataFrame, as_csv: bool, decimals: int = 2) -> None:
    """Print a table's columns, as CSV or aligned, after the notes on it."""
    print_notes()
    if as_csv:
        sys.stdout.write(csv_text(table, f"%.{decimals + 1}f"))
    else:
        print(table.to_string(index=False, na_rep="-", float_format=f"{{:.{decimals}f}}".format))
