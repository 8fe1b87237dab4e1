"""Which variables are the wind: one speed, and the direction and gust at its height."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from analysis.reading.formats.netcdf.variables import (
    HIGHEST_SINCE,
    SURFACE,
    Candidate,
    candidates,
    description,
    height_of,
    long_dims,
)
from analysis.reading.observations import STANDARD_HEIGHT, NotWind, as_float
from analysis.reading.planning.hints import NO_COLUMN, option
from analysis.reading.planning.plan import PARTS, Evidence, Plan
from analysis.support.messages import InputError

Chosen = dict[str, Candidate]
"""For each part its variable. The first gives the record its times and sites."""

_USUAL = (
    *("speed", "wind_speed", "ws", "wspd", "ff"),
    *("direction", "wind_direction", "wd", "wdir", "dd", "gust", "wind_gust", "gff"),
)
_TWINS = {"eastward": "northward", "zonal": "meridional", "u": "v", "U": "V", "x": "y", "X": "Y"}
_SAME_HEIGHT = 0.15
"""A mast's vane stands a little below its anemometer: by this share of the height at most."""


def _at_level(plan: Plan, data: xr.Dataset, choice: str) -> xr.Dataset:
    """The dataset at a choice such as "height=100"."""
    dim, _, value = (word.strip() for word in choice.partition("="))
    if dim not in data.dims:
        plan.need(f"there is no dimension {dim!r}", f"Choose from {', '.join(map(str, data.dims))}")
        return data
    levels = data[dim].values
    if levels.dtype.kind in "iuf":
        found = np.flatnonzero(np.isclose(levels, as_float(value)))
    else:
        found = np.flatnonzero(levels.astype(str) == value)
    if not found.size:
        plan.need(f"{dim} is never {value}", f"Choose from {', '.join(levels.astype(str))}")
    return data.isel({dim: found[:1] if found.size else [0]})


def _hinted(plan: Plan, data: xr.Dataset) -> tuple[xr.Dataset, dict[str, str]]:
    """The variable that the hints name for each part, and the dataset at the levels they name."""
    named = {}
    for part in ("speed", "u", "v", "direction", "gust"):
        if (given := plan.hint(f"{part}_column")) is None:
            continue
        name, _, levels = (given, "", "") if given in data else given.partition(":")
        if name != NO_COLUMN and (name not in data or data[name].dtype.kind not in "iuf"):
            plan.need(f"no variable {name!r} holds numbers", f"Give --{part}-column another")
        for choice in levels.split(",") if levels else ():
            data = _at_level(plan, data, choice)
        named[part] = name
    if plan.needs:
        plan.settle(map(str, data.data_vars), InputError if candidates(data) else NotWind)
    return data, named


def _twin(data: xr.Dataset, name: str) -> str | None:
    """The northward component that is named like this eastward one."""
    swapped = (
        name[: match.start()] + _TWINS[match[0]] + name[match.end() :]
        for match in re.finditer("|".join(_TWINS), name)
    )
    return next((twin for twin in swapped if twin in data), None)


def _best(pool: Sequence[Candidate], rank: Callable[[Candidate], tuple]) -> list[Candidate]:
    top = max(map(rank, pool), default=None)
    return [found for found in pool if rank(found) == top]


def _listed(pool: Sequence[Candidate]) -> str:
    return ", ".join(c.name + (f" ({c.height:g} m)" if c.height > 0 else "") for c in pool)


def _leader(plan: Plan, data: xr.Dataset, found: Sequence[Candidate]) -> Candidate | None:
    """Choose the leading variable: a speed, or else u, or else a gust or another maximum."""
    speeds = [c for c in found if c.part == "speed"]
    plain = [c for c in speeds if c.evidence > Evidence.NAME or c.name.lower() in SURFACE + _USUAL]

    def adds(u: Candidate) -> bool:
        """Whether no speed at the same height outranks u. Only a plain one outranks a model's."""
        rivals = plain if u.name.lower() in SURFACE else speeds
        return all(abs(u.height - speed.height) > 0 for speed in rivals)

    pool = speeds + [c for c in found if c.part == "u" and adds(c)]
    pool = pool or [c for c in found if c.part == "gust"]
    pool = pool or [c for c in found if c.part == "max_speed"]

    def rank(c: Candidate) -> tuple:
        scalar = "vector" not in description(data.variables[c.name])
        # A standard name says what is measured, and not which height is wanted.
        rivals = any(abs(c.height - other.height) > 0 for other in pool)
        evidence = Evidence.FORMAT if rivals else c.evidence
        first = c.name.lower() in SURFACE + HIGHEST_SINCE
        return first, evidence, c.name.lower() in _USUAL, scalar

    best = _best(pool, rank)
    if best[1:]:
        hint = "--speed-column" if best[0].part != "gust" else "--gust-column"
        plan.need(f"{_listed(best)} could all serve", f"Choose one with {hint}")
    elif others := [c for c in pool if c not in best]:
        text = f"the wind is read from {_listed(best)}, not {_listed(others)} (see --speed-column)"
        plan.doubt("speed-chosen", text)
    return best[0] if best else None


