"""1,000 maximum-likelihood resamples against pyextremes, on the same extremes"""

import warnings

import numpy as np
import pandas as pd
import pyextremes
from scipy import stats

import analysis as wind
from analysis.extremes.classical.gev import gev_ml, gpd_ml
from analysis.extremes.storms import SEPARATION, STORM_HOURS
from analysis.records.record import HOURS_PER_YEAR
from benchmarks.measuring import real_records, target, timed

DRAWS, PERIOD = 1000, 50


def fit_peer(series: pd.Series, family: str) -> pyextremes.EVA:
    """pyextremes's maximum-likelihood "gumbel_r" or "genextreme" of years, or "genpareto"."""
    analysis = pyextremes.EVA(series)
    if family == "genpareto":
        values = np.unique(series)
        above = values.searchsorted(series.quantile(1 - STORM_HOURS / HOURS_PER_YEAR, "higher"))
        analysis.get_extremes(
            "POT", threshold=values[above - 1 : above + 1].mean(), r=f"{SEPARATION}h"
        )
    else:
        analysis.get_extremes("BM", block_size=pd.Timedelta(days=365.25 + 1 / 24))
    analysis.fit_model("MLE", distribution=family)
    return analysis


def _ours(extremes: np.ndarray, family: str, rate: float) -> tuple[np.ndarray, list[np.ndarray]]:
    """Resample, fit and take the interval; returns the resamples and SciPy-style parameters."""
    samples = np.random.default_rng(0).choice(extremes, (DRAWS, extremes.size))
    if family == "genpareto":
        scale, shape = gpd_ml(samples)
        parameters = [-shape, 0 * scale, scale]
    else:
        location, scale, shape = gev_ml(samples)
        parameters = [shape, location, scale]
    np.nanquantile(getattr(stats, family).isf(1 / (PERIOD * rate), *parameters), [0.025, 0.975])
    return samples, parameters


def _compare(series: pd.Series, family: str) -> None:
    peer, law = fit_peer(series, family), getattr(stats, family)
    fixed = {"floc": 0} if family == "genpareto" else {}
    extremes = peer.extremes.to_numpy() - peer.extremes_kwargs.get("threshold", 0)
    rate = extremes.size / (series.size / HOURS_PER_YEAR)
    theirs, _ = timed(lambda: peer.get_return_value(PERIOD, alpha=0.95, n_samples=DRAWS))
    ours, (samples, parameters) = timed(lambda: _ours(extremes, family, rate), 5)
    ratio = theirs / ours
    target(
        f"{family} speed",
        f"{ours:.3f} s against {theirs:.1f} s, {ratio:.0f} times",
        "20",
        ratio >= 20,
    )
    # pyextremes fits by SciPy's fit(), which is repeated here on our resamples.
    reference = np.array([law.fit(sample, **fixed) for sample in samples]).T
    own, other = (
        law.logpdf(samples, shape[:, None], location[:, None], scale[:, None] * (1 + 1e-12)).sum(
            axis=1
        )
        for shape, location, scale in (parameters, reference)
    )
    theta = -reference[0] if family == "genpareto" else reference[0]
    regular = (theta < 1) & (theta > -3) & (reference[2] > 1e-3 * extremes.std())
    worse = regular & ~(own >= other - 1e-6)
    measured = (
        f"worse in {worse.sum()} and better in {(regular & (own > other + 1e-6)).sum()} of "
        f"{regular.sum()}; "
        f"in {(~regular).sum()} more, SciPy ran off to where the likelihood has no maximum"
    )
    target(f"{family} likelihood", measured, "worse in none", not worse.any())


def run() -> None:
    """On Schiphol 2011-2024, or on its simulated stand-in."""
    knmi = real_records("knmi")
    record = (
        wind.read(sorted(knmi.glob("*_240_*")), years="2011-2024")
        if knmi
        else wind.load(stations="240")
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for family in ("genextreme", "genpareto"):
            _compare(record.speed[0].to_series(), family)
