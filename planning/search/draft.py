"""A plan under revision. A change is tested by solving again only the blocks that feel it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields

import numpy as np

from ...analytic.callers.following import Callers, follow_callers
from ...analytic.callers.table import amounts_of, deadlines_of
from ...analytic.chain.rows import Rows
from ...analytic.chain.rules import day_of
from ...analytic.sizing import SMALLEST_BUDGET
from ...analytic.stepping.sweep import Accuracy, sweep
from ...model.arrays import Floats, Ints
from ..goal import Amounts, Goal
from ..judging.overrun import Row, calls_overrunning, time_to_finish
from ..stand_in import is_plain

_UNFELT = 1e-8  # the change in a distribution, or in a block's callers, that is followed no further
_UNFELT_IF_ROUGH = 1e-4  # the same, for a stand-in that is not the day itself
Start = list[Row]  # for each version of the stand-in


@dataclass(frozen=True, eq=False)
class Solved:
    """One block under one staffing."""

    rows: list[Rows]  # for each version of the stand-in
    sums: Amounts
    overrun: float  # seconds
    met: bool

    @property
    def end(self) -> Start:
        """What the next block starts from."""
        return [rows[-1] for rows in self.rows]


class BlockSolver:
    """Solves parts of the stand-in under `agents`, an array by interval that its user changes."""

    def __init__(self, goal: Goal, agents: Ints) -> None:
        self.goal, self._weights = goal, goal.stand_in.weights
        self.agents = agents.astype(np.int64)
        day = day_of(goal.stand_in.endings[0])._replace(agents=self.agents)
        self._days = [day._replace(arrival=day.arrival * row) for row in goal.stand_in.factors]
        self.unfelt = _UNFELT if is_plain(goal.scenario) else _UNFELT_IF_ROUGH
        self._accuracy = Accuracy(max(self.unfelt / 2 / len(agents), SMALLEST_BUDGET))
        self._time_to_finish = time_to_finish(day)
        self.opening = self.holding(goal.scenario.initial)

    def holding(self, calls: int) -> Start:
        """A start with exactly this many calls in the system."""
        return [(calls, np.ones(1))] * len(self._days)

    def rows(self, intervals: range, start: Start) -> list[Rows]:
        """The distribution at each boundary of `intervals`."""
        pairs = zip(self._days, start, strict=True)
        return [sweep(day, row, self._accuracy, intervals).rows for day, row in pairs]

    def amounts(self, intervals: range, rows: list[Rows]) -> Amounts:
        """What the callers of each of `intervals` meet, which later agents have a part in."""
        scenario = self.goal.stand_in.endings[min(self.agents[-1], 1)]
        deadlines, pairs = deadlines_of(scenario), zip(self._days, rows, strict=True)
        callers = [follow_callers(day, own, deadlines, intervals) for day, own in pairs]
        amounts = amounts_of(scenario, _mixed(callers, self._weights), intervals.start)
        return amounts | {"agent_seconds": self.agents[intervals] * amounts["seconds"]}

    def sums(self, intervals: range, rows: list[Rows]) -> Amounts:
        """The same, for `intervals` together."""
        return {name: v.sum(keepdims=True) for name, v in self.amounts(intervals, rows).items()}

    def judge(self, block: int, rows: list[Rows]) -> Solved:
        """The block whose distributions are `rows`."""
        goal, intervals = self.goal, self.goal.intervals(block)
        sums = self.sums(intervals, rows)
        calls = [calls_overrunning(self._days[0], intervals, own.__getitem__) for own in rows]
        overrun = float(self._weights @ calls @ self._time_to_finish[intervals])
        return Solved(rows, sums, overrun, not goal.missed(goal.shortfalls(sums, block))[0])

    def solve(self, block: int, start: Start) -> Solved:
        """The block, from the distribution at its start."""
        return self.judge(block, self.rows(self.goal.intervals(block), start))


def stand_in_amounts(goal: Goal, agents: Ints) -> Amounts:
    """What the stand-in's callers meet in each interval of the whole day."""
    solver, intervals = BlockSolver(goal, agents), range(len(agents))
    return solver.amounts(intervals, solver.rows(intervals, solver.opening))


def stand_in_shortfalls(goal: Goal, agents: Ints) -> Amounts:
    """The same as each block's shortfalls, with the goal's corrections."""
    return goal.shortfalls(goal.sums(stand_in_amounts(goal, agents)))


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

    def sparing(self, groups: list[Ints]) -> Callable[[int, int], bool]:
        """A function that attempts so many agents fewer in one of these groups of intervals."""

        def spare(group: int, count: int) -> bool:
            agents = self.agents
            agents[groups[group]] -= count
            return self.attempt(agents)

        return spare

    def _start(self, block: int) -> Start:
        return self._blocks[block - 1].end if block else self._solver.opening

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
            start = [own[-1] for own in rows]
            if lowered[block] or block > changed[-1]:
                yield block, solver.judge(block, rows)
            else:
                others.append((block, rows))
            apart = map(_distance, start, self._blocks[block].end)
            if block > changed[-1] and max(apart) < solver.unfelt:
                break
        for block, rows in others:
            yield block, solver.judge(block, rows)
        for block in reversed(range(changed[0])):  # their callers may wait into the change
            solved = solver.judge(block, self._blocks[block].rows)
            yield block, solved
            if _shields_earlier_callers(self._blocks[block].sums, solved.sums, solver.unfelt):
                break


def _mixed(versions: list[Callers], weights: Floats) -> Callers:
    if len(versions) == 1:
        return versions[0]
    stacks = (np.stack([getattr(v, f.name) for v in versions], -1) for f in fields(Callers))
    return Callers(*(stack @ weights for stack in stacks))


def _distance(one: Row, other: Row) -> float:
    """In L1."""
    low = min(one[0], other[0])
    difference = np.zeros(max(first + len(p) for first, p in (one, other)) - low)
    for sign, (first, p) in ((1, one), (-1, other)):
        difference[first - low : first - low + len(p)] += sign * p
    return float(np.abs(difference).sum())


def _shields_earlier_callers(before: Amounts, after: Amounts, unfelt: float) -> bool:
    """First come, first served: if a block's callers feel no change, those ahead feel none."""
    admitted = float((after["answered"] + after["abandoned"])[0])
    return admitted > 1e-3 and all(
        math.isclose(before[name][0], after[name][0], rel_tol=unfelt, abs_tol=unfelt * admitted)
        for name in after
    )
