"""Tests that keep their level at any number of replications, however rare the counts.

None uses a normal approximation. Each returns an upper bound on its two-sided p-value.
"""

import math

import numpy as np
from scipy import special

from ...model.arrays import Floats, Ints

_STAKES = 0.9 * 0.5 ** np.arange(14)  # shares of the bettor's wealth
_WORTH_A_BET = 2.0  # standard errors; nearer than this, no bet wins enough to matter


def band(replications: int, level: float) -> float:
    """The distance between distribution functions that is passed with chance at most `level`.

    This is the Dvoretzky-Kiefer-Wolfowitz inequality, with Massart's constant. It holds for counts.
    """
    return math.sqrt(math.log(2 / level) / (2 * replications))


def distance_p_value(distance: Floats, replications: int) -> Floats:
    """The inverse of `band`."""
    return np.asarray(2 * np.exp(-2 * replications * np.maximum(distance, 0) ** 2)).clip(max=1)


def largest_gap(first: int, p: Floats, seen: Ints) -> tuple[int, float, float]:
    """The k at which the distribution functions differ most, and the exact and seen values."""
    low = min(first, int(seen.min()))
    size = max(first + len(p), int(seen.max()) + 1) - low
    exact = np.pad(p, (first - low, size - len(p) - first + low)).cumsum()
    found = np.bincount(seen - low, minlength=size).cumsum() / len(seen)
    k = int(np.abs(found - exact).argmax())
    return low + k, min(float(exact[k]), 1.0), float(found[k])


def mean_p_value(first: int, p: Floats, seen: Ints, error: float) -> float:
    """Chernoff's bound for the mean of draws from p, which may be `error` off in L1."""
    # Draws are clipped to one state beyond the window, and the error is put where it hurts most.
    weights = np.concatenate(([error + 1e-300], p, [error + 1e-300]))
    offsets = (
        np.arange(first - 1, first + len(p) + 1) - np.clip(seen, first - 1, first + len(p)).mean()
    )
    spread = math.sqrt(weights @ (offsets - weights @ offsets) ** 2) + 1e-3
    sizes = np.geomspace(0.003, 30, 64) / spread
    tilts = -math.copysign(1, weights @ offsets) * np.minimum(sizes, 50)
    exponents = tilts[:, None] * offsets
    peak = exponents.max(axis=1)
    logs = peak + np.log(np.exp(exponents - peak[:, None]) @ weights)
    return min(2 * math.exp(len(seen) * min(logs.min(), 0)), 1.0)


def poisson_p_value(count: Floats, expected: Floats) -> Floats:
    """The exact test of Poisson counts."""
    above = np.where(count > 0, special.pdtrc(np.maximum(count - 1, 0), expected), 1)
    return np.asarray(2 * np.minimum(above, special.pdtr(count, expected))).clip(max=1)


def betting_p_value(seen: Floats, mean: Floats, ceiling: Floats, slack: Floats) -> Floats:
    """For each column of amounts that are never negative: is their mean the one given?

    A bettor stakes a fixed share of their wealth on each replication being above the mean, or
    below it. If the mean is right the bets are fair, so by Markov's inequality wealth grows
    1/p-fold with chance at most p. Betting on "below" needs a `ceiling`, above which lies at most
    `slack` of the mean. `slack` also covers the error in the mean itself.
    """
    p_values, gap = np.ones(len(mean)), seen.mean(axis=0) - mean
    worth = np.abs(gap) - slack > _WORTH_A_BET * seen.std(axis=0) / math.sqrt(len(seen))
    for i in np.flatnonzero(worth):
        if gap[i] > 0:
            gains = seen[:, i] / (mean[i] + slack[i]) - 1
        else:
            least = mean[i] - slack[i]
            gains = (least - np.minimum(seen[:, i], ceiling[i])) / (ceiling[i] - least)
        wealth = np.log1p(_STAKES[:, None] * gains).sum(axis=1)
        best = float(wealth.max())
        # The wealth is shared at the start among all stakes, on both sides.
        pooled = best + math.log(np.exp(wealth - best).mean() / 2)
        p_values[i] = math.exp(-max(pooled, 0))
    return p_values
