"""What the results of `validate` have in common, for one queue and for a center."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...model.center import Center
from ...model.columns import MEASURES, REDIAL_MEASURES
from ...model.result import Result
from ...model.scenario import Scenario
from ...model.tallies import Tallies
from ...simulation.estimates import Table, estimate
from ..faults import Fault
from .comparisons import Comparison
from .evidence import FAMILIES, WHOLE_DAY, Evidence

_SETTINGS = (
    "verdict", "replications", "replications_needed", "seed", "margin", "alpha", "distance", "band",
    "distance_bound",
)  # fmt: skip
_BY_ORDER = ("answered", "abandoned", "service_level", "asa", "lost")  # in which calls are taken


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Judgement(Result):
    """A verdict and its grounds.

    Attributes:
        seed: None where nothing was simulated, because a call log was judged.
        against: The scenario or the planted fault that was simulated in place of `scenario`.
        log: The file of the call log that was judged.
        notes: How that log was read, and what could not be tested.
    """

    scenario: Scenario | Center
    evidence: Evidence
    seed: int | None = None
    against: Scenario | Center | Fault | None = None
    log: Path | None = None
    notes: tuple[str, ...] = ()
    simulation: Any = None
    is_of_log: bool = False

    @property
    def verdict(self) -> str:
        """One of "agree", "disagree" and "inconclusive"."""
        return self.evidence.verdict

    @property
    def margin(self) -> float:
        return self.evidence.margin

    @property
    def alpha(self) -> float:
        return self.evidence.alpha

    @property
    def replications(self) -> int:
        return self.evidence.replications

    @property
    def replications_needed(self) -> int:
        """How many are sure to give "agree" or "disagree"."""
        return self.evidence.replications_needed

    @property
    def distance(self) -> float:
        """The largest distance seen between the distribution functions, at any time."""
        return self.evidence.distance

    @property
    def band(self) -> float:
        """The distance that chance alone can explain, at all times together."""
        return self.evidence.chance_band

    @property
    def distance_bound(self) -> float:
        """With confidence 1 − `alpha`, the true distance is at most this at every time."""
        return self.evidence.proven_distance

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row for each test. `p_value` allows for all the others, so it compares with `alpha`.

        `interval` counts from 0, and is -1 for the whole day. A test of the calls in the system
        is made `seconds` after the start. One of their distribution compares the chances of at
        most `k` calls, at the k where they differ most. In a center, `of` is the queue or team.
        """
        tests, moments = self.evidence.tests, self.evidence.first.moments
        interval, moment = tests["interval"].to_numpy(), tests["moment"].to_numpy()
        labels = np.array(self.scenario.clock.labels(), object)
        spans = labels[:-1] + " to " + [end.split()[-1] for end in labels[1:]]
        when = np.where(interval == WHOLE_DAY, "whole day", spans[interval])
        instants = np.array(moments.labels(self.scenario.clock), object)[moment]
        unused = ["moment", "k", *["of"] * isinstance(self.scenario, Scenario)]
        return tests.drop(columns=unused).assign(
            when=np.where(moment < 0, when, instants),
            k=tests["k"].astype("Int64").where(tests["k"] >= 0),
            seconds=np.where(moment < 0, np.nan, moments.seconds[moment]),
        )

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
        return grouped.loc[[name for name in FAMILIES if name in grouped.index]].reset_index()

    @cached_property
    def moments(self) -> pd.DataFrame:
        """A row for each moment that was compared: both means, and the distance."""
        return self._joined({name: _moments(queue) for name, queue in self.evidence.shown.items()})

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """The exact table, the `simulated_` one beside it, and the distance at each end."""
        queues, found = self.evidence.shown.items(), self._estimates
        return self._joined({name: _intervals(queue, found[name][0]) for name, queue in queues})

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Each measure of the whole day: exact, simulated, and that one's 95% limits."""
        queues, found = self.evidence.shown.items(), self._estimates
        return self._joined({name: _totals(queue, found[name][1]) for name, queue in queues})

    def _joined(self, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        """One table from those of the queues."""
        return next(iter(tables.values()))

    @cached_property
    def _estimates(self) -> dict[str, Table]:
        other = self.against if isinstance(self.against, Scenario) else None
        queues = self.evidence.shown.items()
        return {name: _estimated(queue.tallies, other or queue.scenario) for name, queue in queues}

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "name": self.scenario.name,
            **{key: getattr(self, key) for key in _SETTINGS},
            "moments": len(self.evidence.first.moments),
            "tests": len(self.tests),
            "rejected": len(self.findings),
            **{key: getattr(self.simulation, key, None) for key in ("engine", "replayed")},
        }

    @property
    def details(self) -> dict[str, Any]:
        other = self.against
        return {
            **{key: getattr(self, key) for key in ("findings", "families", "totals", "moments")},
            "scenario": self.scenario.to_dict(),
            **({} if isinstance(other, Fault | None) else {"against": other.to_dict()}),
            "notes": [*self.scenario.notes, *self.notes],
        }

    @property
    def inputs(self) -> tuple[Path, ...]:
        others = () if isinstance(self.against, Fault | None) else self.against.inputs
        return (*self.scenario.inputs, *others, *([self.log] if self.log else []))


def _estimated(tallies: Tallies, scenario: Scenario) -> Table:
    """A log may show redials, but never `lost`, which `_measures` then leaves out."""
    if tallies.redials is not None and tallies.lost is None:
        tallies = replace(tallies, lost=np.zeros_like(tallies.redials))
    return estimate(tallies, scenario)


def _moments(queue: Comparison) -> pd.DataFrame:
    columns = {
        "when": queue.moments.labels(queue.scenario.clock),
        "seconds": queue.moments.seconds,
        "mean": queue.mean,
        "simulated_mean": queue.seen.mean(axis=1),
        "distance": queue.gaps.distance,
    }
    return pd.DataFrame(columns)


def _intervals(queue: Comparison, found: pd.DataFrame) -> pd.DataFrame:
    exact, ends = queue.expected[0], queue.moments.ends
    simulated = found[_measures(queue, found)].add_prefix("simulated_")
    limits = [name for name in exact.columns if name.endswith(("_low", "_high"))]
    return pd.concat([exact.drop(columns=limits), simulated], axis=1).assign(
        end_mean=queue.mean[ends],
        simulated_end_mean=queue.seen[ends].mean(axis=1),
        distance=queue.gaps.distance[ends],
    )


def _totals(queue: Comparison, found: dict[str, float]) -> pd.DataFrame:
    rows = [
        (name, queue.expected[1][name], *(found[name + end] for end in ("", "_low", "_high")))
        for name in _measures(queue, found)
    ]
    return pd.DataFrame(rows, columns=["measure", "exact", "simulated", "low", "high"])


def _measures(queue: Comparison, found: Any) -> list[str]:
    """Those that were counted, and that should be as expected."""
    names = (*MEASURES, *REDIAL_MEASURES)
    unknown = [name for name in REDIAL_MEASURES if getattr(queue.tallies, name) is None]
    if getattr(queue, "only", None):
        unknown += _BY_ORDER
    return [n for n in names if n in queue.expected[1] and n in found and n not in unknown]
