"""A center is validated queue by queue, or by what can stand in for it."""

import json

import numpy as np
import pytest

import calltide as ct
from calltide.validation.agreement.stand_ins import smaller_copy
from calltide.validation.selfcheck.days import TEST_CENTER

LONGEST = TEST_CENTER.replace(pick="longest")


def random_center(seed):
    """Two or three queues and up to three teams, with any mix of the other rules."""
    random = np.random.default_rng(seed)
    names = list("abc"[: random.integers(2, 4)])
    queues = {
        name: {
            "calls": random.uniform(0, 5, 3).round(1), "aht": random.uniform(40, 200),
            "patience": random.uniform(30, 120), "balk": random.choice([0, 0.2]),
            "answer_within": random.choice([0, 20, 90]),
        }
        for name in names
    }  # fmt: skip
    sizes = [len(names), *random.integers(1, 3, random.integers(0, 3))]
    teams = {
        f"team {place}": {
            "agents": random.integers(0, 3, 3),
            "skills": random.permutation(names)[:size].tolist(),
        }
        for place, size in enumerate(random.permutation(sizes))
    }
    queues["a"]["redial"] = 0.3 * (seed % 4 == 2)
    further = [{}, {"lines": 5}, {"lines": 4}, {"volume_error": 0.2, "lines": 6}]
    return ct.Center(300, queues, teams, **further[seed % 4])


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 12))]
)
def test_random_small_centers_agree(seed):
    check = ct.validate(random_center(seed), seed, margin=0.1, alpha=0.001, workers=1)
    assert (check.basis, check.verdict) == ("exact", "agree")


def test_a_fault_in_one_queue_is_found_in_that_queue():
    teams = {name: {"agents": 4, "skills": [name]} for name in TEST_CENTER.queues}
    apart = TEST_CENTER.replace(teams=teams)
    slow = apart.replace(queues={**apart.queues, "help": apart.queues["help"].replace(aht=210)})
    check = ct.validate(apart, against=slow, margin=0.15)
    assert check.verdicts["verdict"].tolist() == ["agree", "disagree"]
    assert check.verdict == check.queues["help"].verdict == "disagree"
    assert " in help: " in ct.describe(check)


@pytest.mark.slow
def test_the_total_of_a_large_center_is_checked_at_full_size_and_its_routing_in_a_copy():
    queues = {name: {"calls": [400, 500], "aht": 240, "patience": 120} for name in "abcd"}
    skills = {"ab": 90, "bc": 90, "cd": 90, "a": 30, "d": 30}
    teams = {name: {"agents": size, "skills": list(name)} for name, size in skills.items()}
    check = ct.validate(ct.Center("20min", queues, teams), margin=0.2, workers=1)
    assert (check.basis, check.verdict) == ("stand-ins", "agree")
    assert check.stand_ins["pooled copy"].staffing.tolist() == [[330, 330]]
    smaller = check.stand_ins["smaller copy"]
    assert smaller.teams["ab"].skills == ("a", "b")
    assert smaller.staffing.sum(axis=0).max() <= 35
    assert "too large to solve exactly" in check.reason
    assert "its own service levels were not checked" in ct.describe(check)


def test_the_smaller_copy_keeps_the_load_for_each_agent():
    queues = {name: q.replace(calls=40 * q.calls) for name, q in TEST_CENTER.queues.items()}
    agents = {name: 40 * team.agents for name, team in TEST_CENTER.teams.items()}
    large = TEST_CENTER.replace(queues=queues).with_agents(agents)
    small = smaller_copy(large)
    each = [center.calls.sum() / center.staffing.sum() for center in (large, small)]
    assert each[1] == pytest.approx(each[0], rel=0.02)


def test_the_longest_wait_is_checked_on_a_pooled_copy_that_is_first_come_first_served():
    check = ct.validate(LONGEST, margin=0.15, workers=1)
    assert (check.basis, check.verdict) == ("stand-ins", "agree")
    assert "wait_seconds" in set(check.queues["all queues (pooled copy)"].tests["quantity"])
    assert "in the order of their skills" in ct.describe(check)


@pytest.mark.parametrize(("center", "basis"), [(TEST_CENTER, "exact"), (LONGEST, "simulation")])
def test_a_log_is_judged_by_its_queue_column(center, basis):
    log = ct.simulate(center, 700, seed=5, engine="compiled").call_log().drop(columns="team")
    check = ct.validate(center, log=log, margin=0.25)
    assert (check.basis, check.verdict) == (basis, "agree")
    swapped = log.assign(queue=log["queue"].map({"sales": "help", "help": "sales"}))
    assert ct.validate(center, log=swapped, margin=0.25).verdict == "disagree"


def test_a_logs_callers_tell_redials_from_first_tries():
    center = random_center(2)
    runs = ct.simulate(center, 100, engine="compiled")
    totals = ct.validate(center, log=runs.call_log()).totals.set_index(["queue", "measure"])
    assert totals["simulated"]["a", "redials"] == pytest.approx(runs.queues["a"].totals["redials"])
    unmarked = ct.validate(center, log=runs.call_log().drop(columns="caller"))
    assert "no caller column" in " ".join(unmarked.notes)
    assert unmarked.findings.empty


def test_queues_that_draw_their_own_factors_are_caught():
    teams = {name: {"agents": 0, "skills": [name]} for name in "ab"}
    queues = {name: {"calls": [60], "aht": 60, "balk": 1} for name in "ab"}
    center = ct.Center("30min", queues, teams, volume_error=0.3)
    log = ct.simulate(center, 1000, engine="compiled").call_log()
    log["replication"] = (log["replication"] + (log["queue"] == "b")) % 1000
    assert set(ct.validate(center, log=log).findings["of"]) == {"all queues"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda log: log.drop(columns="queue"), "has no queue column"),
        (lambda log: log.assign(queue="sale"), "which the center lacks"),
    ],
)
def test_a_log_of_other_queues_is_refused(change, message):
    with pytest.raises(ct.InputError, match=message):
        ct.validate(TEST_CENTER, log=change(ct.simulate(TEST_CENTER, 2).call_log()))


def test_other_refusals():
    with pytest.raises(ct.InputError, match="a center with the same queues"):
        ct.validate(TEST_CENTER, against=ct.demo_day())
    with pytest.raises(ct.InputError, match="has no agents"):
        ct.validate(TEST_CENTER.with_agents({"experts": None}))


@pytest.mark.slow
@pytest.mark.parametrize(("pick", "words"), [("order", "Queue: sales"), ("longest", "pooled copy")])
def test_the_command_keeps_names_as_text(run, tmp_path, pick, words):
    keys = json.dumps(TEST_CENTER.replace(pick=pick).to_dict()).replace("help", "<b>$x^$")
    ct.write(ct.Center(**json.loads(keys)), "center.toml")
    assert run("validate", "center.toml", "--margin", "0.2", "--out", "out").status == 0
    report = json.loads((tmp_path / "out/report.json").read_text("utf-8"))
    assert {queue["verdict"] for queue in report["queues"]} == {report["verdict"]} == {"agree"}
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert words in page
    assert "<b>$" not in page
