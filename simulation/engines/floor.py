"""A call center of one queue, in SimPy: the reference simulator. A call's life is `Floor.call`.

`routing.py` adds what several queues need: which team takes a call, and which call an agent takes.
"""

import math
from collections import OrderedDict
from collections.abc import Generator
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np
import simpy

from ..calls import ABANDONED, ANSWERED, BALKED, BLOCKED, NONE, Calls
from ..day import Day
from ..draws import Draws
from .pace import Deadline, Pace

Process = Generator[simpy.Event, None, None]


@dataclass(eq=False, slots=True)
class Queue:
    """The callers who wait, and how fast their work and patience are used up."""

    work: Pace
    patience: Pace
    balk: float = 0.0
    waiting: OrderedDict["Caller", None] = field(default_factory=OrderedDict)  # an ordered set


@dataclass(eq=False, slots=True)
class Team:
    """The agents are a count, not a `simpy.Resource`, whose capacity cannot change during a run."""

    number: int
    skills: list[Queue]
    agents: int = 0
    serving: dict["Caller", None] = field(default_factory=dict)  # an ordered set


@dataclass(eq=False, slots=True)
class Caller:
    """What a caller brings to one try (see `Draws`), and what becomes of it (see `Calls`)."""

    number: int
    queue: Queue
    work: float
    patience: float
    balking: float
    arrival: float = math.nan
    answer: float = math.nan
    end: float = math.inf
    left: float = math.inf
    outcome: int = ABANDONED
    team: Team | None = None
    process: simpy.Process = field(init=False)


