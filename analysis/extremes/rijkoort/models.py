"""Smits's models A to I: three kinds of parameters times three kinds of persistence."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import xarray as xr

from analysis import published
from analysis.evidence.ledger import Tables
from analysis.extremes.model import Model, Remarked
from analysis.extremes.rijkoort.cells import cell_log_cdf, combine, fit_sample, summarise_cells
from analysis.extremes.rijkoort.persistence import Ties, cell_q_lines, line_log_q
from analysis.extremes.solver import PERIODS, Curve, solve
from analysis.parent.rijkoort.compound import describe_unfit, filled
from analysis.parent.rijkoort.harmonics import harmonic_cells
from analysis.parent.rijkoort.smoothing import Author, appendix, expand, printed_parameters, smooth
from analysis.records.record import POTENTIAL
from analysis.strata import By, Strata, kept_dims
from analysis.support.guards import WHOLE_MODEL, takes
from analysis.support.messages import InputError, Note, Severity

STEPS = {
    letter: (parameters, persistence)
    for letters, parameters in {"ABC": "individual", "DEF": "harmonic", "GHI": "smoothed"}.items()
    for letter, persistence in zip(letters, ("no", "station", "network"), strict=True)
}
"""Each model's parameters and persistence (Smits Table 5.1). I is Rijkoort's own."""


def model_cells(
    fitted: xr.Dataset, sample: xr.Dataset, letter: str, ties: Ties = "spread"
) -> xr.Dataset:
    """The cell parameters of a model, with `A` and `B` of its q-lines if it has persistence.

    `sample` has each cell's annual `maximum` and the recording `step`.
    """
    parameters, persistence = STEPS[letter]
    if parameters == "individual":
        cells = filled(fitted)
    else:
        cells = harmonic_cells(fitted) if parameters == "harmonic" else expand(smooth(fitted))
        cells["scale"] = cells.scale.astype(fitted.scale.dtype)
    if persistence != "no":
        line = cell_q_lines(cells, sample.maximum, sample.step, ties)
        cells = cells.assign(line.mean("station") if persistence == "network" else line)
    return cells


def compound_curve(cells: xr.Dataset, by: By = "year") -> Curve:
    """The curve of cell parameters, corrected for persistence if they have `A` and `B`."""

    def curve(speed: xr.DataArray) -> xr.DataArray:
        log_q = line_log_q(cells, speed, cells.scale) if "A" in cells else np.float32(0)
        return combine(cell_log_cdf(cells, speed, log_q), by)

    return curve


def _remarks(fitted: xr.Dataset, cells: xr.Dataset) -> Iterator[list[Note]]:
    for row, notes in enumerate(describe_unfit(fitted)):
        own = cells.isel(station=row)
        if "mended" in own and own.mended.any():
            text = "Smoothed frequencies that were negative became 1 hour a year."
            notes.append(Note("negative-hours", text, Severity.DETAIL))
        if "A" in own and not (own.A < 0).all():
            text = (
                f"Of {own.A.size} q-lines, {int((own.A >= 0).sum())} do not fall and are kept, "
                f"and {int(own.A.isnull().sum())} could not be fitted and are q = 1."
            )
            notes.append(Note("odd-q-lines", text))
        yield notes


def _estimate(sample: xr.Dataset, by: By, letter: str, ties: Ties) -> Curve:
    fitted = fit_sample(sample)
    cells = model_cells(fitted, sample, letter, ties)
    return Remarked(compound_curve(cells, by), partial(_remarks, fitted, cells))


def rijkoort_model(letter: str, ties: Ties = "spread") -> Model:
    """One of the models A to I; `ties` is how rounded annual maxima are ranked."""
    if letter not in STEPS:
        raise InputError(f"No model {letter!r} among Smits's. Choose from {', '.join(STEPS)}.")
    return Model(
        letter,
        summarise_cells,
        partial(_estimate, letter=letter, ties=ties),
        hourly=True,
        directional=True,
        network=bool({"smoothed", "network"} & set(STEPS[letter])),
        draws=200,
    )


def printed_lines(author: Author = "rijkoort", tables: Tables = published.table) -> xr.Dataset:
    """`A` and `B` on season x sector from Smits's Table A.3 ("rijkoort") or B.3 ("smits")."""
    table = tables("smits", f"{appendix(author)}.3")
    lines = {key: (("season", "sector"), table.filter(regex=f"^{key} ").T.values) for key in "AB"}
    return xr.Dataset(lines, Strata().coords(["season", "sector"]))


@takes(parameters=WHOLE_MODEL.by_station())
def printed_levels(
    author: Author = "rijkoort",
    model: str = "I",
    periods: Sequence[float] = PERIODS,
    by: By = "year",
    parameters: xr.Dataset | None = None,
) -> xr.Dataset:
    """Return levels (m/s) of potential wind from an author's printed parameters.

    Parameters
    ----------
    author
        "rijkoort" for Smits's Tables A.1 to A.3, or "smits" for his refit in B.1 to B.3.
    model
        "I" is Rijkoort's model (eqs. 5.2, 6.3 and 6.4); "G" is the same with q = 1 in each cell.
    periods, by
        As for `return_levels`.
    parameters
        A smoothed model in place of the printed stations, such as a `site` between them.

    Examples
    --------
    >>> levels = wind.printed_levels(periods=[50, 10000]).level
    >>> levels.sel(station="240").round(1).values  # as in Smits's Table A.4
    array([27.2, 36.2])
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
    return levels.transpose(*order).assign_attrs(model=model, evidence="printed", wind=POTENTIAL)
