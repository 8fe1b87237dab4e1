"""the full trial of every model, on known truth and on real wind; tables go to build/trial/"""

import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pandas as pd

import analysis as wind
from analysis import plots
from analysis.datasets.loading import load_at_hand
from analysis.records.variables import held
from analysis.report.page import Page
from analysis.trial import scoring
from analysis.trial.climates import CLIMATES, ONE_KIND, TWO_KINDS
from analysis.trial.exceedances import exceedances, times_too_often
from benchmarks.measuring import real_records, target

RECORDS, SPLITS, SEED = 200, 12, 1
_SET_ASIDE = ["1975", "269", "356"]
"""Hamburg, Lelystad and Herwijnen are among the stations that `ablation.set_aside` keeps back."""
_PAPERS_DRAWS = dict.fromkeys([*"ABCDEFGHI", "markov", "storm-persistence"], 100)
_DRAWS = dict.fromkeys(["recommended", "weibull-tail", "gumbel"], 300) | _PAPERS_DRAWS


def _climate(name: str) -> pd.DataFrame:
    warnings.simplefilter("ignore")
    return scoring.known_truth(name, RECORDS, _DRAWS, SEED, models=scoring.entrants())


def _truth_targets(versus: pd.DataFrame) -> None:
    for (climate, period), row in versus.iterrows():
        limits: dict[str, tuple[float, float]] = {}
        if climate in ONE_KIND:
            limits = {"rmse ratio": (0, 0.7 if period == 50 else 0.6), "coverage": (90, 98)}
            limits |= {"width": (0, 30)} if period == 50 else {}
        elif climate in TWO_KINDS:
            limits = {"rmse ratio": (0, 1), "coverage": (88, 100)}
        elif climate == "mixed":
            limits = {"coverage": (70, 100)}
        elif climate == "bounded":
            limits = {"low": (0, 5)}
        for score, (least, most) in limits.items():
            case, met = f"{climate}, {period} years, {score}", least <= row[score] <= most
            target(case, f"{row[score]:.2f}", f"{least} to {most}", met)


def _known_truth(page: Page) -> None:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        scores = scoring.truth_scores(pd.concat(pool.map(_climate, CLIMATES), ignore_index=True))
    versus = scoring.against_peers(scores)
    page.table(scores, "Known truth", "Every model in every climate.", "simulated")
    finalists = [model.name for model in scoring.finalists()]
    figure = plots.trial_errors(scores[scores.index.isin(finalists, "model")])
    page.figure(figure, "Known truth", f"RMSE on {RECORDS} records a climate.", "simulated")
    print(f"SIMULATED, {RECORDS} records a climate; recommended:\n{versus.round(2).to_string()}")
    covered = scores.coverage.xs(50, level="return_period").unstack(sort=False)
    print(f"Coverage (%) at 50 years:\n{covered[list(_PAPERS_DRAWS)].round(0).to_string()}")
    _truth_targets(versus)


def _florida() -> None:
    if (record := load_at_hand("florida")) is None:
        print("skipped Florida: its files are not at hand")
        return
    for (station, _), storm in wind.largest_storms(wind.storm_kinds(record, count=1)).iterrows():
        what = f"return period of {storm.peak} m/s at {station}"
        target(what, f"{storm.years:.0f} years", "under 2,000", storm.years < 2000)


def _long_records(page: Page) -> None:
    counts = {}
    for name in ("knmi-daily", "dwd-daily", "us-gusts"):
        if (record := load_at_hand(name)) is None:
            print(f"skipped {name}: its files are not at hand")
            continue
        counts[name] = [
            exceedances(record.sel(station=[station]), variable, SEED)
            for station in record.station.values
            if station not in _SET_ASIDE
            for variable in held(record.sel(station=[station]))
            if variable != "speed"
        ]
    if counts:
        counts["all"] = [table for tables in counts.values() for table in tables]
        table = pd.concat({name: times_too_often(tables) for name, tables in counts.items()})
        page.table(table, "Exceedances", "Observed over expected, after 15 years.", "observed")
        print(f"{len(counts['all'])} series, times too often:\n{table.round(2).to_string()}")


def _split_samples(page: Page) -> None:
    if not (knmi := real_records("knmi")):
        return
    record = wind.read(knmi, years="2011-2024")
    record = page.use(record.drop_sel(station=_SET_ASIDE, errors="ignore"))
    ranking = wind.score_splits(record, "all", SPLITS, seed=SEED)
    page.table(ranking, "Split samples", f"{SPLITS} splits.")
    page.figure(plots.ranking(ranking, chosen="recommended"), "Split samples", "Lower is better.")
    entered = int(scoring.split_years(record, SPLITS, SEED)[1].any(["draw", "year"]).sum())
    print(
        f"{entered} of {record.sizes['station']} KNMI stations have enough "
        f"years:\n{ranking.round(1).to_string()}"
    )
    peer = ranking.value[list(scoring.PEERS)].idxmin()
    for name, row in ranking.loc[[peer, "weibull-tail"]].iterrows():
        measured = f"{row.value:+.1f} % ({row.lower:+.1f} to {row.upper:+.1f})"
        target(f"loss of {name} above recommended's", measured, "not below 0", row.value >= 0)


def run() -> None:
    """All parts of the trial."""
    page = Page("trial", "build/trial", show=False)
    _known_truth(page)
    _florida()
    _long_records(page)
    _split_samples(page)
