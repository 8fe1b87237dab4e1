"""Exports of portals, building-weather files and loggers, on files of our own making."""

import gzip

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from analysis import InputError, read

NAN = np.nan


def epw(*rows, place="Dijkdorp,-,NLD,Invented,999999,52.5,4.5,1.0,2", per_hour=1, comment=""):
    """Each row is a time, a direction and a speed."""
    lines = [
        f"LOCATION,{place}",
        "DESIGN CONDITIONS,0",
        f"COMMENTS 2,{comment}",
        f"DATA PERIODS,1,{per_hour},Data,Sunday, 1/ 1,12/31",
        *(f"{time},?9?9,{'7,' * 14}{aim},{speed}{',8' * 13}" for time, aim, speed in rows),
    ]
    return "\n".join(lines) + "\n"


EPW = epw(
    ("1990,1,31,22,60", 0, 4.5),
    ("1990,1,31,23,60", 999, 999),
    ("1990,1,31,24,60", 200, 6.5),
    ("1990,2,1,1,60", 999, 7.5),
)
TMY3 = """700001,"GULL POINT, EAST",AK,-9.0,55.5,-160.5,7
Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Wdir (degrees),Wdir source,Wspd (m/s),Wspd source
01/02/1997,23:00,0,320,A,2.1,A
01/02/1997,24:00,0,0,A,1.5,A
01/03/1997,01:00,0,-9900,?,-9900,?
01/03/1997,02:00,0,360,A,4.2,A
"""
PLACES = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
OPEN_METEO = f"""{PLACES}52.5,13.5,38.0,7200,Europe/Berlin,CEST

time,wind_speed_10m (km/h)
2021-06-01T10:15,72.0

time,wind_speed_10m (km/h),wind_speed_100m (km/h),wind_direction_10m (°),\
wind_direction_100m (°),wind_gusts_10m (km/h)
2021-01-01T00:00,18.0,36.0,200,220,54.0
2021-01-01T01:00,NaN,NaN,NaN,NaN,NaN
2021-01-01T02:00,36.0,72.0,210,230,90.0

time,wind_speed_10m_max (km/h),wind_speed_10m_mean (km/h),wind_gusts_10m_mean (km/h),\
wind_gusts_10m_max (km/h),wind_direction_10m_dominant (°)
2021-01-01,36.0,18.0,54.0,90.0,205
2021-01-02,54.0,36.0,72.0,108.0,215
"""
OPEN_METEO_TWO = f"""location_id,{PLACES}0,52.5,13.5,38.0,3600,Europe/Berlin,CET
1,51.5,-0.1,9.0,0,Europe/London,GMT

location_id,time,windspeed_10m (m/s)
0,2021-01-01T00:00,1.0
0,2021-01-01T01:00,2.0
1,2021-01-01T00:00,3.0
1,2021-01-01T01:00,4.0
"""
METEOSTAT = """time,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco
2021-01-01 00:00:00,5.0,2.0,80,,,220,18.0,36.0,1010.5,,3
2021-01-01 01:00:00,5.0,2.0,80,,,230,36.0,54.0,1010.5,,3
"""
METEOSTAT_BULK = """2021-01-01,05,5.0,2.0,80,,,220,18.0,36.0,1010.5,,3
2021-01-01,06,5.0,2.0,80,,,230,36.0,54.0,1010.5,,3
"""
POWER = """-BEGIN HEADER-
NASA/POWER Source Native Resolution Hourly Data
Dates (month/day/year): 01/01/2021 through 01/01/2021 in LST
Location: latitude  28.6   longitude 83.1
The value for missing source data: -888
parameter(s):
WS50M     MERRA-2 Wind Speed at 50 Meters (m/s)
WS10M     MERRA-2 Wind Speed at 10 Meters (m/s)
-END HEADER-
YEAR,MO,DY,HR,WS50M,WD50M,WS10M,WD10M
2021,1,1,6,8.5,100.0,4.5,90.0
2021,1,1,7,-888,-888,-888,-888
2021,1,1,8,9.5,110.0,5.5,95.0
"""
PVGIS = """Latitude (decimal degrees):\t45.500
Longitude (decimal degrees):\t-8.250
Slope: 30 deg.
time,G(i),T2m,WS10m,Int
20160101:0010,0.0,3.44,1.5,0.0
20160101:0110,0.0,2.94,2.5,0.0

G(i): Irradiance, on the plane, of the array, in sun, or shade, at noon (W/m2)
WS10m: 10-m total wind speed (m/s)

PVGIS (c) European Union
"""
NSRDB = """Source,Location ID,City,Latitude,Longitude,Time Zone,Local Time Zone,Wind Speed Units
NSRDB,12345,-,40.5,-108.5,0,-7,m/s
Year,Month,Day,Hour,Minute,GHI,Wind Speed,Wind Direction,
2017,1,1,0,0,0,1.0,160,
2017,1,1,0,30,0,2.0,160,
2017,1,1,1,0,0,3.0,170,
2017,1,1,1,30,0,4.0,170,
"""
TOOLKIT = """SiteID,1,Site Timezone,-6,Data Timezone,-5,Longitude,-101.5,Latitude,35.5
Year,Month,Day,Hour,Minute,wind speed at 80m (m/s),wind speed at 100m (m/s),\
wind direction at 80m (deg),wind direction at 100m (deg)
2012,1,1,0,30,7.5,8.5,300,310
2012,1,1,1,30,6.5,7.5,320,330
"""
MIDC = """DATE (MM/DD/YYYY),CST,Avg Wind Speed @ 3m [m/s],Avg Wind Direction @ 3m [deg from N]
01/02/2018,00:00,2.0,100
01/02/2018,00:01,-7999,-7999
01/02/2018,00:02,4.0,100
"""
SETTINGS = "".join(f"Channel:\t{n}\nType:\tAnalog\nUnits:\tC\n\n" for n in range(20, 80))
SYMPHONIE_PRO = f"""Export Parameters
Site Number:\t004711
Site Description:\tRidge
Latitude:\t44.5
Longitude:\t-73.25
Time Zone:\tUTC-5:00

Sensor History
{SETTINGS}Data
Timestamp\tCh1_Anem_80.00m_S_Avg_mph\tCh1_Anem_80.00m_S_Max_mph\tCh1_Anem_80.00m_S_Gust_mph\t\
Ch2_Anem_40.00m_W_Avg_m/s\tCh2_Anem_40.00m_W_Gust_m/s\tCh13_Vane_38.00m_N_Avg_Deg\t\
Ch14_Vane_78.00m_N_Avg_Deg\tCh14_Vane_78.00m_N_GustDir_Deg
2022-03-17 00:00:00\t10\t30\t20\t3\t5\t100\t120\t10
2022-03-17 00:30:00\t20\t50\t40\t-1000\t-1000\t100\t120\t10
"""
SDR = """SDR\t7.03.15
-----Site Information-----
Site #\t0815
Site Desc\tDune
Latitude\tS 033° 30.000'
Longitude\tE 018° 15.000'
Time offset (hrs)\t2
-----Sensor Information-----
Channel #\t1
Description\tNRG #40 Anem.
Height\t164 ft
Units\tmph

Channel #\t2
Description\tNRG #40 Anem.
Height\t30 m
Units\tm/s

Channel #\t7
Description\t#200P Wind Vane
Height\t29 m
Units\tdeg

Channel #\t9
Description\t#110S Temp
Height\t30 m
Units\tdeg C

Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH2Avg\tCH2SD\tCH2Max\tCH7Avg\tCH7Max\tCH9Avg
1/2/2019 23:50:00\t20\t1\t30\t5.5\t1\t7.5\t200\t0\t15
2/2/2019 00:00:00\t22\t1\t32\t6.5\t1\t8.5\t210\t0\t15
"""


