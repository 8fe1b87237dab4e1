"""Tuller and Brett's four conditions, against closed forms, SciPy and Vancouver's wind."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from scipy import signal, stats

import analysis as wind
from analysis import plots
from analysis.datasets.catalogue import find_entry
from analysis.datasets.download import to_fetch
from analysis.papers import tuller_brett
from analysis.papers.tuller_brett.experiments import speed_cdf
from analysis.papers.tuller_brett.tables import non_circularity
from analysis.parent.tuller_brett.circular import CONDITIONS, signed_power
from analysis.parent.weibull_fit import FORMS
from analysis.records.record import make_record
from analysis.simulated import weather
from analysis.strata.daylight import is_day

TIME = weather.hourly_axis("2001-2006")
Y, Z = (weather.red_noise(np.random.default_rng(seed), TIME.size, 0.8) for seed in (1, 2))


def record_of(east, north, time=TIME):
    east, north = np.atleast_2d(east, north)
    direction = np.degrees(np.arctan2(-east, -north)) % 360
    names = list(map(str, range(len(east))))
    return make_record(
        time, names, np.hypot(east, north), direction, step=0.1, latitude=52.0, longitude=5.0
    )


def rejected(tests):
    return [name for name in CONDITIONS if tests[name] == "rejected"]


def tables_of(record, **options):
    table = wind.tabulate(record, rounded=False)
    fits = {form: wind.fit_weibull(table, form, "least-squares") for form in FORMS}
    return tuller_brett.make_tables(record, fits, wind.circular_tests(record, **options))


@pytest.mark.parametrize(
    ("east", "north", "expected"),
    [
        (Y, Z, []),
        (signed_power(Y, 2), signed_power(Z, 2), ["normal"]),
        (1.2 * Y, Z, ["equal_variances"]),
        (Y + 0.2, Z, ["zero_means"]),
        (Y, 0.3 * Y + np.sqrt(0.91) * Z, ["uncorrelated"]),
    ],
)
def test_each_violated_condition_is_rejected_and_no_other(east, north, expected):
    assert rejected(wind.circular_tests(record_of(east, north), shape=2)) == expected


def test_the_transformation_undoes_a_power():
    record = record_of(signed_power(Y, 2), signed_power(Z, 2))
    assert rejected(wind.circular_tests(record, shape=1)) == []


def test_the_statistics_are_scipys():
    east, north = 2 * Y + 1, signed_power(Z + Y, 1.3)
    tests = wind.circular_tests(record_of(east, north), shape=2).squeeze()
    distance = stats.kstest(stats.zscore(north, ddof=1), "norm", method="asymp").statistic
    np.testing.assert_allclose(
        tests[["mean_east", "variance_north", "correlation", "difference_north"]].to_array(),
        [east.mean(), north.var(), stats.pearsonr(east, north).statistic, distance],
        rtol=1e-4,
    )


def test_a_sea_breeze_is_found_by_day_and_a_monsoon_in_its_season():
    calm = record_of(Y, Z)
    breeze = wind.circular_tests(record_of(Y + is_day(calm).values, Z), dayparts=True, shape=2)
    assert breeze.zero_means.sel(daypart=["day", "night"]).values.tolist() == [
        ["rejected", "holds"]
    ]
    summer = calm.time.dt.month.isin([7, 8, 9]).values
    monsoon = wind.circular_tests(record_of(Y, Z + summer), "season", {"seasons": 4}, shape=2)
    np.testing.assert_allclose(monsoon.mean_north[0], monsoon.season == "Jul-Sep", atol=0.1)
    assert monsoon.hours.sum() == breeze.hours.sum() == TIME.size


def worth(inside, memory):
    """n² over the sum of the correlations of all pairs, for an autoregressive series."""
    inside = inside.astype(float)
    return inside.sum() ** 2 / (inside @ (2 * signal.lfilter([1], [1, -memory], inside) - inside))


@pytest.mark.parametrize("case", ["whole", "day", "winter", "three-hourly", "selected"])
def test_the_effective_hours_of_a_broken_series_have_a_closed_form(case):
    rng = np.random.default_rng(3)
    record = record_of(*(weather.red_noise(rng, TIME.size, 0.97) for _ in range(2)))
    inside, options, where = np.ones(TIME.size, bool), {}, {}
    if case == "day":
        inside, options, where = is_day(record).values[0], {"dayparts": True}, {"daypart": "day"}
    elif case == "winter":
        inside = record.time.dt.month.values <= 6
        options, where = {"by": "season", "strata": {"seasons": 2}}, {"season": "Jan-Jun"}
    elif case == "three-hourly":
        inside = np.arange(TIME.size) % 3 == 0
        record["speed"] = record.speed.where(inside)
    elif case == "selected":
        inside = record.time.dt.hour.values < 4
        record = record.isel(time=inside)
    tests = wind.circular_tests(record, shape=2, **options).sel(where)
    assert tests.hours.item() == inside.sum()
    assert tests.effective_hours.item() == pytest.approx(worth(inside, 0.97), rel=0.25)


@pytest.mark.slow
def test_a_circular_wind_is_seldom_rejected_by_day_unless_hours_count_as_independent():
    rng, year = np.random.default_rng(4), TIME[:8760]
    east, north = ([weather.red_noise(rng, 8760, 0.95) for _ in range(40)] for _ in range(2))
    share = {}
    for independent in (False, True):
        tests = wind.circular_tests(
            record_of(east, north, year), dayparts=True, shape=2, independent=independent
        )
        share[independent] = (tests[list(CONDITIONS)].to_array() == "rejected").mean()
    assert share[False] < 0.04 and share[True] > 0.4


@pytest.mark.slow
def test_a_station_that_cannot_be_tested_has_a_reason_and_the_rest_go_on():
    record = record_of([Y, Y, Y, Y], [Z, Z, Z, 0 * Z])
    record.direction[1] = np.nan
    record.speed[2, 20:] = np.nan
    tests = wind.circular_tests(record)
    assert tests.reason.values.tolist() == [
        "",
        "most hours have no direction",
        "fewer than 30 hours have a speed and a direction",
        "the wind keeps to one line",
    ]
    assert (tests.normal[1:] == "untested").all() and tests.correlation[1:].isnull().all()
    checks = tuller_brett.check_findings(record, tables_of(record))
    (circular,) = [c for c in checks if "pass all four" in getattr(c, "measure", "")]
    assert "at 0," in circular.rests_on  # the one station that was tested
    assert [text.get_text() for text in plots.draw_circular(record).axes[1].texts] == [
        "No directions"
    ]
    plt.close("all")


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda r: r, {"by": "sector"}, "Choose year or season"),
        (lambda r: r, {"shape": 0}, "no Weibull shape"),
        (lambda r: r.assign(direction=r.direction * np.nan), {}, "need directions"),
        (lambda r: r.isel(time=slice(None, None, 24)), {"dayparts": True}, "no day and night"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(change, options, words):
    with pytest.raises(wind.InputError, match=words):
        wind.circular_tests(change(record_of(Y, Z)), **options)


def test_an_easterly_blows_towards_the_west_and_a_calm_nowhere():
    record = make_record(TIME[:3], ["a"], np.array([3.0, 0, 2]), np.array([90, np.nan, np.nan]))
    vector = wind.components(record).squeeze().to_array()
    np.testing.assert_allclose(vector, [[-3, 0, np.nan], [0, 0, np.nan]], atol=1e-6)


def test_the_turn_of_the_axes_and_non_circularity_have_closed_forms():
    w = (2 * Y + 0.5 + 1j * Z) * np.exp(1j * np.radians(30))
    tables = tables_of(record_of(w.real, w.imag), shape=2)
    assert tables["8"].iloc[0].tolist() == pytest.approx([30, 0.5, 0, 4, 1], abs=0.1, rel=0.03)
    assert non_circularity(tables["5"].join(tables["6"])).item() == pytest.approx(
        abs(np.mean(w**2)) / np.mean(abs(w) ** 2), rel=1e-4
    )


@pytest.mark.parametrize("shape", [1, 2, 3])
def test_the_speed_of_a_circular_normal_wind_against_draws(shape):
    transformed = np.random.default_rng(0).normal(0, np.sqrt(0.5), (2, 20_000))
    speed = np.hypot(*signed_power(transformed, 2 / shape))
    assert stats.kstest(speed, lambda u: speed_cdf(u, shape)).pvalue > 0.01


def test_the_contours_of_a_circular_normal_wind_are_rayleighs_quantiles():
    lines = plots.draw_circular(record_of(3 * Y, 3 * Z)).axes[0].lines
    for line, share in zip(lines, [0.25, 0.5, 0.75, 0.95], strict=False):
        np.testing.assert_allclose(line.get_ydata(), stats.rayleigh(scale=3).ppf(share), rtol=0.08)
    angle, length = plots.draw_circular(record_of(Y + 2, Z)).axes[0].lines[4].get_xydata()[0]
    assert (np.degrees(angle) % 360, length) == pytest.approx((270, 2), rel=0.02)
    plt.close("all")


@pytest.mark.slow
def test_vancouver_leans_today_as_it_did_in_the_paper(real_data):
    entry = find_entry("vancouver")
    assert to_fetch(entry, entry.stations) == {}
    record = wind.load("vancouver")
    tables = tables_of(record)
    for number in "568":
        printed = wind.published.table("tuller-brett", number).loc[["Vancouver"]]
        assert np.sign(tables[number]).equals(np.sign(printed))
    breeze = wind.circular_tests(record, dayparts=True).mean_east.squeeze()
    # The sea lies to the west.
    xr.testing.assert_equal(breeze > 0, breeze.daypart == "day")
