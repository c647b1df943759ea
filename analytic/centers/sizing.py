"""Whether a center can be solved exactly, judged before trying."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ...model.center import Center
from ...model.errors import InputError
from ...model.scenario import Scenario
from ..chain.rules import day_of
from ..lattice.meter import Meter
from ..redials.sizing import check_redials
from ..volume.factors import Stretch, highest_factors, passes, stretches_of
from .keys import Keys

MAX_STATES = 5_000_000  # at one time: about 2 GB
MAX_UPDATES = 6e10  # states × ticks: about a quarter of an hour
MAX_LINKED = 8  # queues that are solved together
USE_SIMULATE = "Use `calltide simulate`, which takes any center."
_A_SECOND = 6e7  # updates
_RUN = 2e4  # what it takes to begin a run, as updates
_USUAL_ERROR = 7e-5  # of the factors' rules, at the default tolerance
_LONGEST = (
    'With pick = "longest", what an agent does depends on how long each caller has waited, and no '
    f'exact method keeps track of that. {USE_SIMULATE} Or set pick to "order".'
)


class Size(NamedTuple):
    """About what some queues take to solve together."""

    states: float
    updates: float
    ticks: float
    rates: Floats  # the most events a second, in each interval


def why_unsolvable(center: Center | Scenario) -> str | None:
    """The reason why `solve` would refuse this center, or this day's redials. None if it won't."""
    try:
        if isinstance(center, Center):
            sizes_of(center, groups_of(center), _usual_stretches(center.shared, center))
        elif center.redial:
            stretches = _usual_stretches(center, center)
            check_redials(center, day_of(center), 1, passes(stretches), highest_factors(stretches))
    except InputError as error:
        return str(error)
    return None


def seconds_to_solve(center: Center) -> float:
    """To within a factor of about three. Infinite if it would be refused."""
    try:
        sizes = sizes_of(center, groups_of(center), _usual_stretches(center.shared, center))
    except InputError:
        return math.inf
    return sum(size.updates for size in sizes) / _A_SECOND


def groups_of(center: Center) -> list[Center]:
    """The parts of a center that share no team, no lines and no error, and so are independent."""
    if center.pick == "longest":
        raise InputError(_LONGEST)
    center.staffing  # noqa: B018
    groups = [{name} for name in center.queues]
    links = [team.skills for team in center.teams.values()]
    for link in (
        [center.queues] if center.is_uncertain or center.shared.lines is not None else links
    ):
        linked = set().union(*(group for group in groups if group.intersection(link)))
        groups = [group for group in groups if not group & linked] + [linked]
    if (most := max(map(len, groups))) > MAX_LINKED:
        raise _too_large(
            f"{most} of its queues share agents, lines or an error of volume, and the limit is "
            f"{MAX_LINKED}"
        )
    _check_work(len(center) * len(center.queues) * 20 * _RUN)
    if len(groups) == 1:
        return [center]
    return [
        center.replace(
            queues={name: queue for name, queue in center.queues.items() if name in group},
            teams={name: team for name, team in center.teams.items() if team.skills[0] in group},
        )
        for group in groups
    ]


def sizes_of(
    center: Center, groups: list[Center], stretches: list[Stretch], steps: int = 1
) -> list[Size]:
    """The size of each of the center's groups. Refuses a center that is past the limits."""
    sizes = [_size(group, stretches, steps) for group in groups]
    if (states := max(size.states for size in sizes)) > MAX_STATES:
        raise _too_large(
            "its agents and callers can be arranged in too many ways, about "
            f"{_times(states / MAX_STATES)} the limit of {MAX_STATES:,}"
        )
    _check_work(sum(size.updates for size in sizes), center.is_uncertain)
    return sizes


def meter() -> Meter:
    """For one solve."""
    refusal = str(_too_large("it has proved to need more states or work than the limits allow"))
    return Meter(1.6 * MAX_STATES, 3 * MAX_UPDATES, refusal)


def _usual_stretches(scenario: Scenario, day: Center | Scenario) -> list[Stretch]:
    return stretches_of(scenario, _USUAL_ERROR, day.calls)


def _size(center: Center, stretches: list[Stretch], steps: int) -> Size:
    branches = np.repeat(
        [np.count_nonzero(stretch.rule.weights) for stretch in stretches],
        [len(stretch.intervals) for stretch in stretches],
    )
    highest, odds = highest_factors(stretches), 15 if center.is_uncertain else 25
    most, rates = _states_and_rates(center, highest, odds)
    states = _states_and_rates(center, highest**0.3, odds)[0] if center.is_uncertain else most
    runs, ticks = steps + 0 * rates, 1.2 * rates * center.interval
    for queue in center.queues.values():
        for deadline in filter(None, (queue.answer_within, queue.short_abandons)):
            nodes = 7 + 1.2 * np.sqrt(rates * min(deadline, center.interval))
            runs = runs + 3 * nodes
            ticks = ticks + nodes * (rates * min(deadline, 3600) + 60) / 4
    ticks = ticks + 7 * np.sqrt(steps * rates * center.interval) + 10 * steps
    updates = branches @ (ticks * (states + 50) + runs * _RUN) + (200 * most + 100 * _RUN).sum()
    return Size(float(most.max()), float(updates), float(ticks.sum()), rates)