@pytest.fixture
def load(tmp_path):
    def load(text, name="file.csv", **hints):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read(tmp_path / name, **hints)

    return load


def first(record):
    return str(record.time.values[0])[:16]


def position(record):
    return record.latitude.item(), record.longitude.item()


def test_epw_hours_end_in_standard_time(load):
    record = load(EPW)
    assert first(record) == "1990-01-31T20:00"
    assert_array_equal(record.speed[0], [4.5, NAN, 6.5, 7.5])
    assert_array_equal(record.direction[0], [360, NAN, 200, NAN])
    assert (record["name"].item(), *position(record)) == ("Dijkdorp", 52.5, 4.5)
    assert "usually a typical year" in record.notes
    assert "impossible" not in record.notes


@pytest.mark.parametrize(
    ("minutes", "per_hour"), [([0], 1), ([30], 1), ([30, 60], 2), ([15, 30, 45, 0], 4)]
)
def test_epw_minutes_stay_within_their_hour(load, minutes, per_hour):
    rows = [(f"1990,1,1,{hour},{minute}", 90, hour) for hour in (2, 3) for minute in minutes]
    record = load(epw(*rows, per_hour=per_hour))
    assert first(record) == "1990-01-01T00:00"
    assert_array_equal(record.speed[0], [2, 3])