def _follower(
    plan: Plan, data: xr.Dataset, lead: Candidate, pool: Sequence[Candidate]
) -> Candidate | None:
    """Choose the candidate that shares the leading variable's dimensions and height."""
    dims = long_dims(data.variables[lead.name])

    def gap(c: Candidate) -> float:
        return abs(c.height - lead.height) / max(lead.height, 1)

    def rank(c: Candidate) -> tuple:
        numbered = re.findall(r"\d+", c.name) == re.findall(r"\d+", lead.name)
        near = -np.nan_to_num(gap(c), nan=_SAME_HEIGHT)
        first = c.name.lower() in SURFACE + HIGHEST_SINCE
        shared_words = len(set(c.name.split("_")) & set(lead.name.split("_")))
        return near, first, c.evidence, numbered, shared_words, c.name.lower() in _USUAL

    fitting = [c for c in pool if long_dims(data.variables[c.name]) == dims]
    best = _best([c for c in fitting if not gap(c) > _SAME_HEIGHT], rank)
    if len(best) == 1:
        return best[0]
    hint = PARTS[pool[0].part] if pool else None
    if best and hint and not plan.needs:
        plan.need(f"{_listed(best)} could all serve", f"Choose one with {option(hint)}")
    elif pool:
        see = f" (see {option(hint)})" if hint else ""
        text = f"left out, as not plainly of {_listed([lead])}: {_listed(pool)}{see}"
        plan.doubt("wind-unread", text)
    return None


def choose(plan: Plan, data: xr.Dataset) -> tuple[xr.Dataset, Chosen]:
    """The dataset at the levels that the hints name, and its variable for each part."""
    data, named = _hinted(plan, data)
    found = candidates(data)
    if (speed := named.get("speed")) and "u" not in named:
        part = next((c.part for c in found if c.name == speed), None)
        if part == "u" or (part is None and _twin(data, speed)):
            named["u"] = named.pop("speed")
    chosen = {
        part: Candidate(name, part, Evidence.HINT, height_of(data, name))
        for part, name in named.items()
        if name != NO_COLUMN
    }
    closed = {*named, *(["u"] if named.get("speed") == NO_COLUMN else [])}
    free = [c for c in found if c.part not in closed and c.name not in named.values()]
    lead = chosen.get("speed") or chosen.get("u")
    means = [c for c in free if c.part == "u" or (c.part == "speed" and "v" not in chosen)]
    lead = lead or _leader(plan, data, means) or chosen.get("gust") or _leader(plan, data, free)
    if lead is None:
        plan.need("no variable holds a wind speed, a gust or u and v", "Give --speed-column")
        plan.settle(map(str, data.data_vars), NotWind)
    assert lead
    chosen = {lead.part: lead} | chosen

    def follow(part: str, leader: Candidate) -> None:
        pool = [c for c in free if c.part == part]
        if part not in chosen and (best := _follower(plan, data, leader, pool)):
            chosen[part] = best

    if lead.part != "u" and "u" not in chosen:
        follow("direction", lead)
        if "direction" not in (*chosen, *named) and any(c.part == "v" for c in found):
            follow("u", lead)
    if u := chosen.get("u"):
        if "v" not in named and (twin := _twin(data, u.name)):
            chosen["v"] = replace(u, name=twin, part="v")
        follow("v", u)
    if ("u" in chosen) != ("v" in chosen):
        plan.need(
            f"{(u or chosen['v']).name} is one component of two",
            "Read it together with the file of the other, or give --u-column and --v-column",
        )
    for part in ("gust", "max_speed", "thunder"):
        follow(part, lead)
    for part, c in chosen.items():
        plan.choices[part] = _listed([c]), c.evidence
        if long_dims(data.variables[c.name]) != long_dims(data.variables[lead.name]):
            plan.need(
                f"{c.name} and {lead.name} have different dimensions",
                "Choose variables on the same times, places and levels",
            )
    unusual = abs(lead.height - STANDARD_HEIGHT) > 0  # False if the height is unknown
    if unusual and lead.evidence < Evidence.HINT:
        plan.doubt("other-height", f"the wind is at a height of {lead.height:g} m")
    unplaced = [c for c in chosen.values() if np.isnan(c.height) and c.evidence < Evidence.HINT]
    if unplaced and unusual:
        plan.doubt("height-assumed", f"taken to be at {lead.height:g} m too: {_listed(unplaced)}")
    return data, chosen
