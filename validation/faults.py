"""Deliberately wrong simulators, which show that validation can fail.

Each makes one mistake that is easy to make in earnest. None is in the simulator's own code: a
fault alters the scenario, the draws or the day's rules, or overrides one method of the SimPy floor.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np

from ..model.arrays import Floats
from ..model.center import Center
from ..model.scenario import Scenario
from ..model.tallies import Tallies
from ..simulation.calls import NONE, Calls
from ..simulation.day import Day, queues_of
from ..simulation.draws import Draws, Streams, draw
from ..simulation.engines import twin
from ..simulation.engines.floor import Caller, Floor, Team
from ..simulation.engines.routing import RoutedFloor
from ..simulation.replications import COMPILED, SIMPY, Simulator, replicate

Misread = Callable[[Any], Scenario | Center]
_LATE = 120.0  # seconds


@dataclass(frozen=True)
class Fault:
    """A wrong simulator.

    Attributes:
        needs: What a day must have for the fault to matter: "added agents",
            "uncertain volume", "redials", "routing", or "" for a fault in the rules of every day.
    """

    name: str
    description: str
    _simulator: Simulator = COMPILED
    _misread: Misread | None = None
    needs: str = ""

    def run(
        self,
        scenario: Scenario | Center,
        replications: int,
        seed: int,
        workers: int | None = None,
        instants: Floats | None = None,
    ) -> Tallies:
        """Simulate the day, and make the mistake."""
        day = self._misread(scenario) if self._misread and self.fits(scenario) else scenario
        return replicate(self._simulator, day, replications, seed, workers, instants=instants)

    def fits(self, scenario: Scenario | Center) -> bool:
        """Whether the day has what the fault `needs`."""
        has = {
            "added agents": bool((np.diff(scenario.staffing) > 0).any()),
            "uncertain volume": scenario.is_uncertain,
            "redials": any(queue.redial for queue in queues_of(scenario)),
            "routing": isinstance(scenario, Center),
        }
        return has.get(self.needs, True)


def _in_each_queue(change: Callable[[Scenario], Scenario], day: Scenario | Center) -> Any:
    if isinstance(day, Scenario):
        return change(day)
    return day.replace(queues={name: change(queue) for name, queue in day.queues.items()})


def _scaled(key: str, factor: float, queue: Scenario) -> Scenario:
    value = getattr(queue, key)
    return queue if value is None else queue.replace(**{key: factor * value})


def _patience_in_service(queue: Scenario) -> Scenario:
    # Patience has no memory, so a call that it may cut short simply ends at the sum of both rates.
    return queue.replace(aht=1 / (1 / queue.aht + 1 / queue.patience_or_inf))


def _late_arrivals(queue: Scenario) -> Scenario:
    return queue.replace(calls=np.append(queue.calls[0], queue.calls[:-1]))


def _other_shift_end(day: Scenario | Center) -> Scenario | Center:
    if isinstance(day, Center):  # which has only one way
        return day
    return day.replace(shift_end="requeue" if day.shift_end == "finish" else "finish")


def _no_factor_for_the_day(day: Scenario | Center) -> Scenario | Center:
    shared = queues_of(day)[0]
    both = np.sqrt((1 + shared.volume_error**2) * (1 + shared.period_error**2) - 1)
    return day.replace(volume_error=0, period_error=np.minimum(both, 1))


def _skills_backwards(center: Center) -> Center:
    teams = center.teams.items()
    return center.replace(teams={name: replace(t, skills=t.skills[::-1]) for name, t in teams})


def _teams_backwards(center: Center) -> Center:
    return center.replace(teams=dict(reversed(list(center.teams.items()))))


def _fixed_work(day: Day, streams: Streams) -> Draws:
    draws = draw(day, streams)
    return draws._replace(work=np.ones_like(draws.work))


def _one_redial(day: Day, streams: Streams) -> Draws:
    draws = draw(day, streams)
    if draws.redials:
        draws.redials.next_try[len(draws.arrival) :] = NONE
    return draws


def _late_agents(day: Day, draws: Draws) -> Calls:
    """Each interval is played as two, and those who come on duty miss the first."""
    late = np.append(0, day.ends[:-1]) + min(_LATE, day.ends[0] / 2)
    agents = day.agents.repeat(2, axis=1)
    agents[:, 2::2] = np.minimum(day.agents[:, :-1], day.agents[:, 1:])
    aht, patience = (m._replace(stretch=m.stretch.repeat(2, 1)) for m in (day.aht, day.patience))
    split = day._replace(
        ends=np.column_stack((late, day.ends)).ravel(), agents=agents, aht=aht, patience=patience,
        balk=day.balk.repeat(2, axis=1), lines=day.lines.repeat(2),
    )  # fmt: skip
    return twin.play(split, draws)


class _EagerBalkers(Floor):
    def free_team(self, caller: Caller) -> Team | None:
        balks = caller.arrival >= 0 and caller.balking < caller.queue.balk
        return None if balks else super().free_team(caller)


class _IdleNewcomers(Floor):
    def add_agents(self, team: Team, count: int) -> None:
        team.agents += count


class _LastComeFirstServed(Floor):
    def next_caller(self, team: Team) -> Caller | None:
        oldest = super().next_caller(team)
        return oldest and next(reversed(oldest.queue.waiting))


def _in_simpy(floor: type[Floor]) -> Simulator:
    return replace(SIMPY, play=partial(_play_on, floor))


def _play_on(floor: type[Floor], day: Day, draws: Draws) -> Calls:
    if draws.queue is not None:
        floor = type(floor.__name__, (floor, RoutedFloor), {})
    return floor.play(day, draws)


FAULTS = (
    Fault(
        "Everyone may balk",
        "Balking applies to every arrival, not only to those who find no free agent.",
        _in_simpy(_EagerBalkers),
    ),
    Fault(
        "Hang-ups during service",
        "Patience runs on after the answer, and cuts conversations short.",
        _misread=partial(_in_each_queue, _patience_in_service),
    ),
    Fault(
        "Calls one interval late",
        "Each interval gets the arrival rate of the one before it.",
        _misread=partial(_in_each_queue, _late_arrivals),
    ),
    Fault(
        "Handle time 3% long",
        "Every conversation lasts 3% longer than it should.",
        _misread=partial(_in_each_queue, partial(_scaled, "aht", 1.03)),
    ),
    Fault(
        "Patience 10% long",
        "Every caller holds on 10% longer than they should.",
        _misread=partial(_in_each_queue, partial(_scaled, "patience", 1.1)),
    ),
    Fault(
        "Wrong shift end",
        "Agents who go off duty hand back calls that they should finish, or the other way round.",
        _misread=_other_shift_end,
    ),
    Fault(
        "New agents ignore the queue",
        "Agents who come on duty wait for a new call, and leave waiting callers to the others.",
        _in_simpy(_IdleNewcomers),
    ),
    Fault(
        "Fixed handle times",
        "Every conversation lasts exactly the mean handle time.",
        replace(COMPILED, draw=_fixed_work),
    ),
    Fault(
        "Last come, first served",
        "Agents answer the newest caller first. Waits change, but not the number of calls present.",
        _in_simpy(_LastComeFirstServed),
    ),
    Fault(
        "New agents two minutes late",
        "Agents who come on duty start two minutes late. A long interval ends as it should.",
        replace(COMPILED, play=_late_agents),
        needs="added agents",
    ),
    Fault(
        "No factor for the day",
        "Each period draws the day's error anew, so a busy morning says nothing of the afternoon.",
        _misread=_no_factor_for_the_day,
        needs="uncertain volume",
    ),
    Fault(
        "No factor for the period",
        "The calls have the day's error, but not the period's.",
        _misread=methodcaller("replace", period_error=0),
        needs="uncertain volume",
    ),
    Fault(
        "Only one redial",
        "A caller whose second try fails never makes a third.",
        replace(COMPILED, draw=_one_redial),
        needs="redials",
    ),
    Fault(
        "Redials 20% early",
        "Callers pause 20% less than they should before they ring again.",
        _misread=partial(_in_each_queue, partial(_scaled, "redial_after", 0.8)),
        needs="redials",
    ),
    Fault(
        "Priorities backwards",
        "An agent who comes free looks at the last of their skills first.",
        _misread=_skills_backwards,
        needs="routing",
    ),
    Fault(
        "Calls go to the last team",
        "An arrival goes to the last team listed that has a free agent, and not to the first.",
        _misread=_teams_backwards,
        needs="routing",
    ),
)
