"""Drawing, and a `Page` once it is closed, leave the process as they found it."""

import io
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis import plots
from analysis.plots import style
from analysis.support.messages import Note, note

LEVELS = xr.DataArray([[20.0, 26.0]], {"station": ["$a_b$"], "return_period": [2.0, 100.0]})
DRAWINGS = {
    "figure": lambda: plots.draw_levels(LEVELS),
    "axes": lambda: plots.curve(pd.Series([1.0, 9.0], ["$a_b$", "c"])).figure,
    "ranking": lambda: plots.ranking(pd.DataFrame({"value": [1.0]}, ["$a_b$"])).figure,
}


@pytest.fixture(autouse=True)
def script(monkeypatch, closed_figures):
    """Matplotlib's own settings, whatever pages other tests have left open."""
    monkeypatch.setattr(style.styled, "users", 0)
    with plt.style.context("default"), warnings.catch_warnings():
        warnings.simplefilter("always", wind.DataWarning)
        yield


def state():
    return dict(plt.rcParams), warnings.showwarning


def saved(figure, form):
    figure.savefig(file := io.BytesIO(), format=form, dpi=40)
    return file.getvalue()


@pytest.mark.parametrize("draw", DRAWINGS.values(), ids=DRAWINGS)
def test_a_figure_is_the_same_without_a_page_and_its_text_stays_text(draw):
    before = state()
    with wind.Page("mine", show=False):
        with_page = saved(draw(), "png")
    figure = draw()
    assert state() == before
    assert saved(figure, "png") == with_page and b">$a_b$<" in saved(figure, "svg")
    assert state() == before


def test_a_logarithmic_axis_of_matplotlibs_own_keeps_its_powers():
    ax = plots.curve(pd.Series([1.0, 1e6]))
    ax.set_yscale("log")
    saved(ax.figure, "png")
    assert all(label.get_parse_math() for label in ax.get_yticklabels())


def test_a_refusal_and_threads_leave_the_settings_alone():
    before = state()
    with pytest.raises(wind.InputError):
        plots.draw_lines(x="year")
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(plots.compass_axis, plots.panels(4)[1]))
    assert state() == before


def test_settings_that_are_no_part_of_the_style_are_not_put_back():
    with wind.Page("mine", show=False):
        plt.rcParams["savefig.dpi"] = 77
    assert plt.rcParams["savefig.dpi"] == 77


@pytest.mark.parametrize("closed_first", [0, 1])
def test_two_pages_can_be_closed_in_any_order(tmp_path, closed_first):
    given = []
    warnings.showwarning = lambda message, *_: given.append(str(message))
    before = state()
    pages = [wind.Page(name, tmp_path, show=False) for name in "ab"]
    first, last = pages[closed_first], pages[1 - closed_first]
    first.close()
    first.close()
    note(Note("meanwhile", "Meanwhile."))
    assert [file.stem for file in tmp_path.glob("pages/*")] == [last.name]
    assert plt.rcParams["axes.grid"]
    last.close()
    note(Note("after", "After."))
    assert state() == before and given == ["After."]
