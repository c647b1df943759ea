"""What was counted on simulated days, by calltide's simulator or from another one's call log."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from .arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Tallies:
    """Arrays with a row for each replication and a column for each interval.

    Callers are counted in the interval of their arrival. Calls present at the start are in
    `states` and the two time integrals only.
    """

    states: Ints  # one more column: calls in the system at the start and at each interval's end
    answered: Ints
    abandoned: Ints
    balked: Ints
    blocked: Ints
    immediate: Ints  # answered with no wait
    answered_in_time: Ints  # within `answer_within`
    abandoned_in_time: Ints  # within `answer_within`, short abandons included
    abandoned_short: Ints  # within `short_abandons`
    wait_seconds: Floats  # summed over answered callers
    busy_seconds: Floats  # integral over the interval of the calls being served
    queue_seconds: Floats  # and of those waiting
    _: KW_ONLY
    redials: Ints | None = None  # with redials: the calls that are a second or later try
    lost: Ints | None = None  # and the failed tries after which the caller gives up
    observed: Ints | None = None  # calls in the system at further instants, if any were asked for

    @property
    def offered(self) -> Ints:
        return self.answered + self.abandoned + self.balked + self.blocked


@dataclass(frozen=True, eq=False)
class TeamTallies:
    """What one team did. Arrays have a row for each replication."""

    busy_seconds: Floats  # in each interval
    answered: Ints  # by the interval of the call's arrival
    answered_by_queue: Ints  # a column for each of the center's queues


@dataclass(frozen=True, eq=False)
class CenterTallies(Tallies):
    """The tallies of a whole center, and of its parts."""

    queues: Mapping[str, Tallies]
    teams: Mapping[str, TeamTallies]
