"""The grid posterior against closed forms and plain Monte Carlo."""

import numpy as np
import pytest
from scipy import special, stats

from analysis.extremes.recommended import posterior
from analysis.extremes.recommended.marks import ANY, Mark
from analysis.extremes.recommended.posterior import VIOLENT, Peaks, weigh


def peaks_of(x, cut=False):
    return Peaks(x - 5e-4, np.where(cut, np.inf, x + 5e-4), np.ones(x.size), 15.0)


def anyhow(size):
    return Mark(ANY, np.ones(size, bool), 1.0)


def exponential(seed, size=80):
    return 1.001 + np.random.default_rng(seed).exponential(0.1, size)


@pytest.mark.parametrize("censored", [0, 8])
def test_one_exponential_kind_has_the_conjugate_posterior(monkeypatch, censored):
    monkeypatch.setattr(posterior, "TWO_KINDS", 1e-12)
    x, levels = exponential(0), [0.025, 0.5, 0.975]
    tail = weigh(peaks_of(x, np.arange(80) < censored), [anyhow(80)], (1.0, 1e-9)).ordinary
    scale = stats.invgamma(80 - censored, scale=(x - 1).sum())
    np.testing.assert_allclose(np.quantile(tail.scale, levels), scale.ppf(levels), rtol=0.02)
    rate = stats.gamma(80.5, scale=1 / 15)
    np.testing.assert_allclose(np.quantile(tail.rate, levels), rate.ppf(levels), rtol=0.02)


@pytest.mark.parametrize("highest", [1.5, 1.9, 2.1])
def test_the_chance_of_two_kinds_is_that_of_drawing_from_the_priors(highest):
    x, rng, size = np.append(exponential(1, 59), highest), np.random.default_rng(2), 100_000
    scale = (x - 1).mean() * np.exp(rng.uniform(-1, 0.5, size))
    rate, ratio, power = (rng.lognormal(np.log(m), spread, size) for m, spread in VIOLENT)
    share = np.minimum(rate / (60 / 15), 1)
    second_scale = ((1 + ratio * scale) ** power - 1)[:, None]
    first = stats.expon.pdf(x - 1, scale=scale[:, None])
    w = power[:, None]
    second = stats.expon.pdf(x**w - 1, scale=second_scale) * w * x ** (w - 1)
    mixed = first + share[:, None] * (second - first)
    allowed = ratio > 1.1
    factor = mixed[allowed].prod(axis=1).mean() / first.prod(axis=1).mean()
    chance = weigh(peaks_of(x), [anyhow(60)], (1.0, 1e-9)).chance
    odds = special.logit(chance) - special.logit(posterior.TWO_KINDS)
    assert odds == pytest.approx(np.log(factor), abs=0.15)


def test_a_mark_that_the_high_storms_share_is_found_and_an_idle_one_changes_little():
    rng = np.random.default_rng(3)
    x = np.append(exponential(3), 1.001 + rng.exponential(0.4, 12))
    true, idle = np.arange(92) >= 75, rng.random(92) < 0.2
    marks = [Mark(ANY, np.ones(92, bool), 0.4), Mark("true", true, 0.3), Mark("idle", idle, 0.3)]
    found = weigh(peaks_of(x), marks, (1.0, 0.1))
    assert found.mark == "true" and found.chance > 0.9
    # A marked storm is a member as surely as its peak is beyond the ordinary ones.
    by_peak = found.member[75:][np.argsort(x[75:])]
    assert (np.diff(by_peak) >= 0).all() and by_peak[-1] > 0.95 > 0.5 > by_peak[0]
    assert found.member[:75].mean() < 0.02
    marks = [Mark(mark.words, mark.storms[:80], mark.weight) for mark in marks]
    assert weigh(peaks_of(x[:80]), marks, (1.0, 0.1)).chance < posterior.TWO_KINDS
