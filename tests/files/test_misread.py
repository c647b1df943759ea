"""Files in the shapes of real exports, each of a kind that is easy to misread in silence."""

import json
from pathlib import Path

import pytest

import calltide as ct

FOLDER = Path(__file__).parents[1] / "data" / "misread"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_each_file_gives_its_stated_result(run, name):
    case = dict(CASES[name])
    command, options, why = case.pop("command"), case.pop("options", []), case.pop("why")
    case.pop("may_ask", None)
    if command == "solve" and "agents" not in case:
        options = [*options, "--agents", 30]
    outcome = run(command, FOLDER / name, *options, "--out", "result.json")
    assert outcome.status == 0, outcome.err
    result = json.loads(Path("result.json").read_text("utf-8"))
    for key, expected in case.items():
        if key == "agents" or (key, command) == ("aht", "solve"):
            found = [row[key] for row in result["intervals"]]
            expected = expected if key == "agents" else [expected] * len(found)
        else:
            found = result["summary"][key]
        assert found == pytest.approx(expected, abs=0.01), why


@pytest.mark.slow
def test_a_real_month_with_agents_and_transfers(real_data):
    """By the data's own description, and a count of its weekday rows that have no answer."""
    fit = ct.fit(real_data / "vanad_2014-03.csv.gz", queue="all", weekdays="mon-fri")
    summary = fit.summary
    assert (summary["offered"], summary["abandoned"]) == (127_712, 6_753)
    assert summary["service_level"] == pytest.approx(0.594, abs=0.0005)
    assert summary["aht"] == pytest.approx(249, abs=0.5)
    assert summary["staffing"] not in ("queue", "peak")  # which need no names
