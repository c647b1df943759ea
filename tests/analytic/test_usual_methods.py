"""Erlang B, C and A, and the fluid approximation."""

import math

import numpy as np
import pytest
from days import large_days, small_days
from hypothesis import given

import calltide as ct
from calltide.analytic.chain.rules import day_of
from calltide.analytic.formulas.fluid import flow


@pytest.mark.parametrize(
    ("load", "agents"), [(0.01, 1), (2, 3), (143, 144), (30, 300), (5000, 100), (49_800, 50_000)]
)
def test_erlang_b_against_its_recursion(load, agents):
    lost = 1.0
    for agent in range(1, agents + 1):
        lost = load * lost / (agent + load * lost)
    assert ct.erlang_b(load, agents) == pytest.approx(lost, rel=1e-10, abs=0)


def test_erlang_c():
    assert ct.erlang_c(143, 144) == pytest.approx(0.9012833014, abs=1e-10)
    assert ct.erlang_c(10, 14) == pytest.approx(0.17413193, abs=1e-8)
    assert [ct.erlang_c(15, 14), ct.erlang_c(14, 14), ct.erlang_c(0, 3)] == [1, 1, 0]


def test_erlang_a_against_published_values():
    found = [ct.erlang_a(120 * 280 / 3600, agents, 280, 100).p_abandon for agents in range(9, 13)]
    assert found == pytest.approx([0.17955929, 0.12735028, 0.08627226, 0.05563469], abs=1e-8)


def test_erlang_a_at_its_extremes():
    patient = ct.erlang_a(10, 14, "3min", patience=1e9)
    assert (patient.p_wait, patient.service_level) == pytest.approx((0.17413193, 0.88835002), 1e-6)
    assert ct.erlang_a(60_000, 50_000, 300, 240).p_abandon == pytest.approx(1 / 6, abs=1e-6)
    assert ct.erlang_a(5, 0, 300, 240).p_abandon == pytest.approx(1)


@pytest.mark.parametrize(("load", "agents"), [(-1, 3), (3, 14.01), ("many", 3), (math.nan, 3)])
def test_bad_input(load, agents):
    with pytest.raises(ct.InputError, match=r"load|agents"):
        ct.erlang_c(load, agents)


def test_erlang_a_is_the_exact_answer_once_a_day_has_settled():
    both = ct.compare(ct.Scenario("10h", [2000] * 3, 11, 180, 120, balk=0.1, lines=15))
    steady, exact = both.approximations["erlang_a"], both.exact.intervals
    assert steady.iloc[1, 1:].tolist() == pytest.approx(exact.iloc[1, 1:].tolist(), rel=1e-7)


def test_erlang_c_calls_an_overload_unstable():
    both = ct.compare(ct.Scenario("30min", [100, 140, 200], 14, 180))
    assert both.intervals["erlang_c_unstable"].tolist() == [False, True, True]
    assert both.intervals["erlang_c_service_level"].tolist() == pytest.approx([0.88835002, 0, 0])
    assert both.summary["erlang_c"]["unstable"] == 2


def test_a_comparison_says_what_the_usual_methods_leave_out():
    day = ct.Scenario("30min", [40, 60], 5, 180, 120)
    plain, both = ct.compare(day), ct.compare(day.replace(redial=0.3, volume_error=0.1))
    assert not plain.caveats
    assert ["error" in both.caveats[0], "redials" in both.caveats[1]] == [True, True]
    assert both.approximations["erlang_a"].equals(plain.approximations["erlang_a"])
    center = ct.Center(
        1800, {"a": {"calls": [9], "aht": 60}}, {"b": {"agents": 1, "skills": ["a"]}}
    )
    with pytest.raises(ct.InputError, match="describe one queue"):
        ct.compare(center)


@pytest.mark.parametrize("rules", [{}, {"balk": 0.3}, {"lines": 5500}, {"patience": None}])
def test_the_fluid_is_the_limit_of_a_large_center(rules):
    calls, agents = [7500, 8000, 0, 2200], [5000, 5000, 3000, 3700]
    both = ct.compare(ct.Scenario(300, calls, agents, 300, 200).replace(**rules))
    fluid, exact = both.approximations["fluid"], both.exact.intervals
    for name in ("mean_in_system", "balked", "blocked"):
        assert fluid[name].to_numpy() == pytest.approx(exact[name], rel=0.01, abs=50), name
    assert flow(day_of(both.scenario), 0).levels == pytest.approx(both.exact.mean[1:], rel=0.01)


@given(small_days() | large_days())
def test_every_method_accounts_for_every_caller(day):
    for table in ct.compare(day).approximations.values():
        outcomes = table[["answered", "abandoned", "balked", "blocked"]].sum(axis=1)
        assert outcomes.to_numpy() == pytest.approx(day.calls, rel=1e-9, abs=1e-9)
        assert not np.any(table["asa"] < 0)
