"""Plans for centers, judged from outside by `solve` and `simulate`."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import calltide as ct

QUEUES = {
    "sales": {"calls": [10, 16], "aht": 240, "patience": 120},
    "help": {"calls": [18, 14], "aht": 180, "patience": 300},
}
TEAMS = {"juniors": {"skills": ["help"]}, "experts": {"skills": ["sales", "help"], "cost": 1.25}}
CENTER = ct.Center("30min", QUEUES, TEAMS)
APART = CENTER.replace(teams={name: {"skills": [name]} for name in QUEUES})


@pytest.fixture(scope="module")
def plan():
    return ct.staff(CENTER, shrinkage="25%", workers=1)


def exact_levels(center):
    return np.array([own.intervals["service_level"] for own in ct.solve(center).queues.values()])


def simulated(center, count=4000):
    return ct.simulate(center, count, seed=77, engine="compiled", workers=1)


def test_every_queue_meets_its_target_in_every_block(plan):
    assert isinstance(plan.scenario, ct.Center)
    assert plan.scenario == CENTER.with_agents(plan.agents)
    found = exact_levels(plan.scenario)
    assert found.min() >= 0.8
    assert plan.blocks["service_level_sales"].tolist() == pytest.approx(found[0])


def test_no_mix_of_teams_is_cheaper_for_one_block():
    center = CENTER.replace(queues={n: q | {"calls": q["calls"][:1]} for n, q in QUEUES.items()})
    (juniors,), (experts,) = ct.staff(center, workers=1).agents.values()
    price = juniors + 1.25 * experts
    cheaper = [(j, e) for j, e in itertools.product(range(9), range(1, 9)) if j + 1.25 * e < price]
    for mix in (mix for mix in cheaper if (mix[0] + 1, mix[1]) not in cheaper):
        assert exact_levels(center.with_agents(dict(zip(TEAMS, mix, strict=True)))).min() < 0.8


def test_the_saving_is_against_a_plan_for_each_queue_alone(plan):
    sales, help_ = (ct.staff(day).agent_hours for day in CENTER.queues.values())
    assert plan.summary["separate_cost"] == pytest.approx(1.25 * sales + help_)
    assert 0 < plan.saving == pytest.approx(1 - plan.cost / (1.25 * sales + help_))
    assert f"Cross-training saves {plan.saving:.1%}" in ct.describe(plan)


def test_each_team_is_rostered_by_itself(plan):
    for team, agents in plan.agents.items():
        assert plan.intervals[f"rostered_{team}"].tolist() == [-(-4 * n // 3) for n in agents]


def test_teams_of_one_skill_get_the_plans_of_their_queues():
    plan = ct.staff(APART, {"sales": "95%", "help": None}, asa={"help": "30s"})
    assert plan.agents["sales"].tolist() == ct.staff(APART.queues["sales"], 0.95).agents.tolist()
    assert plan.agents["help"].tolist() == ct.staff(APART.queues["help"], None, 30).agents.tolist()
    assert plan.saving == 0


def test_a_center_that_cannot_be_solved_is_confirmed_on_fresh_seeds(monkeypatch):
    monkeypatch.setattr("calltide.planning.centers.judge._CALLS", 600_000)  # a shorter search
    center = CENTER.replace(pick="longest", redial=0.3)
    plan = ct.staff(center, "sales=90%, help=70%", max_occupancy="70%", workers=1)
    runs = simulated(plan.scenario)
    assert plan.summary["replications"] > 0
    assert runs.queues["sales"].intervals["service_level_high"].min() >= 0.9
    assert runs.queues["help"].intervals["service_level_high"].min() >= 0.7
    assert max(team.intervals["occupancy"].max() for team in runs.teams.values()) <= 0.71


@pytest.mark.slow
def test_a_confidence_holds_for_each_queue():
    plan = ct.staff(CENTER.replace(volume_error=0.15), confidence="90%", workers=1)
    queues = simulated(plan.scenario).queues.values()
    chances = [np.mean(queue.days["service_level"] >= 0.8) for queue in queues]
    assert 0.89 <= min(chances) <= 0.97


@pytest.mark.slow
def test_generalists_who_cost_too_much_are_not_hired():
    teams = {name: {"skills": [name]} for name in QUEUES}
    center = CENTER.replace(teams=teams | {"both": {"skills": list(QUEUES), "cost": 5}})
    plan = ct.staff(center, workers=1)
    assert not plan.agents["both"].any()
    assert "saves nothing" in ct.describe(plan)


def test_the_files_hold_the_plan(plan, tmp_path):
    assert ct.read_scenario(ct.write(plan, tmp_path / "plan.toml")[0]) == plan.scenario
    written = json.loads(ct.write(plan, tmp_path / "plan.json")[0].read_text())
    assert [row["agents_experts"] for row in written["intervals"]] == list(plan.agents["experts"])


def test_the_command_takes_a_center_and_keeps_its_names_as_text(run):
    name = "<b>$x^{$"
    ct.write(APART.replace(teams={name: {"skills": ["sales"]}, "_b": {"skills": "help"}}), "c.toml")
    done = run("staff", "c.toml", "--service-level", "sales=90%", "--out", "plan.html")
    assert done.status == 0
    assert "90% answered within 20 s in sales" in done.out
    assert "80% answered within 20 s in help" in done.out
    assert name not in Path("plan.html").read_text("utf-8")


def test_a_center_with_no_calls_needs_nobody(tmp_path):
    plan = ct.staff(CENTER.replace(calls=[0, 0]))
    assert plan.cost == 0
    assert "nan" not in ct.describe(plan)


def test_too_few_lines_name_the_queue():
    with pytest.raises(ct.TargetError, match=r"In the queue 'sales'.*Add lines"):
        ct.staff(CENTER.replace(lines=2))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"service_level": {"sails": 0.9}}, "sails.*sales"),
        ({"service_level": "sales=90%, 80%"}, "must be like sales=90%"),
        ({"shifts": [ct.Shift("A", "0:00", "1:00")]}, "shifts are planned for one queue"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(ct.InputError, match=message):
        ct.staff(CENTER, **options)


def test_one_queue_takes_no_targets_by_queue():
    with pytest.raises(ct.InputError, match="only a center"):
        ct.staff(CENTER.queues["sales"], {"sales": 0.9})
