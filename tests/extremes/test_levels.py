"""`return_levels`: what every model promises."""

import dataclasses

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis as wind
from analysis.cli import main
from analysis.papers.smits import steps as smits
from analysis.trial.climates import CLIMATES


def level(record, model, periods=(50,), **options):
    return wind.return_levels(record, model, periods, draws=0, **options).level


@pytest.mark.parametrize("model", wind.MODELS)
def test_every_model_gives_rising_levels_within_intervals(small, model):
    result = wind.return_levels(small, model, [10, 50], draws=40)
    assert (result.level.diff("return_period") > 0).all()
    assert ((result.lower < result.level) & (result.level < result.upper)).mean() > 0.8
    assert (
        abs(result.level.sel(return_period=10) / wind.annual_maxima(small).max("year") - 1) < 0.3
    ).all()


@pytest.mark.slow
@pytest.mark.parametrize("model", wind.MODELS)
def test_every_model_can_follow_the_complete_years_rule(small, model):
    """A storm in a mostly missing year changes nothing, and a short station gets a reason."""
    record = small.sel(time=slice("1962", "1967")).copy(deep=True)
    record.speed.values[:, -8000:] = record.speed.values[2, 20_000:] = np.nan
    record.speed.values[:, -8010:-8000] = 45
    result = wind.return_levels(record, model, [20], draws=0, min_coverage=0.9)
    assert "leaves out 1967" in result.remarks.values[0]
    assert "too short" in result.reason.values[2, 0]
    expected = level(small.sel(time=slice("1962", "1966")).isel(station=[0, 1]), model, [20])
    np.testing.assert_allclose(result.level[:2], expected, atol=0.01)


@pytest.mark.parametrize(
    ("change", "model", "message"),
    [
        (lambda r: r.isel(station=[0]), "C", "network"),
        (lambda r: r.sel(time="1962"), "recommended", "too short"),
        (lambda r: r.assign(direction=r.direction * np.nan), "A", "no direction"),
        (lambda r: r.isel(time=slice(0, None, 3)).assign_attrs(interval_hours=3), "A", "hourly"),
        (lambda r: r, "J", "Choose from"),
    ],
)
def test_what_a_model_cannot_do_gets_a_message(small, change, model, message):
    with pytest.raises(wind.InputError, match=message):
        level(change(small), model)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["storm-persistence", "recommended"])
@settings(max_examples=4)
@given(seed=st.integers(0, 1000), station=st.sampled_from(["220", "275", "380"]))
def test_no_sector_or_season_exceeds_the_year(model, seed, station):
    record, periods = (
        wind.load(stations=station, years="1962-1967", seed=seed),
        [2, 10, 100, 1e4, 1e6],
    )
    year = level(record, model, periods)
    for by in ("sector", "season"):
        part = level(record, model, periods, by=by)
        assert part.notnull().mean() > 0.8 and not (part > year + 1e-6).any()


def test_intervals_are_seeded_and_do_not_depend_on_other_stations(small):
    first, again, other = (
        wind.return_levels(r, "gumbel", [50], seed=s).isel(station=0)
        for r, s in [(small, 1), (small.isel(station=[0]), 1), (small, 2)]
    )
    xr.testing.assert_allclose(first[["lower", "upper"]], again[["lower", "upper"]])
    assert first.upper != other.upper


def test_failed_draws_are_counted_and_void_the_interval(small):
    gumbel = wind.get_model("gumbel")

    def fragile(sample, by):
        if "draw" in sample.dims:
            sample = sample.assign(maximum=sample.maximum.where(sample.draw % 4 > 0))
        return gumbel.estimate(sample, by)

    with pytest.warns(wind.DataWarning, match="25 of 100 draws"):
        result = wind.return_levels(
            small, dataclasses.replace(gumbel, estimate=fragile), [50], draws=100
        )
    assert (
        (result.failed == 25).all() and result.upper.isnull().all() and result.level.notnull().all()
    )


def test_weibull_tail_is_near_the_truth_and_warns_of_a_second_kind_of_storm():
    record = CLIMATES["coastal"].records(range(8))
    result = wind.return_levels(record, "weibull-tail", [50], draws=0)
    assert result.level.mean() == pytest.approx(CLIMATES["coastal"].truth([50]).item(), abs=0.8)
    assert "WARNING" not in result.remarks.values[0]
    record.speed.values[0, 5000] = 40
    for pool in (False, True):
        with pytest.warns(wind.DataWarning, match="Station 0: WARNING.*heavier tail"):
            level(record, wind.get_model("weibull-tail", pool=pool))


@pytest.mark.slow
def test_excess_calms_inflate_the_pooled_models_and_not_the_adjusted_one(simulated):
    table = smits.calm_experiment(smits.Steps.of(simulated), simulated, "240", wind.Strata(), 0)
    change = table.iloc[-1].fillna(np.inf) - table.iloc[0]
    assert change["shape"] < -0.1 and abs(change["adjusted"]) < 1
    assert change[["C", "F", "I"]].min() > 3 * abs(change["B"])


def test_knmi_levels_match_an_independent_calculation(knmi):
    record = knmi.sel(station=["240", "260", "310"])
    np.testing.assert_allclose(
        level(record, "A", [50, 1e4]).T, [[23.26, 15.35, 29.52], [27.96, 18.72, 36.24]], atol=0.02
    )
    for model, expected, within in [
        ("D", [23.64, 15.16, 26.70], 0.02),
        ("B", [24.85, 16.45, 28.8], 0.15),
        ("gev", [25.3, 15.4, 27.1], 0.05),
    ]:
        np.testing.assert_allclose(level(record, model)[:, 0], expected, atol=within)


@pytest.mark.slow
def test_a_cluster_gives_the_in_memory_results(small, tmp_path, capsys):
    lazy = small.chunk(station=2)
    wind.save(small, tmp_path / "record.nc")
    command = ["levels", str(tmp_path / "record.nc"), "--csv", "--draws", "40"]
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        with Client(cluster):
            for function in (
                wind.count,
                wind.fit,
                lambda r: wind.return_levels(r, draws=40, by="season"),
                lambda r: wind.return_levels(r, "I", draws=0),
            ):
                result = function(lazy)
                assert all(variable.chunks for variable in result.values())
                expected, result = function(small), result.compute()
                for name in expected:
                    compare = (
                        xr.testing.assert_equal
                        if expected[name].dtype == object
                        else xr.testing.assert_allclose
                    )
                    compare(result[name], expected[name])
        assert main([*command, "--scheduler", cluster.scheduler_address]) == 0
    on_cluster = capsys.readouterr().out
    main(command)
    assert on_cluster == capsys.readouterr().out
