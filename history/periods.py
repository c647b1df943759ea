"""The days and intervals into which a log is cut, and what happened in each."""

import re
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from functools import cached_property

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from ..model.call_log import ABANDONED, ANSWERED, FATES, CallLog, Calls
from ..model.clock import DAY, Clock
from ..model.errors import InputError, shown
from ..model.limits import MAX_INTERVALS
from ..model.values import spoken
from .spells import INSTANT

MAX_PERIODS = 5_000_000  # days times intervals
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True, eq=False)
class Periods:
    """The same intervals on each of some days: the rows and columns of every count."""

    history: CallLog
    days: Ints  # positions in `history.days`, rising
    interval: float
    first: int  # whole intervals from the day's beginning to the first one that is kept
    count: int

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.days), self.count

    @property
    def labels(self) -> list[str]:
        """The name of each day."""
        return [str(self.history.days[day]) for day in self.days]

    @cached_property
    def starts(self) -> list[str]:
        """The time of day at which each interval begins."""
        return Clock(
            None, np.arange(self.first, self.first + self.count, dtype=float) * self.interval
        ).labels()

    @property
    def edges(self) -> Floats:
        """Every boundary of every day, on the log's axis."""
        within = (self.first + np.arange(self.count + 1)) * self.interval
        return self.history.origins[self.days, None] + within

    @cached_property
    def calls(self) -> Calls:
        """The calls offered on these days."""
        return self.history.calls.where(self.chosen)

    @property
    def chosen(self) -> Flags:
        """Which of the log's calls those are."""
        return _offered(self.history, self.days)

    def clock_times(self, row: int) -> list[str]:
        """`starts` as the clock showed them on one day, which differ after it was changed."""
        elapsed = np.arange(self.first, self.first + self.count, dtype=float) * self.interval
        shown = self.history.on_the_clock(self.days[row], elapsed)
        return self.starts if (shown == elapsed).all() else Clock(None, shown).labels()

    def column(self, calls: Calls) -> Ints:
        """The interval in which each call came."""
        return (calls.arrival // self.interval - self.first).astype(int)

    def of(self, rows: Ints) -> "Periods":
        """Some of the days."""
        return replace(self, days=self.days[rows])

    def total(self, amounts: Floats | Flags) -> Floats:
        """Amounts, one for each of `calls`, summed by day and by interval of arrival."""
        sums = np.bincount(self._cells, amounts, len(self.days) * self.count)
        return sums.astype(float).reshape(self.shape)

    @cached_property
    def _cells(self) -> Ints:
        return np.searchsorted(self.days, self.calls.day) * self.count + self.column(self.calls)


@dataclass(frozen=True, eq=False)
class Counts:
    """Sums by day and by interval of arrival. The first five follow `FATES`."""

    answered: Floats
    abandoned: Floats
    balked: Floats
    blocked: Floats
    diverted: Floats
    answered_in_time: Floats
    queued: Floats  # callers who found no free agent and stayed
    answered_wait: Floats
    wait: Floats  # of all callers
    timed: Floats  # answered calls whose handle time is known
    handle: Floats
    handle_squares: Floats

    @property
    def offered(self) -> Floats:
        return self.answered + self.abandoned + self.balked + self.blocked + self.diverted

    def measures(self) -> dict[str, Floats]:
        """The service that callers got."""
        return {
            "abandon_rate": ratio(self.abandoned, self.offered),
            "service_level": ratio(self.answered_in_time, self.offered),
            "asa": ratio(self.answered_wait, self.answered),
        }

    def pooled(self) -> "Counts":
        """All days as one, with a value for each interval. Pooling again leaves one value."""
        return Counts(*(getattr(self, item.name).sum(axis=0) for item in fields(self)))

    def of(self, rows: Ints) -> "Counts":
        """Some of the days."""
        return Counts(*(getattr(self, item.name)[rows] for item in fields(self)))


def cut(history: CallLog, interval: float, day: object = None, weekdays: object = None) -> Periods:
    """The chosen days, from the first interval with a call to the last."""
    if not history.simulated and interval > DAY:
        raise InputError(f"interval is {spoken(interval)}, but must be at most a day. Try 30min.")
    days = np.arange(len(history.days))
    if day is not None and weekdays is not None:
        raise InputError("date and weekdays both choose days. Give one of them.")
    if day is not None:
        days = days[[_position(history, day)]]
    elif weekdays is not None:
        days = days[_falls_on(history, weekdays)]
    arrival = history.calls.arrival[_offered(history, days)]
    if not arrival.size:
        raise InputError(f"{history.name} has no calls on the days asked for. Choose other days.")
    first = 0 if history.simulated else int(arrival.min() // interval)
    count = int(arrival.max() // interval) + 1 - first
    if count > MAX_INTERVALS or count * len(days) > MAX_PERIODS:
        raise InputError(
            f"interval is {spoken(interval)}, which cuts {history.name} into "
            f"{count * len(days):,} intervals. The limit is {MAX_INTERVALS:,} a day and "
            f"{MAX_PERIODS:,} in all. Give a longer --interval."
        )
    return Periods(history, days, interval, first, count)


def count_calls(periods: Periods, answer_within: float) -> Counts:
    """What happened to the callers of each interval."""
    calls, total = periods.calls, periods.total
    answered, handle, wait = calls.fate == ANSWERED, np.nan_to_num(calls.handle), _waits(calls)
    return Counts(
        **{name: total(calls.fate == fate) for fate, name in enumerate(FATES)},
        answered_in_time=total(answered & (calls.wait <= answer_within + INSTANT)),
        queued=total((calls.wait > 0) | (calls.fate == ABANDONED)),
        answered_wait=total(wait * answered),
        wait=total(wait),
        timed=total(~np.isnan(calls.handle)),
        handle=total(handle),
        handle_squares=total(handle**2),
    )


def ratio(top: Floats, bottom: Floats) -> Floats:
    """One count over another, and NaN where there is nothing to divide by."""
    return np.divide(top, np.where(bottom > 0, bottom, np.nan))


def _waits(calls: Calls) -> Floats:
    """Each wait. A hang-up whose own is not logged gets the mean that its day implies."""
    waits, hung_up = np.nan_to_num(calls.wait), calls.fate == ABANDONED
    missing = np.isnan(calls.wait) & hung_up
    for day in np.unique(calls.day[missing]):
        own = calls.day == day
        held = waits[own & (calls.fate == ANSWERED)]
        waits[own & missing] = _implied_wait(held, int((own & hung_up).sum()))
    return waits


def _implied_wait(held: Floats, hang_ups: int) -> float:
    """The mean wait of those who hung up, from the waits of those who were answered.

    With exponential patience, each caller who held on for w stands for e^(w / patience) - 1 who
    did not. That gives the patience, and all waiting is patience times the hang-ups.
    """
    from scipy.optimize import brentq

    if not held.any():
        return 0.0
    most = np.log(2 + hang_ups) / held.max()
    rate = brentq(lambda rate: np.expm1(rate * held).sum() - hang_ups, 0, most)
    return max(float(1 / rate - held.sum() / hang_ups), 0.0)


def _offered(history: CallLog, days: Ints) -> Flags:
    return np.isin(history.calls.day, days) & (history.calls.arrival >= 0)


def _position(history: CallLog, day: object) -> int:
    labels = [str(label) for label in history.days]
    wanted = str(day.date() if isinstance(day, datetime) else day).strip()
    if wanted not in labels:
        kind = "dates" if history.dates else f"{history.day_word}s"
        raise InputError(
            f"date is {shown(wanted)}, but {history.name} has no calls on such a day. "
            f"Its {kind} run from {labels[0]} to {labels[-1]}: write one of them that way."
        )
    return labels.index(wanted)


def _falls_on(history: CallLog, weekdays: object) -> Flags:
    """Which days are among `weekdays`, such as "mon-fri" or "sat,sun"."""
    if not history.dates:
        raise InputError(f"{history.name} has no dates, so weekdays cannot choose. Leave it out.")
    text = ",".join(map(str, weekdays)) if isinstance(weekdays, list | tuple) else str(weekdays)
    wanted: set[int] = set()
    for part in text.split(","):
        ends = [_weekday(word, text) for word in re.split("[-–]", part, maxsplit=1)]
        wanted.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return np.array([date.weekday(day) in wanted for day in history.dates])


def _weekday(word: str, text: str) -> int:
    matches = [n for n, name in enumerate(WEEKDAYS) if name.startswith(word.strip().lower())]
    if len(matches) != 1:
        raise InputError(
            f"weekdays is {shown(text)}, in which {shown(word)} is not a day of the week. "
            "Write it like mon-fri, or sat,sun."
        )
    return matches[0]
