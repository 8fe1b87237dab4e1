"""One dataset with every decision on it made, and its values still on disk."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from analysis.reading.formats.exports.site import note_modelled
from analysis.reading.formats.netcdf import long_periods, provider, size
from analysis.reading.formats.netcdf.averaging import note_sampling, samplings
from analysis.reading.formats.netcdf.choosing import Chosen, choose
from analysis.reading.formats.netcdf.clock import Clock, find_time, read_clock
from analysis.reading.formats.netcdf.field import Box, Field
from analysis.reading.formats.netcdf.opening import Opened, readable
from analysis.reading.formats.netcdf.sites import Sites, find_sites, label
from analysis.reading.formats.netcdf.variables import description, is_highest_mean
from analysis.reading.formats.netcdf.winds import Winds
from analysis.reading.observations import Observations
from analysis.reading.planning.hints import Hints
from analysis.reading.planning.plan import Evidence, Plan
from analysis.records.record import HEIGHT_CORRECTED, MEASURED, MIXED, POTENTIAL
from analysis.records.sampling import DAY
from analysis.support.messages import Note


@dataclass(frozen=True)
class Block:
    """Stations that share their times."""

    sites: Sites
    time: str
    clock: Clock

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


def _template(plan: Plan, data: xr.Dataset, lead: str) -> Observations:
    """What all the stations have in common."""
    attrs = {key: str(value) for key, value in data.attrs.items()}
    kind, source = attrs.get("wind", MEASURED), ""
    if provider.is_modelled(data, lead):
        source = "Copernicus ERA5 reanalysis" if provider.is_ecmwf(data) else ""
        note_modelled(plan, source or "this file")
        source = source and f"{source} (modelled)"
    elif provider.is_knmi(data):
        # KNMI's known heights do not hold for speeds at sea that it has not reduced to 10 m.
        at_sensor = "sensor" in description(data.variables[lead])
        source = "KNMI, at the sensor's height" if at_sensor else "KNMI"
    return Observations(
        source=source,
        evidence="simulated" if attrs.get("evidence") == "simulated" else "observed",
        wind=kind if kind in (POTENTIAL, HEIGHT_CORRECTED, MIXED) else MEASURED,
        notes=plan.notes,
        plan=plan,
    )


def _only_maxima(plan: Plan, chosen: Chosen, clock: Clock) -> Chosen:
    """The variables of a list of annual maxima, which has no means and no directions."""
    kept = {key: chosen[part] for key, (part, _) in clock.listed.items()}
    shown = {key: plan.choices[part] for key, (part, _) in clock.listed.items()}
    plan.choices = {k: v for k, v in plan.choices.items() if k not in chosen} | shown
    plan.detail("annual-list", f"it is read as a list of annual maxima, of {' and '.join(kept)}")
    if others := [found.name for found in chosen.values() if found not in kept.values()]:
        plan.detail("list-omits", f"the list leaves out {', '.join(others)}")
    return kept


def _peak_as_gust(plan: Plan, data: xr.Dataset, chosen: Chosen) -> None:
    """The highest speed within less than a day is a gust, unless it says that it is a mean."""
    if is_highest_mean(data.variables[chosen["max_speed"].name]):
        return
    peak, (shown, _) = chosen.pop("max_speed"), plan.choices.pop("max_speed")
    if "gust" not in chosen and (plan.hints.gust_column is None or not chosen):
        chosen["gust"], plan.choices["gust"] = peak, (shown, Evidence.ASSUMED)


class Grid:
    """The plan for a dataset. It is refused here if its metadata leave anything open."""

    def __init__(self, opened: Opened, hints: Hints) -> None:
        self.plan = plan = Plan(opened.name, hints, opened.format)
        self.release, self.stem = opened.release, opened.stem
        self.seen = [str(name) for name in opened.data.data_vars]
        self.counts: Counter[Note] = Counter()
        self.blocks: list[Block] = []
        data, chosen = choose(plan, opened.data)
        self.lead = next(iter(chosen.values())).name
        self.template = _template(plan, data, self.lead)
        if not data[self.lead].size:
            plan.need(f"{self.lead} holds no values", "Get a fresh copy")
        elif time := find_time(plan, data, self.lead):
            for sites in find_sites(plan, data, self.lead, time):
                clock = read_clock(plan, sites.data, time, chosen, self.counts)
                self.blocks.append(Block(sites, time, clock))
        clocks = [block.clock for block in self.blocks]
        if of_years := next((clock for clock in clocks if clock.listed), None):
            chosen = _only_maxima(plan, chosen, of_years)
        elif "max_speed" in chosen and not any(c.interval or c.spacing == DAY for c in clocks):
            _peak_as_gust(plan, data, chosen)
        for clock in clocks:
            note_sampling(plan, data, chosen, clock)
        self.chosen, self.winds = chosen, Winds(plan, data, chosen)
        plan.settle(self.seen)

    @cached_property
    def rows(self) -> list[list[Observations]]:
        """Each block's stations, with no values yet. A large grid takes seconds over this."""
        return [self._rows(block) for block in self.blocks]

    def _rows(self, block: Block) -> list[Observations]:
        sites, clock = block.sites, block.clock
        common = replace(self.template, time=clock.time, interval=clock.interval)
        ids, names = label(self.plan, sites, self.stem, len(self.blocks) == 1)
        self.plan.settle(self.seen)
        with readable(self.plan.file):
            sampling = samplings(sites.data, self.chosen, clock, ids)
        if provider.is_knmi(sites.data):
            ids = [provider.knmi_number(station) for station in ids]
        places = zip(ids, names, sites.latitude, sites.longitude, sampling, strict=True)
        return [
            replace(common, station=i, name=name, latitude=float(y), longitude=float(x), sampling=s)
            for i, name, y, x, s in places
        ]

    def values(self, block: Block, limit: int | None = None) -> dict[str, np.ndarray]:
        """The record's variables on station x the file's times, checked against the plan."""
        box = block.corner(limit) if limit else {}
        with readable(self.plan.file):
            raw = {name: block.field(name).read(box) for name in self.winds.names()}
        values = self.winds.convert(self.plan, raw, Counter() if limit else self.counts)
        long_periods.check_values(self.plan, block.clock.listed, values)
        return values

    def close(self) -> None:
        """Refuse what the values or the hints leave open, and note what was counted."""
        self.plan.close(self.seen)
        counted = [replace(own, text=f"{n} {own.text}") for own, n in self.counts.items() if n]
        self.plan.notes[:] = dict.fromkeys(self.plan.notes + counted)

    def observations(self) -> list[Observations]:
        """Every site as a station, in memory."""
        count = sum(block.sites.data[self.lead].size for block in self.blocks)
        remedy = "Pick a point with --lat and --lon, or use Dask with --scheduler"
        size.check(self.plan.file, count, "values to hold in memory", size.MAX_VALUES, remedy)
        found = []
        for block, stations in zip(self.blocks, self.rows, strict=True):
            values = block.clock.align(self.values(block), self.counts)
            found += [
                replace(rows, values={key: v[i] for key, v in values.items()})
                for i, rows in enumerate(stations)
            ]
        self.close()
        return found
