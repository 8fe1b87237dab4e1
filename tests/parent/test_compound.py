import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import analysis as wind
from analysis.parent.likelihood import fit_grouped
from analysis.parent.rijkoort.places import covered
from analysis.parent.rijkoort.smoothing import STATION_PARAMETERS
from analysis.strata.classes import CLASSES

NAMES = ["scale", "shape", "stability"]
EDGES = CLASSES.astype(float)
PRINTED = wind.printed_parameters()
CELLS = wind.expand(PRINTED)


def shares(scale, shape, stability):
    speeds = np.array([EDGES, EDGES * (1 + stability * np.exp(-EDGES / 5))])
    return -np.diff(stats.weibull_min(shape, scale=scale).sf(speeds), append=0)


@given(st.floats(3, 12), st.floats(1.4, 3.5), st.floats(-0.4, 1.5), st.sampled_from([0, 3]))
def test_expected_counts_give_their_parameters_back(scale, shape, stability, first):
    estimate = fit_grouped(1e6 * shares(scale, shape, stability), EDGES, first)
    np.testing.assert_allclose(estimate.values, [scale, shape, stability], atol=2e-3)


def test_the_maximum_is_scipys_and_the_errors_are_the_sampling_spread():
    counts = (
        np.random.default_rng(0).multinomial(900, shares(6, 2.3, 0.7), size=(2000, 2)).astype(float)
    )
    estimate = fit_grouped(counts, EDGES)
    best = optimize.minimize(
        lambda p: -(counts[0] * np.log(shares(*p) + 1e-300)).sum(),
        [5, 2, 0.5],
        method="Nelder-Mead",
    )
    np.testing.assert_allclose(estimate.values[0], best.x, atol=1e-3)
    np.testing.assert_allclose(estimate.errors.mean(axis=0), estimate.values.std(axis=0), rtol=0.06)


def test_an_empty_sector_has_a_reason_and_combined_results_say_what_they_did(small):
    record = small.isel(station=[0])
    with pytest.warns(wind.DataWarning, match="6 of 72 cells have no fit"):
        fitted = wind.fit(
            record.assign(direction=record.direction.where(abs(record.direction - 90) > 15, 200))
        )
    assert (fitted.reason.sel(sector=90) == "no hours").all()
    mean = wind.moment(fitted)
    assert mean.item() == pytest.approx(record.speed.mean().item(), rel=0.01)
    assert "mean parameters of their season" in mean.unfit_cells


def test_mixture_functions_agree_with_scipy_and_each_other():
    own = CELLS.sel(station="240")
    u = np.linspace(0, 60, 3001)
    density = wind.pdf(own, u).values
    np.testing.assert_allclose(
        integrate.cumulative_simpson(density, x=u, initial=0), wind.cdf(own, u), atol=1e-4
    )
    assert wind.moment(own, 3).item() == pytest.approx(
        integrate.simpson(u**3 * density, x=u), rel=1e-5
    )
    probability = [0.001, 0.5, 0.9999]
    by_sector = wind.cdf(own, wind.quantile(own, probability, "sector"), "sector")
    np.testing.assert_allclose(by_sector - by_sector.probability, 0, atol=1e-9)
    day = own.sel(daypart=["day"])
    np.testing.assert_allclose(
        wind.moment(day, by="cell"),
        stats.weibull_min(day["shape"], scale=day.scale).mean(),
        rtol=1e-6,
    )


def test_smoothing_undoes_expansion():
    model = PRINTED.assign(
        day_amplitude=("station", np.linspace(0.36, 0.44, 12)),
        night_amplitude=("station", np.linspace(0.26, 0.36, 12)),
    )
    # The printed seasonal terms average to 0 or 1 only within their rounding.
    model = model.assign(model[["D1", "D3", "N1"]] - model[["D1", "D3", "N1"]].mean())
    model = model.assign(model[["k0", "g0"]] / model[["k0", "g0"]].mean())
    back = wind.smooth(wind.expand(model))
    for name in model:
        np.testing.assert_allclose(
            (back[name] - model[name] + 180) % 360, 180, atol=1e-6, err_msg=name
        )


def test_the_simulation_is_recovered_within_sampling_error(simulated):
    """Persistence makes the true error about twice that of independent hours."""
    fitted = wind.fit(wind.count(simulated, calms="own"))
    for name in NAMES:
        z = (fitted[name] - CELLS[name]) / fitted[f"{name}_error"]
        assert abs(z.mean()) < 1 and z.std() < 2.5


def test_simulated_wind_is_seeded_persistent_and_veers_in_storms(simulated):
    own = simulated.sel(station="240")
    xr.testing.assert_equal(own, wind.load(stations="240").sel(station="240"))
    assert not own.speed.equals(wind.load(stations="240", seed=1).speed[0])
    assert 0.85 < xr.corr(own.speed, own.speed.shift(time=1)) < 0.97
    turn = (own.direction.diff("time") + 180) % 360 - 180
    assert turn.where(own.speed > 13).mean() > 2
    assert (own.speed == 0).any() and (own.gust >= own.speed).all()


@pytest.mark.slow
def test_knmi_parameters_match_an_independent_calculation(knmi):
    means = wind.fit(knmi.sel(station=["240", "260", "310"]))[NAMES].mean(["season", "sector"])
    expected = [[5.822, 4.212, 6.711], [2.508, 2.512, 2.504], [0.672, 0.657, 0.285]]
    np.testing.assert_allclose(means.to_array(), expected, atol=0.002)


def test_a_site_at_a_station_is_that_station_and_abroad_is_refused():
    own = PRINTED.sel(station="260")
    place = wind.site(own.latitude.item(), own.longitude.item())
    for name in STATION_PARAMETERS:
        assert place[name].item() == pytest.approx(own[name].item())
    assert covered([52.37, 52.7, 50.85], [4.9, 5.4, 5.69]).all()
    for abroad in [(51.22, 4.40), (51.23, 6.78), (55, 4), (np.nan, 5)]:
        with pytest.raises(wind.InputError, match="outside"):
            wind.site(*abroad)
