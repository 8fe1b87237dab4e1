"""Every model against its own record, and the quantity that its levels are of."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import analysis as wind
from analysis.cli import main
from analysis.extremes.recommended import model as recommended
from analysis.records.units import KMH, KNOT
from analysis.trial.climates import CLIMATES

HOUR = "2004-07-15T06"


@pytest.fixture(scope="module")
def steady():
    return CLIMATES["coastal"].records([0])


def with_storm(record, hours, hour=HOUR):
    changed = record.copy(deep=True)
    start = int(np.searchsorted(record.time.values, np.datetime64(hour))) - int(np.nanargmax(hours))
    changed.speed.values[0, start : start + len(hours)] = hours
    return changed


def remarks(record, model="gumbel", **options):
    return wind.return_levels(record, model, [50], draws=0, **options).remarks.values[0]


def test_steady_records_seldom_get_a_warning():
    said = wind.return_levels(CLIMATES["inland"].records(range(20)), "pot", [50], draws=0).remarks
    # One record of 15 years in 70 does hold a 1,000-year wind.
    assert said.str.contains("WARNING|rests on|gap").sum() <= 2


@pytest.mark.slow
@pytest.mark.parametrize("model", wind.MODELS)
def test_every_model_says_when_the_record_lies_beyond_its_far_level(small, model):
    said = remarks(with_storm(small, [30, 45, 60, 45, 30], "1964-07-15T06"), model)
    assert "60.0 m/s in 1964" in said and ("1,000-year level" in said or "rests on" in said)


def test_a_value_in_a_year_that_is_left_out_is_checked_too(steady):
    broken = with_storm(steady, [30, 50, *[np.nan] * 3000])
    said = remarks(broken, "A")
    assert "50.0 m/s in 2004, above" in said and "in a year that it leaves out" in said
    assert f"A gap follows the peak of 50.0 m/s on {HOUR}" in said


def test_the_level_without_the_values_that_carry_it_is_scipys(steady):
    record = with_storm(with_storm(steady, [30, 45, 30]), [30, 44, 30], "2009-03-01T00")
    rest = wind.annual_maxima(record)[0].drop_sel(year=[2004, 2009])
    expected = stats.gumbel_r.isf(1 / 50, *stats.gumbel_r.fit(rest))
    said = remarks(record, wind.get_model("gumbel", method="ml"))
    assert "rests on 45.0 m/s in 2004 and 44.0 m/s in 2009" in said
    assert f"the 50-year level is {expected:.1f} m/s instead" in said


@pytest.mark.parametrize(
    ("factor", "said"), [(1 / KNOT, "from knots"), (1 / KMH, "from km/h"), (KMH * 0.9, "twice")]
)
def test_the_wrong_unit_is_noticed(steady, factor, said):
    assert said in remarks(steady.assign(speed=steady.speed * factor))
    assert "--units" not in remarks(steady)


def test_a_lone_spike_is_told_from_a_storm_and_can_be_excluded(steady):
    spiked = with_storm(steady, [45])
    assert f"45.0 m/s on {HOUR} is a lone spike" in remarks(spiked)
    assert "lone" not in remarks(with_storm(steady, [20, 33, 45, 31, 18]))
    assert "lone" not in remarks(spiked.assign(gust=1.4 * spiked.speed))
    for time in (HOUR, "2004-07-15", f"0@{HOUR}:00"):
        mended = wind.exclude(spiked, time)
        assert mended.speed.max() == steady.speed.max() and time in mended.attrs["notes"]
    assert wind.exclude(spiked, HOUR).speed.isnull().sum() == 1


@pytest.mark.parametrize(
    ("time", "message"),
    [
        ("15-07-2004", "Cannot read"),
        ("2004-13-01", "Cannot read"),
        ("1990", "from 2001"),
        ("x@2004", "No station"),
    ],
)
def test_a_bad_exclusion_gets_a_message(steady, time, message):
    with pytest.raises(wind.InputError, match=message):
        wind.exclude(steady, time)


def test_a_variable_that_is_not_held_gets_a_message(steady):
    with pytest.raises(wind.InputError, match="holds no gust. Choose the variable speed"):
        remarks(steady, variable="gust")


def test_a_list_of_maxima_gets_a_gumbel_and_no_seasons(tmp_path):
    maxima = stats.gumbel_r(25, 3).rvs(30, random_state=np.random.default_rng(0)).round(1)
    lines = (f"{1990 + i},{value}\n" for i, value in enumerate(maxima))
    (tmp_path / "list.csv").write_text("year,gust (m/s)\n" + "".join(lines))
    record = wind.read(tmp_path / "list.csv")
    levels = wind.return_levels(record, periods=[2], draws=0)
    assert (levels.model, levels.attrs["variable"]) == ("gumbel", "gust")
    assert levels.level.item() == pytest.approx(
        stats.gumbel_r.median(*stats.gumbel_r.fit(maxima)), rel=0.01
    )
    assert wind.annual_maxima(wind.exclude(record, "1995")).count() == 29
    for options in ({"by": "season"}, {"model": "pot"}, {"start_month": 7}):
        with pytest.raises(wind.InputError, match="annual maxima"):
            wind.return_levels(record, **options)


def test_houstons_false_gust_is_flagged_and_andrew_is_not(real_data, capsys):
    words = ["levels", "--data", "us-gusts", "--variable", "gust", "--periods", "50", "--csv"]
    assert main(words) == 0
    said = capsys.readouterr()
    assert "99.7 m/s on 1973-04-28 is a lone spike" in said.err
    assert "1992-08-24 is a lone" not in said.err and said.out.splitlines()[1].endswith(",gust")
    assert main([*words, "--exclude", "Houston@1973-04-28"]) == 0
    assert "99.7" not in capsys.readouterr().err


def test_a_daily_knmi_file_points_to_its_highest_hour_and_gust(real_data, capsys):
    assert main(["levels", str(real_data / "knmi-daily/etmgeg_344.zip"), "--csv"]) == 0
    said = capsys.readouterr()
    assert "levels of the daily mean wind" in said.err
    assert "--variable" in said.err and "max_speed" in said.err and "gust" in said.err
    assert said.out.startswith("station,name,model,return_period,level,lower,upper\n")


def test_de_bilt_and_leeuwarden_are_not_steady(real_data):
    days = wind.load("knmi-daily", ["260", "270"])
    said = wind.return_levels(days, periods=[50], variable="max_speed").remarks.values
    assert all("The annual maxima show a trend of -0." in text for text in said)
    assert "from 1961" in said[0] and "lone" not in said[0]


def test_daily_maxima_give_higher_levels_than_their_hours_through_w(knmi, monkeypatch):
    days = knmi[["speed", "step"]].coarsen(time=24, coord_func="min").max()
    days = days.assign(max_speed=days.speed, direction=days.speed * np.nan)
    hourly = wind.return_levels(knmi, periods=[50]).level

    def excess():
        daily = wind.return_levels(
            days.assign_attrs(interval_hours=24), periods=[50], variable="max_speed"
        )
        return 100 * (daily.level / hourly - 1)

    found = excess()
    said = f"{found.min():.0f} to {found.max():.0f} % above those of the hours"
    assert said in (Path(__file__).parents[2] / "docs/design-winds.md").read_text(encoding="utf-8")
    monkeypatch.setattr(recommended, "_DAILY_POWER", (1.86, 0.08))  # what these hours give
    assert abs(excess().median()) < 2 < found.median()
