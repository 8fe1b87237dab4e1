"""Smits (2001), chapters 4 and 5: the nine models on a record, and the experiments on them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import xarray as xr

from analysis.errors import note
from analysis.extremes.bootstrap import draw_years
from analysis.extremes.catalogue import get_model
from analysis.extremes.levels import announce, levels_of_summary, return_levels
from analysis.extremes.model import pool
from analysis.extremes.rijkoort.models import STEPS, compound_curve, model_cells
from analysis.extremes.rijkoort.persistence import TIES, Ties, line_log_q
from analysis.extremes.smits.adjusted import above_median, adjusted_curve
from analysis.extremes.solver import PERIODS, solve
from analysis.extremes.summary import summarise
from analysis.naming.tables import frame
from analysis.papers.rijkoort.tables import halves, line_table
from analysis.parent.frequency import cumulative, tabulate
from analysis.parent.rijkoort.compound import fit_cube
from analysis.strata import By, Strata
from analysis.strata.counting import share_calms

TABLES = {m: f"5.{n}" for m, n in zip(STEPS, (2, 3, 4, 8, 9, 10, 13, 14, 15), strict=True)}
LONGEST = PERIODS[-1]


@dataclass(frozen=True)
class Steps:
    """A record's complete years, counted and fitted once for all of the models A to I."""

    summary: xr.Dataset
    fitted: xr.Dataset
    _made: dict[tuple[str, Ties], xr.Dataset] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, record: xr.Dataset, strata: Strata | None = None) -> "Steps":
        """Count and fit; raises `InputError` if no station has enough years."""
        summary = summarise(record, "A", strata=strata)
        announce(levels_of_summary(summary, get_model("A"), [10]))
        return cls.of_summary(summary.isel(station=(summary.unusable == "").values))

    @classmethod
    def of_summary(cls, summary: xr.Dataset) -> "Steps":
        """Fit a summary that is already counted."""
        return cls(summary, fit_cube(share_calms(pool(summary))))

    def models(self, letters: Iterable[str] = STEPS) -> list[str]:
        """Those of these models that the record supports."""
        alone = self.summary.sizes["station"] < 2
        lost = [letter for letter in letters if alone and get_model(letter).network]
        if lost:
            note(f"Models {', '.join(lost)} pool a network and need at least two stations.")
        return [letter for letter in letters if letter not in lost]

    def cells(self, letter: str, ties: Ties = "spread") -> xr.Dataset:
        """A model's cell parameters and q-lines."""
        if (letter, ties) not in self._made:
            self._made[letter, ties] = model_cells(self.fitted, self.summary, letter, ties)
        return self._made[letter, ties]

    def line_table(self) -> pd.DataFrame:
        """The `final` model's q-lines, averaged over the stations, laid out like Table A.3."""
        lines = self.cells(self.final)[["A", "B"]]
        return line_table(lines.mean("station") if "station" in lines.A.dims else lines)

    def levels(
        self, letters: Iterable[str] = STEPS, periods: Sequence[float] = PERIODS, by: By = "year"
    ) -> xr.Dataset:
        """Return levels along `model`."""
        letters = self.models(letters)
        parts = [solve(compound_curve(self.cells(letter), by), periods) for letter in letters]
        return xr.concat(parts, pd.Index(letters, name="model"), coords="minimal")

    @property
    def final(self) -> str:
        """Rijkoort's own model, I; for a single station its nearest kin, E."""
        return "I" if self.summary.sizes["station"] > 1 else "E"


def averaging_effect(levels: xr.DataArray) -> pd.DataFrame:
    """The 10,000-year level with the network's q less that with the station's own, in m/s."""
    far = frame(levels.sel(return_period=LONGEST, drop=True)).fillna(np.inf)
    rise = pd.DataFrame({f"{b} less {a}": far[b] - far[a] for a, b in ("BC", "EF", "HI")})
    columns = {"stations": rise.count(), "raised": (rise > 0).sum(), "median": rise.median()}
    return pd.DataFrame({**columns, "lowest": rise.min(), "highest": rise.max()}).rename_axis(
        "model"
    )


