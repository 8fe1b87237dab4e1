"""From a record to a model's yearly summary: which years it gets, and which stations it can use."""

import numpy as np
import xarray as xr

from analysis.extremes.catalogue import get_model
from analysis.extremes.maxima import below_limit, block_maxima
from analysis.extremes.model import Model, additive
from analysis.extremes.years import complete_years, describe_dropped, monthly_coverage
from analysis.records.observing.caveats import caveats
from analysis.records.observing.coverage import observed_hours, share_of_years
from analysis.records.observing.seen import directed, hourly_only, observe
from analysis.records.record import HOURS_PER_YEAR, lacks_direction, start_month
from analysis.strata import By, Strata, kept_dims, merged_dims
from analysis.strata.compass import describe_coarse
from analysis.strata.definition import MONTHS, sector_edges
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.messages import Note, pack

_LEAST_MONTHS = 2


def _too_short(model: Model, complete: np.ndarray, rule: float) -> list[str]:
    """For each station's number of `complete` years, why they are too few; "" if they are not."""
    cause = (
        "too short a record: {} complete years (at least {:.0%} observed), and model {} needs {}"
    )
    return [
        cause.format(count, rule, model.name, model.min_years) if count < model.min_years else ""
        for count in complete
    ]


def _too_little(model: Model, record: xr.Dataset) -> list[str]:
    """Why each station is too short for a storm model, which needs some time in every month."""
    causes = []
    for months in monthly_coverage(record).values.sum(axis=1):
        thin = ", ".join(np.array(MONTHS)[months < _LEAST_MONTHS])
        if months.mean() < MIN_COVERAGE * model.min_years:
            causes.append(
                f"too short a record: {months.mean():.1f} years were observed, and model "
                f"{model.name} needs {model.min_years}"
            )
        else:
            causes.append(thin and f"too little of {thin} was observed to count the year's storms")
    return causes


def _usable_part(
    seen: xr.Dataset, model: Model, strata: Strata, sectors: bool
) -> tuple[xr.Dataset, list[list[Note]], np.ndarray]:
    """Keep what the model can use of `observe`'s result.

    Work by `sectors` cannot use the time without a vane, nor an hourly model the slower reports.
    Also returns each station's notes and the slower reports.
    """
    notes = caveats(seen, sectors=sectors, peaks=not model.hourly)
    slower = np.zeros(seen.sizes["station"], int)
    if sectors:
        seen = directed(seen)
        for own, direction in zip(notes, seen.direction.values, strict=True):
            own += describe_coarse(seen.time.values, direction, sector_edges(strata))
    if model.hourly and (hourly := hourly_only(seen)) is not seen:
        seen, slower = hourly, (seen.speed.count("time") - hourly.speed.count("time")).values
    for row in np.flatnonzero(slower):
        text = f"{slower[row]:,} values are not hourly, and model {model.name} leaves them out."
        notes[row].append(Note("not-hourly", text))
    return seen, notes, slower


def _below_limit(
    seen: xr.Dataset, model: Model, by: By, strata: Strata, rule: float
) -> xr.DataArray:
    """Station x group: whether the model would need an annual maximum that was not filed."""
    if "limit" not in seen:
        coords = {**seen.station.coords, **strata.coords(kept_dims(by))}
        return xr.DataArray(False, coords, ("station", *kept_dims(by)))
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
    the model cannot use is blank, with the cause in `unusable`, and the packed `notes` say what was
    left out or assumed.
    """
    model, strata = get_model(model), Strata.of(strata)
    sectors = model.directional or "sector" in kept_dims(by)
    record, notes, slower = _usable_part(observe(record), model, strata, sectors)
    hours, rule = observed_hours(record), MIN_COVERAGE if min_coverage is None else min_coverage
    share = share_of_years(hours, start_month(record))
    ruled = min_coverage is not None or model.short_years == "drop"
    if ruled:
        record, hours = complete_years(record, rule), hours.where(share >= rule, 0)
        notes = [own + more for own, more in zip(notes, describe_dropped(share, rule), strict=True)]
    if ruled or model.short_years == "bounds":
        causes = _too_short(model, (share.values >= rule).sum(axis=1), rule)
    else:
        causes = _too_little(model, record)
    unusable = np.array(causes, dtype=object)
    unusable[~share.values.any(axis=1) & (slower > 0)] = f"model {model.name} needs hourly values"
    if sectors:
        blind = lacks_direction(record) & (unusable == "")
        unusable[blind] = "most hours have no direction, which the sectors need"
    if unusable.any():
        usable = xr.Variable("station", unusable == "")
        record, hours = record.assign(speed=record.speed.where(usable)), hours.where(usable, 0)
    complete = hours.copy(data=((share.values >= rule) & (hours.values > 0)).astype(float))
    summary = model.summarise(record, strata, by).assign(
        years=additive(complete),
        observed_years=additive(hours / HOURS_PER_YEAR),
        unusable=("station", unusable),
        notes=("station", np.array([pack(own) for own in notes], dtype=object)),
    )
    if model.short_years != "storms":
        summary["below_limit"] = _below_limit(record, model, by, strata, rule)
    if model.short_years == "drop":
        return summary
    return summary.assign(complete=complete.where(hours > 0))
