import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from analysis import InputError, read
from analysis.records.units import KNOT
from analysis.support.messages import DataWarning

N = 48
HOURS = np.arange(N)
TIME = np.datetime64("2020-01-01T00", "s") + HOURS.astype("m8[h]")
HOUR = np.timedelta64(1, "h")
SPEED = np.round(np.random.default_rng(0).uniform(2, 14, N), 2)
SINCE = "hours since 2020-01-01"


def speed(values=SPEED, dims="time", **attrs):
    return dims, np.broadcast_to(values, np.shape(values) or N), {"units": "m s-1", **attrs}


def angle(value, **attrs):
    return "time", np.full(N, float(value)), {"units": "degree", **attrs}


def point(time=HOURS, clock=None, **variables):
    """One site, with its times not yet decoded."""
    time = ("time", time, {"units": SINCE, **(clock or {})})
    return xr.Dataset(variables or {"wind_speed": speed()}, {"time": time})


def grid(**variables):
    return point(**variables).expand_dims(latitude=[52.0, 51.0], longitude=[3.0, 4.0])


def plan(record):
    return {part: value for _, part, value, _ in json.loads(record.attrs["plan"])}


@pytest.fixture
def both(tmp_path):
    """Read a dataset from a file, and check that every other way gives the same."""

    def run(data, **hints):
        path = tmp_path / "station.nc"
        data.to_netcdf(path)
        try:
            record = read(path, **hints)
        except InputError as error:
            with pytest.raises(InputError) as lazily:
                read(path, chunks=1, **hints)
            assert str(lazily.value) == str(error)
            raise
        lazy = read(path, chunks=1, **hints)
        assert lazy.speed.chunks and plan(lazy) == plan(record)
        xr.testing.assert_equal(lazy.drop_vars("set_aside", errors="ignore").compute(), record)
        xr.testing.assert_equal(read(xr.load_dataset(path), **hints), record)
        return record

    return run


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"wind_direction": angle(90, standard_name="wind_to_direction")}, 270),
        ({"wd": angle(90, long_name="direction towards which the wind blows")}, 270),
        ({"wd": angle(90, long_name="wind direction relative to true north")}, 90),
        ({"wd": angle(np.pi, units="rad")}, 180),
        ({"wd": angle(-90)}, 270),
        ({"wd": angle(10), "a": angle(200, standard_name="wind_from_direction")}, 200),
        ({"direction": angle(10, standard_name="sea_surface_wave_from_direction")}, np.nan),
        ({"dir": angle(10), "hs": angle(1, long_name="wave height", units="m")}, np.nan),
        ({"wdir_std": angle(10), "gust_dir": angle(20), "wdir_avg": angle(30)}, 30),
        ({"u10": speed(-1.0), "v10": speed(0.0)}, 90),
        ({"u": speed(-1.0), "v": speed(0.0), "wd": angle(10)}, 10),
    ],
)
def test_the_direction_is_that_from_which_the_wind_blows(both, variables, expected):
    record = both(point(wind_speed=speed(), **variables))
    np.testing.assert_allclose(record.direction, expected)
    np.testing.assert_array_equal(record.speed[0], SPEED)


@pytest.mark.parametrize(
    ("wanted", "other"),
    [
        ({"standard_name": "wind_speed"}, {}),
        ({"long_name": "10-min wind speed, bias-corrected"}, {"standard_name": "sea_water_speed"}),
        ({"long_name": "wind speed from u and v"}, {"cell_methods": "time: standard_deviation"}),
    ],
)
def test_attributes_come_before_names(both, wanted, other):
    record = both(point(a=speed(**wanted), speed=speed(1.0, **other)))
    np.testing.assert_array_equal(record.speed[0], SPEED)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [("knot", KNOT), ("meter second-1", 1), ("cm.s^{-1}", 0.01), ("0.1 m/s", 0.1)],
)
def test_units(both, unit, factor):
    np.testing.assert_allclose(both(point(ws=speed(units=unit))).speed[0], SPEED * factor)


def test_heights_ask_for_a_choice_that_the_rest_follows(both):
    mast = point(
        **{f"ws_{z}m": speed(z / 10) for z in (40, 80)},
        **{f"wd_{z}m": angle(z) for z in (38, 78)},
        gust_40m=speed(9.0),
    )
    with pytest.raises(InputError, match=r"ws_40m \(40 m\), ws_80m.*--speed-column"):
        both(mast)
    record = both(mast, speed_column="ws_80m")
    assert (record.speed == 8).all() and (record.direction == 78).all()
    assert "gust" not in record and "gust_40m" in record.notes


