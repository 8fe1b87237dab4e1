"""The solver and each estimator, against SciPy, pyextremes and closed forms."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import analysis as wind
from analysis.extremes.classical import gev
from analysis.extremes.classical.annual import gev_curve
from analysis.extremes.classical.pot import fit_peaks
from analysis.extremes.classical.tails import exponential_scale, tail_shape
from analysis.extremes.maxima import benard
from analysis.extremes.model import pool
from analysis.extremes.rijkoort.persistence import curve_q_lines
from analysis.extremes.solver import solve
from analysis.extremes.summary import summarise
from analysis.papers.smits.printed import eelde_chain
from analysis.records.record import make_record
from analysis.simulated.weather import hourly_axis
from benchmarks.peers import fit_peer


@given(st.floats(8, 30), st.floats(0.5, 3), st.floats(-0.2, 0.4))
def test_the_solver_gives_scipys_quantiles(location, scale, shape):
    levels = solve(
        gev_curve(xr.Dataset({"location": location, "scale": scale, "shape": shape})),
        [1.5, 50, 1e4],
    )
    np.testing.assert_allclose(
        levels.level,
        stats.genextreme(shape, location, scale).isf(1 / levels.return_period),
        atol=1e-4,
    )


def test_the_solver_takes_the_first_crossing_or_gives_a_reason():
    levels = solve(lambda u: -(1e-3 + (u - 30) ** 2 / 1e3), [100, 10_000])
    assert levels.level[0] == pytest.approx(30 - np.sqrt(1e3 * (-np.log(0.99) - 1e-3)), abs=1e-4)
    assert np.isnan(levels.level[1]) and "does not reach" in levels.reason.values[1]
    with pytest.raises(wind.InputError, match="exceeds 1 year"):
        solve(np.negative, [1])


def test_lieblein_weights_are_the_published_ones():
    three = [[0.656320, 0.255714, 0.087966], [-0.630541, 0.255816, 0.374725]]
    np.testing.assert_allclose(gev.lieblein_weights(3), three, atol=1e-6)
    np.testing.assert_allclose(
        gev.lieblein_weights(15)[0, :3], [0.153184, 0.119314, 0.103196], atol=1e-6
    )
    samples = stats.gumbel_r(20, 2).rvs((4000, 60), random_state=0)
    np.testing.assert_allclose(np.mean(gev.gumbel_lieblein(samples), axis=1), [20, 2, 0], atol=0.02)


@pytest.mark.parametrize(("fit", "orders"), [(gev.gev_pwm, 3), (gev.gumbel_pwm, 2)])
def test_moment_fits_have_the_samples_l_moments(fit, orders):
    sample = stats.genextreme(0.1, 20, 2).rvs(30, random_state=3)
    location, scale, shape = fit(np.append(sample, np.nan))
    population = stats.genextreme(shape, location, scale).ppf((np.arange(400_000) + 0.5) / 400_000)
    np.testing.assert_allclose(
        stats.lmoment(population)[:orders], stats.lmoment(sample)[:orders], atol=1e-3
    )


@pytest.mark.parametrize("shape", [-0.3, 0, 0.3])
def test_likelihood_fits_are_scipys(shape):
    maxima = stats.genextreme(shape, 20, 2).rvs(80, random_state=1)
    c, location, scale = stats.genextreme.fit(maxima, shape, loc=20, scale=2)
    np.testing.assert_allclose(gev.gev_ml(maxima), [location, scale, c], atol=1e-3)
    excess = stats.genpareto(-shape, 0, 2).rvs(150, random_state=1)
    c, _, scale = stats.genpareto.fit(excess, floc=0)
    np.testing.assert_allclose(gev.gpd_ml(excess), [scale, -c], atol=1e-3)


def test_few_maxima_take_the_more_likely_limit_of_the_shape():
    """Their likelihood has no peak. At theta = 1 it is that of a reversed exponential."""
    maxima = np.array([18.0, 18, 21, 21, 21])
    location, scale, shape = gev.gev_ml(maxima)
    bounded = stats.expon(scale=21 - maxima.mean()).logpdf(21 - maxima).sum()
    assert stats.genextreme.logpdf(maxima, shape, location, scale).sum() > bounded + 0.1


def test_storms_and_their_fit_are_those_of_pyextremes(simulated):
    record = simulated.sel(station=["240"])
    peer = fit_peer(record.speed[0].to_series(), "genpareto")
    threshold = peer.extremes_kwargs["threshold"]
    np.testing.assert_array_equal(wind.storms(record, threshold).peak, peer.extremes)
    fitted = fit_peaks(pool(summarise(record, "pot")), "gpd")
    theirs = peer.model.fit_parameters
    assert (fitted.scale.item(), fitted["shape"].item()) == pytest.approx(
        (theirs["scale"], -theirs["c"]), abs=1e-3
    )


def test_storm_rates_count_observed_time_only():
    time = hourly_axis("2001-2006")
    speed = np.where(np.arange(time.size) % 200 == 0, 20.0, 3.0)
    speed[time.astype("datetime64[M]").astype(int) % 12 == 5] = np.nan
    sample = pool(
        summarise(make_record(time, ["a"], speed, step=1), wind.get_model("pot", threshold=10))
    )
    assert fit_peaks(sample).rate.item() == pytest.approx(8766 / 200, rel=0.01)


def test_tails_of_rounded_speeds_are_unbiased():
    edge = xr.DataArray(np.arange(40.0), dims="speed_class")
    counts = edge.copy(data=-1e6 * np.diff(stats.expon(scale=1.2).sf(edge), append=0))
    assert exponential_scale(edge, edge + 1, counts, ["speed_class"]) == pytest.approx(
        1.2, abs=1e-3
    )
    counts = edge.copy(data=-1e6 * np.diff(stats.weibull_min(1.9, scale=6).sf(edge), append=0))
    counts[:3] = [counts[:3].sum(), 0, 0]  # a stalling anemometer
    assert tail_shape(counts, edge) == pytest.approx(1.9, abs=1e-3)


def test_a_known_q_line_is_recovered():
    maxima = xr.DataArray(stats.gumbel_r(18, 2).ppf(benard(np.arange(1, 16), 15)), dims="year")
    line = curve_q_lines(
        lambda u: -np.exp(-(u - 18) / 2 - 0.004 * u**2 + 3), maxima, xr.DataArray(0.0)
    )
    np.testing.assert_allclose(line.to_array(), [-0.004, 3])


def test_the_exact_markov_maximum_is_the_simulators():
    chain = eelde_chain(1.6)
    maxima = chain.simulate(876, 3000, np.random.default_rng(0)).max(axis=1)
    assert stats.kstest(maxima, lambda u: np.exp(chain.log_cdf(u, 876))).pvalue > 0.01
    assert chain.mean_maximum([2]).item() == pytest.approx(
        maxima.reshape(-1, 20).max(axis=1).mean(), abs=0.5
    )
    # Far out the maximum is Gumbel, whose mean lies Euler's constant above the return level.
    level = solve(lambda u: u.copy(data=chain.log_cdf(u.values)), [10_000]).level.item()
    assert chain.mean_maximum([10_000]).item() - level == pytest.approx(
        np.euler_gamma * 1.6, abs=0.01
    )


def test_markov_moves_are_never_counted_across_a_gap():
    time = hourly_axis("2001-2005")
    speed = np.resize([3.0] * 19 + [np.nan] + [9.0] * 19 + [np.nan], time.size)
    moves = pool(
        summarise(make_record(time, ["a"], speed, step=1), "markov")
    ).moves.values.squeeze()
    assert np.trace(moves) == moves.sum() > 0
