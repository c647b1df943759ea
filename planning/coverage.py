"""Blocks and shifts, laid on a scenario's intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..model.arrays import Flags, Floats, Ints
from ..model.clock import DAY
from ..model.errors import InputError, shown
from ..model.scenario import Scenario
from ..model.shift import Shift, clock_text
from ..model.values import spoken
from .goal import Goal, period

MAX_TURNS = 20_000
_SLACK = 1e-3  # seconds


@dataclass(frozen=True, eq=False)
class Turn:
    """One shift on one day, and the intervals for the whole of which it is on duty."""

    shift: Shift
    day: int  # on which it starts, counted from the scenario's first
    intervals: Ints


@dataclass(frozen=True, eq=False)
class Slots:
    """What people are put into: the blocks of the day, or the turns of its shifts."""

    matrix: sparse.csr_array  # intervals × slots: 1 where on duty
    costs: Floats  # of one person in each slot

    @property
    def covered(self) -> Flags:
        """The intervals that some slot covers."""
        return self.agents(np.ones(len(self.costs), int)) > 0

    def agents(self, people: Ints) -> Ints:
        """The agents in each interval, with so many people in each slot."""
        return np.asarray(self.matrix @ people, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Coverage(Slots):
    """All the turns that can be worked."""

    turns: list[Turn]
    notes: list[str]


def blocks_as_slots(goal: Goal) -> Slots:
    """A slot for each block, which costs its hours."""
    count, blocks = len(goal.scenario), goal.spread(np.arange(len(goal)))
    matrix = sparse.csr_array((np.ones(count, int), blocks, np.arange(count + 1)))
    return Slots(matrix, np.diff(goal.edges) * goal.scenario.interval / 3600)


def coverage_of(scenario: Scenario, shifts: Sequence[Shift]) -> Coverage:
    """Shifts repeat daily. In a scenario of one day, a night shift covers both of its ends."""
    starts = scenario.clock.seconds[:-1]
    one_day = scenario.clock.seconds[-1] - starts[0] <= DAY
    turns, unused, cut_short = [], [], []
    for shift in shifts:
        days, since = np.divmod(starts - shift.start + _SLACK, DAY)
        begins = shift.start + since - _SLACK
        duty = sum(
            np.clip(
                np.minimum(begins + scenario.interval, end) - np.maximum(begins, start), 0, None
            )
            for start, end in shift.duties
        )
        on_duty = np.flatnonzero(np.asarray(duty) > scenario.interval - _SLACK)
        day_of = np.zeros(len(on_duty)) if one_day else days[on_duty]
        turns += [Turn(shift, int(day), on_duty[day_of == day]) for day in np.unique(day_of)]
        if len(turns) > MAX_TURNS:
            raise InputError(
                f"The shifts, each on every day, pass the limit of {MAX_TURNS:,}. "
                "Plan a shorter period, or give fewer shifts."
            )
        if not on_duty.size:
            unused.append(shift.name)
        elif _splits_an_interval(scenario, shift):
            cut_short.append(shift.name)
    if not turns:
        advice = "" if scenario.start else " The scenario gives no start, so it begins at 00:00."
        raise InputError(
            f"No shift covers a whole interval from {period(scenario, range(len(starts)))}. "
            f"The first runs from {clock_text(shifts[0].start)} to {clock_text(shifts[0].end)}. "
            f"Give shifts that fall within the day.{advice}"
        )
    notes = [f"Shifts that cover no interval, and are not used: {_some(unused)}."] * bool(unused)
    notes += [
        f"A shift counts only in the intervals of {spoken(scenario.interval)} that it covers in "
        f"full, so part of these is not counted: {_some(cut_short)}."
    ] * bool(cut_short)
    rows = np.concatenate([turn.intervals for turn in turns])
    columns = np.repeat(np.arange(len(turns)), [len(turn.intervals) for turn in turns])
    ones = (np.ones(len(rows), int), (rows.astype(np.int32), columns.astype(np.int32)))
    matrix = sparse.csr_array(ones, shape=(len(starts), len(turns)))
    return Coverage(matrix, np.array([turn.shift.cost for turn in turns]), turns, notes)


def _splits_an_interval(scenario: Scenario, shift: Shift) -> bool:
    into = (np.array(shift.duties).reshape(-1, 1) - scenario.clock.seconds[:-1]) % DAY
    return bool(np.any((into > _SLACK) & (into < scenario.interval - _SLACK)))


def _some(names: list[str]) -> str:
    return ", ".join(map(shown, names[:4])) + f" and {len(names) - 4:,} more" * (len(names) > 4)
