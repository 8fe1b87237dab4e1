"""How one file is read: each decision with its evidence, and all that the user must still say."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

import pandas as pd
import xarray as xr

from analysis.reading.planning.hints import Hints, option
from analysis.records.record import stored_plan
from analysis.support.guards.check import takes
from analysis.support.guards.kinds import ANY_RECORD
from analysis.support.messages import InputError

_READ = replace(
    ANY_RECORD, fits=lambda data: ANY_RECORD.fits(data) or "plan" in getattr(data, "attrs", ())
)
"""A selection of a record's variables still has its plan."""


class Evidence(IntEnum):
    """What a decision rests on, the weakest first."""

    ASSUMED = 0
    TITLE = 1
    FILE_NAME = 2
    VALUES = 3
    NAME = 4
    FORMAT = 5
    HINT = 6


Found = tuple[str | None, Evidence]
_WORDS = ("assumed", "title", "file name", "values", "name or unit row", "format", "hint")
PARTS = {
    "time": "time_column",
    "clock": "clock_column",
    "date order": "date_order",
    "zone": "timezone",
    "stamp": "stamp",
    "speed": "speed_column",
    "u": "u_column",
    "v": "v_column",
    "unit": "units",
    "direction": "direction_column",
    "direction unit": "direction_units",
    "direction convention": "direction_convention",
    "gust": "gust_column",
    "gust unit": None,
    "max_speed": None,
    "thunder": None,
    "station": "station_column",
    "encoding": "encoding",
}
"""The parts of a plan in the order shown, and the hint that settles each."""
_OF_ALL_FILES = ("station", "lat", "lon", "averaging", "reporting_limit", "keep_stuck")
"""These are for the record, whichever files it comes from, so `gathering` answers for them."""
_LISTED = 60


@dataclass
class Plan:
    """The decisions on one file. `notes` collects what is dropped or doubted."""

    file: str
    hints: Hints = field(default_factory=Hints)
    format: str = "table"
    choices: dict[str, tuple[str, Evidence]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    obeyed: set[str] = field(default_factory=set)
    needs: list[str] = field(default_factory=list)

    def hint(self, name: str) -> Any:
        """A hint's value. Whoever asks obeys it; `close` refuses those that nobody asked for."""
        self.obeyed.add(name)
        return getattr(self.hints, name)

    def decide(
        self, part: str, *found: Found, same: Callable[[str, str], bool] | None = None
    ) -> str | None:
        """The hint for this part, or else the value with the best evidence.

        With `same`, it is noted if the hint contradicts what the file states.
        """
        stated = [(value, evidence) for value, evidence in found if value is not None]
        best = max(stated, key=lambda pair: pair[1], default=None)
        if (name := PARTS[part]) and (given := self.hint(name)) is not None:
            if same and best and best[1] > Evidence.ASSUMED and not same(given, best[0]):
                self.notes.append(
                    f"{option(name)} {given} overrules the {part} {best[0]} "
                    f"(from the {_WORDS[best[1]]})"
                )
            best = given, Evidence.HINT
        if best:
            self.choices[part] = best
        return best[0] if best else None

    def evidence(self, part: str) -> Evidence:
        """What the decision on a part rests on."""
        return self.choices.get(part, ("", Evidence.ASSUMED))[1]

    def need(self, cause: str, remedy: str) -> None:
        """Put something aside for `settle` to refuse, so that the user learns of all at once."""
        self.needs.append(f"{cause}. {remedy}.")

    def settle(self, seen: Iterable[str] = (), error: type[InputError] = InputError) -> None:
        """Refuse the file if anything is needed, listing the columns or variables `seen`."""
        if not self.needs:
            return
        needs, names = list(dict.fromkeys(self.needs)), [repr(name) for name in seen if name]
        more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
        lines = [f"{len(needs)} things are to be settled:", *needs] if needs[1:] else needs
        listed = [f"It holds {', '.join(names[:_LISTED])}{more}."] if names else []
        raise error(f"{self.file}: " + "\n  ".join([*lines, *listed]))

    def close(self, seen: Iterable[str] = ()) -> None:
        """Refuse every hint that was not obeyed, and note what rests on weak evidence."""
        for name in self.hints.given():
            if name not in (*self.obeyed, *_OF_ALL_FILES):
                self.need(
                    f"{option(name)} has no meaning for this file ({self.format})",
                    "Drop the option, or read the file apart from those that need it",
                )
        self.settle(seen)
        for part, (value, evidence) in self.choices.items():
            if evidence <= Evidence.TITLE:
                why = "on the word of the title" if evidence else "which the file does not state"
                see = f" (see {option(hint)})" if (hint := PARTS[part]) else ""
                self.notes.append(f"the {part} is taken as {value}, {why}{see}")

    def rows(self) -> tuple[tuple[str, str, str], ...]:
        """Part, value and evidence in words."""
        made = ((part, *self.choices[part]) for part in PARTS if part in self.choices)
        return (("format", self.format, "content"), *((p, v, _WORDS[e]) for p, v, e in made))


@takes(record=_READ)
def reading_plan(record: xr.Dataset) -> pd.DataFrame:
    """A table of how `read` understood a record's files, and on what evidence.

    For each `part`, such as the unit or the time zone, it gives what that was `read as`, and the
    `evidence`. Check what was "assumed", and correct it with a hint to `read`. Files that were
    read alike share their rows. The table is empty for simulated wind.

    Examples
    --------
    >>> time = pd.date_range("2020-01-01", periods=3, freq="h")
    >>> pd.DataFrame({"time": time, "speed (knots)": [10, 20, 15]}).to_csv("mast.csv", index=False)
    >>> plan = wind.reading_plan(wind.read("mast.csv", stamp="start"))
    >>> plan.loc["mast.csv"].loc[["unit", "zone", "stamp"]]
          read as          evidence
    part
    unit    knots  name or unit row
    zone      UTC           assumed
    stamp   start              hint
    """
    columns = ["files", "part", "read as", "evidence"]
    return pd.DataFrame(stored_plan(record), columns=columns).set_index(columns[:2])
