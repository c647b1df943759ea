"""The search for the fewest agents in each block.

A block's callers depend on earlier blocks, which leave a queue, and on later ones, which answer
those who still wait. So blocks are first fitted in turn until they agree, and from there only
changes that keep every block on target are taken.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...model.arrays import Ints
from ..bisection import fewest
from ..goal import Goal
from ..reach import ample_agents
from .draft import BlockSolver, Draft, Solved, Start

_FREE_PASSES = 2  # after these, agents are only added, so the passes cannot go round in a circle
_EXCHANGE_ROUNDS = 3
_SMALL_BLOCK = 50  # agents; in a larger block, moving one saves too little to pay for the test
_EXCHANGES = ((1, -1), (-1, 1), (-1, 1, -1))  # changes to neighbouring blocks


def fewest_agents(goal: Goal, guess: Ints, tick: Callable[[float], None]) -> Ints:
    """Agents by interval that meet every target, with none to spare in any block."""
    draft = Draft(goal, fitted(goal, guess, tick))
    blocks = [np.array(goal.intervals(block)) for block in range(len(goal))]
    trim(draft.sparing(blocks), draft.agents[goal.edges[:-1]], tick)
    for _ in range(_EXCHANGE_ROUNDS):
        if not _exchange(draft, tick):
            break
        trim(draft.sparing(blocks), draft.agents[goal.edges[:-1]], tick)
    return draft.agents


def fitted(goal: Goal, guess: Ints, tick: Callable[[float], None]) -> Ints:
    """Agents by interval that meet every target, from a guess for each block."""
    solver, ample = BlockSolver(goal, goal.spread(guess)), ample_agents(goal)
    passes = 0
    while True:
        before, start = solver.agents.copy(), solver.opening
        for block in range(len(goal)):
            present = int(solver.agents[goal.edges[block]])
            solved = _fit_block(solver, block, start, present * (passes >= _FREE_PASSES), ample)
            if not solved.met:
                _call_on_neighbour(solver, block, ample)
            start = solved.end
            tick(1)
        if np.array_equal(before, solver.agents):
            return before
        passes += 1


def trim(spare: Callable[[int, int], bool], people: Ints, tick: Callable[[float], None]) -> None:
    """Lower `people` until no slot can spare one. `spare` tries to take so many from a slot.

    Slots take turns, since one that took all the slack at once would make a saw-tooth.
    """
    steps = np.ones(len(people), int)
    settled = False
    while not settled:
        settled = True
        for slot in np.flatnonzero(people).tolist():
            step = min(steps[slot], people[slot])
            taken = spare(slot, step)
            people[slot] -= step * taken
            steps[slot] = 2 * step if taken else max(step // 4, 1)
            settled &= step == 1 and not taken
            tick(1)


def _fit_block(solver: BlockSolver, block: int, start: Start, least: int, most: int) -> Solved:
    """Give the block the fewest agents that meet its own targets, as the other blocks stand."""
    intervals, tried = solver.goal.intervals(block), {}

    def passes(agents: int) -> bool:
        solver.agents[intervals] = agents
        tried[agents] = solver.solve(block, start)
        return tried[agents].met

    agents = fewest(passes, int(solver.agents[intervals.start]), least, most)
    solver.agents[intervals] = agents
    return tried[agents]


def _call_on_neighbour(solver: BlockSolver, block: int, ample: int) -> None:
    """Where an earlier queue fills the lines, a block's own agents are not enough."""
    goal = solver.goal
    short = np.flatnonzero(solver.agents[goal.edges[:-1]] < ample)
    if short.size:
        earlier = short[short < block]
        solver.agents[goal.intervals(earlier[-1] if earlier.size else short[0])] = ample


def _exchange(draft: Draft, tick: Callable[[float], None]) -> bool:
    """Move single agents between neighbours wherever that saves time. Say whether any did."""
    saved = False
    for change in _exchanges(draft.goal):
        agents = draft.agents + change
        if agents.min() >= 0 and agents[change < 0].min() <= _SMALL_BLOCK:
            saved |= draft.attempt(agents, only_if_shorter=True)
        tick(1)
    return saved


def _exchanges(goal: Goal) -> Iterator[Ints]:
    for pattern in _EXCHANGES:
        for first in range(len(goal) - len(pattern) + 1):
            change = np.zeros(len(goal), int)
            change[first : first + len(pattern)] = pattern
            yield goal.spread(change)
