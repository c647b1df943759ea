"""What happens to the number of calls when agents go off duty and take their calls with them."""

import math

import numpy as np

from ...model.arrays import Floats
from ..twins import fast_form_of, inlined
from .rules import ROUNDOFF
from .window import placed

_FEW = 200  # agents, who are sooner taken off one at a time
_NEGLIGIBLE = 1e-25  # beside the likeliest outcome, and far inside the allowance for rounding


def take_off(first: int, p: Floats, agents: int, leaving: int) -> tuple[int, Floats, float]:
    """The distribution after `leaving` of the `agents`, drawn at random, go; and its L1 error."""
    low = max(first - leaving, 0)
    p = np.concatenate((np.zeros(first - low), p))
    k = np.arange(low, low + len(p))
    for present in range(agents, agents - leaving, -1):  # one at a time
        busy = p * (np.minimum(k, present) / present)
        p = p - busy
        p[:-1] += busy[1:]
    return low, p, ROUNDOFF * (leaving + 16)


@fast_form_of(take_off)
def _take_off(first: int, p: Floats, agents: int, leaving: int) -> tuple[int, Floats, float]:
    low = max(first - leaving, 0)
    if leaving > _FEW:
        return (
            low,
            _all_at_once(first, p, agents, leaving),
            ROUNDOFF * (2 * math.sqrt(leaving) + 16),
        )
    now, following = placed(first, p, low, first + len(p)), np.zeros(first + len(p) + 1 - low)
    counts = np.empty(len(now))
    for k in range(len(now)):
        counts[k] = low + k
    for present in range(agents, agents - leaving, -1):
        share, most, above = 1 / present, float(present), now[1:]
        for k in range(len(above)):
            busy = counts[k] if counts[k] < most else most
            busier = busy + 1 if counts[k] < most else most
            following[k] = ((most - busy) * now[k] + busier * above[k]) * share
        now, following = following, now
    return low, now[:-1], ROUNDOFF * (leaving + 16)


@inlined
def _all_at_once(first: int, p: Floats, agents: int, leaving: int) -> Floats:
    """The number of busy agents among those who leave is hypergeometric."""
    low = max(first - leaving, 0)
    after, weights = np.zeros(first + len(p) - low), np.empty(leaving + 1)
    for k in range(first, first + len(p)):
        if p[k - first] == 0:
            continue
        busy = min(k, agents)
        spare = agents - busy - leaving  # idle agents who stay, if no busy one leaves
        fewest = most = mode = (leaving + 1) * (busy + 1) // (agents + 2)
        weights[mode] = weight = total = 1.0
        while most < min(busy, leaving) and weight > _NEGLIGIBLE:
            weight *= (busy - most) * (leaving - most) / ((most + 1) * (spare + most + 1))
            most += 1
            weights[most] = weight
            total += weight
        weight = 1.0
        while fewest > max(-spare, 0) and weight > _NEGLIGIBLE:
            weight *= fewest * (spare + fewest) / ((busy - fewest + 1) * (leaving - fewest + 1))
            fewest -= 1
            weights[fewest] = weight
            total += weight
        share = p[k - first] / total
        for gone in range(fewest, most + 1):
            after[k - gone - low] += share * weights[gone]
    return after
