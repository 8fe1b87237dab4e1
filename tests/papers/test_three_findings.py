"""Tuller and Brett, Sarkar and others, and the Bulgarian study: ledger, conclusions and docs."""

import numpy as np
import pytest
from scipy import stats

import analysis as wind
from analysis.papers import tuller_brett
from analysis.papers.bulgaria import evidence as bulgaria_evidence
from analysis.papers.bulgaria import tables as bulgaria
from analysis.papers.sarkar import evidence as sarkar_evidence
from analysis.papers.study import measured_gust_levels
from analysis.papers.tuller_brett import evidence as tuller_brett_evidence
from analysis.parent.bulgaria import gust
from analysis.parent.weibull_fit import FORMS
from analysis.published import table
from analysis.records.record import make_record
from analysis.records.units import KMH
from analysis.simulated import stand_ins, weather


@pytest.fixture(scope="module")
def printed():
    papers = (tuller_brett_evidence, sarkar_evidence, bulgaria_evidence)
    return {paper.PAPER: paper.printed_checks().set_index("quantity") for paper in papers}


def about(conclusions, words):
    (found,) = [conclusion for conclusion in conclusions if words in conclusion.statement]
    return found


def tuller_brett_rows(record):
    counts = wind.tabulate(record, rounded=False)
    fits = {form: wind.fit_weibull(counts, form, "least-squares") for form in FORMS}
    tables = tuller_brett.make_tables(record, fits)
    return tuller_brett_evidence.record_checks(record, tables).set_index("quantity")


def both_splits(record):
    weights = {"unweighted": False, "weighted": True}
    return {key: wind.threshold_split(record, weighted=value) for key, value in weights.items()}


def made_up(name, years, scale=4.0, shape=1.8, hours=1, **more):
    """Weibull wind that passes for measured."""
    time = weather.hourly_axis(years)[::hours]
    speed = stats.weibull_min(shape, scale=scale).rvs(time.size, random_state=0)
    speed = np.round(speed / KMH) * KMH
    return make_record(time, [name], speed, step=KMH, interval_hours=hours, **more)


@pytest.mark.parametrize(
    ("paper", "quantity", "computed", "verdict"),
    [
        ("tuller-brett", "Tofino, critical 0.05", 0.00237, "agrees"),
        ("tuller-brett", "Vancouver, angle", -8.4, "differs"),
        ("sarkar", "Weibull mean (m/s)", 2.843, "agrees"),
        ("bulgaria", "Pleven, factor", 5.08, "agrees"),
        ("bulgaria", "Rojen, factor", 3.31, "agrees"),
    ],
)
def test_checks_match_an_independent_calculation(printed, paper, quantity, computed, verdict):
    row = printed[paper].query("grade == 'printed-inputs'").loc[quantity]
    assert (row.computed, row.verdict) == (pytest.approx(computed, rel=0.005), verdict)


def test_copies_and_our_own_readings_do_not_count(printed):
    copies = printed["tuller-brett"].query("item.str.match('Table [29]')")
    assert set(copies.grade) == {"printed-copy"}
    assert set(printed["bulgaria"].filter(like="50-year", axis=0).grade) == {"untested"}


def test_tuller_and_bretts_tables_on_calms_and_circularity(states):
    conclusions = tuller_brett_evidence.printed_conclusions()
    calms, circle = (about(conclusions, words) for words in ("calms are", "less circular"))
    assert calms.outcome == "held"
    states("Tuller and Brett's own", f"correlation {calms.effect.value:.2f}", circle.outcome)


def test_the_ordinary_fit_misses_by_the_calms(states):
    excess = table("tuller-brett", "2")["max ordinary"] - table("tuller-brett", "3").calms
    same = (excess.abs().round(3) <= 0.001).sum()
    states("no separate evidence", f"at {same} of the {len(excess)} stations")


def test_the_derivation_is_exact_for_a_shape_of_two_and_nearly_so_otherwise(states):
    distance = tuller_brett.derivation()
    assert distance.loc[2].max() < 1e-12
    radius, derived, nearest = distance.max()
    assert radius == 0
    states("k-norm", f"up to {derived:.3f} from", f"only {nearest:.4f} from")


def test_table_8_is_no_rotation(states):
    before, after = (table("tuller-brett", n).filter(like="variance").sum(axis=1) for n in "58")
    assert (after / before).min() > 1.1
    states(
        "no rotation of Table 5",
        f"from {before['Comox']:.2f} to {after['Comox']:.2f}",
        f"correlation {(after / before).corr(table('tuller-brett', '3').calms):.2f}",
    )


@pytest.mark.parametrize("seed", [1983, 7])
def test_what_the_caption_says_of_channelling_and_calms(seed):
    misfit = tuller_brett.misfit_experiment(seed)
    free, stalled = misfit.sel(stall="No stalling", ratio=[1, 5]), misfit.isel(stall=[1, 2])
    assert free.rounded.diff("ratio") > 0.02 > abs(free.exact.diff("ratio"))
    np.testing.assert_allclose([stalled.exact, stalled.rounded], [stalled.calms] * 2)
    assert (stalled.calms.diff("ratio") > 0).all()
    assert stalled.calms[0, 0] == pytest.approx(stats.rayleigh(scale=5 / 2**0.5).cdf(1), abs=0.003)


