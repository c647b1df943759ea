"""The rows of a table that are intervals, apart from its totals, notes and repeated names."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ....model.arrays import Flags, Floats
from ....model.errors import InputError, shown
from ...cells.grid import Cell, Column, as_text
from ...checks.intervals import check_total_row
from ...choices import NotHereError, listed
from ...columns.dates import DATE
from ...columns.labels import filled_down, is_total
from ...columns.numbers import is_blank, is_number, read_numbers
from ...columns.times import is_day, is_time
from ...formats.words import folded, meanings
from ...roles.header import Header, Roles
from ...roles.headings import Heading, heading

_RANGE_PIECE = re.compile(r"[-–—]|to|[ap]\.?m\.?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Body:
    """A column for each role, all over the same rows."""

    header: Header
    roles: Roles
    columns: dict[str, Column]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).cells)

    def heading(self, role: str) -> Heading:
        """What the name of a role's column says."""
        return self.header.headings[self.roles[role]]

    def counts(self, role: str) -> Floats:
        """A column of numbers, with 0 for a blank and where there is no such column."""
        column = self.columns.get(role)
        return np.nan_to_num(read_numbers(column)) if column else np.zeros(len(self))

    def account(self, sources: dict[str, str]) -> list[str]:
        """Notes on what was read from which column, what was decided, and what was not used."""
        header, grid = self.header, self.header.grid
        where = f"sheet {shown(grid.sheet)} of {grid.path.name}" if grid.sheet else grid.path.name
        where += f" as {header.vendor.name}" * bool(header.vendor.name)
        taken = ", ".join(f"{what} from {source}" for what, source in sources.items() if source)
        unused = [] if header.is_calltides else header.unused(self.roles.values())
        rest = [f"Columns not used: {listed(unused, 40)}."] * bool(unused)
        return [f"Read {where}: {taken}.", *grid.notes, *rest]

    def take(self, indices: list[int]) -> "Body":
        """Some of the rows, in this order."""
        return replace(self, columns={role: c.take(indices) for role, c in self.columns.items()})


@dataclass(frozen=True)
class _Sorting:
    """Positions in the grid. `labels` has, for a role, the value that each such line announces."""

    intervals: list[int] = field(default_factory=list)
    left_out: list[int] = field(default_factory=list)
    labels: dict[str, dict[int, Cell]] = field(default_factory=dict)


def read_body(header: Header, roles: Roles) -> Body:
    """The intervals. A line such as "Date: 17/03/2026" counts as a column for the rows below it."""
    grid, sorting = header.grid, _sort_rows(header, roles)
    rows = sorting.intervals
    if not rows:
        raise NotHereError(f"{grid.label} has column names, but no intervals under them.")
    _refuse_split_numbers(header, rows)
    columns = {role: header.column(index, rows) for role, index in roles.items()}
    if "start" in roles:
        columns["start"] = _rejoined(header, columns["start"], roles["start"])
    for role, found in sorting.labels.items():
        if role not in columns and min(found) < rows[0]:
            above = np.array(list(found))[np.searchsorted(list(found), rows) - 1].tolist()
            columns[role] = Column(grid, role, [found[at] for at in above], above)
    merged = ("date", "queue", "media")
    columns |= {role: filled_down(columns[role]) for role in merged if role in columns}
    body = Body(header, roles, columns)
    totals = _unnamed_totals(body)
    if totals.any():
        body = body.take(np.flatnonzero(~totals).tolist())
    if left_out := sorted(sorting.left_out + np.array(rows)[totals].tolist()):
        grid.note(f"Left out as totals or remarks: {grid.listing(left_out)}.")
        count = "calls" if "calls" in roles else "answered"
        sums = [at for at in left_out if "total" in meanings(as_text(grid.rows[at][0]))]
        check_total_row(body.columns[count], (header.column(roles[count], [at]) for at in sums))
    if "queue" in roles and "start" in roles:  # one time, merged over its several queues
        return Body(header, roles, body.columns | {"start": filled_down(body.columns["start"])})
    return body


