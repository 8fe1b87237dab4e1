"""levels with intervals from 200 draws, 12 stations x 15 years, against the released commit"""

import json

import numpy as np

from benchmarks.measuring import target
from benchmarks.release import python_in, trees

MODELS = (*"ABCDEFGHI", "markov", "storm-persistence")
_WORK = """
import json, sys, time
import analysis as wind
record, times = wind.load(), []
wind.return_levels(record.isel(station=[0, 1]), sys.argv[1], draws=0)
for _ in range(2):
    start = time.perf_counter(), time.process_time()
    levels = wind.return_levels(record, sys.argv[1], draws=200)
    times.append((time.perf_counter() - start[0], time.process_time() - start[1]))
print(json.dumps([*min(times), levels[["level", "lower", "upper"]].to_array().values.tolist()]))
"""


def run() -> None:
    """The better of two calls in each tree, and the largest difference of their numbers."""
    with trees() as both:
        for model in MODELS:
            old, new = (json.loads(python_in(tree, "-c", _WORK, model)) for tree in both)
            ratio, cpu = old[0] / new[0], old[1] / new[1]
            measured = (
                f"{new[0]:.2f} s against {old[0]:.1f} s, {ratio:.1f} times ({cpu:.1f} in CPU)"
            )
            target(f"{model}, speed", measured, "4", ratio >= 4)
            before, now = np.array(old[2]), np.array(new[2])
            same = (before == now) | (np.isnan(before) & np.isnan(now))
            apart = abs(before[~same] - now[~same]).max(initial=0)
            target(f"{model}, largest difference", f"{apart:.4f} m/s", "0.02", apart <= 0.02)
