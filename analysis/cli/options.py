"""Options that several commands share."""

import argparse
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from analysis.reading.planning.hints import Hints, option
from analysis.support.defaults import SEED, VARIABLES

_MOST_USED = (
    *("files", "name", "--data", "--only", "--periods", "--variable", "--by", "--units"),
    *("--averaging", "--years", "--stations", "--potential", "--height", "--csv", "--out", "-o"),
    *("--list", "--count", "--verbose", "--help"),
)


def _seed(text: str) -> int:
    if not text.isdigit():
        raise argparse.ArgumentTypeError("give a whole number from 0")
    return int(text)


def _period(text: str) -> float:
    """A return period, kept whole if it is."""
    return int(text) if text.isdigit() else float(text)


_SHARED: dict[str, dict[str, Any]] = {
    "--years": {"metavar": "FIRST-LAST", "help": "keep these calendar years (UTC)"},
    "--stations": {"nargs": "+", "metavar": "ID", "help": "keep these stations"},
    "--periods": {"nargs": "+", "type": _period, "metavar": "YEARS", "help": "return periods"},
    "--by": {"choices": ("year", "season", "sector", "cell"), "default": "year"},
    "--variable": {"choices": VARIABLES, "help": "default: the first that is held"},
    "--labels": {"metavar": "FILE", "help": "recommended: known storms, as lines of date[,kind]"},
    "--start-month": {"type": int, "metavar": "1-12", "help": "of a year; default 1"},
    "--seed": {
        "type": _seed,
        "help": f"of the bootstrap (0), and of simulated wind and notebooks ({SEED})",
    },
    "--csv": {"action": "store_true", "help": "print CSV"},
    "--svg": {"action": "store_true", "help": "file the figures as SVG too"},
    "-o --output": {"type": Path, "metavar": "FILE.nc", "help": "save as NetCDF"},
}


class Parser:
    """A command's options, declared so that its help opens with those that most people need."""

    def __init__(self, parser: argparse.ArgumentParser) -> None:
        self._parser = parser
        self._groups = {"": parser.add_argument_group("the options that most people need")}

    def add(self, *names: str, group: str = "more options", **how: Any) -> None:
        """As `add_argument`. An option that is not among the most used goes in its `group`."""
        group = "" if names[0] in _MOST_USED or how.get("required") else group
        if group not in self._groups:
            self._groups[group] = self._parser.add_argument_group(group)
        self._groups[group].add_argument(*names, **how)

    def shared(self, *options: str) -> None:
        """Add options that mean the same in every command that has them."""
        for names in options:
            self.add(*names.split(), **_SHARED[names])


def add_files(parser: Parser, *, named: bool = True) -> None:
    """Files with their selection, correction and hints; if `named`, a dataset or Dask too."""
    parser.add("files", nargs="*" if named else "+", metavar="FILE", help="files or folders")
    parser.shared("--years", "--stations")
    parser.add(
        "--exclude", nargs="+", metavar="[ID@]TIME", help="false values: an hour, day or year (UTC)"
    )
    if named:
        parser.add("--data", metavar="NAME", help="a named dataset in place of files")
        parser.add("--scheduler", metavar="ADDRESS", help="compute on this Dask cluster")
    add_potential(parser)
    add = partial(parser.add, group="reading hints, which overrule what is inferred")
    for hint in fields(Hints):
        add(option(hint.name), **hint.metadata)


def add_potential(parser: Parser, *, own: bool = True) -> None:
    """--potential and --height, and if `own` the ways to give one's own exposure."""
    add = partial(parser.add, group="correction for exposure and height")
    add(
        "--potential",
        action=argparse.BooleanOptionalAction,
        help="correct to 10 m over open land, from the gusts"
        + ("" if own else "; the Dutch notebooks do so on KNMI's datasets"),
    )
    add(
        "--height",
        type=float,
        metavar="M",
        help="of the anemometer" + ("; alone, it brings the speeds to 10 m" if own else ""),
    )
    if own:
        rose = "one value, or equal sectors clockwise from north"
        add("--roughness", type=float, nargs="+", metavar="M", help=rose)
        add("--factors", nargs="+", metavar="F", help=f"{rose}, or a saved file")
        add("--peak-factor", type=float, metavar="G", help="2.9 for 10-minute gusts")


def add_strata(parser: Parser) -> None:
    """The fields of `Strata`."""
    add = partial(parser.add, group="strata")
    add("--seasons", type=int, metavar="N", help="default 6")
    add("--sectors", type=int, metavar="N", help="default 12")
    add("--season-shift", type=int, metavar="MONTHS", help="-1 starts in December")
    add("--sector-shift", type=float, metavar="DEGREES", help="clockwise")
    add("--day", choices=("auto", "table", "sun"), help="how day is told from night")
