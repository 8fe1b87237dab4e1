"""Rijkoort (1983), sections 5 and 6: his final model of a record, and the levels of any cells."""

from collections.abc import Sequence

import xarray as xr

from analysis.extremes.catalogue import get_model
from analysis.extremes.from_summary import announce, levels_of_summary
from analysis.extremes.model import pool
from analysis.extremes.rijkoort.cells import fit_sample
from analysis.extremes.rijkoort.models import compound_curve, model_cells
from analysis.extremes.solver import PERIODS, solve
from analysis.extremes.summary import summarise
from analysis.parent.rijkoort.compound import cells_for
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.strata import By, Strata, kept_dims
from analysis.support.guards import CELLS, takes


def usable_summary(record: xr.Dataset, strata: Strata | None) -> xr.Dataset:
    """The yearly counts and maxima of the stations with enough years, and a note on the others."""
    summary = summarise(record, "A", strata=strata)
    announce(levels_of_summary(summary, get_model("A"), [10]))
    return summary.isel(station=(summary.unusable == "").values)


def final_model(summary: xr.Dataset) -> str:
    """Choose Rijkoort's own model, I, or E for a single station, which has no network to pool."""
    return "I" if summary.sizes["station"] > 1 else "E"


@takes(record=RECORD_IN_MEMORY)
def final_cells(record: xr.Dataset, strata: Strata | None = None) -> xr.Dataset:
    """Rijkoort's model of extremes, fitted to the complete years of a record (section 6).

    The cells are smoothed, and their q-lines averaged over the stations: Smits's model I. A single
    station has no network, and gets two harmonics with its own q-lines: model E. A station with
    too few years is left out with a note, and `InputError` is raised if none remains.

    Returns
    -------
    The cells as from `expand`, with `A` and `B` of eq. 6.3. The attribute `model` is the letter.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> cells = rijkoort.final_cells(wind.load(stations=["240", "260"], years="1962-1967"))
    >>> cells.attrs["model"], cells.A.dims
    ('I', ('season', 'sector'))
    """
    summary = usable_summary(record, strata)
    letter = final_model(summary)
    cells = model_cells(fit_sample(pool(summary)), summary, letter)
    if letter == "E":
        cells = cells.assign(cells[["A", "B"]].squeeze("station", drop=True))
    return cells.assign_attrs(model=letter)


@takes(cells=CELLS.loaded())
def cell_levels(
    cells: xr.Dataset, periods: Sequence[float] = PERIODS, by: By = "year"
) -> xr.Dataset:
    """Return levels of cells from `fit`, `expand` or `final_cells` (eqs. 5.2, 6.3 and 6.4).

    Cells with `A` and `B` are corrected for persistence. Without them, or where they are NaN, q is
    1. A cell with no fit is NaN by "cell", and otherwise takes the mean parameters of its season.
    `periods` in years and `by` are as for `return_levels`, which also gives intervals and checks
    the levels against the record.

    Returns
    -------
    `level` in m/s on station x [season, sector] x return_period, and the `reason` where it is NaN.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> cells = wind.expand(wind.printed_parameters()).sel(station=["240"])
    >>> q_of_ten = cells.assign(A=0.0, B=np.log(10))
    >>> [round(rijkoort.cell_levels(own, [50]).level.item(), 1) for own in (cells, q_of_ten)]
    [25.8, 22.7]
    """
    cells = cells_for(cells, by)
    levels = solve(compound_curve(cells, by), periods)
    return levels.transpose(..., *kept_dims(by), "return_period", missing_dims="ignore")
