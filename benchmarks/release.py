"""The released commit, checked out beside today's code so that both are timed in one run."""

import io
import os
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from analysis.support.resources import ROOT

COMMIT = "76ee2c7"


@contextmanager
def trees() -> Iterator[tuple[Path, Path]]:
    """The folders of the released code and of today's."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"This benchmark needs the commit {COMMIT}. Run it in a full clone.")
    with TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder), ROOT


def children_time() -> float:
    """The processor time in seconds of all finished subprocesses, as a clock for `timed`."""
    return os.times().children_user + os.times().children_system


def python_in(tree: Path, *words: str, check: bool = True) -> str:
    """What Python prints with the package of this tree, as for a user who has no real records."""
    environment = {key: value for key, value in os.environ.items() if key != "WINDCOMP_DATA"}
    done = subprocess.run(
        [sys.executable, *words],
        cwd=tree,
        env=environment | {"PYTHONPATH": str(tree)},
        capture_output=True,
        text=True,
    )
    if check and done.returncode:
        sys.exit(f"{tree}: {' '.join(words)[:80]} failed.\n{done.stderr}")
    return done.stdout
