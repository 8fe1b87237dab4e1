"""Timing, and reporting a figure against its target."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")


def timed(
    work: Callable[[], Result], repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Result]:
    """The shortest time in seconds of so many runs, and the result."""
    times = []
    for _ in range(repeats):
        start = clock()
        result = work()
        times.append(clock() - start)
    return min(times), result


def target(what: str, measured: str, wanted: str, met: object) -> None:
    """Print one measured figure beside its target."""
    print(f"{'met   ' if met else 'MISSED'} {what}: {measured} (target: {wanted})", flush=True)


def real_records(name: str) -> Path | None:
    """A file or folder below $WINDCOMP_DATA; None, and a line that says so, if it is not there."""
    path = Path(os.environ.get("WINDCOMP_DATA", "data/raw"), name)
    if not path.exists():
        print(f"skipped the part on real wind: there is no {path}")
        return None
    return path
