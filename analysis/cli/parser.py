"""The commands and their options. Help must come at once, so nothing slow is imported here."""

import argparse
from collections.abc import Callable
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


def _picture(text: str) -> Path:
    if Path(text).suffix not in (".png", ".pdf", ".svg"):
        raise argparse.ArgumentTypeError("give a file that ends in .png, .pdf or .svg")
    return Path(text)


def _reproduce(parser: Parser) -> None:
    """Run the papers' notebooks on a dataset, and write the report."""
    parser.add_argument(
        "--data", default=SIMULATED, metavar="NAME", help="a dataset, file or folder"
    )
    parser.add_argument(
        "--only", nargs="+", action="extend", metavar="NOTEBOOK", help="by number or name"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="default build/NAME")
    parser.add_argument("--gallery", type=Path, metavar="DIR", help="also write a Markdown gallery")
    parser.add_argument(
        "--jobs", type=int, choices=range(1, 65), metavar="N", help="notebooks at once"
    )
    parser.add_argument(
        "--update",
        action="store_true",
        help="run only notebooks whose code, options or data changed",
    )
    options.add_svg(parser)
    options.add_selection(parser)
    options.add_potential(parser, own=False)
    options.add_periods(parser)
    options.add_seed(parser)
    options.add_strata(parser)


def _study(parser: Parser) -> None:
    """Analyse your own stations, and leave a report and a notebook to carry on in."""
    options.add_files(parser, named=False)
    options.add_storms(parser)
    parser.add_argument(
        "--out", type=Path, default=Path("build/study"), metavar="DIR", help="default build/study"
    )
    options.add_svg(parser)
    options.add_periods(parser)
    options.add_seed(parser)
    options.add_strata(parser)


def _read(parser: Parser) -> None:
    """Read wind records, show how they were read, and summarise each station."""
    options.add_files(parser, named=False)
    options.add_variable(parser)
    options.add_output(parser)


def _fit(parser: Parser) -> None:
    """Fit Rijkoort's compound Weibull model, and print each station's mean parameters."""
    options.add_files(parser)
    options.add_strata(parser)
    options.add_seed(parser)
    options.add_output(parser)


def _fetch(parser: Parser) -> None:
    """Download a named dataset, or list the datasets."""
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.add_argument(
        "--list", action="store_true", help="only print each file's place and address"
    )


def _levels(parser: Parser) -> None:
    """Return levels in m/s with intervals, from wind records or from printed parameters."""
    options.add_files(parser)
    parser.add_argument(
        "--parameters", choices=("rijkoort", "smits"), help="use printed parameters"
    )
    parser.add_argument(
        "--model", metavar="M", help=f"{_MODELS}; default recommended, or I with --parameters"
    )
    parser.add_argument("--draws", type=int, metavar="N", help="bootstrap draws; 0 for no interval")
    parser.add_argument("--confidence", type=float, default=0.95, metavar="P", help="default 0.95")
    parser.add_argument(
        "--min-coverage",
        type=float,
        metavar="SHARE",
        help=f"leave out years observed less; the papers' models ask {MIN_COVERAGE} by default",
    )
    options.add_storms(parser)
    options.add_seed(parser)
    options.add_strata(parser)
    options.add_level_table(parser)
    parser.add_argument(
        "--grid", type=Path, metavar="FILE.nc", help="save a grid's levels as CF NetCDF"
    )
    parser.add_argument(
        "--map", type=_picture, metavar="FILE.png", help="draw a grid's levels as maps"
    )
    add = parser.add_argument_group("options of some models").add_argument
    add("--threshold", type=float, metavar="M/S", help="adjusted, storm-persistence, pot")
    add("--tail", choices=("exponential", "gpd", "weibull"), help="pot, markov")
    add("--method", choices=("lieblein", "ml", "pwm"), help="gev, gumbel")
    add("--interval", choices=INTERVALS, help="gev, gumbel, pot; default bootstrap")
    add("--covariate", metavar="time|CSV", help="gev, gumbel: time, or a file of year,value")
    add("--for-year", type=int, metavar="YEAR", help="with --covariate; default the last of data")
    add("--ties", choices=TIES, help="A to I: how equal maxima are ranked")
    add("--separation", type=int, metavar="HOURS", help="pot: between storms")
    add("--seasonal", action="store_true", default=None, help="markov: a chain a season")
    add(
        "--pool",
        action="store_true",
        default=None,
        help="recommended, weibull-tail: one tail shape",
    )


def _storms(parser: Parser) -> None:
    """The largest storms, with their kind and return period under the recommended model."""
    options.add_files(parser)
    options.add_storms(parser, years=False)
    options.add_seed(parser)
    parser.add_argument("--count", type=int, default=10, metavar="N", help="a station; default 10")
    parser.add_argument("--csv", action="store_true", help="print the storms as CSV")


def _site(parser: Parser) -> None:
    """Rijkoort's wind climate for any place in the Netherlands."""
    parser.add_argument("--lat", type=float, required=True, help="degrees north")
    parser.add_argument("--lon", type=float, required=True, help="degrees east")
    options.add_level_table(parser)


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

    def __call__(self, parser: Parser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(version("wind-compendium"))
        parser.exit()


def build_parser() -> Parser:
    """The parser of `windcomp`. It leaves the name of the chosen command in `command`."""
    parser = Parser(
        prog="windcomp",
        description="Wind-speed statistics: five papers reproduced, and your own stations.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(
        title="commands", dest="command", metavar="COMMAND", required=True
    )
    for name, declare in COMMANDS.items():
        declare(commands.add_parser(name, help=declare.__doc__, description=declare.__doc__))
    return parser
