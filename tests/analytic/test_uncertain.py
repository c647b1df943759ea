"""The mixture over uncertain volume: closed forms, a dense method, and plain quadrature."""

import pickle
from unittest import mock

import numpy as np
import pytest
from days import large_days
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import calltide as ct
from calltide.analytic.volume.quadrature import gamma_rule, rule_behind_noise
from calltide.solving import solve
from calltide.validation.dense import dense_probabilities, largest_distance

SMALL = ct.Scenario(
    "10min", [9, 14, 0, 6, 11], [2, 4, 1, 3, 2], [150, 150, 200, 120, 120], 200, 0.1, 12, initial=3
)


def linear_day(calls, **keys):
    """Callers leave at one rate whether served or waiting, so k is Poisson given the factors."""
    return ct.Scenario(600, calls, 7, 300, patience=300, shift_end="requeue", **keys)


def left_of(day, row):
    """The expected calls of each interval that are still in the system at this row."""
    ago = row - 1 - np.arange(len(day))
    return day.calls * (1 - np.exp(-2)) / 2 * np.exp(-2.0 * np.abs(ago)) * (ago >= 0)


def negative_binomial(mean, deviation, states):
    return stats.nbinom.pmf(np.arange(states), deviation**-2, 1 / (1 + mean * deviation**2))


def gamma_nodes(deviation, count=24):
    nodes, weights = special.roots_genlaguerre(count, deviation**-2 - 1)
    return zip(nodes * deviation**2, weights / weights.sum(), strict=True)


@pytest.mark.parametrize(
    ("deviation", "size", "tolerance"),
    [(0.05, 900, None), (0.2, 40, 1e-9), (1.0, 8, 1e-6), (0.001, 3, 1e-7), (0.3, 100, 0.05)],
)
def test_the_days_factor_gives_the_negative_binomial_law(deviation, size, tolerance):
    day = linear_day(size * np.resize([1, 2, 0.5], 30), volume_error=deviation)
    exact = solve(day, tolerance)
    assert exact.error_bound <= exact.tolerance == (tolerance or 1e-4)
    for row, p in enumerate(exact.probabilities):
        truth = negative_binomial(left_of(day, row).sum(), deviation, len(p))
        assert np.abs(p - truth).sum() + 1 - truth.sum() <= exact.error_bound + 1e-9 * (size < 5)


@pytest.mark.parametrize("key", ["period_error", "volume_error"])
def test_each_period_and_each_day_draws_its_own_factor(key):
    deviations = np.array([0.3, 0.3, 0.1, 0.1])
    day = linear_day([30, 50, 40, 20], start="2026-03-02 23:40", period=1200, **{key: deviations})
    exact = solve(day, 1e-7)
    for row, p in enumerate(exact.probabilities):
        means = left_of(day, row).reshape(2, 2).sum(axis=1)
        laws = (negative_binomial(*law, len(p)) for law in zip(means, (0.3, 0.1), strict=True))
        truth = np.convolve(*laws)[: len(p)]
        assert np.abs(p - truth).sum() + 1 - truth.sum() <= exact.error_bound <= 1e-7


def test_both_factors_on_a_long_busy_day():
    """Long enough for the day's rule to count on the chain's forgetting."""
    day = linear_day([500] * 18, volume_error=0.08, period_error=0.05)
    exact = solve(day)
    p, truth = exact.probabilities[16], 0
    for factor, weight in gamma_nodes(0.08, 60):
        law = np.ones(1)
        for mean in left_of(day, 16).reshape(-1, 3).sum(axis=1):
            law = np.convolve(law, negative_binomial(factor * mean, 0.05, len(p)))[: len(p)]
        truth += weight * law
    assert np.abs(p - truth).sum() + 1 - truth.sum() <= exact.error_bound <= 1e-4


@pytest.mark.parametrize(
    ("method", "kernel", "tolerance", "every"),
    [
        ("auto", "numba", 1e-7, 600),
        ("auto", "numba", 1e-7, 300),
        ("auto", "numpy", 1e-2, 300),
        ("uniformization", "numba", 1e-4, 300),
    ],
)
def test_against_the_dense_method(method, kernel, tolerance, every):
    day = SMALL.replace(volume_error=0.2, period_error=0.15, period="20min")
    exact = solve(day, tolerance, method, kernel, every=every)
    reference = dense_probabilities(day, 13, every=every, nodes=16)
    assert largest_distance(exact.probabilities, reference) <= exact.error_bound <= tolerance


def test_with_redials_and_rows_within_intervals():
    day = ct.Scenario("10min", [5, 8, 4], [2, 1, 2], 150, 200, 0.1, 5, redial=0.3, redial_after=90)
    day = day.replace(volume_error=0.2, period_error=0.15, period="20min")
    exact = solve(day, 1e-5, every="5min")
    reference = dense_probabilities(day, 6, orbit=12, every=300, nodes=7)
    assert largest_distance(exact.probabilities, reference) <= exact.error_bound <= 1e-5
    curve = exact.curve
    same_moments = curve.probabilities[:: round(300 / curve.every)]
    assert largest_distance(same_moments, reference) <= curve.error_bound < 1e-4
    table = exact.intervals
    failed = table["abandoned"] + table["balked"] + table["blocked"]
    assert (table["answered"] + failed).to_numpy() == pytest.approx(day.calls + table["redials"])
    assert table["lost"].to_numpy() == pytest.approx(0.7 * failed)


