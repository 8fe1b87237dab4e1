"""What the values of a NetCDF file are of, in memory and lazily, and how large it may be."""

import tracemalloc
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis.records.record import SAMPLED, make_record
from analysis.records.sampling import DAY, HOUR, Sampling, samplings_of
from tests.reading.test_netcdf import HOURS, SPEED, TIME, angle, grid, point, speed

DAYS = 24 * HOURS
MONTHS = pd.date_range("2001", "2004-12", freq="MS")
HIGH = 15 + SPEED
YEARLY = HIGH.reshape(4, 12).max(axis=1)


@pytest.fixture
def both(tmp_path):
    """Read datasets from files, and check that lazy reading says the same of them."""

    def run(*datasets, **hints):
        paths = [tmp_path / f"{i}.nc" for i in range(len(datasets))]
        for data, path in zip(datasets, paths, strict=True):
            data.to_netcdf(path)
        record, lazy = wind.read(paths, **hints), wind.read(paths, chunks=1, **hints)
        xr.testing.assert_equal(lazy.drop_vars("set_aside").compute(), record)
        assert (lazy.wind, lazy.source) == (record.wind, record.source)
        for key in SAMPLED:
            if key in record and record[key].notnull().any():
                assert samplings_of(lazy, key) == samplings_of(record, key)
        return record

    return run


def sampling(record, variable="speed"):
    return samplings_of(record, variable)[0]


def bounded(time, length, **variables):
    edges = ("time", "nv"), np.add.outer(time, [0, length])
    return point(time, {"bounds": "edges"}, edges=edges, **variables)


def monthly(values=HIGH, name="ws", **attrs):
    return xr.Dataset({name: speed(values, **attrs)}, {"time": MONTHS})


MEAN, HIGHEST = {"cell_methods": "time: mean"}, {"cell_methods": "time: maximum"}


@pytest.mark.parametrize(
    ("data", "variable", "expected"),
    [
        (point(), "speed", Sampling()),
        (point(ws=speed(cell_methods="time: point")), "speed", Sampling()),
        (point(ws=speed(**MEAN)), "speed", Sampling(HOUR)),
        (bounded(HOURS, 1 / 6, ws=speed(**MEAN)), "speed", Sampling(600)),
        (bounded(DAYS, 24, ws=speed(long_name="10 min mean", **MEAN)), "speed", Sampling(DAY)),
        (point(ws=speed(long_name="wind speed at 10m, 2-minute average")), "speed", Sampling(120)),
        (point(ws=speed(averaging_time="10 minutes")), "speed", Sampling(600)),
        (point(gust=speed(long_name="3-second gust", **HIGHEST)), "gust", Sampling(3, HOUR)),
        (point(gust=speed(long_name="gust, last 10 min")), "gust", Sampling(None, 600)),
        (grid(fg10=speed()), "gust", Sampling(None, HOUR, True)),
        (grid(i10fg=speed()), "gust", Sampling(None, 0, True)),
        (point(si10=speed(GRIB_stepType="instant")), "speed", Sampling(0, modelled=True)),
        (point(DAYS, si10=speed(GRIB_stepType="instant")), "speed", Sampling(modelled=True)),
    ],
)
def test_attributes_and_bounds_say_what_values_are_of(both, data, variable, expected):
    assert sampling(both(data), variable) == expected


@pytest.mark.parametrize(
    ("data", "modelled"),
    [
        (grid(u10=speed(), v10=speed()), True),
        (point().assign_attrs(source_id="X", experiment_id="historical"), True),
        (point().assign_attrs(title="MERRA-2 single-level diagnostics"), True),
        (point(clock={"calendar": "noleap"}), True),
        (point(u10=speed(), v10=speed()), False),
        (point().assign_attrs(source="anemometer, model 05103"), False),
        (point().assign_attrs(title="Mast observations for the validation of ERA5"), False),
        (grid(si10=speed(origin="measured")), False),
    ],
)
def test_a_models_wind_does_not_pass_as_measured(both, data, modelled):
    record = both(data)
    assert (record.wind == "modelled") == ("modelled and not" in record.notes) == modelled


def test_real_era5_is_modelled(real_data):
    record = wind.read(real_data / "other/era5/2006-2008.nc", chunks=2)
    assert record.source == "Copernicus ERA5 reanalysis (modelled)" and record.wind == "modelled"
    assert sampling(record) == Sampling(0, modelled=True)


def test_a_record_exported_with_xarray_keeps_what_each_station_is_of(both):
    stated = {
        "speed": [Sampling(120), Sampling(HOUR, modelled=True)],
        "gust": [Sampling(3, 600, limit=9.0), Sampling(None, HOUR)],
        "max_speed": [Sampling(600, HOUR)] * 2,
    }
    values = {"gust": 2 * SPEED, "max_speed": SPEED + 1}
    record = make_record(TIME, ["a", "b"], SPEED, 10 * SPEED, **values, sampling=stated)
    again = both(record)
    assert {key: samplings_of(again, key) for key in stated} == stated and again.wind == "mixed"
    averaged = wind.read(record.speed.isel(station=[1]).resample(time="6h").mean())
    assert sampling(averaged) == Sampling(modelled=True)


