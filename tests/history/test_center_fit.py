from pathlib import Path

import pandas as pd
import pytest
from days import logged_days

import calltide as ct

STAFF = {
    **{f"s{n}": (240, ["sales"]) for n in range(4)},
    **{f"h{n}": (120, ["<b>help"]) for n in range(3)},
    **{f"x{n}": (180, ["sales", "<b>help"]) for n in range(2)},
}


@pytest.fixture(scope="module")
def calls():
    return logged_days(8, lambda _: STAFF, {"sales": 80, "<b>help": 80})


@pytest.fixture(scope="module")
def fit(calls):
    return ct.fit(calls, "1h", center=True)


def test_the_true_teams_are_found(fit):
    teams = {frozenset(team.skills): team.agents.tolist() for team in fit.scenario.teams.values()}
    assert teams == {
        frozenset(["sales"]): [4] * 3,
        frozenset(["<b>help"]): [3] * 3,
        frozenset(["sales", "<b>help"]): [2] * 3,
    }
    assert fit.teams["people"].sum() == len(STAFF)
    assert fit.availability > 0.95


def test_each_queue_has_its_own_calls_and_handle_time(fit, calls):
    for name, own in calls.groupby("queue"):
        queue = fit.scenario.queues[name]
        assert queue.calls.sum() == pytest.approx(len(own) / 8)
        assert queue.aht[0] == pytest.approx(own["talk"].mean())


def test_the_center_gives_about_the_logs_service_levels(fit, calls):
    real = (calls["talk"].notna() & (calls["wait"] <= 20)).groupby(calls["queue"]).mean()
    queues = fit.queues.set_index("queue")
    for name, level in real.items():
        assert queues["logged_service_level"][name] == pytest.approx(level)
        assert queues["simulated_service_level"][name] == pytest.approx(level, abs=0.08)


def test_a_rare_specialist_leaves_no_empty_team_and_no_stranded_queue(calls):
    first = calls.dropna().head(40).assign(queue="rare", agent="visitor", talk=5, wait=0)
    first["start"] = pd.date_range("2026-03-02 09:00", periods=40, freq="1min")
    fit = ct.fit(pd.concat([calls, first]), "1h", center=True)
    assert (fit.teams["agent_hours"] > 0).all()
    assert fit.queues.set_index("queue")["simulated_abandon_rate"]["rare"] < 0.5


def test_the_command_writes_a_center_that_opens(run, fit, calls):
    calls.to_csv("log.csv", index=False)
    outcome = run("fit", "log.csv", "--center", "--interval", "1h", "--out", "center.toml")
    assert "2 queues, served by 3 teams" in outcome.out
    assert "taken as one" not in outcome.out
    assert ct.read_scenario("center.toml").replace(name="") == fit.scenario.replace(name="")


def test_the_page_keeps_text_as_text(fit, tmp_path):
    page = Path(ct.write(fit, tmp_path / "fit.html")[0]).read_text("utf-8")
    assert "&lt;b&gt;help" in page
    assert "<b>help" not in page


def test_a_center_needs_agents_and_several_queues(calls):
    with pytest.raises(ct.InputError, match="does not name its agents"):
        ct.fit(calls.drop(columns="agent"), center=True)
    with pytest.raises(ct.InputError, match="only one queue"):
        ct.fit(calls, center=True, queue="sales")
    with pytest.raises(ct.InputError, match="Leave out staffing"):
        ct.fit(calls, center=True, staffing="peak")
