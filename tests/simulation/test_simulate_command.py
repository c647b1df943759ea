"""`calltide simulate`, and the view of its result."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import calltide as ct
from calltide.output import summary_lines
from calltide.reports.day.simulation import engine_note
from calltide.simulation import results

DAY = ct.Scenario(600, [20, 0, 30], [4, 2, 5], aht=120, patience=90, name="<b>$Desk$</b>")


@pytest.fixture(autouse=True)
def day_file(tmp_path):
    ct.write(DAY, tmp_path / "day.toml")


def test_the_summary_the_result_and_the_log_tell_one_story(run):
    done = run("simulate", "day.toml", "--replications", 30, "--calls", "c.csv", "--out", "r.json")
    log, summary = pd.read_csv("c.csv"), json.loads(Path("r.json").read_text())["summary"]
    assert done.status == 0
    assert "30 replications, seed 1. Simulated in SimPy." in done.out
    assert f"{len(log) / 30:.1f}" in done.out
    assert list(log) == ["replication", "arrival", "answer", "end", "outcome", "released"]
    assert summary["service_level"] == pytest.approx((log.answer - log.arrival <= 20).mean())
    assert summary["abandoned"] == pytest.approx((log.outcome == "abandoned").sum() / 30)


def test_single_days_are_held_against_the_service_level_given(run):
    options = "--replications", 40, "--service-level", "55%", "--every", "2min", "--out", "r.json"
    done, report = run("simulate", "day.toml", *options), json.loads(Path("r.json").read_text())
    chance = (ct.simulate(DAY, 40).days.service_level >= 0.55).mean()
    assert f"It reaches 55% on {chance:.0%} of days." in done.out
    assert (report["summary"]["day_target"], report["summary"]["day_chance"]) == (0.55, chance)
    assert len(report["moments"]) == 16


def test_a_figure_has_a_point_at_every_step(everything):
    runs = ct.simulate(replications=20, **everything)
    queue = next(iter(getattr(runs, "queues", {"": runs}).values()))
    (average,) = (line for line in ct.plot(queue).axes[0].lines if line.get_label() == "Average")
    assert (average.get_xdata() * 60).round().tolist() == list(range(16))


def test_the_log_is_the_same_on_either_engine_and_in_any_number_of_parts(run, monkeypatch):
    common = "simulate", "day.toml", "--replications", 7, "--seed", 5
    run(*common, "--engine", "simpy", "--calls", "whole.csv")
    monkeypatch.setattr(results, "_LOG_ROWS", 80)
    run(*common, "--engine", "compiled", "--calls", "parts.csv")
    assert Path("parts.csv").read_bytes() == Path("whole.csv").read_bytes()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--calls", "day.toml"], "is an input"),
        (["--calls", "calls.xlsx"], "written as CSV"),
        (["--calls", "same.csv", "--out", "./same.csv"], "both name"),
        (["--replications", "0"], "at least 1"),
        (["--service-level", "120%"], "--service-level is"),
        (["--engine", "fast"], "not known"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(run, tmp_path, options, cause):
    done = run("simulate", "day.toml", *options)
    assert done.status == 2
    assert cause in done.err
    assert [path.name for path in tmp_path.iterdir()] == ["day.toml"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "stage"),
    [
        (["--engine", "simpy", "--workers", "2", "--replications", "60000"], "Simulating"),
        (["--engine", "compiled", "--replications", "20000"], "Listing"),
    ],
)
def test_ctrl_c_stops_cleanly_and_keeps_the_old_file(tmp_path, options, stage):
    (tmp_path / "calls.csv").write_text("old")
    command = [sys.executable, "-m", "calltide", "simulate", "day.toml", "--calls", "calls.csv"]
    with subprocess.Popen(
        [*command, *options],
        cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        next(line for line in process.stderr if line.startswith(stage))
        time.sleep(1)
        os.killpg(process.pid, signal.SIGINT)  # a terminal sends it to the workers too
        rest = process.stderr.read()
    assert (process.returncode, rest.strip()) == (130, "Stopped.")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["calls.csv", "day.toml"]
    assert (tmp_path / "calls.csv").read_text() == "old"


def test_the_page_keeps_the_name_as_text_and_says_how_the_twin_was_checked(tmp_path):
    ct.write(ct.simulate(DAY, 2000), tmp_path / "day.html")
    page = (tmp_path / "day.html").read_text("utf-8")
    assert "&lt;b&gt;$Desk$" in page
    assert "SimPy replayed the first 3 replications" in page


def test_a_replay_of_part_of_a_day_is_reported_as_such(monkeypatch):
    for module in ("simulation.simulate", "reports.day.simulation"):
        monkeypatch.setattr(f"calltide.{module}.REPLAYED_CALLS", 10)
    assert "up to call 10," in engine_note(ct.simulate(DAY, 2000))


def test_one_day_with_no_calls_has_a_summary_and_a_picture():
    runs = ct.simulate(ct.Scenario(60, [0], 0, 10), 1)
    text = "\n".join(summary_lines(runs))
    assert "too few for confidence limits" in text
    assert "nan" not in text
    assert ct.plot(runs).axes[0].get_ylabel() == "Calls, served or waiting"
