"""A user's model in the trial, against SciPy and closed forms."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import analysis as wind
from analysis import plots
from analysis.papers import design
from analysis.records.record import make_record
from analysis.trial import scoring, words
from analysis.trial.climates import CLIMATES


def normal(maxima, speed):
    return stats.norm.cdf(speed, maxima.mean("year"), maxima.std("year"))


def log_normal(maxima, speed):
    return stats.norm.logcdf(speed, maxima.mean("year"), maxima.std("year"))


MINE = wind.Model.of_maxima("mine", normal)


def normal_level(maxima, period):
    return stats.norm.isf(1 / period, maxima.mean("year"), maxima.std("year"))


@pytest.fixture(scope="module")
def coastal():
    return design.climate_records("coastal", 2)


@pytest.fixture(scope="module")
def days():
    time = np.arange("1991", "2011", dtype="M8[D]")
    gust = np.random.default_rng(0).gumbel(10, 2, time.size).round(1)
    return make_record(time, ["a"], None, gust=gust, interval_hours=24)


@pytest.mark.parametrize("model", [MINE, wind.Model.of_maxima("mine", log_normal, log=True)])
@pytest.mark.parametrize("by", ["year", "season"])
def test_a_formula_gives_scipys_quantiles_with_an_interval(coastal, model, by):
    levels = wind.return_levels(coastal, model, [50], by=by, draws=100).sel(return_period=50)
    expected = normal_level(wind.annual_maxima(coastal, by), 50)
    assert levels.level.values == pytest.approx(expected, abs=1e-3)
    assert ((levels.lower < levels.level) & (levels.level < levels.upper)).all()


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_short_station_gets_a_reason_and_the_other_its_level(coastal):
    seen = (coastal.station != coastal.station[0]) | (coastal.time.dt.year < 2003)
    levels = wind.return_levels(coastal.assign(speed=coastal.speed.where(seen)), MINE, [50])
    assert np.isnan(levels.level[0]) and "too short" in levels.reason[0].item()
    assert levels.level[1].item() == pytest.approx(normal_level(wind.annual_maxima(coastal), 50)[1])


@pytest.mark.parametrize(
    ("function", "log", "message"),
    [
        (log_normal, False, "log=True"),
        (normal, True, "cannot be ln P"),
        (lambda x, u: stats.norm.cdf(u, x.mean(), x.std()), False, "mixes the maxima"),
        (lambda x, u: np.exp(-np.exp(x - u)), False, "one probability for each speed"),
    ],
)
def test_a_formula_that_would_give_a_wrong_number_is_refused(coastal, function, log, message):
    with pytest.raises(wind.InputError, match=message):
        wind.return_levels(coastal, wind.Model.of_maxima("mine", function, log=log), draws=0)


@pytest.mark.slow
def test_a_users_model_is_scored_beside_the_others_and_not_taken_for_its_namesake(coastal):
    scores = wind.score_models(replace(MINE, name="gumbel"), "coastal", 2, periods=[50])
    rows = scores.droplevel(["climate", "return_period"])
    assert list(rows.index) == ["gumbel (yours)", *(model.name for model in scoring.finalists())]
    assert list(rows.index[rows.intervals > 0]) == ["gumbel (yours)", "recommended"]
    error = normal_level(wind.annual_maxima(coastal), 50) - design.climates([50]).loc["coastal", 50]
    own = rows.loc["gumbel (yours)"]
    assert [own.bias, own.rmse] == pytest.approx([error.mean(), np.sqrt((error**2).mean())], 1e-3)
    versus = design.against_standard(scores, "gumbel (yours)").iloc[0]
    assert versus["rmse ratio"] == own.rmse / rows.rmse[list(scoring.PEERS)].min()


def test_models_with_one_summary_keep_their_own_rules():
    strict = replace(MINE, name="strict", min_years=30)
    scores = wind.score_models([MINE, strict], "coastal", 1, periods=[50], beside=[], draws=0)
    assert scores.failed.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"climates": "costal"}, "No climate 'costal'. Choose from coastal, inland"),
        ({"climates": []}, "No climate"),
        ({"models": "gumble"}, "No model 'gumble'. Choose from all, recommended"),
        ({"models": normal}, "Model.of_maxima"),
        ({"models": [MINE, wind.Model.of_maxima("mine", log_normal)]}, "Two models are named"),
        ({"models": [], "beside": []}, "no model to score"),
        ({"models": "weibull-tail-pooled", "records": 1}, "needs two records"),
        ({"records": 0}, "records cannot be 0"),
        ({"draws": 10}, "at least 40 draws"),
        ({"periods": [1]}, "exceeds 1 year"),
    ],
)
def test_bad_input_names_its_remedy(options, message):
    with pytest.raises(wind.InputError, match=message):
        wind.score_models(**options)


def test_every_climate_is_in_the_help_and_every_model_has_words():
    assert [name for name in CLIMATES if f'"{name}"' not in wind.score_models.__doc__] == []
    assert {model.name for model in scoring.entrants()} == set(words.MODELS)


def test_an_impostor_loses_on_unseen_daily_gusts(days):
    high = wind.Model.of_maxima("recommended", lambda maxima, speed: normal(maxima + 15, speed))
    with pytest.warns(wind.DataWarning, match="lack of hourly values: weibull-tail"):
        scores = wind.score_splits(days, high, 2, beside=["weibull-tail", "gumbel"])
    assert scores.index[-1] == "recommended (yours)" and scores.lower.iloc[-1] > 0
    assert scores.value["recommended"] == 0


def test_a_model_that_cannot_take_the_record_is_named(days):
    with pytest.raises(wind.InputError, match="Model I needs hourly values"):
        wind.score_splits(days, "I")
    with pytest.raises(wind.InputError, match="mine fails most often"):
        wind.score_splits(days, replace(MINE, min_years=30), 1, beside=[])


@pytest.mark.parametrize("rmse", [[1.0, 1.1], [np.nan, 2.0], [np.nan, np.nan]])
def test_any_scores_can_be_drawn(rmse, tmp_path):
    names = ["climate", "return_period", "model"]
    index = pd.MultiIndex.from_product([["coastal"], [50], ["a", "b"]], names=names)
    figure = plots.trial_errors(pd.DataFrame({"rmse": rmse}, index))
    figure.savefig(tmp_path / "scores.png")
    (ax,) = figure.axes
    low, high = ax.get_xlim()
    assert ax.lines[0].get_xdata() == pytest.approx(rmse, nan_ok=True)
    assert sum(low <= tick <= high for tick in ax.get_xticks()) >= 2
    plt.close(figure)


def test_the_examples_are_simulated_without_data(tmp_path, monkeypatch):
    monkeypatch.setenv("WINDCOMP_DATA", str(tmp_path))
    record, variable = design.example_record("inland")
    assert record.attrs["evidence"] == "simulated" and not list(tmp_path.iterdir())
    assert record["name"].values.tolist() == ["Thunder plain", "Faulty mast"]
    assert record[variable][1].max() == 45


def test_all_storms_of_stations_with_different_numbers_of_them(coastal):
    kinds = wind.storm_kinds(coastal, [50], count=None)
    storms = wind.largest_storms(kinds)
    for station in coastal.station.values:
        above = np.flatnonzero(coastal.speed.sel(station=station) > kinds.threshold.loc[station])
        assert len(storms.loc[station]) == 1 + (np.diff(above) > 24).sum()
    assert storms.hours.dtype.kind == "i"
