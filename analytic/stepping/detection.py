"""Steady-state detection that can be proven.

Two close iterates prove nothing, since a slow chain also moves little. But π is known in advance,
and within an interval the L1 distance to it never grows.
"""

import math

import numpy as np

from ...model.arrays import Floats
from ..twins import fast_form_of, shared


def distances(p: Floats, steady: Floats) -> tuple[float, float]:
    """The L1 distance from p to π, and χ = ‖p / √π‖₂, which is huge where π gives p no room."""
    return float(np.abs(p - steady).sum()), math.sqrt((p * p / (steady + 1e-300)).sum())


@fast_form_of(distances)
def _distances(p: Floats, steady: Floats) -> tuple[float, float]:
    distance = square = 0.0
    for k in range(len(p)):
        distance += abs(p[k] - steady[k])
        square += p[k] * p[k] / (steady[k] + 1e-300)
    return distance, math.sqrt(square)


@shared
def forgetting_rate(service: float, abandonment: float, has_queue: bool) -> float:
    """A lower bound on the spectral gap: the rate at which the chain forgets where it started.

    Each call by which two coupled copies differ leaves at rate μ, or at rate η if it waits.
    """
    return min(service, abandonment) if has_queue else service


@shared
def distance_after(distance: float, chi: float, gap: float, seconds: float) -> float:
    """A bound on the L1 distance to π after `seconds`."""
    return min(distance, chi * math.exp(-gap * seconds)) if chi < 1e100 else distance
