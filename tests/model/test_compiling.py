"""Kernels outlive a damaged, stale or missing cache, and numba is not loaded before its time."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import sys
from calltide.model.compiling import kernel, on_first_compilation
from .steps import step

@kernel()
def twice(x):
    return step(step(x))

assert "numba" not in sys.modules
with on_first_compilation(lambda: print("compiling")):
    print(twice(1))
"""
STEP = """
from calltide.model.compiling import kernel

@kernel()
def step(x):
    return x + {}
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "sums"
    folder.mkdir()
    (folder / "main.py").write_text(PROGRAM)
    (folder / "steps.py").write_text(STEP.format(1))
    return folder


def printed(package, **variables):
    environment = {name: text for name, text in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.run(
        [sys.executable, "-B", "-c", "import sums.main"], cwd=package.parent,
        env=environment | variables, capture_output=True, text=True, check=True,
    ).stdout.split()  # fmt: skip


def flipped(content):
    middle = len(content) // 2
    return (
        content[:middle]
        + bytes(byte ^ 255 for byte in content[middle:][:9])
        + content[middle + 9 :]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pattern", "damage"),
    [("*.nbi", lambda _: b""), ("*.nbc", lambda _: b""), ("*.nbc", flipped)],
)
def test_a_damaged_cache_is_compiled_again_once(package, pattern, damage):
    assert printed(package) == ["compiling", "3"]
    for file in package.rglob(pattern):
        file.write_bytes(damage(file.read_bytes()))
    assert printed(package) == ["compiling", "3"]
    assert printed(package) == ["3"]


def test_a_change_in_an_imported_module_is_noticed(package):
    assert printed(package) == ["compiling", "3"]
    (package / "steps.py").write_text(STEP.format(10))
    assert printed(package) == ["compiling", "21"]


def test_no_folder_can_hold_a_cache(package):
    blocked = package / "__pycache__"  # a file stops even a user who may write anywhere
    blocked.touch()
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(blocked))
    assert printed(package, **homes) == ["compiling", "3"]
