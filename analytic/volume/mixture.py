"""An uncertain day as a weighted sum of certain parts, for any chain.

A period's factor is independent of the state at its start, once the day's factor is given. So one
distribution is carried for each value of the day's factor. All of them share the values that the
product of the two factors takes, and whatever is linear needs solving only once for each of those.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Floats
from ..sizing import SMALLEST_BUDGET
from .factors import Stretch

# Chances on a window of states: its lowest corner, as a number or one for each axis, and the array.
State = tuple[Any, Floats]


class Part(NamedTuple):
    """Intervals at one factor, and the distribution at their start given that factor."""

    intervals: range
    factor: float
    weight: float
    start: State


def opened(stretch: Stretch, states: list[State], shares: Floats) -> list[State]:
    """The states that a stretch starts from, if these, with these chances, ended the one before."""
    return blend(states, shares[None]) * len(stretch.shares) if stretch.opens_day else states


def parts_of(stretch: Stretch, states: list[State]) -> list[Part]:
    """Any row or expected count of the stretch is the sum of its parts', each times its weight."""
    joint = stretch.rule.weights.T * stretch.shares
    weights = joint.sum(axis=1)
    starts = blend(states, joint / weights[:, None])
    each = zip(stretch.rule.factors.tolist(), weights.tolist(), starts, strict=True)
    return [Part(stretch.intervals, *fields) for fields in each]


def carry(
    cross: Callable[[range, float, State, float], tuple[State, float]],
    stretch: Stretch,
    states: list[State],
    budget: float,
) -> tuple[list[State], float]:
    """Take the state for each value of the day's factor across a stretch. Also gives the L1 error.

    `cross(intervals, factor, start, budget)` gives one end and its error.
    """
    rule, ends, error = stretch.rule, [], 0.0
    joint = stretch.shares[:, None] * rule.weights
    budgets = within_reason(budget * leeways(joint))
    for state, weights, chances, room in zip(states, rule.weights, joint, budgets, strict=True):
        used = np.flatnonzero(weights)
        crossed = [cross(stretch.intervals, rule.factors[j], state, room[j]) for j in used]
        ends += blend([end for end, _ in crossed], weights[None, used])
        error += float(chances[used] @ [added for _, added in crossed])
    return ends, error


def within_reason(budgets: Floats) -> Floats:
    """Budgets that are neither lost in rounding nor too coarse to mean anything."""
    return np.clip(budgets, SMALLEST_BUDGET, 1e-3)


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
        for i in used.tolist():
            total[tuple(map(slice, corners[i] - low, ends[i] - low))] += row[i] * states[i][1]
        yield tuple(low.tolist()) if isinstance(states[0][0], tuple) else int(low[0]), total
