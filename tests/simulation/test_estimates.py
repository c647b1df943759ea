"""Simulated figures and their limits, against exact answers."""

import math

import numpy as np
import pandas as pd
import pytest
from reference import CASES, each_case
from scipy import stats

import calltide as ct
from calltide.model.columns import MEASURES
from calltide.model.tallies import Tallies
from calltide.simulation import estimates


def exact_intervals(case):
    return pd.DataFrame(case["intervals"])[list(MEASURES)].astype(float)


def limits(table, suffix):
    return table[[name + suffix for name in MEASURES]].to_numpy()


@each_case
def test_reference_cases_lie_within_the_limits(case, monkeypatch):
    monkeypatch.setattr(estimates, "TAIL", 1e-6)  # some 500 figures are checked in all
    runs = ct.simulate(ct.Scenario(**case["scenario"]), 3000, engine="compiled")
    exact = exact_intervals(case).to_numpy()
    low, high = limits(runs.intervals, "_low"), limits(runs.intervals, "_high")
    assert np.array_equal(np.isnan(exact), np.isnan(limits(runs.intervals, "")))
    assert ((low - 1e-8 <= exact) & (exact <= high + 1e-8))[~np.isnan(exact)].all()

    band = math.sqrt(math.log(2 / 1e-5) / (2 * 3000))  # Dvoretzky-Kiefer-Wolfowitz
    for states, row in zip(runs.states.T, case["probabilities"], strict=True):
        seen = np.bincount(states, minlength=len(row)).cumsum() / 3000
        assert np.abs(seen - np.cumsum(row)).max() < band


def test_limits_cover_the_truth_19_times_in_20():
    case = CASES[0]  # hang-ups and balking are rare in its first interval
    scenario, exact = ct.Scenario(**case["scenario"]), exact_intervals(case).to_numpy()
    columns = vars(ct.simulate(scenario, 200 * 100, engine="compiled").tallies).values()
    covered = []
    for batch in zip(*(np.split(c, 200) for c in columns if c is not None), strict=True):
        table, _ = estimates.estimate(Tallies(*batch), scenario)
        covered.append((limits(table, "_low") <= exact) & (exact <= limits(table, "_high")))
    coverage = np.mean(covered, axis=0)
    assert coverage.min() > 0.88
    assert 0.93 < coverage[1:, [name != "blocked" for name in MEASURES]].mean() < 0.97


def test_an_event_never_seen_has_the_poisson_upper_limit():
    totals = ct.simulate(ct.Scenario(60, [1], 50, 10, patience=5), 5000, engine="compiled").totals
    assert (totals["abandoned"], totals["abandoned_low"]) == (0, 0)
    assert totals["abandoned_high"] == pytest.approx(-math.log(0.025) / 5000, rel=1e-3)
    assert totals["blocked_high"] == 0


def test_one_replication_has_no_limits():
    totals = ct.simulate(ct.Scenario(60, [30], 2, 10), 1).totals
    assert totals["offered"] > 0
    assert all(math.isnan(totals[name + end]) for name in MEASURES for end in ("_low", "_high"))


def test_the_mean_and_the_quantiles_are_those_of_the_states():
    runs = ct.simulate(ct.Scenario(120, [30], 99, aht=60), 4000, engine="compiled")
    mean = 15 * (1 - math.exp(-2))  # nobody waits, so the state is Poisson
    assert runs.mean == pytest.approx([0, mean], abs=4 * math.sqrt(mean / 4000))
    assert runs.quantiles(["50%"]).tolist() == [[0, stats.poisson.median(mean)]]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({}, 60 / 100),
        ({"short_abandons": 5}, 60 / 96),
        ({"count_abandons": "excluded"}, 60 / 80),
        ({"count_abandons": "met"}, 70 / 100),
        ({"count_abandons": "met", "short_abandons": 5}, 66 / 96),
    ],
)
def test_ways_to_count_hang_ups_in_the_service_level(rules, expected):
    counts = (75, 20, 3, 2, 50, 60, 10, 4 * ("short_abandons" in rules), 900, 50, 5)
    tallies = Tallies(np.zeros((1, 2), int), *np.reshape(counts, (-1, 1, 1)))
    _, totals = estimates.estimate(tallies, ct.Scenario(60, [100], 1, 1, patience=9, **rules))
    assert totals["service_level"] == pytest.approx(expected)
