"""The times and durations in a table of calls, with a record of how each was understood."""

import re
from dataclasses import replace

import numpy as np

from ....model.arrays import Flags, Floats
from ....model.clock import DAY
from ....model.errors import InputError, shown
from ...cells.grid import Column
from ...checks.calls import unit_that_fits
from ...columns.clocks import steady_calls
from ...columns.durations import read_durations
from ...columns.labels import UNKNOWN, Labels, ask_meaning, filled_down, read_labels, read_names
from ...columns.numbers import is_blank, is_number, read_numbers
from ...columns.times import Times, read_times
from ...columns.units import in_seconds
from ...roles.calls import MOMENTS
from ...roles.fields import Field
from ...roles.table import Table

_SPREADSHEET_1982 = 30_000  # days
_NEVER = re.compile(r"[0:. /-]+|(1970-01-01|1900-01-01|1899-12-3.|0001-01-01)[ T]00:00:00\S*")


def labels(table: Table, role: str, kind: str, *options: str) -> Labels:
    """What a column's words mean. One that is not known is asked about, given `options`."""
    if role not in table:
        return table.names(role)
    found = read_labels(table[role], kind, table.said(role).words)
    doubt = f"which is not a known {kind}. {{}} To do without this column, give --map {role}=none."
    ask_meaning(table[role], (found == UNKNOWN) & bool(options), doubt, *options)
    return found


def flags(table: Table, role: str) -> Flags | None:
    """A column of yes and no, if that is what it holds."""
    if role not in table or table.roles[role].share("flag") < 1:
        return None
    said = read_labels(table[role], "flag", {})
    table.taken[role] = f"{table.roles[role].quoted} (yes or no)"
    return None if (said == UNKNOWN).any() else np.asarray(said == "yes")


