"""Exposure factors by station, year, half-year and sector: from gusts, or from a roughness."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from analysis.exposure import gustiness, periods, profile
from analysis.exposure.heights import Height, heights
from analysis.records.arguments import RECORD
from analysis.records.record import (
    MEASURED,
    MODELLED,
    cf_attributes,
    lacks_direction,
    wind_kind,
    year_index,
)
from analysis.records.runs import year_spans
from analysis.records.sampling import HOUR, duration, samplings_of
from analysis.strata import Strata
from analysis.support.guards.check import takes
from analysis.support.messages import InputError, note

Rose: TypeAlias = float | Sequence[float] | Mapping[float, float] | xr.DataArray
"""One value; one for each equal sector clockwise from north; or values by direction in degrees."""
KNMI_SECTORS = Strata(sectors=18, sector_shift=-5)
"""Sectors of 20 degrees, each with two whole tens: 10 and 20, 30 and 40, and so on."""
_SMOOTHEST = 1e-5
_ROUGHEST = 1 / 7
"""The roughness over the height, beyond which the anemometer stands among the obstacles."""
_PLAUSIBLE = (1.1, 3.0)
_DIMS = ("station", "year", "half", "sector")
_ATTRS = {
    "factor": {"units": "1", "long_name": "potential over measured speed"},
    "roughness": {"units": "m", "long_name": "roughness length"},
    "gust_factor": {"units": "1", "long_name": "highest gust of an hour over its mean"},
    "days": {"long_name": "days behind the gust factor; 0 if it is taken from the neighbours"},
    "period": {"long_name": "first year of the period whose gusts are used"},
    "borrowed": {"long_name": "whether the year has wind but no gusts of its own"},
    "half": {"long_name": "half of the year"},
    "sector": {"units": "degree", "long_name": "sector centre"},
}


class NoGusts(InputError):
    """Some stations' gusts cannot give their roughness; `causes` says why, by station."""

    def __init__(self, causes: Mapping[str, str]) -> None:
        remedy = "Give the roughness length in metres with --roughness, or roughness= in Python."
        more = [f"So it is at {len(causes) - 3} more."] * (len(causes) > 3)
        super().__init__(" ".join([*list(causes.values())[:3], *more, remedy]))
        self.causes = causes


def require_measured(record: xr.Dataset) -> None:
    """Refuse a record that has been corrected, so that nothing is corrected twice."""
    if wind_kind(record) not in (MEASURED, MODELLED):
        raise InputError(
            f"Station {', '.join(record.station.values)}: this is {wind_kind(record)} wind, and "
            "would be corrected twice. Use it as it is, or give the measured record."
        )


def as_rose(values: Rose, name: str) -> xr.DataArray:
    """Positive values as an array, on `sector` (degrees) if there are several."""
    try:
        if isinstance(values, Mapping):
            sector = np.array(list(values), float)
            values = xr.DataArray(np.array(list(values.values()), float), {"sector": sector})
        elif not isinstance(values, xr.DataArray):
            array = np.atleast_1d(np.asarray(values, float))
            values = xr.DataArray(array, {"sector": np.linspace(0, 360, array.size + 1)[:-1]})
        valid = values.size and bool(((values > 0) & np.isfinite(values)).all())
    except (TypeError, ValueError):
        valid = False
    if not isinstance(values, xr.DataArray) or not valid or not set(values.dims) <= set(_DIMS):
        raise InputError(
            f"Cannot use this {name}. Give positive numbers: one, a list clockwise from north, or "
            f"a DataArray on any of {', '.join(_DIMS)}."
        )
    if unlabelled := set(values.dims) - set(values.coords):
        raise InputError(f"The {name} has no labels on {unlabelled.pop()}. Add that coordinate.")
    return values


def on_stations(values: xr.DataArray, record: xr.Dataset, name: str) -> xr.DataArray:
    """`as_rose`'s result for this record's stations and years; other years take the nearest."""
    if "station" in values.dims:
        if lacking := sorted(set(record.station.values) - set(values.station.values)):
            raise InputError(f"Station {', '.join(lacking)}: it has no {name}. Add it, or drop it.")
        values = values.sel(station=record.station.values)
    if "year" in values.dims:
        years = year_index(record)[0]
        if outside := np.setdiff1d(years, values.year).size:
            note(f"{outside} of the record's years have no {name}, and take the nearest year's.")
        values = values.sortby("year").reindex(year=years, method="nearest")
    return values.reset_coords(drop=True)


