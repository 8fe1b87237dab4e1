"""The persistence and tail correction q, found from annual maxima (Smits 3.4 and 4.3)."""

import numpy as np
import xarray as xr

from analysis.extremes.maxima import annual_maxima, benard, ranked
from analysis.extremes.model import Model
from analysis.extremes.rijkoort.cells import cell_log_cdf, independent_log_cdf
from analysis.extremes.solver import Curve
from analysis.naming.words import with_headings
from analysis.parent.gumbel import gumbel_variate
from analysis.parent.rijkoort.compound import PARAMETERS, filled
from analysis.records.arguments import RECORD
from analysis.records.record import wind_kind
from analysis.strata import By, Strata, merged_dims
from analysis.strata.rounding import station_steps
from analysis.support.arrays import Array, Index
from analysis.support.defaults import TIES, Ties
from analysis.support.guards.check import takes
from analysis.support.guards.kinds import ALL_CELLS
from analysis.support.messages import InputError

_BLOCK = 8000


def _points(maxima: Array, step: Array, ties: Ties) -> tuple[Array, Array]:
    """The speeds and Gumbel variates of the maxima on cell x year, as rank x cell."""
    if ties not in TIES:
        raise InputError(f"ties cannot be {ties!r}. Use {', '.join(TIES)}.")
    values, years = np.sort(maxima).T.copy(), maxima.shape[1]
    tied = np.diff(values, axis=0) < 1e-9
    before, after = np.zeros((2, *values.shape), np.int16)  # how many equals each maximum has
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
    """The whole speeds among each cell's maxima: its row, the speed, and the Gumbel variate."""
    x, y = _points(maxima, step, ties)
    # Each point rules the whole speeds from its own up to the next point's, and the last rules one.
    start = np.ceil(x - 1e-9)
    passed = (start[1:] < start[:-1]).any(axis=0)  # spread ties can pass a value of a finer step
    start[:, passed] = np.sort(start[:, passed], axis=0)
    ruled = np.ones_like(start)
    np.subtract(start[1:], start[:-1], out=ruled[:-1], where=np.isfinite(start[1:]))
    ruling = np.flatnonzero((ruled > 0) & np.isfinite(y))
    count = ruled.take(ruling).astype(np.intp)
    point = np.repeat(ruling, count)
    speed: Array = np.repeat(start.take(ruling) + count - count.cumsum(), count)
    speed += np.arange(point.size)
    x0, y0 = x.take(point), y.take(point)
    x1, y1 = (np.append(v, np.full(len(maxima), np.nan))[point + len(maxima)] for v in (x, y))
    rise = np.where(abs(speed - x0) < 1e-9, 0, (speed - x0) * (y1 - y0) / (x1 - x0))
    return point % len(maxima), speed, np.where(speed >= 1, y0 + rise, np.nan)


def _observed_variate(maxima: Array, step: Array, top: int, ties: Ties) -> Array:
    """The Gumbel variate of the maxima (last axis) at 1 to `top` m/s, straight between them."""
    lead = maxima.shape[:-1]
    rows = maxima.reshape(-1, maxima.shape[-1])
    cell, speed, known = _between(rows, np.broadcast_to(step, lead).ravel(), ties)
    variate = np.full((top + 2, len(rows)), np.nan)  # the outer rows take what is out of range
    variate[speed.clip(0, top + 1).astype(np.intp), cell] = known
    return np.moveaxis(variate[1:-1].reshape(top, *lead), 0, -1)


def observed_log_q(
    curve: Curve, maxima: xr.DataArray, step: xr.DataArray, ties: Ties = "spread"
) -> xr.DataArray:
    """ln q = ln(ln G / ln H) at whole m/s between the lowest and highest maximum (Smits eq. 3.34).

    G is the `curve` of independent hours, and H the maxima on Gumbel paper. Maxima tied by
    rounding to `step` (m/s) are "spread" evenly over their rounding interval, or all take their
    "mean" or "highest" rank.
    """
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


def _lines(cell: Index, speed: Array, log_q: Array, cells: int) -> Array:
    """The slope and intercept of ln q against the squared speed, for each of so many cells."""
    known = np.isfinite(log_q)
    cell, x, y = cell[known], speed[known] ** 2, log_q[known]
    size, sx, sy, sxx, sxy = (np.bincount(cell, v, cells) for v in (None, x, y, x * x, x * y))
    size = np.where(size >= 2, size, np.nan)
    slope = (size * sxy - sx * sy) / (size * sxx - sx**2)
    return np.array([slope, (sy - slope * sx) / size])


def fit_q_line(log_q: xr.DataArray, scale: xr.DataArray | float = 1.0) -> xr.Dataset:
    """Least squares `A` and `B` of ln q = A (u/scale)^2 + B (Smits eqs. 3.35, 6.3).

    NaN where fewer than two whole speeds lie among the maxima.
    """
    log_q = log_q.transpose(..., "speed")
    layout = log_q.isel(speed=0, drop=True)
    cell, speed = np.broadcast_arrays(np.arange(layout.size)[:, None], log_q.speed.values)
    lines = _lines(cell, speed, log_q.values.reshape(cell.shape), layout.size)
    return _labelled(lines, layout, scale)


def _labelled(lines: Array, layout: xr.DataArray, scale: xr.DataArray | float) -> xr.Dataset:
    slope, intercept = (layout.copy(data=values.reshape(layout.shape)) for values in lines)
    return xr.Dataset({"A": slope * scale**2, "B": intercept}).drop_attrs()


def cell_q_lines(
    cells: xr.Dataset, maxima: xr.DataArray, step: xr.DataArray, ties: Ties
) -> xr.Dataset:
    """`fit_q_line` of each cell's `observed_log_q`, with no work on speeds beyond its maxima."""
    layout = cells.scale

    def rows(values: xr.DataArray, *last: str) -> Array:
        sizes = {**layout.sizes, **{dim: values.sizes[dim] for dim in last}}
        return values.variable.set_dims(sizes).values.reshape(layout.size, -1)

    highest, steps = rows(maxima, "year"), rows(step)[:, 0]
    parameters = [*(rows(cells[name]) for name in PARAMETERS), rows(cells.hours, "daypart")]
    table, lines = np.hstack(parameters, dtype=float).T, []
    for start in range(0, layout.size, _BLOCK):  # a block fits in the processor's cache
        block = slice(start, start + _BLOCK)
        with np.errstate(all="ignore"):
            cell, speed, variate = _between(highest[block], steps[block], ties)
            scale, shape, stability, *hours = table[:, block].take(cell, axis=1)
            log_cdf = independent_log_cdf(speed, scale, shape, stability, np.array(hours))
            lines.append(_lines(cell, speed, variate + np.log(-log_cdf), len(steps[block])))
    return _labelled(np.hstack(lines), layout, layout)


def line_log_q(line: xr.Dataset, speed: xr.DataArray, scale: xr.DataArray) -> xr.DataArray:
    """ln q of `fit_q_line`'s result at speeds in m/s; 0 where there is no line."""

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
