"""windcomp levels, storms and site."""

import argparse
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from analysis.cli import options
from analysis.errors import InputError, note
from analysis.extremes.catalogue import MODELS, get_model
from analysis.extremes.classical.profile import INTERVALS
from analysis.extremes.levels import announce, return_levels
from analysis.extremes.recommended.storm_kinds import largest_storms, storm_kinds
from analysis.extremes.rijkoort.models import printed_levels
from analysis.extremes.rijkoort.persistence import TIES
from analysis.extremes.solver import PERIODS
from analysis.extremes.years import MIN_COVERAGE
from analysis.parent.rijkoort.mixture import moment, quantile
from analysis.parent.rijkoort.places import site
from analysis.parent.rijkoort.smoothing import STATION_PARAMETERS, expand, printed_parameters
from analysis.records.record import select
from analysis.strata import Strata, kept_dims

_MODEL_OPTIONS = (
    "threshold",
    "tail",
    "method",
    "ties",
    "separation",
    "seasonal",
    "pool",
    "interval",
    "covariate",
    "for_year",
    "labels",
)
_POTENTIAL = "This is potential wind of 1962-1976 from printed parameters, which give no interval."


def _table(levels: xr.Dataset, by: str) -> pd.DataFrame:
    table = levels.to_dataframe(
        dim_order=["station", *kept_dims(by), "return_period"]
    ).reset_index()
    for column in {"sector", "return_period"} & set(table):
        table[column] = table[column].map("{:g}".format)
    columns = [
        "station",
        "name",
        "model",
        *kept_dims(by),
        "return_period",
        "level",
        "lower",
        "upper",
    ]
    table = table.assign(model=levels.attrs["model"]).reindex(columns=columns)
    return options.name_wind(table, levels)


def _from_parameters(args: argparse.Namespace) -> xr.Dataset:
    others = options.given(args, "data", "years", "draws", "scheduler", *_MODEL_OPTIONS)
    others |= options.given(args, "variable", "start_month", "exclude")
    if (
        args.files
        or others
        or options.strata(args)
        or options.hints(args)
        or options.correction(args)
    ):
        raise InputError(
            "--parameters goes with --model, --periods, --by and --stations only. "
            "Drop the files or the other options."
        )
    stations = select(printed_parameters(args.parameters), options.stations(args))
    levels = printed_levels(
        args.parameters, args.model or "I", args.periods or PERIODS, args.by, stations
    )
    note(_POTENTIAL)
    for reason in np.unique(levels.reason.values[levels.reason.values != ""]):
        note(f"{int((levels.reason == reason).sum())} levels are missing: {reason}.")
    return levels


def _levels(args: argparse.Namespace) -> None:
    """Return levels in m/s with intervals, from wind records or from printed parameters."""
    if args.parameters:
        levels = _from_parameters(args)
    else:
        model = get_model(args.model or "recommended", **options.given(args, *_MODEL_OPTIONS))
        with options.record_of(args) as record:
            levels = return_levels(
                record,
                model,
                args.periods or PERIODS,
                by=args.by,
                strata=Strata.of(options.strata(args)),
                draws=args.draws,
                confidence=args.confidence,
                seed=args.seed,
                min_coverage=args.min_coverage,
                variable=args.variable,
                start_month=args.start_month,
            )
            levels = announce(levels) if args.scheduler else levels
    table = _table(levels, args.by)
    variable = levels.attrs.get("variable", "speed")
    # Programs that read the CSV of mean speeds get the columns that they always had.
    if args.variable or variable != "speed" or not args.csv:
        table["variable"] = variable
    options.show(table, args.csv)


def _storms(args: argparse.Namespace) -> None:
    """The largest storms, with their kind and return period under the recommended model."""
    with options.record_of(args) as record:
        kinds = storm_kinds(record, count=args.count, variable=args.variable, labels=args.labels)
    table = largest_storms(kinds).reset_index().assign(variable=kinds.attrs["variable"])
    table.insert(1, "name", kinds["name"].sel(station=table.station.to_numpy()).values)
    options.show(options.name_wind(table, record), args.csv)


