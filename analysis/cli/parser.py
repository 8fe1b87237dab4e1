"""The commands and their options. Help must come at once, so nothing slow is imported here."""

import argparse
from collections.abc import Callable
from functools import partial
from inspect import cleandoc
from pathlib import Path
from typing import Any

from analysis.cli import options
from analysis.cli.options import Parser
from analysis.support.defaults import INTERVALS, MIN_COVERAGE, SIMULATED, TIES

# The catalogue has to import every model to list it. A test holds this copy equal to its list.
_MODELS = (
    "A, B, C, D, E, F, G, H, I, adjusted, storm-persistence, gumbel, gev, combined-gev, markov, "
    "pot, recommended, weibull-tail"
)
_ABOUT = """Wind-speed statistics: five papers reproduced, and your own stations.

examples:
  windcomp study mast.csv                 a report on your wind, and a notebook to carry on in
  windcomp levels mast.csv --periods 50   the 50-year wind, with its interval
  windcomp levels --help                  a command's own examples and options"""
_ARGUMENTS = {"reproduce": "", "fetch": "[NAME] ", "site": "--lat LAT --lon LON "}


def _picture(text: str) -> Path:
    if Path(text).suffix not in (".png", ".pdf", ".svg"):
        raise argparse.ArgumentTypeError("give a file that ends in .png, .pdf or .svg")
    return Path(text)


def _reproduce(parser: Parser) -> None:
    """Run the papers' notebooks on a dataset, and write the report.

    examples:
      windcomp reproduce                          all notebooks, on simulated wind
      windcomp reproduce --data knmi-2011-2024    on real wind, which is downloaded once
      windcomp reproduce --only 08 --data mast/   one notebook, on your own files
    """
    parser.add("--data", default=SIMULATED, metavar="NAME", help="a dataset, file or folder")
    parser.add("--only", nargs="+", action="extend", metavar="NOTEBOOK", help="by number or name")
    parser.add("--out", type=Path, metavar="DIR", help="default build/NAME")
    parser.add("--gallery", type=Path, metavar="DIR", help="also write a Markdown gallery")
    parser.add("--jobs", type=int, choices=range(1, 65), metavar="N", help="notebooks at once")
    parser.add("--update", action="store_true", help="run only the notebooks that are out of date")
    parser.shared("--svg", "--years", "--stations", "--periods", "--seed")
    options.add_potential(parser, own=False)
    options.add_strata(parser)


def _study(parser: Parser) -> None:
    """Analyse your own stations, and leave a report and a notebook to carry on in.

    examples:
      windcomp study mast.csv                            write build/study/index.html
      windcomp study mast.csv --potential --height 12    at 10 m over open land
    """
    options.add_files(parser, named=False)
    parser.shared("--variable", "--labels", "--start-month", "--svg", "--periods", "--seed")
    parser.add(
        "--out", type=Path, default=Path("build/study"), metavar="DIR", help="default build/study"
    )
    options.add_strata(parser)


def _read(parser: Parser) -> None:
    """Read wind records, show how they were read, and summarise each station.

    examples:
      windcomp read mast.csv                        see how the file is understood
      windcomp read logger/ --units knots -o my.nc  join a folder's files, and save the record
    """
    options.add_files(parser, named=False)
    parser.shared("--variable", "-o --output", "--csv")


def _fit(parser: Parser) -> None:
    """Fit Rijkoort's compound Weibull model, and print each station's mean parameters.

    examples:
      windcomp fit mast.csv -o fit.nc
    """
    options.add_files(parser)
    options.add_strata(parser)
    parser.shared("--seed", "-o --output", "--csv")


def _fetch(parser: Parser) -> None:
    """Download a named dataset, or list the datasets.

    examples:
      windcomp fetch                  list the datasets
      windcomp fetch knmi-2011-2024   download one
    """
    parser.add("name", nargs="?", metavar="NAME")
    parser.add("--list", action="store_true", help="only print each file's place and address")


