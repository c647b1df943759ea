"""Several files or sheets: which hold a table, and those with the same columns as one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ...model.errors import InputError, shown
from ..cells.grid import Cell, Grid, Rows, Value
from ..choices import ChoiceError, NotHereError, listed
from ..formats.words import joined
from .table import Table


def is_fault(error: InputError) -> bool:
    """Whether a table was there, but could not be read."""
    return not isinstance(error, NotHereError)


def tried(
    grids: Iterable[Grid], read: Callable[[Grid], Value]
) -> tuple[dict[Grid, Value], dict[Grid, InputError]]:
    """What `read` makes of some grids, and why it refuses the others. It must take one."""
    found, faults = {}, {}
    for grid in grids:
        try:
            found[grid] = read(grid)
        except InputError as error:
            faults[grid] = error
    if not found:
        raise faults[max(faults, key=lambda grid: (is_fault(faults[grid]), len(grid.rows)))]
    return found, faults


def which_sheet(path: Path, sheets: list[str], *, may_join: bool = False) -> InputError:
    advice = "Name one with --sheet" + ", or give --sheet all to read them as one" * may_join
    message = f"{path} has a table on each of the sheets {listed(sheets)}. {advice}."
    return ChoiceError(message, "sheet", sheets + ["all"] * may_join)


def one_table(grids: Sequence[Grid], table_in: Callable[[Grid], Table]) -> Table:
    """The table that the grids hold between them. Another sheet, or prose, is passed over."""
    found, faults = tried(grids, table_in)
    grid = (first := next(iter(found.values()))).grid
    for other, fault in faults.items():
        if len(other.rows) > 1 and len(other.rows[0]) > 2 and not other.sheet:
            raise fault
        grid.note(f"{other.label} holds no such table, and was passed over.")
    sheets = [other.sheet for other in found if other.path == grid.path]
    if len(sheets) > 1 and grid.choices.sheet != "all":
        raise which_sheet(grid.path, sheets, may_join=True)
    if len(found) == 1:
        return first
    whole = replace(grid, path=Path(f"{grid.path} and {len(found) - 1:,} more"), rows=[], lines=[])
    whole.filled(_joined(whole, list(found.values())))
    whole.note(f"Read {len(found):,} files or sheets as one.")
    return table_in(whole)


def _joined(whole: Grid, tables: list[Table]) -> Rows:
    """Exports of calls often overlap. Two like rows of intervals may be of different days."""
    first, seen, of_calls = tables[0], set[tuple[Cell, ...]](), tables[0].kind != "intervals"
    for table in tables:
        whole.files[len(whole.rows)], rows = table.grid.label, _aligned(table, first)
        keys = [tuple(cells) for cells in rows] if of_calls else [()] * len(rows)
        for at, (line, cells) in enumerate(zip(table.grid.lines, rows, strict=True)):
            if table is not first and (at in table.top or (of_calls and at < table.top.start)):
                continue
            whole.dropped["rows that an earlier file has too"] += keys[at] in seen
            yield line, [] if keys[at] in seen else cells
        seen.update(filter(None, keys))
        for note in table.grid.notes:
            whole.note(note)


def _aligned(table: Table, first: Table) -> list[list[Cell]]:
    """The rows, with their cells in the order of the first file's."""
    names, wanted = ([joined(column.name) for column in each.fields] for each in (table, first))
    if not (table.top or first.top) or names == wanted:
        return table.grid.rows
    for name in (column.name for column in first.fields if joined(column.name) not in names):
        advice = "Export all the files with the same columns."
        raise table.grid.error(f"has no column {shown(name)}, as {first.grid.label} has. {advice}")
    if extra := [name for name in table.headings if joined(name) not in wanted]:
        first.grid.note(f"Columns that only some files have were not used: {listed(extra)}.")
    places = [names.index(name) for name in wanted]
    return [[cells[at] for at in places] for cells in table.grid.rows]
