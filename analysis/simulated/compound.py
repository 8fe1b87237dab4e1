"""Hourly series drawn from a compound Weibull model."""

import zlib
from typing import Any

import numpy as np
import xarray as xr

from analysis.parent.likelihood import DECAY
from analysis.records.record import Years, make_record, wind_kind
from analysis.simulated import weather
from analysis.strata import Strata
from analysis.strata.daylight import is_day
from analysis.support.arrays import Array
from analysis.support.guards import ALL_CELLS, takes
from analysis.support.messages import InputError

_SHARED = 0.8
"""Share of the variance that all stations have in common."""
_STEP = 0.1


def _night_speed(day_speed: Array, stability: Array) -> Array:
    """Invert u (1 + g exp(-u/5)) by Newton's method."""
    speed = day_speed / (1 + stability * np.exp(-day_speed / DECAY))
    for _ in range(4):
        fade = stability * np.exp(-speed / DECAY)
        speed = speed - (speed * (1 + fade) - day_speed) / (1 + fade * (1 - speed / DECAY))
    return speed


@takes(cells=ALL_CELLS.by_station())
def simulate(
    cells: xr.Dataset, years: Years = "1962-1976", seed: int = 0, strata: Strata | None = None
) -> xr.Dataset:
    """A record of simulated hourly wind that follows a compound model in every season and sector.

    Speeds follow one persistent weather series that the stations share, so storms last hours,
    strike all stations, and veer. They are rounded to 0.1 m/s, and calm below 0.5 m/s. A
    station's series does not depend on which other stations are simulated.

    Parameters
    ----------
    cells
        A fit with no gaps, or `expand` of a smoothed model, on the cells of `strata`.
    years
        The first and last calendar year, as in "1962-1976".
    seed
        The same seed and years give the same record.
    strata
        The seasons, sectors and day hours of `cells`; None is Rijkoort's.

    Examples
    --------
    Ten simulated years come close to the model's mean speed in m/s.

    >>> cells = wind.expand(wind.printed_parameters()).sel(station=["240"])
    >>> record = wind.simulate(cells, "2001-2010", seed=1)
    >>> round(record.speed.mean().item(), 1), round(wind.moment(cells).item(), 1)
    (5.1, 5.2)
    """
    strata = Strata.of(strata)
    coords = strata.coords()
    if any(not np.array_equal(cells[dim], coords[dim]) for dim in ("season", "sector", "daypart")):
        raise InputError(
            "The model's seasons, sectors or dayparts are not those of the strata. Give the whole "
            "model, and the strata that it was fitted with."
        )
    time = weather.hourly_axis(years)
    known = (key for key in ("name", "latitude", "longitude") if key in cells)
    place: dict[str, Any] = {key: cells[key].values for key in known}
    ids = cells.station.values.tolist()
    night = ~is_day(make_record(time, ids, np.nan, **place), strata.day).values
    season = strata.season_index(time)
    common = np.random.default_rng(seed)
    synoptic = weather.red_noise(common, time.size, 0.94, 0.5)
    turn = weather.wandering(common, synoptic)
    speed, direction, gust = np.empty((3, len(ids), time.size))
    for row, station in enumerate(ids):
        rng = np.random.default_rng([seed, zlib.crc32(station.encode())])
        own = cells.isel(station=row)
        hours = own.hours.transpose("season", "daypart", "sector").values
        hours = hours.reshape(-1, strata.sectors)
        # Laid end to end, the roses of all seasons and dayparts invert in one interpolation.
        roses = np.append(0, np.cumsum(hours / hours.sum(axis=1, keepdims=True)))
        rose = 2 * season + night[row]
        local_turn = (turn + 0.015 * weather.red_noise(rng, time.size, 0.8)) % 1
        position = np.interp(rose + local_turn, roses, np.arange(roses.size)) % strata.sectors
        scale, shape, stability = (
            own[name].transpose("season", "sector").values[season, position.astype(np.intp)]
            for name in ("scale", "shape", "stability")
        )
        local = weather.red_noise(rng, time.size, 0.8)
        level = np.sqrt(_SHARED) * synoptic + np.sqrt(1 - _SHARED) * local
        true = weather.weibull_speed(level, scale, shape)
        true[night[row]] = _night_speed(true[night[row]], stability[night[row]])
        degrees = (position + 0.5) * 360 / strata.sectors + strata.sector_shift
        speed[row], direction[row] = weather.recorded(true, degrees, _STEP)
        gust[row] = weather.gusts(rng, speed[row])
    labels = place | {"evidence": "simulated", "wind": wind_kind(cells), "source": weather.SOURCE}
    return make_record(time, ids, speed, direction, step=_STEP, gust=gust, **labels)
