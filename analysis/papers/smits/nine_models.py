"""Smits (2001), Table 5.1: Rijkoort's model with its steps switched on one by one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd
import xarray as xr

from analysis.extremes.catalogue import get_model
from analysis.extremes.model import pool
from analysis.extremes.rijkoort.cells import fit_sample
from analysis.extremes.rijkoort.models import STEPS, compound_curve, model_cells
from analysis.extremes.rijkoort.persistence import Ties
from analysis.extremes.solver import PERIODS, solve
from analysis.extremes.summary import summarise
from analysis.papers.rijkoort.extremes import final_model, usable_summary
from analysis.papers.rijkoort.tables import line_table
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.strata import By, Strata
from analysis.support.guards import takes
from analysis.support.messages import InputError, Note, Severity, note

TABLES = {m: f"5.{n}" for m, n in zip(STEPS, (2, 3, 4, 8, 9, 10, 13, 14, 15), strict=True)}
"""The number of the table in which Smits prints each model's levels."""
LONGEST = PERIODS[-1]
_AVERAGE_OF = {"C": "B", "F": "E", "I": "H"}
"""These models average another's q-lines over the stations, so the lines are fitted once."""


def hourly(record: xr.Dataset, station: str | None = None) -> xr.Dataset:
    """The record, or one station of it, if it has the hourly values that Smits's models count."""
    if (interval := record.attrs["interval_hours"]) != 1:
        raise InputError(
            f"Smits's models need hourly values, and these are {interval} h apart. "
            "Give an hourly record, or use return_levels with its default model."
        )
    if station is not None and station not in record.station.values:
        known = ", ".join(record.station.values[:12])
        raise InputError(f"The record has no station {station!r}. Choose an id from {known}.")
    return record if station is None else record.sel(station=[station])


def pooled(
    record: xr.Dataset, station: str | None, model: str, strata: Strata | None = None
) -> xr.Dataset:
    """Pool a model's summary over the years. A single `station` with too few is refused."""
    summary = summarise(hourly(record, station), model, strata=strata)
    if station is not None and (cause := summary.unusable.item()):
        raise InputError(f"Station {station}: {cause}. Add data, or choose another station.")
    return pool(summary)


@dataclass(frozen=True)
class Steps:
    """A record's complete years, counted and fitted once for all of the models A to I (Table 5.1).

    Make one with `Steps.of`. The levels are those of `return_levels`, without its intervals.

    Attributes
    ----------
    summary
        The yearly counts and maxima of the stations that have enough complete years.
    fitted
        The parameters of their individual cells, as from `fit`.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> steps = smits.Steps.of(wind.load(stations=["240", "310"], years="1962-1966"))
    >>> dict(steps.levels("ABI", [50, 1000]).level.sizes)
    {'model': 3, 'station': 2, 'return_period': 2}
    """

    summary: xr.Dataset
    fitted: xr.Dataset
    _made: dict[tuple[str, Ties], xr.Dataset] = field(default_factory=dict, repr=False)

    @classmethod
    @takes(record=RECORD_IN_MEMORY)
    def of(cls, record: xr.Dataset, strata: Strata | None = None) -> "Steps":
        """Count and fit an hourly record; raises `InputError` if no station has enough years."""
        return cls.of_summary(usable_summary(hourly(record), strata))

    @classmethod
    def of_summary(cls, summary: xr.Dataset) -> "Steps":
        """Fit a `summary` that is already counted."""
        return cls(summary, fit_sample(pool(summary)))

    @property
    def final(self) -> str:
        """Rijkoort's own model, I; for a single station its nearest kin, E."""
        return final_model(self.summary)

    def models(self, letters: Iterable[str] = STEPS) -> list[str]:
        """Those of these models that the record supports: with one station only A, B, D and E."""
        letters, alone = list(letters), self.summary.sizes["station"] < 2
        if unknown := [letter for letter in letters if letter not in STEPS]:
            raise InputError(f"Smits has no model {unknown[0]!r}. Choose from {', '.join(STEPS)}.")
        lost = [letter for letter in letters if alone and get_model(letter).network]
        if lost:
            said = f"Models {', '.join(lost)} pool a network and need at least two stations."
            if lost == letters:
                raise InputError(f"{said} Add stations, or choose from A, B, D and E.")
            note(Note("model-left-out", said, Severity.DETAIL))
        return [letter for letter in letters if letter not in lost]

    def cells(self, letter: str, ties: Ties = "spread") -> xr.Dataset:
        """A model's cell parameters, with `A` and `B` of ln q (eq. 3.35) if it has persistence.

        Annual maxima that rounding made equal are "spread" over their rounding interval, or take
        their "mean" or "highest" rank.
        """
        self.models([letter])
        if letter in _AVERAGE_OF:
            own = self.cells(_AVERAGE_OF[letter], ties)
            return own.assign(own[["A", "B"]].mean("station"))
        if (letter, ties) not in self._made:
            self._made[letter, ties] = model_cells(self.fitted, self.summary, letter, ties)
        return self._made[letter, ties]

    def levels(
        self,
        letters: Iterable[str] = STEPS,
        periods: Sequence[float] = PERIODS,
        by: By = "year",
        ties: Ties = "spread",
    ) -> xr.Dataset:
        """The `level` (m/s) of each return period (years) along `model`, or NaN and a `reason`."""
        letters = self.models(letters)
        parts = [solve(compound_curve(self.cells(one, ties), by), periods) for one in letters]
        return xr.concat(parts, pd.Index(letters, name="model"), coords="minimal")

    def line_table(self) -> pd.DataFrame:
        """The `final` model's q-lines, averaged over the stations, laid out like Table A.3."""
        lines = self.cells(self.final)[["A", "B"]]
        return line_table(lines.mean("station") if "station" in lines.A.dims else lines)
