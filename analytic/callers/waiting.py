"""What becomes of waiting callers if the rules never change: closed forms.

A caller with j others ahead in the queue moves up at rate sμ + jη and hangs up at rate η. A cohort
is a window of expected callers by j, from `ahead` up. Those with a negative j have been answered.
"""

import math

from ...model.arrays import Floats
from ..chain.rules import Rules
from ..twins import shared


@shared
def in_the_end(rules: Rules, ahead: int, cohort: Floats) -> tuple[float, float]:
    """How many of the cohort are answered, and the seconds that they still wait in all."""
    capacity = rules.agents * rules.service
    answered = waited = wait = 0.0
    if capacity == 0:
        return answered, waited
    for j in range(min(ahead, 0), ahead + len(cohort)):
        chance = 1.0
        if j >= 0:
            stay = 1 / (capacity + (j + 1) * rules.abandonment)  # mean time in this place
            chance = capacity * stay  # the product over all places telescopes
            wait += stay
        if j >= ahead:
            answered += cohort[j - ahead] * chance
            waited += cohort[j - ahead] * chance * wait
    return answered, waited


@shared
def after(rules: Rules, ahead: int, cohort: Floats, seconds: float) -> tuple[float, float]:
    """How many of the cohort are answered within `seconds`, and how many still wait by then.

    Taken in reverse order, the stays in each place are those of a Yule process. So the number of
    places passed is negative binomial, or Poisson if nobody hangs up.
    """
    capacity, eta = rules.agents * rules.service, rules.abandonment
    exposure = -math.expm1(-eta * seconds) / eta if eta > 0 else seconds
    answered = waiting = stuck = late = 0.0
    # A term of that law, times the chance of holding on, is scale × growth. It can start far
    # below the smallest number, so the scale is also kept as a logarithm.
    log_scale, growth = -(capacity + eta) * seconds, 1.0
    scale = math.exp(log_scale)
    for j in range(min(ahead, 0), ahead + len(cohort)):
        chance = 1.0
        if j >= 0:
            moving = capacity + j * eta
            stuck += scale * growth
            late += scale * growth * moving
            chance = (capacity - late) / (moving + eta) if capacity > 0 else 0.0
            growth *= moving * exposure / (j + 1)
            if growth > 1e100:
                log_scale += math.log(growth)
                scale, growth = math.exp(log_scale), 1.0
        if j >= ahead:
            answered += cohort[j - ahead] * chance
            waiting += cohort[j - ahead] * stuck
    return answered, waiting


@shared
def horizon(rules: Rules, ahead: int, cohort: Floats, negligible: float) -> float:
    """A time after which at most `negligible` callers of the cohort still wait."""
    places = ahead + len(cohort)
    rate = rules.agents * rules.service + places * rules.abandonment
    if rate == 0:
        return math.inf
    short, long = 0.0, (places + 20) / rate
    while after(rules, ahead, cohort, long)[1] > negligible:
        short, long = long, 2 * long
    for _ in range(3):
        middle = (short + long) / 2
        if after(rules, ahead, cohort, middle)[1] > negligible:
            short = middle
        else:
            long = middle
    return long
