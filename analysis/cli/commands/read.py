"""windcomp read."""

import argparse
import sys

import pandas as pd
import xarray as xr

from analysis.cli import arguments
from analysis.cli.notes import print_notes
from analysis.cli.printing import name_wind, show
from analysis.exposure.request import Request
from analysis.reading.planning.hints import Hints
from analysis.reading.read import read_each
from analysis.records.combining import combine
from analysis.records.describe import describe
from analysis.records.exclusion import exclude
from analysis.records.record import known_as, select, stored_plan
from analysis.records.storage import save
from analysis.records.variables import held, require_means
from analysis.support.messages import InputError, Note, NoWind, note


def _selected(records: list[xr.Dataset], args: argparse.Namespace) -> list[xr.Dataset]:
    """Select in records that need not share a time axis."""
    wanted, kept = arguments.stations(args), []
    for record in records:
        known = set(known_as(record))
        if wanted is None or known & set(wanted):
            own = wanted and [station for station in wanted if station in known]
            try:
                kept.append(select(record, own, args.years))
            except NoWind as error:
                text = f"It is left out. {error}"
                note(Note("station-left-out", text).at(*record.station.values))
    found = {name for record in records for name in known_as(record)}
    if not kept or set(wanted or ()) - found:
        raise InputError(
            f"{', '.join(args.files)}: these stations or years are not in it. Check the selection."
        )
    return kept


def _show_plan(record: xr.Dataset) -> None:
    """With the notes, so that the table on standard output stays one table."""
    print_notes()
    for files, part, value, evidence in stored_plan(record):
        line = f"{files}: {value}" if part == "format" else f"  {part:20} {value}  ({evidence})"
        print(line, file=sys.stderr)


def run(args: argparse.Namespace) -> None:
    arguments.refuse_overwriting(args, args.output, "-o")
    request = Request(**arguments.correction(args))
    records = read_each(args.files, Hints(**arguments.hints(args)))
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
    table = pd.concat(name_wind(describe(r, args.variable), r) for r in records)
    show(table.fillna({"variable": "speed"}).reset_index(), args.csv, 3)
