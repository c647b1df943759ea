"""Which days the center opens, in the history and after it, and what kind of day each is."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from .days import Days, runs
from .public_holidays import Holidays

HOLIDAY, EVE = 7, 8  # kinds of day, after the seven weekdays: open, but unlike their weekday
KINDS = 9
_CLOSED, _USUAL = -1, -2  # what else may become of a day
_FEW_CALLS = 4  # a day that expects fewer may be open and get none
_STRAY = 0.03  # of a weekday's usual calls: so few come even when it is closed
_UNLIKE = 0.2  # the share of two days' calls that the other lacks, hour by hour


@dataclass(frozen=True, eq=False)
class Schedule:
    """An entry for each calendar day, from the history's first to the forecast's last."""

    dates: list[date]
    kind: Ints  # whose hours and shape it has
    level: Ints  # whose total it has: after a day off, that of the week's first day
    working: Flags  # its weekday is one on which the center opens
    is_open: Flags  # in the history: has data. After it: is expected to open
    holiday: Ints  # a number for each name, or -1
    is_off: Flags  # a holiday that the center does not work through
    is_doubtful: Flags  # a major holiday, of which the history does not say if it is worked
    holidays: Holidays

    @property
    def is_year_end(self) -> Flags:
        """From Christmas Eve to New Year's Eve, unless the holidays given have no Christmas."""
        kept = not self.holidays.country or any(
            (day.month, day.day) == (12, 25) for day in self.holidays.names
        )
        return np.array([kept and (day.month, day.day) >= (12, 24) for day in self.dates])


def make_schedule(days: Days, count: int, holidays: Holidays) -> Schedule:
    """The schedule of `count` days. Holidays and their eves go as earlier ones went."""
    past, weekday = len(days), days.weekdays(count)
    dates = [days.date(row) for row in range(count)]
    numbers = {name: number for number, name in enumerate(sorted(set(holidays.names.values())))}
    holiday = np.array([numbers.get(holidays.names.get(day, ""), -1) for day in dates])
    working, is_open = _open_days(days, weekday, holiday)
    weeks = _Weeks(days.hourly(days.calls), weekday, is_open[:past] & (holiday[:past] < 0))
    full = weeks.full_days()
    is_full = full[weekday] & working

    fate, doubtful = np.where(is_open, _USUAL, _CLOSED), np.zeros(count, bool)
    rows = np.flatnonzero(is_full[:past] & (holiday[:past] >= 0))
    for row in rows[is_open[rows]]:
        if weeks.is_unlike(int(row)):
            fate[row] = HOLIDAY
    for row in past + np.flatnonzero(working[past:] & (holiday[past:] >= 0)):
        major = holidays.is_major(dates[row])
        same = rows[holiday[rows] == holiday[row]][-1:]
        alike = list(same) or [r for r in rows if holidays.is_major(dates[r]) == major]
        fate[row] = _holiday_fate(fate[alike])
        always_worked = bool(alike) and (fate[alike] == _USUAL).all()
        doubtful[row] = major and fate[row] == _USUAL and not always_worked
        if fate[row] == HOLIDAY and not is_full[row]:
            fate[row] = _USUAL
    is_open = fate != _CLOSED
    is_off = working & (holiday >= 0) & (fate != _USUAL)

    eves = np.flatnonzero(is_off[1:] & (is_full & is_open & ~is_off)[:-1])
    for row in eves:
        if row < past:
            fate[row] = EVE if weeks.is_unlike(int(row)) else _USUAL
        elif (earlier := eves[eves < past]).size:
            same = earlier[holiday[earlier + 1] == holiday[row + 1]][-1:]
            fate[row] = (
                EVE if np.mean(fate[same if same.size else earlier] == EVE) > 0.5 else _USUAL
            )
    kind = np.where(fate >= 0, fate, weekday)

    level, firsts = kind.copy(), np.flatnonzero(full & ~np.roll(full, 1))
    if len(firsts) == 1:
        resumes = (is_off | doubtful)[:-1] & (is_full & (fate == _USUAL) & ~doubtful)[1:]
        level[1:][resumes] = firsts[0]
    return Schedule(dates, kind, level, working, is_open, holiday, is_off, doubtful, holidays)


def _open_days(days: Days, weekday: Ints, holiday: Ints) -> tuple[Flags, Flags]:
    """`working` and `is_open`, before any holiday to come. The latest weeks decide."""
    past, totals = len(days), days.calls.sum(axis=1)
    telling = holiday[:past] < 0
    for day in range(7):
        same = totals[:-1][day::7]  # a view. The last day may have only just begun
        same[same < _STRAY * np.median(same if same.size else 0)] = 0
    for gap in runs(totals == 0):
        if gap.stop - gap.start >= 7:  # a missing week says nothing of any weekday
            telling[gap] = False
    working, is_open = np.zeros(len(weekday), bool), np.zeros(len(weekday), bool)
    for day in range(7):
        latest = totals[telling & (weekday[:past] == day)][-8:]
        sparse = latest.any() and latest.max() < 2 * _FEW_CALLS and latest.mean() < _FEW_CALLS
        # Two weeks running may be Christmas and New Year. Three are a change.
        if sparse or (latest[-3:].sum() > 0 and (latest[-1] > 0 or np.mean(latest > 0) >= 0.5)):
            working[weekday == day] = True
            is_open[:past] |= (weekday[:past] == day) & ((totals > 0) | (sparse & telling))
    is_open[past:] = working[past:]
    return working, is_open


def _holiday_fate(earlier: Ints) -> int:
    """Staffing a closed day wastes a plan, but not staffing an open one loses every call."""
    if 2 * (earlier == _USUAL).sum() >= len(earlier):
        return _USUAL
    if (earlier == _CLOSED).all():
        return _CLOSED
    return HOLIDAY if (earlier == HOLIDAY).any() else _USUAL


@dataclass(frozen=True, eq=False)
class _Weeks:
    """The history's ordinary days, hour by hour, to hold other days against."""

    calls: Floats
    weekday: Ints
    ordinary: Flags

    def _near(self, row: int) -> Floats:
        """The usual calls of each weekday at about that time."""
        usual = np.zeros((7, self.calls.shape[1]))
        for day in range(7):
            rows = np.flatnonzero(self.ordinary & (self.weekday[: len(self.calls)] == day))
            if rows.size:
                nearest = rows[np.argsort(np.abs(rows - row), kind="stable")[:5]]
                usual[day] = np.median(self.calls[nearest], axis=0)
        return usual

    def full_days(self) -> Flags:
        """The weekdays that are neither closed nor quiet."""
        totals = self._near(len(self.calls)).sum(axis=1)
        return np.asarray(totals >= 0.5 * np.sort(totals)[-2])

    def is_unlike(self, row: int) -> bool:
        """Whether a day is far from its weekday, beyond chance."""
        usual, own = self._near(row)[self.weekday[row]], self.calls[row]
        if row == len(self.calls) - 1:  # the last day may not be over
            usual, own = (part[: np.flatnonzero(own)[-1]] for part in (usual, own))
        apart = np.maximum(np.abs(own - usual) - np.sqrt(own + usual) / 2, 0)
        return bool(apart.sum() > _UNLIKE * (own + usual).sum())
