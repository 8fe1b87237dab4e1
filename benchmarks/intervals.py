"""processor time of levels with their intervals and checks, against the released commit"""

import json
from pathlib import Path

import numpy as np

from benchmarks.measuring import real_records, target
from benchmarks.release import python_in, trees

MODELS = (*"ABCDEFGHI", "markov", "storm-persistence")
_WORK = """
import json, sys, time
import analysis as wind
record, times = wind.read(*sys.argv[2:]) if sys.argv[2:] else wind.load(), []
wind.return_levels(record.isel(station=[0, 1]), sys.argv[1], draws=0)
for _ in range(2):
    start = time.process_time()
    levels = wind.return_levels(record, sys.argv[1], draws=200)
    times.append(time.process_time() - start)
print(json.dumps([min(times), levels[["level", "lower", "upper"]].to_array().values.tolist()]))
"""


def _race(both: tuple[Path, Path], *words: str) -> tuple[float, str, float]:
    """How many times as fast today's code is, that in words, and its largest difference in m/s."""
    (old, before), (new, now) = (json.loads(python_in(tree, "-c", _WORK, *words)) for tree in both)
    before, now = np.array(before), np.array(now)
    same = (before == now) | (np.isnan(before) & np.isnan(now))
    measured = f"{new:.2f} s against {old:.2f} s, {old / new:.1f} times as fast"
    return old / new, measured, abs(before[~same] - now[~same]).max(initial=0)


def run() -> None:
    """The default on the gust network, and the papers' models on 12 stations x 15 years."""
    with trees() as both:
        if network := real_records("gust-network/daily-gusts.nc"):
            ratio, measured, _ = _race(both, "recommended", str(network.resolve()))
            target("recommended on the gust network", measured, "3", ratio >= 3)
        for model in MODELS:
            _, measured, apart = _race(both, model)
            target(f"{model}, {measured}, differs by", f"{apart:.4f} m/s", "0.02", apart <= 0.02)
