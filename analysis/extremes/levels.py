"""Return levels of a record under any model."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from analysis.extremes.catalogue import get_model
from analysis.extremes.checks.against_record import with_facts
from analysis.extremes.classical.short_years import observed_maxima
from analysis.extremes.from_summary import NEEDS_NETWORK, announce, levels_of_summary
from analysis.extremes.model import Model
from analysis.extremes.solver import PERIODS, period_axis
from analysis.extremes.summary import summarise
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
from analysis.support.defaults import MIN_COVERAGE
from analysis.support.guards import takes
from analysis.support.messages import InputError, Note, note


def _check(record: xr.Dataset, model: Model, by: By, draws: int, confidence: float) -> None:
    kept_dims(by)
    if by not in model.by:
        raise InputError(f"Model {model.name} has no levels by {by}. Use {' or '.join(model.by)}.")
    if model.network and record.sizes["station"] < 2:
        raise InputError(
            f"Station {record.station.item()}: {NEEDS_NETWORK.format(model.name)}. Add stations, "
            "or choose a model of one station, such as B or recommended."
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


def _of_quantity(record: xr.Dataset, variable: str) -> Iterator[Note]:
    """Notes on what the levels are of, where a user could take them for something else."""
    interval, words = record.attrs["interval_hours"], quantity(record, variable)
    highest = all(own.is_maximum(variable) for own in samplings_of(record, variable))
    if interval >= 24 and not highest:
        others = [f"{name} ({quantity(record, name)})" for name in held(record) if name != "speed"]
        advice = f" For design, choose --variable {' or '.join(others[::-1])}." if others else ""
        text = (
            f"These are levels of the {words}. The values are {interval} h apart: unless each is "
            f"the highest of its interval, their levels lie below those of hourly means.{advice}"
        )
        yield Note("no-design-wind", text)
    elif variable != "speed" and "speed" not in held(record):
        yield Note("quantity", f"The record has no mean speeds. These are levels of the {words}.")
    stations, each = record.station.values, np.array(station_quantities(record, variable))
    if len(kinds := dict.fromkeys(each)) > 1:
        listed = "; ".join(f"the {own} at {', '.join(stations[each == own])}" for own in kinds)
        yield Note(
            "quantities-differ", f"The stations' levels are of different quantities: {listed}."
        )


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
        A profile interval takes no draws, and recommended always makes 4,000 with the seed 0.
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
    is lazy, and which `notes` holds as JSON with their codes. The attributes `variable` and
    `quantity` say what the levels are of, and those of `level` give each station's averaging time.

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
        text = "Annual maxima show no storms, so the gumbel model stands in for recommended."
        note(Note("gumbel-stands-in", text))
        model = get_model("gumbel")
    draws = model.draws if draws is None else draws
    periods = period_axis(periods).values.tolist()
    _check(record, model, by, draws, confidence)
    if model.seed is not None:
        draws, seed = draws and model.draws, model.seed
    record, variable = starting_in(record, start_month), choose_variable(record, variable)
    note(*_of_quantity(record, variable))

    def to_summary(part: xr.Dataset) -> xr.Dataset:
        seen = observe(part, variable, vane=by != "year" or model.summarise is not observed_maxima)
        summary = summarise(seen, model, by, strata, min_coverage)
        return with_facts(summary, seen, Strata.of(strata), by)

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
    result.attrs = {
        **cf_attributes("Return levels of the wind"),
        "model": model.name,
        "evidence": record.attrs["evidence"],
        "wind": wind_kind(record),
        "draws": draws,
        "confidence": confidence,
        "seed": seed,
        "min_coverage": min_coverage or (MIN_COVERAGE if model.short_years == "drop" else 0.0),
        "variable": variable,
        "quantity": quantity(record, variable),
        "start_month": start_month or 1,
    } | {key: value for key, value in record.attrs.items() if key in ("correction", "source")}
    return result if is_lazy(result) else announce(result)
