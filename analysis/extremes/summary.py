"""From a record to a model's yearly summary: which years it gets, and which stations it can use."""

import numpy as np
import xarray as xr

from analysis.extremes.catalogue import get_model
from analysis.extremes.maxima import below_limit, block_maxima
from analysis.extremes.model import Model, additive
from analysis.extremes.years import (
    MIN_COVERAGE,
    complete_years,
    coverage,
    describe_dropped,
    monthly_coverage,
    observed_hours,
)
from analysis.records.observing.caveats import caveats
from analysis.records.observing.seen import directed, hourly_only, observe
from analysis.records.record import HOURS_PER_YEAR, lacks_direction
from analysis.strata import By, Strata, kept_dims, merged_dims
from analysis.strata.compass import describe_coarse
from analysis.strata.definition import sector_edges

_LEAST_MONTHS = 2


def _too_short(model: Model, complete: np.ndarray, rule: float) -> list[str]:
    return [
        f"too short a record: {count} complete years (at least {rule:.0%} observed), and model "
        f"{model.name} needs {model.min_years}" * int(count < model.min_years)
        for count in complete
    ]


def _too_little(model: Model, record: xr.Dataset) -> list[str]:
    """A storm model needs observed time in place of whole years, and some in every month."""
    causes = []
    for months in monthly_coverage(record).sum("year").values:
        thin = Strata(seasons=12).coords(["season"])["season"].values[months < _LEAST_MONTHS]
        if months.mean() < MIN_COVERAGE * model.min_years:
            causes.append(
                f"too short a record: {months.mean():.1f} years were observed, and model "
                f"{model.name} needs {model.min_years}"
            )
        else:
            unseen = f"too little of {', '.join(thin)} was observed to count the year's storms"
            causes.append(unseen * bool(thin.size))
    return causes


def _hourly_part(seen: xr.Dataset, model: Model) -> tuple[xr.Dataset, list[str]]:
    """The record without its values on a slower schedule, and each station's words for them."""
    hourly = hourly_only(seen)
    counts = np.zeros(seen.sizes["station"], int)
    if hourly is not seen:
        counts = (seen.speed.count("time") - hourly.speed.count("time")).values
    said = "{:,} values are not hourly, and model {} leaves them out."
    return hourly, [said.format(count, model.name) if count else "" for count in counts]


def _below_limit(
    seen: xr.Dataset, model: Model, by: By, strata: Strata, rule: float
) -> xr.DataArray:
    """Station x group: whether the model would need an annual maximum that was not filed."""
    if "limit" not in seen:
        return xr.DataArray(
            False,
            {**seen.station.coords, **strata.coords(kept_dims(by))},
            ("station", *kept_dims(by)),
        )
    maxima = block_maxima(complete_years(seen, rule), strata, "cell" if model.directional else by)
    hidden = below_limit(maxima, seen).any("year")
    return hidden.any(merged_dims(by)) if model.directional else hidden


def summarise(
    record: xr.Dataset,
    model: str | Model,
    by: By = "year",
    strata: Strata | None = None,
    min_coverage: float | None = MIN_COVERAGE,
) -> xr.Dataset:
    """The model's yearly summary of an in-memory record.

    Years with less than `min_coverage` are left out; None leaves that to the model. A station that
    the model cannot use is blank, with the cause in `unusable`, and `dropped` says what was left
    out or assumed.
    """
    model, strata, record = get_model(model), Strata.of(strata), observe(record)
    sectors = model.directional or "sector" in kept_dims(by)
    said = caveats(record, sectors=sectors, peaks=not model.hourly)
    record = directed(record) if sectors else record
    for lines, direction in zip(said, record.direction.values, strict=True) if sectors else ():
        lines.append(describe_coarse(record.time.values, direction, sector_edges(strata)))
    slower = [""] * len(said)
    if model.hourly:
        record, slower = _hourly_part(record, model)
    share, rule = coverage(record), MIN_COVERAGE if min_coverage is None else min_coverage
    ruled = min_coverage is not None or model.short_years == "drop"
    dropped = describe_dropped(share, rule) if ruled else [""] * len(share)
    record = complete_years(record, rule) if ruled else record
    if ruled or model.short_years == "bounds":
        causes = _too_short(model, (share >= rule).sum("year").values, rule)
    else:
        causes = _too_little(model, record)
    unusable = np.array(causes, dtype=object)
    for row in np.flatnonzero((share == 0).all("year").values & np.array(slower, bool)):
        unusable[row] = f"model {model.name} needs hourly values"
    if sectors:
        blind = lacks_direction(record) & (unusable == "")
        unusable[blind] = "most hours have no direction, which the sectors need"
    if unusable.any():
        record = record.assign(speed=record.speed.where(xr.Variable("station", unusable == "")))
    hours = observed_hours(record)
    complete = ((share >= rule) & (hours > 0)).astype(float)
    lines = ["\n".join(filter(None, [*a, *b])) for a, *b in zip(said, slower, dropped, strict=True)]
    summary = model.summarise(record, strata, by).assign(
        years=additive(complete),
        observed_years=additive(hours / HOURS_PER_YEAR),
        unusable=("station", unusable),
        dropped=("station", np.array(lines, dtype=object)),
    )
    if model.short_years != "storms":
        summary["below_limit"] = _below_limit(record, model, by, strata, rule)
    if model.short_years == "drop":
        return summary
    return summary.assign(complete=complete.where(hours > 0))
