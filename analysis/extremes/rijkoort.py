"""Smits's models A to I: three kinds of parameters times three kinds of persistence."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import xarray as xr

from analysis import published
from analysis.errors import InputError
from analysis.extremes.cells import cell_log_cdf, combine, summarise_cells
from analysis.extremes.model import Model
from analysis.extremes.persistence import Ties, fit_q_line, line_log_q, observed_log_q
from analysis.extremes.solver import PERIODS, Curve, solve
from analysis.parent.compound import describe_unfit, filled, fit_cube
from analysis.parent.harmonics import harmonic_cells
from analysis.parent.smoothing import Author, appendix, expand, printed_parameters, smooth
from analysis.strata import By, Strata, kept_dims
from analysis.strata.counting import share_calms

STEPS = {
    letter: (parameters, persistence)
    for letters, parameters in {"ABC": "individual", "DEF": "harmonic", "GHI": "smoothed"}.items()
    for letter, persistence in zip(letters, ("no", "station", "network"), strict=True)
}
"""Each model's parameters and persistence (Smits Table 5.1). I is Rijkoort's own."""


def model_cells(sample: xr.Dataset, letter: str, ties: Ties = "spread") -> xr.Dataset:
    """The cell parameters of a model, with `A` and `B` of its q-lines if it has persistence."""
    parameters, persistence = STEPS[letter]
    fitted = fit_cube(share_calms(sample))
    if parameters == "individual":
        cells = filled(fitted)
    else:
        cells = harmonic_cells(fitted) if parameters == "harmonic" else expand(smooth(fitted))
    if persistence != "no":
        log_q = observed_log_q(partial(cell_log_cdf, cells), sample.maximum, sample.step, ties)
        line = fit_q_line(log_q, cells.scale)
        cells = cells.assign(line.mean("station") if persistence == "network" else line)
    return cells


def compound_curve(cells: xr.Dataset, by: By = "year") -> Curve:
    """The curve of cell parameters, corrected for persistence if they have `A` and `B`."""

    def curve(speed: xr.DataArray) -> xr.DataArray:
        log_q = line_log_q(cells, speed, cells.scale) if "A" in cells else 0.0
        return combine(cell_log_cdf(cells, speed, log_q), by)

    return curve


def _remarks(sample: xr.Dataset, letter: str, ties: Ties) -> Iterator[str]:
    yield from describe_unfit(fit_cube(share_calms(sample)))
    cells = model_cells(sample, letter, ties)
    if "mended" in cells and (mended := int(cells.mended.sum())):
        yield f"Model {letter}: {mended} smoothed frequencies were negative and became 1 hour."
    if "A" in cells:
        slope = cells.A.broadcast_like(cells.scale).values[cells.scale.notnull().values]
        yield (
            f"Model {letter}: of {slope.size} q-lines, {(slope >= 0).sum()} do not fall and are "
            f"kept; {np.isnan(slope).sum()} could not be fitted and are q = 1."
        )


def rijkoort_model(letter: str, ties: Ties = "spread") -> Model:
    """One of the models A to I; `ties` is how rounded annual maxima are ranked."""
    if letter not in STEPS:
        raise InputError(f"No model {letter!r} among Smits's. Choose from {', '.join(STEPS)}.")
    return Model(
        letter,
        summarise_cells,
        lambda sample, by: compound_curve(model_cells(sample, letter, ties), by),
        hourly=True,
        directional=True,
        network=bool({"smoothed", "network"} & set(STEPS[letter])),
        draws=200,
        remarks=partial(_remarks, letter=letter, ties=ties),
    )


def printed_lines(author: Author = "rijkoort") -> xr.Dataset:
    """`A` and `B` on season x sector from Smits's Table A.3 ("rijkoort") or B.3 ("smits")."""
    table = published.table("smits", f"{appendix(author)}.3")
    lines = {key: (("season", "sector"), table.filter(regex=f"^{key} ").T.values) for key in "AB"}
    return xr.Dataset(lines, Strata().coords(["season", "sector"]))


def printed_levels(
    author: Author = "rijkoort",
    model: str = "I",
    periods: Sequence[float] = PERIODS,
    by: By = "year",
    parameters: xr.Dataset | None = None,
) -> xr.Dataset:
    """Return levels (m/s) of potential wind from an author's printed parameters: model G or I.

    `parameters` replaces the printed stations, for instance by a place between them.
    """
    if model not in ("G", "I"):
        raise InputError(
            f"The printed parameters are smoothed, so they give models G and I, not {model}. "
            "Choose one of those, or give wind records."
        )
    cells = expand(printed_parameters(author) if parameters is None else parameters)
    if model == "I":
        cells = cells.assign(printed_lines(author))
    levels = solve(compound_curve(cells, by), periods)
    order = ("station", *kept_dims(by), "return_period")
    return levels.transpose(*order).assign_attrs(model=model, evidence="printed")
