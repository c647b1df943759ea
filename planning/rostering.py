"""From agents who take calls to people who are present, and to people on the roster."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..model import values
from ..model.arrays import Ints
from ..model.errors import InputError, shown
from ..model.values import Share

_LEAST_LEFT = 0.01


def rostered(agents: Ints, shrinkage: float, availability: float = 1.0) -> Ints:
    """The people of whom so many are left to take calls. In fractions, as 21 / 0.7 is above 30."""
    away, serving = (Fraction(s).limit_denominator(10**9) for s in (shrinkage, availability))
    left = serving * (1 - away)
    return np.array([math.ceil(count / left) for count in agents.tolist()], np.int64)


@dataclass(frozen=True)
class Rostering:
    """The two losses between a roster and the phones."""

    shrinkage: float = 0.0  # of paid time
    availability: float = 1.0  # of the time that is left

    def people(self, agents: Ints) -> dict[str, Ints]:
        """`present` and `rostered`, each if it differs."""
        people = {}
        if self.availability < 1:
            people["present"] = rostered(agents, 0, self.availability)
        if self.shrinkage:
            people["rostered"] = rostered(agents, self.shrinkage, self.availability)
        return people

    def summary(self, agents: Ints, interval: float) -> dict[str, float]:
        """The shares that were given, and the hours that they lead to."""
        figures = {}
        for name, people in self.people(agents.ravel()).items():
            share = "availability" if name == "present" else "shrinkage"
            figures[share] = getattr(self, share)
            figures[f"{name}_hours"] = float(people.sum() * interval / 3600)
        return figures


def read_rostering(shrinkage: Share, availability: Share) -> Rostering:
    """The shares as a user gives them."""
    rostering = Rostering(
        values.share("shrinkage", shrinkage), values.share("availability", availability)
    )
    if rostering.shrinkage > 1 - _LEAST_LEFT:
        raise InputError(
            f"shrinkage is {shown(shrinkage)}, which leaves nobody to take calls. "
            "Give the share of paid time that is spent away from the phones, such as 30%."
        )
    if rostering.availability < _LEAST_LEFT:
        raise InputError(
            f"availability is {shown(availability)}, which leaves nobody to take calls. "
            "Give the share of their presence for which agents can take calls, such as 85%."
        )
    return rostering
