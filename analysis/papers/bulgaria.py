"""The Bulgarian study of the daily maximum and mean: its tables, and the tests that it left."""

import pandas as pd
import xarray as xr

from analysis import ledger, published
from analysis.papers.common import frame, printed_rows
from analysis.parent import gust
from analysis.parent.weibull import weibull

PAPER = "bulgaria"
_PRIVATE = "It needs NIMH's anemometer records, which are not public."


def _printed(number: str) -> xr.Dataset:
    return published.table(PAPER, number).to_xarray()


def printed_law() -> xr.Dataset:
    """The paper's relations, eqs. 4 to 6, for Rojen, Pleven and Shabla."""
    return _printed("relations")


def fit_table(mean: xr.Dataset, highest: xr.Dataset) -> xr.Dataset:
    """The two Weibull fits under the column names of Table 2."""
    fits = {"mean": mean, "gust": highest}
    return xr.Dataset({f"{k} {p}": fit[p] for k, fit in fits.items() for p in ("shape", "scale")})


def as_donors(law: xr.Dataset) -> xr.Dataset:
    """The relations along `donor`, so that each applies to every station."""
    names = law["name"].values if "name" in law.coords else law.station.values
    return law.reset_coords(drop=True).rename(station="donor").assign_coords(donor=names)


def printed_checks() -> pd.DataFrame:
    """All that follows from the paper's printed numbers, and the rest as needing data."""
    two, moved = _printed("2"), _printed("transfer")
    mean, highest = (weibull(two[f"{k} scale"], two[f"{k} shape"]) for k in ("mean", "gust"))
    donor = printed_law().sel(station=moved.donor.values).assign_coords(station=moved.station)
    derived = gust.transfer(donor, weibull(moved["mean scale"], moved["mean shape"]))
    transferred = {
        "gust shape": derived["shape"],
        "gust scale": derived.scale,
        "50-year gust": gust.return_gust(weibull(moved["gust scale"], moved["gust shape"])),
    }
    table = frame(xr.Dataset(transferred))
    why = pd.DataFrame(ledger.UNKNOWN, table.index, table.columns)
    why.loc["Elhovo", ["gust shape", "gust scale"]] = (
        "The printed relation and parameters are rounded."
    )
    why.loc["Burgas", ["gust shape", "gust scale"]] = f"Eq. 6 does not give these. {ledger.UNKNOWN}"
    why["50-year gust"] = (
        f"Ours is the printed distribution at one day in 50 years. {ledger.UNKNOWN}"
    )
    law = frame(gust.power_law(mean, highest))
    return pd.concat(
        [
            printed_rows(
                PAPER, "relations", law, "The scales of Table 2 are rounded to one decimal."
            ).assign(item="Eqs. 4-6"),
            printed_rows(PAPER, "transfer", table, why).assign(item="Burgas and Elhovo"),
            ledger.needs_data(
                PAPER, "Burgas and Elhovo", published.table(PAPER, "transfer")[["error"]], _PRIVATE
            ),
            *(
                ledger.needs_data(PAPER, f"Table {n}", published.table(PAPER, n), _PRIVATE)
                for n in "123"
            ),
        ]
    )


def record_checks(record: xr.Dataset, mean: xr.Dataset) -> pd.DataFrame:
    """The Weibull of the daily means at Burgas and Elhovo, from a record's fit `mean`."""
    columns = ["mean shape", "mean scale"]
    printed, places = (f(PAPER, "transfer")[columns] for f in (published.table, published.decimals))
    ours = frame(mean[["shape", "scale"]]).set_axis(columns, axis=1).set_axis(mean["name"].values)
    ours = ours[~ours.index.duplicated()]
    why = "NOAA holds synoptic reports, which need not be NIMH's Wild-anemometer series."
    item = "Burgas and Elhovo, from the record"
    return pd.concat(
        ledger.compare_record(
            PAPER, item, printed.loc[[name]], ours, places, record.attrs, name.lower(), why
        )
        for name in printed.index
    )