def test_epw_from_pvgis_is_in_utc_whatever_zone_it_states(load):
    place = "unknown,-,unknown,ECMWF/ERA,unknown,45,8,1,250"
    record = load(epw(("2018,1,1,1,0", 90, 2), place=place, comment="Irradiance Time Offset (h):0"))
    assert first(record) == "2018-01-01T00:00"
    assert "modelled" in record.source


def test_a_year_with_a_thousands_mark_is_not_the_year_1(load):
    with pytest.raises(InputError, match="no readable date"):
        load(EPW.replace("1990", "1.990"))


def test_epw_without_a_zone_asks_for_it(load):
    with pytest.raises(InputError, match="--timezone"):
        load(EPW.replace("4.5,1.0,2", "4.5,,2"))


@pytest.mark.parametrize(
    "text",
    [
        EPW.replace("1990,2", "1986,2"),
        TMY3.replace("01/03/1997", "02/01/1999"),
        PVGIS.replace("20160101:0110", "20120201:0110"),
        NSRDB.replace("2017,1,1,1", "2019,2,1,1"),
    ],
)
def test_a_stitched_year_is_no_record_for_extremes(load, text):
    assert "stitched from different years" in load(text).notes


def test_tmy3_dates_have_the_month_first_and_direction_0_is_none(load):
    record = load(TMY3)
    assert first(record) == "1997-01-03T07:00"
    assert_array_equal(record.speed[0], [2.1, 1.5, NAN, 4.2])
    assert_array_equal(record.direction[0], [320, NAN, NAN, 360])
    assert (record["name"].item(), *position(record)) == ("GULL POINT, EAST", 55.5, -160.5)


def test_open_meteo_gives_its_hours_at_10_m_with_one_offset_in_all_seasons(load):
    record = load(OPEN_METEO)
    assert first(record) == "2020-12-31T22:00"
    assert_allclose(record.speed[0], [5, NAN, 10])
    assert_allclose(record.gust[0], [15, NAN, 25])
    assert_array_equal(record.direction[0], [200, NAN, 210])
    assert "that at 10 m is read" in record.notes
    assert "not read: wind_speed_10m (km/h), wind_speed_10m_max" in record.notes
    assert record.source == "Open-Meteo (modelled)"


def test_another_height_brings_its_direction_and_leaves_the_gust(load):
    record = load(OPEN_METEO, speed_column="wind_speed_100m (km/h)")
    assert_array_equal(record.direction[0], [220, NAN, 230])
    assert "gust" not in record
    assert "gusts are of another height" in record.notes


def test_open_meteo_daily_maximum_is_not_the_mean(load):
    record = load(OPEN_METEO, speed_column="wind_speed_10m_mean (km/h)")
    assert (first(record), record.interval_hours) == ("2021-01-01T00:00", 24)
    assert_allclose(
        [record[name][0] for name in ("speed", "max_speed", "gust", "direction")],
        [[5, 10], [10, 15], [25, 30], [205, 215]],
    )
    alone = load(f"{PLACES}1,2,3,0,GMT,GMT\n\ntime,windspeed_10m_max (m/s)\n2021-01-01,9\n")
    assert alone.max_speed.item() == 9
    assert alone.speed.isnull().all()


