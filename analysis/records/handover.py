"""A command's records, handed to the notebooks that it starts, so that files are read once.

The folder is named in the environment, and not among a notebook's parameters. So the notebook that
is left behind knows nothing of it, and reads the files when its user runs it again.
"""

import hashlib
import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory

import xarray as xr

from analysis.errors import InputError
from analysis.files import replacing
from analysis.records.hints import Hints
from analysis.records.sources import list_files

_FOLDER = "WINDCOMP_HANDOVER"
_GIVING = ContextVar("giving", default=False)


@contextmanager
def handing_over() -> Iterator[None]:
    """Keep what is read meanwhile, in a private folder, for the processes started meanwhile."""
    with TemporaryDirectory(prefix="windcomp-") as folder:
        os.environ[_FOLDER], before = folder, _GIVING.set(True)
        try:
            yield
        finally:
            _GIVING.reset(before)
            del os.environ[_FOLDER]


def _key(paths: Sequence[Path], hints: Hints) -> str:
    """Equal only for the same files, unchanged, under the same names and hints."""
    files = [file for path in paths for file in list_files(path)]
    # A station may be named after its file or folder, and so after a link and not its target.
    places = [(file.resolve(), file.absolute().parts[-2:]) for file in files]
    files += [part for store in files if store.is_dir() for part in sorted(store.rglob("*"))]
    states = [(state.st_size, state.st_mtime_ns) for state in map(Path.stat, files)]
    return hashlib.sha256(ascii((places, states, hints)).encode()).hexdigest()


def read_once(inputs: Sequence[object], hints: Hints, read: Callable[[], xr.Dataset]) -> xr.Dataset:
    """The record that was handed over for these inputs and hints, or else what `read` gives."""
    paths = [Path(given) for given in inputs if isinstance(given, str | Path)]
    if _FOLDER not in os.environ or len(paths) < len(inputs):
        return read()
    try:
        kept = Path(os.environ[_FOLDER], _key(paths, hints))
    except OSError:  # the reader has the words for what is wrong
        return read()
    if kept.exists():
        # A pickle gives back the very same record, where NetCDF would change some types.
        with kept.open("rb") as stream:
            return pickle.load(stream)
    record = read()
    if _GIVING.get():
        # With no room to keep it, the notebooks read the files themselves.
        with suppress(InputError), replacing(kept) as scratch, scratch.open("wb") as stream:
            pickle.dump(record, stream, pickle.HIGHEST_PROTOCOL)
    return record
