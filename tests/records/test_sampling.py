"""What a record's values are of, and what becomes of that when xarray changes the record."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis import cli, plots


def gumbel(record, **options):
    return wind.return_levels(record, "gumbel", [50], draws=0, **options)


@pytest.fixture(scope="module")
def table(made):
    return made(1).speed[0].to_series().rename("speed (m/s)").tz_localize("UTC")


@pytest.fixture(scope="module")
def readings():
    time = pd.date_range("2001", "2007", freq="10min", inclusive="left", tz="UTC")
    speed = 6 * np.random.default_rng(0).weibull(2, time.size)
    return pd.Series(speed.round(1), time, name="speed (m/s)")


@pytest.mark.parametrize(
    ("averaging", "words", "attrs"),
    [
        (None, "wind of unknown averaging time", ("unknown", "unknown", None)),
        ("1h", "hourly wind", ("1 h", "whole interval", "time: mean")),
        (
            "2 min",
            "sampled 2-minute mean wind",
            ("2 min", "sample", "time: point (mean over 2 min)"),
        ),
    ],
)
def test_results_and_axes_name_the_averaging_time(table, closed_figures, averaging, words, attrs):
    record = wind.read(table, averaging=averaging)
    assert (
        tuple(map(record.speed.attrs.get, ("averaging_time", "sampling", "cell_methods"))) == attrs
    )
    levels, counts = wind.return_levels(record, "gumbel", draws=0), wind.tabulate(record)
    for result in (levels, counts, wind.fit_weibull(counts), wind.annual_maxima(record)):
        assert result.attrs["quantity"] == words
    assert levels.level.averaging_time == attrs[0]
    labels = (
        plots.draw_levels(levels).axes[0].get_ylabel(),
        plots.draw_distribution(counts).axes[0].get_xlabel(),
    )
    assert {" ".join(label.lower().split()) for label in labels} == {f"{words} (m/s)"}


@pytest.mark.parametrize("wrong", ["600", "ten minutes", "wind=10min", "gust=3s"])
def test_an_averaging_time_that_cannot_be_obeyed_is_refused(table, wrong):
    with pytest.raises(wind.InputError, match="averaging time|No variable|holds no gust"):
        wind.read(table[:50], averaging=wrong)


def test_each_station_keeps_its_own_through_joining_saving_and_selecting(table, tmp_path, capsys):
    times = {"A": "1h", "B": "10min"}
    both = wind.combine([wind.read(table, station=s, averaging=t) for s, t in times.items()])
    wind.save(both, tmp_path / "both.nc")
    again = wind.open_saved(tmp_path / "both.nc")
    with pytest.warns(wind.DataWarning, match="hourly wind at A; the sampled 10-minute .* at B"):
        assert gumbel(again).quantity == "wind of differing kinds"
    assert gumbel(again.sel(station="B")).quantity == "sampled 10-minute mean wind"
    assert cli.main(["levels", str(tmp_path / "both.nc"), "--model", "pot", "--periods", "50"]) == 0
    first, second = capsys.readouterr().out.splitlines()[1:]
    assert first.endswith(" hourly wind") and second.endswith(" sampled 10-minute mean wind")


def test_readings_finer_than_an_hour_keep_their_highest(readings):
    record = wind.read(readings, averaging="10min")
    np.testing.assert_array_equal(record.max_speed[0], readings.resample("h").max())
    maxima = wind.annual_maxima(record, variable="max_speed")
    np.testing.assert_array_equal(maxima[0], readings.resample("YS").max())
    assert maxima.quantity == "highest 10-minute mean wind"
    assert gumbel(record).quantity == "hourly wind"


def test_hours_at_another_rate_have_no_highest_reading(readings):
    record = wind.read(readings[(readings.index.year > 2002) | (readings.index.minute == 0)])
    np.testing.assert_array_equal(record.max_speed[0].notnull(), record.time.dt.year > 2002)
    assert "17520 hours with another rate" in record.notes
    assert record.speed.averaging_time == "unknown"


@pytest.mark.slow
def test_thinning_keeps_the_averaging_time_and_resampling_does_not(made):
    record = wind.read(made(1), averaging="speed=1h,gust=3s")
    assert gumbel(record.isel(time=slice(None, None, 3))).quantity == "sampled hourly wind"
    with pytest.warns(wind.DataWarning, match="speeds are means, and its directions are left out"):
        assert gumbel(record.resample(time="3h").mean()).quantity == "3-hour mean wind"
    highest = gumbel(record.resample(time="D").max())
    assert "unknown" in highest.quantity and highest.level == gumbel(record).level
    with pytest.raises(wind.InputError, match="no direction"):
        gumbel(record.resample(time="D").mean(), by="sector")


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["YE", "YS", "ME", "MS"])
@pytest.mark.parametrize("variable", ["speed", "gust"])
def test_a_record_resampled_to_its_maxima_gives_the_same_levels(made, rule, variable):
    record = made(1)
    maxima = record.resample(time=rule).max()
    for one in (maxima, wind.read(maxima)):
        assert gumbel(one, variable=variable).level == gumbel(record, variable=variable).level
    with pytest.raises(wind.InputError, match=r"means of each .*\.max\(\)"):
        gumbel(record.resample(time=rule).mean())


@pytest.mark.parametrize(
    "change", [lambda r: r[["gust"]], lambda r: r.assign(speed=r.speed / 2.01, step=0 * r.step)]
)
def test_means_are_told_from_maxima_without_a_step(made, change):
    record = change(made(1))
    assert gumbel(record.resample(time="MS").max()).level == gumbel(record).level
    with pytest.raises(wind.InputError, match="means of each month"):
        gumbel(record.resample(time="MS").mean())


def test_times_in_another_zone_become_utc(made):
    record = made(1, 1)
    local = record.indexes["time"].tz_localize("UTC").tz_convert("Asia/Tokyo")
    assert wind.describe(record.assign_coords(time=local)).start.item() == "2001-01-01T00:00"


def test_dropping_the_weak_hours_keeps_every_storm(made):
    record = made(1)
    dropped = record.where(record.speed > 10).dropna("time", subset=["speed"])
    pd.testing.assert_frame_equal(wind.storms(dropped, 14), wind.storms(record, 14))


def test_periods_of_one_station_are_joined_unless_they_disagree(made):
    record = made(1)
    early, late = wind.select(record, years="2001-2004"), wind.select(record, years="2004-2006")
    xr.testing.assert_equal(wind.combine([late, early]), record)
    with pytest.raises(wind.InputError, match="comes twice, with different values of speed"):
        wind.combine([early, late.assign(speed=late.speed + 1)])