def tie_sensitivity(steps: Steps, period: float) -> pd.DataFrame:
    """Levels of models B and C under each way of ranking tied maxima."""
    columns = {
        f"{letter}, {ties}": solve(
            compound_curve(steps.cells(letter, ties)), [period]
        ).level.values[:, 0]
        for letter in steps.models("BC")
        for ties in TIES
    }
    return pd.DataFrame(columns, pd.Index(steps.summary["name"].values, name="station"))


def q_below_one(steps: Steps) -> dict[str, float]:
    """Per cent of model B's cells with q < 1 at their highest speed and their 10,000-year level."""
    cells = steps.cells("B")
    far = solve(compound_curve(cells, "cell"), [LONGEST]).level
    speeds = {"highest speed": steps.summary.maximum.max("year"), "10000-year level": far}
    return {
        f"q below 1 at the {name} (%)": 100
        * float((line_log_q(cells, u, cells.scale) < 0).sum() / cells.A.count())
        for name, u in speeds.items()
    }


def worst_cell(steps: Steps) -> tuple[dict[str, object], pd.DataFrame]:
    """The cell that averaging over stations harms most, and its version of Table 5.7."""
    letters = steps.models("ABC")
    cells = {letter: steps.cells(letter) for letter in letters}
    speed = solve(compound_curve(cells["A"], "cell"), [LONGEST]).level.squeeze("return_period")
    log_q = line_log_q(cells[letters[-1]], speed, cells["A"].scale)
    at = log_q.isel(log_q.argmin(...))
    where = {dim: at[dim].item() for dim in ("station", "season", "sector")}
    rows = {}
    for letter, own in cells.items():
        own = own.assign(A=0.0, B=0.0) if "A" not in own else own
        own = own.sel({dim: value for dim, value in where.items() if dim in own.dims})
        q = float(np.exp(line_log_q(own, speed.sel(where), own.scale)))
        rows[letter] = [
            *(float(v) for v in (own.A, own.B, own.scale, speed.sel(where))),
            q,
            LONGEST * q,
        ]
    return where, pd.DataFrame(
        rows, ["A", "B", "scale", "speed", "q", "return_period"]
    ).T.rename_axis("model")


def percent_below(record: xr.Dataset, speed: float) -> pd.Series:
    """Per cent of each station's hours below `speed` m/s, with rounded values spread evenly."""
    table = tabulate(record)
    shares = [
        np.interp(speed, *pair)
        for pair in zip(table.upper.values, cumulative(table).values, strict=True)
    ]
    return 100 * pd.Series(shares, pd.Index(record.station.values, name="station"))


def add_calms(record: xr.Dataset, share: float, rng: np.random.Generator) -> xr.Dataset:
    """One station's record in which `share` of all hours, taken from its weak winds, turn calm."""
    speed = record.speed
    weak = (speed >= 1) & (speed <= speed.quantile(0.6).item())
    stalled = weak & (rng.random(speed.shape) < share * speed.count().item() / weak.sum().item())
    return record.assign(speed=speed.where(~stalled, 0), direction=record.direction.where(~stalled))


def calm_experiment(
    steps: Steps, record: xr.Dataset, station: str, strata: Strata, seed: int
) -> pd.DataFrame:
    """One station's mean shape and 1,000-year levels as more of its weak hours stall (5.1.6).

    Its strong winds, and all other stations, stay as they are. The index is the per cent of hours
    below 1 m/s.
    """
    rows = {}
    for share in (0, 0.015, 0.03, 0.06):
        stalled = add_calms(record.sel(station=[station]), share, np.random.default_rng(seed))
        own = summarise(stalled, "A", strata=strata)
        changed = Steps.of_summary(
            xr.concat([own, steps.summary.drop_sel(station=station)], "station")
        )
        levels = changed.levels("BCFI", [1000]).level.isel(station=0, return_period=0)
        adjusted = levels_of_summary(
            summarise(stalled, "adjusted", strata=strata), get_model("adjusted"), [1000]
        )
        rows[percent_below(stalled, 1).item()] = {
            "shape": float(changed.fitted["shape"][0].mean()),
            **levels.to_series(),
            "adjusted": adjusted.level.item(),
        }
    return pd.DataFrame(rows).T.rename_axis("below 1 m/s (%)")


