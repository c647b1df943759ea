"""Rows and columns of cells that know where they came from, so that an error can point at one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import SupportsIndex

import numpy as np

from ...model.arrays import Flags
from ...model.errors import InputError, shown
from ..choices import ChoiceError, Choices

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


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not blank, padded to one width, and the line on which each begins."""

    path: Path
    choices: Choices
    sheet: str = ""
    separator: str = ""
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    turned: bool = False  # rows and columns have changed places, and `lines` count columns
    parts: dict[int, str] = field(default_factory=dict)  # of joined files, by their first rows
    notes: list[str] = field(default_factory=list)  # what its readers had to decide

    @property
    def label(self) -> str:
        """The file, and the sheet if there is one, as messages name them."""
        return f"{self.path}, sheet {shown(self.sheet)}" if self.sheet else str(self.path)

    @property
    def row_word(self) -> str:
        """What a person calls one of `rows`."""
        return "column" if self.turned else "row" if self.sheet else "line"

    def place(self, row: int) -> str:
        """Where `rows[row]` stands, as a person would look for it."""
        labels = [self.label, *(label for first, label in self.parts.items() if first <= row)]
        return f"{labels[-1]}, {self.row_word} {self.lines[row]}"

    def listing(self, rows: list[int]) -> str:
        """Where these positions of `rows` stand: "line 4", or "lines 4, 9, 12 and 30 more"."""
        numbers = ", ".join(str(self.lines[row]) for row in rows[:3])
        more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
        return f"{self.row_word}{'s' * (len(rows) > 1)} {numbers}{more}"

    def column(self, index: int, name: str, rows: list[int]) -> "Column":
        """The cells of one column in these positions of `rows`."""
        return Column(self, name, [self.rows[row][index] for row in rows], rows)

    def note(self, text: str) -> None:
        """Keep a sentence for the summary, once."""
        if text and text not in self.notes:
            self.notes.append(text)

    def filled(self, rows: Iterable[tuple[int, list[Cell]]]) -> "Grid":
        """Itself, after taking in those of the rows that are not blank."""
        width = 0
        for line, cells in rows:
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                self.rows.append(cells)
                self.lines.append(line)
                width = max(width, len(cells))
                count = len(self.rows)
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

    def error(self, index: SupportsIndex, problem: str, *way_out: str) -> InputError:
        """An error about `cells[index]`. `problem` follows "... holds 'sixty', ".

        `way_out` is the option that settles it, if one does, and then its choices.
        """
        cell = self.cells[index]
        held = "is blank" if cell == "" else f"holds {shown(as_text(cell))}"
        place, across = self.grid.place(self.rows[index]), "row" if self.grid.turned else "column"
        message = f"{place}, {across} {shown(self.name)}, {held}, {problem}"
        return ChoiceError(message, way_out[0], way_out[1:]) if way_out else InputError(message)

    def refuse(self, where: Flags, problem: str, *way_out: str) -> None:
        """Raise `error` for the first cell for which `where` holds, if there is one."""
        for index in np.flatnonzero(where):
            raise self.error(index, problem, *way_out)

    def listing(self, where: Iterable[bool]) -> str:
        """The lines of the cells for which `where` holds."""
        return self.grid.listing(sorted(compress(self.rows, where)))

    def holding(self, cells: Iterable[Cell]) -> "Column":
        """The same places with other contents."""
        return replace(self, cells=list(cells))

    def take(self, indices: Iterable[SupportsIndex]) -> "Column":
        """Some of the cells, in this order."""
        chosen = list(indices)
        return replace(
            self, cells=[self.cells[i] for i in chosen], rows=[self.rows[i] for i in chosen]
        )


def as_text(cell: Cell) -> str:
    """A cell as it would be typed: 40.0 is "40"."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
