"""`calltide erlang`, against values that other calculators publish."""

import json
from pathlib import Path

import pytest

import calltide as ct


@pytest.fixture
def summary(run):
    def calculate(options):
        outcome = run("erlang", *options.split(), "--out", "a.json")
        assert outcome.status == 0, outcome.err
        return json.loads(Path("a.json").read_text())["summary"] | {"printed": outcome.out}

    return calculate


def test_pyworkforces_example(summary):
    found = summary("--calls 100 --interval 30min --aht 180 --service-level 80% --shrinkage 30%")
    assert (found["agents"], found["rostered"]) == (14, 20)
    assert found["service_level"] == pytest.approx(0.88835002, abs=1e-8)
    assert found["p_wait"] == pytest.approx(0.17413193, abs=1e-8)
    assert "you need 14 agents" in found["printed"]
    assert "A changing day differs" in found["printed"]


@pytest.mark.parametrize(
    ("agents", "share"), [(9, 0.17955929), (10, 0.12735028), (11, 0.08627226), (12, 0.05563469)]
)
def test_erlangrs_example(summary, agents, share):
    found = summary(f"--calls 120 --interval 1h --aht 280 --patience 100 --agents {agents}")
    assert found["p_abandon"] == pytest.approx(share, abs=1e-8)


@pytest.mark.parametrize(
    ("options", "key", "value"),
    [
        (
            "--calls 3.5 --interval 1min --aht 3min --agents 13",
            "asa",
            pytest.approx(26.56, abs=0.005),
        ),
        ("--calls 1430 --aht 180 --agents 144", "p_wait", pytest.approx(0.9012833014, abs=1e-10)),
        ("--calls 1000 --aht 180", "agents", 107),
        ("--calls 1000 --aht 180 --max-occupancy 85%", "agents", 118),
        ("--calls 100 --aht 180 --agents 21 --shrinkage 30%", "rostered", 30),
    ],
)
def test_values_that_other_tools_get_wrong(summary, options, key, value):
    assert summary(options)[key] == value


def test_more_work_than_agents_is_unstable(summary):
    found = summary("--calls 100 --aht 180 --agents 10")
    assert (found["asa"], found["service_level"]) == (None, 0)
    assert "unstable" in found["printed"]


def test_with_a_patience_it_is_where_a_long_day_settles():
    table = ct.erlang(100, "30min", 180, patience="2min")
    levels = [
        ct.solve(ct.Scenario("30min", [100] * 8, agents, 180, 120)).intervals["service_level"][6]
        for agents in (table.agents - 1, table.agents)
    ]
    assert levels[0] < 0.8 < levels[1] == pytest.approx(table.summary["service_level"])
    assert table.needed["erlang_c"] == 14


@pytest.mark.parametrize(
    ("options", "status", "phrase"),
    [
        ("--calls many --aht 180", 2, "calls is 'many'"),
        ("--calls 0 --aht 180", 2, "needs no agents"),
        ("--calls 9000000 --aht 1h", 2, "above the limit"),
        ("--calls 10 --aht 180 --shrinkage 100%", 2, "leaves nobody"),
        ("--calls 10 --aht 180 --service-level 100%", 1, "below 100%"),
    ],
)
def test_refusals(run, options, status, phrase):
    outcome = run("erlang", *options.split())
    assert (outcome.status, phrase in outcome.err) == (status, True)
