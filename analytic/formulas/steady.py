"""What callers would meet if one interval's rules had always held, and always would."""

import math

import numpy as np

from ...model.arrays import Floats
from ...model.limits import MAX_IN_SYSTEM
from ..callers.following import SUMS, on_arrival
from ..callers.waiting import after, in_the_end
from ..chain.rules import Rules, rates, stationary
from ..chain.window import trimmed
from ..twins import compiled


def steady_amounts(rules: Rules, seconds: float, deadlines: Floats) -> list[float] | None:
    """The fields of `Callers` over `seconds`, with a pair for each deadline. None if unstable."""
    load, eta = rules.arrival / rules.service, rules.abandonment
    joining, capacity = rules.arrival * rules.joining, rules.agents * rules.service
    # How long a queue can get: by patience, or by the geometric tail that it has without.
    queue = max(joining - capacity, 0) / eta + 10 * math.sqrt(joining / eta) if eta else math.inf
    if joining < capacity or not joining:
        queue = min(queue, 45 * joining / (capacity - joining) if joining else 0)
    queue = min(queue, max(rules.lines - rules.agents, 0))
    if queue > 10 * MAX_IN_SYSTEM:
        return None
    width = 10 * math.sqrt(load) + 50
    high = rules.agents + queue + 50 if load + width > rules.agents else load + width
    high = min(high, rules.lines)
    low = max(min(load, rules.agents, high) - width, 0)
    sums = np.zeros(SUMS + 2 * len(deadlines))
    _compiled_fill(rules, int(low), int(high), seconds, deadlines, sums)
    return [max(amount, 0.0) for amount in sums.tolist()]


def _fill(
    rules: Rules, low: int, high: int, seconds: float, deadlines: Floats, out: Floats
) -> None:
    birth, death = rates(rules, low, high)
    low, shares, _ = trimmed(low, stationary(birth, death), 1e-20, 1e-20)
    ahead, joined = on_arrival(rules, low, shares, seconds, out)
    answered, out[7] = in_the_end(rules, ahead, joined)
    out[6] = out[0] + answered
    for place, deadline in enumerate(deadlines):
        answered, waiting = after(rules, ahead, joined, deadline)
        out[SUMS + 2 * place] = out[0] + answered
        out[SUMS + 2 * place + 1] = out[1] - answered - waiting


_compiled_fill = compiled(_fill)
