"""ECCC's bulk files and GeoMet's exports: stations, zones and daily gusts."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from analysis import InputError, read
from analysis.reading.formats.services.eccc_quoted import read_quoted
from analysis.reading.tables.sheet import Sheet

COLUMNS = ["Date/Time (LST)", "Wind Dir (10s deg)", "Wind Spd (km/h)"]
HEADER = ["Longitude (x)", "Latitude (y)", "Station Name", "Climate ID", *COLUMNS]
COAST, PEACE = (-123.2, 49.2, "COAST", "1100001"), (-120.7, 56.2, "PEACE", "1180001")


def quoted(*rows):
    return "".join(",".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows)


def month(*sites):
    rows = [(*site, f"2020-07-01 0{h}:00", 27, 18 * (h + 1)) for site in sites for h in range(3)]
    return quoted(HEADER, *rows)


def first_hours(record):
    return record.speed.idxmin("time").dt.strftime("%H:%M").values.tolist()


@pytest.mark.parametrize(
    ("site", "start", "basis"),
    [
        (COAST, "08:00", "climate district"),
        (PEACE, "07:00", "position"),
        ((-133.5, 68.3, "DELTA", "2200001"), "07:00", "climate district"),
        ((-68.5, 63.8, "BAFFIN", "2400001"), "05:00", "position"),
        ((-94.4, 49.8, "WESTERN ONTARIO", "6010001"), "06:00", "position"),
        ((-52.7, 47.6, "AVALON", "8400001"), "03:00", "climate district"),
        (("", "", "SOMEWHERE", "6010001"), "05:00", "province"),
    ],
)
def test_standard_time_is_that_of_the_place_also_in_summer(read_text, site, start, basis):
    record = read_text(month(site))
    assert first_hours(record) == [start]
    assert f"by the station's {basis}" in record.notes


def test_a_zone_that_nothing_tells_is_asked_for(read_text):
    text = month(("", "", "NUNAVUT", "2300001"))
    with pytest.raises(InputError, match="--timezone"):
        read_text(text)
    assert first_hours(read_text(text, timezone="UTC-6")) == ["06:00"]
    assert first_hours(read_text(text, lat=69.1, lon=-105.1)) == ["07:00"]


def test_daylight_saving_by_hint_is_obeyed_with_a_warning(read_text):
    record = read_text(month(COAST), timezone="America/Vancouver")
    assert first_hours(record) == ["07:00"] and "overrules the zone UTC-8" in record.notes


def test_stations_of_one_file_keep_their_own_rows_and_zones(read_text):
    record = read_text(month(COAST, PEACE))
    assert record["name"].values.tolist() == ["COAST", "PEACE"]
    assert first_hours(record) == ["08:00", "07:00"]


def test_joined_title_blocks_are_refused(read_text):
    blocks = (
        quoted(["Climate Identifier", station], COLUMNS, [f"2020-07-0{day} 00:00", 27, 18])
        for day, station in ((1, "1100001"), (2, "1100002"))
    )
    with pytest.raises(InputError, match="several ECCC stations"):
        read_text("".join(blocks))


def test_the_short_cut_gives_what_pandas_gives():
    rows = [("2020-07-01 00:00", 5, 104), ("2020-07-01 01:00",), ("2020-07-01 02:00", "", 0)]
    sheet = Sheet("", "", quoted(COLUMNS, *rows).encode())
    sheet.find_columns("wind spd (km/h)")
    short = read_quoted(sheet, sheet.names[0], sheet.names[1:])
    pd.testing.assert_frame_equal(short, sheet.read(), check_dtype=False, check_column_type=False)


@pytest.mark.parametrize(
    ("old", "new"), [('"36"', '"36.0"'), ('"36"', "36"), ('"COAST"', '"CO"",""AST"'), ("\r", "")]
)
def test_a_file_that_was_edited_reads_the_same(read_text, old, new):
    expected = read_text(month(COAST)).speed.drop_vars("name")
    xr.testing.assert_equal(
        read_text(month(COAST).replace(old, new)).speed.drop_vars("name"), expected
    )


@pytest.mark.parametrize(("dropped", "start"), [([], "09:00"), (["UTC_DATE"], "08:00")])
def test_geomet_is_in_utc_where_it_says_so(dropped, start):
    local = pd.date_range("2020-07-01", periods=2, freq="h")
    table = pd.DataFrame(
        {"x": -123.2, "y": 49.2, "CLIMATE_IDENTIFIER": "110A001", "LOCAL_DATE": local}
    )
    table = table.assign(UTC_DATE=local + pd.Timedelta("9h"), WIND_DIRECTION=9, WIND_SPEED=[18, 36])
    record = read(table.drop(columns=dropped))
    assert first_hours(record) == [start] and record.station.item() == "110A001"
    np.testing.assert_allclose([record.speed[0], record.direction[0]], [[5, 10], [90, 90]])


@pytest.mark.parametrize(
    ("header", "light"),
    [
        ("Climate ID,Date/Time,Dir of Max Gust (10s deg),Spd of Max Gust (km/h)", "<31"),
        ("CLIMATE_IDENTIFIER,LOCAL_DATE,DIRECTION_MAX_GUST,SPEED_MAX_GUST", "0"),
    ],
)
def test_a_daily_gust_under_the_threshold_is_no_value(read_text, header, light):
    days = (f"1100001,2020-07-0{day},27,{gust}\n" for day, gust in enumerate([72, light, 36], 1))
    record = read_text(f"{header}\n{''.join(days)}")
    np.testing.assert_allclose(record.gust[0], [20, np.nan, 10])
    assert record.direction[0, 0] == 270 and "1 gusts under" in record.notes


@pytest.mark.parametrize("written", ["1100001.0", "1,100,001"])
def test_an_id_that_a_spreadsheet_took_for_a_number(read_text, written):
    assert read_text(month(COAST).replace("1100001", written)).station.item() == "1100001"
