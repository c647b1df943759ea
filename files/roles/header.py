"""Finding a table's column names among titles, notes and units."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from ...model.errors import shown, suggestion
from ..cells.grid import MAX_COLUMNS, Cell, Column, Grid, as_text
from ..choices import ChoiceError, NotHereError
from ..columns.dates import same_day
from ..columns.numbers import is_blank, is_number
from ..columns.times import is_day, is_time, read_times
from ..formats.vendors import Vendor, vendor_of
from ..formats.words import joined, words
from .headings import Heading, heading, headings

Roles = dict[str, int]  # a column's position for each role that has one

_SEARCHED_ROWS = 100
_TALLEST = 3  # printed reports stack a name such as "Avg ACD Time" over up to three lines


@dataclass(frozen=True, eq=False)
class Header:
    """The names of a grid's columns, and the rows on which they stand."""

    grid: Grid
    kind: str  # what its rows are: "intervals", "calls", or a format with code of its own
    rows: range  # empty if the file has no names, and a vendor's entry supplies them
    headings: list[Heading]
    vendor: Vendor
    _samples: dict[int, list[Cell]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        """Where the names stand."""
        return self.grid.place(max(self.rows, default=0))

    @property
    def names(self) -> list[str]:
        """The names that are not blank."""
        return [column.name for column in self.headings if column.name]

    @property
    def is_calltides(self) -> bool:
        """Whether calltide wrote this table, so that its units are known."""
        names = set(self.names)
        marks = (
            {"calls", "interval_seconds"},
            {"offered", "p_immediate"},
            {"calls_low", "period_error"},
        )
        return "start" in names and any(mark <= names for mark in marks)

    def name(self, index: int) -> str:
        """A column's name, or its number if it has none."""
        return self.headings[index].name or str(index + 1)

    def sample(self, index: int) -> list[Cell]:
        """Enough of a column's filled cells to tell their kind."""
        if index not in self._samples:
            rows, first = self.grid.rows, self.rows.stop
            name = rows[first - 1][index] if first else ""
            self._samples[index] = [
                cell
                for part in (islice(rows, first, None), rows[first + 60 :: len(rows) // 60 + 1])
                for cell in islice((r[index] for r in part if not is_blank(r[index])), 60)
                if cell != name
            ]
        return self._samples[index]

    def column(self, index: int, rows: list[int]) -> Column:
        """The cells under one name."""
        return self.grid.column(index, self.name(index), rows)

    def unused(self, used: Iterable[int]) -> list[str]:
        """The names of the other columns."""
        taken = set(used)
        return [c.name for at, c in enumerate(self.headings) if c.name and at not in taken]

    def find(self, name: str, role: str) -> int:
        """The column with this name, this day, these words in its name, or this number."""
        tests: list[Callable[[str], bool]] = [
            lambda other: other == name,
            lambda other: joined(other) == joined(name),
            lambda other: same_day(name, other),
            lambda other: set(words(name)) < set(words(other)) and not name.isdecimal(),
        ]
        for test in tests:
            found = [at for at, c in enumerate(self.headings) if c.name and test(c.name)]
            found = [at for at in found if role in self.headings[at].ranks] or found
            if len(found) > 1:
                raise self.which(role, found, f"has several columns that {shown(name)} could mean")
            if found:
                return found[0]
        if name.isdecimal() and 1 <= float(name) <= len(self.headings):
            return int(name) - 1
        message = (
            f"{self.grid.label} has no column {shown(name)}. {suggestion(name, self.names[:40])}"
        )
        raise NotHereError(message, *self.way_out(role, self.names))

    def way_out(self, role: str, names: Iterable[str]) -> tuple[str, list[str]]:
        """The option that gives a role to one of these columns, and its choices."""
        return (
            ("column", list(names)) if role == "calls" else ("map", [f"{role}={n}" for n in names])
        )

    def which(self, role: str, indices: list[int], fault: str = "") -> ChoiceError:
        """The question which of these columns has the role."""
        names = ", ".join(f"{shown(self.name(at))} (number {at + 1})" for at in indices[:12])
        option = "--column NAME" if role == "calls" else f"--map {role}=NAME"
        alike = len({self.name(at) for at in indices}) < len(indices)
        return ChoiceError(
            f"{self.place}, {fault or f'has several columns that could be the {role}'}: {names}. "
            f"Choose one, by name or number, with {option}.",
            *self.way_out(role, (str(at + 1) if alike else self.name(at) for at in indices)),
        )


def header_of(grid: Grid, kind: str, rows: range, names: list[str]) -> Header:
    """The header that has these names."""
    vendor = vendor_of(names, kind)
    return Header(grid, kind, rows, headings(names, kind, vendor), vendor)


def find_header(grid: Grid, kind: str) -> Header:
    """The row of names that stands above values and has the most known, or named, columns."""
    grid = _upright(grid) if kind == "intervals" else grid
    wanted = [words(name) for name in grid.choices.named.values()]

    def merit(header: Header) -> tuple[int, ...]:
        roles = {column.role for column in header.headings} - {""}
        others = sum(is_day(name) or words(name) in wanted for name in header.names)
        repeats = len(header.names) - len(set(header.names))
        units = sum(column.unit is not None for column in header.headings if column.role)
        return len(roles) + others, -repeats, units, -len(header.rows), len(header.names)

    best = max(_candidates(grid, kind), key=merit, default=None)
    if best is not None:
        return best
    example = "start,calls,aht" if kind == "intervals" else "arrival,wait,talk"
    if any(_has_values(row) for row in grid.rows[:_SEARCHED_ROWS]):
        fault = f"has no column names above its values. Add a first row such as: {example}"
    elif kind == "intervals":
        fault = f"has no rows of numbers. Give names such as {example}, and then each interval."
    else:
        fault = f"has no calls. Give names such as {example}, and then a row for each call."
    raise NotHereError(f"{grid.label} {fault}")


def _has_values(row: list[Cell]) -> bool:
    return any(is_number(cell) or (is_time(cell) and not is_day(cell)) for cell in row)


def _candidates(grid: Grid, kind: str) -> Iterator[Header]:
    rows = grid.rows[:_SEARCHED_ROWS]
    valued = [_has_values(row) for row in rows]
    for last, row in enumerate(rows):
        # A name can be a number, such as a year or a queue's extension, but not next to a time.
        numbered = heading(as_text(row[0])).role == "start" and not any(map(is_time, row))
        if (valued[last] and not numbered) or not any(valued[last + 1 : last + 5]):
            continue
        for first in range(last, max(last - _TALLEST, -1), -1):
            adjoining = grid.lines[last] - grid.lines[first] == last - first
            if first < last and (
                any(valued[first : last + 1]) or not adjoining or _filled(rows[first]) < 2
            ):
                break
            yield header_of(grid, kind, range(first, last + 1), _stacked(rows[first : last + 1]))


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _stacked(rows: list[list[Cell]]) -> list[str]:
    """One name for each column. A merged cell above repeated names belongs to each of them."""
    texts = [[re.sub(r" 00:00:00$", "", " ".join(as_text(c).split())) for c in row] for row in rows]
    repeats = Counter(texts[-1])
    for upper in texts[:-1]:
        for index, name in enumerate(texts[-1]):
            if index and name and repeats[name] > 1 and not upper[index]:
                upper[index] = upper[index - 1]
    return [" ".join(filter(None, parts)) for parts in zip(*texts, strict=True)]


def _upright(grid: Grid) -> Grid:
    """The grid, turned if its times run along a row instead of down a column."""
    for first, row in enumerate(grid.rows[:_SEARCHED_ROWS]):
        if any(map(is_number, row)):
            break
        clocks: list[Cell] = [cell for cell in row if is_time(cell)]
        if len(clocks) < 3 or len(grid.rows) - first > MAX_COLUMNS:
            continue
        along = Column(grid, "time", clocks, [first] * len(clocks))
        steps = np.diff(read_times(along).seconds)
        if np.median(steps) > 0 and np.mean(steps == np.median(steps)) > 0.7:
            columns = enumerate(zip(*grid.rows[first:], strict=True), 1)
            kept = {number: list(cells) for number, cells in columns if set(cells) != {""}}
            return replace(grid, rows=list(kept.values()), lines=list(kept), turned=True)
    return grid
