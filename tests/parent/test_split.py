"""Sarkar, Singh and Mitra's split, against SciPy and the sorted hours themselves."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import analysis as wind
from analysis import plots
from analysis.papers import sarkar
from analysis.parent.frequency import without_calms
from analysis.parent.sarkar.split import body_of, find_split
from analysis.parent.sarkar.tails import FAMILIES, fit_tail_line
from analysis.records.record import make_record
from analysis.records.units import KMH
from analysis.simulated import weather

TIME = weather.hourly_axis("2001-2010")
EVEN = (np.arange(TIME.size) + 0.5) / TIME.size
WEIBULL = stats.weibull_min(2, scale=3.5).ppf(EVEN)


def record_of(*speeds, step=KMH):
    names = list(map(str, range(len(speeds))))
    return make_record(TIME, names, np.round(np.array(speeds) / step) * step, step=step)


@pytest.fixture(scope="module")
def squally():
    record = sarkar.stand_in(1983)
    return record, wind.threshold_split(record, weighted=True)


@pytest.mark.parametrize(
    ("family", "shape"), [("Gumbel", 0), ("Fréchet", -0.3), ("reverse Weibull", 0.3)]
)
def test_tail_lines_recover_known_parameters(family, shape):
    probability = np.linspace(0.2, 0.995, 12)
    tail = fit_tail_line(stats.genextreme(shape, 9, 1.2).ppf(probability), probability, family)
    assert (tail.location, tail.scale, tail.shape) == pytest.approx((9, 1.2, shape), abs=1e-3)


def test_the_split_solves_eq_15_on_the_sorted_hours(squally):
    record, split = squally[0], squally[1].squeeze()
    speeds = np.sort(record.speed.values[record.speed.values > 0]).astype(float)
    share = split.weibull_percent.item() / 100
    top = speeds[round(share * speeds.size) :]
    body = stats.weibull_min(split["shape"], scale=split.scale).mean()
    assert share * body + (1 - share) * top.mean() == pytest.approx(speeds.mean(), abs=2e-5)
    assert split.threshold.item() == pytest.approx(top[0])
    assert split.tail_hours == (speeds >= top[0]).sum()
    values, counts = np.unique(speeds[speeds >= top[0]], return_counts=True)
    variate = stats.gumbel_r.ppf(counts.cumsum()[:-1] / counts.sum())
    line = stats.linregress(values[:-1] + KMH / 2, variate)
    gumbel = stats.gumbel_r(-line.intercept / line.slope, 1 / line.slope)
    np.testing.assert_allclose(
        split[["tail_mean", "tail_deviation", "correlation"]].to_array(),
        [gumbel.mean(), gumbel.std(), line.rvalue],
        rtol=1e-5,
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_a_spliced_distribution_is_a_proper_cdf(squally, family):
    record, split = squally
    found = find_split(without_calms(wind.tabulate(record)).squeeze(), body_of(split.squeeze()))
    cdf = found.cdf(np.linspace(0, 200, 200_001), found.tail(family))
    assert cdf[0] == 0 and cdf[-1] == pytest.approx(1, abs=1e-5)
    assert np.diff(cdf).min() >= 0 and np.diff(cdf).max() < 1e-3


def test_a_station_without_a_split_has_a_reason_and_the_rest_go_on():
    heavy = np.where(EVEN > 0.995, 1.5 * WEIBULL, WEIBULL)
    record = record_of(heavy, 8 * np.tanh(WEIBULL / 8), 0 * EVEN, np.nan * EVEN)
    split = wind.threshold_split(record, weighted=True)
    assert split.threshold.notnull().values.tolist() == [True, False, False, False]
    first, light, calm, empty = split.reason.values
    assert not first and "no split" in light and "too few classes" in calm and empty == calm
    for view in ("spliced", "gumbel", "search"):
        titles = [ax.get_title() for ax in plots.draw_split(record, split, view).axes]
        assert titles == ["0", "1: no split", "2: no split", "3: no split"]
    plt.close("all")
    with pytest.raises(wind.InputError, match="1: no split"):
        sarkar.tail_table(record.isel(station=[1]), split)


def test_removing_the_calms_of_a_coarse_record_makes_a_false_split():
    record = record_of(stats.weibull_min(2, scale=5).ppf(EVEN), step=1)
    assert wind.threshold_split(record, weighted=True).reason.item() == ""


def test_bad_input_is_refused_with_a_remedy(squally):
    record, split = squally
    with pytest.raises(wind.InputError, match="no class width"):
        wind.threshold_split(record, 0)
    with pytest.raises(wind.InputError, match="Choose from spliced"):
        plots.draw_split(record, split, "tail")
    with pytest.raises(wind.InputError, match="no split of the record's stations"):
        plots.draw_split(record_of(WEIBULL), split)
