"""Units of speed, as files spell them."""

import re

from analysis.errors import InputError

KNOT, MPH, KMH = 1852 / 3600, 0.44704, 1 / 3.6

_INVERSE = r"(?:\*\*|\^)?(?:-1|⁻¹|−1)"
_PER = r" ?(?:/|per) ?"
_SPELLINGS = {
    rf"km ?[/_.]? ?h(?:r|our)?(?:{_INVERSE})?|kph|kmph|km/u|kilomet\w+{_PER}h(?:our)?": KMH,
    rf"m ?[/_] ?s(?:ec)?|m[ .·]?s{_INVERSE}|ms|mps|met\w+{_PER}s(?:ec|econd)?": 1.0,
    r"knots?|kts?|kn|knopen|knoten": KNOT,
    r"mph|mi/h|miles ?(?:/|per) ?h(?:our)?": MPH,
    r"cm/s": 0.01,
    r"ft/s": 0.3048,
}
_TENTHS = r"(0[.,]1 ?|1/10 ?|tenths? of (?:an? )?)?"
_PATTERNS = {re.compile(rf"(?<![a-z/]){_TENTHS}(?:{p})(?![a-z])"): f for p, f in _SPELLINGS.items()}


def units_in(text: str) -> set[float]:
    """Factors to m/s of every speed unit that the text mentions."""
    return {
        factor / 10 if match[1] else factor
        for pattern, factor in _PATTERNS.items()
        for match in pattern.finditer(text.lower())
    }


def speed_factor(name: str, what: str, stated: set[float], hint: str | None) -> float:
    """Factor to m/s for `what` in the file `name`: the stated unit, or else the hint."""
    if hint is not None:
        given = units_in(hint)
        if len(given) != 1:
            raise InputError(f"Unknown units {hint!r}. Use m/s, km/h, knots or mph.")
        if stated and not given <= stated:
            raise InputError(
                f"{name}: {what} states another unit than --units {hint}. "
                "Drop the option, or correct the file."
            )
        return given.pop()
    if len(stated) != 1:
        cause = "is given several units" if stated else "has no unit anywhere"
        raise InputError(f"{name}: {what} {cause}. Give --units m/s, km/h, knots or mph.")
    return next(iter(stated))
