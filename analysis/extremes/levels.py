"""Return levels of a record under any model."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import xarray as xr

from analysis.extremes.bootstrap import intervals
from analysis.extremes.catalogue import get_model
from analysis.extremes.checks.against_record import FACTS, check_levels, record_facts
from analysis.extremes.checks.change_remarks import change_remarks
from analysis.extremes.model import Model, Remarked, pool
from analysis.extremes.solver import PERIODS, period_axis, solve
from analysis.extremes.summary import summarise
from analysis.extremes.years import MIN_COVERAGE
from analysis.records.arguments import RECORD
from analysis.records.observing.seen import observe
from analysis.records.record import POTENTIAL, cf_attributes, starting_in, wind_kind
from analysis.records.sampling import as_attributes, samplings_of
from analysis.records.variables import (
    choose_variable,
    held,
    is_annual,
    quantity,
    station_quantities,
)
from analysis.strata import By, Strata, kept_dims
from analysis.support.chunks import is_lazy, map_stations
from analysis.support.guards.check import takes
from analysis.support.messages import InputError, note

_LONG_NAMES = {
    "return_period": "return period",
    "years": "complete years",
    "observed_years": "observed time in years",
    "failed": "draws that gave no level",
    "reason": "why there is no value",
    "remarks": "what was left out or is in doubt",
}
_BELOW_LIMIT = (
    "an annual maximum lies below the reporting limit, so only pot or recommended can tell"
)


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

    If it has the `record_facts` too, the levels are checked against them. `corrected` says that
    it is of potential wind.
    """
    facts = summary[FACTS] if FACTS[0] in summary else None
    summary = summary.drop_vars(FACTS, errors="ignore")
    sample = pool(summary)
    curve = model.estimate(sample, by)
    result = solve(curve, periods)
    usable = summary.unusable == ""
    if model.network and usable.sum() < 2:
        result["reason"] = xr.full_like(result.reason, _needs_network(model))
    if "below_limit" in summary:
        result["reason"] = result.reason.where(~summary.below_limit, _BELOW_LIMIT)
    result["reason"] = result.reason.where(usable, summary.unusable)
    result["level"] = result.level.where(result.reason == "")
    if draws and isinstance(curve, Remarked) and curve.interval:
        bounds = curve.interval(periods, confidence)
        bounds["failed"] = xr.zeros_like(result.level, int)
    elif draws:
        bounds = intervals(summary, model, periods, by, draws, confidence, seed)
    else:
        blank = xr.full_like(result.level, np.nan)
        bounds = xr.Dataset({"lower": blank, "upper": blank, "failed": xr.zeros_like(blank, int)})
    for end in ("lower", "upper"):
        attrs = {"units": "m s-1", "long_name": f"{end} end of the {confidence:.0%} interval"}
        result[end] = bounds[end].where(result.level.notnull()).drop_attrs(deep=False)
        result[end].attrs = attrs
    result["failed"] = bounds.failed.drop_attrs(deep=False)
    said = (
        [(r if isinstance(r, str) else "\n".join(n.sentence for n in r) for r in curve.remarks())]
        if isinstance(curve, Remarked)
        else []
    )
    if facts is not None:
        whole = facts.record_maximum.where(summary.years > 0)
        checked = check_levels(summary, facts, model, curve, by)
        said += [checked, facts.record_doubts.values, change_remarks(whole, corrected)]
    remarks = [
        "\n".join(filter(None, [dropped, *lines * bool(ok)]))
        for dropped, ok, *lines in zip(summary.dropped.values, usable.values, *said, strict=True)
    ]
    result["remarks"] = ("station", np.array(remarks, dtype=object))
    result["observed_years"] = sample.observed_years.drop_attrs(deep=False)
    result["years"] = sample.years.fillna(0).astype(int).drop_attrs(deep=False)
    return result.transpose("station", *kept_dims(by), "return_period")


