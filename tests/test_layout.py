"""The import rules, and the public names."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import pytest

import calltide as ct

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "model": set(),
    "analytic": {"model"},
    "simulation": {"model"},
    "files": {"model"},
    "history": {"model", "analytic"},
    "planning": {"model", "analytic", "simulation"},
    "validation": {"model", "analytic", "simulation", "history", "planning", "files"},
    "reports": {"model", "analytic", "simulation", "history", "planning", "validation"},
}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from ("." * node.level + name for name in names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_each_folder_imports_only_what_it_may(folder):
    for file in (ROOT / folder).rglob("*.py"):
        package = ".".join(("calltide", *file.relative_to(ROOT).parts[:-1]))
        names = set(imports(file))
        reached = {resolve_name(name, package).split(".")[1] for name in names if name[0] == "."}
        assert reached <= {folder, *MAY_IMPORT[folder]}, file
        assert not any(name.startswith("calltide") for name in names), file


def test_every_folder_is_installed():
    layout = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    folders = {
        ".".join((package, *file.relative_to(ROOT / top).parts[:-1]))
        for package, top in layout["package-dir"].items()
        for file in (ROOT / top).rglob("*.py")
    }
    assert folders == set(layout["packages"])


@pytest.mark.parametrize("folder", ["lessons", "explore"])
def test_notebooks_compute_only_with_public_names(folder):
    files = list((ROOT / folder).glob("*.py"))
    names = {n for file in files for n in imports(file) if n.startswith(("calltide", ".."))}
    looks = {"calltide.lessons", "calltide.lessons.layout", "calltide.reports"}
    assert {n for n in names if not n.startswith(f"calltide.{folder}")} <= {"calltide", *looks}
    used = {name for file in files for name in re.findall(r"\bct\.(\w+)", file.read_text("utf-8"))}
    assert set() < used <= set(ct.__all__)


def loaded_by(code):
    script = f"import sys\ntry:\n {code}\nfinally:\n print(*sys.modules, file=sys.stderr)"
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True
    ).stderr.split()


def test_simulating_never_loads_the_solver():
    modules = loaded_by("import calltide as ct; ct.simulate")
    assert "calltide.simulation.engines.floor" in modules
    assert "calltide.analytic" not in modules


@pytest.mark.parametrize("arguments", [["--help"], ["staff", "--help"]])
def test_help_loads_no_numerical_library(arguments):
    modules = loaded_by(f"from calltide.cli.app import app; app({arguments})")
    assert "typer" in modules
    assert not {"numpy", "scipy", "numba", "pandas", "matplotlib", "simpy"} & set(modules)


def test_every_public_name_is_documented():
    reference = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [n for n in ct.__all__ if f"`{n}" not in reference or not getattr(ct, n).__doc__] == []
