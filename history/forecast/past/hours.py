"""The opening hours of each kind of day as they are now, and which kinds are alike."""

from dataclasses import dataclass

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from .days import Days, runs, shares
from .schedule import HOLIDAY, KINDS, Schedule

_RECENT = 8  # days of each kind
_ALIKE = 0.12  # the share of calls that may come at other hours, for two kinds to be one family
_TELLING = 6  # calls: an empty stretch that should have had this many is closed


@dataclass(frozen=True, eq=False)
class Hours:
    """A row for each kind of day."""

    family: Ints  # kinds with much the same hours and peaks share a number. The busiest has 0
    usual: Floats  # rough calls in each interval, and 0 where the center is closed
    shown: Flags  # open, or listed by the history all the same

    @property
    def is_open(self) -> Flags:
        return self.usual > 0


def find_hours(days: Days, schedule: Schedule) -> Hours:
    """Read them from the latest days of each kind."""
    is_open, kinds = schedule.is_open[: len(days)], schedule.kind[: len(days)]
    # The first and the last day may be cut short, and a holiday may have hours of its own.
    whole = is_open & np.isin(np.arange(len(days)), (0, len(days) - 1), invert=True)
    whole &= (schedule.holiday[: len(days)] < 0) | (kinds >= HOLIDAY)
    latest = [
        np.flatnonzero((whole if (whole & (kinds == k)).any() else is_open) & (kinds == k))[
            -_RECENT:
        ]
        for k in range(KINDS)
    ]
    sums = np.array([_without_spikes(days.calls[rows]).sum(axis=0) for rows in latest])
    family, near = _families(days, sums), days.kernel(20)
    usual, shown = np.zeros(sums.shape), np.zeros(sums.shape, bool)
    for kind, rows in enumerate(latest):
        if not sums[kind].any():
            continue
        pooled = sums[family == family[kind]].sum(axis=0)
        is_on = ~_empty_stretches(pooled, days.interval)
        mean = sums[kind].sum() / len(rows)
        expected = mean * shares(is_on * (pooled @ near) / (is_on @ near + 1e-9))
        # Two days running, with no call where many were due, are a change of hours.
        for some, needed in ((rows, _TELLING), (rows[-2:], 4 * _TELLING)):
            for run in runs(days.calls[some].sum(axis=0) == 0):
                if len(some) > 1 and len(some) * expected[run].sum() >= needed:
                    is_on[run] = False
        own = (sums[kind] @ near + 3) / (len(rows) * (is_on * expected) @ near + 3)
        usual[kind] = is_on * np.maximum(expected * own, 1e-9)
        shown[kind] = is_on | (days.listed[rows[-3:]].mean(axis=0) > 0.5)
    return Hours(family, usual, shown)


def _without_spikes(calls: Floats) -> Floats:
    if len(calls) < 3:
        return calls
    return np.asarray(np.minimum(calls, 2 * np.sort(calls, axis=0)[-2] + 5))


def _families(days: Days, sums: Floats) -> Ints:
    """Busiest first, each kind joins the first family whose hourly shares are near its own."""
    hourly, family = days.hourly(sums), np.full(KINDS, -1)
    for kind in np.argsort(-hourly.sum(axis=1), kind="stable"):
        family[kind] = family.max() + 1
        for number in range(family[kind]):
            own, pooled = hourly[kind], hourly[family == number].sum(axis=0)
            chance = np.sqrt(shares(pooled + own) * (1 / (own.sum() + 1) + 1 / (pooled.sum() + 1)))
            apart = np.maximum(np.abs(shares(own) - shares(pooled)) - chance, 0).sum() / 2
            if apart < _ALIKE:
                family[kind] = number
                break
    return family


def _empty_stretches(calls: Floats, interval: float) -> Flags:
    """Stretches with no call that are too long, beside their neighbours, to be chance."""
    closed = np.zeros(len(calls), bool)
    for run in runs(calls == 0):
        length = run.stop - run.start
        around = calls[max(run.start - length, 0) : run.stop + length].sum()
        closed[run] = around >= 4 * _TELLING or length * interval >= 2 * 3600
    return closed
