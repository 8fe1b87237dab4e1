import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis import Strata, count, fit, fit_weibull, published, tabulate
from analysis.records.record import make_record
from analysis.records.units import KNOT
from analysis.simulated.weather import hourly_axis
from analysis.strata.classes import edge_below
from analysis.strata.daylight import day_elevation, is_day, solar_elevation

TIME = hourly_axis("2001-2004")


def test_sector_edges_follow_smits_table_3_3():
    directions = np.array([344.9, 345, 360, 0, 14.9, 15, 44, 45, np.nan])
    assert Strata().sector_index(directions).tolist() == [10, 11, 11, 11, 11, 0, 0, 1, 12]
    assert Strata(sectors=18, sector_shift=-5).sector_index(
        np.array([4, 5, 24, 25.0])
    ).tolist() == [17, 0, 0, 1]


def test_a_shifted_season_spans_new_year():
    strata = Strata(season_shift=-1)
    assert strata.coords()["season"].values[0] == "Dec-Jan"
    assert strata.season_index(TIME)[[0, 31 * 24, -1]].tolist() == [0, 1, 0]


def test_edges_lie_midway_between_recordable_values():
    np.testing.assert_allclose(edge_below([0, 2, 3], 1), [0, 1.5, 2.5])
    np.testing.assert_allclose(edge_below(2, [0.1, KNOT, 0]), [1.95, 3.5 * KNOT, 2])


def test_day_hours_are_those_of_table_3_4(simulated):
    hours = count(simulated.isel(station=[0])).hours.mean("sector")[0]
    np.testing.assert_allclose(hours, published.table("smits", "3.4"), atol=0.0051)


def test_calms_are_shared_in_proportion_to_the_remaining_hours():
    speed, direction = (
        np.array([5.0, 5, 5, 5, 1, 0, 1, 1]),
        np.array([90, 90, 90, 270, 180, np.nan, 180, 180]),
    )
    record = make_record(TIME[:8], ["a"], speed, direction, step=1, latitude=52, longitude=5)
    weak = count(record)["count"].sel(speed_class=0).sum(["station", "season", "daypart"])
    assert weak.sel(sector=[90, 180, 270]).values.tolist() == [3, 0, 1]


@given(st.sampled_from([1, 3, 12]), st.integers(1, 20), st.integers(0, 99))
def test_no_hour_is_lost_in_counting(seasons, sectors, seed):
    rng, size = np.random.default_rng(seed), 2000
    speed, direction = np.round(rng.gamma(2, 3, size)), rng.uniform(0, 360, size)
    speed[rng.random(size) < 0.1] = direction[rng.random(size) < 0.1] = np.nan
    record = make_record(
        TIME[:size], ["a"], speed, direction, step=np.where(np.arange(size) < 900, 0.5, 1)
    )
    assert count(record, Strata(seasons, sectors))["count"].sum() == pytest.approx(
        np.isfinite(speed).sum()
    )


@pytest.mark.parametrize("steps", [(1, 1), (KNOT, KNOT), (KNOT, 1)])
def test_rounding_does_not_bias_the_fit_even_if_the_step_changes(steps):
    true = stats.weibull_min(2, scale=6).ppf(
        np.random.default_rng(0).permutation(TIME.size) / TIME.size
    )
    step = np.repeat(steps, TIME.size // 2)
    record = make_record(TIME, ["a"], np.round(true / step) * step, 90, step=step)
    for fitted in (fit(record, Strata(1, 1)), fit_weibull(tabulate(record))):
        assert (fitted.scale.item(), fitted["shape"].item()) == pytest.approx((6, 2), rel=0.005)


def test_the_sun_at_the_solstices_and_its_match_to_the_table():
    noon = np.array(["2021-06-21T12:02", "2021-12-21T11:58"], dtype="datetime64[s]")
    np.testing.assert_allclose(solar_elevation(noon, 52, 0), [38 + 23.44, 38 - 23.44], atol=0.05)
    assert day_elevation()[1] > 0.96


def test_day_follows_the_sun_outside_the_netherlands():
    day = is_day(make_record(TIME, ["Sydney"], 1.0, latitude=-34, longitude=151))[0]
    by_hour = day.groupby("time.hour").mean()
    assert (by_hour[2], by_hour[14]) == (1, 0)
    assert day.sel(time="2001-12").sum() > day.sel(time="2001-07").sum()
