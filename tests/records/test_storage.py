from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import analysis as wind

STORED = Path(__file__).parents[1] / "stored"


@pytest.mark.parametrize(
    "make",
    [
        lambda r: r,
        lambda r: r.assign(thunder=(r.speed > 9).where(r.speed > 1).drop_attrs()),
        wind.count,
        wind.fit,
        lambda r: wind.smooth(wind.fit(r)),
        lambda r: wind.return_levels(r, "gumbel"),
    ],
)
def test_everything_reopens_equal(small, tmp_path, make):
    data = make(small)
    wind.save(data, tmp_path / "x.nc")
    xr.testing.assert_identical(wind.open_saved(tmp_path / "x.nc"), data)


def test_files_of_format_1_open_whole():
    """The files in stored/ are simulated, and are never rewritten."""
    record = wind.read(STORED / "record-1.nc")
    assert record.speed.count() == 744 and set(record) == {"speed", "direction", "step", "gust"}
    fitted = wind.open_saved(STORED / "fit-1.nc")
    np.testing.assert_allclose(wind.moment(fitted), 5.2, atol=0.2)
    assert set(fitted) >= set(wind.fit(record, wind.Strata(1, 1)))


def test_format_1_learns_which_wind_it_holds(tmp_path):
    with xr.open_dataset(STORED / "record-1.nc") as old:
        old.assign_attrs(source="KNMI potential wind").to_netcdf(tmp_path / "x.nc")
    assert wind.open_saved(STORED / "fit-1.nc").wind == "measured"
    assert wind.read(tmp_path / "x.nc").wind == "potential"


def test_files_of_format_2_open_whole():
    record, factors = (wind.open_saved(STORED / f"{name}-2.nc") for name in ("record", "exposure"))
    again = wind.potential_wind(wind.read(STORED / "record-1.nc"), factors=factors)
    xr.testing.assert_allclose(record, again)
    fitted = wind.open_saved(STORED / "fit-2.nc")
    assert (record.wind, fitted.wind) == ("potential", "potential")
    anew = wind.fit(record, wind.Strata(1, 1))
    assert abs(fitted.scale - anew.scale) < 1e-4 * anew.scale_error  # where a fit may stop


def test_older_records_are_of_an_unknown_averaging_time_until_it_is_stated():
    for version in (1, 2):
        record = wind.read(STORED / f"record-{version}.nc")
        assert (
            record.speed.averaging_time == "unknown" and "unknown" in wind.tabulate(record).quantity
        )
    assert (
        wind.tabulate(wind.read(STORED / "record-2.nc", averaging="1h")).quantity == "hourly wind"
    )


def test_files_of_format_3_open_whole():
    record, fitted = (wind.open_saved(STORED / f"{name}-3.nc") for name in ("record", "fit"))
    words = [wind.tabulate(record.sel(station=s)).quantity for s in ("240", "310")]
    assert words == ["hourly wind", "sampled 10-minute mean wind"]
    assert record.gust.reporting_limit == 10 and record.speed.count() == 2 * 744
    anew = wind.fit(record, wind.Strata(1, 1))
    assert (abs(fitted.scale - anew.scale) < 1e-4 * anew.scale_error).all()


def test_a_grid_of_format_2_opens_whole():
    grid = wind.open_saved(STORED / "grid-2.nc")
    assert grid.level.dims == ("return_period", "latitude", "longitude") and grid.level.count() == 3
    assert grid.longitude.values.tolist() == [179, 180] and grid.evidence == "simulated"


def test_a_newer_format_is_refused_and_a_failed_write_loses_nothing(tmp_path):
    xr.Dataset(attrs={"windcomp_format": 99}).to_netcdf(tmp_path / "x.nc")
    with pytest.raises(wind.InputError, match="NetCDF cannot hold"):
        wind.save(xr.Dataset(attrs={"bad": object()}), tmp_path / "x.nc")
    with pytest.raises(wind.InputError, match="format 99 is newer"):
        wind.open_saved(tmp_path / "x.nc")
    assert len(list(tmp_path.iterdir())) == 1
