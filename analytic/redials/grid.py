"""Uniformization on a grid of chances, with a row for each r and a column for each k.

Each row has a span of columns, outside which it is zero. A tick widens the spans by a state, and
their negligible ends are then dropped, so the work follows the cloud of probability.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Ints
from ..chain.rules import Rules
from ..twins import compiled, fast_form_of, shared

LANES = 16  # the fast loop rounds a span up to this, so the grid needs as many spare columns
DONE, TOO_SLOW, TOO_NARROW = 0, 1, 2


class Moves(NamedTuple):
    """Chances in one tick, for each column. Those of a redial are for each caller in r."""

    enter: Floats  # a first try: k + 1
    retry: Floats  # a first try fails, to ring again: r + 1
    leave: Floats  # k - 1
    hang_up: Floats  # to ring again: k - 1, r + 1
    stay: Floats
    redial_enters: Floats  # k + 1, r - 1
    redial_ends: Floats  # it fails for good: r - 1
    redial_moves: Floats  # either
    full: int  # the first column in which a try can fail


def moves_of(rules: Rules, redial: float, ringing: float, k: Ints, rate: float) -> Moves:
    """The moves from the states k, if each caller in r rings at the rate `ringing`."""
    full, k = int(min(rules.agents, rules.lines) - k[0]), np.maximum(k, 0)
    admitted = np.where(k < rules.agents, 1, rules.joining) * (k < rules.lines)
    busy = np.minimum(k, rules.agents)
    impatient = (k - busy) * (rules.abandonment / rate)
    enter, retry = (rules.arrival / rate * share for share in (admitted, redial * (1 - admitted)))
    leave, hang_up = busy * (rules.service / rate) + (1 - redial) * impatient, redial * impatient
    enters, ends = (ringing / rate * share for share in (admitted, (1 - redial) * (1 - admitted)))
    stay = 1 - (enter + retry + leave + hang_up)
    return Moves(enter, retry, leave, hang_up, stay, enters, ends, enters + ends, full)


def spans_of(p: Floats) -> Ints:
    """Each row's first column that is not zero, and the one after its last."""
    used = p > 0
    spans = np.array([used.argmax(axis=1), p.shape[1] - used[:, ::-1].argmax(axis=1)]).T
    spans[~used.any(axis=1)] = p.shape[1], 0
    return np.ascontiguousarray(spans)


def run(
    now: Floats, spans: Ints, lowest: int, moves: Moves, weights: Floats, allowance: float,
    end: Floats, sums: Floats,
) -> tuple[int, float]:  # fmt: skip
    """Add `weights[n]` × the nth iterate to `end`. Returns how that ended, and the mass dropped.

    Row 0 is r = `lowest`. For each n, `sums` gets the law of k, and the same weighted by r.
    """
    following, credit, dropped = np.zeros(now.shape), allowance / 8, 0.0
    for n in range(len(weights)):
        credit += allowance * 7 / 8 / len(weights)
        lost = _prune(now, following, spans, credit)
        credit, dropped = credit - lost, dropped + lost
        outcome = _check(spans, lowest, moves)
        if outcome != DONE:
            return outcome, dropped
        _record(now, spans, lowest, weights[n], end, sums[n, 0], sums[n, 1])
        _tick(now, spans, lowest, moves, following)
        now, following = following, now
    return DONE, dropped


def _prune(now: Floats, other: Floats, spans: Ints, credit: float) -> float:
    """Drop at most `credit` of mass. Outside the spans, both grids are left zero."""
    box = _box(spans, 0)
    small = now[box] < credit / now[box].size
    lost = float(now[box][small].sum())
    now[box][small] = other[box] = 0
    spans[box[0]] = spans_of(now[box[0]])
    return lost


@fast_form_of(_prune)
def _prune_ends(now: Floats, other: Floats, spans: Ints, credit: float) -> float:
    lost, rows = 0.0, 1
    for row in range(len(spans)):
        rows += spans[row, 0] < spans[row, 1]
    for row in range(len(spans)):
        low, high = spans[row, 0], spans[row, 1]
        while low < high and now[row, low] * 8 * rows <= credit - lost:
            lost += now[row, low]
            now[row, low] = other[row, low] = 0.0
            low += 1
        while low < high and now[row, high - 1] * 8 * rows <= credit - lost:
            high -= 1
            lost += now[row, high]
            now[row, high] = other[row, high] = 0.0
        spans[row, 0], spans[row, 1] = (low, high) if low < high else (now.shape[1], 0)
    return lost


