"""windcomp reproduce."""

import argparse
import re
from pathlib import Path

from analysis.cli import arguments
from analysis.cli.notebooks import notebook_parameters, report
from analysis.datasets.catalogue import entries
from analysis.datasets.download import fetch
from analysis.datasets.loading import load
from analysis.report.gallery import write_gallery
from analysis.report.runner import find_notebooks
from analysis.support.defaults import SIMULATED


def run(args: argparse.Namespace) -> int:
    parameters = notebook_parameters(args) | arguments.these(args, "potential", "height")
    entry = entries().get(args.data)
    notebooks = find_notebooks(args.only or (entry.notebooks if entry else ()))
    if entry and not entry.files:
        # Download first, so that notebooks running side by side do not each start to.
        if args.stations:
            load(args.data, arguments.stations(args))
        fetch(entry, entry.holdout if args.stations else [*entry.stations, *entry.holdout])
    elif args.data != SIMULATED:
        load(args.data, arguments.stations(args), args.years)
    name = args.data if entry else Path(args.data).name
    out = args.out or Path("build", re.sub(r"[^\w-]+", "-", name).strip("-") or "data")
    dataset = args.data if entry or args.data == SIMULATED else str(Path(args.data).resolve())
    title, how = f"Wind compendium: {name}", arguments.these(args, "jobs", "update", "svg")
    status = report(notebooks, out, {"dataset": dataset, **parameters}, title, **how)
    if args.gallery and not status:
        write_gallery(out, args.gallery, name)
    return status
