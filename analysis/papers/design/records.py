"""The records of the notebook on design winds: real ones if at hand, or else simulated ones."""

from collections.abc import Mapping, Sequence

import pandas as pd
import xarray as xr

from analysis.datasets import load_at_hand
from analysis.records.record import select
from analysis.trial.climates import CLIMATES

_SHOWN = ("name", "level", "lower", "upper")


def _simulated(climate: str, name: str, seed: int, years: str = "1991-2020") -> xr.Dataset:
    record = CLIMATES[climate].records([seed], years)
    return record.assign_coords(station=[climate], name=("station", [name]))


def hurricane_coast(seed: int) -> xr.Dataset:
    """Two reefs off Florida, or a coast whose cyclones break the anemometer."""
    florida = load_at_hand("florida")
    return _simulated("broken", "Cyclone coast", seed) if florida is None else florida


def gusty_places(seed: int) -> tuple[xr.Dataset, xr.Dataset, str]:
    """Thunderstorms, a record with a false value, and their variable: Phoenix and Houston."""
    if (gusts := load_at_hand("us-gusts")) is not None:
        return select(gusts, "Phoenix"), select(gusts, "Houston"), "gust"
    faulty = _simulated("inland", "Faulty mast", seed)
    faulty.speed.loc[{"time": "2003-04-28T06"}] = 45
    return _simulated("thunder", "Thunder plain", seed), faulty, "speed"


def long_records(seed: int) -> tuple[xr.Dataset, str]:
    """Records that change, and their variable: KNMI's days, or a mast that is moved in 1991."""
    if (days := load_at_hand("knmi-daily")) is not None:
        return days, "max_speed"
    record = _simulated("inland", "Moved mast", seed, "1961-2020")
    moved = record.speed.where(record.time.dt.year < 1991, (0.85 * record.speed).round(1))
    return record.assign(speed=moved), "speed"


def compare(levels: Mapping[str, xr.Dataset], periods: Sequence[float]) -> pd.DataFrame:
    """Some results of `return_levels` as text, by station and name, with a column a period."""
    rows = {}
    for label, every in levels.items():
        result = every.sel(return_period=list(periods))
        for name, *values in zip(*(result[k].values for k in _SHOWN), strict=True):
            texts = ("{:.1f} ({:.1f} to {:.1f})".format(*v) for v in zip(*values, strict=True))
            rows[name, label] = dict(zip(periods, texts, strict=True))
    table = pd.DataFrame.from_dict(rows, "index").rename_axis(["station", "fit"])
    return table.sort_index(level="station", sort_remaining=False)
