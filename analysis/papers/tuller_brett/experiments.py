"""Tuller and Brett (1984): the argument tried on winds whose truth is known."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy import optimize, special

from analysis.naming.words import with_headings
from analysis.parent.frequency import cumulative, tabulate
from analysis.parent.weibull import goodness
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.record import make_record
from analysis.records.units import KMH
from analysis.simulated import stand_ins, weather
from analysis.support.arrays import Array


def stand_in(seed: int) -> xr.Dataset:
    """A simulated record for `load`: six coasts, from nearly circular to channelled and often calm.

    It has the character of the paper's wind, and reproduces nothing.

    Examples
    --------
    >>> from analysis.papers import tuller_brett
    >>> wind.load(stand_in=tuller_brett.stand_in).station.values[:2].tolist()
    ['Headland', 'Hilltop']
    """
    return stand_ins.channelled(seed)


def speed_cdf(speed: Array, shape: float) -> Array:
    """P(at most `speed`, in units of c) when the four conditions hold exactly for this k.

    The k-norm (|u|^k + |v|^k)^(1/k) is then Weibull, and independent of the angle of (y, z).
    The speed is the k-norm times a factor that depends on that angle, unless k = 2.
    """
    angle = (np.arange(100) + 0.5) / 100 * np.pi / 4
    factor = np.hypot(np.cos(angle) ** (2 / shape), np.sin(angle) ** (2 / shape))
    return -np.expm1(-((speed[:, None] / factor) ** shape)).mean(axis=1)


def derivation(shapes: Sequence[float] = (1, 1.5, 2, 2.5, 3)) -> pd.DataFrame:
    """Largest distances from a Weibull CDF when the four conditions of section 2 hold exactly.

    For each shape k: that of the "radius of the derivation", (|u|^k + |v|^k)^(1/k), and that of
    the "speed" from the Weibull with the derivation's own c and k; and that of the speed from the
    "nearest Weibull" of any c and k.

    Examples
    --------
    >>> from analysis.papers import tuller_brett
    >>> tuller_brett.derivation([1, 2]).speed.round(3).tolist()
    [0.058, 0.0]
    """
    speed = np.geomspace(1e-3, 10, 500)

    def distance(parameters: Sequence[float], cdf: Array) -> float:
        scale, shape = parameters
        return abs(cdf + np.expm1(-((speed / scale) ** shape))).max()

    rows = {}
    for k in shapes:
        # With variances of 1/2, twice y² + z² is chi-squared with two degrees of freedom.
        radius, cdf = special.chdtr(2, 2 * speed**k), speed_cdf(speed, k)
        nearest = optimize.minimize(distance, [1, k], (cdf,), "Nelder-Mead", tol=1e-7)
        rows[k] = distance([1, k], radius), distance([1, k], cdf), nearest.fun
    words = {
        "radius of the derivation": "Radius from the derived Weibull",
        "speed": "Speed from the derived Weibull",
        "nearest Weibull": "Speed from the nearest Weibull",
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=list(words))
    return with_headings(table.round(12).rename_axis("shape k"), words)


def misfit_experiment(seed: int) -> xr.Dataset:
    """The ordinary fit's maximum difference, and the share of `calms`, in simulated normal winds.

    `ratio` is that of the spreads along and across a channel, and `stall` says below which speed
    a calm is recorded. Every wind has a root mean square speed of 5 m/s, and is recorded in whole
    km/h. The difference is with the speeds taken as `exact`, and as `rounded`.

    Examples
    --------
    >>> from analysis.papers import tuller_brett
    >>> misfit = tuller_brett.misfit_experiment(seed=1983)
    >>> misfit.exact.sel(stall="Calm below 1 m/s", ratio=[1, 5]).round(2).values
    array([0.04, 0.09])
    """
    time = weather.hourly_axis("2001-2005")
    x, y = np.random.default_rng(seed).normal(size=(2, time.size))
    cases = pd.MultiIndex.from_product([[1, 1.5, 2, 3, 5], [0, 1, 2]], names=["ratio", "stall"])
    speeds = [
        weather.recorded(5 * np.hypot(ratio * x, y) / np.hypot(ratio, 1), x, KMH, stall)[0]
        for ratio, stall in cases
    ]
    record = make_record(time, list(map(str, cases)), np.array(speeds), step=KMH)
    exact, rounded = tabulate(record, rounded=False), tabulate(record)
    # At zero a calm has no logarithm, and so stays out of the regression (eq. 7).
    rounded["upper"] = rounded.upper.where(rounded.bin > 0, 0)
    columns = {
        name: goodness(fit_weibull(table, method="least-squares"), table).max_difference
        for name, table in {"exact": exact, "rounded": rounded}.items()
    }
    misfit = pd.DataFrame({**columns, "calms": cumulative(exact).isel(bin=0)}, cases).to_xarray()
    stalls = [f"Calm below {s} m/s" if s else "No stalling" for s in misfit.stall.values]
    return with_headings(
        misfit.assign_coords(stall=stalls), {"ratio": "Spread along / across the channel"}
    )
