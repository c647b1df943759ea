"""The error bound is true, for every method and kernel."""

import re

import numpy as np
import pandas as pd
import pytest
from days import large_days, small_days
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DATA, each_case
from scipy import stats

import calltide as ct
from calltide.analytic.solver import KERNELS, METHODS
from calltide.validation.dense import dense_probabilities, largest_distance
from calltide.validation.selfcheck.known_answers import known_answers

tolerances = st.sampled_from([1e-2, 1e-5, 1e-8, 1e-10])


@each_case
@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tolerance", [1e-3, 1e-8])
def test_reference_cases(case, tolerance, method, kernel):
    exact = ct.solve(ct.Scenario(**case["scenario"]), tolerance, method, kernel)
    distance = largest_distance(exact.probabilities, np.array(case["probabilities"]))
    assert distance <= exact.error_bound + 1e-10
    assert (exact.error_estimate if method == "burak" else exact.error_bound) <= tolerance


@settings(max_examples=80)
@given(small_days(), tolerances, st.sampled_from(METHODS), st.sampled_from(KERNELS))
def test_small_days_against_the_matrix_exponential(day, tolerance, method, kernel):
    exact = ct.solve(day, tolerance, method, kernel)
    reference = dense_probabilities(day, int(day.initial + (day.calls.sum() ** 0.5 + 5) ** 2))
    assert largest_distance(exact.probabilities, reference) <= exact.error_bound + 1e-12
    assert method == "burak" or exact.error_bound <= tolerance
    assert exact.probabilities.min() >= 0


@settings(max_examples=60)
@given(large_days(), tolerances)
def test_sharp_jumps_against_plain_uniformization(day, tolerance):
    exact, plain = ct.solve(day, tolerance), ct.solve(day, 1e-10, "uniformization")
    distance = largest_distance(exact.probabilities, plain.probabilities)
    assert distance <= exact.error_bound + plain.error_bound
    assert exact.error_bound <= tolerance


@settings(max_examples=6)
@given(large_days())
def test_the_kernels_agree_on_large_days(day):
    fast, plain = (ct.solve(day, kernel=kernel) for kernel in KERNELS)
    distance = largest_distance(fast.probabilities, plain.probabilities)
    assert distance <= fast.error_bound + plain.error_bound


@pytest.mark.parametrize(
    ("agents", "lines"), [(30, 54), (100, 150), (300, 390), (1000, 1200), (3000, 3300)]
)
def test_the_papers_expected_state(agents, lines):
    phase = np.linspace(0, 3 * np.pi, 289)
    calls = agents * (0.85 - 0.2 * np.diff(np.cos(phase)) / np.diff(phase))
    exact = ct.solve(ct.Scenario("5min", calls, agents, "5min", "4min", 0.03, lines))
    table = pd.read_csv(DATA / "paper_mean_in_system.csv")
    expected = table[next(name for name in table if re.search(rf"(?<!\d){lines}$", name))]
    assert exact.mean == pytest.approx(expected.to_numpy(), abs=2e-6)
    assert exact.probabilities @ np.arange(lines + 1) == pytest.approx(exact.mean, rel=1e-12)


def test_closed_forms_and_published_values():
    checks = known_answers()
    assert checks["check"][~checks["passed"]].tolist() == []


def test_fifty_thousand_agents_against_the_poisson_law():
    day = ct.Scenario(300, [45_000, 60_000], 50_000, 300, patience=300, shift_end="requeue")
    exact = ct.solve(day)
    mean = (45_000 / np.e + 60_000) * (1 - 1 / np.e)
    first, p = exact.row(2)
    truth = stats.poisson.pmf(first + np.arange(len(p)), mean)
    assert np.abs(p - truth).sum() + 1 - truth.sum() <= exact.error_bound + 2e-10


@pytest.mark.parametrize("method", ["auto", "uniformization"])
def test_millions_of_events_in_an_interval(method):
    exact = ct.solve(ct.Scenario(3e6, [2e6], agents=1, aht=1, lines=10), method=method)
    geometric = (2 / 3) ** np.arange(11)
    assert np.abs(exact.probabilities[1] - geometric / geometric.sum()).sum() <= exact.error_bound


def test_a_slow_chain_is_not_taken_for_settled():
    day = ct.Scenario(50_000, [50_000], agents=1, aht=1, lines=200)
    for method, tolerance in (("auto", 1e-3), ("burak", 5e-3)):
        assert ct.solve(day, tolerance, method).mean[-1] == pytest.approx(100, abs=0.5)


@pytest.mark.parametrize(("agents", "load", "initial"), [(50, 0.85, 0), (200, 1.05, 200)])
def test_the_papers_detection_does_not_extrapolate_from_afar(agents, load, initial):
    lines = 100 if agents == 50 else 210
    day = ct.Scenario(300, [agents * load] * 2, agents, 300, 240, 0.03, lines, initial=initial)
    truth = dense_probabilities(day, lines + 1)
    errors = np.abs(ct.solve(day, 0.005, "burak").probabilities - truth)
    assert (errors.max(axis=1) / truth.max(axis=1)).max() <= 0.005


@pytest.mark.parametrize("method", ["auto", "burak"])
def test_detection_fires_once_a_day_has_settled(method):
    steps = ct.solve(ct.Scenario("2h", [900] * 6, 30, 180, 120), 1e-4, method).steps
    assert steps["detected"].iloc[1:].all()
    assert steps[["products", "solves"]].iloc[-1].sum() == 0


def test_uniformization_keeps_every_state():
    exact = ct.solve(ct.Scenario("100h", [100], 2, "1h", lines=120), method="uniformization")
    assert exact.probabilities.shape == (2, 121)
    assert 0 < exact.probabilities[1, 120] < 1e-30
    assert not exact.steps["detected"].any()


@given(small_days() | large_days(), st.sampled_from(METHODS))
def test_the_smallest_tolerance_that_a_refusal_names_is_met(day, method):
    with pytest.raises(ct.InputError, match="tolerance is 1e-25") as refusal:
        ct.solve(day, 1e-25, method)
    smallest = float(str(refusal.value).split()[-1].rstrip("."))
    exact = ct.solve(day, smallest, method)
    assert smallest < 1e-10
    assert method == "burak" or exact.error_bound <= smallest
