"""Options that several commands share."""

import argparse
from dataclasses import fields
from pathlib import Path

from analysis.reading.planning.hints import Hints, option
from analysis.support.defaults import SEED, VARIABLES

Parser = argparse.ArgumentParser


def _seed(text: str) -> int:
    if not text.isdigit():
        raise argparse.ArgumentTypeError("give a whole number from 0")
    return int(text)


def period(text: str) -> float:
    """A return period, kept whole if it is."""
    return int(text) if text.isdigit() else float(text)


def add_selection(parser: Parser) -> None:
    """--years and --stations."""
    parser.add_argument("--years", metavar="FIRST-LAST", help="keep these calendar years (UTC)")
    parser.add_argument("--stations", nargs="+", metavar="ID", help="keep these stations")


def add_svg(parser: Parser) -> None:
    """--svg."""
    parser.add_argument("--svg", action="store_true", help="file the figures as SVG too")


def add_seed(parser: Parser) -> None:
    """--seed."""
    parser.add_argument("--seed", type=_seed, default=SEED, help="of all random numbers")


def add_periods(parser: Parser) -> None:
    """--periods."""
    parser.add_argument("--periods", nargs="+", type=period, metavar="YEARS", help="return periods")


def add_level_table(parser: Parser) -> None:
    """--periods, --by and --csv."""
    add_periods(parser)
    parser.add_argument("--by", choices=("year", "season", "sector", "cell"), default="year")
    parser.add_argument("--csv", action="store_true", help="print the levels as CSV")


def add_output(parser: Parser) -> None:
    """--output and --csv."""
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.nc", help="save as NetCDF")
    parser.add_argument("--csv", action="store_true", help="print CSV")


def add_variable(parser: Parser) -> None:
    """--variable."""
    parser.add_argument("--variable", choices=VARIABLES, help="default: the first that is held")


def add_storms(parser: Parser, *, years: bool = True) -> None:
    """--variable and --labels, and if `years` --start-month."""
    add_variable(parser)
    parser.add_argument(
        "--labels",
        metavar="FILE",
        help="recommended: storms of known kind, as lines of date[,kind]",
    )
    if years:
        parser.add_argument("--start-month", type=int, metavar="1-12", help="of a year; default 1")


def add_files(parser: Parser, *, named: bool = True) -> None:
    """Files with their selection, correction and hints; if `named`, a dataset or Dask too."""
    parser.add_argument(
        "files", nargs="*" if named else "+", metavar="FILE", help="files or folders"
    )
    add_selection(parser)
    parser.add_argument(
        "--exclude", nargs="+", metavar="[ID@]TIME", help="false values: an hour, day or year (UTC)"
    )
    if named:
        parser.add_argument("--data", metavar="NAME", help="a named dataset in place of files")
        parser.add_argument("--scheduler", metavar="ADDRESS", help="compute on this Dask cluster")
    add_potential(parser)
    group = parser.add_argument_group("reading hints, which overrule what is inferred")
    for hint in fields(Hints):
        group.add_argument(option(hint.name), **hint.metadata)


def add_potential(parser: Parser, *, own: bool = True) -> None:
    """--potential and --height, and if `own` the ways to give one's own exposure."""
    group = parser.add_argument_group("correction for exposure and height")
    group.add_argument(
        "--potential",
        action=argparse.BooleanOptionalAction,
        help="correct to 10 m over open land, from the gusts"
        + ("" if own else "; the Dutch notebooks do so on KNMI's datasets"),
    )
    group.add_argument(
        "--height",
        type=float,
        metavar="M",
        help="of the anemometer" + "; alone, it brings the speeds to 10 m" * own,
    )
    if own:
        rose = "one value, or equal sectors clockwise from north"
        group.add_argument("--roughness", type=float, nargs="+", metavar="M", help=rose)
        group.add_argument("--factors", nargs="+", metavar="F", help=f"{rose}, or a saved file")
        group.add_argument("--peak-factor", type=float, metavar="G", help="2.9 for 10-minute gusts")


def add_strata(parser: Parser) -> None:
    """The fields of `Strata`."""
    group = parser.add_argument_group("strata")
    group.add_argument("--seasons", type=int, metavar="N", help="default 6")
    group.add_argument("--sectors", type=int, metavar="N", help="default 12")
    group.add_argument("--season-shift", type=int, metavar="MONTHS", help="-1 starts in December")
    group.add_argument("--sector-shift", type=float, metavar="DEGREES", help="clockwise")
    group.add_argument("--day", choices=("auto", "table", "sun"), help="how day is told from night")
