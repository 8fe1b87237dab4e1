"""Records corrected for exposure or for height."""

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from analysis.exposure import gustiness, profile
from analysis.exposure.factors import Rose, as_rose, exposure_factors, on_stations, require_measured
from analysis.exposure.heights import Height, heights
from analysis.records.arguments import RECORD
from analysis.records.observing.caveats import without_stuck
from analysis.records.record import HEIGHT_CORRECTED, POTENTIAL, add_notes, year_index
from analysis.records.sampling import Sampling, samplings_of, with_samplings
from analysis.records.variables import is_annual
from analysis.strata.compass import unrounded
from analysis.support.arrays import Array
from analysis.support.chunks import is_lazy, map_stations
from analysis.support.defaults import VARIABLES
from analysis.support.guards import ANY_RECORD, takes
from analysis.support.guards.check import take
from analysis.support.messages import InputError, Note, note

_SURFACE_LAYER = 200.0  # m: the logarithmic profile holds no higher
_PLAUSIBLE = (0.3, 3.0)  # the range of exposure factors


def _each_value(table: xr.DataArray, station: xr.Dataset) -> Array:
    """The table's entry for each time of one station; with no direction, the sectors' mean."""
    if "half" in table.dims:
        table = table.sel(half=list(gustiness.HALVES))
    lacking = [dim for dim in ("year", "half", "sector") if dim not in table.dims]
    table = table.expand_dims(dict.fromkeys(lacking, [0])).transpose("year", "half", "sector")
    centres = np.sort(table.sector.values % 360)
    values = table.values[..., np.argsort(table.sector.values % 360)]
    # As in `Strata`, a sector holds its anticlockwise edge.
    edges = (centres + np.append(centres[1:], centres[0] + 360)) / 2
    direction = unrounded(station.time.values, station.direction.values, edges)
    turned = (direction - edges[-1] + 1e-6) % 360 + edges[-1] - 360
    sector = np.where(np.isnan(direction), centres.size, np.searchsorted(edges, turned))
    values = np.concatenate([values, values.mean(axis=-1, keepdims=True)], axis=-1)
    year, half = year_index(station)[1], gustiness.half_index(station.time.values)
    return values[year % values.shape[0], half % values.shape[1], sector]


def _scaled(record: xr.Dataset, tables: xr.Dataset) -> xr.Dataset:
    """Speeds and steps times `factor`, and a gust's excess over the mean times `turbulence` too."""
    record = without_stuck(record)  # factors would make a stuck value seem to move
    rows = [record.sel(station=station) for station in record.station.values]
    each = {
        name: np.array([_each_value(table.sel(station=row.station.item()), row) for row in rows])
        for name, table in tables.items()
    }
    scaled = {key: record[key].values for key in ("speed", "step", "max_speed") if key in record}
    if "gust" in record and (mean := gustiness.gusty_mean(record)) is not None:
        scaled["gust"] = mean.values + (record.gust.values - mean.values) * each["turbulence"]
    return record.assign({k: record[k].copy(data=v * each["factor"]) for k, v in scaled.items()})


def _scaled_limits(record: xr.Dataset, factor: xr.DataArray) -> dict[str, list[Sampling]]:
    """The samplings, with each stated reporting limit times its station's mean factor."""
    means = factor.mean(set(factor.dims) - {"station"}).sel(station=record.station)
    return {
        name: [
            replace(own, limit=own.limit and own.limit * float(mean))
            for own, mean in zip(samplings_of(record, name), means.values, strict=True)
        ]
        for name in VARIABLES
    }


def _correct(record: xr.Dataset, tables: xr.Dataset, kind: str, how: str) -> xr.Dataset:
    tables = tables.reset_coords(drop=True).broadcast_like(record.station)
    if "half" in tables.dims and set(tables.half.values) != set(gustiness.HALVES):
        raise InputError(f"Label the two halves of the year {' and '.join(gustiness.HALVES)}.")
    extent = f"by factors from {float(tables.factor.min()):.2f} to {float(tables.factor.max()):.2f}"
    notes = [Note("corrected", f"The speeds are corrected {how}, {extent}.")]
    mean = gustiness.gusty_mean(record) if "turbulence" in tables else None
    if "gust" in record and mean is None:
        record = record.drop_vars("gust")
        text = "The gusts are left out: correcting them takes a roughness and hourly means."
        notes.append(Note("gusts-not-corrected", text))
    elif "gust" in record and mean is not None and not is_lazy(record):
        lost = int((record.gust.notnull() & mean.isnull()).sum())
        text = f"{lost} gusts with no mean beside them are left out."
        notes += [Note("gusts-without-mean", text)] if lost else []
    note(*notes)
    corrected = map_stations(partial(_scaled, tables=tables), record)
    corrected = with_samplings(corrected, _scaled_limits(record, tables.factor))
    return add_notes(corrected.assign_attrs(wind=kind, correction=how), *notes)


def _at_times(corrected: xr.Dataset, time: xr.DataArray) -> xr.Dataset:
    """The corrected record without the times that the user had taken out."""
    if time.ndim and time.size < corrected.sizes["time"] and not is_annual(corrected):
        return corrected.sel(time=time.values)
    return corrected


