"""Several files or sheets with the same columns, as one grid."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ...model.errors import InputError, shown
from ..cells.grid import MAX_CELLS, MAX_ROWS, TOO_LARGE, Cell, Grid
from ..choices import ChoiceError, listed
from ..formats.words import joined
from .header import Header


def one_table(grids: Sequence[Grid], header_of: Callable[[Grid], Header]) -> tuple[Header, int]:
    """The table that the grids hold between them, and how many of its rows two files repeat.

    `header_of` refuses a grid that holds none. Such a sheet, or a file of prose, is passed over.
    """
    found, faults = list[Header](), list[tuple[Grid, InputError]]()
    for grid in grids:
        try:
            found.append(header_of(grid))
        except InputError as error:
            faults.append((grid, error))
    for grid, fault in sorted(faults, key=lambda pair: -len(pair[0].rows)):
        is_table = len(grid.rows) > 1 and len(grid.rows[0]) > 2 and not grid.sheet
        if not found or is_table:
            raise fault
        found[0].grid.note(f"{grid.label} holds no such table, and was passed over.")
    first, whole = found[0], found[0].grid
    sheets = [header.grid.sheet for header in found if header.grid.path == whole.path]
    if len(sheets) > 1 and whole.choices.sheet != "all":
        message = f"{whole.path} has a table on each of the sheets {listed(sheets)}."
        advice = "Name one with --sheet, or give --sheet all to read them as one."
        raise ChoiceError(f"{message} {advice}", "sheet", (*sheets, "all"))
    if len(found) == 1:
        return first, 0
    # Exports of calls often overlap. Two like rows of intervals may be of different days.
    seen, repeats, of_calls = set[tuple[Cell, ...]](), 0, first.kind != "intervals"
    rows = whole.rows
    for header in found[1:]:
        seen.update(map(tuple, rows) if of_calls else ())
        grid, rows = header.grid, _aligned(header, first)
        whole.parts[len(whole.rows)] = grid.label
        for at, cells in enumerate(rows):
            if at in header.rows or (of_calls and at < header.rows.start):
                continue
            if tuple(cells) in seen:
                repeats += 1
            else:
                whole.rows.append(cells)
                whole.lines.append(grid.lines[at])
        for note in grid.notes:
            whole.note(note)
        if len(whole.rows) > MAX_ROWS or len(whole.rows) * len(rows[0]) > MAX_CELLS:
            raise InputError(f"With {grid.label}, the table {TOO_LARGE}")
    width = max(map(len, whole.rows))
    for cells in whole.rows:
        cells.extend([""] * (width - len(cells)))
    whole.note(f"Read {len(found):,} files or sheets as one.")
    name = Path(f"{whole.path} and {len(found) - 1:,} more")
    whole = replace(whole, path=name, parts={0: whole.label} | whole.parts)
    return header_of(whole), repeats


def _aligned(header: Header, first: Header) -> list[list[Cell]]:
    """The rows, with their cells in the order of the first file's."""
    names, wanted = ([joined(c.name) for c in each.headings] for each in (header, first))
    if not (header.rows or first.rows) or names == wanted:
        return header.grid.rows
    for name in (column.name for column in first.headings if joined(column.name) not in names):
        raise InputError(
            f"{header.grid.label} has no column {shown(name)}, as {first.grid.label} has. "
            "Export all the files with the same columns."
        )
    if extra := [name for name in header.names if joined(name) not in wanted]:
        first.grid.note(f"Columns that only some files have were not used: {listed(extra)}.")
    places = [names.index(name) for name in wanted]
    return [[cells[at] for at in places] for cells in header.grid.rows]
