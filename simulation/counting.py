"""From the calls of each replication to `Tallies`."""

import math

import numpy as np

from ..model import values
from ..model.arrays import Floats, Ints
from ..model.center import Center
from ..model.errors import InputError, shown
from ..model.scenario import Scenario
from ..model.tallies import CenterTallies, Tallies, TeamTallies
from . import counters
from .calls import Calls
from .day import Day, lay_out, queues_of

_ALWAYS, _WITH_REDIALS = 8, 10  # kinds of count
_NO_LABELS = tuple(np.zeros(0, kind) for kind in (np.int16, np.int16, np.int64, bool))
MAX_STEPS = 2_000_000


def steps(scenario: Scenario | Center, every: values.Duration) -> Floats:
    """The start, and the end of each step of this length."""
    length = values.duration("every", every)
    parts = round(scenario.interval / length)
    if parts < 1 or abs(parts * length - scenario.interval) > 1e-9 * scenario.interval:
        raise InputError(
            f"every is {shown(every)}, but must divide the interval of "
            f"{values.spoken(scenario.interval)} into whole steps, such as "
            f"{values.spoken(scenario.interval / max(parts, 2))}."
        )
    if parts * len(scenario) > MAX_STEPS:
        raise InputError(
            f"every is {shown(every)}, which makes {parts * len(scenario):,} steps, above the "
            f"limit of {MAX_STEPS:,}. Give a longer one."
        )
    return scenario.interval * (np.arange(parts * len(scenario) + 1) / parts)


class Scoresheet:
    """Tallies being filled in. A replication that is never entered is a day with no calls.

    Args:
        scenario: The day.
        replications: How many rows.
        instants: Sorted times within the day, at which to observe the calls in the system too.
        day: The rules by which calltide itself plays these calls. None for another's log.
    """

    def __init__(
        self,
        scenario: Scenario | Center,
        replications: int,
        instants: Floats | None = None,
        day: Day | None = None,
    ) -> None:
        self.scenario, queues = scenario, queues_of(scenario)
        # A call's own times do not show a second wait, nor whether a log keeps to its agents.
        self._by_state = isinstance(scenario, Scenario) and (day is None or day.requeue)
        self._day = day = day or lay_out(scenario)
        teams = len(day.agents) if isinstance(scenario, Center) else 0
        size, observed = (replications, len(scenario)), 0 if instants is None else len(instants)
        kinds = _ALWAYS if day.demand.redial is None else _WITH_REDIALS
        self.arrays: tuple[np.ndarray, ...] = (
            np.zeros((len(queues), replications, len(scenario) + 1), np.int32),  # states
            np.zeros((len(queues), kinds, *size), np.int32),  # counts
            np.zeros((len(queues), 3, *size)),  # seconds waited, served and in the queue
            np.zeros((teams, *size)),  # the teams' seconds,
            np.zeros((teams, *size), np.int32),  # their answers,
            np.zeros((teams, replications, len(queues)), np.int32),  # and whom they served
            np.zeros((len(queues), replications, observed), np.int32),
        )
        self._rules = (
            np.concatenate([[0], day.ends, [math.inf]]),
            np.array([queue.answer_within for queue in queues], float),
            np.array([0.0, queues[0].short_abandons or -1, -1, -1]),
            _cut_offs(day),
        )
        slots = len(queues) + teams, len(scenario) + 2
        self._marks = np.empty((*slots, counters.MARKS), np.int32)
        self._sums = np.empty((*slots, counters.SUMS))
        self._chunk = np.empty((2, counters.CHUNK), np.uint32), np.empty((3, counters.CHUNK))
        self._grid = None if instants is None else _grid(instants, day.ends[-1])

    def enter(self, row: int, calls: Calls) -> None:
        """Count the calls of one replication."""
        queues, teams, callers, lost = labels = _NO_LABELS
        if calls.queue is not None or calls.caller is not None:
            queues, teams, callers, lost = (
                none if column is None else column.astype(none.dtype, copy=False)
                for column, none in zip(calls[5:], labels, strict=True)
            )
        *arrays, observed = self.arrays
        self._marks.fill(0)
        self._sums.fill(0)
        steps = len(calls.arrival) + self._sums.size // counters.SUMS
        counters.count(
            5 * steps, row, *arrays, *self._rules, self._marks, self._sums,
            *self._chunk, *calls[:5], queues, teams, callers, lost,
        )  # fmt: skip
        if self._grid:
            changes = np.zeros((len(observed), observed.shape[2] + 1), np.int32)
            own = changes, self._chunk[0][0], calls.arrival, calls.left, queues
            counters.observe(steps + changes.size // 10, row, observed, *self._grid, *own)
        if self._by_state:
            _, busy, queued = arrays[2][0, :, row]
            day, departures = self._day, np.sort(calls.left)
            counters.follow_the_state(
                3 * steps, busy, queued, day.ends, day.agents[0], calls.arrival, departures
            )

    def paste(self, first_row: int, arrays: tuple[np.ndarray, ...]) -> None:
        """Copy in the `arrays` of a smaller sheet."""
        for whole, part in zip(self.arrays, arrays, strict=True):
            whole[..., first_row : first_row + part.shape[-2], :] = part

    @property
    def tallies(self) -> Tallies:
        """What has been counted."""
        states, counts, seconds, *of_teams, observed = self.arrays
        columns = states, counts, seconds, observed
        parts = [self._tallies(*part) for part in zip(*columns, strict=True)]
        if not isinstance(self.scenario, Center):
            return parts[0]
        whole = self._tallies(*(column.sum(axis=0, dtype=column.dtype) for column in columns))
        return CenterTallies(
            **vars(whole),
            queues=dict(zip(self.scenario.queues, parts, strict=True)),
            teams=dict(zip(self.scenario.teams, map(TeamTallies, *of_teams), strict=True)),
        )

    def _tallies(self, states: Ints, counts: Ints, seconds: Floats, observed: Ints) -> Tallies:
        further = dict(zip(("redials", "lost"), counts[_ALWAYS:], strict=False))
        seen = observed if self._grid else None
        return Tallies(states, *counts[:_ALWAYS], *seconds, **further, observed=seen)


def _cut_offs(day: Day) -> Floats:
    """Callers cut off at closing did not hang up, however short their wait had been."""
    staffed = np.append(day.agents[:, -1], 0)[day.routes].any(axis=1)
    patient = day.patience.seconds[day.patience.stretch[:, -1]] == math.inf
    return np.where(patient & ~staffed, day.ends[-1], math.inf)


def _grid(instants: Floats, closing: float) -> tuple[Floats, np.ndarray, float]:
    """What `counters.observe` needs to find a time among the instants."""
    cells = max(min(32 * len(instants), 1 << 14), 2 * len(instants), 1)
    starts = np.arange(cells + 1) * (closing / cells * (1 - 1e-12))
    look_up = np.searchsorted(instants, starts, "right").astype(np.uint32)
    return np.append(instants, math.inf), look_up, cells / closing
