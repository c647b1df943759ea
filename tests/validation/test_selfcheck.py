"""The self-check passes on a sound installation, and fails on an unsound one."""

import json
from importlib import import_module

import pytest

import calltide as ct
from calltide.analytic import solver
from calltide.validation.agreement import statistics

selfcheck = import_module("calltide.validation.selfcheck.selfcheck")


@pytest.fixture
def few_faults(monkeypatch):
    monkeypatch.setattr(selfcheck, "FAULTS", [f for f in ct.FAULTS if f.name.startswith("Last come")])


def test_last_come_first_served_is_caught_by_its_waits(few_faults):
    check = ct.selfcheck(seeds=5, workers=1)
    assert check.verdict == "agree"
    assert check.faults["quantity"].item() in ("answered_in_time", "answered_late", "wait_seconds")


def test_a_perturbed_solver_fails(few_faults, monkeypatch, run):
    day_of = solver.day_of

    def perturbed(scenario):
        day = day_of(scenario)
        return day._replace(service=day.service * (1 + 1e-5))

    monkeypatch.setattr(solver, "day_of", perturbed)
    monkeypatch.setattr(selfcheck, "ALARM_DAYS", selfcheck.ALARM_DAYS[1:2])
    monkeypatch.setitem(selfcheck.selfcheck.__kwdefaults__, "seeds", 3)
    outcome = run("selfcheck", "--out", "out")
    assert outcome.status == 1
    assert "Verdict: disagree" in outcome.out
    assert "Failed: Poisson" in outcome.out


def test_a_test_that_cries_wolf_fails(monkeypatch):
    monkeypatch.setattr(statistics, "poisson_p_value", lambda count, _: 1e-9 + count % 2)
    alarms = selfcheck.false_alarms(selfcheck.TEST_DAY, range(10), 0.01, 1, lambda _: None)
    assert not alarms["passed"]


@pytest.mark.slow
def test_the_whole_command(run, tmp_path):
    assert run("selfcheck", "--out", "out").status == 0
    report = json.loads((tmp_path / "out/report.json").read_text())
    assert report["verdict"] == "agree"
    assert [fault["caught"] for fault in report["faults"]] == [True] * 9
    assert [day["seeds"] for day in report["false_alarms"]] == [500] * 3
    assert max(day["low"] for day in report["false_alarms"]) <= 0.01
