"""processor time of make test, without real records, against the released commit"""

from functools import partial

from benchmarks.measuring import target, timed
from benchmarks.release import children_time, python_in, trees

_PYTEST = ("-m", "pytest", "-q", "-m", "not slow", "-n", "2", "--dist", "loadfile")


def run() -> None:
    """Time both suites on two workers, and show what each came to."""
    with trees() as both:
        (old, before), (new, now) = (
            timed(partial(python_in, tree, *_PYTEST, check=False), clock=children_time)
            for tree in both
        )
    print(f"released: {before.splitlines()[-1]}\ntoday: {now.splitlines()[-1]}")
    target("time", f"{new:.0f} s against {old:.0f} s, {new / old:.2f}", "a third", 3 * new <= old)
