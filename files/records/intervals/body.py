"""The rows of a table that are intervals, apart from its totals, notes and repeated names."""

import re
from itertools import takewhile

import numpy as np

from ....model.arrays import Flags
from ....model.errors import InputError
from ...cells.grid import Cell, Column, as_text
from ...checks.intervals import check_total_row
from ...columns.dates import DATE
from ...columns.labels import filled_down, is_total
from ...columns.numbers import is_blank, is_number
from ...columns.times import is_day, is_time
from ...formats.words import folded, meanings
from ...roles.fields import weighed
from ...roles.table import Table

_RANGE_PIECE = re.compile(r"[-–—]|to|[ap]\.?m\.?", re.IGNORECASE)


def read_body(table: Table) -> Table:
    """The intervals. A line such as "Date: 17/03/2026" counts as a column for the rows below it."""
    grid, count = table.grid, table.first("calls", "answered")
    left_out, labels = _sort_rows(table, count)
    if not (rows := table.rows):
        raise grid.lacks("column names, but no intervals under them.")
    _refuse_split_numbers(table)
    table.mended = {"start": _rejoined(table)} if "start" in table else {}
    for role, found in labels.items():
        if role not in table and min(found) < rows[0]:
            above = np.array(list(found))[np.searchsorted(list(found), rows) - 1].tolist()
            table.mended[role] = Column(grid, role, [found[at] for at in above], above)
    table.mended |= {r: filled_down(table[r]) for r in ("date", "queue", "media") if r in table}
    if "start" in table:
        left_out += np.array(rows)[totals := _unnamed_totals(table, count)].tolist()
        table = table.take(~totals)
        if "queue" in table.roles:  # one time, merged over its several queues
            table.mended["start"] = filled_down(table["start"])
    if left_out:
        grid.note(f"Left out as totals or remarks: {grid.listing(sorted(left_out))}.")
        sums = [at for at in left_out if "total" in meanings(as_text(grid.rows[at][0]))]
        check_total_row(table[count], table.roles[count].column(sums))
    return table


def _sort_rows(table: Table, counted: str) -> tuple[list[int], dict[str, dict[int, Cell]]]:
    """The rows that are left out, and for each role the lines that announce a value of it.

    A doubtful row is kept as an interval, so that its fault is reported and not hidden.
    """
    grid, rows, left_out, labels = table.grid, table.rows, [], dict[str, dict[int, Cell]]()
    places = {role: column.at for role, column in table.roles.items()}
    count, when = places[counted], places[table.first("start", "end", "date", counted)]
    day, queue = places.get("date", when), places.get("queue", 0)
    for at, cells in enumerate(grid.rows):
        if at in table.top or cells == grid.rows[table.top[-1]]:
            continue
        below, stamp = at >= table.top.stop, as_text(cells[when])
        timed = (stamp[:1].isdigit() and cells[count] != "") or is_time(stamp) or is_number(stamp)
        if below and any(is_total(cells[i]) for i in {when, day, *(() if timed else (0, queue))}):
            left_out.append(at)
        elif below and timed:
            rows.append(at)
        elif label := _label(cells, lone_day=below and "date" not in table):
            labels.setdefault(label[0], {})[at] = label[1]
        elif below:
            apart = grid.lines[at] > grid.lines[rows[-1] if rows else at - 1] + 1
            remark = stamp.endswith(":") or (apart and _is_words(stamp))
            has_count = is_number(cells[count]) or is_day(stamp) or when == count
            (rows if has_count and not remark else left_out).append(at)
    return left_out, labels


def _is_words(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and not is_day(cell)


def _label(cells: list[Cell], *, lone_day: bool) -> tuple[str, Cell] | None:
    """The date or the queue that a line between the rows announces."""
    filled = [as_text(cell) for cell in cells if cell != ""]
    if len(filled) == 1 and is_day(filled[0]) and (lone_day or DATE.search(folded(filled[0]))):
        filled = ["date", filled[0]]
    name, colon, value = filled[0].partition(":")
    role, value = weighed(name).role, value.strip() or "".join(filled[1:2])
    is_date = role == "date" and is_day(value) and len(DATE.findall(folded(value))) <= 1
    is_queue = role == "queue" and value and (colon or len(filled) == 2)
    return (role, value) if is_date or is_queue else None


def _refuse_split_numbers(table: Table) -> None:
    """In a comma-separated file, 1,234 without quotes pushes every later value along by one."""
    grid, width = table.grid, max(column.at for column in table.fields if column.name) + 1
    for at in table.rows if grid.separator in (",", " ") and width < len(table.fields) else ():
        if any(map(is_number, grid.rows[at][width:])):
            raise InputError(
                f"{grid.place(at)}, has more values than there are column names. If a number "
                "has a comma or a space in it, put it in quotes. Otherwise name every column."
            )


def _rejoined(table: Table) -> Column:
    """Avaya spreads "10:00 - 10:30AM" over three cells, with a name above only the first."""
    first, rows = table.roles["start"].at, [table.grid.rows[at] for at in table.rows]
    unnamed = (rows[0][c.at] for c in takewhile(lambda c: not c.name, table.fields[first + 1 :]))
    if not (more := [*takewhile(lambda c: is_time(c) or _RANGE_PIECE.fullmatch(str(c)), unnamed)]):
        return table["start"]
    texts = (" ".join(filter(None, map(as_text, row[first:][: len(more) + 1]))) for row in rows)
    return table["start"].holding(re.sub(r"(?<=:\d\d) (?=\d\d?:)", "-", text) for text in texts)


def _unnamed_totals(table: Table, count: str) -> Flags:
    """The rows that have no time, and hold the sum of those before, those after, or all."""
    starts = table["start"].parsed(lambda c: is_blank(c) or (_is_words(c) and not is_time(c)))
    if not (untimed := np.array(starts)).any() or untimed.all():
        return np.zeros(len(untimed), bool)
    counts, run = table.counts(count), np.cumsum(untimed)
    parts = (np.bincount(run, amounts * ~untimed) for amounts in (counts, 1))
    sums, sizes = (np.broadcast_arrays(part[run - 1], part[run], part.sum()) for part in parts)
    # A sum of one row proves nothing, and nor does a sum of 0.
    sums_up = (np.isclose(sums, counts, rtol=0.002) & np.greater(sizes, 1)).any(axis=0)
    return np.asarray(untimed & sums_up & (counts > 0))
