"""Rows laid along a line of equal intervals: their order, their length, and the holes."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np

from ....model.arrays import Floats, Ints
from ....model.clock import DAY
from ....model.errors import InputError, shown
from ....model.limits import MAX_INTERVALS
from ....model.values import spoken
from ...cells.grid import as_text
from ...choices import ChoiceError
from ...columns.numbers import is_number
from ...roles.header import Header
from .clock_changes import elapsed
from .stamps import Stamps

_SLACK = 0.002  # seconds; calltide's own labels are rounded to milliseconds
_RUN = 4  # this many long steps in a row are longer intervals, not holes

Moment = time | datetime


@dataclass(frozen=True, eq=False)
class Timeline:
    """Where each row goes."""

    order: Ints  # the rows, earliest first
    slots: Ints  # the interval of each row in that order
    interval: float
    start: Moment | list[Moment] | None  # a list only if the clocks change

    def __len__(self) -> int:
        return int(self.slots[-1]) + 1


def untimed(header: Header, count: int, interval: float | None) -> Timeline:
    """Rows with no times follow one another as they stand."""
    if interval is None:
        raise ChoiceError(
            f"{header.grid.label} has no column of clock times. Name it with --map start=NAME, "
            "or give the length of each row, such as --interval 30min.",
            "interval",
        )
    return Timeline(np.arange(count), np.arange(count), interval, None)


def lay_out(
    stamps: Stamps, header: Header, given: float | None, most: int | None = MAX_INTERVALS
) -> Timeline:
    """The timeline. A `given` length settles what the times leave open, or overrides them."""
    grid = header.grid
    steady = elapsed(stamps, any_hour=header.is_calltides)
    order = np.argsort(steady, kind="stable")
    steps = np.diff(steady[order]).round(3)
    for at in np.flatnonzero(steps == 0):
        raise _repeated(stamps, header, order[at], order[at + 1])
    if np.any(np.diff(order) < 0):
        grid.note("The rows were put in order of time.")
    stated = _stated_length(stamps, steps)
    even = not steps.size or np.ptp(steps) <= _SLACK
    interval = stated or (given if given and not even else _usual_step(stamps, steps, given))
    multiples = np.round(steps / interval)
    uneven = (np.abs(steps - multiples * interval) > _SLACK) | (multiples == 0)
    if not (stated or given or uneven.any()) and len(steps) >= _RUN:
        runs = np.lib.stride_tricks.sliding_window_view(multiples, _RUN)
        uneven[: len(runs)] = (runs[:, 0] > 1) & (np.ptp(runs, axis=1) == 0)
    for at in np.flatnonzero(uneven):
        raise stamps.column.error(
            order[at + 1],
            f"which is {spoken(steps[at])} after the time before it, but the other intervals last "
            f"{spoken(interval)}. Intervals must be equally long. Correct the time, or if rows "
            "with no calls were left out, give the true length with --interval.",
            "interval",
        )
    slots = np.append(0, np.cumsum(multiples)).astype(int)
    if most is None:  # a history, whose gaps stay gaps
        return Timeline(order, slots, interval, None)
    if slots[-1] >= most:
        raise ChoiceError(
            f"{grid.label} spans {slots[-1] + 1:,} intervals, above the limit of "
            f"{most:,}. Choose a day with --date, or use longer intervals.",
            *("date", stamps.day_labels().values()),
        )
    wall = stamps.wall[order] - interval * stamps.at_end
    if given and abs(given - interval) > _SLACK:
        grid.note(
            f"The file's intervals last {spoken(interval)}. As asked, each was taken to last "
            f"{spoken(given)}, with the same calls."
        )
        return Timeline(order, slots, given, _moment(wall[0], stamps.dated))
    return Timeline(order, slots, given or interval, _start(wall, slots, interval, stamps.dated))


def _usual_step(stamps: Stamps, steps: Floats, given: float | None) -> float:
    if steps.size:
        return float(Counter(steps.tolist()).most_common(1)[0][0])
    if given is None:
        raise ChoiceError(
            f"{stamps.column.grid.label} has a single interval, so its length is not known. "
            "Give it, such as --interval 30min.",
            "interval",
        )
    return given


def _stated_length(stamps: Stamps, steps: Floats) -> float | None:
    """The length that the rows' own ends give. 10:00-10:29 and 10:00-10:29:59 mean half an hour."""
    lengths = stamps.lengths.round(3)
    if not np.any(lengths > 0):
        return None
    lengths = np.where(lengths % 60 >= 59, np.ceil(lengths / 60) * 60, lengths)
    inclusive = (lengths % 300 == 240) & ~np.isin(lengths, steps)
    # A clock change, or a time with no AM or PM, moves an end by whole hours.
    lengths = (lengths + 60 * inclusive) % (DAY / 2)
    usual = float(Counter(lengths[lengths > 0].tolist() or [DAY / 2]).most_common(1)[0][0])
    small_hours = (stamps.wall % DAY > 0) & (stamps.wall % DAY <= 4 * 3600)
    changed = small_hours & np.isin((lengths - usual) % (DAY / 2), (3600, DAY / 2 - 3600))
    for index in np.flatnonzero((lengths >= 0) & (lengths != usual % (DAY / 2)) & ~changed):
        raise stamps.column.error(
            index,
            f"an interval of {spoken(stamps.lengths[index] or DAY)}, but the others last "
            f"{spoken(usual)}. Intervals must be equally long. Split or join the rows that differ.",
        )
    return usual


def _repeated(stamps: Stamps, header: Header, first: int, second: int) -> InputError:
    grid, rows = header.grid, stamps.column.rows
    fault = f"the same time as {grid.listing([rows[first]])}."
    pairs = zip(grid.rows[rows[first]], grid.rows[rows[second]], strict=True)
    for index, (one, other) in enumerate(pairs):
        if one != other and as_text(one)[:1].isalpha() and not is_number(other):
            name = header.name(index)
            way = f"give --map queue={shown(name)} --queue {shown(as_text(one))}"
            advice = f"The two differ in column {shown(name)}. To take one kind, {way}."
            return stamps.column.error(second, f"{fault} {advice}", "map", f"queue={name}")
    advice = "Remove one of the two rows, or if they are of different days, add a date column."
    return stamps.column.error(second, f"{fault} {advice}")


def _start(wall: Floats, slots: Ints, interval: float, dated: bool) -> Moment | list[Moment]:
    drift = wall - wall[0] - interval * slots
    if np.abs(drift).max() < 60:
        return _moment(wall[0], dated)
    every = np.arange(slots[-1] + 1)
    readings = wall[0] + interval * every + drift[np.searchsorted(slots, every, "right") - 1]
    return [_moment(reading, dated) for reading in readings.tolist()]


def _moment(reading: float, dated: bool) -> Moment:
    days, seconds = divmod(float(reading), DAY)
    moment = datetime.fromordinal(max(int(days), 1)) + timedelta(seconds=round(seconds, 3))
    return moment if dated else moment.time()
