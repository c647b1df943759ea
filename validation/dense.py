"""A small day or center by matrix exponentials: slow, plain, and apart from the solver's code.

Every state is listed and every rule is written out as the model words it. One queue is a center
with one team. The chain is cut off where the caller says, with no bound on what that loses.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import expm_multiply

from ..model.arrays import Floats
from ..model.center import Center
from ..model.scenario import Scenario

_DENSE_STATES = 200  # above this, the exponential is applied to the vector and never formed
_Counts = tuple[int, ...]


class _State(NamedTuple):
    serving: tuple[_Counts, ...]  # for each team, its calls from each queue
    waiting: _Counts
    ringing_again: _Counts

    def present(self, queue: int) -> int:
        return self.waiting[queue] + sum(team[queue] for team in self.serving)

    def served(self, team: int, queue: int, more: int) -> "_State":
        changed = _added(self.serving[team], queue, more)
        return self._replace(serving=(*self.serving[:team], changed, *self.serving[team + 1 :]))

    def queued(self, queue: int, more: int) -> "_State":
        return self._replace(waiting=_added(self.waiting, queue, more))

    def pausing(self, queue: int, more: int) -> "_State":
        return self._replace(ringing_again=_added(self.ringing_again, queue, more))


_Moves = Iterator[tuple[_State, float]]


@dataclass(frozen=True)
class _Rules:
    """The rules in interval `i`."""

    queues: list[Scenario]
    skills: list[list[int]]
    staffing: list[list[int]]
    states: int
    orbit: int
    i: int

    def first_tries(self, state: _State) -> _Moves:
        for q, queue in enumerate(self.queues):
            yield from _scaled(self._arrival(state, q), queue.calls[self.i] / queue.interval)

    def other_events(self, state: _State) -> _Moves:
        for q, queue in enumerate(self.queues):
            if pausing := state.ringing_again[q]:
                redial = self._arrival(state.pausing(q, -1), q)
                yield from _scaled(redial, pausing / queue.redial_after)
            if state.waiting[q] and queue.patience is not None:
                hang_up = self._failure(state.queued(q, -1), q)
                yield from _scaled(hang_up, state.waiting[q] / queue.patience[self.i])
            for team, calls in enumerate(state.serving):
                if calls[q]:
                    freed = state.served(team, q, -1)
                    yield self._take_calls(freed, team), calls[q] / queue.aht[self.i]

    def shift_change(self, state: _State, team: int = 0) -> _Moves:
        """The start of the interval: teams change in the order listed."""
        if team == len(self.skills):
            yield state, 1.0
            return
        for changed, chance in self._team_change(state, team):
            yield from _scaled(self.shift_change(changed, team + 1), chance)

    def _team_change(self, state: _State, team: int) -> _Moves:
        before, now = self.staffing[team][self.i - 1] * (self.i > 0), self.staffing[team][self.i]
        calls, leavers = state.serving[team], before - now
        if leavers <= 0:
            yield self._take_calls(state, team), 1.0
        elif self.queues[0].shift_end == "requeue":
            dropped = max(calls[0] - now, 0)
            yield state.served(team, 0, -dropped).queued(0, dropped), 1.0
        else:
            for gone in product(*(range(min(count, leavers) + 1) for count in calls)):
                if sum(gone) <= leavers:
                    ways = math.prod(map(math.comb, calls, gone))
                    ways *= math.comb(before - sum(calls), leavers - sum(gone))
                    after = state
                    for q, count in enumerate(gone):
                        after = after.served(team, q, -count)
                    yield after, ways / math.comb(before, leavers)

    def _free(self, state: _State, team: int) -> int:
        return self.staffing[team][self.i] - sum(state.serving[team])

    def _take_calls(self, state: _State, team: int) -> _State:
        for q in self.skills[team]:
            if taken := min(self._free(state, team), state.waiting[q]):
                state = state.queued(q, -taken).served(team, q, taken)
        return state

    def _arrival(self, state: _State, q: int) -> _Moves:
        queue, present = self.queues[q], sum(map(state.present, range(len(self.queues))))
        able = [t for t, skills in enumerate(self.skills) if q in skills and self._free(state, t)]
        fits = state.present(q) + 1 < self.states
        if queue.lines is not None and present >= queue.lines[self.i]:
            yield from self._failure(state, q)
        elif able:
            yield state.served(able[0], q, fits), 1.0
        else:
            yield from _scaled(self._failure(state, q), queue.balk[self.i])
            yield state.queued(q, fits), 1 - queue.balk[self.i]

    def _failure(self, state: _State, q: int) -> _Moves:
        yield state, 1 - self.queues[q].redial
        yield state.pausing(q, state.ringing_again[q] + 1 < self.orbit), self.queues[q].redial


class _Step(NamedTuple):
    """One interval. The matrices take a column of chances, and the rates are for one row's time."""

    shift_change: Any
    first_tries: Any
    other_events: Any
    present: Any  # sums the states to each queue's k, one queue below another


def dense_probabilities(
    scenario: Scenario, states: int, orbit: int = 30, every: float | None = None, nodes: int = 16
) -> Floats:
    """The rows of `probabilities`, with k below `states` and fewer than `orbit` about to redial.

    `every` is in seconds. Each uncertain factor takes `nodes` values.
    """
    rules = [scenario], [[0]], [scenario.staffing.tolist()], states, orbit
    return _follow([_Rules(*rules, i) for i in range(len(scenario))], every, nodes)[0]