@pytest.mark.parametrize(("unit", "speed"), [("kn", 5.144), ("mp/h", 4.470), ("m/s", 10)])
def test_open_meteo_units(load, unit, speed):
    text = f"{PLACES}1,2,3,0,GMT,GMT\n\ntime,wind_speed_10m ({unit})\n2021-01-01T00:00,10\n"
    assert load(text).speed.item() == pytest.approx(speed, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "seconds", "start"),
    [
        ("wind_speed_10m", 1609452000, "2020-12-31T22:00"),
        ("wind_speed_10m", -7200, "1969-12-31T22:00"),
        ("wind_speed_10m_mean", 1609452000, "2021-01-01T00:00"),
    ],
)
def test_open_meteo_unix_time_is_utc_but_days_are_local(load, name, seconds, start):
    assert first(load(f"{PLACES}1,2,3,7200,a,b\n\ntime,{name} (m/s)\n{seconds},5\n")) == start


def test_open_meteo_refuses_a_zone_for_unix_time(load):
    with pytest.raises(InputError, match="Unix time is UTC"):
        load(f"{PLACES}1,2,3,7200,a,b\n\ntime,wind_speed_10m (m/s)\n0,5\n", timezone="UTC+2")


def test_open_meteo_rewritten_in_utc_asks_for_the_zone(load):
    text = f"{PLACES}44,-95,3,-21600,a,b\n\ntime,wind_speed_10m (m/s)\n2021-01-01 06:00:00,5\n"
    with pytest.raises(InputError, match="--timezone UTC or UTC-6"):
        load(text)
    assert first(load(text, timezone="UTC")) == "2021-01-01T06:00"


def test_open_meteo_locations_have_their_own_offsets(load):
    record = load(OPEN_METEO_TWO + "7,2021-01-01T02:00,50.0\n")
    assert first(record) == "2020-12-31T23:00"
    assert_array_equal(record.speed, [[1, 2, NAN], [NAN, 3, 4]])
    assert_array_equal(record.longitude, [13.5, -0.1])
    assert "1 rows with no position" in record.notes


def test_open_meteo_asks_for_the_zone_if_one_offset_is_unreadable(load):
    with pytest.raises(InputError, match="--timezone"):
        load(OPEN_METEO_TWO.replace("3600", "3 600"))


def test_open_meteo_saved_by_a_spreadsheet(load):
    lines = OPEN_METEO.replace("2021-01-01T", "13/01/2021 ").splitlines()
    text = "".join(f"{line}{',' * (5 - line.count(','))}\n" for line in lines)
    record = load(text.replace(",", ";").replace(".", ","))
    assert (first(record), *position(record)) == ("2021-01-12T22:00", 52.5, 13.5)
    assert_allclose(record.speed[0], [5, NAN, 10])


def test_meteostat_export_is_in_km_h_unless_told_otherwise(load):
    record = load(METEOSTAT)
    assert_allclose([record.speed[0], record.gust[0]], [[5, 10], [10, 15]])
    for doubt in ("taken as km/h", "local time", "modelled"):
        assert doubt in record.notes
    assert load(METEOSTAT, units="mph").gust.max() == pytest.approx(54 * 0.44704)
    assert load("Speeds in m/s\n" + METEOSTAT).gust.max() == 54


def test_meteostat_bulk_files_have_no_header(load, tmp_path):
    (tmp_path / "06240.csv.gz").write_bytes(gzip.compress(f"{METEOSTAT_BULK}\n\n".encode()))
    record = read(tmp_path / "06240.csv.gz")
    assert (record.station.item(), first(record)) == ("06240", "2021-01-01T05:00")
    assert_allclose([record.speed[0], record.gust[0]], [[5, 10], [10, 15]])
    daily = load("2021-01-01,5.0,2.0,8.0,0.0,,220,18.0,36.0,1010.5,\n")
    assert (daily.interval_hours, daily.speed.item(), daily.direction.item()) == (24, 5, 220)
    with pytest.raises(InputError, match="no header"):
        load(METEOSTAT_BULK.replace("1010.5", "12.5"))


def test_meteostat_counts_its_modelled_speeds(load):
    record = load(
        "year,month,day,hour,wspd,wspd_source\n2024,1,1,3,18,metar\n2024,1,1,4,36,dwd_mosmix\n"
    )
    assert first(record) == "2024-01-01T03:00"
    assert "1 speeds are modelled" in record.notes
    assert "zone" not in record.notes


