"""One dataset with every decision on it made, and its values still on disk."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from analysis.errors import InputError
from analysis.records.formats.netcdf.choosing import choose
from analysis.records.formats.netcdf.clock import Clock, find_time, read_clock
from analysis.records.formats.netcdf.field import Box, Field
from analysis.records.formats.netcdf.opening import Opened, readable
from analysis.records.formats.netcdf.sites import Sites, find_sites, label
from analysis.records.formats.netcdf.winds import Winds
from analysis.records.hints import Hints
from analysis.records.observations import Observations
from analysis.records.plan import Evidence, Plan
from analysis.records.record import HEIGHT_CORRECTED, MEASURED, MIXED, POTENTIAL

MAX_VALUES = 400_000_000
"""Most station-times held in memory. A larger grid is read lazily."""


@dataclass(frozen=True)
class Block:
    """Stations that share their times. Their `rows` have no values yet."""

    sites: Sites
    time: str
    clock: Clock
    rows: list[Observations]

    def field(self, name: str) -> Field:
        """A variable at these sites and times."""
        data = self.sites.data
        space = {dim: data.sizes[dim] for dim in self.sites.space}
        variable = data.variables[name].to_base_variable()
        return Field(variable, space, dict(data.variables[self.time].sizes))

    def corner(self, limit: int) -> Box:
        """The first `limit` along each dimension of time, and a few along each of space."""
        few = dict.fromkeys(self.sites.space, slice(round(limit**0.25)))
        return few | dict.fromkeys(self.sites.data.variables[self.time].dims, slice(limit))


def _template(plan: Plan, data: xr.Dataset) -> Observations:
    """What all the stations have in common."""
    attrs = {key: str(value) for key, value in data.attrs.items()}
    kind = attrs.get("wind", MEASURED)
    ecmwf = "European Centre" in attrs.get("institution", "")
    return Observations(
        "",
        np.empty(0, "datetime64[s]"),
        {},
        source="Copernicus ERA5 reanalysis" if ecmwf else "",
        evidence="simulated" if attrs.get("evidence") == "simulated" else "observed",
        wind=kind if kind in (POTENTIAL, HEIGHT_CORRECTED, MIXED) else MEASURED,
        notes=plan.notes,
        plan=plan,
    )


class Grid:
    """The plan for a dataset. It is refused here if its metadata leave anything open."""

    def __init__(self, opened: Opened, hints: Hints) -> None:
        self.plan = plan = Plan(opened.name, hints, opened.format)
        self.release = opened.release
        self.seen = [str(name) for name in opened.data.data_vars]
        self.counts: Counter[str] = Counter()
        self.blocks: list[Block] = []
        data, chosen = choose(plan, opened.data)
        self.lead = next(iter(chosen.values())).name
        if not data[self.lead].size:
            plan.need(f"{self.lead} holds no values", "Get a fresh copy")
        elif time := find_time(plan, data, self.lead):
            groups, template = find_sites(plan, data, self.lead, time), _template(plan, data)
            for sites in groups:
                clock = read_clock(plan, sites.data, time, chosen, self.counts)
                common = replace(template, time=clock.time, interval=clock.interval)
                ids, names = label(plan, sites, opened.stem, len(groups) == 1)
                places = zip(ids, names, sites.latitude, sites.longitude, strict=True)
                rows = [
                    replace(common, station=i, name=name, latitude=float(y), longitude=float(x))
                    for i, name, y, x in places
                ]
                self.blocks.append(Block(sites, time, clock, rows))
        if "max_speed" in chosen and not any(block.clock.interval for block in self.blocks):
            # The highest speed within less than a day is no hourly mean.
            peak, (shown, _) = chosen.pop("max_speed"), plan.choices.pop("max_speed")
            if "gust" not in chosen and (hints.gust_column is None or not chosen):
                chosen["gust"], plan.choices["gust"] = peak, (shown, Evidence.ASSUMED)
        self.winds = Winds(plan, data, chosen)
        plan.settle(self.seen)

    def values(self, block: Block, limit: int | None = None) -> dict[str, np.ndarray]:
        """The record's variables on station x the file's times, checked against the plan."""
        box = block.corner(limit) if limit else {}
        with readable(self.plan.file):
            raw = {name: block.field(name).read(box) for name in self.winds.names()}
        return self.winds.convert(self.plan, raw, Counter() if limit else self.counts)

    def close(self) -> None:
        """Refuse what the values or the hints leave open, and note what was counted."""
        self.plan.close(self.seen)
        notes = self.plan.notes + [f"{n} {what}" for what, n in self.counts.items() if n]
        self.plan.notes[:] = dict.fromkeys(notes)

    def observations(self) -> list[Observations]:
        """Every site as a station, in memory."""
        if sum(block.sites.data[self.lead].size for block in self.blocks) > MAX_VALUES:
            raise InputError(
                f"{self.plan.file}: more than {MAX_VALUES:,} values do not fit in memory. Pick "
                "a point with --lat and --lon, or use Dask (--scheduler, or chunks= in Python)."
            )
        found = []
        for block in self.blocks:
            values = block.clock.align(self.values(block))
            found += [
                replace(rows, values={key: v[i] for key, v in values.items()})
                for i, rows in enumerate(block.rows)
            ]
        self.close()
        return found