def dense_center(
    center: Center, states: int, orbit: int = 30, every: float | None = None, nodes: int = 16
) -> dict[str, Floats]:
    """The same for each queue of a center whose agents pick in the order of their skills."""
    names = list(center.queues)
    skills = [[names.index(skill) for skill in team.skills] for team in center.teams.values()]
    rules = list(center.queues.values()), skills, center.staffing.tolist(), states, orbit
    rows = _follow([_Rules(*rules, i) for i in range(len(center))], every, nodes)
    return dict(zip(names, rows, strict=True))


def largest_distance(rows: Floats, others: Floats) -> float:
    """The largest L1 distance between matching rows, the shorter padded with zeros."""
    width = max(rows.shape[1], others.shape[1])
    a, b = (np.pad(matrix, ((0, 0), (0, width - matrix.shape[1]))) for matrix in (rows, others))
    return float(np.abs(a - b).sum(axis=1).max())


def _follow(rules: list[_Rules], every: float | None, nodes: int) -> list[Floats]:
    day, queues, states = rules[0].queues[0], len(rules[0].queues), rules[0].states
    parts = round(day.interval / every) if every else 1
    steps = list(_steps(rules, day.interval / parts))
    rows = np.zeros((len(day) * parts + 1, queues * states))
    rows[0, day.initial :: states] = 1

    def through(p: Floats, i: int, factor: float, weight: float) -> Floats:
        step = steps[i]
        p, rates = step.shift_change @ p, factor * step.first_tries + step.other_events
        whole = linalg.expm(rates) if isinstance(rates, np.ndarray) else None
        for part in range(parts):
            p = expm_multiply(rates, p) if whole is None else whole @ p
            rows[i * parts + part + 1] += weight * (step.present @ p)
        return p

    def mixed(p: Floats, span: Any, levels: list[Any], factor: float, weight: float) -> Floats:
        """Cross these intervals: by day, by period within the day, then one at a time."""
        if not levels:
            for i in span:
                p = through(p, i, factor, weight)
            return p
        numbers, errors = levels[0]
        for part in np.split(span, np.flatnonzero(np.diff(numbers[span])) + 1):
            draws = _gamma_nodes(errors[part[0]], nodes)
            ends = [w * mixed(p, part, levels[1:], factor * f, weight * w) for f, w in draws]
            p = np.sum(ends, axis=0)
        return p

    levels = [(day.day_numbers, day.volume_error), (day.period_numbers, day.period_error)]
    mixed(np.ones(1), np.arange(len(day)), levels, 1.0, 1.0)
    return np.split(rows, queues, axis=1)


def _steps(intervals: list[_Rules], seconds: float) -> Iterator[_Step]:
    nobody, day = (0,) * len(intervals[0].queues), intervals[0].queues[0]
    states = [_State((nobody,) * len(intervals[0].skills), nobody, nobody).queued(0, day.initial)]
    for rules in intervals:
        earlier, states = states, list[_State]()
        places: dict[_State, int] = {}
        changes = _explore(earlier, [rules.shift_change], states, places)[0]
        moves = _explore(states, [rules.first_tries, rules.other_events], states, places)
        size = len(states)
        flows = [seconds * _matrix(entries, size, size) for entries in moves]
        rates = [flow - sparse.diags_array(flow.sum(axis=0)) for flow in flows]
        tries, others = (matrix.toarray() if size <= _DENSE_STATES else matrix for matrix in rates)
        present = [
            (q * rules.states + state.present(q), place, 1.0)
            for place, state in enumerate(states)
            for q in range(len(nobody))
        ]
        sums = _matrix(present, len(nobody) * rules.states, size)
        yield _Step(_matrix(changes, size, len(earlier)), tries, others, sums)


def _explore(
    origins: list[_State], kinds: list[Callable[[_State], _Moves]],
    states: list[_State], places: dict[_State, int],
) -> list[list[tuple[int, int, float]]]:  # fmt: skip
    """The moves of each kind: to, from and how likely. States that are new join `states`."""
    found: list[list[tuple[int, int, float]]] = [[] for _ in kinds]
    for place, origin in enumerate(origins):
        for entries, kind in zip(found, kinds, strict=True):
            for state, rate in kind(origin):
                if rate > 0:
                    if places.setdefault(state, len(states)) == len(states):
                        states.append(state)
                    entries.append((places[state], place, rate))
    return found


def _gamma_nodes(error: float, count: int) -> list[tuple[float, float]]:
    """Gauss's values and weights for a gamma factor with mean 1 (Golub and Welsch's method)."""
    if not error:
        return [(1.0, 1.0)]
    n, variance = np.arange(count), error**2
    beside = np.sqrt(n * variance * (1 + (n - 1) * variance))[1:]
    factors, vectors = linalg.eigh_tridiagonal(1 + 2 * n * variance, beside)
    return [(f, w) for f, w in zip(factors, vectors[0] ** 2, strict=True) if w > 1e-14]


def _matrix(entries: list[tuple[int, int, float]], *shape: int) -> Any:
    rows, columns, values = np.array(entries).reshape(-1, 3).T
    return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape)


def _scaled(moves: Iterable[tuple[_State, float]], rate: float) -> _Moves:
    return ((state, rate * chance) for state, chance in moves)


def _added(counts: _Counts, place: int, more: int) -> _Counts:
    return (*counts[:place], counts[place] + more, *counts[place + 1 :])
