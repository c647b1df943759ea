"""`volume_error` and `period_error`, from counts of calls beside what was expected of them.

Both are moment estimates: the squares of the misses, less what Poisson chance explains.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ...model.arrays import Floats

_FREAK = 3.5  # standard deviations: a larger miss counts as this large, so one spike cannot rule
_ROUNDS = 8


@dataclass(frozen=True)
class Errors:
    """Standard deviations of the day's factor and of each period's, with 95% limits."""

    volume: float
    volume_low: float
    volume_high: float
    period: float
    period_low: float
    period_high: float
    days: int


@dataclass(frozen=True)
class Misses:
    """Squared misses, each of which has the mean `chance + variance * reach`."""

    squares: Floats
    chance: Floats
    reach: Floats

    def spread(self, variance: float | Floats) -> Floats:
        """The mean of each square. The small addition keeps empty cells from dividing by zero."""
        return self.chance + variance * self.reach + 1e-9

    def capped(self, variance: float | Floats) -> Floats:
        """The squares with freaks cut down. Two calls more allow for the tail of a small count."""
        spread = self.spread(variance)
        squares = np.minimum(self.squares, (_FREAK * np.sqrt(spread) + 2) ** 2)
        # A spike shifts the shares of its whole day, so a day is capped too.
        size = (squares / (spread + 1)).sum(axis=1, keepdims=True)
        most = _FREAK * (self.reach > 0).sum(axis=1, keepdims=True) + _FREAK**2
        return np.asarray(squares * most / np.maximum(size, most))

    def weights(self, variance: float | Floats) -> Floats:
        """The weights of least variance. The one is for the fourth moment of a small count."""
        return self.reach / (self.spread(variance) + 1) ** 2

    def variance(self) -> float:
        """The variance of the factor."""
        if not self.reach.any():
            return 0.0
        variance = max(float((self.squares - self.chance).sum() / self.reach.sum()), 0.0)
        for _ in range(_ROUNDS):
            weights = self.weights(variance)
            excess = weights * (self.capped(variance) - self.chance)
            variance = max(float(excess.sum() / (weights * self.reach).sum()), 0.0)
        return variance

    def limits(self, variance: float) -> tuple[float, float]:
        """95% limits of the variance. Only whole days, the rows, are taken as independent."""
        days, weights = len(self.squares), self.weights(variance)
        seen, chance, reach = (
            (weights * part).sum(axis=1)
            for part in (self.capped(variance), self.chance, self.reach)
        )
        if days < 2 or not seen.any():
            return 0.0, 1.0
        means = chance + variance * reach
        scatter = ((seen - means * seen.sum() / means.sum()) ** 2).sum() * days / (days - 1)
        # A few days can look steadier than they are, so normal misses set a floor.
        least = 2 * ((weights * self.spread(variance)) ** 2).sum() / means.sum() ** 2
        width = stdtrit(days - 1, 0.975) * np.sqrt(max(scatter / seen.sum() ** 2, least))
        low, high = (seen.sum() * np.exp([-width, width]) - chance.sum()) / reach.sum()
        return min(max(low, 0.0), variance), max(high, variance)


def measure_errors(calls: Floats, expected: Floats | None = None, per_period: int = 1) -> Errors:
    """The two errors that the counts show.

    Args:
        calls: A row for each day and a column for each interval. NaN where it is not known.
        expected: What was forecast for each. By default the average day, which needs two days.
        per_period: How many intervals make a period.
    """
    freedom = 1.0
    if expected is None:
        known = np.isfinite(calls).sum(axis=0)
        expected = np.broadcast_to(np.nansum(calls, axis=0) / np.maximum(known, 1), calls.shape)
        freedom = len(calls) / max(len(calls) - 1, 1)  # each day is a part of that average
    calls, expected = by_period(calls, expected, per_period)
    counted = expected.any(axis=1)
    calls, expected = calls[counted], expected[counted]

    within = period_misses(calls, expected, freedom)
    period = within.variance()
    totals = expected.sum(axis=1, keepdims=True)
    whole = Misses(
        freedom * (calls.sum(axis=1, keepdims=True) - totals) ** 2,
        totals + period * (expected**2).sum(axis=1, keepdims=True),
        totals**2 + period * (expected**2).sum(axis=1, keepdims=True),
    )
    volume = whole.variance()
    variances = np.array([volume, *whole.limits(volume), period, *within.limits(period)])
    a, b, c, d, e, f = np.sqrt(np.minimum(variances, 1)).tolist()
    return Errors(a, b, c, d, e, f, days=len(calls))


def by_period(calls: Floats, expected: Floats, per_period: int) -> tuple[Floats, Floats]:
    """Both summed over each period, without the intervals of which either says nothing."""
    known = np.isfinite(calls) & (expected > 0)
    firsts = np.arange(0, calls.shape[1], per_period)
    return (
        np.add.reduceat(np.where(known, calls, 0.0), firsts, axis=1),
        np.add.reduceat(np.where(known, expected, 0.0), firsts, axis=1),
    )


def period_misses(calls: Floats, expected: Floats, freedom: float = 1.0) -> Misses:
    """How far each period is from its share of the calls that the day really had."""
    share = expected / np.maximum(expected.sum(axis=1, keepdims=True), 1e-300)
    total = calls.sum(axis=1, keepdims=True)
    # A period's factor moves the day's total too, which hides a part of its miss.
    unhidden = np.maximum(1 - 2 * share + (share**2).sum(axis=1, keepdims=True), 0)
    return Misses(
        freedom * (calls - total * share) ** 2,
        total * share * (1 - share),
        total * np.maximum(total - 1, 0) * share**2 * unhidden,
    )
