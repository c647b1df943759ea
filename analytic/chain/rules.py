"""The birth-death chain of each interval: its rates, and its stationary distribution.

Equation numbers throughout this package are those of Burak, "Inhomogeneous CTMC Model of a Call
Center with Balking and Abandonment". A distribution is held as a window: `first`, the lowest state
kept, and `p`, the probabilities from there up.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.scenario import Scenario
from ..twins import fast_form_of, shared

ROUNDOFF = 2.0**-53  # the relative error of one operation in double precision


class Rules(NamedTuple):
    """One interval. Rates are per second."""

    arrival: float  # λ
    service: float  # μ
    abandonment: float  # η
    joining: float  # γ
    agents: int  # s
    lines: int  # n


class Day(NamedTuple):
    """A scenario in the form that kernels take: the fields of `Rules`, for every interval."""

    arrival: Floats
    service: Floats
    abandonment: Floats
    joining: Floats
    agents: Ints
    lines: Ints
    interval: float  # Δ
    finish: bool  # whether agents who leave take their calls with them


def day_of(scenario: Scenario) -> Day:
    """The scenario's rates."""
    return Day(
        arrival=scenario.calls / scenario.interval,
        service=1 / scenario.aht,
        abandonment=1 / scenario.patience_or_inf,
        joining=1 - scenario.balk,
        agents=scenario.staffing.astype(np.int64),
        lines=scenario.lines_or_unlimited.astype(np.int64),
        interval=scenario.interval,
        finish=scenario.shift_end == "finish",
    )


@shared
def rules_at(day: Day, i: int) -> Rules:
    """The rules of interval `i`."""
    return Rules(
        day.arrival[i], day.service[i], day.abandonment[i], day.joining[i], day.agents[i],
        day.lines[i],
    )  # fmt: skip


@shared
def birth_rate(rules: Rules, k: int) -> float:
    """Eq. 1. It never rises with k."""
    if k >= rules.lines:
        return 0.0
    return rules.arrival if k < rules.agents else rules.arrival * rules.joining


@shared
def death_rate(rules: Rules, k: int) -> float:
    """Eq. 2. It never falls with k."""
    busy = k if k < rules.agents else rules.agents  # in Python, `min` is slow
    return busy * rules.service + (k - busy) * rules.abandonment


def rates(rules: Rules, first: int, last: int) -> tuple[Floats, Floats]:
    """Birth and death rates of the states `first` to `last`, with no way out of that window."""
    k = np.arange(first, last + 1)
    birth = rules.arrival * np.where(k < rules.agents, 1, rules.joining) * (k < rules.lines)
    busy = np.minimum(k, rules.agents)
    death = busy * rules.service + (k - busy) * rules.abandonment
    birth[-1] = death[0] = 0
    return birth, death


@fast_form_of(rates)
def _rates(rules: Rules, first: int, last: int) -> tuple[Floats, Floats]:
    birth, death = np.empty(last - first + 1), np.empty(last - first + 1)
    for i in range(len(birth)):
        birth[i] = birth_rate(rules, first + i)
        death[i] = death_rate(rules, first + i)
    birth[-1] = death[0] = 0.0
    return birth, death


def stationary(birth: Floats, death: Floats) -> Floats:
    """π, from the balance π[k] birth[k] = π[k+1] death[k+1].

    Working outward from the likeliest state, every factor is at most 1, so nothing overflows.
    """
    up, down = birth[:-1], death[1:]
    mode = int(np.count_nonzero(up > down))
    below = np.cumprod((down[:mode] / up[:mode])[::-1])[::-1]
    above = np.cumprod(up[mode:] / np.where(up[mode:] > 0, down[mode:], 1))
    weights = np.concatenate((below, [1.0], above))
    return weights / float(weights.sum())


@fast_form_of(stationary)
def _stationary(birth: Floats, death: Floats) -> Floats:
    mode = 0
    for k in range(len(birth) - 1):
        mode += birth[k] > death[k + 1]
    weights = np.empty(len(birth))
    below, above, up, down = weights[:mode], weights[mode + 1 :], birth[mode:], death[mode + 1 :]
    for k in range(len(below)):
        below[k] = death[k + 1] / birth[k]
    for k in range(len(above)):
        above[k] = up[k] / down[k] if up[k] > 0 else 0.0
    weights[mode] = falling = rising = 1.0
    for k in range(max(len(below), len(above))):  # both ways at once, as each is a slow chain
        if k < len(below):
            below[len(below) - 1 - k] = falling = falling * below[len(below) - 1 - k]
        if k < len(above):
            above[k] = rising = rising * above[k]
    total = 0.0
    for k in range(len(weights)):
        total += weights[k]
    for k in range(len(weights)):
        weights[k] *= 1 / total
    return weights
