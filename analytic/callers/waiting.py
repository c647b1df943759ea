"""What becomes of waiting callers if the rules never change: closed forms.

A caller with j others ahead in the queue moves up at rate sμ + jη and hangs up at rate η. A cohort
is a window of expected callers by j, from `ahead` up. Those with a negative j have been answered.
"""

import math

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Rules
from ..twins import fast_form_of, in_order, shared

NEGLIGIBLE = 5e-12  # the share of callers, or of probability, that one step may lose


@shared
def in_the_end(rules: Rules, ahead: int, cohort: Floats) -> tuple[float, float]:
    """How many of the cohort are answered, and the seconds that they still wait in all."""
    capacity = rules.agents * rules.service
    answered = waited = wait = 0.0
    if capacity == 0:
        return answered, waited
    if rules.abandonment == 0:
        wait = max(ahead, 0) / capacity
    else:
        for j in range(ahead):
            wait += 1 / (capacity + (j + 1) * rules.abandonment)
    for j in range(ahead, ahead + len(cohort)):
        chance = 1.0
        if j >= 0:
            stay = 1 / (capacity + (j + 1) * rules.abandonment)  # mean time in this place
            chance = capacity * stay  # the product over all places telescopes
            wait += stay
        answered += cohort[j - ahead] * chance
        waited += cohort[j - ahead] * chance * wait
    return answered, waited


@in_order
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


def after_each(rules: Rules, ahead: int, cohorts: Floats, seconds: Floats) -> tuple[float, float]:
    """The sum of `after` over the rows, each with its own `seconds`."""
    capacity, eta = rules.agents * rules.service, rules.abandonment
    answered, cohorts = cohorts[:, : max(-ahead, 0)].sum(), cohorts[:, max(-ahead, 0) :]
    ahead = max(ahead, 0)
    j = np.arange(ahead + cohorts.shape[1])
    moving = capacity + j * eta
    ratios = np.log(moving / (j + 1) + 1e-300)
    logs = np.outer(np.log(exposures(rules, seconds) + 1e-300), j) + (ratios.cumsum() - ratios)
    terms = np.exp(logs - (capacity + eta) * seconds[:, None])
    if capacity > 0:
        chances = (capacity - (terms * moving).cumsum(axis=1)) / (moving + eta)
        answered += (cohorts * chances[:, ahead:]).sum()
    return float(answered), float((cohorts * terms.cumsum(axis=1)[:, ahead:]).sum())


@fast_form_of(after_each)
def _after_each(rules: Rules, ahead: int, cohorts: Floats, seconds: Floats) -> tuple[float, float]:
    answered = waiting = 0.0
    for row in range(len(cohorts)):
        more, still = after(rules, ahead, cohorts[row], seconds[row])
        answered, waiting = answered + more, waiting + still
    return answered, waiting


def exposures(rules: Rules, seconds: Floats) -> Floats:
    """The mean part of each time for which a caller would hold on."""
    eta = rules.abandonment
    return -np.expm1(-eta * seconds) / eta if eta > 0 else seconds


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
