"""A grid whose columns have names and roles, and the rows of it that are being read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.errors import InputError, shown, suggestion
from ..cells.grid import Column, Grid
from ..choices import ChoiceError, NotHereError, listed
from ..columns.dates import same_day
from ..columns.labels import Labels, read_names
from ..columns.numbers import read_numbers
from ..formats.vendors import Declared, Vendor
from ..formats.words import joined, words
from .fields import Field, Name, weighed

_NOTHING = {"NaN", "nan", "NaT", "<NA>"}  # as pandas writes it in a log


@dataclass(eq=False)
class Table:
    """`table[role]` is the column that has a role."""

    grid: Grid
    kind: str  # what its rows are: "intervals", "calls", "shifts", or a format with its own code
    top: range  # the rows of the names; empty if a vendor's entry supplies them
    fields: list[Field]
    vendor: Vendor
    roles: dict[str, Field] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    mended: dict[str, Column] = field(default_factory=dict)  # in place of the grid's own cells
    taken: dict[str, str] = field(default_factory=dict)  # the roles that were read, and how

    def __contains__(self, role: str) -> bool:
        return role in self.roles or role in self.mended

    def __getitem__(self, role: str) -> Column:
        column = self.mended.get(role) or self.roles[role].column(self.rows)
        self.taken.setdefault(role, shown(column.name))
        return column.without(_NOTHING.__contains__) if self.kind == "calls" else column

    @property
    def place(self) -> str:
        return self.grid.place(max(self.top, default=0))

    @property
    def headings(self) -> list[str]:
        return [column.name for column in self.fields if column.name]

    @property
    def free(self) -> list[Field]:
        return [column for column in self.fields if column not in self.roles.values()]

    @property
    def unused(self) -> list[str]:
        return [column.name for column in self.free if column.name]

    @property
    def nothing(self) -> Floats:
        return np.full(len(self.rows), np.nan)

    @property
    def is_calltides(self) -> bool:
        """Whether calltide wrote this table, so that its units are known."""
        marks = ("calls interval_seconds", "offered p_immediate", "calls_low period_error")
        return any({"start", *mark.split()} <= {*self.headings} for mark in marks)

    def first(self, *roles: str) -> str:
        return next((role for role in roles if role in self), "")

    def named(self, role: str) -> Name:
        return self.roles.get(role) or weighed("")

    def said(self, role: str) -> Declared:
        """What the vendor says of the role's column, unless the user gave it another role."""
        return said if (said := self.named(role).said).role == role else Declared()

    def is_chosen(self, role: str) -> bool:
        """Whether the user has given the role to a column, or to none."""
        return role in self.grid.choices.named

    def counts(self, role: str) -> Floats:
        return np.nan_to_num(read_numbers(self[role]) if role in self else self.nothing)

    def names(self, role: str) -> Labels:
        blank = np.full(len(self.rows), "", object)
        return read_names(self[role], self.said(role).keep) if role in self else blank

    def take(self, which: Flags | Ints) -> "Table":
        indices = np.arange(len(self.rows))[which].tolist()
        mended = {role: column.take(indices) for role, column in self.mended.items()}
        return replace(self, rows=[self.rows[at] for at in indices], mended=mended)

    def ask(self, role: str, where: Flags, doubt: str, **cases: str) -> None:
        """Refuse a doubtful cell. `cases` says when the column has which role."""
        name = self.roles[role].label
        self[role].ask(where, doubt, {f"{other}={name}": case for other, case in cases.items()})

    def as_told(self) -> "Table":
        """With the roles that the user has given, which come before all others."""
        for role, name in self.grid.choices.named.items():
            self.roles |= {role: self.find(name, role)} if name else {}
        return self

    def find(self, name: str, role: str) -> Field:
        """The column with this name, this day, these words in its name, or this number."""
        tests: list[Callable[[str], bool]] = [
            lambda other: other == name,
            lambda other: joined(other) == joined(name),
            lambda other: same_day(name, other),
            lambda other: set(words(name)) < set(words(other)) and not name.isdecimal(),
        ]
        for test in tests:
            found = [column for column in self.fields if column.name and test(column.name)]
            found = [column for column in found if role in column.ranks] or found
            if len(found) > 1:
                raise self.which(role, found, f"that {shown(name)} could mean")
            if found:
                return found[0]
        if name.isdecimal() and 1 <= float(name) <= len(self.fields):
            return self.fields[int(name) - 1]
        advice = suggestion(name, self.headings[:40])
        raise self.grid.lacks(f"no column {shown(name)}. {advice}", *way_out(role, self.headings))

    def which(self, role: str, columns: list[Field], doubt: str = "") -> InputError:
        names = ", ".join(f"{c.quoted} (number {c.at + 1})" for c in columns[:12])
        option = "--column NAME" if role == "calls" else f"--map {role}=NAME"
        alike = len({column.label for column in columns}) < len(columns)
        return ChoiceError(
            f"{self.place}, has several columns {doubt or f'that could be the {role}'}: {names}. "
            f"Choose one, by name or number, with {option}.",
            *way_out(role, (str(column.at + 1) if alike else column.label for column in columns)),
        )

    def lacks(self, role: str, what: str, advice: str) -> InputError:
        return NotHereError(
            f"{self.place}, names no column for {what}. It has {listed(self.headings, 25)}. "
            f"Say which it is with --map {role}=NAME. {advice}",
            *way_out(role, self.unused),
        )


def way_out(role: str, names: Iterable[str]) -> tuple[str, list[str]]:
    """The option that gives a role to one of these columns, and its choices."""
    return ("column", [*names]) if role == "calls" else ("map", [f"{role}={n}" for n in names])
