"""The first release and the working tree, installed side by side under build/.

Both use this environment's libraries, so that only calltide differs between them.
"""

import io
import os
import shutil
import subprocess
import sys
import time
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
RELEASE = "068ea35"


@dataclass(frozen=True)
class Install:
    """One calltide."""

    folder: Path
    cache: Path  # of compiled kernels

    def python(self, *arguments: object) -> str:
        """What Python prints, with this calltide on its path."""
        variables = {"PYTHONPATH": str(self.folder), "NUMBA_CACHE_DIR": str(self.cache)}
        done = subprocess.run(
            [sys.executable, *map(str, arguments)], cwd=self.folder, env=os.environ | variables,
            capture_output=True, text=True, check=False,
        )  # fmt: skip
        if done.returncode:
            raise RuntimeError(f"Exit status {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def seconds(self, *arguments: object) -> float:
        """How long a user waits for `calltide` with these arguments. Give files' whole paths."""
        began = time.perf_counter()
        self.python("-m", "calltide", *arguments)
        return time.perf_counter() - began

    def first_seconds(self, *arguments: object) -> float:
        """The same straight after an install, when no kernel is compiled yet."""
        with TemporaryDirectory() as empty:
            return replace(self, cache=Path(empty)).seconds(*arguments)


def released() -> Install | None:
    """The first release, from git. None, with a line that says so, if the history lacks it."""
    folder = ROOT / "build" / RELEASE
    if not (folder / "calltide").exists():
        try:
            command = ["git", "archive", "--format=zip", RELEASE]
            archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            print(f"\nSkipped: the baseline is commit {RELEASE}, which git does not find here.")
            return None
        with TemporaryDirectory() as source:
            zipfile.ZipFile(io.BytesIO(archive)).extractall(source)
            _install(source, folder)
    return Install(folder, folder / "kernels")


def current() -> Install:
    """The working tree, installed afresh in the same way."""
    folder = ROOT / "build" / "current"
    with TemporaryDirectory() as source:
        others = shutil.ignore_patterns(".*", "build", "out", "*.egg-info", "__pycache__")
        _install(shutil.copytree(ROOT, source, ignore=others, dirs_exist_ok=True), folder)
    return Install(folder, folder / "kernels")


def _install(source: str, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--target", str(folder)]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
