"""Smits's (2001) conclusions, each with its test. Intervals take stations as the cases.

Where his tables allow it, a conclusion is tested on them as well as on a record.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.evidence.conclusions import Conclusion, Effect, Grounds
from analysis.extremes.catalogue import get_model
from analysis.extremes.from_summary import announce, levels_of_summary
from analysis.extremes.model import Model
from analysis.extremes.rijkoort.models import compound_curve, printed_levels
from analysis.extremes.rijkoort.persistence import line_log_q
from analysis.extremes.solver import solve
from analysis.extremes.summary import summarise
from analysis.papers.provenance import tested_on
from analysis.papers.rijkoort.tables import halves
from analysis.papers.smits.nine_models import LONGEST, TABLES, Steps
from analysis.papers.smits.steps import percent_below
from analysis.strata import Strata
from analysis.support.messages import InputError

_on = partial(tested_on, "smits")
_table = partial(published.table, "smits")
_CELLS = ["season", "sector"]
_HIS = Grounds("smits", "his tables of 12 stations")
_AVERAGED = {"individual": "BC", "harmonic": "EF", "smoothed": "HI"}


def _far_level(record: xr.Dataset, model: Model, strata: Strata | None) -> xr.DataArray:
    """The 10,000-year level of a fit that no table shows, so only its gaps are announced."""
    levels = levels_of_summary(summarise(record, model, strata=strata), model, [LONGEST])
    levels = announce(levels.assign(notes=xr.full_like(levels["notes"], "")))
    return levels.level.squeeze("return_period", drop=True)


def reproduction_is_sensitive() -> Conclusion:
    """Test section 4.4's claim on his refit, with Tables A.4 and B.4."""
    miss = (_table("B.4") - _table("A.4")).abs()
    return _HIS.test(
        "4.4",
        "His refit departs from Rijkoort's levels more at long periods than at short ones",
        "the median growth of the difference from 10 to 1,000 years",
        Effect.median(miss["1000"] - miss["10"]),
        unit="m/s",
        above=0,
    )


def _steps(far: pd.DataFrame, shape: pd.Series, calms: pd.Series, on: Grounds) -> list[Conclusion]:
    """Section 5.1 from 10,000-year levels by station and model, infinite where there is none."""
    found = [
        on.test(
            "5.1.2",
            "The persistence correction raises the far levels",
            "the mean of model B less model A at 10,000 years",
            Effect.mean(far.B - far.A),
            unit="m/s",
            above=0,
        ),
        on.test(
            "5.1.5",
            "Harmonic smoothing changes little once each station has its own q",
            "the median distance of model E from model B at 10,000 years",
            Effect.median((far.E - far.B).abs()),
            unit="m/s",
            below=1,
        ),
        on.test(
            "5.1.6",
            "Stations with more calms have a lower shape",
            "the correlation of the hours below 1 m/s with the mean shape",
            Effect.correlation(*calms.align(shape, join="inner")),
            below=0,
        ),
    ]
    if "C" not in far:
        return found
    harm = {kind: far[pair[1]] - far[pair[0]] for kind, pair in _AVERAGED.items()}
    return [
        *found,
        on.test(
            "5.1.3",
            "With individual parameters, averaging q over the stations generally raises the levels",
            "the median of model C less model B at 10,000 years",
            Effect.median(harm["individual"]),
            unit="m/s",
            above=0,
        ),
        *(
            on.test(
                place,
                f"With {kind} parameters, averaging q inflates the levels where the shape is low",
                f"the rank correlation of the mean shape with model {_AVERAGED[kind][1]} less "
                f"model {_AVERAGED[kind][0]} at 10,000 years",
                Effect.correlation(*shape.rank().align(harm[kind].rank(), join="inner")),
                below=0,
            )
            for kind, place in zip(_AVERAGED, ("5.1.3", "5.1.6", "5.1.9"), strict=True)
        ),
    ]


def steps_as_printed() -> list[Conclusion]:
    """Section 5.1 on Tables 5.2 to 5.15. A star there is a level too high to compute."""
    far = pd.DataFrame({letter: _table(n)["10000"] for letter, n in TABLES.items()})
    return _steps(far.fillna(np.inf), _table("B.1")["shape"], _table("5.12").percent, _HIS)


def steps_on_record(record: xr.Dataset, steps: Steps, levels: xr.Dataset) -> list[Conclusion]:
    """Section 5.1 on a record's models A to I."""
    far = levels.level.sel(return_period=LONGEST).transpose("station", "model").to_pandas()
    shape, cells = steps.fitted["shape"].mean(_CELLS).to_series(), steps.cells("B")
    speed = solve(compound_curve(cells, "cell"), [LONGEST]).level.squeeze("return_period")
    below = (line_log_q(cells, speed, cells.scale) < 0).where(cells.A.notnull() & speed.notnull())
    return [
        *_steps(far.fillna(np.inf), shape, percent_below(record, 1), _on(record)),
        _on(record).test(
            "5.1.2",
            "The persistence correction acts as a tail correction",
            "the share of cells with q below 1 at their 10,000-year level",
            Effect.mean(100 * below.mean(_CELLS)),
            unit="%",
            above=50,
        ),
    ]


