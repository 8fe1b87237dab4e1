"""Profile-likelihood intervals."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import analysis as wind
from analysis.extremes.classical.annual import fit_maxima
from analysis.extremes.classical.likelihood import maximise
from analysis.extremes.classical.short_years import as_evidence
from analysis.extremes.model import pool
from analysis.extremes.summary import summarise

# Annual highest sea levels (cm) at Port Pirie, 1923-1987, from Coles (2001).
PORT_PIRIE = """403 383 365 388 401 408 418 380 436 396 398 469 385 396 385 393 375 363 357 425 397
405 424 422 373 437 406 371 396 406 455 379 389 411 385 386 386 421 401 411 424 396 421 374 385 388
366 411 371 418 390 378 391 372 400 366 362 433 455 375 408 390 388 394 433"""


def profile(record, name, periods=(50,), by="year", **options):
    model = wind.get_model(name, interval="profile", **options)
    return wind.return_levels(record, model, periods, by=by, strata=wind.Strata(2, 4))


def test_port_pirie(listed):
    """Coles's 10- and 100-year levels, and the fit and ln L of R's ismev."""
    maxima = np.array([PORT_PIRIE.split()], float) / 100
    result = profile(listed(maxima), "gev", [10, 100])
    np.testing.assert_allclose(result.level[0], [4.30, 4.69], atol=0.005)
    fitted, height = maximise(as_evidence(maxima, 1 + 0 * maxima, 0 * maxima), True)
    np.testing.assert_allclose([*fitted[:, 0], *height], [3.8747, 0.198, 0.0501, 4.3391], atol=1e-4)


def test_gumbel_by_likelihood_against_scipy():
    maxima = stats.gumbel_r(20, 2).rvs((6, 12), random_state=0)
    maxima[0, 0], maxima[1, :4] = 70, np.nan
    fitted = fit_maxima(xr.DataArray(maxima, dims=("station", "year")), "gumbel", "ml")
    expected = [stats.gumbel_r.fit(row[np.isfinite(row)]) for row in maxima]
    np.testing.assert_allclose(np.transpose([fitted.location, fitted.scale]), expected, rtol=1e-6)


@pytest.mark.parametrize(("name", "shape"), [("gumbel", 0), ("gev", 0.2), ("gev", -0.2)])
def test_maxima_against_brute_force(listed, check_profile, name, shape):
    maxima = stats.genextreme(shape, 20, 2).rvs(30, random_state=1)

    def likelihood(level, scale, shape=0):
        location = level - scale * stats.genextreme.ppf(0.98, shape)
        return stats.genextreme.logpdf(maxima, shape, location, scale).sum()

    starts = [[2]] if name == "gumbel" else [[2, 0.1], [2, -0.1], [2, -0.5]]
    check_profile(profile(listed(maxima), name), likelihood, *starts)


@pytest.mark.parametrize("tail", ["exponential", "gpd"])
def test_peaks_against_brute_force_with_the_rate_free(small, check_profile, tail):
    record = small.isel(station=[0])
    noise = np.random.default_rng(0).uniform(0, 0.5, record.speed.shape)
    record = record.assign(speed=record.speed + noise, step=0 * record.step)
    sample = pool(summarise(record, wind.get_model("pot", threshold=16)))
    excess = sample.peak.values[np.isfinite(sample.peak.values)] - 16

    def likelihood(level, rate, shape=0):
        scale = (level - 16) / stats.genpareto.isf(-np.log(0.98) / rate, shape)
        count = stats.poisson.logpmf(excess.size, rate * sample.exposure.item())
        return count + stats.genpareto.logpdf(excess, shape, 0, scale).sum()

    starts = [[5, 0.1], [5, -0.1]] if tail == "gpd" else [[5]]
    check_profile(profile(record, "pot", tail=tail, threshold=16), likelihood, *starts)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "shape"), [("gumbel", 0), ("gev", 0.1)])
def test_coverage(listed, name, shape):
    truth = stats.genextreme(shape, 20, 2)
    result = profile(listed(truth.rvs((300, 30), random_state=5)), name)
    held = (result.lower < truth.ppf(0.98)) & (truth.ppf(0.98) < result.upper)
    assert stats.binomtest(int(held.sum()), 300, 0.95).pvalue > 0.01


def test_an_open_end_is_infinite_and_remarked_on(listed):
    with pytest.warns(wind.DataWarning, match="does not bound 1 levels below 300"):
        result = profile(listed([18, 19, 19.5, 20, 21, 22, 24, 30]), "gev", [2, 1000])
    assert np.isinf(result.upper[0]).values.tolist() == [False, True]


@pytest.mark.slow
@settings(max_examples=10)
@given(seed=st.integers(0, 1000), size=st.integers(8, 40), name=st.sampled_from(["gev", "gumbel"]))
def test_intervals_of_rounded_maxima_nest_around_the_level(listed, seed, size, name):
    record = listed(np.random.default_rng(seed).gumbel(20, 2, size).round())
    model = wind.get_model(name, interval="profile")
    narrow, wide = (wind.return_levels(record, model, [10], confidence=c) for c in (0.6, 0.95))
    assert wide.lower < narrow.lower < narrow.level < narrow.upper <= wide.upper


@pytest.mark.slow
@pytest.mark.parametrize("by", ["season", "sector"])
@pytest.mark.parametrize("name", ["gumbel", "gev", "pot"])
def test_groups_with_a_short_year_in_memory_and_lazily(small, name, by):
    record = small.copy(deep=True)
    record.speed.values[0, 9000:14_000] = record.speed.values[2] = np.nan
    result = profile(record, name, [10, 50], by)
    assert ((result.lower < result.level) & (result.level < result.upper))[:2].all()
    assert result.upper[2].isnull().all()
    lazy = profile(record.chunk(station=1), name, [10, 50], by).compute()
    xr.testing.assert_allclose(lazy[["lower", "upper"]], result[["lower", "upper"]], rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("gumbel", {"interval": "profile", "method": "lieblein"}, "needs a fit by likelihood"),
        ("pot", {"interval": "delta"}, "Choose bootstrap or profile"),
    ],
)
def test_wrong_options(name, options, message):
    with pytest.raises(wind.InputError, match=message):
        wind.get_model(name, **options)
