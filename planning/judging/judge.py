"""How a staffing really performs, by a plain `solve` or `simulate` that owes the search nothing."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...analytic.solver import solve
from ...model.arrays import Ints
from ...model.scenario import Scenario
from ...simulation.simulate import Simulation, simulate
from ..coverage import Coverage, Slots
from ..goal import ROUNDING, Amounts, Goal
from ..stand_in import is_plain
from .effort import solving_seconds
from .overrun import Row
from .performance import Performance, performance_of
from .sampling import MARGIN, Sampler, affordable, estimated

_SOLVER_ERROR = 1e-7  # two solutions of one certain day may differ by this much
_ROUGH = 1e-2  # the proven bound; the error in a service level is nearer 1e-4
_SLOW_SOLVE = 12.0  # seconds; a plan takes about five
_CALLS = 20_000_000  # in one simulation


@dataclass(frozen=True, eq=False)
class Judge:
    """Takes the people in each of `slots`. It is exact unless it has `replications`."""

    goal: Goal
    slots: Slots
    sampler: Sampler
    replications: int = 0
    purpose: str = "search"  # picks the seed
    margin: float = MARGIN
    tolerance: float | None = None  # of `solve`

    def __call__(self, people: Ints) -> Performance:
        goal, agents = self.goal, self.slots.agents(people)
        day = goal.scenario.replace(agents=agents)
        cost = float(self.slots.costs @ people) if isinstance(self.slots, Coverage) else None
        if not self.replications and math.isfinite(solving_seconds(day)):
            solution = solve(day, self.tolerance)
            amounts = solution.amounts
            shortfalls = goal.shortfalls(goal.sums(amounts))
            met = ~goal.missed(shortfalls, _SOLVER_ERROR if is_plain(day) else ROUNDING)
            return performance_of(
                goal, solution, solution.row, amounts, shortfalls, met, people, cost
            )
        runs = self._simulated(day)
        found = estimated(goal, runs.tallies, agents)
        shortfalls = found.at_worst(self.margin)

        def row(boundary: int) -> Row:
            return 0, np.bincount(runs.states[:, boundary]) / runs.replications

        met = ~goal.missed(shortfalls)
        return performance_of(goal, runs, row, found.amounts, shortfalls, met, people, cost)

    def sums_with(self, agents: Ints) -> Amounts:
        """The blocks' sums under any agents, whether or not the slots can make them."""
        day = self.goal.scenario.replace(agents=agents)
        if not self.replications and math.isfinite(solving_seconds(day)):
            return self.goal.sums(solve(day).amounts)
        return estimated(self.goal, self._simulated(day).tallies, agents).sums

    def _simulated(self, day: Scenario) -> Simulation:
        count = self.replications or _replications(day)
        seed = self.sampler.seed_for(self.purpose)
        return simulate(day, count, seed, "compiled", self.sampler.workers)

    def roughly(self) -> "Judge":
        """A judge who is twice as quick on an uncertain day, for work that is not the last word."""
        return replace(self, tolerance=_ROUGH) if self.goal.scenario.is_uncertain else self

    def afresh(self, attempt: int) -> "Judge":
        """A judge with days that the search has not seen, who takes them at face value."""
        return replace(self, purpose=f"confirm {attempt}", margin=0)


def judge_for(goal: Goal, slots: Slots, guess: Ints, sampler: Sampler) -> Judge:
    """Exact, but for a day with redials that would take too long with agents like `guess`."""
    judge, day = Judge(goal, slots, sampler), goal.scenario
    if day.redial and solving_seconds(day.replace(agents=guess)) > _SLOW_SOLVE:
        return replace(judge, replications=_replications(day))
    return judge


def _replications(day: Scenario) -> int:
    return affordable(_CALLS, day.calls.sum(), len(day), 200, 4000)
