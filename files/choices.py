"""What the user says about a file: which part to take, and what its columns and marks mean."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from ..model import values
from ..model.call_log import FATES
from ..model.errors import InputError, shown

INTERVAL_ROLES = (
    "start", "end", "date", "queue", "media", "calls", "answered", "abandoned", "diverted",
    "handled", "held", "outbound", "aht", "talk", "hold", "wrap", "handle_total", "agents",
    "patience", "balk", "lines", "volume_error", "period_error", "redial", "redial_after",
)  # fmt: skip
CALL_ROLES = (
    "replication", "date", "arrival", "answer", "abandon", "transfer", "end", "free", "wait",
    "queued", "ring", "handle", "talk", "hold", "wrap", "duration", "outcome", "reason", "agent",
    "queue", "direction", "media", "application", "id", "caller", "leg", "menu", "voicemail",
)  # fmt: skip
_SHARED = ("queue", "sheet", "map", "decimal", "date_order", "encoding")
CHOICES = ("date", "column", "aht_unit", *_SHARED)
LOG_CHOICES = ("unit", "timezone", "outcomes", *_SHARED)
ORDERS = ("dmy", "mdy", "ymd")
UNITS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
WORD_MEANINGS = (*FATES, "ignored", "inbound", "menu", "queue", "agent")
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class ChoiceError(InputError):
    """A refusal that the keyword `option` settles, with the values that it could take."""

    def __init__(self, message: str, option: str = "", choices: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.option, self.choices = option, tuple(choices)


class NotHereError(ChoiceError):
    """This sheet has no such table, or not the chosen part of one. Another sheet may."""


def refusal(message: str, option: str = "", choices: Iterable[str] = ()) -> InputError:
    return ChoiceError(message, option, choices) if option else InputError(message)


@dataclass(frozen=True)
class Choices:
    """The checked options for reading a table or a call log."""

    date: str | None = None
    column: str | None = None
    queue: str | None = None
    sheet: str | None = None
    aht_unit: float | None = None  # in seconds
    map: Mapping[str, str] = field(default_factory=dict)  # from role to column name; "" for none
    decimal: str = ""
    date_order: str = ""
    encoding: str | None = None
    unit: Mapping[str, float] = field(default_factory=dict)  # by role, or "" for all the others
    timezone: str | None = None
    outcomes: Mapping[str, str] = field(default_factory=dict)

    @property
    def named(self) -> dict[str, str]:
        """The column that the user has named for each role."""
        return {**self.map, **({} if self.column is None else {"calls": self.column})}


def checked(given: Mapping[str, Any], roles: Sequence[str] = INTERVAL_ROLES) -> Choices:
    """From keywords as a user writes them. None stands for one that is not given."""
    plain: dict[str, Any] = {key: _text(value) for key, value in given.items() if value is not None}
    for key, ways in (("decimal", _DECIMAL_MARKS), ("date_order", {way: way for way in ORDERS})):
        plain[key] = ways[values.choice(key, plain[key], list(ways))] if key in plain else ""
    plain["aht_unit"] = _unit("aht_unit", plain["aht_unit"]) if "aht_unit" in plain else None
    units = (part.rpartition("=") for part in plain.get("unit", "").replace(" ", "").split(","))
    plain["unit"] = {
        role and values.choice("A role in unit", role, roles): _unit("unit", unit)
        for role, _, unit in (units if "unit" in plain else ())
    }
    plain["map"] = {
        values.choice("A role in --map", role.lower(), roles): "" if name == "none" else name
        for role, name in _pairs(given, "map", "roles with columns", '"calls": "NCO"').items()
    }
    said = _pairs(given, "outcomes", "words with meanings", '"VM": "diverted"')
    plain["outcomes"] = {w: values.choice("--outcome", said[w], WORD_MEANINGS) for w in said}
    choices = Choices(**plain)
    if choices.named.get("calls") == "" and not choices.map.get("answered"):
        raise InputError("The name of the column of calls is blank. Give it with --column.")
    return choices


def listed(names: Sequence[str], most: int = 12) -> str:
    """Names for a message, cut short if there are many."""
    quoted = [shown(name) for name in names[:most]]
    return ", ".join(quoted) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def _text(value: object) -> str:
    return str(value.date() if isinstance(value, datetime) else value).strip()


def _unit(key: str, name: str) -> float:
    if name.lower() not in values.SECONDS_PER_UNIT:
        raise InputError(f"{key} is {shown(name)}. Choose from: {', '.join(UNITS)}.")
    return values.SECONDS_PER_UNIT[name.lower()]


def _pairs(given: Mapping[str, Any], key: str, what: str, example: str) -> dict[str, str]:
    """A mapping, or one pair written A=B, as a `ChoiceError` offers it."""
    pairs = {} if given.get(key) is None else given[key]
    if isinstance(pairs, str) and "=" in pairs:
        pairs = dict([pairs.split("=", 1)])
    if not isinstance(pairs, Mapping):
        raise InputError(f"{key} is {shown(pairs)}, but must pair {what}, such as {{{example}}}.")
    return {_text(left): _text(right) for left, right in pairs.items()}
