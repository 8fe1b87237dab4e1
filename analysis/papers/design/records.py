"""The trial's climates, and the examples of design winds: real if at hand, or else simulated."""

from collections.abc import Sequence

import pandas as pd
import xarray as xr

from analysis.datasets.loading import load_at_hand
from analysis.naming.words import with_headings
from analysis.records.record import select
from analysis.support.defaults import SEED
from analysis.support.messages import InputError
from analysis.trial.climates import CLIMATES, find_climate
from analysis.trial.compare import require_whole
from analysis.trial.scoring import scoring_records


def climates(periods: Sequence[float] = ()) -> pd.DataFrame:
    """The simulated climates of `score_models`, by name, with the `wind` that each is made of.

    Each of the return `periods` in years adds a column of the true levels in m/s. They follow from
    the climate's own formulas, and so have no sampling error.

    Examples
    --------
    >>> from analysis.papers import design
    >>> design.climates().wind["cyclones"]
    'a cyclone every other year'
    >>> round(design.climates([50]).loc["cyclones", 50])
    37
    """
    table = pd.DataFrame({"wind": {name: climate.about for name, climate in CLIMATES.items()}})
    if len(periods):
        truth = {name: climate.truth(periods).to_series() for name, climate in CLIMATES.items()}
        table = table.join(pd.DataFrame(truth).T)
    words = {f"{period:g}": f"True {period:,g}-year level (m/s)" for period in periods}
    return with_headings(table.rename_axis("climate"), words)


def climate_records(climate: str, records: int = 1, seed: int = 0) -> xr.Dataset:
    """The simulated records that `score_models` scores, as the stations of one record.

    Each has 15 years of hourly wind in m/s, and is independent of the others.

    Examples
    --------
    >>> from analysis.papers import design
    >>> design.climate_records("coastal", 2)["name"].values.tolist()
    ['Record 1', 'Record 2']
    """
    find_climate(climate)
    require_whole(1, records=records)
    require_whole(0, seed=seed)
    record = xr.concat(list(scoring_records(climate, records, seed)), "station")
    return record.assign_coords(name=("station", [f"Record {n + 1}" for n in range(records)]))


def _simulated(climate: str, name: str, seed: int, years: str = "1991-2020") -> xr.Dataset:
    record = CLIMATES[climate].records([seed], years)
    return record.assign_coords(station=[climate], name=("station", [name]))


def _hurricanes(seed: int) -> tuple[xr.Dataset, str]:
    florida = load_at_hand("florida")
    return _simulated("broken", "Cyclone coast", seed) if florida is None else florida, "speed"


def _gusts(seed: int) -> tuple[xr.Dataset, str]:
    if (gusts := load_at_hand("us-gusts")) is not None:
        return select(gusts, ["Phoenix", "Houston"]), "gust"
    faulty = _simulated("inland", "Faulty mast", seed)
    faulty.speed.loc[{"time": "2003-04-28T06"}] = 45
    return xr.concat([_simulated("thunder", "Thunder plain", seed), faulty], "station"), "speed"


def _changes(seed: int) -> tuple[xr.Dataset, str]:
    if (days := load_at_hand("knmi-daily")) is not None:
        return days, "max_speed"
    record = _simulated("inland", "Moved mast", seed, "1961-2020")
    moved = record.speed.where(record.time.dt.year < 1991, (0.85 * record.speed).round(1))
    return record.assign(speed=moved), "speed"


def example_record(case: str, seed: int = SEED) -> tuple[xr.Dataset, str]:
    """A record that is hard to take a design wind from, and the variable to take it of.

    It is real if all files of its dataset are in the data folder, and else simulated from the
    `seed`. Nothing is downloaded. The attribute `evidence` says which it is.

    Parameters
    ----------
    case
        "hurricanes": two reefs off Florida (`florida`), or a coast whose cyclones break the
        anemometer. "inland": a station with thunderstorms and then one with a false value, which
        are Phoenix and Houston (`us-gusts`). "changes": KNMI's long daily records (`knmi-daily`),
        or a mast that is moved in 1991.

    Examples
    --------
    >>> from analysis.papers import design
    >>> record, variable = design.example_record("hurricanes")
    >>> variable, bool(record[variable].max() > 30)
    ('speed', True)
    """
    cases = {"hurricanes": _hurricanes, "inland": _gusts, "changes": _changes}
    if case not in cases:
        raise InputError(f"No example {case!r}. Choose from {', '.join(cases)}.")
    require_whole(0, seed=seed)
    return cases[case](seed)
