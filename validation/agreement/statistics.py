"""Tests that keep their level at any number of replications, however rare the counts.

None uses a normal approximation. Each returns an upper bound on its two-sided p-value.
"""

import math

import numpy as np
from scipy import special

from ...model.arrays import Floats, Ints

_STAKES = 0.9 * 0.5 ** np.arange(14)  # shares of the bettor's wealth
_TUNED_SHARE = 0.75  # of the wealth, for the stake that follows the spread seen so far
_TUNED_FOR = 11.0  # the logarithm of the winnings that a rejection typically takes
_WORTH_A_TEST = 2.0  # standard errors; nearer than this, no p-value is small enough to matter
_TILTS = np.geomspace(0.003, 30, 64)  # in standard deviations


def band(replications: int, level: float, simulated: bool = False) -> float:
    """The distance between distribution functions that is passed with chance at most `level`.

    The inverse of `distance_p_value`.
    """
    need = math.log(2 / level) / replications
    return (need + math.sqrt(need**2 + 4 * need)) / 2 if simulated else math.sqrt(need / 2)


def distance_p_value(distance: Floats, replications: int, simulated: bool = False) -> Floats:
    """The Dvoretzky-Kiefer-Wolfowitz inequality, with Massart's constant. It holds for counts.

    If the other distribution is `simulated` too, as often, this is the reflection principle: a
    walk of n steps up and n down reaches c with chance C(2n, n - c) / C(2n, n) ≤ exp(-c²/(n + c)).
    """
    distance = np.maximum(distance, 0)
    rate = 1 / (1 + distance) if simulated else 2
    return np.asarray(2 * np.exp(-rate * replications * distance**2)).clip(max=1)


def shortfall(replications: int, level: float, simulated: bool = False) -> float:
    """The most by which the largest distance seen is below the true one, but for chance `level`.

    The truth is largest at some time and k that do not depend on the sample. The distance seen
    there is a mean of coin tosses, so Hoeffding's inequality holds with no allowance for the rest.
    """
    return math.sqrt(math.log(1 / level) / replications / (1 if simulated else 2))


def largest_gap(first: int, p: Floats, seen: Ints) -> tuple[int, float, float]:
    """The k at which the distribution functions differ most, and the exact and seen values."""
    low = min(first, int(seen.min()))
    exact = np.zeros(max(first + len(p), int(seen.max()) + 1) - low)
    exact[first - low : first - low + len(p)] = p
    exact = exact.cumsum()
    found = np.bincount(seen - low, minlength=len(exact)).cumsum() / len(seen)
    k = int(np.abs(found - exact).argmax())
    return low + k, min(float(exact[k]), 1.0), float(found[k])


def mean_p_value(first: int, p: Floats, seen: Ints, error: float) -> float:
    """Chernoff's bound for the mean of draws from p, which may be `error` off in L1."""
    # Draws are clipped to one state beyond the window, and the error is put where it hurts most.
    weights = np.concatenate(([error + 1e-300], p, [error + 1e-300]))
    clipped = np.minimum(np.maximum(seen, first - 1), first + len(p))
    offsets = np.arange(first - 1, first + len(p) + 1) - clipped.sum(dtype=float) / len(seen)
    gap = weights @ offsets
    spread = math.sqrt(weights @ (offsets - gap) ** 2)
    if abs(gap) * math.sqrt(len(seen)) < _WORTH_A_TEST / 2 * spread:
        return 1.0
    tilts = -math.copysign(1, gap) * np.minimum(_TILTS / (spread + 1e-3), 50)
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

    A bettor stakes a share of their wealth on each replication being above the mean, or below it.
    If the mean is right the bets are fair, so by Markov's inequality wealth grows 1/p-fold with
    chance at most p. Betting on "below" needs a `ceiling`, above which lies at most `slack` of the
    mean. `slack` also covers the error in the mean itself.
    """
    p_values, gap = np.ones(len(mean)), seen.mean(axis=0) - mean
    worth = np.abs(gap) - slack > _WORTH_A_TEST * seen.std(axis=0) / math.sqrt(len(seen))
    for i in np.flatnonzero(worth):
        amounts = _shuffled(seen[:, i])
        if gap[i] > 0:
            gains = amounts / (mean[i] + slack[i]) - 1
        else:
            least = mean[i] - slack[i]
            gains = (least - np.minimum(amounts, ceiling[i])) / (ceiling[i] - least)
        p_values[i] = math.exp(-max(_winnings(gains) - math.log(2), 0))  # half goes on each side
    return p_values


def total_p_value(
    seen: Floats, mean: Floats, ceiling: Floats, size: Floats, error: float
) -> Floats:
    """The betting test, for amounts up to `size` whose law is known to within `error` in L1."""
    # The rest is far more than the table's own error, and far less than any test could see.
    return betting_p_value(seen, mean, ceiling, (error + 1e-7) * size + 1e-6 * mean + 1e-9)


def paired_p_value(seen: Floats, others: Floats) -> Floats:
    """For each column: do two samples of one size come from the same law?

    If so, each pair's difference is as likely to have either sign. Given their sizes, Hoeffding's
    inequality bounds their sum.
    """
    differences = _shuffled(seen) - others
    # Sums of seconds that are equal in truth may differ in their last digits.
    differences[np.abs(differences) <= 1e-9 * np.abs(others)] = 0
    squares = (differences**2).sum(axis=0) + 1e-300
    return np.asarray(2 * np.exp(-(differences.sum(axis=0) ** 2) / squares / 2)).clip(max=1)


def _winnings(gains: Floats) -> float:
    """The logarithm of the wealth that 1 becomes, shared among fixed stakes and a tuned one."""
    # The tuned stake is the best for the spread of the gains before it, so it too is a fair bet.
    squares = np.concatenate(([np.inf], np.cumsum(gains[:-1] ** 2) + 1e-300))
    before = np.arange(len(gains))
    stakes = np.sqrt(2 * _TUNED_FOR * np.maximum(before - 3, 0) / squares / len(gains))
    tuned = np.log1p(np.minimum(stakes, _STAKES[0]) * gains).sum() + math.log(_TUNED_SHARE)
    fixed = np.log1p(_STAKES[:, None] * gains).sum(axis=1)
    return float(np.logaddexp.reduce([tuned, *fixed + math.log((1 - _TUNED_SHARE) / len(fixed))]))


def _shuffled(replications: Floats) -> Floats:
    """A log's order may depend on its contents: days with no calls come last."""
    return np.random.default_rng(0).permutation(replications)
