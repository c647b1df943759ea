"""The result of `validate`."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...analytic.solution import Solution
from ...model.arrays import Ints
from ...model.columns import MEASURES
from ...model.result import Result
from ...model.scenario import Scenario
from ...simulation.estimates import estimate
from ...simulation.simulate import Simulation
from ..faults import Fault
from .agreement import FAMILIES, WHOLE_DAY, Agreement, replications_to_decide


@dataclass(frozen=True, eq=False, repr=False)
class Validation(Result):
    """A simulation, judged against the exact day.

    Attributes:
        seed: None where a call log was judged.
        simulation: calltide's own run, where there was one.
        against: The scenario or the planted fault that was simulated in place of `scenario`.
        log: The file of the call log that was judged.
        notes: How that log was read.
    """

    _agreement: Agreement
    seed: int | None = None
    simulation: Simulation | None = None
    against: Scenario | Fault | None = None
    log: Path | None = None
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """One of "agree", "disagree" and "inconclusive"."""
        return self._agreement.verdict

    @property
    def exact(self) -> Solution:
        return self._agreement.exact

    @property
    def scenario(self) -> Scenario:
        return self.exact.scenario

    @property
    def margin(self) -> float:
        return self._agreement.margin

    @property
    def alpha(self) -> float:
        return self._agreement.alpha

    @property
    def replications(self) -> int:
        return self._agreement.replications

    @property
    def replications_needed(self) -> int:
        """How many are sure to give "agree" or "disagree"."""
        return replications_to_decide(len(self.scenario), self.margin, self.alpha)

    @property
    def states(self) -> Ints:
        """The simulated calls in the system: a row per replication, a column per boundary."""
        return self._agreement.tallies.states

    @property
    def distance(self) -> float:
        """The largest distance seen between the distribution functions, at any time."""
        return float(self._agreement.gaps["distance"].max())

    @property
    def band(self) -> float:
        """The distance that chance alone can explain, at all times together."""
        return self._agreement.chance_band

    @property
    def distance_bound(self) -> float:
        """With confidence 1 − `alpha`, the true distance is at most this at every time."""
        return self._agreement.proven_distance

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row for each test. `p_value` allows for all the others, so it compares with `alpha`.

        `interval` counts from 0, and is -1 for the whole day. A test of the distribution compares
        the chances of at most `k` calls, at the k where they differ most.
        """
        tests, labels = self._agreement.tests, np.array(self.scenario.clock.labels(), object)
        interval = tests["interval"].to_numpy()
        starts, ends = labels[interval], labels[interval + 1]
        at_the_end = tests["family"].isin(["distribution", "mean"])
        when = np.where(at_the_end, ends, starts + " to " + [end.split()[-1] for end in ends])
        k = self._agreement.gaps["k"].astype("Int64").reindex(tests.index)
        return tests.assign(when=np.where(interval == WHOLE_DAY, "whole day", when), k=k)

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The tests that reject, the strongest first."""
        found = self.tests[self.tests["rejected"]].drop(columns="rejected")
        found = found.assign(difference=found["simulated"] - found["exact"])
        size = found["difference"].abs() / (found["exact"] + found["simulated"])
        return found.iloc[np.lexsort((-size, found["p_value"]))].reset_index(drop=True)

    @cached_property
    def families(self) -> pd.DataFrame:
        """For each family of tests: how many there are, how many reject, and the least p-value."""
        grouped = self.tests.groupby("family").agg(
            tests=("rejected", "size"), rejected=("rejected", "sum"), p_value=("p_value", "min")
        )
        return grouped.loc[list(FAMILIES)].reset_index()

    @cached_property
    def _estimates(self) -> tuple[pd.DataFrame, dict[str, float]]:
        simulated = self.against if isinstance(self.against, Scenario) else self.scenario
        return estimate(self._agreement.tallies, simulated)

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """The exact table, the `simulated_` one beside it, and the distance at each end."""
        simulated = self._estimates[0][list(MEASURES)].add_prefix("simulated_")
        return pd.concat([self.exact.intervals, simulated], axis=1).assign(
            end_mean=self.exact.mean[1:],
            simulated_end_mean=self.states.mean(axis=0)[1:],
            distance=self._agreement.gaps["distance"],
        )

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Each measure of the whole day: exact, simulated, and that one's 95% limits."""
        simulated = self._estimates[1]
        rows = [
            (name, self.exact.totals[name], *(simulated[name + e] for e in ("", "_low", "_high")))
            for name in MEASURES
        ]
        return pd.DataFrame(rows, columns=["measure", "exact", "simulated", "low", "high"])

    @property
    def summary(self) -> dict[str, Any]:
        own = (
            "verdict", "replications", "replications_needed", "seed", "margin", "alpha", "distance",
            "band", "distance_bound",
        )  # fmt: skip
        return {
            "name": self.scenario.name,
            **{key: getattr(self, key) for key in own},
            "tests": len(self.tests),
            "rejected": len(self.findings),
            "engine": self.simulation.engine if self.simulation else None,
            "replayed": self.simulation.replayed if self.simulation else None,
            **{key: getattr(self.exact, key) for key in ("method", "kernel", "error_bound")},
            **self.exact.totals,
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        tables = {key: getattr(self, key) for key in ("findings", "families", "totals")}
        other = {"against": self.against.to_dict()} if isinstance(self.against, Scenario) else {}
        notes = [*self.scenario.notes, *self.notes]
        return {**tables, "scenario": self.scenario.to_dict(), **other, "notes": notes}

    @property
    def inputs(self) -> tuple[Path, ...]:
        others = self.against.inputs if isinstance(self.against, Scenario) else ()
        return (*self.scenario.inputs, *others, *([self.log] if self.log else []))
