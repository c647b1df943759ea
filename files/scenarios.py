"""A scenario or a center from a file: TOML, a table, or TOML that takes its series from a table."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..model import center
from ..model.center import QUEUE_KEYS, Center
from ..model.errors import InputError, refuse_unknown, shown
from ..model.scenario import KEYS, Scenario
from . import forecast
from .bytes.sources import path_of
from .choices import CHOICES, Choices, checked
from .toml_files import read_toml

_NONE_IS_A_VALUE = ("patience", "lines", "agents")
_KNOWN = tuple(dict.fromkeys((*KEYS, *center.KEYS, *CHOICES)))


def read_scenario(path: str | os.PathLike[str], **keywords: Any) -> Any:
    """Read a TOML file, a table or a workbook. The result's `notes` say what was taken from it.

    The result is a `Scenario`, or a `Center` for TOML that has queues and teams. Any of its keys
    overrides the file. These choose within a table:

    Args:
        date: One day of several: a date, or a weekday if the table has only one such.
        column: The column that holds the calls, as where each day has its own.
        queue: One queue of several.
        sheet: One sheet of a workbook.
        aht_unit: The unit of the file's handle times: "ms", "s", "min" or "h".
        map: Columns whose names are not known, by role, such as `{"calls": "NCO"}`.
        decimal: "point" or "comma", where 1.234 could be read either way.
        date_order: "dmy", "mdy" or "ymd", where 03/04/2026 could be read either way.
        encoding: The file's code page, such as "cp1251", where it cannot be told.

    Raises:
        InputError: The file is wrong or ambiguous. The message says where, and what settles it.
    """
    file = path_of(path, "path", "the name of a file")
    refuse_unknown(keywords, _KNOWN, "a known key")
    given = {k: v for k, v in keywords.items() if v is not None or k in _NONE_IS_A_VALUE}
    stored, table = _stored(file, given) if file.suffix.lower() == ".toml" else ({}, file)
    keys = stored | given
    if isinstance(stored.get("map"), dict) and isinstance(given.get("map"), dict):
        keys["map"] = stored["map"] | given["map"]
    choices = checked({key: keys.pop(key) for key in CHOICES if key in keys})
    inputs = [source.absolute() for source in dict.fromkeys((file, table or file))]
    is_center = "queues" in keys or "teams" in keys
    if table and is_center:
        keys = _read_center(table, choices, keys)
    elif table:
        keys = forecast.read_forecast(table, choices, keys) | keys
    try:
        return _center(keys, given, inputs) if is_center else Scenario(**keys, inputs=inputs)
    except InputError as error:
        if table == file or any(str(error).startswith(f"{key} ") for key in given):
            raise
        raise InputError(f"{file}: {error}") from None


def _stored(file: Path, given: dict[str, Any]) -> tuple[dict[str, Any], Path | None]:
    """A TOML file's keys, and the table that it names."""
    stored = read_toml(file, given.get("encoding"))
    refuse_unknown(stored, (*_KNOWN, "forecast"), "a known key", f"{file}: ")
    if "forecast" in stored:
        name = stored.pop("forecast")
        if not isinstance(name, str) or "\0" in name:
            raise InputError(f"{file}: forecast is {shown(name)}, but must be a file's name.")
        return stored, file.parent / name.replace("\\", "/")
    for option in CHOICES:
        if option in stored | given and option != "encoding":
            raise InputError(
                f"{file} names no forecast table, so there is nothing for "
                f"--{option.replace('_', '-')} to apply to. Leave it out."
            )
    return stored, None


def _read_center(table: Path, choices: Choices, keys: dict[str, Any]) -> dict[str, Any]:
    """A center's keys, with what its queues lack taken from a table that has a queue column."""
    listed = keys.get("queues", {})
    if not isinstance(listed, Mapping) or not all(isinstance(q, Mapping) for q in listed.values()):
        return keys  # `Center` says what is wrong with them
    wanted = [name for name, queue in listed.items() if "calls" not in queue]
    shared, series = forecast.read_queues(table, choices, keys, wanted)
    queues = {
        name: {k: v for k, v in series.get(name, {}).items() if k not in keys}
        | dict(listed.get(name, {}))
        for name in listed or series
    }
    return shared | keys | {"queues": queues}


def _center(keys: dict[str, Any], given: dict[str, Any], inputs: list[Path]) -> Center:
    agents = keys.pop("agents") if "agents" in given else None
    if isinstance(keys.get("queues"), Mapping):
        # A queue's own key yields to an option, though not to the center's key in the file.
        keys["queues"] = {
            name: {k: v for k, v in queue.items() if k not in given or k not in QUEUE_KEYS}
            if isinstance(queue, Mapping)
            else queue
            for name, queue in keys["queues"].items()
        }
    built = Center(**keys, inputs=inputs)
    if "agents" not in given:
        return built
    if len(built.teams) > 1 and agents is not None and str(agents) != "0":
        raise InputError("agents belongs to a team. Give each team its own, in the TOML file.")
    return built.with_agents(dict.fromkeys(built.teams, agents))