@pytest.mark.parametrize(
    ("stated", "name", "start"),
    [
        (" in LST", "a_UTC.csv", "00:00"),
        (" in UTC", "a.csv", "06:00"),
        ("", "a_UTC.csv", "06:00"),
        ("", "a.csv", "00:00"),
    ],
)
def test_power_solar_time_follows_from_the_longitude(load, stated, name, start):
    record = load(POWER.replace(" in LST", stated), name)
    assert first(record) == f"2021-01-01T{start}"
    assert ("--timezone" in record.notes) == ((stated, name) == ("", "a.csv"))


def test_power_header_gives_unit_and_fill_value(load):
    record = load(POWER.replace("10 Meters (m/s)", "10 Meters (km/h)"))
    assert_allclose(record.speed[0], [1.25, NAN, 5.5 / 3.6])
    assert_array_equal(record.direction[0], [90, NAN, 95])
    assert "impossible" not in record.notes


def test_power_region_has_a_station_for_each_point(load):
    rows = [f"10.5,{lon},2020,{day},{lon},9" for day in (60, 61) for lon in (1.25, 2.5)]
    header = "-BEGIN HEADER-\n-END HEADER-\nLAT,LON,YEAR,DOY,WS10M,WS10M_MAX\n"
    record = load(header + "\n".join(rows))
    assert first(record) == "2020-02-29T00:00"
    assert_array_equal(record.speed, [[1.25, 1.25], [2.5, 2.5]])
    assert (record.max_speed == 9).all()


@pytest.mark.parametrize(
    ("table", "cause"),
    [("PARAMETER,YEAR,JAN\nWS10M,2020,4", "monthly"), ("YEAR,DOY,T2M\n2020,1,4", "no wind speed")],
)
def test_power_without_a_wind_series_is_refused(load, table, cause):
    with pytest.raises(InputError, match=cause):
        load(f"-BEGIN HEADER-\n-END HEADER-\n{table}\n")


def test_pvgis_legend_is_no_data(load):
    record = load(PVGIS)
    assert (first(record), *position(record)) == ("2016-01-01T00:00", 45.5, -8.25)
    assert_array_equal(record.speed[0], [1.5, 2.5])
    assert len(record.notes.splitlines()) == 1
    assert_allclose(load(PVGIS.replace("(m/s)", "(km/h)")).speed[0] * 3.6, [1.5, 2.5])


def test_nsrdb_rows_are_in_the_time_zone_and_not_the_local_one(load):
    record = load(NSRDB)
    assert first(record) == "2017-01-01T00:00"
    assert_array_equal(record.speed[0], [1.5, 3.5])
    assert "at 2 m" in record.notes
    assert "typical" not in record.notes
    assert first(load(NSRDB.replace(",0,-7,", ",-7,-7,"))) == "2017-01-01T07:00"


def test_a_copy_of_the_nsrdb_layout_must_state_its_unit(load):
    copy = NSRDB.replace("NSRDB", "Our mast")
    assert load(copy.replace("m/s", "mph")).speed.max() == pytest.approx(3.5 * 0.44704)
    with pytest.raises(InputError, match="no unit anywhere"):
        load(copy.replace("m/s", ""))


def test_wind_toolkit_needs_only_a_height(load):
    with pytest.raises(InputError, match=r"file.csv: several columns .* --speed-column"):
        load(TOOLKIT)
    record = load(TOOLKIT, speed_column="wind speed at 100m (m/s)")
    assert (first(record), *position(record)) == ("2012-01-01T05:00", 35.5, -101.5)
    assert_array_equal([record.speed[0], record.direction[0]], [[8.5, 7.5], [310, 330]])


def test_srw_rows_fill_a_year_without_its_leap_day(load):
    header = (
        "1,city??,TX,country??,2012,35.5,-101.5,Not Available,1,8760\nWIND Toolkit data\n"
        "Temperature,Pressure,Speed,Direction\nC,atm,m/s,Degrees\n80,80,80,80\n"
    )
    text = header + "".join(f"5,1,{hour // 24 / 10},90\n" for hour in range(8760))
    speed = load(text, timezone="UTC").speed[0].to_pandas()
    assert speed["2012-02-29"].isna().all()
    assert speed[pd.Timestamp("2012-03-01")] == 5.9
    for changed, cause in [
        (text, "--timezone"),
        (text.replace("2012", "year??"), "names no year"),
        (text + "5,1,2,90\n", "with 8761"),
    ]:
        with pytest.raises(InputError, match=cause):
            load(changed)


