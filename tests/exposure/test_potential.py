"""Potential wind from made-up gusts over a known ground, and from KNMI's real ones."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import analysis as wind
from analysis.datasets.loading import load_holdout
from analysis.exposure.gustiness import DAILY_EXCESS
from analysis.records.record import make_record
from analysis.records.sampling import Sampling, with_samplings
from analysis.records.units import KNOT
from analysis.simulated.weather import hourly_axis

TIME = hourly_axis("2001-2010")
YEAR = TIME.astype("M8[Y]").astype(int) + 1970
SUMMER = np.isin(TIME.astype("M8[M]").astype(int) % 12, range(4, 10))
CENTRES = np.arange(15, 360, 20)


def rose(degrees):
    """Open water to the west (0.002 m), and trees to the east (0.5 m)."""
    return 0.002 * 250 ** ((1 + np.sin(np.radians(degrees))) / 2)


def factor(height, z0):
    return np.log(60 / z0) * np.log(10 / 0.03) / (np.log(height / z0) * np.log(60 / 0.03))


def mast(height=10.0, rougher=1.0, step=KNOT, seed=0):
    """A record over the `rose`, and the potential wind from which it was made."""
    rng = np.random.default_rng(seed)
    direction = 10.0 * np.repeat(rng.integers(1, 37, TIME.size // 6), 6)
    potential = 7 * rng.weibull(2.2, TIME.size)
    z0 = rose(direction) * rougher
    speed = potential / factor(height, z0)
    excess = 0.88 * 2.2 * 0.4 * 3.48 / np.log(height / z0) * rng.gamma(25, 1 / 25, TIME.size)
    speed, gust = (np.round(v / step) * step for v in (speed, speed * (1 + excess)))
    direction = np.where(speed > 0, direction, np.nan)
    place = {"latitude": 52, "longitude": 5}
    return make_record(TIME, ["m"], speed, direction, step=step, gust=gust, **place), potential


@pytest.mark.parametrize("height", [10, 25])
def test_a_known_roughness_rose_is_recovered(height):
    record, potential = mast(height)
    found = wind.exposure_factors(record, height)
    np.testing.assert_allclose(found.roughness[0, 0, 0], rose(CENTRES), rtol=0.15)
    np.testing.assert_allclose(found.factor[0, 0, 0], factor(height, rose(CENTRES)), rtol=0.005)
    assert (found.factor == found.factor[:, :1, :1].values).all(), "nothing changed, so one rose"
    corrected = wind.potential_wind(record, height)
    assert corrected.speed.mean() == pytest.approx(potential.mean(), rel=0.003)
    strong = corrected.where(corrected.speed > 8)
    open_land = 1 + 0.88 * 2.2 * 0.4 * 3.48 / np.log(10 / 0.03)
    assert (strong.gust / strong.speed).mean() == pytest.approx(open_land, abs=0.01)


def test_the_intervals_cover_the_truth():
    covered = []
    for seed in range(6):
        record = wind.select(mast(seed=seed, step=0.1)[0], years=2001)
        found, true = wind.exposure_factors(record, 10), factor(10, rose(CENTRES))
        covered.append((found.factor_lower < true) & (true < found.factor_upper))
    assert 0.88 < np.mean(covered) < 1


def test_seasons_and_periods_are_kept_apart_where_they_differ():
    record, _ = mast(rougher=np.where(YEAR >= 2007, 0.3, np.where(SUMMER, 2, 1)))
    found = wind.exposure_factors(record, 10).squeeze("station")
    assert found.period.values.tolist() == [2001] * 6 + [2007] * 4
    over = (found.roughness / rose(found.sector)).median("sector").sel(year=[2006, 2007])
    np.testing.assert_allclose(over, [[1, 2], [0.3, 0.3]], rtol=0.1)
    assert set(wind.exposure_factors(record, 10, breaks=[2004]).period.values[0]) == {2001, 2004}


def test_years_without_gusts_borrow_the_roughness_and_say_so():
    record, potential = mast(np.where(YEAR < 2003, 20, 10))
    record = record.assign(gust=record.gust.where(record.time.dt.year > 2005))
    with pytest.warns(wind.DataWarning, match="2001-2005 have too few gusts, and borrow"):
        found = wind.exposure_factors(record, {2001: 20, 2003: 10})
    assert found.borrowed.values[0].tolist() == [True] * 5 + [False] * 5
    early = wind.potential_wind(record, factors=found).speed[0, YEAR < 2003]
    assert early.mean() == pytest.approx(potential[YEAR < 2003].mean(), rel=0.005)


@pytest.mark.parametrize(
    "reported",
    [lambda r: r.gust - r.speed > 9.5 * KNOT, lambda r: r.gust > 24.5 * KNOT],
    ids=["ten knots above the mean", "from 25 knots"],
)
def test_gusts_reported_only_when_strong_do_not_bias_the_factors(reported):
    record, _ = mast()
    with pytest.warns(wind.DataWarning, match="reported only when strong"):
        found = wind.exposure_factors(record.assign(gust=record.gust.where(reported(record))), 10)
    np.testing.assert_allclose(found.factor[0, 0, 0], factor(10, rose(CENTRES)), rtol=0.012)


def test_a_record_with_no_direction_gets_one_factor():
    record, potential = mast()
    with pytest.warns(wind.DataWarning, match="one factor serves all"):
        corrected = wind.potential_wind(record.assign(direction=record.direction * np.nan), 10)
    assert np.ptp(corrected.step.values) < 1e-12
    assert corrected.speed.mean() == pytest.approx(potential.mean(), rel=0.03)


@given(st.integers(1, 36), st.integers(0, 99))
def test_own_factors_follow_the_sectors_of_strata(sectors, seed):
    rng = np.random.default_rng(seed)
    own, direction = rng.uniform(0.5, 2, sectors), np.append(np.arange(1.0, 361), np.nan)
    record = make_record(TIME[:361], ["m"], 5.0, direction, step=1.0)
    corrected = wind.potential_wind(record, factors=own)
    expected = np.append(np.roll(own, -1), own.mean())
    np.testing.assert_allclose(
        corrected.step[0], expected[wind.Strata(sectors=sectors).sector_index(direction)]
    )
    np.testing.assert_allclose(corrected.speed, 5 * corrected.step)


def test_own_roughness_and_the_plain_height_correction():
    record = make_record(TIME[:2], ["m"], 10.0, np.array([90, 270]), gust=15.0)
    corrected = wind.potential_wind(record, 10, roughness={90: 0.5, 270: 0.03})
    np.testing.assert_allclose(corrected.speed[0], [10 * factor(10, 0.5), 10])
    lowered = wind.at_height(record, 40, roughness=0.0002)
    np.testing.assert_allclose(lowered.speed, 10 * np.log(5e4) / np.log(2e5))
    np.testing.assert_allclose(lowered.gust - lowered.speed, 5)
    assert (corrected.wind, lowered.wind) == ("potential", "height-corrected")
    with pytest.warns(wind.DataWarning, match="gusts are left out"):
        assert "gust" not in wind.potential_wind(record, factors=1.1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: wind.potential_wind(r), "height is not known"),
        (lambda r: wind.potential_wind(r, 100), "from 2 to 60 m"),
        (lambda r: wind.potential_wind(r, "tall"), "Cannot read the height"),
        (lambda r: wind.potential_wind(r, {"other": 10}), "Station m: the anemometer"),
        (lambda r: wind.potential_wind(r.drop_vars("gust"), 10), "no gusts .* `roughness`"),
        (lambda r: wind.potential_wind(r.assign(gust=r.gust * np.nan), 10), "No sector has"),
        (lambda r: wind.potential_wind(r.assign(gust=r.speed), 10), "1.00 times the mean"),
        (lambda r: wind.potential_wind(r, 10, roughness=3), "over a seventh"),
        (lambda r: wind.potential_wind(r, 10, roughness=[0.1, 0]), "positive numbers"),
        (lambda r: wind.potential_wind(r, factors=110), "outside 0.3 to 3"),
        (lambda r: wind.potential_wind(r, 10, factors=1.1), "either them or those"),
        (lambda r: wind.potential_wind(wind.potential_wind(r, 10), 10), "corrected twice"),
        (lambda r: wind.potential_wind(wind.at_height(r, 20), 10), "corrected twice"),
        (lambda r: wind.at_height(wind.combine([r, wind.load(stations=240)]), 20), "mixed wind"),
    ],
)
def test_what_cannot_be_corrected_gets_a_message(call, message):
    with pytest.raises(wind.InputError, match=message):
        call(wind.select(mast()[0], years=2001))


def test_saved_and_lazy_records_stay_corrected(tmp_path):
    record = wind.select(mast()[0], years="2001-2005")
    wind.save(wind.exposure_factors(record, 10), tmp_path / "factors.nc")
    corrected = wind.potential_wind(record, factors=wind.open_saved(tmp_path / "factors.nc"))
    lazy = wind.potential_wind(record.chunk(station=1), 10)
    assert lazy.speed.chunks
    xr.testing.assert_identical(lazy.compute(), corrected)
    xr.testing.assert_allclose(wind.fit(lazy).scale.compute(), wind.fit(corrected).scale)
    wind.save(corrected, tmp_path / "record.nc")
    assert wind.return_levels(wind.read(tmp_path / "record.nc"), draws=0).wind == "potential"


@pytest.mark.slow
def test_knmi_comes_near_table_b1(knmi):
    """The measured figures and the factors are those of a separate calculation."""
    printed, spread = wind.published.table("smits", "B.1").scale, {}
    for record in (knmi, wind.potential_wind(knmi)):
        scale = wind.fit(record).scale.mean(["season", "sector"]).to_series()
        spread[record.wind] = 100 * (scale / printed).std()
    assert spread["measured"] == pytest.approx(9.9, abs=0.05) and spread["potential"] <= 6
    found = wind.exposure_factors(knmi.sel(station=["240", "310"])).factor
    ends = [f(["year", "half", "sector"]) for f in (found.min, found.max)]
    np.testing.assert_allclose(ends, [[1.02, 0.82], [1.13, 0.92]], atol=0.015)


@pytest.mark.slow
def test_real_gusts_cut_as_at_an_airport_give_the_same_factors(knmi):
    record = knmi.sel(station=["240", "310", "380"])
    cut = record.assign(gust=record.gust.where(record.gust - record.speed >= 5))
    whole, found = (wind.exposure_factors(r, breaks=[]).factor for r in (record, cut))
    np.testing.assert_allclose(found, whole, rtol=0.02)


@pytest.mark.slow
def test_the_daily_constant_is_what_knmis_hours_give(knmi):
    ratios = []
    for record in (knmi, load_holdout("knmi-2011-2024")):
        hours = record[["speed", "gust"]]
        daily, hourly = (
            (r.gust / r.speed - 1).where(r.speed >= 6).mean("time")
            for r in (hours.coarsen(time=24).max(), hours)
        )
        ratios += list(daily / hourly)
    assert (len(ratios), round(float(np.mean(ratios)), 2)) == (19, DAILY_EXCESS)


def test_gusts_that_lose_their_hourly_mean_are_counted_beside_a_maximum():
    record = wind.load(stations="240", years="1962").assign_attrs(wind="measured")
    record = record.assign(gust=1.5 * record.speed, max_speed=1.1 * record.speed).copy(deep=True)
    record.speed[0, :3] = np.nan
    assert "3 gusts with no mean" in wind.at_height(record, 20).notes


def as_of(source, station, first=2001):
    """Two years of the made-up mast, as a provider's station."""
    record = wind.select(mast()[0], years="2001-2002").assign_attrs(source=source)
    time = record.time + (np.datetime64(str(first), "s") - TIME[0])
    return record.assign_coords(station=[station], time=time)


