"""What the README and docs/differences.md say of the Dutch papers, computed again."""

import re

import numpy as np
import pandas as pd
import pytest

import analysis as wind
from analysis.datasets.loading import load_daily_at_hand, load_holdout
from analysis.evidence import ledger
from analysis.exposure.correction import where_gusts_allow
from analysis.naming.frames import frame
from analysis.papers.dutch import change as dutch_change
from analysis.papers.dutch import days as dutch_days
from analysis.papers.dutch import potential
from analysis.papers.dutch import tables as dutch_tables
from analysis.papers.rijkoort import conclusions as rijkoort_conclusions
from analysis.papers.rijkoort import printed as rijkoort_printed
from analysis.papers.rijkoort import tables as rijkoort
from analysis.papers.smits import alternatives as smits_alternatives
from analysis.papers.smits import conclusions as smits_conclusions
from analysis.papers.smits import printed as smits_printed
from analysis.papers.smits import steps as smits
from analysis.published import table
from analysis.support.resources import ROOT


@pytest.fixture(scope="module")
def corrected(knmi):
    return wind.potential_wind(knmi)


@pytest.fixture(scope="module")
def days(real_data):
    found = load_daily_at_hand(dutch_days.DATASET).sel(station=["260", "270", "344"])
    return dutch_days.highest_hours(found), dutch_days.highest_hours(where_gusts_allow(found))


def test_every_finding_is_checked_by_a_test(findings):
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    keys = re.findall(r'\bstates\(\s*"([^"]+)"', tests)
    assert len(findings) > 20
    assert [text for text in findings if not any(key in text for key in keys)] == []


def test_table_a4_follows_from_the_mended_parameters_only(states):
    rows = smits_printed.rijkoort_level_rows()
    assert set(rows.verdict) == {"agrees"}
    within = np.ceil(100 * (rows.printed - rows.computed).abs().max()) / 100
    unmended = wind.printed_levels(parameters=rijkoort_printed.own_parameters("tables")).level
    miss = (frame(unmended) - table("smits", "A.4")).abs().stack()
    states("as Smits mended them, give", f"all {len(rows)} levels", f"within {within} m/s")
    notes = smits_printed.copy_of_rijkoort_rows().note
    states(
        "| Tables 1 and 2 |",
        f"{(miss > 0.06).sum()} of its {miss.size}",
        f"worst by {miss.max():.1f}",
        f"{notes.str.contains('misprint').sum()} misprints",
        f"{notes.str.contains('adjusted').sum()} shapes",
    )
    assert ((miss > 0.06).sum(), round(miss.max(), 1)) == (63, 5.6)  # a separate calculation


def test_the_hours_of_table_2(states):
    hours = table("rijkoort", "2").loc["Jan-Feb", ["d0", "n0"]].sum()
    states(
        "| Table 2's hours |", f"{hours:.0f} hours", f"{hours * 12 / 24 - 15 * 59:.0f} leap days"
    )


def test_rijkoorts_curves_cross_only_beyond_his_periods(states):
    excess = rijkoort_printed.sector_excess()
    assert excess.sel(return_period=slice(1000)).max() < 0
    far = excess.sel(return_period=10_000)
    states("| Section 11 |", f"at {int((far > 0).sum())} of the 12", f"{far.max():.2f} m/s")


@pytest.mark.slow
def test_five_levels_of_table_b4_are_an_artefact(states):
    rows = smits_printed.level_rows()
    assert set(rows.note[rows.verdict == "differs"]) == {smits_printed.ARTEFACT}
    naive = smits_printed.naive_levels()[:, -4:]
    np.testing.assert_allclose(
        naive, table("smits", "B.4").loc[["265", "275"]].iloc[:, -4:], atol=0.09
    )
    exact = wind.printed_levels("smits").level.to_pandas()
    np.testing.assert_allclose(exact.loc["275", 1000:], [52.9, 56.9, 62.6, 67.8], atol=0.06)
    lost = (rows.note == smits_printed.ARTEFACT).sum()
    deelen = "{:.1f}, {:.1f}, {:.1f} and {:.1f}".format(*exact.loc["275", 1000:])
    states(
        "| Tables B.4 and 5.15 |", f"In {lost} levels", deelen, f"is {exact.loc['265', 10_000]:.1f}"
    )
    states(
        "artefact of floating point", f"{lost} of Smits's", f"is {exact.loc['275', 10_000]:.1f} m/s"
    )


