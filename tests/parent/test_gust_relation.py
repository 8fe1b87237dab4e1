"""The public gust relation against SciPy and closed forms, and the study's words about levels."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import analysis as wind
from analysis import plots
from analysis.papers import bulgaria, study
from analysis.records.record import make_record

TIME = np.arange("2001-01-01", "2011-01-01", dtype="datetime64[D]")


@pytest.fixture(scope="module")
def days():
    """Two stations whose gusts are exact powers of their means, and one without gusts."""
    speed = 5 * np.random.default_rng(0).weibull(2.2, (3, TIME.size))
    gust = np.array([[3], [2], [np.nan]]) * speed ** np.array([[0.8], [1], [1]])
    names = ["Rough", "Smooth", "Old"]
    return make_record(TIME, list("abc"), speed, gust=gust, name=names, interval_hours=24)


@pytest.fixture(scope="module")
def relation(days):
    with pytest.warns(wind.DataWarning, match="Station c: There is no gust relation"):
        return wind.gust_relation(days)


def test_an_exact_power_is_found_and_a_station_without_gusts_says_why(relation):
    np.testing.assert_allclose(relation.factor, [3, 2, np.nan], rtol=0.005)
    np.testing.assert_allclose(relation.exponent, [0.8, 1, np.nan], rtol=0.005)
    assert (relation.training + relation.testing).values.tolist() == [TIME.size, TIME.size, 0]
    assert relation.reason.values.tolist() == ["", "", "fewer than 100 complete days have a gust"]
    assert wind.to_table(relation).index.tolist() == ["Rough", "Smooth", "Old"]


@pytest.mark.slow
def test_schiphols_fits_are_scipys(knmi):
    record = knmi.sel(station=["240"])
    found = wind.gust_relation(record, test_share=0).isel(station=0)
    hours = record[["speed", "gust"]].isel(station=0).reset_coords(drop=True).to_pandas()
    daily = hours.resample("D").agg({"speed": "mean", "gust": "max"})
    for kind, values in {"mean": daily.speed, "gust": daily.gust}.items():
        shape, _, scale = stats.weibull_min.fit(values, floc=0)
        ours = [found[f"{kind}_shape"], found[f"{kind}_scale"]]
        np.testing.assert_allclose(ours, [shape, scale], rtol=0.01)


def test_a_transfer_is_the_fit_of_the_calculated_gusts(days, relation):
    moved = wind.transfer_gusts(relation, days)
    shape, _, scale = stats.weibull_min.fit(3 * days.speed[2] ** 0.8, floc=0)
    own = moved.sel(station="c", donor="Rough")
    np.testing.assert_allclose([own["shape"], own.scale], [shape, scale], rtol=0.005)
    assert own.rms_relative.isnull() and own.reason == ""
    assert set(moved.reason.sel(donor="Old").values) == {"the donor has no relation"}
    np.testing.assert_allclose(np.diag(moved.rms_relative), relation.rms_relative)
    alone = wind.transfer_gusts(relation.sel(station="a"), days)
    np.testing.assert_allclose(alone.scale, moved.scale.sel(donor=["Rough"]))


def test_elhovos_printed_gusts_follow_from_its_means():
    speed = stats.weibull_min.ppf((np.arange(TIME.size) + 0.5) / TIME.size, 1.469, scale=2.9)
    elhovo = make_record(TIME, ["Elhovo"], speed, interval_hours=24)
    moved = wind.transfer_gusts(bulgaria.printed_relation(), elhovo).sel(donor="Pleven")
    np.testing.assert_allclose([moved["shape"], moved.scale], [[1.986], [11.3]], rtol=0.01)


def test_bad_input_names_the_cause(days, relation):
    with pytest.raises(wind.InputError, match="test share"):
        wind.gust_relation(days, test_share=10)
    with pytest.raises(wind.InputError, match="fewer than 100"):
        wind.gust_relation(days.sel(station=["c"]))
    with pytest.raises(wind.InputError, match="needs mean speeds"):
        wind.gust_relation(days.assign(speed=days.speed * np.nan))
    with pytest.raises(wind.InputError, match="needs a gust relation"):
        wind.transfer_gusts(days, relation)
    with pytest.raises(wind.InputError, match="not of this record"):
        plots.draw_gusts(days, bulgaria.printed_relation())


def test_the_drawn_line_is_the_relation(days, relation):
    figure = plots.draw_gusts(days, relation.sel(station="a"), ["relation", "test"])
    mean, gust = figure.axes[0].lines[-1].get_data()
    np.testing.assert_allclose(gust, 3 * mean**0.8, rtol=0.01)
    assert figure.axes[1].get_title() == "Rough"
    plt.close(figure)


@pytest.mark.filterwarnings("ignore::analysis.DataWarning")
def test_each_doubt_is_said_once_and_of_its_own_station(small):
    speed = small.speed.copy()
    speed[0, 5000], speed[2, 20000:] = 60, np.nan
    record = small.assign(speed=speed)
    levels = {"speed": wind.return_levels(record, "gumbel", [50])}
    design, causes, doubts = study.answers(record, levels, wind.check_quality(record))
    assert f"is {levels['speed'].level[1].item():.1f} m/s" in design.splitlines()[1]
    assert design.splitlines()[2].startswith("- At Vlissingen there is no level: too short")
    assert "60.0 m/s in 1962" in causes and "Vlissingen" not in causes
    assert doubts.startswith("- Schiphol: WARNING") and "“spikes”" not in doubts
    assert doubts.count("lone spike") == 1
    assert "- Schiphol and De Bilt: The record is short" in doubts
