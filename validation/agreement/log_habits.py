"""Habits of a call log that would make a correct simulator look wrong: told of, or mended."""

import math
from collections.abc import Iterator

import numpy as np

from ...files.checks.replications import ROUNDING
from ...files.records.calls.replications import SimulatedLog
from ...model.arrays import Floats, Ints
from ...model.center import Center
from ...model.errors import InputError
from ...model.scenario import UNLIMITED, Scenario
from ...simulation.calls import ABANDONED, BALKED, BLOCKED
from ...simulation.day import queues_of


def start_notes(log: SimulatedLog, scenario: Scenario) -> Iterator[str]:
    """What became of calls that arrive before the day starts."""
    early = log.arrival < 0
    gone = int((np.fmin(log.released[early], log.end[early]) < 0).sum())
    present = int(early.sum()) - gone
    if scenario.initial and not present:
        raise InputError(
            f"The scenario starts with {scenario.initial:,} calls in the system, but the call log "
            "has none. Log them in every replication with a negative arrival, such as -1, or set "
            "initial to 0 if the simulator starts empty."
        )
    if gone:
        yield f"Calls that ended before the start of the day were left out: {gone:,}."
    if present and not scenario.initial:
        yield (
            f"Calls with a negative arrival count as present at the start: {present:,} in all. "
            "The scenario starts empty."
        )


def cautions(log: SimulatedLog, scenario: Scenario | Center) -> Iterator[str]:
    """What the log leaves out, or writes in a way that misleads."""
    queues = queues_of(scenario)
    if log.caller is None and any(queue.redial for queue in queues):
        yield (
            "The log has no caller column to tell redials from first tries, so only their sum "
            "was tested."
        )
    if isinstance(scenario, Scenario) and len(log.queues) > 1:
        yield f"The calls of the log's {len(log.queues)} queues were counted as one queue's."
    arrivals = log.arrival[log.arrival > 0]
    if len(arrivals) < 100:
        return
    falls = (np.diff(scenario.staffing) < 0).any()
    if falls and queues[0].shift_end == "finish" and np.isnan(log.released).all():
        yield (
            "No call has a released time, so calls that agents finish after their shift count as "
            "in the system until they end. The model takes them out when the shift ends."
        )
    if (arrivals[:10_000] % 1 == 0).all():
        yield (
            "Times are whole seconds, which can make short waits look like none and so cause a "
            "false disagreement. Log milliseconds or finer."
        )
    last_open = np.flatnonzero(scenario.calls).max(initial=0)
    if arrivals.max() < (last_open + 1) * scenario.interval / 50:
        yield f"The last call arrives at {arrivals.max():,g}. Check that the times are seconds."


def undo_rounding(log: SimulatedLog, queues: list[Scenario], owners: Ints | None) -> None:
    """Mend, in place, the times that rounding has carried across a boundary.

    Rounding keeps events in order, so elsewhere it does no more than shift the clock a little.
    """
    scenario, owners = queues[0], np.zeros(len(log.arrival), np.int8) if owners is None else owners
    boundaries = scenario.interval * np.arange(len(scenario) + 1.0)

    def near_boundary(times: Floats) -> tuple[Ints, Ints]:
        nearest = np.rint(times / scenario.interval).clip(0, len(scenario))
        calls = np.flatnonzero(np.abs(times - nearest * scenario.interval) <= ROUNDING)
        return calls, nearest[calls].astype(int)

    calls, places = near_boundary(log.released)
    log.released[calls] = boundaries[places]

    patient = np.array([queue.patience_or_inf[-1] == math.inf for queue in queues])
    calls, places = near_boundary(log.end)
    cut_off = (places == len(scenario)) & (log.outcome[calls] == ABANDONED) & patient[owners[calls]]
    log.end[calls[cut_off]] = boundaries[-1]

    # An arrival belongs on the other side if what became of it can only happen there.
    possible = np.tile([(queue.calls > 0) | (queue.redial > 0) for queue in queues], (4, 1, 1))
    possible[BALKED] &= [queue.balk > 0 for queue in queues]
    possible[BLOCKED] &= scenario.lines_or_unlimited < UNLIMITED
    possible = np.pad(possible, ((0, 0), (0, 0), (1, 1)))  # nothing can happen outside the day
    for call, place in zip(*near_boundary(log.arrival), strict=True):
        before, after = possible[log.outcome[call], owners[call], place : place + 2]
        arrival, boundary = log.arrival[call], boundaries[place]
        if arrival >= boundary and not after and (before or place == len(scenario)):
            moved = np.nextafter(boundary, 0)
        elif 0 <= arrival < boundary and after and not before:
            moved = boundary
        else:
            continue
        for times in (log.arrival, log.answer, log.end):
            if times[call] == arrival or times[call] < moved:
                times[call] = moved