def contradictions(year: xr.DataArray, parts: dict[str, xr.DataArray]) -> pd.DataFrame:
    """By return period, the sectors or seasons whose level exceeds their station's all-year one."""
    counts = {}
    for by, level in parts.items():
        above = level > year + 1e-3  # beyond the solver's precision
        counts[f"{by}s"] = above.sum(["station", by])
        counts[f"stations, by {by}"] = above.any(by).sum("station")
    return frame(xr.Dataset(counts)).T


def other_strata(strata: Strata) -> dict[str, Strata]:
    """The class definitions of section 5.3."""
    return {
        "18 sectors": replace(strata, sectors=18, sector_shift=-5),
        "10° left": replace(strata, sector_shift=strata.sector_shift - 10),
        "10° right": replace(strata, sector_shift=strata.sector_shift + 10),
        "12 months": replace(strata, seasons=12),
        "one month earlier": replace(strata, season_shift=strata.season_shift - 1),
    }


def mid_month(seasons: xr.DataArray, strata: Strata) -> pd.Series:
    """Values on `season` by the middle of each season, in months from the start of the year."""
    middle = (strata.months[:, 0] + strata.months.shape[1] / 2) % 12
    return pd.Series(seasons.values.ravel(), middle).sort_index()


def growing_record(steps: Steps, letter: str, period: float) -> xr.DataArray:
    """Each station's level from its first 5, 6, ... years (5.4), along `years`."""
    complete = steps.summary.years.transpose("station", "year").values > 0
    lengths = np.arange(5, complete.sum(axis=1).max() + 1)
    used = complete[:, None] & (complete.cumsum(axis=1)[:, None] <= lengths[:, None])
    sample = draw_years(steps.summary, np.broadcast_to(np.arange(used.shape[2]), used.shape), used)
    level = solve(get_model(letter).estimate(sample, "year"), [period]).level
    return (
        level.squeeze("return_period", drop=True).rename(draw="years").assign_coords(years=lengths)
    )


def adjusted_ablation(record: xr.Dataset, strata: Strata, threshold: float) -> pd.DataFrame:
    """Per cent of the maxima above their own 2-year level, as the 1 is added to q or not.

    A model that fits gives 50. Smits's 6.3 covers seasons and sectors; the year is our extension.
    """
    rules = {
        "1 added to both, as in 6.2 and 6.3": (np.logaddexp, np.logaddexp),
        "1 added within cells only": (np.logaddexp, np.maximum),
        "1 added between cells only": (np.maximum, np.logaddexp),
        "1 added to neither": (np.maximum, np.maximum),
    }
    shares = {}
    for by in ("year", "season", "sector"):
        sample = pool(summarise(record, "adjusted", by, strata))
        curves = {key: adjusted_curve(sample, by, threshold, *rule) for key, rule in rules.items()}
        shares[by] = {
            key: 100 * float(above_median(curve, sample.group_maximum).mean())
            for key, curve in curves.items()
        }
    return pd.DataFrame(shares).rename_axis("q")


def change_between_halves(record: xr.Dataset, model: str, strata: Strata) -> xr.DataArray:
    """By how many per cent each station's 10,000-year level differs between the record's halves."""
    first, second = (
        return_levels(half, model, [LONGEST], strata=strata, draws=0).level.squeeze("return_period")
        for half in halves(record).values()
    )
    return 200 * abs(first - second) / (first + second)
