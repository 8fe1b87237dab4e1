"""The division of hours into seasons, direction sectors, and day or night."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
import xarray as xr

from analysis.records.record import month_number
from analysis.strata.compass import unrounded
from analysis.strata.daylight import DayRule
from analysis.support.arrays import Array, Index, Times
from analysis.support.messages import InputError

By = Literal["year", "season", "sector", "cell"]
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_KEPT = {"year": (), "season": ("season",), "sector": ("sector",), "cell": ("season", "sector")}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def kept_dims(by: str) -> tuple[str, ...]:
    """The dimensions that a result by year, season, sector or cell keeps."""
    if by not in _KEPT:
        raise InputError(f"Cannot group by {by!r}. Choose from {', '.join(_KEPT)}.")
    return _KEPT[by]


def merged_dims(by: str) -> list[str]:
    """The dimensions of a cell that a result by year, season, sector or cell combines."""
    return [dim for dim in _KEPT["cell"] if dim not in kept_dims(by)]


@dataclass(frozen=True)
class Strata:
    """A division of the hours into seasons, direction sectors, and day and night.

    The default is Rijkoort's 6 seasons x 12 sectors x day and night. One season in one sector is
    called a cell, and any one group of hours a stratum.

    Parameters
    ----------
    seasons
        Number of seasons of equal months: 1, 2, 3, 4, 6 or 12.
    sectors
        Number of equal direction sectors. A sector holds its anticlockwise edge. Directions that
        were rounded, as to compass points, are shared over the sectors that they overlap.
    season_shift
        Months by which the first season starts after January; -1 makes it December-January.
    sector_shift
        Degrees by which the sectors are turned clockwise from one centred on north.
    day
        "table" (Rijkoort's hours), "sun" (the sun's elevation at the station), "auto" (the table
        in the Netherlands, the sun elsewhere), or twelve monthly pairs of the first and last day
        hour, each named by its end in UTC.

    Examples
    --------
    >>> labels = wind.Strata(seasons=4, season_shift=-1, sectors=4).coords()
    >>> labels["season"].values.tolist(), labels["sector"].values.tolist()
    (['Dec-Feb', 'Mar-May', 'Jun-Aug', 'Sep-Nov'], [90.0, 180.0, 270.0, 360.0])
    """

    seasons: int = 6
    sectors: int = 12
    season_shift: int = 0
    sector_shift: float = 0.0
    day: DayRule = "auto"

    def __post_init__(self) -> None:
        if self.seasons not in (1, 2, 3, 4, 6, 12) or not isinstance(self.season_shift, int):
            raise InputError("Strata: use 1, 2, 3, 4, 6 or 12 seasons, shifted by whole months.")
        if not isinstance(self.sectors, int) or not 1 <= self.sectors <= 72:
            raise InputError(f"Strata: {self.sectors!r} sectors cannot be made. Use 1 to 72.")
        named = isinstance(self.day, str) and self.day in ("auto", "table", "sun")
        if not named and np.shape(self.day) != (12, 2):
            raise InputError("Strata: day must be auto, table, sun, or twelve pairs of hours.")

    @classmethod
    def of(cls, value: "Strata | Mapping[str, Any] | None") -> "Strata":
        """Strata from a notebook parameter such as ``{"sectors": 18}``; None is the default."""
        if isinstance(value, Strata):
            return value
        names = [field.name for field in fields(cls)]
        if not isinstance(value, Mapping | None) or set(value or {}) - set(names):
            raise InputError(f"Cannot read the strata {value!r}. Set any of {', '.join(names)}.")
        return cls(**(value or {}))

    @property
    def months(self) -> Index:
        """Months of each season, January being 0: season x month."""
        return ((np.arange(12) + self.season_shift) % 12).reshape(self.seasons, -1)

    @property
    def season_hours(self) -> Array:
        """Hours of each season in a mean year of 365.25 days."""
        return 24 * MONTH_DAYS[self.months].sum(axis=1)

    def coords(self, dims: Sequence[str] = ("season", "sector", "daypart")) -> xr.Coordinates:
        """Labels: seasons such as "Jan-Feb", sector centres in degrees, "day" and "night"."""
        centres = np.arange(1, self.sectors + 1) * 360 / self.sectors + self.sector_shift
        seasons = ["-".join(dict.fromkeys([MONTHS[m[0]], MONTHS[m[-1]]])) for m in self.months]
        labels = {
            "season": ("season", seasons),
            "sector": ("sector", centres, {"units": "degree", "long_name": "sector centre"}),
            "daypart": ("daypart", ["day", "night"]),
        }
        return xr.Coordinates({dim: labels[dim] for dim in dims})

    def season_index(self, time: Times) -> Index:
        """Position of each time's season."""
        return (month_number(time) - self.season_shift) % 12 // (12 // self.seasons)

    def sector_index(self, direction: Array) -> Index:
        """Position of each direction's sector; `sectors`, one past the last, for no direction."""
        turns = np.asarray(direction - self.sector_shift, float)
        turns *= self.sectors / 360
        turns -= 0.5 - 1e-9
        np.floor(turns, out=turns)
        turns -= self.sectors * np.floor(turns / self.sectors)  # quicker than the remainder
        return np.fmin(turns, self.sectors, out=turns).astype(np.intp)

    def shared_sectors(self, time: Times, direction: Array, hours: int = 24) -> Index:
        """`sector_index` of one station's directions, which are shared out if they are rounded."""
        return self.sector_index(unrounded(time, direction, sector_edges(self), hours))

    def group_index(
        self, record: xr.Dataset, by: By, hours: int = 24
    ) -> tuple[Index, tuple[int, ...]]:
        """Each hour's flat position among the groups of `by` (station x time), and their shape.

        A sector axis has one place more than there are sectors, for hours with no direction.
        Rounded directions are shared out in blocks of so many `hours`, as in `compass.unrounded`.
        """
        dims, group = kept_dims(by), np.zeros(record.speed.shape, np.intp)
        sizes = {"season": self.seasons, "sector": self.sectors + 1}
        if "sector" in dims:  # a station at a time fits in the processor's cache
            for row, direction in zip(group, record.direction.values, strict=True):
                row[:] = self.shared_sectors(record.time.values, direction, hours)
        if "season" in dims:
            stride = sizes["sector"] if "sector" in dims else 1
            group += stride * self.season_index(record.time.values)
        return group, tuple(sizes[dim] for dim in dims)


def sector_edges(strata: Strata) -> Array:
    """The directions in degrees at which one sector ends and the next begins."""
    return (np.arange(strata.sectors) + 0.5) * 360 / strata.sectors + strata.sector_shift
