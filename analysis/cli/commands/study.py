"""windcomp study."""

import argparse
from pathlib import Path

from analysis.cli import arguments
from analysis.cli.notebooks import notebook_parameters, report
from analysis.exposure.request import Request
from analysis.extremes.recommended.labels import read_labels
from analysis.reading.read import read
from analysis.records.exclusion import exclude
from analysis.records.record import starting_in
from analysis.records.variables import choose_variable
from analysis.support.resources import NOTEBOOKS


def run(args: argparse.Namespace) -> int:
    parameters, hints = notebook_parameters(args), arguments.hints(args)
    record = read(args.files, stations=arguments.stations(args), years=args.years, **hints)
    # Each is tried here, so that a refusal comes before any kernel starts.
    record = starting_in(exclude(record, args.exclude), args.start_month)
    choose_variable(record, args.variable)
    parameters |= arguments.these(args, "exclude", "variable", "start_month")
    if args.labels:
        read_labels(args.labels)
        parameters["labels"] = str(Path(args.labels).resolve())
    if correction := arguments.correction(args):
        Request(**correction).apply(record)
        parameters["correction"] = correction
    names = record["name"].values
    title = f"Wind study: {', '.join(names) if len(names) < 4 else f'{len(names)} stations'}"
    parameters |= {"files": [str(Path(file).absolute()) for file in args.files], "hints": hints}
    return report([NOTEBOOKS / "study.ipynb"], args.out, parameters, title, svg=args.svg)
