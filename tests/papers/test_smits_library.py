"""Storms, GEV fits and Smits's experiments, against hand counts, SciPy and pyextremes."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyextremes import get_extremes
from scipy import stats

import analysis as wind
from analysis import plots
from analysis.papers import smits
from analysis.records.record import make_record


def record_of(speeds, interval=1, **more):
    time = pd.date_range("2001-01-01", periods=np.shape(speeds)[1], freq=f"{interval}h")
    ids = list("ab")[: len(speeds)]
    return make_record(time, ids, np.array(speeds, float), interval_hours=interval, **more)


@pytest.fixture(scope="module")
def schiphol(simulated):
    return wind.select(simulated, "240", "1962-1967")


@pytest.fixture(scope="module")
def steps(schiphol):
    return smits.Steps.of(schiphol)


pytestmark = pytest.mark.usefixtures("closed_figures")


def test_storms_are_those_counted_by_hand():
    record = record_of([[11, 10, 14, 14, 0, np.nan, 0, 12], [0] * 8], direction=np.arange(8.0))
    found = wind.storms(record, 10, separation=3)
    assert found.station.tolist() == ["a", "a"]
    assert [found[name].dt.hour.tolist() for name in ("start", "time", "end")] == [
        [0, 7],
        [2, 7],
        [3, 7],
    ]
    assert found[["peak", "direction", "hours"]].values.tolist() == [[14, 2, 3], [12, 7, 1]]
    assert wind.storms(record, 10, separation=4).hours.tolist() == [4]
    assert list(wind.storms(record, 99)) == list(found) and wind.storms(record, 99).empty


def test_the_separation_of_daily_gusts_is_in_hours():
    gusts = np.array([[30.0, 31, 0, 32]])
    record = record_of([[5] * 4], 24, gust=gusts)
    assert wind.storms(record, 20, variable="gust").hours.tolist() == [48, 24]
    assert wind.storms(record, 20, 48, variable="gust").peak.tolist() == [32]


def test_each_station_has_its_own_threshold_by_label():
    limits = xr.DataArray([5, 15], {"station": ["b", "a"]})
    assert wind.storms(record_of([[10], [10]]), limits).station.tolist() == ["b"]


@pytest.mark.slow
def test_real_storms_are_those_of_pyextremes(knmi):
    found = wind.storms(knmi, 12.5, 48)
    for station in knmi.station.values[:3]:
        series = knmi.speed.sel(station=station).to_series().dropna()
        theirs = get_extremes(series, "POT", threshold=12.5, r="48h")
        ours = found[found.station == station]
        assert len(ours) > 3 and ours.time.tolist() == theirs.index.tolist()
        assert ours.peak.tolist() == theirs.tolist()


@pytest.mark.parametrize(
    "threshold", [-1, np.nan, "high", [10, 12], xr.DataArray([10], {"station": ["a"]})]
)
def test_a_threshold_that_is_no_speed_for_every_station_is_refused(threshold):
    with pytest.raises(wind.InputError, match="threshold"):
        wind.storms(record_of([[10], [10]]), threshold)


@pytest.mark.parametrize("function", [wind.storms, wind.threshold_diagnostics])
def test_storms_need_a_separation_and_dated_values(function):
    with pytest.raises(wind.InputError, match="hours apart"):
        function(record_of([[10, 12]]), 5, 0)
    with pytest.raises(wind.InputError, match="annual maxima"):
        function(record_of([[10, 12]], 8766), 5)


def test_the_diagnostics_are_scipys_fit_of_the_storms(schiphol):
    exact = schiphol.assign(step=0 * schiphol.step)
    found = wind.threshold_diagnostics(exact, [40, 14.05], 48).sel(station="240")
    excess = wind.storms(exact, 14.05, 48).peak - 14.05
    c, _, scale = stats.genpareto.fit(excess, floc=0)
    expected = [excess.size / 6, excess.mean(), stats.sem(excess), scale, -c]
    names = ["rate", "mean_excess", "mean_excess_error", "scale", "shape"]
    ours = found[names].to_dataarray()
    np.testing.assert_allclose(ours.sel(threshold=14.05), expected, rtol=2e-3, atol=2e-3)
    assert ours.sel(threshold=40).isnull().all()
    assert [bool(reason) for reason in found.reason.values] == [False, True]


def test_a_station_without_wind_has_a_reason_and_the_others_go_on(simulated):
    record = wind.select(simulated, ["240", "310"], "1962-1967")
    record = record.assign(speed=record.speed.where(record.station == "240"))
    found = wind.threshold_diagnostics(record)
    assert found.rate.sel(station="240")[0] > 5 and (found.reason.sel(station="310") != "").all()
    assert len(plots.draw_thresholds(found).axes) == 6


def test_maxima_are_fitted_as_by_scipy_or_have_a_reason():
    sample = stats.genextreme(0.1, 20, 2).rvs(60, random_state=3)
    rows = [sample, np.full(60, 20.0), np.where(np.arange(60) < 2, sample, np.nan)]
    maxima = xr.DataArray(rows, dims=("station", "year"))
    fitted = wind.fit_maxima(maxima, method="ml")
    ours = fitted[["shape", "location", "scale"]].isel(station=0).to_dataarray()
    np.testing.assert_allclose(ours, stats.genextreme.fit(sample, 0.1, loc=20, scale=2), atol=1e-3)
    for own in (fitted, wind.fit_maxima(maxima)):
        assert (own.reason != "").values.tolist() == [False, True, True]
        assert own.location[1:].isnull().all()
    with pytest.raises(wind.InputError, match="along `year`"):
        wind.fit_maxima(maxima.rename(year="winter"))


def test_a_drawn_storm_marks_the_hours_above_the_threshold():
    record = record_of([[5, 12, 15, 10, 5, 20]])
    every, _, above = plots.draw_storm(record, "2001-01-01 02:00", 10, hours=2).axes[0].lines
    assert every.get_ydata().tolist() == [5, 12, 15, 10, 5]
    assert above.get_xydata().tolist() == [[-1, 12], [0, 15]]
    with pytest.raises(wind.InputError, match="no value within"):
        plots.draw_storm(record, "1990-01-01")


def test_storm_lengths_are_those_counted_with_pandas(schiphol):
    lengths = smits.storm_lengths(schiphol, "240").sel(estimate="counted", season="Jan-Feb")
    lengths = lengths.sel(sector=240).dropna("speed").isel(speed=0)
    hours = schiphol[["speed", "direction"]].squeeze(drop=True).to_pandas().dropna()
    hours = hours[hours.speed >= lengths.speed.item()]
    hours["storm"] = (hours.index.to_series().diff() > pd.Timedelta("24h")).cumsum()
    hours["sector"] = (hours.direction + 15) // 30 % 12
    winter = hours[hours.index.month <= 2]
    assert lengths.hours == pytest.approx(winter[winter.sector == 8].storm.value_counts().mean())
    assert lengths.sectors == pytest.approx(winter.groupby("storm").sector.nunique().mean())


def test_the_chain_counts_the_moves_as_pandas_does(schiphol):
    chain = smits.chain_of(schiphol, "240")
    state = pd.cut(schiphol.speed.values[0], [*chain.edges, np.inf], right=False, labels=False)
    np.testing.assert_allclose(chain.matrix, pd.crosstab(state[:-1], state[1:], normalize="index"))


def test_steps_give_the_levels_of_the_named_model(schiphol, steps):
    model = wind.get_model("B", ties="mean")
    np.testing.assert_allclose(
        steps.levels("B", [50], ties="mean").level[0],
        wind.return_levels(schiphol, model, [50], draws=0).level,
    )


@pytest.mark.parametrize("letter", "CFI")
def test_averaged_lines_give_the_levels_of_the_named_model(small, letter):
    record = wind.select(small, ["240", "310"], "1962-1966")
    np.testing.assert_allclose(
        smits.Steps.of(record).levels(letter, [50]).level[0],
        wind.return_levels(record, letter, [50], draws=0).level,
    )


def test_the_refit_figure_sets_table_b_4_against_table_a_4(steps):
    his, ours = smits.draw_refits(steps, 4).axes[2].lines[:2]
    assert [38.0, 51.4] in his.get_xydata().tolist()  # Deelen, as section 4.4 quotes it
    assert ours.get_xdata()[np.isfinite(ours.get_ydata())].tolist() == [32.5]


def test_what_the_experiments_cannot_use_is_refused(schiphol, steps):
    daily = record_of([[10, 12]], 24)
    for call, words in [
        (lambda: smits.Steps.of(daily), "hourly values"),
        (lambda: smits.mean_maxima(daily, [50]), "hourly values"),
        (lambda: steps.levels("Z"), "no model 'Z'"),
        (lambda: smits.growing_record(steps, "I", 50), "two stations"),
        (lambda: smits.chain_of(schiphol, "Eelde"), "no station"),
        (lambda: smits.storm_lengths(wind.select(schiphol, years=1962), "240"), "too short"),
        (lambda: smits.calm_experiment(steps, schiphol, "240", wind.Strata(4)), "other strata"),
        (lambda: smits.maxima_outside_tail(schiphol, wind.annual_maxima(schiphol)), "these cells"),
        (lambda: smits.check_evaluation(schiphol, steps, steps.levels("A", [50])), "10,000"),
    ]:
        with pytest.raises(wind.InputError, match=words):
            call()


def test_halves_that_are_too_short_leave_robustness_unmeasured(schiphol):
    levels = wind.return_levels(schiphol, "combined-gev", draws=0)
    outside = smits.maxima_outside_tail(schiphol, wind.annual_maxima(schiphol, "cell"))
    *_, robust, _ = smits.check_alternatives(schiphol, levels, outside)
    assert robust.result == "not measured" and "too short" in robust.rests_on
