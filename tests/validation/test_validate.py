"""Validation agrees with what is right, and catches what is wrong."""

import json

import numpy as np
import pytest
from days import small_days
from hypothesis import given, settings
from reference import each_case

import calltide as ct

DAY = ct.Scenario(
    "30min", [40, 62, 20, 75, 80, 74, 58, 41], [6, 9, 4, 10, 11, 10, 8, 6], 200, "4min", 0.03,
    start="10:00",
)  # fmt: skip


@pytest.mark.slow
@each_case
def test_the_simulator_agrees_with_each_reference_case(case):
    assert ct.validate(ct.Scenario(**case["scenario"]), workers=1).verdict == "agree"


@settings(max_examples=20)
@given(small_days())
def test_the_simulator_is_not_rejected_on_random_days(day):
    check = ct.validate(day, alpha=1e-4, replications=800, engine="compiled", workers=1)
    assert check.findings.empty


@pytest.mark.parametrize("rule", ["excluded", "met"])
def test_other_service_levels_agree(rule):
    check = ct.validate(DAY.replace(count_abandons=rule, short_abandons=8), margin=0.1)
    assert check.verdict == "agree"
    assert "abandoned_short" in set(check.tests["quantity"])


@pytest.mark.parametrize(
    ("keys", "quantities"),
    [
        ({"volume_error": 0.2, "period_error": 0.1}, {"spread"}),
        ({"redial": 0.5, "lines": 12}, {"first_tries", "redials", "lost"}),
        ({"redial": 0.3, "volume_error": 0.1}, {"spread", "redials"}),
    ],
)
def test_uncertain_volume_and_redials_agree_and_are_missed_when_left_out(keys, quantities):
    plain = ct.Scenario("10min", [12, 25, 10], [4, 6, 3], 200, "2min", 0.1)
    day = plain.replace(**keys)
    check = ct.validate(day, margin=0.1)
    assert check.verdict == "agree"
    assert quantities <= set(check.tests["quantity"])
    assert ct.validate(day, margin=0.1, against=plain).verdict == "disagree"
    assert ct.validate(plain, margin=0.1, against=day).verdict == "disagree"


def test_a_longer_handle_time_is_caught():
    check = ct.validate(DAY, against=DAY.replace(aht=206))
    assert check.verdict == "disagree"
    busy = check.findings.query("quantity == 'busy_seconds' and when == 'whole day'")
    assert 0.01 < (busy["difference"] / busy["exact"]).item() < 0.03


@pytest.mark.parametrize("interval", [0, 4, 7])
def test_one_missing_agent_is_caught_in_its_interval(interval):
    short = DAY.replace(agents=DAY.agents - (np.arange(8) == interval))
    check = ct.validate(DAY, against=short, margin=0.15)
    assert check.verdict == "disagree"
    assert check.findings["interval"][0] == interval


def test_one_interval_with_more_calls_is_caught():
    check = ct.validate(DAY, against=DAY.replace(calls=DAY.calls * [1, 1, 1.08, 1, 1, 1, 1, 1]))
    offered = check.findings.query("family == 'arrivals' and interval >= 0")
    assert offered["when"].tolist() == ["11:00 to 11:30"]
    assert offered["difference"].item() == pytest.approx(1.6, abs=0.25)


def test_twenty_replications_are_inconclusive():
    checks = [ct.validate(DAY, seed, replications=20, engine="compiled") for seed in range(5)]
    assert {check.verdict for check in checks} == {"inconclusive"}


@pytest.mark.parametrize(("margin", "alpha"), [(0.08, 0.01), (0.3, 0.2), (0.12, 1e-6)])
def test_the_default_replications_always_decide(margin, alpha):
    check = ct.validate(DAY, margin=margin, alpha=alpha)
    assert check.band + (check.distance_bound - check.distance) <= margin


def test_a_call_log_gets_the_same_judgement_as_its_simulation():
    own = ct.validate(DAY, margin=0.2)
    logged = ct.validate(DAY, margin=0.2, log=own.simulation.call_log())
    assert logged.verdict == "agree"
    assert logged.tests["simulated"].tolist() == pytest.approx(own.tests["simulated"].tolist())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"margin": 0}, "margin is 0"),
        ({"margin": 1e-4}, "wider margin"),
        ({"alpha": 1}, "alpha is 1"),
        ({"replications": 0}, "at least 1"),
        ({"against": "other.csv"}, "must be a Scenario"),
        ({"against": DAY.replace(interval="15min")}, "8 intervals of 15 min"),
        ({"every": "7min"}, "must divide"),
        ({"every": "0.1s"}, "above the limit"),
        ({"against": DAY, "log": "calls.csv"}, "Give one"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ct.InputError, match=message):
        ct.validate(DAY, **options)


@pytest.mark.parametrize(
    ("arguments", "status", "verdict", "words"),
    [
        (["--margin", "20%"], 0, "agree", "None of"),
        (["--replications", "20"], 3, "inconclusive", "replications would decide"),
        (["--against", "other.toml", "--margin", "0.1"], 1, "disagree", "higher"),
        (["--log", "calls.csv"], 3, "inconclusive", "calls.csv"),
    ],
)
def test_the_command(run, tmp_path, arguments, status, verdict, words):
    ct.write(DAY, "day.toml")
    ct.write(DAY.replace(aht=240), "other.toml")
    ct.simulate(DAY, 5).call_log().to_csv("calls.csv", index=False)
    outcome = run("validate", "day.toml", *arguments, "--out", "out.json")
    assert outcome.status == status
    assert words in outcome.out
    assert json.loads((tmp_path / "out.json").read_text())["verdict"] == verdict


@pytest.mark.slow
def test_the_page_says_what_differs_and_how_to_make_it_again(run, tmp_path):
    ct.write(DAY, "day.toml")
    ct.write(DAY.replace(aht=240), "other.toml")
    run("validate", "day.toml", "--against", "other.toml", "--margin", "0.2", "--out", "out")
    page = (tmp_path / "out/report.html").read_text()
    assert "minutes that agents spend on calls" in page
    assert "which differs in aht" in page
    assert "calltide validate day.toml" in page


@pytest.mark.slow
def test_a_real_day_agrees(run, real_data):
    options = ["--patience", "4min", "--balk", "3%", "--margin", "0.15"]
    outcome = run("validate", real_data / "bank_day.csv", *options)
    assert outcome.status == 0
    assert "Verdict: agree" in outcome.out
