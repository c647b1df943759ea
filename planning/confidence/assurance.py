"""The lowest rung of each day's ladder on which enough days meet the service level."""

import itertools
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.errors import TargetError
from ...model.single_days import SingleDays
from ..goal import period
from ..judging.judge import Judge
from ..judging.performance import Performance
from ..judging.sampling import MARGIN
from ..search.corrected import Tick, confirmed, until_met
from ..targets import percent
from .ladder import ladders
from .trials import Design, design_for, each_day

_PILOT = 0.3  # of a trial's replications
_PREDICTIONS = 4  # after which the search halves its range instead
_NEAR = 5  # standard errors, within which the ladder's own prediction is trusted


@dataclass(frozen=True, eq=False)
class Assurance:
    """A confidence, and the fresh days that confirmed it."""

    confidence: float
    days: SingleDays


class Climb:
    """The search for one confidence, above a plan that meets every block's targets."""

    def __init__(
        self, judge: Judge, base: Performance, confidence: float, tick: Tick, effort: float = 1.0
    ) -> None:
        self._judge, self._base, self._confidence, self._tick = judge, base, confidence, tick
        self._target = judge.goal.targets.given["service_level"]
        self._ladders = ladders(judge.goal, judge.slots, base, confidence, tick)
        self._tops = np.array([len(ladder.slots) for ladder in self._ladders])
        self._design = design_for(judge.goal.scenario, confidence, effort)
        self._pilot = design_for(judge.goal.scenario, confidence, effort * _PILOT)
        # A rough search is for a price list, so it aims where one in earnest would.
        margin = MARGIN * design_for(judge.goal.scenario, confidence).error
        self._aim = min(confidence + margin, (1 + confidence) / 2)

    def people(self, rungs: Ints) -> Ints:
        """The people in each slot, with each day on its rung."""
        added = [ladder.slots[:rung] for ladder, rung in zip(self._ladders, rungs, strict=True)]
        return self._base.people + np.bincount(np.concatenate(added), None, len(self._base.people))

    def search(self) -> Ints:
        """Each day's rung. All trials play the same callers, so that rungs compare fairly."""
        rungs = np.array([one.rung(0, one.levels[0], self._target) for one in self._ladders])
        rungs = self._predicted(rungs, self._trial(rungs, self._pilot, "pilot"), self._aim)
        failing, passing = np.full(len(rungs), -1), self._tops + 1
        settled, step = np.zeros(len(rungs), bool), _NEAR * self._design.error
        for attempt in itertools.count():
            days = self._trial(rungs, self._design, "search")
            chances = _chances(days)
            passing = np.where(chances >= self._aim, rungs, passing)
            failing = np.where(chances < self._aim, rungs, failing)
            low, best, high = (
                self._predicted(rungs, days, self._aim + s) for s in (-step, 0, step)
            )
            # Where one person moves the chance by less than its error, a further trial adds little.
            trusted = (high - low >= 2 * _NEAR) & (np.abs(chances - self._aim) <= step)
            best = best if attempt < _PREDICTIONS else (failing + passing) // 2
            closed = passing - failing <= 1
            best = np.clip(best, failing + 1, np.where(closed | trusted, passing, passing - 1))
            rungs = np.where(settled, rungs, np.minimum(best, self._tops))
            self._refuse(~settled & (failing == self._tops) & (chances < self._confidence), days)
            settled |= closed | trusted
            if settled.all():
                break
        return rungs

    def confirm(self, rungs: Ints) -> tuple[Performance, Assurance]:
        """Raise each day that fresh seeds find short, and try it on fresh ones again."""
        judge, short = self._judge, np.ones(len(rungs), bool)
        levels = np.empty((len(self._design.edges) - 1, len(rungs)))
        for attempt in itertools.count():
            found = self._base
            if rungs.any():
                found = confirmed(
                    judge, until_met(judge, self.people(rungs), self._tick), self._tick
                )
            day = found.solution.scenario
            days = self._design.run(day, self._target, judge.sampler, f"confirm days {attempt}")
            levels[:, short] = days.levels.reshape(levels.shape)[:, short]
            short &= _chances(days) < self._confidence
            if not short.any():
                break
            self._refuse(short & (rungs == self._tops), days)
            halfway = (self._aim + self._confidence) / 2  # as the search had found it enough
            rungs = np.where(
                short, np.maximum(self._predicted(rungs, days, halfway), rungs + 1), rungs
            )
        return found, Assurance(self._confidence, SingleDays(levels, self._target, days.weights))

    def _trial(self, rungs: Ints, design: Design, purpose: str) -> SingleDays:
        self._tick(1)
        judge = self._judge
        day = judge.goal.scenario.replace(agents=judge.slots.agents(self.people(rungs)))
        return design.run(day, self._target, judge.sampler, purpose)

    def _predicted(self, rungs: Ints, days: SingleDays, chance: float) -> Ints:
        worst = float(np.clip(1 - chance, 0, 1))
        return np.array([
            ladder.rung(rung, day.quantile(worst), self._target) if len(day) else 0
            for ladder, rung, day in zip(self._ladders, rungs, each_day(days), strict=True)
        ])  # fmt: skip

    def _refuse(self, hopeless: Flags, days: SingleDays) -> None:
        scenario = self._judge.goal.scenario
        for day in np.flatnonzero(hopeless)[:1]:
            own = np.flatnonzero(scenario.day_numbers == day)
            remedy = "Add lines, or lower" if scenario.lines is not None else "Lower"
            raise TargetError(
                f"A confidence of {percent(self._confidence)} cannot be met from "
                f"{period(scenario, range(own[0], own[-1] + 1))}. With as many agents as help, the "
                f"service level reaches {percent(self._target)} on {_chances(days)[day]:.1%} of "
                f"days. {remedy} the confidence or the service level."
            )


def _chances(days: SingleDays) -> Floats:
    """A day with no callers misses nothing."""
    return np.array([day.chance() if len(day) else 1.0 for day in each_day(days)])
