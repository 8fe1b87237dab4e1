"""The persistence and tail correction q, found from annual maxima (Smits 3.4 and 4.3)."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from analysis.choices import TIES, Ties
from analysis.errors import InputError
from analysis.extremes.maxima import annual_maxima, benard, ranked
from analysis.extremes.model import Model
from analysis.extremes.rijkoort.cells import cell_log_cdf
from analysis.extremes.solver import Curve
from analysis.naming.words import with_headings
from analysis.parent.gumbel import gumbel_variate
from analysis.parent.rijkoort.compound import PARAMETERS, filled
from analysis.records.record import wind_kind
from analysis.strata import By, Strata, merged_dims
from analysis.strata.rounding import station_steps

Array = NDArray[np.float64]


def _points(maxima: Array, step: Array, ties: Ties) -> tuple[Array, Array]:
    """The speeds and Gumbel variates of the maxima on cell x year, as rank x cell."""
    values = np.sort(maxima).T.copy()
    position = np.arange(len(values), dtype=np.int16)[:, None]
    new = ~(np.diff(values, axis=0, prepend=np.nan, append=np.nan) < 1e-9)
    first = np.maximum.accumulate(new[:-1] * position)
    last = np.minimum.accumulate(np.where(new[1:], position, position[-1])[::-1])[::-1]
    rank = position if ties == "spread" else last if ties == "highest" else (first + last) / 2
    variate = gumbel_variate(benard(rank + 1, np.isfinite(values).sum(axis=0)))
    # A year with no wind from the sector holds a rank, but is no point to draw a line from.
    variate[~(values > 0)] = np.nan
    if ties == "spread":
        values += step * ((position - first + 0.5) / (last - first + 1) - 0.5)
    return values, variate


def _observed_variate(maxima: Array, step: Array, top: int, ties: Ties) -> Array:
    """The Gumbel variate of the maxima (last axis) at 1 to `top` m/s, straight between them."""
    lead = maxima.shape[:-1]
    x, y = _points(maxima.reshape(-1, maxima.shape[-1]), np.broadcast_to(step, lead).ravel(), ties)
    slope = np.diff(y, axis=0, append=np.nan) / np.diff(x, axis=0, append=np.nan)
    # Each point rules the whole speeds from its own up to the next point's, and the last rules one.
    # Spread ties can pass a neighbour that was recorded in a finer step, hence the sorting.
    start = np.sort(np.ceil(x - 1e-9), axis=0)
    ruled = np.nan_to_num(np.diff(start, axis=0, append=np.nan), nan=1).astype(np.intp)
    ruled *= np.isfinite(y)
    point = np.repeat(np.arange(x.size), ruled.ravel())
    speed = (start.ravel() + ruled.ravel() - ruled.cumsum())[point] + np.arange(point.size)
    beyond = speed - x.ravel()[point]
    rise = np.where(abs(beyond) < 1e-9, 0, beyond * slope.ravel()[point])
    variate = np.full((top + 2, x.shape[1]), np.nan)  # the outer rows take what is out of range
    variate[speed.clip(0, top + 1).astype(np.intp), point % x.shape[1]] = y.ravel()[point] + rise
    return np.moveaxis(variate[1:-1].reshape(top, *lead), 0, -1)


def observed_log_q(
    curve: Curve, maxima: xr.DataArray, step: xr.DataArray, ties: Ties = "spread"
) -> xr.DataArray:
    """ln q = ln(ln G / ln H) at whole m/s between the lowest and highest maximum (Smits eq. 3.34).

    G is the `curve` of independent hours, and H the maxima on Gumbel paper. Maxima tied by
    rounding to `step` (m/s) are "spread" evenly over their rounding interval, or all take their
    "mean" or "highest" rank.
    """
    if ties not in TIES:
        raise InputError(f"ties cannot be {ties!r}. Use {', '.join(TIES)}.")
    whole = np.arange(1.0, np.nanmax(maxima.values, initial=1) + 2)
    speed = xr.DataArray(whole, {"speed": ("speed", whole, {"units": "m s-1"})})
    with np.errstate(all="ignore"):
        variate = xr.apply_ufunc(
            _observed_variate,
            maxima,
            step,
            kwargs={"top": whole.size, "ties": ties},
            input_core_dims=[["year"], []],
            output_core_dims=[["speed"]],
            keep_attrs=False,
        )
        log_q = variate + np.log(-curve(speed))
    log_q.values[np.isinf(log_q.values)] = np.nan
    return log_q


def _line(log_q: Array, squares: Array) -> tuple[Array, Array]:
    known, x = np.isfinite(log_q), squares - squares.mean()
    size, first, second = (np.einsum("...i,i", known, x**power) for power in range(3))
    log_q = np.where(known, log_q, 0)
    total, product = (np.einsum("...i,i", log_q, x**power) for power in range(2))
    size = np.where(size >= 2, size, np.nan)
    slope = (product - first * total / size) / (second - first**2 / size)
    return slope, (total - slope * first) / size - slope * squares.mean()


def fit_q_line(log_q: xr.DataArray, scale: xr.DataArray | float = 1.0) -> xr.Dataset:
    """Least squares `A` and `B` of ln q = A (u/scale)^2 + B (Smits eqs. 3.35, 6.3).

    NaN where fewer than two whole speeds lie among the maxima.
    """
    slope, intercept = xr.apply_ufunc(
        _line,
        log_q,
        log_q.speed**2,
        input_core_dims=[["speed"]] * 2,
        output_core_dims=[[], []],
    )
    return xr.Dataset({"A": slope * scale**2, "B": intercept}).drop_attrs()


def line_log_q(line: xr.Dataset, speed: xr.DataArray, scale: xr.DataArray) -> xr.DataArray:
    """ln q of `fit_q_line`'s result at speeds in m/s; 0 where there is no line."""

    def log_q(u: Array, slope: Array, intercept: Array, a: Array) -> Array:
        kind = np.result_type(a, np.float32)
        slope, intercept = (np.nan_to_num(np.asarray(v, kind)) for v in (slope, intercept))
        return slope / a**2 * np.square(u, dtype=kind) + intercept

    return xr.apply_ufunc(log_q, speed, line.A, line.B, scale, keep_attrs=False)


