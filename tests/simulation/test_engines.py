"""The twin equals SimPy, and a result depends on nothing but the scenario and the seed."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import calltide as ct
from calltide.simulation.replications import COMPILED, ENGINES, SIMPY, replicate
from calltide.simulation.shapes import shape
from calltide.simulation.warming import Warming

DAY = ct.Scenario(300, [8, 14, 6], [4, 8, 3], aht=180, patience=120, balk=0.1)
# Recorded with commit 068ea35.
RELEASED = json.loads(Path(__file__).with_name("first_release.json").read_text())


@st.composite
def scenarios(pick, center=False):
    """Round means and fixed times are among them, so that events also fall on one instant."""
    count, means = pick(st.integers(1, 6)), st.sampled_from([30, 60]) | st.floats(5, 400)

    def series(values):
        return pick(st.lists(values, min_size=count, max_size=count))

    def rule(values):
        return series(values) if pick(st.booleans()) else pick(values)

    def queue():
        return {
            "calls": series(st.sampled_from([25, 8, 0, 0.3])),
            "aht": rule(means),
            "patience": rule(means | st.none()),
            "balk": rule(st.sampled_from([0, 0.3, 1])),
            "redial": pick(st.sampled_from([0, 0.6])),
            "redial_after": pick(means),
        }

    shared = {
        "interval": pick(st.sampled_from([60, 300, 0.7, 100 / 3])),
        "lines": rule(st.none() | st.integers(0, 14)),
        "volume_error": pick(st.sampled_from([0, 0.3])),
    }
    if not center:
        return ct.Scenario(
            agents=series(st.integers(0, 9)),
            shift_end=pick(st.sampled_from(["finish", "requeue"])),
            initial=pick(st.sampled_from([0, 3, 20])),
            **queue(),
            **shared,
        )
    skills = pick(
        st.lists(st.lists(st.sampled_from("abc"), min_size=1, unique=True), min_size=1, max_size=4)
    )
    return ct.Center(
        queues={name: queue() for name in sorted(set().union(*skills))},
        teams={
            f"t{n}": {"skills": own, "agents": series(st.integers(0, 5))}
            for n, own in enumerate(skills)
        },
        pick=pick(st.sampled_from(["order", "longest"])),
        **shared,
    )


SHAPES = st.sampled_from([None, shape("times", "fixed"), shape("times", [0, 1, 2])])


@settings(max_examples=300)
@given(scenarios() | scenarios(center=True), SHAPES, SHAPES, st.integers(0, 2**40))
def test_the_twin_gives_the_same_calls_to_the_last_bit(scenario, handle, patience, seed):
    engines = (engine.shaped(handle, patience) for engine in (SIMPY, COMPILED))
    days = (engine.days(scenario, seed, range(2)) for engine in engines)
    for reference, twin in zip(*days, strict=True):
        for expected, found in zip(reference, twin, strict=True):
            np.testing.assert_array_equal(found, expected)


@settings(max_examples=60)
@given(scenarios() | scenarios(center=True), st.integers(0, 2**40))
def test_plain_python_draws_and_counts_as_the_compiled_kernels_do(assert_same, scenario, seed):
    instants = np.linspace(0, len(scenario) * scenario.interval, 8)
    compiled = replicate(COMPILED, scenario, 2, seed, instants=instants)
    with mock.patch.object(Warming, "plain_steps", 10**9):
        assert_same(replicate(SIMPY, scenario, 2, seed, instants=instants), compiled)


def test_hundreds_of_agents_who_come_and_go_give_the_same_calls():
    day = ct.Scenario(300, [300, 900, 5000, 100], [250, 700, 90, 3], 280, patience=60)
    for shift_end in ("finish", "requeue"):
        both = (e.days(day.replace(shift_end=shift_end), 1, range(1)) for e in (SIMPY, COMPILED))
        np.testing.assert_equal(*map(next, both))


def test_a_short_job_never_loads_the_compiler():
    script = "import sys, calltide as ct; ct.simulate(ct.Scenario(60, [9], 2, 9), 100).intervals; "
    loaded = subprocess.check_output([sys.executable, "-c", script + "print(*sys.modules)"])
    assert not {b"numba", b"joblib", b"matplotlib"} & set(loaded.split())


def test_a_longer_run_begins_with_a_shorter_one_and_another_seed_differs():
    short, long, other = (ct.simulate(DAY, n, seed) for n, seed in [(5, 1), (20, 1), (5, 2)])
    assert np.array_equal(short.states, long.states[:5])
    assert not np.array_equal(short.states, other.states)


def test_a_drawn_seed_is_recorded(assert_same):
    runs = ct.simulate(DAY, 5, seed=None)
    assert_same(ct.simulate(DAY, 5, runs.seed).tallies, runs.tallies)


def test_auto_takes_simpy_for_a_short_job_and_checks_the_twin_on_a_long_one():
    short, long = ct.simulate(DAY, 3), ct.simulate(DAY, 2000)
    assert (short.engine, short.replayed) == ("simpy", 0)
    assert (long.engine, long.replayed) == ("compiled", 3)


def test_auto_notices_a_twin_that_differs(monkeypatch):
    def slower(day, draws):
        return ENGINES["compiled"].play(day, draws._replace(work=draws.work * 1.000001))

    monkeypatch.setattr("calltide.simulation.simulate.COMPILED", replace(COMPILED, play=slower))
    with pytest.raises(RuntimeError, match="differs from SimPy"):
        ct.simulate(DAY, 2000)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"replications": 0}, "at least 1"),
        ({"replications": 2.5}, "whole number"),
        ({"replications": 10**8}, "at most 10,000,000"),
        ({"seed": -1}, "seed is -1"),
        ({"workers": 0}, "workers is 0"),
        ({"engine": "simply"}, "Did you mean 'simpy'"),
        ({"scheduler": " "}, "must be an address"),
        ({"scenario": "day.toml"}, "must be a Scenario"),
        ({"scenario": DAY.replace(agents=None)}, "agents is missing"),
        ({"scenario": DAY.replace(calls=[1e6] * 3), "engine": "simpy"}, "the compiled engine"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.simulate(**({"scenario": DAY} | arguments))


def test_a_scheduler_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ct.InputError, match="cluster extra"):
        ct.simulate(DAY, scheduler="unused")


@pytest.mark.parametrize("case", RELEASED, ids=lambda case: case["name"])
def test_a_seed_gives_what_it_gave_in_the_first_release(case):
    runs = ct.simulate(ct.Scenario(**case["scenario"]), 25, seed=3, engine="compiled")
    assert runs.states.sum(axis=0).tolist() == case["states"]
    assert {key: runs.totals[key] for key in case["totals"]} == pytest.approx(case["totals"], 1e-9)
