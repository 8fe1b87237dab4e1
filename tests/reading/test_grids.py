"""Grids that stay on disk: every layout gives the same record, in one pass and little memory."""

import gc
import os
import pickle
import shutil
import sys
import warnings
from collections import Counter
from copy import deepcopy
from types import ModuleType

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis.reading.assembling import lazy_grids as lazy
from analysis.reading.formats.netcdf import tiles
from analysis.reading.formats.netcdf.field import Field

DIMS, SHAPE = ("time", "latitude", "longitude"), (60, 3, 5)


@pytest.fixture
def grid():
    rng = np.random.default_rng(0)
    axes = pd.date_range("2020", periods=60, freq="h"), [52.0, 51, 50], np.arange(5.0)
    winds = {k: (DIMS, rng.normal(0, 5, SHAPE), {"units": "m/s"}) for k in ("u10", "v10")}
    return xr.Dataset(winds, dict(zip(DIMS, axes, strict=True)))


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    """Dask's temporary folder. Tiles are so small that a file has several."""
    monkeypatch.setattr(tiles, "_VALUES", 400)
    with dask.config.set({"temporary-directory": tmp_path_factory.mktemp("scratch")}):
        yield dask.config.get("temporary-directory")


def write(grid, path, chunk=None, **encoding):
    encoding |= {"chunksizes": chunk} if chunk else {}
    grid.to_netcdf(path, encoding=dict.fromkeys(grid, encoding))
    return path


def assert_as_in_memory(record, given):
    xr.testing.assert_equal(record.drop_vars("set_aside").compute(), wind.read(given))


PACKED = {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -32767}
LAYOUTS = {
    "by site": lambda g, f: write(g, f / "a.nc", (60, 1, 2)),
    "contiguous": lambda g, f: write(g, f / "a.nc"),
    "contiguous by site": lambda g, f: write(g.transpose(*DIMS[::-1]), f / "a.nc"),
    "packed hours": lambda g, f: write(g.where(g < 9), f / "a.nc", (1, 3, 5), **PACKED),
    "ragged boxes": lambda g, f: write(g, f / "a.nc", (7, 2, 3)),
    "days": lambda g, f: [write(part, f / f"{day}.nc") for day, part in g.groupby("time.day")],
    "zarr by site": lambda g, f: g.chunk(latitude=1, longitude=2).to_zarr(f, consolidated=False),
    "zarr by hour": lambda g, f: g.chunk(time=6).to_zarr(f, consolidated=False),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_read_as_in_memory(grid, tmp_path, scratch, layout):
    LAYOUTS[layout](grid, tmp_path)
    record = wind.read(tmp_path, chunks=2)
    assert_as_in_memory(record, tmp_path)
    assert any(scratch.glob("*/*.npy")) == ("by site" not in layout)


def test_a_dataset_on_dask_or_cut_from_a_file_is_read_as_in_memory(grid, tmp_path):
    with xr.open_dataset(write(grid, tmp_path / "a.nc", (1, 3, 5))) as opened:
        for given in grid.chunk(time=7), opened.isel(longitude=slice(1, 5), time=slice(3, 50)):
            assert_as_in_memory(wind.read(given, chunks=2), given)


def test_grids_that_were_read_lazily_can_be_combined(grid):
    halves = grid.isel(longitude=[0, 1]), grid.isel(longitude=[2, 3])
    joined = wind.combine([wind.read(half, chunks=6) for half in halves])
    xr.testing.assert_equal(joined, wind.combine([wind.read(half) for half in halves]))


def test_a_renamed_time_does_not_make_one_tile_of_the_whole_file(grid, tmp_path, scratch):
    with xr.open_dataset(write(grid, tmp_path / "a.nc", (1, 3, 5))) as opened:
        record = wind.read(opened.rename(time="valid_time"), chunks=2)
        assert_as_in_memory(record, tmp_path)
    assert max(np.load(tile).size for tile in scratch.glob("*/*.npy")) <= tiles._VALUES


def test_hours_are_gone_through_once_in_small_pieces(grid, tmp_path, monkeypatch):
    record = wind.read(write(grid, tmp_path / "a.nc", (1, 3, 5)), chunks=2)
    boxes, read = [], Field.read
    monkeypatch.setattr(Field, "read", lambda f, box: boxes.append(box) or read(f, box))
    for _ in range(2):
        record.compute(scheduler="synchronous")
    spans = [range(60)[box["time"]] for box in boxes]
    assert Counter(hour for span in spans for hour in span) == dict.fromkeys(range(60), 2)  # u, v
    assert 15 * max(map(len, spans)) <= tiles._VALUES


@pytest.mark.slow
def test_the_copy_lasts_as_long_as_the_record_and_a_worker_can_do_without(grid, tmp_path, scratch):
    path = write(grid, tmp_path / "a.nc")
    record = wind.read(path, chunks=2)
    sent = pickle.dumps(record)
    assert_as_in_memory(pickle.loads(sent), path)
    gc.collect()
    next(scratch.glob("*/*.npy")).unlink()  # as if its worker had died
    assert_as_in_memory(record, path)
    del record
    gc.collect()
    assert not any(scratch.iterdir())
    assert_as_in_memory(pickle.loads(sent), path)


def test_a_full_disk_is_noted_and_left_alone(grid, tmp_path, scratch, monkeypatch):
    path, usage = write(grid, tmp_path / "a.nc"), shutil.disk_usage(scratch)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=grid.nbytes))
    with pytest.warns(wind.DataWarning, match="cannot take a copy"):
        record = wind.read(path, chunks=2)
    assert_as_in_memory(record, path)
    assert not any(scratch.iterdir())


