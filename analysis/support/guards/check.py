"""The check that every public function makes of the data that it is given."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

import numpy as np
import xarray as xr

from analysis.support.messages import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Test = Callable[[Any], bool]
_ORDER = ("station", "kind", "year", "half", "season", "sector", "daypart")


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
        Gives such a value in the form that the function expects.
    instead
        For a function that refuses this kind, the call that does the same for it.
    """

    words: str
    remedy: str
    fits: Test
    mend: Callable[[Any], Any] = lambda value: value
    instead: Mapping[str, str] = field(default_factory=dict)

    def holding(self, *names: str) -> "Kind":
        """This kind, for a function that uses these variables and coordinates and no others."""
        return replace(self, fits=holds(*names))

    def along(self, *dims: str) -> "Kind":
        """This kind, for a function that needs all labels of these dimensions."""

        def mend(value: Any) -> Any:
            value = self.mend(value)
            if lost := [dim for dim in dims if dim not in value.dims]:
                raise InputError(
                    f"The data do not run along `{lost[0]}`, but along "
                    f"{', '.join(map(str, value.dims)) or 'nothing'}. Keep that dimension."
                )
            return value

        return replace(self, mend=mend)

    def at(self, *periods: float) -> "Kind":
        """This kind of levels by station, for a function that needs these all-year ones."""

        def mend(levels: Any) -> Any:
            levels = self.by_station().along("return_period").mend(levels)
            if not np.isin(periods, levels.return_period).all() or {*_ORDER[1:]} & {*levels.dims}:
                years = " and ".join(f"{period:,}" for period in periods)
                raise InputError(f"It needs all-year levels for {years} years. Ask for those.")
            return levels

        return replace(self, mend=mend)

    def loaded(self) -> "Kind":
        """This kind, for a function that can take neither Dask-backed nor empty data."""
        return replace(self, mend=lambda value: _filled(self.mend(value)).compute())

    def by_station(self, *, lazy: bool = False) -> "Kind":
        """This kind along `station` even if one was selected, and with its dimensions in order.

        Dask-backed data are loaded, unless the function can work on `lazy` ones.
        """
        return replace(self, mend=lambda value: _by_station(self.mend(value), lazy))

    def __or__(self, other: "Kind") -> "Kind":
        return Kind(
            f"{self.words} or {other.words}",
            f"{self.remedy}. Or {other.remedy[0].lower()}{other.remedy[1:]}",
            lambda value: self.fits(value) or other.fits(value),
            lambda value: (self if self.fits(value) else other).mend(value),
        )


def _filled(data: Any) -> Any:
    if empty := [dim for dim, size in data.sizes.items() if not size]:
        raise InputError(f"It has no `{empty[0]}` left. Select labels that it has.")
    return data


def _by_station(data: Any, lazy: bool) -> Any:
    if "station" not in data.dims:
        # These are the id and the name that a record gets if its own were dropped.
        data = data.expand_dims("station" if "station" in data.coords else {"station": ["station"]})
    _filled(data.station)
    coords = {"name": data.station.variable.to_base_variable()} | data.coords.variables.mapping
    for key in coords.keys() & {"name", "latitude", "longitude"} - set(data.dims):
        if key not in data.coords or not coords[key].ndim:
            data = data.assign_coords({key: coords[key].set_dims({"station": data.station.size})})
    data = data.transpose(*(dim for dim in _ORDER if dim in data.dims), ...)
    return data if lazy else data.compute()


KNOWN: list[Kind] = []
"""The kinds by which a message names what it got. The first that fits counts."""


def holds(*names: str) -> Test:
    """Whether a value is a dataset with these variables, coordinates or dimensions."""
    return lambda value: (
        isinstance(value, xr.Dataset) and all(name in value or name in value.dims for name in names)
    )


def is_collection(value: Any) -> bool:
    """Whether a value is a list or the like, and no single piece of data."""
    return isinstance(value, Iterable) and not (
        isinstance(value, str | Mapping) or hasattr(value, "shape")
    )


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
