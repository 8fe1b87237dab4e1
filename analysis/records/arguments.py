"""The check that every public function makes of the data that it is given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

import xarray as xr

from analysis.choices import VARIABLES
from analysis.errors import InputError
from analysis.records.regular import regular

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Kind:
    """A kind of data that a function takes.

    Attributes
    ----------
    words, remedy
        What it is, such as "a record", and the call that makes one.
    fits
        Whether a value is of this kind.
    mend
        Gives such a value in the form that the package's functions expect.
    """

    words: str
    remedy: str
    fits: Callable[[Any], bool]
    mend: Callable[[Any], Any] = lambda value: value


def _is_record(value: Any) -> bool:
    timed = isinstance(value, xr.Dataset) and "time" in value.coords
    return timed and any(name in value.data_vars for name in VARIABLES)


RECORD = Kind(
    "a record",
    "Give the whole result of wind.read or wind.load; wind.read takes pandas and xarray data too",
    _is_record,
    regular,
)


def _described(value: object) -> str:
    if isinstance(value, xr.Dataset):
        return f"a Dataset of {', '.join(map(str, list(value.data_vars)[:4])) or 'nothing'}"
    return "None" if value is None else f"a {type(value).__name__}"


def take(value: Any, kind: Kind, function: str, argument: str) -> Any:
    """The mended value, or an `InputError` that names the function's argument and the remedy."""
    if not kind.fits(value):
        raise InputError(
            f"{function} needs {kind.words} as `{argument}`, and got {_described(value)}. "
            f"{kind.remedy}."
        )
    try:
        return kind.mend(value)
    except InputError as error:
        raise InputError(f"{function} cannot use this `{argument}`. {error}") from None


def takes(**kinds: Kind) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Have a function check and mend these arguments. None passes where it is the default."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        declared = signature(function)

        @wraps(function)
        def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            bound = declared.bind(*args, **kwargs)
            for name, kind in kinds.items():
                value = bound.arguments.get(name, declared.parameters[name].default)
                if value is not declared.parameters[name].default:
                    bound.arguments[name] = take(value, kind, function.__name__, name)
            return function(*bound.args, **bound.kwargs)

        return checked

    return decorate