def test_two_results_share_no_hours(grid, tmp_path, monkeypatch):
    """A cluster finishes one result before the other, and would keep all that they share."""
    record = wind.read(write(grid, tmp_path / "a.nc"), chunks=5)
    cubes = wind.count(record), wind.count(record, wind.Strata(sectors=4))
    made, make = [], lazy._Assembly.__call__
    monkeypatch.setattr(lazy._Assembly, "__call__", lambda *a: made.append(1) or make(*a))
    found = dask.compute(*cubes, scheduler="synchronous")
    assert len(made) == 2 * 3
    xr.testing.assert_allclose(found[0], wind.count(wind.read(tmp_path)))


@pytest.mark.slow
def test_a_fit_and_levels_together_are_those_in_memory(small, tmp_path):
    hours = small[["speed", "direction"]].reset_coords(drop=True).drop_attrs(deep=False)
    hours = hours.rename(station="longitude").assign_coords(longitude=[3.0, 4, 5], latitude=52.0)
    path = write(hours.transpose(), tmp_path / "a.nc", (2000, 3))

    def results(record):
        fitted = wind.fit(record, wind.Strata(2, 4))
        return dask.compute(fitted, wind.return_levels(record, "gumbel", [50], draws=40))

    for found, expected in zip(
        results(wind.read(path, chunks=1)), results(wind.read(path)), strict=True
    ):
        xr.testing.assert_allclose(found, expected)


def test_lazy_work_leaves_the_process_as_it_was(grid, tmp_path, monkeypatch):
    """Threads share the filters of warnings, so a task must not change them even for a while."""

    def state():
        return list(warnings.filters), np.geterr(), dict(os.environ), deepcopy(dask.config.config)

    path = write(grid, tmp_path / "a.nc")
    wind.count(wind.read(path, chunks=5)).compute(scheduler="synchronous")  # imports add filters
    before, in_tasks, read = state(), [], Field.read
    cube = wind.count(wind.read(path, chunks=5))
    monkeypatch.setattr(Field, "read", lambda *a: in_tasks.append(state()[0]) or read(*a))
    cube.compute(scheduler="threads", num_workers=1)
    assert in_tasks and all(filters == before[0] for filters in in_tasks)
    assert state() == before


def test_results_do_not_need_the_private_names_of_dask(grid, monkeypatch):
    record = wind.read(grid, chunks=5)
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "dask._task_spec", ModuleType("emptied"))
        cube = wind.count(record)
    xr.testing.assert_allclose(cube, wind.count(wind.read(grid)))


def test_a_record_keeps_its_copy_of_a_file_that_is_replaced(grid, tmp_path):
    path = write(grid, tmp_path / "a.nc")
    record = wind.read(path, chunks=2)
    first = record.speed.values
    write(grid.assign({k: (2 * v).assign_attrs(v.attrs) for k, v in grid.items()}), path)
    np.testing.assert_array_equal(record.speed, first)
    np.testing.assert_allclose(wind.read(path, chunks=2).speed, 2 * first)
