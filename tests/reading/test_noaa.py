"""NOAA's ISD, LCD, GSOD, GHCNh and NDBC, on files of our own making."""

import numpy as np
import pytest

from analysis import InputError, read
from analysis.records.units import KNOT, MPH

NAN = np.nan
REPORTS = [
    ("0000", "FM-12", "270,1,N,0040,1", "0120,1"),
    ("0000", "FM-15", "270,1,N,0060,1", ""),
    ("0100", "FM-15", "999,9,C,9999,9", ""),
    ("0200", "FM-15", "999,9,V,0015,5", "0700,3"),
    ("0300", "FM-15", "090,1,N,0550,7", ""),
    ("0400", "FM-15", "090,3,N,0210,6", ""),
    ("0459", "SOD  ", "090,1,N,0300,1", ""),
]


def isd_raw():
    return "".join(
        f"000001234554321{20200101}{clock}4+50100-004200{kind}+001099999V020{wind.replace(',', '')}"
        + "9" * 35
        + "ADDMA1999999999999"
        + (f"OC1{gust.replace(',', '')}" if gust else "")
        + "REMMET OC109991\n"
        for clock, kind, wind, gust in REPORTS
    )


def isd_csv():
    return "STATION,DATE,LATITUDE,LONGITUDE,REPORT_TYPE,WND,OC1\n" + "".join(
        f'1234554321,2020-01-01T{clock[:2]}:{clock[2:]}:00,50.1,-4.2,{kind},"{wind}","{gust}"\n'
        for clock, kind, wind, gust in REPORTS
    )


@pytest.mark.parametrize("text", [isd_raw(), isd_csv()], ids=["raw", "csv"])
def test_isd_follows_its_types_and_quality_codes(read_text, text):
    record = read_text(text).sel(station="012345-54321")
    np.testing.assert_allclose(record.speed, [5, 0, 1.5, NAN, 21])
    np.testing.assert_allclose(record.direction, [270, NAN, NAN, NAN, NAN])
    np.testing.assert_allclose(record.gust, [12, NAN, NAN, NAN, NAN])
    assert (record.latitude, record.longitude) == (50.1, -4.2)
    for line in ("set aside, the highest 55.0 m/s", "kept, the highest 21.0", "1 summaries"):
        assert line in record.notes


def test_isd_lite_is_named_by_both_numbers(tmp_path):
    for name in ("999999-00001-2016", "999999-00002-2016", "123450-99999-2016", "123460-2016"):
        (tmp_path / name).write_text("2016 01 01 00  10  10 10100  270  51  0 -9999 -9999\n")
    assert {*read(tmp_path).station.values} == {"999999-00001", "999999-00002", "123450", "123460"}


def lcd(station, speeds, place=",", remark=""):
    header = "STATION,DATE,LATITUDE,LONGITUDE,REPORT_TYPE,AWND,DailyPeakWindSpeed,"
    header += "HourlyWindDirection,HourlyWindSpeed,REM\n"
    rows = (
        f"{station},2020-07-01T0{hour}:53:00,{place},FM-15,,,{'VRB' if hour else 270},{speed},"
        f"{remark.format(hour + 6)}\n"
        for hour, speed in enumerate(speeds)
    )
    return f"{header}{''.join(rows)}{station},2020-07-01T23:59:00,{place},SOD  ,7,40,,,\n"


@pytest.mark.parametrize(
    ("text", "factor", "start"),
    [
        (lcd("72000012345", [9, "20s"], remark="METAR KAAA 010{}53Z 27008KT"), MPH, 6),
        (lcd("USW00012345", ["9.0", "20.0s"], "33.6,-84.4"), 1, 5),
    ],
    ids=["version 1", "version 2"],
)
def test_lcd_has_the_unit_of_its_version_and_standard_time(read_text, text, factor, start):
    record = read_text(text)
    np.testing.assert_allclose(record.speed[0], [9 * factor, 20 * factor])
    np.testing.assert_allclose(record.direction[0], [270, NAN])
    assert (
        record.time.dt.hour[0] == start and "1 values of 'HourlyWindSpeed' flagged" in record.notes
    )
    assert read_text(text, gust_column="DailyPeakWindSpeed").gust.item() == 40 * factor


@pytest.mark.parametrize(
    ("station", "speeds"), [("72000012345", [4.1]), ("USW00012345", [3, 5, 6, 7, 9])]
)
def test_lcd_asks_for_a_unit_that_the_values_belie_and_an_unknown_zone(read_text, station, speeds):
    with pytest.raises(InputError, match=r"(?s)--timezone.*--units"):
        read_text(lcd(station, speeds))
    record = read_text(lcd(station, speeds), units="knots", timezone="UTC-6")
    np.testing.assert_allclose(record.speed[0], KNOT * np.array(speeds))


