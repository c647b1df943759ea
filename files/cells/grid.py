"""Rows and columns of cells that know where they came from, so that an error can point at one."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import SupportsIndex, TypeVar

import numpy as np

from ...model.arrays import Flags
from ...model.errors import InputError, shown
from ..choices import Choices, NotHereError, refusal

MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 25_000_000
TOO_LARGE = (
    f"is past the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells. "
    "Export a shorter period, or fewer columns."
)

# Text is trimmed, and "" is blank. Only a workbook's numbers are floats: its dates and times
# arrive as text, such as "2026-03-17 10:30:00" or "0:03:15".
Cell = str | float
Rows = Iterator[tuple[int, list[Cell]]]  # each with the line on which it begins
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not blank, padded to one width, and the account of how they were read."""

    path: Path
    choices: Choices
    sheet: str = ""
    separator: str = ""
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # on which each row begins
    turned: bool = False  # rows and columns have changed places, and `lines` count columns
    files: dict[int, str] = field(default_factory=dict)  # that were joined, by their first rows
    notes: list[str] = field(default_factory=list)  # what its readers had to decide
    dropped: Counter[str] = field(default_factory=Counter)  # rows left out, by reason

    @property
    def label(self) -> str:
        return f"{self.path}, sheet {shown(self.sheet)}" if self.sheet else str(self.path)

    def place(self, row: int) -> str:
        """Where `rows[row]` stands, as a person would look for it."""
        labels = [self.label, *(label for first, label in self.files.items() if first <= row)]
        return f"{labels[-1]}, {self.listing([row])}"

    def listing(self, rows: list[int]) -> str:
        """Where these positions of `rows` stand: "line 4", or "lines 4, 9, 12 and 30 more"."""
        word = "column" if self.turned else "row" if self.sheet else "line"
        numbers = ", ".join(str(self.lines[row]) for row in rows[:3])
        more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
        return f"{word}{'s' * (len(rows) > 1)} {numbers}{more}"

    def note(self, text: str) -> None:
        if text and text not in self.notes:
            self.notes.append(text)

    def error(self, fault: str, option: str = "", choices: Iterable[str] = ()) -> InputError:
        return refusal(f"{self.label} {fault}", option, choices)

    def lacks(self, what: str, option: str = "", choices: Iterable[str] = ()) -> InputError:
        return NotHereError(f"{self.label} has {what}", option, choices)

    def filled(self, rows: Rows) -> "Grid":
        width = 0
        for line, cells in rows:
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                self.rows.append(cells)
                self.lines.append(line)
                width, count = max(width, len(cells)), len(self.rows)
                if width > MAX_COLUMNS or count > MAX_ROWS or width * count > MAX_CELLS:
                    raise InputError(f"{self.place(count - 1)}, {TOO_LARGE}")
        for cells in self.rows:
            cells.extend([""] * (width - len(cells)))
        return self


@dataclass(frozen=True, eq=False)
class Column:
    """Some cells of one column, and the position of each in its grid's `rows`."""

    grid: Grid
    name: str
    cells: list[Cell]
    rows: list[int]

    def error(self, index: SupportsIndex, fault: str, option: str = "", *ways: str) -> InputError:
        """`fault` follows "... holds 'sixty', ". `option` settles it, if given one of `ways`."""
        cell = self.cells[index]
        held = "is blank" if cell == "" else f"holds {shown(as_text(cell))}"
        place, across = self.grid.place(self.rows[index]), "row" if self.grid.turned else "column"
        return refusal(f"{place}, {across} {shown(self.name)}, {held}, {fault}", option, ways)

    def refuse(self, where: Flags, fault: str, option: str = "", *ways: str) -> None:
        for index in np.flatnonzero(where):
            raise self.error(index, fault, option, *ways)

    def ask(self, where: Flags, doubt: str, answers: Mapping[str, str]) -> None:
        """Refuse a doubtful cell. `answers` has each ROLE=NAME, and when it is right."""
        for answer, case in answers.items():
            role, _, name = answer.partition("=")
            doubt += f" If {case}, give --map {role}={name if name == 'none' else shown(name)}."
        self.refuse(where, doubt, "map", *answers)

    def parsed(self, read: Callable[[Cell], Value]) -> list[Value]:
        """Each distinct cell is read once. An `InputError` from `read` gives the cell's fault."""
        found = {}
        for cell in dict.fromkeys(self.cells):
            try:
                found[cell] = read(cell)
            except InputError as fault:
                raise self.error(self.cells.index(cell), str(fault)) from None
        return [found[cell] for cell in self.cells]

    def listing(self, where: Iterable[bool]) -> str:
        return self.grid.listing(sorted(compress(self.rows, where)))

    def holding(self, cells: Iterable[Cell]) -> "Column":
        return replace(self, cells=list(cells))

    def without(self, test: Callable[[Cell], object]) -> "Column":
        gone = set(filter(test, set(self.cells)))
        return self.holding(["" if cell in gone else cell for cell in self.cells]) if gone else self

    def take(self, indices: list[int]) -> "Column":
        cells, rows = [self.cells[at] for at in indices], [self.rows[at] for at in indices]
        return replace(self, cells=cells, rows=rows)


def as_text(cell: Cell) -> str:
    """A cell as it would be typed: 40.0 is "40"."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
