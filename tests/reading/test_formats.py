"""The services' formats, on files of our own making and on real ones."""

import numpy as np
import pandas as pd
import pytest

from analysis import InputError, check_quality, describe, read

POTENTIAL = """POTENTIAL WIND STATION  999    Testwaard

  DATE,TIME, DD,QDD, UP,QUP
19500301,01,250,  2, 61,  2
19500301,02,990,  0, 12,  0
19500301,03,250,  2, 70,100
19500301,04,  0,  6,  0,  6
"""


def test_knmi_hour_24_belongs_to_its_own_date(tmp_path):
    lines = [
        "# STN,YYYYMMDD,   HH,   DD,   FH,   FX",
        "",
        "  240,20201231,   23,    0,    0,   10",
        "  240,20201231,   24,  990,   20,     ",
        "  240,20210101,    1,  360,   70,  110",
        "  240,20210101,    2,  360,   7",
    ]
    (tmp_path / "any").write_text("\n".join(lines))
    record = read(tmp_path / "any")
    assert str(record.time.values[1]) == "2020-12-31T23:00:00"
    np.testing.assert_array_equal(record.speed[0], [0, 2, 7])
    np.testing.assert_array_equal(record.direction[0], [np.nan, np.nan, 360])
    assert record["name"].item() == "Schiphol"
    assert "cut off" in record.notes


def test_knmi_potential_wind_follows_its_quality_codes(tmp_path):
    (tmp_path / "any").write_text(POTENTIAL)
    record = read(tmp_path / "any")
    np.testing.assert_array_equal(record.speed[0], [6.1, 1.2, np.nan, 0])
    assert (record.station.item(), record["name"].item()) == ("999", "Testwaard")


@pytest.mark.parametrize(
    ("pattern", "count", "mean"),
    [
        ("eccc/en_climate*", 30_567, 3.700),
        ("noaa/725300-2016.gz", 8_782, 4.332),
        ("other/era5", 105_192, 8.130),
    ],
)
def test_counts_and_means_known_from_elsewhere(real_data, pattern, count, mean):
    row = describe(read(sorted(real_data.glob(pattern)))).iloc[0]
    assert (row.valid, row["mean"]) == (count, pytest.approx(mean, abs=5e-4))


@pytest.mark.parametrize(
    ("name", "options", "column", "factor"),
    [
        ("knmi/uurgeg_229_2011-2020.zip", {"skiprows": 31}, "FH", 0.1),
        ("knmi-formats/dekooy_uurgeg_wind.txt", {"skiprows": 11}, "FH", 0.1),
        ("knmi-formats/uurgeg_260_1991-2000.txt", {"skiprows": 31}, "FH", 0.1),
        ("knmi-formats/etmgeg_270.csv", {}, "FG", 0.1),
        ("knmi-formats/etmgeg_348.txt", {"skiprows": 51}, "FG", 0.1),
        ("eccc/weather-51442-201605.csv", {"skiprows": 16}, "Wind Spd (km/h)", 1 / 3.6),
        ("other/dly532.csv", {"skiprows": 24}, "wdsp", 1852 / 3600),
        (
            "other/produkt_ff_stunde_20191127_20210529_02667.txt",
            {"sep": ";", "na_values": [-999]},
            "F",
            1,
        ),
        *[
            (f"noaa/GHCNh_{i}_por.psv", {"sep": "|"}, "wind_speed", 1)
            for i in ("FPI0000NTAT", "USW00013967", "USW00024135", "USW00026442")
        ],
    ],
)
def test_real_files_against_plain_pandas(real_data, name, options, column, factor):
    expected = (
        pd.read_csv(real_data / name, skipinitialspace=True, low_memory=False, **options)[column]
        * factor
    )
    row = describe(read(real_data / name, keep_stuck=True)).iloc[0]
    assert (row.valid, row["mean"]) == (expected.count(), pytest.approx(expected.mean()))


@pytest.mark.parametrize("name", ["44013.txt", "46002c2016.txt"])
def test_buoys_against_a_pandas_resample(real_data, name):
    table = pd.read_csv(real_data / "noaa" / name, sep=r"\s+", skiprows=[1], na_values=["MM", 99])
    hours = table.groupby(["#YY", "MM", "DD", "hh"]).WSPD
    np.testing.assert_allclose(
        read(real_data / "noaa" / name).speed.dropna("time")[0], hours.mean()[hours.count() >= 3]
    )


def test_airport_reports_against_a_pandas_resample(real_data):
    table = pd.read_csv(real_data / "other/asos_ORD.txt", index_col="valid", parse_dates=True)
    expected = table.rename(columns=str.strip).sknt.resample("h").mean() * 1852 / 3600
    np.testing.assert_allclose(read(real_data / "other/asos_ORD.txt").speed[0], expected)


def test_a_file_with_no_wind_says_so(real_data):
    with pytest.raises(InputError, match="eng-hourly.*no wind"):
        read(real_data / "eccc/eng-hourly-01012010-01312010.csv")


def test_vancouver_is_moved_to_utc(real_data):
    assert (
        str(read(real_data / "eccc/weather-51442-201605.csv").time.values[0])
        == "2016-05-01T08:00:00"
    )


def test_quality_checks_find_what_is_planted_and_nothing_else(simulated):
    record = simulated.sel(station=["240"]).copy(deep=True)
    assert not check_quality(record).suspect.any()
    speed = record.speed.values[0]
    speed[60_000:] *= 0.8
    speed[100:200], speed[5000], speed[9000:11_000] = 4.2, 45, np.nan
    record["step"] = record.step.where(record.time.dt.year < 1970, 1.0)
    assert check_quality(record).suspect.all()


def test_the_usaf_number_alone_selects_its_only_station(tmp_path):
    for name in ("725300-94846", "999999-00001", "999999-00002"):
        (tmp_path / f"{name}-2016").write_text("2016 01 01 00 -50 -94 10245 240 62 4 0 -9999\n")
    assert read(tmp_path, stations="725300").station.item() == "725300-94846"
    with pytest.raises(InputError, match="No station 999999"):
        read(tmp_path, stations="999999")


def test_a_table_that_only_looks_like_a_buoys_is_asked_for_its_unit(read_text):
    with pytest.raises(InputError, match="--units"):
        read_text("YYYY,MM,DD,HH,DIR,SPD\n2021,3,13,0,200,12\n2021,3,13,1,210,14\n")
