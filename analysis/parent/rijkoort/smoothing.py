"""Rijkoort's section 4: from 360 parameters a station to six, and seasonal ones for all."""

from types import SimpleNamespace
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.parent.rijkoort.harmonics import analyse, analyse_cells, as_cells, season_angle, sine
from analysis.records.record import POTENTIAL
from analysis.strata import Strata
from analysis.support.guards import ALL_CELLS, WHOLE_MODEL, takes
from analysis.support.messages import InputError

Author = Literal["rijkoort", "smits"]
STATION_PARAMETERS = ("scale", "phase", "shape", "stability", "day_amplitude", "night_amplitude")
NEAR_ZERO = 0.1
"""Stations with a smaller mean stability are left out of Smits's eq. 4.7."""


def appendix(author: str) -> str:
    """The letter of the appendix in which Smits prints an author's parameters."""
    if author not in ("rijkoort", "smits"):
        raise InputError(f"No printed parameters by {author!r}. Use rijkoort or smits.")
    return "A" if author == "rijkoort" else "B"


def printed_parameters(author: Author = "rijkoort") -> xr.Dataset:
    """The smoothed model of Smits's Tables A.1 and A.2 ("rijkoort") or B.1 and B.2 ("smits").

    It is of potential wind at Rijkoort's twelve stations in 1962-1976, laid out as by `smooth`.
    Appendix A is Rijkoort's Tables 1 and 2 with three misprints mended, and with the three shapes
    that he adjusted put back.

    Examples
    --------
    >>> wind.printed_parameters().scale.sel(station="240").item()
    6.36
    """
    letter = appendix(author)
    return parameters_from(*(published.table("smits", f"{letter}.{n}") for n in "12"))


def parameters_from(stations: pd.DataFrame, seasons: pd.DataFrame) -> xr.Dataset:
    """The smoothed model of tables laid out like Smits's A.1 and A.2, with Rijkoort's constants."""
    seasons = seasons.drop(columns="N3", errors="ignore")
    places = published.stations().loc[stations.index]
    constants = published.table("rijkoort", "constants").value
    return xr.Dataset(
        {
            **{name: ("station", column.to_numpy(float)) for name, column in stations.items()},
            **{name: ("season", column.to_numpy(float)) for name, column in seasons.items()},
            **constants.to_dict(),
        },
        coords={
            "station": stations.index.to_numpy(str),
            **{name: ("station", column.to_list()) for name, column in places.items()},
            **Strata().coords(),
        },
        attrs={"evidence": "printed", "wind": POTENTIAL},
    )


@takes(model=WHOLE_MODEL)
def expand(model: xr.Dataset) -> xr.Dataset:
    """The way back from `smooth`: the parameters of every cell (Rijkoort eqs. 4.1 and 4.2).

    Returns
    -------
    `scale` (m/s), `shape`, `stability` and `hours` a year, as `fit` gives them. Hours that come
    out negative become 1 (Smits 4.4), and `mended` counts those.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters())
    >>> round(cells.scale.sel(station="240", season="Jan-Feb", sector=240).item(), 2)
    8.56
    """
    # Bare variables, since aligning labels in each of these small sums would cost the most.
    m = SimpleNamespace(**{str(name): v.to_base_variable() for name, v in model.variables.items()})
    one, two = m.sector, 2 * m.sector
    level = m.scale * (1 + m.swing * sine(season_angle(model).variable + m.phase))
    d, n = m.day_amplitude, m.night_amplitude
    day_second = m.day_slope * d + m.day_intercept + m.D3
    day = m.d0 * (1 + (d + m.D1) * sine(one + m.d2) + day_second * sine(two + m.d4))
    night = m.n0 * (1 + (n + m.N1) * sine(one + m.n2) + m.night_slope * n * sine(two + m.n4))
    cells = as_cells(
        model.coords,
        scale=level + m.a1 * sine(one + m.a2) + m.a3 * sine(two + m.a4),
        shape=m.shape * m.k0 + m.k1 * sine(one + m.k2),
        stability=m.stability * m.g0 + m.g1 * sine(one + m.g2),
        hours=xr.where(m.daypart == "day", day, night),
    )
    return cells.transpose("station", ..., missing_dims="ignore").assign_attrs(model.attrs)


def _mean_phase(phase: xr.DataArray) -> xr.DataArray:
    def mean(degrees: np.ndarray) -> np.ndarray:
        return np.angle(np.nansum(np.exp(1j * np.radians(degrees)), axis=-1), deg=True) % 360

    return xr.apply_ufunc(mean, phase, input_core_dims=[["station"]])


