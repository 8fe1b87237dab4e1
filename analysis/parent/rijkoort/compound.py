"""Rijkoort's compound Weibull model: the fit of every cell, and cells that have none."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from analysis.parent.likelihood import DECAY, REASONS, fit_grouped
from analysis.records.arguments import RECORD
from analysis.records.observing.seen import observe, vaneless
from analysis.records.record import HOURS_PER_YEAR
from analysis.strata import By, Strata, count, merged_dims
from analysis.support.chunks import is_lazy, map_stations
from analysis.support.guards import CELLS, COUNTS, takes
from analysis.support.messages import InputError, Note, note

PARAMETERS = {"scale": "m s-1", "shape": "1", "stability": "1"}
UNFIT_RULE = "cells with no fit keep their hours and take the mean parameters of their season"


def fit_cube(cube: xr.Dataset, first: int = 0, wanted: xr.DataArray | None = None) -> xr.Dataset:
    """The fit of an in-memory cube; from class `first` up, conditional on reaching it.

    Cells that are not `wanted` get no fit.
    """
    counts = cube["count"].transpose(..., "daypart", "speed_class")
    cells = counts.isel(daypart=0, speed_class=0, drop=True)
    edges = cube.edge.variable.set_dims({**cells.sizes, "speed_class": counts.shape[-1]})
    chosen = True if wanted is None else wanted.transpose(*cells.dims).values
    estimate = fit_grouped(counts.values, edges.values, first, chosen)
    fitted = xr.Dataset({"hours": cube.hours}, coords=cells.coords)
    for i, (name, units) in enumerate(PARAMETERS.items()):
        attrs = {"units": units, "long_name": f"compound Weibull {name}"}
        fitted[name] = (cells.dims, estimate.values[..., i], attrs)
        attrs = {"units": units, "long_name": f"standard error of the {name}, hours independent"}
        fitted[f"{name}_error"] = (cells.dims, estimate.errors[..., i], attrs)
    samples = np.einsum("...pj->...", counts.values)
    return fitted.assign(
        samples=(cells.dims, samples, {"long_name": "values fitted"}),
        log_likelihood=(cells.dims, estimate.log_likelihood, {"long_name": "log likelihood"}),
        reason=(cells.dims, REASONS[estimate.status], {"long_name": "why the cell has no fit"}),
    )


def _count_with_directions(record: xr.Dataset, strata: Strata | None) -> xr.Dataset:
    if not is_lazy(record) and (blind := vaneless(record := observe(record))).any():
        raise InputError(
            f"Station {', '.join(record.station.values[blind])}: most hours have no direction, "
            "which the compound model needs. Add directions, or use a plain Weibull fit."
        )
    return count(record, strata)


@takes(data=RECORD | COUNTS.along("season", "sector").by_station(lazy=True))
def fit(data: xr.Dataset, strata: Strata | None = None) -> xr.Dataset:
    """Fit the compound Weibull model to a record or a count cube, all cells at once.

    By day F(u) = 1 - exp[-(u/a)^k]. By night u is multiplied by 1 + g exp(-u/5), with the same
    a and k (Rijkoort eq. 3.1). The estimate is grouped maximum likelihood (eq. A.3).

    As in the paper, winds below 2 m/s are shared over all sectors. To leave them in their own, give
    ``count(record, strata, calms="own")`` in place of the record.

    Returns
    -------
    On station x season x sector: `scale` a (m/s), `shape` k, `stability` g, their standard errors
    (`scale_error` and so on, taking hours as independent), `samples`, `log_likelihood`, and the
    `reason` where a cell is NaN; and `hours` a year by `daypart`. Lazy if the input is.

    Examples
    --------
    >>> fit = wind.fit(wind.load(stations="240", years="1962-1966"))
    >>> dict(fit.scale.sizes)
    {'station': 1, 'season': 6, 'sector': 12}
    >>> round(fit.scale.mean().item())  # drawn from a mean scale of 6.36 m/s
    6
    """
    cube = data if "count" in data else _count_with_directions(data, strata)
    fitted = map_stations(fit_cube, cube).drop_attrs(deep=False)
    fitted = fitted.assign_attrs(cube.attrs, title="Compound Weibull fit")
    return fitted if is_lazy(fitted) else announce_unfit(fitted)


def announce_unfit(fitted: xr.Dataset) -> xr.Dataset:
    """Give the cells with no fit as notes; raise `InputError` if no cell has one."""
    if fitted.scale.isnull().all():
        raise InputError(
            f"Station {', '.join(fitted.station.values)}: no cell has enough hours for a fit. "
            "Add data, or use fewer seasons and sectors."
        )
    each = zip(fitted.station.values, describe_unfit(fitted), strict=True)
    note(*(one.at(station) for station, notes in each for one in notes))
    return fitted


def describe_unfit(fitted: xr.Dataset) -> Iterator[list[Note]]:
    """For each station, a note on any cells that have no fit, and on what becomes of them."""
    unfit = fitted.reason != ""
    share = fitted.hours.where(unfit).sum(["season", "sector", "daypart"]) / HOURS_PER_YEAR
    for reasons, gaps, part in zip(fitted.reason.values, unfit.values, share.values, strict=True):
        text = (
            f"{gaps.sum()} of {gaps.size} cells have no fit "
            f"({'; '.join(dict.fromkeys(reasons[gaps]))}). They hold {part:.1%} of the year; in "
            f"combined results, {UNFIT_RULE}."
        )
        yield [Note("unfit-cells", text)] if gaps.any() else []


def filled(fitted: xr.Dataset) -> xr.Dataset:
    """The cell parameters with the gaps filled by `UNFIT_RULE`; a season with no fit stays NaN."""
    gaps = fitted[list(PARAMETERS)]
    return gaps.fillna(gaps.mean("sector")).assign(hours=fitted.hours)


def cells_for(fitted: xr.Dataset, by: By) -> xr.Dataset:
    """The cells to combine by year, season or sector, which are `filled`; or those of the fit."""
    if by == "cell":
        return CELLS.along("daypart").mend(fitted)
    return fitted.assign(filled(CELLS.along(*merged_dims(by), "sector", "daypart").mend(fitted)))


def day_speed(speed: xr.DataArray, cells: xr.Dataset) -> xr.DataArray:
    """The speed (m/s) that is as rare by day as `speed` is in each daypart."""
    return speed * (1 + cells.stability * (cells.daypart == "night") * np.exp(-speed / DECAY))


def hazard(speed: xr.DataArray, cells: xr.Dataset) -> xr.DataArray:
    """-ln(1 - F) of each cell and daypart at speeds in m/s (Rijkoort eq. 3.1)."""
    return (day_speed(speed, cells) / cells.scale) ** cells["shape"]
