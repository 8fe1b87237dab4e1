"""From a model's yearly summary to its levels, with their intervals and the notes on them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from analysis.extremes.bootstrap import intervals
from analysis.extremes.checks.against_record import CHECKED, FACTS, check_levels
from analysis.extremes.checks.steadiness import change_remarks
from analysis.extremes.model import Model, Remarked, pool
from analysis.extremes.solver import PERIODS, Curve, period_axis, solve
from analysis.strata import By, kept_dims
from analysis.support.messages import InputError, Note, merged, note, pack, unpack

NEEDS_NETWORK = "model {} pools a network and needs at least two usable stations"
_BELOW_LIMIT = (
    "an annual maximum lies below the reporting limit, so only pot or recommended can tell"
)
_LONG_NAMES = {
    "return_period": "return period",
    "years": "complete years",
    "observed_years": "observed time in years",
    "failed": "draws that gave no level",
    "reason": "why there is no value",
    "remarks": "what was left out or is in doubt",
    "notes": "the remarks as JSON, each with its code and severity",
}


def _reasons(solved: xr.Dataset, summary: xr.Dataset, model: Model) -> xr.Variable:
    """Why each level is missing, or "". What is wrong with the record comes before the solver's."""
    reason, unusable = solved.reason.variable, summary.unusable.variable
    if model.network and (unusable == "").sum() < 2:
        reason = reason.copy(data=np.full(reason.shape, NEEDS_NETWORK.format(model.name), object))
    if "below_limit" in summary:
        reason = reason.where(~summary.below_limit.variable, _BELOW_LIMIT)
    return reason.where(unusable == "", unusable)


def _solved(
    curve: Curve, periods: Sequence[float], checked: bool
) -> tuple[xr.Dataset, xr.DataArray]:
    """The levels of these periods, and from the same search those that the checks need."""
    axis = period_axis(periods)
    every = list(dict.fromkeys([*axis.values.tolist(), *(CHECKED if checked else ())]))
    solved = solve(curve, every)
    asked = solved.isel(return_period=slice(axis.size)).assign_coords(axis.coords)
    return asked, solved.level.isel(return_period=[every.index(t) for t in CHECKED if checked])


def levels_of_summary(
    summary: xr.Dataset,
    model: Model,
    periods: Sequence[float] = PERIODS,
    by: By = "year",
    draws: int = 0,
    confidence: float = 0.95,
    seed: int = 0,
    corrected: bool = False,
) -> xr.Dataset:
    """Return levels from `summarise`'s result, which models with one summary can share.

    If it comes `with_facts`, the levels are checked against them. `corrected` says that it is of
    potential wind.
    """
    facts = summary[FACTS] if FACTS[0] in summary else None
    summary = summary.drop_vars(FACTS, errors="ignore")
    sample = pool(summary)
    curve = model.estimate(sample, by)
    result, checked = _solved(curve, periods, facts is not None)
    reason = _reasons(result, summary, model)
    level = result.level.variable.where(reason == "")
    blank = level.copy(data=np.full(level.shape, np.nan))
    found = {"level": level, "reason": reason, "lower": blank, "upper": blank}
    found["failed"] = xr.Variable(level.dims, np.zeros(level.shape, int))
    if draws:
        if isinstance(curve, Remarked) and curve.interval:
            bounds = curve.interval(periods, confidence)
        else:
            bounds = intervals(summary, model, periods, by, draws, confidence, seed)
        found |= {str(key): own.variable for key, own in bounds.items()}
    for end in ("lower", "upper"):
        found[end] = found[end].where(level.notnull())
        words = f"{end} end of the {confidence:.0%} interval"
        found[end].attrs = {"units": "m s-1", "long_name": words}

    said: list[Iterable[Iterable[Note]]] = [curve.remarks()] if isinstance(curve, Remarked) else []
    if facts is not None:
        whole = facts.record_maximum.where(summary.years.variable > 0)
        said += [check_levels(summary, facts, model, checked, by)]
        said += [map(unpack, facts.record_notes.values), change_remarks(whole, corrected)]
    notes = [unpack(own) for own in summary.notes.values]
    for own, unusable, *more in zip(notes, summary.unusable.values, *said, strict=True):
        own += [one for part in more for one in part if not unusable]
        own.sort(key=lambda one: -one.severity)
    remarks = ["\n".join(one.sentence for one in own) for own in notes]
    result = result.assign(
        **found,
        remarks=("station", np.array(remarks, dtype=object)),
        notes=("station", np.array([pack(own) for own in notes], dtype=object)),
        observed_years=("station", sample.observed_years.values),
        years=("station", np.nan_to_num(sample.years.values).astype(int)),
    )
    result = result.assign_coords(summary.station.coords)
    for name, words in _LONG_NAMES.items():
        result.variables[name].attrs = result.variables[name].attrs | {"long_name": words}
    return result.transpose("station", *kept_dims(by), "return_period")


def station_notes(levels: xr.Dataset) -> list[list[Note]]:
    """Each station's notes on a result of `return_levels`, missing levels and failed draws too.

    A result from a file of format 1 or 2 has only the sentences of its `remarks`.
    """
    found = []
    packed = levels["notes"].values if "notes" in levels else None
    every, failures = levels.reason.values, levels.failed.values
    for row, (reasons, failed) in enumerate(zip(every, failures, strict=True)):
        if packed is None:
            notes = [Note("remark", line) for line in levels.remarks.values[row].splitlines()]
        else:
            notes = unpack(packed[row])
        for reason in dict.fromkeys(reasons[reasons != ""]):
            text = f"{(reasons == reason).sum()} of {reasons.size} levels are missing: {reason}."
            notes.append(Note("missing-levels", text, values={"reason": reason}))
        if most := failed[reasons == ""].max(initial=0):
            text = f"Up to {most} of {levels.attrs['draws']} draws gave no level."
            notes.append(Note("failed-draws", text))
        found.append(notes)
    return found


def announce(result: xr.Dataset) -> xr.Dataset:
    """Compute `return_levels`' result, and give its `station_notes`.

    Raises `InputError` if there is no level at all.
    """
    result = result.compute()
    about = "" if result.attrs.get("variable", "speed") == "speed" else result.attrs["quantity"]
    each = zip(result.station.values, station_notes(result), strict=True)
    notes = [replace(one.at(station), about=about) for station, own in each for one in own]
    if result.level.isnull().all():
        causes = sorted(merged(notes), key=lambda one: one.code != "missing-levels")
        remedy = "Add data, give a lower --min-coverage, or choose another model."
        raise InputError(" ".join([*map(str, causes[:4]), remedy]))
    note(*notes)
    return result