def test_de_bilt_has_no_default_height_before_1961():
    record = as_of("KNMI", "260", 1960)
    for correct in (wind.potential_wind, lambda r: wind.at_height(r, None)):
        with pytest.raises(wind.InputError, match="before 1961 is not known.*`years` 1961-1961"):
            correct(record)
    assert wind.exposure_factors(record, {1900: 30, 1961: 10}).height.values.tolist() == [[30, 10]]
    later = wind.select(record, years=1961)
    beside = wind.combine([later, as_of("KNMI", "270", 1960)])
    assert (wind.exposure_factors(beside).height == 10).all()


@pytest.mark.slow
def test_a_named_dataset_leaves_out_the_years_of_unknown_height(real_data):
    measured, corrected = (wind.load("knmi-daily", potential=p) for p in (False, True))
    early = [r.max_speed.sel(time=slice("1960")).count("time") for r in (measured, corrected)]
    assert early[1].sel(station="260") == 0 and early[1][2] == early[0][2] > 0
    assert f"Station 260: {early[0][0].item()} times before 1961 are left out" in corrected.notes


def test_the_florida_masts_have_their_heights_and_other_buoys_none():
    found = wind.exposure_factors(as_of("NOAA NDBC", "FWYF1"), roughness=0.0002)
    assert (found.height == 43.9).all()
    with pytest.raises(wind.InputError, match="height is not known"):
        wind.exposure_factors(as_of("NOAA NDBC", "44013"), roughness=0.0002)


