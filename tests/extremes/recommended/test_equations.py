"""The posterior against a plain, slow float64 version of docs/recommended-model.md.

The oracle takes its numbers from that page, and nothing from the package.
"""

from calendar import month_abbr
from itertools import product

import numpy as np
import pytest
from scipy import optimize, special, stats

from analysis.extremes.recommended.marks import candidate_marks
from analysis.extremes.recommended.mixture import SPEEDS, Mixture
from analysis.extremes.recommended.posterior import fit_labelled, weigh
from analysis.extremes.recommended.priors import LogNormal
from analysis.extremes.recommended.tails import Peaks

YEARS, POWER = 6.0, (1.8, 0.1)
VIOLENT = {"rate": (0.15, 1.4), "ratio": (4, 0.6), "power": (2, 0.35)}
CONVECTIVE = {"rate": (2, 1.2), "ratio": (1.8, 0.25), "power": (1.4, 0.3)}
SECOND_POWERS = np.geomspace(1, 3, 4)
SHARES = special.expit(np.arange(-6, 5))


def normal_in_log(value, median, spread):
    return stats.norm.pdf(np.log(value), np.log(median), spread)


def survival(x, w, e):  # eq. 1
    return np.exp(-(x**w - 1) / ((1 + e) ** w - 1))


def typical_excess(peaks):
    excess = peaks.peak - peaks.floor
    return np.minimum(excess, 5 * np.median(excess)).mean()


def chances(peaks, w, e):  # eqs. 2 and 3
    found, typical = [], typical_excess(peaks)
    for x, step, floor, censored in zip(
        peaks.peak, peaks.step, peaks.floor, peaks.censored, strict=True
    ):
        width = step * max(round(0.3 * typical / step), 1)
        lower = floor + width * np.floor((x - floor) / width)
        lower, upper = (x - step / 2, np.inf) if censored else (lower, lower + width)
        found.append((survival(lower, w, e) - survival(upper, w, e)) / survival(floor, w, e))
    return np.array(found)


def table_of_marks(storms, hourly):
    """Table 2: each mark's storms, weight, whether it is rare, and the prior of its kind."""
    near, far, gustiness = storms["near"], storms["far"], storms["gustiness"]
    gusty = gustiness > 1.25 * np.median(gustiness)
    marks = {
        "of any length, season and direction": (np.ones(far.size, bool), 1, False, VIOLENT),
        "that are very short": (far < 0.35, 0.13, hourly, CONVECTIVE if hourly else VIOLENT),
        "that are short": (far < 0.5, 0.13, False, VIOLENT),
        "that are not long": (far < 0.65, 0.13, False, VIOLENT),
        "that are gusty": (gusty, 0.13, False, CONVECTIVE),
        "with thunder": (np.nan_to_num(storms["thunder"], nan=1) == 1, 1, False, CONVECTIVE),
    }
    if hourly:
        marks["that last an hour or so"] = (near < 0.7, 0.3, True, CONVECTIVE)
    month = storms["hour"] // 730  # the storms are in the middle of the months of 1970
    for first in range(12):
        months = [(first + later) % 12 for later in range(6)]
        if (marked := gusty & np.isin(month, months)).mean() < 0.5:
            words = f"that are gusty in {month_abbr[months[0] + 1]}-{month_abbr[months[-1] + 1]}"
            marks[words] = (marked, 0.07 / 12, False, CONVECTIVE)
    for start in range(0, 360, 30):
        inside = (storms["direction"] - start) % 360 <= 90
        marks[f"from {start}° to {(start + 90) % 360}°"] = (inside, 0.27 / 12, False, VIOLENT)
    return marks


def odds_weight(marked, rare, kind, p, every_storm):  # eqs. 8-10
    def g(share):
        return 0.998 * stats.expon.pdf(share, scale=0.02) + 0.002 if rare else 1

    n, k = marked.size, marked.sum()
    if every_storm:
        return normal_in_log(p * n / YEARS, *kind["rate"]) * (1 - p), 1.0
    q = stats.beta.ppf((np.arange(24) + 0.5) / 24, k + 0.5, n - k + 0.5)
    left = np.sqrt(q * (1 - q))
    rate = normal_in_log(p * q * n / YEARS, *kind["rate"])
    above = left * rate * g(q * (1 - p) / (1 - p * q)) * (1 - p) / (1 - p * q)
    return above.sum() / (left * g(q)).sum(), q.mean()


