"""Rijkoort's public functions, against closed forms, NumPy, his tables and the models A to I."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from scipy import integrate, stats

import analysis as wind
from analysis import plots
from analysis.papers import rijkoort

CELL = {"station": "240", "season": "Jan-Feb", "sector": 240}


pytestmark = pytest.mark.usefixtures("closed_figures")


@pytest.fixture(scope="module")
def fitted(small):
    return wind.fit(small)


@pytest.fixture(scope="module")
def lines(fitted, small):
    return wind.persistence(fitted, small)


@pytest.fixture(scope="module")
def printed():
    return wind.expand(wind.printed_parameters())


def test_harmonic_terms_are_those_of_the_fourier_transform(fitted):
    night = fitted.hours.sel(station="260", season="Jul-Aug", daypart="night")
    mean, one, two = np.fft.rfft(np.roll(night.values, 1))[:3] / 12  # north first
    waves = [(2 * abs(c), (np.angle(c, deg=True) + 90) % 360) for c in (one, two)]
    terms = wind.harmonic_terms(fitted).hours.sel(station="260", season="Jul-Aug", daypart="night")
    assert terms.values == pytest.approx([mean.real, *waves[0], *waves[1]])


def test_q_at_each_maximum_is_that_of_scipys_weibull(fitted, small, lines):
    cell, own = fitted.sel(CELL), lines.sel(CELL)
    u = np.sort(wind.annual_maxima(small, "cell").sel(CELL).values)
    weibull = stats.weibull_min(cell["shape"].item(), scale=cell.scale.item())
    day, night = cell.hours.values
    stretched = u * (1 + cell.stability.item() * np.exp(-u / 5))
    log_g = day * weibull.logcdf(u) + night * weibull.logcdf(stretched)
    assert own.q.values == pytest.approx(log_g / np.log((np.arange(1, 9) - 0.3) / 8.4))


def test_the_line_is_numpys_through_the_whole_speeds(lines):
    own = lines.sel(CELL)
    q = own.interpolated_q.dropna("speed")
    line = np.polyfit((q.speed / own.scale) ** 2, np.log(q), 1)
    assert [own.A.item(), own.B.item()] == pytest.approx(line)


def test_hours_that_repeat_six_times_have_a_q_of_six(simulated, printed):
    record = simulated.sel(station=["240", "260", "270", "275", "280", "310"])
    draws = 7 * np.random.default_rng(1).weibull(2, (6, record.sizes["time"] // 6 + 1))
    speed = np.repeat(draws, 6, axis=1)[:, : record.sizes["time"]].round(1)
    record = record.assign(speed=record.speed.copy(data=speed), step=xr.full_like(record.step, 0.1))
    cells = printed.sel(station=record.station)
    truth = {"scale": 7, "shape": 2, "stability": 0}
    cells = cells.assign({name: xr.full_like(cells[name], value) for name, value in truth.items()})
    assert 4.5 < wind.persistence(cells, record, by="year").q.median() < 8


@pytest.mark.parametrize("ties", ["spread", "highest"])
def test_the_lines_are_those_of_model_b(fitted, small, ties):
    cells = fitted.assign(wind.persistence(fitted, small, ties=ties)[["A", "B"]])
    ours = rijkoort.cell_levels(cells, [50, 1000], "cell").level
    model = wind.return_levels(
        small, wind.get_model("B", ties=ties), [50, 1000], by="cell", draws=0
    )
    np.testing.assert_allclose(ours, model.level, rtol=1e-6)


@pytest.mark.slow
def test_the_lines_are_those_of_model_b_on_real_wind(knmi):
    record = knmi.sel(station=["380"])
    cells = wind.fit(record)
    cells = cells.assign(wind.persistence(cells, record)[["A", "B"]])
    model = wind.return_levels(record, "B", [50], by="sector", draws=0)
    ours = rijkoort.cell_levels(cells, [50], "sector")
    np.testing.assert_allclose(ours.level, model.level, rtol=1e-6)


def test_a_short_station_gets_a_reason_and_spoils_no_other(fitted, small, lines):
    kept = (small.station != "260") | (small.time.dt.year < 1965)
    found = wind.persistence(fitted, small.assign(speed=small.speed.where(kept)))
    assert set(found.reason.sel(station="260").values.flat) == {"fewer than 5 complete years"}
    assert found.q.sel(station="260").isnull().all()
    assert (found.A.isnull() == (found.reason != "")).all()
    np.testing.assert_allclose(found.A.sel(station="240"), lines.A.sel(station="240"))
    with pytest.raises(wind.InputError, match="fewer than 5"):
        plots.draw_persistence(found.sel(station="260"))


def test_a_fit_and_a_record_that_do_not_match_are_refused(fitted, small):
    with pytest.raises(wind.InputError, match="other seasons or sectors"):
        wind.persistence(fitted, small, wind.Strata(sector_shift=10))
    with pytest.raises(wind.InputError, match="lacks station 310"):
        wind.persistence(fitted, small.drop_sel(station="310"))
    with pytest.raises(wind.InputError, match="needs a compound fit"):
        wind.persistence(small, fitted)


@pytest.mark.parametrize(("stations", "letter"), [(["240", "260", "310"], "I"), (["260"], "E")])
def test_the_final_cells_give_the_levels_of_their_model(small, stations, letter):
    record = small.sel(station=stations)
    cells = rijkoort.final_cells(record)
    model = wind.return_levels(record, letter, [100], draws=0)
    assert cells.attrs["model"] == letter
    np.testing.assert_allclose(rijkoort.cell_levels(cells, [100]).level, model.level, rtol=1e-6)


def test_a_cells_level_has_a_closed_form_without_stability(printed):
    cell = printed.sel(CELL).assign(stability=0.0, A=0.0, B=np.log(4))
    hourly = 0.98 ** (4 / cell.hours.sum().item())
    exact = stats.weibull_min.ppf(hourly, cell["shape"].item(), scale=cell.scale.item())
    assert rijkoort.cell_levels(cell, [50], "cell").level.item() == pytest.approx(exact, abs=1e-3)


def test_his_own_parameters_keep_what_smits_changed():
    tables, maps = map(rijkoort.own_parameters, ("tables", "maps"))
    assert [own.n2.sel(season="Mar-Apr").item() for own in (tables, maps)] == [232, 132]
    assert [own["shape"].sel(station="280").item() for own in (tables, maps)] == [2.30, 2.30]
    with pytest.raises(wind.InputError, match="'tables' or 'maps'"):
        rijkoort.own_parameters("smits")


def test_errors_of_extremes_go_by_station_and_not_by_position(small):
    maxima = wind.annual_maxima(small)
    levels = wind.printed_levels(periods=[2, 10]).level.sel(station=["310", "240"])
    error = rijkoort.extreme_errors(levels, maxima).sel(return_period=2)
    by_median = 100 * (maxima.median("year") / levels.sel(return_period=2) - 1)
    assert abs(error - by_median).max() < 0.5


def test_each_map_has_the_printed_values_of_its_own_label():
    model = wind.printed_parameters()
    levels = wind.printed_levels(periods=[1000, 10]).level
    figure = plots.draw_maps(xr.Dataset({"shape": model["shape"], "level": levels}))
    written = {ax.get_title(): [float(t.get_text()) for t in ax.texts] for ax in figure.axes[:3]}
    assert written["Shape"] == wind.published.table("smits", "A.1")["shape"].tolist()
    for title, column in {"1,000 years": "1000", "10 years": "10"}.items():
        table = wind.published.table("smits", "A.4")[column]
        assert written[title] == pytest.approx(table.tolist(), abs=0.56)


def test_maps_need_three_stations_in_the_netherlands():
    scale = wind.printed_parameters().scale
    with pytest.raises(wind.InputError, match="three stations"):
        plots.draw_maps(scale[:2])
    for draw in (plots.draw_maps, plots.draw_stations):
        with pytest.raises(wind.InputError, match="no station lies there"):
            draw(scale.assign_coords(longitude=scale.longitude - 120))
    assert not plt.get_fignums()


def test_no_group_of_stations_is_dropped():
    model = wind.printed_parameters()
    figure = plots.draw_stations({str(row): model.isel(station=[row]) for row in range(6)})
    assert [text.get_text() for text in figure.axes[0].texts] == list(model["name"].values[:6])


def test_the_persistence_of_a_cell_is_drawn_at_its_own_numbers(lines):
    own = lines.sel(CELL)
    dots, _, line, _ = plots.draw_persistence(own).axes[0].lines
    assert dots.get_ydata() == pytest.approx(own.q.values)
    assert np.log(line.get_ydata()) == pytest.approx(own.A.item() * line.get_xdata() + own.B.item())


def test_a_case_is_drawn_with_the_model_of_its_own_group(small, printed):
    case = {"station": "310", "season": "Jul-Aug"}
    (line,) = rijkoort.draw_cases(small, printed, [case], paper="density").axes[0].lines
    mean = integrate.trapezoid(line.get_xdata() * line.get_ydata(), line.get_xdata())
    assert mean == pytest.approx(wind.moment(printed, by="season").sel(case).item(), abs=0.01)
