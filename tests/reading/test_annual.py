"""Plain lists of years and annual maxima."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analysis as wind
from analysis.records.variables import held, is_annual


def read_text(folder, text, **hints):
    (folder / "list.csv").write_text(text)
    return wind.read(folder / "list.csv", **hints)


@pytest.mark.slow
@given(
    maxima=st.dictionaries(st.integers(1800, 2200), st.integers(100, 700), min_size=2),
    delimiter=st.sampled_from([",", ";", "\t", "  "]),
    season=st.booleans(),
)
def test_each_maximum_lands_in_its_own_year(tmp_path_factory, maxima, delimiter, season):
    rows = [
        f"{year}{f'/{(year + 1) % 100:02}' * season}{delimiter}{tenths / 10}\n"
        for year, tenths in maxima.items()
    ]
    text = f"year{delimiter}highest speed (m/s)\n" + "".join(rows)
    record = read_text(tmp_path_factory.mktemp("list"), text)
    found = wind.annual_maxima(record)[0].to_series().dropna()
    assert found.to_dict() == {year: tenths / 10 for year, tenths in maxima.items()}
    assert is_annual(record)


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        ("1990 72\n1991 90\n1993 108\n", "max_speed"),
        ("Highest gust by year\n1990\t72,0\n1991\t90,0\n1993\t108,0\n", "gust"),
        ("A,1990,72\nA,1991,90\nA,1993,108\n", "max_speed"),
        ("year,max\n1990,72\n1991,90\n1992,0\n1993,108\n1994,-999\n", "max_speed"),
        (",winter,gust\n0,1990-1991,72\n1,1991-1992,90\n2,1993-1994,108\n", "gust"),
        ("year,month,gust\n1990,3,72\n1991,1,90\n1993,12,108\n", "gust"),
        ("year,mean speed,max speed\n1990,9,72\n1991,9,90\n1993,9,108\n", "max_speed"),
    ],
)
def test_lists_as_people_write_them(tmp_path, text, variable):
    record = read_text(tmp_path, text, units="km/h")
    assert held(record) == [variable]
    np.testing.assert_allclose(record[variable][0], [20, 25, np.nan, 30])
    assert wind.describe(record).iloc[0][["start", "end"]].tolist() == ["1990", "1993"]
    assert "1 years missing, the first 1992" in wind.check_quality(record).detail.iloc[0]


def test_a_mistyped_year_is_counted_and_costs_no_other(tmp_path):
    record = read_text(tmp_path, "1990 20\n199l 21\n1992 22\n1993 23\n", units="m/s")
    assert record.max_speed.count() == 3 and "1 rows with no valid date" in record.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1990,20\n1991,25\n", "no unit.*--units"),
        ("year,speed (m/s)\n1990,20\n1990,25\n", "year 1990 more than once"),
        ("year,speed (m/s)\n1990,20\n1991,90\n", "90 m/s in 1991"),
        ("year,mean speed (m/s)\n1990,5\n1991,6\n", "annual means"),
        ("year,A (m/s),B (m/s)\n1990,20,21\n1991,25,26\n", "--speed-column"),
    ],
)
def test_doubtful_lists_are_refused(tmp_path, text, message):
    with pytest.raises(wind.InputError, match=f"list.csv.*{message}"):
        read_text(tmp_path, text)


def test_times_of_day_are_no_years(tmp_path):
    rows = "".join(f"2020-01-31,{1800 + minute},5\n" for minute in range(60))
    assert read_text(tmp_path, "date,time,speed (m/s)\n" + rows).speed.item() == 5


@pytest.mark.slow
def test_a_list_gives_the_levels_of_the_record_that_it_was_taken_from(small, tmp_path):
    maxima = wind.annual_maxima(small).to_series().rename("max speed (m/s)")
    listed = read_text(tmp_path, maxima.to_csv())
    levels = [wind.return_levels(r, "gumbel", draws=0).level for r in (listed, small)]
    np.testing.assert_allclose(*levels)
    with pytest.raises(wind.InputError, match="cannot be joined"):
        wind.read(tmp_path / "list.csv", small.speed[0, :48].to_dataframe(), units="m/s")
