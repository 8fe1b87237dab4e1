"""Smits (2001): what follows from the printed numbers alone."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis import ledger, published
from analysis.extremes.cells import DEPENDENCE
from analysis.extremes.chain import Chain
from analysis.extremes.persistence import line_log_q
from analysis.extremes.rijkoort import printed_levels, printed_lines
from analysis.extremes.solver import PERIODS
from analysis.papers.common import frame, printed_rows
from analysis.papers.rijkoort import calendar_hours
from analysis.parent.compound import hazard
from analysis.parent.harmonics import analyse, synthesise
from analysis.parent.smoothing import expand, printed_parameters
from analysis.strata.classes import CLASSES

ROUNDING = (
    "The printed parameters are rounded, and half a unit of the shape alone moves a level more."
)
ARTEFACT = (
    "A floating-point artefact in the paper: F rounds to 1 while q is tiny. Direct "
    "double-precision "
    "arithmetic gives the printed value, and logarithms of the tail give ours."
)


def naive_levels() -> xr.DataArray:
    """Table B.4 with F^(hours/q) formed directly in double precision, on a grid of 0.01 m/s."""
    cells = expand(printed_parameters("smits")).assign(printed_lines("smits"))
    levels = []
    speed = xr.DataArray(np.arange(1500, 7000) / 100, dims="speed")
    target = 1 - 1 / xr.DataArray(list(PERIODS), {"return_period": list(PERIODS)})
    for _, own in cells.sel(station=["265", "275"]).groupby("station"):
        power = own.hours / np.exp(line_log_q(own, speed, own.scale))
        cdf = ((1 - np.exp(-hazard(speed, own))) ** power).prod(["season", "sector", "daypart"])
        levels.append(speed[(cdf ** (1 / DEPENDENCE["year"]) >= target).argmax("speed")])
    return xr.concat(levels, "station")


def level_rows() -> pd.DataFrame:
    """Tables 5.13, 5.15 and B.4 from Tables B.1 to B.3."""
    exact, naive = frame(printed_levels("smits", "I").level), frame(naive_levels())
    why = pd.DataFrame(ROUNDING, exact.index, exact.columns).mask(
        (exact - naive).abs() > 0.1, ARTEFACT
    )
    return pd.concat(
        [
            printed_rows("smits", "5.13", frame(printed_levels("smits", "G").level), ROUNDING),
            printed_rows("smits", "5.15", exact, why),
            printed_rows("smits", "B.4", exact, why),
        ]
    )


def misprint_rows() -> pd.DataFrame:
    """Smits's copies of Rijkoort's tables against the originals, and the evidence for mending."""
    one, two, three = (published.table("rijkoort", number) for number in "123")
    mended, refit = (published.table("smits", number) for number in ("A.2", "B.2"))
    why = pd.DataFrame(
        "A misprint in Rijkoort's Table 2, mended by Smits (4.2).", two.index, two.columns
    )
    why[["d0", "n0"]] = "Rijkoort's 15-year totals, divided by 15 and rounded twice."
    correlations = {
        f"R2 of {name} {state}": table[name].corr(refit[name]) ** 2
        for name in ("D1", "n2")
        for state, table in (("as printed", two), ("mended", mended))
    }
    how = "from Rijkoort's own table"
    adjusted = "Rijkoort's Table 1 has the adjusted shape, and Smits keeps the original."
    hours = calendar_hours()
    negative = expand(printed_parameters("smits")).mended.sel(station="380")
    beek = {f"negative {part} cells at Beek": float(negative.sel(daypart=part)) for part in hours}
    return pd.concat(
        [
            printed_rows("smits", "A.1", one, adjusted, how),
            printed_rows(
                "smits", "A.2", two.assign(d0=two.d0 / 15, n0=two.n0 / 15, N3=0.0), why, how
            ),
            printed_rows("smits", "A.3", three, how=how),
            printed_rows("smits", "3.4", hours, how="from Table 3.1"),
            ledger.compare_text(
                "smits", correlations, "Smits used his unrounded refit, and we Table B.2."
            ),
            ledger.compare_text(
                "smits",
                beek,
                "The total, 15, agrees; the split probably turns on the rounding of Tables B.1 "
                "and B.2.",
            ),
        ]
    )


def storm_example_rows() -> pd.DataFrame:
    """Section 3.3's arithmetic from its count of hours, years and hours a storm."""
    text = published.table("smits", "text").value
    inputs = ["hours above the threshold", "hours a storm"]
    hours = text[inputs[0]] / text["years of the storm example"]
    storms = hours / text[inputs[1]]
    computed = {
        "hours a year": hours,
        "return period of an hour (years)": 1 / hours,
        "storms a year": storms,
        "return period of a storm (years)": 1 / storms,
    }
    why = "It needs Schiphol's potential wind of 1951-1999, which has no known public address."
    return pd.concat(
        [
            ledger.compare_text("smits", computed, "The paper inverts the rounded 0.33."),
            ledger.needs_data("smits", "Text, from the record", text[inputs], why),
        ]
    )


