"""Progress of long work, on standard error. The command shows it; a script is left in peace."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
_SHOWN = ContextVar("progress", default=False)
DELAY = 1.0
"""Seconds for which work goes on before its progress is shown."""


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the progress of the work that this thread does meanwhile."""
    before = _SHOWN.set(True)
    try:
        yield
    finally:
        _SHOWN.reset(before)


def progress(items: Sequence[Item], words: str) -> Iterable[Item]:
    """The `items`, under a bar with these `words` if progress is shown and they take long."""
    if not _SHOWN.get() or len(items) < 2:
        return items
    from tqdm import tqdm

    return tqdm(items, words, leave=False, delay=DELAY, disable=None)