def _check(spans: Ints, lowest: int, moves: Moves) -> int:
    """Whether a tick would leave the grid, or some state is left faster than the clock ticks."""
    rows = np.flatnonzero(spans[:, 0] < spans[:, 1])
    low, high = spans[rows].T
    if min(rows[0], low.min(), len(spans) - 1 - rows[-1], len(moves.stay) - LANES - high.max()) < 2:
        return TOO_NARROW
    k = np.arange(low.min(), high.max())
    stay = moves.stay[k] - (lowest + rows[:, None]) * moves.redial_moves[k]
    return TOO_SLOW if ((stay < 0) & (k >= low[:, None]) & (k < high[:, None])).any() else DONE


@fast_form_of(_check)
def _check_ends(spans: Ints, lowest: int, moves: Moves) -> int:
    for row in range(len(spans)):
        low, high = spans[row, 0], spans[row, 1]
        if low < high:
            if min(row, low, len(spans) - 1 - row, len(moves.stay) - LANES - high) < 2:
                return TOO_NARROW
            # Arrivals never rise with k, and departures never fall.
            arriving = (
                moves.enter[low] + moves.retry[low] + (lowest + row) * moves.redial_moves[low]
            )
            if arriving + moves.leave[high - 1] + moves.hang_up[high - 1] > 1:
                return TOO_SLOW
    return DONE


def _record(
    now: Floats, spans: Ints, lowest: int, weight: float, end: Floats, law: Floats, by_r: Floats
) -> None:
    rows, columns = box = _box(spans, 0)
    end[box] += weight * now[box]
    law[columns] = now[box].sum(axis=0)
    by_r[columns] = (lowest + np.arange(rows.start, rows.stop)) @ now[box]


@fast_form_of(_record)
def _record_spans(
    now: Floats, spans: Ints, lowest: int, weight: float, end: Floats, law: Floats, by_r: Floats
) -> None:
    for row in range(len(spans)):
        span, r = _in_lanes(spans[row, 0], spans[row, 1]), float(lowest + row)
        for k in span:
            law[k] += now[row, k]
            by_r[k] += r * now[row, k]
        if weight > 0:
            for k in span:
                end[row, k] += weight * now[row, k]


def _tick(now: Floats, spans: Ints, lowest: int, moves: Moves, following: Floats) -> None:
    rows, k = _box(spans, 1)
    fewer, more, below, above = (_shifted(axis, by) for axis in (rows, k) for by in (-1, 1))
    r = lowest + np.arange(rows.start, rows.stop)[:, None]
    redials = moves.redial_enters[below] * now[more, below] + moves.redial_ends[k] * now[more, k]
    following[rows, k] = (
        (moves.stay[k] - r * moves.redial_moves[k]) * now[rows, k]
        + moves.enter[below] * now[rows, below]
        + moves.leave[above] * now[rows, above]
        + moves.retry[k] * now[fewer, k]
        + moves.hang_up[above] * now[fewer, above]
        + (r + 1) * redials
    )
    spans[rows] = k.start, k.stop


@fast_form_of(_tick)
def _tick_spans(now: Floats, spans: Ints, lowest: int, moves: Moves, following: Floats) -> None:
    """In two loops, since one that reads more arrays than these is not vectorized."""
    enter, retry, leave, hang_up, stay, redial_enters, redial_ends, redial_moves, full = moves
    before, one = (now.shape[1], 0), np.uint64(1)
    for row in range(1, len(spans) - 1):
        low = min(spans[row, 0] - 1, spans[row + 1, 0], before[0] - 1)
        high = max(spans[row, 1] + 1, spans[row + 1, 1] + 1, before[1])
        before = spans[row, 0], spans[row, 1]
        if low >= high:
            continue
        spans[row, 0], spans[row, 1] = low, high
        r, fewer, same, more, out = (
            float(lowest + row),
            now[row - 1],
            now[row],
            now[row + 1],
            following[row],
        )
        for k in _in_lanes(low, high):
            out[k] = (
                (stay[k] - r * redial_moves[k]) * same[k]
                + enter[k - one] * same[k - one]
                + leave[k + one] * same[k + one]
                + (r + 1) * redial_enters[k - one] * more[k - one]
            )
        for k in _in_lanes(max(low, full), high):
            out[k] += (
                retry[k] * fewer[k]
                + hang_up[k + one] * fewer[k + one]
                + (r + 1) * redial_ends[k] * more[k]
            )


@shared
def _in_lanes(low: int, high: int) -> range:
    """A span, rounded up to whole vectors. Unsigned indices spare numba a test for negatives."""
    return range(np.uint64(low), np.uint64(low + max(high - low + LANES - 1, 0) // LANES * LANES))


def _box(spans: Ints, margin: int) -> tuple[slice, slice]:
    rows = np.flatnonzero(spans[:, 0] < spans[:, 1])
    low, high = spans[rows, 0].min(), spans[rows, 1].max()
    return slice(rows[0] - margin, rows[-1] + 1 + margin), slice(low - margin, high + margin)


def _shifted(axis: slice, by: int) -> slice:
    return slice(axis.start + by, axis.stop + by)


compiled_run = compiled(run)
