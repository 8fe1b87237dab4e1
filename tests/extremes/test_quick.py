"""The short cuts that make intervals quick give what the long way gives."""

import threading
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from threadpoolctl import threadpool_info, threadpool_limits

import analysis as wind
from analysis.extremes.bootstrap import intervals
from analysis.extremes.maxima import benard
from analysis.extremes.recommended.posterior import _pick
from analysis.extremes.rijkoort.cells import cell_log_cdf
from analysis.extremes.rijkoort.persistence import _between, cell_q_lines, curve_q_lines
from analysis.extremes.smits.chain import Chain
from analysis.extremes.solver import solve
from analysis.extremes.summary import summarise


@pytest.mark.parametrize("name", ["A", "C", "H", "storm-persistence"])
def test_draws_in_single_precision_give_the_interval_of_double(small, name):
    model = wind.get_model(name)
    summary = summarise(small, model)
    double = summary.assign({k: v.astype(float) for k, v in summary.items() if v.dtype == "f4"})
    assert summary.directed.dtype != double.directed.dtype
    quick, exact = (
        intervals(s, model, [50, 10_000], "year", 40, 0.9, 0) for s in (summary, double)
    )
    xr.testing.assert_allclose(quick, exact, rtol=0, atol=0.01)


@given(st.floats(-0.3, 0.6), st.sampled_from([1, 300]))
def test_the_solver_finds_scipys_quantiles_of_few_curves_and_many(shape, count):
    location = xr.DataArray(np.linspace(15, 40, count), dims="station")
    law = stats.genextreme(shape, scale=2.5)
    levels = solve(lambda u: xr.apply_ufunc(law.logcdf, u - location), [1.1, 50, 10_000]).level
    expected = location.values[:, None] + law.isf(1 / levels.return_period.values)
    np.testing.assert_allclose(levels, expected, atol=1e-3)


def test_the_solver_finds_the_start_of_a_stretch_that_is_flat_at_the_target():
    maxima = xr.DataArray([17.3, 20.4, 23.1, 26.5], dims="year")
    levels = solve(lambda u: np.log((maxima <= u).mean("year")), [2]).level
    assert levels.item() == pytest.approx(20.4, abs=2e-3)


def test_the_solver_finds_a_jump_and_the_first_of_two_crossings():
    def curve(u):
        return xr.where((u > 21.37) & (u < 30) | (u > 50), -1e-6, -5.0)

    assert solve(curve, [10]).level.item() == pytest.approx(21.37, abs=2e-3)


@pytest.mark.parametrize("stay", [0.0, 0.8, 0.99])
@pytest.mark.parametrize("enter", [1e-4, 5e-3, 0.3])
def test_a_chain_gives_the_power_of_its_matrix(stay, enter):
    matrix = np.array([[0.9, 0.1, 0], [0.5 - enter, 0.5, enter], [0, 1 - stay, stay]])
    chain = Chain(matrix, np.array([0, 5.0, 10]), np.array(2), np.array(0.2), np.array(1.0))
    for speed in (9.99, 10.5, 16, 25, 35):
        below = [1, min(speed / 5 - 1, 1), max(0, -np.expm1(-(speed / 10 - 1) / 0.2))]
        power = np.linalg.matrix_power(np.diag(below) @ matrix, 1000)
        expected = np.log((chain.stationary() @ power).sum())
        assert chain.log_cdf(np.array([speed]), 1000).item() == pytest.approx(expected, rel=1e-4)


def test_rounding_of_the_posterior_moves_few_draws_and_no_later_random_number():
    weights = np.random.default_rng(0).exponential(size=(5, 800))
    rounded = weights * np.random.default_rng(1).normal(1, 1e-5, weights.shape)
    rows, generators = np.arange(4000) % 5, [np.random.default_rng(2) for _ in range(2)]
    one, other = (
        _pick(rng, w, rows) for rng, w in zip(generators, (weights, rounded), strict=True)
    )
    assert (one != other).sum() <= 5 and generators[0].random() == generators[1].random()
    assert weights[rows, one].mean() == pytest.approx(2, abs=0.15)  # drawn by their size


def test_spread_ties_may_pass_a_maximum_that_was_recorded_in_a_finer_step():
    maxima = np.array([[18.0, 20.1, 20.2, 20.2, 23.0]])
    with np.errstate(invalid="ignore"):
        _, speed, variate = _between(maxima, np.ones(1), "spread")
    assert speed[np.isfinite(variate)].tolist() == [18, 19, 20, 21, 22, 23]
    np.testing.assert_allclose(np.exp(-np.exp(-variate[[0, -1]])), benard([1, 5], 5))


def slow_q_line(cell, maxima, ties):
    """One cell's A and B from maxima in whole m/s, step by step (Smits eqs. 3.34 and 3.35)."""
    x = np.sort(maxima[np.isfinite(maxima)])
    rank = stats.rankdata(x, {"spread": "ordinal", "mean": "average", "highest": "max"}[ties])
    if ties == "spread":
        lowest, highest = (stats.rankdata(x, end) for end in ("min", "max"))
        x = x - 0.5 + (rank - lowest + 0.5) / (highest - lowest + 1)
    variate = -np.log(-np.log(benard(rank, x.size)))
    speed = np.arange(np.ceil(x[0]), np.floor(x[-1]) + 1)
    log_h = -np.exp(-np.interp(speed, x, variate))
    q = cell_log_cdf(cell, xr.DataArray(speed, dims="speed")).values / log_h
    return np.polyfit((speed / cell.scale.item()) ** 2, np.log(q), 1)


@pytest.mark.parametrize("ties", ["spread", "mean", "highest"])
def test_q_lines_of_all_cells_at_once_are_those_of_each_cell_alone(ties):
    cells = wind.expand(wind.printed_parameters()).isel(station=[0, 1], season=[0], sector=[2, 7])
    values = np.random.default_rng(0).gumbel(15, 2, (*cells.scale.shape, 15)).round()
    values[0, ..., :3] = np.nan
    maxima, step = xr.DataArray(values, dims=(*cells.scale.dims, "year")), xr.DataArray(1.0)
    own = cell_q_lines(cells, maxima, step, ties)
    general = curve_q_lines(lambda speed: cell_log_cdf(cells, speed), maxima, step, ties)
    for place in np.ndindex(cells.scale.shape):
        cell = cells.isel(dict(zip(cells.scale.dims, place, strict=True)))
        expected = slow_q_line(cell, values[place], ties)
        np.testing.assert_allclose([own.A[place], own.B[place]], expected)
        np.testing.assert_allclose([general.A[place] * cell.scale**2, general.B[place]], expected)


def test_the_bootstrap_leaves_the_thread_limits_as_they_were(listed):
    """Dask's tasks overlap, so each draws in its own thread and never touches the limits."""

    def limits():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    gumbel, during, fitting, drawing = wind.get_model("gumbel"), set(), set(), set()

    def estimate(sample, by):
        during.update(limits())
        (drawing if "draw" in sample.dims else fitting).add(threading.current_thread())
        return gumbel.estimate(sample, by)

    record = listed(np.random.default_rng(0).gumbel(20, 2, (4, 10)))
    model = replace(gumbel, estimate=estimate)
    with threadpool_limits(2, "blas"):
        before = limits()
        lazy = wind.return_levels(record.chunk(station=2), model, [50])
        lazy = lazy.compute(scheduler="threads")
        assert during == limits() == before and drawing <= fitting and len(drawing) > 1
        eager = wind.return_levels(record, model, [50])
        assert limits() == before
    xr.testing.assert_allclose(lazy[["lower", "upper"]], eager[["lower", "upper"]])
