"""From a plan for the stand-in to a plan for the day itself.

The true model judges the stand-in's plan. In each block, the ratio of the true shortfall to the
stand-in's then corrects the stand-in, and the search runs again. The ratio changes little with the
agents, so two or three rounds settle it.
"""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.errors import TargetError
from ..coverage import Slots
from ..goal import Goal
from ..judging.effort import solving_seconds
from ..judging.judge import Judge
from ..judging.performance import Performance
from ..reach import ample_agents
from ..stand_in import stand_in_for
from .blocks import trim
from .draft import stand_in_shortfalls

Tick = Callable[[float], None]
Search = Callable[[Goal, Ints], Ints]  # from a guess at each block's agents to people in slots

_ROUNDS = 6
_LARGEST_RATIO = 2.0  # where a block passes with room, as the ratio there says little of the edge
# In agents, over the square root of the load. A block so near its target is tried with one fewer.
_DOUBT = 0.15
_TRIMMING_SECONDS = 8.0
_FORCED = 3  # failed corrections, after which agents are added on the true model's word alone


def corrected_search(judge: Judge, search: Search, guess: Ints, tick: Tick) -> Performance:
    """A staffing that the true model finds to meet every target."""
    goal, slots, rough = judge.goal, judge.slots, judge.roughly()
    root = np.sqrt(goal.summed(goal.scenario.load) / np.diff(goal.edges) + 1)
    people = search(goal, guess)
    for _ in range(_ROUNDS):
        found = rough(people)
        guide = _corrected(goal, found, 1 - _DOUBT / root)
        people = search(guide, found.blocks["agents"])
        moved = np.abs(slots.agents(people) - found.agents)
        if np.array_equal(people, found.people) and found.meets_all and rough is judge:
            return found
        if np.all(moved <= goal.spread(np.maximum(_DOUBT * root, 1).round().astype(int))):
            break
    return until_met(judge, people, tick)


def until_met(judge: Judge, people: Ints, tick: Tick) -> Performance:
    """Add people until the true model finds that every block meets its targets."""
    for attempt in itertools.count():
        found = judge(people)
        if found.meets_all:
            break
        people = _mended(judge, found, attempt, tick)
    return found


def confirmed(judge: Judge, found: Performance, tick: Tick) -> Performance:
    """A simulated judge has chosen the plan, and so flatters it. Fresh days decide."""
    if not judge.replications:
        return found
    people = found.people
    for attempt in itertools.count():
        found = judge.afresh(attempt)(people)
        if found.meets_all:
            break
        people = _mended(judge, found, attempt, tick)
    return found


def trimmed(judge: Judge, found: Performance, tick: Tick) -> Performance | None:
    """With nobody to spare, by the exact model's own word. None if that would take too long."""
    seconds = solving_seconds(found.solution.scenario) * np.count_nonzero(found.people)
    if judge.replications or seconds > _TRIMMING_SECONDS:
        return None
    best = found

    def spare(slot: int, count: int) -> bool:
        nonlocal best
        people = best.people.copy()
        people[slot] -= count
        trial = judge(people)
        best = trial if trial.meets_all else best
        return trial.meets_all

    trim(spare, found.people.copy(), tick)
    return best


def _corrected(goal: Goal, found: Performance, leniency: Floats | float = 1.0) -> Goal:
    """The goal with a stand-in that agrees with `found`, under the agents of `found`."""
    if goal.scenario.redial:
        offered = found.solution.intervals["offered"].to_numpy()
        goal = replace(goal, stand_in=stand_in_for(goal.scenario, offered))
    guessed, corrections = stand_in_shortfalls(goal, found.agents), {}
    for name, true in found.shortfalls.items():
        known = (guessed[name] > 0) & np.isfinite(guessed[name]) & (true > 0) & np.isfinite(true)
        ratio = np.divide(true, guessed[name], out=np.ones(len(goal)), where=known)
        misses = true > goal.limits[name]
        eased = np.clip(ratio, 1 / _LARGEST_RATIO, _LARGEST_RATIO) * leniency
        corrections[name] = np.where(misses, ratio, eased)
    return replace(goal, corrections=corrections)


def _mended(judge: Judge, found: Performance, attempt: int, tick: Tick) -> Ints:
    """More people, with whom the blocks that `found` misses should pass."""
    goal, slots = judge.goal, judge.slots
    missed, people = ~found.blocks["met"], found.people.copy()
    if not _add(goal, slots, people, missed, 2 ** max(attempt - _FORCED, 0)):
        raise out_of_reach(goal, missed)
    guide = _corrected(goal, found)
    for step in itertools.count():
        tick(1)
        missed = guide.missed(stand_in_shortfalls(guide, slots.agents(people)))
        if not _add(goal, slots, people, missed, int(1.3 ** max(step - _FORCED, 0))):
            break
    return people


def _add(goal: Goal, slots: Slots, people: Ints, missed: Flags, count: int) -> bool:
    """Add people for the blocks that miss, but for those that a neighbour's may lift as well."""
    agents, before = slots.agents(people), people.sum()
    room = (agents < ample_agents(goal)) & slots.covered
    worth = (slots.matrix.T @ goal.spread(missed * 1) + 1e-3) / slots.costs
    helped = np.zeros(len(goal) + 1, bool)
    for block in np.flatnonzero(missed).tolist():
        if helped[block] or not room.any():
            continue
        own = [i for i in goal.intervals(block) if room[i]]
        free = np.flatnonzero(room)
        nearest = free[np.argmin(np.abs(free + 1 - goal.edges[block]))]
        interval = min(own, key=agents.__getitem__, default=nearest)
        choices = slots.matrix[[interval]].indices
        slot = choices[np.argmax(worth[choices])]
        people[slot] += count
        reached = np.flatnonzero(goal.summed(slots.agents(np.arange(len(people)) == slot)))
        helped[reached] = helped[reached + 1] = True
    return bool(people.sum() > before)


def out_of_reach(goal: Goal, missed: Flags) -> TargetError:
    """For targets that ample agents only just meet."""
    return TargetError(
        f"No plan was found for the block from {goal.name(int(np.argmax(missed)))}: its targets "
        "are at the very edge of what any number of agents can reach. Ease them a little."
    )
