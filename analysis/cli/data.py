"""windcomp read, fit and fetch."""

import argparse
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from analysis.cli import options
from analysis.errors import InputError, NoWind, note
from analysis.exposure.request import Request
from analysis.parent.rijkoort.compound import PARAMETERS, announce_unfit, fit
from analysis.records.assembly import combine
from analysis.records.catalogue import SIMULATED, data_folder, entries, find_entry
from analysis.records.download import fetch
from analysis.records.exclusion import exclude
from analysis.records.hints import Hints
from analysis.records.plan import stored_plan
from analysis.records.reading import read_each
from analysis.records.record import known_as, select
from analysis.records.summary import describe
from analysis.records.variables import held, require_means
from analysis.storage import save
from analysis.strata import Strata


def _refuse_overwriting(args: argparse.Namespace) -> None:
    if args.output and any(args.output.resolve() == Path(f).resolve() for f in args.files):
        raise InputError(f"{args.output}: this is an input. Give -o another name.")


def _selected(records: list[xr.Dataset], args: argparse.Namespace) -> list[xr.Dataset]:
    """Select in records that need not share a time axis."""
    wanted, kept = options.stations(args), []
    for record in records:
        known = set(known_as(record))
        if wanted is None or known & set(wanted):
            try:
                kept.append(
                    select(record, wanted and [s for s in wanted if s in known], args.years)
                )
            except NoWind as error:
                note(f"Station {', '.join(record.station.values)} is left out. {error}")
    found = {name for record in records for name in known_as(record)}
    if not kept or set(wanted or ()) - found:
        raise InputError(
            f"{', '.join(args.files)}: these stations or years are not in it. Check the selection."
        )
    return kept


def _show_plan(record: xr.Dataset) -> None:
    """With the notes, so that the table on standard output stays one table."""
    for files, part, value, evidence in stored_plan(record):
        line = f"{files}: {value}" if part == "format" else f"  {part:20} {value}  ({evidence})"
        print(line, file=sys.stderr)


def _read(args: argparse.Namespace) -> None:
    """Read wind records, show how they were read, and summarise each station."""
    _refuse_overwriting(args)
    request = Request(**options.correction(args))
    records = read_each(args.files, Hints(**options.hints(args)))
    _show_plan(records[0])
    records = _selected(records, args)
    if args.exclude:
        records = [exclude(combine(records), args.exclude)]
    corrected = [request.apply(record) for record in records]
    for before, after in zip(records, corrected, strict=True):
        if not held(after):
            require_means(before, "the correction")
    records = corrected
    if args.output:
        save(combine(records), args.output)
    table = pd.concat(options.name_wind(describe(r, args.variable), r) for r in records)
    options.show(table.fillna({"variable": "speed"}).reset_index(), args.csv, 3)


def _fit(args: argparse.Namespace) -> None:
    """Fit Rijkoort's compound Weibull model, and print each station's mean parameters."""
    _refuse_overwriting(args)
    with options.record_of(args) as record:
        require_means(record, "the Weibull fit")
        fitted = fit(record, Strata.of(options.strata(args)))
        if args.scheduler:
            fitted = announce_unfit(fitted.compute())
    if args.output:
        save(fitted, args.output)
    cells = ["season", "sector"]
    means = fitted[list(PARAMETERS)].mean(cells).assign(cells=fitted.scale.count(cells))
    table = means.to_dataframe()[["name", *means]].reset_index()
    options.show(options.name_wind(table, fitted), args.csv, 3)


def _fetch(args: argparse.Namespace) -> None:
    """Download a named dataset, or list the datasets."""
    if args.name is None:
        for entry in entries().values():
            print(f"{entry.name:16} {entry.description}")
    elif args.name == SIMULATED:
        note("The simulated dataset is made when it is used, and has no files.")
    elif (entry := find_entry(args.name)).files:
        print(*entry.local_files(), sep="\n")
    elif args.list:
        for station in (*entry.stations, *entry.holdout):
            for place, url in entry.downloads(station).items():
                print(data_folder() / place, url, sep="\t")
    else:
        found = fetch(entry, [*entry.stations, *entry.holdout], recheck=True)
        print(
            f"{sum(map(len, found.values()))} files of {len(found)} stations are in {data_folder()}"
        )


def register(commands: Any) -> None:
    """Add the commands."""
    reader = options.command(commands, "read", _read)
    options.add_files(reader, named=False)
    options.add_variable(reader)
    fitter = options.command(commands, "fit", _fit)
    options.add_files(fitter)
    options.add_strata(fitter)
    options.add_seed(fitter)
    for parser in (reader, fitter):
        parser.add_argument("-o", "--output", type=Path, metavar="FILE.nc", help="save as NetCDF")
        parser.add_argument("--csv", action="store_true", help="print CSV")
    parser = options.command(commands, "fetch", _fetch)
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.add_argument(
        "--list", action="store_true", help="only print each file's place and address"
    )
