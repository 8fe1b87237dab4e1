"""The ledger's grades and tolerances, and the outcomes of conclusions."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.evidence import ledger
from analysis.evidence.conclusions import Conclusion, Effect
from analysis.papers import rows
from analysis.records.record import make_record


def test_exact_inputs_allow_the_printed_rounding_and_no_more():
    ours = {"a": 1.25, "b": 1.251, "c": np.nan}
    found = ledger.compare_inputs("smits", "T", dict.fromkeys("abcd", 1.2), lambda _: ours, 1, "?")
    assert found.verdict.tolist() == ["agrees", "differs", "differs"]
    assert found.note.tolist() == ["", "?", "?"]


def test_rounded_inputs_allow_their_worst_case():
    def rise(table):
        return {"x": (table("smits", "5.3") - table("smits", "5.2")).loc["380", "10000"]}

    row = ledger.compare_inputs("smits", "T", {"x": 4.3}, rise, 1).iloc[0]
    assert (row.tolerance, row.verdict) == (pytest.approx(0.05 + 0.1), "differs")


@pytest.mark.parametrize(
    ("basis", "computed", "grade", "verdict"),
    [
        (ledger.Basis("observed", True, ""), 11, "own-years", "agrees"),
        (ledger.Basis("observed", {"a": True}, ""), 12, "own-years", "differs"),
        (ledger.Basis("observed", {"b": True}, ""), 10, "other-years", "needs-data"),
        (ledger.Basis("observed", True, ""), np.nan, "untested", "needs-data"),
        (ledger.Basis("observed", True, "", "other strata"), 10, "untested", "needs-data"),
        (ledger.Basis("simulated", True, ""), 10, "untested", "needs-data"),
    ],
)
def test_only_the_papers_own_years_get_a_verdict(basis, computed, grade, verdict):
    row = ledger.compare_wind("smits", "T", {"a": 10}, {"a": computed}, 0, basis, 1.0).iloc[0]
    assert (row.grade, row.verdict) == (grade, verdict)


def test_own_years_are_told_by_what_a_station_holds():
    time = np.arange("1961", "1966", dtype="M8[D]")
    speed = np.ones((3, time.size))
    speed[:2, :365] = speed[1, 900:] = np.nan
    record = make_record(time, ["whole", "short", "long"], speed, interval_hours=24)
    assert rows.own_years(record, "1962-1965").tolist() == [True, False, False]


def test_intervals_match_scipy():
    x, y = np.random.default_rng(0).normal(size=(2, 12))
    for ours, theirs in [
        (Effect.mean(x), stats.ttest_1samp(x, 0).confidence_interval()),
        (Effect.median(x), stats.quantile_test(x).confidence_interval()),
        (Effect.correlation(x, y), stats.pearsonr(x, y).confidence_interval()),
        (
            Effect.share(x > 0),
            100 * np.array(stats.binomtest((x > 0).sum(), 12).proportion_ci(method="wilson")),
        ),
    ]:
        assert [ours.lower, ours.upper] == pytest.approx(list(theirs))


@pytest.mark.parametrize(
    ("effect", "evidence", "outcome"),
    [
        (Effect(2, 1, 3), "observed", "held"),
        (Effect(2, -1, 3), "observed", "undecided"),
        (Effect.mean(pd.Series([2.0])), "observed", "undecided"),
        (Effect(6, 5.5, 7), "observed", "not held"),
        (Effect.exact(0), "printed", "not held"),
        (Effect(2, 1, 3), "simulated", "untested"),
        (None, "printed", "untested"),
    ],
)
def test_a_conclusion_holds_only_if_its_whole_interval_says_so(effect, evidence, outcome):
    assert Conclusion("smits", "", "", "", effect, "", evidence, 0, 5).outcome == outcome


def test_a_test_that_cannot_fail_is_refused():
    with pytest.raises(ValueError, match="could not fail"):
        Conclusion("smits", "", "", "", Effect.exact(1), "", "printed")
