"""What the user can tell the reader where a file does not say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from analysis.errors import InputError


def _hint(text: str, **argument: Any) -> Any:
    return field(default=None, metadata={"help": text, **argument})


@dataclass(frozen=True)
class Hints:
    """Reading hints: keywords of `analysis.read`, options of `windcomp`, keys of a dataset."""

    units: str | None = _hint("unit of the speeds: m/s, km/h, knots, mph, or such as '0.1 m/s'")
    date_order: str | None = _hint("order of 01/02/2024", choices=("dmy", "mdy", "ymd"))
    timezone: str | None = _hint("zone of times with no offset: Europe/Paris, UTC-8")
    stamp: str | None = _hint("which end of its interval a time names", choices=("start", "end"))
    time_column: str | None = _hint("column with the date and time")
    speed_column: str | None = _hint("column or NetCDF variable with the mean speed")
    direction_column: str | None = _hint("column with the direction")
    gust_column: str | None = _hint("column with the gust")
    missing: Sequence[float] | None = _hint("further missing-value codes", type=float, nargs="+")
    station: str | None = _hint("id for files that name no station; joins them into one")
    lat: float | None = _hint("latitude, degrees north; on a grid, the nearest point", type=float)
    lon: float | None = _hint("longitude, degrees east", type=float)

    def __post_init__(self) -> None:
        for item in fields(self):
            allowed, value = item.metadata.get("choices"), getattr(self, item.name)
            if allowed and value is not None and value not in allowed:
                raise InputError(f"{item.name} cannot be {value!r}. Use {' or '.join(allowed)}.")
        if (self.lat is None) != (self.lon is None):
            raise InputError("Half a position was given. Give both --lat and --lon.")
        if not (abs(self.lat or 0) <= 90 and abs(self.lon or 0) <= 360):
            raise InputError(f"{self.lat}, {self.lon} is not on Earth. Give decimal degrees.")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Hints":
        """Hints from keywords, refusing those that do not exist."""
        names = [item.name for item in fields(cls)]
        if unknown := set(given) - set(names):
            raise InputError(f"No hint {', '.join(sorted(unknown))}. Use {', '.join(names)}.")
        return cls(**given)
