"""The result of `validate` for one queue."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...analytic.solution import Solution
from ...analytic.solver import solve
from ...model.arrays import Ints
from ...model.scenario import Scenario
from ...simulation.results import Simulation
from .judgement import Judgement


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Validation(Judgement):
    """A simulation, judged against the exact day.

    Attributes:
        curve: The exact day, with rows also at the steps within each interval.
        simulation: calltide's own run, where there was one.
    """

    scenario: Scenario
    curve: Solution
    simulation: Simulation | None = None

    @cached_property
    def exact(self) -> Solution:
        """The exact day, with a row for each boundary."""
        curve = self.curve
        return solve(self.scenario, curve.tolerance, kernel=curve.kernel) if curve.every else curve

    @property
    def states(self) -> Ints:
        """The simulated calls in the system: a row per replication, a column per boundary."""
        return self.evidence.first.tallies.states

    @property
    def summary(self) -> dict[str, Any]:
        return {
            **super().summary,
            **{key: getattr(self.curve, key) for key in ("method", "kernel", "error_bound")},
            **self.curve.totals,
        }
