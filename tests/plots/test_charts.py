"""Whole figures draw each result's own numbers, in the right panel and under the right words."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import analysis as wind
from analysis import plots

SECTORS = [90.0, 180.0, 270.0, 360.0]
SEASONS = ["Jan-Jun", "Jul-Dec"]
PERIODS = [10.0, 100.0, 1000.0]
ODD_NAMES = ["<b>$a_b$", "de kooy", "de kooy", "$x_$ max_speed"]


@pytest.fixture(autouse=True)
def plain_matplotlib():
    """As in a user's script, where no `Page` has set the style."""
    with plt.style.context("default"):
        yield
    plt.close("all")


def result(stations="abc", names=None, seed=0, name="scale", **coords):
    """Numbers that all differ, on `station` and these coordinates. Station "a" is named "A"."""
    coords = {"station": list(stations), **coords}
    values = np.random.default_rng(seed).uniform(20, 30, [len(c) for c in coords.values()])
    names = names or [station.upper() for station in stations]
    return xr.DataArray(values, coords, name=name).assign_coords(name=("station", names))


def titles(figure):
    return [ax.get_title() for ax in figure.axes]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def line(ax, label):
    (found,) = [one for one in ax.lines if one.get_label() == label]
    return found


def labels(ax):
    return [one.get_label() for one in ax.lines if not one.get_label().startswith("_")]


def colour_of(ax, values):
    (found,) = [one for one in ax.lines if np.array_equal(one.get_ydata(), values)]
    return found.get_color()


def written(figure):
    """The figure as SVG, in which plain text stands whole and a formula does not."""
    with plt.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg := io.StringIO(), format="svg")
    return svg.getvalue()


# Panels


def test_facets_give_each_panel_its_labels_and_title():
    figure, made = plots.facets(result("ab", season=SEASONS), ["station", "season"])
    assert [(ax.get_title(), where) for ax, where in made] == [
        (f"{station.upper()}, {season}", {"station": station, "season": season})
        for station in "ab"
        for season in SEASONS
    ]
    assert not figure.texts


@pytest.mark.parametrize(("more", "shown"), [({}, 12), ({"season": SEASONS}, 6)])
def test_a_figure_says_how_many_stations_it_leaves_out(more, shown):
    values = result("abcdefghijklmn", sector=SECTORS, **more)
    figure = plots.draw_lines(values, x="sector")
    assert [text.get_text() for text in figure.texts] == [f"The first {shown} of 14 stations"]
    drawn = [ax.lines[0].get_ydata() for ax in figure.axes]
    assert_array_equal(drawn, values[:shown].transpose(..., "sector").values.reshape(12, -1))


@pytest.mark.parametrize("station", ["b", ["b"]])
def test_one_station_is_named_and_picked_from_the_other_layers(station):
    ours, theirs = result(sector=SECTORS), result(seed=1, sector=SECTORS)
    figure = plots.draw_lines({"Ours": ours.sel(station=station), "Theirs": theirs}, x="sector")
    assert titles(figure) == ["B"]
    assert_array_equal(line(figure.axes[0], "Theirs").get_ydata(), theirs.sel(station="b"))


@pytest.mark.parametrize("station", ["b", ["b"]])
def test_a_layer_of_one_station_stays_in_that_stations_panel(station):
    ours, theirs = result(sector=SECTORS), result(seed=1, sector=SECTORS).sel(station=station)
    figure = plots.draw_lines({"Ours": ours, "Theirs": theirs}, x="sector")
    assert [labels(ax) for ax in figure.axes] == [["Ours"], ["Ours", "Theirs"], ["Ours"]]


def test_two_single_stations_share_a_panel_that_is_named_for_neither():
    values = result(sector=SECTORS)
    (ax,) = plots.draw_lines({"One": values[0], "Other": values[1]}, x="sector").axes
    assert (ax.get_title(), labels(ax)) == ("", ["One", "Other"])
    (ax,) = plots.draw_scatter(values[0], values[1]).axes
    assert_array_equal(ax.lines[0].get_xydata().T, values[:2])


