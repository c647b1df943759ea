"""What holds for every command: its help, and how it fails."""

import os
import subprocess
import sys

import pytest
import typer
from openpyxl import load_workbook

import calltide as ct
from calltide.cli.app import app

COMMANDS = sorted(typer.main.get_command(app).commands)
DAY = "start,calls,agents,aht\n08:00,4,2,180\n08:30,6,2,180\n"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_names_no_programmers_type(run, command):
    shown = run(*command.split(), "--help")
    assert shown.status == 0
    assert [word for word in ("<bool>", "<int>", "<float>", "<str>") if word in shown.out] == []


def test_help_has_the_everyday_options_first(run):
    shown = run("solve", "--help").out
    places = [shown.index(option) for option in ("--out", "--aht", "--sheet", "--tolerance")]
    assert places == sorted(places)


@pytest.mark.parametrize("error", [RuntimeError("two\nlines"), EOFError(), OSError(5, "disk")])
def test_an_unexpected_error_never_looks_like_a_verdict(run, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.delenv("CALLTIDE_TRACEBACK", raising=False)
    monkeypatch.setattr("calltide.cli.source.Source.read", fail)
    outcome = run("validate", "day.toml")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (4, "", 1)
    assert type(error).__name__ in outcome.err


def test_a_closed_pipe_does_not_change_the_status(tmp_path):
    (tmp_path / "day.csv").write_text(DAY)
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "calltide", "solve", tmp_path / "day.csv"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (done.returncode, "Error" in done.stderr) == (0, False)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize("name", ["caf\udce9.csv", "a\uffff.csv"], ids=["Latin-1", "U+FFFF"])
def test_any_file_name_gives_files_that_open(run, tmp_path, name):
    (tmp_path / name).write_text(DAY)
    for out in ("m.toml", "m.xlsx", "m.html"):
        assert run("solve", name, "--out", out).status == 0
    assert ct.read_scenario("m.toml").calls.tolist() == [4, 6]
    assert load_workbook("m.xlsx")["intervals"].max_row == 3
