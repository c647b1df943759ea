"""The rules of a center, as moves between states.

A waiting caller can be overtaken by later calls of other queues, so no closed form gives their
fate. Each caller who joins a queue is copied into a state of their own, which then moves by these
same rules until they are answered or hang up.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.center import Center
from ...model.scenario import UNLIMITED
from ..lattice.graph import Law, Move, added
from ..lattice.walk import Clocks
from .keys import Keys

NOBODY = -1
# The clocks. Each queue has three more: its first tries, and the copies of those and of redials.
_ALWAYS, _AGEING, _RINGING, _QUEUES = range(4)


class Rules(NamedTuple):
    """One interval, without its first tries. Rates are per second, for each queue."""

    service: tuple[float, ...]
    abandonment: tuple[float, ...]
    joining: tuple[float, ...]
    agents: tuple[int, ...]  # of each team
    lines: int


class Reception(NamedTuple):
    """What a try finds in each state."""

    team: Ints  # the first with a free agent, or NOBODY
    has_line: Flags


class _View(NamedTuple):
    """The queues and teams that can affect a followed caller."""

    followed: int
    queues: list[int]
    teams: list[int]
    has_behind: bool


_Event = tuple[int, Any, Ints]  # a clock, and for every state a rate and a target


class Routing:
    """The moves of one center."""

    def __init__(self, center: Center) -> None:
        self.center, self.keys = center, Keys(center)
        self.queues, self._staffing = list(center.queues.values()), center.staffing
        self.views = [self._view(queue) for queue in range(NOBODY, len(self.queues))]

    def rules(self, i: int) -> Rules:
        """Those of interval `i`."""
        return Rules(
            tuple(1 / queue.aht[i] for queue in self.queues),
            tuple(1 / queue.patience_or_inf[i] for queue in self.queues),
            tuple(1 - queue.balk[i] for queue in self.queues),
            tuple(self._staffing[:, i].tolist()),
            int(self.center.shared.lines_or_unlimited[i]),
        )

    def clocks(
        self, arrival: Floats | None, copied: Floats | float = 0, ageing: float = 0
    ) -> Clocks:
        """With these first tries a second, or None once the center has closed.

        A caller who joins a queue is followed with the weight `copied`, and for each second of
        waiting adds `ageing` to the aged states.
        """
        is_open, none = arrival is not None, np.zeros(len(self.queues))
        tries = none if arrival is None else arrival
        speeds = np.column_stack((tries, tries * copied, none + copied))
        takes = np.column_stack((tries, none, none))
        return Clocks(np.append([1, ageing, is_open], speeds), np.append([1, 0, is_open], takes))

    def joining_speeds(self, queue: int, arrival: float) -> Floats:
        """The clocks' speeds at which the only flow is of callers who join this queue."""
        speeds = np.zeros(_QUEUES + 3 * len(self.queues))
        speeds[_QUEUES + 3 * queue + 1 : _QUEUES + 3 * queue + 3] = arrival, 1
        return speeds

    def reception(self, rules: Rules, keys: Ints, queue: int) -> Reception:
        """Rule 1: a try goes to the first team that has its skill and a free agent."""
        found = np.full(len(keys), NOBODY)
        for team in reversed(range(len(rules.agents))):
            if queue in self.keys.busy[team]:
                found[self.keys.working(keys, team) < rules.agents[team]] = team
        if rules.lines == UNLIMITED:
            return Reception(found, np.ones(len(keys), bool))
        return Reception(found, self.keys.in_system(keys) < rules.lines)

    def moves(self, rules: Rules, keys: Ints) -> list[Move]:
        """All that can happen in these states."""
        moves = []
        for view, places in self._by_view(keys):
            own = keys[places]
            for events in (self._tries, self._completions, self._hang_ups):
                for clock, rates, targets in events(rules, view, own):
                    if len(used := np.flatnonzero(rates)):
                        moves.append(Move(clock, places[used], rates[used], targets[used]))
        return moves

    def staffed(self, law: Law, before: Rules, after: Rules) -> Law:
        """Rule 4: the teams change in order, one agent at a time."""
        if before.agents == after.agents:
            return law
        parts = []
        for view, places in self._by_view(law.keys):
            part = Law(law.keys[places], law.amounts[places])
            for team in view.teams:
                for _ in range(before.agents[team], after.agents[team]):
                    part = Law(self._picked(view, team, part.keys), part.amounts)
                for present in range(before.agents[team], after.agents[team], -1):
                    part = self._one_leaves(team, present, part)
            parts.append(part)
        return added(parts)

    def _by_view(self, keys: Ints) -> Iterator[tuple[_View, Ints]]:
        labels = keys >> self.keys.followed.shift  # past all views if a fate has been met
        for label, view in enumerate(self.views):
            if len(places := np.flatnonzero(labels == label)):
                yield view, places

    def _tries(self, rules: Rules, view: _View, keys: Ints) -> Iterator[_Event]:
        for queue in view.queues:
            if queue == view.followed and not view.has_behind:
                continue
            team, has_line = self.reception(rules, keys, queue)
            place = self.keys.behind if queue == view.followed else self.keys.waiting[queue]
            steps = [busy[queue].one if queue in busy else 0 for busy in self.keys.busy]
            entered = keys + np.array([*steps, place.one])[team]
            admitted = has_line * np.where(team == NOBODY, rules.joining[queue], 1)
            clock, redial = _QUEUES + 3 * queue, self.queues[queue].redial
            orbit = self.keys.ringing[queue]
            ringing = orbit.of(keys) / self.queues[queue].redial_after
            yield clock, admitted, entered
            if redial:
                yield clock, redial * (1 - admitted), keys + orbit.one
                yield _RINGING, ringing * admitted, entered - orbit.one
                yield _RINGING, ringing * (1 - redial) * (1 - admitted), keys - orbit.one
            if view.followed == NOBODY:
                joins = admitted * (team == NOBODY)
                yield clock + 1, joins, self._copied(queue, entered)
                if redial:
                    yield clock + 2, ringing * joins, self._copied(queue, entered - orbit.one)

    def _completions(self, rules: Rules, view: _View, keys: Ints) -> Iterator[_Event]:
        for team in view.teams:
            for queue, busy in self.keys.busy[team].items():
                after = self._picked(view, team, keys, -busy.one)
                yield _ALWAYS, busy.of(keys) * rules.service[queue], after

    def _hang_ups(self, rules: Rules, view: _View, keys: Ints) -> Iterator[_Event]:
        for queue in view.queues:
            is_own, orbit = queue == view.followed, self.keys.ringing[queue]
            redial = self.queues[queue].redial if view.has_behind or not is_own else 0
            groups = [(self.keys.waiting[queue], is_own), *[(self.keys.behind, False)] * is_own]
            for waiting, holds_followed in groups:
                rates = (waiting.of(keys) - holds_followed) * rules.abandonment[queue]
                yield _ALWAYS, rates * (1 - redial), keys - waiting.one
                if redial:
                    yield _ALWAYS, rates * redial, keys - waiting.one + orbit.one
        if view.followed != NOBODY:
            rates = np.full(len(keys), rules.abandonment[view.followed])
            yield _ALWAYS, rates, self.keys.ended(keys, self.keys.hung_up)
            yield _AGEING, 1.0 - self.keys.aged.of(keys), keys | self.keys.aged.one

    def _picked(self, view: _View, team: int, keys: Ints, freed: int = 0) -> Ints:
        """Rule 3: a free agent takes the head of the first of their queues that has one."""
        after = idle = keys + freed
        for queue, busy in reversed(self.keys.busy[team].items()):
            waiting = self.keys.waiting[queue]
            count, taken = waiting.of(keys), idle + (busy.one - waiting.one)
            if queue == view.followed:
                taken = np.where(count == 1, self.keys.ended(keys, team + 1), taken)
            after = np.where(count > 0, taken, after)
        return after

    def _one_leaves(self, team: int, present: int, law: Law) -> Law:
        """One of those `present` goes, drawn at random, with their call if they have one."""
        keys, amounts = law
        parts = [law.times((present - self.keys.working(keys, team)) / present)]
        for busy in self.keys.busy[team].values():
            parts.append(Law(keys - busy.one, amounts * (busy.of(keys) / present)))
        return added(parts)

    def _copied(self, queue: int, keys: Ints) -> Ints:
        """The state of the last caller in the queue: only the counts that can affect them."""
        view = self.views[queue + 1]
        digits = [digit for team in view.teams for digit in self.keys.busy[team].values()]
        digits += [self.keys.waiting[other] for other in view.queues]
        digits += [self.keys.ringing[q] for q in view.queues if view.has_behind or q != queue]
        return keys & sum(digit.mask for digit in digits) | (queue + 1) * self.keys.followed.one

    def _view(self, followed: int) -> _View:
        skills = [list(team) for team in self.keys.busy]
        # While the caller waits, their teams are full, and take no queue that comes after theirs.
        taken = [own[: own.index(followed) + 1] if followed in own else own for own in skills]
        queues = {followed}
        for _ in self.queues:
            teams = [team for team, own in enumerate(skills) if queues.intersection(own)]
            queues.update(*(taken[team] for team in teams))
        # Any call, even one behind the caller, can take the line of one who would overtake.
        has_behind = self.center.shared.lines is not None and len(queues) > 1
        if followed == NOBODY or has_behind:
            queues, teams = set(range(len(self.queues))), list(range(len(skills)))
        return _View(followed, sorted(queues), teams, has_behind)
