"""Checks of a plan against the values that it gives, for tables and NetCDF alike."""

import numpy as np

from analysis.reading.assembling.cleaning import LIMITS
from analysis.reading.planning.plan import Evidence, Plan
from analysis.support.arrays import Array

_DEGREES = {"degrees": 1.0, "tens": 10.0, "radians": 180 / np.pi}
_SAMPLE = 2000
_ROUNDING = 0.06
"""A gust may lie this many m/s below its mean through rounding alone."""
_STORMY = 25.0
"""No climate has a usual mean speed this high, in m/s."""


def _sample(values: Array) -> Array:
    """An evenly spread sample of the finite values, large enough to judge their bulk."""
    spread = values.ravel()[:: values.size // _SAMPLE | 1]
    known = spread[np.isfinite(spread)]
    return known if known.size > _SAMPLE / 10 else values[np.isfinite(values)][:_SAMPLE]


def check_speeds(plan: Plan, values: dict[str, Array]) -> None:
    """Ask for another column or unit if the `speed` or `gust`, in m/s, is implausible."""
    for part in ("speed", "gust"):
        known = _sample(values[part]) if part in values else np.empty(0)
        name = plan.choices.get(part, (f"the {part}",))[0]
        # A missing-value code is one value many times; a wrong column or unit gives many values.
        negative, high = (len(set(known[w])) for w in (known < 0, known > LIMITS[part]))
        stormy = (known > _STORMY) & (known <= LIMITS[part])
        if negative > 2 and (known < 0).mean() > 0.1:
            plan.need(
                f"{name} is often negative, so it is no {part}",
                f"Give --{part}-column another, or --u-column and --v-column for components",
            )
        elif high > 2 and (known > LIMITS[part]).mean() > 0.05:
            unit = plan.choices.get("unit", ("its unit",))[0]
            plan.need(
                f"in {unit}, {name} is often beyond any measured wind",
                f"Check --units and --{part}-column",
            )
        elif part == "speed" and 2 * stormy.sum() > known.size:
            text = f"the usual speed is {np.median(known):.0f} m/s: check --units"
            plan.doubt("high-speeds", text)
    if "gust" in values and "speed" in values:
        excess = _sample(np.where(values["gust"] > 0, values["gust"] - values["speed"], np.nan))
        if (excess < -_ROUNDING).sum() > max(excess.size / 2, 1):
            cause = "the gust is mostly below the mean speed"
            if plan.evidence("gust") < Evidence.FORMAT:
                plan.need(cause, "Give --speed-column and --gust-column, which may be none")
            else:
                plan.doubt("low-gusts", f"{cause}: check the columns and their units")


def _doubt(known: Array, unit: str) -> str | None:
    """The reason to doubt that the directions are in this unit; None if there is none."""
    size = np.abs(known[np.abs(known) <= 360])
    if not size.any():
        return None
    if unit != "degrees":
        beyond = (size * _DEGREES[unit] > 365).mean() > 0.25
        return f"go beyond a full circle in {unit}" if beyond else None
    if size.max() <= 6.3 and (size % 1).any():
        return "never exceed 2 pi, as if in radians"
    # 10, 20, 30 and 22.5 are degrees as they are usually written. 99 is "variable" in tens.
    size = size[size != 99]
    if size.size and size.max() <= 36 and ((size % 10 > 0) & (size != 22.5)).any():
        return "never exceed 36, as if in tens of degrees"
    return None


def to_degrees(plan: Plan, values: Array, unit: str | None, evidence: Evidence) -> Array:
    """Directions as degrees from which the wind blows, given the unit that the file states."""
    found = plan.decide("direction unit", (unit, evidence), ("degrees", Evidence.VALUES))
    unit = found if found in _DEGREES else "degrees"
    known = _sample(values)
    if plan.evidence("direction unit") < Evidence.FORMAT and (doubt := _doubt(known, str(unit))):
        plan.need(f"the directions {doubt}", "Give --direction-units degrees, tens or radians")
    if unit != "degrees":
        values, known = values * _DEGREES[str(unit)], known * _DEGREES[str(unit)]
    negative = set(known[(known < 0) & (known >= -180.5)])
    if negative not in (set(), {-1}, {-9}, {-99}) and not (known[known <= 360] > 180.5).any():
        text = "the directions run from -180 to 180 degrees, and -90 is taken as west"
        plan.detail("signed-directions", text)
        values = np.where((values < 0) & (values >= -180.5), values + 360, values)
    return values


def turned(plan: Plan, degrees: Array, convention: str | None, evidence: Evidence) -> Array:
    """Convert degrees in the file's convention to the direction from which the wind blows."""
    convention = plan.decide("direction convention", (convention, evidence), same=str.__eq__)
    if convention in (None, "from"):
        return degrees
    coming_from = (degrees + 180 if convention == "to" else 270 - degrees) % 360
    return np.where((degrees >= 0) & (degrees <= 360.5), coming_from, degrees)


def opposes(direction: Array, u: Array, v: Array) -> bool:
    """Whether directions in degrees point the way that the components blow, and not against it."""
    agreement = _sample(np.cos(np.radians(direction - from_components(u, v)["direction"])))
    return bool(agreement.size and agreement.mean() < -0.8)


def from_components(u: Array, v: Array) -> dict[str, Array]:
    """Speed, and the direction from which the wind blows, of eastward and northward components."""
    return {"speed": np.hypot(u, v), "direction": np.degrees(np.arctan2(u, v)) + 180}
