"""A model's levels against the record that they came from."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from analysis.extremes.bootstrap import draw_years
from analysis.extremes.checks.suspects import suspicions
from analysis.extremes.maxima import block_maxima
from analysis.extremes.model import Model
from analysis.extremes.solver import Curve, solve
from analysis.strata import By, Strata, kept_dims

FACTS = ["record_maximum", "record_group", "record_doubts"]
FAR = 1000
"""Years: a value beyond this level is remarked on."""
_DESIGN = 50
_STANDS_OUT, _CARRIES = 1.1, 0.1


def record_facts(record: xr.Dataset, variable: str, strata: Strata, by: By) -> xr.Dataset:
    """The `FACTS`: every year's maximum, the group that holds the highest, and `suspicions`."""
    highest = block_maxima(record, strata, by).fillna(0).max("year").values
    return xr.Dataset(
        {
            "record_maximum": block_maxima(record, strata),
            "record_group": ("station", highest.reshape(len(highest), -1).argmax(axis=1)),
            "record_doubts": ("station", np.array(suspicions(record, variable), dtype=object)),
        }
    )


def _levels(curve: Curve, facts: xr.Dataset, by: By) -> np.ndarray:
    """Station x the design and the far level, of the group that holds the highest value."""
    level = solve(curve, [_DESIGN, FAR]).level.transpose("station", *kept_dims(by), ...).values
    return level.reshape(len(level), -1, 2)[np.arange(len(level)), facts.record_group.values]


def _standing_out(maxima: np.ndarray) -> np.ndarray:
    """Station x year: the highest maximum or two, if they stand clear of the rest."""
    first, second, third = -np.sort(-np.nan_to_num(np.pad(maxima, ((0, 0), (0, 2)))))[:, :3].T
    cases = [second > _STANDS_OUT * third, first > _STANDS_OUT * second]
    return maxima >= np.select(cases, [second, first], np.inf)[:, None]


def _listed(maxima: xr.DataArray) -> str:
    values = zip(maxima.values, maxima.year.values, strict=True)
    return " and ".join(f"{speed:.1f} m/s in {year}" for speed, year in sorted(values)[::-1])


def check_levels(
    summary: xr.Dataset, facts: xr.Dataset, model: Model, curve: Curve, by: By
) -> Iterator[str]:
    """For each station: a value beyond the far level, and one or two that carry the result."""
    maxima, levels = facts.record_maximum, _levels(curve, facts, by)
    used = summary.observed_years.transpose("station", "year").values > 0
    high, without = _standing_out(maxima.where(used).values), levels.copy()
    if high.any():
        rows = np.flatnonzero(high.any(axis=1) | model.network)
        kept = (used & ~high)[rows, None]
        years = np.broadcast_to(np.arange(used.shape[1]), kept.shape)
        rest = draw_years(summary.isel(station=rows), years, kept).isel(draw=0)
        without[rows] = _levels(model.estimate(rest, by), facts.isel(station=rows), by)
    group = "" if by == "year" else f" of its {by}"
    other_year = ", or its year windier than the one stated" * ("for_year" in summary)
    for row, own in enumerate(maxima):
        lines = []
        if (beyond := own[own > levels[row, 1]]).size:
            top = beyond.sortby(beyond)[-2:]
            unused = not used[row, int(own.argmax("year"))]
            lines.append(
                f"WARNING: the record holds {_listed(top)}, above this model's {FAR:,}-year level"
                f"{group} of {levels[row, 1]:.1f} m/s{', in a year that it leaves out' * unused}. "
                f"The levels may be too low, or the value false{other_year}."
            )
        # A value can also throw a fit so far that it has no level.
        if (without[row] < (1 - _CARRIES) * np.nan_to_num(levels[row], nan=np.inf)).any():
            design, far = (f"{u:.1f}" if np.isfinite(u) else "none" for u in levels[row])
            lines.append(
                f"The result rests on {_listed(own[high[row]])}: without "
                f"{'that year' if high[row].sum() == 1 else 'those years'} the {_DESIGN}-year level"
                f"{group} is {without[row, 0]:.1f} m/s instead of {design}, and the "
                f"{FAR:,}-year level {without[row, 1]:.1f} instead of {far}."
            )
        yield "\n".join(lines)