def test_every_amount_is_the_expectation_over_certain_days():
    day = SMALL.replace(short_abandons=5, answer_within=90)
    exact = solve(day.replace(period_error=[0.25] * 3 + [0.1] * 2), 1e-8)
    expected, waits = dict.fromkeys(exact.amounts, 0), 0
    for first, one in gamma_nodes(0.25, 12):
        for second, other in gamma_nodes(0.1, 5):
            certain = solve(day.replace(calls=day.calls * np.repeat([first, second], [3, 2])))
            waits += one * other * certain.waiting(45)["answered"][0] * certain.totals["offered"]
            for name, amounts in certain.amounts.items():
                expected[name] += one * other * amounts
    for name, amounts in exact.amounts.items():
        assert amounts == pytest.approx(expected[name], rel=2e-6, abs=1e-7), name
    assert exact.waiting(45)["answered"][0] == pytest.approx(waits / day.calls.sum(), abs=1e-6)


def test_outcomes_add_up_at_a_coarse_tolerance():
    exact = solve(SMALL.replace(volume_error=0.3, period_error=0.2), 0.01)
    table = pickle.loads(pickle.dumps(exact)).intervals
    outcomes = table[["answered", "abandoned", "balked", "blocked"]].sum(axis=1)
    assert outcomes.to_numpy() == pytest.approx(SMALL.calls, rel=1e-12)


@settings(max_examples=25)
@given(st.floats(0.005, 1), st.floats(0.01, 3000), st.sampled_from([0.1, 1e-4, 1e-9]))
def test_a_rules_error_is_the_distance_between_the_counts(deviation, calls, error):
    rule = gamma_rule(deviation, calls, np.ones(1), np.ones(1), error)
    counts = np.arange(int(calls * (1 + 30 * deviation) + 10 * calls**0.5 + 60))
    mixed = sum(
        weight * stats.poisson.pmf(counts, calls * factor)
        for factor, weight in zip(rule.factors, rule.weights[0], strict=True)
    )
    distance = np.abs(mixed - negative_binomial(calls, deviation, len(counts))).sum()
    assert rule.error == pytest.approx(distance, abs=1e-10)
    assert rule.error <= error


@pytest.mark.parametrize(("deviation", "calls", "shape"), [(0.05, 4000, 2500), (0.3, 200, 30)])
def test_a_rule_behind_noise_keeps_its_error_with_fewer_values(deviation, calls, shape):
    rule, counts = rule_behind_noise(deviation, calls, shape, 1e-5), np.arange(10 * calls)

    def law(factors, weights):
        chances = shape / (shape + calls * factors[:, None])
        return weights @ stats.nbinom.pmf(counts, shape, chances) / weights.sum()

    grid = np.exp(np.linspace(-9, 9, 120) * deviation)
    truth = law(grid, grid * stats.gamma.pdf(grid, deviation**-2, scale=deviation**2))
    assert np.abs(law(rule.factors, rule.weights[0]) - truth).sum() <= rule.error <= 1e-5
    plain = gamma_rule(deviation, calls, np.ones(1), np.ones(1), 1e-5)
    assert len(rule.factors) < 0.8 * len(plain.factors)


@settings(max_examples=6)
@given(large_days())
def test_branches_solved_together_match_those_solved_alone(day):
    day = day.replace(volume_error=0.03, period_error=0.02, period=day.interval)
    together = solve(day, 1e-3)
    with mock.patch("calltide.analytic.volume.mixed.can_branch", return_value=False):
        alone = solve(day, 1e-3)
    distance = largest_distance(together.probabilities, alone.probabilities)
    assert distance <= 0.3e-3  # the quadrature, which has the rest of the tolerance, is the same
    assert together.probabilities.sum(axis=1) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("deviation", [1e-300, 1e-12, 1e-6])
def test_a_vanishing_error_gives_the_certain_day(deviation):
    exact = solve(SMALL.replace(volume_error=deviation, period_error=deviation), 1e-7)
    assert largest_distance(exact.probabilities, dense_probabilities(SMALL, 13)) <= 1e-7


def test_a_day_with_no_calls():
    exact = solve(SMALL.replace(calls=[0] * 5, volume_error=0.1, period_error=0.1))
    assert exact.totals["offered"] == 0
    assert exact.mean[-1] < 0.01


def test_the_smallest_tolerance_that_a_refusal_names_is_met():
    day = SMALL.replace(volume_error=0.2, period_error=0.1)
    with pytest.raises(ct.InputError, match="tolerance is 1e-25") as refusal:
        solve(day, 1e-25)
    smallest = float(str(refusal.value).split()[-1].rstrip("."))
    assert solve(day, smallest).error_bound <= smallest < 1e-9


def test_what_cannot_be_done_is_refused():
    with pytest.raises(ct.InputError, match=r"burak.*takes the calls as certain"):
        solve(SMALL.replace(volume_error=0.1), method="burak")
    with pytest.raises(ct.InputError, match=r"burak.*nobody rings again"):
        solve(SMALL.replace(redial=0.1), method="burak")
    with pytest.raises(ct.InputError, match=r"redials and its errors.*simulate"):
        solve(ct.Scenario(1800, [8000] * 48, 1000, 240, 120, redial=0.5, volume_error=0.1))
    with pytest.raises(ct.InputError, match="simulate"):
        solve(ct.Scenario(1800, [2e5] * 48, 30_000, 240, 120, volume_error=0.3, period_error=0.3))
