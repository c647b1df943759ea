"""`write` and `plot`, for any result."""

import os
import re
from collections.abc import Iterable
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from . import reports
from .files.writing.atomic import check_writable, replacing
from .model.center import Center
from .model.errors import InputError, shown
from .model.result import Result
from .model.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".csv", ".json", ".xlsx", ".html", ".toml")


def write(
    result: Result | Scenario | Center, path: str | os.PathLike[str], *, command: str = ""
) -> list[Path]:
    """Write a result, each file whole or not at all, and return the files written.

    The extension picks the format: .csv, .json, .xlsx, .html, or .toml for the scenario.
    A scenario is written as .toml, .csv or .xlsx, each of which `read_scenario` reads back.
    A folder gets `report.html` and `report.json`. A page quotes `command` as the way to make it.
    """
    if not isinstance(result, Scenario | Center):
        _view(result)
    paths = destinations(path, result.inputs)
    contents = [_encoded(result, target, command) for target in paths]
    with ExitStack() as stack:
        for target, content in zip(paths, contents, strict=True):
            stack.enter_context(replacing(target, result.inputs)).write_bytes(content)
    return paths


def plot(result: Result | Scenario | Center) -> "Figure":
    """The main picture of a result, or of a scenario."""
    figure: Figure = _view(result).figure(result)
    return figure


def describe(result: Result) -> str:
    """The short summary that the command line prints."""
    return "\n".join(summary_lines(result))


def summary_lines(result: Result) -> list[str]:
    """`describe`, line by line."""
    return list(_view(result).summary(result))


def destinations(path: str | os.PathLike[str], inputs: Iterable[Path]) -> list[Path]:
    """The files that writing to `path` would make. Refuses any that must not be written."""
    target = Path(path).expanduser()
    if not target.suffix or os.fspath(path).endswith(("/", os.sep)) or os.path.isdir(target):  # noqa: PTH112
        paths = [target / "report.html", target / "report.json"]
    elif target.suffix.lower() in FORMATS:
        paths = [target]
    else:
        raise InputError(
            f"{target} has the extension {target.suffix}, which calltide does not write. "
            f"Use one of {', '.join(FORMATS)}, or end the name with / for a folder."
        )
    for file in paths:
        check_writable(file, inputs)
    return paths


def _view(result: object) -> ModuleType:
    """The module, in any folder of `reports`, that is named after the result's class."""
    if not isinstance(result, Result | Scenario | Center):
        raise InputError(
            f"result is {shown(result)}, but must be what solve, simulate, validate "
            "or another calltide function returned."
        )
    name = re.sub(r"(?<=.)(?=[A-Z])", "_", type(result).__name__).lower()
    file = next(Path(reports.__file__).parent.glob(f"*/{name}.py"))
    return import_module(f".{file.parent.name}.{name}", reports.__name__)


def _encoded(result: Result | Scenario | Center, path: Path, command: str) -> bytes:
    from .files.writing import exports

    extension = path.suffix.lower()
    if extension == ".toml":
        scenario = getattr(result, "scenario", result)
        if not isinstance(scenario, Scenario | Center):
            raise InputError(f"{path}: this result has no scenario. Write it as .json or .html.")
        return exports.toml_bytes(scenario)
    if isinstance(result, Scenario) and extension in (".csv", ".xlsx"):
        from .planning.scenario_table import scenario_table

        table = scenario_table(result)
        if extension == ".csv":
            return exports.csv_bytes(table)
        return exports.workbook_bytes({"intervals": table})
    if isinstance(result, Scenario | Center):
        forms = ".toml, .csv or .xlsx" if isinstance(result, Scenario) else ".toml"
        raise InputError(f"{path}: a scenario is written as a {forms} file.")
    if extension == ".html":
        from .reports.page import render

        return render(_view(result).page(result), command).encode(errors="replace")
    if extension == ".csv":
        return exports.csv_bytes(result.table)
    return exports.json_bytes(result) if extension == ".json" else exports.xlsx_bytes(result)