def oracle(peaks, marks):
    """The chance of two kinds, the likeliest mark, the memberships, and the mean rate curve."""
    n, typical = peaks.peak.size, typical_excess(peaks)
    ordinary_axis = typical * np.exp(np.arange(-0.98, 0.15 + 4 / np.sqrt(n), 0.07))
    second_axis = typical * np.exp(np.arange(-0.1, 3, np.clip(3 / np.sqrt(n), 0.1, 0.2)))
    powers = POWER[0] * np.exp(POWER[1] * np.arange(-2, 3))
    w1, e1 = np.array(list(product(powers, ordinary_axis))).T
    w2, e2 = np.array(list(product(SECOND_POWERS, second_axis))).T
    f1, f2 = chances(peaks, w1, e1)[:, :, None], chances(peaks, w2, e2)[:, None, :]
    one_kind = normal_in_log(w1, *POWER) * f1.prod(axis=0)[:, 0]  # eq. 6

    total_weight = sum(weight for _, weight, _, _ in marks.values())
    evidence, membership, terms = dict.fromkeys(marks, 0.0), np.zeros(n), []
    for place, (words, (marked, weight, rare, kind)) in enumerate(marks.items()):
        prior = normal_in_log(e2 / e1[:, None], *kind["ratio"]) * normal_in_log(w2, *kind["power"])
        prior /= prior.sum(axis=1, keepdims=True)  # eq. 7
        for p in SHARES:
            mixed = np.where(marked[:, None, None], (1 - p) * f1 + p * f2, f1)
            weight_of_odds, q = odds_weight(marked, rare, kind, p, every_storm=place == 0)
            joint = normal_in_log(w1, *POWER)[:, None] * prior * mixed.prod(axis=0)  # eq. 11
            joint *= weight / total_weight * weight_of_odds / one_kind.sum()
            evidence[words] += joint.sum()
            membership += marked * (joint * p * f2 / mixed.clip(1e-300)).sum(axis=(1, 2))  # eq. 13
            terms.append((joint.sum(axis=1), joint.sum(axis=0), p * q))
    bayes_factor = sum(evidence.values())
    chance = 0.25 * bayes_factor / (0.25 * bayes_factor + 0.75)  # eq. 12

    def mean_rate(x):  # eqs. 4 and 14
        s1, s2 = survival(x, w1, e1), survival(x, w2, e2)
        two = sum((1 - share) * a @ s1 + share * b @ s2 for a, b, share in terms) / bayes_factor
        return (n + 0.5) / YEARS * (chance * two + (1 - chance) * one_kind @ s1 / one_kind.sum())

    return chance, max(evidence, key=evidence.get), chance * membership / bayes_factor, mean_rate


