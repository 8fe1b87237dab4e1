"""Trends and breaks in annual maxima."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import analysis as wind
from analysis.extremes.checks.steadiness import change_remarks, check_changes
from analysis.plots import draw_changes
from analysis.records.changes import find_changes, may_change

YEARS = np.arange(1961, 2021)


def remarks(maxima):
    years = YEARS[: np.shape(maxima)[1]]
    return change_remarks(xr.DataArray(maxima, {"year": years}, ("station", "year")))


@pytest.mark.parametrize("decimals", [0, 3])
def test_false_alarms_on_steady_records_even_with_a_hurricane(decimals):
    maxima = np.random.default_rng(0).gumbel(20, 2, (600, 30)).round(decimals)
    assert 0.025 < np.mean(list(map(bool, remarks(maxima)))) < 0.075
    maxima[:, -1] = 63
    assert np.mean(list(map(bool, remarks(maxima)))) < 0.1


def test_two_breaks_are_found_and_sized():
    maxima = (
        np.random.default_rng(0).gumbel(20, 0.7, 60) - 5 * (YEARS >= 1980) + 3 * (YEARS >= 2000)
    )
    maxima[5] = np.nan
    _, *breaks = find_changes(YEARS, maxima)
    np.testing.assert_allclose([b.year for b in breaks], [1980, 2000], atol=1)
    np.testing.assert_allclose([b.size for b in breaks], [-5, 3], atol=0.7)


def test_a_breaks_p_value_against_scipys_permutation_test():
    maxima = np.random.default_rng(3).gumbel(20, 2, 16) + 2 * (np.arange(16) > 7)

    def greatest(x, axis):
        splits = np.arange(5, 12)
        u = [(x[..., :k, None] > x[..., None, k:]).sum(axis=(-1, -2)) for k in splits]
        pairs = splits * (16 - splits)
        return (np.abs(np.transpose(u) - pairs / 2) / np.sqrt(pairs)).max(axis=-1)

    expected = stats.permutation_test(
        [maxima], greatest, permutation_type="pairings", alternative="greater", rng=0
    ).pvalue
    assert find_changes(YEARS[:16], maxima)[1].p == pytest.approx(
        expected, abs=3 * np.sqrt(expected / 2000)
    )


def test_a_slight_trend_in_whole_metres_a_second_is_not_given_as_zero():
    maxima = np.random.default_rng(0).gumbel(15 - 0.015 * (YEARS - 1990), 0.6, (100, 60)).round()
    trends = [find_changes(YEARS, row)[0] for row in maxima]
    assert np.mean([trend.size for trend in trends]) == pytest.approx(-0.15, abs=0.02)
    assert all(trend.size < 0 for trend in trends if trend.found)


@given(seed=st.integers(0, 1000), size=st.integers(10, 60))
def test_the_tests_depend_on_ranks_only(seed, size):
    maxima = np.random.default_rng(seed).gumbel(20 + np.arange(size) / 10, 2).round()
    plain, stretched = (find_changes(YEARS[:size], m) for m in (maxima, maxima**3))
    assert [c.p for c in plain] == [c.p for c in stretched]


def test_empty_constant_and_short_stations_get_no_remark(small):
    rising = np.arange(20.0)
    assert remarks([rising * np.nan, rising * 0, np.where(rising < 9, rising, np.nan)]) == [[]] * 3
    with pytest.warns(wind.DataWarning, match="8 complete years are too few"):
        table = check_changes(small)
    assert table.empty
    plt.close(draw_changes(wind.annual_maxima(small), table))


def test_de_bilt_and_leeuwarden(real_data):
    files = ["knmi-daily/etmgeg_260.zip", "knmi-formats/etmgeg_270.csv"]
    record = wind.read([real_data / name for name in files])
    table = check_changes(record, variable="max_speed")
    maxima = wind.annual_maxima(record, variable="max_speed")
    assert table.found.all() and (table["size"] < 0).all()
    bilt, leeuwarden = (note.text for (note,) in change_remarks(maxima))
    assert "-5.3 m/s from 1961" in bilt and "a decade over 1951-2020" in leeuwarden
    figure = draw_changes(maxima, table)
    steps = figure.axes[0].lines[-1]
    assert steps.get_xdata()[1] == 1960.5
    assert np.ptp(steps.get_ydata()) == pytest.approx(5.3, abs=0.05)
    plt.close(figure)


@pytest.mark.parametrize("size", [10, 15, 40, 100])
def test_the_quick_look_misses_no_change(size):
    rng, years = np.random.default_rng(size), np.arange(size) + 1900
    rows = rng.gumbel(20, 2, (150, size)) + np.linspace(0, 1, size) * rng.uniform(
        0, 30 / size**0.5, (150, 1)
    )
    rows[::2] = rows[::2].round()
    found = np.array([any(c.found for c in find_changes(years, row)) for row in rows])
    looked = np.array([may_change(row) for row in rows])
    assert 20 < found.sum() <= looked.sum() < found.sum() + 20 and looked[found].all()
