"""how soon the command gives its help, its version and a usage error"""

import subprocess
import sys
from functools import partial

from benchmarks.measuring import target, timed

LIMIT, REPEATS = 0.3, 7
STATUSES = {"--help": 0, "--version": 0, "levels --help": 0, "levels --by week": 2}


def run() -> None:
    """Time each in a new process, from its start to its end."""
    for line, status in STATUSES.items():
        command = [sys.executable, "-m", "analysis.cli", *line.split()]
        seconds, done = timed(
            partial(subprocess.run, command, capture_output=True, text=True), REPEATS
        )
        if done.returncode != status:
            sys.exit(f"windcomp {line} failed:\n{done.stderr}")
        target(f"windcomp {line}", f"{seconds:.2f} s", f"under {LIMIT} s", seconds < LIMIT)
