import netCDF4
import numpy as np
import pytest
import xarray as xr

import analysis as wind
from analysis.cli import main
from analysis.records.positions import position_id


def placed(latitude, longitude):
    """A result, named as `read` does, whose value tells its place."""
    y, x = (np.ravel(a).astype(float) for a in np.broadcast_arrays(latitude, longitude))
    coords = {"station": list(map(position_id, y, x))}
    coords |= {"latitude": ("station", y), "longitude": ("station", x)}
    return xr.Dataset({"code": ("station", 1000 * y + x % 360)}, coords)


def cells(latitude, longitude):
    return placed(np.array(latitude)[:, None], np.array(longitude))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([3, 4, 5], [3, 4, 5]),
        ([279, 280], [279, 280]),
        ([-81, -80], [-81, -80]),
        ([-180, -179, 178, 179], [178, 179, 180, 181]),
        ([0, 1, 358, 359], [-2, -1, 0, 1]),
        ([0, 90, 180, 270], [0, 90, 180, 270]),
        ([-180, -90, 0, 90], [-180, -90, 0, 90]),
        ([0, 1, 2.37, 4.9], [0, 1, 2.37, 4.9]),
        (np.float32([280.1, 280.2, 280.3]), [280.1, 280.2, 280.3]),
        ([7], [7]),
    ],
)
def test_each_value_keeps_its_place(given, expected):
    grid = wind.to_grid(cells([-16, -17, -18], given))
    assert grid.latitude.values.tolist() == [-18, -17, -16]
    np.testing.assert_allclose(grid.longitude, expected, rtol=1e-6)
    np.testing.assert_allclose(grid.code, 1000 * grid.latitude + grid.longitude % 360)


def test_cells_and_whole_lines_that_were_not_selected_are_empty():
    grid = wind.to_grid(placed([50, 50.5, 51.25], [3, 3.25, 4]).code)
    assert grid.code.shape == (6, 5) and grid.code.count() == 3
    assert grid.code.sel(latitude=50.5, longitude=3.25) == 50503.25


ROW, COLUMN = np.indices((5, 5))


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (wind.printed_parameters(), "12 stations do not lie on a grid"),
        (placed([52.31, 52.32, 53.4, 51.45], [4.76, 4.77, 6.2, 3.6]), "do not lie on a grid"),
        (placed(50 + ROW + 0.13 * COLUMN, COLUMN - 0.21 * ROW), "rotated"),
        (cells([1, 2], [0, 120, 240, 360]), "share a place"),
        (placed([1, np.nan], [1, 2]), "Not every station has a position"),
        (cells([1, 2], [1, 2]).isel(station=0), "needs values on `station`"),
        (cells([1, 2], [1, 2]).expand_dims(time=2), "This is a record"),
    ],
)
def test_what_is_no_grid_is_refused(result, message):
    with pytest.raises(wind.InputError, match=message):
        wind.to_grid(result)


def test_levels_are_saved_by_cf(small, tmp_path):
    record = small.assign_coords(latitude=("station", [1, 1, 0]), longitude=("station", [5, 6, 5]))
    levels = wind.return_levels(record, "gumbel", [10, 50], draws=40)
    grid = wind.to_grid(levels.chunk(station=2))
    np.testing.assert_array_equal(grid.upper.sel(latitude=1, longitude=6), levels.upper[1])
    empty = grid.sel(latitude=0, longitude=6, return_period=50)
    assert np.isnan([empty.level, empty.years]).all() and "not in the record" in empty.reason.item()
    wind.save(grid, path := tmp_path / "levels.nc")
    xr.testing.assert_identical(wind.open_saved(path), grid)
    xr.testing.assert_equal(xr.load_dataset(path), grid)
    with netCDF4.Dataset(path) as file:
        assert file.Conventions.startswith("CF-") and file.evidence == "simulated"
        assert file["level"].dimensions == ("return_period", "latitude", "longitude")
        assert (file["level"].standard_name, file["level"].units) == ("wind_speed", "m s-1")
        east = {"standard_name": "longitude", "units": "degrees_east", "axis": "X"}
        assert vars(file["longitude"]) == east
    gusts = wind.to_grid(levels.assign_attrs(variable="gust"))
    assert gusts.level.standard_name == "wind_speed_of_gust"
    assert "standard_name" not in levels.level.attrs


def test_the_command_saves_and_draws_a_grid_and_refuses_stations(tmp_path, capsys):
    time = xr.date_range("2011", "2017", freq="h", inclusive="left")
    speed = np.random.default_rng(0).weibull(2, (time.size, 2, 2)) * [[5, 6], [7, 8]]
    axes = {"time": time, "latitude": [-16.0, -17.0], "longitude": [179.0, 180.0]}
    named = {"standard_name": "wind_speed", "units": "m/s"}
    xr.Dataset({"wind": (list(axes), speed, named)}, axes).to_netcdf(tmp_path / "wind.nc")
    asked = ["--model", "gumbel", "--periods", "50", "--grid", str(tmp_path / "levels.nc")]
    assert main(["levels", str(tmp_path / "wind.nc"), *asked, "--map", f"{tmp_path}/map.png"]) == 0
    level = xr.load_dataset(tmp_path / "levels.nc").level.sel(latitude=[-16, -17]).squeeze()
    rayleigh = np.sqrt(np.log(8766 / -np.log(0.98)))
    np.testing.assert_allclose(level / [[5, 6], [7, 8]], rayleigh, rtol=0.15)
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    assert main(["levels", "--data", "simulated", "--stations", "240", "260", "310", *asked]) == 2
    assert "grid" in capsys.readouterr().err


def test_everything_on_a_grid_has_the_names_that_cf_asks_for():
    result = cells([50, 51], [3, 4]).expand_dims(return_period=[50])
    grid = wind.to_grid(result)
    assert grid.return_period.long_name == "return period" and grid.title and grid.history
    assert not result.return_period.attrs
