"""What each provider's values are of: averaging times, spans, limits, and models."""

import re

import pytest

from analysis import InputError, combine, load, read
from analysis.records.sampling import DAY, HOUR, Sampling, samplings_of
from tests.reading import test_exports as exports
from tests.reading.test_formats import POTENTIAL
from tests.reading.test_noaa import GSOD_CSV

ID = "USW00099999"


def sampling(record, variable="speed"):
    (own,) = samplings_of(record, variable)
    return own


def knmi(*years, speed=50):
    rows = (f"260,{year}0601,{hour},200,{speed},60,90\n" for year in years for hour in (1, 2))
    return "# STN,YYYYMMDD,HH,DD,FH,FF,FX\n" + "".join(rows)


def knmi_days(*years):
    return "# STN,YYYYMMDD,FG,FHX,FXX\n" + "".join(f"260,{y}0601,40,60,90\n" for y in years)


def ghcn(*rows, station=ID):
    return "".join(f"{station},{year}-06-01,{element},{value}\n" for year, element, value in rows)


def dwd(columns, *times):
    cells = ";".join("5" for _ in columns.split(";"))
    return f"STATIONS_ID;MESS_DATUM;{columns};eor\n" + "".join(
        f"1;{t};{cells};eor\n" for t in times
    )


def asos(station, year, peak=""):
    header = "station,valid,sknt,gust" + (",peak_wind_gust" if peak else "")
    return header + "".join(f"\n{station},{year}-06-01 0{h}:51,9,20{peak}" for h in (1, 2)) + "\n"


def ghcnh(station, year):
    header = "STATION|DATE|wind_speed|wind_speed_Quality_Code|wind_gust\n"
    return f"{header}{station}|{year}-06-01T01:00:00|4|1|9\n"


EIREANN = "date,ind,wdsp,hg\n01-jan-1990,0,10,30\n"
ECCC = "Climate ID,Date/Time,Spd of Max Gust (km/h)\n1100001,2020-07-01,72\n"
HOURS = ("2020060101", "2020060102")
CASES = [
    (knmi(1971), {}, "speed", Sampling(HOUR)),
    (knmi(1971), {}, "direction", Sampling(600)),
    (knmi(1971), {}, "gust", Sampling(3, HOUR)),
    (knmi(1971), {"speed_column": "FF"}, "speed", Sampling(600)),
    (knmi(1970), {}, "speed", Sampling(600)),
    (knmi(1970, 1971), {"speed_column": "FF"}, "speed", Sampling(600)),
    (knmi_days(1970, 1971), {}, "speed", Sampling(DAY)),
    (knmi_days(1971), {}, "max_speed", Sampling(HOUR, DAY)),
    (knmi_days(1970), {}, "max_speed", Sampling(600)),
    (POTENTIAL, {}, "speed", Sampling(600)),
    (dwd("F;D", *HOURS), {}, "speed", Sampling(HOUR)),
    (dwd("FF;DD", *HOURS), {}, "speed", Sampling(600)),
    (dwd("FX_911", *HOURS), {}, "gust", Sampling(None, HOUR)),
    (dwd("FM;FX", "20200601"), {}, "gust", Sampling(None, DAY)),
    (EIREANN, {}, "speed", Sampling(DAY)),
    (ECCC, {}, "gust", Sampling(None, DAY, limit=pytest.approx(31 / 3.6))),
    (GSOD_CSV, {}, "speed", Sampling(DAY)),
    (GSOD_CSV, {}, "max_speed", Sampling()),
    (asos("ORD", 2015), {}, "speed", Sampling(120)),
    (asos("ORD", 2015), {}, "gust", Sampling(3, 600)),
    (asos("PANC", 2001), {}, "gust", Sampling(5, 600)),
    (asos("ORD", 2008), {}, "gust", Sampling(None, 600)),
    (asos("ORD", 2015, ",30"), {}, "gust", Sampling(3, HOUR)),
    (asos("ORD", 2015, ",30"), {"gust_column": "gust"}, "gust", Sampling(3, 600)),
    (asos("ORD", 1980), {}, "speed", Sampling()),
    (asos("EHAM", 2015), {}, "speed", Sampling()),
    (ghcnh(ID, 2015), {}, "speed", Sampling(120)),
    (ghcnh("BUMU0015655", 2015), {}, "speed", Sampling()),
    (ghcn((2000, "AWND", 40)), {}, "speed", Sampling(DAY)),
    (ghcn((2000, "WSF5", 90)), {}, "gust", Sampling(5, DAY)),
    (ghcn((2015, "WSF5", 90)), {}, "gust", Sampling(3, DAY)),
    (ghcn((1980, "WSFG", 90), (2015, "WSF5", 90)), {}, "gust", Sampling(None, DAY)),
    (ghcn((2015, "WSF2", 90)), {"gust_column": "WSF2"}, "gust", Sampling(120, DAY)),
    (exports.EPW, {}, "speed", Sampling()),
    (exports.OPEN_METEO, {}, "speed", Sampling(0, modelled=True)),
    (exports.OPEN_METEO, {}, "gust", Sampling(modelled=True)),
    (exports.POWER, {}, "speed", Sampling(HOUR, modelled=True)),
    (exports.METEOSTAT, {}, "speed", Sampling()),
    ("2021-01-01,5.0,2.0,8.0,0.0,,220,18.0,36.0,1010.5,\n", {}, "speed", Sampling(DAY)),
]


@pytest.mark.parametrize(("text", "hints", "variable", "expected"), CASES, ids=range(len(CASES)))
def test_a_format_says_what_its_values_are_of(read_text, text, hints, variable, expected):
    assert sampling(read_text(text, **hints), variable) == expected


