"""What the user says about a table: which part to take, and what its columns and marks mean."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from typing import Any

from ..model import values
from ..model.errors import InputError, shown
from .dates import ORDERS

ROLES = (
    "start", "end", "date", "queue", "calls", "answered", "abandoned", "aht", "talk", "hold",
    "wrap", "handle_total", "agents", "patience", "balk", "lines",
)  # fmt: skip
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class NotHereError(InputError):
    """This sheet has no forecast, or not the chosen part of one. Another sheet may."""


class ChoiceError(InputError):
    """A refusal that the keyword `option` settles, with the values that it could take."""

    def __init__(self, message: str, option: str = "", choices: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.option, self.choices = option, tuple(choices)


@dataclass(frozen=True)
class Choices:
    """The checked options of `read_scenario` that are not keys of a scenario."""

    date: str | None = None
    column: str | None = None
    queue: str | None = None
    sheet: str | None = None
    aht_unit: float | None = None  # in seconds
    map: Mapping[str, str] = field(default_factory=dict)  # from role to column name; "" for none
    decimal: str = ""
    date_order: str = ""
    encoding: str | None = None

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Choices":
        """From keywords as a user writes them."""
        plain: dict[str, Any] = {key: _text(value) for key, value in given.items() if key != "map"}
        if "aht_unit" in plain:
            unit = plain["aht_unit"].lower()
            if unit not in values.SECONDS_PER_UNIT:
                raise InputError(f"aht_unit is {shown(unit)}. Choose from: ms, s, min, h.")
            plain["aht_unit"] = values.SECONDS_PER_UNIT[unit]
        if "decimal" in plain:
            if plain["decimal"] not in _DECIMAL_MARKS:
                raise InputError(f"decimal is {shown(plain['decimal'])}. Give point or comma.")
            plain["decimal"] = _DECIMAL_MARKS[plain["decimal"]]
        if "date_order" in plain:
            values.choice("date_order", plain["date_order"], ORDERS)
        choices = cls(**plain, map=_mapping(given.get("map", {})))
        if choices.named.get("calls") == "" and not choices.map.get("answered"):
            raise InputError("The name of the column of calls is blank. Give it with --column.")
        return choices

    @property
    def named(self) -> dict[str, str]:
        """The column that the user has named for each role."""
        return {**self.map, **({} if self.column is None else {"calls": self.column})}


CHOICES = tuple(option.name for option in fields(Choices))


def listed(names: list[str], most: int = 12) -> str:
    """Names for a message, cut short if there are many."""
    quoted = [shown(name) for name in names[:most]]
    return ", ".join(quoted) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def _text(value: object) -> str:
    if isinstance(value, datetime):
        value = value.date()
    return value.isoformat() if isinstance(value, date) else str(value).strip()


def _mapping(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError(
            f'map is {shown(given)}, but must pair roles with columns, such as {{"calls": "NCO"}}.'
        )
    return {
        values.choice("A role in map", role.lower(), ROLES): _text(name)
        for role, name in given.items()
    }
