"""a simulated grid x 15 years, from disk to a fit and levels together on two Dask workers"""

import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import dask
import numpy as np
import psutil
import xarray as xr
from distributed import Client, LocalCluster

import analysis as wind
from analysis.simulated import weather
from benchmarks.measuring import target, timed

_ROW = 10
Writer = Callable[[xr.Dataset, Path], None]


def _grid(sites: int) -> xr.Dataset:
    time, rng = weather.hourly_axis("2001-2015"), np.random.default_rng(0)
    axes = {"latitude": 60 - np.arange(sites // _ROW) / 4, "longitude": np.arange(_ROW) / 4}
    grid = xr.Dataset(coords={"time": time, **axes})
    for name in ("u10", "v10"):
        series = [4.5 * weather.red_noise(rng, time.size, 0.96).astype("f4") for _ in range(sites)]
        values = np.column_stack(series).reshape(time.size, -1, _ROW)
        grid[name] = ("time", *axes), values, {"units": "m s-1"}
    return grid


def _by_site(grid: xr.Dataset, folder: Path) -> None:
    encoding = {name: {"chunksizes": (8766, 1, _ROW)} for name in grid}
    grid.to_netcdf(folder / "wind.nc", encoding=encoding)


def _by_hour(grid: xr.Dataset, folder: Path) -> None:
    encoding = {name: {"chunksizes": (1, *grid.u10.shape[1:])} for name in grid}
    for year, part in grid.groupby("time.year"):
        part.to_netcdf(folder / f"{year}.nc", encoding=encoding)


def _zarr(grid: xr.Dataset, folder: Path) -> None:
    encoding = {name: {"chunks": (24, *grid.u10.shape[1:])} for name in grid}
    grid.to_zarr(folder / "wind.zarr", encoding=encoding, consolidated=False)


# A model gets the same chunks from every layout, so the costly one runs on a single layout.
CASES: dict[str, tuple[Writer, str]] = {
    "NetCDF by site": (_by_site, "gumbel"),
    "NetCDF hour by hour, a file a year": (_by_hour, "recommended"),
    "Zarr day by day": (_zarr, "gumbel"),
}


def _write(write: Writer, sites: int, folder: Path) -> None:
    write(_grid(sites), folder)


@contextmanager
def _stored(write: Writer, sites: int) -> Iterator[Path]:
    """A folder with the grid. Another process writes it, whose memory is gone before we measure."""
    with tempfile.TemporaryDirectory() as folder:
        with get_context("spawn").Pool(1) as pool:
            pool.apply(_write, (write, sites, Path(folder)))
        yield Path(folder)


@contextmanager
def _watch_memory() -> Iterator[list[int]]:
    """Samples of the resident bytes of this process and all its children together."""
    samples, done, me = [], threading.Event(), psutil.Process()
    processes = [me, *me.children(recursive=True)]

    def watch() -> None:
        while not done.wait(0.1):
            samples.append(sum(process.memory_info().rss for process in processes))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield samples
    finally:
        done.set()
        watcher.join()


def _analyse(folder: Path, model: str) -> None:
    record = wind.read(folder, chunks=_ROW)
    levels = wind.return_levels(record, model, periods=[50], draws=200)
    fitted, levels = dask.compute(wind.fit(record), levels)
    assert fitted.scale.notnull().all() and levels.upper.notnull().all()


def _measure(layout: str, write: Writer, model: str, sites: int) -> float:
    """Report the peak memory, and return the seconds, which include reading and any copying."""
    with _stored(write, sites) as folder, _watch_memory() as memory:
        seconds, _ = timed(partial(_analyse, folder, model))
    peak = max(memory) / 1e9
    measured = f"{seconds:.0f} s, {peak:.2f} GB in all"
    target(f"{layout}, {model}, {sites} sites", measured, "under 2 GB", peak < 2)
    return seconds


def run() -> None:
    """Time and peak memory at 100 and 1,000 sites, for each layout."""
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster),
    ):
        with _stored(_by_site, 2 * _ROW) as folder:
            _analyse(folder, "gumbel")  # the workers import the package
        for layout, (write, model) in CASES.items():
            few, many = (_measure(layout, write, model, sites) for sites in (100, 1000))
            what = f"{layout}, time at ten times the sites"
            target(what, f"{many / few:.1f} times", "linear: at most 12", many / few <= 12)
