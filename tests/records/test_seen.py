"""Which values count as measured, not due, below a limit or missing."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import analysis as wind
from analysis import cli
from analysis.extremes.years import coverage

MEASURED, NOT_DUE, BELOW, MISSING = range(4)


def status(record, name="speed"):
    return wind.observation_status(record)[name].isel(station=0)


def level(record, model="pot", **options):
    return wind.return_levels(record, model, [50], draws=0, **options).level.values.ravel()


def during(record, first, last):
    return (record.time >= np.datetime64(first)) & (record.time < np.datetime64(last))


@pytest.fixture(scope="module")
def sound(made):
    return made(1, 8)


@pytest.fixture(scope="module")
def days(sound):
    return wind.daily(sound).drop_vars("speed")


def test_a_sound_record_is_measured_throughout_and_gets_no_note(sound, recwarn):
    assert not wind.observation_status(sound).to_dataarray().any()
    wind.tabulate(sound, "sector"), wind.annual_maxima(sound, "sector"), wind.read(sound)
    assert not recwarn


@pytest.mark.parametrize("value", [0, 0.3, 7.2])
@pytest.mark.parametrize("hours", [1, 3, 24])
def test_cups_that_stand_still_for_three_weeks_each_winter_are_missing(sound, value, hours):
    record = sound.isel(time=slice(None, None, hours))
    frozen = (record.time.dt.month == 1) & (record.time.dt.day <= 21)
    found = status(record.assign(speed=record.speed.where(~frozen, value))) == MISSING
    # Real calms at either end of a spell cannot be told from it.
    assert found[frozen].all() and (found & ~frozen).sum() <= 2


@pytest.mark.parametrize("rest", [0, 200])
def test_a_stuck_sensor_may_twitch(sound, rest):
    out, rng = sound.time.dt.year == 2003, np.random.default_rng(0)
    twitch = np.where(rng.random(out.size) < 0.03, rng.uniform(0, 1.9, out.size).round(1), 0)
    cups = sound.assign(speed=sound.speed.where(~out, twitch))
    vane = sound.assign(
        direction=sound.direction.where(~out, (rest + rng.integers(-1, 2, out.size)) % 360)
    )
    for found in (status(cups) == MISSING, status(vane, "direction") == MISSING):
        assert found[out].all() and (found & ~out).sum() < 12


def test_a_frozen_year_is_counted_and_can_be_kept(sound, tmp_path, capsys):
    frozen = sound.assign(speed=sound.speed.where(sound.time.dt.year != 2003, 0))
    table = frozen.speed[0].to_series().rename("speed (m/s)")
    with pytest.warns(wind.DataWarning, match="8,760 values in 2003 count as missing"):
        record = wind.read(table.tz_localize("UTC"))
    assert "8,760 values" in record.notes and record.speed.count() == table.size
    rest = sound.where(sound.time.dt.year != 2003)
    shapes = [wind.fit_weibull(wind.tabulate(r))["shape"].item() for r in (record, rest)]
    assert shapes[0] == pytest.approx(shapes[1])
    assert wind.describe(record).valid.item() == table.size - 8760
    assert "8,760 values" in wind.check_quality(record).detail.iloc[1]
    wind.save(wind.read(record, keep_stuck=True), tmp_path / "kept.nc")
    assert wind.annual_maxima(wind.read(tmp_path / "kept.nc")).sel(year=2003) == 0
    table.to_csv(tmp_path / "mast.csv")
    assert cli.main(["read", str(tmp_path / "mast.csv"), "--keep-stuck", "--csv"]) == 0
    assert f",{table.size}," in capsys.readouterr().out


def test_a_correction_does_not_hide_stuck_cups(sound):
    out = sound.time.dt.year == 2003
    stuck = sound.assign(speed=sound.speed.where(~out, 4.0))
    corrected = wind.potential_wind(stuck, factors=np.linspace(0.9, 1.3, 12))
    np.testing.assert_array_equal(corrected.speed.isnull()[0], out)


def test_the_long_calms_of_a_valley_stay(made):
    """Most hours are calm, and in winter the air lies still for over ten days on end."""
    record = made(2, 10, drift=0)
    slow = record.speed.rolling(time=120, center=True, min_periods=1).mean()
    still = (slow < np.where(record.time.dt.month.isin([12, 1]), 6.2, 4.5)) | (record.speed < 4)
    calm = still[0].to_series()
    assert calm.groupby((~calm).cumsum()).sum().max() > 24 * 10
    assert not status(record.assign(speed=record.speed.where(~still, 0))).any()


@pytest.mark.parametrize(("step", "drift", "hours"), [(45, 25, 1), (22.5, 45, 1), (45, 18, 24)])
def test_a_trade_wind_may_keep_its_compass_point_for_weeks(made, step, drift, hours):
    trade = made(3, 10, step=step, drift=drift).direction
    record = made(3, 10).assign(direction=trade).isel(time=slice(None, None, hours))
    direction = record.direction[0].to_series()
    assert hours * direction.groupby(direction.diff().ne(0).cumsum()).size().max() > 24 * 21
    assert not status(record, "direction").any()


@pytest.mark.slow
@pytest.mark.parametrize("value", [np.nan, 200])
@pytest.mark.parametrize("model", ["gumbel", "pot", "recommended", "B"])
def test_without_a_vane_a_year_counts_for_no_sector_but_for_all_together(sound, value, model):
    out = sound.time.dt.year == 2004
    record = sound.assign(direction=sound.direction.where(~out, value))
    with pytest.warns(wind.DataWarning, match="in 2004.* count as missing for sectors"):
        found = level(record, model, by="sector")
    np.testing.assert_allclose(found, level(sound.where(~out), model, by="sector"), atol=0.02)
    assert wind.annual_maxima(record, "sector").sel(year=2004).isnull().all()
    xr.testing.assert_equal(wind.annual_maxima(record), wind.annual_maxima(sound))
    tables = (wind.tabulate(r, "sector")["count"].sum("bin") for r in (record, sound.where(~out)))
    np.testing.assert_allclose(*tables, rtol=1e-3)


def test_a_vane_in_a_third_of_the_years_is_enough(made):
    record = made(4, 18)
    early = record.time.dt.year < 2007
    partly = record.assign(direction=record.direction.where(early))
    np.testing.assert_allclose(*(level(r, by="sector") for r in (partly, record.where(early))))
    xr.testing.assert_allclose(wind.fit(partly).scale, wind.fit(record.where(early)).scale)


def test_one_direction_throughout_is_warned_of(sound):
    with pytest.warns(wind.DataWarning, match="sectors mean nothing"):
        wind.tabulate(sound.assign(direction=sound.direction * 0 + 90), "sector")


@pytest.mark.parametrize("hours", [range(0, 24, 3), range(1, 24, 6), (7, 14, 21), range(6, 19)])
def test_hours_outside_a_schedule_are_not_due_and_their_time_is_observed(sound, hours):
    due = sound.time.dt.hour.isin(list(hours)) | (sound.time.dt.year > 2004)
    lost = during(sound, "2002-03-03", "2002-03-08")
    record = sound.where(due & ~lost)
    np.testing.assert_array_equal(status(record), np.select([~due, lost], [NOT_DUE, MISSING]))
    np.testing.assert_allclose(coverage(record)[0], [1, 1 - 5 / 365, *[1] * 6], atol=0.002)
    assert not wind.check_quality(record).suspect.any()
    with pytest.warns(wind.DataWarning, match=r"h apart on average.*\d% too low"):
        level(record)


def test_an_hourly_model_leaves_out_the_slower_reports(sound):
    three = sound.isel(time=slice(None, None, 3)).assign_coords(station=["T"])
    early = sound.time.dt.year < 2003
    both = wind.combine([sound.where(~early | (sound.time.dt.hour % 3 == 0)), three])
    found = wind.return_levels(both, "markov", [50], draws=0)
    assert found.level[0].item() == pytest.approx(level(sound.where(~early), "markov")[0])
    assert "5,840 values are not hourly" in found.remarks[0].item()
    assert "needs hourly values" in found.reason[1].item()


@pytest.mark.parametrize("limit", [8.6, 15, 20])
@pytest.mark.parametrize("blank", [np.nan, "dropped"])
def test_daily_gusts_from_a_limit_are_below_it_and_a_lost_year_is_a_gap(days, limit, blank):
    whole = days.where(days.time.dt.year != 2004)
    record = whole.where(whole.gust >= limit, drop=blank == "dropped")
    with pytest.warns(wind.DataWarning, match="assumed to be observed and below"):
        found = wind.return_levels(record, "pot", [50], draws=0)
    assert found.observed_years.item() == pytest.approx(7, abs=0.1)
    assert found.level.item() == pytest.approx(level(whole)[0], abs=0.05 if limit < 20 else 0.5)
    assert (status(record, "gust").sel(time="2004") == MISSING).all()


def test_a_limit_may_hold_in_some_years_only_and_a_long_silence_is_a_gap(days):
    early, out = days.time.dt.year < 2005, during(days, "2002-03-01", "2002-09-01")
    found = status(days.where(~out & (~early | (days.gust >= 14))), "gust")
    hidden = (days.gust[0] < 14) & early & ~out
    assert (found[out] == MISSING).all() and (found[~early] == MEASURED).all()
    assert (found[hidden] == BELOW).mean() > 0.97


@pytest.mark.parametrize("share", [0.05, 0.3, 0.7])
@pytest.mark.parametrize("length", [1, 10])
def test_values_lost_at_random_are_gaps(sound, days, share, length):
    for record, name in ((sound, "speed"), (sound, "gust"), (days, "gust")):
        lost = np.random.default_rng(0).random(record.sizes["time"]) < share
        lost = xr.DataArray(lost.repeat(length)[: lost.size], dims="time")
        assert BELOW not in status(record.assign({name: record[name].where(~lost)}), name)


@pytest.mark.parametrize("unfiled", [np.nan, 0])
def test_a_gust_that_is_not_filed_beside_a_mean_was_weak(sound, unfiled):
    gusty, out = (
        (sound.gust - sound.speed >= 5) | (sound.speed == 0),
        during(sound, "2003-02-01", "2003-02-05"),
    )
    record = sound.assign(gust=sound.gust.where(gusty, unfiled)).where(~out)
    wanted = np.select([out, ~gusty[0]], [MISSING, BELOW])
    np.testing.assert_array_equal(status(record, "gust"), wanted)
    found = wind.storms(record, 5, variable="gust")
    assert found.hours.sum() == (record.gust > 5).sum()  # no stand-in is listed


def test_the_user_states_the_limit_or_that_there_is_none(days):
    gust = days.gust[0].to_series().rename("max gust (m/s)")
    table = gust.where(gust >= 15)
    years = {
        str(limit): coverage(wind.read(table, reporting_limit=limit).assign(speed=lambda r: r.gust))
        for limit in (0, "none", 15, "54km/h", "gust=15")
    }
    filed = table.count() / 365.25
    np.testing.assert_allclose(
        [v.sum() for v in years.values()], [filed, filed, 8, 8, 8], atol=0.05
    )
    assert wind.read(table, reporting_limit="54 km/h").gust.reporting_limit == pytest.approx(15)
    for wrong in ("fast", "15 furlongs", "direction=3", "speed=3"):
        with pytest.raises(wind.InputError):
            wind.read(table, reporting_limit=wrong)


def test_a_maximum_below_the_limit_is_not_made_up(days):
    record, months = days.where(days.gust >= 22), wind.Strata(seasons=12)
    true, found = (wind.annual_maxima(r, "season", months) for r in (days, record))
    assert (true < 22).any() and found.where(true < 22).isnull().all()
    xr.testing.assert_equal(found.dropna("year"), true.sel(year=found.dropna("year").year))
    levels = wind.return_levels(record, "gumbel", [50], by="season", draws=0)
    hidden = (wind.annual_maxima(days, "season") < 22).any("year")
    assert hidden.any() and not hidden.all()
    np.testing.assert_array_equal(levels.level[..., 0].isnull(), hidden)


@pytest.mark.parametrize("limit", [1, 3, 6])
def test_a_weibull_is_found_from_the_speeds_above_a_limit(made, limit):
    record = made(5, drift=0)
    shape, _, scale = stats.weibull_min.fit(record.speed.values[record.speed > 0], floc=0)
    fitted = wind.fit_weibull(wind.tabulate(wind.read(record.where(record.speed >= limit))))
    assert (fitted.scale.item(), fitted["shape"].item()) == pytest.approx((scale, shape), rel=0.03)


@pytest.mark.parametrize(
    ("step", "filed", "sectors"),
    [(22.5, 0.5, 12), (22.5, 1, 12), (22.5, 10, 12), (10, 10, 8), (10, 10, 16), (45, 1, 12)],
)
def test_rounded_directions_are_shared_over_the_sectors(made, step, filed, sectors):
    record = made(6)
    true = np.random.default_rng(0).uniform(0, 360, record.sizes["time"])
    rounded = np.round(np.round(true / step) * step / filed) * filed
    record = record.assign(direction=record.direction.copy(data=rounded[None]))
    strata = wind.Strata(sectors=sectors)
    for table in (wind.tabulate(record, "sector", strata), wind.count(record, strata, "own")):
        hours = table["count"].sum([dim for dim in table["count"].dims if dim != "sector"])
        # Four standard errors; without sharing, some sectors are off by 10 to 100 %.
        np.testing.assert_allclose(
            hours, true.size / sectors, atol=4 * np.sqrt(true.size / sectors)
        )


@pytest.mark.parametrize("weakest", [1, 4])
def test_a_table_leaves_out_the_winds_that_its_user_has_masked(sound, recwarn, weakest):
    masked = sound.assign(speed=sound.speed.where(sound.speed >= weakest))
    assert wind.tabulate(masked)["count"].sum() == masked.speed.count()
    assert len(recwarn) == (weakest > 2)
    assert wind.count(masked)["count"].sum() == pytest.approx(masked.speed.count().item())


def test_tens_of_degrees_keep_their_own_sector_in_the_papers_classes(sound):
    wanted = pd.Series((sound.direction[0].dropna("time") + 15) // 30 % 12).value_counts()
    moving = sound.where(sound.direction.notnull())
    found = wind.tabulate(moving, "sector")["count"][0].sum("bin").to_series()
    assert found.rename(lambda centre: centre // 30 % 12).to_dict() == wanted.to_dict()


def test_a_lazy_record_is_seen_in_the_same_way(made):
    first, second = made(7), made(8, station="B")
    frozen = first.assign(speed=first.speed.where(first.time.dt.year != 2003, 0))
    both = wind.combine([frozen, second.where(second.speed >= 3)])
    lazy = both.chunk(station=1)
    xr.testing.assert_equal(wind.observation_status(lazy).compute(), wind.observation_status(both))
    np.testing.assert_allclose(level(lazy, "gumbel"), level(both, "gumbel"))
    xr.testing.assert_allclose(wind.count(lazy).compute(), wind.count(both))
