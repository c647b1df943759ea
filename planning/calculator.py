"""`erlang`: the agents for one interval, taken to last for ever."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..analytic.formulas.erlang import ErlangA, erlang_a, erlang_c
from ..model import values
from ..model.errors import InputError, TargetError, shown
from ..model.limits import MAX_AGENTS, MAX_CALLS
from ..model.result import Result
from ..model.values import Duration, Share
from .bisection import fewest
from .rostering import rostered

_AROUND = 3  # rows on either side of the answer
_SETTLED = 3  # relaxation times, after which a twentieth of a change is left


@dataclass(frozen=True, eq=False, repr=False)
class ErlangTable(Result):
    """One steady interval. Its figures are Erlang A's if there is a patience, else Erlang C's."""

    calls: float
    interval: float
    aht: float
    patience: float | None
    answer_within: float
    target: float
    max_occupancy: float
    shrinkage: float
    given_agents: int | None

    @property
    def load(self) -> float:
        """The agents that the calls would keep busy without a pause."""
        return self.calls * self.aht / self.interval

    @property
    def method(self) -> str:
        """The formula behind `agents`."""
        return "erlang_c" if self.patience is None else "erlang_a"

    @cached_property
    def needed(self) -> dict[str, int]:
        """The fewest agents that meet the target, by each formula that applies."""
        return {method: self._fewest(method) for method in dict.fromkeys((self.method, "erlang_c"))}

    @property
    def agents(self) -> int:
        """Those given, or else the fewest that meet the target."""
        return self.needed[self.method] if self.given_agents is None else self.given_agents

    @property
    def settling_time(self) -> float:
        """Roughly the seconds for which nothing may change before the figures hold."""
        spare = max(math.sqrt(self.agents) - math.sqrt(self.load), 0)
        draining = self.aht / min(spare**2, 1) if spare else math.inf
        return _SETTLED * min(draining, max(self.aht, self.patience or math.inf))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each number of agents near the answer, and near Erlang C's."""
        near = range(max(self.agents - _AROUND, min(self.agents, 1)), self.agents + _AROUND + 1)
        counts = sorted({*near, *(self.needed.values() if self.given_agents is None else ())})
        return pd.DataFrame(map(self._row, counts))

    @property
    def summary(self) -> dict[str, Any]:
        given = ("method", "calls", "interval", "aht", "patience", "answer_within", "shrinkage")
        return {
            **self._row(self.agents),
            **{f"{method}_agents": agents for method, agents in self.needed.items()},
            **{key: getattr(self, key) for key in ("load", "target", *given)},
        }

    def _row(self, agents: int) -> dict[str, Any]:
        people = int(rostered(np.array([agents]), self.shrinkage)[0])
        row = {"agents": agents, "rostered": people, **asdict(self._steady(self.method, agents))}
        if self.patience is None:
            return row
        patient = self._steady("erlang_c", agents)
        return row | {"erlang_c_service_level": patient.service_level, "erlang_c_asa": patient.asa}

    def _steady(self, method: str, agents: int) -> ErlangA:
        if method == "erlang_a" and self.patience:
            return erlang_a(self.load, agents, self.aht, self.patience, self.answer_within)
        if agents <= self.load:
            return ErlangA(1.0, 0.0, 0.0, math.inf, 1.0 if agents else math.nan, math.inf)
        waits, wait = erlang_c(self.load, agents), self.aht / (agents - self.load)
        in_time = 1 - waits * math.exp(-self.answer_within / wait)
        queue = waits * wait * self.calls / self.interval
        return ErlangA(waits, 0.0, in_time, waits * wait, self.load / agents, queue)

    def _fewest(self, method: str) -> int:
        def passes(agents: int) -> bool:
            steady = self._steady(method, agents)
            return (
                math.isfinite(steady.mean_queue)
                and steady.service_level >= self.target
                and steady.occupancy <= self.max_occupancy + 1e-12
            )

        agents = fewest(passes, math.ceil(self.load), 1, MAX_AGENTS + 1)
        if agents > MAX_AGENTS:
            raise InputError(f"These calls need more than the limit of {MAX_AGENTS:,} agents.")
        return agents


def erlang(
    calls: float,
    interval: Duration,
    aht: Duration,
    patience: Duration | None = None,
    agents: int | None = None,
    service_level: Share = 0.8,
    shrinkage: Share = 0,
    *,
    answer_within: Duration = 20.0,
    max_occupancy: Share = 1,
) -> ErlangTable:
    """The agents that a steady stream of calls needs, or the service that some agents give.

    Args:
        calls: Calls in the interval.
        interval: Its length.
        aht: Mean handle time.
        patience: Mean time that a waiting caller holds on. None: nobody hangs up.
        agents: Agents taking calls. None: the fewest that meet the target.
        service_level: The least share of callers answered within `answer_within`.
        shrinkage: The share of paid time away from the phones, which sets `rostered`.
        answer_within: The service level's threshold.
        max_occupancy: The largest share of their time that agents spend on calls.

    Raises:
        TargetError: No number of agents meets the target.
    """
    table = ErlangTable(
        calls=values.number("calls", calls, MAX_CALLS),
        interval=values.duration("interval", interval),
        aht=values.duration("aht", aht),
        patience=None if patience in (None, "none") else values.duration("patience", patience),
        answer_within=values.duration("answer_within", answer_within, zero=True),
        target=values.share("service_level", service_level),
        max_occupancy=values.share("max_occupancy", max_occupancy),
        shrinkage=values.share("shrinkage", shrinkage),
        given_agents=None if agents is None else values.whole("agents", agents, MAX_AGENTS),
    )
    if table.calls == 0:
        raise InputError("calls is 0, which needs no agents. Give the calls of one interval.")
    if table.load > MAX_AGENTS:
        raise InputError(
            f"These calls would keep {table.load:,.0f} agents busy, above the limit of "
            f"{MAX_AGENTS:,}. Check calls, interval and aht."
        )
    if table.shrinkage == 1:
        raise InputError(f"shrinkage is {shown(shrinkage)}, which leaves nobody. Give less.")
    if table.target == 1:
        raise TargetError(
            "No number of agents answers every call in time, since calls come by chance. "
            "Ask for a service level below 100%, such as 99%."
        )
    if table.max_occupancy == 0:
        raise TargetError("No number of agents has an occupancy of 0%. Ask for one such as 85%.")
    table.table  # noqa: B018  (so that a refusal comes now, and not on first use)
    return table