def test_seasons_count_from_0(states):
    model = wind.printed_parameters("smits")
    misses = [
        abs(wind.printed_levels("smits", "G", parameters=own).level.values - table("smits", "5.13"))
        for own in (model.assign(phase=model.phase + 60), model)
    ]
    states(
        "| Eq. 4.8 |",
        f"up to {misses[0].max(axis=None):.1f} m/s",
        f"within {misses[1].max(axis=None):.2f}",
    )


@pytest.mark.slow
def test_beeks_negative_cells_are_not_rounding(states):
    day, night = smits_printed.negative_cells(table).values()
    drawn = ledger.within_rounding(smits_printed.negative_cells, 150)
    assert not (drawn.iloc[0] == 8).any()
    states("| Section 4.4 |", f"{day} and {night} from the tables", f"of {drawn.shape[1]} draws")


def test_table_5_11_follows_once_one_number_is_mended(states):
    shapes, misses = table("smits", "5.6"), []
    for value in (2.02, 1.90):
        shapes.loc["300", "Jan-Feb"] = value
        miss = (smits_printed.harmonic_shapes(shapes) - table("smits", "5.11")).abs()
        misses.append(miss["Jan-Feb"].max())
    states("| Table 5.6 |", f"up to {misses[0]:.2f}", f"by {misses[1]:.2f}")


@pytest.mark.slow
def test_what_follows_from_printed_numbers():
    rows = pd.concat([smits_printed.evaluation_rows(), smits_printed.reproduction_rows()])
    cell = rows[rows["item"].str.startswith("Table 5.5")].iloc[0]
    assert 47.2 < cell.computed < 48.2 and cell.verdict == "agrees"
    text = rows[rows["item"] == "Text"].set_index("quantity").verdict
    assert list(text[text != "agrees"].index) == [
        f"negative {p} cells at Beek" for p in ("day", "night")
    ]
    assert "level of Table 5.7's cell in model B (m/s)" in text


@pytest.mark.slow
def test_the_plain_shape_is_of_rijkoorts_range(knmi):
    shape = rijkoort.plain_shape(knmi)
    assert (shape.min(), shape.max()) == pytest.approx((1.67, 1.89), abs=0.005)


@pytest.mark.slow
def test_smoothing_does_not_foretell_the_cells_better(corrected, states):
    found = rijkoort_conclusions.smoothing_predicts(corrected, wind.Strata())
    assert found.outcome == "not held"
    states("| Section 8 |", f"by {found.result}")


@pytest.mark.slow
def test_smitss_diagnosis(corrected, states):
    steps = smits.Steps.of(corrected)
    found = smits_conclusions.steps_on_record(corrected, steps, steps.levels(periods=[10_000]))
    his = smits_conclusions.steps_as_printed()
    rise, general, low = (
        [next(c for c in among if words in c.statement) for among in (his, found)]
        for words in ("raises the far", "generally raises", "With smoothed")
    )
    assert [c.outcome for c in (*rise, *general, *low)] == ["held"] * 3 + ["undecided"] + [
        "held"
    ] * 2
    states(
        "Smits's diagnosis",
        f"by {rise[1].effect.value:.1f} m/s",
        f"correlation {low[1].effect.value:.2f}",
        f"{corrected.sizes['station']} stations",
    )


@pytest.mark.slow
def test_adding_1_to_q_corrects_twice(corrected, states):
    first, *_, last = smits.adjusted_ablation(corrected, wind.Strata(), 4).itertuples()
    states(
        "| Sections 6.2 and 6.3 |",
        f"{first.year:.0f} % of the annual",
        f"{first.season:.0f} % of the seasons'",
        f"{last.year:.0f} % and {last.season:.0f} % do",
    )
    with pytest.warns(wind.DataWarning, match="counts persistence twice"):
        wind.return_levels(corrected, "adjusted", draws=0)


