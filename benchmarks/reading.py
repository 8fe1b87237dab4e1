"""analysis.read against pandas.read_csv on the same files"""

import tempfile
import tracemalloc
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import analysis as wind
from benchmarks.measuring import real_records, target, timed


def _write_table(path: Path, years: int) -> Path:
    rng = np.random.default_rng(0)
    time = np.arange("1850", str(1850 + years), dtype="datetime64[h]").astype("datetime64[m]")
    speed = (6 * rng.weibull(2, time.size)).round(1)
    columns = {
        "time": np.datetime_as_string(time),
        "speed (m/s)": speed,
        "direction": 10 * rng.integers(1, 37, time.size),
        "gust (m/s)": (1.5 * speed).round(1),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def _compare(what: str, files: Sequence[Path], **options: Any) -> float:
    ours, _ = timed(lambda: wind.read(list(files)), 5)
    theirs, _ = timed(lambda: [pd.read_csv(file, **options) for file in files], 5)
    ratio = ours / theirs
    target(what, f"{ours:.3f} s against {theirs:.3f} s, {ratio:.2f} times", "1.5", ratio <= 1.5)
    return ours


def _peak(path: Path) -> float:
    tracemalloc.start()
    wind.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def run() -> None:
    """read_csv is told where the header is and to parse the times, and checks nothing."""
    with tempfile.TemporaryDirectory() as folder:
        files = {years: _write_table(Path(folder, f"t{years}.csv"), years) for years in (15, 150)}
        times = [
            _compare(f"plain CSV, {n} years", [f], parse_dates=["time"]) for n, f in files.items()
        ]
        peaks = [_peak(file) for file in files.values()]
    for what, (small, large), unit in (("time", times, "s"), ("memory", peaks, "MB")):
        measured = f"{small:.3g} to {large:.3g} {unit}, {large / small:.1f} times"
        target(f"{what} at ten times the size", measured, "linear: at most 12", large < 12 * small)
    if knmi := real_records("knmi"):
        files_of_240 = sorted(knmi.glob("uurgeg_240_*.zip"))
        _compare("KNMI zips of Schiphol", files_of_240, skiprows=31, skipinitialspace=True)
    if eccc := real_records("eccc"):
        _compare(
            "ECCC months of Vancouver", sorted(eccc.glob("en_climate*")), parse_dates=["Date/Time"]
        )
