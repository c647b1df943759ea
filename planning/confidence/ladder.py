"""The order in which to add people, so that each does the most for a day that is barely met.

The stand-in is solved at the volume on which the confidence hangs, with a few lifts of the agents.
Curves through these give what each further agent adds to the callers answered in time.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import interpolate, optimize, special

from ...model.arrays import Floats, Ints
from ..coverage import Slots
from ..goal import Goal
from ..judging.performance import Performance
from ..search.draft import stand_in_amounts
from ..stand_in import factor_at, stand_in_for
from .trials import day_spreads

_LIFTS = (0.0, 0.5, 1.0, 1.7, 2.8, 5.0)  # in square roots of the load, beyond the added work
_TOP = 0.002  # of the shortfall that the target allows: a day this good can gain no more


@dataclass(frozen=True, eq=False)
class Ladder:
    """For one day. Rung n adds a person to each of the first n of `slots`."""

    slots: Ints
    levels: Floats  # the stand-in's service level on each rung, from 0

    def rung(self, start: int, found: float, wanted: float) -> int:
        """The rung on which a service level that was `found` on `start` should be `wanted`."""
        odds = _odds(self.levels)
        needed = odds[start] + _odds(wanted) - _odds(found)
        return min(int(np.searchsorted(odds, needed)), len(self.slots))


def ladders(
    goal: Goal, slots: Slots, base: Performance, confidence: float, tick: Callable[[float], None]
) -> list[Ladder]:
    """One for each day of the scenario, above the plan `base`."""
    scenario, days = goal.scenario, goal.scenario.day_numbers
    error, noise = day_spreads(scenario)
    # A large center's luck acts as more volume would. A small one's is left to the simulation.
    factors = factor_at(np.hypot(error, np.minimum(noise, 0.1)), special.ndtri(confidence))[days]
    calls = factors * base.solution.intervals["offered"].to_numpy()
    busy = replace(goal, stand_in=stand_in_for(scenario.replace(volume_error=0), calls))
    curves = _curves(busy, base.agents, factors, tick)
    floor = 1 - _TOP * goal.limits["service_level"]
    return [
        _climb(slots, curves, calls, np.flatnonzero(days == day), floor) for day in np.unique(days)
    ]


def _curves(busy: Goal, agents: Ints, factors: Floats, tick: Callable[[float], None]) -> Floats:
    """Callers served in time: a row for each interval, a column for each count of added agents."""
    day = busy.stand_in.scenario
    load = np.maximum.reduceat(day.load, busy.edges[:-1])
    extra = np.maximum.reduceat(day.load * np.maximum(1 - 1 / factors, 0), busy.edges[:-1])
    lifts = np.outer(_LIFTS, np.sqrt(load + 1) + extra / 2).round().astype(int)
    for row in range(1, len(lifts)):
        lifts[row] = np.maximum(lifts[row], lifts[row - 1] + 1)
    served = []
    for lift in lifts:
        amounts = stand_in_amounts(busy, agents + busy.spread(lift) * (agents > 0))
        served.append(np.nan_to_num(busy.measures(amounts)["service_level"]) * day.calls)
        tick(1)
    known, curves = np.maximum.accumulate(served), np.empty((len(day), lifts.max() + 2))
    for block, own in enumerate(lifts.T):
        intervals = busy.intervals(block)
        curve = interpolate.PchipInterpolator(own, known[:, intervals])
        curves[intervals] = curve(np.minimum(np.arange(curves.shape[1]), own[-1])).T
    return curves


def _climb(slots: Slots, curves: Floats, calls: Floats, intervals: Ints, top: float) -> Ladder:
    """Take the slot that gains the most for its cost, again and again."""
    matrix, curves, total = slots.matrix[intervals], curves[intervals], calls[intervals].sum()
    if total == 0:
        return Ladder(np.zeros(0, int), np.ones(1))
    near = np.unique(matrix.indices)
    duty, costs = matrix[:, near].T.toarray().astype(float), slots.costs[near]
    # An overloaded interval gains little from its first agents, but they lead on to better ones.
    gains = np.array([optimize.isotonic_regression(g, increasing=False).x for g in np.diff(curves)])
    rows, added = np.arange(len(intervals)), np.zeros(len(intervals), int)
    taken, levels = [], [curves[:, 0].sum() / total]
    while levels[-1] < top and len(near):
        worth = duty @ gains[rows, added] / costs
        best = int(np.argmax(worth))
        if worth[best] * costs[best] <= 1e-9 * total:
            break
        added = np.minimum(added + duty[best].astype(int), gains.shape[1] - 1)
        taken.append(near[best])
        levels.append(curves[rows, added].sum() / total)
    return Ladder(np.array(taken, int), np.array(levels))


def _odds(levels: Floats | float) -> Floats:
    """A scale on which agents have much the same effect at any level. Days of 100% stay finite."""
    return np.asarray(special.logit(0.002 + 0.996 * np.asarray(levels)))
