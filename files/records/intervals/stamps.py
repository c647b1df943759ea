"""Each row's place in time, from its date and its clock time, wherever the table keeps them."""

import re
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from ....model.clock import DAY
from ....model.errors import InputError, shown
from ...cells.grid import Column, as_text
from ...choices import ChoiceError, NotHereError
from ...columns.dates import sure_date, weekday
from ...columns.times import NO_DATE, Times, read_times
from ...roles.headings import heading
from .body import Body

_NOON = DAY // 2
_HALF_OF_DAY = re.compile(r"[ap]\.?m", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Stamps:
    """Wall-clock readings in the order of the file."""

    column: Column
    days: Ints  # the day that the file puts the row under: a date's ordinal, or else a count from 0
    wall: Floats  # seconds since the midnight that began day 0
    lengths: Floats  # of the interval, or NaN where the file gives no end
    offsets: Floats  # from UTC, or NaN
    names: dict[int, str]  # of days that have a name and no date
    order: str  # of day and month
    calls_name: str
    at_end: bool  # the readings mark where intervals end

    @property
    def dated(self) -> bool:
        """Whether `days` are real dates."""
        return not self.names and bool(self.days.any())

    def day_labels(self) -> dict[int, str]:
        """Each day as `--date` takes it. Empty if the table does not tell days apart."""
        if not self.dated:
            return self.names
        return {day: date.fromordinal(day).isoformat() for day in np.unique(self.days).tolist()}

    def where(self, keep: Flags) -> "Stamps":
        """Some of the rows."""
        arrays = {
            name: getattr(self, name)[keep] for name in ("days", "wall", "lengths", "offsets")
        }
        return replace(self, column=self.column.take(np.flatnonzero(keep).tolist()), **arrays)


def read_stamps(body: Body, wanted_date: str | None) -> Stamps | None:
    """The rows' times, or None if the rows are only numbered, or have no time at all."""
    columns, own = body.columns, body.header.is_calltides
    column = columns.get("start") or columns.get("end") or columns.get("date")
    if column is None or ("date" not in columns and _only_numbered(column)):
        return None
    expected = sure_date(wanted_date or "")
    clock = read_times(_as_days(column) if column is columns.get("date") else column, expected)
    seconds = _times_of_day(body, column, clock)
    lengths = (_ends(body, clock) - seconds) % DAY
    if "end" in columns and any(_HALF_OF_DAY.search(as_text(c)) for c in columns["end"].cells[:50]):
        # As in a range, an end's AM or PM goes for its start too.
        seconds = np.where(
            (lengths > _NOON) & (lengths < _NOON + 7200), (seconds + _NOON) % DAY, seconds
        )
    calendar, dates = clock, column
    if not clock.dates.any() and "date" in columns:
        dates = _as_days(columns["date"])
        calendar = read_times(dates, expected)
    days, names = _days(dates, calendar)
    calls_name = columns["calls"].name if "calls" in columns else ""
    if not days.any() and not names and (heading_date := sure_date(calls_name)):
        days = days + heading_date.toordinal()
    if not clock.dates.any() and not (own and names):
        order = np.argsort(days, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(days[order])) + 1):
            seconds[rows] = _through_the_day(column, seconds[rows])
    at_end = column is columns.get("end")
    wall = DAY * days + seconds
    steps = np.diff(np.unique(wall))
    if steps.size and steps.min() >= DAY - 3600 and not own:  # one day a year has 23 hours
        raise _daily_totals(column)
    if at_end and clock.dates.any():
        days = days - (seconds == 0)
    return Stamps(
        column, days, wall, lengths, clock.offsets, names, calendar.order, calls_name, at_end
    )


def _times_of_day(body: Body, column: Column, clock: Times) -> Floats:
    seconds = clock.seconds.copy()
    if np.any(seconds > 0):  # some programs write midnight as a bare date
        seconds[np.isnan(seconds) & (clock.dates != NO_DATE)] = 0
    seconds += 60 * body.counts("minute")
    if np.isnan(seconds).all():
        raise _daily_totals(column)
    column.refuse(np.isnan(seconds), "but each row needs a time of day, such as 10:30.")
    # Times that were dragged down a spreadsheet drift, to such as 10:29:59.995.
    minutes: Floats = np.round(seconds / 60) * 60
    steps = np.abs(np.diff(seconds))
    drifted = np.abs(seconds - minutes).max() <= 1 and not np.any((steps > 0) & (steps < 30))
    return minutes if drifted else seconds


