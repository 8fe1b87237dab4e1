"""Exposure factors by station, year, half-year and sector: from gusts, or from a roughness."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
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
from analysis.support.guards import takes
from analysis.support.messages import InputError, Note, Severity, merged, note

Rose: TypeAlias = float | Sequence[float] | Mapping[float, float] | xr.DataArray
"""One value; one for each equal sector clockwise from north; or values by direction in degrees."""
KNMI_SECTORS = Strata(sectors=18, sector_shift=-5)
"""Sectors of 20 degrees, each with two whole tens: 10 and 20, 30 and 40, and so on."""
_SMOOTHEST = 1e-5  # m: the least roughness of any ground or sea
_ROUGHEST = 1 / 7
"""The roughness over the height, beyond which the anemometer stands among the obstacles."""
_PLAUSIBLE = (1.1, 3.0)  # the range of a station's median gust factor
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
            text = f"{outside} of the record's years have no {name}, and take the nearest year's."
            note(Note("nearest-year", text))
        values = values.sortby("year").reindex(year=years, method="nearest")
    return values.reset_coords(drop=True)


def _gust_periods(
    station: xr.Dataset, height: xr.DataArray, breaks: Sequence[int] | None
) -> list[pd.DataFrame] | str:
    """One station's `gust_days` by period, or why it has none."""
    if "gust" not in station or gustiness.gusty_mean(station) is None:
        return "There are no gusts with their hourly means to show its exposure"
    days = gustiness.gust_days(station, KNMI_SECTORS)
    moved = height.year.values[1:][np.diff(height.values) != 0]
    parts = periods.split_periods(days, [*moved, *(breaks or ())], search=breaks is None)
    if not parts:
        return (
            f"No sector has {periods.MIN_DAYS} days with a gust in a wind of "
            f"{gustiness.STRONG:g} m/s or more, to show its exposure"
        )
    if not _PLAUSIBLE[0] < (usual := 1 + days.excess.median()) < _PLAUSIBLE[1]:
        return f"Its gusts are {usual:.2f} times the mean, so they are not each hour's highest"
    return parts


def _roughness(
    station: xr.Dataset, height: xr.DataArray, parts: list[pd.DataFrame], constant: float
) -> xr.Dataset:
    """One station's roughness with its interval, on year x half x sector."""
    years = height.year.values
    own = np.concatenate([np.unique(part.year) for part in parts])
    first = np.concatenate([np.full(part.year.nunique(), part.year.min()) for part in parts])
    # Each year takes the period of the nearest year with gusts, at the same height if there is one.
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
    borrowed = np.isin(years, np.setdiff1d(windy, own))
    if lacks_direction(station)[0]:
        count = 0 * count + count.max("sector")
    flags = {"period": ("year", period), "borrowed": ("year", borrowed)}
    return xr.Dataset({**lengths, "gust_factor": 1 + excess, "days": count.astype(int), **flags})


def _doubts(
    station: xr.Dataset, height: xr.DataArray, days: pd.DataFrame, found: xr.Dataset
) -> Iterator[Note]:
    """Notes on the `_roughness` that was found from one station's gusts on these `days`."""
    if found.borrowed.any():
        yield Note(
            "borrowed-roughness",
            f"{year_spans(height.year.values[found.borrowed.values])} have too few gusts, and "
            "borrow the roughness of the nearest years. A change of site or surroundings in "
            "between goes uncorrected.",
        )
    if days.selective.any():
        yield Note(
            "selective-gusts",
            f"In {year_spans(np.unique(days.year[days.selective]))} gusts were reported only when "
            "strong; the others are taken as lying below that limit. If a report covers ten "
            "minutes and not the hour, set --peak-factor to 2.9.",
        )
    if lacks_direction(station)[0]:
        yield Note("one-factor", "Most hours have no direction, so one factor serves all sectors.")
    elif thin := int((found.days == 0).any(["year", "half"]).sum()):
        yield Note(
            "thin-sectors",
            f"In some years {thin} of {KNMI_SECTORS.sectors} sectors have too little strong wind, "
            "and take their neighbours' roughness.",
        )
    if (found.roughness > _ROUGHEST * height).any():
        yield Note(
            "too-rough",
            "Some sectors are so gusty that the mast stands among the obstacles. Their roughness "
            "is held at a seventh of its height: doubt them.",
        )
    if smooth := int((found.roughness < _SMOOTHEST).any(["year", "half"]).sum()):
        yield Note(
            "too-smooth",
            f"In {smooth} of {KNMI_SECTORS.sectors} sectors the gusts are too weak for any ground "
            f"or sea. Their roughness is held at {_SMOOTHEST:.5f} m, and their intervals mean "
            "nothing. Give --roughness, such as 0.0002 at sea.",
        )


def _short_gusts(record: xr.Dataset) -> Iterator[Note]:
    """Notes on the gusts that do not suit the usual peak factor, which is for a whole hour."""
    for name, own in zip(record.station.values, samplings_of(record, "gust"), strict=True):
        if own.span is not None and own.span < HOUR:
            text = (
                f"Its gusts are the highest of {duration(own.span)} and not of the hour, so its "
                "roughness comes out too low. Give --roughness, or a --peak-factor for that time "
                "(2.9 for ten minutes)."
            )
            yield Note("short-gusts", text, Severity.WARNING).at(name)


def _from_gusts(
    record: xr.Dataset,
    metres: xr.DataArray,
    breaks: Sequence[int] | None,
    constant: float,
    drop_unfit: bool,
) -> xr.Dataset:
    each, notes, unfit = {}, [], []
    for name, height in zip(record.station.values, metres, strict=True):
        station = record.sel(station=[name]).compute()
        if isinstance(parts := _gust_periods(station, height, breaks), str):
            unfit.append(Note("no-exposure", f"{parts}.").at(name))
            continue
        each[name] = _roughness(station, height, parts, constant)
        notes += [one.at(name) for one in _doubts(station, height, pd.concat(parts), each[name])]
    if unfit and not (drop_unfit and each):
        causes = " ".join(map(str, merged(unfit)))
        raise InputError(f"{causes} Give the roughness length in metres with --roughness.")
    note(*notes, *(replace(one, text=f"{one.text} It is left out.") for one in unfit))
    found = xr.concat(each.values(), "station").assign_coords(metres.sel(station=list(each)).coords)
    found = found.assign_coords(KNMI_SECTORS.coords(["sector"]))
    return found.assign_coords(half=list(gustiness.HALVES))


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
        lengths = on_stations(as_rose(roughness, "roughness"), record, "roughness")
        found = lengths.to_dataset(name="roughness")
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
            note(*_short_gusts(record))
    for name in [str(name) for name in found if str(name).startswith("roughness")]:
        found[name] = found[name].clip(_SMOOTHEST, _ROUGHEST * metres)
        found[name.replace("roughness", "factor")] = profile.exposure_factor(metres, found[name])
    for key, values in found.items():
        values.attrs = _ATTRS[str(key).removesuffix("_lower").removesuffix("_upper")]
    for dim in [dim for dim in ("half", "sector") if dim in found.dims]:
        found = found.assign_coords({dim: found[dim].assign_attrs(_ATTRS[dim])})
    attrs = {key: record.attrs[key] for key in ("evidence", "source")}
    attrs |= cf_attributes("Exposure factors to potential wind")
    attrs["method"] = "gustiness analysis" if roughness is None else "the given roughness"
    return found.assign(height=metres).transpose(*_DIMS, missing_dims="ignore").assign_attrs(attrs)
