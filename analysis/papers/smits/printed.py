"""Smits (2001): what follows from the printed numbers alone."""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from scipy import optimize

from analysis import published
from analysis.evidence import ledger
from analysis.evidence.ledger import Tables
from analysis.extremes.rijkoort.cells import DEPENDENCE
from analysis.extremes.rijkoort.models import compound_curve, printed_lines
from analysis.extremes.rijkoort.persistence import line_log_q
from analysis.extremes.smits.chain import Chain
from analysis.extremes.solver import PERIODS, solve
from analysis.naming.frames import by_name, frame
from analysis.papers.rijkoort.printed import YEARS
from analysis.papers.rijkoort.tables import calendar_hours
from analysis.papers.rows import copy_rows, input_rows, text_input_rows
from analysis.parent.rijkoort.compound import hazard
from analysis.parent.rijkoort.harmonics import analyse, synthesise
from analysis.parent.rijkoort.smoothing import expand, parameters_from, printed_parameters
from analysis.strata.classes import CLASSES
from analysis.support.messages import InputError

PAPER = "smits"
ARTEFACT = (
    "A floating-point artefact in the paper: F rounds to 1 while q is tiny. Direct "
    "double-precision arithmetic gives the printed value, and logarithms of the tail give ours."
)
_LEVEL_DRAWS = 16
"""Few draws are enough, as each moves hundreds of inputs to an end of their rounding interval."""
_TEXEL_CELL = ("120", "Mar-Apr")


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


def _cells(table: Tables, appendix: str) -> xr.Dataset:
    return expand(parameters_from(table(PAPER, f"{appendix}.1"), table(PAPER, f"{appendix}.2")))


def _levels(table: Tables, appendix: str, persistence: bool = True) -> pd.DataFrame:
    cells = _cells(table, appendix)
    if persistence:
        cells = cells.assign(printed_lines("rijkoort" if appendix == "A" else "smits", table))
    return frame(solve(compound_curve(cells)).level)


def rijkoort_level_rows() -> pd.DataFrame:
    """Table A.4 from Tables A.1 to A.3, which are Rijkoort's parameters as Smits mended them."""
    return input_rows(PAPER, "A.4", partial(_levels, appendix="A"), draws=_LEVEL_DRAWS)


def level_rows() -> pd.DataFrame:
    """Tables 5.13 and B.4 from Tables B.1 to B.3, and Table 5.15 as the copy of B.4."""
    lost = by_name(_levels(published.table, "B") - frame(naive_levels())).stack() > 0.1
    rows = input_rows(PAPER, "B.4", partial(_levels, appendix="B"), draws=_LEVEL_DRAWS)
    # Where q is tiny the inputs' rounding allows much, so artefacts are named, agreeing or not.
    rows.loc[rows.quantity.isin(map(", ".join, lost.index[lost])), "note"] = ARTEFACT
    plain = partial(_levels, appendix="B", persistence=False)
    copy = copy_rows(PAPER, "5.15", published.table(PAPER, "B.4"), "a copy of Table B.4")
    return pd.concat([input_rows(PAPER, "5.13", plain, draws=_LEVEL_DRAWS), rows, copy])


def negative_cells(table: Tables) -> dict[str, float]:
    """Section 4.4: Beek's cells with negative smoothed hours, by day and by night."""
    negative = _cells(table, "B").mended.sel(station="380").to_series()
    return {f"negative {part} cells at Beek": count for part, count in negative.items()}


def _negative_at_limit(_: Tables) -> dict[str, float]:
    """Section 4.4: the rose amplitudes at which Rijkoort's hours first turn negative."""
    one = printed_parameters().isel(station=[0])
    amplitudes = one[["day_amplitude", "night_amplitude"]]
    return {
        f"negative cells with rose amplitudes of {value}": float(
            expand(one.assign(xr.full_like(amplitudes, value))).mended.sum()
        )
        for value in (0.52, 0.53)
    }


def _mending_correlations(table: Tables) -> dict[str, float]:
    versions = {"as printed": table("rijkoort", "2"), "mended": table(PAPER, "A.2")}
    return {
        f"R2 of {name} {state}": version[name].corr(table(PAPER, "B.2")[name]) ** 2
        for name in ("D1", "n2")
        for state, version in versions.items()
    }


def copy_of_rijkoort_rows() -> pd.DataFrame:
    """Smits's copies of Rijkoort's tables against the originals."""
    one, two, three = (published.table("rijkoort", number) for number in "123")
    how, totals = "a copy of Rijkoort's", ["d0", "n0"]
    two["N3"] = published.table("rijkoort", "text").value["second night deviation N3"]
    adjusted = "Rijkoort's Table 1 has the adjusted shape, and Smits keeps the original."
    misprint = "A misprint in Rijkoort's Table 2, mended by Smits (4.2)."
    return pd.concat(
        [
            copy_rows(PAPER, "A.1", one, how, adjusted),
            copy_rows(PAPER, "A.2", two.drop(columns=totals), how, misprint),
            copy_rows(PAPER, "A.2", two[totals] / YEARS, how, allowance=0.5 / YEARS),
            copy_rows(PAPER, "A.3", three, how),
        ]
    )