def test_era5_is_read_at_10_m_unless_told_otherwise(both):
    data = grid(u100=speed(6.0), v100=speed(8.0), u10=speed(3.0), v10=speed(4.0), i10fg=speed(12.0))
    low, high = both(data), both(data, speed_column="u100")
    assert (low.speed == 5).all() and (low.gust == 12).all() and "u100" in low.notes
    assert (high.speed == 10).all() and "gust" not in high


def test_a_measured_speed_comes_before_a_sonic_s_components(both):
    axes = {f"mean_{c}": speed(1.0, long_name=f"mean {c} wind component") for c in "uv"}
    record = both(point(wind_spd=speed(long_name="vector averaged wind speed"), **axes))
    np.testing.assert_array_equal(record.speed[0], SPEED)
    assert "mean_u is taken to point east" in record.notes


def test_a_height_dimension(both):
    data = point(wspd=speed(), wdir=angle(10)).expand_dims(height=[10.0, 100.0])
    data = data.copy(data={key: v.values * [[1], [2]] for key, v in data.items()})
    with pytest.raises(InputError, match=r"\(10, 100\).*--speed-column wspd:height=10"):
        both(data)
    with pytest.raises(InputError, match="height is never 50"):
        both(data, speed_column="wspd:height=50")
    for record in both(data, speed_column="wspd:height=100"), both(data.isel(height=[1])):
        np.testing.assert_array_equal(record.speed[0], 2 * SPEED)
        assert (record.direction == 20).all() and plan(record)["speed"] == "wspd (100 m)"


@pytest.mark.parametrize(
    ("attrs", "scale", "hints"),
    [
        ({"valid_range": [0.0, 50.0]}, None, {}),
        ({"valid_max": "50"}, None, {}),
        ({"valid_max": np.int16(5000)}, 0.01, {}),
        ({"valid_range": np.float32([0, 50])}, 0.01, {}),
        ({}, None, {"missing": [70]}),
        ({}, 0.01, {"missing": [7000]}),
    ],
)
def test_invalid_values_are_set_aside_and_counted(both, tmp_path, attrs, scale, hints):
    data = point(ws=speed(np.select([HOURS == 5, HOURS == 6], [70, 50], SPEED), **attrs))
    if scale:
        data.ws.encoding = {"dtype": "i2", "scale_factor": scale, "_FillValue": -1}
    record = both(data, **hints)
    assert record.speed.count() == N - 1 and record.speed.max() == 50
    assert "1 values of ws" in record.notes
    assert read(tmp_path / "station.nc", chunks=1, **hints).set_aside.sum() == 1


@pytest.mark.parametrize(
    "flag",
    [
        {"flag_values": [0, 1, 2], "flag_meanings": "good suspect bad_data"},
        {"flag_masks": [1, 2], "flag_meanings": "questionable range_test_failed"},
        {"bit_1_assessment": "Indeterminate", "bit_2_assessment": "Bad"},
    ],
)
def test_quality_flags(both, flag):
    flags = "time", np.select([HOURS == 3, HOURS == 4], [1, 2]), flag
    record = both(point(ws=speed(ancillary_variables="check"), check=flags))
    np.testing.assert_array_equal(record.speed[0], np.where(HOURS == 4, np.nan, SPEED))
    assert "1 values of ws that check doubts are kept" in record.notes


def test_flags_with_no_meanings_are_noted(both):
    assert "ws_qc is not applied" in both(point(ws=speed(), ws_qc=("time", HOURS))).notes


@pytest.mark.parametrize(
    ("time", "units", "shift"),
    [
        (np.float32(HOURS / 24), "days since 2020-01-01", 0),
        (np.float32(43829 + HOURS / 24), "days since 1900-1-1 0:0:0.0", 0),
        (np.round(HOURS / 24, 4), "days since 2020-01-01T00:00:00Z", 0),
        (HOURS, "hours since 2020-01-01 00:00:00 +02:00", -2),
        (HOURS, "hours since 2020-01-01 00:00:00 -6:00", 6),
    ],
)
def test_times_are_rounded_and_in_utc(both, time, units, shift):
    record = both(point(time, {"units": units}))
    np.testing.assert_array_equal(record.time, TIME + shift * HOUR)
    np.testing.assert_array_equal(record.speed[0], SPEED)


