"""The persistence and tail correction q, found from annual maxima (Smits 3.4 and 4.3)."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from analysis.extremes.maxima import annual_maxima, benard, ranked
from analysis.extremes.model import Model
from analysis.extremes.rijkoort.cells import cell_log_cdf, independent_log_cdf
from analysis.extremes.solver import Curve
from analysis.naming.words import described
from analysis.parent.gumbel import gumbel_variate
from analysis.parent.rijkoort.compound import PARAMETERS, filled
from analysis.records.arguments import RECORD
from analysis.records.record import wind_kind
from analysis.strata import By, Strata, merged_dims
from analysis.strata.rounding import station_steps
from analysis.support.arrays import Array, Index
from analysis.support.defaults import TIES, Ties
from analysis.support.guards import ALL_CELLS, takes
from analysis.support.messages import InputError

_BLOCK = 8000
"""So many cells fit in the processor's cache."""
_LABELS = {
    "A": ("Slope A", "1"),
    "B": ("Intercept B", "1"),
    "scale": ("Scale (m/s)", "m s-1"),
    "maximum": ("Annual maximum (m/s)", "m s-1"),
    "probability": ("Probability", "1"),
    "q": ("q", "1"),
    "interpolated_q": ("q", "1"),
    "speed": ("Wind speed (m/s)", "m s-1"),
}


def _points(maxima: Array, step: Array, ties: Ties) -> tuple[Array, Array]:
    """Put maxima of shape (cells, years) on Gumbel paper: speeds and variates as (ranks, cells).

    Maxima tied by rounding to `step` (m/s) are "spread" evenly over their rounding interval, or all
    take their "mean" or "highest" rank.
    """
    if ties not in TIES:
        raise InputError(f"ties cannot be {ties!r}. Use {', '.join(TIES)}.")
    values, years = np.sort(maxima).T.copy(), maxima.shape[1]
    tied = np.diff(values, axis=0) < 1e-9
    before, after = np.zeros((2, *values.shape), np.int16)  # ties below and above each rank
    for rank in range(1, years):
        before[rank] = (before[rank - 1] + 1) * tied[rank - 1]
        after[-1 - rank] = (after[-rank] + 1) * tied[-rank]
    shift = {"spread": 0, "highest": 2 * after, "mean": after - before}[ties]  # in half ranks
    table = gumbel_variate(benard(np.arange(2 * years) / 2 + 1, np.arange(years + 1)[:, None]))
    size = np.isfinite(values).sum(axis=0)
    variate = table.take(2 * years * size + 2 * np.arange(years)[:, None] + shift)
    # A year with no wind from the sector holds a rank, but is no point to draw a line from.
    variate[~(values > 0)] = np.nan
    if ties == "spread":
        values += step * (before - after) / (2 * (before + after + 1))
    return values, variate


def _between(maxima: Array, step: Array, ties: Ties) -> tuple[Index, Array, Array]:
    """Interpolate each cell's maxima on Gumbel paper at the whole m/s among them (Smits 4.3).

    Between the neighbouring points (x0, y0) and (x1, y1), the variate -ln(-ln H) at the speed u is
    y = y0 + (u - x0) (y1 - y0) / (x1 - x0). Returns flat arrays of the cell, u and y.
    """
    x, y = _points(maxima, step, ties)
    # Each point is x0 for a `run` of whole speeds, from its `start` up to the next point's.
    start = np.ceil(x - 1e-9)
    passed = (start[1:] < start[:-1]).any(axis=0)  # spread ties can pass a value of a finer step
    start[:, passed] = np.sort(start[:, passed], axis=0)
    run = np.ones_like(start)
    np.subtract(start[1:], start[:-1], out=run[:-1], where=np.isfinite(start[1:]))
    used = np.flatnonzero((run > 0) & np.isfinite(y))
    count = run.take(used).astype(np.intp)
    point = np.repeat(used, count)
    speed: Array = np.repeat(start.take(used) + count - count.cumsum(), count)
    speed += np.arange(point.size)
    x0, y0 = x.take(point), y.take(point)
    x1, y1 = (np.append(v, np.full(len(maxima), np.nan))[point + len(maxima)] for v in (x, y))
    rise = np.where(abs(speed - x0) < 1e-9, 0, (speed - x0) * (y1 - y0) / (x1 - x0))
    return point % len(maxima), speed, np.where(speed >= 1, y0 + rise, np.nan)


def _lines(cell: Index, speed: Array, log_q: Array, cells: int) -> Array:
    """The slope and intercept of ln q against the squared speed, for each of so many cells."""
    known = np.isfinite(log_q)
    cell, x, y = cell[known], speed[known] ** 2, log_q[known]
    size, sx, sy, sxx, sxy = (np.bincount(cell, v, cells) for v in (None, x, y, x * x, x * y))
    size = np.where(size >= 2, size, np.nan)
    slope = (size * sxy - sx * sy) / (size * sxx - sx**2)
    return np.array([slope, (sy - slope * sx) / size])


def _rows(values: xr.DataArray, layout: xr.DataArray, *last: str) -> Array:
    """The values as a row for each cell of `layout`, with the dimension `last` as its columns."""
    sizes = dict(layout.sizes) | {dim: values.sizes[dim] for dim in last}
    return values.variable.set_dims(sizes).values.reshape(layout.size, -1)