def _gust_periods(
    station: xr.Dataset, height: xr.DataArray, breaks: Sequence[int] | None
) -> list[pd.DataFrame] | str:
    """One station's `gust_days` by period, or why it has none."""
    if "gust" not in station or gustiness.gusty_mean(station) is None:
        return "no gusts with their hourly means show its exposure"
    days = gustiness.gust_days(station, KNMI_SECTORS)
    moved = height.year.values[1:][np.diff(height.values) != 0]
    parts = periods.split_periods(days, [*moved, *(breaks or ())], search=breaks is None)
    if not parts:
        return (
            f"no sector has {periods.MIN_DAYS} days with a gust in a wind of "
            f"{gustiness.STRONG:g} m/s or more, to show its exposure"
        )
    if not _PLAUSIBLE[0] < (usual := 1 + days.excess.median()) < _PLAUSIBLE[1]:
        return f"its gusts are {usual:.2f} times the mean, so they are not each hour's highest"
    return parts


def _roughness(
    station: xr.Dataset, height: xr.DataArray, parts: list[pd.DataFrame], constant: float
) -> xr.Dataset:
    """One station's roughness with its interval, on year x half x sector."""
    where, years, days = f"Station {station.station.item()}", height.year.values, pd.concat(parts)
    own = np.concatenate([np.unique(part.year) for part in parts])
    first = np.concatenate([np.full(part.year.nunique(), part.year.min()) for part in parts])
    # An anemometer's own years at another height are further than any at the same height.
    unlike = height.values[:, None] != height.sel(year=own).values
    period = first[(abs(years[:, None] - own) + 1e4 * unlike).argmin(axis=1)]
    found = {part.year.min(): periods.roses(part, KNMI_SECTORS.sectors) for part in parts}
    excess, error, count = (
        xr.DataArray([[rose[key] for rose in found[start]] for start in period], dims=_DIMS[1:])
        for key in ("excess", "error", "days")
    )
    measured_at = xr.DataArray(height.sel(year=period).values, dims="year")
    lengths = {
        f"roughness{end}": measured_at * np.exp(-constant / (excess + z * error).clip(min=1e-3))
        for end, z in (("", 0), ("_lower", -1.96), ("_upper", 1.96))
    }
    windy = np.unique(years[year_index(station)[1]][np.isfinite(station.speed.values[0])])
    borrowed = np.setdiff1d(windy, own)
    if borrowed.size:
        note(
            f"{where}: {year_spans(borrowed)} have too few gusts, and borrow the roughness of the "
            "nearest years. A change of site or surroundings in between goes uncorrected."
        )
    if days.selective.any():
        note(
            f"{where}: in {year_spans(np.unique(days.year[days.selective]))} gusts were reported "
            "only when strong; the others are taken as lying below that limit. If a report covers "
            "ten minutes and not the hour, give --peak-factor 2.9."
        )
    if lacks_direction(station)[0]:
        note(f"{where}: most hours have no direction, so one factor serves all sectors.")
        count = 0 * count + count.max("sector")
    elif thin := int((count == 0).any(["year", "half"]).sum()):
        note(
            f"{where}: in some years {thin} of {KNMI_SECTORS.sectors} sectors have too little "
            "strong wind, and take their neighbours' roughness."
        )
    flags = {"period": ("year", period), "borrowed": ("year", np.isin(years, borrowed))}
    return xr.Dataset({**lengths, "gust_factor": 1 + excess, "days": count.astype(int), **flags})


def _note_limits(name: str, roughness: xr.DataArray, metres: xr.DataArray) -> None:
    """Say where the gusts give a roughness that `exposure_factors` will not go to."""
    if (roughness > _ROUGHEST * metres).any():
        note(
            f"Station {name}: some sectors are so gusty that the mast stands among the "
            "obstacles. Their roughness is held at a seventh of its height: doubt them."
        )
    if smooth := int((roughness < _SMOOTHEST).any(["year", "half"]).sum()):
        note(
            f"Station {name}: in {smooth} of {KNMI_SECTORS.sectors} sectors the gusts are too weak "
            f"for any ground or sea. Their roughness is held at {_SMOOTHEST:.5f} m, and their "
            "intervals mean nothing. Give --roughness, such as 0.0002 at sea."
        )


def _note_short_gusts(record: xr.Dataset) -> None:
    """Say which gusts are known not to suit the usual peak factor, which is for a whole hour."""
    for name, own in zip(record.station.values, samplings_of(record, "gust"), strict=True):
        if own.span is not None and own.span < HOUR:
            note(
                f"Station {name}: its gusts are the highest of {duration(own.span)} and not of the "
                "hour, so its roughness comes out too low. Give --roughness, or a --peak-factor "
                "for that time (2.9 for ten minutes)."
            )