@pytest.mark.parametrize(
    "text",
    [MIDC, MIDC.replace("DATE (MM/DD/YYYY)", "Year,DOY").replace("01/02/2018,00:0", "2018,2,")],
)
def test_midc_names_its_clock_after_the_zone(load, text):
    record = load(text)
    assert (first(record), record.speed.item()) == ("2018-01-02T06:00", 3)


def test_symphonie_pro_needs_only_a_height(load):
    with pytest.raises(InputError, match=r"file.csv: several columns .* --speed-column"):
        load(SYMPHONIE_PRO)
    high = load(SYMPHONIE_PRO, speed_column="Ch1_Anem_80.00m_S_Avg_mph")
    assert (high.station.item(), first(high)) == ("004711", "2022-03-17T05:00")
    assert_allclose([high.speed.item(), high.gust.item()], [15 * 0.44704, 40 * 0.44704])
    assert high.direction.item() == 120
    low = load(SYMPHONIE_PRO, speed_column="Ch2_Anem_40.00m_W_Avg_m/s")
    assert (low.speed.item(), low.gust.item(), low.direction.item()) == (3, 5, 100)
    assert "impossible" not in low.notes


def test_sdr_takes_heights_and_units_from_its_channels(load):
    with pytest.raises(InputError, match=r"'CH1Avg' at 49.99 m, 'CH2Avg' at 30 m\. Choose"):
        load(SDR)
    record = load(SDR, speed_column="CH2Avg")
    assert (first(record), *position(record)) == ("2019-02-01T21:00", -33.5, 18.25)
    assert_array_equal(
        [record.speed[0], record.gust[0], record.direction[0]], [[5.5, 6.5], [7.5, 8.5], [200, 210]]
    )
    assert load(SDR, speed_column="CH1Avg").speed.max() == pytest.approx(22 * 0.44704)


def test_sdr_of_one_day_takes_the_date_order_from_its_name(load):
    day = SDR[: SDR.rindex("2/2/2019")]
    assert first(load(day, "081520190102001.txt", speed_column="CH2Avg")) == "2019-01-02T21:00"
    with pytest.raises(InputError, match="--date-order"):
        load(day, speed_column="CH2Avg")


def test_nrg_notes_an_anemometer_that_was_moved(load):
    moved = SDR.replace("Channel #\t7", "Channel #\t2\nHeight\t40 m\nUnits\tm/s\nChannel #\t7")
    assert "height or unit changes" in load(moved, speed_column="CH2Avg").notes


@pytest.mark.parametrize(
    ("text", "latitude", "name"),
    [
        (EPW, "52.5", "a.epw"),
        (TMY3, "55.5", "a.csv"),
        (OPEN_METEO, "52.5", "a.csv"),
        (POWER, "28.6", "a.csv"),
        (PVGIS, "45.5", "a.csv"),
        (NSRDB, "40.5", "a.csv"),
        (METEOSTAT, "", "export.csv"),
        (MIDC, "", "20180102.txt"),
    ],
)
def test_places_stay_apart_under_one_file_name_unless_joined(tmp_path, text, latitude, name):
    for folder, content in {"here": text, "there": text.replace(latitude or "?", "12.5")}.items():
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).write_text(content, encoding="utf-8")
    assert read(tmp_path).sizes["station"] == 2
    assert read(tmp_path, station="one").station.item() == "one"


@pytest.mark.parametrize("text", [EPW, TMY3, OPEN_METEO, METEOSTAT_BULK, POWER, PVGIS, NSRDB, MIDC])
def test_hints_are_obeyed_or_refused(load, text):
    assert "overrules the zone" in load(text, timezone="UTC+11").notes
    assert (
        first(load(text, timezone="UTC+11"))
        == str(load(text, timezone="UTC+10").time.values[0] - np.timedelta64(1, "h"))[:16]
    )
    assert load(text, direction_column="none").direction.isnull().all()
    with pytest.raises(InputError, match="no column 'tide'"):
        load(text, gust_column="tide")


@pytest.mark.parametrize("text", [EPW, TMY3, METEOSTAT_BULK, POWER, PVGIS, NSRDB])
def test_a_unit_against_the_format_is_refused(load, text):
    with pytest.raises(InputError, match="not in --units knots"):
        load(text, units="knots")
