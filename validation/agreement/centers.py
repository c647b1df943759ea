"""`validate` for a center: each queue if there is an exact answer, and otherwise what can be."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...analytic.centers.sizing import USE_SIMULATE, why_unsolvable
from ...analytic.centers.solution import CenterSolution
from ...model.center import Center
from ...model.errors import InputError
from ...model.tallies import Tallies
from ...simulation.sizes import callers
from . import statistics
from .arrivals import arrival_tests
from .ceilings import with_day
from .center_validation import CenterValidation
from .comparisons import Comparison, WithExact, WithSimulation
from .evidence import Evidence, Tests
from .moments import Moments
from .request import Request
from .stand_ins import POOLED, SMALLER, pooled_copy, smaller_copy

# Totals of the pooled copy that do not depend on which of the waiting callers is answered.
_ORDERLESS = (
    "offered", "redials", "balked", "blocked", "immediate", "busy_seconds", "queue_seconds",
)  # fmt: skip
_OWN_CALLS, _FEWEST_OWN_DAYS = 10_000_000, 20  # simulated of a center that has stand-ins

Further = list[tuple[str, Tests]]


def validate_center(center: Center, request: Request) -> CenterValidation:
    """Make the strongest comparison that this center allows."""
    center.staffing  # noqa: B018  (refuses a team with no agents)
    moments, reason = request.moments(center), why_unsolvable(center)
    if reason is None:
        count = request.count([center] * (request.log is None), moments, len(center.queues))
        try:
            exact = request.solved(center, moments)
        except InputError as error:  # its size had only been estimated
            reason = str(error)
    if reason is None:
        found = _exactly(center, request, moments, count, exact)
    elif request.log is None and request.against is None:
        found = _by_stand_ins(center, request, moments)
    else:
        found = _by_simulation(center, request, moments)
    reason = (reason or "").partition(USE_SIMULATE)[0].strip()
    evidence = Evidence(found.pop("queues"), request.margin, request.alpha, found.pop("further"))
    return CenterValidation(
        scenario=center, evidence=evidence, reason=reason, **request.source | found
    )


def _exactly(
    center: Center, request: Request, moments: Moments, count: int, exact: CenterSolution
) -> dict[str, Any]:
    tallies, simulation, notes = request.sample(center, moments, count)
    teams = _team_tests(center, exact, tallies) if request.log is None else ()
    return {
        "basis": "exact", "exact": exact, "simulation": simulation, "notes": notes,
        "queues": _each_queue(moments, exact, tallies),
        "further": [*teams, *_shared_factor_tests(center, tallies)],
    }  # fmt: skip


def _by_simulation(center: Center, request: Request, moments: Moments) -> dict[str, Any]:
    count = request.count([center] * (request.log is None), moments, len(center.queues), True)
    tallies, simulation, notes = request.sample(center, moments, count)
    own = request.simulated(center, moments, len(tallies.states), stream=1).tallies
    queues = {
        name: WithSimulation(center.queue_day(name), moments, tallies.queues[name], 0.0, reference)
        for name, reference in own.queues.items()
    }
    return {
        "basis": "simulation", "simulation": simulation, "notes": notes, "seed": request.seed,
        "queues": queues, "further": _shared_factor_tests(center, tallies),
    }  # fmt: skip


def _by_stand_ins(center: Center, request: Request, moments: Moments) -> dict[str, Any]:
    (pooled, exact), smaller = _pooled(center, request, moments), smaller_copy(center)
    copies = {POOLED: pooled} | ({SMALLER: smaller} if smaller else {})
    count = request.count(copies.values(), moments, 1 + len(smaller.queues if smaller else ()))
    tallies = request.simulated(pooled, moments, count, stream=1).tallies
    # If agents take whoever has waited longest, the pooled center is first come, first served.
    only = None if center.pick == "longest" else _ORDERLESS
    queues: dict[str, Comparison] = {
        f"all queues ({POOLED})": WithExact(
            exact.scenario, moments, tallies, exact.error_bound, exact, only=only
        )
    }
    further: Further = []
    if smaller:
        small = request.solved(smaller, moments)
        tallies = request.simulated(smaller, moments, count, stream=2).tallies
        for name, queue in _each_queue(moments, small, tallies).items():
            queues[f"{name} ({SMALLER})"] = queue
        further += [
            (f"{t} ({SMALLER})", tests) for t, tests in _team_tests(smaller, small, tallies)
        ]

    days = min(count, max(int(_OWN_CALLS / (callers(center) + 1)), _FEWEST_OWN_DAYS))
    own = request.simulated(center, replace(moments, early=()), days)
    for name, day in center.queues.items():
        further += [(name, tests) for tests in arrival_tests(day, own.tallies.queues[name])]
    further += _shared_factor_tests(center, own.tallies)
    return {
        "basis": "stand-ins", "stand_ins": copies, "simulation": own.simulation,
        "queues": queues, "further": further,
    }  # fmt: skip


def _pooled(center: Center, request: Request, moments: Moments) -> tuple[Center, Any]:
    """The pooled copy and its twin's exact answer. Redials go if they make that too large."""
    pooled, twin = pooled_copy(center)
    try:
        return pooled, request.solved(twin, moments)
    except InputError:
        if not twin.redial:
            raise
    return _pooled(center.replace(redial=0), request, moments)


def _each_queue(moments: Moments, exact: CenterSolution, tallies: Any) -> dict[str, Comparison]:
    return {
        name: WithExact(
            own.scenario, moments, tallies.queues[name], exact.error_bound, own, shared=True
        )
        for name, own in exact.queues.items()
    }


def _shared_factor_tests(center: Center, tallies: Tallies) -> Further:
    """Only the calls of all queues together show whether they share their factors."""
    if not center.is_uncertain or len(center.queues) == 1:
        return []
    redial = max(queue.redial for queue in center.queues.values())
    whole = center.shared.replace(calls=center.calls, redial=redial)
    return [("all queues", tests) for tests in arrival_tests(whole, tallies)]


def _team_tests(center: Center, exact: CenterSolution, tallies: Any) -> Iterator[tuple[str, Tests]]:
    """Who does the work shows a fault in routing that callers may never feel."""
    for name, agents in zip(center.teams, center.staffing, strict=True):
        if name in tallies.teams:  # the center of `against` may have others
            staffed = with_day(agents * center.interval)
            mean = with_day(exact.teams[name].busy_seconds)
            seen = with_day(tallies.teams[name].busy_seconds)
            p_values = statistics.total_p_value(seen, mean, staffed, staffed, exact.error_bound)
            for tests in Tests.of_totals("team_seconds", mean, seen.mean(axis=0), p_values):
                yield name, tests
