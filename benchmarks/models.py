"""Smits's models on 12 stations x 15 years and the recommended one on 30, from hours to levels"""

from functools import partial

import analysis as wind
from analysis.papers.smits import Steps
from analysis.trial.climates import CLIMATES
from benchmarks.measuring import target, timed


def run() -> None:
    """Time the nine models together, the Markov chain, and the default with its interval."""
    record = wind.load()
    seconds, _ = timed(lambda: Steps.of(record).levels(), 3)
    target("models A to I", f"{seconds:.2f} s", "under 5 s", seconds < 5)
    seconds, _ = timed(lambda: wind.return_levels(record, "markov", [10_000], draws=0), 3)
    target("10,000-year Markov levels", f"{seconds:.2f} s", "under 2 s", seconds < 2)
    for climate in ("inland", "thunder", "cyclones"):
        station = CLIMATES[climate].records([0], "1991-2020")
        seconds, _ = timed(partial(wind.return_levels, station), 3)
        what = f"recommended with its interval and checks, 30 years of {climate}"
        target(what, f"{seconds:.2f} s", "under 2 s", seconds < 2)
