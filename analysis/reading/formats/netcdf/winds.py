"""The chosen variables' values, to m/s and degrees."""

import re
from collections import Counter

import numpy as np
import xarray as xr

from analysis.reading.formats.netcdf.choosing import Chosen
from analysis.reading.formats.netcdf.masking import Mask
from analysis.reading.formats.netcdf.provider import no_direction
from analysis.reading.formats.netcdf.variables import (
    attribute,
    candidates,
    description,
    long_dims,
    position,
)
from analysis.reading.planning import plausibility
from analysis.reading.planning.hints import NO_COLUMN
from analysis.reading.planning.plan import GIVE_UNITS, Evidence, Found, Plan
from analysis.records.units import in_metres, same_unit, units_in
from analysis.support.arrays import Array
from analysis.support.messages import Note

_TOWARDS = r"wind to dir|\b(towards?|blow\w* to|going to)\b(?! (true |the )?north)|oceanographic"
_CHECKED = 50
"""The values along each dimension on which directions are checked against u and v."""


def _stated_unit(variable: xr.Variable) -> Found:
    text = attribute(variable, "units")
    # UDUNITS writes a quotient as a negative power, of whole words too.
    quotient = re.sub(r"[ .*]+(s|sec|second|h|hr|hour)s?[*^{]*-1}?$", r"/\1", text.lower())
    stated = units_in(quotient) if text else units_in(attribute(variable, "long_name"))
    unit = min(stated) if len(stated) == 1 else None
    if unit and re.match(r"(?!1 )[\d.]", text) and not unit[0].isdigit():
        unit = None  # scaled by a factor that was not understood
    return unit, Evidence.FORMAT if text else Evidence.NAME


def _units(plan: Plan, data: xr.Dataset, chosen: Chosen) -> dict[str, str]:
    """The unit of each speed. A hint applies to all that share the leading variable's unit."""
    speeds = {part: c.name for part, c in chosen.items() if part not in ("direction", "thunder")}
    stated = {part: _stated_unit(data.variables[name]) for part, name in speeds.items()}
    leading = next(iter(stated.values()))
    usual = plan.decide("unit", leading, same=same_unit)
    units = {}
    for part, (unit, evidence) in stated.items():
        written = attribute(data.variables[speeds[part]], "units")
        if unit and unit != leading[0]:
            units[part] = unit
            if part == "gust":
                plan.choices["gust unit"] = unit, evidence
        elif usual and (unit or not written or plan.hints.units):
            units[part] = usual
        else:
            cause = f"has the unknown unit {written!r}" if written else "has no unit anywhere"
            plan.need(f"variable {speeds[part]!r} {cause}", GIVE_UNITS)
    return units


def _direction_unit(plan: Plan, variable: xr.Variable) -> Found:
    if str(plan.hints.direction_units).startswith("o-"):
        plan.need("the directions are no compass points", "Drop --direction-units")
    text = attribute(variable, "units").lower()
    spellings = {"radians": "^rad", "tens": r"^(10|tens|deca).*deg", "degrees": "^(deg|°)"}
    units = (unit for unit, pattern in spellings.items() if re.search(pattern, text))
    return next(units, None), Evidence.FORMAT


def _convention(name: str, variable: xr.Variable) -> Found:
    if match := re.fullmatch("wind_(from|to)_direction", attribute(variable, "standard_name")):
        return match[1], Evidence.FORMAT
    text = f"{name.replace('_', ' ')} {description(variable)} {attribute(variable, 'comment')}"
    towards = re.search(_TOWARDS, text.lower()) and not re.search(r"\bfrom which", text)
    return "to" if towards else None, Evidence.NAME


