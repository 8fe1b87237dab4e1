"""Which column plays which role: by the hint, else the format, else its name."""

from collections.abc import Callable, Mapping

from analysis.reading.planning.hints import NO_COLUMN, option
from analysis.reading.planning.plan import PARTS, Evidence, Found
from analysis.reading.tables.columns import Meaning, meaning, statistic
from analysis.reading.tables.layout import Layout
from analysis.reading.tables.sheet import Sheet, plain
from analysis.records.units import units_in

NOTHING: Found = (None, Evidence.NAME)


class Chooser:
    """Fills `chosen`, from role to column, and enters each decision in the sheet's plan.

    `fixed` are the format's columns, and `meanings` what the names suggest.
    """

    def __init__(self, sheet: Sheet, layout: Layout, below: Mapping[str, str]) -> None:
        self.sheet, self.plan, self.layout, self.below = sheet, sheet.plan, layout, below
        self.chosen: dict[str, str] = {}
        self.fixed = {k: name for k, name in layout.columns.items() if name in sheet.names}
        self.meanings = {name: self._meaning(name) for name in sheet.names if layout.infer}

    def _meaning(self, name: str) -> Meaning:
        below = self.below.get(name, "")
        found = meaning(self.sheet.spelled[name])
        if statistic(below) and found.role in ("speed", "direction", None):
            return meaning(self.label(name))
        if found.role is None and units_in(below):
            return meaning(f"{self.sheet.spelled[name]} (m/s)")
        return found

    def label(self, name: str) -> str:
        """A column's name as written, and its unit rows."""
        return f"{self.sheet.spelled[name]} {self.below.get(name, '')}"

    def named(self, role: str | None) -> list[str]:
        """The free columns whose names fit a role best."""
        free = {n: m for n, m in self.meanings.items() if n not in self.chosen.values()}
        fits = {name: m.strength for name, m in free.items() if m.role == role}
        return [name for name, strength in fits.items() if strength == max(fits.values())]

    def has(self, role: str) -> bool:
        """Whether the format or a name offers a column for this role."""
        return role in self.fixed or bool(self.named(role))

    def station_columns(self) -> list[str]:
        """The column that will tell the stations apart, if there is one."""
        hinted = self.find(self.plan.hints.station_column or "\0")
        return [hinted] if hinted else [*self.named("station"), *self.named("name")][:1]

    def find(self, given: str) -> str | None:
        """The column of this name, or of this number from 1."""
        names, given = self.sheet.names, plain(given)
        if given in names:
            return given
        if given.isdecimal() and 0 < int(given) <= len(names):
            return names[int(given) - 1]
        # A name that came twice has since been joined with the header's other lines.
        joined = (name for name in names if f" {given} " in f" {name} ")
        return next(joined, None) if self.sheet.joined else None

    def take(self, role: str, infer: Callable[[], Found] | None = None, part: str = "") -> None:
        """Choose the column for one role. `part` is its name in the plan, if that differs."""
        part = part or role
        if (hint := PARTS.get(part)) and (given := self.plan.hint(hint)) is not None:
            name, evidence = self.find(given), Evidence.HINT
            if not name and (plain(given) != NO_COLUMN or part in ("time", "u", "v")):
                self.plan.need(f"there is no column {given!r}", f"Give {option(hint)} another")
        elif role in self.layout.columns:
            name, evidence = self.fixed.get(role), Evidence.FORMAT
        else:
            name, evidence = infer() if infer else self.first(role)
        if name:
            self.chosen[role] = name
            if part in PARTS:
                self.plan.choices[part] = self.sheet.shown(name), evidence

    def first(self, role: str) -> Found:
        """The first column that is named for a role."""
        return next(iter(self.named(role)), None), Evidence.NAME

    def only(self, part: str, names: list[str]) -> Found:
        """Return the only one of these columns, or ask the user to choose among several.

        Planning goes on with the first, to find what else is needed.
        """
        if len(names) > 1:
            listed = ", ".join(map(self.sheet.shown, names))
            self.plan.need(
                f"several columns could hold the {part}: {listed}",
                f"Choose one with {option(str(PARTS[part]))}",
            )
        return next(iter(names), None), Evidence.NAME

    def place(self) -> None:
        """Choose the columns of the station's id, name and position."""
        for role in ("station", "name", "latitude", "longitude"):
            self.take(role)
        if self.plan.hints.station_column and "station" not in self.chosen:
            self.chosen.pop("name", None)
        elif "station" not in self.chosen and "name" in self.chosen:
            self.chosen["station"] = self.chosen["name"]
            self.plan.choices["station"] = self.sheet.shown(self.chosen["name"]), Evidence.NAME