def _daily_totals(column: Column) -> NotHereError:
    return NotHereError(
        f"{column.grid.label} has daily totals: column {shown(column.name)} does not divide the "
        "day. Totals say nothing of the shape within a day. Export the calls by interval, such "
        "as each 15 or 30 minutes."
    )


def _only_numbered(column: Column) -> bool:
    """Whether the column counts 1, 2, 3. Under a name such as "Hour", those are times."""
    texts = [as_text(cell) for cell in column.cells]
    counts = any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))
    hours = "hour" in heading(column.name).meanings or (texts[0] == "0" and len(texts) == 24)
    return counts and not hours


def _as_days(column: Column) -> Column:
    """In a column of days, a small number is a day's number."""
    return column.holding(
        f"day {as_text(c)}" if re.fullmatch(r"\d{1,3}", as_text(c)) else c for c in column.cells
    )


def _days(column: Column, calendar: Times) -> tuple[Ints, dict[int, str]]:
    if calendar.dates.any():
        column.refuse(
            calendar.dates == NO_DATE, "which has no date, though other rows have. Add it."
        )
        return calendar.dates, {}
    names = list(dict.fromkeys(calendar.day_names))
    if names == [""]:
        return calendar.dates, {}
    if "" in names:
        raise column.error(calendar.day_names.index(""), "which names no day. Add the day.")
    numbers = [int(name[4:]) if name.startswith("day ") else weekday(name) for name in names]
    places = list(range(len(names)))
    if (known := [n for n in numbers if n is not None]) == numbers:
        by_week = not names[0].startswith("day ")
        places = [(n - known[0]) % 7 if by_week else n - min(known) for n in known]
    place = dict(zip(names, places, strict=True))
    days = np.array([place[name] for name in calendar.day_names])
    return days, dict(sorted(zip(places, names, strict=True)))


def _ends(body: Body, clock: Times) -> Floats:
    if "start" in body.columns and "end" in body.columns:
        try:
            return read_times(body.columns["end"]).seconds
        except InputError as error:
            message = f"{error} To ignore the column, give --map end=none."
            raise ChoiceError(message, "map", ["end=none"]) from None
    return clock.ends


def _through_the_day(column: Column, seconds: Floats) -> Floats:
    """Bare clock times, carried on past noon and midnight where the order of the rows shows it."""
    steps = np.diff(seconds)
    shortest_way = (steps + _NOON) % DAY - _NOON
    if np.sum(shortest_way < 0) > np.sum(shortest_way > 0) and np.all(np.abs(steps) != _NOON):
        return _through_the_day(column, seconds[::-1])[::-1]
    falls = np.flatnonzero(steps < -3600)  # a smaller fall may be a clock change
    if not falls.size or np.sum(steps < 0) > len(falls) + 1:
        return seconds
    passed = np.searchsorted(falls, np.arange(len(seconds)))
    first_fall = steps[falls[0]]
    on_a_dial = seconds.min() >= 3600 and seconds.max() < _NOON + 3600
    if len(falls) == 1 and on_a_dial and first_fall + _NOON <= 2 * 3600:
        column.grid.note("The times have no AM or PM. Those after 12:59 were read as afternoon.")
        return seconds + _NOON * passed
    # Times sorted as text also fall, from 17:30 to 8:00. Midnight was passed only if that fall
    # is a shorter step than the one that would lead from the last row round to the first.
    one_night = len(falls) == 1 and first_fall + DAY <= seconds[0] - seconds[-1]
    # A whole day given twice is more likely two queues than two days.
    runs_on = np.ptp(steps % DAY) == 0 and len(seconds) * (first_fall + DAY) % DAY > 0
    return seconds + DAY * passed if one_night or runs_on else seconds
