"""Harmonic analysis around the compass and through the year (Rijkoort eq. 4.1, Smits 4.2)."""

import numpy as np
import xarray as xr

from analysis.parent.compound import PARAMETERS, filled


def sine(angle: xr.DataArray) -> xr.DataArray:
    """The sine of an angle in degrees."""
    return xr.apply_ufunc(np.sin, np.radians(angle), keep_attrs=False)


def season_angle(data: xr.Dataset | xr.DataArray) -> xr.DataArray:
    """Each season's place in the year in degrees, the first being 0."""
    size = data.sizes["season"]
    return xr.DataArray(np.arange(size) * 360 / size, {"season": data.season.values})


def analyse(values: xr.DataArray, angle: xr.DataArray, orders: int = 2) -> xr.Dataset:
    """Least squares for mean + sum over n of amplitude_n sin(n angle + phase_n).

    `angle` is evenly spaced, in degrees. Returns `mean`, `amplitude1`, `phase1` (degrees), ...
    """
    (dim,) = angle.dims
    turns = np.radians(np.outer(angle.values, np.arange(1, orders + 1)))
    solver = np.linalg.pinv(np.hstack([np.sin(turns), np.cos(turns)]), rcond=1e-9)
    mean = values.mean(dim, skipna=False)
    terms = {"mean": mean}
    for n in range(orders):
        along, across = (
            xr.dot(values - mean, xr.DataArray(solver[row], dims=dim), dim=dim)
            for row in (n, n + orders)
        )
        terms[f"amplitude{n + 1}"] = np.hypot(along, across)
        terms[f"phase{n + 1}"] = np.degrees(np.arctan2(across, along)) % 360
    return xr.Dataset(terms).drop_attrs()


def synthesise(terms: xr.Dataset, angle: xr.DataArray) -> xr.DataArray:
    """The values that the two harmonics of `analyse` describe."""
    first = terms.amplitude1 * sine(angle + terms.phase1)
    return terms["mean"] + first + terms.amplitude2 * sine(2 * angle + terms.phase2)


def as_cells(**values: xr.DataArray) -> xr.Dataset:
    """Smoothed parameters as cells. Negative hours become 1 (Smits 4.4), counted in `mended`."""
    negative = values["hours"] < 0
    cells = xr.Dataset({**values, "hours": values["hours"].where(~negative, 1)})
    for name, units in {**PARAMETERS, "hours": "h"}.items():
        cells[name].attrs = {"units": units}
    cells["mended"] = negative.sum(["season", "sector"])
    return cells.transpose(..., "season", "sector", "daypart")


def harmonic_terms(fitted: xr.Dataset) -> dict[str, xr.Dataset]:
    """The 150 harmonic parameters a station: five terms of each parameter in each season."""
    return {str(name): analyse(values, fitted.sector) for name, values in filled(fitted).items()}


def harmonic_cells(fitted: xr.Dataset) -> xr.Dataset:
    """Cell parameters with only two harmonics left around the compass (models D, E and F)."""
    terms = harmonic_terms(fitted)
    return as_cells(**{name: synthesise(term, fitted.sector) for name, term in terms.items()})
