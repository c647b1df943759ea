"""The columns of a table of calls as numbers, with a record of how each was understood."""

import re
from dataclasses import replace

import numpy as np

from ....model.arrays import Flags, Floats
from ....model.clock import DAY
from ....model.errors import InputError, shown
from ...cells.grid import Column, as_text
from ...checks.calls import unit_that_fits
from ...columns.durations import read_durations
from ...columns.labels import UNKNOWN, Labels, filled_down, label, read_labels, read_names
from ...columns.moments import Moments, read_moments, steadied
from ...columns.numbers import is_blank, is_number, read_numbers
from ...columns.times import NO_DATE, UNIX_EPOCH, read_times
from ...columns.units import Units
from ...formats.vendors import Declared
from ...roles.calls import MOMENTS
from ...roles.header import Header, Roles

_SPREADSHEET_1982 = 30_000  # days
_NOTHING = {"NaN", "nan", "NaT", "<NA>"}
_ZEROS = re.compile(
    r"[0:. /-]+|(1970-01-01|1900-01-01|1899-12-3.|0001-01-01)[ T]00:00:00\S*"
)  # some systems' "did not happen"


class Readings:
    """Each method takes a role, and gives a value for every row: NaN or "" if there is none."""

    def __init__(self, header: Header, roles: Roles, rows: list[int]) -> None:
        self.header, self.grid, self.roles = header, header.grid, dict(roles)
        self.taken: dict[str, str] = {}
        self.keep(rows)
        self.unit = 1.0  # of the calls' lengths, once those have been read

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def keep(self, rows: list[int]) -> None:
        """Read only these positions of the grid's rows."""
        self.rows, self.nothing = rows, np.full(len(rows), np.nan)

    def said(self, role: str) -> Declared:
        """What the vendor says of the role's column, unless the user gave it another role."""
        said = self.header.headings[self.roles[role]].said if role in self else Declared("")
        return said if said.role == role else Declared("")

    def column(self, role: str, how: str = "") -> Column:
        """The cells as they are."""
        column = self.header.column(self.roles[role], self.rows)
        self.taken[role] = shown(column.name) + f" ({how})" * bool(how)
        return column.holding("" if cell in _NOTHING else cell for cell in column.cells)

    def names(self, role: str) -> Labels:
        """A column of text."""
        if role not in self:
            return np.full(len(self.rows), "", object)
        return read_names(self.column(role), self.said(role).keep)

    def labels(self, role: str, kind: str, *meanings: str) -> Labels:
        """What a column's words mean. One that is not known is asked about, given `meanings`."""
        if role not in self:
            return self.names(role)
        found = read_labels(column := self.column(role), kind, self.said(role).words)
        for index in np.flatnonzero(found == UNKNOWN) if meanings else ():
            word = as_text(column.cells[index])[:40]
            raise column.error(
                index,
                f'which is not a known {kind}. Say what it means, as in --outcome "{word}='
                f'{meanings[0]}" (or {", ".join(meanings[1:])}). To do without this column, give '
                f"--map {role}=none.",
                *("outcomes", *(f"{word}={meaning}" for meaning in meanings)),
            )
        return found

    def ask(self, role: str, where: Flags, doubt: str, **answers: str) -> None:
        """Refuse the first doubtful cell. `answers` says when the column has which role."""
        name = self.header.name(self.roles[role])
        ways = (f"If {case}, give --map {other}={shown(name)}." for other, case in answers.items())
        choices = (f"{other}={name}" for other in answers)
        self.column(role).refuse(where, f"{doubt} {' '.join(ways)}", "map", *choices)

    def flags(self, role: str) -> Flags | None:
        """A column of yes and no, if that is what it holds."""
        cells = self.header.sample(self.roles[role]) if role in self else []
        if not cells or any(label(cell, "flag") == UNKNOWN for cell in cells):
            return None
        said = read_labels(self.column(role, "yes or no"), "flag", {})
        return None if (said == UNKNOWN).any() else np.asarray(said == "yes")

    def seconds(self, role: str, expected: Floats | None = None) -> Floats:
        """A column of durations. What other columns lead one to expect may show its unit."""
        if role not in self:
            return self.nothing
        lengths = read_durations(column := self.column(role))
        unit = self._stated_unit(role) or unit_that_fits(lengths.bare, expected)
        if role in ("handle", "talk", "duration"):
            remedy = f"--unit {{0}} (--unit {role}={{0}} for this column alone)"
            seconds, self.unit, form = Units(column, unit, remedy, "unit").of_calls(
                lengths, single=True
            )
        else:
            units = Units(column, unit, f"--unit {role}={{}}", "unit", f"{role}={{}}")
            seconds, _, form = units.of_parts(lengths, self.unit)
        self.taken[role] += f" ({form})"
        return seconds

    def roughly(self, role: str) -> Floats:
        """Durations as they stand, before their unit is checked. 0 if there is no such column."""
        if role not in self:
            return np.zeros(len(self.rows))
        lengths = read_durations(self.column(role))
        del self.taken[role]
        return lengths.seconds(self._stated_unit(role) or 1)

    def times(self) -> tuple[dict[str, Floats | Labels], dict[str, Floats]]:
        """The columns of `Records` that say when each call came, and the seconds to `MOMENTS`.

        "Answer time" may hold a moment, or the time since the arrival.
        """
        arrival = self.column(first := "arrival" if "arrival" in self else "date")
        self.elapsed = _counts_from_the_start(arrival)
        clock = self._moments(first, arrival)
        if np.isnan(clock.wall).all():
            advice = "which has no time of day. Name the column that has with --map arrival=NAME."
            way_out = self.header.way_out("arrival", self.header.names)
            raise arrival.error(0, advice, way_out[0], *way_out[1])
        self.start, days = self._dated(arrival, clock)
        gaps, self.later = dict.fromkeys(MOMENTS, self.nothing), dict[str, Moments]()
        for role in (role for role in MOMENTS if role in self and self.flags(role) is None):
            column = self.column(role) if self.elapsed else _happened(self.column(role))
            if not self.elapsed and _holds_durations(column, clock):
                gaps[role] = self.seconds(role)
            else:
                self.later[role] = self._moments(role, column)
        if self.elapsed:
            gaps |= {role: moments.wall - clock.wall for role, moments in self.later.items()}
            return {"arrival": self.start.wall, **days}, gaps
        began, offset, found = steadied(self.grid, self.start, list(self.later.values()))
        return {"arrival": began, "offset": offset, **days}, gaps | dict(
            zip(self.later, found, strict=True)
        )

    def until(self, index: int) -> Floats:
        """The seconds from each arrival to the moments in any column, or NaN if it has none."""
        try:
            moments = read_moments(_happened(self.header.column(index, self.rows)))
        except InputError:
            return self.nothing
        return steadied(self.grid, self.start, [*self.later.values(), moments])[2][-1]

    def _dated(self, arrival: Column, clock: Moments) -> tuple[Moments, dict[str, Labels]]:
        """The arrivals on their dates, or else with a label for each one's day."""
        if clock.dated.any() and not self.elapsed:
            advice = "which has no date, though other rows do. Add it."
            arrival.refuse(~clock.dated & ~np.isnan(clock.wall), advice)
            return clock, {}
        role = "replication" if "replication" in self else "date"
        if role not in self or (role == "date" and "arrival" not in self):
            self.grid.note("The log has no dates, so all its calls were taken as one day.")
            return clock, {"day": np.full(len(self.rows), "1", object)}
        labels = read_names(days := filled_down(self.column(role)))
        if role == "date" and max(map(len, set(labels))) > 4:
            times = read_times(days)
            clashes = (times.seconds > 0) & (np.abs(times.seconds - clock.wall) > 3600)
            if clashes.mean() > 0.5 and len(np.unique(times.seconds)) > 2:
                advice = "Say which is the arrival with --map arrival=NAME."
                fault = f"whose time of day is not that in {shown(arrival.name)}. {advice}"
                days.refuse(
                    clashes, fault, "map", f"arrival={days.name}", f"arrival={arrival.name}"
                )
            if np.all(dated := times.dates != NO_DATE):
                return replace(
                    clock, wall=clock.wall + (times.dates - UNIX_EPOCH) * DAY, dated=dated
                ), {}
        return clock, {"day": np.where(labels == "", "1", labels)}

    def _moments(self, role: str, column: Column) -> Moments:
        if not self.elapsed:
            return read_moments(column)
        seconds = read_numbers(column, signed=True) * (self._stated_unit(role) or 1)
        return Moments(seconds, np.zeros(len(seconds), bool), self.nothing)

    def _stated_unit(self, role: str) -> float | None:
        given = self.grid.choices.unit
        return given.get(role) or self.header.headings[self.roles[role]].unit or given.get("")


def _happened(column: Column) -> Column:
    never = {cell for cell in set(column.cells) if _ZEROS.fullmatch(str(cell)) or is_blank(cell)}
    return column.holding(["" if cell in never else cell for cell in column.cells])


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


def _holds_durations(column: Column, start: Moments) -> bool:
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