def _check_convention(plan: Plan, data: xr.Dataset, name: str) -> None:
    """Ask if directions of no stated convention run against the file's own components."""
    dims = long_dims(data.variables[name])
    alike = {c.part: c.name for c in candidates(data) if long_dims(data.variables[c.name]) == dims}
    if plan.hints.direction_convention or not {"u", "v"} <= alike.keys():
        return
    some = data[[name, alike["u"], alike["v"]]].isel(dict.fromkeys(dims, slice(_CHECKED)))
    if plausibility.opposes(*(v.squeeze().transpose(*dims).values for v in some.values())):
        plan.need(
            f"by {alike['u']} and {alike['v']}, {name} is where the wind blows to",
            "Give --direction-convention to; or from, if the components have the other sign",
        )


def _point_east(plan: Plan, data: xr.Dataset, name: str) -> bool:
    """Whether u and v give a true direction, which those along a projected grid do not."""
    u, place = data.variables[name], [data.variables[key] for key in position(data)]
    standard = attribute(u, "standard_name")
    regular = place and all(v.ndim == 1 for v in place) and place[0].dims != place[1].dims
    if regular or plan.hints.u_column:
        return True
    mapped = attribute(u, "grid_mapping") or "MAP_PROJ" in data.attrs
    if (
        attribute(u, "GRIB_uvRelativeToGrid") == "1"
        or standard in ("x_wind", "grid_eastward_wind")
        or (mapped and standard != "eastward_wind")
    ):
        plan.doubt(
            "grid-axes",
            f"there are no directions, as {name} runs along the grid and need not point east "
            "(if it does, give --u-column and --v-column)",
        )
        return False
    if standard != "eastward_wind" and not re.search(r"east|zonal|\d|as$", name + description(u)):
        plan.doubt("axes-assumed", f"{name} is taken to point east, which the file does not state")
    return True


class Winds:
    """How stored numbers become the record's variables. It holds no data, so Dask can send it."""

    def __init__(self, plan: Plan, data: xr.Dataset, chosen: Chosen) -> None:
        self.masks = {part: Mask(plan, data, c.name) for part, c in chosen.items()}
        self.units = _units(plan, data, chosen)
        self.direction: tuple[Found, Found] | None = None
        if found := chosen.get("direction"):
            variable = data.variables[found.name]
            self.codes = no_direction(data, found.name)
            self.direction = _direction_unit(plan, variable), _convention(found.name, variable)
            if self.direction[1][0] is None:
                _check_convention(plan, data, found.name)
        wanted = "u" in chosen and not found and plan.hints.direction_column != NO_COLUMN
        self.point_east = wanted and _point_east(plan, data, chosen["u"].name)

    def names(self) -> list[str]:
        """The variables that `convert` needs."""
        flags = [flag.name for mask in self.masks.values() for flag in mask.flags]
        return list(dict.fromkeys([mask.name for mask in self.masks.values()] + flags))

    def of_speed(self) -> list[str]:
        """The parts that give the mean speed; none for gusts or maxima alone."""
        return ["speed"] if "speed" in self.masks else ["u", "v"] if "u" in self.masks else []

    def convert(
        self, plan: Plan, raw: dict[str, np.ndarray], counts: Counter[Note]
    ) -> dict[str, Array]:
        """The record's variables. What is set aside on the way is counted."""
        values = {part: mask.apply(plan, raw, counts) for part, mask in self.masks.items()}
        blank = np.broadcast_to(np.nan, next(iter(values.values())).shape)
        values |= {part: in_metres(values[part], unit) for part, unit in self.units.items()}
        if self.direction:
            unit, convention = self.direction
            if self.codes:
                coded = np.isin(values["direction"], self.codes)
                values["direction"] = np.where(coded, np.nan, values["direction"])
            degrees = plausibility.to_degrees(plan, values["direction"], *unit)
            values["direction"] = plausibility.turned(plan, degrees, *convention)
        if "u" in values:
            vector = plausibility.from_components(values.pop("u"), values.pop("v"))
            values = (vector if self.point_east else {"speed": vector["speed"]}) | values
        plausibility.check_speeds(plan, values)
        return {"speed": blank, "direction": blank} | values
