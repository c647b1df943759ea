"""The exact day beside Erlang C, Erlang A and the fluid approximation."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...model.arrays import Floats
from ...model.center import Center
from ...model.errors import InputError
from ...model.result import Result
from ...model.scenario import Scenario
from ..callers.table import intervals_of, totals_of
from ..solution import Solution
from ..solver import solve
from .approximations import NAMES, approximate

COMPARED = ("service_level", "asa", "abandoned", "mean_queue")
MISLEADING = 0.05  # a difference in service level that would change a decision


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """A solved day, and what the usual methods say of it."""

    exact: Solution
    _amounts: dict[str, dict[str, Floats]]

    @property
    def scenario(self) -> Scenario:
        return self.exact.scenario

    @property
    def caveats(self) -> list[str]:
        """What the exact day includes, and none of the usual methods does."""
        uncertain = (
            "The exact figures allow for the forecast's error. The other methods take the calls "
            "as certain, and that is part of the difference."
        )
        redials = (
            "The exact figures count redials as calls. The other methods see first tries only, "
            "and that is part of the difference."
        )
        return [uncertain] * self.scenario.is_uncertain + [redials] * bool(self.scenario.redial)

    @cached_property
    def approximations(self) -> dict[str, pd.DataFrame]:
        """An `intervals` table for each of "erlang_c", "erlang_a" and "fluid"."""
        return {name: intervals_of(self.scenario, self._amounts[name]) for name in NAMES}

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """The exact table, and columns such as `erlang_c_service_level` beside it.

        Where `erlang_c_unstable` is true, Erlang C has a queue that grows for ever.
        """
        beside = {
            f"{name}_{measure}": table[measure].replace(np.inf, np.nan)
            for name, table in self.approximations.items()
            for measure in COMPARED
        }
        unstable = np.isinf(self.approximations["erlang_c"]["mean_queue"])
        return self.exact.intervals.assign(**beside, erlang_c_unstable=unstable)

    @cached_property
    def methods(self) -> pd.DataFrame:
        """For each method: its totals for the day, and where its service level is most wrong."""
        return pd.DataFrame([self._judged(name) for name in NAMES])

    def _judged(self, name: str) -> dict[str, Any]:
        table, exact = self.approximations[name], self.exact.intervals
        totals = totals_of(self.scenario, self._amounts[name])
        errors = (table["service_level"] - exact["service_level"]).fillna(0).to_numpy()
        worst = int(np.abs(errors).argmax())
        return {
            "method": name,
            **{measure: totals[measure] for measure in COMPARED},
            "too_hopeful": int((errors > MISLEADING).sum()),
            "too_gloomy": int((errors < -MISLEADING).sum()),
            "unstable": int(np.isinf(table["mean_queue"]).sum()),
            "worst_start": exact["start"][worst],
            "worst_service_level": table["service_level"][worst],
            "worst_exact": exact["service_level"][worst],
        }

    @property
    def summary(self) -> dict[str, Any]:
        methods = self.methods.to_dict("records")
        return self.exact.summary | {figures.pop("method"): figures for figures in methods}

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        caveats = {"caveats": self.caveats} if self.caveats else {}
        return {"methods": self.methods, **caveats, **self.exact.details}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


def compare(day: Scenario | Solution) -> Comparison:
    """Set Erlang C, Erlang A and the fluid approximation beside a day, solved or not yet."""
    check_comparable(getattr(day, "scenario", day))
    exact = day if isinstance(day, Solution) else solve(day)
    return Comparison(exact, {name: approximate(exact.scenario, name) for name in NAMES})


def check_comparable(day: object) -> None:
    """Refuse a center before it is solved."""
    if isinstance(day, Center):
        raise InputError(
            "Erlang C, Erlang A and the fluid model describe one queue, so a center of several "
            "cannot be compared with them. Solve it without the comparison."
        )
