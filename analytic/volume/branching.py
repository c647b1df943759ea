"""A stretch of one queue at all its factors, in one compiled pass that uses every core.

At each factor, the states of all the day's factors move together. Their sum is that part's row.
"""

import os
from concurrent.futures import Executor

import numpy as np

from ...model.arrays import Floats, Ints
from ..chain.rows import Rows
from ..chain.rules import Day, Rules, rules_at
from ..chain.window import add_to
from ..stepping.sweep import Sweep, leaving_with_calls
from ..stepping.together import advance_together, take_off_together, trimmed_together, widened
from ..twins import ZERO, compiled
from .factors import Stretch
from .mixture import State, blend, leeways, within_reason

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_MOST_STATES, _MOST_INTERVALS = 200, 512  # each of which holds a window that spans all factors
_FOR_A_THREAD = 50_000  # states × intervals × branches


def can_branch(stretch: Stretch) -> bool:
    """Whether the stretch is small enough for `branch`."""
    return len(stretch.shares) <= _MOST_STATES and len(stretch.intervals) <= _MOST_INTERVALS


def branch(
    day: Day, stretch: Stretch, states: list[State], budget: float, pool: Executor
) -> tuple[list[State], float, Sweep]:
    """As `carry`, and also the mixture's rows. The ends have their error as well as the rows'."""
    count, joint = len(stretch.intervals), stretch.shares[:, None] * stretch.rule.weights
    first, starts = _stacked(states[:1] if stretch.opens_day else states)
    budgets = within_reason(budget * leeways(joint.sum(axis=0)))
    work = count * np.count_nonzero(joint) * starts.shape[1]
    threads = max(min(CORES, work // _FOR_A_THREAD, len(budgets) // 4), 1)
    logs = np.zeros((threads, count, 3))

    def run(thread: int) -> State:
        low, sums = _branches(
            day, stretch.intervals.start, stretch.rule.factors, joint, budgets,
            np.arange(thread, len(budgets), threads), first, starts, logs[thread],
        )  # fmt: skip
        return (0, low), sums

    others = pool.map(run, range(1, threads))
    (_, low), sums = blend([run(0), *others], np.ones((1, threads)))[0]
    errors, products, solves = logs.sum(axis=0).T
    masses = sums[count:].sum(axis=1)
    ends = [
        (low, end) for end in (sums[count:] + 1e-300) / (masses[:, None] + 1e-300 * len(sums[0]))
    ]
    opening = starts[0] if stretch.opens_day else stretch.shares @ starts
    rows = Rows.of([(first, opening), *((low, row) for row in sums[:count])])
    swept = Sweep(
        rows, errors, np.zeros(count), products.astype(np.int64), solves.astype(np.int64),
        np.zeros(count, bool),
    )  # fmt: skip
    return ends, float(np.abs(masses - stretch.shares).sum()), swept


def _stacked(states: list[State]) -> tuple[int, Floats]:
    low = min(first for first, _ in states)
    rows = np.zeros((len(states), max(first + len(p) for first, p in states) - low))
    for row, (first, p) in zip(rows, states, strict=True):
        row[first - low : first - low + len(p)] = p
    return low, rows


@compiled
def _branches(
    day: Day, start: int, factors: Floats, joint: Floats, budgets: Floats, chosen: Ints,
    lowest: int, states: Floats, logs: Floats,
) -> tuple[int, Floats]:  # fmt: skip
    """Summed over the `chosen` factors: a row for each interval, then an end for each day's factor.

    A single row of `states` stands for all. `logs` gets each interval's error, products and solves.
    """
    count, is_single = len(logs), len(states) == 1
    low, sums = lowest, np.zeros((count + len(joint), ZERO))
    used = np.empty(len(joint), np.int64)
    for j in chosen:
        weight, branches, budget = 0.0, 0, budgets[j]
        for d in range(len(joint)):
            weight, used[branches] = weight + joint[d, j], d
            branches += joint[d, j] > 0
        rows = np.zeros((1 if is_single else branches, states.shape[1]))
        for row in range(branches):
            target, source = (0, 0) if is_single else (row, used[row])
            add_to(ZERO, rows[target], ZERO, states[source], joint[used[row], j] / weight)
        first, rows, p, error = trimmed_together(lowest, rows, budget / 128)
        for place in range(count):
            i = start + place
            leaving = leaving_with_calls(day, i)
            if leaving > 0:
                first, rows, rounding = take_off_together(first, rows, day.agents[i - 1], leaving)
                first, rows, p, dropped = trimmed_together(first, rows, budget / 128)
                error += rounding + dropped
            given = rules_at(day, i)
            rules = Rules(
                factors[j] * given.arrival, given.service, given.abandonment, given.joining,
                given.agents, given.lines,
            )  # fmt: skip
            first, rows, added = advance_together(
                rules, first, rows, p, day.interval, budget * 13 / 16, logs[place, 1:]
            )
            first, rows, p, dropped = trimmed_together(first, rows, budget / 32)
            logs[place, 0] += weight * (error + added + dropped)
            low, sums = widened(low, sums, first, len(p))
            add_to(low, sums[place], first, p, weight)
            error = 0.0
        for row in range(branches):
            source, share = (0, joint[used[row], j]) if is_single else (row, weight)
            add_to(low, sums[count + used[row]], first, rows[source], share)
    return low, sums
