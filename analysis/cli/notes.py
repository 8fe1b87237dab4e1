"""The command's notes on standard error: gathered, merged, and cut to one screen."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from analysis.support.messages import COMMAND, DataWarning, Note, Severity, merged
from analysis.support.progress import above_bars, say

_SCREEN = 6
"""So many notes fill a terminal, since most take several lines."""


@dataclass
class _Gathered:
    """The notes that wait to be printed, and all that were given, each about one station."""

    verbose: bool = False
    waiting: list[Note] = field(default_factory=list)
    known: set[Note] = field(default_factory=set)

    def add(self, given: Note) -> None:
        for part in given.parts or [given]:
            each = [part.at(station) for station in part.stations] or [part]
            self.waiting += [one for one in each if one not in self.known]
            self.known.update(each)


_gathered: list[_Gathered] = []


def print_notes() -> None:
    """Print the notes that have been gathered, those that can change a design wind first."""
    for gathered in _gathered[-1:]:
        shown = every = merged(gathered.waiting, most=len(gathered.waiting))
        gathered.waiting.clear()
        if len(every) > _SCREEN and not gathered.verbose:
            kinds = merged(every, most=1)
            grave = [one for one in kinds if one.severity == Severity.WARNING]
            shown = kinds[: max(_SCREEN, len(grave))]
        for one in shown:
            say(f"note: {one}")
        if len(shown) < len(every):
            say(f"note: {len(every)} notes are merged or left out here. --verbose prints them all.")


@contextmanager
def gathering_notes(verbose: bool) -> Iterator[None]:
    """Keep the notes that are given meanwhile for `print_notes`, and have them name options."""
    gathered, fallback = _Gathered(verbose), warnings.showwarning

    def show(message: Warning | str, *rest: Any, **more: Any) -> None:
        if isinstance(message, DataWarning):
            gathered.add(message.note)
        else:
            with above_bars():
                fallback(message, *rest, **more)

    nested = COMMAND in os.environ
    os.environ[COMMAND] = "1"
    _gathered.append(gathered)
    try:
        with warnings.catch_warnings(action="always", category=DataWarning):
            warnings.showwarning = show
            yield
    finally:
        print_notes()
        _gathered.pop()
        if not nested:
            del os.environ[COMMAND]