def test_users_names_stay_text_in_titles():
    values = result("abcd", ODD_NAMES, sector=SECTORS)
    figure = plots.draw_lines(values, x="sector")
    assert titles(figure) == ODD_NAMES
    assert_array_equal([ax.lines[0].get_ydata() for ax in figure.axes], values)
    assert ">&lt;b&gt;$a_b$</text>" in written(figure)


def test_users_names_stay_text_in_legends():
    names = ["<b>$a_b$", "de kooy", "$x_$ max_speed"]
    figure = plots.draw_lines(result("abc", names, sector=SECTORS), x="sector", hue="station")
    assert legend(figure) == names
    assert ">&lt;b&gt;$a_b$</text>" in written(figure)


def test_the_legend_lies_beneath_the_panels():
    figure = plots.draw_lines({"Ours": result(sector=SECTORS)}, x="sector")
    figure.draw_without_rendering()
    lowest = min(ax.get_tightbbox().y0 for ax in figure.axes)
    assert figure.legends[0].get_window_extent().y1 <= lowest


# Lines


def test_layers_are_matched_by_label_and_not_by_position():
    ours = result(season=SEASONS, sector=SECTORS)
    theirs = result("dca", seed=1, sector=SECTORS, season=SEASONS[::-1])
    theirs = theirs.transpose("sector", "season", "station")
    figure = plots.draw_lines({"Theirs": theirs}, {"Ours": ours}, x="sector")
    assert titles(figure) == [f"{name}, {season}" for name in "ABC" for season in SEASONS]
    for ax in figure.axes:
        name, season = ax.get_title().split(", ")
        where = {"station": name.lower(), "season": season}
        assert_array_equal(line(ax, "Ours").get_xydata().T, [SECTORS, ours.sel(where)])
        if name == "B":
            assert labels(ax) == ["Ours"]
        else:
            assert_array_equal(line(ax, "Theirs").get_xydata().T, [SECTORS, theirs.sel(where)])


def test_a_station_without_numbers_keeps_its_empty_panel():
    values = result(sector=SECTORS).where(lambda v: v.station != "a")
    figure = plots.draw_lines(values, values, x="sector", log="y")
    assert titles(figure) == ["A", "B", "C"]
    assert_array_equal([ax.lines[-1].get_ydata() for ax in figure.axes], values)
    figure.draw_without_rendering()


@pytest.mark.parametrize("names", [["shape", "scale"], ["shape"]])
def test_datasets_are_matched_by_the_names_of_their_variables(names):
    ours, theirs = (
        xr.merge(
            [result("a", None, s + i, n, sector=SECTORS) for i, n in enumerate(["scale", "shape"])],
            compat="equals",
        )
        for s in (0, 2)
    )
    figure = plots.draw_lines({"Ours": ours[names], "Theirs": theirs}, x="sector")
    assert [ax.get_ylabel() for ax in figure.axes] == ["Shape", "Scale (m/s)"][: len(names)]
    for ax, name in zip(figure.axes, names, strict=True):
        assert_array_equal(line(ax, "Theirs").get_ydata(), theirs[name][0])


def test_an_array_is_drawn_on_the_axis_of_its_own_name_only():
    scale = result("a", sector=SECTORS)
    fit = xr.Dataset({"scale": scale, "shape": scale / 10})
    figure = plots.draw_lines({"Ours": fit, "Theirs": scale + 1}, x="sector")
    assert [labels(ax) for ax in figure.axes] == [["Ours", "Theirs"], ["Ours"]]
    with pytest.raises(wind.InputError, match="which of scale, shape"):
        plots.draw_lines(fit, scale.rename("level"), x="sector")