def reproduction_rows() -> pd.DataFrame:
    """Table 3.4, and the numbers of 4.2 and 4.4."""
    beek = f"The total, 15, agrees, but rounding does not explain the split. {ledger.UNKNOWN}"
    return pd.concat(
        [
            input_rows(PAPER, "3.4", lambda _: calendar_hours(), how="from Table 3.1", draws=1),
            text_input_rows(PAPER, _mending_correlations),
            text_input_rows(PAPER, negative_cells, beek, draws=_LEVEL_DRAWS),
            text_input_rows(PAPER, _negative_at_limit, draws=1),
        ]
    )


def storm_example_rows() -> pd.DataFrame:
    """Section 3.3's arithmetic from its count of hours, years and hours a storm."""
    text = published.table(PAPER, "text").value
    hours = text["hours above the threshold"] / text["years of the storm example"]

    def arithmetic(table: Tables) -> dict[str, float]:
        storms = hours / table(PAPER, "text").value["hours a storm"]
        return {
            "hours a year": hours,
            "return period of an hour (years)": 1 / hours,
            "storms a year": storms,
            "return period of a storm (years)": 1 / storms,
        }

    why = "It needs Schiphol's potential wind of 1951-1999, which has no known public address."
    counted = text[["hours above the threshold", "hours a storm"]]
    return pd.concat(
        [
            text_input_rows(PAPER, arithmetic),
            ledger.needs_data(PAPER, "Text, from the record", counted, why),
        ]
    )


def harmonic_shapes(shapes: pd.DataFrame) -> pd.DataFrame:
    """A table of shapes by sector and season with two harmonics left, as Table 5.11 is of 5.6."""
    values = xr.DataArray(shapes, dims=("sector", "season"))
    angle = values.sector.astype(float)
    return frame(synthesise(analyse(values, angle), angle).transpose("sector", "season"))


def table_5_7(table: Tables = published.table) -> pd.DataFrame:
    """q and the return period of 30.4 m/s in Texel's cell (4, 2), from A, B and the scale."""
    lines = table(PAPER, "5.7")
    lines.loc["A", ["A", "B"]] = 0  # model A has no correction, so its zeros are not rounded
    speed = table(PAPER, "text").value["speed of Table 5.7 (m/s)"]
    q = np.exp(lines.A * (speed / lines.scale) ** 2 + lines.B)
    return pd.DataFrame({"q": q, "return_period": PERIODS[-1] * q})


def texel_cell_level(table: Tables, model: str) -> float:
    """That cell's 10,000-year level (m/s) in model B or C.

    Model A passes 30.4 m/s once in 10,000 years, which stands in for the cell's unprinted hours.
    """
    line, shape = table(PAPER, "5.7").loc[model], table(PAPER, "5.6").loc[_TEXEL_CELL]
    plain = (table(PAPER, "text").value["speed of Table 5.7 (m/s)"] / line.scale) ** shape
    ratio = optimize.brentq(lambda x: x**shape + line.A * x**2 + line.B - plain, 1, 10)
    return ratio * line.scale


def _worked_numbers(table: Tables) -> dict[str, float]:
    rise = (table(PAPER, "5.3") - table(PAPER, "5.2"))["10000"]
    season = (0.80 * 0.99**11) ** (1 / DEPENDENCE["season"])
    return {
        "rise from A to B at Beek (m/s)": rise["380"],
        "rise from A to B at Eelde (m/s)": rise["280"],
        "level of Table 5.7's cell in model B (m/s)": texel_cell_level(table, "B"),
        "G of the season in the example": season,
        "return period of the season in the example": 1 / (1 - season),
    }


def evaluation_rows() -> pd.DataFrame:
    """Tables 5.7 and 5.11, one cell of 5.5, the copy in 5.19, and the worked numbers."""
    why = pd.DataFrame(ledger.UNKNOWN, *published.table(PAPER, "5.6").axes)
    why["Jan-Feb"] = (
        "With 1.90 for 2.02 at 300° in Table 5.6 the season agrees: a misprint, or a fault of our "
        "copy."
    )
    calms = published.table(PAPER, "5.12").set_axis(["1962-1976"], axis=1)
    sector, season = _TEXEL_CELL
    return pd.concat(
        [
            input_rows(
                PAPER, "5.11", lambda t: harmonic_shapes(t(PAPER, "5.6")), why, "from Table 5.6", 30
            ),
            input_rows(PAPER, "5.7", table_5_7),
            input_rows(
                PAPER,
                "5.5",
                lambda table: pd.DataFrame({season: {sector: texel_cell_level(table, "C")}}),
                how="from Tables 5.6 and 5.7",
            ),
            copy_rows(PAPER, "5.19", calms, "a copy of Table 5.12"),
            text_input_rows(PAPER, _worked_numbers),
        ]
    )


def eelde_chain(top_mean: float) -> Chain:
    """The chain of Table 7.4, as from `chain_of`.

    `top_mean` is the mean excess in m/s of the top class over its edge, which Smits does not print.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> smits.eelde_chain(1.6).mean_maximum([20]).round(1)
    array([25.1])
    """
    if not top_mean > 0:
        raise InputError(f"A mean excess cannot be {top_mean} m/s. Give one above 0, such as 1.6.")
    matrix = published.table(PAPER, "7.4").to_numpy()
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
    why = "It needs Volkel's potential wind up to 1999, which has no known public address."
    volkel = published.table(PAPER, "text").value.filter(like="Volkel")
    return pd.concat(
        [
            text_input_rows(PAPER, lambda _: worked, draws=1),
            ledger.needs_data(PAPER, "Text, from the record", volkel, why),
        ]
    )
