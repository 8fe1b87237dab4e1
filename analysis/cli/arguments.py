"""What the user gave, as arguments for the package."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from analysis.exposure.request import Request
from analysis.reading.planning.hints import Hints
from analysis.support.messages import InputError

_STRATA = ("seasons", "sectors", "season_shift", "sector_shift", "day")


def these(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The named options that the user set."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def hints(args: argparse.Namespace) -> dict[str, Any]:
    """The reading hints that the user set."""
    return these(args, *(hint.name for hint in fields(Hints)))


def strata(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of `Strata` that the user set."""
    return these(args, *_STRATA)


def correction(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of `Request` that the user set."""
    asked = these(args, *(field.name for field in fields(Request)))
    if "factors" in asked:
        try:
            asked["factors"] = [float(word) for word in args.factors]
        except ValueError as error:
            if len(args.factors) > 1:
                raise InputError("--factors takes numbers, or one saved file.") from error
            asked["factors"] = str(Path(args.factors[0]).resolve())
    return asked


def stations(args: argparse.Namespace) -> list[str] | None:
    """--stations, which may be separated by commas too."""
    return args.stations and [part for item in args.stations for part in item.split(",") if part]


def refuse_overwriting(args: argparse.Namespace, output: Path | None, option: str) -> None:
    """Raise `InputError` if the `output` of this option is one of the files to read."""
    inputs = filter(None, [*args.files, getattr(args, "data", None)])
    if output and any(output.resolve() == Path(file).resolve() for file in inputs):
        raise InputError(f"{output}: this is an input. Give {option} another name.")
