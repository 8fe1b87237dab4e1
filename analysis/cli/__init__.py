"""The `windcomp` command. Results go to standard output, notes and progress to standard error."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from analysis.cli import data, levels, reports
from analysis.errors import DataWarning, InputError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="windcomp",
        description="Wind-speed statistics: five papers reproduced, and your own stations.",
    )
    parser.add_argument("--version", action="version", version=version("wind-compendium"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (reports, data, levels):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives one message and the exit status 2."""
    args = _parser().parse_args(arguments)
    with warnings.catch_warnings():
        fallback = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
            if issubclass(category, DataWarning):
                print(f"note: {message}", file=sys.stderr)
            else:
                fallback(message, category, *rest, **more)

        warnings.showwarning = show
        warnings.simplefilter("default", DataWarning)
        try:
            return args.run(args) or 0
        except InputError as error:
            print(f"windcomp: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            return 130
        except BrokenPipeError:  # the reader, such as head, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