def bounded(time, before, after):
    edges = ("time", "nv"), np.add.outer(time, [-before, after])
    return point(time, {"bounds": "edges"}, ws=speed(), edges=edges)


def test_an_interval_is_named_by_its_start(both):
    assert both(bounded(HOURS, 1, 0)).time[0] == TIME[0] - HOUR
    overruled = both(bounded(HOURS, 1, 0), stamp="start")
    assert overruled.time[0] == TIME[0] and "overrules" in overruled.notes
    noons = 24 * HOURS + 12
    for data in bounded(noons, 12, 12), point(noons, ws=speed(cell_methods="time: mean")):
        days = both(data, timezone="Europe/Paris")
        assert days.time[0] == TIME[0] and days.interval_hours == 24


def test_a_highest_speed_is_no_mean(both):
    variables = {"ws": speed(), "top": speed(20.0, standard_name="wind_speed")}
    variables["top"][2]["cell_methods"] = "time: maximum"
    assert (both(point(24 * HOURS, **variables)).max_speed == 20).all()
    hourly = both(point(**variables))
    assert (hourly.gust == 20).all() and "the gust is taken as top" in hourly.notes


@pytest.mark.parametrize(
    ("calendar", "year", "kept", "last"),
    [
        ("noleap", 2020, 365, "2020-12-31"),
        ("all_leap", 2021, 364, "2021-12-30"),
        ("360_day", 2021, 365, "2022-01-05"),
        ("julian", 2100, 364, "2100-12-30"),
    ],
)
def test_model_calendars(both, calendar, year, kept, last):
    clock = {"units": f"days since {year}-01-01", "calendar": calendar}
    record = both(point(np.arange(365), clock, ws=speed(np.linspace(1, 9, 365))))
    assert record.speed.count() == kept and record.time[-1] == np.datetime64(last)
    assert calendar in record.notes
    assert ("1 times on dates that the real calendar lacks" in record.notes) == (kept < 365)


def test_a_forecast_is_read_at_its_valid_times(both):
    valid = ("time", "step"), HOURS.reshape(4, 12), {"units": SINCE, "standard_name": "time"}
    data = point(HOURS[::12] - 1, si10=speed(SPEED.reshape(4, 12), ("time", "step")))
    record = both(data.assign_coords(valid_time=valid))
    np.testing.assert_array_equal(record.time, TIME)
    np.testing.assert_array_equal(record.speed[0], SPEED)


def test_ten_minute_values_become_hours(both):
    record = both(point(10 * HOURS, {"units": "minutes since 2020-01-01"}))
    np.testing.assert_allclose(record.speed[0], SPEED.reshape(-1, 6).mean(axis=1))


def curvilinear(**variables):
    place = {"lat": [[80.0, 80.6], [70, 70]], "lon": [[358.0, 0], [10, 20]]}
    data = point(**variables).expand_dims(y=2, x=2)
    return data.assign_coords({key: (("y", "x"), values) for key, values in place.items()})


def test_the_nearest_point_is_on_the_sphere(both):
    assert both(curvilinear(), lat=80, lon=0).station.item() == "80N 358E"
    assert both(curvilinear()).sizes["station"] == 4
    with pytest.raises(InputError, match="off the grid"):
        both(curvilinear(), lat=50, lon=0)


def test_components_along_a_projected_grid_give_no_direction(both):
    data = curvilinear(a=speed(3.0, standard_name="x_wind"), b=speed(4.0, standard_name="y_wind"))
    record = both(data)
    assert (record.speed == 5).all() and record.direction.isnull().all()
    assert "along the grid" in record.notes
    assert both(data, u_column="a", v_column="b").direction.notnull().all()


IDS = "site", np.array([b"007", b"b "]), {"cf_role": "timeseries_id"}
PLACES = {"code": IDS, "lat": ("site", [50.0, 60]), "lon": ("site", [1.0, 2])}


def test_station_ids_and_names(both):
    data = point(ws=speed([SPEED, 2 * SPEED], ("site", "time")), **PLACES)
    data["station_name"] = "site", ["Hill", "Bay"]
    record = both(data)
    assert list(record.station) == ["007", "b"] and list(record["name"]) == ["Hill", "Bay"]
    assert list(both(data, station_column="station_name").station) == ["Hill", "Bay"]
    near = both(data, lat=59.9, lon=2, station="x")
    assert (near.station.item(), near.latitude.item()) == ("x", 60)
    with pytest.raises(InputError, match="2 stations with their own ids"):
        both(data, station="x")


