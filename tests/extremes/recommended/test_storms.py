"""Storms and their kinds, from a record to its levels."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis as wind
from analysis.cli import main
from analysis.extremes.model import pool
from analysis.extremes.recommended.marks import ANY
from analysis.extremes.storm_features import describe_peaks
from analysis.extremes.summary import summarise
from analysis.records.observing.seen import observe
from analysis.records.record import make_record
from analysis.simulated.weather import hourly_axis
from analysis.support.messages import Severity
from analysis.trial.climates import CLIMATES


def level(record, model="recommended", period=1000, **options):
    return wind.return_levels(record, model, [period], draws=0, **options).level.squeeze().values


@pytest.fixture(scope="module")
def cyclones():
    return CLIMATES["cyclones"].records([1], "1991-2020")


def cyclone_days(record):
    days = record.speed[0].to_series().resample("D").max()
    return days[(days > 21) & (days == days.rolling(5, center=True).max())].index


def test_a_storm_is_described_by_hand():
    speed = np.full(100, 4.0)
    speed[48:53], speed[53:57] = [10, 16, 20, 14, 12], np.nan
    thunder = (np.arange(100) == 51).astype(float)
    record = make_record(hourly_axis(2001)[:100], ["a"], speed, 230.0, thunder=thunder)
    found = {
        k: v.item()
        for k, v in describe_peaks(observe(record).isel(station=0), np.array([50])).items()
    }
    expected = {"length": 3, "near": 0.75, "far": 0.2, "direction": 230, "thunder": 1}
    assert {key: found[key] for key in expected} == expected
    assert (found["gap"], found["censored"]) == (1, 0)


def test_cyclones_are_told_from_the_trade_winds(cyclones):
    kinds = wind.storm_kinds(cyclones, [1000], count=5).squeeze()
    assert kinds.two_kinds > 0.99 and kinds["mark"] != ANY
    in_season = kinds.time.dt.month.isin(range(6, 12))  # the cyclones'; a winter gale is among them
    xr.testing.assert_equal(kinds.storm_kind == "second kind", in_season)
    assert kinds.peak[0] == cyclones.speed.max()
    trades = CLIMATES["cyclones"].wind.log_cdf(kinds.level.sel(kind="ordinary").values[None])
    assert 200 < -1 / trades.item() < 5000
    assert kinds.level.max() <= level(cyclones) + 0.05


@pytest.mark.parametrize(("climate", "share"), [("coastal", 0.04), ("thunder", 0.06)])
def test_the_levels_are_near_the_truth(climate, share):
    found = level(CLIMATES[climate].records(range(8)), period=50)
    assert np.median(found) == pytest.approx(CLIMATES[climate].truth([50]).item(), rel=share)


def test_the_interval_allows_for_a_kind_not_yet_seen():
    result = wind.return_levels(CLIMATES["coastal"].records([0]), periods=[1000]).squeeze()
    assert "second kind" not in result.remarks.item()
    assert result.upper - result.level > 3 * (result.level - result.lower)


def test_another_confidence_gives_its_own_interval(small):
    narrow, usual, nearly = (
        wind.return_levels(small.isel(station=[0]), periods=[50], confidence=share).squeeze()
        for share in (0.5, 0.95, 0.95 + 1e-9)
    )
    assert usual.lower < narrow.lower < usual.level < narrow.upper < usual.upper
    assert (usual.lower, usual.upper) == (nearly.lower, nearly.upper)


@pytest.mark.slow
@settings(max_examples=5)
@given(factor=st.floats(0.7, 1.4), seed=st.integers(0, 999))
def test_daily_levels_scale_with_the_speeds(factor, seed):
    days = np.arange("2001", "2013", dtype="M8[D]")
    gust = 10 * np.random.default_rng(seed).weibull(2.5, days.size)
    plain, scaled = (
        level(make_record(days, ["a"], None, gust=f * gust, interval_hours=24)) for f in (1, factor)
    )
    assert scaled == pytest.approx(factor * plain, rel=0.002)


@pytest.mark.slow
def test_labels_make_a_kind_in_any_form(cyclones, tmp_path):
    days = cyclone_days(cyclones)
    file = tmp_path / "storms.csv"
    file.write_text("date,kind\n" + "".join(f"{day:%Y-%m-%d},=cyclone\n" for day in days))
    forms = [
        list(days),
        dict.fromkeys(days.strftime("%Y-%m-%d"), "x"),
        pd.Series("second kind", days),
        file,
    ]
    plain = wind.largest_storms(wind.storm_kinds(cyclones, count=40)).time.iloc[-1]
    forms += [forms[1] | {plain: "ordinary"}]
    levels = [level(cyclones, wind.get_model("recommended", labels=form)) for form in forms]
    assert np.ptp(levels) == 0
    assert levels[0] == pytest.approx(CLIMATES["cyclones"].truth([1000]).item(), rel=0.25)
    kinds = wind.storm_kinds(cyclones, count=len(days) + 1, labels=file).squeeze()
    assert kinds.storm_kind.values.tolist() == ["=cyclone"] * len(days) + ["ordinary"]


def test_labels_that_name_no_storm_are_counted_or_refused(cyclones, tmp_path):
    labels = [*cyclone_days(cyclones), "1950-01-01"]
    with pytest.warns(wind.DataWarning, match="On 1 of the labelled dates no storm"):
        level(cyclones, wind.get_model("recommended", labels=labels))
    (tmp_path / "bad.txt").write_text("24/08/1992\n")
    for bad, message in [
        ("bad.txt", "bad.txt: cannot read the date"),
        ("no.txt", "no.txt: cannot"),
    ]:
        with pytest.raises(wind.InputError, match=message):
            wind.get_model("recommended", labels=tmp_path / bad)


@pytest.mark.parametrize("model", ["recommended", "weibull-tail", "pot"])
def test_a_storm_in_a_broken_year_counts_unless_the_rule_is_asked_for(small, model):
    record = small.isel(station=[0]).copy(deep=True)
    record.speed.values[0, -8000:] = np.nan
    stormy = record.copy(deep=True)
    stormy.speed.values[0, -8003:-8000] = [30, 38, 45]
    assert level(stormy, model) > level(record, model) + 2
    assert level(stormy, model, min_coverage=0.9) == level(record, model, min_coverage=0.9)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["recommended", "weibull-tail", "pot"])
def test_missing_winters_do_not_lower_the_levels(model):
    record = CLIMATES["fronts"].records([5], "1901-1990")
    lost = (record.time.dt.year % 4 > 0) & record.time.dt.month.isin([11, 12, 1, 2])
    gappy = record.assign(speed=record.speed.where(~lost))
    assert level(gappy, model, 2) == pytest.approx(level(record, model, 2), abs=0.3)


def test_a_season_that_was_never_observed_gets_a_message(simulated):
    summers = simulated.isel(station=[0])
    summers = summers.assign(speed=summers.speed.where(summers.time.dt.month > 2))
    with pytest.raises(wind.InputError, match="too little of Jan, Feb was observed"):
        level(summers)


def test_years_that_start_in_july_keep_a_winter_whole(small):
    series = small.speed[0].to_series()
    expected = series.groupby((series.index - pd.DateOffset(months=6)).year).max()
    maxima = wind.annual_maxima(small, start_month=7)[0].to_series()
    pd.testing.assert_series_equal(
        maxima.dropna(), expected.iloc[1:-1], check_names=False, check_index_type=False
    )
    with pytest.raises(wind.InputError, match="Give 1 to 12"):
        level(small, start_month=13)


@pytest.mark.slow
def test_florida(real_data, states):
    florida = wind.load("florida")
    top = wind.largest_storms(wind.storm_kinds(florida, count=1)).droplevel("rank")
    assert top.time.dt.date.astype(str).tolist() == ["2017-09-10", "1992-08-24"]  # Irma, Andrew
    assert (top.second_kind > 0.99).all()
    assert set(top.flag) == {"before a gap"} and (top.years < 2000).all()
    fowey = florida.sel(station=["fwyf1"])
    assert "63.1" not in wind.check_quality(fowey).detail["fwyf1", "spikes"]
    earlier = level(fowey, "weibull-tail", min_coverage=0.9)
    assert earlier == pytest.approx(35.4, abs=0.05)  # as the first release gave
    figures = [f"{v:.1f} m/s" for v in (top.peak["fwyf1"], earlier, level(fowey))]
    states("Fowey Rocks", *figures, f"{top.years['fwyf1']:.0f} years")
    sectors = wind.return_levels(fowey, periods=[10, 1000], by="sector")
    year = wind.return_levels(fowey, periods=[10, 1000])
    assert (
        not (sectors[["level", "lower", "upper"]] > year[["level", "lower", "upper"]] + 1e-6)
        .to_array()
        .any()
    )


def test_phoenix_gusts_come_with_thunder(real_data):
    """The kind is found without the thunder flag, which then has to bear it out."""
    phoenix = wind.load("us-gusts", "Phoenix")
    kinds = wind.storm_kinds(phoenix.drop_vars("thunder"), variable="gust", count=200).squeeze()
    thunder = phoenix.thunder.squeeze().to_series()[kinds.time.values]
    share = thunder.groupby(kinds.storm_kind.values).mean()
    assert kinds.two_kinds > 0.99 and share["second kind"] > 0.5 > share["ordinary"]


def test_a_stormy_winter_is_no_second_kind():
    days = np.arange("1971", "2021", dtype="M8[D]")
    scale = 10 + 2 * np.cos(2 * np.pi * pd.DatetimeIndex(days).day_of_year.values / 365)
    gust = scale * np.random.default_rng(0).weibull(2, (4, days.size))
    gust = np.maximum(gust, 0.7 * np.roll(gust, 1, axis=1))
    gust = np.maximum(gust, 0.7 * np.roll(gust, -1, axis=1))
    record = make_record(days, list("abcd"), None, gust=gust, interval_hours=24)
    assert (wind.storm_kinds(record, [50]).two_kinds < 0.5).all()


def test_a_second_kind_is_a_note_with_its_chance(cyclones):
    model = wind.get_model("recommended")
    ((found,),) = model.estimate(pool(summarise(cyclones, model)), "year").remarks()
    assert (found.code, found.severity) == ("second-kind", Severity.DETAIL)
    assert found.values["chance"] > 0.99


def test_the_storms_command(cyclones, tmp_path, capsys):
    wind.save(cyclones, tmp_path / "coast.nc")
    assert main(["storms", str(tmp_path / "coast.nc"), "--count", "2", "--csv"]) == 0
    header, first, _ = capsys.readouterr().out.splitlines()
    assert header.startswith("station,name,rank,time,peak,hours,direction,storm_kind")
    assert f",{cyclones.speed.max().item():.3f}," in first and "(simulated)" in first