def storms_with(trait, hourly):
    """Sixty storms in two recording steps. Six are stronger, and the first have the `trait`."""
    rng, size = np.random.default_rng(4), 60
    second = np.arange(size) < 6
    step = np.where(np.arange(size) % 2, 0.01, 0.04)
    floor = np.where(np.arange(size) % 2, 1.0, 1.01)
    excess = np.where(second, np.resize([0.3, 0.45, 0.2, 0.7], size), rng.exponential(0.1, size))
    peaks = Peaks(floor + step * (excess // step + 0.5), step, floor, np.arange(size) == 1, YEARS)
    storms = {
        "hour": 730 * (np.arange(size) % 12 + 0.5),
        "near": np.full(size, 0.9 if hourly else np.nan),
        "far": np.full(size, 0.8),
        "gustiness": rng.uniform(1.4, 1.6, size),
        "thunder": np.append(np.zeros(size - 3), [1, 1, np.nan]),
        "direction": rng.uniform(180, 300, size),
    }
    for name, value in trait.items():
        storms[name][: np.size(value) if np.ndim(value) else 6] = value
    return peaks, storms


@pytest.mark.parametrize(
    ("trait", "hourly", "likeliest"),
    [
        pytest.param({}, True, "of any", marks=pytest.mark.slow),
        ({"near": 0.5}, True, "an hour or so"),
        pytest.param({"far": 0.2}, True, "very short", marks=pytest.mark.slow),
        pytest.param({"far": [0.2] * 6 + [0.6] * 30}, False, "short", marks=pytest.mark.slow),
        pytest.param({"far": [0.45] * 6 + [0.6] * 30}, True, "are short", marks=pytest.mark.slow),
        pytest.param({"far": 0.55}, True, "not long", marks=pytest.mark.slow),
        pytest.param({"gustiness": 2.5}, True, "gusty", marks=pytest.mark.slow),
        pytest.param({"thunder": 1}, True, "thunder", marks=pytest.mark.slow),
        pytest.param({"direction": [5, 85] * 3}, True, "from 0°", marks=pytest.mark.slow),
    ],
)
def test_the_posterior_is_that_of_the_equations(trait, hourly, likeliest):
    peaks, storms = storms_with(trait, hourly)
    chance, mark, membership, mean_rate = oracle(peaks, table_of_marks(storms, hourly))
    found = weigh(peaks, list(candidate_marks(storms, hourly)), LogNormal(*POWER))
    assert likeliest in mark and found.mark == mark
    assert special.logit(found.chance) == pytest.approx(special.logit(chance), abs=1e-3)
    np.testing.assert_allclose(found.membership, membership, atol=0.015)  # of 4,000 draws
    speeds = np.array([1.0, 1.2, 1.5])
    drawn = sum(tail.storms_above(speeds).sum(axis=1) for tail in (found.ordinary, found.second))
    np.testing.assert_allclose(drawn / 4000, [mean_rate(x) for x in speeds], rtol=0.05)


def test_a_stormy_season_is_no_mark_where_gustiness_is_seldom_known():
    storms = storms_with({}, False)[1]
    storms["gustiness"][1:], storms["hour"][:45] = np.nan, 365  # most storms are in January
    marks = [mark.words for mark in candidate_marks(storms, False)]
    assert "that are gusty in Apr-Sep" in marks and "that are gusty in Oct-Mar" not in marks


def test_a_quantile_of_the_rates_gives_that_quantile_of_the_levels():
    peaks, storms = storms_with({}, True)
    found = weigh(peaks, list(candidate_marks(storms, True)), LogNormal(*POWER))
    tails, wanted = {"ordinary": found.ordinary, "second": found.second}, -np.log(1 - 1 / 50)

    def surplus(x, draw):  # eq. 14
        present = [tail for tail in tails.values() if draw < tail.rate.size]
        rates = (t.rate[draw] * survival(x, t.power[draw], t.excess[draw]) for t in present)
        return sum(rates) - wanted

    levels = [optimize.brentq(surplus, 1, 100, args=(draw,)) for draw in range(4000)]
    quantiles = [0.025, 0.5, 0.975]
    log_rates = Mixture(1.0, tails, found.chance, found.mark, {}).log_rates(quantiles)
    read_off = [np.interp(-np.log(wanted), -own, SPEEDS) for own in log_rates]
    np.testing.assert_allclose(read_off, np.quantile(levels, quantiles), rtol=0.005)


def test_a_labelled_kind_has_the_posterior_of_its_equation():
    peaks = storms_with({}, True)[0].only(np.arange(60) < 6)
    w, e = np.array(list(product(SECOND_POWERS, 0.1 * np.exp(np.arange(-1.5, 3.5, 0.04))))).T
    prior = normal_in_log(w, 1.7, 0.4) * normal_in_log(e / 0.1, 2.5, 0.8)
    posterior = prior * chances(peaks, w, e).prod(axis=0)  # eq. 15
    found = fit_labelled(peaks, 0.1, seed=1)
    for drawn, values in [(found.power, w), (found.excess, e)]:
        expected = np.average(np.log(values), weights=posterior)
        assert np.log(drawn).mean() == pytest.approx(expected, abs=0.005)
    assert found.rate.mean() == pytest.approx(6.5 / YEARS, rel=0.02)
