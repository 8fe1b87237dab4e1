"""Smits's new approach (6.4): persistence as the hours, sectors and seasons that a storm lasts."""

from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr

from analysis.extremes.classical.likelihood import reduced
from analysis.extremes.model import Model, Remarked, additive
from analysis.extremes.rijkoort.cells import cell_exceedances, sample_cube, summarise_cells
from analysis.extremes.smits.conditional import (
    THRESHOLD,
    conditional_cells,
    describe_conditional,
    threshold_class,
)
from analysis.extremes.solver import Curve
from analysis.extremes.storms import storm_index
from analysis.records.record import year_index
from analysis.strata import By, Strata
from analysis.strata.rounding import countable_speeds
from analysis.support.arrays import Array, Flags

_TAIL = 0.1
"""q is smoothed over the speeds that at most this share of the hours exceeds."""
_COUNTED = {
    "hours_above": ("season", "sector"),
    "cell_storms": ("season", "sector"),
    "season_storms": ("season",),
    "sector_storms": ("sector",),
    "storms": (),
}
"""What is counted for each station, year and class edge, and its further dimensions."""


def _summarise(record: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    """Adds, by year and class edge, the hours above it and the storms that touch each group."""
    summary = summarise_cells(record, strata, "cell").drop_vars("maximum")
    year = year_index(record)[1]
    cell, shape = strata.group_index(record, "cell")
    size, lead = int(np.prod(shape)), ("station", "year", "speed_class")
    sizes = {**summary.sizes, "sector": shape[1]}  # with a place for no direction
    counts = {
        name: xr.DataArray(np.zeros([sizes[d] for d in lead + dims], np.float32), dims=lead + dims)
        for name, dims in _COUNTED.items()
    }
    for row, speed in enumerate(countable_speeds(record)):
        hours = np.flatnonzero(np.isfinite(record.direction.values[row]))
        for level, edge in list(enumerate(summary.edge.values[row]))[1:]:
            hours = hours[speed[hours] >= edge]
            if not hours.size:
                break
            storm = storm_index(hours)
            table = np.bincount(storm * size + cell[row, hours], minlength=(storm[-1] + 1) * size)
            table = table.reshape(-1, *shape)
            touched = table > 0
            per_storm = [table, touched, touched.any(2), touched.any(1), touched.any((1, 2))]
            started = year[hours[np.flatnonzero(np.diff(storm, prepend=-1))]]
            firsts = np.flatnonzero(np.diff(started, prepend=-1))
            for counted, values in zip(counts.values(), per_storm, strict=True):
                totals = np.add.reduceat(values, firsts, dtype=float)
                counted.values[row, started[firsts], level] = totals
    directed = xr.Dataset(counts).isel(sector=slice(-1))
    return summary.assign({name: additive(own) for name, own in directed.items()})


def in_tail(storms: Array, above: Array) -> Flags:
    """Which class edges (last axis) q is smoothed over, from the storms and hours above each."""
    return (above <= _TAIL * above.max(axis=-1, keepdims=True)) & (storms > 0)


def _poisson_line(parts: Array, storms: Array, above: Array, edge: Array) -> tuple[Array, Array]:
    """Fit (parts - storms) ~ Poisson(storms exp(A edge + B)) by Newton's method. Returns A, B."""
    tail = in_tail(storms, above)
    storms, extra, edge = (
        np.moveaxis(values, -1, 0).astype(storms.dtype, order="C")
        for values in (storms * tail, (parts - storms) * tail, edge * tail)
    )
    total = partial(np.einsum, "j...,j...->...")
    size = np.maximum(extra.sum(axis=0), 1e-9)
    centre = total(extra, edge) / size
    x, slope = (edge - centre) * (storms > 0), np.zeros_like(centre)
    for _ in range(8):
        weight = storms * np.exp(slope * x)
        weight /= np.maximum(weight.sum(axis=0), 1e-9)
        mean = total(weight, x)
        step = mean / np.maximum(total(weight, (x - mean) ** 2), 1e-6)
        slope = np.clip(slope - np.clip(step, -0.5, 0.5), -2, 0)
    return slope, np.log(size / np.maximum(total(storms, np.exp(slope * x)), 1)) - slope * centre


def smooth_q(
    parts: xr.DataArray, storms: xr.DataArray, above: xr.DataArray, edge: xr.DataArray
) -> Callable[[xr.DataArray], xr.DataArray]:
    """q(u) = 1 + exp(A u + B) with A <= 0, through the `parts` per storm at each class `edge`.

    A Poisson regression of the parts beyond the first, on the edges where the hours `above` are
    in the tail. It weighs each edge by its storms, and edges with q = 1 count too.
    """
    line = reduced(_poisson_line, ["speed_class"], parts, storms, above, edge, results=2)
    return lambda speed: xr.apply_ufunc(
        lambda u, a, b: 1 + np.exp(a * u.astype(a.dtype) + b), speed, *line
    )


def storm_factors(sample: xr.Dataset) -> dict[str, tuple[xr.DataArray, xr.DataArray, xr.DataArray]]:
    """For each of Smits's four q: the parts, the storms and the hours above each edge."""
    hours, cells, seasons = sample.hours_above, sample.cell_storms, sample.season_storms
    return {
        "cell": (hours, cells, hours),
        "season": (cells.sum("sector"), seasons, hours.sum("sector")),
        "sector": (cells.sum("season"), sample.sector_storms, hours.sum("season")),
        "year": (seasons.sum("season"), sample.storms, hours.sum(["season", "sector"])),
    }


def _estimate(sample: xr.Dataset, by: By, threshold: float) -> Curve:
    cells = conditional_cells(sample_cube(sample), threshold)
    reached = int(sample.storms.any([d for d in sample.storms.dims if d != "speed_class"]).sum())
    used = sample.isel(speed_class=slice(reached + 2))
    q = {key: smooth_q(*counts, used.edge) for key, counts in storm_factors(used).items()}

    def curve(speed: xr.DataArray) -> xr.DataArray:
        cell = cell_exceedances(cells, speed) / q["cell"](speed)
        storms = {"cell": cell}
        # Smoothing each q apart could leave a whole with fewer storms than one of its parts.
        for key, dim in (("season", "sector"), ("sector", "season")):
            if by in (key, "year"):
                merged = cell.sum(dim, skipna=False) / q[key](speed)
                storms[key] = xr.ufuncs.maximum(merged, cell.max(dim, skipna=False))
        if by == "year":
            merged = storms["season"].sum("season", skipna=False) / q["year"](speed)
            parts = [storms[dim].max(dim, skipna=False) for dim in ("season", "sector")]
            storms["year"] = xr.ufuncs.maximum(merged, xr.ufuncs.maximum(*parts))
        return -storms[by].where(speed >= cells.edge)

    return Remarked(curve, partial(describe_conditional, cells))


def storm_persistence_model(threshold: float = THRESHOLD) -> Model:
    """The compound model above `threshold` (whole m/s), with q counted from storms.

    Storms a year are exceedance hours over q (Smits eqs. 6.11, 6.16, 6.19, 6.22). No season or
    sector gets a higher level than the year.
    """
    threshold_class(threshold)
    estimate = partial(_estimate, threshold=threshold)
    return Model(
        "storm-persistence", _summarise, estimate, hourly=True, directional=True, draws=200
    )
