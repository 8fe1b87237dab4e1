"""windcomp reproduce."""

import argparse
import re
from pathlib import Path

from analysis.choices import SIMULATED
from analysis.cli import given
from analysis.cli.notebooks import notebook_parameters, report
from analysis.datasets import load
from analysis.records.catalogue import entries
from analysis.records.download import fetch
from analysis.records.handover import handing_over
from analysis.report.gallery import write_gallery
from analysis.report.runner import find_notebooks


@handing_over()
def run(args: argparse.Namespace) -> int:
    parameters = notebook_parameters(args) | given.these(args, "potential", "height")
    entry = entries().get(args.data)
    notebooks = find_notebooks(args.only or (entry.notebooks if entry else ()))
    if entry and not entry.files:
        # Download first, so that notebooks running side by side do not each start to.
        if args.stations:
            load(args.data, given.stations(args))
        fetch(entry, entry.holdout if args.stations else [*entry.stations, *entry.holdout])
    elif args.data != SIMULATED:
        load(args.data, given.stations(args), args.years)
    name = args.data if entry else Path(args.data).name
    out = args.out or Path("build", re.sub(r"[^\w-]+", "-", name).strip("-") or "data")
    dataset = args.data if entry or args.data == SIMULATED else str(Path(args.data).resolve())
    title, how = f"Wind compendium: {name}", given.these(args, "jobs", "update", "svg")
    status = report(notebooks, out, {"dataset": dataset, **parameters}, title, **how)
    if args.gallery and not status:
        write_gallery(out, args.gallery, name)
    return status
