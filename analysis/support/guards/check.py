"""The check that every public function makes of the data that it is given."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

import xarray as xr

from analysis.support.guards.kinds import KNOWN, Kind, is_collection
from analysis.support.messages import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def _refusal(value: Any, kind: Kind, function: str = "") -> str:
    """The end of a message: what the value is, and the call to make."""
    known = next((own for own in KNOWN if own.fits(value)), None)
    if known and function in known.instead:
        return f"{known.words}. For that, use {known.instead[function]}."
    if known and known.words != kind.words:
        words = known.words
    elif isinstance(value, xr.Dataset):
        words = f"a Dataset of {', '.join(map(str, list(value.data_vars)[:6])) or 'nothing'}"
    elif isinstance(value, xr.DataArray):
        words = f"a DataArray along {', '.join(map(str, value.dims)) or 'no dimension'}"
    else:
        words = "None" if value is None else f"a value of type {type(value).__name__}"
    return f"{words}. {kind.remedy}."


def take(value: Any, kind: Kind, function: str, argument: str) -> Any:
    """The mended value, or an `InputError` that names the function's argument and the remedy."""
    if not kind.fits(value):
        got = _refusal(value, kind, function)
        raise InputError(f"{function} needs {kind.words} as `{argument}`, and got {got}")
    try:
        return kind.mend(value)
    except InputError as error:
        raise InputError(f"{function} cannot use this `{argument}`. {error}") from None


def _item(value: Any, kind: Kind, key: object) -> Any:
    if not kind.fits(value):
        raise InputError(f"Its item {key!r} must be {kind.words}, and is {_refusal(value, kind)}")
    return kind.mend(value)


def list_of(kind: Kind) -> Kind:
    """The kind of a list whose items are all of one kind."""
    return Kind(
        f"a list, with {kind.words} as each item",
        kind.remedy,
        is_collection,
        lambda values: [_item(value, kind, place) for place, value in enumerate(values)],
    )


def dict_of(kind: Kind, *, empty: bool = False) -> Kind:
    """The kind of a dictionary whose values are all of one kind, or of a list of its items."""

    def mend(given: Any) -> dict[Any, Any]:
        items = list(given.items() if isinstance(given, Mapping) else given)
        if not all(isinstance(item, tuple) and len(item) == 2 for item in items):
            raise InputError('Give each item a name, as in {"Mine": first, "Theirs": second}.')
        if not (items or empty):
            raise InputError(f"It is empty. {kind.remedy}.")
        return {key: _item(value, kind, key) for key, value in items}

    return Kind(
        f"a dictionary, with {kind.words} under each name",
        kind.remedy,
        lambda value: isinstance(value, Mapping) or is_collection(value),
        mend,
    )


def layers_of(kind: Kind, *, empty: bool = False) -> Kind:
    """The kind of what a figure draws: one result, or several by their names in the legend."""
    named = dict_of(kind, empty=empty)
    return Kind(
        kind.words,
        kind.remedy,
        lambda value: kind.fits(value) or (named.fits(value) and not isinstance(value, xr.Dataset)),
        lambda value: (kind if kind.fits(value) else named).mend(value),
    )


def _stations(value: Any) -> Iterable[set[str]]:
    """The ids of each dataset or array in a value that runs along `station`."""
    if isinstance(value, dict):
        return [ids for own in value.values() for ids in _stations(own)]
    along = isinstance(value, xr.Dataset | xr.DataArray) and "station" in value.dims
    return [set(value.station.values.tolist())] if along else []


def _require_shared_station(function: str, values: Mapping[str, Any]) -> None:
    each = [ids for value in values.values() for ids in _stations(value)]
    if each and not set.intersection(*each):
        raise InputError(
            f"{function} needs the same stations in `{'` and `'.join(values)}`, which share none. "
            "Give results of the same record, and select stations without drop=True."
        )


def takes(
    *matched: str, **kinds: Kind
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Have a function check and mend these arguments. None passes where it is the default.

    The `matched` arguments must have a station in common.
    """

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        # Binding the signature at each call would cost more than the checks do.
        declared, title = signature(function).parameters, function.__qualname__
        places = {name: list(declared).index(name) for name in kinds}

        @wraps(function)
        def checked(*args: Any, **kwargs: Any) -> Result:
            given, taken = list(args), {}
            for name, place in places.items():
                if place >= len(given) and name not in kwargs:
                    continue
                holder: Any = kwargs if name in kwargs else given
                key = name if name in kwargs else place
                if holder[key] is not declared[name].default:
                    holder[key] = taken[name] = take(holder[key], kinds[name], title, name)
            if matched:
                _require_shared_station(title, {key: taken[key] for key in matched if key in taken})
            return function(*given, **kwargs)

        return checked

    return decorate