class Floor:
    """One day, call by call."""

    def __init__(self, day: Day, draws: Draws) -> None:
        self.day, self.draws, self.env = day, draws, simpy.Environment()
        self.queues = [
            Queue(Pace(day.aht, number), Pace(day.patience, number))
            for number in range(len(day.routes))
        ]
        self.teams = [
            Team(number, [self.queues[skill] for skill in skills if skill != NONE])
            for number, skills in enumerate(day.skills.tolist())
        ]
        numbers = range(len(draws.work))
        wanted = [0] * len(numbers) if draws.queue is None else draws.queue.tolist()
        brought = draws.work.tolist(), draws.patience.tolist(), draws.balking.tolist()
        self.tries = list(map(Caller, numbers, [self.queues[own] for own in wanted], *brought))
        self.leavers = iter(draws.leavers.tolist())
        self.callers: list[Caller] = []
        self.lines = self.in_system = 0

    @classmethod
    def play(cls, day: Day, draws: Draws) -> Calls:
        """What happens to these callers on this day."""
        return cls(day, draws).run()

    def run(self) -> Calls:
        """Go through the intervals, then on until the last caller has left."""
        day = self.day
        self.env.process(self.arrivals())
        for index, end in enumerate(day.ends.tolist()):
            self.lines = day.lines.item(index)
            for number, queue in enumerate(self.queues):
                queue.balk = day.balk.item(number, index)
            for team in self.teams:
                change = day.agents.item(team.number, index) - team.agents
                if change > 0:
                    self.add_agents(team, change)
                elif change < 0:
                    self.remove_agents(team, -change)
            self.env.run(until=end)
        self.env.run()
        return self.records()

    def arrivals(self) -> Process:
        """Start each first try at its time. Calls present at the start begin at once."""
        for number, arrival in enumerate(self.draws.arrival.tolist()):
            if arrival >= 0:
                yield self.env.timeout(arrival - self.env.now)
            self.ring(number, arrival)

    def ring(self, number: int, arrival: float) -> None:
        """Start a call."""
        caller = self.tries[number]
        caller.arrival = arrival
        caller.process = self.env.process(self.call(caller))
        self.callers.append(caller)

    def call(self, caller: Caller) -> Process:
        """The life of a call."""
        env, queue, is_new, is_served = self.env, caller.queue, caller.arrival >= 0, False
        if is_new and self.in_system >= self.lines:
            caller.outcome = BLOCKED
        elif team := self.free_team(caller):
            self.connect(caller, team)
        elif is_new and caller.balking < queue.balk:
            caller.outcome = BALKED
        else:
            queue.waiting[caller] = None
        self.in_system += 1

        while caller in queue.waiting or (caller.team and not is_served):
            since = env.now
            if caller in queue.waiting:
                try:
                    yield Deadline(env, queue.patience.lasts(caller.patience, since))
                    del queue.waiting[caller]
                except simpy.Interrupt:  # an agent has answered
                    caller.patience = queue.patience.remains(caller.patience, since, env.now)
            else:
                try:
                    yield env.timeout(queue.work.lasts(caller.work, since))
                    is_served = True
                    self.complete(caller)
                except simpy.Interrupt:  # the agent has gone, and the call is back in the queue
                    caller.work = queue.work.remains(caller.work, since, env.now)
        caller.end = env.now
        self.leave(caller, caller.end)
        del caller.process  # so that the garbage collector need not walk through it all day
        if not is_served:
            yield from self.ring_again(caller)

    def ring_again(self, caller: Caller) -> Process:
        """A caller who did not get through may try again after a pause, unless we have closed."""
        redials = self.draws.redials
        if redials and (next_try := redials.next_try.item(caller.number)) != NONE:
            yield self.env.timeout(redials.pause.item(caller.number))
            if self.env.now < self.day.ends[-1]:
                self.ring(next_try, self.env.now)

    def free_team(self, caller: Caller) -> Team | None:
        """Who can take this call now, if anyone can."""
        team = self.teams[0]
        return team if len(team.serving) < team.agents else None

    def next_caller(self, team: Team) -> Caller | None:
        """Whom a free agent takes: first come, first served."""
        waiting = team.skills[0].waiting
        return next(iter(waiting)) if waiting else None

    def connect(self, caller: Caller, team: Team) -> None:
        """Give the caller a free agent."""
        team.serving[caller], caller.team = None, team
        if caller.outcome != ANSWERED:
            caller.outcome, caller.answer = ANSWERED, self.env.now

    def complete(self, caller: Caller) -> None:
        """End a conversation. Its agent takes the next call, unless their shift is over."""
        if caller.team and caller in caller.team.serving:
            del caller.team.serving[caller]
            self.come_free(caller.team)

    def come_free(self, team: Team) -> None:
        """One more agent of the team is free."""
        self.answer_next(team)

    def answer_next(self, team: Team) -> bool:
        """A free agent takes a waiting call, if there is one."""
        if caller := self.next_caller(team):
            del caller.queue.waiting[caller]
            self.connect(caller, team)
            caller.process.interrupt()
        return caller is not None

    def leave(self, caller: Caller, now: float) -> None:
        """The call leaves the system and frees its line, if it has not yet."""
        if caller.left == math.inf:
            caller.left = now
            self.in_system -= 1

    def add_agents(self, team: Team, count: int) -> None:
        """Agents who come on duty take waiting calls at once."""
        team.agents += count
        while count and self.answer_next(team):
            count -= 1

    def remove_agents(self, team: Team, count: int) -> None:
        """Agents go off duty, and either hand back their calls or finish them."""
        if self.day.requeue:
            team.agents -= count
            while len(team.serving) > team.agents:
                caller, _ = team.serving.popitem()  # the latest, so the queue stays in order
                caller.queue.waiting[caller], caller.team = None, None
                caller.queue.waiting.move_to_end(caller, last=False)
                caller.process.interrupt()
        else:
            busy = sorted(team.serving, key=lambda caller: caller.arrival)
            for _ in range(count):
                seat = int(next(self.leavers) * team.agents)  # the busy agents sit first
                team.agents -= 1
                if seat < len(busy):
                    busy[seat], busy[-1] = busy[-1], busy[seat]
                    del team.serving[busy[-1]]
                    self.leave(busy.pop(), self.env.now)

    def records(self) -> Calls:
        """The day's calls. Whoever would wait for ever is cut off at closing time."""

        def column(name: str, kind: type = float) -> np.ndarray:
            return np.fromiter(map(attrgetter(name), self.callers), kind)

        arrival, answer, end, left = map(column, ("arrival", "answer", "end", "left"))
        team = np.array([c.team.number if c.team else NONE for c in self.callers], np.int16)
        end[np.isinf(end)] = self.day.ends[-1]
        calls = Calls(arrival, answer, end, np.minimum(left, end), column("outcome", np.int8))
        return self.draws.label(calls, column("number", int), team)
