"""Smits's (2001) conclusions and ledger rows, gathered by chapter for `Page.check`."""

from dataclasses import replace

import pandas as pd
import xarray as xr

from analysis.evidence.conclusions import Checks
from analysis.extremes.catalogue import get_model
from analysis.extremes.smits.conditional import THRESHOLD
from analysis.papers.smits import conclusions, printed
from analysis.papers.smits.nine_models import LONGEST, Steps
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.strata import Strata
from analysis.support.guards import KNOWN, LEVELS, NUMBERS, STEPS_OF_SMITS, Kind, frame_of, takes

_OF_MODELS = replace(
    LEVELS.holding("level", "return_period", "model"), remedy="Give the result of steps.levels()"
).at(LONGEST)
_STALLING = Kind("an experiment", "Give the result of smits.calm_experiment", frame_of("adjusted"))
_BY_CLASSES = Kind(
    "a level of each station for each choice of strata",
    "Give a Dataset with a variable along `station` for each choice, the original one first",
    lambda data: (
        isinstance(data, xr.Dataset)
        and len(data) > 1
        and all(set(own.dims) <= {"station"} and NUMBERS.fits(own) for own in data.values())
        and not any(kind.fits(data) for kind in KNOWN)
    ),
).by_station()
_CONTRADICTED = Kind(
    "counts of contradictions",
    "Give the result of smits.contradictions",
    lambda table: isinstance(table, pd.DataFrame | pd.Series) and "sectors" in table.index,
)
_OUTSIDE = Kind(
    "shares of maxima",
    "Give the result of smits.maxima_outside_tail",
    lambda data: hasattr(data, "below_90"),
)


def check_reproduction() -> Checks:
    """Section 4.4's conclusion, and the numbers of chapters 3 and 4 that follow from printed ones.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> conclusion, *rows = smits.check_reproduction()
    >>> conclusion.place, conclusion.evidence
    ('4.4', 'printed')
    """
    return [
        conclusions.reproduction_is_sensitive(),
        printed.copy_of_rijkoort_rows(),
        printed.reproduction_rows(),
        printed.level_rows(),
        printed.storm_example_rows(),
    ]


@takes(
    record=RECORD_IN_MEMORY,
    steps=STEPS_OF_SMITS,
    levels=_OF_MODELS,
    stalling=_STALLING,
    by_classes=_BY_CLASSES,
)
def check_evaluation(
    record: xr.Dataset,
    steps: Steps,
    levels: xr.Dataset,
    stalling: pd.DataFrame | None = None,
    by_classes: xr.Dataset | None = None,
) -> Checks:
    """Chapter 5's conclusions on Smits's tables and on a record, and its worked numbers.

    Parameters
    ----------
    steps, levels
        `Steps.of` the record, and the `levels` of all its models, with 10,000 years among them.
    stalling
        A `calm_experiment`, to test section 6.1.
    by_classes
        The stations' 10,000-year level (m/s) as one variable for each definition of the seasons
        and sectors, the original first, to test section 5.3.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> record = wind.load(stations="240", years="1962-1966")
    >>> steps = smits.Steps.of(record)
    >>> first = smits.check_evaluation(record, steps, steps.levels(periods=[10000]))[0]
    >>> first.statement, first.evidence, first.outcome
    ('The persistence correction raises the far levels', 'printed', 'held')
    """
    found: Checks = [
        *conclusions.steps_as_printed(),
        *conclusions.steps_on_record(record, steps, levels),
    ]
    if stalling is not None:
        found.append(conclusions.threshold_helps(stalling))
    found += conclusions.contradictions(record, steps)
    if by_classes is not None:
        yearly = by_classes.reset_coords(drop=True).to_dataframe()
        found.append(conclusions.classes_matter_little(record, yearly))
    return [*found, printed.evaluation_rows()]


@takes(
    "record",
    "levels",
    record=RECORD_IN_MEMORY,
    levels=LEVELS.at(LONGEST),
    contradicted=_CONTRADICTED,
)
def check_adjustments(
    record: xr.Dataset,
    levels: xr.Dataset,
    contradicted: pd.DataFrame,
    strata: Strata | None = None,
    threshold: float = THRESHOLD,
) -> Checks:
    """The conclusions of sections 6.2 and 6.3, and of chapter 8 on persistence from storms.

    Parameters
    ----------
    levels, contradicted
        The `return_levels` of the model "adjusted", with 10,000 years, and its `contradictions`.
    strata, threshold
        As for those levels; the threshold is in whole m/s.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> record, groups = wind.load(stations="240", years="1962-1966"), ("year", "sector", "season")
    >>> levels = [wind.return_levels(record, "adjusted", [10000], by=by, draws=0) for by in groups]
    >>> counts = smits.contradictions(*(own.level for own in levels))
    >>> [one.place for one in smits.check_adjustments(record, levels[0], counts)]
    ['chapter 8', '6.2', '6.3']
    """
    cases = contradicted.loc[["sectors", "seasons"]].to_numpy().sum()
    return [
        conclusions.more_robust(
            record, get_model("storm-persistence", threshold=threshold), strata
        ),
        *conclusions.adjusted_model(record, levels.level, cases, strata),
    ]


@takes(record=RECORD_IN_MEMORY, levels=LEVELS.at(10, LONGEST), outside=_OUTSIDE)
def check_alternatives(
    record: xr.Dataset, levels: xr.Dataset, outside: xr.Dataset, strata: Strata | None = None
) -> Checks:
    """Chapter 7's conclusions on Smits's tables and on a record, and its worked numbers.

    Parameters
    ----------
    levels, outside
        The `return_levels` of the model "combined-gev", with 10 and 10,000 years, and the
        record's `maxima_outside_tail`.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> record = wind.load(stations="240", years="1962-1966")
    >>> levels = wind.return_levels(record, "combined-gev", draws=0)
    >>> outside = smits.maxima_outside_tail(record, wind.annual_maxima(record, "cell"))
    >>> first = smits.check_alternatives(record, levels, outside)[0]
    >>> first.statement, first.outcome
    ("The combined GEV's far levels are unrealistically high", 'held')
    """
    return [
        conclusions.gev_is_unrealistic(),
        conclusions.gev_is_unrealistic(record, levels),
        *conclusions.gev_causes(record, outside),
        conclusions.more_robust(record, get_model("markov"), strata),
        printed.alternatives_rows(),
    ]
