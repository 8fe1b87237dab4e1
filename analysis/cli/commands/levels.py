"""windcomp levels."""

import argparse

import numpy as np
import xarray as xr

from analysis.cli import arguments
from analysis.cli.cluster import computed
from analysis.cli.printing import PRINTED_WIND, level_table, show
from analysis.cli.wind import record_of
from analysis.extremes.catalogue import get_model
from analysis.extremes.from_summary import announce
from analysis.extremes.levels import return_levels
from analysis.extremes.rijkoort.models import printed_levels
from analysis.extremes.solver import PERIODS
from analysis.parent.rijkoort.smoothing import printed_parameters
from analysis.records.gridding import to_grid
from analysis.records.record import select
from analysis.records.storage import save
from analysis.records.variables import held, station_quantities
from analysis.strata import Strata
from analysis.support.files import replacing
from analysis.support.messages import InputError, Note, Severity, note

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


def _from_parameters(args: argparse.Namespace) -> xr.Dataset:
    others = arguments.these(args, "data", "years", "draws", "scheduler", *_MODEL_OPTIONS)
    others |= arguments.these(args, "variable", "start_month", "exclude")
    others |= arguments.strata(args) | arguments.hints(args) | arguments.correction(args)
    if args.files or others:
        raise InputError(
            "--parameters goes with --model, --periods, --by and --stations only. "
            "Drop the files or the other options."
        )
    stations = select(printed_parameters(args.parameters), arguments.stations(args))
    levels = printed_levels(
        args.parameters, args.model or "I", args.periods or PERIODS, args.by, stations
    )
    note(PRINTED_WIND)
    for reason in np.unique(levels.reason.values[levels.reason.values != ""]):
        text = f"{int((levels.reason == reason).sum())} levels are missing: {reason}."
        note(Note("missing-levels", text))
    return levels


def _write_grid(grid: xr.Dataset, args: argparse.Namespace) -> None:
    if args.grid:
        save(grid, args.grid)
    if args.map:
        from analysis.plots import draw_grid_maps  # Matplotlib is slow to import

        with replacing(args.map) as scratch:
            draw_grid_maps(grid).savefig(scratch, format=args.map.suffix[1:], dpi=150)


def run(args: argparse.Namespace) -> None:
    arguments.refuse_overwriting(args, args.grid, "--grid")
    words: dict[str, str] = {}
    if args.parameters:
        levels = _from_parameters(args)
    else:
        model = get_model(args.model or "recommended", **arguments.these(args, *_MODEL_OPTIONS))
        with record_of(args) as record:
            if args.grid or args.map:  # refuse what is no grid before the long work
                to_grid(record.drop_vars([*record, "time"]))
            levels = return_levels(
                record,
                model,
                args.periods or PERIODS,
                by=args.by,
                strata=Strata.of(arguments.strata(args)),
                draws=args.draws,
                confidence=args.confidence,
                seed=args.seed or 0,  # as in Python
                min_coverage=args.min_coverage,
                variable=args.variable,
                start_month=args.start_month,
            )
            each = station_quantities(record, levels.variable)
            words = dict(zip(record.station.values, each, strict=True))
            if args.csv and record.attrs["interval_hours"] < 24 and "speed" in held(record):
                text = f"These are levels of the {levels.quantity}."
                note(Note("quantity", text, Severity.DETAIL))  # other records say so anyway
            levels = announce(computed(levels, "Computing levels")) if args.scheduler else levels
    if args.grid or args.map:
        _write_grid(to_grid(levels), args)
    table = level_table(levels, args.by)
    variable = levels.attrs.get("variable", "speed")
    # The CSV's columns are fixed, so there a note says what the levels are of.
    if args.variable or variable != "speed" or not args.csv:
        table["variable"] = variable
    if words and not args.csv:
        table["quantity"] = table.station.map(words)
    show(table, args.csv)