@pytest.mark.parametrize("layout", ["contiguous", "indexed", "padded", "rows"])
def test_stations_with_times_of_their_own(tmp_path, layout):
    owner = (HOURS >= 20).astype(int)
    data = xr.Dataset({"ws": speed(dims="obs"), "t": ("obs", HOURS - 20.0 * owner), **PLACES})
    if layout == "contiguous":
        data["size"] = "site", [20, 28], {"sample_dimension": "obs"}
    elif layout == "indexed":
        data["owner"] = "obs", owner, {"instance_dimension": "site"}
        data = data.isel(obs=np.argsort(data.t.values))
    elif layout == "rows":
        data = data.isel(site=xr.Variable("obs", owner))
    else:
        for key in ("ws", "t"):
            own = [np.where(owner == site, data[key], np.nan) for site in (0, 1)]
            data[key] = ("site", "obs"), own, data[key].attrs
    data.t.attrs["units"] = SINCE
    data.to_netcdf(tmp_path / "x.nc")
    record = read(tmp_path / "x.nc", chunks=1)
    assert list(record.station) == ["007", "b"] and list(record.latitude) == [50, 60]
    np.testing.assert_array_equal(record.speed, [[*SPEED[:20], *[np.nan] * 8], SPEED[20:]])
    assert "missing" not in record.notes
    assert read(tmp_path / "x.nc", lat=60, lon=2).station.item() == "b"


def test_files_of_one_id_at_different_places_are_noted(tmp_path):
    for i in (0, 1):
        data = point(HOURS + i * N, ws=speed(), lat=50.0 + i, lon=3.0)
        data.assign(code=((), "a", IDS[2])).to_netcdf(tmp_path / f"{i}.nc")
    assert "joined as station a, 111 km apart" in read(tmp_path).notes


@pytest.mark.parametrize("chunks", [None, 2])
def test_era5_streams_and_components_in_files_of_their_own(tmp_path, chunks):
    folder = tmp_path / "era5"
    folder.mkdir()
    streams = {"u10": speed(0.0), "v10": speed(), "fg10": speed(2 * SPEED + 20), "tp": angle(0)}
    for name, variable in streams.items():
        grid(**{name: variable}).to_netcdf(folder / f"{name}.nc")
    for given in folder, shutil.make_archive(folder, "zip", folder):
        record = read(given, chunks=chunks, gust_column="fg10")
        assert record.sizes["station"] == 4 and record.time[0] == TIME[0] - HOUR
        np.testing.assert_array_equal(record.speed[0], [np.nan, *SPEED])
        np.testing.assert_array_equal(record.gust[0], [*(2 * SPEED + 20), np.nan])
        assert "Skipped" in record.notes and "tp.nc" in record.notes


def test_final_and_provisional_hours_of_era5(both):
    u = speed(
        [np.where((HOURS < 30) == final, -SPEED, np.nan) for final in (1, 0)], ("expver", "time")
    )
    np.testing.assert_array_equal(both(grid(u10=u, v10=speed(0 * u[1], u[0]))).speed[3], SPEED)


def test_files_that_follow_each_other_lazily(tmp_path):
    for name, start in ("a", 60), ("b", 0):
        grid().assign_coords(time=TIME + start * HOUR).to_netcdf(tmp_path / f"{name}.nc")
    with pytest.warns(DataWarning, match="overrules the unit"):
        lazy = read(tmp_path, chunks=2, units="knots")
    assert lazy.speed.chunks == ((2, 2), (108,))
    xr.testing.assert_equal(lazy.drop_vars("set_aside").compute(), read(tmp_path, units="knots"))


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
@pytest.mark.parametrize("version", [2, 3])
def test_zarr(tmp_path, version):
    pytest.importorskip("zarr")
    store = tmp_path / "folder" / "wind.zarr"
    grid().to_zarr(store, zarr_format=version)
    zips = (shutil.make_archive(tmp_path / d.name, "zip", d) for d in (store, store.parent))
    for given in store, store.parent, *zips:
        for chunks in None, 2:
            record = read(given, chunks=chunks)
            np.testing.assert_array_equal(record.speed, [SPEED] * 4)
            assert plan(record)["format"] == "Zarr"


