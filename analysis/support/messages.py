"""The package's two ways of speaking up: an error that stops, and a note that does not.

Messages are written with the command's options, such as --min-coverage. Outside the command,
`spelled` turns those into Python's arguments.
"""

import json
import os
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from inspect import currentframe
from typing import Any

COMMAND = "WINDCOMP_COMMAND"
"""This variable of the environment is set while the command runs, and so in its notebooks too."""
_OPTION = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w/-]|\.\w)")
_IN_PYTHON = {
    "potential": "wind.potential_wind",
    "exclude": "wind.exclude",
    "scheduler": "`chunks`",
    "data": "`dataset`",
}
"""The options that are no argument of the same name."""
_NAMED = 3
"""A merged note names so many stations, and notes of one code are merged if there are more."""


def spelled(text: str) -> str:
    """The text with the command's options as Python's arguments, unless the command is running."""
    if COMMAND in os.environ:
        return text
    return _OPTION.sub(lambda m: _IN_PYTHON.get(m[1], f"`{m[1].replace('-', '_')}`"), text)


class InputError(ValueError):
    """The error for input that cannot be used, whose message gives the cause and the remedy.

    It is a `ValueError`. The `windcomp` command prints the message and exits with 2.

    Examples
    --------
    >>> try:
    ...     wind.load(stations="240", years=2020)
    ... except wind.InputError as error:
    ...     print(error)
    No data in 2020-2020. Choose years within 1962-1976.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*(spelled(arg) if isinstance(arg, str) else arg for arg in args))


class NoWind(InputError):
    """The input was understood, and holds no speed in the years asked for."""


class Severity(IntEnum):
    """How much a note matters to a design wind."""

    DETAIL = 0
    """Bookkeeping, such as the number of readings that became hours."""
    DOUBT = 1
    """Something was assumed or left out that can change the result."""
    WARNING = 2
    """The result is probably wrong."""


@dataclass(frozen=True)
class Note:
    """One thing to tell the user. Code acts on its fields, and never on its sentence.

    Attributes
    ----------
    code
        The same for all notes of a kind, such as "stuck-cups".
    text
        Whole sentences, without the stations and without a word for the severity.
    stations
        The ids of the stations that it is about; none if it is about all.
    values
        Any numbers or labels behind the text that a program may want. JSON must hold them.
    about
        The quantity that it is about, if that needs saying.
    parts
        The notes that `merged` made this one of.
    """

    code: str
    text: str
    severity: Severity = Severity.DOUBT
    stations: tuple[str, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict, compare=False)
    about: str = field(default="", compare=False)
    parts: tuple["Note", ...] = field(default=(), compare=False)

    def at(self, *stations: object) -> "Note":
        """The same note, about these stations."""
        return replace(self, stations=tuple(map(str, stations)))

    @property
    def sentence(self) -> str:
        """The text for a reader who knows which station it is about."""
        return spelled(f"WARNING: {self.text}" if self.severity == Severity.WARNING else self.text)

    def __str__(self) -> str:
        stations = self.parts[0].stations if self.parts else self.stations
        where = f"Station {some(stations, 12)}" + (f" ({self.about})" if self.about else "")
        return f"{where}: {self.sentence}" if stations else self.sentence


def some(names: Iterable[str], most: int = 3) -> str:
    """List the first few distinct names, and count the rest."""
    names = list(dict.fromkeys(names))
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def _likewise(notes: list[Note]) -> Note:
    """The first of several notes of one code, and a count of the others."""
    first = notes[0]
    stations = tuple(dict.fromkeys(station for own in notes for station in own.stations))
    others = tuple(station for station in stations if station not in first.stations)
    rest = f"Likewise at {some(others, _NAMED)}" if others else f"{len(notes) - 1} more like it"
    return replace(first, text=f"{first.text} ({rest}.)", stations=stations, parts=tuple(notes))


def merged(notes: Iterable[Note], most: int = _NAMED) -> list[Note]:
    """The notes with the gravest first. Equal ones become one for all their stations.

    If more than `most` of one code remain, the first of them stands for all.
    """
    stations: dict[Note, dict[str, None]] = defaultdict(dict)
    for one in (part for given in notes for part in given.parts or [given]):
        stations[one.at()].update(dict.fromkeys(one.stations))
    alike = defaultdict(list)
    for one, ids in stations.items():
        alike[one.severity, one.code].append(one.at(*ids))
    groups = ([_likewise(group)] if len(group) > most else group for group in alike.values())
    return sorted((one for group in groups for one in group), key=lambda one: -one.severity)


def pack(notes: Iterable[Note]) -> str:
    """One station's notes as JSON, in which form a dataset can hold them."""
    rows = [[one.code, one.text, one.severity, one.values] for one in notes]
    return json.dumps(rows, ensure_ascii=False) if rows else ""


def unpack(packed: str) -> list[Note]:
    """The notes that `pack` was given, without their stations."""
    rows = json.loads(packed or "[]")
    return [Note(code, text, Severity(level), (), values) for code, text, level, values in rows]


class DataWarning(UserWarning):
    """The warning that some data were dropped, assumed or doubted, and that the work went on.

    Use Python's `warnings` module to collect these notes, silence them or make them errors.
    Its `note` has a `code`, a `severity` from 0 (a detail) to 2 (the result is probably wrong), and
    the `stations` that it is about.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as notes:
    ...     warnings.simplefilter("always", wind.DataWarning)
    ...     record = wind.load(stations="240", years="1975-1980")
    >>> print(notes[0].message, notes[0].message.note.code)
    1975-1980 was asked for, but the record covers 1962-1976. fewer-years
    """

    def __init__(self, message: Note | str = "") -> None:
        super().__init__(str(message))
        self.note = message if isinstance(message, Note) else Note("other", message)


def note(*notes: Note) -> None:
    """Tell the user what was dropped or assumed. Like notes are `merged`."""
    frame, level = currentframe(), 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith("analysis."):
        frame, level = frame.f_back, level + 1  # to the user's own line
    for one in merged(notes):
        warnings.warn(DataWarning(one), stacklevel=level)
