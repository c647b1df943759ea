"""A center's state as one whole number, with a few bits for each of its counts."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Flags, Ints
from ...model.center import Center

_BITS = 63
_WIDEST = 24


class Digit(NamedTuple):
    """One count. With no bits, it is always 0."""

    shift: int
    bits: int

    @property
    def one(self) -> int:
        """What one more adds to a key."""
        return 1 << self.shift

    @property
    def mask(self) -> int:
        """Its bits."""
        return ((1 << self.bits) - 1) << self.shift

    def of(self, keys: Ints) -> Ints:
        """Its value in each state."""
        return (keys & self.mask) >> self.shift


class Keys:
    """Where each count stands. Queues and teams are known by their places in the center.

    Attributes:
        busy: For each team, and each of its skills in order, the agents on that queue's calls.
        waiting: For each queue. In a followed caller's queue: that caller and those ahead.
        ringing: For each queue, the callers about to ring again.
        behind: The callers behind a followed one.
        aged: 1 where an amount is of followed callers' time waited, and not of the callers.
        followed: 0 in the center's own states. Otherwise 1 + the queue of a followed caller.
        fate: 0 while that caller waits. Then 1 + the team that answered, or `hung_up`.
        longest: The most that a count of callers can be, or less than 1 if the bits run out.
    """

    def __init__(self, center: Center) -> None:
        self._used, names, queues = 0, list(center.queues), center.queues.values()
        limited, self.hung_up = center.shared.lines is not None, len(center.teams) + 1
        agents = center.staffing.max(axis=1).tolist()
        self.busy = [
            {names.index(skill): self._next(most.bit_length()) for skill in team.skills}
            for team, most in zip(center.teams.values(), agents, strict=True)
        ]
        labels = (1, len(names).bit_length(), self.hung_up.bit_length())
        counts = len(names) + sum(queue.redial > 0 for queue in queues) + limited
        bits = min(max((_BITS - self._used - sum(labels)) // counts, 0), _WIDEST)
        self.waiting = [self._next(bits) for _ in names]
        self.ringing = [self._next(bits if queue.redial else 0) for queue in queues]
        self.behind = self._next(bits if limited else 0)
        self.aged, self.followed, self.fate = map(self._next, labels)
        self.longest = (1 << bits) - 2

    def fits(self, keys: Ints) -> Flags:
        """Whether every count of callers has room for one more."""
        counts = [digit for digit in (*self.waiting, *self.ringing, self.behind) if digit.bits]
        return np.asarray(np.all([keys & digit.mask != digit.mask for digit in counts], axis=0))

    def served(self, keys: Ints, queue: int) -> Ints:
        """The queue's calls that are with an agent."""
        return np.asarray(sum(team[queue].of(keys) for team in self.busy if queue in team))

    def working(self, keys: Ints, team: int) -> Ints:
        """The team's agents who are on a call."""
        return np.asarray(sum(digit.of(keys) for digit in self.busy[team].values()))

    def in_system(self, keys: Ints) -> Ints:
        """The calls of all queues."""
        served = [digit for team in self.busy for digit in team.values()]
        return np.asarray(sum(digit.of(keys) for digit in (*served, *self.waiting, self.behind)))

    def ended(self, keys: Ints, fate: int) -> Ints:
        """Followed callers' states once they have met this fate. Nothing else matters then."""
        return keys & (self.aged.mask | self.followed.mask) | fate * self.fate.one

    def _next(self, bits: int) -> Digit:
        self._used += bits
        return Digit(self._used - bits, bits)
