"""The public names behind notebooks 13 to 15, against closed forms, SciPy and printed tables."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import analysis as wind
from analysis import plots
from analysis.datasets import download
from analysis.papers import dutch

pytestmark = [
    pytest.mark.filterwarnings("ignore::analysis.support.messages.DataWarning"),
    pytest.mark.usefixtures("closed_figures"),
]


@pytest.fixture(scope="module")
def gusty(small):
    """Gusts of 1.6 times the mean, but none at De Bilt."""
    record = wind.select(small, years="1962-1963").assign_attrs(wind="measured")
    return record.assign(gust=(1.6 * record.speed).where(record.station != "260"))


@pytest.fixture(scope="module")
def pairs(small):
    return dutch.then_and_now(dutch.check_tables(small, tests=small))


def test_a_station_without_gusts_is_dropped_only_on_request(gusty):
    heights = {"240": 10, "260": 20, "310": 27}
    with pytest.raises(wind.InputError, match="Station 260"):
        wind.exposure_factors(gusty, heights)
    with pytest.warns(wind.DataWarning, match="Station 260: .* left out"):
        factors = wind.exposure_factors(gusty, heights, drop_unfit=True)
    assert factors["name"].values.tolist() == ["Schiphol", "Vlissingen"]
    z = np.array([10, 27])
    z0 = z * np.exp(-0.88 * 2.2 * 0.4 * 3.48 / 0.6)
    factor = np.log(60 / z0) / np.log(z / z0) * np.log(10 / 0.03) / np.log(60 / 0.03)
    summary = dutch.exposure_summary(factors)
    np.testing.assert_allclose(summary["median roughness (m)"], z0, rtol=1e-4)
    np.testing.assert_allclose(summary["highest factor"], factor, rtol=1e-4)


def test_the_last_station_is_never_dropped(gusty):
    with pytest.raises(wind.InputError, match="Give the roughness"):
        wind.exposure_factors(gusty.sel(station=["260"]), 10, drop_unfit=True)


def test_given_roughness_has_no_gust_factor_to_show(gusty):
    factors = wind.exposure_factors(gusty, 10, roughness=0.1)
    with pytest.raises(wind.InputError, match="Choose from"):
        plots.draw_exposure(factors, "gust_factor")
    with pytest.raises(wind.InputError, match="not from gusts"):
        dutch.exposure_summary(factors)


def test_the_correction_undoes_the_made_up_trees(small):
    measured = dutch.as_measured(small, seed=3)
    before, after = (
        abs(own.speed.mean("time") / small.speed.mean("time") - 1).max()
        for own in (measured, wind.potential_wind(measured, 10))
    )
    assert after < 0.01 and before > 0.08
    assert dutch.as_measured(measured, seed=3) is measured


def test_scales_stand_beside_their_own_stations_printed_ones(small):
    fitted = wind.fit(small)
    scales, errors = dutch.compare_scales([fitted])
    printed = [6.44, 5.16, 5.98]  # Smits's Table B.1
    own = scales.sel(station=["Schiphol", "De Bilt", "Vlissingen"]).squeeze()
    assert own.printed.values.tolist() == printed
    error = 100 * (fitted.scale.values.mean(axis=(1, 2)) / printed - 1)
    np.testing.assert_allclose(errors.iloc[0], [3, error.mean(), stats.tstd(error)], rtol=1e-5)
    with pytest.raises(wind.InputError, match="Fewer than two"):
        dutch.compare_scales([fitted.isel(station=[0])])


def test_a_network_cannot_test_itself(small):
    with pytest.raises(wind.InputError, match="Keep some out"):
        dutch.interpolation_errors(small, small)


def test_no_daily_file_is_downloaded(tmp_path, monkeypatch):
    monkeypatch.setenv("WINDCOMP_DATA", str(tmp_path))
    monkeypatch.setattr(download, "_Errand", lambda *args: pytest.fail("a download was begun"))
    with pytest.raises(wind.InputError, match="windcomp fetch knmi-daily-1962-1976"):
        dutch.own_days()
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_own_days_are_the_highest_hours_of_knmis_file(real_data):
    path = real_data / "knmi-daily/etmgeg_260.zip"
    lines = pd.read_csv(path, sep="\0", header=None, encoding="latin-1", engine="python")[0]
    table = (
        lines[lines.str.match(r"# STN|\s*260,")].str.replace(" ", "").str.split(",", expand=True)
    )
    table = table[1:].set_axis(table.iloc[0], axis=1)
    table = table[table.YYYYMMDD.between("1962", "1977")]
    highest = table.FHX.astype(float).groupby(table.YYYYMMDD.str[:4]).max() / 10
    maxima = wind.annual_maxima(dutch.own_days()).sel(station="260")
    np.testing.assert_allclose(maxima, highest, rtol=1e-6)


@pytest.mark.slow
def test_the_pairs_hold_the_printed_numbers(pairs):
    levels = pairs.query("table == 'Smits 5.3, model B' and place == 'De Bilt'")
    assert levels.printed.tolist() == [24.0, 32.6] and set(levels.kind) == {"level"}
    assert set(pairs.query("kind == 'season'").table) == {"Rijkoort 2", "Smits B.2"}
    assert "Rijkoort 4" not in set(pairs.table)  # a fitted station is no test station


@pytest.mark.parametrize(
    ("shift", "noise", "verdict"),
    [(0, 0.1, "size and pattern"), (3, 0.1, "pattern"), (3, 20, "neither")],
)
def test_what_carries_over_agrees_with_scipy(shift, noise, verdict):
    x = np.linspace(4, 8, 12)
    y = x + shift + noise * np.random.default_rng(1).normal(size=12)
    given = pd.DataFrame({"printed": x, "computed": y, "margin": 0.6})
    found = dutch.carry_over(given.assign(table="T", subject="S")).iloc[0]
    pearson = stats.pearsonr(x, y)
    assert found.correlation == pytest.approx(pearson.statistic)
    assert found["carries over"] == verdict
    assert ("pattern" in verdict) == (pearson.confidence_interval().low > 0)


@pytest.mark.slow
def test_every_pair_is_drawn_inside_its_panel(pairs):
    levels = pairs.query("kind == 'level'")
    figure = dutch.draw_pairs(levels, by="table")
    for ax, (title, own) in zip(figure.axes, levels.groupby("table", sort=False), strict=True):
        drawn = np.vstack([line.get_xydata() for line in ax.lines[:2]])
        assert ax.get_title() == title and ax.get_xlim() == ax.get_ylim()
        assert sorted(map(tuple, drawn)) == sorted(zip(own.printed, own.computed, strict=True))
        assert ax.get_xlim()[0] < drawn.min() and drawn.max() < ax.get_xlim()[1]
    with pytest.raises(wind.InputError, match="none of these numbers"):
        dutch.draw_pairs(levels[:0])
