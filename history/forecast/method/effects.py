"""What moves a day's total: each effect is a covariance between the logs of two days' totals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from ..past.schedule import Schedule

YEAR = 365.25


@dataclass(frozen=True)
class Effect:
    """`size` is its usual standard deviation: a first guess, which the history then corrects."""

    name: str
    size: float
    covariance: Floats


def effects(schedule: Schedule, rows: Ints, past: int, unlike_most: Flags) -> list[Effect]:
    """The effects among the days `rows`, of which the first `past` are in the history."""
    apart = np.abs(rows[:, None] - rows)
    lags = np.arange(apart.max() + 1.0)

    def by_lag(correlation: Callable[[Floats], Floats]) -> Floats:
        return np.asarray(correlation(lags)[apart])

    def both(amounts: Floats | Flags) -> Floats:
        return np.outer(amounts[rows], amounts[rows]).astype(float)

    def same(labels: Ints) -> Floats:
        return np.asarray(labels[rows, None] == labels[rows], float)

    weekday, itself, name = same(schedule.level), np.eye(len(rows)), same(schedule.holiday)
    off, holiday = schedule.is_off, schedule.holiday >= 0
    eve, next_name = np.roll(off, -1) & ~off, same(np.roll(schedule.holiday, -1))
    date = same(np.array([day.day for day in schedule.dates]))
    shut = schedule.working & ~schedule.is_open & ~holiday
    after = _following(schedule, off | schedule.is_doubtful)
    found = [
        Effect("day", 0.04, itself),
        Effect("quiet days", 0.04, np.diag(unlike_most.astype(float))),
        Effect("level", 0.04, by_lag(lambda lag: np.exp(-lag / 4))),
        Effect("level", 0.05, by_lag(lambda lag: np.exp(-lag / 40))),
        Effect("level", 0.06, by_lag(lambda lag: (1 + lag / 120) * np.exp(-lag / 120))),
        Effect("weekday", 0.02, weekday * by_lag(lambda lag: np.exp(-lag / 90))),
        Effect("month", 0.04, both(_turn_of_month(schedule))),
        Effect("month", 0.02, _day_of_month(schedule, rows)),
        Effect("month", 0.007, date),
        Effect("holiday", 0.2, both(off) * (name + itself / 2)),
        Effect("holiday", 0.06, both(holiday & ~off) * (1 + name + itself / 4)),
        Effect("holiday", 0.3, both(schedule.is_doubtful) * itself),
        Effect("eve", 0.05, both(eve) * (1 + next_name + itself / 4)),
        Effect("year end", 0.15, both(schedule.is_year_end) * (1 + date / 2 + itself / 4)),
        Effect("after", 0.1, both(after) * (1 + same(schedule.kind) / 4 + itself / 8)),
        Effect("after", 0.08, both(_following(schedule, shut)) * (1 + itself / 2)),
    ]
    if rows[past - 1] - rows[0] >= YEAR:
        from_a_year = np.abs((lags + YEAR / 2) % YEAR - YEAR / 2)
        for size, days in ((0.05, 30), (0.02, 5)):
            found.append(Effect("season", size, np.exp(-0.5 * (from_a_year / days) ** 2)[apart]))
        months = np.array([day.month for day in schedule.dates])
        found.append(Effect("season", 0.02, same(months)))
    return [effect for effect in found if effect.covariance.any()]


def _following(schedule: Schedule, marked: Flags) -> Floats:
    """1 on the first open day after a marked one, and a half on the second."""
    ordinary = np.flatnonzero(schedule.is_open & ~marked)
    places = np.searchsorted(ordinary, np.flatnonzero(marked))
    amounts = np.zeros(len(marked))
    for later, amount in ((1, 0.5), (0, 1.0)):
        amounts[ordinary[places[places + later < len(ordinary)] + later]] = amount
    return amounts


def _turn_of_month(schedule: Schedule) -> Floats:
    """1 on a month's first working day, and less on the one before and the three after."""
    working = np.flatnonzero(schedule.working)
    months = np.array([schedule.dates[row].month for row in working])
    firsts = np.diff(months, prepend=months[0]) != 0
    amounts = np.zeros(len(schedule.dates))
    amounts[working] = np.convolve(firsts, [0.7, 1, 0.8, 0.5, 0.2])[1 : len(working) + 1]
    return amounts


def _day_of_month(schedule: Schedule, rows: Ints) -> Floats:
    """Days at about the same place in their months are alike, as when bills go out."""
    dates = np.array([schedule.dates[row] for row in rows], "datetime64[D]")
    months = dates.astype("datetime64[M]")
    lengths = (months + np.timedelta64(1, "M")).astype("datetime64[D]") - months
    angle = 2 * np.pi * ((dates - months) / lengths)
    cosine = np.outer(np.cos(angle), np.cos(angle)) + np.outer(np.sin(angle), np.sin(angle))
    return np.asarray(np.exp((cosine - 1) / (2 * np.pi * 1.5 / 30.4) ** 2))  # about 1.5 days wide