def test_headings_word_the_axes_and_titles_of_a_dataset():
    values = result("a", height=[10, 20], method=["ml", "ls"]).isel(station=0, drop=True)
    words = {"ml": "Likelihood", "ls": "Least squares", "a": "First (m/s)", "height": "Mast (m)"}
    figure = plots.draw_lines(xr.Dataset({"a": values, "b": values}), x="height", headings=words)
    assert titles(figure) == ["Likelihood", "Least squares"] * 2
    assert (figure.axes[0].get_ylabel(), figure.axes[-1].get_xlabel()) == (words["a"], "Mast (m)")


def test_a_label_of_the_hue_has_one_colour_in_all_layers():
    ours, theirs = result(sector=SECTORS), result("cb", seed=1, sector=SECTORS)
    (ax,) = plots.draw_lines(theirs, ours, x="sector", hue="station").axes
    for station in "bc":
        assert colour_of(ax, ours.sel(station=station)) == colour_of(
            ax, theirs.sel(station=station)
        )
    assert len({one.get_color() for one in ax.lines}) == 3


def test_a_layers_name_keeps_its_capitals_beside_a_hue():
    values = result("a", season=SEASONS, sector=SECTORS)
    figure = plots.draw_lines({"GEV": values}, x="sector", hue="season")
    assert legend(figure) == ["Jan-Jun, GEV", "Jul-Dec, GEV"]


def test_stations_without_panels_are_thin_lines_with_their_mean():
    values = result(sector=SECTORS).where(lambda v: v.station != "a").transpose()
    (ax,) = plots.draw_lines(values, x="sector", over=[]).axes
    assert_array_equal([one.get_ydata() for one in ax.lines[:3]], values.T)
    assert_allclose(line(ax, "Mean").get_ydata(), values.values[:, 1:].mean(axis=1))


def test_the_means_of_two_layers_can_be_told_apart():
    layers = {"Ours": result(sector=SECTORS), "Theirs": result(seed=1, sector=SECTORS)}
    figure = plots.draw_lines(layers, x="sector", over=[])
    means = [one for one in figure.axes[0].lines if one.get_linewidth() > 1]
    assert_allclose([m.get_ydata() for m in means], [v.mean("station") for v in layers.values()])
    assert len({m.get_color() for m in means}) == len({m.get_label() for m in means}) == 2


def test_seasons_are_never_called_stations():
    seasonal = result("a", season=SEASONS, sector=SECTORS)
    assert "Stations" not in legend(plots.draw_lines(seasonal, x="sector", over=["station"]))


def test_the_points_of_all_stations_stand_at_their_own_season():
    values = result(season=SEASONS)
    (ax,) = plots.draw_lines(points=values, x="season", over=[]).axes
    drawn = set(zip(ax.lines[0].get_xdata(), ax.lines[0].get_ydata(), strict=True))
    assert drawn == {(season[:3], v) for (_, season), v in values.to_series().items()}


# Scatter plots, spreads, roses and grids


def test_a_scatter_plot_pairs_the_values_of_one_station_and_sector():
    x, y = result(sector=SECTORS), result("dca", seed=1, sector=SECTORS[::-1]).transpose()
    (ax,) = plots.draw_scatter(x, y, diagonal=True).axes
    pairs = {(x.loc[s, d].item(), y.loc[d, s].item()) for s in "ac" for d in SECTORS}
    assert set(map(tuple, ax.lines[0].get_xydata())) == pairs
    assert ax.get_xlim() == ax.get_ylim()


def test_each_panel_of_a_scatter_plot_has_its_own_straight_line_if_there_is_one():
    x, slope = result(sector=SECTORS), result("ca", seed=1)
    figure = plots.draw_scatter(x, 2 * x, over=["station"], lines={"Fit": (1.0, slope)})
    assert [labels(ax) for ax in figure.axes] == [["Fit"], [], ["Fit"]]
    for ax, station in zip(figure.axes[::2], "ac", strict=True):
        across, up = line(ax, "Fit").get_data()
        assert_allclose(up, 1 + slope.loc[station].item() * across)


