"""A few values that stand in for a gamma factor, and the proven error of letting them.

Given how many callers came, nothing else depends on the factor. So no result can differ by more,
in L1, than the laws of that count do: negative binomial in truth, a mixture of Poisson laws here.
That distance never falls as calls are added, since thinning both counts can only shrink it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.errors import InputError
from ..chain.window import add_to

SMALLEST_ERROR = 2e-12  # of one rule; below this, its distance is lost in rounding
_ROUNDING = 1e-13  # the allowance on a distance, which covers the tails that are never computed
_ODDS = 36.0  # those tails are below exp(-36)
_NARROWEST = 1e-9  # nodes are spaced for a deviation of at least this, so that they stay distinct
_MOST_VALUES = 50_000_000


class Rule(NamedTuple):
    """For each of some means, weights on one shared set of factors."""

    factors: Floats
    weights: Floats  # a row for each mean, which adds up to 1
    error: float  # averaged over the means

    @classmethod
    def certain(cls, means: Floats) -> "Rule":
        """Each mean stands for itself."""
        return cls(means, np.eye(len(means)), 0.0)


def gamma_rule(deviation: float, calls: float, means: Floats, shares: Floats, error: float) -> Rule:
    """The rule for gamma factors on `calls` with these `means`, each as likely as its share.

    This is the trapezoid rule, whose error falls like exp(−2π² / spacing²).
    """
    if deviation == 0 or calls == 0:
        return Rule.certain(means)
    spacing = _first_spacing(error)
    while True:
        factors, weights = _trapezoid(max(deviation, _NARROWEST), calls, means, spacing)
        weights = _pruned(weights, shares, error / 4)
        used = weights.any(axis=0)
        factors, weights = factors[used], weights[:, used]
        found = float(shares @ _distances(deviation, calls, means, factors, weights))
        if found <= error or spacing < 0.05:
            return Rule(factors, weights, found)
        spacing *= 0.9


def rule_behind_noise(deviation: float, calls: float, shape: float, error: float) -> Rule:
    """The rule for one factor on `calls` that a further gamma factor, of this `shape`, multiplies.

    The noise hides the first factor, so fewer values do. The count's true law has no closed form,
    and a rule that is fine enough for no noise at all stands in for it.
    """
    one, odds = np.ones(1), math.log(32 / error)
    most = calls * (1 + math.sqrt(2 * odds / shape) + odds / shape)  # but for a chance error / 32
    fine = gamma_rule(deviation, most, one, one, error / 8)
    low, high = _gamma_range(shape**-0.5)

    def law(factors: Floats, weights: Floats) -> tuple[int, Floats]:
        means = calls * factors
        starts, stops = _poisson_range(means * low)[0], _poisson_range(means * high)[1]
        _check_values((stops - starts).sum() / 4)
        sums = np.zeros(stops[-1] - starts[0] + 1)
        for mean, weight, start, stop in zip(means, weights[0], starts, stops, strict=True):
            add_to(starts[0], sums, start, _negative_binomial(mean, 1 / shape, start, stop), weight)
        return starts[0], sums

    truth, spacing = law(fine.factors, fine.weights), _first_spacing(error / 2)
    while spacing >= 0.05:
        factors, weights = _trapezoid(
            max(deviation, _NARROWEST), 1 / (1 / calls + 1 / shape), one, spacing
        )
        weights = _pruned(weights, one, error / 8)
        factors, weights = factors[weights[0] > 0], weights[:, weights[0] > 0]
        if len(factors) >= len(fine.factors):
            break
        first, gap = law(factors, weights)
        add_to(first, gap, *truth, -1.0)  # what lies outside the window shows in the sum
        found = float(np.abs(gap).sum() + abs(gap.sum())) + _ROUNDING + fine.error + error / 16
        if found <= error:
            return Rule(factors, weights, found)
        spacing *= 0.9
    return fine._replace(error=fine.error + error / 16)


def _first_spacing(error: float) -> float:
    return math.pi * math.sqrt(2 / math.log(2.5 / error))


def _negative_binomial(mean: float, variance: float, start: int, stop: int) -> Floats:
    """From `start` to `stop`, the law of a Poisson count whose factor has this variance."""
    counts = np.arange(start, stop)
    return _from_ratios((1 + variance * counts) / (counts + 1) * (mean / (1 + variance * mean)))


def _trapezoid(
    deviation: float, calls: float, means: Floats, spacing: float
) -> tuple[Floats, Floats]:
    """Nodes that are even in the logarithm where the gamma law is the narrower of the two laws,
    and in the square root where Poisson's is: factor = scale × asinh(exp(s))², for even s.
    """
    shape = deviation**-2
    scale = min(shape / calls, 1e24)

    def position(factor: Floats) -> Floats:
        root = np.sqrt(factor / scale)
        return np.asarray(root + np.log(-np.expm1(-2 * root) / 2))

    root = scale**-0.5
    step = spacing / math.sqrt(shape + calls) * root / (2 * math.tanh(root))
    origin = position(np.ones(1))[0]
    lows, highs = ((position(means * end) - origin) / step for end in _gamma_range(deviation))
    _check_values(len(means) * min((highs - lows + 2).sum(), highs[-1] - lows[0] + 2))
    spans = [np.arange(math.floor(low), math.ceil(high) + 1) for low, high in zip(lows, highs)]  # noqa: B905
    s = origin + step * np.unique(np.concatenate(spans))
    roots = np.logaddexp(s, np.logaddexp(2 * s, 0) / 2)
    factors = scale * roots**2
    ratio = factors / means[:, None]
    weights = np.exp(shape * (np.log(ratio) - (ratio - 1))) * np.tanh(roots) / roots
    return factors, weights / weights.sum(axis=1, keepdims=True)


def _pruned(weights: Floats, shares: Floats, mass: float) -> Floats:
    """Without the least likely pairs of mean and factor, up to this `mass` in all."""
    joint = shares[:, None] * weights
    ordered = np.sort(joint, axis=None)
    least = ordered[np.searchsorted(ordered.cumsum(), mass)]
    kept = weights * ((joint >= least) | (weights == weights.max(axis=1, keepdims=True)))
    return np.asarray(kept / kept.sum(axis=1, keepdims=True))


def _distances(
    deviation: float, calls: float, means: Floats, factors: Floats, weights: Floats
) -> Floats:
    """For each mean, the L1 distance between the count's true law and the rule's."""
    low, high = _gamma_range(deviation)
    firsts, lasts = _poisson_range(calls * factors)
    starts = _poisson_range(calls * means * low)[0]
    stops = _poisson_range(calls * means * high)[1]
    _check_values((lasts - firsts).sum() + (stops - starts).sum() / 20)
    poisson = [
        _from_ratios(calls * factor / np.arange(first + 1, last + 1))
        for factor, first, last in zip(factors, firsts, lasts, strict=True)
    ]
    variance, distances = deviation**2, np.empty(len(means))
    for row, mean in enumerate(calls * means):
        used = np.flatnonzero(weights[row])
        first, last = min(starts[row], firsts[used[0]]), max(stops[row], lasts[used[-1]])
        gap = np.zeros(last - first + 1)
        truth = _negative_binomial(mean, variance, starts[row], stops[row])
        gap[starts[row] - first : stops[row] - first + 1] = truth
        for j in used.tolist():
            gap[firsts[j] - first : lasts[j] - first + 1] -= weights[row, j] * poisson[j]
        distances[row] = np.abs(gap).sum() + _ROUNDING
    return distances


def _from_ratios(ratios: Floats) -> Floats:
    """The law in which each term is this many times the one before."""
    terms = np.ones(len(ratios) + 1)
    np.cumprod(ratios, out=terms[1:])
    return terms / float(terms.sum())


def _poisson_range(means: Floats) -> tuple[Ints, Ints]:
    """By Bernstein's inequality."""
    spread = np.sqrt(2 * _ODDS * means)
    low, high = np.maximum(means - spread, 0), means + spread + 2 * _ODDS / 3 + 1
    return low.astype(np.int64), high.astype(np.int64)


def _gamma_range(deviation: float) -> tuple[float, float]:
    """By Chernoff's bound, the tail beyond x is at most exp(−(x − 1 − log x) / deviation²)."""
    level = _ODDS * deviation**2
    spread = math.sqrt(2 * level)
    return max(1 - spread, math.exp(-1 - level)), 1 + spread + level


def _check_values(count: float) -> None:
    if count > _MOST_VALUES:
        raise InputError(
            "With so many calls and such large errors, the day has too many possible volumes to "
            "solve each. Use `calltide simulate`, or lower volume_error and period_error."
        )