@pytest.mark.parametrize(
    ("data", "noted"),
    [
        (point(DAYS, u10=speed(), v10=speed()), True),
        (point(730 * HOURS, u10=speed(), v10=speed()), True),
        (bounded(6 * HOURS, 6, uas=speed(**MEAN), vas=speed(**MEAN)), True),
        (point(u10=speed(**MEAN), v10=speed(**MEAN)), False),
        (point(DAYS, u10=speed(cell_methods="time: point"), v10=speed()), False),
        (point(DAYS, sfcWind=speed(**MEAN), uas=speed(**MEAN), vas=speed(**MEAN)), False),
    ],
)
def test_long_means_of_components_are_lengths_of_mean_vectors(both, data, noted):
    assert ("lengths of mean vectors" in both(data).notes) == noted


def test_an_instantaneous_gust_is_noted(both):
    assert "gust of one instant" in both(grid(i10fg=speed())).notes
    assert "gust of one instant" not in both(grid(i10fg=speed(), fg10=speed())).notes


@pytest.mark.parametrize("others", [{}, {"si10": speed(SPEED / 2)}])
def test_daily_maxima_of_ecmwfs_gust_keep_their_day(both, others):
    record = both(point(DAYS, fg10=speed(), **others))
    assert record.time[0] == TIME[0] and sampling(record, "gust").span == DAY
    np.testing.assert_array_equal(record.gust[0], SPEED)


def test_a_file_of_one_hour_of_ecmwfs_gust_still_moves_back(both):
    assert both(point(fg10=speed()).isel(time=[0])).time[0] == TIME[0] - np.timedelta64(1, "h")


@pytest.mark.parametrize("time", [DAYS, DAYS + 12])
@pytest.mark.parametrize(
    ("words", "seconds"),
    [
        ("Maximum hourly mean wind speed", HOUR),
        ("highest 10-minute mean wind", 600),
        ("max wind speed", None),
    ],
)
def test_the_days_highest_mean_is_max_speed(both, time, words, seconds):
    record = both(point(time, x=speed(long_name=words)))
    np.testing.assert_array_equal(record.max_speed[0], SPEED)
    assert sampling(record, "max_speed").seconds == seconds and "gust" not in record


def knmi(time, words, title="", **variables):
    """One time of all stations, as KNMI files it."""
    data = xr.Dataset(
        {k: (("station", "time"), [[x], [x]], attrs) for k, (x, attrs) in variables.items()},
        {
            "station": ["06260", "78990"],
            "time": ("time", [np.datetime64(time, "s")], {"long_name": words}),
        },
        {"institution": "Royal Netherlands Meteorological Institute (KNMI)", "title": title},
    )
    ids = ["0-20000-0-06260", "0-20000-0-78990"]
    return data.assign(wsi=("station", ids, {"cf_role": "timeseries_id"}))


def described(words, units="m/s"):
    return {"long_name": words, "units": units}


@pytest.mark.parametrize(
    ("words", "mean"),
    [
        ("the end of the 10-minute measurement interval", "Wind Speed at 10 m Mean"),
        ("time of measurement", "Wind Speed at 10m 10 Min Average"),
    ],
)
def test_knmis_ten_minutes_end_at_their_stamp(both, words, mean):
    ends = pd.date_range("2020-01-01 23:10", periods=6, freq="10min")
    record = both(*(knmi(end, words, ff=(i, described(mean))) for i, end in enumerate(ends, 1)))
    assert (record.source, record.station.values[0]) == ("KNMI", "260")
    assert record.time.values.astype(str).tolist() == ["2020-01-01T23:00:00"]
    assert record.speed[0].item() == 3.5


def test_knmis_day_is_stamped_at_its_end(both):
    values = {
        "FG": (4.0, described("Mean wind speed")),
        "FHX": (7.0, described("Maximum hourly mean wind speed")),
        "DDVEC": (0.0, described("Vector mean wind direction", "degree")),
    }
    record = both(knmi("2020-01-02", "time", "Daily observations", **values)).sel(station="260")
    assert record.time[0] == TIME[0] and record.interval_hours == 24
    assert (record.speed.item(), record.max_speed.item()) == (4, 7)
    assert np.isnan(record.direction.item()), "0 is KNMI's code for a calm or variable wind"


def test_any_time_that_is_described_as_an_end_is_one(both):
    record = both(point(clock={"long_name": "end of the averaging period"}))
    assert record.time[0] == TIME[0] - np.timedelta64(1, "h")


