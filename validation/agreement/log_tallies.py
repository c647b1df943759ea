"""Any simulator's call log, counted just as calltide counts its own simulation."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy import special

from ...files.records.calls.replications import LogSource, SimulatedLog, read_replications
from ...model.arrays import Floats, Ints
from ...model.center import Center
from ...model.errors import InputError, shown, suggestion
from ...model.scenario import Scenario, require_scenario
from ...model.tallies import Tallies
from ...simulation.calls import Calls
from ...simulation.counting import Scoresheet
from ...simulation.day import queues_of
from ...simulation.sizes import callers, check_size
from .log_habits import cautions, start_notes, undo_rounding

_WHOLE = re.compile(r"(\d{1,15})(\.0*)?")
_IMPLAUSIBLE = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class LogTallies(Tallies):
    """Tallies, with sentences on how the log was read and on what may mislead in it."""

    notes: tuple[str, ...]
    queues: Mapping[str, Tallies]  # of a center


def tally_log(
    path: LogSource,
    scenario: Scenario | Center,
    replications: int | None = None,
    instants: Floats | None = None,
) -> LogTallies:
    """Count a call log, given as a CSV file or a DataFrame.

    A replication with no calls leaves no rows, so `replications` says how many were run. Without
    it, gaps in numbered replications count as empty days, if the day is quiet enough for that.
    """
    if not isinstance(scenario, Center):
        require_scenario(scenario)
    if replications is not None:
        replications = check_size(scenario, replications)
    log = read_replications(path, closing=len(scenario) * scenario.interval)
    queues = _queue_places(log, scenario)
    rows, count, note = _place_replications(log, scenario, replications)
    notes = (note, *start_notes(log, queues_of(scenario)[0]), *cautions(log, scenario))
    undo_rounding(log, queues_of(scenario), queues)

    observed = 0 if instants is None else len(instants)
    sheet = Scoresheet(scenario, check_size(scenario, count, instants=observed), instants)
    for row, calls in zip(rows, _days(log, queues), strict=True):
        sheet.enter(row, calls)

    def known(tallies: Tallies) -> dict[str, Any]:
        """No log shows whether a caller gave up, or would have rung after closing."""
        redials = None if log.caller is None else tallies.redials
        own = {field.name: getattr(tallies, field.name) for field in fields(Tallies)}
        return own | {"redials": redials, "lost": None}

    whole = sheet.tallies
    parts = {name: Tallies(**known(part)) for name, part in getattr(whole, "queues", {}).items()}
    return LogTallies(**known(whole), notes=notes, queues=parts)


def _queue_places(log: SimulatedLog, scenario: Scenario | Center) -> Ints | None:
    """For each call of a center, its place among the center's queues."""
    if not isinstance(scenario, Center):
        return None
    names = [name.strip() for name in scenario.queues]
    if log.queue is None:
        if len(names) == 1:
            return np.zeros(len(log.arrival), np.int16)
        raise InputError(
            f"{log.name} has no queue column, but the center has {len(names)} queues. Add one "
            f"that names each call's queue, such as {shown(names[0])}."
        )
    given = [name.strip() for name in log.queues]
    for name in set(given).difference(names):
        raise InputError(
            f"{log.name} has calls of the queue {shown(name)}, which the center lacks. "
            f"{suggestion(name, names)}"
        )
    return np.array([names.index(name) for name in given], np.int16)[log.queue]


def _days(log: SimulatedLog, queues: Ints | None) -> Iterator[Calls]:
    """The calls under each label, in order of arrival, less those that left before the start."""
    order = np.argsort(log.replication, kind="stable")
    sizes = np.bincount(log.replication)
    for stop, size in zip(sizes.cumsum(), sizes, strict=True):
        own = order[stop - size : stop]
        own = own[np.argsort(log.arrival[own], kind="stable")]
        left = np.fmin(log.released[own], log.end[own])
        own, left = own[left >= 0], left[left >= 0]
        tries = None
        if log.caller is not None:  # numbered in order of their first tries
            _, firsts, places = np.unique(log.caller[own], return_index=True, return_inverse=True)
            tries = firsts[places]
        yield Calls(
            log.arrival[own], log.answer[own], log.end[own], left, log.outcome[own],
            queue=None if queues is None else queues[own], caller=tries,
        )  # fmt: skip


def _place_replications(
    log: SimulatedLog, scenario: Scenario | Center, stated: int | None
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
    chance_empty = 0.0 if queues_of(scenario)[0].initial else math.exp(-callers(scenario))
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