def bars(ax, label):
    """The middle and half-length of each error bar, by the label that it stands at."""
    (bar,) = [one for one in ax.containers if one.get_label() == label]
    ticks = [tick.get_text() for tick in ax.get_xticklabels()]
    ends = [own for own in bar.lines[2][0].get_segments() if len(own)]
    return {ticks[round(x)]: ((low + high) / 2, (high - low) / 2) for (x, low), (_, high) in ends}


def test_a_spread_is_the_mean_with_two_standard_deviations():
    values = result("abcd", return_period=PERIODS).where(lambda v: v.station != "a").transpose()
    drawn = bars(plots.draw_spread({"Ours": values}, "return_period").axes[0], "Ours")
    assert list(drawn) == ["10", "100", "1000"]
    known = values.values[:, 1:]
    assert_allclose(list(drawn.values()), np.c_[known.mean(axis=1), 2 * known.std(axis=1, ddof=1)])


def test_spreads_stand_at_their_own_labels():
    ours, theirs = result(return_period=PERIODS), result(seed=1, return_period=[1000.0, 100.0])
    (ax,) = plots.draw_spread({"Ours": ours, "Theirs": theirs}, "return_period").axes
    for name, values in {"Ours": ours, "Theirs": theirs}.items():
        means = {f"{t:g}": mean for t, mean in values.mean("station").to_series().items()}
        assert {tick: bar[0] for tick, bar in bars(ax, name).items()} == pytest.approx(means)


def test_a_spread_can_be_by_season():
    values = result(season=SEASONS)
    drawn = bars(plots.draw_spread({"Ours": values}, "season").axes[0], "Ours")
    assert [tick[:3] for tick in drawn] == ["Jan", "Jul"]
    assert_allclose([bar[0] for bar in drawn.values()], values.mean("station"))


def test_a_rose_has_its_unit_on_several_rings():
    (ax,) = plots.draw_roses(xr.DataArray([4, 5, 8, 4], {"sector": SECTORS}), unit="m/s").axes
    assert {"4 m/s", "8 m/s"} <= {tick.get_text() for tick in ax.get_yticklabels()}


def test_roses_are_closed_and_run_clockwise_from_north():
    values = result(sector=SECTORS, season=SEASONS)
    figure = plots.draw_roses(values, hue="season")
    assert (titles(figure), legend(figure)) == (["A", "B", "C"], SEASONS)
    for ax, own in zip(figure.axes, values, strict=True):
        angle, radius = line(ax, "Jul-Dec").get_data()
        assert_allclose(np.degrees(angle), [*SECTORS, 90])
        assert_array_equal(radius, own.values[[0, 1, 2, 3, 0], 1])
        assert (ax.get_theta_offset(), ax.get_theta_direction()) == (np.pi / 2, -1)


@pytest.mark.parametrize("dims", [("station", "sector"), ("sector", "station")])
def test_a_grid_has_a_row_for_each_station(dims):
    values = result("abcd", ODD_NAMES, sector=SECTORS).where(lambda v: v.station != "b")
    ax = plots.draw_grids({"Scale (m/s)": values.transpose(*dims)}, decimals=2).axes[0]
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ODD_NAMES
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["90", "180", "270", "360"]
    assert (ax.get_ylabel(), ax.get_xlabel()) == ("Station", "Sector (°)")
    assert {text.get_position(): text.get_text() for text in ax.texts} == {
        (column, row): "–" if row == 1 else f"{value:.2f}"
        for (row, column), value in np.ndenumerate(values)
    }
    assert ">&lt;b&gt;$a_b$</text>" in written(ax.figure)


# Return levels


