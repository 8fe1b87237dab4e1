"""A temporary folder of arrays, which any number of threads and processes fill together."""

import shutil
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path

import numpy as np


class Scratch:
    """A cache on disk. A worker that finds no finished array in it must read the original.

    The folder goes when this object does, or when Python ends. The copies of the object that Dask
    sends to its workers never remove it.
    """

    def __init__(self, parent: str | Path) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="windcomp-", dir=parent)).resolve()
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)

    def offer(self, name: str, make: Callable[[], np.ndarray]) -> None:
        """Make and keep an array, unless someone else has begun to."""
        begun, part = self.folder / f"{name}.begun", self.folder / f"{name}.part"
        try:
            begun.touch(exist_ok=False)
        except OSError:  # taken, or the folder is on another machine
            return
        try:
            values = np.ascontiguousarray(make())
        except BaseException:  # after an interruption, the next computation tries again
            begun.unlink(missing_ok=True)
            raise
        try:
            with part.open("wb") as stream:
                np.save(stream, values)
            part.replace(self.folder / f"{name}.npy")
        except OSError:  # the disk is full
            part.unlink(missing_ok=True)

    def rows(self, name: str, rows: np.ndarray) -> np.ndarray | None:
        """Some rows of an array; None if it is not there."""
        try:
            return np.load(self.folder / f"{name}.npy", mmap_mode="r")[rows]
        except OSError:
            return None