def _levels(parser: Parser) -> None:
    """Return levels in m/s with intervals, from wind records or from printed parameters.

    examples:
      windcomp levels mast.csv --periods 50 1000          the default model, with intervals
      windcomp levels daily.csv --variable gust --csv     of the gusts, for a spreadsheet
      windcomp levels mast.csv --potential --height 12    at 10 m over open land
      windcomp levels mast.csv --by sector --periods 50   for each direction
    """
    options.add_files(parser)
    parser.add("--parameters", choices=("rijkoort", "smits"), help="use printed parameters")
    parser.add(
        "--model", metavar="M", help=f"{_MODELS}; default recommended, or I with --parameters"
    )
    parser.add("--draws", type=int, metavar="N", help="bootstrap draws; 0 for no interval")
    parser.add("--confidence", type=float, default=0.95, metavar="P", help="default 0.95")
    parser.add(
        "--min-coverage",
        type=float,
        metavar="SHARE",
        help=f"leave out years observed less; the papers' models ask {MIN_COVERAGE} by default",
    )
    parser.shared("--variable", "--labels", "--start-month", "--seed", "--periods", "--by", "--csv")
    options.add_strata(parser)
    parser.add("--grid", type=Path, metavar="FILE.nc", help="save a grid's levels as CF NetCDF")
    parser.add("--map", type=_picture, metavar="FILE.png", help="draw a grid's levels as maps")
    add = partial(parser.add, group="options of some models")
    add("--threshold", type=float, metavar="M/S", help="adjusted, storm-persistence, pot")
    add("--tail", choices=("exponential", "gpd", "weibull"), help="pot, markov")
    add("--method", choices=("lieblein", "ml", "pwm"), help="gev, gumbel")
    add("--interval", choices=INTERVALS, help="gev, gumbel, pot; default bootstrap")
    add("--covariate", metavar="time|CSV", help="gev, gumbel: time, or a file of year,value")
    add("--for-year", type=int, metavar="YEAR", help="with --covariate; default the last of data")
    add("--ties", choices=TIES, help="A to I: how equal maxima are ranked")
    add("--separation", type=int, metavar="HOURS", help="pot: between storms")
    switch = partial(add, action="store_true", default=None)
    switch("--seasonal", help="markov: a chain a season")
    switch("--pool", help="recommended, weibull-tail: one tail shape")


def _storms(parser: Parser) -> None:
    """The largest storms, with their kind and return period under the recommended model.

    examples:
      windcomp storms mast.csv --count 5
    """
    options.add_files(parser)
    parser.shared("--variable", "--labels", "--seed", "--csv")
    parser.add("--count", type=int, default=10, metavar="N", help="a station; default 10")


def _site(parser: Parser) -> None:
    """Rijkoort's wind climate for any place in the Netherlands.

    examples:
      windcomp site --lat 52.0 --lon 5.0 --periods 50
    """
    parser.add("--lat", type=float, required=True, help="degrees north")
    parser.add("--lon", type=float, required=True, help="degrees east")
    parser.shared("--periods", "--by", "--csv")


COMMANDS: dict[str, Callable[[Parser], None]] = {
    "reproduce": _reproduce,
    "study": _study,
    "read": _read,
    "fit": _fit,
    "fetch": _fetch,
    "levels": _levels,
    "storms": _storms,
    "site": _site,
}
"""For each module of `commands`, the function that adds its options. The docstring is its help."""


class _Version(argparse.Action):
    """Looks the version up only when asked, which would otherwise double the time of --help."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(version("wind-compendium"))
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    """The parser of `windcomp`. It leaves the name of the chosen command in `command`."""
    plain = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("windcomp", description=_ABOUT, formatter_class=plain)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(
        title="commands", dest="command", metavar="COMMAND", required=True
    )
    for name, declare in COMMANDS.items():
        about = cleandoc(declare.__doc__ or "")
        own = Parser(
            commands.add_parser(
                name,
                usage=f"windcomp {name} {_ARGUMENTS.get(name, '[FILE ...] ')}[options]",
                help=about.partition("\n")[0],
                description=about,
                formatter_class=plain,
                add_help=False,
            )
        )
        declare(own)
        own.add("--verbose", action="store_true", help="print every note, and not one screen")
        own.add("--help", "-h", action="help", help="show this help and exit")
    return parser
