"""A user's slips give an error with a remedy, or NaN, and never a number that looks right."""

import dataclasses

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import analysis as wind


@pytest.fixture(scope="module")
def year(small):
    return wind.select(small, "240", 1962)


@pytest.mark.parametrize("strata", [{"sectors": 6}, {"seasons": 4}, {"season_shift": -1}])
def test_a_model_is_simulated_on_its_own_strata_only(strata):
    with pytest.raises(wind.InputError, match="strata that it was fitted with"):
        wind.simulate(wind.expand(wind.printed_parameters()), 1962, strata=wind.Strata(**strata))


@pytest.mark.parametrize("by", ["season", "cell"])
def test_a_month_without_data_has_no_maximum_and_a_calm_one_has_zero(year, by):
    month = year.time.dt.month
    record = year.assign(speed=year.speed.where(month != 2).where(month != 3, 0))
    record = wind.read(record, keep_stuck=True)
    maxima = wind.annual_maxima(record, by, wind.Strata(seasons=12, sectors=1)).squeeze()
    speed = record.speed.where(record.direction.notnull()) if by == "cell" else record.speed
    np.testing.assert_array_equal(maxima, speed.groupby("time.month").max().squeeze())
    assert np.isnan(maxima[1]) and maxima[2] == 0


@pytest.mark.parametrize("model", ["gumbel", "gev"])
def test_a_month_missing_from_a_complete_year_is_no_maximum_of_zero(small, model):
    record = wind.select(small, "240")
    gap = (record.time.dt.year == 1963) & (record.time.dt.month == 2)
    asked = {"by": "season", "strata": wind.Strata(seasons=12), "draws": 0}
    ours, without_the_year = (
        wind.return_levels(own, model, [50], **asked).level.sel(season="Feb").item()
        for own in (record.assign(speed=record.speed.where(~gap)), wind.exclude(record, "1963"))
    )
    assert ours == pytest.approx(without_the_year)


def test_a_height_for_the_simulated_holdout_is_not_ignored():
    with pytest.raises(wind.InputError, match="A height is for the correction"):
        wind.load_holdout(height=40)


@pytest.mark.parametrize(
    ("slip", "remedy"),
    [
        (lambda record: wind.sample_quantile(wind.tabulate(record), [50, 99]), "from 0 to 1"),
        (lambda record: wind.sample_quantile(wind.tabulate(record), 0.5), "Give a list"),
        (lambda record: wind.tabulate(record, width=-1), "no class width"),
        (lambda _: wind.hours_between(wind.weibull(8, 2), 25, 3), "lower one first"),
        (lambda _: wind.get_model("pot", separation=0), "Give 1 or more"),
        (lambda r: wind.at_height(r.assign_attrs(wind="measured"), {"1048": 12}), "not known"),
        (lambda _: wind.combine([]), "at least one"),
        (lambda _: wind.published.table("smit", "A.4"), "sarkar, smits"),
    ],
)
def test_a_slip_is_refused_with_its_remedy(year, slip, remedy):
    with pytest.raises(wind.InputError, match=remedy):
        slip(year)


@pytest.mark.parametrize(
    ("function", "formula"),
    [(wind.weibull_cdf, "cdf"), (wind.weibull_pdf, "pdf"), (wind.weibull_quantile, "ppf")],
)
def test_two_plain_values_are_not_paired_with_two_stations(function, formula):
    fit = wind.weibull(xr.DataArray([1.0, 2.0], {"station": ["a", "b"]}), 2)
    expected = getattr(stats.weibull_min(2, scale=[[1], [2]]), formula)([0.5, 0.9])
    ours = function(fit, np.array([0.5, 0.9])).transpose("station", ...)
    np.testing.assert_allclose(ours, expected)


def test_a_users_model_is_not_swapped_for_its_name(tmp_path):
    rows = [f"{2000 + n},{20 + 7 * n % 11}" for n in range(15)]
    (tmp_path / "maxima.csv").write_text("\n".join(["year,speed", *rows]))
    record, gev = wind.read(tmp_path / "maxima.csv", units="m/s"), wind.get_model("gev")
    own, same = (
        wind.return_levels(record, model, [100], draws=0).level.item()
        for model in (dataclasses.replace(gev, name="recommended"), gev)
    )
    assert own == same


def test_a_vane_that_rests_at_north_is_noted_and_its_hours_can_be_kept(year):
    weak = year.speed < 2
    turned = year.direction.where(year.direction < 350, 330).where(year.direction > 15, 30)
    record = year.assign(direction=turned.where(~weak, 360))
    with pytest.warns(wind.DataWarning, match="moves 100% of the hours from 360°"):
        wind.count(record)
    kept = wind.count(record, calms="own")["count"].sel(sector=360).sum()
    assert kept == pytest.approx(weak.sum().item(), rel=0.05)


def test_a_note_points_at_the_users_own_line():
    with pytest.warns(wind.DataWarning) as notes:
        wind.load(stations="240", years="1975-1980")
    assert notes[0].filename == __file__


def test_a_figure_of_simulated_levels_says_so_once(small):
    figure = wind.plots.draw_levels(wind.return_levels(small, "gumbel", draws=0))
    assert [text.get_text()[:9] for text in figure.texts] == ["SIMULATED"]
    wind.Page("mine", show=False).figure(figure, "Levels", "", "simulated")
    assert len(figure.texts) == 1


def test_a_grid_takes_one_station_and_names_the_remedy_for_more():
    scale = wind.expand(wind.printed_parameters()).scale
    assert len(wind.plots.draw_grids({"a": scale.isel(station=[0])}).axes[0].texts) == 72
    with pytest.raises(wind.InputError, match="Select one label"):
        wind.plots.draw_grids({"a": scale})
