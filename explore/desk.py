"""What one open page has asked calltide for: the day as it stands, its results and its files."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import calltide as ct

_TOLERANCE = 1e-3  # the page shows tenths of a point
_CALLS = 1_500_000  # simulated at each change, within the limits below
_FEWEST_DAYS, _MOST_DAYS = 100, 2000


@dataclass(frozen=True, eq=False)
class Day:
    """A scenario, and its results when they are first needed."""

    scenario: ct.Scenario

    @cached_property
    def runs(self) -> ct.Simulation:
        """Single days, for their range. One seed, so that a change is not lost in chance."""
        days = int(min(max(_CALLS / (self.scenario.calls.sum() + 1), _FEWEST_DAYS), _MOST_DAYS))
        return ct.simulate(self.scenario, days, seed=1, engine="compiled", workers=1)

    @cached_property
    def expected(self) -> ct.Solution | ct.Simulation:
        """Exact, except with redials, whose exact day takes too long to follow a slider."""
        if self.scenario.redial:
            return self.runs
        return ct.solve(self.scenario, _TOLERANCE if self.scenario.is_uncertain else None)


class Desk:
    """The day that the user started from, the day now, and the plan and check made for it."""

    def __init__(self, start: ct.Scenario, target: float) -> None:
        self.start = self.now = Day(start)
        self.target = target
        self.plan: ct.Plan | None = None
        self.check: ct.Validation | None = None

    @classmethod
    def for_day(cls, day: ct.Scenario, target: float) -> "Desk":
        """A day without agents starts from the plan that meets the target."""
        if day.agents is not None:
            return cls(day, target)
        plan = ct.staff(day, target, progress=True)
        desk = cls(plan.scenario, target)
        desk.plan = plan
        return desk

    def show(self, day: ct.Scenario, target: float) -> None:
        """Make this the day now. A plan or a check for another day no longer stands."""
        if self.plan is not None and (self.plan.scenario != day or target != self.target):
            self.plan = None
        if day != self.now.scenario:
            self.now, self.check = self.start if day == self.start.scenario else Day(day), None
        self.target = target

    def staff(self, confidence: float | None) -> None:
        """Give the day now the fewest agents that meet the target."""
        plan = ct.staff(self.now.scenario, self.target, confidence=confidence, progress=True)
        self.show(plan.scenario, self.target)
        self.plan = plan

    def validate(self) -> None:
        """Hold the exact day against the simulator."""
        self.check = ct.validate(self.now.scenario, progress=True)

    def download(self, name: str) -> Callable[[], bytes]:
        """What makes a file when it is asked for, from the day as it is by then."""

        def content() -> bytes:
            result: ct.Validation | ct.Plan | ct.Solution | ct.Simulation | ct.Scenario
            if name.endswith(".html"):
                result = self.check or self.plan or self.now.expected
            else:
                result = self.plan or self.now.scenario
            with TemporaryDirectory() as folder:
                return ct.write(result, Path(folder, name))[0].read_bytes()

        return content
