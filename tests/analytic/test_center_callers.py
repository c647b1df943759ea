"""Callers' numbers of a tiny center, by dense matrices over states that list every caller.

It needs `lines`, which keep the states few, and has no redials. One caller at a time is marked.
"""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from days import some_slow, tiny_center
from scipy.linalg import expm

import calltide as ct

ANSWERED, HUNG_UP = "answered", "hung up"


@pytest.mark.parametrize("seed", some_slow(2, 8))
def test_callers_match_dense_matrices_that_mark_one_of_them(seed):
    center = tiny_center(seed, 2, 1, lines=[3, 4, 2])
    exact = ct.solve(center)
    for name, rows in dense_callers(center).items():
        amounts = exact.queues[name].amounts
        found = [amounts[key] for key in ("answered", "answered_in_time", "wait_seconds")]
        assert np.transpose(found) == pytest.approx(rows, rel=1e-6, abs=1e-7)


def dense_callers(center):
    """For each queue and interval: answered, answered in time, and their seconds waited."""
    rules = _Rules(center)
    return {name: rules.follow(place) for place, name in enumerate(center.queues)}


def _put(items, place, value):
    return (*items[:place], value, *items[place + 1 :])


class _Rules:
    """A state is each team's calls, and each queue's callers in order. True is the marked one."""

    def __init__(self, center):
        self.center, self.queues = center, list(center.queues.values())
        names = list(center.queues)
        self.skills = [[names.index(s) for s in team.skills] for team in center.teams.values()]
        self.agents, self.closed = center.staffing, len(center)

    def arrivals(self, state, i, q, marked=False):
        teams, queues = state
        if sum(map(len, teams + queues)) >= self.center.shared.lines[i]:
            return []
        for t, calls in enumerate(teams):
            if q in self.skills[t] and len(calls) < self.agents[t, i]:
                after = _put(teams, t, tuple(sorted((*calls, q)))), queues
                return [(ANSWERED if marked else after, 1)]
        return [((teams, _put(queues, q, (*queues[q], marked))), 1 - self.queues[q].balk[i])]

    def take(self, state, t):
        if isinstance(state, str):
            return state
        teams, queues = state
        for q in self.skills[t]:
            if queues[q]:
                after = (
                    _put(teams, t, tuple(sorted((*teams[t], q)))),
                    _put(queues, q, queues[q][1:]),
                )
                return ANSWERED if queues[q][0] else after
        return state

    def moves(self, state, i):
        (teams, queues), is_open, i = state, i < self.closed, min(i, self.closed - 1)
        for q, queue in enumerate(self.queues):
            for after, chance in self.arrivals(state, i, q) * is_open:
                yield after, chance * queue.calls[i] / queue.interval
            for n, marked in enumerate(queues[q]):
                after = teams, _put(queues, q, queues[q][:n] + queues[q][n + 1 :])
                yield HUNG_UP if marked else after, 1 / queue.patience_or_inf[i]
        for t, calls in enumerate(teams):
            for n, q in enumerate(calls):
                after = _put(teams, t, calls[:n] + calls[n + 1 :]), queues
                yield self.take(after, t), 1 / self.queues[q].aht[i]

    def changes(self, state, i):
        outcomes = [(state, 1)]
        for t, (before, after) in enumerate(self.agents[:, i - 1 : i + 1]):
            for _ in range(before, after):
                outcomes = [(self.take(s, t), chance) for s, chance in outcomes]
            for present in range(before, after, -1):
                outcomes = [
                    (self.without(s, t, seat), chance / present)
                    for s, chance in outcomes
                    for seat in range(present)
                ]
        return outcomes

    def without(self, state, t, seat):
        if isinstance(state, str):
            return state
        teams, queues = state
        return _put(teams, t, teams[t][:seat] + teams[t][seat + 1 :]), queues

    def follow(self, q):
        span, within, closed = self.center.interval, self.queues[q].answer_within, self.closed
        empty = ((),) * len(self.skills), ((),) * len(self.queues)
        places, entries, opening = {ANSWERED: 0, HUNG_UP: 1, empty: 2}, [], [empty]
        for i in range(closed + 1):
            todo = opening
            seen = set(todo)
            while todo:
                state = todo.pop()
                is_plain = not any(map(any, state[1]))
                found = [("move", *move) for move in self.moves(state, i)]
                if i < closed and is_plain:
                    found += [("mark", *move) for move in self.arrivals(state, i, q, True)]
                for kind, after, rate in found:
                    entries.append((kind, i, state, after, rate))
                    if after not in seen and not isinstance(after, str):
                        seen.add(after)
                        todo.append(after)
            crossed = [
                ("cross", i + 1, state, *outcome)
                for state in seen
                for outcome in (self.changes(state, i + 1) if i + 1 < closed else [(state, 1)])
            ]
            entries += crossed
            opening = list({after for *_, after, _ in crossed if not isinstance(after, str)})
        for _, _, *states, _ in entries:
            for state in states:
                places.setdefault(state, len(places))
        size = len(places)
        move, mark, cross = matrices = np.zeros((3, closed + 2, size, size))
        for kind, i, state, after, rate in entries:
            matrices[["move", "mark", "cross"].index(kind), i, places[state], places[after]] += rate
        cross[:, [0, 1], [0, 1]] = 1
        move -= move.sum(axis=2)[:, :, None] * np.eye(size)
        waiting = np.diag(np.arange(size) > 1)

        @cache
        def ahead(i, seconds):
            """Where a state leads, and beside it the same weighted by the time waited."""
            both = expm(np.block([[move[i], waiting], [0 * waiting, move[i]]]) * seconds)
            return both[:size, :size], both[:size, size:]

        def fate(callers, i, rest, left):
            waited = 0 * callers
            while left > 0:
                seconds = min(left, rest if i < closed else 1e5)
                step, aged = ahead(i, seconds)
                callers, waited = callers @ step, waited @ step + callers @ aged
                left, i, rest = left - seconds if i < closed else 0, i + 1, span
                if left > 0:
                    callers, waited = callers @ cross[i], waited @ cross[i]
            return callers[0], waited[0]

        p, rows = np.eye(size)[2], np.zeros((closed, 3))
        nodes, weights = np.polynomial.legendre.leggauss(10)
        for i in range(closed):
            for low, high in pairwise(sorted({0, within % span, span})):
                for node, weight in zip(nodes, weights, strict=True):
                    rest = low + (high - low) * (node + 1) / 2
                    callers = p @ ahead(i, span - rest)[0] @ mark[i]
                    callers *= weight * (high - low) / 2 * self.queues[q].calls[i] / span
                    answered, waited = fate(callers, i, rest, np.inf)
                    rows[i] += answered, fate(callers, i, rest, within)[0], waited
            p = p @ ahead(i, span)[0] @ cross[i + 1]
        return rows