def harmonic_shapes(shapes: pd.DataFrame) -> pd.DataFrame:
    """A table of shapes by sector and season with two harmonics left, as Table 5.11 is of 5.6."""
    values = xr.DataArray(shapes, dims=("sector", "season"))
    angle = values.sector.astype(float)
    return frame(synthesise(analyse(values, angle), angle).transpose("sector", "season"))


def table_5_7() -> pd.DataFrame:
    """q and the return period of 30.4 m/s in Texel's cell (4, 2), from A, B and the scale."""
    table = published.table("smits", "5.7")
    speed = published.table("smits", "text").value["speed of Table 5.7 (m/s)"]
    q = np.exp(table.A * (speed / table.scale) ** 2 + table.B)
    return pd.DataFrame({"q": q, "return_period": PERIODS[-1] * q})


def evaluation_rows() -> pd.DataFrame:
    """Tables 5.7 and 5.11, and the worked numbers of 5.1 and 5.2."""
    shapes = harmonic_shapes(published.table("smits", "5.6"))
    why = pd.DataFrame(
        "Table 5.6 is rounded to the same two decimals.", shapes.index, shapes.columns
    )
    why["Jan-Feb"] = (
        "Probably a misprint in Table 5.6: with 1.90 for 2.02 at 300° the season agrees to "
        "rounding."
    )
    rise = (published.table("smits", "5.3") - published.table("smits", "5.2"))["10000"]
    season = (0.80 * 0.99**11) ** (1 / DEPENDENCE["season"])
    worked = {
        "rise from A to B at Beek (m/s)": rise["380"],
        "rise from A to B at Eelde (m/s)": rise["280"],
        "G of the season in the example": season,
        "return period of the season in the example": 1 / (1 - season),
    }
    return pd.concat(
        [
            printed_rows("smits", "5.11", shapes, why, "from Table 5.6"),
            printed_rows(
                "smits",
                "5.7",
                table_5_7(),
                "A, B and the speed are rounded, and q is exponential in them.",
            ),
            ledger.compare_text("smits", worked),
        ]
    )


def eelde_chain(top_mean: float) -> Chain:
    """Table 7.4's chain. The top class's mean excess in m/s is not printed, so it must be given."""
    matrix = published.table("smits", "7.4").to_numpy()
    edges = CLASSES[: len(matrix)].astype(float)
    return Chain(
        matrix / matrix.sum(axis=1, keepdims=True),
        edges,
        np.array(len(matrix) - 1),
        np.array(top_mean / edges[-1]),
        np.array(1.0),
    )


def alternatives_rows() -> pd.DataFrame:
    """Eq. 7.5's example, and the numbers of chapter 7 that no dataset here gives."""
    highest = (100 - 0.44) / (100 + 0.12)
    worked = {
        "probability of the highest of 100": highest,
        "return period of the highest of 100": 1 / (1 - highest),
    }
    why = (
        "It needs the potential wind of all stations up to 1999, which has no known public address."
    )
    volkel = published.table("smits", "text").value.filter(like="Volkel")
    return pd.concat(
        [
            ledger.compare_text("smits", worked),
            ledger.needs_data("smits", "Table 7.3", published.table("smits", "7.3"), why),
            ledger.needs_data("smits", "Text, from the record", volkel, why),
        ]
    )