def test_hints_are_obeyed(both):
    data = point(a=speed(units="?"), b=angle(9), c=speed(40.0, units="km/h"))
    data["later"] = "time", HOURS + 24, {"units": SINCE}
    record = both(
        data,
        **{"speed_column": "a", "direction_column": "b", "gust_column": "c", "units": "knots"},
        **{"direction_units": "tens", "direction_convention": "to", "time_column": "later"},
        **{"timezone": "UTC+2", "stamp": "end", "station": "x", "lat": 1, "lon": 2},
    )
    np.testing.assert_allclose(record.speed[0], SPEED * KNOT)
    np.testing.assert_allclose(record.gust, 40 / 3.6)
    assert (record.direction == 270).all() and record.time[0] == TIME[0] + 21 * HOUR
    assert (record.station.item(), record.latitude.item()) == ("x", 1)
    full = point(u10=speed(), v10=speed(), gust=speed(30.0))
    bare = both(full, direction_column="none", gust_column="none")
    assert bare.direction.isnull().all() and "gust" not in bare


@pytest.mark.parametrize(
    ("data", "hints", "message"),
    [
        (point(), {"date_order": "dmy"}, "--date-order has no meaning"),
        (point(), {"clock_column": "time"}, "--clock-column has no meaning"),
        (point(), {"direction_units": "tens"}, "--direction-units has no meaning"),
        (point(), {"gust_column": "g"}, "no variable 'g'"),
        (point(), {"station_column": "s"}, "no variable 's'"),
        (point(), {"time_column": "wind_speed"}, "holds no times"),
        (point(u10=speed()), {}, "one component of two"),
        (point(ws=speed(units="10 m s-1")), {}, "unknown unit"),
        (point(ws=speed(SPEED - 8)), {}, "often negative"),
        (point(ws=speed(valid_max=3.0)), {}, "outside its own valid range"),
        (point(clock={"long_name": "local time"}, ws=("time", SPEED)), {}, "timezone.*units"),
        (point(clock={"units": "months since 2020-01-01"}), {}, "counts no days"),
        (point(np.float32(4e5 + HOURS / 24), {"units": "days since 900-1-1"}), {}, "coarsely"),
        (bounded(720 * HOURS, 0, 720), {}, "stands for 30 days"),
        (point().expand_dims(y=2, x=2), {"lat": 1, "lon": 1}, "no true latitude"),
    ],
)
def test_refusals(both, data, hints, message):
    with pytest.raises(InputError, match=f"(?s)station.nc: .*{message}"):
        both(data, **hints)


def test_what_was_never_written_is_a_gap(both):
    data = point(ws=speed(np.where(HOURS == 5, 350 - 327.67, 30.0)))
    data.ws.encoding = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 350.0}
    with pytest.warns(xr.SerializationWarning, match="_FillValue"):
        assert both(data).speed.count() == N - 1


def test_a_file_that_is_cut_off(tmp_path):
    path = tmp_path / "x.nc"
    point(np.arange(999), ws=speed(np.ones(999))).to_netcdf(path, format="NETCDF3_CLASSIC")
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(InputError, match="cut off"):
        read(path)


def test_xarray_objects():
    array = xr.DataArray(SPEED, {"time": TIME})
    record = read(array, units="knots")
    np.testing.assert_allclose(record.speed[0], SPEED * KNOT)
    assert "the zone is taken as UTC" in record.notes
    zoned = array.assign_coords(time=pd.DatetimeIndex(TIME, tz="Asia/Tokyo"))
    assert read(zoned, units="m/s").time[0] == TIME[0] - 9 * HOUR
    with pytest.raises(InputError, match="--timezone has no meaning"):
        read(zoned, units="m/s", timezone="Asia/Tokyo")
    with pytest.raises(InputError, match="no variable holds a wind speed"):
        read(array.assign_attrs(units="m/s", standard_name="sea_water_speed"))


def test_a_record_passes_as_it_is(small):
    record = small.assign_attrs(wind="potential")
    before = dict(record.attrs)
    xr.testing.assert_equal(read(record), record)
    assert record.attrs == before
    with pytest.raises(InputError, match="--units has no meaning"):
        read(record, units="knots")
    thinned = read(record.isel(time=slice(0, 3000, 3)))
    assert thinned.interval_hours == 3 and thinned.wind == "potential"


def test_the_direction_follows_the_chosen_sensor():
    vanes = {
        f"wind_direction_{side}": ("time", np.full(N, d)) for side, d in [("a", 90), ("b", 200)]
    }
    data = point(wind_speed_a=speed(), wind_speed_b=speed()).assign(vanes)
    assert read(data, speed_column="wind_speed_b").direction.max() == 200
