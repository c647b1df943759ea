"""Programs and files made with any release still work. Each folder here is one release."""

import json
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
from promises.release import interface, keys

import calltide as ct

RELEASES = {
    file.parent: json.loads(file.read_text("utf-8"))
    for file in sorted(Path(__file__).parent.glob("*/promised.json"))
}
each_release = pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)


def each(part, wanted=bool):
    return pytest.mark.parametrize(
        ("folder", "item"),
        [
            pytest.param(folder, item, id=f"{folder.name} {item}")
            for folder, promised in RELEASES.items()
            for item in promised[part]
            if wanted(item)
        ],
    )


def assert_takes_the_same_calls(name, then, now):
    def positional(parameters):
        return [name for name, kind, _ in parameters if kind == "POSITIONAL_OR_KEYWORD"]

    assert positional(now)[: len(positional(then))] == positional(then), name
    defaults = {key: default for key, _, default in now}
    for key, _, default in then:
        assert key in defaults, f"{name} has lost {key}"
        # None stands for a default that depends on the day. The stored results check those.
        assert default == "required" or defaults.pop(key) in (default, "None"), f"{name}: {key}"
    known = {key for key, _, _ in then}
    required = {key for key, kind, default in now if default == "required" and "VAR" not in kind}
    assert required <= known, name


@each_release
def test_functions_take_the_same_calls(folder):
    then, now = RELEASES[folder], interface()
    assert set(then["names"]) <= set(now["names"])
    assert set(then["faults"]) <= set(now["faults"])
    for name, parameters in then["functions"].items():
        assert_takes_the_same_calls(name, parameters, now["functions"][name])


@each_release
def test_classes_keep_their_members(folder):
    now = interface()["classes"]
    for name, members in RELEASES[folder]["classes"].items():
        assert members.keys() <= now[name].keys(), name
        for member, parameters in members.items():
            if parameters:
                assert_takes_the_same_calls(f"{name}.{member}", parameters, now[name][member])


@each_release
def test_commands_keep_their_flags(folder):
    now = interface()["flags"]
    for command, flags in RELEASES[folder]["flags"].items():
        assert set(flags) <= set(now[command]), command


@each("scenarios")
def test_a_stored_scenario_opens_whole(folder, item):
    assert ct.read_scenario(folder / item).to_dict() == RELEASES[folder]["scenarios"][item]


@each_release
def test_a_stored_report_gives_back_its_scenario_and_its_answer(folder):
    report = json.loads((folder / "solve.json").read_text("utf-8"))
    day = ct.Scenario(**report["scenario"])
    assert day == ct.read_scenario(folder / "given.toml")
    pd.testing.assert_frame_equal(
        ct.solve(day).intervals, pd.DataFrame(report["intervals"]), atol=1e-5, check_dtype=False
    )


@each_release
def test_a_stored_call_log_opens_whole_and_its_seed_gives_the_same_calls(folder, run):
    stored = pd.read_csv(folder / "calls.csv")
    offered = (stored["arrival"] >= 0).sum()
    assert ct.fit(folder / "calls.csv").summary["offered"] == offered
    assert run("validate", folder / "given.toml", "--log", folder / "calls.csv").status == 3
    again = run("simulate", folder / "given.toml", "--replications", 12, "--calls", "again.csv")
    assert again.status == 0
    pd.testing.assert_frame_equal(pd.read_csv("again.csv")[stored.columns], stored)


@each("commands", lambda command: command.endswith((".json", ".csv")))
def test_a_command_still_writes_every_key_and_column(folder, item, run, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    name = item.split()[-1]
    (tmp_path / name).unlink()
    outcome = run(*shlex.split(item))
    assert outcome.status == 0, outcome.err

    def names(file):
        if file.suffix == ".csv":
            return set(pd.read_csv(file).columns)
        return keys(json.loads(file.read_text("utf-8")))

    assert names(folder / name) - names(tmp_path / name) == set()
