"""How many people work each shift: an integer program, with the exact model in the loop.

After Ingolfsson, Campello, Wu and Cabral (2010). The program covers a requirement at least cost.
The exact model then finds the blocks that miss a target, their requirement rises, and so on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import optimize

from ...model.arrays import Ints
from ..bisection import fewest
from ..coverage import Coverage
from ..goal import Goal
from ..reach import ample_agents
from .blocks import fitted, trim
from .draft import BlockSolver, Draft, stand_in_shortfalls

_PROGRAM = {"node_limit": 200, "mip_rel_gap": 1e-6}  # a limit on time would not be repeatable
_ENDLESS = 1e30


@dataclass(frozen=True, eq=False)
class Schedule:
    """The people on each turn, and a cost that no schedule which meets the targets is below."""

    people: Ints
    lower_bound: float


def cheapest_schedule(
    goal: Goal, coverage: Coverage, guess: Ints, tick: Callable[[float], None]
) -> Schedule:
    """The best of the searches from two requirements: the lower bound's, and a free plan's."""
    pieces = _pieces(goal, coverage)
    free_plan = fitted(goal, guess, tick)
    floor = _floor(goal, pieces, free_plan, tick)
    found = []
    for required in (floor, free_plan):
        people = _raised_until_met(goal, coverage, pieces, required.copy(), free_plan, tick)
        _economize(Draft(goal, coverage.agents(people)), coverage, people, tick)
        found.append(people)
    best = min(found, key=lambda people: float(coverage.costs @ people))
    return Schedule(best, cover(coverage, floor).lower_bound)


def cover(coverage: Coverage, required: Ints) -> Schedule:
    """The cheapest schedule with the required agents in every interval that a shift covers."""
    unit = coverage.costs.min()  # the solver's tolerances are absolute
    program = optimize.milp(
        coverage.costs / unit,
        integrality=np.ones(len(coverage.turns)),
        constraints=optimize.LinearConstraint(coverage.matrix, lb=required * coverage.covered),
        options=dict(_PROGRAM),
    )
    people = np.round(program.x).astype(np.int64)
    cost = float(coverage.costs @ people)
    return Schedule(people, cost if program.success else float(program.mip_dual_bound * unit))


def _pieces(goal: Goal, coverage: Coverage) -> list[list[range]]:
    """For each block, the covered stretches within which no shift starts, pauses or ends."""
    changes = abs(coverage.matrix[1:] - coverage.matrix[:-1]).sum(axis=1) > 0
    covered, pieces = coverage.covered, []
    for intervals in map(goal.intervals, range(len(goal))):
        starts = [i for i in intervals if i == intervals.start or changes[i - 1]]
        stretches = map(range, starts, [*starts[1:], intervals.stop])
        pieces.append([stretch for stretch in stretches if covered[stretch.start]])
    return pieces


def _floor(
    goal: Goal, pieces: list[list[range]], guess: Ints, tick: Callable[[float], None]
) -> Ints:
    """The agents that each piece needs at the very best.

    That is when it starts empty, ample agents follow it, and the block's other callers never wait.
    """
    scenario, ample = goal.stand_in.scenario, ample_agents(goal)
    solver, floor = BlockSolver(goal, np.full(len(scenario), ample)), np.zeros(len(scenario), int)

    def passes(block: int, piece: range, agents: int) -> bool:
        solver.agents[piece] = agents
        start = solver.holding(0) if piece.start else solver.opening
        sums = solver.sums(piece, solver.rows(piece, start))
        solver.agents[piece] = ample
        others = [i for i in goal.intervals(block) if i not in piece]
        for name in ("offered", "answered", "answered_in_time"):
            sums[name] = sums[name] + scenario.calls[others].sum()
        sums["agent_seconds"] += _ENDLESS * len(others)
        return not goal.missed(goal.shortfalls(sums, block))[0]

    for block, stretches in enumerate(pieces):
        for piece in stretches:
            floor[piece] = fewest(partial(passes, block, piece), int(guess[piece.start]), 0, ample)
            tick(1)
    return floor


def _raised_until_met(
    goal: Goal, coverage: Coverage, pieces: list[list[range]], required: Ints, free_plan: Ints,
    tick: Callable[[float], None],
) -> Ints:  # fmt: skip
    """Cut off each schedule that misses a target, by asking more of a piece where it does."""
    ample, setbacks = ample_agents(goal), np.zeros(len(goal), int)
    everywhere = [piece for stretches in pieces for piece in stretches]
    while True:
        people = cover(coverage, required).people
        agents = coverage.agents(people)
        missed = goal.missed(stand_in_shortfalls(goal, agents))
        with_room = [piece for piece in everywhere if agents[piece.start] < ample]
        tick(1)
        if not missed.any() or not with_room:
            return people
        for block in np.flatnonzero(missed).tolist():
            own = [piece for piece in pieces[block] if agents[piece.start] < ample]
            piece = (
                min(own, key=lambda piece: agents[piece.start])
                if own
                else min(with_room, key=lambda piece: abs(piece.stop - goal.edges[block]))
            )
            # Only half the gap, since part of it is the queue that earlier blocks leave behind.
            gap = free_plan[piece.start] - agents[piece.start]
            setbacks[block] += gap <= 0
            step = max(gap // 2, int(1.5 ** max(setbacks[block] - 3, 0)))
            required[piece] = min(agents[piece.start] + step, ample)


def _economize(
    draft: Draft, coverage: Coverage, people: Ints, tick: Callable[[float], None]
) -> None:
    """Change `people` until nobody can be spared, and a round of moves to cheaper shifts fails."""
    spare = draft.sparing([turn.intervals for turn in coverage.turns])
    trim(spare, people, tick)
    while _move_to_cheaper_shifts(draft, coverage, people, tick):
        trim(spare, people, tick)


def _move_to_cheaper_shifts(
    draft: Draft, coverage: Coverage, people: Ints, tick: Callable[[float], None]
) -> bool:
    costs, moved = coverage.costs, False
    tight = np.zeros(len(draft.goal), bool)  # blocks that have already stopped a move
    for old in np.flatnonzero(people):
        left = coverage.turns[old].intervals
        overlapping = coverage.matrix[left].sum(axis=0) > 0
        for new in np.flatnonzero(overlapping & (costs < costs[old])):
            change = np.zeros(len(draft.goal.scenario), int)
            change[left] -= 1
            change[coverage.turns[new].intervals] += 1
            if people[old] == 0 or tight[draft.goal.summed(change) < 0].any():
                continue
            if draft.attempt(draft.agents + change):
                people[[old, new]] += (-1, 1)
                moved = True
            else:
                tight[draft.obstacle] = True
            tick(1)
    return moved
