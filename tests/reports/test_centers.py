"""The pages, figures and files of a center."""

import json
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest

import calltide as ct

EXAMPLE = Path(__file__).parents[2] / "examples" / "center.toml"
NAME = "_<script>alert(1)</script> $\\frac{$"
ODD = ct.Center(
    "5min",
    {NAME: {"calls": [2, 3], "aht": 100, "patience": 60}, "silent": {"calls": [0, 0], "aht": 60}},
    {
        NAME: {"agents": [2, 0], "skills": [NAME, "silent"]},
        "none": {"agents": 0, "skills": "silent"},
    },
)


@pytest.mark.parametrize(
    "work",
    [ct.solve, lambda center: ct.solve(center).queues["silent"], lambda c: ct.simulate(c, 1)],
    ids=["solve", "one queue", "simulate"],
)
def test_odd_names_stay_text_and_empty_queues_leave_no_holes(work, tmp_path):
    result = work(ODD)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # such as a layout that has collapsed
        page = ct.write(result, tmp_path)[0].read_text("utf-8")
    assert "<script" not in page
    text = re.sub(r'"data:[^"]*"', "", page) + ct.describe(result)
    assert not re.search(r"\b(nan|inf)\b|>None<", text)


def test_the_picture_has_a_line_for_each_skill_and_needs_no_agents():
    center = ct.read_scenario(EXAMPLE).with_agents({"experts": None})
    (axes,) = ct.plot(center).axes
    assert len(axes.lines) == 4
    assert {"sales\n310 calls", "experts\nagents not given"} <= {t.get_text() for t in axes.texts}
    assert "experts, agents not given: sales, help" in ct.describe(center)


def test_the_command_gives_each_queue(run):
    outcome = run("solve", EXAMPLE, "--out", "day.json")
    written = json.loads(Path("day.json").read_text("utf-8"))
    assert pd.DataFrame(written["intervals"])["queue"].tolist() == ["sales"] * 8 + ["help"] * 8
    for queue in written["queues"]:
        assert re.search(rf"{queue['queue']} .* {queue['service_level']:.1%}", outcome.out)
    answered = sum(team["answered"] for team in written["teams"])
    assert answered == pytest.approx(written["summary"]["answered"])


@pytest.mark.slow
def test_a_page_of_a_hundred_queues_fits_a_phone(browser, tmp_path):
    names = [f"A queue with a long name, number {n}" for n in range(100)]
    teams = {f"team {n}": {"agents": 4, "skills": names[n::17]} for n in range(17)}
    center = ct.Center(900, {name: {"calls": [2, 3]} for name in names}, teams, "longest", aht=180)
    with browser.new_context(viewport={"width": 360, "height": 800}, offline=True) as context:
        page = context.new_page()
        page.goto(ct.write(ct.simulate(center, 5), tmp_path)[0].as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.get_by_text("6 busiest of 100 queues").is_visible()
