"""How long the exact model takes, guessed from sizes, so that a plan never depends on a clock."""

import math

import numpy as np

from ..model.scenario import Scenario


def solving_seconds(day: Scenario) -> float:
    """For one `solve` of a staffed day, with its table. Endless if it would be refused."""
    if day.redial:
        return math.inf
    certain = 2e-3 + 8e-6 * float(np.sqrt(day.load + 10).sum())
    return certain * (1 + 8 * day.volume_error.any()) * (1 + 6 * day.period_error.any())