DAYS = [(1, 10.0, 15.0, 999.9, "000010"), (2, 999.9, 20.0, 30.0, "110000")]
GSOD_CSV = "STATION,DATE,WDSP,MXSPD,GUST,FRSHTT\n" + "".join(
    "01234599999,2020-01-0{},{},{},{},{}\n".format(*day) for day in DAYS
)
GSOD_OP = "STN--- WBAN YEARMODA TEMP DEWP SLP STP VISIB WDSP MXSPD GUST MAX MIN PRCP SNDP FRSHTT\n"
GSOD_OP += "".join(
    ("012345 99999 2020010{}" + " 50.0 24" * 5 + " {} 24 {} {} 60.1* 40.0 0.00I 999.9 {}\n").format(
        *day
    )
    for day in DAYS
)


@pytest.mark.parametrize("text", [GSOD_CSV, GSOD_OP], ids=["csv", "op"])
def test_gsod_keeps_mean_highest_report_and_gust_apart(read_text, text):
    record = read_text(text).sel(station="012345")
    winds = [record[name] / KNOT for name in ("speed", "max_speed", "gust")]
    np.testing.assert_allclose(winds, [[10, NAN], [15, 20], [NAN, 30]])
    np.testing.assert_array_equal(record.thunder, [1, 0])


def ghcnh(role, code, source, remark=""):
    names = "|".join(f"wind_{n}|wind_{n}_Quality_Code|wind_{n}_Source_Code" for n in ROLES)
    lines = [f"STATION|Station_name|DATE|{names}|REM"]
    for hour in range(3):
        marks = {n: f"{code}|{source}" if (n, hour) == (role, 1) else "1|223" for n in ROLES}
        cells = "|".join(f"{value}|{marks[n]}" for n, value in ROLES.items())
        lines.append(f"A|A|2001-01-01T0{hour}:00:00|{cells}|{remark * (hour == 0)}")
    return "\n".join(lines) + "\n"


ROLES = {"direction": 90, "speed": 4, "gust": 9}


@pytest.mark.parametrize(
    ("code", "source", "kept"),
    [
        ("5", 343, True),
        ("5", 223, False),
        ("1", 345, False),
        ("7", 335, False),
        ("3.0", 220, False),
        ("2", 223, True),
        ("9-Missing", 223, True),
        ("s", 343, False),
        ("S", 343, False),
        ("U", 343, True),
        ("U", 223, False),
    ],
)
def test_a_ghcnh_code_means_what_its_source_says(read_text, code, source, kept):
    for role, value in ROLES.items():
        record = read_text(ghcnh(role, code, source))
        np.testing.assert_array_equal(record[role][0], [value, value if kept else NAN, value])
        assert ("set aside" in record.notes) != kept
        assert ("suspect" in record.notes) == (code == "2")


def test_a_stray_quote_in_a_ghcnh_remark_swallows_no_rows(read_text):
    assert read_text(ghcnh("speed", 1, 223, remark='"ICE 2')).speed.count() == 3


@pytest.mark.parametrize(
    ("header", "row", "year"),
    [
        ("YY MM DD hh WD WSPD GST", "98 01 15 {} 099 {} {}", 1998),
        ("YYYY MM DD hh mm DIR SPD GDR GSP GMN", "2000 01 15 {} 10 99 {} 999 {} 99", 2000),
        ("STN YYYY MM DD hh WD WSPD GST", "41001 2003 01 15 {} 99 {} {}", 2003),
    ],
)
def test_old_buoy_files(read_text, header, row, year):
    rows = (row.format(*cells) for cells in [(0, 7.2, 99.0), (1, 99.0, 9.5)])
    record = read_text("\n".join([header, *rows, ""]))
    winds = [record[name][0] for name in ("speed", "gust", "direction")]
    np.testing.assert_array_equal(winds, [[7.2, NAN], [NAN, 9.5], [99, 99]])
    assert record.time.dt.year[0] == year


def test_a_buoys_months_and_years_are_one_station(tmp_path):
    for month, name in enumerate(["41001h2022", "4100122023", "41001b2023", "41001"], 1):
        (tmp_path / f"{name}.txt").write_text(f"#YY MM DD hh WDIR WSPD\n2023 {month} 1 0 90 5\n")
    assert read(tmp_path).speed.sel(station="41001").count() == 4


@pytest.mark.parametrize("text", [isd_raw(), isd_csv(), GSOD_OP, ghcnh("speed", 1, 223)])
def test_hints_are_obeyed_or_refused(read_text, text):
    assert "gust" not in read_text(text, gust_column="none")
    with pytest.raises(InputError, match="not in --units mph"):
        read_text(text, units="mph")
