"""Any model in the trial: against known truth, and on years that it has not seen."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.model import Model
from analysis.extremes.solver import period_axis
from analysis.records.arguments import RECORD
from analysis.records.observing.seen import observe, usual_spacing, vaneless
from analysis.records.variables import choose_variable, is_annual
from analysis.support.guards import takes
from analysis.support.messages import InputError, Note, note
from analysis.trial import scoring, words
from analysis.trial.climates import CLIMATES, find_climate

Models: TypeAlias = str | Model | Sequence[str | Model]
"""One model or several, each a name or a `Model`. The name "all" is every built-in model."""
_NEEDS = {
    "hourly": "hourly values",
    "directional": "wind directions",
    "network": "two records or stations",
}
"""What a model needs if it has this flag."""


def require_whole(least: int, **numbers: int) -> None:
    """Refuse a count or a seed that is no whole number from `least`."""
    for name, value in numbers.items():
        if not isinstance(value, int | np.integer) or value < least:
            raise InputError(f"{name} cannot be {value!r}. Give a whole number from {least}.")


def _listed(models: Models) -> list[str | Model]:
    return list(models) if isinstance(models, list | tuple) else [models]  # type: ignore[list-item]


def _entrants(models: Models, beside: Models | None) -> tuple[list[Model], set[str]]:
    """Every model that takes part, under a unique name, and the names that `models` spells out."""
    known = {model.name: model for model in scoring.entrants()}
    taken = {name.casefold() for name in (*known, *words.MODELS.values())}
    asked = _listed(models)
    rivals = [model.name for model in scoring.finalists()] if beside is None else _listed(beside)
    field: dict[str, Model] = {}
    singly = set()
    for place, given in enumerate([*asked, *rivals]):
        if isinstance(given, Model):
            clash = given.name.casefold() in taken
            model = replace(given, name=f"{given.name} (yours)") if clash else given
            if field.setdefault(model.name, model) != model:
                raise InputError(
                    f"Two models are named {given.name}. Give each its own name, as with "
                    'dataclasses.replace(model, name="other").'
                )
        elif given == "all":
            field |= known
            continue
        elif isinstance(given, str) and given in known:
            model = field.setdefault(given, known[given])
        else:
            raise InputError(
                f"No model {given!r}. Choose from all, {', '.join(known)}, or give a Model, such "
                'as Model.of_maxima("mine", function).'
            )
        singly |= {model.name} if place < len(asked) else set()
    if not field:
        raise InputError("There is no model to score. Name one, such as recommended.")
    return list(field.values()), singly


def _able(field: Sequence[Model], singly: set[str], lacking: Sequence[str]) -> list[Model]:
    """Drop the models that have a `lacking` need. One that was asked for `singly` is refused."""
    notes = []
    for flag in lacking:
        unable = [model.name for model in field if getattr(model, flag)]
        if wanted := [name for name in unable if name in singly]:
            raise InputError(
                f"Model {wanted[0]} needs {_NEEDS[flag]}. Give those, or leave it out."
            )
        if unable:
            text = f"Not scored, for lack of {_NEEDS[flag]}: {', '.join(unable)}."
            notes.append(Note("not-scored", text))
        field = [model for model in field if model.name not in unable]
    note(*notes)
    return list(field)


def score_models(
    models: Models = "recommended",
    climates: str | Sequence[str] | None = None,
    records: int = 12,
    *,
    periods: Sequence[float] = scoring.PERIODS,
    beside: Models | None = None,
    draws: int = 100,
    seed: int = 0,
) -> pd.DataFrame:
    """Score models on simulated climates whose true return levels are known.

    Every model gets the same records, each of 15 years of hourly wind. A climate takes a few
    seconds for every twelve records, and close models need about 200 records to be told apart.

    Parameters
    ----------
    models
        One or several: a `Model`, a name in `MODELS`, a variant that the trial knows, such as
        "gev-ml", or "all". A `Model` with the name of a built-in one is listed as "NAME (yours)".
    climates
        One name or several; None is all. `analysis.papers.design.climates` describes them.
        With one kind of storm: "coastal", "inland", "windy-years", "maxwell" and "fronts".
        With two: "thunder", "squalls", "downslope", "cyclones", "broken", "rare-cyclones" and
        "mixed". With a highest possible speed: "bounded".
    records
        How many records to draw of each climate.
    periods
        Return periods in years.
    beside
        The models to compare with. None is "recommended", "weibull-tail", "pot", and the standard
        estimators "pot-gpd", "gumbel", "gumbel-ml", "gev" and "gev-ml". An empty list is none.
    draws
        Bootstrap draws for the 95 % intervals, or 0 for none. Only "recommended" and the models
        that are named in `models` get intervals.
    seed
        Another seed gives other records.

    Returns
    -------
    A row for each `climate`, `return_period` and `model`. The `bias` and the `rmse` are the mean
    and the root mean square of level less truth, in m/s, without the records that `failed` to give
    a level. In per cent of the `records`: `coverage`, the interval holds the truth; `unsafe`, it
    lies wholly below it; `low`, the level is too low; and `warned`, the model doubted its own fit.
    `width` is the mean interval in per cent of its level, and `intervals` counts those asked for.

    Examples
    --------
    >>> scores = wind.score_models("gumbel", "coastal", records=2, beside="gev", periods=[50])
    >>> scores.loc["coastal", 50][["rmse", "coverage"]].round(1)
            rmse  coverage
    model
    gumbel   1.8      50.0
    gev      1.9       NaN
    """
    names = list(CLIMATES) if climates is None else list(dict.fromkeys(np.ravel(climates).tolist()))
    for name in names or [""]:
        find_climate(name)
    require_whole(1, records=records)
    require_whole(0, draws=draws, seed=seed)
    if 0 < draws < 40:
        raise InputError("An interval needs at least 40 draws. Give more, or 0 for no interval.")
    periods = period_axis(periods).values.tolist()
    field, singly = _entrants(models, beside)
    field = _able(field, singly, ["network"] if records == 1 else [])
    drawn = dict.fromkeys([*singly, "recommended"], draws)
    results = [scoring.known_truth(name, records, drawn, seed, periods, field) for name in names]
    return scoring.truth_scores(pd.concat(results, ignore_index=True))


@takes(record=RECORD)
def score_splits(
    record: xr.Dataset,
    models: Models = "recommended",
    splits: int = 12,
    *,
    beside: Models | None = None,
    variable: str | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Fit models to half of a record's years, and score them on the other half's maxima.

    The score is the quantile loss of the levels for T = 2, 5, 10, 20 and 50 years. A maximum that
    lies d m/s above a level costs d (1 - 1/T), and one d m/s below it costs d / T, so the true
    level costs least in the long run. Each station's loss is divided by its mean annual maximum.

    Parameters
    ----------
    record
        Hourly or daily values of one station or more, with about ten complete years at least.
    models, beside
        As for `score_models`. The recommended model is the yardstick, so it always takes part.
        A model that cannot take the record is left out with a note, unless `models` names it.
    splits, seed
        How many random halvings of the years to make, and their seed.
    variable
        As for `return_levels`.

    Returns
    -------
    A row for each `model`, the best first. `value` is its loss in per cent above the recommended
    model's, with the 95 % interval `lower` to `upper`, and `best` is its chance in per cent of
    having the least loss. Stations share their storms, so those come from resampling whole years.
    `failed` counts the stations and splits with no level, which are dropped for every model.

    Examples
    --------
    >>> scores = wind.score_splits(wind.load(stations="240"), "gumbel", splits=2, beside=[])
    >>> sorted(scores.index), float(scores.value["recommended"])
    (['gumbel', 'recommended'], 0.0)
    """
    require_whole(1, splits=splits)
    require_whole(0, seed=seed)
    if is_annual(record):
        raise InputError(
            "Split samples are scored against the recommended model, which needs storms and not "
            "annual maxima. Give hourly or daily values."
        )
    field, singly = _entrants(models, beside)
    if all(model.name != "recommended" for model in field):
        field += _entrants("recommended", [])[0]
    record = record.compute()
    record = observe(record, choose_variable(record, variable))
    maxima, train = scoring.split_years(record, splits, seed)
    lacks = {
        "hourly": (usual_spacing(record) != 1).all(),
        "directional": vaneless(record).all(),
        "network": record.sizes["station"] == 1,
    }
    field = _able(field, singly, [flag for flag, lacking in lacks.items() if lacking])
    return scoring.split_scores(scoring.split_levels(record, train, field), maxima, train, seed)
