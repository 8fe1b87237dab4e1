"""Run the benchmarks named on the command line, or all of them."""

import sys
import warnings
from importlib import import_module

from analysis import DataWarning

NAMES = ("fit", "models", "reading", "peers", "scale", "trial")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
    warnings.simplefilter("ignore", DataWarning)
    for name in sys.argv[1:] or NAMES:
        module = import_module(f"benchmarks.{name}")
        print(f"\n== {name}: {module.__doc__}", flush=True)
        module.run()
