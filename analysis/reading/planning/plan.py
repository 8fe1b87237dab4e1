"""How one file is read: each decision with its evidence, and all that the user must still say."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

import pandas as pd
import xarray as xr

from analysis.reading.planning.hints import Hints, option
from analysis.records.record import stored_plan
from analysis.support.guards import ANY_RECORD, takes
from analysis.support.messages import InputError, Note, Severity, some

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
"""These hints apply to the whole record, so `inputs.Gathering` obeys them and no plan need."""
GIVE_UNITS = "Give --units m/s, km/h, knots or mph"
_LISTED = 60
"""The most columns that a refusal names."""


def _code(kind: str, part: str) -> str:
    return f"{kind} {part}".replace(" ", "-").replace("_", "-")


class Notes(list[Note]):
    """The notes on one file or station. Each text is a clause, which will follow that name."""

    def doubt(self, code: str, text: str) -> None:
        """Note something that can change a design wind."""
        self.append(Note(code, text))

    def detail(self, code: str, text: str) -> None:
        """Note a piece of bookkeeping."""
        self.append(Note(code, text, Severity.DETAIL))


@dataclass
class Plan:
    """The decisions on one file. `doubt` and `detail` add to its `notes`."""

    file: str
    hints: Hints = field(default_factory=Hints)
    format: str = "table"
    choices: dict[str, tuple[str, Evidence]] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)
    obeyed: set[str] = field(default_factory=set)
    needs: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.doubt, self.detail = self.notes.doubt, self.notes.detail

    def hint(self, name: str) -> Any:
        """Return a hint's value, and mark it as obeyed. `close` refuses the unmarked hints."""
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
                filed = f"the {part} {best[0]} (from the {_WORDS[best[1]]})"
                self.doubt(_code("overruled", part), f"{option(name)} {given} overrules {filed}")
            best = given, Evidence.HINT
        if best:
            self.choices[part] = best
        return best[0] if best else None

    def evidence(self, part: str) -> Evidence:
        """What the decision on a part rests on."""
        return self.choices.get(part, ("", Evidence.ASSUMED))[1]

    def need(self, cause: str, remedy: str) -> None:
        """Record a reason to refuse the file. `settle` reports all of them in one error."""
        self.needs.append(f"{cause}. {remedy}.")

    def settle(self, seen: Iterable[str] = (), error: type[InputError] = InputError) -> None:
        """Refuse the file if anything is needed, listing the columns or variables `seen`."""
        if not self.needs:
            return
        needs, names = list(dict.fromkeys(self.needs)), [repr(name) for name in seen if name]
        lines = [f"{len(needs)} things are to be settled:", *needs] if needs[1:] else needs
        listed = [f"It holds {some(names, _LISTED)}."] if names else []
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
                tell = self.detail if part in ("zone", "stamp") else self.doubt
                tell(_code("assumed", part), f"the {part} is taken as {value}, {why}{see}")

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
