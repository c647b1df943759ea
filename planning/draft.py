"""A plan under revision. A change is tested by solving again only the blocks that feel it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..analytic.callers.following import follow_callers
from ..analytic.callers.table import amounts_of, deadlines_of
from ..analytic.chain.rows import Rows
from ..analytic.chain.rules import day_of
from ..analytic.sizing import SMALLEST_BUDGET
from ..analytic.stepping.sweep import Accuracy, sweep
from ..model.arrays import Ints
from .goal import Amounts, Goal
from .overrun import Row, calls_overrunning, time_to_finish

_UNFELT = 1e-8  # the change in a distribution, or in a block's callers, that is followed no further


@dataclass(frozen=True, eq=False)
class Solved:
    """One block under one staffing."""

    rows: Rows
    sums: Amounts
    overrun: float  # seconds
    met: bool


class BlockSolver:
    """Solves parts of the day under `agents`, an array by interval that its user changes."""

    def __init__(self, goal: Goal, agents: Ints) -> None:
        self.goal = goal
        # The amounts depend on a scenario's agents only by whether any are left at the end.
        self._scenarios = [goal.scenario.replace(agents=last) for last in (0, 1)]
        self._day = day_of(self._scenarios[0])._replace(agents=agents.astype(np.int64))
        self._accuracy = Accuracy(max(_UNFELT / 2 / len(agents), SMALLEST_BUDGET))
        self._time_to_finish = time_to_finish(self._day)
        self.agents = self._day.agents
        self.opening: Row = (goal.scenario.initial, np.ones(1))

    def rows(self, intervals: range, start: Row) -> Rows:
        """The distribution at each boundary of `intervals`."""
        return sweep(self._day, start, self._accuracy, intervals).rows

    def sums(self, intervals: range, rows: Rows) -> Amounts:
        """What the callers of `intervals` meet, which later agents have a part in."""
        scenario = self._scenarios[min(self.agents[-1], 1)]
        callers = follow_callers(self._day, rows, deadlines_of(scenario), intervals)
        amounts = amounts_of(scenario, callers, intervals.start)
        amounts["agent_seconds"] = self.agents[intervals] * amounts["seconds"]
        return {name: values.sum(keepdims=True) for name, values in amounts.items()}

    def judge(self, block: int, rows: Rows) -> Solved:
        """The block whose distributions are `rows`."""
        intervals = self.goal.intervals(block)
        sums = self.sums(intervals, rows)
        calls = calls_overrunning(self._day, intervals, lambda i: rows[i + 1 - intervals.start])
        overrun = float(calls @ self._time_to_finish[intervals])
        return Solved(rows, sums, overrun, not self.goal.missed(sums, block)[0])

    def solve(self, block: int, start: Row) -> Solved:
        """The block, from the distribution at its start."""
        return self.judge(block, self.rows(self.goal.intervals(block), start))


class Draft:
    """A staffing that meets every target, and takes only changes that keep it so."""

    def __init__(self, goal: Goal, agents: Ints) -> None:
        self._solver = BlockSolver(goal, agents)
        self._blocks: list[Solved] = []
        for block in range(len(goal)):
            self._blocks.append(self._solver.solve(block, self._start(block)))
        self.goal = goal
        self.obstacle: int | None = None  # the block that the last change failed in

    @property
    def agents(self) -> Ints:
        """A copy of the agents in each interval."""
        return self._solver.agents.copy()

    @property
    def seconds(self) -> float:
        """Agents' time, with the overrun."""
        scheduled = self._solver.agents.sum() * self.goal.scenario.interval
        return float(scheduled + sum(block.overrun for block in self._blocks))

    def attempt(self, agents: Ints, only_if_shorter: bool = False) -> bool:
        """Take these agents if every block still meets its targets, and say whether it does."""
        before, felt = self.agents, {}
        self._solver.agents[:] = agents
        self.obstacle = None
        for block, solved in self._felt(agents - before):
            if not solved.met:
                self.obstacle = block
                break
            felt[block] = solved
        added = (agents - before).sum() * self.goal.scenario.interval
        added += sum(solved.overrun - self._blocks[b].overrun for b, solved in felt.items())
        if self.obstacle is not None or (only_if_shorter and added > -1e-3):
            self._solver.agents[:] = before
            return False
        for block, solved in felt.items():
            self._blocks[block] = solved
        return True

    def _start(self, block: int) -> Row:
        return self._blocks[block - 1].rows[-1] if block else self._solver.opening

    def _felt(self, change: Ints) -> Iterator[tuple[int, Solved]]:
        """Every block that feels the change, with those that are likeliest to fail first."""
        solver, goal = self._solver, self.goal
        changed = np.flatnonzero(goal.summed(np.abs(change))).tolist()
        if not changed:
            return
        lowered = goal.summed(np.minimum(change, 0)) < 0
        start, others = self._start(changed[0]), []
        for block in range(changed[0], len(goal)):
            rows = solver.rows(goal.intervals(block), start)
            start = rows[-1]
            if lowered[block] or block > changed[-1]:
                yield block, solver.judge(block, rows)
            else:
                others.append((block, rows))
            if block > changed[-1] and _distance(start, self._blocks[block].rows[-1]) < _UNFELT:
                break
        for block, rows in others:
            yield block, solver.judge(block, rows)
        for block in reversed(range(changed[0])):  # their callers may wait into the change
            solved = solver.judge(block, self._blocks[block].rows)
            yield block, solved
            if _shields_earlier_callers(self._blocks[block].sums, solved.sums):
                break


def _distance(one: Row, other: Row) -> float:
    """In L1."""
    low = min(one[0], other[0])
    difference = np.zeros(max(first + len(p) for first, p in (one, other)) - low)
    for sign, (first, p) in ((1, one), (-1, other)):
        difference[first - low : first - low + len(p)] += sign * p
    return float(np.abs(difference).sum())


def _shields_earlier_callers(before: Amounts, after: Amounts) -> bool:
    """First come, first served: if a block's callers feel no change, those ahead feel none."""
    admitted = float((after["answered"] + after["abandoned"])[0])
    return admitted > 1e-3 and all(
        math.isclose(before[name][0], after[name][0], rel_tol=_UNFELT, abs_tol=_UNFELT * admitted)
        for name in after
    )