def _q_lines(
    log_cdf: Callable[[Index, Array], Array],
    layout: xr.DataArray,
    maxima: xr.DataArray,
    step: xr.DataArray,
    ties: Ties,
) -> xr.Dataset:
    """Least squares for ln q = A u^2 + B, where q = ln G / ln H (Smits eqs. 3.34, 3.35 and 6.3).

    `log_cdf(cell, u)` is ln G of independent hours, for flat positions in `layout`. H is that of
    the maxima, from `_between`. A line is NaN if fewer than two whole speeds lie among them.
    """
    highest, steps, lines = _rows(maxima, layout, "year"), _rows(step, layout)[:, 0], []
    for start in range(0, layout.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        with np.errstate(all="ignore"):
            cell, speed, variate = _between(highest[block], steps[block], ties)
            log_q = variate + np.log(-log_cdf(start + cell, speed))
            lines.append(_lines(cell, speed, log_q, len(steps[block])))
    slope, intercept = (layout.copy(data=v.reshape(layout.shape)) for v in np.hstack(lines))
    return xr.Dataset({"A": slope, "B": intercept}).drop_attrs()


def curve_q_lines(
    curve: Curve, maxima: xr.DataArray, step: xr.DataArray, ties: Ties = "spread"
) -> xr.Dataset:
    """`A` and `B` of ln q = A u^2 + B for any curve G, from the speeds at which it is not NaN."""
    layout = maxima.isel(year=0, drop=True)
    top = np.nanmax(maxima.values, initial=1) + np.nanmax(step.values, initial=0)
    with np.errstate(all="ignore"):
        table = _rows(curve(xr.DataArray(np.arange(top + 2), dims="speed")), layout, "speed")
    return _q_lines(lambda cell, u: table[cell, u.astype(np.intp)], layout, maxima, step, ties)


def cell_q_lines(
    cells: xr.Dataset, maxima: xr.DataArray, step: xr.DataArray, ties: Ties
) -> xr.Dataset:
    """`A` and `B` of ln q = A (u/a)^2 + B for each cell's own G, whose scale is a."""
    layout = cells.scale
    parameters = [_rows(cells[name], layout) for name in PARAMETERS]
    table = np.hstack([*parameters, _rows(cells.hours, layout, "daypart")], dtype=float).T.copy()

    def log_cdf(cell: Index, speed: Array) -> Array:
        scale, shape, stability, *hours = table.take(cell, axis=1)
        return independent_log_cdf(speed, scale, shape, stability, np.array(hours))

    lines = _q_lines(log_cdf, layout, maxima, step, ties)
    return lines.assign(A=lines.A * layout.values**2)


def _interpolated_q(
    curve: Curve, maxima: xr.DataArray, step: xr.DataArray, ties: Ties
) -> xr.DataArray:
    """The q to which the lines are fitted, on `speed`. It is NaN beyond the maxima."""
    layout = maxima.isel(year=0, drop=True)
    whole = np.arange(1.0, np.nanmax(maxima.values, initial=1) + 2)
    with np.errstate(all="ignore"):
        cell, u, variate = _between(_rows(maxima, layout, "year"), _rows(step, layout)[:, 0], ties)
        log_h = np.full((layout.size, whole.size + 2), np.nan)  # outer columns take other speeds
        log_h[cell, u.clip(0, whole.size + 1).astype(np.intp)] = -np.exp(-variate)
        observed = xr.Variable((*layout.dims, "speed"), log_h[:, 1:-1].reshape(*layout.shape, -1))
        q = curve(xr.DataArray(whole, {"speed": whole})) / observed
    return q.where((q > 0) & (q < np.inf)).transpose(*observed.dims)


def line_log_q(line: xr.Dataset, speed: xr.DataArray, scale: xr.DataArray) -> xr.DataArray:
    """ln q of `cell_q_lines` at speeds in m/s; 0 where there is no line."""

    def log_q(u: Array, slope: Array, intercept: Array, a: Array) -> Array:
        kind = np.result_type(a, np.float32)
        slope, intercept = (np.nan_to_num(np.asarray(v, kind)) for v in (slope, intercept))
        return slope / a**2 * np.square(u, dtype=kind) + intercept

    return xr.apply_ufunc(log_q, speed, line.A, line.B, scale, keep_attrs=False)


def _matched(fitted: xr.Dataset, record: xr.Dataset, strata: Strata) -> xr.Dataset:
    """The record of the fit's stations, if the two can be compared."""
    if any(fitted[d].values.tolist() != own.values.tolist() for d, own in strata.coords().items()):
        raise InputError("The fit has other seasons or sectors. Give the strata that it was on.")
    if absent := sorted(set(fitted.station.values) - set(record.station.values)):
        raise InputError(f"The record lacks station {', '.join(absent)}. Give the fit's record.")
    if (interval := record.attrs["interval_hours"]) != 1:
        raise InputError(f"q counts hours, and these values are {interval} h apart. Give hourly.")
    return record.sel(station=fitted.station.values).compute()


@takes(fitted=ALL_CELLS.by_station(), record=RECORD)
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
    cells = filled(fitted)

    def independent(speed: xr.DataArray) -> xr.DataArray:
        return cell_log_cdf(cells, speed).sum(merged, skipna=False)

    maxima = annual_maxima(record, by, strata, variable="speed")
    enough = maxima.count("year") >= Model.min_years
    order = ranked(maxima := maxima.where(enough))
    step = xr.DataArray(station_steps(record), dims="station")
    scale = cells.scale.mean(merged, skipna=False)
    line = curve_q_lines(independent, maxima, step, ties)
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
        A=line.A * scale**2,
        scale=scale,
        reason=reason,
        maximum=order.maximum,
        probability=order.probability,
        q=q,
        interpolated_q=_interpolated_q(independent, maxima, step, ties),
    ).drop_attrs()
    result.attrs = {"evidence": record.attrs["evidence"], "wind": wind_kind(record)}
    return described(result.transpose("station", ..., "rank", "speed"), _LABELS)
