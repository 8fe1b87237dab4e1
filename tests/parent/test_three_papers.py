"""The Weibull toolbox and the gust relation."""

import numpy as np
import pytest
import xarray as xr
from scipy import integrate, stats

import analysis as wind
from analysis.parent.bulgaria import gust
from analysis.parent.weibull import weibull, weibull_moment
from analysis.parent.weibull_fit import METHODS
from analysis.records.record import make_record
from analysis.simulated import stand_ins, weather

TIME = weather.hourly_axis("2001-2010")
EVEN = (np.arange(TIME.size) + 0.5) / TIME.size


def record_of(speed, step=0.5):
    return make_record(TIME, ["a"], np.round(speed / step) * step, 90, step=step)


@pytest.mark.parametrize(
    ("form", "method"),
    [
        (f, m)
        for f in ("ordinary", "hybrid", "three-parameter")
        for m in METHODS
        if (f[0], m) != ("t", "energy")
    ],
)
def test_every_estimator_recovers_known_parameters(form, method):
    calm, location = 0.2 * (form == "hybrid"), 1.5 * (form == "three-parameter")
    speed = stats.weibull_min(2.2, location, 7).ppf(((EVEN - calm) / (1 - calm)).clip(0)) * (
        calm < EVEN
    )
    fitted = wind.fit_weibull(wind.tabulate(record_of(speed)), form, method)
    np.testing.assert_allclose(fitted.to_array()[:, 0], [7, 2.2, location, calm], atol=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_zeros_and_empty_strata_break_nothing(method):
    speed = np.where(EVEN < 0.3, 0, stats.weibull_min(2, scale=5).rvs(TIME.size, random_state=0))
    scale = wind.fit_weibull(wind.tabulate(record_of(speed), "sector"), method=method).scale[0]
    assert scale.notnull().values.tolist() == (scale.sector == 90).values.tolist()


def test_likelihood_is_scipys_for_interval_censored_speeds():
    speed = np.round(stats.weibull_min(1.8, scale=5).rvs(TIME.size, random_state=1))
    speed[3000:] = np.nan
    data = stats.CensoredData.interval_censored((speed[:3000] - 0.5).clip(0), speed[:3000] + 0.5)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    fitted = wind.fit_weibull(wind.tabulate(record_of(speed, 1)))
    assert (fitted.scale.item(), fitted["shape"].item()) == pytest.approx((scale, shape), abs=1e-3)


def test_moments_power_and_hours_against_scipy():
    law, fitted = stats.weibull_min(1.7, -0.8, 5), weibull(5, 1.7, -0.8)
    cube = integrate.quad(lambda u: u**3 * law.pdf(u), 0, 80)[0]
    assert weibull_moment(fitted, 3).item() == pytest.approx(cube)
    assert wind.power_density(fitted).item() == pytest.approx(1.225 / 2 * cube)
    assert wind.hours_between(fitted, 4, 6).item() == pytest.approx(
        8766 * (law.cdf(6) - law.cdf(4))
    )
    assert wind.weibull_quantile(fitted, 0.9).item() == pytest.approx(law.ppf(0.9))


def test_only_complete_days_count():
    speed = np.arange(72.0)
    speed[30] = np.nan
    days = gust.daily(make_record(TIME[:72], ["a"], speed, gust=speed + 1))
    np.testing.assert_array_equal(
        [days.speed[0], days.gust[0]], [[11.5, np.nan, 59.5], [24, np.nan, 72]]
    )


def test_an_exact_power_law_is_recovered_and_travels():
    days = stand_ins.gust_pairs(0).isel(station=[2])
    training, testing = gust.hold_out(days.assign(gust=2.5 * days.speed**0.9), seed=0)
    assert testing.speed.count() / days.speed.count() == pytest.approx(0.1, abs=0.015)
    assert not (training.speed.notnull() & testing.speed.notnull()).any()
    mean, highest = gust.fit_pair(training)
    law = gust.power_law(mean, highest)
    assert (law.factor.item(), law.exponent.item()) == pytest.approx((2.5, 0.9), abs=0.01)
    assert gust.gust_errors(law, testing).rms_relative < 0.3
    xr.testing.assert_allclose(gust.transfer(law, mean).scale, highest.scale)


def test_refitting_every_days_gust_is_transforming_the_parameters():
    days, law = stand_ins.gust_pairs(0), xr.Dataset({"factor": 2.4, "exponent": 0.8})
    xr.testing.assert_allclose(
        gust.calculated_fit(law, days)[["scale", "shape"]],
        gust.transfer(law, wind.fit_weibull(wind.tabulate(days)))[["scale", "shape"]],
        rtol=0.003,
    )


@pytest.mark.slow
def test_knmi_gust_relations_match_an_independent_calculation(knmi):
    law = gust.power_law(*gust.fit_pair(gust.paired(gust.daily(knmi.sel(station=["240", "310"])))))
    np.testing.assert_allclose(law.to_array(), [[3.205, 2.677], [0.829, 0.868]], rtol=0.005)