@pytest.mark.parametrize(
    ("text", "variable", "said"),
    [
        (knmi(1970, 1971), "speed", "before 1971"),
        (knmi_days(1970, 1971), "max_speed", "before 1971"),
        (ghcn((2000, "WSF5", 90), (2015, "WSF5", 90)), "gust", "from 5 to 3 seconds"),
    ],
)
def test_a_change_within_a_record_is_noted(read_text, text, variable, said):
    record = read_text(text)
    assert sampling(record, variable).seconds is None and said in record.notes


def test_stations_of_one_file_keep_their_own_gusts(read_text):
    text = ghcn((2000, "WSF5", 90)) + ghcn((2015, "WSF5", 90), station="USW00088888")
    record = read_text(text)
    assert [own.seconds for own in samplings_of(record, "gust")] == [5, 3]
    assert "break" not in record.notes


@pytest.mark.parametrize(
    ("name", "seconds"), [("44013h2020", 480), ("fwyf1h2020", 120), ("x", None)]
)
def test_ndbc_tells_buoys_from_fixed_stations_by_their_id(tmp_path, name, seconds):
    (tmp_path / name).write_text("YY MM DD hh WD WSPD GST\n90 01 01 00 200 5.0 6.0\n")
    record = read(tmp_path / name)
    assert (sampling(record), sampling(record, "gust")) == (
        Sampling(seconds),
        Sampling(None, seconds),
    )


@pytest.mark.parametrize(("station", "seconds"), [("72530094846", 120), ("71624099999", None)])
def test_only_american_stations_of_isd_have_the_means_of_asos(read_text, station, seconds):
    text = f'STATION,DATE,WND\n{station},2015-06-01T01:00:00,"270,1,N,0051,1"\n'
    assert sampling(read_text(text)).seconds == seconds


def test_real_records(real_data):
    assert sampling(read(real_data / "noaa/725300-2016.gz")) == Sampling(120)
    assert sampling(read(real_data / "noaa/46002c2016.txt"), "gust").span == HOUR
    phoenix = load("us-gusts", "Phoenix")
    assert "WSF5 has a break" in phoenix.notes and sampling(phoenix, "gust") == Sampling(None, DAY)


def test_a_loggers_values_cover_the_time_between_its_rows(read_text):
    assert sampling(read_text(re.sub(r",00:(\d\d),", r",\1:00,", exports.MIDC))) == Sampling(HOUR)
    mast = exports.SYMPHONIE_PRO.replace("00:30:00", "01:00:00")
    record = read_text(mast, speed_column="Ch1_Anem_80.00m_S_Avg_mph")
    assert (sampling(record), sampling(record, "gust")) == (Sampling(HOUR), Sampling(None, HOUR))


@pytest.mark.parametrize("text", [exports.OPEN_METEO, exports.POWER, exports.PVGIS, exports.NSRDB])
def test_a_models_export_is_modelled_wind(read_text, text):
    assert read_text(text).wind == "modelled"


def test_open_meteo_says_that_its_gusts_may_be_instants(read_text):
    assert "one instant" in read_text(exports.OPEN_METEO).notes
    assert "one instant" not in read_text(exports.OPEN_METEO, gust_column="none").notes


def test_meteostats_gusts_may_be_modelled_where_its_speeds_are_not(read_text):
    rows = "".join(f"2024,1,1,{h},18,metar,{g},dwd_mosmix\n" for h, g in enumerate([36, 40, ""]))
    record = read_text("year,month,day,hour,wspd,wspd_source,wpgt,wpgt_source\n" + rows)
    assert "2 gusts are modelled" in record.notes and "speeds are modelled" not in record.notes
    assert record.wind == "measured" and sampling(record, "gust").modelled


@pytest.mark.parametrize("text", [ghcn((2020, "AWND", 4.6)), knmi(2020, speed=4.6)])
def test_decimals_in_a_format_of_tenths_need_their_unit(read_text, text):
    with pytest.raises(InputError, match="--units"):
        read_text(text)
    assert read_text(text, units="m/s").speed.max() == 4.6


def test_a_unit_for_whole_numbers_of_ghcn_daily_is_not_swallowed(read_text):
    record = read_text(ghcn((2020, "AWND", 5)), units="m/s")
    assert record.speed.item() == 5 and "overrules the unit 0.1 m/s" in record.notes


@pytest.mark.parametrize("kind", "2M1")
def test_a_fastest_wind_is_offered_and_brings_its_own_direction(read_text, kind):
    rows = [(2000, f"WSF{kind}", 150), (2000, f"WDF{kind}", 90), (2000, "WDF5", 270)]
    with pytest.raises(InputError, match=f"Give --gust-column WSF{kind}"):
        read_text(ghcn(*rows))
    record = read_text(ghcn(*rows, (2000, "WSF5", 200)), gust_column=f"WSF{kind}")
    assert (record.gust.item(), record.direction.item()) == (15, 90)


def test_knmis_wind_over_water_is_not_potential_wind_over_land(read_text):
    def over(ground, length, station):
        line = f"\nOPEN {ground} WITH ROUGHNESS LENGTH  {length} METER\n"
        return read_text(POTENTIAL.replace("\n", line, 1).replace("999", station))

    land, sea = over("LAND", 0.03, "998"), over("WATER", 0.002, "997")
    assert (land.wind, sea.wind) == ("potential", "height-corrected")
    assert sea.speed.max() == 6.1 and "roughness length of 0.002 m" in sea.notes
    assert "cannot be compared" in combine([land, sea]).notes
