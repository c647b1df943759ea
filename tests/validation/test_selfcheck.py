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
    monkeypatch.setattr(selfcheck, "FAULTS", [f for f in ct.FAULTS if "Last come" in f.name])
    monkeypatch.setattr(selfcheck, "FAULT_DAYS", {"": selfcheck.TEST_DAY})
    monkeypatch.setattr(selfcheck, "ALARM_DAYS", selfcheck.ALARM_DAYS[1:2])
    monkeypatch.setitem(selfcheck.selfcheck.__kwdefaults__, "seeds", 3)


@pytest.mark.slow
def test_a_perturbed_solver_fails(few_faults, monkeypatch, run):
    day_of = solver.day_of

    def perturbed(scenario):
        day = day_of(scenario)
        return day._replace(service=day.service * (1 + 1e-5))

    monkeypatch.setattr(solver, "day_of", perturbed)
    outcome = run("selfcheck")
    assert outcome.status == 1
    assert "Verdict: disagree" in outcome.out
    assert "Failed: Poisson" in outcome.out


@pytest.mark.parametrize("fault", [f for f in ct.FAULTS if f.needs], ids=lambda f: f.name)
def test_a_fault_in_a_further_rule_is_caught_on_its_day(fault):
    day = selfcheck.FAULT_DAYS[fault.needs]
    assert ct.validate(day, against=fault, replications=1500, workers=1).verdict == "disagree"


def test_last_come_first_served_is_caught_by_its_waits_alone():
    fault = next(fault for fault in ct.FAULTS if "Last come" in fault.name)
    found = ct.validate(selfcheck.TEST_DAY, against=fault, replications=20).findings
    assert "answered_in_time" in set(found["quantity"])
    assert found["seconds"].isna().all()


def test_a_test_that_cries_wolf_fails(monkeypatch):
    monkeypatch.setattr(statistics, "poisson_p_value", lambda count, _: 1e-9 + count % 2)
    alarms = selfcheck.false_alarms(selfcheck.TEST_DAY, range(10), 0.01, 1, lambda _: None)
    assert not alarms["passed"]


@pytest.mark.slow
def test_the_whole_command(run, tmp_path, monkeypatch):
    monkeypatch.setitem(selfcheck.selfcheck.__kwdefaults__, "seeds", 100)
    assert run("selfcheck", "--out", "out").status == 0
    report = json.loads((tmp_path / "out/report.json").read_text())
    assert report["verdict"] == "agree"
    assert [fault["caught"] for fault in report["faults"]] == [True] * len(ct.FAULTS)
    assert [day["verdict"] for day in report["days"]] == ["agree"] * 5
    assert [day["seeds"] for day in report["false_alarms"]] == [100] * 5
    assert max(day["low"] for day in report["false_alarms"]) <= 0.01
