"""A short year's maximum as a lower bound."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import analysis as wind
from analysis.extremes.classical.annual import fit_maxima, gev_curve
from analysis.extremes.solver import solve
from analysis.extremes.summary import summarise
from analysis.records.record import make_record

FITS = [("gumbel", "pwm"), ("gumbel", "lieblein"), ("gumbel", "ml"), ("gev", "pwm"), ("gev", "ml")]
TIME = pd.date_range("2001", "2020-12-31")
RATE = np.exp(1.5 * np.cos(2 * np.pi * (TIME.day_of_year.values - 15) / 365.25))
RATE *= 20 / RATE.sum()
TRUTH = stats.gumbel_r(20, 2).ppf(0.98)


def days(count, seed=0):
    """Twenty years with stormy winters, whose annual maxima are Gumbel(20, 2)."""
    return np.random.default_rng(seed).gumbel(20 + 2 * np.log(RATE), 2, (count, TIME.size)).clip(0)


def as_record(speed):
    return make_record(TIME, list(map(str, range(len(speed)))), speed, interval_hours=24)


def level(record, family="gumbel", method="pwm", **options):
    model = wind.get_model(family, method=method)
    return wind.return_levels(record, model, [50], draws=0, **options).level


@pytest.mark.parametrize(("family", "method"), FITS)
def test_complete_years_and_the_rule_give_the_plain_fit(family, method):
    speed = days(2)
    speed[0, 100:120] = speed[1, 400:600] = np.nan
    record = as_record(speed)
    plain = solve(gev_curve(fit_maxima(wind.annual_maxima(record), family, method)), [50]).level
    np.testing.assert_array_equal(level(record, family, method, min_coverage=0.9), plain)
    assert (level(record, family, method) == plain).values.ravel().tolist() == [True, False]


@pytest.mark.parametrize(("family", "method"), FITS)
@pytest.mark.parametrize("months", [(6, 7, 8), (12,)])
def test_a_quiet_short_year_leaves_the_levels_nearly_alone(family, method, months):
    speed = days(20)
    speed[:, TIME.year == 2020] = np.where(TIME.month[TIME.year == 2020].isin(months), 6, np.nan)
    record = as_record(speed)
    change = level(record, family, method) / level(record, family, method, min_coverage=0.9) - 1
    assert abs(change).max() < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("method", ["pwm", "lieblein", "ml"])
def test_bounds_beat_dropping_on_random_gaps_and_on_gaps_after_storms(method):
    full = days(200)
    random, broken = full.copy(), full.copy()
    rng = np.random.default_rng(1)
    for row in range(len(full)):
        for start in rng.integers(0, TIME.size, 6):
            random[row, start : start + rng.integers(45, 270)] = np.nan
        for day in np.flatnonzero(full[row] > 24.5):
            broken[row, day] = np.minimum(broken[row, day], 24.5)
            broken[row, day + 1 : day + 150] = np.nan
    for record in map(as_record, (random, broken)):
        bounds, dropped = (level(record, method=method, min_coverage=c) for c in (None, 0.9))
        assert ((bounds - TRUTH) ** 2).mean() < ((dropped - TRUTH) ** 2).mean()
        assert abs((bounds - level(as_record(full), method=method)).mean()) < 0.3


def test_a_gap_weighs_by_the_storms_of_its_season():
    speed = days(40)
    summer, winter = (
        (TIME.year == y) & TIME.month.isin(m) for y, m in [(2003, [6, 7]), (2009, [1, 2])]
    )
    speed[:, summer | winter] = np.nan
    seen = summarise(as_record(speed), "gumbel", min_coverage=None).seen.mean("station")
    expected = [1 - RATE[gap].sum() for gap in (summer, winter)]
    np.testing.assert_allclose(seen.sel(year=[2003, 2009]), expected, atol=0.04)
    seasons = summarise(as_record(speed), "gumbel", "season", min_coverage=None).seen.sel(year=2009)
    assert seasons[:, 0].isnull().all() and (seasons[:, 1:] == 1).all()


def test_the_likelihood_of_short_years_against_scipy(check_profile):
    whole = stats.genextreme(0.1, 20, 2).rvs(30, random_state=3)
    columns = {
        "maximum": [*whole, 24, 25, 9],
        "seen": [1] * 30 + [0.6, 0.5, 0.3],
        "cut": [0] * 30 + [0, 1, 0],
        "complete": [1] * 30 + [0, 0, 0],
    }
    sample = xr.Dataset({name: (("station", "year"), [v]) for name, v in columns.items()})
    curve = wind.get_model("gev", interval="profile").estimate(sample, "year")

    def likelihood(level, scale, shape):
        gev = stats.genextreme(shape, level - scale * stats.genextreme.ppf(0.98, shape), scale)
        seen = gev.logpdf(24) - 0.4 * gev.logcdf(24)
        cut = np.log(-gev.logcdf(25)) + 0.5 * gev.logcdf(25)
        return gev.logpdf(whole).sum() + seen + cut + 0.3 * gev.logcdf(np.median(whole))

    result = solve(curve, [50]).merge(curve.interval([50], 0.95))
    check_profile(result, likelihood, [2, -0.01], [2, -0.3])


@pytest.mark.slow
@settings(max_examples=8)
@given(seed=st.integers(0, 1000), fit=st.sampled_from(FITS), factor=st.floats(0.5, 2))
def test_levels_scale_with_the_speeds_and_ignore_other_stations(seed, fit, factor):
    speed = days(2, seed)
    speed[0, 400:650] = speed[0, 3000:3100] = speed[1, 1000:2500:2] = np.nan
    alone = level(as_record(factor * speed[:1]), *fit)
    np.testing.assert_allclose(alone, factor * level(as_record(speed), *fit)[:1], rtol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("by", ["season", "sector", "cell"])
def test_groups_with_intervals_in_memory_and_lazily(small, by):
    record = small.isel(station=[0, 1]).copy(deep=True)
    record.speed.values[0, 9000:14_000] = np.nan
    options = {"by": by, "draws": 40, "strata": wind.Strata(seasons=2, sectors=4)}
    result = wind.return_levels(record, "gumbel", [50], **options)
    assert result.upper.notnull().all() and "lower bounds: 1963" in result.remarks.values[0]
    assert result.remarks.values[1] == ""
    lazy = wind.return_levels(record.chunk(station=1), "gumbel", [50], **options)
    xr.testing.assert_allclose(lazy[["level", "upper"]].compute(), result[["level", "upper"]])


def test_a_replaced_estimate_is_given_complete_years_only():
    speed = days(1)
    speed[:, 400:600] = np.nan
    record, gumbel = as_record(speed), wind.get_model("gumbel")
    own = dataclasses.replace(
        gumbel, estimate=lambda sample, by: gev_curve(fit_maxima(sample.maximum, "gumbel"))
    )
    for model, rule in [(own, 0.9), (dataclasses.replace(gumbel, name="mine"), None)]:
        result = wind.return_levels(record, model, [50], draws=0)
        assert result.level.item() == level(record, min_coverage=rule).item()


@pytest.mark.slow
def test_hurricane_andrew_raises_the_levels_at_fowey_rocks(real_data):
    record = wind.read(sorted((real_data / "ndbc").glob("fwyf1*")))
    without = record.assign(speed=record.speed.where(record.time.dt.year != 1992))
    for fit in FITS:
        assert level(record, *fit) > level(without, *fit) + 3
        assert level(record, *fit) > level(record, *fit, min_coverage=0.9)
    with pytest.warns(wind.DataWarning, match=r"1992 \(63.1 m/s[^)]*cut off by a gap\)"):
        level(record)
