"""Whether any staffing meets the targets, and if none does, why not."""

import math
from collections.abc import Callable

import numpy as np

from ..model.arrays import Flags, Ints
from ..model.errors import InputError, TargetError
from ..model.limits import MAX_AGENTS
from ..model.scenario import UNLIMITED
from .goal import Amounts, Goal, period
from .stand_in import factor_at, total_error
from .targets import MEASURE_OF

_RARE_DAY = 5.0  # standard deviations


def ample_agents(goal: Goal) -> int:
    """So many agents that more would change nothing."""
    scenario = goal.scenario
    # A long call from one interval can meet the quick arrivals of another.
    busiest = scenario.calls.max() / scenario.interval * scenario.aht.max()
    surge = factor_at(total_error(scenario).max(), _RARE_DAY) if scenario.is_uncertain else 1
    present = min(busiest, scenario.calls.sum()) * float(surge) + scenario.initial
    enough = (present + 8 * math.sqrt(present) + 20) / (goal.targets.max_occupancy or 1)
    return math.ceil(min(enough, MAX_AGENTS))


def check_request(goal: Goal) -> None:
    """Refuse targets that ask nothing, and those that ask for perfection."""
    scenario = goal.scenario
    if goal.targets.given.keys() == {"abandon"} and scenario.patience is None:
        raise InputError(
            "abandon is the only target, but no patience was given, so nobody hangs up. "
            "Give a patience, such as 4min."
        )
    _refuse_perfection(goal)


def check_reach(goal: Goal, covered: Flags, sums_with: Callable[[Ints], Amounts]) -> None:
    """Raise `TargetError` unless ample agents in the `covered` intervals meet every target."""
    most_agents = ample_agents(goal) * covered
    sums = sums_with(most_agents)
    shortfalls = goal.shortfalls(sums)
    missed = np.flatnonzero(goal.missed(shortfalls))
    if missed.size:
        block = int(missed[0])
        target = next(name for name, misses in goal.misses(shortfalls).items() if misses[block])
        others = f" {len(missed) - 1:,} more of the {len(goal):,} blocks cannot be met either."
        reason = _reason(goal, block, target, sums, most_agents)
        raise _unmet(goal, block, target, reason + others * (len(missed) > 1))


def _refuse_perfection(goal: Goal) -> None:
    """Enough agents bring these within rounding of the target, but none reach it."""
    scenario, targets = goal.scenario, goal.targets
    calls = scenario.calls > 0
    may_wait = calls & (scenario.balk < 1) & (scenario.lines_or_unlimited == UNLIMITED)
    impatient = np.isfinite(scenario.patience_or_inf)
    chance = "Calls come at random, so there is always some chance that every agent is busy."
    for target, perfect, where, reason in (
        ("service_level", targets.service_level == 1, calls, f"{chance} Try 99%."),
        ("asa", targets.asa == 0, may_wait, f"{chance} Try 1s."),
        ("abandon", targets.abandon == 0, may_wait & impatient, f"{chance} Try 0.5%."),
        ("max_occupancy", targets.max_occupancy == 0, calls, "Any call is work. Try 85%."),
    ):
        if perfect and where.any():
            raise _unmet(goal, int(np.argmax(goal.summed(where * 1) > 0)), target, reason)


def _reason(goal: Goal, block: int, target: str, sums: Amounts, agents: Ints) -> str:
    scenario, intervals = goal.scenario, goal.intervals(block)
    figure = goal.measures(sums)[MEASURE_OF[target]][block]
    best = f"{figure:,.1f} s" if target == "asa" else f"{figure:.2%}"
    at_best = "" if np.isnan(figure) else f", so the best possible is {best}"
    gaps = [i for i in intervals if agents[i] == 0]
    if gaps:
        stop = gaps[0] + int(np.argmax(np.append(agents[gaps[0] :], 1) > 0))
        return (
            f"No shift covers the time from {period(scenario, range(gaps[0], stop))} without a "
            "gap. Add a shift that does, or move a break."
        )
    blocked = sums["blocked"][block] / sums["offered"][block] if sums["offered"][block] else 0
    if scenario.lines is not None and blocked > 1e-9:
        count = scenario.lines[intervals].min()
        lines = "the one line" if count == 1 else f"all {count:,} lines"
        return (
            f"However many agents there are, {blocked:.2%} of its callers find {lines} busy"
            f"{at_best}. Add lines, or ease the target."
        )
    if agents.max() == MAX_AGENTS:
        return (
            f"calltide stops at {MAX_AGENTS:,} agents{at_best}. Check the units of calls and "
            "handle time, or ease the target."
        )
    return (
        f"Callers are left waiting where no shift is on duty{at_best}. "
        "Add a shift before or after this block, or ease the target."
    )


def _unmet(goal: Goal, block: int, target: str, reason: str) -> TargetError:
    phrase = goal.targets.phrases(goal.scenario.answer_within)[target]
    return TargetError(
        f"The target of {phrase} cannot be met in the block from {goal.name(block)}. {reason}"
    )
