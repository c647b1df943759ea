"""The intervals that say nothing of ordinary demand: gaps, outages and spikes."""

from dataclasses import dataclass

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from .days import Days, runs, shares
from .hours import Hours
from .schedule import HOLIDAY, Schedule

_SILENCE = 12  # calls: a stretch that should have had this many, and has none, is a gap
_UNFINISHED = 6  # calls: a last day that still has this many to come is not over
_NEIGHBOURS = 5
_FAR, _FACTOR = 5.0, 1.6  # an odd period is off by this many deviations, and by this factor


@dataclass(frozen=True, eq=False)
class Cleaned:
    """Flags for each day and interval."""

    known: Flags  # within the opening hours, and not in a gap
    ordinary: Flags  # known, and neither a spike nor a slump
    stop: int | None  # the first interval that the last day has not reached, if it is not over


def clean(days: Days, schedule: Schedule, hours: Hours) -> Cleaned:
    """Judge every interval."""
    kinds = schedule.kind[: len(days)]
    usual = hours.usual[kinds] * schedule.is_open[: len(days), None]
    known = usual > 0
    # A quiet day has longer silences.
    seen = (usual * (days.calls > 0)).sum(axis=1)
    quiet = np.minimum(days.calls.sum(axis=1) / np.maximum(seen, 1e-9), 1)
    for row in np.flatnonzero((known & (days.calls == 0)).any(axis=1) & (seen > 0)):
        due = np.cumsum(np.append(0, usual[row] * quiet[row]))
        for run in runs(days.calls[row] == 0):
            if due[run.stop] - due[run.start] >= _SILENCE:
                known[row, run] = False

    reached = int(np.flatnonzero(days.listed[-1])[-1]) + 1
    with_calls = int(np.flatnonzero(days.calls[-1])[-1]) + 1
    stop = None
    if usual[-1, reached:].sum() >= _UNFINISHED:
        stop = reached - days.ends_ragged
    elif usual[-1, with_calls:].sum() >= _SILENCE:  # an export that fills the future with zeros
        stop = with_calls - 1
    if stop is not None:
        known[-1, stop:] = False
    return Cleaned(known, known & ~_odd(days, kinds, hours.family[kinds], known), stop)


def _odd(days: Days, kinds: Ints, families: Ints, known: Flags) -> Flags:
    """Periods unlike those of the nearest days, both of their own kind and of their family."""
    firsts = np.arange(0, known.shape[1], days.per_period)
    calls = np.add.reduceat(days.calls * known, firsts, axis=1)
    counted = np.add.reduceat(known, firsts, axis=1, dtype=int)
    odd = np.repeat((kinds < HOLIDAY)[:, None], len(firsts), axis=1)
    for groups in (kinds, families):
        for group in np.unique(groups):
            rows = np.flatnonzero((groups == group) & known.any(axis=1))
            if len(rows) >= 3:
                odd[rows] &= _unlike_neighbours(calls[rows], counted[rows])
            elif groups is families:
                odd[rows] = False
    return np.repeat(odd, days.per_period, axis=1)[:, : known.shape[1]]


def _unlike_neighbours(calls: Floats, counted: Ints) -> Flags:
    width = min(_NEIGHBOURS, len(calls))
    first = np.clip(np.arange(len(calls)) - width // 2, 0, len(calls) - width)
    rates = shares(calls / np.maximum(counted, 1))
    usual = np.median(rates[first[:, None] + np.arange(width)], axis=1) * counted

    # The day's own level is the median of its periods' levels, which a spike does not move.
    levels = calls / np.maximum(usual, 1e-9)
    order = np.argsort(levels, axis=1)
    weight = np.cumsum(shares(np.take_along_axis(usual, order, axis=1)), axis=1)
    middle = np.take_along_axis(order, (weight >= 0.5).argmax(axis=1)[:, None], axis=1)
    expected = usual * np.take_along_axis(levels, middle, axis=1)

    misses = 2 * np.abs(np.sqrt(calls + 1) - np.sqrt(expected + 1))  # 1 is usual, by chance alone
    scale = max(float(np.quantile(misses[counted > 0], 0.9)) / 1.645, 1.0)
    far_off = np.abs(np.log((calls + 1) / (expected + 1))) > np.log(_FACTOR)
    return np.asarray((misses > _FAR * scale) & far_off)
