"""a simulated grid x 15 years, from NetCDF to fits and levels on two Dask workers"""

import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import netCDF4
import numpy as np
import psutil
from distributed import Client, LocalCluster

import analysis as wind
from analysis.simulated import weather
from benchmarks.measuring import target, timed

_ROW = 10


def _write_grid(path: Path, sites: int) -> None:
    hours, rng = weather.hourly_axis("2001-2015").size, np.random.default_rng(0)
    with netCDF4.Dataset(path, "w") as grid:
        axes = {
            "time": np.arange(hours),
            "latitude": 60 - np.arange(sites // _ROW) / 4,
            "longitude": np.arange(_ROW) / 4,
        }
        for name, values in axes.items():
            grid.createDimension(name, values.size)
            grid.createVariable(name, "f8", name)[:] = values
        grid["time"].units = "hours since 2001-01-01"
        for name in ("u10", "v10"):
            variable = grid.createVariable(name, "f4", tuple(axes), chunksizes=(8766, 1, _ROW))
            variable.units = "m s-1"
            for row in range(sites // _ROW):
                variable[:, row] = (
                    4.5 * weather.red_noise(rng, hours * _ROW, 0.96).reshape(_ROW, -1).T
                )


@contextmanager
def _watch_memory() -> Iterator[list[int]]:
    """Samples of the resident bytes of this process and all its children together."""
    samples, done, me = [], threading.Event(), psutil.Process()

    def watch() -> None:
        while not done.wait(0.2):
            samples.append(sum(p.memory_info().rss for p in [me, *me.children(recursive=True)]))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield samples
    finally:
        done.set()
        watcher.join()


def _analyse(path: Path) -> None:
    record = wind.read(path, chunks=_ROW)
    fitted = wind.fit(record).compute()
    levels = wind.return_levels(record, periods=[50], draws=200).compute()
    assert fitted.scale.notnull().all() and levels.upper.notnull().all()


def run() -> None:
    """Time and peak memory at 100 and 1,000 sites."""
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        files = {sites: Path(folder, f"{sites}.nc") for sites in (20, 100, 1000)}
        for sites, path in files.items():
            _write_grid(path, sites)
        with (
            LocalCluster(
                n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
            ) as cluster,
            Client(cluster),
        ):
            _analyse(files.pop(20))  # the workers import the package
            for sites, path in files.items():
                with _watch_memory() as memory:
                    seconds[sites], _ = timed(lambda path=path: _analyse(path))  # type: ignore[misc]
                peak = max(memory) / 1e9
                target(
                    f"{sites} sites",
                    f"{seconds[sites]:.0f} s, {peak:.2f} GB in all",
                    "under 2 GB",
                    peak < 2,
                )
    ratio = seconds[1000] / seconds[100]
    target("time at ten times the sites", f"{ratio:.1f} times", "linear: at most 12", ratio <= 12)
