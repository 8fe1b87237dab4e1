from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from analysis import annual_maxima, get_model
from analysis.records.record import make_record
from analysis.support.resources import ROOT
from analysis.trial import scoring
from analysis.trial.climates import CLIMATES, FIRST_SCORING_SEED, ONE_KIND
from analysis.trial.exceedances import exceedances, times_too_often


@pytest.mark.slow
@pytest.mark.parametrize("name", CLIMATES)
def test_the_exact_truth_is_that_of_the_simulation(name):
    unbroken = replace(CLIMATES[name], failing=None)
    maxima = annual_maxima(unbroken.records(range(4), "1801-1950"))
    step = CLIMATES[name].step
    for period, level in CLIMATES[name].truth([2, 10]).to_series().items():
        # Spread over its rounding interval, a maximum exceeds the level by this share.
        exceeded = ((maxima - level) / step + 0.5).clip(0, 1).mean()
        assert exceeded == pytest.approx(
            1 / period, abs=3 * np.sqrt((1 - 1 / period) / period / 600)
        )


def test_scoring_never_uses_a_tuning_seed():
    assert (
        next(scoring.scoring_records("coastal", 2)).station.astype(int).min() >= FIRST_SCORING_SEED
    )


def test_truth_scores_by_hand():
    results = pd.DataFrame(
        {"level": [21, 17, np.nan], "lower": [19, 16, np.nan], "upper": [22, 18, np.nan]}
    )
    results = results.assign(
        truth=20, drawn=True, warned=False, climate="c", return_period=50, model="m"
    )
    row = scoring.truth_scores(results).iloc[0]
    assert row[["bias", "rmse", "coverage", "failed", "unsafe"]].tolist() == pytest.approx(
        [-1, np.sqrt(5), 100 / 3, 1, 100 / 3]
    )


def test_a_biased_model_loses_on_unseen_years(simulated):
    maxima, train = scoring.split_years(simulated, 3, seed=0)
    periods = xr.DataArray(
        np.array(scoring.SPLIT_PERIODS), {"return_period": list(scoring.SPLIT_PERIODS)}
    )
    fair = maxima.mean("year") + 1.2 * (np.log(periods) - 0.8) + 0 * train.isel(year=0, drop=True)
    table = scoring.split_scores({"recommended": fair, "high": fair + 6}, maxima, train, seed=0)
    assert table.lower["high"] > 0 and table.best["recommended"] == 100


@pytest.mark.slow
def test_a_broken_anemometer_leaves_gaps_after_storms_only():
    speed = CLIMATES["broken"].records(range(30)).speed.values
    last = speed[:, :-1][np.isfinite(speed[:, :-1]) & np.isnan(speed[:, 1:])]
    assert last.size > 10 and last.min() > 25


@pytest.mark.slow
def test_exceedances_are_as_expected_on_a_steady_record_and_not_after_a_step():
    days = np.arange("1701", "2151", dtype="M8[D]")
    gust = np.random.default_rng(0).gumbel(10, 2, days.size)
    ratios = []
    for step in (1, np.where(days < np.datetime64("1926"), 1, 0.8)):
        record = make_record(days, ["a"], None, gust=gust * step, interval_hours=24)
        counts = exceedances(record, "gust", 0, [get_model("pot")])
        assert counts.expected["scattered", "pot", 10] == pytest.approx(30 * 435 / 10)
        ratios.append(times_too_often([counts]).loc["pot", ("consecutive", 10)])
    assert ratios[0] == pytest.approx(1, abs=0.3) and ratios[1] > 2


@pytest.fixture(scope="module")
def committed():
    return pd.read_csv(ROOT / "docs/trial.csv", index_col=["climate", "return_period", "model"])


@pytest.mark.slow
def test_the_readmes_figures(states, committed):
    models = [m for m in scoring.finalists() if m.name != "pot"]
    results = scoring.known_truth("cyclones", 200, {"recommended": 1}, 1, models=models)
    scores = scoring.truth_scores(results)
    kept = ["bias", "rmse"]
    pd.testing.assert_frame_equal(scores[kept], committed.loc[scores.index, kept], atol=0.01)
    own, single = (scores.loc["cyclones", 50, name] for name in ("recommended", "weibull-tail"))
    figures = [f"{-row.bias:.1f} m/s" for row in (own, single)]
    states("simulated climate with a cyclone", *figures, f"{own.coverage:.0f} %")


def test_the_manuals_table_is_the_committed_trial(committed):
    text = (ROOT / "docs/choosing-a-model.md").read_text().replace("−", "-").replace("**", "")
    for climate, rows in scoring.against_peers(committed).groupby("climate"):
        forms = {"bias": "+.1f", "rmse": ".1f", "rmse ratio": ".2f", "coverage": ".1f"}
        cells = [" / ".join(format(v, form) for v in rows[k]) for k, form in forms.items()]
        assert f"| {climate} | {CLIMATES[climate].about} | {' | '.join(cells)} |" in text


def test_the_papers_models_have_intervals_on_as_many_records_as_the_others(committed):
    text = (ROOT / "docs/choosing-a-model.md").read_text().replace("−", "-")
    for model in [*"ABCDEFGHI", "markov", "storm-persistence"]:
        own = committed.xs(model, level="model")
        assert (own.intervals == committed.records.max()).all()
        near, far = (own.xs(period, level=1).loc[list(ONE_KIND)] for period in (50, 1000))
        shown = [(near.bias, "+.1f"), (near.coverage, ".0f"), (far.coverage, ".0f")]
        cells = [f"{values.min():{form}} to {values.max():{form}}" for values, form in shown]
        assert f"| `{model}` | {' | '.join(cells)} |" in text