def _from_gusts(
    record: xr.Dataset,
    metres: xr.DataArray,
    breaks: Sequence[int] | None,
    constant: float,
    drop_unfit: bool,
) -> xr.Dataset:
    each, causes = [], {}
    for row, name in enumerate(record.station.values):
        station = record.isel(station=[row]).compute()
        if isinstance(parts := _gust_periods(station, metres[row], breaks), str):
            causes[name] = f"Station {name}: {parts}."
            continue
        each.append(_roughness(station, metres[row], parts, constant))
        _note_limits(name, each[-1].roughness, metres[row])
    if causes and not (drop_unfit and each):
        raise NoGusts(causes)
    for cause in causes.values():
        note(f"{cause} It is left out.")
    found = xr.concat(each, "station").assign_coords(metres.drop_sel(station=list(causes)).coords)
    return found.assign_coords(KNMI_SECTORS.coords(["sector"])).assign_coords(
        half=list(gustiness.HALVES)
    )


@takes(record=RECORD)
def exposure_factors(
    record: xr.Dataset,
    height: Height = None,
    *,
    roughness: Rose | None = None,
    breaks: Sequence[int] | None = None,
    attenuation: float = profile.ATTENUATION,
    peak_factor: float = profile.PEAK_FACTOR,
    drop_unfit: bool = False,
) -> xr.Dataset:
    """The factors that turn a record's speeds into potential wind, by gustiness analysis.

    The gust factor G in winds from 6 m/s gives each sector's roughness length z0 by Beljaars's
    model, ln(z / z0) = A c kappa g / (G - 1). The factor is then (Wieringa 1976; Smits's chapter 2
    describes the method, but prints no equation)

        ln(60 / z0) ln(10 / 0.03) / (ln(z / z0) ln(60 / 0.03)).

    Summer and winter, and successive periods, are kept apart where their gust factors differ.

    Parameters
    ----------
    height
        z in m: a number, ``{first year: metres}``, or either by station. KNMI's stations and
        those of the dataset "florida" have a default.
    roughness
        Your own z0 in m in place of the gusts: a number, a list of equal sectors clockwise from
        north, ``{degrees: metres}``, or a DataArray on any of station, year, half and sector.
    breaks
        The years in which new periods start. None finds them; a change of height always is one.
    attenuation, peak_factor
        A and g, which depend on the instrument. The defaults are for each hour's highest gust.
    drop_unfit
        Leave out, with a note, a station whose gusts cannot give its roughness. Otherwise, or if
        no station would remain, that is an `InputError`.

    Returns
    -------
    On station x year x half x sector: `factor`, `roughness` (m) and `height` (m). From gusts also
    `factor_lower`, `factor_upper`, `roughness_lower` and `roughness_upper` (95 %, of sampling
    alone), `gust_factor`, `days`, each year's `period`, and whether it `borrowed` its roughness.

    Examples
    --------
    Gusts of 1.6 times the mean at 10 m tell of ground that is rougher than open land:

    >>> record = wind.load(stations="240", years="1962-1963").assign_attrs(wind="measured")
    >>> factors = wind.exposure_factors(record.assign(gust=1.6 * record.speed), height=10)
    >>> west = factors.sel(station="240", year=1962, half="winter", sector=275)
    >>> round(west.roughness.item(), 2), round(west.factor.item(), 2)
    (0.11, 1.07)
    """
    require_measured(record)
    if not (0 < attenuation <= 1 and 1 < peak_factor < 6):
        raise InputError("Give an attenuation above 0 and up to 1, and a peak factor from 1 to 6.")
    metres = heights(record, height, profile.BLENDING_HEIGHT)
    if roughness is not None:
        found = on_stations(as_rose(roughness, "roughness"), record, "roughness").to_dataset(
            name="roughness"
        )
        if (found.roughness > _ROUGHEST * metres).any():
            raise InputError(
                f"A roughness length of {float(found.roughness.max()):g} m is over a seventh of "
                "the anemometer's height, where no profile holds. Give z0 in m, such as 0.03."
            )
    else:
        constant = profile.gust_constant(attenuation, peak_factor)
        found = _from_gusts(record, metres, breaks, constant, drop_unfit)
        metres = metres.sel(station=found.station.values)
        if peak_factor == profile.PEAK_FACTOR:
            _note_short_gusts(record)
    for name in [str(name) for name in found if str(name).startswith("roughness")]:
        found[name] = found[name].clip(_SMOOTHEST, _ROUGHEST * metres)
        found[name.replace("roughness", "factor")] = profile.exposure_factor(metres, found[name])
    for key, values in found.items():
        values.attrs = _ATTRS[str(key).removesuffix("_lower").removesuffix("_upper")]
    found = found.assign_coords(
        {
            dim: found[dim].assign_attrs(_ATTRS[dim])
            for dim in ("half", "sector")
            if dim in found.dims
        }
    )
    attrs = {key: record.attrs[key] for key in ("evidence", "source")} | cf_attributes(
        "Exposure factors to potential wind"
    )
    attrs["method"] = "gustiness analysis" if roughness is None else "the given roughness"
    return found.assign(height=metres).transpose(*_DIMS, missing_dims="ignore").assign_attrs(attrs)
