"""Every model on the same work: known truth, and years of real wind that it has not seen."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from analysis.extremes.catalogue import MODELS, get_model
from analysis.extremes.from_summary import levels_of_summary
from analysis.extremes.maxima import annual_maxima
from analysis.extremes.model import Model, pool
from analysis.extremes.solver import solve
from analysis.extremes.summary import summarise
from analysis.naming.words import with_headings
from analysis.support.messages import InputError, Severity, unpack
from analysis.trial import words
from analysis.trial.climates import CLIMATES, FIRST_SCORING_SEED

PERIODS = (50, 1000)
SPLIT_PERIODS = (2, 5, 10, 20, 50)
_KEPT = ["level", "lower", "upper", "truth", "warned"]
PEERS = ("gumbel", "gumbel-ml", "gev", "gev-ml", "pot-gpd")
"""The standard estimators that the recommended model is to beat."""
NETWORK = 12
"""Records are scored in networks of this many, for the models that pool."""


def finalists() -> list[Model]:
    """The models that one might design for: the storm models and the peers."""
    return [
        *map(get_model, ("recommended", "weibull-tail", "pot")),
        get_model("pot", tail="gpd"),
        *(get_model(name, method=how) for name in ("gumbel", "gev") for how in ("pwm", "ml")),
    ]


def entrants() -> list[Model]:
    """Every named model, and the variants that matter to the comparison."""
    models = [
        *finalists(),
        *map(get_model, MODELS),
        get_model("markov", tail="weibull"),
        get_model("weibull-tail", pool=True),
    ]
    return list({model.name: model for model in models}.values())


def summaries(record: xr.Dataset, models: Sequence[Model]) -> Iterator[tuple[Model, xr.Dataset]]:
    """Each model with its summary, which is made once for those that share it."""
    made: dict[tuple[object, ...], xr.Dataset] = {}
    for model in models:
        # The rules on years and stations shape a summary as much as its function does.
        key = model.summarise, model.short_years, model.min_years, model.directional
        if key not in made:
            made[key] = summarise(record, model, min_coverage=None)
        yield model, made[key]


def scoring_records(climate: str, records: int, seed: int = 0) -> Iterator[xr.Dataset]:
    """Networks of independent 15-year records, on seeds that no tuning has seen."""
    first = FIRST_SCORING_SEED * (1 + list(CLIMATES).index(climate) + len(CLIMATES) * seed)
    for part in np.array_split(np.arange(first, first + records), -(-records // NETWORK)):
        yield CLIMATES[climate].records(part.tolist())


def _warned(levels: xr.Dataset) -> xr.DataArray:
    """Whether each station's levels came with a warning."""
    notes = map(unpack, levels["notes"].values)
    warned = [any(one.severity == Severity.WARNING for one in own) for own in notes]
    return xr.DataArray(warned, dims="station")


def known_truth(
    climate: str,
    records: int,
    draws: Mapping[str, int],
    seed: int = 0,
    periods: Sequence[float] = PERIODS,
    models: Sequence[Model] = (),
) -> pd.DataFrame:
    """Each model's level and interval on each record of a climate, beside the `truth`.

    `draws` has the bootstrap draws of the models that get an interval, by name. The `models` are
    the `finalists` unless some are given.
    """
    truth, tables = CLIMATES[climate].truth(periods), []
    for record in scoring_records(climate, records, seed):
        for model, summary in summaries(record, models or finalists()):
            size = draws.get(model.name, 0)
            if size:
                result = levels_of_summary(summary, model, periods, draws=size, seed=seed)
                result["warned"] = _warned(result)
            else:
                result = solve(model.estimate(pool(summary), "year"), periods)
            table = result.assign(truth=truth).reset_coords(drop=True)
            tables.append(
                table.to_dataframe()
                .filter(_KEPT)
                .reset_index()
                .assign(model=model.name, drawn=size > 0)
            )
    results = pd.concat(tables, ignore_index=True)
    return results.assign(climate=climate, **{key: np.nan for key in _KEPT if key not in results})


def truth_scores(results: pd.DataFrame) -> pd.DataFrame:
    """Bias and RMSE (m/s) and interval coverage (%) by climate, return period and model.

    A record with no level is counted in `failed` and is in neither; a missing interval covers
    nothing. In per cent too: `low`, levels under the truth; `unsafe`, whole intervals under it; and
    the mean `width` of an interval over its level. `intervals` is the number of records with one.
    """
    error = results.level - results.truth
    covers = (results.lower <= results.truth) & (results.truth <= results.upper)
    groups = results.assign(
        error=error,
        square=error**2,
        covers=(100.0 * covers).where(results.drawn),
        failed=error.isna(),
        low=100.0 * (error < 0),
        unsafe=(100.0 * (results.upper < results.truth)).where(results.drawn),
        width=100 * (results.upper - results.lower) / results.level,
    ).groupby(["climate", "return_period", "model"], sort=False)
    scores = pd.DataFrame(
        {
            "bias": groups.error.mean(),
            "rmse": np.sqrt(groups.square.mean()),
            "coverage": groups.covers.mean(),
            "intervals": groups.drawn.sum(),
            "failed": groups.failed.sum(),
            "warned": 100 * groups.warned.mean().astype(float),
            **{name: groups[name].mean() for name in ("low", "unsafe", "width")},
            "records": groups.size(),
        }
    )
    cases = pd.factorize(scores.index.droplevel("model"))[0]
    scores = scores.iloc[np.argsort(cases, kind="stable")]  # the models of a case side by side
    return with_headings(scores, words.TRUTH | words.MODELS)


