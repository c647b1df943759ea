"""Rows laid along a line of equal intervals: their order, their length, and the holes."""

from datetime import datetime, time
from statistics import mode

import numpy as np

from ....model.arrays import Floats, Ints
from ....model.clock import DAY
from ....model.errors import InputError, shown
from ....model.limits import MAX_INTERVALS
from ....model.values import spoken
from ...cells.grid import as_text
from ...columns.clocks import steady_intervals
from ...columns.numbers import is_number
from ...columns.times import NOON, moment
from .stamps import Stamps

_SLACK = 0.002  # seconds; calltide's own labels are rounded to milliseconds
_RUN = 4  # this many long steps in a row are longer intervals, not holes


def lay_out(stamps: Stamps, given: float | None) -> tuple[Stamps, Ints, float]:
    """The rows in order, the interval of each, and its length, which `given` may settle."""
    grid, offsets, own = stamps.table.grid, stamps.offsets, stamps.table.is_calltides
    if np.isnan(steady := stamps.wall - offsets).any():
        steady = steady_intervals(grid, stamps.wall, dated=stamps.dated, any_hour=own)
    elif np.ptp(offsets):
        grid.note("The clocks change during this period. The file's offsets from UTC say when.")
    elif not offsets.any() and not grid.choices.timezone:
        grid.note("The file's times are in UTC, and so are those shown here.")
    order = np.argsort(steady, kind="stable")
    stamps, steps = stamps.take(order), np.diff(steady[order]).round(3)
    for at in np.flatnonzero(steps == 0):
        raise _repeated(stamps, int(at))
    grid.note("The rows were put in order of time." * bool(np.any(np.diff(order) < 0)))
    stated, even = _stated_length(stamps, steps), steps.size and np.ptp(steps) <= _SLACK
    if not (stated or given or steps.size):
        fault = "has a single interval, so its length is not known."
        raise grid.error(f"{fault} Give it, such as --interval 30min.", "interval")
    interval: float = stated or (given if given and not even else mode(steps.tolist()))
    multiples = np.round(steps / interval)
    uneven = (np.abs(steps - multiples * interval) > _SLACK) | (multiples == 0)
    if not (stated or given or uneven.any()) and len(steps) >= _RUN:
        runs = np.lib.stride_tricks.sliding_window_view(multiples, _RUN)
        uneven[: len(runs)] = (runs[:, 0] > 1) & (np.ptp(runs, axis=1) == 0)
    for at in np.flatnonzero(uneven):
        raise stamps.column.error(
            at + 1,
            f"which is {spoken(steps[at])} after the time before it, but the other intervals last "
            f"{spoken(interval)}. Intervals must be equally long. Correct the time, or if rows "
            "with no calls were left out, give the true length with --interval.",
            "interval",
        )
    return stamps, np.append(0, np.cumsum(multiples)).astype(int), interval


def start_of(stamps: Stamps, slots: Ints, interval: float, given: float | None) -> object:
    """A scenario's `start`, which is a list only if the clocks change."""
    grid, wall = stamps.table.grid, stamps.wall - interval * (stamps.role == "end")
    if slots[-1] >= MAX_INTERVALS:
        fault = f"spans {slots[-1] + 1:,} intervals, above the limit of {MAX_INTERVALS:,}."
        advice = "Choose a day with --date, or use longer intervals."
        raise grid.error(f"{fault} {advice}", "date", stamps.labels.values())
    drift, every = wall - wall[0] - interval * slots, np.arange(slots[-1] + 1)
    if stretched := given and abs(given - interval) > _SLACK:
        taken = f"As asked, each was taken to last {spoken(given or 0)}, with the same calls."
        grid.note(f"The file's intervals last {spoken(interval)}. {taken}")

    def reading(seconds: float) -> datetime | time:
        return moment(seconds) if stamps.dated else moment(seconds).time()

    if stretched or np.abs(drift).max() < 60:
        return reading(wall[0])
    drift = drift[np.searchsorted(slots, every, "right") - 1]
    return [reading(seconds) for seconds in wall[0] + interval * every + drift]


def _stated_length(stamps: Stamps, steps: Floats) -> float | None:
    """The length that the rows' own ends give. 10:00-10:29 and 10:00-10:29:59 mean half an hour."""
    if not np.any((lengths := stamps.lengths.round(3)) > 0):
        return None
    lengths = np.where(lengths % 60 >= 59, np.ceil(lengths / 60) * 60, lengths)
    inclusive = (lengths % 300 == 240) & ~np.isin(lengths, steps)
    # A clock change, or a time with no AM or PM, moves an end by whole hours.
    lengths = (lengths + 60 * inclusive) % NOON
    usual = float(mode(lengths[lengths > 0].tolist() or [NOON]))
    small_hours = (stamps.wall % DAY > 0) & (stamps.wall % DAY <= 4 * 3600)
    changed = small_hours & np.isin((lengths - usual) % NOON, (3600, NOON - 3600))
    for at in np.flatnonzero((lengths >= 0) & (lengths != usual % NOON) & ~changed):
        fault = f"an interval of {spoken(stamps.lengths[at] or DAY)}, but the others last"
        advice = "Intervals must be equally long. Split or join the rows that differ."
        raise stamps.column.error(at, f"{fault} {spoken(usual)}. {advice}")
    return usual


def _repeated(stamps: Stamps, at: int) -> InputError:
    grid, rows = stamps.table.grid, stamps.table.rows[at : at + 2]
    fault = f"the same time as {grid.listing(rows[:1])}."
    for column in stamps.table.fields:
        (one, other), name = column.column(rows).cells, column.quoted
        if one != other and as_text(one)[:1].isalpha() and not is_number(other):
            way = f"give --map queue={name} --queue {shown(one)}"
            advice = f"The two differ in column {name}. To take one kind, {way}."
            return stamps.column.error(at + 1, f"{fault} {advice}", "map", f"queue={column.label}")
    advice = "Remove one of the two rows, or if they are of different days, add a date column."
    return stamps.column.error(at + 1, f"{fault} {advice}")
