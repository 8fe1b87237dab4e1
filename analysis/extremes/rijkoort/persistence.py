"""The persistence and tail correction q, found from annual maxima (Smits 3.4 and 4.3)."""

from typing import Literal

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.extremes.maxima import annual_maxima, benard, gumbel_variate, ranked
from analysis.extremes.model import Model
from analysis.extremes.rijkoort.cells import cell_log_cdf
from analysis.extremes.solver import Curve
from analysis.naming.words import with_headings
from analysis.parent.rijkoort.compound import PARAMETERS, filled
from analysis.records.record import wind_kind
from analysis.strata import By, Strata, merged_dims
from analysis.strata.rounding import station_steps

Array = NDArray[np.float64]
Ties = Literal["spread", "mean", "highest"]
TIES: tuple[Ties, ...] = ("spread", "mean", "highest")


def _observed_variate(maxima: Array, step: Array, speeds: Array, ties: Ties) -> Array:
    """The Gumbel variate of the maxima (last axis) at `speeds`, straight between neighbours."""
    values = np.sort(maxima, axis=-1)
    size = np.isfinite(values).sum(axis=-1, keepdims=True)
    position = np.arange(values.shape[-1])
    same = np.abs(np.diff(values, axis=-1)) < 1e-9
    edge = np.zeros_like(size, dtype=bool)
    first = np.maximum.accumulate(np.where(np.concatenate([edge, same], -1), 0, position), -1)
    ends = np.where(np.concatenate([same, edge], -1), position[-1], position)
    last = np.minimum.accumulate(ends[..., ::-1], -1)[..., ::-1]
    rank = {"spread": position, "mean": (first + last) / 2, "highest": last}[ties]
    variate = gumbel_variate(benard(rank + 1, size))
    # A year with no wind from the sector holds a rank, but is no point to draw a line from.
    variate = np.where(values > 0, variate, np.nan)
    if ties == "spread":
        values = values + step[..., None] * ((position - first + 0.5) / (last - first + 1) - 0.5)
    below = (values[..., None, :] <= speeds[:, None] + 1e-9).sum(axis=-1)
    left, right = np.maximum(below - 1, 0), np.minimum(below, np.maximum(size - 1, 0))
    x0, x1, y0, y1 = (
        np.take_along_axis(a, i, -1) for a in (values, variate) for i in (left, right)
    )
    between = y0 + (y1 - y0) * (speeds - x0) / (x1 - x0)
    return np.where(np.abs(speeds - x0) < 1e-9, y0, np.where(right > left, between, np.nan))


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
            speed,
            kwargs={"ties": ties},
            input_core_dims=[["year"], [], ["speed"]],
            output_core_dims=[["speed"]],
            keep_attrs=False,
        )
        log_q = variate + np.log(-curve(speed))
    return log_q.where(np.isfinite(log_q))


def fit_q_line(log_q: xr.DataArray, scale: xr.DataArray | float = 1.0) -> xr.Dataset:
    """Least squares `A` and `B` of ln q = A (u/scale)^2 + B (Smits eqs. 3.35, 6.3).

    NaN where fewer than two whole speeds lie among the maxima.
    """
    x = ((log_q.speed / scale) ** 2).where(log_q.notnull())
    size = x.count("speed").where(lambda n: n >= 2)
    x0, y0 = x.sum("speed") / size, log_q.sum("speed") / size
    slope = ((x - x0) * (log_q - y0)).sum("speed") / ((x - x0) ** 2).sum("speed", min_count=1)
    return xr.Dataset({"A": slope, "B": y0 - slope * x0}).drop_attrs()


def line_log_q(
    line: xr.Dataset, speed: xr.DataArray, scale: xr.DataArray | float = 1.0
) -> xr.DataArray:
    """ln q of `fit_q_line`'s result at speeds in m/s; 0 where there is no line."""
    return xr.apply_ufunc(
        lambda slope, intercept, a, u: (
            np.nan_to_num(slope) * (u / a) ** 2 + np.nan_to_num(intercept)
        ),
        line.A,
        line.B,
        scale,
        speed,
        keep_attrs=False,
    )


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