class Readings:
    """`when` has the columns that say when each call came, and `gaps` the seconds to `MOMENTS`."""

    def __init__(self, table: Table) -> None:
        self.table, self.unit = table, 1.0  # that of the calls' lengths, once those have been read
        arrival = table[first := table.first("arrival", "date")]
        self.elapsed = _counts_from_the_start(arrival)
        if np.isnan((clock := self._times(first, arrival)).wall).all():
            advice = "which has no time of day. Name the column that has with --map arrival=NAME."
            raise arrival.error(0, advice, "map", *(f"arrival={name}" for name in table.headings))
        self.start, self.when = self._dated(arrival, clock)
        self.gaps, self.later = dict.fromkeys(MOMENTS, table.nothing), dict[str, Times]()
        for role in (role for role in MOMENTS if role in table and flags(table, role) is None):
            column = table[role] if self.elapsed else _happened(table[role])
            # "Answer time" may be a moment or a wait.
            if table.said(role).unit or (not self.elapsed and _holds_durations(column, clock)):
                self.gaps[role] = self.seconds(role)
            else:
                self.later[role] = self._times(role, column)
        later = list(self.later.values())
        if self.elapsed:
            gaps = [times.wall - clock.wall for times in later]
            self.when["arrival"] = self.start.wall
        else:
            began, offset, *gaps = steady_calls(table.grid, self.start, later)
            self.when |= {"arrival": began, "offset": offset}
        # A call arrives when it leaves the voice menu.
        self.is_enqueued = bool(table.named("arrival").meanings & {"queue", "enqueue"})
        self.menu = np.nan_to_num(table.nothing if self.is_enqueued else self.seconds("menu"))
        self.gaps |= zip(self.later, (gap - self.menu for gap in gaps), strict=True)
        self.timed = not np.isnan(self.gaps["answer"]).all()
        self.length = "handle" if "handle" in table else "talk"

    def seconds(self, role: str, expected: Floats | None = None) -> Floats:
        """A column of durations. What other columns lead one to expect may show its unit."""
        if role not in self.table:
            return self.table.nothing
        lengths, remedy = read_durations(self.table[role]), f"--unit {role}={{0}}"
        unit = self._stated_unit(role) or unit_that_fits(lengths.bare, expected)
        if role in ("handle", "talk", "duration"):
            remedy = f"--unit {{0}} ({remedy} for this column alone)"
            seconds, self.unit, form = in_seconds(lengths, unit, remedy, single=True)
        else:
            seconds, _, form = in_seconds(lengths, unit, remedy, beside=self.unit)
        self.table.taken[role] = f"{shown(lengths.column.name)} ({form})"
        return seconds

    def roughly(self, role: str) -> Floats:
        """Durations as they stand, before their unit is checked. 0 if there is no such column."""
        if role not in self.table:
            return np.zeros(len(self.table.rows))
        return read_durations(self.table[role]).seconds(self._stated_unit(role) or 1)

    def until(self, column: Field) -> Floats:
        """The seconds from each arrival to the moments in any column, or NaN if it has none."""
        try:
            times = read_times(_happened(column.column(self.table.rows)), exact=True)
        except InputError:
            return self.table.nothing
        return steady_calls(self.table.grid, self.start, [*self.later.values(), times])[-1]

    def _dated(self, arrival: Column, clock: Times) -> tuple[Times, dict[str, Labels | Floats]]:
        """The arrivals on their dates, or else with a label for each one's day."""
        table, role = self.table, self.table.first("replication", "date")
        if clock.dated.any():
            advice = "which has no date, though other rows do. Add it."
            arrival.refuse(~clock.dated & ~np.isnan(clock.wall), advice)
            return clock, {}
        if not role or (role == "date" and "arrival" not in table):
            table.grid.note("The log has no dates, so all its calls were taken as one day.")
            return clock, {"day": np.full(len(table.rows), "1", object)}
        names = read_names(days := filled_down(table[role]))
        if role == "date" and max(map(len, set(names))) > 4:
            times = read_times(days)
            clashes = (times.seconds > 0) & (np.abs(times.seconds - clock.wall) > 3600)
            if clashes.mean() > 0.5 and len(np.unique(times.seconds)) > 2:
                ways = {f"arrival={days.name}": "it is right", f"arrival={arrival.name}": "not"}
                days.ask(clashes, f"whose time of day is not that in {shown(arrival.name)}.", ways)
            if times.dated.all():
                return replace(clock, days=times.days), {}
        return clock, {"day": np.where(names == "", "1", names)}

    def _times(self, role: str, column: Column) -> Times:
        if not self.elapsed:
            return read_times(column, exact=True)
        seconds = read_numbers(column, signed=True) * (self._stated_unit(role) or 1)
        return Times(self.table.nothing, seconds, self.table.nothing)

    def _stated_unit(self, role: str) -> float | None:
        given = self.table.grid.choices.unit
        return given.get(role) or self.table.named(role).unit or given.get("")


def _happened(column: Column) -> Column:
    return column.without(lambda cell: _NEVER.fullmatch(str(cell)) or is_blank(cell))


def _counts_from_the_start(arrival: Column) -> bool:
    """Whether arrivals are plain seconds, as a simulator writes them, rather than clock times."""
    cells = [cell for cell in arrival.cells[:200] if not is_blank(cell)]
    if not cells or not all(map(is_number, cells)):
        return False
    numbers = read_numbers(arrival, signed=True)
    numbers = numbers[~np.isnan(numbers)]
    in_days = numbers.max() <= 1 or (numbers.min() > _SPREADSHEET_1982 and np.ptp(numbers) < 800)
    if in_days or numbers.max() > 1e7:
        return False
    if len(np.unique(numbers)) >= 30 and np.all((numbers % 1 == 0) & (numbers % 100 < 60)):
        raise arrival.error(0, "which looks like a clock time. Write it with colons: 10:30:15.")
    return True


def _holds_durations(column: Column, start: Times) -> bool:
    """Whether the cells are lengths of time, rather than moments soon after each arrival."""
    filled = [index for index, cell in enumerate(column.cells) if cell != ""]
    sample = filled[:: len(filled) // 200 + 1]
    try:
        lengths = read_durations(column.take(sample), lead=3600)  # on a clock, 10:30 has hours
    except InputError:
        return False
    if not lengths.form:  # a spreadsheet's moments are fractions of a day, or whole dates
        return bool(sample) and lengths.bare.max() > 1 and lengths.bare.min() < _SPREADSHEET_1982
    return bool(np.mean((lengths.written - start.wall[sample] + 60) % DAY < 3 * 3600) < 0.8)