@takes(record=ANY_RECORD)
def potential_wind(
    record: xr.Dataset,
    height: Height = None,
    *,
    roughness: Rose | None = None,
    factors: xr.Dataset | Rose | None = None,
) -> xr.Dataset:
    """The record corrected to 10 m above open land with a roughness length of 0.03 m.

    Each speed is multiplied by the factor of its year, half-year and sector, and so is its `step`,
    so that it still stands for its rounding interval. Calm and variable winds take the mean factor
    of the sectors. A gust keeps its excess over the mean, scaled to the turbulence of open land.
    A record that is not measured wind is refused.

    Parameters
    ----------
    height, roughness
        As for `exposure_factors`, which finds the roughness from the gusts if none is given.
    factors
        In place of both: a result of `exposure_factors`, or your own factors in any of the forms
        of its `roughness`.

    Returns
    -------
    The record in m/s, with the attribute `wind` set to "potential" (Smits chapter 2).

    Examples
    --------
    A 10 m mast among hedges and trees, with a roughness length of 0.25 m, reads too low:

    >>> record = wind.load(stations="240", years="1962").assign_attrs(wind="measured")
    >>> corrected = wind.potential_wind(record, height=10, roughness=0.25)
    >>> corrected.wind, round(float(corrected.speed.mean() / record.speed.mean()), 2)
    ('potential', 1.14)
    """
    time, record = record.time, take(record, RECORD, "potential_wind", "record")
    require_measured(record)
    if factors is None:
        factors = exposure_factors(record, height, roughness=roughness)
    elif height is not None or roughness is not None:
        raise InputError("The factors allow for height and roughness. Give either them or those.")
    if not isinstance(factors, xr.Dataset):
        factors = xr.Dataset({"factor": as_rose(factors, "factor")})
    if "factor" not in factors:
        raise InputError("These are no exposure factors. Give the result of exposure_factors.")
    tables = xr.Dataset(
        {
            name: on_stations(as_rose(factors[name], name), record, "exposure factor")
            for name in ("factor", "roughness", "height")
            if name in factors
        }
    )
    if not ((tables.factor > _PLAUSIBLE[0]) & (tables.factor < _PLAUSIBLE[1])).all():
        raise InputError("A factor is outside 0.3 to 3. Give potential over measured speed.")
    if "roughness" in tables and "height" in tables:
        open_land = np.log(profile.STANDARD_HEIGHT / profile.OPEN_LAND)
        tables["turbulence"] = np.log(tables.height / tables.roughness) / open_land
    source = factors.attrs.get("method", "your factors")
    how = f"to potential wind, 10 m above open land, from {source}"
    tables = tables.drop_vars(["roughness", "height"], errors="ignore")
    return _at_times(_correct(record, tables, POTENTIAL, how), time)


def where_gusts_allow(record: xr.Dataset, height: Height = None) -> xr.Dataset:
    """`potential_wind` of a network, less the stations whose gusts cannot give their exposure."""
    factors = exposure_factors(record, height, drop_unfit=True)
    if factors.sizes["station"] < record.sizes["station"]:  # selecting would copy the record
        record = record.sel(station=factors.station.values)
    return potential_wind(record, factors=factors)


@takes(record=ANY_RECORD)
def at_height(
    record: xr.Dataset,
    height: Height,
    to: float = profile.STANDARD_HEIGHT,
    roughness: Rose = profile.OPEN_LAND,
) -> xr.Dataset:
    """The record moved from `height` to the height `to` (m) above its own ground.

    The factor is ln(to / z0) / ln(height / z0), which holds in strong wind up to about 200 m.
    Shelter is not removed: that is `potential_wind`.

    Parameters
    ----------
    height, roughness
        The anemometer's height and the roughness length z0 (0.0002 at sea), both in m and in any
        of the forms that `exposure_factors` takes.
    to
        The wanted height, from 2 to 200 m.

    Returns
    -------
    The record in m/s, with the attribute `wind` set to "height-corrected".

    Examples
    --------
    From a platform 40 m above the sea down to 10 m:

    >>> record = wind.load(stations="220", years="1962").assign_attrs(wind="measured")
    >>> lowered = wind.at_height(record, 40, roughness=0.0002)
    >>> lowered.wind, round(float(lowered.speed.mean() / record.speed.mean()), 2)
    ('height-corrected', 0.89)
    """
    time, record = record.time, take(record, RECORD, "at_height", "record")
    require_measured(record)
    metres = heights(record, height, _SURFACE_LAYER)
    length = on_stations(as_rose(roughness, "roughness"), record, "roughness")
    if not 2 <= to <= _SURFACE_LAYER or (7 * length > metres.clip(max=to)).any():
        raise InputError(
            f"No profile holds from this height to {to:g} m. Keep both from 2 to "
            f"{_SURFACE_LAYER:g} m, and above seven times the roughness length."
        )
    factor = profile.height_factor(metres, length, to)
    ground = f"{length.item():g} m" if length.size == 1 else "the given values"
    how = f"to a height of {to:g} m over a roughness length of {ground}, and not for exposure"
    tables = xr.Dataset({"factor": factor, "turbulence": 1 / factor})
    return _at_times(_correct(record, tables, HEIGHT_CORRECTED, how), time)
