"""Each test keeps its level where normal approximations do not, and still has power."""

import numpy as np
import pytest
from scipy import stats

from calltide.validation.agreement import statistics

TRIALS = 2000


def rejected(p_values, level=0.05):
    return np.mean(np.asarray(p_values) <= level)


def test_the_band_is_massarts():
    assert statistics.band(100, 0.05) == pytest.approx(1.3581 / 10, abs=1e-5)
    assert statistics.distance_p_value(np.array([0.13581]), 100) == pytest.approx(0.05, abs=1e-4)


def test_the_largest_gap_looks_beyond_the_window():
    assert statistics.largest_gap(5, np.array([0.5, 0.5]), np.array([2, 5, 5, 5])) == (5, 0.5, 1)
    assert statistics.largest_gap(5, np.array([0.5, 0.5]), np.array([5, 9, 9, 9])) == (6, 1, 0.25)


@pytest.mark.parametrize(("chance", "hits"), [(0.5, 70), (0.5, 25), (0.001, 4), (0.1, 0)])
def test_the_chernoff_bound_lies_a_little_above_the_binomial_tail(chance, hits):
    seen = (np.arange(100) < hits).astype(int)
    tail = min(stats.binom.sf(hits - 1, 100, chance), stats.binom.cdf(hits, 100, chance))
    found = statistics.mean_p_value(0, np.array([1 - chance, chance]), seen, 0.0)
    assert 2 * tail * (1 - 1e-9) <= found <= 40 * tail


def test_the_band_of_two_samples_keeps_its_level_and_is_nearly_smirnovs():
    band = statistics.band(400, 0.05, simulated=True)
    assert 1 < band / (1.3581 * np.sqrt(2 / 400)) < 1.06
    assert statistics.distance_p_value(np.array([band]), 400, True) == pytest.approx(0.05)


def test_the_distance_seen_seldom_falls_short_by_more_than_the_shortfall():
    seen = stats.binom(100, 0.5).rvs(TRIALS, random_state=1) / 100  # the worst case
    assert np.mean(seen < 0.5 - statistics.shortfall(100, 0.05)) <= 0.05


@pytest.mark.parametrize("law", [stats.poisson(0.02), stats.nbinom(0.05, 0.02), stats.expon()])
def test_the_paired_test_keeps_its_level_and_sees_a_shift(law):
    one, other = law.rvs((2, 100, TRIALS), random_state=1).astype(float)
    assert rejected(statistics.paired_p_value(one, other)) <= 0.05
    assert rejected(statistics.paired_p_value(one + law.std(), other)) > 0.8


def test_the_poisson_test():
    found = statistics.poisson_p_value(np.array([0, 1, 0, 12]), np.array([0.0, 0.0, 5.0, 5.0]))
    assert found == pytest.approx([1, 0, 2 * np.exp(-5), 2 * stats.poisson.sf(11, 5)])


@pytest.mark.parametrize(
    "law", [stats.poisson(0.004), stats.poisson(30), stats.nbinom(0.05, 0.02), stats.expon()]
)
def test_betting_keeps_its_level(law):
    seen = law.rvs((100, TRIALS), random_state=1).astype(float)
    each = np.ones(TRIALS)
    p_values = statistics.betting_p_value(
        seen, law.mean() * each, law.isf(1e-12) * each, 1e-9 * each
    )
    assert rejected(p_values) <= 0.05


@pytest.mark.parametrize("shift", [-1.5, 1.5])
def test_betting_sees_a_shift_either_way(shift):
    seen, each = (
        stats.poisson(30 + shift).rvs((400, 200), random_state=1).astype(float),
        np.ones(200),
    )
    assert rejected(statistics.betting_p_value(seen, 30 * each, 90 * each, 1e-9 * each)) > 0.8