def _sort_rows(header: Header, roles: Roles) -> _Sorting:
    """A doubtful row is kept as an interval, so that its fault is reported and not hidden."""
    grid, sorting = header.grid, _Sorting()
    count = roles["calls"] if "calls" in roles else roles["answered"]
    when = next((roles[role] for role in ("start", "end", "date") if role in roles), count)
    day = roles.get("date", when)
    for at, cells in enumerate(grid.rows):
        if at in header.rows or cells == grid.rows[header.rows[-1]]:
            continue
        below = at >= header.rows.stop
        stamp = as_text(cells[when])
        timed = (stamp[:1].isdigit() and cells[count] != "") or is_time(stamp) or is_number(stamp)
        named_by = {when, day} if timed else {0, when, day, roles.get("queue", 0)}
        if below and any(is_total(cells[index]) for index in named_by):
            sorting.left_out.append(at)
        elif below and timed:
            sorting.intervals.append(at)
        elif label := _label(cells, lone_day=below and "date" not in roles):
            sorting.labels.setdefault(label[0], {})[at] = label[1]
        elif below:
            previous = sorting.intervals[-1] if sorting.intervals else at - 1
            apart = grid.lines[at] > grid.lines[previous] + 1
            remark = stamp.endswith(":") or (apart and _is_words(stamp))
            counted = is_number(cells[count]) or is_day(stamp) or when == count
            (sorting.intervals if counted and not remark else sorting.left_out).append(at)
    return sorting


def _is_words(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and not is_day(cell)


def _label(cells: list[Cell], *, lone_day: bool) -> tuple[str, Cell] | None:
    """The date or the queue that a line between the rows announces."""
    filled = [as_text(cell) for cell in cells if cell != ""]
    if len(filled) == 1 and is_day(filled[0]) and (lone_day or DATE.search(folded(filled[0]))):
        filled = ["date", filled[0]]
    name, _, value = filled[0].partition(":")
    value = value.strip() or "".join(filled[1:2])
    role = heading(name).role
    if role == "date" and is_day(value) and len(DATE.findall(folded(value))) <= 1:
        return role, value
    return (
        (role, value)
        if role == "queue" and value and (":" in filled[0] or len(filled) == 2)
        else None
    )


def _refuse_split_numbers(header: Header, rows: list[int]) -> None:
    """In a comma-separated file, 1,234 without quotes pushes every later value along by one."""
    grid = header.grid
    width = max(index for index, column in enumerate(header.headings) if column.name) + 1
    if grid.separator in (",", " ") and width < len(header.headings):
        for at in rows:
            if any(is_number(cell) for cell in grid.rows[at][width:]):
                raise InputError(
                    f"{grid.place(at)}, has more values than there are column names. If a number "
                    "has a comma or a space in it, put it in quotes. Otherwise name every column."
                )


def _rejoined(header: Header, start: Column, first: int) -> Column:
    """Avaya spreads "10:00 - 10:30AM" over three cells, with a name above only the first."""
    last = first
    sample = header.grid.rows[start.rows[0]]
    while last + 1 < len(sample) and not header.headings[last + 1].name:
        piece = sample[last + 1]
        if not (is_time(piece) or _RANGE_PIECE.fullmatch(as_text(piece))):
            break
        last += 1
    if last == first:
        return start
    pieces = (
        [as_text(cell) for cell in header.grid.rows[at][first : last + 1]] for at in start.rows
    )
    texts = (" ".join(filter(None, row)) for row in pieces)
    return start.holding(re.sub(r"(?<=:\d\d) (?=\d\d?:)", "-", text) for text in texts)


def _unnamed_totals(body: Body) -> Flags:
    """The rows that have no time, and hold the sum of those before, those after, or all."""
    starts = body.columns["start"].cells if "start" in body.columns else [""] * len(body)
    untimed = np.array(
        [is_blank(cell) or (_is_words(cell) and not is_time(cell)) for cell in starts]
    )
    if not untimed.any() or untimed.all():
        return np.zeros(len(body), bool)
    counts = body.counts("calls" if "calls" in body.columns else "answered")
    run = np.cumsum(untimed)
    sums = np.bincount(run, np.where(untimed, 0, counts))
    around = np.array([sums[run - 1], sums[run], np.full(len(run), sums.sum())])
    # A sum of one row proves nothing, and nor does a sum of 0.
    sizes = np.bincount(run, ~untimed)
    several = np.array([sizes[run - 1], sizes[run], np.full(len(run), sizes.sum())]) > 1
    sums_up = (np.isclose(around, counts, rtol=0.002) & several).any(axis=0) & (counts > 0)
    totals: Flags = untimed & sums_up
    return totals