def against_peers(scores: pd.DataFrame, model: str = "recommended") -> pd.DataFrame:
    """One model's scores, with its RMSE over that of the best of the `PEERS` that were scored."""
    rmse = scores.rmse.unstack("model")
    best = rmse[[peer for peer in PEERS if peer in rmse and peer != model]]
    if model not in rmse or best.columns.empty:
        raise InputError(
            f"The scores need {model!r} and a standard estimator ({', '.join(PEERS)}), and they "
            f"have {', '.join(rmse)}. Name one of those, or score more models."
        )
    own = scores.xs(model, level="model").drop(columns=["intervals", "failed", "records"])
    versus = {"best peer": best.idxmin(axis=1), "rmse ratio": own.rmse / best.min(axis=1)}
    return with_headings(own.assign(**versus), words.TRUTH)


def split_years(record: xr.Dataset, splits: int, seed: int) -> tuple[xr.DataArray, xr.DataArray]:
    """The annual maxima, and on station x draw x year whether a year is for training.

    Each split halves the calendar years alike at all stations. A station with fewer than five
    complete years in the training half sits that split out.
    """
    maxima = annual_maxima(record)
    size = maxima.sizes["year"]
    half = np.random.default_rng(seed).permuted(
        np.tile(np.arange(size) < (size + 1) // 2, (splits, 1)), axis=1
    )
    train = (maxima.notnull() & xr.DataArray(half, dims=("draw", "year"))).transpose(
        "station", "draw", "year"
    )
    train = train & (train.sum("year") >= Model.min_years)
    if not train.any():
        raise InputError("Split samples need about ten complete years. Give a longer record.")
    return maxima, train


def split_levels(
    record: xr.Dataset, train: xr.DataArray, models: Sequence[Model]
) -> dict[str, xr.DataArray]:
    """The models' levels from each split's training years alone, of `observe`'s result."""
    levels: dict[str, list[xr.DataArray]] = {model.name: [] for model in models}
    year = record.time.dt.year
    for draw in range(train.sizes["draw"]):
        # Blank the test years first, so that not even a threshold can have seen them.
        seen = train.isel(draw=draw).sel(year=year).drop_vars("year").variable
        for model, summary in summaries(record.assign(speed=record.speed.where(seen)), models):
            levels[model.name].append(
                solve(model.estimate(pool(summary), "year"), SPLIT_PERIODS).level
            )
    return {name: xr.concat(parts, "draw") for name, parts in levels.items()}


def split_scores(
    levels: Mapping[str, xr.DataArray], maxima: xr.DataArray, train: xr.DataArray, seed: int
) -> pd.DataFrame:
    """Quantile loss on the test years' maxima, in per cent above the recommended model's.

    The stations share their storms, so the 95 % interval (`lower`, `upper`) and the chance of
    being `best` come from resampling whole test years, all stations together. Cases in which any
    model gives no level are dropped for all, and counted in `failed`.
    """
    level = xr.concat(list(levels.values()), pd.Index(list(levels), name="model"), coords="minimal")
    entered = train.any("year")
    missing = level.isnull().any("return_period") & entered
    if not (entered & ~missing.any("model")).any():
        worst = missing.sum(["station", "draw"]).idxmax("model").item()
        raise InputError(
            f"In no split do all models give levels, and {worst} fails most often. Leave it out, "
            "or give a longer record."
        )
    miss = maxima.where(~train & entered & ~missing.any("model")) - level
    loss = miss * (1 - 1 / level.return_period - (miss < 0)) / maxima.mean("year")
    yearly = (
        loss.mean(["station", "draw", "return_period"])
        .dropna("year")
        .transpose("year", "model")
        .values
    )
    own = list(levels).index("recommended")
    drawn = yearly[
        np.random.default_rng(seed).integers(len(yearly), size=(2000, len(yearly)))
    ].mean(axis=1)
    lower, upper = np.quantile(100 * (drawn / drawn[:, [own]] - 1), [0.025, 0.975], axis=0)
    table = {
        "value": 100 * (yearly.mean(axis=0) / yearly.mean(axis=0)[own] - 1),
        "lower": lower,
        "upper": upper,
        "best": 100 * np.bincount(drawn.argmin(axis=1), minlength=len(levels)) / len(drawn),
        "failed": missing.sum(["station", "draw"]).values,
    }
    scores = pd.DataFrame(table, pd.Index(list(levels), name="model")).sort_values("value")
    return with_headings(scores, words.SPLITS | words.MODELS)
