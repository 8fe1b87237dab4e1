"""What the user can tell the reader. Each hint is obeyed or refused: see `plan.Plan`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from analysis.support.messages import InputError

NO_COLUMN = "none"
"""As a column hint: leave this part out."""


def _hint(text: str, **argument: Any) -> Any:
    return field(default=None, metadata={"help": text, **argument})


def option(name: str) -> str:
    """A hint's name on the command line."""
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Hints:
    """Reading hints: keywords of `analysis.read`, options of `windcomp`, keys of a dataset."""

    units: str | None = _hint("unit of the speeds: m/s, km/h, knots, mph, or such as '0.1 m/s'")
    date_order: str | None = _hint("order of 01/02/2024", choices=("dmy", "mdy", "ymd"))
    timezone: str | None = _hint("zone of the file's times: Europe/Paris, UTC-8")
    stamp: str | None = _hint("which end of its interval a time names", choices=("start", "end"))
    time_column: str | None = _hint("column with the date, and perhaps the time of day")
    clock_column: str | None = _hint("column with the time of day")
    speed_column: str | None = _hint(
        "column with the mean speed, none, or all in a table of maxima; in NetCDF also ws:height=80"
    )
    u_column: str | None = _hint("column with the eastward component")
    v_column: str | None = _hint("column with the northward component")
    direction_column: str | None = _hint("column with the direction, or none")
    direction_units: str | None = _hint(
        "unit of the directions; for compass points, what the letter O means",
        choices=("degrees", "tens", "radians", "o-east", "o-west"),
    )
    direction_convention: str | None = _hint(
        "where the wind blows from or to, clockwise from north; math is to, counted from east",
        choices=("from", "to", "math"),
    )
    gust_column: str | None = _hint("column with the gust, none, or all in a table of maxima")
    station_column: str | None = _hint("column with the station's id, or none")
    missing: Sequence[float] | None = _hint("further missing-value codes", type=float, nargs="+")
    encoding: str | None = _hint("of the text, such as cp1250")
    averaging: str | None = _hint(
        "averaging time of the file's speeds: 10min, or such as speed=2min,gust=3s", metavar="TIME"
    )
    reporting_limit: str | None = _hint(
        "gusts, or else speeds, were filed only from this many m/s; also 31km/h or speed=1. "
        "0 makes every blank a gap",
        metavar="SPEED",
    )
    keep_stuck: bool | None = _hint(
        "keep speeds and directions that stay the same for weeks", action="store_const", const=True
    )
    station: str | None = _hint("id for files that name no station; joins them into one")
    lat: float | None = _hint("latitude, degrees north; on a grid, the nearest point", type=float)
    lon: float | None = _hint("longitude, degrees east", type=float)

    def __post_init__(self) -> None:
        # Imported late, as the command builds its help from the fields and should not wait.
        import numpy as np

        from analysis.reading.times import zone_of
        from analysis.records.units import unit_of

        for item in fields(self):
            allowed, value = item.metadata.get("choices"), getattr(self, item.name)
            if allowed and value is not None and value not in allowed:
                raise InputError(f"{item.name} cannot be {value!r}. Use {' or '.join(allowed)}.")
            if "const" in item.metadata:
                object.__setattr__(self, item.name, True if value else None)
            elif isinstance(value, Mapping):
                object.__setattr__(self, item.name, ",".join(f"{k}={v}" for k, v in value.items()))
            elif value is not None and "type" not in item.metadata:
                object.__setattr__(self, item.name, str(value))
        if (self.lat is None) != (self.lon is None):
            raise InputError("Half a position was given. Give both --lat and --lon.")
        if not (abs(self.lat or 0) <= 90 and abs(self.lon or 0) <= 360):
            raise InputError(f"{self.lat}, {self.lon} is not on Earth. Give decimal degrees.")
        if self.speed_column and (self.u_column or self.v_column) and self.direction_column:
            raise InputError("Give either a speed and a direction column, or those of u and v.")
        try:
            codes = np.atleast_1d(np.array(() if self.missing is None else self.missing, float))
            object.__setattr__(self, "missing", tuple(codes.tolist()) or None)
        except (TypeError, ValueError) as error:
            raise InputError(f"missing cannot be {self.missing!r}. Give numbers.") from error
        try:
            b" ".decode(self.encoding or "utf-8", "replace")
        except LookupError as error:
            raise InputError(f"Unknown encoding {self.encoding!r}. Write cp1250.") from error
        if self.units is not None:
            unit_of(self.units)
        if self.timezone is not None:
            zone_of(self.timezone)

    def given(self) -> list[str]:
        """The names of the hints that are set."""
        return [name for name, value in vars(self).items() if value is not None]

    @property
    def name_columns(self) -> bool:
        """Whether any hint names a column."""
        return any(name.endswith("_column") for name in self.given())

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Hints":
        """Hints from keywords, refusing those that do not exist."""
        names = [item.name for item in fields(cls)]
        if unknown := set(given) - set(names):
            raise InputError(f"No hint {', '.join(sorted(unknown))}. Use {', '.join(names)}.")
        return cls(**given)
