"""What a planner's Erlang calculator would staff: each block alone, taken as steady."""

from functools import partial

import numpy as np

from ..analytic.callers.table import amounts_of, deadlines_of
from ..analytic.chain.rules import day_of, rules_at
from ..analytic.formulas.approximations import steady_callers
from ..model.arrays import Floats, Ints
from ..model.scenario import Scenario
from .bisection import fewest
from .goal import Goal
from .reach import ample_agents
from .stand_in import as_plain

METHODS = ("erlang_c", "erlang_a")


def erlang_plan(goal: Goal, method: str) -> Ints:
    """The agents of each block. Both ignore errors and redials, and Erlang C also
    ignores patience, balking and lines.
    """
    blocks = _averaged(goal)
    if method == "erlang_c":
        blocks = blocks.replace(patience=None, balk=0, lines=None)
    day, deadlines = day_of(blocks), deadlines_of(blocks)

    def passes(block: int, agents: int) -> bool:
        rules = rules_at(day, block)._replace(agents=agents)
        callers = steady_callers([rules], method, blocks.interval, deadlines)
        amounts = amounts_of(blocks, callers, block)
        amounts["agent_seconds"] = np.array([agents * blocks.interval])
        misses = goal.misses(goal.targets.shortfalls(goal.measures(amounts)))
        return bool(np.isfinite(callers.queue_seconds[0]) and not any(misses.values()))

    plan, load, ample = np.zeros(len(goal), int), blocks.load, ample_agents(goal)
    margin = 0  # agents over the load, which changes little from one block to the next
    for block in np.flatnonzero(blocks.calls).tolist():
        # Where the lines put a target out of reach, a planner stops at an agent for each line.
        most = ample if goal.targets.max_occupancy else int(np.clip(day.lines[block], 1, ample))
        plan[block] = fewest(partial(passes, block), int(load[block]) + margin, 1, most)
        margin = int(plan[block] - int(load[block]))
    return plan


def _averaged(goal: Goal) -> Scenario:
    """A day with one average interval for each block."""
    scenario = as_plain(goal.scenario)
    weights = np.where(
        goal.spread((goal.summed(scenario.calls) > 0) * 1), scenario.calls, 1.0
    )  # a block with no calls is averaged by time

    def mean(series: Floats) -> Floats:
        means = goal.summed(series * weights) / goal.summed(weights)
        return np.clip(means, series.min(), series.max())  # rounding must not pass a limit

    hanging_up = mean(1 / scenario.patience_or_inf)
    return scenario.replace(
        start=None,
        volume_error=0,
        period_error=0,
        calls=goal.summed(scenario.calls) / np.diff(goal.edges),
        agents=1,
        aht=mean(scenario.aht),
        patience=[1 / rate if rate > 1e-9 else None for rate in hanging_up.tolist()],
        balk=mean(scenario.balk),
        lines=np.maximum.reduceat(scenario.lines_or_unlimited, goal.edges[:-1]),
    )
