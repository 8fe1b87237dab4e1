"""Smits's models on 12 stations x 15 years, from the hourly record to the levels"""

import analysis as wind
from analysis.papers.smits import Steps
from benchmarks.measuring import target, timed


def run() -> None:
    """Time the nine models together, and the Markov chain, without intervals."""
    record = wind.load()
    seconds, _ = timed(lambda: Steps.of(record).levels(), 3)
    target("models A to I", f"{seconds:.2f} s", "under 5 s", seconds < 5)
    seconds, _ = timed(lambda: wind.return_levels(record, "markov", [10_000], draws=0), 3)
    target("10,000-year Markov levels", f"{seconds:.2f} s", "under 2 s", seconds < 2)
