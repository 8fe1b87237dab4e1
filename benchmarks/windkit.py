"""WAsP's Weibull fit in 12 sectors, from hourly values, against windkit"""

from functools import partial

import numpy as np
import windkit
import xarray as xr

import analysis as wind
from benchmarks.measuring import target
from benchmarks.racing import compare, grid, warm

SITES = (1, 12, 96)


def _with_every_direction(record: xr.Dataset) -> xr.Dataset:
    """Calms take the hour before's, as windkit drops at all sites an hour that one site lacks."""
    filled = record.direction.to_pandas().T.ffill().bfill().T
    return record.assign(direction=record.direction.copy(data=np.ascontiguousarray(filled)))


def _as_series(record: xr.Dataset) -> xr.Dataset:
    """The same arrays under windkit's names."""
    height = np.full(record.sizes["station"], 10)
    places = windkit.spatial.create_point(
        record.longitude.values, record.latitude.values, height, 4326
    )
    return xr.Dataset(
        {
            f"wind_{name}": (("point", "time"), record[name].values)
            for name in ("speed", "direction")
        },
        {"time": record.time.values, **places.coords},
    )


def _ours(record: xr.Dataset) -> xr.Dataset:
    return wind.fit_weibull(wind.tabulate(record, "sector", width=1), method="energy")


def _theirs(series: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset]:
    histogram = windkit.bwc_from_tswc(series, n_wsbins=40)
    return histogram, windkit.weibull_fit(histogram)


def _agree(what: str, ours: xr.Dataset, theirs: xr.Dataset, limit: float) -> None:
    ours = ours.assign_coords(sector=ours.sector % 360).sortby("sector")
    scale, shape = (
        np.abs(ours[own].transpose(..., "sector").values / theirs[other].T.values - 1).max()
        for own, other in (("scale", "A"), ("shape", "k"))
    )
    measured = f"scales within {100 * scale:.2g} %, shapes within {100 * shape:.2g} %"
    target(what, measured, f"within {100 * limit:g} %", scale < limit and shape < limit)


def run() -> None:
    """On one mast, a network and a grid, in classes of 1 m/s."""
    record = _with_every_direction(grid())
    for sites in SITES:
        part = record.isel(station=slice(sites))
        theirs, (histogram, reference) = warm(partial(_theirs, _as_series(part)), 3)
        ours, fitted = warm(partial(_ours, part))
        compare(f"{sites} x {part.sizes['time']:,} hours", ours, theirs)

    # windkit takes the speeds recorded as 4.0 to 4.9 m/s for 4.5 m/s, which is 0.05 too high.
    # We take 4.1 to 5.0 for 4.55. So the fits differ a little, unless both get one histogram.
    _agree("fits of the hourly values", fitted, reference, 0.05)
    table = xr.Dataset(
        {"count": histogram.wsfreq, "speed": histogram.wsbin, "upper": histogram.wsceil}
    )
    fitted = wind.fit_weibull(table.rename(wsbin="bin"), method="energy")
    _agree("fits of windkit's histogram", fitted, reference, 1e-6)
