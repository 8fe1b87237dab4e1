"""Harmonic analysis around the compass and through the year (Rijkoort eq. 4.1, Smits 4.2)."""

from typing import Any

import numpy as np
import xarray as xr

from analysis.parent.rijkoort.compound import PARAMETERS, filled


def sine(angle: Any) -> Any:
    """The sine of angles in degrees, labelled or not."""
    return np.sin(angle * (np.pi / 180))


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
    values = values.transpose(..., dim)
    mean = values.values.mean(axis=-1)
    along, across = np.split((values.values - mean[..., None]) @ solver.T, 2, axis=-1)
    terms = {"mean": mean}
    for n in range(orders):
        terms[f"amplitude{n + 1}"] = np.hypot(along[..., n], across[..., n])
        terms[f"phase{n + 1}"] = np.degrees(np.arctan2(across[..., n], along[..., n])) % 360
    coords = values.isel({dim: 0}, drop=True).coords
    return xr.Dataset({name: (values.dims[:-1], term) for name, term in terms.items()}, coords)


def synthesise(terms: xr.Dataset, angle: xr.DataArray) -> xr.DataArray:
    """The values that the two harmonics of `analyse` describe."""
    return xr.apply_ufunc(
        lambda x, mean, a1, p1, a2, p2: mean + a1 * sine(x + p1) + a2 * sine(2 * x + p2),
        angle,
        *terms.values(),
        keep_attrs=False,
    )


def as_cells(coords: xr.Coordinates, **values: Any) -> xr.Dataset:
    """Smoothed parameters as cells. Negative hours become 1 (Smits 4.4), counted in `mended`."""
    negative = values["hours"] < 0
    cells = xr.Dataset({**values, "hours": values["hours"].where(~negative, 1)}, coords)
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
    return as_cells(
        fitted.coords, **{name: synthesise(term, fitted.sector) for name, term in terms.items()}
    )
