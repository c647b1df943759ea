"""Which days the center opens, in the history and after it, and what kind of day each is."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ...model.arrays import Flags, Ints
from .days import Days, runs
from .public_holidays import Holidays

HOLIDAY = 7  # a kind of day, after the seven weekdays
KINDS = 8
_FEW_CALLS = 4  # a day that expects fewer may be open and get none


@dataclass(frozen=True, eq=False)
class Schedule:
    """An entry for each calendar day, from the history's first to the forecast's last."""

    dates: list[date]
    kind: Ints
    working: Flags  # its weekday is one on which the center opens
    is_open: Flags  # in the history: has data. After it: is expected to open
    holiday: Ints  # a number for each name, or -1
    holidays: Holidays


def make_schedule(days: Days, count: int, holidays: Holidays) -> Schedule:
    """The schedule of `count` days. The latest weeks say which weekdays are open."""
    past, weekday = len(days), days.weekdays(count)
    dates = [days.date(row) for row in range(count)]
    numbers = {name: number for number, name in enumerate(sorted(set(holidays.names.values())))}
    holiday = np.array([numbers.get(holidays.names.get(day, ""), -1) for day in dates])
    totals = days.calls.sum(axis=1)
    telling = holiday[:past] < 0
    for gap in runs(totals == 0):
        if gap.stop - gap.start >= 7:  # a missing week says nothing of any weekday
            telling[gap] = False

    working, is_open = np.zeros(count, bool), np.zeros(count, bool)
    for day in range(7):
        latest = totals[telling & (weekday[:past] == day)][-8:]
        sparse = latest.any() and latest.max() < 2 * _FEW_CALLS and latest.mean() < _FEW_CALLS
        if sparse or (latest.any() and np.mean(latest[-4:] > 0) >= 0.5):
            working[weekday == day] = True
            is_open[:past] |= (weekday[:past] == day) & ((totals > 0) | (sparse & telling))

    earlier = np.flatnonzero(working[:past] & (holiday[:past] >= 0))
    is_open[past:] = working[past:]
    for row in past + np.flatnonzero(working[past:] & (holiday[past:] >= 0)):
        same = earlier[holiday[earlier] == holiday[row]]
        if same.size:
            is_open[row] = is_open[same[-1]]
        elif earlier.size and not is_open[earlier].any():
            # Staffing a closed day wastes a plan. Not staffing an open one loses every call.
            is_open[row] = not holidays.is_kept_everywhere(dates[row])
    kind = np.where((holiday >= 0) & is_open[earlier].any(), HOLIDAY, weekday)
    return Schedule(dates, kind, working, is_open, holiday, holidays)
