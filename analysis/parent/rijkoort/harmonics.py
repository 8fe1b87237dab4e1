"""Harmonic analysis around the compass and through the year (Rijkoort eq. 4.1, Smits 4.2)."""

from typing import Any

import numpy as np
import xarray as xr

from analysis.parent.rijkoort.compound import PARAMETERS, filled
from analysis.support.guards import CELLS, takes

_TERMS = ["mean", "first amplitude", "first phase", "second amplitude", "second phase"]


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


def analyse_cells(fitted: xr.Dataset) -> dict[str, xr.Dataset]:
    """`analyse` of each parameter of the cells around the compass, by the parameter's name."""
    return {str(name): analyse(values, fitted.sector) for name, values in filled(fitted).items()}


@takes(fitted=CELLS.along("sector"))
def harmonic_terms(fitted: xr.Dataset) -> xr.Dataset:
    """Two harmonics around the compass of each parameter in each season (Rijkoort eq. 4.1).

    At the direction t that the wind comes from, a parameter is described by least squares as
    mean + amplitude1 sin(t + phase1) + amplitude2 sin(2t + phase2). A cell with no fit takes the
    mean parameters of its season, and a season with none is NaN.

    Returns
    -------
    `scale`, `shape`, `stability` and `hours` (by `daypart`) on station x season x term. The terms
    are "mean", "first amplitude", "first phase", "second amplitude" and "second phase". Phases
    are in degrees from 0 to 360, and the rest in the parameter's units: m/s, 1, 1 and hours a year.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> wind.harmonic_terms(cells).scale.sel(season="Jan-Feb").round(2).values.tolist()
    [7.03, 0.98, 198.0, 0.6, 312.0]
    """
    terms = {name: own.to_dataarray("term") for name, own in analyse_cells(fitted).items()}
    return xr.Dataset(terms, attrs=fitted.attrs).assign_coords(term=_TERMS).transpose(..., "term")


def harmonic_cells(fitted: xr.Dataset) -> xr.Dataset:
    """Cell parameters with only two harmonics left around the compass (models D, E and F)."""
    terms = analyse_cells(fitted)
    values = {name: synthesise(term, fitted.sector) for name, term in terms.items()}
    return as_cells(fitted.coords, **values)