@pytest.mark.slow
def test_mean_maxima_overstate_the_levels(corrected, states):
    true = wind.return_levels(corrected, "markov", [10_000], draws=0).level
    excess = smits_alternatives.mean_maxima(corrected, [10_000]) - true
    states("| Table 7.5 |", f"by {excess.min():.1f} to {excess.max():.1f} m/s")


@pytest.mark.slow
def test_the_gumbel_lines_of_the_papers_own_years(days, states):
    level = dutch_days.lieblein(days[1]).level.sel(return_period=50).values
    states("| Table 5.3 |", "{:.1f}, {:.1f} and {:.1f} m/s".format(*level))
    # A separate calculation, by moments and with the daily gust factor as it is.
    for record, expected in zip(days, ([18.0, 28.1, 27.5], [22.5, 27.8, 26.9]), strict=True):
        maxima = wind.annual_maxima(record)
        moments = maxima.mean("year") + 2.592 * maxima.std("year", ddof=1)
        np.testing.assert_allclose(
            moments, expected, rtol=0.003 if record.wind == "measured" else 0.04
        )


@pytest.mark.slow
def test_table_7_1_from_the_papers_own_years(days, states):
    rows = dutch_days.gev_rows(days[1], dutch_days.combined_gev(days[1]))
    assert set(rows.grade) == {"own-years"}
    agrees, period = rows.verdict == "agrees", rows.quantity.str.split().str[-1].astype(int)
    assert period[agrees].max() == 100 and (rows.computed < rows.printed)[~agrees].all()
    states(
        "| Table 7.1 |", f"Of {len(rows)} levels, {agrees.sum()} agree", f"other {(~agrees).sum()}"
    )
    near = f"{agrees[period <= 100].sum()} of {(period <= 100).sum()} levels up to 100 years"
    states("On the papers' own years", near, f"none of the {(period > 100).sum()}")


@pytest.mark.slow
def test_what_days_lose(knmi, states):
    size = np.sqrt((dutch_days.approximation_error(knmi) ** 2).mean("station")).to_series()
    states("| Days for hours |", f"{size[50]:.0f} % at 50 years and {size[10_000]:.0f} %")


@pytest.mark.slow
def test_what_carries_over(knmi, corrected, states):
    before, after = potential.spread(potential.scales("smits", "B.1", knmi, corrected)).itertuples()
    states(
        "| The scale of Table B.1 |",
        f"{-after.bias:.1f} % lower and scatters by {after.scatter:.1f} %",
        f"{-before.bias:.1f} % and {before.scatter:.1f} %",
    )
    summary = dutch_change.carry_over(dutch_change.pairs(*dutch_tables.check_tables(corrected)))
    own = summary.loc["Smits B.1"]
    scale, shape, stability, rose = (
        own.loc[rijkoort.LABELS[name]] for name in ("scale", "shape", "stability", "day_amplitude")
    )
    assert scale["carries over"] == "size and pattern" and "pattern" in shape["carries over"]
    correlations = f"{stability.correlation:.2f} and {shape.correlation:.2f}"
    states("| Stability and shape |", correlations, f"{shape.bias:.2f} higher")
    states("| The wind roses |", f"{rose.bias:.2f} higher", f"({rose.correlation:.2f})")
    levels = summary.loc["Smits 5.3, model B"]
    near, far = -100 * levels.bias / levels["printed mean"]
    assert not levels["carries over"].str.contains("size").any()
    states("| Model B's levels |", f"{near:.0f} % lower at 50 years and {far:.0f} %")
    states("| The combined GEV |", f"{summary.correlation['Smits 7.1, GEV'].iloc[1]:.2f})")
    states(
        "Fifty years on",
        f"{after.scatter:.1f} %",
        f"{before.scatter:.1f} % as measured",
        f"{near:.0f} % lower",
    )


@pytest.mark.slow
def test_interpolation_to_the_test_stations(knmi, corrected, states):
    tests = load_holdout("knmi-2011-2024")
    before, after = (
        np.sqrt((potential.interpolation_errors(*pair) ** 2).mean())
        for pair in ((knmi, tests), (corrected, wind.potential_wind(tests)))
    )
    count = tests.sizes["station"]
    states(
        "| Interpolation |", f"At {count} test", f"by {after:.0f} % (root", f"by {before:.0f} % on"
    )
