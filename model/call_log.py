"""What happened at a call center, call by call: what a log's reader gives, and `history` takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from pathlib import Path

import numpy as np

from .arrays import Flags, Floats, Ints
from .columns import OUTCOMES

# A diverted caller was sent out of the queue, to voicemail for instance, and had not hung up.
FATES = (*OUTCOMES, "diverted")
ANSWERED, ABANDONED, BALKED, BLOCKED, DIVERTED = range(len(FATES))
NOBODY = -1


@dataclass(frozen=True, eq=False)
class Calls:
    """Arrays with an entry for each call that asked for an agent. Times are in seconds."""

    day: Ints  # a position in `CallLog.days`
    arrival: Floats  # since that day began; negative for a call that was there already
    wait: Floats  # until the answer, or until the caller left; NaN if a leaver's is not logged
    handle: Floats  # NaN if the call was not answered, or the log does not show its end
    busy: Floats  # the part of `handle` that fell within the agent's shift
    fate: Ints  # a position in `FATES`
    agent: Ints  # NOBODY where the log names none
    queue: Ints = field(default_factory=lambda: np.zeros(0, int))  # a position in `CallLog.queues`
    caller: Ints = field(default_factory=lambda: np.zeros(0, int))  # an anonymous code, or NOBODY

    def __post_init__(self) -> None:
        for name, missing in (("queue", 0), ("caller", NOBODY)):
            if len(getattr(self, name)) != len(self):
                object.__setattr__(self, name, np.full(len(self), missing))

    def __len__(self) -> int:
        return len(self.day)

    def where(self, keep: Flags) -> "Calls":
        """Some of the calls."""
        return Calls(*(getattr(self, column.name)[keep] for column in fields(self)))


@dataclass(frozen=True, eq=False)
class Spells:
    """Stretches of agents' time, on the axis of `CallLog.origins`."""

    agent: Ints = field(default_factory=lambda: np.zeros(0, int))
    start: Floats = field(default_factory=lambda: np.zeros(0))
    end: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.agent)

    def __add__(self, other: "Spells") -> "Spells":
        return Spells(
            np.concatenate((self.agent, other.agent)),
            np.concatenate((self.start, other.start)),
            np.concatenate((self.end, other.end)),
        )

    def where(self, keep: Flags | Ints) -> "Spells":
        """Some of the spells."""
        return Spells(self.agent[keep], self.start[keep], self.end[keep])


@dataclass(frozen=True, eq=False)
class CallLog:
    """A log's calls, and how they were read."""

    name: str
    format: str
    calls: Calls
    days: tuple[date, ...] | tuple[str, ...]  # dates in order, or labels where a log has none
    origins: Floats  # when each day begins, on one axis of seconds for the whole log
    simulated: bool = False  # the days are replications of one scenario, and have no clock
    duty: Spells = field(default_factory=Spells)  # logged in and not paused, where recorded
    elsewhere: Spells = field(default_factory=Spells)  # on the calls of other queues
    queues: tuple[str, ...] = ("",)  # the names of those that were read
    dropped: Mapping[str, int] = field(default_factory=dict)  # what was left out, and how many
    notes: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()
    unused: tuple[str, ...] = ()  # the names of columns that played no part
    has_wrap_up: bool = False  # whether `handle` includes the work after a call
    # Time runs evenly through a day on which the clocks change between two calls. For each such
    # day: the second at which they change, and how far they are put forward.
    clock_changes: Mapping[int, tuple[float, float]] = field(default_factory=dict)

    @property
    def day_word(self) -> str:
        """What a message calls one of `days`."""
        return "replication" if self.simulated else "day"

    @property
    def dates(self) -> list[date]:
        """`days`, or nothing if they are not dates."""
        return [day for day in self.days if isinstance(day, date)]

    @property
    def arrivals(self) -> Floats:
        """When each call came, on the axis of `origins`."""
        return self.origins[self.calls.day] + self.calls.arrival

    def on_the_clock(self, day: Ints | int, seconds: Floats) -> Floats:
        """What the wall clock showed, in seconds since midnight, at these times of these days."""
        readings = seconds
        for changed, (when, jump) in self.clock_changes.items():
            readings = readings + jump * ((day == changed) & (seconds >= when))
        return readings


def left_out(dropped: Mapping[str, int]) -> str:
    """`CallLog.dropped` in words."""
    return "; ".join(f"{reason} ({count:,})" for reason, count in dropped.items() if count)