def test_knmis_sea_stations_are_not_reduced_twice():
    record = as_of("KNMI", "320")
    np.testing.assert_allclose(wind.at_height(record, None).speed, record.speed)
    with pytest.warns(wind.DataWarning, match="reduces them twice") as caught:
        wind.at_height(record, 38)
    notes = [w.message.note for w in caught if w.category is wind.DataWarning]
    gravest = max(notes, key=lambda note: note.severity)
    assert (gravest.code, gravest.stations) == ("reduced-twice", ("320",))


def test_gusts_too_weak_for_any_sea_are_noted():
    record = as_of("", "m")
    with pytest.warns(wind.DataWarning, match="18 of 18 sectors the gusts are too weak"):
        wind.exposure_factors(record.assign(gust=1.12 * record.speed), 16)


def test_stations_with_the_same_doubt_share_one_note(recwarn):
    record = wind.combine([as_of("", station) for station in "ab"])
    wind.exposure_factors(record.assign(gust=1.12 * record.speed), 16)
    notes = [w.message.note for w in recwarn if w.category is wind.DataWarning]
    assert [note.stations for note in notes if note.code == "too-smooth"] == [("a", "b")]


def test_gusts_of_a_few_minutes_do_not_pass_for_the_hours(recwarn):
    record = with_samplings(as_of("", "m"), {"gust": [Sampling(3, 600)]})
    wind.exposure_factors(record, 10, peak_factor=2.9)
    assert not [w for w in recwarn if "highest of 10 min" in str(w.message)]
    with pytest.warns(wind.DataWarning, match="highest of 10 min"):
        wind.exposure_factors(record, 10)


@pytest.mark.parametrize("roughness", [None, [0.03, 0.1]])
def test_the_factors_have_the_names_that_cf_asks_for(roughness):
    found = wind.exposure_factors(as_of("", "m"), 10, roughness=roughness)
    named = {name for name, variable in found.variables.items() if "long_name" in variable.attrs}
    assert {*found.data_vars, *found.dims} - named == {"station"} and found.title and found.history
