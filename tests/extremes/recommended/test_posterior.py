"""The grid posterior against closed forms and plain Monte Carlo."""

import numpy as np
import pytest
from scipy import special, stats

from analysis.extremes.recommended import priors, tails
from analysis.extremes.recommended.marks import ANY, Mark
from analysis.extremes.recommended.posterior import weigh
from analysis.extremes.recommended.priors import CONVECTIVE, VIOLENT, LogNormal
from analysis.extremes.recommended.tails import Peaks

EXPONENTIAL = LogNormal(1.0, 1e-9)


@pytest.fixture
def ungrouped(monkeypatch):
    monkeypatch.setattr(tails, "CLASS_WIDTH", 0)


def peaks_of(x, censored=False):
    return Peaks(x, np.full(x.size, 1e-3), np.ones(x.size), np.resize(censored, x.size), 15.0)


def anyhow(size):
    return Mark(ANY, np.ones(size, bool), 1.0)


def exponential(seed, size=80):
    return 1.001 + np.random.default_rng(seed).exponential(0.1, size)


@pytest.mark.parametrize("censored", [0, 8])
def test_one_exponential_kind_has_the_conjugate_posterior(monkeypatch, censored):
    monkeypatch.setattr(priors, "TWO_KINDS", 1e-12)
    x, levels = exponential(0), [0.025, 0.5, 0.975]
    tail = weigh(peaks_of(x, np.arange(80) < censored), [anyhow(80)], EXPONENTIAL).ordinary
    scale = stats.invgamma(80 - censored, scale=(x - 1).sum())
    np.testing.assert_allclose(np.quantile(tail.excess, levels), scale.ppf(levels), rtol=0.02)
    rate = stats.gamma(80.5, scale=1 / 15)
    np.testing.assert_allclose(np.quantile(tail.rate, levels), rate.ppf(levels), rtol=0.02)


@pytest.mark.usefixtures("ungrouped")
@pytest.mark.parametrize(
    ("highest", "marked", "rare", "convective"),
    [
        pytest.param(1.5, 60, False, False, marks=pytest.mark.slow),
        pytest.param(1.9, 60, False, False, marks=pytest.mark.slow),
        pytest.param(2.1, 60, False, False, marks=pytest.mark.slow),
        pytest.param(1.9, 15, False, False, marks=pytest.mark.slow),
        pytest.param(1.9, 15, False, True, marks=pytest.mark.slow),
        (1.5, 3, True, True),
    ],
)
def test_the_bayes_factor_is_that_of_drawing_from_the_priors(highest, marked, rare, convective):
    """This checks the change of variables in eq. 10, which the draws do not need."""
    x, rng, size = np.append(exponential(1, 59), highest), np.random.default_rng(2), 100_000
    has = np.arange(60) >= 60 - marked
    scale = (x - 1).mean() * np.exp(rng.uniform(-1, 0.5, size))
    kind = CONVECTIVE if convective else VIOLENT
    rate, ratio, power = (rng.lognormal(np.log(m), spread, size) for m, spread in kind)
    share = rate[:, None] / (60 / 15)
    theta = rng.exponential(priors.RARE_SHARE, (size, 1)) if rare else rng.random((size, 1))
    marks = [Mark(ANY, np.ones(60, bool), 1e-12), Mark("own", has, 1, rare, convective)]
    if has.all():
        theta, marks = 1, [anyhow(60)]
    first = stats.expon.pdf(x - 1, scale=scale[:, None]) * np.where(has, theta, 1 - theta)
    w, second_scale = power[:, None], ((1 + ratio * scale) ** power - 1)[:, None]
    second = stats.expon.pdf(x**w - 1, scale=second_scale) * w * x ** (w - 1) * has
    mixed = np.where(share < 1, first + share * (second - first), 0)
    factor = mixed.prod(axis=1).mean() / first.prod(axis=1).mean()
    chance = weigh(peaks_of(x), marks, EXPONENTIAL).chance
    odds = special.logit(chance) - special.logit(priors.TWO_KINDS)
    assert odds == pytest.approx(np.log(factor), abs=0.15)


def test_a_mark_that_the_high_storms_share_is_found_and_an_idle_one_changes_little():
    rng = np.random.default_rng(3)
    x = np.append(exponential(3), 1.001 + rng.exponential(0.4, 12))
    true, idle = np.arange(92) >= 75, rng.random(92) < 0.2
    marks = [Mark(ANY, np.ones(92, bool), 0.4), Mark("true", true, 0.3), Mark("idle", idle, 0.3)]
    found = weigh(peaks_of(x), marks, LogNormal(1.0, 0.1))
    assert found.mark == "true" and found.chance > 0.9
    # A marked storm is a member as surely as its peak is beyond the ordinary ones.
    by_peak = found.membership[true & ~idle][np.argsort(x[true & ~idle])]
    assert (np.diff(by_peak) >= 0).all() and by_peak[-1] > 0.95 > 0.5 > by_peak[0]
    assert found.membership[:75].mean() < 0.02
    marks = [Mark(mark.words, mark.storms[:80], mark.weight) for mark in marks]
    assert weigh(peaks_of(x[:80]), marks, LogNormal(1.0, 0.1)).chance < priors.TWO_KINDS