def _needs_network(model: Model) -> str:
    return f"model {model.name} pools a network and needs at least two usable stations"


def _check(record: xr.Dataset, model: Model, by: By, draws: int, confidence: float) -> None:
    kept_dims(by)
    if by not in model.by:
        raise InputError(f"Model {model.name} has no levels by {by}. Use {' or '.join(model.by)}.")
    if model.network and record.sizes["station"] < 2:
        raise InputError(
            f"Station {record.station.item()}: {_needs_network(model)}. Add stations, or choose "
            "a model of one station, such as B or recommended."
        )
    interval = record.attrs["interval_hours"]
    if interval != 1 and model.hourly:
        raise InputError(
            f"Model {model.name} needs hourly values, and these are {interval} h apart. "
            "Use recommended, pot, gumbel or gev."
        )
    if is_annual(record) and by != "year":
        raise InputError(f"A list of annual maxima has no levels by {by}. Give dated values.")
    if is_annual(record) and model.short_years == "storms":
        raise InputError(f"Model {model.name} needs storms, not annual maxima. Use gumbel or gev.")
    if draws < 0 or 0 < draws < 40 or not 0 < confidence < 1:
        raise InputError("An interval needs at least 40 draws and a confidence such as 0.95.")


def _say_quantity(record: xr.Dataset, variable: str) -> None:
    interval, words = record.attrs["interval_hours"], quantity(record, variable)
    highest = all(own.is_maximum(variable) for own in samplings_of(record, variable))
    if interval >= 24 and not highest:
        others = [f"{name} ({quantity(record, name)})" for name in held(record) if name != "speed"]
        advice = f" For design, choose --variable {' or '.join(others[::-1])}." if others else ""
        note(
            f"These are levels of the {words}. The values are {interval} h apart: unless each is "
            f"the highest of its interval, their levels lie below those of hourly means.{advice}"
        )
    elif variable != "speed" and "speed" not in held(record):
        note(f"The record has no mean speeds. These are levels of the {words}.")
    stations = defaultdict(list)
    for station, own in zip(
        record.station.values, station_quantities(record, variable), strict=True
    ):
        stations[own].append(station)
    if len(stations) > 1:
        each = "; ".join(f"the {own} at {', '.join(ids)}" for own, ids in stations.items())
        note(f"The stations' levels are of different quantities: {each}.")


def announce(result: xr.Dataset) -> xr.Dataset:
    """Compute `return_levels`' result and give its remarks, gaps and failed draws as notes.

    Raises `InputError` if there is no level at all.
    """
    result = result.compute()
    stations = defaultdict(list)
    for row, station in enumerate(result.station.values):
        reasons = result.reason.values[row].ravel()
        lines = result.remarks.values[row].splitlines()
        for reason in dict.fromkeys(reasons[reasons != ""]):
            lines.append(
                f"{(reasons == reason).sum()} of {reasons.size} levels are missing: {reason}."
            )
        if failed := result.failed.values[row].ravel()[reasons == ""].max(initial=0):
            lines.append(f"Up to {failed} of {result.attrs['draws']} draws gave no level.")
        for line in filter(None, lines):
            stations[line].append(station)
    of = (
        "" if result.attrs.get("variable", "speed") == "speed" else f" ({result.attrs['quantity']})"
    )
    lines = [f"Station {', '.join(ids)}{of}: {line}" for line, ids in stations.items()]
    if result.level.isnull().all():
        remedy = "Add data, give a lower --min-coverage, or choose another model."
        raise InputError(" ".join([*lines[:4], remedy]))
    for line in lines:
        note(line)
    return result


