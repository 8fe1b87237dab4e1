"""GEV levels on a grid, from hourly values, against xclim"""

from functools import partial

import numpy as np
import xarray as xr
from lmoments3 import distr
from scipy import stats
from xclim.indices.stats import fit, frequency_analysis

import analysis as wind
from benchmarks.measuring import target
from benchmarks.racing import compare, grid, warm

PERIODS = np.array([10, 50, 1000])
LAWS = {"ml": stats.genextreme, "pwm": distr.gev}
AGREEMENT = 0.01
"""m/s by which two levels may differ."""


def _levels(maxima: xr.DataArray, method: str) -> np.ndarray:
    """On period x site. The package has no public quantile function of a GEV, so it is SciPy's."""
    fitted = wind.fit_maxima(maxima, "gev", method)
    return stats.genextreme.isf(
        1 / PERIODS[:, None], fitted["shape"], fitted.location, fitted.scale
    )


def _ours(record: xr.Dataset, method: str) -> np.ndarray:
    return _levels(wind.annual_maxima(record), method)


def _theirs(record: xr.Dataset, method: str) -> np.ndarray:
    levels = frequency_analysis(
        record.speed, "max", PERIODS, LAWS[method], freq="YS", method=method
    )
    return levels.transpose("return_period", "station").values


def _explain(maxima: xr.DataArray) -> None:
    """Where the levels differ, the fit with the higher likelihood is the right one."""
    ours, theirs = wind.fit_maxima(maxima, "gev", "ml"), fit(maxima, LAWS["ml"], dim="year")
    theirs = theirs.transpose("dparams", "station").values
    own, other = (
        # The scale is stretched a little, as a shape of 1 puts the end point on the largest value.
        stats.genextreme.logpdf(maxima.T, shape, location, scale * (1 + 1e-12)).sum(axis=0)
        for shape, location, scale in ((ours["shape"], ours.location, ours.scale), theirs)
    )
    regular = theirs[0] < 1
    worse = regular & ~(own >= other - 1e-6)
    measured = (
        f"ours is worse at {worse.sum()} and better at {(regular & (own > other + 1e-6)).sum()}; "
        f"at {(~regular).sum()}, xclim's shape is above 1, where the likelihood has no maximum"
    )
    target("ml, likelihood at those sites", measured, "worse at none", not worse.any())


def _race(record: xr.Dataset, method: str) -> None:
    theirs, reference = warm(partial(_theirs, record, method), 3)
    ours, levels = warm(partial(_ours, record, method))
    compare(f"{method}, annual_maxima and fit_maxima", ours, theirs)
    maxima = wind.annual_maxima(record)
    print(
        f"       of which the fit and its levels: {warm(partial(_levels, maxima, method))[0]:.3f} s"
    )
    model = wind.get_model("gev", method=method)
    whole, checked = warm(lambda: wind.return_levels(record, model, list(PERIODS), draws=0))
    compare(f"{method}, return_levels with its checks", whole, theirs, 8)

    gap = np.abs([levels - reference, checked.level.values.T - reference]).max(axis=(0, 1))
    apart = ~(gap <= AGREEMENT)
    measured = f"within {gap[~apart].max():.1e} m/s at {(~apart).sum()} of {gap.size} sites"
    if apart.any():
        measured += f", and up to {gap.max():.2f} m/s apart at the others"
    target(f"{method}, levels", measured, f"within {AGREEMENT} m/s", not apart.any())
    if apart.any() and method == "ml":
        _explain(maxima[apart])


def run() -> None:
    """By likelihood, xclim's default, and by probability weighted moments, which is ours."""
    record = grid()
    print(f"{record.sizes['station']} simulated sites x {record.sizes['time']:,} hours")
    for method in LAWS:
        _race(record, method)
