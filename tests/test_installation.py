"""calltide as a newcomer gets it: installed elsewhere, and run among their own files."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOLVE = ("solve", ROOT / "examples" / "forecast.csv", "--agents", 16, "--patience", "3min")


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def install(source, folder):
    """A new environment with calltide and no extra. Returns the command."""
    call(sys.executable, "-m", "venv", folder)
    call(folder / "bin" / "pip", "install", source)
    return folder / "bin" / "calltide"


@pytest.fixture
def own_folder(tmp_path):
    folder = tmp_path / "work"
    folder.mkdir()
    for name in ("simulation", "analytic", "validation", "reports", "model"):
        (folder / f"{name}.py").write_text("raise SystemExit('calltide took my own file')")
    return folder


def test_a_small_day_is_solved_without_the_slow_libraries():
    done = call(sys.executable, "-X", "importtime", "-m", "calltide", *SOLVE)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "Service level" in done.stdout
    assert imported & {"numpy", "numba", "scipy", "pandas", "matplotlib", "jinja2"} == {"numpy"}


@pytest.mark.slow
def test_from_a_wheel(tmp_path, own_folder):
    source = shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "build")
    )
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
    command = install(next(tmp_path.glob("*.whl")), tmp_path / "env")

    first = call(command, "demo", "--out", "out", cwd=own_folder)
    second = call(command.with_name("python"), "-m", "calltide", "demo", cwd=own_folder)
    assert json.loads((own_folder / "out" / "report.json").read_text())["verdict"] == "agree"
    assert "Compiling" in first.stderr
    assert "Compiling" not in second.stderr
    lessons = subprocess.run([command, "learn"], capture_output=True, text=True, timeout=60)
    assert lessons.returncode == 2
    assert "[learn]" in lessons.stderr


@pytest.mark.slow
def test_from_a_git_url_with_nowhere_to_keep_a_cache(tmp_path, own_folder):
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("this is not a git checkout")
    command = install(f"git+{ROOT.as_uri()}", tmp_path / "env")
    # Permissions do not stop root, but a file in the place of each cache folder does.
    for cache in list(tmp_path.glob("env/lib/*/site-packages/calltide/**/__pycache__")):
        shutil.rmtree(cache)
        cache.touch()
    nowhere = str(own_folder / "model.py" / "home")
    environment = {"PATH": os.environ["PATH"], "HOME": nowhere}
    options = {"cwd": own_folder, "env": environment}
    assert "Verdict: agree" in call(command, "demo", "--out", "out", **options).stdout
    assert "Service level" in call(command, *SOLVE, "--kernel", "numba", **options).stdout
