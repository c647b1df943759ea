"""The dense method, which checks the solver, against answers that come from neither."""

import math

import numpy as np
import pytest
from reference import each_case
from scipy import stats

import calltide as ct
from calltide.validation.dense import dense_center, dense_probabilities, largest_distance


@each_case
def test_it_gives_the_reference_cases(case):
    expected = np.array(case["probabilities"])
    found = dense_probabilities(ct.Scenario(**case["scenario"]), expected.shape[1] + 10)
    assert largest_distance(found, expected) < 1e-7


@pytest.mark.parametrize("key", ["volume_error", "period_error"])
def test_one_factor_gives_the_negative_binomial_law(key):
    day = ct.Scenario(300, [6, 6], [1, 3], 200, 200, shift_end="requeue", **{key: 0.4})
    means = 4 * (1 - np.exp(-np.arange(7) * 100 / 200))[:, None]
    expected = stats.nbinom.pmf(np.arange(60), 1 / 0.16, 1 / (1 + 0.16 * means))
    assert largest_distance(dense_probabilities(day, 60, every=100), expected) < 1e-7


def test_periods_draw_their_own_factors():
    day = ct.Scenario(300, [3, 2], 0, 200, period_error=0.5, period=300)
    first, second = (stats.nbinom.pmf(np.arange(50), 4, 4 / (4 + mean)) for mean in (3, 2))
    assert dense_probabilities(day, 60)[-1, :50] == pytest.approx(
        np.convolve(first, second)[:50], abs=1e-7
    )


def test_callers_who_were_blocked_ring_again():
    day = ct.Scenario(100, [4, 0], 0, 60, lines=[0, None], redial=0.6, redial_after=50)
    pausing = 0.6 * 0.04 * 125 * (1 - math.exp(-100 / 125))  # they give up at the rate 0.4 / 50
    expected = stats.poisson.pmf(np.arange(20), pausing * (1 - math.exp(-2)))
    assert dense_probabilities(day, 20, orbit=20)[-1] == pytest.approx(expected, abs=1e-9)


def test_the_first_skill_has_priority():
    """Cobham's waits for one agent are 0.3 / (1 - 0.1) and that over (1 - 0.3)."""
    queues = {"low": {"calls": [60]}, "high": {"calls": [30]}}
    center = ct.Center(300, queues, {"one": {"agents": 1, "skills": ["high", "low"]}}, aht=1)
    means = {name: rows[-1] @ np.arange(16) for name, rows in dense_center(center, 16).items()}
    assert means == pytest.approx({"high": 0.1 * (1 + 1 / 3), "low": 0.2 * (1 + 1 / 2.1)}, rel=1e-5)


def test_queues_that_are_alike_add_up_to_one():
    rules = {"aht": 100, "patience": 80, "balk": 0.2, "lines": 6}
    queues = {"a": {"calls": [3, 1]}, "b": {"calls": [2, 4]}}
    center = ct.Center(120, queues, {"all": {"agents": [4, 2], "skills": ["b", "a"]}}, **rules)
    pooled = dense_probabilities(ct.Scenario(120, [5, 5], [4, 2], **rules), 7)
    assert sum(dense_center(center, 7).values()) @ np.arange(7) == pytest.approx(
        pooled @ np.arange(7)
    )