def _contradicts(year: xr.DataArray, sectors: xr.DataArray, on: Grounds) -> Conclusion:
    excess = (sectors.max("sector") - year).sel(return_period=LONGEST)
    return on.test(
        "5.2",
        "Constant factors make a sector's level exceed that of all directions",
        "the number of stations at which one does at 10,000 years",
        Effect.exact((excess > 1e-3).sum()),
        above=0,
    )


def contradictions(record: xr.Dataset, steps: Steps) -> list[Conclusion]:
    """Section 5.2, on his Tables B.1 to B.3 and on a record."""
    his = (printed_levels("smits", "I", [LONGEST], by).level for by in ("year", "sector"))
    ours = (steps.levels(steps.final, [LONGEST], by).level for by in ("year", "sector"))
    return [_contradicts(*his, _HIS), _contradicts(*ours, _on(record))]  # type: ignore[call-arg]


def classes_matter_little(record: xr.Dataset, yearly: pd.DataFrame) -> Conclusion:
    """Section 5.3, from 10,000-year levels by station and definition, the original first."""
    shift = 100 * (yearly.iloc[:, 1:].div(yearly.iloc[:, 0], axis=0) - 1).abs()
    return _on(record).test(
        "5.3",
        "The choice of seasons and sectors matters little",
        "the mean change of the all-year 10,000-year level under other classes",
        Effect.mean(shift.mean(axis=1)),
        unit="%",
        below=5,
    )


def threshold_helps(experiment: pd.DataFrame) -> Conclusion:
    """Section 6.1, from `calm_experiment`."""
    change = experiment.adjusted.iloc[-1] - experiment.adjusted.iloc[0]
    stalling = f"simulated stalling at {experiment.attrs['station']}"
    return Grounds("smits", stalling, "simulated").test(
        "6.1",
        "A threshold keeps excess calms from moving the levels",
        "the change of the adjusted model's 1,000-year level as an anemometer stalls",
        Effect.exact(abs(change)),
        unit="m/s",
        below=1,
    )


def adjusted_model(
    record: xr.Dataset, adjusted: xr.DataArray, contradicted: int, strata: Strata | None
) -> list[Conclusion]:
    """Sections 6.2 and 6.3, from the levels of `adjusted` and the count of its contradictions."""
    own_q = _far_level(record, get_model("B"), strata)
    return [
        _on(record).test(
            "6.2",
            "Adding 1 to q takes away the structural rise of the far levels",
            "the mean of the adjusted model less model B at 10,000 years",
            Effect.mean(adjusted.sel(return_period=LONGEST) - own_q),
            unit="m/s",
            below=0,
        ),
        _on(record).test(
            "6.3",
            "Factors between sectors and seasons that tend to 1 remove the contradictions",
            "the number of sector and season levels above the year's",
            Effect.exact(contradicted),
            below=1,
        ),
    ]


def more_robust(record: xr.Dataset, model: Model, strata: Strata | None) -> Conclusion:
    """Chapter 8 on "storm-persistence" or "markov". We read robust as steady from half to half."""

    def change(own: Model) -> xr.DataArray:
        first, second = (_far_level(half, own, strata) for half in halves(record).values())
        return 200 * abs(first - second) / (first + second)

    on = _on(record)
    try:
        effect = Effect.mean(change(model) - change(get_model("B")))
    except InputError:
        effect = None
        on = replace(on, rests_on=f"{on.rests_on}, of which a half is too short to give levels")
    subject = "The Markov chain" if model.name == "markov" else "Persistence counted from storms"
    return on.test(
        "chapter 8",
        f"{subject} gives robust levels",
        "the change of its 10,000-year level between the record's halves, less model B's",
        effect,
        unit="%",
        below=0,
    )


def gev_is_unrealistic(
    record: xr.Dataset | None = None, levels: xr.Dataset | None = None
) -> Conclusion:
    """Section 7.1, on a record's combined GEV or else on Table 7.1."""
    table = _table("7.1").rename(columns=int) if levels is None else levels.level.to_pandas()
    on = _HIS if record is None else _on(record)
    return on.test(
        "7.1",
        "The combined GEV's far levels are unrealistically high",
        "the median ratio of its 10,000-year to its 10-year level, which is about 1.6 in model B,",
        Effect.median(table[LONGEST].fillna(np.inf) / table[10]),
        above=2,
    )


def gev_causes(record: xr.Dataset, outside: xr.Dataset) -> list[Conclusion]:
    """Section 7.1: too few hours in a cell, and too few years."""
    short = _table("7.1")["10000"].rename(index=published.stations()["name"])
    return [
        _on(record).test(
            "7.1",
            "Many of the cells' annual maxima are not from their cell's tail",
            "the share below their cell's 90th percentile",
            Effect.mean(outside.below_90),
            unit="%",
            above=10,
        ),
        _HIS.test(
            "7.1",
            "Longer records lessen the combined GEV's excess",
            "the median of Table 7.3 less Table 7.1 at 10,000 years",
            Effect.median(_table("7.3")["10000"] - short),
            unit="m/s",
            below=0,
        ),
    ]