@takes(record=RECORD)
def return_levels(
    record: xr.Dataset,
    model: str | Model = "recommended",
    periods: Sequence[float] = PERIODS,
    *,
    by: By = "year",
    strata: Strata | None = None,
    draws: int | None = None,
    confidence: float = 0.95,
    seed: int = 0,
    min_coverage: float | None = None,
    variable: str | None = None,
    start_month: int | None = None,
) -> xr.Dataset:
    """The speeds in m/s that a year's maximum exceeds once in T years on average, with intervals.

    The return level of the period T is exceeded with probability 1/T in any one year.

    Parameters
    ----------
    record
        From `read` or `load`. If it is backed by Dask, so is the result.
    model
        A name in `MODELS`, or a `Model`.
    periods
        Return periods T in years.
    by
        "year" (all seasons and directions), "season", "sector" or "cell".
    draws, confidence, seed
        The bootstrap over whole years. None takes the model's default; 0 gives no interval.
        A posterior or a profile interval takes no draws and no seed.
    min_coverage
        Leave out every year of which less than this share was observed. With None, the papers'
        models ask 0.9; the others use every storm, and a short year's maximum as a lower bound.
    variable
        "speed", "gust" or "max_speed". None is the first of them that the record holds.
    start_month
        The month in which years start, as 7 to keep a northern winter whole. None is January.

    Returns
    -------
    Dataset on station x [season, sector] x return_period: `level`, `lower` and `upper` in m/s,
    `reason` where a level is NaN, `failed` draws, the complete `years`, all `observed_years`, and
    `remarks` on what was left out or is in doubt, which are also given as notes unless the result
    is lazy. The attributes `variable` and `quantity` say what the levels are of, and those
    of `level` give each station's averaging time.

    Examples
    --------
    >>> levels = wind.return_levels(wind.load(stations="240"), "gumbel", periods=[10, 1000])
    >>> wind.to_table(levels[["level", "lower", "upper"]]).round()
                            level  lower  upper
    station  return_period
    Schiphol 10              23.0   22.0   24.0
             1000            30.0   26.0   32.0
    """
    model = get_model(model)
    if is_annual(record) and model.name == "recommended" and model.short_years == "storms":
        note("Annual maxima show no storms, so the gumbel model stands in for recommended.")
        model = get_model("gumbel")
    draws = model.draws if draws is None else draws
    periods = period_axis(periods).values.tolist()
    _check(record, model, by, draws, confidence)
    record, variable = starting_in(record, start_month), choose_variable(record, variable)
    _say_quantity(record, variable)

    def to_summary(part: xr.Dataset) -> xr.Dataset:
        part = observe(part, variable)
        facts = record_facts(part, variable, Strata.of(strata), by)
        return summarise(part, model, by, strata, min_coverage).assign(facts)

    summary = map_stations(to_summary, record.drop_vars("set_aside", errors="ignore"))
    if model.network and is_lazy(summary):
        summary = summary.chunk(station=-1)
    options = periods, by, draws, confidence, seed, wind_kind(record) == POTENTIAL
    result = map_stations(lambda part: levels_of_summary(part, model, *options), summary)
    samplings, hours = samplings_of(record, variable), record.attrs["interval_hours"]
    result.level.attrs |= as_attributes(variable, record.station.values, samplings, hours)
    result.level.attrs.pop("cell_methods", None)  # a level has no time
    result.level.attrs["long_name"] = f"return level of the {quantity(record, variable)}"
    labels = {**record.station.coords, **Strata.of(strata).coords(kept_dims(by))}
    for key, label in labels.items():
        result[key].attrs = dict(label.attrs)
    for name, words in _LONG_NAMES.items():
        result[name].attrs["long_name"] = words
    result.attrs = {
        **cf_attributes("Return levels of the wind"),
        "model": model.name,
        "evidence": record.attrs["evidence"],
        "wind": wind_kind(record),
        "draws": draws,
        "confidence": confidence,
        "seed": seed,
        "min_coverage": min_coverage or MIN_COVERAGE * (model.short_years == "drop"),
        "variable": variable,
        "quantity": quantity(record, variable),
        "start_month": start_month or 1,
    } | {key: value for key, value in record.attrs.items() if key in ("correction", "source")}
    return result if is_lazy(result) else announce(result)