def _states_and_rates(center: Center, factors: Floats, odds: float) -> tuple[Floats, Floats]:
    """For each interval: the states likelier than exp(−`odds`), and the rate of the fastest."""
    queues, agents = center.queues, dict(zip(center.teams, center.staffing, strict=True))
    waiting, ringing, loads = {}, {}, {name: factors * q.load for name, q in queues.items()}
    rates = factors * center.calls / center.interval
    slowing = [0 * rates]
    for name, queue in queues.items():
        waiting[name], ringing[name] = _reach(center, name, loads, odds)
        slowing.append(waiting[name] / queue.patience_or_inf + ringing[name] / queue.redial_after)
    longest = max(float(reach.max()) for reach in (*waiting.values(), *ringing.values()))
    if longest > Keys(center).longest:
        return math.inf + rates, rates
    free, full = {}, {}
    for name, team in center.teams.items():
        spans = [
            np.minimum(np.sqrt(6 * odds * loads[skill]) + 8, agents[name] + 1)
            for skill in team.skills
        ]
        box = np.prod(spans, axis=0)
        free[name] = np.minimum(_ways(agents[name], len(spans)), box)
        full[name] = np.minimum(_ways(agents[name], len(spans) - 1), box / np.max(spans, axis=0))
        reach = sum(loads[s] + np.sqrt(2 * odds * loads[s]) + odds / 3 for s in team.skills)
        full[name] = full[name] * (agents[name] <= 2 * reach)
        quickest = np.min([queues[skill].aht for skill in team.skills], axis=0)
        rates = rates + np.minimum(agents[name], reach) / quickest

    states, lines = 0 * rates, center.shared.lines_or_unlimited
    for count in range(len(queues) + 1):
        for queued in itertools.combinations(queues, count):
            teams = [
                (free if set(queued).isdisjoint(team.skills) else full)[name]
                for name, team in center.teams.items()
            ]
            ways = np.prod(teams, axis=0) * _volume([waiting[name] for name in queued])
            # Each queue with callers in it has two more copies, to follow them.
            states = states + ways * (1 + count)
    counts = len(queues) + sum(len(team.skills) for team in center.teams.values())
    states = np.minimum(states, 3 * _ways(np.maximum.accumulate(lines), counts))
    if center.shared.lines is not None and any(len(t.skills) > 1 for t in center.teams.values()):
        states = states * (1 + np.max(list(waiting.values()), axis=0) / 6)
    orbits = _volume([reach for name, reach in ringing.items() if queues[name].redial])
    return states * orbits, rates + np.max(slowing, axis=0)


def _reach(
    center: Center, name: str, loads: dict[str, Floats], odds: float
) -> tuple[Floats, Floats]:
    """How many values the queue's length takes in each interval, and its count about to redial."""
    queue, teams = (
        center.queues[name],
        list(zip(center.teams.values(), center.staffing, strict=True)),
    )
    skilled = {q: sum(agents for team, agents in teams if q in team.skills) + 1e-9 for q in loads}
    spare, own = np.zeros((2, len(center)))
    for team, agents in teams:
        if name in team.skills:
            first = team.skills[: team.skills.index(name)]
            spare += agents * np.maximum(1 - sum(loads[q] / skilled[q] for q in first), 0.05)
            own += agents
    tries, capacity, eta = loads[name] / queue.aht, spare / queue.aht, 1 / queue.patience_or_inf
    can_fail = (eta > 0) | (queue.balk > 0) | (center.shared.lines is not None)
    failing = can_fail * (np.maximum(tries - capacity, 0) + 0.1 * tries) / (1 - queue.redial)
    joining = (tries + queue.redial * failing) * (1 - queue.balk)
    levels, level = [], 0.0
    for excess, fading in zip((joining - capacity).tolist(), (eta + 1e-12).tolist(), strict=True):
        before, gone = level, -math.expm1(-fading * center.interval)
        level = max(level + (excess / fading - level) * gone, 0)
        levels.append(max(before, level))
    # The tail of a diffusion with this drift and noise, or of one that has only had the day so far.
    drift, noise = np.maximum(capacity - joining, 0), joining + own / queue.aht + 1e-12
    tail = odds * noise / (drift + np.sqrt(drift**2 + eta * odds * noise) + 1e-30)
    tail = np.minimum(tail, np.sqrt(2 * odds * np.cumsum(2 * joining * center.interval)))
    tail += (
        odds / 3.5 * np.minimum(np.maximum.accumulate(joining) / (capacity + 1e-30), 1)
    )  # a count is skewed
    room = np.maximum.accumulate(np.maximum(center.shared.lines_or_unlimited - own, 1))
    orbit = queue.redial * np.minimum(
        failing * queue.redial_after, np.cumsum(tries) * center.interval
    )
    ringing = (np.sqrt(4 * odds * orbit) + odds / 5) * (queue.redial > 0)
    return np.minimum(tail + np.minimum(levels, tail), room), ringing


def _volume(sides: list[Floats]) -> Floats:
    """Of the likely part of a box: several counts are seldom high at once."""
    return np.asarray(np.prod(sides, axis=0) / math.factorial(len(sides)) ** 0.7)


def _ways(most: Floats, counts: int) -> Floats:
    """In which so many counts add up to at most `most`."""
    with np.errstate(over="ignore"):
        return np.asarray(np.prod([(most + n) / n for n in range(1, counts + 1)], axis=0))


def _check_work(updates: float, is_uncertain: bool = False) -> None:
    if updates > MAX_UPDATES:
        cause = "with its errors of volume, " * is_uncertain
        raise _too_large(
            f"{cause}it would take about {_times(updates / MAX_UPDATES)} the limit on work, which "
            "is about a quarter of an hour"
        )


def _times(ratio: float) -> str:
    return "a million times or more" if ratio >= 1e6 else f"{float(f'{ratio:.2g}'):,g} times"


def _too_large(reason: str) -> InputError:
    return InputError(f"This center is too large to solve exactly: {reason}. {USE_SIMULATE}")
