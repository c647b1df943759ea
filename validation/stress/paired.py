"""How far a measure moves between two simulators that were given the same random numbers."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...model.arrays import Floats
from ...model.center import Center
from ...model.scenario import Scenario
from ...model.tallies import Tallies
from ...simulation.estimates import TAIL, Numbers, service_level_parts


class Ratio(NamedTuple):
    """A measure's numerator and denominator, by replication (rows) and interval (columns)."""

    above: Numbers
    below: Numbers

    def first(self, replications: int) -> "Ratio":
        return Ratio(self.above[:replications], self.below[:replications])

    def whole_day(self) -> "Ratio":
        return Ratio(self.above.sum(axis=1), self.below.sum(axis=1))

    def value(self) -> Floats:
        """The ratio of the sums over replications, or NaN."""
        with np.errstate(invalid="ignore"):
            return np.asarray(self.above.sum(axis=0) / self.below.sum(axis=0))

    def daily_quantile(self, share: float) -> float:
        """The value below which this share of single days fall."""
        above, below = self.whole_day()
        days = above[below > 0] / below[below > 0]
        return float(np.quantile(days, share)) if len(days) else np.nan


def ratios(tallies: Tallies, scenario: Scenario | Center) -> dict[str, Ratio]:
    """What callers experience: the service level, the share who hang up, and the mean wait."""
    return {
        "service_level": Ratio(*service_level_parts(tallies, scenario)),
        "abandon_share": Ratio(tallies.abandoned, tallies.offered),
        "asa": Ratio(tallies.wait_seconds, tallies.answered),
    }


def paired_shift(changed: Ratio, control: Ratio) -> tuple[float, float, float]:
    """The difference for the whole day, and its 95% limits by the delta method.

    Replications are compared in pairs, so the luck that the two have in common cancels.
    """
    days = changed.whole_day(), control.whole_day()
    with np.errstate(invalid="ignore"):
        errors = [(day.above - day.value() * day.below) / day.below.mean() for day in days]
    count = len(changed.above)
    margin = -special.stdtrit(count - 1, TAIL) * np.std(errors[0] - errors[1], ddof=1) / count**0.5
    shift = days[0].value() - days[1].value()
    return float(shift), float(shift - margin), float(shift + margin)