@pytest.mark.slow
def test_vancouver_today_is_the_papers_station_in_other_years(real_data):
    rows = tuller_brett_rows(wind.load(real_data / "eccc")).dropna(subset="computed")
    assert {label.split(",")[0] for label in rows.index} == {"Vancouver"}
    assert set(rows.grade) == {"other-years"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "years", "place", "grade"),
    [
        ("Tofino", "1960-1975", {}, "own-years"),
        ("TOFINO A", "1960-1975", {}, "own-years"),
        ("Ucluelet", "1960-1975", {"latitude": 48.9, "longitude": -125.5}, "untested"),
        ("Tofino", "1970-1975", {}, "other-years"),
        ("Tofino", "1960-1975", {"evidence": "simulated"}, "untested"),
    ],
)
def test_only_tofinos_own_years_get_a_verdict(name, years, place, grade):
    rows = tuller_brett_rows(made_up(name, years, **place))
    assert rows.grade["Tofino, hours"] == grade and rows.grade["Comox, hours"] == "untested"
    if grade == "own-years":
        assert rows.verdict[["Tofino, hours", "Tofino, calms"]].tolist() == ["agrees", "differs"]
        assert rows.tolerance["Tofino, calms"] == pytest.approx(0.0105)


def test_sarkars_numbers_only_seem_to_conflict(states, printed):
    implied = sarkar_evidence.implied_table()
    assert set(printed["sarkar"].verdict) == {"agrees"}
    states(
        "quantile at the printed λ",
        f"{implied.computed['quantile at lambda (m/s)'] / KMH:.2f} km/h",
        f"{implied.computed['threshold (m/s)']:.3f} m/s",
    )
    tail = implied.loc["tail mean by eq. 15 (m/s)"]
    states("gives a tail mean", "{:.2f} m/s, or {:.2f} to {:.2f}".format(*tail))


@pytest.mark.slow
def test_the_split_on_dutch_wind_depends_on_the_weights(states, knmi):
    found = {key: split.threshold.count().item() for key, split in both_splits(knmi).items()}
    states(
        "Sarkar's split",
        f"at {found['unweighted']} of {knmi.sizes['station']} Dutch",
        f"at {found['weighted']} with weighted",
    )


@pytest.mark.parametrize(("name", "grade"), [("INU00042647", "other-years"), ("x", "untested")])
def test_ahmadabad_airport_is_not_the_papers_record(name, grade):
    record = made_up(name, "2001")
    results = both_splits(record)
    rows = sarkar_evidence.record_checks(record, results["unweighted"]).set_index("quantity")
    assert rows.grade["shape"] == grade and set(rows.verdict) == {"needs-data"}
    assert about(sarkar_evidence.conclusions(record, results), "A Gumbel").outcome == "untested"


def test_a_gumbel_tail_gains_only_where_the_tail_is_no_weibull():
    assert sarkar_evidence.tail_gain(stand_ins.heavy_tailed(1983)) > 0.1
    assert abs(sarkar_evidence.tail_gain(made_up("x", "2001-2014"))) < 0.1


def test_burgas_does_not_follow_and_elhovo_does(states, printed):
    burgas, elhovo = (
        printed["bulgaria"].loc[[f"{name}, gust shape", f"{name}, gust scale"]]
        for name in ("Burgas", "Elhovo")
    )
    assert (set(burgas.verdict), set(elhovo.verdict)) == ({"differs"}, {"agrees"})
    states("Burgas's gusts", "gives {:.2f} and {:.1f}".format(*burgas.computed))


def test_no_one_quantile_gives_both_printed_gusts(states):
    moved = table("bulgaria", "transfer")
    ours = gust.return_gust(bulgaria.fit_of(moved, "gust")).values
    daily = stats.weibull_min.sf(moved["50-year gust"], moved["gust shape"], 0, moved["gust scale"])
    states(
        "names no quantile",
        "in {:.0f} years at Burgas and in {:.0f}".format(*1 / daily / 365.25),
        f"gives {ours[0]:.1f} m/s",
        f"and {ours[1]:.1f} (",
    )


def test_the_printed_errors_of_the_gusts_are_the_bias(states, printed):
    assert set(printed["bulgaria"].verdict[["Burgas, error", "Elhovo, error"]]) == {"agrees"}
    moved = table("bulgaria", "transfer")
    scatter = moved["50-year gust"] * table("bulgaria", "3").rms_relative[moved.donor].values / 100
    states("The gusts' ±", "±{:.1f} and ±{:.1f}".format(*scatter))


def test_elhovos_own_years_are_judged_by_the_papers_steps():
    days = made_up("Elhovo", "1961-1990", 2.9, 1.469, hours=24)
    rows = bulgaria_evidence.record_checks(days).set_index("quantity")
    elhovo, burgas = (rows.filter(like=name, axis=0) for name in ("Elhovo", "Burgas"))
    assert set(elhovo.grade + " " + elhovo.verdict) == {"own-years agrees"} and len(elhovo) == 4
    assert set(burgas.grade) == {"untested"}
    windier = bulgaria_evidence.record_checks(made_up("Elhovo", "1961-1990", 4, 1.469, hours=24))
    assert windier.set_index("quantity").verdict["Elhovo, gust scale"] == "differs"


@pytest.mark.slow
def test_our_reading_of_the_50_year_gust_on_dutch_wind(states, knmi):
    pairs = gust.paired(gust.daily(knmi))
    highest = gust.fit_pair(gust.hold_out(pairs, 1983)[0])[1]
    gumbel = measured_gust_levels(pairs, [50], 1983)
    found = bulgaria_evidence.return_gust_conclusion(pairs, highest, gumbel)
    assert found.outcome == "not held" and "not the paper's wind" in found.rests_on
    gap = found.effect
    states(
        "The Bulgarian paper",
        f"{-gap.value:.1f} m/s (95 % interval {-gap.upper:.1f} to {-gap.lower:.1f}) below",
        f"at {pairs.sizes['station']} Dutch",
    )
