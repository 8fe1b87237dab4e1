"""Run the benchmarks named on the command line, or all of them."""

import os
import subprocess
import sys
import warnings
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from analysis import DataWarning

NAMES = (
    *("command", "intervals", "make", "tests"),
    *("fit", "models", "reading", "peers", "xclim", "windkit", "scale", "observing"),
    *("trial", "ablation"),
)
APART = {"xclim": ("xclim", "lmoments3"), "windkit": ("windkit",)}
"""`make bench` installs what these need apart, and names that Python in $PEERS_PYTHON."""


def run(name: str) -> None:
    """Run a benchmark here, or where its peer is installed, or say that it is skipped."""
    absent = [package for package in APART.get(name, ()) if not find_spec(package)]
    if not absent:
        module = import_module(f"benchmarks.{name}")
        print(f"\n== {name}: {module.__doc__}", flush=True)
        module.run()
    elif Path(python := os.environ.get("PEERS_PYTHON", "")).is_file():
        environment = os.environ | {"PEERS_PYTHON": ""}
        subprocess.run([python, "-m", "benchmarks", name], env=environment, check=True)
    else:
        print(
            f"\n== {name}: skipped, for lack of {' and '.join(absent)}. `make bench` installs it."
        )


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
    warnings.simplefilter("ignore", DataWarning)
    for name in sys.argv[1:] or NAMES:
        run(name)
