"""Fits with time or a user's covariate."""

import csv
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import analysis as wind
from analysis.cli import main
from analysis.extremes.classical.covariate import Covariate

YEARS = np.arange(1981, 2021)
MAXIMA = stats.genextreme(0.1, 20, 2).rvs(40, random_state=2) - 0.08 * (YEARS - 2020)
INDEX = pd.Series(np.sin(YEARS).round(3), YEARS)


def levels(record, name="gumbel", draws=0, **options):
    return wind.return_levels(record, wind.get_model(name, **options), [50], draws=draws)


@pytest.mark.parametrize(
    ("name", "start"),
    [("gumbel", [-0.5, 2]), pytest.param("gev", [-0.5, 2, -0.01], marks=pytest.mark.slow)],
)
def test_level_slope_and_their_intervals_against_scipy(listed, climb, check_profile, name, start):
    def likelihood(level, slope, scale, shape=0):
        location = level - scale * stats.genextreme.ppf(0.98, shape) + slope * (YEARS - 2030) / 10
        return stats.genextreme.logpdf(MAXIMA, shape, location, scale).sum()

    result = levels(listed(MAXIMA), name, None, covariate="time", for_year=2030, interval="profile")
    check_profile(result, likelihood, start)
    (remark,) = [line for line in result.remarks.item().splitlines() if "those of 2030" in line]
    assert "extrapolation" in result.remarks.item()
    slope, *ends = map(float, re.findall(r"[-+]\d[\d.]*", remark))
    best, top = climb(likelihood, [26, *start])
    assert slope == pytest.approx(best[1], abs=0.005)
    for end in ends:
        _, value = climb(lambda u, *rest, end=end: likelihood(u, end, *rest), [26, *start[1:]])
        assert 2 * (top - value) == pytest.approx(3.84, abs=0.1)  # the remark has three digits


@pytest.mark.slow
def test_known_truth_with_the_bootstrap(listed):
    maxima = np.random.default_rng(0).gumbel(20 + 3 * INDEX.values, 2, (60, 40))
    result = levels(listed(maxima), draws=200, covariate=INDEX.to_dict())
    truth = stats.gumbel_r(20 + 3 * INDEX[2020], 2).ppf(0.98)
    assert abs(result.level.mean() - truth) < 3 * result.level.std() / np.sqrt(60)
    assert ((result.lower < truth) & (truth < result.upper)).mean() > 0.85
    assert "those of 2020" in result.remarks.values[0]
    assert "extrapolation" not in result.remarks.values[0]


def test_years_without_the_covariate_are_reported_and_not_drawn(listed):
    with pytest.warns(wind.DataWarning, match="15 years lack the covariate.*2006-2020"):
        result = levels(listed(MAXIMA), draws=100, covariate=INDEX.loc[:2005])
    expected = levels(listed(MAXIMA[:25]), draws=100, covariate=INDEX)
    xr.testing.assert_allclose(result[["level", "upper"]], expected[["level", "upper"]])
    for covariate in (INDEX.loc[:1985], {**dict.fromkeys(YEARS, 0.1), 2050: 1}):
        with pytest.raises(wind.InputError, match="needs 10 complete years with a covariate"):
            levels(listed(MAXIMA), covariate=covariate)


@pytest.mark.slow
def test_seasons_with_a_short_year_in_memory_and_lazily(simulated):
    record = simulated.isel(station=[0, 1]).copy(deep=True)
    record.speed.values[0, 9000:14_000] = np.nan
    model = wind.get_model("gumbel", covariate="time", interval="profile")
    result, lazy = (
        wind.return_levels(r, model, [50], by="season").compute()
        for r in (record, record.chunk(station=1))
    )
    assert ((result.lower < result.level) & (result.level < result.upper)).all()
    assert "1963" in result.remarks.values[0] and "change by between" in result.remarks.values[0]
    xr.testing.assert_allclose(lazy[["level", "upper"]], result[["level", "upper"]], rtol=1e-4)


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"header": False},
        {"sep": ";", "decimal": ",", "encoding": "utf-8-sig"},
        {"sep": "\t", "encoding": "utf-16"},
    ],
)
def test_the_command_with_a_file(listed, tmp_path, capsys, style):
    record = listed(MAXIMA)
    wind.save(record, tmp_path / "r.nc")
    INDEX.rename_axis("year").to_csv(tmp_path / "nao.csv", **style)
    words = ["levels", tmp_path / "r.nc", "--model", "gumbel", "--periods", 50, "--csv"]
    words += ["--covariate", tmp_path / "nao.csv", "--for-year", 1990, "--interval", "profile"]
    assert main(list(map(str, words))) == 0
    header, row = (line.split(",") for line in capsys.readouterr().out.splitlines())
    expected = levels(record, draws=None, covariate=INDEX, for_year=1990, interval="profile")
    assert float(row[header.index("upper")]) == pytest.approx(expected.upper.item(), abs=0.01)


@pytest.mark.parametrize(
    "style",
    [
        {"encoding": "cp1251", "lineterminator": "\r"},
        {"encoding": "cp932", "sep": " "},
        {"encoding": "utf-16-le", "header": False},
        {"encoding": "utf-16-be", "header": False},
        {"encoding": "utf-32"},
        {"encoding": "utf-8-sig", "header": False},
        {"quoting": csv.QUOTE_ALL, "decimal": ",", "float_format": "%.3f"},
    ],
)
def test_a_file_in_any_encoding_or_with_quotes(tmp_path, style):
    INDEX.rename("индекс").rename_axis("год").to_csv(tmp_path / "nao.csv", **style)
    assert Covariate.of(tmp_path / "nao.csv", None).values.to_dict() == INDEX.to_dict()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1990,1\n1990,2", "1990 comes twice"),
        ("1990,1\n1991,high", "1991: high is not"),
        ("1990,1,5\n1991,2,5", "not a year and a value"),
        ("year,value", "fewer than two"),
        ("1990,1\n1991,2", "no value for 2030"),
    ],
)
def test_a_wrong_file(tmp_path, text, message):
    (tmp_path / "nao.csv").write_text(text)
    with pytest.raises(wind.InputError, match=f"nao.csv.*{message}"):
        wind.get_model("gev", covariate=tmp_path / "nao.csv", for_year=2030)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"for_year": 2030}, "need a covariate"),
        ({"covariate": "time", "method": "pwm"}, "needs a fit by likelihood"),
        ({"covariate": "time", "for_year": 2030.5}, "like 2030"),
        ({"covariate": "Time"}, "cannot be read"),
        ({"covariate": [1, 2]}, "series by year"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(wind.InputError, match=message):
        wind.get_model("gev", **options)
