"""An uncertain day as a weighted sum of certain parts, for any chain.

A period's factor is independent of the state at its start, once the day's factor is given. So one
distribution is carried for each value of the day's factor. All of them share the values that the
product of the two factors takes, and whatever is linear needs solving only once for each of those.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Floats
from .factors import Stretch

# Chances on a window of states: its lowest corner, as a number or one for each axis, and the array.
State = tuple[Any, Floats]
# Takes a state for each value of the day's factor across a stretch. Also gives the L1 error.
Carry = Callable[[Stretch, list[State]], tuple[list[State], float]]


class Part(NamedTuple):
    """Intervals at one factor, and the distribution at their start given that factor."""

    intervals: range
    factor: float
    weight: float
    start: State


class Mixture(NamedTuple):
    """Any row or expected count of the day is the sum of its parts', each times its weight."""

    parts: list[list[Part]]  # for each stretch
    errors: Floats  # what each interval adds to the L1 bound, before the parts are solved


def split(
    stretches: list[Stretch],
    opening: State,
    carry: Carry,
    on_progress: Callable[[float], None] = lambda _: None,
) -> Mixture:
    """Find where each part starts from. `on_progress` hears of the intervals that are done."""
    parts, errors = [], np.zeros(stretches[-1].intervals.stop)
    states, shares = [opening], np.ones(1)
    for stretch in stretches:
        intervals, rule = stretch.intervals, stretch.rule
        if stretch.opens_day:
            states, shares = blend(states, shares[None]) * len(stretch.shares), stretch.shares
        joint = rule.weights.T * shares
        weights = joint.sum(axis=1)
        starts = blend(states, joint / weights[:, None])
        each = zip(rule.factors.tolist(), weights.tolist(), starts, strict=True)
        parts.append([Part(intervals, *fields) for fields in each])
        errors[intervals.start] += rule.error
        if stretch is not stretches[-1]:
            states, errors[intervals.stop] = carry(stretch, states)
        on_progress(len(intervals))
    return Mixture(parts, errors)


def one_by_one(cross: Callable[[range, float, State, float], tuple[State, float]]) -> Carry:
    """The `Carry` from `cross(intervals, factor, start, leeway)`, which gives an end and its error.

    An unlikely part may have `leeway` times the error budget. Weighted, the leeways add up to 1.
    """

    def carry(stretch: Stretch, states: list[State]) -> tuple[list[State], float]:
        rule, ends, error = stretch.rule, [], 0.0
        joint = stretch.shares[:, None] * rule.weights
        for state, weights, chances, room in zip(
            states, rule.weights, joint, leeways(joint), strict=True
        ):
            used = np.flatnonzero(weights)
            crossed = [cross(stretch.intervals, rule.factors[j], state, room[j]) for j in used]
            ends += blend([end for end, _ in crossed], weights[None, used])
            error += float(chances[used] @ [added for _, added in crossed])
        return ends, error

    return carry


def leeways(weights: Floats) -> Floats:
    """Half of an error budget goes by weight, and half evenly. The unlikely are solved coarsely."""
    return 0.5 + 0.5 / np.maximum(np.count_nonzero(weights) * weights, 1e-4)


def blend(states: Sequence[State], weights: Floats) -> list[State]:
    """A weighted sum of the states for each row of `weights`."""
    if len(states) == 1:
        return [states[0]] * len(weights)
    corners = np.array([corner for corner, _ in states]).reshape(len(states), -1)
    ends = corners + [chances.shape for _, chances in states]
    return list(_sums(states, weights, corners, ends))


def _sums(states: Sequence[State], weights: Floats, corners: Any, ends: Any) -> Iterator[State]:
    for row in weights:
        used = np.flatnonzero(row)
        low = corners[used].min(axis=0)
        total = np.zeros(ends[used].max(axis=0) - low)
        for i in used:
            total[tuple(map(slice, corners[i] - low, ends[i] - low))] += row[i] * states[i][1]
        yield tuple(low.tolist()) if isinstance(states[0][0], tuple) else int(low[0]), total