def _matched(fitted: xr.Dataset, record: xr.Dataset, strata: Strata) -> xr.Dataset:
    """The record of the fit's stations, if the two can be compared."""
    needed = {"station", "season", "sector"}
    if not {*PARAMETERS, "hours"} <= set(fitted) or not needed <= set(fitted.scale.dims):
        raise InputError("q needs all cells by station. Give the result of wind.fit or expand.")
    if any(fitted[d].values.tolist() != own.values.tolist() for d, own in strata.coords().items()):
        raise InputError("The fit has other seasons or sectors. Give the strata that it was on.")
    if absent := sorted(set(fitted.station.values) - set(record.station.values)):
        raise InputError(f"The record lacks station {', '.join(absent)}. Give the fit's record.")
    if (interval := record.attrs["interval_hours"]) != 1:
        raise InputError(f"q counts hours, and these values are {interval} h apart. Give hourly.")
    return record.sel(station=fitted.station.values).compute()


def persistence(
    fitted: xr.Dataset,
    record: xr.Dataset,
    strata: Strata | None = None,
    *,
    by: By = "cell",
    ties: Ties = "spread",
) -> xr.Dataset:
    """By what factor q the hours must be divided to give the observed annual maxima.

    If hours were independent, the annual maximum would have the distribution G (Rijkoort eq. 5.1).
    The maxima of the complete years have H, at Benard's plotting positions, and q = ln G / ln H
    (eq. 6.2). Above 1, q counts the hours of one storm; below 1 it mends too thin a tail.

    The line ln q = A (u/a)^2 + B (eq. 6.3) is fitted at the whole m/s between the lowest and the
    highest maximum, where H is interpolated on Gumbel paper (Smits 4.3). For a `fit` of the
    complete years, these are the lines of model B.

    Parameters
    ----------
    fitted
        From `fit` or `expand`. A cell with no fit takes the mean parameters of its season.
    record, strata
        The hourly record and the strata of the fit.
    by
        "cell", or "sector", "season" or "year", for which G is the product over the cells.
    ties
        Maxima tied by rounding are "spread" over their rounding interval for the line, or all
        take their "mean" or "highest" rank.

    Returns
    -------
    On station x [season, sector]: `A`, `B`, the (mean) `scale` a in m/s, and the `reason` where
    there is no line. Also on `rank`: each `maximum` (m/s) with its `probability` H and its `q`.
    Also on `speed` (m/s): `interpolated_q`, to which the line is fitted.

    Examples
    --------
    >>> record = wind.load(stations="240")
    >>> lines = wind.persistence(wind.fit(record), record)
    >>> cell = lines.sel(station="240", season="Jan-Feb", sector=240)
    >>> bool(cell.A < 0), bool(cell.q[0] > 1)  # q falls with the speed, from above 1
    (True, True)
    """
    strata, merged = Strata.of(strata), merged_dims(by)
    record = _matched(fitted, record, strata)
    cells = filled(fitted.compute())

    def independent(speed: xr.DataArray) -> xr.DataArray:
        return cell_log_cdf(cells, speed).sum(merged, skipna=False)

    maxima = annual_maxima(record, by, strata, variable="speed")
    enough = maxima.count("year") >= Model.min_years
    order = ranked(maxima := maxima.where(enough))
    step = xr.DataArray(station_steps(record), dims="station")
    log_q = observed_log_q(independent, maxima, step, ties)
    scale = cells.scale.mean(merged, skipna=False)
    line = fit_q_line(log_q, scale)
    causes = {
        f"fewer than {Model.min_years} complete years": ~enough,
        "a season has no fit": scale.isnull(),
        "fewer than two whole m/s lie among the maxima": line.A.isnull(),
    }
    reason = xr.full_like(line.A, "", object)
    for cause, holds in reversed(causes.items()):
        reason = reason.where(~holds, cause)
    q = independent(order.maximum.where(order.maximum > 0)) / np.log(order.probability)
    result = line.assign(
        scale=scale,
        reason=reason,
        maximum=order.maximum,
        probability=order.probability,
        q=q,
        interpolated_q=np.exp(log_q),
    ).drop_attrs()
    for name in [*result.drop_vars("reason"), "speed"]:
        result[name].attrs["units"] = "m s-1" if name in ("scale", "maximum", "speed") else "1"
    result.attrs = {"evidence": record.attrs["evidence"], "wind": wind_kind(record)}
    words = {"A": "Slope A", "B": "Intercept B", "q": "q", "interpolated_q": "q"}
    return with_headings(result.transpose("station", ..., "rank", "speed"), words)
