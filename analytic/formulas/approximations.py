"""The usual methods, giving the same amounts as the exact one."""

import math
from collections.abc import Iterable

import numpy as np

from ...model.arrays import Floats
from ...model.scenario import UNLIMITED, Scenario
from ..callers.following import SUMS, Callers
from ..callers.table import amounts_of, deadlines_of
from ..chain.rules import Day, Rules, day_of, rules_at
from .erlang import erlang_c
from .fluid import flow
from .steady import steady_amounts

NAMES = {"erlang_c": "Erlang C", "erlang_a": "Erlang A", "fluid": "Fluid"}


def approximate(scenario: Scenario, method: str) -> dict[str, Floats]:
    """Expected callers and seconds in each interval, by one of `NAMES`."""
    day, deadlines = day_of(scenario), deadlines_of(scenario)
    if method == "fluid":
        return amounts_of(scenario, _fluid(day, scenario.initial, deadlines))
    rules = (rules_at(day, i) for i in range(len(scenario)))
    return amounts_of(scenario, steady_callers(rules, method, day.interval, deadlines))


def steady_callers(
    intervals: Iterable[Rules], method: str, seconds: float, deadlines: Floats
) -> Callers:
    """Each interval taken as steady. Erlang C ignores patience, balking and lines."""
    rows = []
    for rules in intervals:
        if method == "erlang_c":
            rules = rules._replace(abandonment=0.0, joining=1.0, lines=UNLIMITED)
        patient = rules.abandonment == 0 and rules.joining == 1 and rules.lines == UNLIMITED
        amounts = (_erlang_c if patient else steady_amounts)(rules, seconds, deadlines)
        rows.append(amounts or _unstable(rules, seconds, len(deadlines)))
    return Callers.from_sums(np.array(rows))


def _erlang_c(rules: Rules, seconds: float, deadlines: Floats) -> list[float] | None:
    load, calls = rules.arrival / rules.service, rules.arrival * seconds
    if calls == 0:
        return [0.0] * (SUMS + 2 * len(deadlines))
    if load >= rules.agents * (1 - 1e-14):  # equal, but for rounding in the rates
        return None
    joined, spare = calls * erlang_c(load, rules.agents), rules.service * (rules.agents - load)
    waited = joined / spare
    pairs = ((calls - joined * math.exp(-spare * deadline), 0.0) for deadline in deadlines)
    sums = [calls - joined, joined, 0.0, 0.0, load * seconds, waited, calls, waited]
    return sums + [amount for pair in pairs for amount in pair]


def _unstable(rules: Rules, seconds: float, deadlines: int) -> list[float]:
    """A queue that grows for ever: everybody waits, without end."""
    calls = rules.arrival * seconds
    joined, busy = calls * rules.joining, rules.agents * seconds
    sums = [0.0, joined, calls - joined, 0.0, busy, math.inf, joined, math.inf]
    return sums + [0.0] * (2 * deadlines)


def _fluid(day: Day, initial: int, deadlines: Floats) -> Callers:
    """All who join in an interval wait as long as its mean queue takes to clear."""
    path = flow(day, initial)
    queue, capacity = path.queue_seconds / day.interval, day.agents * day.service
    staffed, eta = capacity > 0, day.abandonment
    turns = queue / np.where(staffed, capacity, 1)
    wait = np.where(eta > 0, np.log1p(eta * turns) / np.where(eta > 0, eta, 1), turns)
    held_on = path.joined * staffed / (1 + eta * turns)
    limits = deadlines[:, None]
    blocked = day.arrival * day.interval - path.immediate - path.joined - path.balked
    return Callers(
        path.immediate, path.joined, path.balked, np.maximum(blocked, 0) * (day.lines < UNLIMITED),
        path.busy_seconds, path.queue_seconds, path.immediate + held_on, held_on * wait,
        path.immediate + held_on * (wait <= limits),
        path.joined * -np.expm1(-eta * np.where(staffed, np.minimum(wait, limits), limits)),
    )  # fmt: skip
