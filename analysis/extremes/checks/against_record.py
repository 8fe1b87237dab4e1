"""A model's levels against the record that they came from."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from analysis.extremes.bootstrap import draw_years
from analysis.extremes.checks.suspects import suspicions, yearly_peaks
from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import Model
from analysis.extremes.solver import solve
from analysis.strata import By, Strata, kept_dims
from analysis.support.arrays import Array, Flags
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.messages import Note, Severity, pack

FACTS = ["record_maximum", "record_group", "record_notes"]
CHECKED = DESIGN, FAR = 50, 1000
"""The return periods in years at which the levels are checked."""
_STANDS_OUT = 1.1
"""A maximum stands out if it is this many times the next."""
_CARRIES = 0.1
"""One or two maxima set the result if a level falls by this share without their years."""


def with_facts(summary: xr.Dataset, seen: xr.Dataset, strata: Strata, by: By) -> xr.Dataset:
    """The summary of `observe`'s result, with the `FACTS` that the checks need of the record.

    They are every year's maximum, the season or sector that holds the highest, and `suspicions`.
    """
    places, maxima = yearly_peaks(seen)
    group = np.zeros(len(maxima), np.intp)
    if by != "year":
        highest = block_maxima(seen, strata, by).fillna(0).max("year").values
        group = highest.reshape(len(highest), -1).argmax(axis=1)
    telling = summary.observed_years.values >= MIN_COVERAGE / 2
    notes = [pack(own) for own in suspicions(seen, places, maxima, telling)]
    return summary.assign(
        record_maximum=(("station", "year"), maxima),
        record_group=("station", group),
        record_notes=("station", np.array(notes, dtype=object)),
    )


def _of_group(level: xr.DataArray, group: np.ndarray, by: By) -> Array:
    """Station x `CHECKED`: the levels of the season or sector that holds the highest value."""
    values = level.transpose("station", *kept_dims(by), ...).values
    return values.reshape(len(values), -1, len(CHECKED))[np.arange(len(values)), group]


def _standing_out(maxima: Array) -> Flags:
    """Station x year: the highest maximum or two, if they stand clear of the rest."""
    first, second, third = -np.sort(-np.nan_to_num(np.pad(maxima, ((0, 0), (0, 2)))))[:, :3].T
    cases = [second > _STANDS_OUT * third, first > _STANDS_OUT * second]
    return maxima >= np.select(cases, [second, first], np.inf)[:, None]


def _highest_two(maxima: Array, years: np.ndarray) -> str:
    pairs = sorted(zip(maxima, years, strict=True), reverse=True)[:2]
    return " and ".join(f"{speed:.1f} m/s in {year}" for speed, year in pairs)


def check_levels(
    summary: xr.Dataset, facts: xr.Dataset, model: Model, level: xr.DataArray, by: By
) -> Iterator[list[Note]]:
    """Note each station's values that exceed the far level, or that alone set the result.

    `level` is the model's at the `CHECKED` periods.
    """
    maxima, years = facts.record_maximum.values, facts.year.values
    groups = facts.record_group.values
    levels = _of_group(level, groups, by)
    used = summary.observed_years.transpose("station", "year").values > 0
    high, without = _standing_out(np.where(used, maxima, np.nan)), levels.copy()
    if high.any():
        rows = np.flatnonzero(high.any(axis=1) | model.network)
        kept = (used & ~high)[rows, None]
        every = np.broadcast_to(np.arange(years.size), kept.shape)
        rest = draw_years(summary.isel(station=rows), every, kept).isel(draw=0)
        without[rows] = _of_group(solve(model.estimate(rest, by), CHECKED).level, groups[rows], by)
    group = "" if by == "year" else f" of its {by}"
    other_year = ", or its year windier than the one stated" if "for_year" in summary else ""
    # A value can also throw a fit so far that it has no level.
    carried = (without < (1 - _CARRIES) * np.nan_to_num(levels, nan=np.inf)).max(axis=1)
    for row, own in enumerate(maxima):
        notes = []
        if (beyond := own > levels[row, 1]).any():
            unused = "" if used[row, np.nanargmax(own)] else ", in a year that it leaves out"
            text = (
                f"The record holds {_highest_two(own[beyond], years[beyond])}, above this model's "
                f"{FAR:,}-year level{group} of {levels[row, 1]:.1f} m/s{unused}. The levels may "
                f"be too low, or the value false{other_year}."
            )
            notes.append(Note("beyond-far-level", text, Severity.WARNING))
        if carried[row]:
            design, far = (f"{u:.1f}" if np.isfinite(u) else "none" for u in levels[row])
            text = (
                f"The result rests on {_highest_two(own[high[row]], years[high[row]])}: without "
                f"{'that year' if high[row].sum() == 1 else 'those years'} the {DESIGN}-year level"
                f"{group} is {without[row, 0]:.1f} m/s instead of {design}, and the "
                f"{FAR:,}-year level {without[row, 1]:.1f} instead of {far}."
            )
            notes.append(Note("rests-on-few", text))
        yield notes