def test_levels_maxima_and_printed_levels_meet_in_their_stations_panel():
    level = result(name="level", return_period=PERIODS[::-1])
    levels = xr.Dataset({"level": level, "lower": level - 1, "upper": level + 2})
    maxima = result("cb", seed=1, name="maximum", year=range(2001, 2006)).transpose()
    printed = result("da", seed=2, return_period=PERIODS).transpose()
    figure = plots.draw_levels({"Ours": levels}, maxima, points=printed)
    assert titles(figure) == ["A", "B", "C"]
    assert [set(labels(ax)) - {"Ours"} for ax in figure.axes] == [
        {"Printed"},
        {"Annual maxima"},
        {"Annual maxima"},
    ]
    assert_array_equal(line(figure.axes[0], "Printed").get_ydata(), printed.sel(station="a"))
    benard = 1 / (1 - (np.arange(1, 6) - 0.3) / 5.4)
    for ax, station in zip(figure.axes[1:], "bc", strict=True):
        own = level.sel(station=station).values[::-1]
        assert_array_equal(line(ax, "Ours").get_xydata().T, [PERIODS, own])
        assert set(ax.collections[0].get_paths()[0].vertices[:, 1]) == {*(own - 1), *(own + 2)}
        ranked = np.sort(maxima.sel(station=station))
        assert_allclose(line(ax, "Annual maxima").get_xydata().T, [benard, ranked])


def test_one_stations_maxima_are_not_set_against_anothers_levels():
    maxima = result(name="maximum", year=range(2001, 2006)).sel(station="b")
    figure = plots.draw_levels(result(return_period=PERIODS), maxima)
    assert ["Annual maxima" in labels(ax) for ax in figure.axes] == [False, True, False]


def test_stations_of_one_name_each_have_their_curve():
    levels = result("abc", ["mast", "mast", "pier"], return_period=PERIODS)
    (ax,) = plots.draw_levels(levels, hue="station").axes
    assert len({colour_of(ax, own) for own in levels}) == 3


def test_two_models_by_season_can_be_told_apart():
    models = {
        name: result("a", seed=seed, season=SEASONS, return_period=PERIODS)
        for seed, name in enumerate(["Model B", "Gumbel"])
    }
    figure = plots.draw_levels(models, hue="season")
    looks = {(one.get_color(), one.get_linestyle()) for one in figure.axes[0].lines}
    assert len(legend(figure)) == len(looks) == 4


@pytest.mark.parametrize(("model", "words"), [("B", "Model B"), ("gev", "GEV")])
def test_levels_are_named_for_their_model(model, words):
    levels = result(return_period=PERIODS).assign_attrs(model=model)
    assert legend(plots.draw_levels(levels)) == [words]


def test_a_runaway_curve_leaves_its_panel_and_says_so():
    levels = result(return_period=PERIODS)
    levels.loc["b", 1000] = 900
    maxima = result(name="maximum", year=range(2001, 2006)).where(lambda v: v.station != "c")
    figure = plots.draw_levels(levels, maxima)
    assert maxima.max() < figure.axes[0].get_ylim()[1] < 100
    said = [[text.get_text() for text in ax.texts] for ax in figure.axes]
    assert said == [[], ["off the scale, to 900 m/s"], []]


def test_an_interval_that_leaves_its_panel_says_so():
    level = result("a", return_period=PERIODS)
    levels = xr.Dataset({"level": level, "lower": level - 1, "upper": xr.full_like(level, 153)})
    (ax,) = plots.draw_levels(levels, result("a", year=range(2001, 2006))).axes
    assert [text.get_text() for text in ax.texts] == ["interval to 153 m/s"]


def test_levels_of_gusts_say_so_on_their_axis(small):
    levels = wind.return_levels(small, "gumbel", PERIODS, draws=0, variable="gust")
    figure = plots.draw_levels(levels, wind.annual_maxima(small, variable="gust"))
    assert "gust" in figure.axes[0].get_ylabel().lower()


# Distributions


@pytest.fixture(scope="module")
def year(small):
    return wind.select(small, years=1962)