def _site(args: argparse.Namespace) -> None:
    """Rijkoort's wind climate for any place in the Netherlands."""
    model = site(args.lat, args.lon)
    levels = printed_levels("rijkoort", "I", args.periods or PERIODS, args.by, model)
    note(f"{_POTENTIAL} Smits (2001) advises against designing for this model's levels.")
    if not args.csv:
        cells = expand(model)
        speeds = quantile(cells, [0.5, 0.9, 0.99, 0.999]).to_series().droplevel("station")
        print(*(f"{name:16}{model[name].item():7.2f}" for name in STATION_PARAMETERS), sep="\n")
        print(f"{'mean speed':16}{moment(cells).item():7.2f} m/s")
        print(
            *(f"{f'{p:.1%} of hours':16}{u:7.2f} m/s or less" for p, u in speeds.items()),
            "",
            sep="\n",
        )
    table = _table(levels, args.by)
    options.show(table if args.csv else table.drop(columns=["station", "lower", "upper"]), args.csv)


def register(commands: Any) -> None:
    """Add the commands."""
    levels = options.command(commands, "levels", _levels)
    options.add_files(levels)
    levels.add_argument(
        "--parameters", choices=("rijkoort", "smits"), help="use printed parameters"
    )
    levels.add_argument("--model", metavar="M", help=f"{', '.join(MODELS)} (the default for files)")
    levels.add_argument("--draws", type=int, metavar="N", help="bootstrap draws; 0 for no interval")
    levels.add_argument("--confidence", type=float, default=0.95, metavar="P", help="default 0.95")
    levels.add_argument(
        "--min-coverage",
        type=float,
        metavar="SHARE",
        help=f"leave out years observed less; the papers' models ask {MIN_COVERAGE} by default",
    )
    options.add_storms(levels)
    options.add_seed(levels)
    options.add_strata(levels)
    group = levels.add_argument_group("options of some models")
    group.add_argument(
        "--threshold", type=float, metavar="M/S", help="adjusted, storm-persistence, pot"
    )
    group.add_argument("--tail", choices=("exponential", "gpd", "weibull"), help="pot, markov")
    group.add_argument("--method", choices=("pwm", "ml", "lieblein"), help="gev, gumbel")
    group.add_argument("--interval", choices=INTERVALS, help="gev, gumbel, pot; default bootstrap")
    group.add_argument(
        "--covariate", metavar="time|CSV", help="gev, gumbel: time, or a file of year,value"
    )
    group.add_argument(
        "--for-year", type=int, metavar="YEAR", help="with --covariate; default the last of data"
    )
    group.add_argument("--ties", choices=TIES, help="A to I: how equal maxima are ranked")
    group.add_argument("--separation", type=int, metavar="HOURS", help="pot: between storms")
    group.add_argument(
        "--seasonal", action="store_true", default=None, help="markov: a chain a season"
    )
    group.add_argument(
        "--pool",
        action="store_true",
        default=None,
        help="recommended, weibull-tail: one tail shape",
    )
    storms = options.command(commands, "storms", _storms)
    options.add_files(storms)
    options.add_storms(storms, years=False)
    options.add_seed(storms)
    storms.add_argument("--count", type=int, default=10, metavar="N", help="a station; default 10")
    storms.add_argument("--csv", action="store_true", help="print the storms as CSV")
    place = options.command(commands, "site", _site)
    place.add_argument("--lat", type=float, required=True, help="degrees north")
    place.add_argument("--lon", type=float, required=True, help="degrees east")
    for parser in (levels, place):
        options.add_periods(parser)
        parser.add_argument("--by", choices=("year", "season", "sector", "cell"), default="year")
        parser.add_argument("--csv", action="store_true", help="print the levels as CSV")