@pytest.mark.parametrize(
    ("data", "variable"),
    [
        (monthly(**HIGHEST), "max_speed"),
        (monthly(long_name="monthly maximum wind speed", **MEAN), "max_speed"),
        (monthly(name="wind_speed_max").assign(ws=speed(), wd=angle(10)), "max_speed"),
        (monthly(name="fg10"), "gust"),
        (monthly().resample(time="YE").max(), "max_speed"),
        (monthly().isel(time=HIGH.reshape(4, 12).argmax(axis=1) + [0, 12, 24, 36]), "max_speed"),
        (bounded(8766.0 * HOURS[:4] - 166_530, 8760, ws=speed(YEARLY, **HIGHEST)), "max_speed"),
    ],
)
def test_monthly_and_annual_maxima_are_a_list_of_annual_maxima(both, data, variable):
    record = both(data)
    assert record.time.dt.year.values.tolist() == [2001, 2002, 2003, 2004]
    assert record.interval_hours == 8766 and record.speed.isnull().all()
    np.testing.assert_array_equal(record[variable][0], YEARLY)


def test_annual_maxima_of_a_record_give_its_levels(small):
    maxima = wind.read(small.speed.resample(time="YE").max())
    found, whole = (wind.return_levels(r, "gumbel", draws=0).level for r in (maxima, small))
    np.testing.assert_allclose(found, whole, rtol=1e-6)


def test_a_year_with_few_months_is_counted(both):
    record = both(monthly(np.where((HOURS > 12) & (HOURS < 22), np.nan, HIGH), **HIGHEST))
    np.testing.assert_array_equal(record.max_speed[0], YEARLY * [1, np.nan, 1, 1])
    assert "1 years with too few months" in record.notes


@pytest.mark.parametrize(
    "data",
    [
        monthly(),
        monthly(**MEAN),
        monthly(name="sfcWindmax", cell_methods="time: maximum within days time: mean over days"),
        monthly(name="fg10", GRIB_stepType="avgad"),
        monthly(name="gust", long_name="monthly mean of the daily maximum gust"),
        monthly(**MEAN).resample(time="YE").mean(),
    ],
)
def test_means_are_never_maxima_however_high(both, data):
    record = both(data)
    assert record.interval_hours != 8766 and "not taken as maxima" in record.notes


@pytest.mark.parametrize("chunks", [None, 1])
@pytest.mark.parametrize(
    "data", [monthly(SPEED).resample(time="YE").mean(), monthly(SPEED, name="fg10")]
)
def test_values_that_may_be_means_are_refused(data, chunks):
    with pytest.raises(wind.InputError, match="may be means.*annual maximum"):
        wind.read(data, chunks=chunks)


def declare(path, labelled="", **sizes):
    """A small file whose variables are declared, and never written."""
    with netCDF4.Dataset(path, "w") as file:
        for dim, size in sizes.items():
            file.createDimension(dim, size)
        for dim in sizes:
            kind = str if dim == labelled else "f8"
            file.createVariable(dim, kind, (dim,), chunksizes=(min(sizes[dim], 1000),))
        file["time"].units = "hours since 2020-01-01"
        if sizes["time"] <= 1000:
            file["time"][:] = np.arange(sizes["time"])
        file.createVariable("ws", "f4", tuple(sizes), chunksizes=[2] * len(sizes)).units = "m/s"
    return path


def refusal(path, **options):
    """The message, which must come before 50 MB are allocated."""
    tracemalloc.start()
    try:
        with pytest.raises(wind.InputError, match=f"{path.name}.*the limit is") as refused:
            wind.read(path, **options)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
    return str(refused.value)


@pytest.mark.parametrize("options", [{}, {"chunks": 10}, {"lat": 52, "lon": 4}])
@pytest.mark.parametrize(
    "sizes",
    [
        {"time": 2, "lat": 50_000, "lon": 60_000},
        {"time": 3_000_000_000},
        {"time": 2, "station": 3_000_000_000, "labelled": "station"},
    ],
)
def test_a_huge_declared_size_is_refused_at_once(tmp_path, sizes, options):
    assert "3,000,000,000" in refusal(declare(tmp_path / "huge.nc", **sizes), **options)


def test_a_large_grid_is_told_the_way_out(tmp_path):
    assert "--lat" in refusal(declare(tmp_path / "a.nc", time=2, lat=2000, lon=2000), chunks=10)
    assert "--scheduler" in refusal(declare(tmp_path / "b.nc", time=1000, lat=1000, lon=1000))


def test_the_limits_hold_in_an_archive_and_for_zarr(tmp_path):
    with zipfile.ZipFile(tmp_path / "huge.zip", "w") as archive:
        archive.write(declare(tmp_path / "huge.nc", time=3_000_000_000), "huge.nc")
    refusal(tmp_path / "huge.zip")
    group = pytest.importorskip("zarr").open_group(tmp_path / "huge.zarr", mode="w")
    group.create_array("time", shape=(3_000_000_000,), dtype="f8", dimension_names=["time"])
    refusal(tmp_path / "huge.zarr")
