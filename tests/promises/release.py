"""What a release promises: its names, its flags, its JSON keys, and the files that it writes.

With a release installed, `python tests/promises/release.py tests/promises/COMMIT` records it.
"""

import inspect
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import typer

import calltide as ct
from calltide.cli.app import app

EXAMPLES = Path(__file__).parents[2] / "examples"
ROUND_THE_CLOCK = """\
name = "Büro, every key"
start = "2026-03-17 23:00"
interval = "30min"
calls = [12.5, 0, 30, 18]
agents = [2, 3, 4, 2]
aht = [180, 200, 210, 190]
patience = [120, "none", 300, 300]
balk = 0.05
lines = [8, 8, "none", 6]
shift_end = "requeue"
answer_within = 30
count_abandons = "excluded"
short_abandons = 5
initial = 3
"""
# Each writes the file that it names last.
WRITING = (
    "solve given.toml --out day.toml",
    "solve given.toml --out solve.csv",
    "solve given.toml --out solve.xlsx",
    "solve given.toml --out solve.json",
    "solve given.toml --compare --out compare.json",
    "simulate given.toml --replications 12 --calls calls.csv --out simulate.json",
    "simulate given.toml --replications 12 --out simulate.csv",
    "validate given.toml --margin 0.3 --out validate.json",
    "staff forecast.csv --patience 3min --shrinkage 30% --out plan.csv",
    "staff forecast.csv --patience 3min --shrinkage 30% --out plan.xlsx",
    "staff forecast.csv --patience 3min --out plan.toml",
    "staff forecast.csv --patience 3min --shifts shifts.csv --out plan.json",
    "fit log.csv --staffing present --out fit.toml",
    "fit log.csv --staffing present --out fit.csv",
    "fit log.csv --staffing present --out fit.json",
    "backtest log.csv --staffing present --out backtest.json",
    "stress given.toml --out stress.json",
)
SCENARIOS = (
    "given.toml", "day.toml", "solve.csv", "solve.xlsx", "simulate.csv", "plan.csv", "plan.xlsx",
    "plan.toml", "fit.toml", "fit.csv",
)  # fmt: skip


def parameters(function):
    """The name, kind and default of each parameter, in order."""
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(kind):
    """The public attributes of a class, with the parameters of those that are methods."""
    names = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())} - set(dir(Exception))
    found = {name: inspect.getattr_static(kind, name, None) for name in sorted(names)}
    return {
        name: parameters(member) if inspect.isfunction(member) else None
        for name, member in found.items()
        if not name.startswith("_")
    }


def interface():
    """Everything that a program or a script can name."""
    public = {name: getattr(ct, name) for name in ct.__all__}
    built_by_users = {name: public[name] for name in ("Scenario", "Shift")}
    functions = {name: value for name, value in public.items() if inspect.isfunction(value)}
    commands = typer.main.get_command(app).commands
    return {
        "names": sorted(public),
        "functions": {name: parameters(f) for name, f in (functions | built_by_users).items()},
        "classes": {name: members(kind) for name, kind in public.items() if inspect.isclass(kind)},
        "faults": sorted(fault.name for fault in ct.FAULTS),
        "flags": {
            name: sorted(o for p in command.params for o in p.opts if o.startswith("--"))
            for name, command in commands.items()
        },
    }


def keys(document, path=""):
    """The path of every key in a JSON document."""
    if isinstance(document, list):
        return {key for item in document for key in keys(item, path)}
    if isinstance(document, dict):
        return {
            found
            for key, item in document.items()
            for found in (f"{path}/{key}", *keys(item, f"{path}/{key}"))
        }
    return set()


def record(folder):
    folder.mkdir()
    (folder / "given.toml").write_text(ROUND_THE_CLOCK, "utf-8")
    for source, name in (("forecast", "forecast"), ("shifts", "shifts"), ("calls", "log")):
        shutil.copy(EXAMPLES / f"{source}.csv", folder / f"{name}.csv")
    for command in WRITING:
        program = [sys.executable, "-m", "calltide", *shlex.split(command)]
        subprocess.run(program, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    promised = interface() | {
        "commands": WRITING,
        "scenarios": {name: ct.read_scenario(folder / name).to_dict() for name in SCENARIOS},
    }
    (folder / "promised.json").write_text(json.dumps(promised, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
