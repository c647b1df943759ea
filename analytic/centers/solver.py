"""`solve` for a center: check the request, solve each group of queues, and gather the parts."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ...model.arrays import Floats
from ...model.center import Center
from ...model.errors import InputError
from ...model.progress import progress_bar
from ...model.scenario import Scenario
from ...model.values import Duration, Share
from ..callers.following import Callers
from ..callers.table import amounts_of, deadlines_of
from ..lattice.logs import sweep_of
from ..sizing import SMALLEST_BUDGET, rounded_up
from ..solver import FOR_FACTORS, request, too_fine
from ..stepping.sweep import Sweep
from ..volume.factors import smallest_error, stretches_of
from .findings import Findings
from .sizing import groups_of, meter, sizes_of
from .solution import CenterSolution, QueueSolution, TeamSolution
from .sweep import Job, rounding, sweep


def solve_center(
    center: Center,
    tolerance: float | None = None,
    method: str = "auto",
    kernel: str = "numba",
    *,
    every: Duration | None = None,
    target: Share = 0.8,
    progress: bool = False,
) -> CenterSolution:
    """The exact day of a small center. `calltide.solve` describes the arguments."""
    allowed, goal, steps = request(center.shared, tolerance, method, kernel, every, target)
    if method == "burak":
        raise InputError('method is "burak", the paper\'s, which has one queue. Use method "auto".')
    kernel = "numba" if kernel == "auto" else kernel
    groups = _planned(center, allowed, steps, kernel)
    work = meter()
    with progress_bar("Solving", len(center) * len(groups), progress) as advance:
        found = [
            sweep(group, job, list(map(deadlines_of, group.queues.values())), work, advance)
            for group, job in groups
        ]
    apart = None if every is None else center.interval / steps
    solved = [_Solved(*group, own) for group, own in zip(groups, found, strict=True)]
    exact = _gathered(center, solved, (method, kernel, allowed, goal), apart, work.states)
    if exact.error_bound > allowed:
        raise too_fine(allowed, rounded_up(3 * exact.error_bound))
    return exact


def _planned(center: Center, tolerance: float, steps: int, kernel: str) -> list[tuple[Center, Job]]:
    groups, share = groups_of(center), 1 - FOR_FACTORS * center.is_uncertain
    least = smallest_error(center.shared) / FOR_FACTORS
    error = min(FOR_FACTORS * max(tolerance, least), 0.5)
    stretches = stretches_of(center.shared, error, center.calls)
    sizes, count = sizes_of(center, groups, stretches, steps), len(center) * len(groups)
    # Half is kept for rounding, and the estimate of the ticks is doubled.
    ticks = 2 * sum(size.ticks for size in sizes)
    least = max(least, 2 * max(rounding(ticks), SMALLEST_BUDGET * count * steps) / share)
    if tolerance < least:
        raise too_fine(tolerance, rounded_up(least))
    budget = tolerance * share / count / 2
    jobs = [Job(stretches, budget, steps, kernel, size.rates) for size in sizes]
    return list(zip(groups, jobs, strict=True))


@dataclass(frozen=True)
class _Solved:
    """One group of queues."""

    center: Center
    job: Job
    found: Findings

    def callers(self, deadlines: Mapping[str, Floats]) -> list[Callers]:
        """Solve again, for the callers of these queues by other deadlines."""
        each = [deadlines.get(name, np.zeros(0)) for name in self.center.queues]
        found = sweep(self.center, self.job, each, meter(), lambda _: None)
        return [found.callers(q) for q, name in enumerate(self.center.queues) if name in deadlines]


@dataclass(frozen=True)
class _Queues:
    """One queue or all of them, in the form that a `Solution` asks for."""

    swept: Sweep
    names: tuple[str, ...]
    groups: list[_Solved]

    def callers(self, deadlines: Floats, to_the_end: bool = True) -> Callers:
        each = [
            c for group in self.groups for c in group.callers(dict.fromkeys(self.names, deadlines))
        ]
        return Callers(
            *(np.sum([vars(c)[field.name] for c in each], 0) for field in fields(Callers))
        )


def _gathered(
    center: Center, groups: list[_Solved], settings: tuple[str, str, float, float],
    every: float | None, states: int,
) -> CenterSolution:  # fmt: skip
    queues, teams = {}, {}
    for group in groups:
        found = group.found
        for place, name in enumerate(group.center.queues):
            day, passage = center.queue_day(name), _passage(found.laws[place], (name,), [group])
            queues[name] = QueueSolution(
                day, *settings, passage, every, _amounts=_amounts(center, day, found, place),
                _mean_queue=found.mean_queues[place],
            )  # fmt: skip
        for place, name in enumerate(group.center.teams):
            teams[name] = _team(group, name, place)

    pooled, parts = _pooled(center), [queue.amounts for queue in queues.values()]
    amounts = {key: np.sum([part[key] for part in parts], axis=0) for key in parts[0]}
    amounts |= {"seconds": parts[0]["seconds"], "agent_seconds": pooled.staffing * center.interval}
    rows = zip(*(group.found.laws[-1] for group in groups), strict=True)
    passage = _passage([reduce(np.convolve, laws) for laws in rows], tuple(queues), groups)
    waiting = np.sum([group.found.mean_queues.sum(axis=0) for group in groups], axis=0)
    whole = QueueSolution(pooled, *settings, passage, every, _amounts=amounts, _mean_queue=waiting)
    return CenterSolution(
        center, {name: queues[name] for name in center.queues},
        {name: teams[name] for name in center.teams}, whole, states,
    )  # fmt: skip


def _passage(laws: list[Floats], names: tuple[str, ...], groups: list[_Solved]) -> Any:
    firsts = [int(np.argmax(law > 0)) for law in laws]
    rows = [(first, law[first:]) for first, law in zip(firsts, laws, strict=True)]
    errors, ticks = np.sum([(group.found.errors, group.found.ticks) for group in groups], axis=0)
    return _Queues(sweep_of(rows, errors, ticks), names, groups)


def _amounts(center: Center, day: Scenario, found: Findings, place: int) -> dict[str, Floats]:
    redials = {"redials": found.counts["redials"][place]}
    has_redials = any(queue.redial for queue in center.queues.values())
    amounts = amounts_of(day, found.callers(place), further=redials if has_redials else None)
    failed = amounts["abandoned"] + amounts["balked"] + amounts["blocked"]
    return amounts | ({"lost": (1 - day.redial) * failed} if has_redials else {})


def _pooled(center: Center) -> Scenario:
    """All queues as one day, for the clock and the given columns of the whole center's table."""
    calls = np.array([queue.calls for queue in center.queues.values()]) + (center.calls == 0)
    aht = np.average([queue.aht for queue in center.queues.values()], 0, calls)
    agents = center.staffing.sum(axis=0)
    return center.shared.replace(
        name=center.name, calls=center.calls, agents=agents, aht=aht, inputs=center.inputs
    )


def _team(group: _Solved, name: str, place: int) -> TeamSolution:
    center, found = group.center, group.found
    agents, busy = center.staffing[place], found.team_seconds[place]
    answered = dict(zip(center.queues, found.answered_by[place].sum(axis=1).tolist(), strict=True))
    with np.errstate(invalid="ignore"):
        occupancy, of_day = (
            np.minimum(seconds / (staff * center.interval), 1)
            for seconds, staff in ((busy, agents), (busy.sum(), agents.sum()))
        )
    columns = {"start": center.clock.labels()[:-1], "agents": agents}
    columns |= {"answered": found.answered_by[place].sum(axis=0), "occupancy": occupancy}
    totals = {"answered": sum(answered.values()), "occupancy": float(of_day)}
    by_skill = {skill: answered[skill] for skill in center.teams[name].skills}
    return TeamSolution(pd.DataFrame(columns), totals, by_skill, busy)
