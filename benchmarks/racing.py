"""What the comparisons with xclim and windkit share: the wind, and the rules of the race."""

import time
from collections.abc import Callable

import xarray as xr

import analysis as wind
from benchmarks.measuring import Result, target, timed

FACTOR, REPEATS = 5, 5


def grid(draws: int = 8) -> xr.Dataset:
    """So many draws of the twelve simulated stations, as the sites of one record of 15 years."""
    parts = [wind.load(seed=seed).drop_vars("gust") for seed in range(draws)]
    record = xr.concat(parts, "station")
    return record.assign_coords(station=[str(site) for site in range(record.sizes["station"])])


def warm(work: Callable[[], Result], repeats: int = REPEATS) -> tuple[float, Result]:
    """The least processor time in seconds after a first run, which may compile, and the result."""
    work()
    return timed(work, repeats, time.process_time)


def compare(what: str, ours: float, theirs: float, factor: int = FACTOR) -> None:
    """Print both times in seconds, and whether ours is `factor` times as fast."""
    measured = f"{ours:.3f} s against {theirs:.3f} s, {theirs / ours:.2f} times as fast"
    target(what, measured, str(factor), theirs >= factor * ours)
