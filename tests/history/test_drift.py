import numpy as np

from calltide.history.drift import levels

DATES, NOISE = np.arange(28), np.full(28, 0.005**2)
CHANCE = np.random.default_rng(1).normal(0, 0.005, 28)


def test_a_drift_is_followed():
    true = np.linspace(-0.1, 0.1, 28)
    np.testing.assert_allclose(levels(DATES, DATES, true + CHANCE, NOISE), true, atol=0.03)


def test_a_weekday_keeps_its_own_level():
    true = 0.1 * (DATES % 7 == 0)
    found = levels(DATES, DATES[:21], (true + CHANCE)[:21], NOISE[:21])
    np.testing.assert_allclose(found[21:], true[21:], atol=0.015)


def test_days_that_differ_by_chance_get_one_level():
    assert np.ptp(levels(DATES, DATES, 0.05 + CHANCE, NOISE)) < 0.003