def relative_amplitudes(hours: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """First and second amplitude of the harmonic terms of `hours`, over their mean."""
    mean = hours["mean"].where(hours["mean"] != 0, np.inf)
    return hours.amplitude1 / mean, hours.amplitude2 / mean


def _rose(hours: xr.Dataset, through_origin: bool) -> dict[str, xr.DataArray]:
    """One daypart's rose: each station projected at right angles on the line of fig. 9."""
    first, second = relative_amplitudes(hours)
    x, y = first.mean("season", skipna=False), second.mean("season", skipna=False)
    x0, y0 = (0 * v.mean("station") if through_origin else v.mean("station") for v in (x, y))
    spread = ((x - x0) ** 2).sum("station")
    slope = ((x - x0) * (y - y0)).sum("station") / spread.where(spread > 1e-12, np.inf)
    intercept = y0 - slope * x0
    amplitude = (x + slope * (y - intercept)) / (1 + slope**2)
    return {
        "amplitude": amplitude,
        "slope": slope,
        "intercept": intercept,
        "mean": hours["mean"].where(x.notnull()).mean("station"),
        "first": (first - amplitude).mean("station"),
        "second": (second - slope * amplitude - intercept).mean("station"),
        "phase1": _mean_phase(hours.phase1.where(x.notnull())),
        "phase2": _mean_phase(hours.phase2.where(x.notnull())),
    }


@takes(fitted=ALL_CELLS.by_station())
def smooth(fitted: xr.Dataset) -> xr.Dataset:
    """Six parameters for each station of a `fit`, and seasonal ones for all (Rijkoort section 4).

    The `harmonic_terms` that vary little between stations are averaged over them, phases as
    directions. A station with no fit is NaN and affects no other. `expand` gives cells again.

    Returns
    -------
    On station: `scale` a (m/s), its seasonal `phase` chi (degrees, eq. 4.2), `shape` k,
    `stability` g, and the wind rose's `day_amplitude` d* and `night_amplitude` n*.
    On season: a1-a4, k0-k2, g0-g2, d0, D1, d2, D3, d4, n0, N1, n2 and n4, as in Smits's Table A.2.
    Constants, also estimated from the network: the `swing` c of eq. 4.2, and fig. 9's lines
    d3 = `day_slope` d* + `day_intercept` and n3 = `night_slope` n*.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station=["240", "260", "310"])
    >>> wind.smooth(cells).scale.round(2).values
    array([6.36, 5.05, 5.86])
    """
    terms = analyse_cells(fitted)
    a, k, g = (terms[name] for name in ("scale", "shape", "stability"))
    scale, shape, stability = (term["mean"].mean("season", skipna=False) for term in (a, k, g))
    course = analyse(a["mean"] / scale, season_angle(fitted), orders=1)
    hours = terms["hours"].where(scale.notnull())
    day = _rose(hours.sel(daypart="day", drop=True), through_origin=False)
    night = _rose(hours.sel(daypart="night", drop=True), through_origin=True)
    model = {
        "scale": scale,
        "phase": course.phase1,
        "shape": shape,
        "stability": stability,
        "day_amplitude": day["amplitude"],
        "night_amplitude": night["amplitude"],
        "a1": a.amplitude1.mean("station"),
        "a2": _mean_phase(a.phase1),
        "a3": a.amplitude2.mean("station"),
        "a4": _mean_phase(a.phase2),
        "k0": (k["mean"] / shape).mean("station"),
        "k1": k.amplitude1.mean("station"),
        "k2": _mean_phase(k.phase1),
        "g0": (g["mean"] / stability.where(abs(stability) >= NEAR_ZERO)).mean("station").fillna(1),
        "g1": g.amplitude1.mean("station"),
        "g2": _mean_phase(g.phase1),
        "d0": day["mean"],
        "D1": day["first"],
        "d2": day["phase1"],
        "D3": day["second"],
        "d4": day["phase2"],
        "n0": night["mean"],
        "N1": night["first"],
        "n2": night["phase1"],
        "n4": night["phase2"],
        "swing": course.amplitude1.mean("station"),
        "day_slope": day["slope"],
        "day_intercept": day["intercept"],
        "night_slope": night["slope"],
    }
    return xr.Dataset(model, {"sector": fitted.sector, "daypart": fitted.daypart}, fitted.attrs)
