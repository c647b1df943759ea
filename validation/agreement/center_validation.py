"""The result of `validate` for a center."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ...analytic.centers.solution import CenterSolution
from ...model.arrays import Ints
from ...model.center import Center
from ...simulation.results import CenterSimulation
from .judgement import Judgement


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CenterValidation(Judgement):
    """A center's simulation, judged queue by queue. Each table has a `queue` column.

    Attributes:
        basis: What the verdict rests on. "exact": the center's own exact answer. "stand-ins":
            copies of it that have one. "simulation": calltide's simulation of it, against which a
            log or another center was held.
        reason: Why the center has no exact answer, if it has none.
        stand_ins: Those copies, under "pooled copy" and "smaller copy".
        exact: The center's exact answer, with rows also at the steps within each interval.
        simulation: calltide's run of the center itself, or of `against`, where there was one.
    """

    scenario: Center
    basis: str
    reason: str = ""
    stand_ins: Mapping[str, Center] = field(default_factory=dict)
    exact: CenterSolution | None = None
    simulation: CenterSimulation | None = None

    @cached_property
    def queues(self) -> Mapping[str, "CenterValidation"]:
        """The same result for each queue that was compared. A copy's queue says so in its name."""
        evidence = self.evidence
        return {
            name: replace(self, evidence=replace(evidence, focus=name)) for name in evidence.shown
        }

    @property
    def states(self) -> Ints:
        """The simulated calls in the system: a row per replication, a column per boundary."""
        if self.stand_ins and self.simulation and self.evidence.focus is None:
            return self.simulation.states
        first, *others = (queue.tallies.states for queue in self.evidence.shown.values())
        return sum(others, first)

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        """A row for each queue that was compared."""
        rows = [
            (name, own.verdict, own.distance, own.distance_bound, len(own.tests), len(own.findings))
            for name, own in self.queues.items()
        ]
        columns = ["queue", "verdict", "distance", "distance_bound", "tests", "rejected"]
        return pd.DataFrame(rows, columns=columns)

    def _joined(self, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        stacked = pd.concat(tables, names=["queue"]).reset_index(level="queue")
        return stacked.reset_index(drop=True)

    @property
    def summary(self) -> dict[str, Any]:
        focus = self.evidence.focus
        totals = self.evidence.first.expected[1] if focus else getattr(self.exact, "totals", {})
        return {
            **super().summary,
            "queue": focus,
            "basis": self.basis,
            "reason": self.reason or None,
            "error_bound": None if self.basis == "simulation" else self.evidence.error,
            **totals,
        }

    @property
    def details(self) -> dict[str, Any]:
        copies = {name: copy.to_dict() for name, copy in self.stand_ins.items()}
        return {"queues": self.verdicts, **super().details, "stand_ins": copies}
