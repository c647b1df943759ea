"""What a pass through a center's day adds up, and how each amount is read off the states."""

from collections.abc import Sequence

import numpy as np

from ...model.arrays import Floats, Ints
from ..callers.following import Callers
from ..lattice.graph import Law
from .routing import NOBODY, Routing, Rules

_COUNTS = (
    "immediate", "joined", "balked", "blocked", "busy_seconds", "queue_seconds", "answered",
    "wait_seconds",
)  # fmt: skip
TO_THE_END = -1  # in place of a deadline's number


class Findings:
    """Sums over the factors of an uncertain day. Arrays go by queue or team, then by interval.

    Attributes:
        laws: For each queue and then the total, each row's chances of k from 0 up.
        mean_queues: For each queue, the callers waiting at each row.
        within: For each queue: those answered, and those who hung up, by each of its deadlines.
        answered_by: By team, queue and interval of arrival.
    """

    def __init__(self, routing: Routing, steps: int, deadlines: Sequence[Floats]) -> None:
        self._routing, self._keys, center = routing, routing.keys, routing.center
        queues, teams, intervals = len(center.queues), len(center.teams), len(center)
        rows = intervals * steps + 1
        self.laws = [[np.ones(1)] + [np.zeros(0)] * (rows - 1) for _ in range(queues + 1)]
        self.mean_queues = np.zeros((queues, rows))
        self.counts = {name: np.zeros((queues, intervals)) for name in (*_COUNTS, "redials")}
        self.within = [np.zeros((2, len(own), intervals)) for own in deadlines]
        self.answered_by = np.zeros((teams, queues, intervals))
        self.team_seconds = np.zeros((teams, intervals))
        self.errors, self.ticks = np.zeros((2, intervals))

    def callers(self, queue: int) -> Callers:
        """One queue's callers."""
        return Callers(*(self.counts[name][queue] for name in _COUNTS), *self.within[queue])

    def add_row(self, row: int, law: Law) -> None:
        """Count the center's states at one moment."""
        waiting = [digit.of(law.keys) for digit in self._keys.waiting]
        counts = [self._keys.served(law.keys, queue) + own for queue, own in enumerate(waiting)]
        self.mean_queues[:, row] += [law.amounts @ own for own in waiting]
        for laws, k in zip(self.laws, [*counts, np.sum(counts, axis=0)], strict=True):
            before, laws[row] = laws[row], _sums(k, law.amounts, len(laws[row]))
            laws[row][: len(before)] += before

    def add_time(self, i: int, rules: Rules, arrival: Floats, time: Law, weight: float) -> None:
        """Count the seconds that interval `i` spends in each state, and the tries that find it.

        The tries are multiplied by `weight`.
        """
        (keys, seconds), counts = time, self.counts
        for team, own in enumerate(self.team_seconds):
            own[i] += seconds @ self._keys.working(keys, team)
        for queue, scenario in enumerate(self._routing.queues):
            counts["busy_seconds"][queue, i] += seconds @ self._keys.served(keys, queue)
            counts["queue_seconds"][queue, i] += seconds @ self._keys.waiting[queue].of(keys)
            redials = (
                seconds * self._keys.ringing[queue].of(keys) * (weight / scenario.redial_after)
            )
            tries = seconds * (weight * arrival[queue]) + redials
            teams, has_line = self._routing.reception(rules, keys, queue)
            found = _sums(teams[has_line] - NOBODY, tries[has_line], len(rules.agents) + 1)
            counts["redials"][queue, i] += redials.sum()
            counts["blocked"][queue, i] += tries[~has_line].sum()
            counts["joined"][queue, i] += found[0] * rules.joining[queue]
            counts["balked"][queue, i] += found[0] * (1 - rules.joining[queue])
            counts["immediate"][queue, i] += found[1:].sum()
            self.within[queue][0, :, i] += found[1:].sum()
            self._add_answered(queue, i, found[1:])

    def add_fates(self, queue: int, i: int, deadline: int, law: Law, unit: float) -> None:
        """Count followed callers who came in interval `i`. Their time waited is in `unit`s."""
        fates, aged = self._keys.fate.of(law.keys), self._keys.aged.of(law.keys)
        callers, waited = (
            _sums(2 * fates + aged, law.amounts, 2 * self._keys.hung_up + 2).reshape(-1, 2).T
        )
        if deadline == TO_THE_END:
            self._add_answered(queue, i, callers[1:-1])
            self.counts["wait_seconds"][queue, i] += unit * waited[1:-1].sum()
        else:
            self.within[queue][:, deadline, i] += callers[1:-1].sum(), callers[-1]

    def _add_answered(self, queue: int, i: int, by_team: Floats) -> None:
        self.answered_by[:, queue, i] += by_team
        self.counts["answered"][queue, i] += by_team.sum()


def _sums(labels: Ints, amounts: Floats, count: int) -> Floats:
    return np.bincount(labels, amounts, count).astype(float)
