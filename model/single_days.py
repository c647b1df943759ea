"""How the service level varies from one day to the next, around its expected value."""

import math
from dataclasses import dataclass

import numpy as np

from . import values
from .arrays import Floats
from .values import Share

USUAL_TARGET = 0.8


@dataclass(frozen=True, eq=False, repr=False)
class SingleDays:
    """The service levels of simulated days.

    Attributes:
        levels: A row for each replication, and a column for each day if the scenario has several.
            NaN where no caller counts towards the service level. Such days are left out.
        target: The service level that `chance` and the summaries speak of.
        weights: One for each replication, where they are not equally likely.
    """

    levels: Floats
    target: float = USUAL_TARGET
    weights: Floats | None = None

    def __len__(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.levels)))

    def __repr__(self) -> str:
        figures = ", ".join(f"{key[4:]}={value:.3g}" for key, value in self.summary.items())
        return f"SingleDays({figures})"

    @property
    def low(self) -> float:
        """One day in 20 is worse than this."""
        return self.quantile(0.05)

    @property
    def median(self) -> float:
        """Half of the days are worse than this."""
        return self.quantile(0.5)

    @property
    def high(self) -> float:
        """One day in 20 is better than this."""
        return self.quantile(0.95)

    def quantile(self, share: Share) -> float:
        """The lowest service level that this share of days stay at or below."""
        share = values.share("share", share)
        if not len(self):
            return math.nan
        levels, weights = self.weighted
        return float(np.quantile(levels, share, weights=weights, method="inverted_cdf"))

    def chance(self, target: Share | None = None) -> float:
        """The share of days on which the service level reaches the target."""
        target = self.target if target is None else values.share("target", target)
        levels, weights = self.weighted
        return float(np.average(levels >= target, weights=weights)) if len(self) else math.nan

    @property
    def weighted(self) -> tuple[Floats, Floats]:
        """The level and the weight of each day that has callers."""
        levels = self.levels.reshape(len(self.levels), -1)
        weights = np.ones(len(levels)) if self.weights is None else self.weights
        counts = ~np.isnan(levels)
        return levels[counts], np.broadcast_to(weights[:, None], levels.shape)[counts]

    @property
    def summary(self) -> dict[str, float]:
        """The figures, under the keys that results give them."""
        return {
            "day_low": self.low,
            "day_median": self.median,
            "day_high": self.high,
            "day_target": self.target,
            "day_chance": self.chance(),
        }
