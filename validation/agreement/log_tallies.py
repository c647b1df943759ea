"""Any simulator's call log, counted just as calltide counts its own simulation."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...files.call_log import ROUNDING, LogSource, SimulatedLog, read_call_log
from ...model.arrays import Floats, Ints
from ...model.errors import InputError
from ...model.scenario import UNLIMITED, Scenario, require_scenario
from ...model.tallies import Tallies
from ...simulation.calls import ABANDONED, BALKED, BLOCKED, Calls
from ...simulation.counting import Scoresheet
from ...simulation.replications import callers, check_size

_WHOLE = re.compile(r"(\d{1,15})(\.0*)?")
_IMPLAUSIBLE = 1e-6


@dataclass(frozen=True, eq=False)
class LogTallies(Tallies):
    """Tallies, with sentences on how the log was read and on what may mislead in it."""

    notes: tuple[str, ...]


def tally_log(path: LogSource, scenario: Scenario, replications: int | None = None) -> LogTallies:
    """Count a call log, given as a CSV file or a DataFrame.

    A replication with no calls leaves no rows, so `replications` says how many were run. Without
    it, gaps in numbered replications count as empty days, if the day is quiet enough for that.
    """
    require_scenario(scenario)
    if replications is not None:
        replications = check_size(scenario, replications)
    log = read_call_log(path, closing=len(scenario) * scenario.interval)
    rows, count, note = _place_replications(log, scenario, replications)
    notes = (note, *_start_notes(log, scenario), *_cautions(log, scenario))
    _undo_rounding(log, scenario)

    sheet = Scoresheet(scenario, check_size(scenario, count))
    for row, calls in zip(rows, _days(log), strict=True):
        sheet.enter(row, calls)
    return LogTallies(**vars(sheet.tallies), notes=notes)


def _days(log: SimulatedLog) -> Iterator[Calls]:
    """The calls under each label, in order of arrival, less those that left before the start."""
    order = np.argsort(log.replication, kind="stable")
    sizes = np.bincount(log.replication)
    for stop, size in zip(sizes.cumsum(), sizes, strict=True):
        own = order[stop - size : stop]
        own = own[np.argsort(log.arrival[own], kind="stable")]
        left = np.fmin(log.released[own], log.end[own])
        own, left = own[left >= 0], left[left >= 0]
        yield Calls(log.arrival[own], log.answer[own], log.end[own], left, log.outcome[own])


def _place_replications(
    log: SimulatedLog, scenario: Scenario, stated: int | None
) -> tuple[list[int], int, str]:
    """The row for each label, the number of replications, and a note on how it was found."""
    seen = len(log.labels)
    if stated is None and not seen:
        raise InputError(
            f"{log.name} holds no calls. If no replication had any, give --replications."
        )
    if stated is not None and stated < seen:
        raise InputError(
            f"replications is {stated:,}, but the call log holds {seen:,}. Leave it out, or give "
            "the number that were run, including any with no calls."
        )
    chance_empty = 0.0 if scenario.initial else math.exp(-callers(scenario))
    numbered = _numbered_rows(log.labels)
    span = max(numbered, default=-1) + 1
    # Gaps are empty days only if a correct simulator could leave that many: a binomial tail.
    fillable = span > seen and special.betainc(span - seen, seen + 1, chance_empty) > _IMPLAUSIBLE
    count = stated or (span if fillable else seen)
    rows = numbered if 0 < span <= count else _ranks(numbered or log.labels)

    note = f"The call log holds {len(log.arrival):,} calls in {seen:,} of its replications."
    if count == seen:
        note = f"The call log holds {len(log.arrival):,} calls in {count:,} replication"
        note += "." if count == 1 else "s."
    elif stated:
        note += f" The other {count - seen:,} of the {count:,} stated count as days with no calls."
    else:
        note += (
            f" Gaps in their numbering add {count - seen:,} with no calls, which makes {count:,}. "
            "If another number were run, give --replications."
        )
    if not stated and count == seen and chance_empty > 1e-3:
        note += (
            f" On a day this quiet, {chance_empty:.1%} of replications have no calls and leave no "
            "rows. Give --replications so that they count."
        )
    return rows, count, note


def _numbered_rows(labels: tuple[str, ...]) -> list[int]:
    """The rows that labels counting from 0 or from 1 stand for. Empty for any other labels."""
    numbers = [int(whole[1]) for label in labels if (whole := _WHOLE.fullmatch(label))]
    if len(set(numbers)) < len(labels):
        return []
    first = 0 if 0 in numbers else 1
    return [number - first for number in numbers]


def _ranks(labels: list[int] | tuple[str, ...]) -> list[int]:
    """Rows that do not depend on the order of the log."""
    ranks: list[int] = np.argsort(np.argsort(np.array(labels, object))).tolist()
    return ranks


def _start_notes(log: SimulatedLog, scenario: Scenario) -> Iterator[str]:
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


def _cautions(log: SimulatedLog, scenario: Scenario) -> Iterator[str]:
    """Habits of a log that would make a correct simulator look wrong."""
    arrivals = log.arrival[log.arrival > 0]
    if len(arrivals) < 100:
        return
    falls = (np.diff(scenario.staffing) < 0).any()
    if falls and scenario.shift_end == "finish" and np.isnan(log.released).all():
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


def _undo_rounding(log: SimulatedLog, scenario: Scenario) -> None:
    """Mend, in place, the times that rounding has carried across a boundary.

    Rounding keeps events in order, so elsewhere it does no more than shift the clock a little.
    """
    boundaries = scenario.interval * np.arange(len(scenario) + 1.0)

    def near_boundary(times: Floats) -> tuple[Ints, Ints]:
        nearest = np.rint(times / scenario.interval).clip(0, len(scenario))
        calls = np.flatnonzero(np.abs(times - nearest * scenario.interval) <= ROUNDING)
        return calls, nearest[calls].astype(int)

    calls, places = near_boundary(log.released)
    log.released[calls] = boundaries[places]

    if scenario.patience_or_inf[-1] == math.inf:  # these callers were cut off at closing
        calls, places = near_boundary(log.end)
        log.end[calls[(places == len(scenario)) & (log.outcome[calls] == ABANDONED)]] = boundaries[
            -1
        ]

    # An arrival belongs on the other side if what became of it can only happen there.
    possible = np.tile(scenario.calls > 0, (4, 1))
    possible[BALKED] &= scenario.balk > 0
    possible[BLOCKED] &= scenario.lines_or_unlimited < UNLIMITED
    possible = np.pad(possible, ((0, 0), (1, 1)))  # nothing can happen outside the day
    for call, place in zip(*near_boundary(log.arrival), strict=True):
        before, after = possible[log.outcome[call], place : place + 2]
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
