"""Which column, unit and zone are chosen, on what evidence, and what becomes of each hint."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

import analysis as wind
from analysis.cli import main
from analysis.reading.planning.hints import Hints, option

KNOT = 1852 / 3600
TIME = pd.date_range("2021-03-13", periods=6, freq="h")
SPEED, DIRECTION = np.array([3.0, 4.7, 8.1, 9.9, 4.5, 6.2]), np.array([220, 310, 250, 160, 40, 190])
U, V = -SPEED * np.sin(np.radians(DIRECTION)), -SPEED * np.cos(np.radians(DIRECTION))
KNMI = "# STN,YYYYMMDD,HH,DD,FH,FF,FX\n" + "".join(
    f"240,20210313,{i + 1},{DIRECTION[i]},{10 * SPEED[i]:.0f},20,150\n" for i in range(6)
)


@pytest.fixture
def read(tmp_path):
    def from_text(content, title="", encoded="utf-8", **hints):
        if not isinstance(content, str):
            columns = (
                content if content.keys() & {"time", "date", "year"} else {"time": TIME} | content
            )
            content = pd.DataFrame(columns).to_csv(index=False)
        (tmp_path / "mast.csv").write_text(title + content, encoding=encoded)
        return wind.read(tmp_path / "mast.csv", **hints)

    return from_text


def decided(record, part):
    return tuple(wind.reading_plan(record).droplevel("files").loc[part])


def assert_right(record, direction=DIRECTION, time=TIME):
    np.testing.assert_array_equal(record.time, time)
    np.testing.assert_allclose(record.speed[0], SPEED)
    np.testing.assert_allclose(record.direction[0], direction)


@pytest.mark.parametrize(
    "other",
    [
        "w (m/s)",
        "vertical wind speed (m/s)",
        "current speed (cm/s)",
        "friction velocity (m/s)",
        "speed of sound (m/s)",
        "Rotor speed (rpm)",
        "WindSpeedStd",
        "wind speed min (m/s)",
        "wind chill",
        "August",
        "wind speed source",
        "anemometer height",
        "mean wave direction (deg)",
        "Wind wave direction",
        "current direction",
        "direct radiation",
        "gust direction",
        "sunshine time",
        "time of max gust",
        "wind_speed_q",
    ],
)
def test_a_column_of_something_else_is_never_the_wind(read, other):
    assert_right(read({other: 77, "speed (m/s)": SPEED, "direction": DIRECTION}))
    assert_right(read({other: 77, "wind speed (m/s)": SPEED}), np.nan)
    assert_right(read({other: 77, "u (m/s)": U, "v (m/s)": V}))
    with pytest.raises(wind.InputError, match="--speed-column"):
        read({other: 77, "x": SPEED})


@pytest.mark.parametrize(
    ("speed", "direction"),
    [
        ("Wind speed, 10 min mean (m/s)", "Wind direction, 10 min mean"),
        ("Wind speed at 10 m height (m/s)", "Wind direction at hub height"),
        ("wind speed last hour (m/s)", "prevailing direction"),
        ("WS_ms_Avg", "WindDir_D1_WVT"),
        ("Windgeschwindigkeit [m/s]", "Windrichtung"),
        ("Vitesse du vent (m/s)", "Direction du vent"),
        ("VENTO, VELOCIDADE HORARIA (m/s)", "VENTO, DIREÇÃO HORARIA (gr)"),
        ("Velocidad del viento (m/s)", "Dirección del viento"),
        ("Vindhastighet (m/s)", "Vindriktning"),
        ("Скорость ветра, м/с", "Направление ветра"),
        ("풍속(m/s)", "풍향(16방위)"),
        ("wv (m/s)", "wd (deg)"),
    ],
)
def test_names_in_other_languages_and_styles(read, speed, direction):
    assert_right(read({"T": 5, direction: DIRECTION, speed: SPEED}))


@pytest.mark.parametrize(("u", "v"), [("U50M", "V50M"), ("uas", "vas"), ("wind_u", "wind_v")])
def test_components(read, u, v):
    assert_right(read({v: V, u: U}, units="m/s"))
    assert_right(read({"a": U, "b": V}, units="m/s", u_column="a", v_column="b"))
    assert_right(read({"speed (m/s)": SPEED, u: 2 * U, v: 2 * V}))


def test_a_height_is_asked_for_and_its_direction_and_gust_follow(read):
    mast = {"Spd40mN": 1, "Spd40mNMax": 30, "Spd80mW": SPEED, "Spd80mWMax": 12, "Spd80mWStd": 1}
    mast |= {"Dir38mS": 5, "Dir78mS": DIRECTION, "Dir78mSStd": 9}
    with pytest.raises(wind.InputError, match="'Spd40mN', 'Spd80mW'. Choose one with --speed-c"):
        read(mast, units="m/s")
    record = read(mast, units="m/s", speed_column="Spd80mW")
    assert_right(record)
    assert record.gust.max() == 12 and "direction is taken as 'Dir78mS'" in record.notes
    with pytest.raises(wind.InputError, match="no unit"):
        read({"Spd80mS": SPEED})
    assert "gust" not in read({"wind_speed_100m (m/s)": SPEED, "wind_gusts_10m (m/s)": 12})


def test_a_daily_maximum_is_not_the_mean(read):
    days = {"date": pd.date_range("2021-03-01", periods=6)}
    record = read(days | {"max wind speed (m/s)": 2 * SPEED, "mean wind speed (m/s)": SPEED})
    np.testing.assert_allclose(record.speed[0], SPEED)
    assert "gust" not in read(days | {"최대 풍속(m/s)": 2 * SPEED, "평균 풍속(m/s)": SPEED})
    with pytest.raises(wind.InputError, match="--speed-column or --gust-column"):
        read(days | {"max wind speed (m/s)": SPEED})


@pytest.mark.parametrize(
    ("title", "factor"),
    [
        ("Speeds in knots", KNOT),
        ("Unit,kt", KNOT),
        ("Wind speed (0.1 m/s)", 0.1),
        ("All wind speeds are in m/s. Calm is below 1 knot.", 1),
        ("Calm below 0.1 m/s", None),
        ("Wind speed resolution: 0.1 m/s", None),
        ("Anemometer range (m/s): 0-75", None),
        ("Owner: Ms Kent", None),
        ("Units: knots\nWind speed in mph", None),
    ],
)
def test_a_title_counts_only_where_it_plainly_states_the_unit(read, title, factor):
    title += "\n"
    assert_right(read({"speed (m/s)": SPEED}, title), np.nan)
    assert_right(read({"speed": SPEED}, title, units="m/s"), np.nan)
    if factor is None:
        with pytest.raises(wind.InputError, match="--units"):
            read({"speed": SPEED}, title)
        return
    record = read({"speed": SPEED / factor}, title)
    assert_right(record, np.nan)
    assert decided(record, "unit")[1] == "title" and "on the word of the title" in record.notes


@pytest.mark.parametrize(
    ("title", "name", "hours", "evidence"),
    [
        ("UTC offset (hours): -6", "time", -6, "title"),
        ("UTC offset (min),330", "time", 5.5, "title"),
        ("Time zone: Europe/Paris", "time", 1, "title"),
        ("All times are GMT+2", "time", 2, "title"),
        ("Timezone: (UTC-05:00) Eastern", "time", -5, "title"),
        ("Created 2021-04-01 12:00 CET", "time", 0, "assumed"),
        ("Mast 3 (UTC+8)", "time", 8, "title"),
        ("Wind data in CET", "time", 1, "title"),
        ("Serviced 2021-01-04 09:30 UTC+2", "time", 0, "assumed"),
        ("Download time: 12:00 JST", "time", 0, "assumed"),
        ("Time zone: UTC+3", "time (EST)", -5, "name or unit row"),
        ("", "Date Time, GMT-07:00", -7, "name or unit row"),
        ("", "Zeit (MEZ)", 1, "name or unit row"),
        ("", "time_utc", 0, "name or unit row"),
        ("Time zone: UTC+9", "local time", 9, "title"),
    ],
)
def test_stated_zones(read, title, name, hours, evidence):
    table = pd.DataFrame({name: TIME + pd.Timedelta(hours=hours), "speed (m/s)": SPEED})
    record = read(table.to_csv(index=False), title + "\n")
    assert_right(record, np.nan)
    assert decided(record, "zone")[1] == evidence
    assert ("the zone is taken as" in record.notes) == (evidence in ("title", "assumed"))


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("", "Time (LST)"),
        ("", "time CST"),
        ("Times are local time\n", "time"),
        ("", "time CET/CEST"),
    ],
)
def test_local_times_ask_for_their_zone(read, title, name):
    table = pd.DataFrame({name: TIME, "speed (m/s)": SPEED}).to_csv(index=False)
    with pytest.raises(wind.InputError, match="--timezone"):
        read(table, title)


@pytest.mark.parametrize(
    ("name", "cell"),
    [("utc_offset", -5), ("UTC offset (min)", -300), ("tz", "-05:00"), ("tz_cd", "EST")]
    + [("timezone", -18000), ("Time zone", "America/Bogota"), ("gmt offset", "-0500")],
)
def test_offset_columns(read, name, cell):
    table = {"time": TIME - pd.Timedelta("5h"), name: cell, "speed (m/s)": SPEED}
    assert_right(read(table), np.nan)
    assert_right(read(table, timezone="UTC-5"), np.nan)
    in_utc = pd.DataFrame(table | {"time": TIME}).rename(columns={"time": "time (UTC)"})
    assert_right(read(in_utc.to_csv(index=False)), np.nan)


@pytest.mark.parametrize(
    ("letters", "encoding", "header"),
    [
        ("SW NW WSW SSE NE N", "utf-8", "direction"),
        ("SW NW WSW SSO NO N", "cp1252", "Richtung (°)"),
        ("ZW NW WZW ZZO NO N", "utf-8", "richting"),
        ("SO NO OSO SSE NE N", "utf-8", "direction"),
        ("SV NV VSV SSÖ NÖ N", "cp1252", "vindriktning"),
        ("JZ SZ ZJZ JJV SV S", "utf-8", "direction"),
        ("South-West northwest West-Southwest SSE Nordost North", "utf-8", "direction"),
        ("ЮЗ СЗ ЗЮЗ ЮЮВ СВ С", "cp1251", "Направление ветра"),
        ("南西 北西 西南西 南南東 北東 北", "cp932", "風向"),
        ("南西 北西 西南西 南南東 北東 北", "euc_jp", "風向"),
        ("西南风 西北风 西南偏西风 东南偏南风 东北风 北风", "gb18030", "风向"),
        ("西南 西北 西南西 南南東 東北 北", "big5", "風向"),
        ("남서 북서 서남서 남남동 북동 북", "cp949", "풍향"),
    ],
)
def test_compass_points_and_encodings(read, letters, encoding, header):
    record = read({"speed (m/s)": SPEED, header: letters.split()}, encoded=encoding)
    assert_right(record, [225, 315, 247.5, 157.5, 45, 360])


def test_the_letter_o_alone_is_asked_about(read):
    table = {"speed (m/s)": SPEED, "direction": ["O", "N", "S"] * 2}
    with pytest.raises(wind.InputError, match="o-east or o-west"):
        read(table)
    assert read(table, direction_units="o-east").direction[0, 0] == 90
    assert read(table, direction_units="o-west").direction[0, 0] == 270


@pytest.mark.parametrize(
    ("values", "hints", "name"),
    [
        (np.radians(DIRECTION), {"direction_units": "radians"}, "direction (rad)"),
        (DIRECTION // 10, {"direction_units": "tens"}, "direction (10s deg)"),
        ((DIRECTION + 180) % 360, {"direction_convention": "to"}, "wind to direction"),
        ((270 - DIRECTION + 180) % 360 - 180, {"direction_convention": "math"}, None),
        ((DIRECTION + 180) % 360 - 180, {}, None),
    ],
)
def test_units_and_conventions_of_directions(read, values, hints, name):
    assert_right(read({"speed (m/s)": SPEED, "direction": values}, **hints))
    if name:
        assert_right(read({"speed (m/s)": SPEED, name: values}))


@pytest.mark.parametrize("size", [3, 6])
@pytest.mark.parametrize(
    ("columns", "remedy"),
    [
        ({"direction": np.radians(DIRECTION)}, "2 pi.*--direction-units"),
        ({"direction": DIRECTION // 10}, "36.*--direction-units"),
        ({"direction (rad)": DIRECTION}, "full circle"),
        ({"speed (m/s)": -SPEED}, "negative.*--u-column"),
        ({"speed (m/s)": 100 * SPEED}, "beyond any measured wind.*--units"),
        ({"gust (m/s)": SPEED / 2}, "gust is mostly below"),
    ],
)
def test_the_plan_is_checked_against_however_few_values(read, size, columns, remedy):
    table = pd.DataFrame({"time": TIME, "speed (m/s)": SPEED} | columns)
    with pytest.raises(wind.InputError, match=remedy):
        read(table[:size].to_csv(index=False))


def test_one_refusal_lists_the_columns_and_every_option(read):
    dates = [f"01/02/2021 0{hour}:00" for hour in range(6)]
    table = {"Local date": dates, "Speed A": SPEED, "Speed B": SPEED, "Dir": DIRECTION // 10}
    text = pd.DataFrame(table).to_csv(index=False)
    with pytest.raises(wind.InputError) as refusal:
        read(text)
    hints = {"date_order": "dmy", "timezone": "UTC", "speed_column": "Speed A", "units": "m/s"}
    hints["direction_units"] = "tens"
    assert all(word in str(refusal.value) for word in (*map(option, hints), *table, "mast.csv"))
    assert_right(read(text, **hints), time=pd.date_range("2021-02-01", periods=6, freq="h"))
    with pytest.raises(wind.InputError, match="(?s)--time-column.*--speed-column.*'aika', 'x'"):
        read(pd.DataFrame({"aika": TIME.strftime("%Y%m%d%H"), "x": SPEED}).to_csv(index=False))


HINTS = {
    "units": "knots",
    "timezone": "UTC+2",
    "stamp": "end",
    "time_column": "ff",
    "clock_column": "ff",
    "speed_column": "ff",
    "u_column": "ff",
    "v_column": "ff",
    "direction_column": "ff",
    "direction_units": "radians",
    "direction_convention": "to",
    "gust_column": "none",
    "station_column": "ff",
    "missing": [4.7, 47],
    "encoding": "utf-16",
    "station": "other",
    "averaging": "2min",
    "reporting_limit": 3,
    "keep_stuck": True,
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [f.name for f in fields(Hints) if f.name not in ("date_order", "lon")]
)
@pytest.mark.parametrize("kind", ["table", "knmi", "list", "saved"])
def test_no_hint_is_ignored(read, tmp_path, kind, name):
    table = {"wind speed (m/s)": SPEED, "direction": DIRECTION, "gust": 15, "FF std": 20}
    listed = {"year": range(2001, 2007), "max speed (m/s)": SPEED, "gust (m/s)": 15}
    plain, file = read({"knmi": KNMI, "list": listed}.get(kind, table)), tmp_path / "mast.csv"
    if kind == "saved":
        wind.save(plain, file := tmp_path / "saved.nc")
    hints = {"lat": 1, "lon": 2} if name == "lat" else {name: HINTS[name]}
    if kind == "table" and hints.get(name) == "ff":
        hints[name] = "ff std"
    if (kind, name) == ("knmi", "stamp"):
        hints[name] = "start"
    try:
        hinted = wind.read(file, **hints)
        assert not hinted.equals(plain) or any(hinted[k].attrs != plain[k].attrs for k in plain)
    except wind.InputError as refusal:
        assert file.name in str(refusal)


def test_a_hint_overrules_a_name_aloud_and_a_format_only_with_its_column(read):
    record = read({"speed (m/s)": SPEED / KNOT}, units="knots")
    assert_right(record, np.nan)
    assert "--units knots overrules the unit m/s" in record.notes
    assert_right(read(KNMI, units="m/s", stamp="end", timezone="UTC"))
    with pytest.raises(wind.InputError, match="KNMI hourly is in 0.1 m/s"):
        read(KNMI, units="knots")
    assert read(KNMI, speed_column="FF").speed.max() == 2
    assert read(KNMI, speed_column="FF", units="m/s").speed.max() == 20
    with pytest.raises(wind.InputError, match="cannot be in the order mdy"):
        read({"time": TIME.strftime("%d/%m/%Y %H:%M"), "speed (m/s)": SPEED}, date_order="mdy")
    with pytest.raises(wind.InputError, match="another offset"):
        read({"time": TIME.tz_localize("UTC"), "speed (m/s)": SPEED}, timezone="UTC+1")


def test_stations_never_merge(read, tmp_path):
    two = {"time": TIME.repeat(2), "who": ["A", "B"] * 6, "speed (m/s)": np.arange(12.0)}
    with pytest.raises(wind.InputError, match="--station-column.*such as 'who'"):
        read(two)
    assert read(two | {"lat": [50, 51] * 6, "lon": 4}).station.values.tolist() == [
        "50N 4E",
        "51N 4E",
    ]
    assert read(two, station_column="who").station.values.tolist() == ["A", "B"]
    with pytest.raises(wind.InputError, match="2 stations with their own ids"):
        read(two, station_column="who", station="one")
    for year, latitude in {2020: 52, 2021: 40}.items():
        table = {"time": TIME.map(lambda t, y=year: t.replace(y)), "speed (m/s)": SPEED}
        pd.DataFrame(table | {"lat": latitude, "lon": 5}).to_csv(tmp_path / f"wind_{year}.csv")
    files = sorted(tmp_path.glob("wind_*"))
    assert wind.read(files).station.values.tolist() == ["52N 5E", "40N 5E"]
    assert "1334 km apart" in wind.read(files, station="one").notes


def test_daylight_saving_is_resolved_for_each_station_and_every_reading(read):
    utc = pd.date_range("2021-10-30 23:00", periods=24, freq="10min", tz="UTC")
    local = utc.tz_convert("Europe/Amsterdam").tz_localize(None)
    table = pd.DataFrame({"time": local, "speed (m/s)": np.arange(24) // 6})
    both = pd.concat([table.assign(station="a"), table.drop([7, 14]).assign(station="b")])
    record = read(both.sort_index().to_csv(index=False), timezone="Europe/Amsterdam")
    np.testing.assert_array_equal(record.speed, [[0, 1, 2, 3]] * 2)
    with pytest.warns(wind.DataWarning, match="where clocks go back"):
        read(table[::6].to_csv(index=False))


@pytest.mark.parametrize("stamp", ["start", "end"])
def test_a_change_of_logging_rate_drops_no_hour(read, stamp):
    rates = [
        ("2021-03-01", 3, "h"),
        ("2021-03-01 03:00", 60, "10min"),
        ("2021-03-01 13:00", 2, "h"),
    ]
    starts = [pd.date_range(first, periods=size, freq=rate) for first, size, rate in rates]
    time = np.concatenate([part + part.freq * int(stamp == "end") for part in starts])
    record = read(
        {"time": time, "speed (m/s)": np.concatenate([p.hour for p in starts])}, stamp=stamp
    )
    np.testing.assert_array_equal(record.speed[0], np.arange(15))


def test_one_reading_in_a_new_month_is_no_hourly_mean(read):
    time = pd.date_range("2021-03-31 20:00", periods=25, freq="10min")
    assert read({"time": time, "speed (m/s)": 3}).speed.count() == 4


def test_a_stray_quote_swallows_no_row_and_a_remark_may_have_two_lines(read):
    lines = [f"{time},{speed},ok" for time, speed in zip(TIME, SPEED, strict=True)]
    for remarks in (['"5 cm snow', "ok"], ['"snow', '"rain'], ['"two\nlines"', 'a 5" fall']):
        rows = [lines[0], lines[1][:-2] + remarks[0], *lines[2:4], lines[4][:-2] + remarks[1]]
        assert_right(read("\n".join(["time,speed (m/s),remark", *rows, lines[5], ""])), np.nan)


def test_headers_far_down_and_over_two_lines(read):
    settings = "".join(f"Setting {i},{i}\n" for i in range(900))
    assert_right(
        read({"speed (m/s)": SPEED}, "Wind speed,by time\nSerial,None\n" + settings), np.nan
    )
    rows = "".join(
        f"{t:%x}\t{t:%I:%M} a\t{u}\t{u + 2}\tSW\tN\n" for t, u in zip(TIME, SPEED, strict=True)
    )
    header = "\t\tWind\tHi\tWind\tHi\nDate\tTime\tSpeed\tSpeed\tDir\tDir\n"
    record = read(header + rows, units="m/s")
    assert_right(record, 225)
    np.testing.assert_allclose(record.gust[0], SPEED + 2)


def test_columns_with_no_name_or_none_that_we_know(read):
    assert_right(read(pd.DataFrame({"aika": TIME, "SpeedMPS": SPEED}).to_csv(index=False)), np.nan)
    parts = {"a": 2021, "b": 3, "c": 13, "d": TIME.hour, "e": SPEED, "f": DIRECTION}
    bare = pd.DataFrame(parts).to_csv(index=False, header=False, sep=" ")
    with pytest.raises(wind.InputError, match="go by number"):
        read(bare)
    hints = {"time_column": "1,2,3,4", "speed_column": 5, "direction_column": 6, "units": "m/s"}
    assert_right(read(bare, **hints))
    listed = "# Column 1: date (yyyy-mm-dd hh:mm)\n# Column 2: wind speed (m/s)\n"
    assert_right(read(pd.Series(SPEED, TIME).to_csv(header=False), listed), np.nan)


def test_hours_that_run_on_over_midnight_show_the_date_order_with_a_note(read):
    time = pd.date_range("2021-01-09 12:00", periods=30, freq="h")
    for pattern in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        record = read({"time": time.strftime(pattern), "speed (m/s)": 3})
        assert (record.time == time).all() and "date order is taken as" in record.notes


def test_cells_and_unit_rows_correct_what_a_name_suggests(read):
    table = {"Wind": ["SW", "NW"] * 3, "Wind Speed": [f"{u} m/s" for u in SPEED], "gust at": "1:05"}
    record = read(table | {"gust": [0, 9, 0, 0, 0, 0], "stations": list("ababab")})
    assert_right(record, [225, 315] * 3)
    assert record.gust.count() == 1
    rows = pd.DataFrame({"time": TIME, "a": SPEED + 3, "b": SPEED}).to_csv(
        index=False, header=False
    )
    assert_right(read("TIMESTAMP,WS_1,WS_2\nTS,m/s,m/s\n,Max,Avg\n" + rows), np.nan)


def test_a_counter_beside_written_dates_counts_only_as_their_unix_time(read):
    seconds = TIME.as_unit("s").astype(int)
    local = {"when": TIME + pd.Timedelta("5h"), "dt": seconds, "speed (m/s)": SPEED}
    since_2000 = {"FORMATTED": TIME, "DT": seconds - 946_684_800, "speed (m/s)": SPEED}
    for table in (local, since_2000):
        assert_right(read(pd.DataFrame(table).to_csv(index=False)), np.nan)


def test_columns_aligned_by_spaces_under_prose(read):
    title = "Mean wind data at 10 m, of the time of day\n"
    header = "                  Wind    Hi\n    Date  Time   Speed Speed Dir\n"
    time = pd.date_range("2021-02-11 12:00", periods=24, freq="h")
    rows = "".join(f"{t:%d/%m/%y %H:%M}     3.0   5.0  SW\n" for t in time)
    record = read(header + rows, title, units="m/s")
    assert (record.time == time).all() and (record.speed.max(), record.gust.max()) == (3, 5)


def test_directions_are_checked_against_the_components(read):
    table = {"speed (m/s)": SPEED, "u": U, "v": V}
    assert "against u and v" not in read(table | {"direction": DIRECTION}).notes
    assert "against u and v" in read(table | {"direction": (DIRECTION + 180) % 360}).notes
    grid = pd.DataFrame({"ws": SPEED, "wd": (DIRECTION + 180) % 360, "u": U, "v": V}, TIME)
    grid = grid.rename_axis("time").to_xarray()
    with pytest.raises(wind.InputError, match="--direction-convention"):
        wind.read(grid, units="m/s")
    assert_right(wind.read(grid, units="m/s", direction_convention="to"))
    assert_right(wind.read(grid.assign(wd=("time", DIRECTION)), units="m/s"))


@pytest.mark.parametrize("misread", ["%Y-%d-%m", "%Y-%m-%d"])
def test_dates_that_a_spreadsheet_half_converted(read, misread):
    days = pd.date_range("2018-02-01", "2018-03-20")
    cells = np.where(days.day <= 12, days.strftime(misread), days.strftime("%d/%m/%Y"))
    record = read({"date": cells, "speed (m/s)": np.arange(days.size) / 4})
    assert (record.time == days).all() and (record.speed.diff("time") == 0.25).all()
    assert ("are exchanged" in record.notes) == (misread == "%Y-%d-%m")


def test_ordinal_dates_and_a_v_among_degrees(read):
    record = read("Year-DOY,VVel (m/s),VDir\n2004-059,3,200\n2004-060,1,V\n2004-061,4,90\n")
    assert str(record.time.values[1])[:10] == "2004-02-29"
    np.testing.assert_array_equal(record.direction[0], [200, np.nan, 90])


def test_a_minimum_is_no_minute(read):
    days = {"year": 2021, "month": 3, "day": range(1, 7), "max": 80, "min": 61}
    assert read(days | {"speed (m/s)": SPEED}).interval_hours == 24


def test_a_title_padded_by_a_spreadsheet_is_no_header(read):
    title = "Wind speed by date,,\nPrepared on 12 April 2021,,\n,,\n"
    assert_right(read({"speed (m/s)": SPEED, "direction": DIRECTION}, title))
    with pytest.raises(wind.InputError, match="It holds 'time', 'a', 'b'"):
        read({"a": SPEED, "b": DIRECTION}, title)


def test_a_series():
    series = pd.Series(SPEED, TIME)
    assert_right(wind.read(series, units="m/s"), np.nan)
    assert_right(wind.read((series / KNOT).rename("A (kt)").tz_localize("UTC")), np.nan)
    series.attrs["units"] = "m/s"
    np.testing.assert_allclose(wind.read(series.rename("gust")).gust[0], SPEED)


def test_the_command_shows_the_plan_and_a_saved_record_keeps_it(read, tmp_path, capsys):
    record = read({"speed": SPEED}, "Speeds in m/s\n")
    assert main(["read", str(tmp_path / "mast.csv"), "--csv", "-o", str(tmp_path / "a.nc")]) == 0
    said = capsys.readouterr()
    assert "m/s  (title)" in said.err and said.out.startswith("station,name,start")
    pd.testing.assert_frame_equal(*map(wind.reading_plan, (record, wind.read(tmp_path / "a.nc"))))