@pytest.mark.parametrize(
    ("paper", "formula"),
    [("weibull", "cdf"), ("cumulative", "cdf"), ("density", "pdf"), ("tail", "sf")],
)
def test_each_paper_shows_its_own_function_of_the_stations_fit(year, paper, formula):
    scale = xr.DataArray([7.0, 5.0], {"station": ["310", "240"]})
    figure = plots.draw_distribution(wind.tabulate(year, width=1), wind.weibull(scale, 2), paper)
    assert titles(figure) == ["Schiphol", "De Bilt", "Vlissingen"]
    assert "Fit" not in labels(figure.axes[1])
    for ax, own in zip(figure.axes[::2], (5, 7), strict=True):
        speed, drawn = line(ax, "Fit").get_data()
        assert_allclose(drawn, getattr(stats.weibull_min(2, scale=own), formula)(speed), atol=1e-12)


@pytest.mark.parametrize("paper", ["weibull", "tail"])
def test_the_records_points_are_shares_of_its_own_hours(year, paper):
    figure = plots.draw_distribution(wind.tabulate(year), paper=paper)
    for ax, hours in zip(figure.axes, year.speed.values, strict=True):
        speed, drawn = ax.lines[0].get_data()
        below = (hours[:, None] < speed).mean(axis=0)
        assert len(speed) > 10
        assert_allclose(drawn, below if paper == "weibull" else 1 - below, atol=1e-12)


def test_a_histogram_holds_all_hours(year):
    figure = plots.draw_distribution(wind.tabulate(year, width=1), paper="density")
    for ax, hours in zip(figure.axes, year.speed.values, strict=True):
        density, edges, _ = ax.patches[0].get_data()
        assert_allclose(density * np.diff(edges), np.histogram(hours, edges)[0] / hours.size)


def test_a_compound_fit_is_drawn_for_the_tables_own_stratum(year):
    fit, where = wind.fit(year), {"station": "310", "season": "Jul-Aug"}
    table = wind.tabulate(year, by="season", dayparts=True).sel(where)
    (ax,) = plots.draw_distribution(table, fit, hue="daypart").axes
    assert ax.get_title() == "Vlissingen, Jul-Aug"
    speed, drawn = line(ax, "Night, fit").get_data()
    night = wind.cdf(fit.sel(daypart=["night"]), xr.DataArray(speed, dims="speed"), "season")
    assert_allclose(drawn, night.sel(where))


def test_a_table_of_the_night_gets_the_fit_of_the_night(year):
    table = wind.tabulate(year, dayparts=True).sel(station="240")
    fit = wind.fit_weibull(table)
    (ax,) = plots.draw_distribution(table.sel(daypart="night"), fit).axes
    speed, drawn = line(ax, "Fit").get_data()
    own = fit.sel(daypart="night")
    assert_allclose(drawn, stats.weibull_min.cdf(speed, own["shape"].item(), 0, own.scale.item()))


def test_a_station_without_wind_does_not_stop_the_others(year):
    table = wind.tabulate(year.assign(speed=year.speed.where(year.station != "240")), width=1)
    figure = plots.draw_distribution(table, wind.fit_weibull(table), ["density", "weibull", "tail"])
    figure.draw_without_rendering()
    fitted = [np.nan_to_num(line(ax, "Fit").get_ydata()).any() for ax in figure.axes]
    assert fitted == [False] * 3 + [True] * 6


def test_one_station_is_named_on_each_paper(year):
    table = wind.tabulate(year, width=1).sel(station="240")
    assert titles(plots.draw_distribution(table, paper=["density", "weibull"])) == ["Schiphol"] * 2


def test_an_unknown_paper_is_refused_with_the_choices(year):
    with pytest.raises(wind.InputError, match="'gumbel'. Choose from weibull, density"):
        plots.draw_distribution(wind.tabulate(year), paper="gumbel")
