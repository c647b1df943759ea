"""How a staffing of a center really performs."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ...analytic.centers.sizing import seconds_to_solve
from ...analytic.centers.solver import solve_center
from ...model.arrays import Floats, Ints
from ...model.center import Center
from ...model.single_days import USUAL_TARGET
from ...model.tallies import CenterTallies
from ...simulation.draws import draw
from ...simulation.estimates import single_days
from ...simulation.replications import COMPILED, replicate
from ...simulation.sizes import cells
from ..judging.sampling import Sampler, affordable, estimated
from ..search.corrected import Tick
from .goal import OCCUPANCY, CenterGoal
from .outcome import Outcome

_CALLS = 6_000_000  # in one trial, for each day of the center
_OVERHEAD = 1500  # what a replication costs by itself, in calls
_FEWEST = 16
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class CenterJudge:
    """Plays the same callers against every staffing, so that staffings compare fairly.

    A staffing that can be solved within `solving_seconds` is solved instead.
    """

    goal: CenterGoal
    sampler: Sampler
    replications: int
    tick: Tick
    solving_seconds: float
    purpose: str = "search"  # picks the seed
    _known: dict[bytes, Outcome] = field(default_factory=dict)  # exact, and shared by all copies

    def __call__(self, people: Ints) -> Outcome:
        self.tick(1)
        center, key = self.goal.staffed(people), people.tobytes()
        if not self.solving_seconds or seconds_to_solve(center) > self.solving_seconds:
            return self._simulated(center, people)
        if key not in self._known:
            self._known[key] = self._solved(center, people)
        return self._known[key]

    def _solved(self, center: Center, people: Ints) -> Outcome:
        exact = solve_center(center)
        amounts = {name: queue.amounts for name, queue in exact.queues.items()}
        busy = np.array([team.busy_seconds for team in exact.teams.values()])
        return Outcome(self.goal, people.copy(), amounts, busy)

    def _simulated(self, center: Center, people: Ints) -> Outcome:
        goal, count, seed = self.goal, self.replications, self.sampler.seed_for(self.purpose)
        # Any run of these covers the range of the day's factor evenly.
        ranks = (np.random.default_rng(seed).random() + _GOLDEN * np.arange(count)) % 1
        simulator = replace(COMPILED, draw=partial(draw, volume_ranks=ranks.clip(1e-12)))
        tallies = replicate(simulator, center, count, seed, self.sampler.workers)
        assert isinstance(tallies, CenterTallies)

        amounts, days = {}, {}
        errors: dict[tuple[str, str], Floats] = {}
        able = goal.skills @ goal.agents(people)
        for (name, own), agents in zip(goal.queues.items(), able, strict=True):
            found = estimated(own, tallies.queues[name], agents)
            amounts[name] = found.amounts
            errors |= {(name, kind): values for kind, values in found.errors.items()}
            target = own.targets.service_level or USUAL_TARGET
            days[name] = single_days(tallies.queues[name], own.scenario, target)
        for (name, team), own_people in zip(tallies.teams.items(), people, strict=True):
            busy = goal.blocks.summed(team.busy_seconds) / goal.hours / 3600
            errors[name, OCCUPANCY] = busy.std(axis=0) / np.maximum(own_people, 1) / count**0.5
        return Outcome(
            goal, people.copy(), amounts,
            np.array([team.busy_seconds.mean(axis=0) for team in tallies.teams.values()]),
            count, np.array([errors[test] for test in goal.tests]), days,
        )  # fmt: skip

    def with_effort(self, effort: float, purpose: str) -> "CenterJudge":
        """A judge with other days, and `effort` times as many."""
        count = max(round(effort * self.replications), _FEWEST)
        seconds = effort * self.solving_seconds
        return replace(self, replications=count, solving_seconds=seconds, purpose=purpose)

    def solving_within(self, seconds: float) -> "CenterJudge":
        """A judge who solves what takes up to so long, and with 0 always simulates."""
        return replace(self, solving_seconds=seconds)


def judge_for(goal: CenterGoal, sampler: Sampler, tick: Tick) -> CenterJudge:
    """With as many days as a search can afford."""
    center = goal.center
    calls = center.calls.sum() / (center.shared.day_numbers[-1] + 1) + _OVERHEAD
    count = affordable(_CALLS, calls, cells(center), 150, 2000)
    return CenterJudge(goal, sampler, count, tick, count * COMPILED.seconds(center))
