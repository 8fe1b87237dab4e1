"""A corrected record must give what the same wind gives unrounded, whatever the factors."""

import numpy as np
import pytest

import analysis as wind
from analysis.extremes.storms import storm_peaks
from analysis.parent.frequency import cumulative
from analysis.records.record import make_record
from analysis.simulated import weather

TIME = weather.hourly_axis("1951-2010")
ONE = wind.Strata(1, 1)


@pytest.fixture(scope="module", params=[[1.0], [1.27], [0.83, 1.31, 1.1]], ids=str)
def pair(request):
    """The true potential wind, and the same measured in whole m/s and then corrected."""
    rng = np.random.default_rng(5)
    level = weather.red_noise(rng, TIME.size, 0.93)
    direction = np.ceil(360 * (weather.wandering(rng, level) % 1))
    true = make_record(TIME, ["m"], weather.weibull_speed(level, 6, 2.3), direction)
    factor = wind.potential_wind(true.assign(speed=true.speed * 0 + 1), factors=request.param).speed
    measured = true.assign(speed=(true.speed / factor).round(), step=true.step + 1)
    return true, wind.potential_wind(measured, factors=request.param)


def test_classes_and_fits(pair):
    true, corrected = (wind.fit(record, ONE) for record in pair)
    for name in ("scale", "shape"):
        assert corrected[name].item() == pytest.approx(true[name].item(), rel=0.002)
    true, corrected = (wind.count(record, ONE)["count"].squeeze() for record in pair)
    np.testing.assert_allclose(corrected[:, :12], true[:, :12], rtol=0.04)


def test_frequency_tables_keep_their_calms(pair):
    table = wind.tabulate(pair[1]).squeeze("station")
    assert table["count"][0] == (pair[1].speed == 0).sum()
    expected = (pair[0].speed < table.upper).mean(["station", "time"])
    np.testing.assert_allclose(cumulative(table), expected, atol=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "within"),
    [
        ("A", 0.005),
        ("markov", 0.01),
        ("storm-persistence", 0.01),
        ("recommended", 0.01),
    ],
)
def test_levels_do_not_depend_on_where_the_grids_fall(pair, model, within):
    true, corrected = (
        wind.return_levels(record, model, [100], strata=ONE, draws=0) for record in pair
    )
    assert corrected.level.item() == pytest.approx(true.level.item(), rel=within)


@pytest.mark.slow
@pytest.mark.parametrize("asked", [11.7, 12, 12.3, 12.6])
def test_a_threshold_is_the_one_that_the_peaks_had_to_pass(pair, asked):
    passed = storm_peaks(pair[1], ONE, "year", asked).threshold.item()
    true, corrected = (
        wind.return_levels(record, wind.get_model("pot", threshold=threshold), [100], draws=0)
        for record, threshold in zip(pair, (passed, asked), strict=True)
    )
    assert corrected.level.item() == pytest.approx(true.level.item(), rel=0.015)
