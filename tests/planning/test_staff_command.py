"""`calltide staff`, and the files that it writes."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import calltide as ct
from calltide.history.estimates import Estimate

EXAMPLES = Path(__file__).parents[2] / "examples"
FORECAST = EXAMPLES / "forecast.csv"
DAYS = {
    "plain": ct.Scenario("30min", [30, 0, 45.5], aht=180, start="08:00"),
    "one interval": ct.Scenario("45min", [30], aht=180, start="2026-03-17 08:00"),
    "past midnight": ct.Scenario("1h", [30, 20, 10], aht=180, patience=90, start="23:00"),
    "every key": ct.Scenario(
        "90s", [3, 2, 4], None, [100, 120.5, 90], [60, None, 45], [0.1, 0, 0.02], [30, None, 25],
        shift_end="requeue", answer_within=15, count_abandons="met", short_abandons=5, initial=3,
        start="08:00",
    ),
}  # fmt: skip


@pytest.mark.parametrize("extension", ["csv", "xlsx", "toml"])
@pytest.mark.parametrize("day", DAYS)
def test_the_plans_file_is_the_staffed_scenario(day, extension, tmp_path):
    plan = ct.staff(DAYS[day], shrinkage="30%")
    (file,) = ct.write(plan, tmp_path / f"plan.{extension}")
    assert ct.read_scenario(file) == DAYS[day].replace(agents=plan.agents)


def test_the_summary_explains_the_plan(run):
    done = run("staff", FORECAST, "--patience", "3min", "--shrinkage", "30%", "--out", "plan.json")
    assert done.status == 0
    for phrase in ("no single agent", "overrun", "Erlang C would", "Erlang A would", "Rostered"):
        assert phrase in done.out
    written = json.loads(Path("plan.json").read_text())
    assert min(block["service_level"] for block in written["blocks"]) >= 0.8
    assert written["summary"]["scheduled_hours"] == sum(
        row["agents"] / 2 for row in written["intervals"]
    )


def test_the_files_own_agents_are_ignored(run):
    Path("day.csv").write_text("start,calls,aht,agents\n08:00,30,180,4.5\n08:30,40,180,\n")
    assert run("staff", "day.csv").status == 0


def test_the_service_level_can_be_turned_off(run):
    assert (
        run("staff", FORECAST, "--service-level", "none", "--asa", "2min", "--out", "p.csv").status
        == 0
    )
    table = pd.read_csv("p.csv")
    assert table.asa.max() <= 120
    assert table.service_level.min() < 0.8


def test_an_impossible_target_exits_with_1_and_writes_nothing(run):
    done = run("staff", FORECAST, "--lines", "12", "--out", "plan.csv")
    assert (done.status, Path("plan.csv").exists()) == (1, False)
    assert "09:30 to 10:00" in done.err
    assert "12 lines" in done.err


def test_the_shifts_are_never_written_over(run):
    Path("shifts.csv").write_text("name,start,end\nDay,08:00,18:00\n")
    done = run("staff", FORECAST, "--shifts", "shifts.csv", "--out", "shifts.csv")
    assert (done.status, "is an input" in done.err) == (2, True)


def test_the_page_shows_shifts_as_text(run):
    Path("shifts.csv").write_text("name,start,end\n<b>Day</b>,08:00,18:00\n")
    done = run("staff", FORECAST, "--shifts", "shifts.csv", "--asa", "9s", "--out", "plan.html")
    assert "lower bound" in done.out
    assert "&lt;b&gt;Day" in Path("plan.html").read_text()


def test_a_day_with_no_calls_has_a_page(tmp_path):
    plan = ct.staff(ct.Scenario("30min", [0, 0], aht=180), shifts=[ct.Shift("A", "0:00", "1:00")])
    (file,) = ct.write(plan, tmp_path / "plan.html")
    assert "0.0 agent-hours" in file.read_text()


def simulated_blocks(plan_file, size, replications):
    """The service level of each block, and its standard error, from batches of simulated days."""
    day = ct.read_scenario(plan_file)
    levels = []
    for seed in range(20):
        table = ct.simulate(day, replications // 20, seed=seed, engine="compiled").intervals
        block = table.index // size
        in_time = (table.service_level * table.offered).groupby(block).sum()
        levels.append(in_time / table.offered.groupby(block).sum())
    return pd.DataFrame(levels).mean(), pd.DataFrame(levels).sem()


def test_simulation_confirms_the_example_plan(run):
    run("staff", FORECAST, "--patience", "3min", "--out", "plan.csv")
    level, error = simulated_blocks("plan.csv", 1, 1000)
    assert (level + 4 * error >= 0.8).all()


@pytest.mark.slow
def test_simulation_confirms_the_bank_plan(run, real_data):
    run("staff", real_data / "bank_day.csv", "--patience", "4min", "--out", "plan.csv")
    level, error = simulated_blocks("plan.csv", 6, 2000)
    assert (level + 4 * error >= 0.8).all()
    assert error.max() < 0.01


def test_a_fit_gives_its_availability_and_shrinkage_comes_on_top():
    fit = replace(ct.fit(EXAMPLES / "calls.csv"), availability_estimate=Estimate(0.85, 0.8, 0.9))
    table = ct.staff(fit, shrinkage="20%").intervals
    for people, share in (("present", 0.85), ("rostered", 0.68)):
        assert (table[people] - table.agents / share).between(-1e-9, 1, "left").all()
