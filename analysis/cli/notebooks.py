"""What the commands that run notebooks share."""

import argparse
import sys
from pathlib import Path
from typing import Any

from analysis.cli import arguments
from analysis.cli.notes import print_notes
from analysis.extremes.solver import period_axis
from analysis.records.record import year_span
from analysis.strata import Strata
from analysis.support.defaults import SEED


def notebook_parameters(args: argparse.Namespace) -> dict[str, Any]:
    """The notebook parameters that the user set, checked before any kernel starts."""
    Strata.of(arguments.strata(args))
    period_axis(args.periods or [10])
    year_span(args.years or 1)
    chosen = {"stations": arguments.stations(args), "strata": arguments.strata(args)}
    given = {"seed": SEED} | arguments.these(args, "years", "periods", "seed")
    return given | {k: v for k, v in chosen.items() if v}


def report(
    notebooks: list[Path], out: Path, parameters: dict[str, Any], title: str, **how: Any
) -> int:
    """Run the notebooks, write their report and print its place. Returns the exit status.

    `how` holds the options of `run_notebooks`.
    """
    # Imported here, so that bad input is refused without the wait for Jupyter.
    from analysis.report.html import write_report
    from analysis.report.runner import NotebookFailed, run_notebooks

    print_notes()
    try:
        run_notebooks(notebooks, out, parameters, **how)
    except NotebookFailed as error:
        print(f"windcomp: {error}", file=sys.stderr)
        return 1
    print_notes()
    print(write_report(out, title, with_ledger="dataset" in parameters))
    return 0
