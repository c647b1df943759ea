"""Each row's place in time, from its date and its clock time, wherever the table keeps them."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from ....model.clock import DAY
from ....model.errors import InputError, shown
from ...cells.grid import Column, as_text
from ...choices import ChoiceError
from ...columns.dates import sure_date, weekday
from ...columns.times import NOON, Times, day_number, moment, read_times
from ...roles.table import Table


@dataclass(frozen=True, eq=False)
class Stamps:
    """The wall-clock reading of each row of `table`."""

    table: Table
    role: str  # of the column that has them. Under "end", they mark where intervals end.
    days: Floats  # that the file puts the rows under: since 1970 if `dated`, or else from 0
    wall: Floats  # seconds since the midnight that began day 0
    lengths: Floats  # of the interval, or NaN where the file gives no end
    offsets: Floats  # from UTC, or NaN
    labels: dict[float, str]  # each day as `--date` takes it, if the table tells days apart
    dated: bool
    order: str  # of day and month

    @property
    def column(self) -> Column:
        return self.table[self.role]

    @property
    def source(self) -> dict[str, str]:
        return {"interval ends" if self.role == "end" else "times": shown(self.column.name)}

    def take(self, which: Flags | Ints) -> "Stamps":
        arrays = {key: getattr(self, key)[which] for key in ("days", "wall", "lengths", "offsets")}
        return replace(self, table=self.table.take(which), **arrays)


def read_stamps(table: Table) -> Stamps | None:
    """None if the rows are only numbered, or have no time at all."""
    role, own = table.first("start", "end", "date"), table.is_calltides
    if not role or ("date" not in table and _only_numbered(table, role)):
        return None
    clock = calendar = _read(table, role)
    seconds, lengths = _times_of_day(table, role, clock)
    if (bare := not clock.dated.any()) and "date" in table:
        calendar = _read(table, "date")
    days, labels = _days(table[role if calendar is clock else "date"], calendar)
    if not labels and (heading := sure_date(table.named("calls").name)):
        days, labels = days + day_number(heading), {day_number(heading): str(heading)}
    if bare and not (own and any(calendar.day_names)):
        order = np.argsort(days, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(days[order])) + 1):
            seconds[rows] = _through_the_day(table, seconds[rows])
    steps = np.diff(np.unique(wall := DAY * days + seconds))
    if steps.size and steps.min() >= DAY - 3600 and not own:  # one day a year has 23 hours
        raise _daily_totals(table, role)
    days = days - (seconds == 0) * (role == "end" and not bare)
    if dated := bool(labels and (calendar.dated.any() or not any(calendar.day_names))):
        labels = {day: str(moment(DAY * day).date()) for day in np.unique(days).tolist()}
    return Stamps(table, role, days, wall, lengths, clock.offsets, labels, dated, calendar.order)


def _read(table: Table, role: str) -> Times:
    """In a column of days, a small number is a day's number."""
    cells = (re.sub(r"^\d{1,3}$", r"day \g<0>", as_text(cell)) for cell in table[role].cells)
    return read_times(table[role].holding(cells) if role == "date" else table[role])


def _times_of_day(table: Table, role: str, clock: Times) -> tuple[Floats, Floats]:
    """With the length from each to its end."""
    seconds, ends = clock.seconds + 60 * table.counts("minute"), clock.ends
    if np.isnan(seconds).all():
        raise _daily_totals(table, role)
    table[role].refuse(np.isnan(seconds), "but each row needs a time of day, such as 10:30.")
    # Times that were dragged down a spreadsheet drift, to such as 10:29:59.995.
    minutes, steps = np.round(seconds / 60) * 60, np.abs(np.diff(seconds))
    if np.abs(seconds - minutes).max() <= 1 and not np.any((steps > 0) & (steps < 30)):
        seconds = minutes
    if role != "start" or "end" not in table:
        return seconds, (ends - seconds) % DAY
    try:
        lengths = (read_times(table["end"]).seconds - seconds) % DAY
    except InputError as error:
        advice = "To ignore the column, give --map end=none."
        raise ChoiceError(f"{error} {advice}", "map", ["end=none"]) from None
    # As in a range, an end's AM or PM goes for its start too.
    halved = bool(re.search(r"(?i)[ap]\.?m", str(table["end"].cells[:50])))
    late = halved & (lengths > NOON) & (lengths < NOON + 7200)
    return np.where(late, (seconds + NOON) % DAY, seconds), lengths


def _daily_totals(table: Table, role: str) -> InputError:
    return table.grid.lacks(
        f"daily totals: column {shown(table[role].name)} does not divide the day. Export the calls "
        "by interval, such as each 30 minutes. If a column has the times, give --map start=NAME."
    )


def _only_numbered(table: Table, role: str) -> bool:
    """Whether the column counts 1, 2, 3. Under a name such as "Hour", those are times."""
    texts = [as_text(cell) for cell in table[role].cells]
    counts = any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))
    hours = "hour" in table.named(role).meanings or (texts[0] == "0" and len(texts) == 24)
    return counts and not hours


def _days(column: Column, calendar: Times) -> tuple[Floats, dict[float, str]]:
    if calendar.dated.any():
        column.refuse(~calendar.dated, "which has no date, though other rows have. Add it.")
        return calendar.days, {calendar.days[0]: ""}
    if not any(names := list(dict.fromkeys(calendar.day_names))):
        return np.zeros(len(calendar.days)), {}
    column.refuse(np.equal(calendar.day_names, ""), "which names no day. Add the day.")
    numbers = [int(name[4:]) if name.startswith("day ") else weekday(name) for name in names]
    places = list(range(len(names)))
    if (known := [n for n in numbers if n is not None]) == numbers:
        places = [n - min(known) if names[0][:4] == "day " else (n - known[0]) % 7 for n in known]
    place = dict(zip(names, places, strict=True))
    days = np.array([place[name] for name in calendar.day_names], float)
    return days, dict(sorted(zip(places, names, strict=True)))


def _through_the_day(table: Table, seconds: Floats) -> Floats:
    """Bare clock times, carried on past noon and midnight where the order of the rows shows it."""
    steps = np.diff(seconds)
    if np.sum(np.sign((steps + NOON) % DAY - NOON)) < 0 and np.all(np.abs(steps) != NOON):
        return _through_the_day(table, seconds[::-1])[::-1]
    falls = np.flatnonzero(steps < -3600)  # a smaller fall may be a clock change
    if not falls.size or np.sum(steps < 0) > len(falls) + 1:
        return seconds
    passed, first_fall = np.searchsorted(falls, np.arange(len(seconds))), steps[falls[0]]
    on_a_dial = seconds.min() >= 3600 and seconds.max() < NOON + 3600
    if len(falls) == 1 and on_a_dial and first_fall + NOON <= 2 * 3600:
        table.grid.note("The times have no AM or PM. Those after 12:59 were read as afternoon.")
        return seconds + NOON * passed
    # Times sorted as text also fall, from 17:30 to 8:00. Midnight was passed only if that fall
    # is a shorter step than the one that would lead from the last row round to the first.
    one_night = len(falls) == 1 and first_fall + DAY <= seconds[0] - seconds[-1]
    # A whole day given twice is more likely two queues than two days.
    runs_on = np.ptp(steps % DAY) == 0 and len(seconds) * (first_fall + DAY) % DAY > 0
    return seconds + DAY * passed if one_night or runs_on else seconds
