"""A table as people really save it reads like the clean one, and the ambiguous is refused."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from analysis import DataWarning, InputError, read
from analysis.records.step import detect_step
from analysis.records.units import KMH, KNOT

TIME = pd.date_range("2021-03-12", "2021-03-29 23:00", freq="h")
SPEED = np.round(6 * np.random.default_rng(0).weibull(2, TIME.size), 1) + 0.1
DIRECTION = 22.5 * np.random.default_rng(1).integers(1, 17, TIME.size)
POINTS = np.array(
    [
        "NNE",
        "NE",
        "ENE",
        "E",
        "ESE",
        "SE",
        "SSE",
        "S",
        "SSW",
        "SW",
        "WSW",
        "W",
        "WNW",
        "NW",
        "NNW",
        "N",
    ]
)
CLEAN = pd.DataFrame({"time": TIME, "speed (m/s)": SPEED, "direction": DIRECTION})
WIND = CLEAN.drop(columns="time")
LOCAL = TIME.tz_localize("UTC").tz_convert("Europe/Amsterdam")
EARLIER = TIME - pd.Timedelta("1h")


def csv(table=CLEAN, **options):
    return table.to_csv(index=False, **options)


def timed(text):
    return csv(CLEAN.assign(time=text))


def write(folder, content, name="mast.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def rows(folder, *lines, header="time,speed (m/s),direction", **hints):
    return read(write(folder, "\n".join([header, *lines]) + "\n"), **hints)


VARIANTS = {
    "clean": (csv(), {}),
    "utf-16": (csv().encode("utf-16"), {}),
    "byte-order mark": (csv().encode("utf-8-sig"), {}),
    "code page": (csv().replace("direction", "direction (°)").encode("cp1252"), {}),
    "old Mac line ends": (csv(lineterminator="\r"), {}),
    "decimal commas": (csv(sep=";", decimal=","), {}),
    "quoted decimal commas": (csv(decimal=","), {}),
    "tabs and capitals": (csv(sep="\t").upper(), {}),
    "title and blank rows": ("Wind speed, by date\n\n" + csv().replace("\n", "\n,,\n\n", 3), {}),
    "unit row": (csv().replace(" (m/s),direction\n", ",direction\n,m/s,deg\n"), {}),
    "unit in the title": ("Speeds in m/s\n" + csv().replace(" (m/s)", ""), {}),
    "unit as a hint": (csv().replace(" (m/s)", ""), {"units": "m/s"}),
    "logger": (
        '"TOA5","mast"\n"TIMESTAMP","WS_ms_Avg","WindDir"\n"TS","meters/second","degrees"\n"","Avg","Smp"\n'
        + csv(header=False),
        {},
    ),
    "day first": (timed(TIME.strftime("%d.%m.%Y %H:%M")), {}),
    "month first": (timed(TIME.strftime("%m/%d/%Y %I:%M %p")), {}),
    "month names": (timed(TIME.strftime("%d %b %Y %H:%M")), {}),
    "digits": (timed(TIME.strftime("%Y%m%d%H")), {}),
    "unix": (timed(TIME.as_unit("s").astype(int)), {}),
    "offsets": (timed(LOCAL), {}),
    "daylight saving": (timed(LOCAL.tz_localize(None)), {"timezone": "Europe/Amsterdam"}),
    "interval ends": (timed(TIME + pd.Timedelta("1h")), {"stamp": "end"}),
    "hour 24": (csv(WIND.assign(date=EARLIER.date, hour=EARLIER.hour + 1)), {}),
    "date and time": (csv(WIND.assign(Date=TIME.date, Time=TIME.time)), {}),
    "split date": (csv(WIND.assign(Year=2021, Month=3, Day=TIME.day, Hour=TIME.hour)), {}),
    "newest first": (csv(CLEAN[::-1]), {}),
    "equal duplicates": (csv(pd.concat([CLEAN, CLEAN[:30]])), {}),
    "north as 0": (csv(CLEAN.assign(direction=DIRECTION % 360)), {}),
    "compass points": (csv(CLEAN.assign(direction=POINTS[(DIRECTION / 22.5).astype(int) - 1])), {}),
    "gzip": (gzip.compress(csv().encode()), {}),
    **{
        unit: (csv(CLEAN.assign(**{"speed (m/s)": SPEED / size})).replace("m/s", unit), {})
        for unit, size in {
            "knots": 1852 / 3600,
            "km/h": 1 / 3.6,
            "mph": 0.44704,
            "0.1 m/s": 0.1,
        }.items()
    },
}


def assert_clean(record):
    np.testing.assert_array_equal(record.time, TIME)
    np.testing.assert_allclose(record.speed[0], SPEED)
    np.testing.assert_allclose(record.direction[0], DIRECTION)


@pytest.mark.parametrize("variant", VARIANTS)
def test_variant_reads_like_the_clean_table(tmp_path, variant):
    content, hints = VARIANTS[variant]
    assert_clean(read(write(tmp_path, content), **hints))


def test_workbook_zip_folder_and_dataframe(tmp_path):
    CLEAN.to_excel(tmp_path / "mast.xlsx", index=False, startrow=2)
    with zipfile.ZipFile(tmp_path / "mast.zip", "w") as archive:
        archive.writestr("mast_2021-01.csv", csv(CLEAN[:99]))
        archive.writestr("mast_2021-02.csv", csv(CLEAN[99:]))
        archive.writestr("readme.txt", "about the mast")
    for source in (
        tmp_path / "mast.xlsx",
        tmp_path / "mast.zip",
        tmp_path,
        CLEAN,
        WIND.set_index(LOCAL),
    ):
        assert_clean(read(source))


def test_stations_in_one_table_keep_their_ids():
    record = read(pd.concat([CLEAN.assign(station="007"), CLEAN[:50].assign(station="=b")]))
    assert record.speed.count("time").to_series().to_dict() == {"007": TIME.size, "=b": 50}


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (csv().replace(" (m/s)", ""), "--units"),
        ("date,speed (m/s)\n01/02/2024,3\n02/02/2024,4\n", "--date-order"),
        (csv(CLEAN.assign(**{"speed 80m (m/s)": 1})), "--speed-column"),
        (csv().replace("time", "local time stamp"), "--timezone"),
        (csv().replace(".", ","), "semicolons"),
        (csv(pd.concat([CLEAN, CLEAN.assign(**{"speed (m/s)": 30})])), "station column"),
        (csv(CLEAN.assign(direction=DIRECTION // 10)), "tens of degrees"),
        ("", "empty"),
        ("<!DOCTYPE html><html>", "web page"),
        (gzip.compress(csv().encode())[:200], "cut off"),
        (gzip.compress(bytes(40_000_000)), "expands beyond"),
        ("time,speed (m/s)\n2020-01-01 00:00,1\n9020-01-01 01:00,2\n", "mistyped year"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_refusal_names_the_file_and_the_remedy(tmp_path, content, remedy):
    with pytest.raises(InputError, match=f"(?s)mast.csv.*{remedy}"):
        read(write(tmp_path, content))


def test_calm_is_never_north_and_a_speed_without_direction_is_kept(tmp_path):
    cells = ["0,0", "CALM,CALM", ",calm", "3,VRB", "4,0", "5,360", "6,-999"]
    record = rows(tmp_path, *(f"2020-01-01 0{i}:00,{c}" for i, c in enumerate(cells)))
    np.testing.assert_array_equal(record.speed[0], [0, 0, 0, 3, 4, 5, 6])
    np.testing.assert_array_equal(record.direction[0], [np.nan] * 4 + [360, 360, np.nan])


@pytest.mark.parametrize("bad", ["1048", '"1,048"', "-999", "99.9", "oops"])
def test_a_bad_speed_is_reported_and_never_the_maximum(tmp_path, bad):
    lines = [f"2020-01-01 0{i}:00,{v}" for i, v in enumerate([5.5, bad, 7, 8])]
    with pytest.warns(DataWarning, match="impossible|missing"):
        record = rows(tmp_path, *lines, header="time (UTC),speed (mph)")
    assert record.speed.count() == 3
    assert record.speed.max() == pytest.approx(8 * 0.44704)


def test_conflicting_duplicates_are_set_aside_and_reported(tmp_path):
    record = rows(
        tmp_path, *(f"2020-01-01 0{h}:00,{v},10" for h, v in [(0, 1), (1, 2), (1, 9), (2, 3)])
    )
    assert record.speed.sum() == 4
    assert "1 duplicate times have different values" in record.notes


def test_the_hour_that_comes_twice_in_autumn(tmp_path):
    lines = [f"2021-10-31 0{h}:00,{v},10" for v, h in enumerate([1, 2, 2, 3], 1)]
    for order in (lines, lines[::-1]):
        record = rows(tmp_path, *order, timezone="Europe/Amsterdam")
        np.testing.assert_array_equal(record.speed[0], [1, 2, 3, 4])


def test_ten_minute_values_become_hourly():
    time = pd.date_range("2020-01-01", periods=19, freq="10min")
    record = read(
        pd.DataFrame(
            {
                "time": time,
                "speed m/s": np.arange(19) // 2 + 1,
                "direction": [350, 10] * 9 + [90],
                "gust": range(19),
            }
        )
    )
    np.testing.assert_allclose(record.speed[0], [2, 5, 8, np.nan])
    np.testing.assert_allclose(record.direction[0], [360, 360, 360, np.nan])
    np.testing.assert_allclose(record.gust[0], [5, 11, 17, 18])
    assert "1 hours with under half their readings" in record.notes


def test_three_hourly_and_daily_values_are_not_hourly():
    assert read(CLEAN[::3]).interval_hours == 3
    assert read(CLEAN[::24]).interval_hours == 24


def test_many_centuries(tmp_path):
    days = np.arange("1500", "2400", dtype="datetime64[D]")
    record = read(write(tmp_path, csv(pd.DataFrame({"date": days.astype(str), "speed (m/s)": 3}))))
    np.testing.assert_array_equal(record.time, days)


def test_netcdf_components_in_memory_and_lazily(tmp_path):
    angle = np.radians(DIRECTION)
    parts = {"u10": -SPEED * np.sin(angle), "v10": -SPEED * np.cos(angle)}
    grid = xr.Dataset(
        {k: ("valid_time", v, {"units": "m s**-1"}) for k, v in parts.items()}, {"valid_time": TIME}
    )
    grid.expand_dims(lat=[50.0, 51.0], lon=[3.0]).to_netcdf(tmp_path / "grid.nc")
    record, lazy = read(tmp_path / "grid.nc"), read(tmp_path / "grid.nc", chunks=1)
    assert list(record.station.values) == ["50N 3E", "51N 3E"]
    np.testing.assert_allclose(record.speed[1], SPEED)
    np.testing.assert_allclose(np.cos(np.radians(record.direction[1] - DIRECTION)), 1)
    assert lazy.speed.chunks
    xr.testing.assert_equal(record, lazy.drop_vars("set_aside").compute())
    assert read(tmp_path / "grid.nc", lat=50.9, lon=3.1).station.item() == "51N 3E"


@given(
    st.sampled_from([(1, 0.1), (KNOT, 0.1), (KNOT, KMH), (KMH, KMH), (0.1, 0.1)]),
    st.integers(0, 99),
)
def test_the_recording_step_is_found_through_conversion(steps, seed):
    step, written = steps
    speed = np.round(6 * np.random.default_rng(seed).weibull(2, TIME.size) / step) * step
    found = detect_step(TIME.to_numpy("datetime64[s]"), np.round(speed / written) * written)
    np.testing.assert_allclose(found, step)
