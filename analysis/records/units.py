"""Units of speed, as people spell them in free text."""

import re
import unicodedata
from functools import lru_cache
from typing import TypeVar

import numpy as np
import xarray as xr

from analysis.support.messages import InputError

KNOT, MPH, KMH = 1852 / 3600, 0.44704, 1 / 3.6
Speeds = TypeVar("Speeds", np.ndarray, xr.DataArray)

_INVERSE = r"(?:\*\*|\^)?[-−]1"
_PER = r"[ _-]?(?:/|per|p)[ _-]?"
_HOUR, _SECOND = r"(?:h|hr|hour|std|uur|u|t|ч)", r"(?:s|sec|second|seg|sek)"
_UNITS = {
    "knots": (
        KNOT,
        rf"(?:nautical[ _]miles?|nmi?){_PER}{_HOUR}|knots?|kts?|kn|knopen|knoten|knop|n(?:oe|œ)uds"
        r"|nudos|nodi|nós|ノット",
    ),
    "km/h": (KMH, rf"km[ _.]?h(?:r|our)?(?:{_INVERSE})?|(?:km|kilomet\w+?){_PER}{_HOUR}|kph|км/ч"),
    "mph": (MPH, rf"mph|mp/h|(?:mi|miles?){_PER}{_HOUR}"),
    "cm/s": (0.01, rf"cm[ .]?s{_INVERSE}|(?:cm|centimet\w+?){_PER}{_SECOND}"),
    "ft/s": (0.3048, rf"fps|(?:ft|feet){_PER}{_SECOND}"),
    "m/s": (
        1.0,
        rf"m[ ._·]?s{_INVERSE}|(?:m|met[er]+s?){_PER}{_SECOND}|м/с(?:ек)?|米/秒"
        r"|(?<!\d)m_?s|m_sec",  # in a name, 80mS means the south boom at 80 m
    ),
}
_SCALES = {r"0[.,]1|1/10|tenths?(?: of(?: an?)?)?": "0.1 ", r"0[.,]01|1/100": "0.01 "}
UNIT = re.compile(
    "(?<![a-z/])(?:(?:{}) ?)?(?:{})(?![a-z]|\\^?2)(?P<tenfold> ?[x*×] ?10(?!\\d))?".format(
        "|".join(f"(?P<s{i}>{scale})" for i, scale in enumerate(_SCALES)),
        "|".join(f"(?P<u{i}>{spelling})" for i, (_, spelling) in enumerate(_UNITS.values())),
    )
)
"""A unit in lower-case text."""


def unit_name(match: re.Match[str]) -> str:
    """The usual spelling of a `UNIT`, such as "0.1 m/s"."""
    scale = next((s for i, s in enumerate(_SCALES.values()) if match[f"s{i}"]), "")
    name = next(name for i, name in enumerate(_UNITS) if match[f"u{i}"])
    return ("0.1 " if match["tenfold"] else scale) + name


@lru_cache(maxsize=4096)
def units_in(text: str) -> frozenset[str]:
    """The usual spelling of every unit of speed that the text mentions."""
    # A name such as SpeedMPH is split at its capital.
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return frozenset(map(unit_name, UNIT.finditer(text.lower())))


def unit_of(text: str) -> str:
    """The usual spelling of a unit that is given alone."""
    match = UNIT.fullmatch(unicodedata.normalize("NFKC", text).lower().strip())
    if not match:
        raise InputError(f"Unknown units {text!r}. Use m/s, km/h, knots or mph.")
    return unit_name(match)


def same_unit(hint: str, stated: str) -> bool:
    """Whether a hint, in any spelling, is the unit that has this usual spelling."""
    return unit_of(hint) == stated


def in_metres(values: Speeds, unit: str) -> Speeds:
    """Speeds in this unit as m/s. Tenths are divided, so that 61 gives exactly 6.1."""
    scale, _, name = unit_of(unit).rpartition(" ")
    factor = _UNITS[name][0]
    values = values / round(1 / float(scale)) if scale else values
    return values if scale and factor == 1 else values * factor
