"""The compound Weibull model above a threshold (Smits 6.1), untouched by the weakest winds."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from analysis.parent.rijkoort.compound import PARAMETERS, describe_unfit, filled, fit_cube, hazard
from analysis.strata.classes import CLASSES
from analysis.support.messages import InputError, Note

THRESHOLD = 4
MIN_ABOVE = 200
"""A tail needs more hours than a whole distribution does to fix its shape."""


def threshold_class(threshold: float) -> int:
    """The index of the class that starts at `threshold` m/s."""
    if threshold not in CLASSES[1:20]:
        raise InputError(f"A threshold of {threshold} starts no class. Use whole m/s, 2 to 20.")
    return int(np.searchsorted(CLASSES, threshold))


def conditional_cells(cube: xr.Dataset, threshold: float = THRESHOLD) -> xr.Dataset:
    """Cell parameters fitted to recorded speeds of `threshold` m/s and more (Smits eq. 6.2).

    Above the threshold's `edge`, the exceedance probability is exp(`shift`) times the Weibull's,
    so that it starts from the observed share. A cell with too few such hours keeps the fit to all
    its speeds, and is marked `unconditional`.
    """
    first = threshold_class(threshold)
    counts = cube["count"].transpose(..., "speed_class")
    total, above = (
        counts.dot((cube.speed_class >= CLASSES[i]).astype(counts.dtype)) for i in (0, first)
    )
    upper = fit_cube(cube, first, above.sum("daypart") >= MIN_ABOVE)
    good = upper.scale.notnull()
    whole = fit_cube(cube, wanted=~good)
    if (lacking := whole.scale.isnull() & ~good).any():  # these take their season's mean
        whole = fit_cube(cube, wanted=~good | lacking.any("sector"))
    cells = filled(whole)
    cells = cells.assign({name: upper[name].where(good, cells[name]) for name in PARAMETERS})
    edge = cube.edge.isel(speed_class=first, drop=True)
    share = above / total.clip(min=1e-9)
    shift = xr.ufuncs.log(share.clip(min=1e-12)) + hazard(edge, cells)
    reason = whole.reason.where(~good, "")
    return cells.assign(shift=shift.where(good, 0), edge=edge, unconditional=~good, reason=reason)


def describe_conditional(cells: xr.Dataset) -> Iterator[list[Note]]:
    """For each station, the cells that have no conditional fit, or no fit at all."""
    counts = cells.unconditional.sum(["season", "sector"]).values
    for count, notes in zip(counts, describe_unfit(cells), strict=True):
        text = f"{count} cells have too few strong hours and keep the fit to all their speeds."
        yield [Note("few-strong-hours", text), *notes] if count else notes
